//! What a screen shows follows from what happened.

use super::*;
use crate::patient::latest::Latest;
use Field::*;

const ADULT: (Field, &str) = (EstimatedAge, "70");

fn level(case: &Case) -> Option<Level> {
    case.content.patient.triage.level()
}

fn summary(case: &Case, minutes: i64) -> String {
    Latest::of(&case.content.patient.vitals).unwrap().summary(START + minutes * MINUTE)
}

#[test]
fn an_override_covers_only_the_facts_that_it_saw() {
    for (step, expected) in [
        (vitals([(Jcs, "300"), (Systolic, "50")]), Level::Red1),
        (vitals([(Spo2, "70")]), Level::Red1),
        (vitals([(Spo2, "88")]), Level::Red1),
        (amend([(Spo2, "80")]), Level::Red1),
        (amend([(Complaint, "胸痛")]), Level::Red1),
        (amend([(Declared, "cpa")]), Level::Red1),
        (vitals([(Pulse, "70")]), Level::Green),
        (amend([(Temperature, "36.5"), (Name, "試験")]), Level::Green),
        (amend([(Systolic, "50"), (Urgency, "yellow")]), Level::Yellow),
    ] {
        let mut case = registered([ADULT, (Spo2, "88"), (Urgency, "green")]);
        crew(&mut case, step.clone(), 1);
        assert_eq!(level(&case), Some(expected), "{step:?}");
        assert_eq!(case.recipients[0].alert == Some(Alert::Worsened), expected == Level::Red1, "{step:?}");
    }
}

#[test]
fn an_override_that_has_ended_does_not_come_back_and_a_late_one_does_not_begin() {
    let mut case = registered([ADULT, (Spo2, "88"), (Urgency, "green")]);
    crew(&mut case, vitals([(Systolic, "50")]), 1);
    crew(&mut case, vitals([(Systolic, "120")]), 2);
    assert_eq!((level(&case), case.content.form.get(Urgency)), (Some(Level::Red1), ""));
    crew(&mut case, vitals([(Pulse, "160")]), 9);
    crew(&mut case, amend([(Urgency, "green")]), 5);
    assert_eq!(level(&case), Some(Level::Red1));
}

#[test]
fn a_correction_touches_one_entry() {
    let mut case = registered([ADULT, (Systolic, "72")]);
    crew(&mut case, vitals([(Pulse, "70")]), 5);
    assert_eq!(summary(&case, 6), "脈拍 70　血圧 72/－（6分前）");
    crew(&mut case, amend([(Pulse, "")]), 6);
    assert_eq!(case.content.form.get(Systolic), "72");
    crew(&mut case, amend([(Temperature, "36.5")]), 7);
    assert_eq!((level(&case), summary(&case, 8)), (Some(Level::Red1), "血圧 72/－　体温 36.5".into()));
}

#[test]
fn late_news_takes_its_place_in_time() {
    let mut case = registered([ADULT]);
    crew(&mut case, vitals([(Systolic, "60")]), 9);
    crew(&mut case, vitals([(Systolic, "130"), (Pulse, "80")]), 3);
    assert_eq!(summary(&case, 9), "脈拍 80（6分前）　血圧 60/－");
    crew(&mut case, amend([(Allergies, "造影剤")]), 8);
    crew(&mut case, amend([(Allergies, "なし")]), 4);
    assert_eq!((case.content.chart.text(Allergies), case.content.form.get(Allergies)), ("造影剤", "造影剤"));
    assert!(case.content.log.alarm.as_ref().unwrap().text.contains("アレルギー"));
}

#[test]
fn a_time_is_read_against_when_it_was_typed() {
    let mut case = registered([(Complaint, "30分前から胸痛")]);
    crew(&mut case, amend([(Complaint, "30分前から胸痛、冷汗")]), 20);
    assert_eq!(case.content.patient.triage.onset_at, Some(START - 30 * MINUTE));
    let onset = START + 40 * MINUTE;
    crew(&mut case, amend([(OnsetTime, &onset.clock())]), 45);
    crew(&mut case, amend([(Allergies, "なし")]), 24 * 60 + 50);
    assert_eq!(case.content.patient.details[0], (OnsetTime, onset.day_and_clock()));
}

#[test]
fn what_a_person_entered_replaces_what_was_read_from_text() {
    let mut case = registered([(Complaint, "70歳男性、血圧70の40、ワーファリン内服")]);
    let triage = &case.content.patient.triage;
    assert_eq!((triage.level(), &triage.flags), (Some(Level::Red1), &vec!["抗凝固薬".to_owned()]));
    assert_eq!(triage.read_from_text, ["年齢 70", "収縮期血圧 70", "拡張期血圧 40"]);
    crew(&mut case, vitals([(Systolic, "130")]), 1);
    assert_eq!(level(&case), None);
}

#[test]
fn every_name_that_the_case_has_held_stays_masked() {
    let mut case = registered([(Name, "鴉羽 雫子")]);
    crew(&mut case, amend([(Name, "鴉羽 静子")]), 1);
    crew(&mut case, amend([(Name, "")]), 2);
    assert_eq!(case.content.chart.names().replaced("鴉羽雫子、静子さん", "＊"), "＊、＊さん");
}

#[test]
fn a_hospitals_last_word_stands_by_whatever_channel_it_came() {
    let mut case = registered([]);
    let say = |case: &mut Case, step, minutes| {
        _ = case.take_hospital_step(1, "", &step, START + minutes * MINUTE).unwrap()
    };
    let able = || HospitalStep::Answer { answer: Answer::Able, reason: None };
    let logged = |result| CrewStep::CallResult { hospital: 1, result, reason: None };
    let stands = |case: &Case| {
        (
            case.standing(&case.recipients[0]).unwrap(),
            order(case, &around(START))[0],
            case.widens_at().is_some(),
        )
    };

    crew(&mut case, CrewStep::Call { hospital: 1 }, 1);
    say(&mut case, able(), 2);
    crew(&mut case, logged(CallResult::Refused), 3);
    assert_eq!(
        (stands(&case), case.recipients[0].answer),
        ((Standing::Unable, 2, true), Some(Answer::Unable))
    );
    say(&mut case, able(), 4);
    assert_eq!(stands(&case), (Standing::Able, 1, false));
    say(&mut case, HospitalStep::Confirm, 5);
    say(&mut case, HospitalStep::Withdraw, 6);
    assert_eq!(stands(&case), (Standing::Withdrew, 2, true));
    say(&mut case, able(), 9);
    // Taken before that answer, and sent after it.
    crew(&mut case, CrewStep::Call { hospital: 1 }, 7);
    crew(&mut case, logged(CallResult::Refused), 8);
    assert_eq!(stands(&case), (Standing::Able, 1, false));
}

#[test]
fn a_step_can_be_undone() {
    let mut case = registered([]);
    for step in [CrewStep::LeaveScene, CrewStep::Arrive, CrewStep::UndoArrive] {
        crew(&mut case, step, 1);
    }
    let progress = case.content.log.progress;
    assert_eq!((progress.left_scene_at, progress.arrived_at), (Some(START + MINUTE), None));
}

#[test]
fn a_case_stored_without_entries_gains_ones_that_add_up_to_the_same() {
    let mut case = registered([
        ADULT,
        (Name, "鴉羽 雫子"),
        (Spo2, "88"),
        (OnsetTime, "0930"),
        (ArrivalMinutes, "9"),
        (HistoryChips, "透析"),
    ]);
    crew(&mut case, vitals([(Pulse, "70")]), 1);
    crew(&mut case, amend([(Name, "鴉羽 静子"), (Urgency, "yellow")]), 2);
    answer(&mut case, 2, Answer::Able);
    let before = case.clone();
    (case.content.has_entries, case.content.chart, case.content.log.words) = Default::default();

    case.upgrade();
    crew(&mut case, amend([]), 3);
    case.content.patient.triage.onset_at = before.content.patient.triage.onset_at;
    assert_eq!((&case.content.patient, &case.recipients), (&before.content.patient, &before.recipients));
    assert_eq!(case.content.chart.names().replaced("雫子", "＊"), "＊");
}
