//! What a crew reads aloud on the telephone, in the usual order. It never holds a name.

use super::latest::Latest;
use super::{Facts, Patient};
use crate::time::Timestamp;

const VITALS: &str = "バイタル";
const FLAGS: &str = "注意";
/// Stands for every detail that has no place of its own.
const THE_REST: &str = "";
const ORDER: [&str; 17] = [
    "年齢・性別",
    "救急隊の判断",
    "主訴",
    "発症日",
    "発症時刻",
    "発生状況",
    VITALS,
    "観察所見",
    "緊急度",
    FLAGS,
    "既往歴",
    "服薬",
    "アレルギー",
    "かかりつけ",
    THE_REST,
    "処置",
    "到着予定",
];

#[derive(Debug, Default, PartialEq)]
pub struct CallReport {
    pub to_read: Facts,
    /// What the hospital had on its screen, and has not changed since.
    pub seen: Facts,
}

impl CallReport {
    /// `changes` are the label and time of each amendment.
    pub fn of(
        patient: &Patient,
        changes: &[(String, Timestamp)],
        seen_at: Option<Timestamp>,
        now: Timestamp,
    ) -> CallReport {
        let is_later = |at: Timestamp| seen_at.is_some_and(|seen_at| at >= seen_at);
        let has_changed = |wanted: &str| changes.iter().any(|(label, at)| label == wanted && is_later(*at));
        let latest = Latest::of(&patient.vitals);
        let has_new_vitals = latest.as_ref().is_some_and(|latest| is_later(latest.values.at));
        let is_news = |label: &str| match label {
            VITALS => has_new_vitals || has_changed("バイタルの訂正"),
            // Flags follow from the rest, and have no amendments of their own.
            FLAGS => has_new_vitals || changes.iter().any(|(_, at)| is_later(*at)),
            _ => has_changed(label),
        };
        let mut facts = patient.findings.facts(&patient.details);
        facts.extend([
            (VITALS, latest.map(|latest| latest.summary(now)).unwrap_or_default()),
            ("観察所見", patient.triage.suggested.observed.join("、")),
            ("緊急度", patient.triage.label()),
            (FLAGS, patient.triage.flags.join("、")),
        ]);
        facts.retain(|(_, text)| !text.is_empty());

        let mut report = CallReport::default();
        for place in ORDER {
            // The hospital may be acting on something that the crew has since taken back.
            if has_changed(place) && facts.iter().all(|(label, _)| *label != place) {
                report.to_read.push((place, "取り消しました".into()));
            }
            for (label, text) in &facts {
                if *label == place || (place == THE_REST && !ORDER.contains(label)) {
                    let is_seen = seen_at.is_some() && !is_news(label);
                    let part = if is_seen { &mut report.seen } else { &mut report.to_read };
                    part.push((*label, text.clone()));
                }
            }
        }
        report
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::entry::Origin;
    use crate::patient::CheckedForm;
    use crate::patient::form::{Field, Form};
    use crate::patient::vitals::Vitals;
    use crate::time::MINUTE;

    fn minute(count: i64) -> Timestamp {
        Timestamp(1_797_730_000_000 + count * MINUTE)
    }

    fn patient() -> Patient {
        let form = Form::from([
            (Field::Areas, "1"),
            (Field::Name, "試験 三郎"),
            (Field::Treatment, "心電図"),
            (Field::Companion, "家族"),
            (Field::Medicines, "イグザレルト"),
            (Field::History, "高血圧"),
            (Field::Pulse, "104"),
            (Field::Event, "食事中"),
            (Field::Complaint, "胸痛"),
        ]);
        CheckedForm::parse(&form, Origin::crew(minute(0))).unwrap().patient
    }

    fn labels(facts: &Facts) -> String {
        facts.iter().map(|(label, _)| *label).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_hospital_that_has_not_looked_hears_everything_but_the_name_in_order() {
        let report = CallReport::of(&patient(), &[("アレルギー".into(), minute(1))], None, minute(2));
        assert_eq!(
            labels(&report.to_read),
            "年齢・性別 主訴 発生状況 バイタル 緊急度 既往歴 服薬 同乗者 処置"
        );
        assert!(report.seen.is_empty());
    }

    #[test]
    fn what_it_has_seen_is_set_aside() {
        let report = CallReport::of(&patient(), &[("主訴".into(), minute(1))], Some(minute(2)), minute(3));
        assert_eq!(labels(&report.to_read), "");
        assert_eq!(report.seen, CallReport::of(&patient(), &[], None, minute(3)).to_read);
    }

    #[test]
    fn later_corrections_removals_and_flags_are_read() {
        let mut patient = patient();
        patient.triage.flags.push("抗凝固薬".into());
        let changes = ["アレルギー", "服薬", "バイタルの訂正"].map(|label| (label.to_owned(), minute(3)));
        let report = CallReport::of(&patient, &changes, Some(minute(2)), minute(4));
        let expected = [
            ("バイタル", "脈拍 104"),
            ("注意", "抗凝固薬"),
            ("服薬", "イグザレルト"),
            ("アレルギー", "取り消しました"),
        ];
        assert_eq!(report.to_read, expected.map(|(label, text)| (label, text.to_owned())));
    }

    #[test]
    fn a_later_set_of_vital_signs_is_read() {
        let mut patient = patient();
        patient.vitals.push(Vitals { at: minute(3), pulse: Some(130), ..Vitals::default() });
        let report = CallReport::of(&patient, &[], Some(minute(2)), minute(4));
        assert_eq!(report.to_read, [("バイタル", "脈拍 130".to_owned())]);
    }
}
