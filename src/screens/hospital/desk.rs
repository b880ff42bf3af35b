//! The hospital's cases, kept current by the stream.

use crate::api::payloads::hospital::{CaseRow, Desk, DeskUpdate, Notice, Unreadable};
use crate::api::{Result, hospital};
use crate::browser::live::{self, Feed, Link};
use crate::browser::{clock, idle, page};
use crate::screens::availability::{self, Watched};
use crate::screens::incident::Incidents;
use domain::case::exchange::HospitalStep;
use domain::case::{Alert, CaseNumber, VISIBLE_FOR};
use domain::time::{MINUTE, Timestamp};
use leptos::prelude::*;

const HIDE_NAMES_AFTER: i64 = 3 * MINUTE;

#[derive(Clone, Copy)]
pub struct LiveDesk {
    pub hospital_id: i64,
    pub hospital: StoredValue<String>,
    /// Newest first.
    pub rows: Memo<Vec<CaseRow>>,
    pub unreadable: RwSignal<Vec<Unreadable>>,
    pub notices: RwSignal<Vec<Notice>>,
    pub muted: RwSignal<Vec<Alert>>,
    pub incidents: Incidents,
    pub has_unreadable_incident: RwSignal<bool>,
    pub signed_in_until: RwSignal<Option<Timestamp>>,
    /// Nobody has touched the screen for a while, so it shows no names.
    pub is_idle: Memo<bool>,
    pub availability: Watched,
    /// The case whose reason for 受入不可 is being asked for.
    pub choosing_reason: RwSignal<Option<CaseNumber>>,
    pub link: RwSignal<Link>,
    pub now: ReadSignal<Timestamp>,
    pub hydrated: ReadSignal<bool>,
    received: RwSignal<Vec<CaseRow>>,
}

impl LiveDesk {
    pub fn start(first: Desk) -> LiveDesk {
        Effect::new(move || clock::agree_with_server(first.now));
        let now = clock::ticking(first.now, clock::server_now);
        let received = RwSignal::new(first.cases);
        // A case's 48 hours end with no event, and perhaps with no connection.
        let visible = Memo::new(move |_| {
            received
                .with(|rows| rows.iter().filter(|row| now.get() - row.registered_at < VISIBLE_FOR).count())
        });
        let rows = Memo::new(move |_| {
            let mut rows = received.get();
            rows.sort_by_key(|row| std::cmp::Reverse(row.registered_at));
            rows.truncate(visible.get());
            rows
        });
        let desk = LiveDesk {
            hospital_id: first.hospital_id,
            hospital: StoredValue::new(first.hospital),
            unreadable: RwSignal::new(first.unreadable),
            has_unreadable_incident: RwSignal::new(first.has_unreadable_incident),
            notices: RwSignal::new(first.notices),
            muted: RwSignal::new(first.muted),
            signed_in_until: RwSignal::new(first.signed_in_until),
            incidents: Incidents(RwSignal::new(first.incidents)),
            is_idle: idle::is_idle(HIDE_NAMES_AFTER, now),
            availability: availability::watch(|| Box::pin(crate::api::availability::for_hospital())),
            choosing_reason: RwSignal::new(None),
            link: RwSignal::new(Link::Connecting),
            hydrated: page::is_hydrated(),
            rows,
            now,
            received,
        };
        Effect::new(move || {
            live::follow(Feed {
                address: "/api/v1/hospital/stream?pauses",
                bearer: String::new(),
                link: desk.link,
                on_update: Callback::new(move |update| desk.apply(update)),
                poll: Box::new(|| Box::pin(async { hospital::open_desk().await.map(DeskUpdate::Snapshot) })),
            });
        });
        desk
    }

    pub fn row(self, number: CaseNumber) -> Option<CaseRow> {
        self.rows.with(|rows| rows.iter().find(|row| row.number == number).cloned())
    }

    fn apply(self, update: DeskUpdate) {
        match update {
            // Another tab signed in as another hospital.
            DeskUpdate::Snapshot(desk) if desk.hospital_id != self.hospital_id => page::go_to("/hospital"),
            DeskUpdate::Snapshot(desk) => {
                self.received.set(desk.cases);
                self.unreadable.set(desk.unreadable);
                self.has_unreadable_incident.set(desk.has_unreadable_incident);
                self.notices.set(desk.notices);
                self.muted.set(desk.muted);
                self.signed_in_until.set(desk.signed_in_until);
                self.incidents.0.set(desk.incidents);
            }
            DeskUpdate::Incident(view) => self.incidents.hear(*view),
            DeskUpdate::Pauses(board) => self.availability.hear(board),
            DeskUpdate::Muted(muted) => self.muted.set(muted),
            DeskUpdate::Notices(notices) => self.notices.set(notices),
            DeskUpdate::Gone { number, version } => {
                self.received.update(|rows| rows.retain(|row| row.number != number || row.version > version));
            }
            DeskUpdate::Case(new) => {
                self.received.update(|rows| match rows.iter_mut().find(|row| row.number == new.number) {
                    Some(old) if old.version > new.version => {}
                    Some(old) => *old = *new,
                    None => rows.push(*new),
                })
            }
        }
    }

    /// Shows the result at once, even while the stream is down.
    pub async fn take(self, number: CaseNumber, step: HospitalStep) -> Result<()> {
        let command = page::random_id();
        let row = clock::retrying(|| hospital::take_step(number, command.clone(), step.clone())).await?;
        // A case that has left the list since must not come back.
        if untrack(|| self.row(number)).is_some() {
            self.apply(DeskUpdate::Case(Box::new(row)));
        }
        Ok(())
    }
}

/// Sends one case's steps, and holds what its buttons need to show.
#[derive(Clone, Copy)]
pub struct Steps {
    desk: LiveDesk,
    number: CaseNumber,
    busy: RwSignal<bool>,
    pub problem: RwSignal<Option<String>>,
}

impl Steps {
    pub fn new(desk: LiveDesk, number: CaseNumber) -> Steps {
        Steps { desk, number, busy: RwSignal::new(false), problem: RwSignal::new(None) }
    }

    pub fn is_blocked(self) -> bool {
        self.busy.get() || !self.desk.hydrated.get()
    }

    pub fn take(self, step: HospitalStep) {
        self.take_then(step, (|| ()).into());
    }

    pub fn take_then(self, step: HospitalStep, on_success: Callback<()>) {
        if std::mem::replace(&mut *self.busy.write(), true) {
            return;
        }
        // The server lets no other step quiet this alert, since it cannot tell what the screen showed.
        let worsened =
            untrack(|| self.desk.row(self.number)).filter(|row| row.alert == Some(Alert::Worsened));
        leptos::task::spawn_local(async move {
            let outcome = self.desk.take(self.number, step).await.map(|()| on_success.try_run(()));
            let answered = worsened.filter(|_| outcome.is_ok());
            self.problem.try_set(outcome.err().map(|error| error.message));
            self.busy.try_set(false);
            if let Some(CaseRow { version, .. }) = answered {
                _ = self.desk.take(self.number, HospitalStep::Acknowledge { version }).await;
            }
        });
    }
}
