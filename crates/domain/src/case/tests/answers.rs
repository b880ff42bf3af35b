use super::*;
use crate::patient::quick_questions::ANTICOAGULANTS;
use crate::rules::availability::{Load, Tonight};
use crate::rules::selection::Candidate;
use crate::rules::standard::{Listing, Verdict};

/// Takes a step this many minutes after registration.
fn ward(case: &mut Case, hospital: i64, step: HospitalStep, minutes: i64) -> Result<bool, Refusal> {
    case.take_hospital_step(hospital, "当直 花子", &step, START + minutes * MINUTE)
}

fn instruct(text: &str) -> HospitalStep {
    HospitalStep::Instruct { text: text.into() }
}

fn replied(question: &str, reply: &str) -> Case {
    let mut case = registered([(Field::EstimatedAge, "70")]);
    ward(&mut case, 1, HospitalStep::Ask { text: question.into() }, 0).unwrap();
    crew(&mut case, CrewStep::Reply { question: 0, text: reply.into() }, 1);
    case
}

#[test]
fn asking_a_doctor_holds_the_circle_for_three_minutes_and_then_reminds_once() {
    let mut case = registered([]);
    assert_eq!(ward(&mut case, 1, HospitalStep::Consult, 2), Ok(true));
    assert_eq!(ward(&mut case, 1, HospitalStep::Consult, 4), Ok(false));
    let end = START + 5 * MINUTE;
    assert_eq!((case.widens_at(), case.timer_due(end - 1)), (Some(end), None));
    assert!(!case.is_consult_overdue(1, end - 1) && case.is_consult_overdue(1, end));

    case.widen(&around(end), hospitals(1..=5), Vec::new());
    assert_eq!(case.timer_due(end), Some(Timer::Consult));
    case.news.clear();
    case.remind_consulting(end).unwrap();
    assert_eq!(case.news, [News::ConsultOverdue(1)]);
    assert_eq!((case.recipients[0].alert, case.timer_due(end)), (Some(Alert::NewCase), None));
}

#[test]
fn neither_saying_it_afresh_nor_taking_turns_holds_a_case_for_long() {
    let mut case = registered([]);
    ward(&mut case, 1, HospitalStep::Consult, 1).unwrap();
    ward(&mut case, 1, HospitalStep::Answer { answer: Answer::Unable, reason: None }, 2).unwrap();
    assert_eq!(case.consulting_since(1), None);
    ward(&mut case, 1, HospitalStep::Consult, 3).unwrap();
    assert_eq!(case.widens_at(), Some(START + 4 * MINUTE));
    ward(&mut case, 2, HospitalStep::Consult, 5).unwrap();
    assert_eq!(case.widens_at(), Some(START + 6 * MINUTE));
}

#[test]
fn an_instruction_needs_a_yes_and_ends_with_it() {
    let mut case = registered([]);
    assert_eq!(ward(&mut case, 1, instruct("初療のみ"), 0), Err(Refusal::NoYes));
    answer(&mut case, 1, Answer::Able);
    ward(&mut case, 1, instruct("初療のみ"), 0).unwrap();
    ward(&mut case, 1, HospitalStep::AskDoctor { user: 7 }, 0).unwrap();
    ward(&mut case, 1, HospitalStep::Confirm, 1).unwrap();
    assert_eq!(case.instruction(1), "初療のみ");
    ward(&mut case, 1, HospitalStep::Withdraw, 2).unwrap();
    assert_eq!(case.instruction(1), "");
}

#[test]
fn a_press_that_a_widening_has_overtaken_widens_no_further() {
    let mut case = registered([]);
    let now = START + 4 * MINUTE;
    case.widen(&around(START + 3 * MINUTE), hospitals(1..=5), Vec::new());
    for (minutes, widens) in [(2, false), (3, false), (4, true)] {
        let pressed = Origin::crew(START + minutes * MINUTE);
        assert_eq!(case.take_crew_step(&CrewStep::Widen, &EDITION, pressed, now), Ok(widens));
    }
}

#[test]
fn a_reply_raises_a_flag_and_the_questions_own_words_do_not() {
    let stock = ANTICOAGULANTS;
    for (question, reply, flags) in [
        (stock, "はい", "抗凝固薬"),
        (stock, "いいえ", ""),
        (stock, "ありません", ""),
        (stock, "不明", ""),
        ("内服薬は何ですか", "ワーファリン", "抗凝固薬"),
        ("薬のアレルギーは何ですか", "ワーファリン", ""),
        ("透析の日を聞けますか", "はい", ""),
    ] {
        assert_eq!(
            replied(question, reply).content.patient.triage.flags.join("、"),
            flags,
            "{question} {reply}"
        );
    }
    let mut case = replied(stock, "はい");
    assert_eq!(case.content.log.amendments.last().unwrap().after, "抗凝固薬");
    crew(&mut case, CrewStep::Reply { question: 0, text: "いいえ".into() }, 2);
    assert!(case.content.patient.triage.flags.is_empty());
}

#[test]
fn a_reply_that_makes_the_patient_critical_is_a_turn_for_the_worse() {
    let case = replied("今の様子は", "SpO2 80%");
    assert!(case.is_critical());
    assert_eq!(case.recipients[1].alert, Some(Alert::Worsened));
}

#[test]
fn only_an_answered_stock_question_reaches_other_hospitals() {
    let stock = ANTICOAGULANTS;
    for (question, reply, count) in
        [(stock, "いいえ", 1), (stock, "確認中", 0), ("当院の診察券は", "はい", 0)]
    {
        let case = replied(question, reply);
        assert_eq!((case.questions_for(1).len(), case.questions_for(2).len()), (1, count));
    }
}

#[test]
fn no_beds_moves_a_hospital_down_and_another_categorys_doctor_counts_for_nothing() {
    let case = unalerted([]);
    let load = |id, said| Load { id, tonight: Some(said), ..Load::default() };
    let loads = vec![
        load(1, Tonight { has_beds: Some(false), ..Tonight::default() }),
        load(2, Tonight { absent: vec!["小児".into()], ..Tonight::default() }),
        load(4, Tonight { has_beds: Some(true), ..Tonight::default() }),
    ];
    assert_eq!(order(&case, &Surroundings { loads, ..around(START) }), [4, 2, 3, 5, 1]);
}

#[test]
fn a_doctor_who_is_in_overrides_the_standards_hours() {
    let listing = Listing {
        verdict: Verdict::Unavailable,
        rank: None,
        is_outside: false,
        reason: String::new(),
        caveat: String::new(),
    };
    let closed = Candidate { listing: Some(listing), ..Candidate::default() };
    assert!(!closed.is_promising());
    assert!(Candidate { has_doctor_in: true, ..closed }.is_promising());
}

#[test]
fn the_request_log_has_who_answered_and_nothing_entered_after_another_confirmed() {
    let mut case = registered([(Field::EstimatedAge, "70")]);
    let seen = case.content.patient.findings.age_and_sex();
    ward(&mut case, 1, HospitalStep::Answer { answer: Answer::Unable, reason: Some(Reason::NoBed) }, 1)
        .unwrap();
    ward(&mut case, 2, HospitalStep::Confirm, 2).unwrap();
    crew(&mut case, amend([(Field::EstimatedAge, "85")]), 3);
    case.add_recipients([Recipient { hospital: 6, notified_at: START + 3 * MINUTE, ..Recipient::default() }]);

    let refusal = case.logged_request(1).unwrap();
    assert_eq!((refusal.standing, refusal.reason), ("受入不可", Some(Reason::NoBed)));
    assert_eq!((refusal.age_and_sex, refusal.author), (seen, "当直 花子".to_owned()));
    assert!(case.logged_request(2).unwrap().age_and_sex.contains("85"));
    assert_eq!(case.logged_request(3).unwrap().standing, "未回答（未読）");
    assert_eq!(case.logged_request(6), None);
}
