//! Random steps, delayed and repeated, against a small model that shares no code with the case.

use super::*;
use crate::patient::latest::Latest;
use crate::rules::urgency::Measure;
use proptest::prelude::*;

const MEASURES: [(Field, Measure, [u32; 2]); 3] = [
    (Field::Systolic, Measure::Systolic, [120, 60]),
    (Field::Pulse, Measure::Pulse, [70, 150]),
    (Field::Spo2, Measure::Spo2, [98, 80]),
];

#[derive(Clone, Debug)]
enum Act {
    /// Which measure, and whether its value is a critical one.
    Measure(usize, bool),
    CorrectTemperature,
    Overrule,
    Answer(i64, bool),
    Consult(i64),
    Instruct(i64),
    Ring(i64, CallResult),
    Hospital(i64, HospitalStep),
    Crew(CrewStep),
    Widen,
}

fn act() -> impl Strategy<Value = Act> {
    let hospital = || 1i64..=3;
    let ending = |ending| CrewStep::End { ending, place: String::new(), hospital: None };
    let by_crew = vec![
        CrewStep::LeaveScene,
        CrewStep::UndoLeaveScene,
        CrewStep::Arrive,
        CrewStep::Reopen,
        ending(Ending::HandedOver),
        ending(Ending::NotTransported),
        amend([(Field::Allergies, "なし")]),
    ];
    let by_hospital = vec![
        HospitalStep::Confirm,
        HospitalStep::Withdraw,
        HospitalStep::Acknowledge { version: 9 },
        HospitalStep::Ask { text: "?".into() },
    ];
    prop_oneof![
        4 => (0usize..3, any::<bool>()).prop_map(|(which, is_critical)| Act::Measure(which, is_critical)),
        1 => Just(Act::CorrectTemperature),
        1 => Just(Act::Overrule),
        4 => (hospital(), any::<bool>()).prop_map(|(hospital, is_able)| Act::Answer(hospital, is_able)),
        3 => hospital().prop_map(Act::Consult),
        1 => hospital().prop_map(Act::Instruct),
        2 => (hospital(), prop::sample::select(vec![CallResult::Refused, CallResult::NoAnswer, CallResult::Agreed]))
            .prop_map(|(hospital, result)| Act::Ring(hospital, result)),
        2 => (hospital(), prop::sample::select(by_hospital)).prop_map(|(hospital, step)| Act::Hospital(hospital, step)),
        1 => prop::sample::select(by_crew).prop_map(Act::Crew),
        1 => prop::option::of(hospital()).prop_map(|holder| Act::Crew(CrewStep::Redirect { holder })),
        1 => Just(Act::Widen),
    ]
}

#[derive(Clone, Copy, PartialEq)]
enum Reply {
    Yes,
    No,
    NoByTelephone,
    AskingDoctor,
}

/// Everything said, each with the minute at which it was said.
#[derive(Default)]
struct Model {
    values: Vec<(i64, usize, u32)>,
    overruled_at: Option<i64>,
    /// With its hospital.
    words: Vec<(i64, i64, Reply)>,
    /// Those that have agreed or confirmed, whose standing the state machine's own test covers.
    committed: Vec<i64>,
}

impl Model {
    fn latest(&self, which: usize) -> Option<(i64, u32)> {
        self.values
            .iter()
            .filter(|value| value.1 == which)
            .map(|value| (value.0, value.2))
            .max_by_key(|value| value.0)
    }

    fn last_word(&self, hospital: i64) -> Option<(i64, Reply)> {
        let own = self.words.iter().filter(|word| word.1 == hospital);
        own.max_by_key(|word| word.0).map(|word| (word.0, word.2))
    }

    /// Pressing the same button again is no new word.
    fn press(&mut self, at: i64, hospital: i64, reply: Reply) {
        if self.last_word(hospital).is_none_or(|(_, last)| last != reply) {
            self.words.push((at, hospital, reply));
        }
    }

    /// When each latest value that is critical was measured.
    fn critical(&self) -> Vec<i64> {
        (0..3)
            .filter_map(|which| self.latest(which).filter(|(_, value)| *value == MEASURES[which].2[1]))
            .map(|(at, _)| at)
            .collect()
    }

    /// Plays an act on the case, and notes it if the case took it. `said` is before `arrived` if it was delayed.
    fn play(&mut self, case: &mut Case, act: &Act, said: i64, arrived: i64) {
        let now = START + arrived * MINUTE;
        let by_crew = |case: &mut Case, step: CrewStep| {
            case.take_crew_step(&step, &EDITION, Origin::crew(START + said * MINUTE), now).is_ok()
        };
        let by_hospital =
            |case: &mut Case, id, step: &HospitalStep| case.take_hospital_step(id, "", step, now).is_ok();
        let before = case.clone();
        let is_taken = match *act {
            Act::Measure(which, is_critical) => {
                let (field, _, values) = MEASURES[which];
                self.values.push((said, which, values[usize::from(is_critical)]));
                by_crew(case, vitals([(field, &values[usize::from(is_critical)].to_string())]))
            }
            Act::CorrectTemperature => by_crew(case, amend([(Field::Temperature, "36.5")])),
            Act::Overrule => {
                self.overruled_at = self.overruled_at.max(Some(said));
                by_crew(case, amend([(Field::Urgency, "green")]))
            }
            Act::Answer(id, is_able) => {
                let answer = if is_able { Answer::Able } else { Answer::Unable };
                let is_taken = by_hospital(case, id, &HospitalStep::Answer { answer, reason: None });
                if is_taken {
                    self.press(arrived, id, if is_able { Reply::Yes } else { Reply::No });
                }
                is_taken
            }
            Act::Consult(id) => {
                let is_taken = by_hospital(case, id, &HospitalStep::Consult);
                if is_taken && before.state.is_unplaced() {
                    self.press(arrived, id, Reply::AskingDoctor);
                }
                is_taken
            }
            Act::Instruct(id) => by_hospital(case, id, &HospitalStep::Instruct { text: "初療のみ".into() }),
            Act::Ring(hospital, result) => {
                self.words.extend((result == CallResult::Refused).then_some((
                    said,
                    hospital,
                    Reply::NoByTelephone,
                )));
                self.committed.extend((result == CallResult::Agreed).then_some(hospital));
                by_crew(case, CrewStep::Call { hospital })
                    && by_crew(case, CrewStep::CallResult { hospital, result, reason: None })
            }
            Act::Hospital(id, ref step) => {
                self.committed.extend((*step == HospitalStep::Confirm).then_some(id));
                by_hospital(case, id, step)
            }
            Act::Crew(ref step) => by_crew(case, step.clone()),
            Act::Widen => {
                case.widen(&around(now), hospitals(1..=5), Vec::new());
                true
            }
        };
        // The server rolls a refused step back.
        if !is_taken {
            *case = before;
        }
    }

    fn check(&self, case: &Case) -> Result<(), TestCaseError> {
        let patient = &case.content.patient;
        let shown = Latest::of(&patient.vitals).map(|latest| latest.measures()).unwrap_or_default();
        for (which, (_, measure, _)) in MEASURES.iter().enumerate() {
            let value = shown.iter().find(|shown| shown.0 == *measure).map(|shown| shown.1);
            prop_assert_eq!(value, self.latest(which).map(|(_, value)| value));
        }
        let kept = patient.vitals.iter().flat_map(|set| [set.systolic, set.pulse, set.spo2]).flatten();
        prop_assert_eq!(kept.count(), self.values.len());

        let critical = self.critical();
        prop_assert!(case.is_critical() || critical.iter().all(|at| Some(*at) <= self.overruled_at));
        prop_assert!(!case.is_critical() || !critical.is_empty());
        prop_assert!(case.figures().is_none_or(|figures| figures.urgency == patient.triage.level()));

        for to in &case.recipients {
            prop_assert!(
                case.instruction(to.hospital).is_empty() || case.answer_of(to) == Some(Answer::Able)
            );
        }

        let ranked = case.rank(&around(START), &case.recipients).candidates;
        for to in case.recipients.iter().filter(|to| !self.committed.contains(&to.hospital)) {
            let last = self.last_word(to.hospital);
            let answer = last.and_then(|(_, reply)| match reply {
                Reply::Yes => Some(Answer::Able),
                Reply::No | Reply::NoByTelephone => Some(Answer::Unable),
                Reply::AskingDoctor => None,
            });
            let asking = last.filter(|(_, reply)| *reply == Reply::AskingDoctor && case.state.is_unplaced());
            prop_assert_eq!(case.consulting_since(to.hospital), asking.map(|(at, _)| START + at * MINUTE));
            prop_assert!(asking.is_none() || to.seen_at.is_some());
            let counted = case.figures().map(|figures| {
                figures.answers.iter().find(|counted| counted.0 == to.hospital).map(|counted| counted.1)
            });
            prop_assert_eq!(
                (case.answer_of(to), to.answer, counted.unwrap_or(answer)),
                (answer, answer, answer)
            );
            prop_assert_eq!(
                ranked.iter().find(|candidate| candidate.id == to.hospital).unwrap().answer,
                answer
            );
        }
        Ok(())
    }
}

proptest! {
    #![proptest_config(proptest::test_runner::Config { cases: 200, ..crate::seeded() })]
    #[test]
    fn every_view_agrees_nothing_is_lost_and_urgency_falls_only_for_a_reason(
        acts in prop::collection::vec((act(), prop_oneof![Just(0i64), 1i64..8], prop::bool::weighted(0.1)), 1..25)
    ) {
        let (mut case, mut model) = (registered([(Field::EstimatedAge, "70")]), Model::default());
        let mut last_call = 0;
        for (turn, (act, delay, is_repeated)) in (1..).zip(&acts) {
            // A delayed step is said between two arrivals. A phone sends its calls in order.
            let arrived = 100 * turn;
            let mut said = if *delay == 0 { arrived } else { (arrived - 100 * delay).max(0) + turn };
            if matches!(act, Act::Ring(..)) {
                said = said.max(last_call);
                last_call = said;
            }
            for _ in 0..=u8::from(*is_repeated) {
                model.play(&mut case, act, said, arrived);
                model.check(&case)?;
            }
            let stored = serde_json::to_string(&case.content).unwrap();
            case.content = serde_json::from_str(&stored).unwrap();
        }
    }
}
