use super::*;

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
    crew(&mut case, CrewStep::Acknowledge { version: 1 }, 44);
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

#[test]
fn a_hospital_that_an_alert_cannot_reach_keeps_its_place_and_one_more_is_alerted() {
    let mut case = unalerted([]);
    let around = Surroundings { unreachable: vec![2], ..around(START) };
    case.alert_circle(&around);
    assert_eq!((alerted(&case), order(&case, &around)), (vec![1, 2, 3, 4], vec![1, 2, 3, 4, 5]));
}
