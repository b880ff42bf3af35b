//! Entry, review, 登録.

use super::draft::Draft;
use super::entry::EntryForm;
use super::fields::{Errors, FORM};
use super::outbox::Outbox;
use super::pairing::LAST_REGISTERED;
use super::photos::Photos;
use super::review::Review;
use super::{Screen, Vehicle};
use crate::api::payloads::crew::Registration;
use crate::api::{ApiError, ErrorCode};
use crate::browser::storage::Store;
use crate::browser::{clock, form, page, photo};
use domain::patient::Entry;
use domain::patient::form::{Field, FieldError};
use domain::phone;
use domain::place::Position;
use leptos::prelude::*;
use leptos::task::spawn_local;

#[derive(Clone, Copy)]
pub struct Flow {
    pub vehicle: Vehicle,
    pub outbox: Outbox,
    pub draft: RwSignal<Draft>,
    pub photos: Photos,
    pub errors: Errors,
    /// The form as it passed its checks.
    pub checked: RwSignal<Option<Entry>>,
    pub position: RwSignal<Option<Position>>,
    pub busy: RwSignal<bool>,
    pub problem: RwSignal<Option<String>>,
    expired: RwSignal<bool>,
}

impl Flow {
    pub fn read_form(self) {
        self.checked.set(None);
        self.draft.update(|draft| draft.form = form::read(FORM));
    }

    fn restore(self, mut stored: Draft) {
        if stored.window_has_closed() {
            // The old id belongs to the closed window.
            stored.clone().discard();
            stored = Draft { id: page::random_id(), form: stored.form, ..Draft::default() };
        }
        form::fill(FORM, &stored.form, false);
        let current = self.draft.get_untracked();
        current.remove();
        stored.photos.extend(current.photos);
        self.draft.set(stored);
        self.photos.resume();
        self.read_form();
    }

    fn locate(self) {
        spawn_local(
            async move { _ = page::position().await.map(|found| self.position.try_set(Some(found))) },
        );
    }

    fn expire(self) {
        self.draft.update(|draft| {
            draft.drop_photos();
            draft.window_closes_at = Some(clock::device_now());
        });
        self.expired.set(true);
    }

    /// 次へ
    pub fn review(self) {
        self.read_form();
        let draft = self.draft.get_untracked();
        if draft.window_has_closed() {
            return self.expire();
        }
        let has_own_phone = self.vehicle.ambulance.with_value(|ambulance| ambulance.masked_phone.is_some());
        let missing_phone = (!has_own_phone
            && draft.form.get(Field::Phone).is_empty()
            && draft.form.get(Field::Declared).is_empty())
        .then(|| FieldError { field: Field::Phone, message: phone::MISSING.into() });
        let entry = match (self.vehicle.entry(&draft.form, clock::device_now()), missing_phone) {
            (Ok(entry), None) => entry,
            (parsed, missing) => {
                return self.errors.show(parsed.err().into_iter().flatten().chain(missing).collect());
            }
        };
        self.errors.show(Vec::new());
        self.busy.set(true);
        self.locate();
        spawn_local(async move {
            let refusal = if entry.patient.findings.declared.is_some() {
                None
            } else {
                self.vehicle.phone_refusal(&entry.sms_to).await
            };
            if self.busy.try_set(false).is_some() {
                return;
            }
            match refusal {
                Some(refusal) => self.errors.show(refusal.fields),
                None => {
                    self.read_form();
                    // Typing may have gone on during the check.
                    self.checked
                        .set(self.vehicle.entry(&self.draft.get_untracked().form, clock::device_now()).ok());
                    self.vehicle.show(Screen::Review);
                }
            }
        });
    }

    /// 登録
    pub fn register(self) {
        let draft = self.draft.get_untracked();
        if self.busy.get_untracked() {
            return;
        }
        if draft.window_has_closed() {
            return self.expire();
        }
        self.busy.set(true);
        let registration = Registration {
            secret: page::random_id(),
            form: draft.form.clone(),
            position: self.position.get_untracked(),
            draft: Some(draft.id.clone()),
            photos: self.photos.chosen(),
            queued_ms: None,
        };
        spawn_local(async move {
            // The outbox has it from here. Left as a draft too, it could be registered twice.
            draft.remove();
            match self.outbox.submit(registration).await {
                Ok(key) => {
                    draft.remove();
                    _ = draft
                        .form
                        .get(Field::Assignment)
                        .parse::<i64>()
                        .map(|call| Store::Device.set(LAST_REGISTERED, &call));
                    draft
                        .photos
                        .iter()
                        .filter(|photo| !photo.included)
                        .for_each(|left_out| photo::forget(&left_out.id));
                    self.vehicle.show(Screen::Case(key));
                }
                Err(refusal) => {
                    draft.save();
                    if self.busy.try_set(false).is_none() {
                        self.show_refusal(refusal);
                    }
                }
            }
        });
    }

    fn show_refusal(self, refusal: ApiError) {
        if refusal.code == ErrorCode::WindowClosed {
            self.expire();
        } else if refusal.fields.is_empty() {
            self.problem.set(Some(refusal.message));
        } else {
            self.vehicle.show(Screen::Entry);
            self.errors.show(refusal.fields);
        }
    }
}

#[component]
pub fn Wizard(vehicle: Vehicle, outbox: Outbox) -> AnyView {
    let draft = RwSignal::new(Draft::default());
    let flow = Flow {
        vehicle,
        outbox,
        draft,
        photos: Photos::for_draft(vehicle, draft),
        errors: Errors::default(),
        checked: RwSignal::new(None),
        position: RwSignal::new(None),
        busy: RwSignal::new(false),
        problem: RwSignal::new(None),
        expired: RwSignal::new(false),
    };
    let offered = RwSignal::new(None);
    Effect::new(move || {
        draft.update(|draft| draft.id = page::random_id());
        let stored: Vec<Draft> = Draft::stored().into_iter().filter(|stored| !stored.is_amendment).collect();
        // After a reload the draft simply comes back. Anywhere else it may be another patient's.
        match stored.iter().find(|stored| stored.is_this_tabs() && !stored.window_has_closed()) {
            Some(own) => untrack(|| flow.restore(own.clone())),
            None => offered.set(stored.into_iter().next()),
        }
        flow.read_form();
        // Now as well as at 次へ, since a critical patient is registered before a fix could come.
        flow.locate();
    });
    Effect::new(move || {
        draft.track();
        if !flow.busy.get_untracked() {
            draft.with_untracked(Draft::save);
        }
    });

    let reviewing =
        Memo::new(move |_| vehicle.screen.get() == Screen::Review && flow.checked.with(Option::is_some));
    view! {
        // Hidden, not removed, so that 前へ finds everything as it was typed.
        <div class="stack" hidden=move || reviewing.get() || flow.expired.get()>
            <h1>"患者情報の入力"</h1>
            {move || offered.get().map(|stored| view! { <Offer flow stored offered /> })}
            <EntryForm flow />
        </div>
        {move || match (flow.expired.get(), reviewing.get()) {
            (true, _) => view! { <Restart /> }.into_any(),
            (_, true) => view! { <Review flow /> }.into_any(),
            _ => ().into_any(),
        }}
    }
    .into_any()
}

#[component]
fn Offer(flow: Flow, stored: Draft, offered: RwSignal<Option<Draft>>) -> AnyView {
    let text = format!("{} に入力していた、未登録の内容があります。", stored.saved_at.clock());
    let stored = StoredValue::new(stored);
    let restore = move |_| {
        flow.restore(stored.get_value());
        offered.set(None);
    };
    let discard = move |_| {
        stored.get_value().discard();
        offered.set(None);
    };
    view! {
        <div class="notice" role="status">
            <p>{text}</p>
            <div class="actions">
                <button class="button" on:click=discard>"破棄する"</button>
                <button class="button" on:click=restore>"入力を復元する"</button>
            </div>
        </div>
    }
    .into_any()
}

/// As specified, it has no button. An installed app has no address bar, so it alone gets a link.
#[component]
fn Restart() -> AnyView {
    view! {
        <h1>"もう一度開き直してください"</h1>
        <p class="notice problem" role="alert">
            "写真の有効時間が過ぎたため、この患者はまだ登録されていません。写真は削除しました。"
        </p>
        <p>"QRコードを読み取り直すか、画面を再読み込みしてください。入力した文字は復元できます。"</p>
        <a class="button primary installed-only" href="?" rel="external">"開き直す"</a>
    }
    .into_any()
}
