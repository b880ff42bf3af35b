//! This phone's cases, and whatever it has yet to send for them. Everything is written down first
//! and retried until the server has it; secrets and command ids make every retry harmless.

use super::Vehicle;
use super::draft::Draft;
use crate::api::crew;
use crate::api::payloads::crew::{CrewCase, CrewUpdate, MAX_FOLLOWED, PhotoChoice, Registration};
use crate::browser::live::{self, Feed, Link};
use crate::browser::storage::Store;
use crate::browser::{clock, page, photo};
use domain::case::exchange::CrewStep;
use domain::case::{CaseNumber, Status};
use domain::time::{DAY, MINUTE, Timestamp};
use leptos::prelude::*;
use leptos::task::spawn_local;
use serde::{Deserialize, Serialize};

const PREFIX: &str = "hanso.case.";
/// The latest keys that were removed, for other tabs. A record's absence would not do: storage can fail.
const REMOVED: &str = "hanso.removed-cases";
const TAKEN_OVER: &str = "別の端末に引き継がれました。この端末ではもう更新されません。";
const KEPT_FOR: i64 = DAY;
/// By now the crew has probably placed the patient by telephone, and hospitals would be alerted for nothing.
const ASK_AFTER: i64 = 15 * MINUTE;

/// A stored format: new fields need a default. Once all is sent, it holds nothing about the patient.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct OwnCase {
    /// Names the case in the address bar, where its secret must not appear.
    pub key: String,
    pub secret: String,
    pub crew: i64,
    /// By the device's clock, which the server's was then `offset` ahead of.
    pub made_at: Timestamp,
    pub offset: Option<i64>,
    pub number: Option<CaseNumber>,
    pub unsent: Option<Registration>,
    /// When the crew said to send it all the same, by the clock of `made_at`.
    pub approved_at: Option<Timestamp>,
    pub unsent_steps: Vec<QueuedStep>,
    pub unsent_photos: Vec<PhotoChoice>,
    /// Why the server refused it, or one of its steps or photos, until the crew has read that.
    pub problem: Option<String>,
    /// As last heard. The secret of a case that has ended is expected to stop working.
    pub has_ended: bool,
    /// Another phone took it over, and the crew has been told.
    pub is_taken_over: bool,
    /// A screen is sending it and waiting for the answer.
    #[serde(skip)]
    pub attended: bool,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct QueuedStep {
    pub command: String,
    pub taken_at: Timestamp,
    #[serde(default)]
    pub offset: Option<i64>,
    pub step: CrewStep,
}

impl OwnCase {
    /// When 登録 was pressed, by the server's clock. A small offset is noise, which could reorder cases.
    pub fn pressed_at(&self) -> Timestamp {
        self.made_at + self.offset.filter(|ahead| ahead.abs() >= MINUTE).unwrap_or(0)
    }

    fn now(&self) -> Timestamp {
        self.made_at + clock::age(self.made_at, self.offset)
    }

    pub fn needs_approval(&self) -> bool {
        self.unsent.is_some() && self.now() - self.approved_at.unwrap_or(self.made_at) >= ASK_AFTER
    }

    pub fn approve(&mut self) {
        self.approved_at = Some(self.now());
    }
}

#[derive(Clone, Copy)]
pub struct Outbox {
    pub vehicle: Vehicle,
    /// Newest first.
    pub own: RwSignal<Vec<OwnCase>>,
    /// What the server last said of each case. Never stored.
    live: RwSignal<Vec<CrewCase>>,
    pub link: RwSignal<Link>,
    /// False when the phone refused to store an unsent case.
    pub is_durable: RwSignal<bool>,
}

fn storage_key(key: &str) -> String {
    format!("{PREFIX}{key}")
}

impl Outbox {
    pub fn start(vehicle: Vehicle) -> Outbox {
        let outbox = Outbox {
            vehicle,
            own: RwSignal::default(),
            live: RwSignal::default(),
            link: RwSignal::new(Link::Connecting),
            is_durable: RwSignal::new(true),
        };
        Effect::new(move || {
            outbox.load();
            spawn_local(outbox.keep_sending_text());
            spawn_local(outbox.keep_sending_photos());
        });
        outbox.follow();
        outbox.notice_takeovers();
        outbox
    }

    fn load(self) {
        let mut stored: Vec<OwnCase> = Store::Device.all(PREFIX);
        spawn_local(self.remove_expired(stored.clone()));
        let queued = stored.iter().flat_map(|own| &own.unsent_photos).map(|photo| photo.id.clone());
        let drafted = Draft::stored().into_iter().flat_map(|draft| draft.photos).map(|photo| photo.id);
        photo::forget_all_except(queued.chain(drafted).collect());

        // An unsent case goes only under its own ambulance's QR code.
        let crew = self.vehicle.ambulance.with_value(|ambulance| ambulance.crew.id);
        stored.retain(|own| own.crew == crew);
        // A refused case gets another try, since this may be a new QR code.
        stored.iter_mut().filter(|own| own.unsent.is_some()).for_each(|own| own.problem = None);
        stored.sort_unstable_by_key(|own| std::cmp::Reverse(own.pressed_at()));
        self.own.set(stored);
    }

    async fn remove_expired(self, stored: Vec<OwnCase>) {
        for own in stored {
            if clock::has_expired(own.made_at, own.offset, KEPT_FOR).await {
                own.unsent_photos.iter().for_each(|unsent| photo::forget(&unsent.id));
                self.remove(&own.key);
            }
        }
    }

    /// One stream for all of the phone's cases, opened again when there is a new one.
    fn follow(self) {
        let secrets = Memo::new(move |_| {
            let registered = self.own.get().into_iter().filter(|own| own.number.is_some());
            registered.map(|own| own.secret).take(MAX_FOLLOWED).collect::<Vec<_>>()
        });
        Effect::new(move || {
            let secrets = secrets.get();
            self.link.set(Link::Connecting);
            if !secrets.is_empty() {
                live::follow(Feed {
                    address: "/api/v1/crew/stream",
                    bearer: secrets.join(","),
                    link: self.link,
                    on_update: Callback::new(move |update| match update {
                        CrewUpdate::Snapshot(cases) => self.live.set(cases),
                        CrewUpdate::Case(case) => self.hear(*case),
                    }),
                    poll: Box::new(move || Box::pin(crew::crew_cases(secrets.clone()))),
                });
            }
        });
        Effect::new(move || {
            if self.link.get() == Link::Refused {
                self.live.set(Vec::new());
            }
        });
        Effect::new(move || {
            self.live.track();
            for own in self.own.get_untracked() {
                if self.case(&own).is_some_and(|case| (case.board.status == Status::Ended) != own.has_ended) {
                    self.change(&own.key, |stored| stored.has_ended = !own.has_ended);
                }
            }
        });
    }

    /// A case that vanishes without a word could be taken for one that needs nothing.
    fn notice_takeovers(self) {
        let lost = Memo::new(move |_| {
            let mut all = self.own.get();
            all.retain(|own| !own.has_ended && !own.is_taken_over && self.is_closed(own));
            all
        });
        Effect::new(move || {
            for own in lost.get() {
                spawn_local(async move {
                    if clock::in_time(crew::is_taken_over(own.secret.clone())).await != Ok(true) {
                        return;
                    }
                    self.change(&own.key, |stored| {
                        // This phone may have joined again meanwhile.
                        if stored.secret == own.secret {
                            stored.is_taken_over = true;
                            stored.problem = Some(TAKEN_OVER.into());
                        }
                    });
                });
            }
        });
    }

    /// Follows a case that this phone has joined, and returns its key. If the phone had the case
    /// before, whatever is still queued goes under the new secret.
    pub fn adopt(self, number: CaseNumber, secret: String) -> String {
        let known = self.own.get_untracked().into_iter().find(|own| own.number == Some(number));
        // The stream is about to be opened afresh. Until then the case is not closed, only unheard of.
        if known.as_ref().is_none_or(|own| own.secret != secret) {
            self.link.set(Link::Connecting);
        }
        let key = known.map(|own| own.key).unwrap_or_else(|| {
            let key = page::random_id();
            let own = OwnCase {
                key: key.clone(),
                crew: self.vehicle.ambulance.with_value(|ambulance| ambulance.crew.id),
                made_at: clock::device_now(),
                offset: clock::offset(),
                number: Some(number),
                ..OwnCase::default()
            };
            self.own.update(|all| all.insert(0, own));
            key
        });
        self.change(&key, |own| {
            own.secret = secret;
            own.is_taken_over = false;
            own.problem = None;
        });
        key
    }

    pub fn hear(self, new: CrewCase) {
        self.live.update(|cases| match cases.iter_mut().find(|old| old.board.number == new.board.number) {
            Some(old) if old.board.version > new.board.version => {}
            Some(old) => *old = new,
            None => cases.push(new),
        });
    }

    pub fn find(self, key: &str) -> Option<OwnCase> {
        self.own.with(|all| all.iter().find(|own| own.key == key).cloned())
    }

    pub fn case(self, own: &OwnCase) -> Option<CrewCase> {
        self.live.with(|cases| cases.iter().find(|case| Some(case.board.number) == own.number).cloned())
    }

    /// Registered, but its secret no longer works.
    pub fn is_closed(self, own: &OwnCase) -> bool {
        own.number.is_some()
            && matches!(self.link.get(), Link::Live | Link::Refused)
            && self.case(own).is_none()
    }

    pub fn change(self, key: &str, change: impl FnOnce(&mut OwnCase)) {
        let Some(held) = untrack(|| self.find(key)) else { return };
        // Every scan of the QR code opens another tab, and that one may have queued something.
        let stored =
            Store::Device.get::<OwnCase>(&storage_key(key)).filter(|_| self.is_durable.get_untracked());
        let mut own = OwnCase { attended: held.attended, ..stored.unwrap_or(held) };
        change(&mut own);
        self.is_durable.set(Store::Device.set(&storage_key(key), &own));
        self.own.update(|all| all.iter_mut().filter(|old| old.key == key).for_each(|old| *old = own.clone()));
        page::end_pauses();
    }

    pub fn remove(self, key: &str) {
        Store::Device.remove(&storage_key(key));
        let mut removed: Vec<String> = Store::Device.get(REMOVED).unwrap_or_default();
        removed.insert(0, key.into());
        removed.truncate(MAX_FOLLOWED);
        Store::Device.set(REMOVED, &removed);
        self.own.update(|all| all.retain(|own| own.key != key));
    }

    /// Follows another tab that has discarded the case. False if none has.
    pub(super) fn remove_if_discarded(self, key: &str) -> bool {
        let removed: Vec<String> = Store::Device.get(REMOVED).unwrap_or_default();
        let is_discarded = removed.iter().any(|removed| removed == key);
        if is_discarded {
            self.remove(key);
        }
        is_discarded
    }

    /// Queues a step. It goes at once if there is a signal.
    pub fn take(self, key: &str, step: CrewStep) {
        self.change(key, |own| {
            own.unsent_steps.push(QueuedStep {
                command: page::random_id(),
                taken_at: clock::device_now(),
                offset: clock::offset(),
                step,
            });
        });
    }
}
