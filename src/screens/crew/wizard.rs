//! The steps, the review, 登録.

use super::dispatched::LAST_REGISTERED;
use super::draft::Draft;
use super::entry::EntryForm;
use super::fields::{Errors, FORM};
use super::lookalike::{self, Lookalike};
use super::moment::Moment;
use super::outbox::Outbox;
use super::photos::Photos;
use super::review::Review;
use super::sentence::{self, SENTENCE};
use super::steps::{FIRST, Place};
use super::{Screen, Vehicle};
use crate::api::payloads::crew::Registration;
use crate::api::{ApiError, ErrorCode};
use crate::browser::position::{self, Located};
use crate::browser::storage::Store;
use crate::browser::{clock, cursor, form, page, photo};
use crate::ui::slim::Slim;
use domain::patient::CheckedForm;
use domain::patient::form::{Field, FieldError};
use domain::phone;
use leptos::prelude::*;
use leptos::task::spawn_local;

#[derive(Clone, Copy)]
pub struct Flow {
    pub vehicle: Vehicle,
    pub outbox: Outbox,
    pub draft: RwSignal<Draft>,
    pub photos: Photos,
    pub place: Place,
    pub errors: Errors,
    /// The form as it passed its checks.
    pub checked: RwSignal<Option<CheckedForm>>,
    pub position: RwSignal<Option<Located>>,
    /// Drafts that are not in the form, newest first.
    pub offered: RwSignal<Vec<Draft>>,
    /// The case that the crew is being asked about before 登録.
    pub lookalike: RwSignal<Option<Lookalike>>,
    pub busy: RwSignal<bool>,
    pub problem: RwSignal<Option<String>>,
    expired: RwSignal<bool>,
}

impl Flow {
    pub fn read_form(self) {
        self.checked.set(None);
        self.lookalike.set(None);
        let typed = form::read(FORM);
        self.draft.update(|draft| {
            if [Field::OnsetDay, Field::OnsetTime]
                .iter()
                .any(|field| typed.get(*field) != draft.form.get(*field))
            {
                draft.onset_typed = Some(Moment::now());
            }
            draft.form = typed;
            draft.sentence = cursor::text_of(SENTENCE);
        });
    }

    /// After the crew's own input, which unlike a 119 call shows that it has reached the patient.
    pub fn read_input(self) {
        self.read_form();
        let (is_in_use, has_begun) =
            untrack(|| (self.is_in_use(), self.draft.with(|draft| draft.began.is_some())));
        if is_in_use && !has_begun {
            self.draft.update(Draft::note_contact);
            self.locate();
        } else if !is_in_use {
            self.draft.update(|draft| draft.began = None);
        }
    }

    pub fn is_in_use(self) -> bool {
        self.draft.with(Draft::has_content) || self.photos.is_preparing()
    }

    /// Empties the form. What it held is offered back, with its photos.
    pub fn start_clean(self) {
        let current = self.draft.get_untracked();
        current.save();
        Draft::leave_tab();
        if current.has_content() {
            let aside = Draft { saved_at: clock::device_now(), saved_offset: clock::offset(), ..current };
            self.offered.update(|all| all.insert(0, aside));
        }
        form::reset(FORM);
        self.errors.show(Vec::new());
        self.problem.set(None);
        self.photos.problem.set(None);
        self.draft.set(Draft { id: page::random_id(), ..Draft::default() });
        self.read_form();
    }

    /// 新しく入力
    pub fn start_another(self) {
        self.start_clean();
        page::set_fragment(FIRST, true);
    }

    /// Takes the place of what the form holds, which may be another patient.
    pub fn restore(self, mut stored: Draft) {
        self.offered.update(|all| all.retain(|other| other.id != stored.id));
        self.start_clean();
        if stored.window_has_closed() {
            // The old id belongs to the closed window.
            stored.clone().discard();
            stored = Draft { id: page::random_id(), photos: Vec::new(), window_closes_at: None, ..stored };
        }
        // Release 0.2.0 kept only the time of the last change.
        let saved = stored.saved();
        stored.onset_typed.get_or_insert(saved);
        if stored.form.get(Field::Assignment).is_empty() {
            stored.began.get_or_insert(saved);
        }
        form::fill(FORM, &stored.form_now(), true);
        form::fill_fields(FORM, &[(SENTENCE, stored.sentence.as_str())]);
        self.draft.set(stored);
        self.photos.resume();
        self.read_form();
    }

    /// Reads the form, after moving the day of onset on if midnight has passed since it was typed.
    fn read_form_as_of_now(self) {
        self.read_form();
        let changes = self.draft.with_untracked(|draft| draft.form_now().changes_from(&draft.form));
        form::fill(FORM, &changes, true);
        self.read_form();
    }

    fn locate(self) {
        spawn_local(async move {
            if let Some(found) = position::locate().await {
                self.position
                    .try_update(|held| *held = Some(held.map_or(found, |held| held.or_better(found))));
            }
        });
    }

    fn expire(self) {
        self.draft.update(|draft| {
            draft.drop_photos();
            draft.close_window_in(0);
        });
        self.expired.set(true);
    }

    /// 確認へ
    pub fn review(self) {
        sentence::hear(self);
        self.read_form_as_of_now();
        let draft = self.draft.get_untracked();
        if draft.window_has_closed() {
            return self.expire();
        }
        let has_own_phone = self.vehicle.ambulance.with_value(|ambulance| ambulance.masked_phone.is_some());
        let missing_phone = (!has_own_phone
            && draft.form.get(Field::Phone).is_empty()
            && draft.form.get(Field::Declared).is_empty())
        .then(|| FieldError { field: Field::Phone, message: phone::MISSING.into() });
        let entry = match (self.vehicle.entry(&draft.form, clock::server_now()), missing_phone) {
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
                    self.read_form_as_of_now();
                    self.draft.update(Draft::note_contact);
                    // Typing may have gone on during the check.
                    self.checked
                        .set(self.vehicle.entry(&self.draft.get_untracked().form, clock::server_now()).ok());
                    self.vehicle.show(Screen::Review);
                }
            }
        });
    }

    /// 登録
    pub fn register(self) {
        match lookalike::find(self.outbox, &self.draft.get_untracked().form) {
            None => self.send(),
            found => self.lookalike.set(found),
        }
    }

    pub fn send(self) {
        let draft = self.draft.get_untracked();
        if self.busy.get_untracked() {
            return;
        }
        if draft.window_has_closed() {
            return self.expire();
        }
        self.busy.set(true);
        let located = self.position.get_untracked();
        let registration = Registration {
            secret: page::random_id(),
            form: draft.form_now(),
            position: located.map(|located| located.position),
            fix: located.map(Located::fix),
            contact_ms: Some(draft.contact_ms()),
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
        place: Place::follow_address(),
        errors: Errors::default(),
        checked: RwSignal::new(None),
        position: RwSignal::new(None),
        offered: RwSignal::new(Vec::new()),
        lookalike: RwSignal::new(None),
        busy: RwSignal::new(false),
        problem: RwSignal::new(None),
        expired: RwSignal::new(false),
    };
    Effect::new(move || {
        draft.update(|draft| draft.id = page::random_id());
        flow.read_input();
        let stored: Vec<Draft> = Draft::stored().into_iter().filter(|stored| !stored.is_amendment).collect();
        // After a reload the draft simply comes back. Anywhere else it may be another patient's, and
        // so may whatever was entered before the WASM arrived.
        let is_empty = !untrack(|| flow.is_in_use()) && !form::has_files(FORM);
        let is_own =
            |stored: &&Draft| stored.is_this_tabs() && !stored.window_has_closed() && !stored.looks_expired();
        let own = stored.iter().find(is_own).filter(|_| is_empty).cloned();
        flow.offered.set(stored);
        if let Some(own) = own {
            untrack(|| {
                flow.restore(own);
                if vehicle.screen.get() == Screen::Review {
                    flow.review();
                }
            });
        }
        spawn_local(async move {
            Draft::discard_expired().await;
            let kept = Draft::stored();
            let is_gone = |old: &Draft| old.looks_expired() && !kept.iter().any(|draft| draft.id == old.id);
            flow.offered.try_update(|all| all.retain(|offered| !is_gone(offered)));
        });
        // Now as well as at 確認へ, since a critical patient is registered before a fix could come.
        flow.locate();
    });
    Effect::new(move || {
        draft.track();
        if !flow.busy.get_untracked() {
            draft.with_untracked(Draft::save);
        }
    });

    let is_live = page::is_hydrated();
    let reviewing =
        Memo::new(move |_| vehicle.screen.get() == Screen::Review && flow.checked.with(Option::is_some));
    view! {
        // Hidden, not removed, so that 前へ finds everything as it was typed.
        <div class="wizard" class:live=move || is_live.get() hidden=move || reviewing.get() || flow.expired.get()>
            <h1>"患者情報の入力"</h1>
            <button
                class="button start-clean"
                disabled=move || !flow.is_in_use() || flow.photos.is_preparing() || flow.busy.get()
                on:click=move |_| flow.start_another()
            >
                "新しく入力"
            </button>
            <EntryForm flow />
        </div>
        {move || match (flow.expired.get(), reviewing.get()) {
            (true, _) => view! { <Restart /> }.into_any(),
            (_, true) => view! { <Review flow /> }.into_any(),
            _ => ().into_any(),
        }}
    }
    .served()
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
    .browser_only()
}
