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

const MONTHS: i64 = 11;
/// How busy each month is, from January: most in winter, and again in the heat.
const DEMAND: [usize; 12] = [14, 12, 10, 8, 8, 8, 10, 11, 8, 8, 10, 13];

/// Each hospital of the seed, those asked most first: its id, its usual seconds to answer, its
/// refusals in a hundred by day and by night, and its usual reason.
type Habits = (i64, u32, [u32; 2], Reason);
const CENTRAL: [Habits; 5] = [
    (2, 35, [15, 30], Reason::NoBed),
    (3, 70, [25, 55], Reason::OutsideSpecialty),
    (1, 20, [8, 12], Reason::Busy),
    (4, 120, [35, 75], Reason::NoDoctor),
    (5, 45, [30, 45], Reason::CannotTreat),
];
const NORTH: [Habits; 3] =
    [(6, 30, [8, 15], Reason::Busy), (8, 80, [25, 55], Reason::NoBed), (7, 140, [40, 80], Reason::NoDoctor)];

/// Does nothing when there is history already.
pub async fn make_up(app: &App, cases: u32) -> Result<()> {
    let mut write = Write::begin(app).await?;
    if query("SELECT id FROM case_figures WHERE id < 0 LIMIT 1").fetch_optional(write.db()).await?.is_some() {
        return Ok(());
    }
    let months = (-MONTHS..0).map(|ago| Month::of(write.now).plus(ago));
    let shares: Vec<Month> =
        months.flat_map(|month| std::iter::repeat_n(month, DEMAND[(month.0 % 100 - 1) as usize])).collect();
    for nth in 0..cases {
        let month = shares[nth as usize * shares.len() / cases as usize];
        store::put(&mut write, -1 - i64::from(nth), 1, month, Some(case(nth, month))).await?;
    }
    write.commit().await
}

/// The same for the same `nth` and month.
fn case(nth: u32, month: Month) -> Figures {
    let dice = Sha256::digest(nth.to_le_bytes());
    let roll = |die: usize, sides: u32| u32::from(dice[die]) * sides / 256;
    let pick = |die: usize, levels: &[Level]| levels[roll(die, levels.len() as u32) as usize];
    let (is_night, is_winter) = (roll(2, 5) < 2, matches!(month.0 % 100, 12 | 1 | 2));
    let crew = i64::from(roll(0, 4)) + 1;
    let (area, hospitals) = if crew == 4 { (2, &NORTH[..]) } else { (1, &CENTRAL[..]) };
    let count = hospitals.len();
    let first = roll(1, count as u32).min(roll(4, count as u32)) as usize;

    // Asked in turn. The last has nobody to leave the patient to.
    let (mut answers, mut waited, mut taker) = (Vec::new(), 0, None);
    for turn in 0..count {
        let (hospital, seconds, refuses, usual) = hospitals[(first + turn) % count];
        waited += if is_night { seconds * 3 / 2 } else { seconds };
        let chance = refuses[usize::from(is_night)] + if is_winter { 20 } else { 0 };
        if turn + 1 == count || roll(20 + turn, 100) >= chance {
            answers.push((hospital, Answer::Able, None));
            taker = Some(hospital);
            break;
        }
        let reason = match roll(25 + turn, 6) {
            0 | 1 if is_winter => Reason::NoBed,
            2 if is_night => Reason::NoDoctor,
            3 => Reason::ALL[roll(5, 7) as usize],
            _ => usual,
        };
        answers.push((hospital, Answer::Unable, Some(reason)));
    }
    let refusals = answers.len() as u32 - 1;
    let urgency = pick(3, &[Red1, Red2, Red2, Yellow, Yellow, Yellow, Green, Green]);
    let first_answer = hospitals[first].1 / 2 + roll(7, if is_night { 90 } else { 40 });
    let on_scene = 480 + roll(15, 600) + waited + refusals * 240;
    let categories = match is_winter {
        true => ["重篤", "脳卒中", "脳卒中", "心筋梗塞", "心筋梗塞", "外傷", "小児", ""],
        false => ["重篤", "脳卒中", "心筋梗塞", "外傷", "外傷", "小児", "", ""],
    };
    Figures {
        area,
        crew,
        hospital: taker,
        category: categories[roll(8, 8) as usize].into(),
        urgency: Some(urgency),
        call: (roll(9, 2) == 0).then(|| pick(10, &[R1, R2, R2, R3, Y1, G])),
        advice: (roll(9, 16) == 0).then_some(Red),
        verified: (roll(11, 5) > 0)
            .then(|| pick(12, &[urgency.colour(), urgency.colour(), urgency.colour(), Yellow, Green])),
        first_answer: Some(first_answer),
        confirmation: Some(first_answer + waited + roll(13, 60)),
        on_scene: (refusals > 0 || roll(14, 10) > 0).then_some(on_scene),
        calls: roll(16, 2 + refusals),
        answered_first: roll(17, 4) > 0,
        hard: Some(refusals >= 3 && on_scene >= 1800),
        outside: Some(roll(19, 20) == 0),
        answers,
        ..Figures::default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn winter_is_harder_and_hospitals_differ() {
        let answers = |month| (0..500).flat_map(|nth| case(nth, Month(month)).answers).collect::<Vec<_>>();
        let (january, may) = (answers(202601), answers(202605));
        assert!(january.len() * 10 > may.len() * 12);
        let refusals_in_100 = |hospital| {
            let own = || may.iter().filter(move |answer| answer.0 == hospital);
            own().filter(|answer| answer.1 == Answer::Unable).count() * 100 / own().count()
        };
        assert!(refusals_in_100(4) > 2 * refusals_in_100(1));
    }
}
