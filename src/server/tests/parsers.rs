//! What must hold of each parser whatever it is given. `scripts/fuzz` runs these for longer, from other seeds.

use super::damage;
use crate::server::care::directory::registers;
use crate::server::care::rules::standards;
use domain::case::CaseNumber;
use domain::code::Code;
use domain::entry::Origin;
use domain::patient::CheckedForm;
use domain::patient::form::{Field, Form};
use domain::patient::names::Names;
use domain::report::Month;
use domain::rules::standard::schedule::Schedule;
use domain::rules::urgency::{Observations, Protocol};
use domain::time::{Date, HOUR, Timestamp};
use domain::{phone, sms};
use proptest::prelude::*;
use proptest::sample::select;

const NOW: Timestamp = Timestamp(1_797_730_000_000);
const TYPED: &[&str] = &[
    "88",
    "３６．５",
    "E3V4M6",
    "346",
    "10",
    "R,I",
    "2026-12-20",
    "2026-12-20T09:05",
    "2026/12",
    "0930",
    "9:30",
    "昭和25",
    "S25",
    "元",
    "090-0000-0001",
    "+81 23 000 0001",
    "PA-000240",
    "38.25",
    "1,2",
    "showa",
    "today",
    "試験 太郎",
    "a@example.jp",
];
const PROTOCOLS: &[&str] = &[
    include_str!("../../../releases/recorder/rules/field.json"),
    include_str!("../../../releases/recorder/rules/call.json"),
];

proptest! {
    #![proptest_config(damage::seeded())]

    #[test]
    fn a_form_is_read_or_its_faults_are_named(typed in prop::collection::vec((select(Field::ALL), damage::text(TYPED)), 0..4)) {
        let mut form: Form = serde_json::from_value(super::support::patient()).unwrap();
        typed.into_iter().for_each(|(field, text)| form.set(field, text));
        match CheckedForm::parse(&form, Origin::crew(NOW)) {
            Ok(entry) => {
                let stored = serde_json::to_string(&entry.patient).unwrap();
                prop_assert_eq!(entry.patient, serde_json::from_str(&stored).unwrap());
            }
            Err(errors) => prop_assert!(!errors.is_empty() && errors.iter().all(|error| !error.message.is_empty())),
        }
    }

    #[test]
    fn what_is_accepted_reads_back_the_same(text in damage::text(TYPED)) {
        if let Some(digits) = phone::parse(&text) {
            prop_assert_eq!(phone::parse(&phone::international(&digits)), Some(digits));
        }
        if let Some(number) = CaseNumber::parse(&text) {
            prop_assert_eq!(CaseNumber::parse(&number.to_string()), Some(number));
        }
        if let Some(month) = Month::parse(&text) {
            prop_assert_eq!(Month::parse(&month.to_string()), Some(month));
        }
        if let Some(date) = Date::parse(&text) {
            prop_assert_eq!(date.midnight().date(), date);
        }
        if let Some(at) = Timestamp::parse(&text) {
            prop_assert_eq!(Timestamp::parse(&at.in_full()), Some(at));
        }
    }

    #[test]
    fn a_stored_register_value_can_be_saved_again_unchanged(text in damage::text(TYPED)) {
        for column in registers::ALL.iter().flat_map(|register| register.columns) {
            if let Ok(stored) = column.parse(&text) {
                prop_assert!(!stored.contains('\0'), "PostgreSQL cannot store it");
                prop_assert_eq!(column.parse(&stored), Ok(stored), "{}", column.name);
            }
        }
    }

    #[test]
    fn a_full_name_never_reaches_an_sms(before in damage::text(TYPED), after in damage::text(TYPED), gap in "[ \u{3000}]?") {
        let text = sms::without_identity(&format!("{before}試験{gap}太郎{after}"), &Names::of(["試験 太郎"]));
        prop_assert!(!text.contains("試験") && !text.contains("太郎"));
    }

    #[test]
    fn a_schedule_is_refused_with_a_reason_or_can_be_asked(
        text in damage::text(&["○", "平日 8:30-17:15 ○；△", "休日 日勤 ×；土 準夜 ○", "2026-12-20 22:00-8:00 ○"]),
    ) {
        match Schedule::parse(&text, [8 * HOUR, 17 * HOUR, 0]) {
            Ok(schedule) => (0..8).for_each(|day| _ = schedule.at(standards::moment(NOW + day * 25 * HOUR))),
            Err(reason) => prop_assert!(!reason.is_empty()),
        }
    }

    #[test]
    fn a_standard_that_is_accepted_can_be_stored_and_asked(
        file in damage::text(&[include_str!("../../../releases/recorder/rules/standard.csv")]),
    ) {
        match standards::read(file.as_bytes()) {
            Ok((lines, standard)) => {
                let stored: Vec<_> = serde_json::from_str(&serde_json::to_string(&lines).unwrap()).unwrap();
                prop_assert!(domain::rules::standard::Standard::parse(&stored).is_ok());
                for (area, category) in standard.areas().into_iter().zip(&standard.categories) {
                    standard.query(area, &category.name, standards::moment(NOW));
                }
            }
            Err(problems) => prop_assert!(!problems.is_empty()),
        }
    }

    #[test]
    fn a_protocol_that_passes_its_checks_can_be_stored_and_run(file in damage::text(PROTOCOLS)) {
        if let Some(protocol) = serde_json::from_str::<Protocol>(&file).ok().filter(|protocol| protocol.problems().is_empty()) {
            let findings: Vec<_> = protocol.findings().map(|finding| finding.id.clone()).collect();
            protocol.walk(&findings);
            protocol.assess(&Observations { findings, ..Observations::default() });
            prop_assert_eq!(&protocol, &serde_json::from_str::<Protocol>(&serde_json::to_string(&protocol).unwrap()).unwrap());
        }
    }
}
