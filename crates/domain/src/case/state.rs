//! The life of a case: who holds it, who may see it, and what may happen next.

use crate::code::{Code, codes};
use crate::patient::form::FieldError;
use crate::time::{HOUR, Timestamp};
use serde::{Deserialize, Serialize};

/// How long after registration hospitals can see a case.
pub const VISIBLE_FOR: i64 = 48 * HOUR;
/// Long enough to write up the transport, or to reopen a case that was closed in error.
pub const READABLE_AFTER_ENDING: i64 = 3 * HOUR;

codes! {
    pub enum Status {
        Seeking = "seeking", "搬送先調整中";
        Confirmed = "confirmed", "搬送先確定";
        Ended = "ended", "終了";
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

codes! {
    pub enum Ending {
        HandedOver = "handed_over", "引き継ぎ完了";
        Elsewhere = "elsewhere", "Hanso外の医療機関へ搬送";
        NotTransported = "not_transported", "不搬送";
        Mistake = "mistake", "誤登録";
        /// The crew went quiet and ignored a prompt.
        Lapsed = "lapsed", "応答がないため自動終了";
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
#[derive(Clone, Debug, PartialEq)]
pub enum Refusal {
    /// The hospital was not told of the case.
    NotRecipient,
    /// The crew undid the hospital's confirmation.
    Dismissed,
    Expired,
    Taken,
    Ended(Ending),
    NotHolder,
    AlreadyHolder,
    /// An instruction goes only with a yes.
    NoYes,
    NoDestination,
    TwoDestinations,
    /// The crew was looking at an earlier holder.
    HolderChanged,
    /// The question or call that a step is about.
    NoSuchItem,
    /// Only the server may take this step.
    NotForCrews,
    TooManyItems,
    /// A text must have from one to this many characters.
    Length(usize),
    NoVitals,
    Invalid(Vec<FieldError>),
}

/// What can change who holds a case or whether it is over. The numbers are hospitals.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Move {
    Confirm(i64),
    Withdraw(i64),
    /// The crew records an acceptance agreed by telephone. It reveals nothing.
    Agree(i64),
    /// The crew gives up the destination, given the holder that it saw.
    Redirect(Option<i64>),
    End(Ending),
    Reopen,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct CaseState {
    pub registered_at: Timestamp,
    /// The hospital that has confirmed.
    pub holder: Option<i64>,
    /// The hospital that the crew says has agreed.
    pub agreed: Option<i64>,
    pub ending: Option<Ending>,
}

impl CaseState {
    pub fn new(registered_at: Timestamp) -> CaseState {
        CaseState { registered_at, holder: None, agreed: None, ending: None }
    }

    pub fn status(self) -> Status {
        match self {
            CaseState { ending: Some(_), .. } => Status::Ended,
            CaseState { holder: Some(_), .. } => Status::Confirmed,
            _ => Status::Seeking,
        }
    }

    pub fn label(self) -> &'static str {
        self.ending.map_or(self.status().label(), Code::label)
    }

    pub fn destination(self) -> Option<i64> {
        self.holder.or(self.agreed)
    }

    /// Still needs a hospital to say yes.
    pub fn is_unplaced(self) -> bool {
        self.ending.is_none() && self.destination().is_none()
    }

    pub fn has_two_destinations(self) -> bool {
        self.holder.zip(self.agreed).is_some_and(|(holder, agreed)| holder != agreed)
    }

    pub fn access(self, hospital: i64, now: Timestamp) -> Result<Access, Refusal> {
        match (self.holder, self.ending) {
            _ if now - self.registered_at >= VISIBLE_FOR => Err(Refusal::Expired),
            (Some(holder), _) if holder == hospital => Ok(Access::Holder),
            (Some(_), _) => Err(Refusal::Taken),
            // The hospital that took the patient by telephone can still confirm, to get the name.
            (None, Some(ending)) if self.agreed != Some(hospital) => Err(Refusal::Ended(ending)),
            (None, _) => Ok(Access::Candidate),
        }
    }

    pub fn after(self, next: Move, now: Timestamp) -> Result<CaseState, Refusal> {
        match (next, self.ending) {
            (Move::Confirm(hospital), _) => {
                self.access(hospital, now).map(|_| CaseState { holder: Some(hospital), ..self })
            }
            (Move::Withdraw(hospital), ending) => match (self.access(hospital, now)?, ending) {
                (Access::Candidate, _) => Err(Refusal::NotHolder),
                (_, Some(Ending::HandedOver)) => Err(Refusal::Ended(Ending::HandedOver)),
                _ => Ok(CaseState {
                    holder: None,
                    agreed: self.agreed.filter(|agreed| *agreed != hospital),
                    ending: None,
                    ..self
                }),
            },
            (Move::Reopen, _) => Ok(CaseState { ending: None, ..self }),
            (Move::Redirect(seen), _) if seen != self.holder => Err(Refusal::HolderChanged),
            // After a wrong confirmation, what the crew agreed by telephone still stands.
            (Move::Redirect(_), _) => Ok(CaseState {
                agreed: self.agreed.filter(|_| self.has_two_destinations()),
                ..CaseState::new(self.registered_at)
            }),
            // A lapse is only a guess, so anything that the crew then says overrides it.
            (_, Some(ending)) if ending != Ending::Lapsed => Err(Refusal::Ended(ending)),
            (Move::Agree(hospital), _) => Ok(CaseState { agreed: Some(hospital), ending: None, ..self }),
            (Move::End(Ending::HandedOver), _) if self.destination().is_none() => Err(Refusal::NoDestination),
            (Move::End(Ending::HandedOver), _) if self.has_two_destinations() => {
                Err(Refusal::TwoDestinations)
            }
            (Move::End(ending @ (Ending::HandedOver | Ending::Lapsed)), _) => {
                Ok(CaseState { ending: Some(ending), ..self })
            }
            (Move::End(ending), _) => {
                Ok(CaseState { ending: Some(ending), ..CaseState::new(self.registered_at) })
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    const START: Timestamp = Timestamp(0);

    fn any_move() -> impl Strategy<Value = Move> {
        prop_oneof![
            (0i64..3).prop_map(Move::Confirm),
            (0i64..3).prop_map(Move::Withdraw),
            (0i64..3).prop_map(Move::Agree),
            prop::option::of(0i64..3).prop_map(Move::Redirect),
            prop::sample::select(Ending::ALL).prop_map(Move::End),
            Just(Move::Reopen),
        ]
    }

    fn after(moves: &[Move]) -> Result<CaseState, Refusal> {
        moves.iter().try_fold(CaseState::new(START), |state, next| state.after(*next, START))
    }

    #[test]
    fn even_the_holder_loses_sight_after_48_hours() {
        let state = after(&[Move::Confirm(1)]).unwrap();
        assert_eq!(state.access(1, Timestamp(VISIBLE_FOR - 1)), Ok(Access::Holder));
        assert_eq!(state.access(1, Timestamp(VISIBLE_FOR)), Err(Refusal::Expired));
    }

    #[test]
    fn undoing_a_wrong_confirmation_keeps_the_agreement() {
        let wrong = [Move::Agree(1), Move::Confirm(2)];
        assert_eq!(
            after(&[&wrong[..], &[Move::End(Ending::HandedOver)]].concat()),
            Err(Refusal::TwoDestinations)
        );
        let state = after(&[&wrong[..], &[Move::Redirect(Some(2))]].concat()).unwrap();
        assert_eq!((state.holder, state.agreed), (None, Some(1)));
        assert_eq!(after(&[Move::Confirm(2), Move::Redirect(None)]), Err(Refusal::HolderChanged));
    }

    proptest! {
        #![proptest_config(crate::seeded())]
        #[test]
        fn only_its_own_confirmation_makes_a_hospital_the_holder(
            moves in prop::collection::vec((any_move(), 0..3 * HOUR), 0..40)
        ) {
            let (mut state, mut now) = (CaseState::new(START), START);
            for (next_move, wait) in moves {
                now = now + wait;
                let Ok(next) = state.after(next_move, now) else { continue };
                match (state.holder, next.holder) {
                    (None, Some(new)) => prop_assert!(next_move == Move::Confirm(new) && now.0 < VISIBLE_FOR),
                    (Some(old), None) => prop_assert!(
                        next_move == Move::Withdraw(old) || matches!(next_move, Move::Redirect(_) | Move::End(_))
                    ),
                    (old, new) => prop_assert_eq!(old, new),
                }
                state = next;
                for hospital in 0..3 {
                    let access = state.access(hospital, now);
                    prop_assert_eq!(access == Ok(Access::Holder), state.holder == Some(hospital) && now.0 < VISIBLE_FOR);
                    prop_assert!(access.is_err() || state.status() == Status::Seeking || state.destination() == Some(hospital));
                }
                prop_assert!(state.ending != Some(Ending::HandedOver) || state.destination().is_some());
                prop_assert!(state.after(Move::Reopen, now).is_ok_and(|open| open.ending.is_none()));
            }
        }
    }
}
