//! This phone's cases. Each is written down before it is sent and retried until the server has it;
//! its secret makes every retry find the same case.

use super::Cab;
use super::draft::Draft;
use crate::api::crew::{self, CrewCase, CrewUpdate, MAX_FOLLOWED, PhotoChoice, Registration};
use crate::api::{ApiError, Result};
use crate::browser::live::{self, Feed, Link};
use crate::browser::storage::Store;
use crate::browser::{clock, page, photo};
use crate::domain::case_number::CaseNumber;
use crate::domain::time::{DAY, Timestamp};
use leptos::prelude::*;
use leptos::task::spawn_local;
use serde::{Deserialize, Serialize};

const PREFIX: &str = "hanso.case.";
const KEPT_FOR: i64 = DAY;
const RETRY_MS: f64 = 2000.0;

/// A stored format: new fields need a default. Once sent, it holds nothing about the patient.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct OwnCase {
    /// Names the case in the address bar, where its secret must not appear.
    pub key: String,
    pub secret: String,
    pub crew: i64,
    pub made_at: Timestamp,
    pub number: Option<CaseNumber>,
    pub unsent: Option<Registration>,
    pub unsent_photos: Vec<PhotoChoice>,
    /// Why the server refused it, or one of its photos.
    #[serde(skip)]
    pub problem: Option<String>,
    /// A screen is sending it and waiting for the answer.
    #[serde(skip)]
    pub attended: bool,
}

#[derive(Clone, Copy)]
pub struct Outbox {
    cab: Cab,
    /// Newest first.
    pub own: RwSignal<Vec<OwnCase>>,
    /// What the server last said of each case. Never stored.
    live: RwSignal<Vec<CrewCase>>,
    pub link: RwSignal<Link>,
    /// False when the phone refused to store an unsent case.
    pub is_durable: RwSignal<bool>,
}

impl Outbox {
    pub fn start(cab: Cab) -> Outbox {
        let outbox = Outbox {
            cab,
            own: RwSignal::default(),
            live: RwSignal::default(),
            link: RwSignal::new(Link::Connecting),
            is_durable: RwSignal::new(true),
        };
        Effect::new(move || {
            outbox.load();
            spawn_local(outbox.keep_sending());
        });
        outbox.follow();
        outbox
    }

    fn load(self) {
        let now = clock::device_now();
        let mut stored: Vec<OwnCase> = Store::Device.all(PREFIX);
        stored.retain(|own| {
            let is_current = now - own.made_at < KEPT_FOR;
            if !is_current {
                Store::Device.remove(&format!("{PREFIX}{}", own.key));
            }
            is_current
        });
        let queued = stored.iter().flat_map(|own| &own.unsent_photos).map(|photo| photo.id.clone());
        let drafted = Draft::stored().into_iter().flat_map(|draft| draft.photos).map(|photo| photo.id);
        photo::forget_all_except(queued.chain(drafted).collect());

        // An unsent case goes only under its own ambulance's QR code.
        let crew = self.cab.ambulance.with_value(|ambulance| ambulance.crew.id);
        stored.retain(|own| own.crew == crew);
        stored.sort_by_key(|own| std::cmp::Reverse(own.made_at));
        self.own.set(stored);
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

    pub fn case(self, number: CaseNumber) -> Option<CrewCase> {
        self.live.with(|cases| cases.iter().find(|case| case.board.number == number).cloned())
    }

    pub fn change(self, key: &str, change: impl FnOnce(&mut OwnCase)) {
        self.own.update(|all| {
            if let Some(own) = all.iter_mut().find(|own| own.key == key) {
                change(own);
                self.is_durable.set(Store::Device.set(&format!("{PREFIX}{key}"), own));
            }
        });
    }

    pub fn remove(self, key: &str) {
        Store::Device.remove(&format!("{PREFIX}{key}"));
        self.own.update(|all| all.retain(|own| own.key != key));
    }

    /// Sends a case while the crew watches. With no answer, it stays queued. Returns its key, or
    /// the server's refusal.
    pub async fn submit(self, registration: Registration) -> Result<String> {
        let key = page::random_id();
        let own = OwnCase {
            key: key.clone(),
            secret: registration.secret.clone(),
            crew: self.cab.ambulance.with_value(|ambulance| ambulance.crew.id),
            made_at: clock::device_now(),
            number: None,
            unsent_photos: registration.photos.clone(),
            unsent: Some(registration.clone()),
            problem: None,
            attended: true,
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
        let case = clock::in_time(crew::register(self.cab.token.get_value(), registration)).await?;
        case.photos.iter().for_each(|attached| photo::forget(&attached.id));
        self.change(key, |own| {
            own.number = Some(case.board.number);
            own.unsent = None;
            own.problem = None;
            own.unsent_photos.retain(|photo| !case.photos.iter().any(|attached| attached.id == photo.id));
        });
        self.hear(case);
        Ok(())
    }

    /// Every case's text goes before any photo.
    async fn keep_sending(self) {
        while let Some(all) = self.own.try_get_untracked() {
            let mut progressed = false;
            for own in all.iter().rev().filter(|own| !own.attended) {
                progressed |= self.send_text(own).await;
            }
            let with_photo =
                all.iter().find_map(|own| Some((own, own.number.and(own.unsent_photos.first())?)));
            if let Some((own, next)) = with_photo {
                progressed |= self.send_photo(own, next).await;
            }
            if !progressed {
                page::pause(RETRY_MS).await;
            }
        }
    }

    async fn send_text(self, own: &OwnCase) -> bool {
        // A refusal is final until the page is opened again, perhaps from a new QR code.
        let (Some(registration), None) = (own.unsent.clone(), &own.problem) else { return false };
        let queued_ms = Some(clock::device_now() - own.made_at);
        self.settle(own, self.register(&own.key, Registration { queued_ms, ..registration }).await.err())
    }

    async fn send_photo(self, own: &OwnCase, next: &PhotoChoice) -> bool {
        let address = format!("/api/v1/crew/case/photos/{}?held={}", next.id, next.held);
        let is_settled =
            self.settle(own, photo::upload::<()>(&next.id, &address, &own.secret, |_| ()).await.err());
        if is_settled {
            self.change(&own.key, |own| own.unsent_photos.retain(|photo| photo.id != next.id));
            photo::forget(&next.id);
        }
        is_settled
    }

    /// Notes a refusal. False when it is worth trying again.
    fn settle(self, own: &OwnCase, error: Option<ApiError>) -> bool {
        match error {
            Some(error) if error.code.is_passing() => return false,
            Some(error) => self.change(&own.key, |own| own.problem = Some(error.message)),
            None => {}
        }
        true
    }
}
