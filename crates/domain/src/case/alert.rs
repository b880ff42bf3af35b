//! What asks for a hospital's attention, who gets it, and whether it makes a sound.

use super::{Answer, Case, News};
use crate::code::codes;
use crate::time::Timestamp;

codes! {
    /// Most pressing first. An alert that nobody has acknowledged gives way only to a more pressing one.
    pub enum Alert {
        Worsened = "worsened", "緊急度が上がりました";
        Agreed = "agreed", "救急隊が電話での受入合意を記録しました";
        NewCase = "new_case", "新しい患者";
        Reopened = "reopened", "搬送先調整中に戻りました";
        Reply = "reply", "質問への回答";
        Vitals = "vitals", "新しいバイタル";
        Amended = "amended", "修正・追記";
    }
}

impl Alert {
    pub const MUTABLE: [Alert; 4] = [Alert::NewCase, Alert::Reply, Alert::Vitals, Alert::Amended];

    /// A hospital cannot silence the arrival of a critical patient.
    pub fn sounds(self, muted: &[Alert], is_critical: bool) -> bool {
        !muted.contains(&self) || !Alert::MUTABLE.contains(&self) || (self == Alert::NewCase && is_critical)
    }
}

impl Case {
    /// Raises an alert at those of `hospitals` that can see the case.
    pub(super) fn raise(&mut self, hospitals: &[i64], alert: Alert, now: Timestamp) {
        let is_critical = self.is_critical();
        if matches!(alert, Alert::NewCase | Alert::Reopened | Alert::Worsened) {
            self.content.log.alerted = Some((now, 0));
        }
        let reached = self.hospitals_where(|to| {
            hospitals.contains(&to.hospital) && self.state.access(to.hospital, now).is_ok()
        });
        for to in self.recipients.iter_mut().filter(|to| reached.contains(&to.hospital)) {
            let sounds = |alert: Alert| alert.sounds(&to.muted, is_critical);
            // One push is enough for a run of photos.
            let is_repeat = alert == Alert::Amended && to.alert.is_some_and(sounds);
            // One that sounds is never hidden behind one that does not.
            let pressing = to.alert.into_iter().chain([alert]).min_by_key(|alert| (!sounds(*alert), *alert));
            if sounds(alert) && !is_repeat {
                let replaces_earlier = to.alert.is_some() && pressing == Some(alert);
                self.news.push(News::Alert { hospital: to.hospital, alert, replaces_earlier });
            }
            to.alert = pressing;
            to.alert_version = self.version;
        }
    }

    /// Those that want news of an unplaced patient: alerted, asking a doctor or willing, and not refusing.
    pub(super) fn interested(&self) -> Vec<i64> {
        self.hospitals_where(|to| {
            let is_involved = to.alerted_at.is_some() || self.consulting_since(to.hospital).is_some();
            self.answer_of(to).map_or(is_involved, |answer| answer == Answer::Able)
        })
    }

    /// News of the patient goes to the destination, or until there is one to those who may take them.
    pub fn concerned(&self) -> Vec<i64> {
        self.state.destination().map_or_else(|| self.interested(), |only| vec![only])
    }

    pub(super) fn raise_for_patient(&mut self, alert: Alert, now: Timestamp) {
        let hospitals = self.concerned();
        self.raise(&hospitals, alert, now);
    }

    /// Once the patient has somewhere to go, nobody else's screen should go on ringing.
    pub(super) fn stand_down(&mut self) {
        let destination = self.state.destination();
        for to in self.recipients.iter_mut().filter(|to| Some(to.hospital) != destination) {
            to.alert = None;
        }
        self.news.push(News::SearchOver);
    }
}
