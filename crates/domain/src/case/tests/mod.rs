mod answers;
mod circle;
mod model;
mod record;
mod selection;

use super::exchange::{CallResult, CrewStep, HospitalStep};
use super::*;
use crate::entry::Origin;
use crate::patient::CheckedForm;
use crate::patient::form::{Field, Form};
use crate::rules::standard::Moment;
use crate::rules::urgency::{Edition, Level, Protocol, Stage};
use crate::time::{MINUTE, Timestamp};
use std::sync::LazyLock;

const START: Timestamp = Timestamp(1_797_730_000_000);

static EDITION: LazyLock<Edition> = LazyLock::new(|| Edition {
    id: 0,
    is_approved: false,
    protocol: Protocol::shipped(Stage::Field).unwrap(),
});

fn around(at: Timestamp) -> Surroundings {
    Surroundings {
        moment: Moment { at, is_holiday: |_| false },
        standard: None,
        is_approved: false,
        loads: Vec::new(),
        unreachable: Vec::new(),
    }
}

/// Hospitals 1 to 5 are in the crew's area, and the rest next door.
fn hospitals(ids: std::ops::RangeInclusive<i64>) -> Vec<Recipient> {
    ids.map(|hospital| Recipient { hospital, area: 1 + hospital / 6, ..Recipient::default() }).collect()
}

fn unalerted<const N: usize>(fields: [(Field, &str); N]) -> Case {
    let mut form = Form::from(fields);
    form.set(Field::Areas, "1");
    let checked = CheckedForm::parse(&form, Origin::crew(START)).unwrap();
    Case {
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
        content: Content::new(checked, &form, &EDITION, START),
        recipients: hospitals(1..=5),
        news: Vec::new(),
    }
}

fn registered<const N: usize>(fields: [(Field, &str); N]) -> Case {
    let mut case = unalerted(fields);
    case.alert_circle(&around(START));
    case
}

fn alerted(case: &Case) -> Vec<i64> {
    case.hospitals_where(|to| to.alerted_at.is_some())
}

fn answer(case: &mut Case, hospital: i64, answer: Answer) {
    case.take_hospital_step(hospital, "", &HospitalStep::Answer { answer, reason: None }, START).unwrap();
}

fn order(case: &Case, around: &Surroundings) -> Vec<i64> {
    case.rank(around, &case.recipients).candidates.iter().map(|candidate| candidate.id).collect()
}

/// Takes a step this many minutes after registration.
fn crew(case: &mut Case, step: CrewStep, minutes: i64) {
    let at = START + minutes * MINUTE;
    case.take_crew_step(&step, &EDITION, Origin::crew(at), at).unwrap();
}

fn amend<const N: usize>(fields: [(Field, &str); N]) -> CrewStep {
    CrewStep::Amend { form: Form::from(fields) }
}

fn vitals<const N: usize>(fields: [(Field, &str); N]) -> CrewStep {
    CrewStep::AddVitals { form: Form::from(fields) }
}
