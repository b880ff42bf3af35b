//! The life of a case: who holds it, who may see it, and what may happen next.

use super::code::codes;
use super::time::{HOUR, Timestamp};
use serde::{Deserialize, Serialize};

/// How long after registration hospitals can see a case.
pub const VISIBLE_FOR: i64 = 48 * HOUR;

codes! {
    pub enum Status {
        Seeking = "seeking", "搬送先調整中";
        Confirmed = "confirmed", "搬送先確定";
    }
}

codes! {
    /// A hospital's signal before the call. It binds nobody.
    pub enum Answer {
        Able = "able", "受入可";
        Unable = "unable", "受入不可";
    }
}

codes! {
    /// The Fire and Disaster Management Agency's reasons for refusal.
    pub enum Reason {
        Busy = "busy", "手術中・患者対応中";
        NoBed = "no_bed", "ベッド満床";
        CannotTreat = "cannot_treat", "処置困難";
        OutsideSpecialty = "outside_specialty", "専門外";
        NoDoctor = "no_doctor", "医師不在";
        FirstVisit = "first_visit", "初診（かかりつけ医なし）";
        Other = "other", "理由不明・その他";
    }
}

/// What a notified hospital may see.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Access {
    /// Everything but the identity and the photos held back.
    Candidate,
    Holder,
}

/// Why a hospital cannot see a case, or a step cannot be taken.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Refusal {
    Expired,
    Taken,
    NotHolder,
    AlreadyHolder,
}

/// What a hospital does with a case.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum HospitalStep {
    Answer { answer: Answer, reason: Option<Reason> },
    Confirm,
    Withdraw,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CaseState {
    pub registered_at: Timestamp,
    /// The hospital that has confirmed.
    pub holder: Option<i64>,
}

impl CaseState {
    pub fn new(registered_at: Timestamp) -> CaseState {
        CaseState { registered_at, holder: None }
    }

    pub fn status(self) -> Status {
        if self.holder.is_some() { Status::Confirmed } else { Status::Seeking }
    }

    pub fn access(self, hospital: i64, now: Timestamp) -> Result<Access, Refusal> {
        match self.holder {
            _ if now - self.registered_at >= VISIBLE_FOR => Err(Refusal::Expired),
            Some(holder) if holder == hospital => Ok(Access::Holder),
            Some(_) => Err(Refusal::Taken),
            None => Ok(Access::Candidate),
        }
    }

    pub fn after_hospital(
        self,
        hospital: i64,
        step: HospitalStep,
        now: Timestamp,
    ) -> Result<CaseState, Refusal> {
        match (step, self.access(hospital, now)?) {
            (HospitalStep::Answer { .. }, Access::Candidate) => Ok(self),
            (HospitalStep::Answer { .. }, Access::Holder) => Err(Refusal::AlreadyHolder),
            (HospitalStep::Confirm, _) => Ok(CaseState { holder: Some(hospital), ..self }),
            (HospitalStep::Withdraw, Access::Holder) => Ok(CaseState { holder: None, ..self }),
            (HospitalStep::Withdraw, Access::Candidate) => Err(Refusal::NotHolder),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    const HOSPITALS: [i64; 4] = [0, 1, 2, 3];

    fn step() -> impl Strategy<Value = HospitalStep> {
        let answer = HospitalStep::Answer { answer: Answer::Able, reason: None };
        prop::sample::select(vec![answer, HospitalStep::Confirm, HospitalStep::Withdraw])
    }

    #[test]
    fn even_the_holder_loses_sight_after_48_hours() {
        let state = CaseState { holder: Some(1), ..CaseState::new(Timestamp(0)) };
        assert_eq!(state.access(1, Timestamp(VISIBLE_FOR - 1)), Ok(Access::Holder));
        assert_eq!(state.access(1, Timestamp(VISIBLE_FOR)), Err(Refusal::Expired));
    }

    proptest! {
        #![proptest_config(crate::domain::seeded())]
        #[test]
        fn a_case_changes_hands_only_through_a_withdrawal(
            steps in prop::collection::vec((0i64..4, step(), 0..3 * HOUR), 0..40)
        ) {
            let (mut state, mut now) = (CaseState::new(Timestamp(0)), Timestamp(0));
            for (hospital, step, wait) in steps {
                now = now + wait;
                let Ok(next) = state.after_hospital(hospital, step, now) else { continue };
                prop_assert!(now.0 < VISIBLE_FOR);
                match (state.holder, next.holder) {
                    (None, Some(new)) => prop_assert_eq!((new, step), (hospital, HospitalStep::Confirm)),
                    (Some(old), None) => prop_assert_eq!((old, step), (hospital, HospitalStep::Withdraw)),
                    (old, new) => prop_assert_eq!(old, new),
                }
                state = next;
                let seeing: Vec<_> = HOSPITALS.iter().filter_map(|h| state.access(*h, now).ok()).collect();
                let expected = if state.holder.is_some() { vec![Access::Holder] } else { vec![Access::Candidate; 4] };
                prop_assert_eq!(seeing, expected);
            }
        }
    }
}
