//! Changing who holds a case or whether it is over, and telling everyone whom that affects.

use super::announce::{self, News};
use super::{Case, Edit, alerting, figures};
use crate::api::Result;
use crate::domain::alert::Alert;
use crate::domain::case::{CaseState, Ending, Move, Status};
use crate::domain::exchange::CrewAlarm;
use crate::server::connections::webhooks::{self, Event};

impl Case {
    /// `news` follows the hospital's name.
    pub(super) fn alarm_crew(&mut self, hospital: i64, news: &str) {
        let text = format!("{}{news}", self.hospital_name(hospital));
        self.content.log.alarm = Some(CrewAlarm { version: self.version, text });
    }
}

/// False when the case was already that way.
pub async fn make(edit: &mut Edit, next: Move) -> Result<bool> {
    let (before, now) = (edit.case.state, edit.write.now);
    let after = before.after(next, now)?;
    if after == before {
        return Ok(false);
    }
    edit.case.state = after;
    figures::note_move(edit, before).await?;
    notify_systems(edit, before.holder).await?;
    let log = &mut edit.case.content.log;
    if after.ending != before.ending {
        log.progress.ended_at = after.ending.map(|_| now);
    }

    match next {
        Move::Confirm(hospital) => {
            // A crew that has not yet heard of a withdrawal may still be driving to the first hospital.
            if let Some(missed) =
                log.alarm.take().filter(|_| log.withdrawals.last().is_none_or(|(last, _)| *last != hospital))
            {
                edit.case
                    .alarm_crew(hospital, &format!("が受入確定しました（その前に：{:.60}）", missed.text));
            }
            announce::confirmation(edit, hospital).await?;
        }
        Move::Withdraw(hospital) => {
            log.withdrawals.retain(|(earlier, _)| *earlier != hospital);
            log.withdrawals.push((hospital, now));
            // The crew is about to be needed again, however long it has been quiet.
            edit.hear_from_crew();
            edit.case.alarm_crew(hospital, "が受入確定を取り下げました。搬送先を選び直してください");
            announce::withdrawal(edit, hospital).await?;
        }
        Move::Agree(hospital) => {
            edit.case.asked_mut(hospital)?.dismissed_at = None;
            if after.holder.is_none() {
                alerting::raise(edit, &[hospital], Alert::Agreed).await?;
            }
        }
        Move::Redirect(holder) => {
            (log.alarm, log.progress.arrived_at) = (None, None);
            if let Some(holder) = holder {
                edit.case.asked_mut(holder)?.dismissed_at = Some(now);
                // With an agreement still standing, the others have nothing to get ready for.
                if after.agreed.is_none() {
                    announce::to_the_willing(edit, &[holder], News::Reopened).await?;
                }
            }
        }
        Move::End(ending) => {
            log.alarm = None;
            // Those who were told of a confirmation have already stood down.
            if before.holder.is_none() && before.ending.is_none_or(|_| ending != Ending::Lapsed) {
                announce::to_the_willing(edit, before.agreed.as_slice(), News::Ended(ending)).await?;
            }
        }
        Move::Reopen => {}
    }
    consequences(edit, next, before, after).await?;
    Ok(true)
}

async fn notify_systems(edit: &mut Edit, earlier: Option<i64>) -> Result<()> {
    let Edit { write, case, .. } = edit;
    for (event, hospital) in [(Event::Withdrawn, earlier), (Event::Confirmed, case.state.holder)] {
        if hospital.is_some() && earlier != case.state.holder {
            webhooks::queue(write, event, case.region, case.number, case.version, hospital).await?;
        }
    }
    Ok(())
}

async fn consequences(edit: &mut Edit, next: Move, before: CaseState, after: CaseState) -> Result<()> {
    let by = if let Move::Withdraw(hospital) = next { Some(hospital) } else { None };
    let mut expecting: Vec<i64> = [before.holder, before.agreed].into_iter().flatten().collect();
    expecting.dedup();
    for hospital in expecting.into_iter().filter(|id| ![by, after.holder, after.agreed].contains(&Some(*id)))
    {
        edit.case.asked_mut(hospital)?.alert = None;
        announce::not_coming(edit, hospital, after.ending).await?;
    }

    if let Some(holder) =
        after.holder.filter(|_| after.has_two_destinations() && !matches!(next, Move::End(_)))
    {
        edit.case.alarm_crew(holder, "が受入確定しています。電話で合意した病院と違います");
        announce::two_destinations(edit, holder).await?;
    } else if before.has_two_destinations() && by.is_none() {
        edit.case.content.log.alarm = None;
    }

    let is_back = after.status() == Status::Seeking
        && (before.status() != Status::Seeking || (after.is_unplaced() && !before.is_unplaced()));
    if is_back && !matches!(next, Move::Agree(_)) {
        match after.agreed {
            Some(agreed) => alerting::raise(edit, &[agreed], Alert::Agreed).await?,
            None => {
                let others: Vec<i64> = edit
                    .case
                    .interested()
                    .into_iter()
                    .filter(|id| ![by, before.agreed].contains(&Some(*id)))
                    .collect();
                edit.case.content.log.widened_at = Some(edit.write.now);
                alerting::raise(edit, &others, Alert::Reopened).await?;
            }
        }
    }
    if !after.is_unplaced() {
        alerting::stand_down(edit).await?;
    }
    Ok(())
}
