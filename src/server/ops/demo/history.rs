//! Made-up figures for the months before this one, so that the demo's reports have something to show.

use crate::api::Result;
use crate::server::care::reports::store;
use crate::server::platform::db::query;
use crate::server::records::{App, Write};
use domain::case::{Answer, Reason};
use domain::code::Code;
use domain::report::{Figures, Month};
use domain::rules::urgency::Level::{self, *};
use sha2::{Digest, Sha256};

const MONTHS: u32 = 11;

/// Does nothing when there is history already.
pub async fn make_up(app: &App, cases: u32) -> Result<()> {
    let mut write = Write::begin(app).await?;
    if query("SELECT id FROM case_figures WHERE id < 0 LIMIT 1").fetch_optional(write.db()).await?.is_some() {
        return Ok(());
    }
    for nth in 0..cases {
        let month = Month::of(write.now)
            .plus(i64::from(nth) * i64::from(MONTHS) / i64::from(cases) - i64::from(MONTHS));
        store::put(&mut write, -1 - i64::from(nth), 1, month, Some(case(nth))).await?;
    }
    write.commit().await
}

/// The same for the same `nth`.
fn case(nth: u32) -> Figures {
    let dice = Sha256::digest(nth.to_le_bytes());
    let roll = |die: usize, sides: u32| u32::from(dice[die]) % sides;
    let pick = |die: usize, levels: &[Level]| levels[roll(die, levels.len() as u32) as usize];
    let crew = i64::from(roll(0, 4)) + 1;
    let (area, first, count) = if crew == 4 { (2, 6, 3) } else { (1, 1, 5) };
    let hospital = |after: u32| first + i64::from((roll(1, count) + after) % count);
    let (refusals, urgency) =
        (roll(2, 3), pick(3, &[Red1, Red2, Red2, Yellow, Yellow, Yellow, Green, Green]));
    let refusal = |after: u32| {
        (hospital(after), Answer::Unable, Some(Reason::ALL[roll(4 + after as usize, 7) as usize]))
    };
    let first_answer = 15 + roll(7, 150);
    Figures {
        area,
        crew,
        hospital: Some(hospital(0)),
        category: ["重篤", "脳卒中", "心筋梗塞", "外傷", "小児", ""][roll(8, 6) as usize].into(),
        urgency: Some(urgency),
        call: (roll(9, 2) == 0).then(|| pick(10, &[R1, R2, R2, R3, Y1, G])),
        advice: (roll(9, 16) == 0).then_some(Red),
        verified: (roll(11, 5) > 0)
            .then(|| pick(12, &[urgency.colour(), urgency.colour(), urgency.colour(), Yellow, Green])),
        first_answer: Some(first_answer),
        confirmation: Some(first_answer + roll(13, 120) * (1 + refusals)),
        on_scene: (roll(14, 10) > 0).then(|| 480 + roll(15, 256) * 4 + refusals * 300),
        calls: roll(16, 2 + refusals),
        answered_first: roll(17, 4) > 0,
        hard: Some(refusals == 2 && roll(18, 12) == 0),
        outside: Some(roll(19, 20) == 0),
        answers: (1..=refusals).map(refusal).chain([(hospital(0), Answer::Able, None)]).collect(),
        ..Figures::default()
    }
}
