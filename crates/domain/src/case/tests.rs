use super::exchange::{CrewStep, HospitalStep};
use super::*;
use crate::patient::Entry;
use crate::patient::form::{Field, Form};
use crate::patient::triage::Triage;
use crate::rules::standard::Moment;
use crate::rules::urgency::Edition;
use crate::time::{MINUTE, Timestamp};

const START: Timestamp = Timestamp(1_797_730_000_000);

fn edition() -> Edition {
    let protocol = serde_json::from_str(include_str!("../../../../data/protocols/field.json")).unwrap();
    Edition { id: 0, is_approved: false, protocol }
}

fn around(at: Timestamp) -> Surroundings {
    Surroundings {
        moment: Moment { at, is_holiday: |_| false },
        standard: None,
        is_approved: false,
        loads: Vec::new(),
    }
}

/// Hospitals 1 to 5 are in the crew's area, and the rest next door.
fn hospitals(ids: std::ops::RangeInclusive<i64>) -> Vec<Recipient> {
    ids.map(|hospital| Recipient { hospital, area: 1 + hospital / 6, ..Recipient::default() }).collect()
}

fn registered<const N: usize>(fields: [(Field, &str); N]) -> Case {
    let mut form = Form::from(fields);
    form.set(Field::Areas, "1");
    let mut patient = Entry::parse(&form, START).unwrap().patient;
    patient.triage = Triage::of(&patient, &form, &edition());
    let mut case = Case {
        number: CaseNumber(1),
        version: 1,
        crew: 1,
        area: 1,
        area_name: String::new(),
        policy: Policy {
            alert_everyone: false,
            alert_first: 3,
            widen_after_seconds: 180,
            widen_after_refusals: 3,
            hard_after_inquiries: 4,
            hard_after_minutes: 30,
        },
        state: CaseState::new(START),
        content: Content { patient, form, entered_at: START, place: None, phone: None, log: Log::default() },
        recipients: hospitals(1..=5),
        news: Vec::new(),
    };
    case.alert_circle(&around(START));
    case
}

fn alerted(case: &Case) -> Vec<i64> {
    case.hospitals_where(|to| to.alerted_at.is_some())
}

fn answer(case: &mut Case, hospital: i64, answer: Answer) {
    case.take_hospital_step(hospital, "", &HospitalStep::Answer { answer, reason: None }, START).unwrap();
}

#[test]
fn silence_widens_the_circle_to_the_area_and_then_next_door() {
    let mut case = registered([]);
    assert_eq!(alerted(&case), [1, 2, 3]);
    assert_eq!(case.timer_due(START + 3 * MINUTE - 1), None);
    for (minutes, count) in [(3, 5), (6, 7)] {
        let now = START + minutes * MINUTE;
        assert_eq!(case.timer_due(now), Some(Timer::Widen));
        case.widen(&around(now), hospitals(1..=5), hospitals(6..=7));
        assert_eq!(alerted(&case).len(), count);
    }
}

#[test]
fn refusals_widen_it_at_once_and_a_yes_holds_it() {
    let mut case = registered([]);
    (1..=3).for_each(|hospital| answer(&mut case, hospital, Answer::Unable));
    assert_eq!(case.timer_due(START), Some(Timer::Widen));
    answer(&mut case, 4, Answer::Able);
    assert_eq!(case.timer_due(START + 29 * MINUTE), None);
}

#[test]
fn a_quiet_crew_is_asked_before_its_case_lapses() {
    let mut case = registered([]);
    answer(&mut case, 1, Answer::Able);
    assert_eq!(case.timer_due(START + 30 * MINUTE), Some(Timer::Prompt));
    case.prompt_crew(START + 30 * MINUTE);
    assert_eq!(case.timer_due(START + 45 * MINUTE), Some(Timer::Lapse));
    let now = START + 44 * MINUTE;
    case.take_crew_step(&CrewStep::Acknowledge { version: 1 }, &edition(), now, now).unwrap();
    assert_eq!(case.timer_due(START + 45 * MINUTE), None);
}

#[test]
fn a_confirmation_quiets_the_others_and_tells_the_willing() {
    let mut case = registered([(Field::Declared, "critical")]);
    answer(&mut case, 2, Answer::Able);
    case.news.clear();
    case.take_hospital_step(1, "", &HospitalStep::Confirm, START).unwrap();
    assert!(case.recipients.iter().all(|to| to.alert.is_none()));
    let told = News::Elsewhere(2, Elsewhere::Confirmed);
    assert_eq!(case.news, [News::DestinationChanged, told, News::Confirmed(1), News::SearchOver]);
}
