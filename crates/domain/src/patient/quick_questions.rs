//! The questions that a ward can ask in one tap, less those that the record already answers.

use super::form::Field;
use crate::code::Code;
use crate::reading::Flag;

pub const ANTICOAGULANTS: &str = "抗凝固薬の内服はありますか";
pub const ALLERGIES: &str = "アレルギーはありますか";
pub const ONSET: &str = "発症は何時ごろですか";
pub const INDEPENDENCE: &str = "普段の生活は自立していますか";
pub const FAMILY: &str = "家族と連絡は取れますか";
pub const INFECTION: &str = "感染症の疑いはありますか";

/// `flags` are labels, as in a triage.
pub fn unanswered(details: &[(Field, String)], flags: &[String]) -> Vec<&'static str> {
    let text = |wanted: Field| {
        details.iter().find(|(field, _)| *field == wanted).map_or("", |(_, text)| text.as_str())
    };
    let is_known = |field: Field| {
        !text(field).is_empty() && !["不明", "未確認"].iter().any(|word| text(field).contains(word))
    };
    let is_flagged = |flag: Flag| flags.iter().any(|label| label == flag.label());
    // A list with no anticoagulant in it may be partial, or hold a name that Hanso does not know.
    let medicines = text(Field::Medicines);
    let takes_none =
        ["なし", "特になし", "内服なし"].contains(&medicines) || medicines.contains("抗凝固薬なし");
    let has_tried_family = text(Field::Event)
        .lines()
        .any(|line| line.starts_with("家族への連絡：") && !line.ends_with("未連絡"));
    let questions = [
        (ANTICOAGULANTS, is_flagged(Flag::Anticoagulant) || takes_none),
        (ALLERGIES, is_known(Field::Allergies)),
        // A day alone does not say whether there is still time to treat.
        (ONSET, text(Field::OnsetTime).contains(':')),
        (INDEPENDENCE, is_known(Field::DailyActivity)),
        (FAMILY, text(Field::Companion).contains("家族") || has_tried_family),
        (INFECTION, is_flagged(Flag::Infection)),
    ];
    questions.into_iter().filter(|(_, is_answered)| !is_answered).map(|(question, _)| question).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: [&str; 6] = [ANTICOAGULANTS, ALLERGIES, ONSET, INDEPENDENCE, FAMILY, INFECTION];

    fn skipped(details: &[(Field, String)], flags: &[String]) -> Vec<&'static str> {
        let offered = unanswered(details, flags);
        ALL.into_iter().filter(|question| !offered.contains(question)).collect()
    }

    #[test]
    fn each_fact_skips_its_own_question_only() {
        for (field, text, question) in [
            (Field::Medicines, "なし", ANTICOAGULANTS),
            (Field::Allergies, "造影剤", ALLERGIES),
            (Field::Allergies, "なし", ALLERGIES),
            (Field::OnsetTime, "12/20 11:30", ONSET),
            (Field::DailyActivity, "一部介助", INDEPENDENCE),
            (Field::Companion, "家族、警察官", FAMILY),
            (Field::Event, "庭で倒れた\n家族への連絡：連絡済み", FAMILY),
        ] {
            assert_eq!(skipped(&[(field, text.into())], &[]), [question], "{text}");
        }
        assert_eq!(skipped(&[], &["抗凝固薬".into()]), [ANTICOAGULANTS]);
        assert_eq!(skipped(&[], &["感染疑い".into()]), [INFECTION]);
    }

    #[test]
    fn what_is_unknown_or_partial_is_still_asked() {
        let details = [
            (Field::Medicines, "アムロジピン".to_owned()),
            (Field::Allergies, "不明".to_owned()),
            (Field::OnsetTime, "12/20".to_owned()),
            (Field::Event, "家族への連絡：未連絡".to_owned()),
            (Field::Companion, "施設職員".to_owned()),
        ];
        assert_eq!(unanswered(&details, &["抗血小板薬".into()]), ALL);
        assert_eq!(unanswered(&[], &[]), ALL);
    }
}
