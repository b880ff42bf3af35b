//! Emptying the outbox. Text and photos go separately, so that a slow photo never holds up text.

use super::outbox::{Outbox, OwnCase};
use crate::api::payloads::crew::{CrewUpdate, Registration};
use crate::api::{ApiError, Result, crew};
use crate::browser::{clock, page, photo};
use leptos::prelude::*;

const RETRY_MS: f64 = 2000.0;

impl Outbox {
    /// Sends a case while the crew watches. With no answer, it stays queued. Returns its key, or
    /// the server's refusal.
    pub async fn submit(self, registration: Registration) -> Result<String> {
        let key = page::random_id();
        let own = OwnCase {
            key: key.clone(),
            secret: registration.secret.clone(),
            crew: self.vehicle.ambulance.with_value(|ambulance| ambulance.crew.id),
            made_at: clock::device_now(),
            offset: clock::offset(),
            unsent_photos: registration.photos.clone(),
            unsent: Some(registration.clone()),
            attended: true,
            ..OwnCase::default()
        };
        self.own.update(|all| all.insert(0, own));
        self.change(&key, |_| ());
        match self.register(&key, registration).await {
            Err(error) if !error.code.is_passing() => {
                self.remove(&key);
                Err(error)
            }
            _ => {
                self.change(&key, |own| own.attended = false);
                Ok(key)
            }
        }
    }

    async fn register(self, key: &str, registration: Registration) -> Result<()> {
        let case = clock::in_time(crew::register(self.vehicle.token.get_value(), registration)).await?;
        case.media().for_each(|attached| photo::forget(&attached.id));
        self.hear(case.clone());
        self.change(key, |own| {
            own.number = Some(case.board.number);
            own.unsent = None;
            own.problem = None;
            own.unsent_photos.retain(|photo| !case.media().any(|attached| attached.id == photo.id));
        });
        Ok(())
    }

    pub(super) async fn keep_sending_text(self) {
        while let Some(all) = self.own.try_get_untracked() {
            let mut progressed = false;
            for own in all.iter().rev().filter(|own| !own.attended) {
                progressed |=
                    if own.unsent.is_some() { self.send_case(own).await } else { self.send_step(own).await };
            }
            if !progressed {
                page::pause(RETRY_MS).await;
            }
        }
    }

    async fn send_case(self, own: &OwnCase) -> bool {
        let queued_ms = clock::checked_age(own.made_at, own.offset).await;
        if self.remove_if_discarded(&own.key) {
            return true;
        }
        // A refusal is final until the page is opened again, perhaps from a new QR code.
        let (Some(registration), None, Some(_)) = (own.unsent.clone(), &own.problem, queued_ms) else {
            return false;
        };
        if own.needs_approval() {
            // There is nothing to ask if only the reply was lost.
            let found = clock::in_time(crew::crew_cases(vec![own.secret.clone()])).await;
            if !matches!(found, Ok(CrewUpdate::Snapshot(cases)) if !cases.is_empty()) {
                return false;
            }
        }
        self.settle(own, "", self.register(&own.key, Registration { queued_ms, ..registration }).await.err())
    }

    async fn send_step(self, own: &OwnCase) -> bool {
        let Some(next) = own.unsent_steps.first().cloned() else { return false };
        let queued_ms = clock::checked_age(next.taken_at, next.offset).await;
        if queued_ms.is_none() {
            return false;
        }
        let sent =
            clock::in_time(crew::take_step(own.secret.clone(), next.command.clone(), next.step, queued_ms))
                .await;
        let is_settled =
            self.settle(own, "記録できなかった操作があります。", sent.map(|case| self.hear(case)).err());
        if is_settled {
            self.change(&own.key, |own| own.unsent_steps.retain(|step| step.command != next.command));
        }
        is_settled
    }

    pub(super) async fn keep_sending_photos(self) {
        while let Some(all) = self.own.try_get_untracked() {
            let waiting = all.iter().find_map(|own| Some((own, own.number.and(own.unsent_photos.first())?)));
            if let Some((own, next)) = waiting {
                let address = format!("/api/v1/crew/case/photos/{}?held={}", next.id, next.held);
                let sent = photo::upload::<()>(&next.id, &address, &own.secret, |_| ()).await;
                if self.settle(own, "送れなかった写真があります。", sent.err()) {
                    self.change(&own.key, |own| own.unsent_photos.retain(|photo| photo.id != next.id));
                    photo::forget(&next.id);
                    continue;
                }
            }
            page::pause(RETRY_MS).await;
        }
    }

    /// Notes a refusal. False when it is worth trying again.
    fn settle(self, own: &OwnCase, what: &str, error: Option<ApiError>) -> bool {
        match error {
            Some(error) if error.code.is_passing() => return false,
            Some(error) => self.change(&own.key, |own| own.problem = Some(format!("{what}{error}"))),
            None => {}
        }
        true
    }
}
