//! Fictional hospitals answer whoever alerts them, and confirm once a crew has agreed with them.

use crate::api::Result;
use crate::server::auth::Staff;
use crate::server::care::cases;
use crate::server::platform::db::{query_as, query_scalar, row};
use crate::server::platform::token;
use crate::server::records::App;
use crate::server::records::fiction_run::{Run, Wait};
use domain::case::exchange::HospitalStep;
use domain::case::{Answer, CaseNumber, Reason};
use domain::time::{HOUR, MINUTE, SECOND};

/// The one whose screen the front page shows. It is always the visitor's.
pub const FRONT_PAGE_HOSPITAL: i64 = 1;
const REASONS: [Reason; 4] = [Reason::Busy, Reason::NoBed, Reason::NoDoctor, Reason::CannotTreat];

row! {
    struct Asked {
        case_id: CaseNumber,
        hospital_id: i64,
        agreed_id: Option<i64>,
    }
}

/// Those with a live screen or a recent sign-in, since a visitor may be on another page for a while.
pub async fn held_by_visitors(app: &App) -> Result<Vec<i64>> {
    let sql = "SELECT DISTINCT u.hospital_id FROM sessions s JOIN users u ON u.id = s.user_id
               WHERE u.hospital_id IS NOT NULL AND s.seen_at > $1";
    let mut held: Vec<i64> = query_scalar(sql).bind(app.now() - 30 * MINUTE).fetch_all(app.db.pool()).await?;
    held.push(FRONT_PAGE_HOSPITAL);
    let presence = app.hub.presence();
    held.extend(presence.here.iter().chain(&presence.elsewhere));
    Ok(held)
}

pub async fn answer(app: &App, run: &mut Run, held: &[i64]) -> Result<()> {
    let now = app.now();
    let sql = "SELECT r.case_id, r.hospital_id, k.agreed_id FROM recipients r JOIN cases k ON k.id = r.case_id
               WHERE k.registered_at > $1 AND k.ending IS NULL AND k.holder_id IS NULL AND r.dismissed_at IS NULL
                 AND (k.agreed_id = r.hospital_id
                      OR (k.agreed_id IS NULL AND r.answer IS NULL AND r.alerted_at IS NOT NULL))
               ORDER BY r.case_id DESC, r.hospital_id LIMIT 100";
    let mut all: Vec<Asked> = query_as(sql).bind(now - HOUR).fetch_all(app.db.pool()).await?;
    all.retain(|asked| !held.contains(&asked.hospital_id));
    run.waits.retain(|key, _| all.iter().any(|asked| *key == (asked.case_id.0, asked.hospital_id)));
    for asked in all {
        let (case, hospital) = (asked.case_id.0, asked.hospital_id);
        let is_agreed = asked.agreed_id.is_some();
        let delay = if is_agreed { 6 * SECOND } else { (12 + (case * 7 + hospital * 11) % 30) * SECOND };
        let wait =
            run.waits.entry((case, hospital)).or_insert(Wait { until: now + delay, has_consulted: false });
        if now < wait.until {
            continue;
        }
        let step = if is_agreed { HospitalStep::Confirm } else { reply(case, hospital, wait.has_consulted) };
        *wait = Wait { until: now + delay + 10 * SECOND, has_consulted: true };
        // A visitor may have got there first, and one refusal must not hold up the other hospitals.
        _ = take_step(app, &asked, step).await;
    }
    Ok(())
}

/// One in four asks a doctor first, and one in three refuses.
fn reply(case: i64, hospital: i64, has_consulted: bool) -> HospitalStep {
    if !has_consulted && (case + hospital) % 4 == 0 {
        HospitalStep::Consult
    } else if (case + 2 * hospital) % 3 == 0 {
        let reason = REASONS[(case / 3 + hospital) as usize % REASONS.len()];
        HospitalStep::Answer { answer: Answer::Unable, reason: Some(reason) }
    } else {
        HospitalStep::Answer { answer: Answer::Able, reason: None }
    }
}

async fn take_step(app: &App, asked: &Asked, step: HospitalStep) -> Result<()> {
    let staff = Staff::in_demo(app, asked.hospital_id).await?;
    cases::hospital_step(app, &staff, asked.case_id, &token::new(), step).await.map(drop)
}
