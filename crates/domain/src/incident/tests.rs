use super::IncidentStep::*;
use super::*;
use proptest::prelude::*;

const AT: Timestamp = Timestamp(10);
const CREW: By = By::Crew { id: 1, name: "隊", device: "a" };

fn polled() -> Incident {
    let situation =
        Situation { place: "駅前".into(), kind: "バス事故".into(), estimated: None, nbc: Nbc::No };
    let hospitals = [1, 2].map(|id| Participant { id, ..Participant::default() }).into();
    let mut incident = Incident::open(situation, true, hospitals, AT).unwrap();
    incident.apply(By::Dispatcher, Poll, AT).unwrap();
    incident
}

fn answer(poll: usize, places: u32) -> IncidentStep {
    Answer { hospital: 1, poll, severity: Severity::Severe, places }
}

fn register(id: &str, tag: &str) -> IncidentStep {
    Register { id: id.into(), tag: tag.into(), colour: Colour::Red, sex: Sex::Unknown, age: None }
}

fn assign(id: &str, hospital: Option<i64>, over_capacity: bool) -> IncidentStep {
    Assign { id: id.into(), hospital, over_capacity }
}

fn severe(incident: &Incident) -> String {
    incident.places(&incident.hospitals[0], Severity::Severe).to_string()
}

#[test]
fn an_answer_is_final_until_a_new_poll_replaces_it() {
    let mut incident = polled();
    assert!(incident.apply(By::Hospital(2), answer(1, 5), AT).is_err());
    incident.apply(By::Hospital(1), answer(1, 2), AT).unwrap();
    assert!(incident.apply(By::Dispatcher, answer(1, 3), AT).unwrap_err().contains("修正できません"));
    incident.apply(By::Dispatcher, Poll, AT).unwrap();
    assert_eq!(severe(&incident), "未回答");
    assert!(incident.apply(By::Hospital(1), answer(1, 3), AT).unwrap_err().contains("新しい照会"));
    incident.apply(By::Dispatcher, answer(2, 0), AT).unwrap();
    assert_eq!((severe(&incident).as_str(), incident.hospitals[0].answers.len()), ("受入れ不能", 2));
}

#[test]
fn going_over_capacity_is_deliberate_and_shown() {
    let mut incident = polled();
    for (by, step) in [
        (By::Hospital(1), answer(1, 1)),
        (CREW, register("x", "1")),
        (CREW, register("y", "2")),
        (CREW, assign("x", Some(1), false)),
    ] {
        incident.apply(by, step, AT).unwrap();
    }
    assert!(incident.apply(CREW, assign("y", Some(1), false), AT).unwrap_err().contains("残っていません"));
    incident.apply(CREW, assign("y", Some(1), true), AT).unwrap();
    assert_eq!(severe(&incident), "残り0／1（1人超過）");
    incident.apply(CREW, Retriage { id: "x".into(), colour: Colour::Yellow }, AT).unwrap();
    assert_eq!((severe(&incident).as_str(), incident.casualties[0].triages.len()), ("残り0／1", 2));
}

#[test]
fn a_repeated_tag_is_flagged_and_another_phone_cannot_touch_a_casualty() {
    let (mut incident, other) = (polled(), By::Crew { id: 1, name: "隊", device: "b" });
    incident.apply(CREW, register("x", "a12"), AT).unwrap();
    incident.apply(other, register("y", "Ａ１２"), AT).unwrap();
    assert_eq!(incident.repeated_tags(), ["A12"]);
    assert!(incident.apply(other, Void { id: "x".into() }, AT).is_err());
    incident.apply(By::Dispatcher, Void { id: "y".into() }, AT).unwrap();
    assert!(incident.repeated_tags().is_empty());
}

#[test]
fn closing_ends_everything_but_what_a_phone_had_already_recorded() {
    let mut incident = polled();
    incident.apply(By::Dispatcher, Close, AT + 5).unwrap();
    assert!(incident.apply(By::Hospital(1), answer(1, 1), AT).is_err());
    assert!(incident.apply(CREW, register("late", "1"), AT + 6).is_err());
    incident.apply(CREW, register("queued", "1"), AT).unwrap();
}

#[test]
fn start_gives_each_colour() {
    let colours: Vec<_> =
        (0..7).map(|noes| start::after(noes).map_or_else(|colour| colour, |(_, colour)| colour)).collect();
    assert_eq!(
        colours,
        [Colour::Green, Colour::Black, Colour::Red, Colour::Red, Colour::Red, Colour::Red, Colour::Yellow]
    );
}

proptest! {
    #![proptest_config(crate::seeded())]
    #[test]
    fn ordinary_assignments_never_exceed_the_places_offered(places in 0u32..4, moves in prop::collection::vec((0u32..6, any::<bool>()), 0..30)) {
        let mut incident = polled();
        incident.apply(By::Hospital(1), answer(1, places), AT).unwrap();
        (0..6).for_each(|id| incident.apply(CREW, register(&id.to_string(), ""), AT).unwrap());
        for (id, is_sent) in moves {
            _ = incident.apply(CREW, assign(&id.to_string(), is_sent.then_some(1), false), AT);
            prop_assert!(incident.standing().filter(|casualty| casualty.hospital() == Some(1)).count() as u32 <= places);
        }
    }
}

#[test]
fn an_assignment_that_waited_for_a_signal_does_not_overrule_a_newer_one() {
    for newer in [Some(2), None] {
        let mut incident = polled();
        incident.apply(CREW, register("a", "1"), AT).unwrap();
        incident.apply(By::Dispatcher, assign("a", newer, true), AT + 9).unwrap();
        let refusal = incident.apply(CREW, assign("a", Some(1), true), AT + 5).unwrap_err();
        assert!(refusal.contains("搬送先が変更された"));
        assert_eq!(incident.casualties[0].hospital(), newer);
    }
}
