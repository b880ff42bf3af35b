//! Changing who holds a case or whether it is over, and telling everyone whom that affects.

use super::exchange::CrewAlarm;
use super::standing::Word;
use super::{Alert, Answer, Case, CaseState, Elsewhere, Ending, Move, News, Refusal, Status};
use crate::entry::{Origin, Source};
use crate::time::Timestamp;

impl Case {
    /// `news` follows the hospital's name.
    pub(super) fn alarm_crew(&mut self, hospital: i64, news: &str) {
        self.tell_crew(format!("{}{news}", self.hospital_name(hospital)));
    }

    pub(super) fn tell_crew(&mut self, text: String) {
        self.content.log.alarm = Some(CrewAlarm { version: self.version, text });
    }

    /// False when the case was already that way.
    pub(super) fn make(&mut self, next: Move, now: Timestamp) -> Result<bool, Refusal> {
        let before = self.state;
        let after = before.after(next, now)?;
        if after == before {
            return Ok(false);
        }
        self.keep_outlines(next, after, now);
        self.state = after;
        let log = &mut self.content.log;
        if after.holder != before.holder {
            log.confirmed_at = after.holder.map(|_| now);
            // A hospital that confirms outright has answered too.
            log.first_answer_at = log.first_answer_at.or(log.confirmed_at);
        }
        if after.ending != before.ending {
            log.progress.ended_at = after.ending.map(|_| now);
        }
        self.carry_out(next, before, now)?;
        self.release_the_expecting(next, before, now)?;
        self.compare_destinations(next, before);
        self.resume_search(next, before, now);
        if !after.is_unplaced() {
            self.stand_down();
        }
        Ok(true)
    }

    fn carry_out(&mut self, next: Move, before: CaseState, now: Timestamp) -> Result<(), Refusal> {
        let log = &mut self.content.log;
        match next {
            Move::Confirm(hospital) => {
                // A crew that has not yet heard of a withdrawal may still be driving to the first hospital.
                let is_return = log.withdrawals.last().is_some_and(|(last, _)| *last == hospital);
                if let Some(missed) = log.alarm.take().filter(|_| !is_return) {
                    self.alarm_crew(
                        hospital,
                        &format!("が受入確定しました（その前に：{:.60}）", missed.text),
                    );
                }
                self.tell_the_willing(Some(hospital), Elsewhere::Confirmed);
                self.note_word(hospital, Word::Confirmed, Origin { source: Source::Hospital, at: now });
                self.news.push(News::Confirmed(hospital));
            }
            Move::Withdraw(hospital) => {
                log.withdrawals.retain(|(earlier, _)| *earlier != hospital);
                log.withdrawals.push((hospital, now));
                // The crew is about to be needed again, however long it has been quiet.
                self.hear_from_crew(now);
                self.alarm_crew(hospital, "が受入確定を取り下げました。搬送先を選び直してください");
                self.tell_the_willing(Some(hospital), Elsewhere::Withdrawn);
                self.note_word(hospital, Word::Withdrew, Origin { source: Source::Hospital, at: now });
                self.news.push(News::Withdrawn(hospital));
            }
            Move::Agree(hospital) => {
                self.recipient_mut(hospital)?.dismissed_at = None;
                if self.state.holder.is_none() {
                    self.raise(&[hospital], Alert::Agreed, now);
                }
            }
            Move::Redirect(holder) => {
                log.alarm = None;
                log.progress.arrived_at = None;
                if let Some(holder) = holder {
                    self.recipient_mut(holder)?.dismissed_at = Some(now);
                    // With an agreement still standing, the others have nothing to get ready for.
                    if self.state.agreed.is_none() {
                        self.tell_the_willing(Some(holder), Elsewhere::Redirected);
                    }
                }
            }
            Move::End(ending) => {
                log.alarm = None;
                // Those who were told of a confirmation have already stood down.
                if before.holder.is_none() && before.ending.is_none_or(|_| ending != Ending::Lapsed) {
                    self.tell_the_willing(before.agreed, Elsewhere::Ended(ending));
                }
            }
            Move::Reopen => {}
        }
        Ok(())
    }

    /// Each hospital that said 受入可, or that agreed by telephone.
    fn tell_the_willing(&mut self, except: Option<i64>, what: Elsewhere) {
        let willing = self.hospitals_where(|to| {
            (to.answer == Some(Answer::Able) || Some(to.hospital) == self.state.agreed)
                && Some(to.hospital) != except
        });
        self.news.push(News::DestinationChanged);
        self.news.extend(willing.into_iter().map(|hospital| News::Elsewhere(hospital, what)));
    }

    fn release_the_expecting(
        &mut self,
        next: Move,
        before: CaseState,
        now: Timestamp,
    ) -> Result<(), Refusal> {
        let still_involved = [withdrawer(next), self.state.holder, self.state.agreed];
        let mut expecting: Vec<i64> = [before.holder, before.agreed].into_iter().flatten().collect();
        expecting.dedup();
        for hospital in expecting.into_iter().filter(|id| !still_involved.contains(&Some(*id))) {
            self.recipient_mut(hospital)?.alert = None;
            self.note_word(hospital, Word::Released, Origin::crew(now));
            self.news.push(News::NotComing(hospital));
        }
        Ok(())
    }

    fn compare_destinations(&mut self, next: Move, before: CaseState) {
        let is_in_conflict = self.state.has_two_destinations() && !matches!(next, Move::End(_));
        if let Some(holder) = self.state.holder.filter(|_| is_in_conflict) {
            self.alarm_crew(holder, "が受入確定しています。電話で合意した病院と違います");
            self.news.push(News::TwoDestinations(holder));
        } else if before.has_two_destinations() && withdrawer(next).is_none() {
            self.content.log.alarm = None;
        }
    }

    fn resume_search(&mut self, next: Move, before: CaseState, now: Timestamp) {
        let after = self.state;
        let is_back = after.status() == Status::Seeking
            && (before.status() != Status::Seeking || (after.is_unplaced() && !before.is_unplaced()));
        if !is_back || matches!(next, Move::Agree(_)) {
            return;
        }
        if let Some(agreed) = after.agreed {
            return self.raise(&[agreed], Alert::Agreed, now);
        }
        let mut others = self.interested();
        others.retain(|id| ![withdrawer(next), before.agreed].contains(&Some(*id)));
        self.content.log.widened_at = Some(now);
        self.raise(&others, Alert::Reopened, now);
    }
}

fn withdrawer(next: Move) -> Option<i64> {
    if let Move::Withdraw(hospital) = next { Some(hospital) } else { None }
}
