use super::*;
use crate::entry::Origin;
use crate::patient::chart::Chart;
use crate::patient::form::Reader;
use crate::rules::urgency::Stage;
use crate::time::{Date, HOUR, MINUTE};
use std::collections::BTreeSet;
use std::sync::LazyLock;

static FIELD: LazyLock<Protocol> = LazyLock::new(|| Protocol::shipped(Stage::Field).unwrap());

struct Phone {
    dictation: Dictation,
    form: Form,
    now: Timestamp,
}

impl Phone {
    fn at_noon() -> Phone {
        let now = Date::new(2026, 12, 20).unwrap().midnight() + 12 * HOUR;
        Phone { dictation: Dictation::default(), form: Form::default(), now }
    }

    fn hearing(sentence: &str) -> Phone {
        let mut phone = Phone::at_noon();
        phone.say(sentence);
        phone
    }

    fn say(&mut self, sentence: &str) {
        let changes = self.dictation.hear(sentence, &self.form, &FIELD, self.now);
        self.form.overlay(&changes);
    }

    fn chart(&self) -> Chart {
        Chart::read(&mut Reader::new(&self.form), Origin::crew(self.now))
    }

    #[track_caller]
    fn holds(&self, wanted: &[(Field, &str)]) {
        let held: Vec<_> = wanted.iter().map(|(field, _)| (*field, self.form.get(*field))).collect();
        assert_eq!(held, wanted);
    }
}

#[test]
fn a_sentence_that_is_read_whole_leaves_no_story() {
    let phone = Phone::hearing("83歳女性、胸痛、血圧147の83、脈拍97、プラザキサ内服");
    let wanted = [
        (Field::Sex, "female"),
        (Field::EstimatedAge, "83"),
        (Field::ComplaintChips, "胸痛"),
        (Field::Pulse, "97"),
        (Field::Systolic, "147"),
        (Field::Diastolic, "83"),
        (Field::Medicines, "プラザキサ"),
    ];
    assert_eq!(phone.dictation.marks(&phone.form), wanted);
    assert_eq!(phone.form.fields().count(), wanted.len());
}

#[test]
fn the_background_and_oxygen_have_their_fields_and_the_rest_is_the_story() {
    Phone::hearing(
        "11時半から動悸、庭で草むしり中、既往は高血圧、そばアレルギー、ADL自立、酸素6リットルで94",
    )
    .holds(&[
        (Field::Complaint, "11時半から動悸"),
        (Field::OnsetDay, "today"),
        (Field::OnsetTime, "1130"),
        (Field::HistoryChips, "高血圧"),
        (Field::Allergies, "そば"),
        (Field::DailyActivity, "自立"),
        (Field::Oxygen, "6.0"),
        (Field::Spo2OnOxygen, "94"),
        (Field::Event, "庭で草むしり中"),
    ]);
}

#[test]
fn the_name_of_what_was_read_is_no_story() {
    for sentence in ["日常生活は一部介助", "ADLは一部介助です", "日常生活動作 一部介助"]
    {
        Phone::hearing(sentence).holds(&[(Field::DailyActivity, "一部介助"), (Field::Event, "")]);
    }
}

#[test]
fn a_baby_keeps_its_months() {
    let phone = Phone::hearing("生後3か月の男児、発熱");
    assert_eq!(phone.chart().patient().findings.age_and_sex(), "生後3か月 男性");
}

#[test]
fn a_denial_is_no_complaint_even_if_it_began_as_one() {
    let mut phone = Phone::hearing("70歳男性、めまい、胸痛");
    phone.holds(&[(Field::ComplaintChips, "めまい,胸痛")]);
    phone.say("70歳男性、めまい、胸痛なし");
    phone.holds(&[(Field::ComplaintChips, "めまい"), (Field::Complaint, ""), (Field::Event, "胸痛なし")]);
}

#[test]
fn a_value_that_was_taken_back_is_not_left_alone_in_the_story() {
    let sentence = "血圧150の90、訂正、130の80";
    Phone::hearing(sentence).holds(&[(Field::Systolic, "130"), (Field::Event, sentence)]);
}

#[test]
fn what_a_person_entered_stays_and_the_words_that_lost_to_it_go_in_the_story() {
    let mut phone = Phone::at_noon();
    let entered = [
        (Field::Pulse, "70"),
        (Field::Systolic, "120"),
        (Field::Medicines, "アムロジピン"),
        (Field::Event, "夕食中"),
    ];
    phone.form = Form::from(entered);
    phone.say("脈拍110、血圧158の92、プラザキサ内服");
    phone.holds(&[
        (Field::Pulse, "70"),
        (Field::Diastolic, ""),
        (Field::Medicines, "アムロジピン、プラザキサ"),
        (Field::Event, "夕食中\n脈拍110、血圧158の92"),
    ]);
    phone.say("");
    assert_eq!(phone.form.without(|_| false), Form::from(entered));
}

#[test]
fn a_correction_by_hand_outlasts_the_rest_of_the_sentence() {
    let mut phone = Phone::hearing("胸痛、脈拍97、呼吸20");
    phone.form.overlay(&Form::from([(Field::Pulse, "87"), (Field::ComplaintChips, "")]));
    phone.say("胸痛、脈拍97、呼吸24");
    phone.holds(&[(Field::Pulse, "87"), (Field::ComplaintChips, ""), (Field::Event, "")]);
    assert_eq!(phone.dictation.marks(&phone.form), [(Field::Breathing, "24")]);
}

#[test]
fn minutes_ago_count_from_when_they_were_said() {
    let mut phone = Phone::hearing("30分前から胸痛");
    phone.now = phone.now + 5 * MINUTE;
    phone.say("30分前から胸痛、脈拍97");
    phone.holds(&[(Field::OnsetTime, "1130")]);
}

#[test]
fn the_filled_form_is_judged_as_the_sentence_is() {
    let judged = |seen: Observations| {
        let result = FIELD.assess(&seen);
        (result.level, result.categories, BTreeSet::from_iter(seen.flags))
    };
    let (mut count, mut failures) = (0, Vec::new());
    for line in include_str!("../../reading/reports.jsonl").lines() {
        let labels: serde_json::Value = serde_json::from_str(line).unwrap();
        let sentence = labels["text"].as_str().unwrap();
        if sentence.chars().count() > 200 {
            continue;
        }
        count += 1;
        let phone = Phone::hearing(sentence);
        let said = judged(Observations::of_report(sentence, &FIELD).unwrap().1);
        let filled = judged(phone.chart().observations(&FIELD));
        failures.extend((said != filled).then(|| format!("{sentence}\n  {said:?}\n  {filled:?}")));
    }
    assert!(count > 200 && failures.is_empty(), "{count} tried\n{}", failures.join("\n"));
}
