//! One of the phone's cases, from 未送信 to its end.

use super::Screen;
use super::amend::AmendPage;
use super::board::Board;
use super::menu::{self, Asking};
use super::outbox::{Outbox, OwnCase};
use super::progress::{Destination, Ended, Journey, LatestVitals, NextStep};
use super::questions::Questions;
use super::sharing::share_position;
use crate::api::payloads::crew::{CrewCase, Hotline};
use crate::browser::{clock, photo};
use crate::screens::patient::{Badge, PatientSummary, Ring};
use crate::ui::button::Button;
use crate::ui::dialog::Confirm;
use crate::ui::link_status::LinkStatus;
use crate::ui::problem::Problem;
use crate::ui::slim::Slim;
use domain::case::exchange::CrewStep;
use domain::patient::form::{Field, Form};
use domain::time::{MINUTE, Timestamp};
use leptos::prelude::*;

/// What the screens of one case share.
#[derive(Clone, Copy)]
pub struct OpenCase {
    pub outbox: Outbox,
    pub key: StoredValue<String>,
    pub stored: Memo<Option<OwnCase>>,
    pub case: Memo<Option<CrewCase>>,
    /// The dialog that is open.
    pub asking: RwSignal<Option<Asking>>,
}

impl OpenCase {
    pub fn take(self, step: CrewStep) {
        self.outbox.take(&self.key.get_value(), step);
    }

    pub fn queued(self) -> impl DoubleEndedIterator<Item = CrewStep> {
        self.stored.get().into_iter().flat_map(|own| own.unsent_steps).map(|queued| queued.step)
    }

    pub fn secret(self) -> String {
        self.stored.get_untracked().map(|stored| stored.secret).unwrap_or_default()
    }

    /// By the server's clock. Whatever reads it is drawn again each second.
    pub fn now(self) -> Timestamp {
        self.outbox.vehicle.now.track();
        clock::server_now()
    }

    pub fn ask(self, question: Asking) {
        self.asking.set(Some(question));
    }

    pub fn close(self) {
        self.asking.try_set(None);
    }

    /// Logs the call that a link is dialling, and shows what to say.
    pub fn ring(self, hospital: i64) {
        self.take(CrewStep::Call { hospital });
        self.ask(Asking::Call(hospital));
    }

    /// `form` as it will be once the corrections that are still queued have arrived.
    pub fn with_queued_changes(self, mut form: Form) -> Form {
        for step in self.queued() {
            match step {
                CrewStep::Amend { form: changes } => form.overlay(&changes),
                CrewStep::AddVitals { form: vitals } => {
                    form = form.without(Field::is_vital);
                    form.overlay(&vitals);
                }
                _ => {}
            }
        }
        form
    }

    /// Whether such a step is waiting to be sent, so that its button can stand down at once.
    pub fn is_queued(self, test: impl Fn(&CrewStep) -> bool) -> bool {
        self.queued().any(|step| test(&step))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Missing,
    Unsent,
    Registered,
    Amending { only_vitals: bool },
}

#[component]
pub fn CasePage(outbox: Outbox, key: String) -> AnyView {
    let key = StoredValue::new(key);
    let stored = Memo::new(move |_| outbox.find(&key.get_value()));
    let case = Memo::new(move |_| outbox.case(&stored.get()?));
    let own = OpenCase { outbox, key, stored, case, asking: RwSignal::new(None) };
    let is_on_the_way = Memo::new(move |_| {
        case.with(|case| case.as_ref().is_some_and(|case| Journey::of(own, case).is_on_the_way()))
    });
    let stage = Memo::new(move |_| match (stored.get(), outbox.vehicle.screen.get()) {
        (None, _) => Stage::Missing,
        (Some(OwnCase { number: None, .. }), _) => Stage::Unsent,
        (_, Screen::Amend { only_vitals, .. }) if case.with(Option::is_some) => {
            Stage::Amending { only_vitals }
        }
        _ => Stage::Registered,
    });
    let page = move |is_sharing: ReadSignal<bool>| match stage.get() {
        Stage::Amending { only_vitals } => view! { <AmendPage own only_vitals /> }.into_any(),
        Stage::Missing => view! {
            <h1>"この端末には、この患者の記録がありません"</h1>
            <Another own />
        }
        .browser_only(),
        Stage::Unsent => view! { <Unsent own /> <Another own /> }.browser_only(),
        Stage::Registered => view! { <Registered own is_sharing /> }.into_any(),
    };
    // After a reload the phone's cases may be read later than this is drawn.
    let secret = Memo::new(move |_| stored.get().map(|stored| stored.secret).unwrap_or_default());
    let content = move || {
        let secret = secret.get();
        // Outside the page, so that it goes on while the crew adds vital signs.
        let is_sharing = untrack(|| share_position(secret, is_on_the_way.into()));
        move || page(is_sharing)
    };
    content.browser_only()
}

#[component]
pub fn Another(own: OpenCase) -> AnyView {
    view! { <Button label="別の患者を登録" on_press=move || own.outbox.vehicle.show(Screen::Entry) /> }
        .into_any()
}

#[component]
fn Unsent(own: OpenCase) -> AnyView {
    let (OpenCase { outbox, key, .. }, vehicle) = (own, own.outbox.vehicle);
    let Some(first) = own.stored.get_untracked() else { return ().into_any() };
    let made_at = first.pressed_at();
    let Some(registration) = first.unsent else { return ().into_any() };
    let mut areas = vehicle.ambulance.get_value().areas;
    areas.retain(|area| registration.form.ticked(Field::Areas).any(|id| id == area.id.to_string()));
    let needs_approval = Memo::new(move |_| {
        vehicle.now.track();
        own.stored.get().is_some_and(|stored| stored.needs_approval())
    });
    let advice = move || {
        let waiting = match needs_approval.get() {
            true => format!("{} の登録から時間がたっています。今から送信しますか。", made_at.clock()),
            false => "電波がないか、システムが止まっています。\
                      つながれば自動で送信しますが、待たずに電話で連絡してください。"
                .into(),
        };
        let advice = own.stored.get().and_then(|stored| stored.problem).unwrap_or(waiting);
        view! { <Problem message=format!("この患者が病院に届いたことを確認できていません。{advice}") /> }
    };
    let approve = move || outbox.change(&key.get_value(), OwnCase::approve);
    let discarding = RwSignal::new(false);
    let discard = move || {
        own.stored
            .get_untracked()
            .iter()
            .flat_map(|own| &own.unsent_photos)
            .for_each(|unsent| photo::forget(&unsent.id));
        outbox.remove(&key.get_value());
        vehicle.show(Screen::Entry);
    };
    let patient = vehicle
        .entry(&registration.form, made_at)
        .ok()
        .map(|entry| view! { <PatientSummary patient=entry.patient /> });
    view! {
        <h1>"未送信"</h1>
        {advice}
        <div class="stack" hidden=move || !needs_approval.get()>
            <Button label="今から送信する" primary=true on_press=approve />
        </div>
        <p class="hint" hidden=outbox.is_durable>"端末に保存できませんでした。この画面を閉じないでください。"</p>
        <Hotlines hospitals=areas.into_iter().flat_map(|area| area.hospitals).collect() />
        <section class="card">{patient}</section>
        <Button label="送信せずに破棄" on_press=move || discarding.set(true) />
        <Show when=move || discarding.get()>
            <Confirm
                title="この患者を破棄しますか"
                text="入力した内容と写真を、この端末から消します。"
                action="破棄する"
                on_confirm=discard
                on_close=move || _ = discarding.try_set(false)
            />
        </Show>
    }
    .browser_only()
}

#[component]
fn Hotlines(hospitals: Vec<Hotline>) -> AnyView {
    let rows = hospitals
        .into_iter()
        .map(|hospital| view! { <li><span>{hospital.name.clone()}</span> <Ring hospital /></li> });
    view! {
        <section class="card">
            <h2>"病院の連絡先"</h2>
            <ul class="rows">{rows.collect_view()}</ul>
        </section>
    }
    .browser_only()
}

#[component]
fn Registered(own: OpenCase, is_sharing: ReadSignal<bool>) -> AnyView {
    let outbox = own.outbox;
    let number = own.stored.get_untracked().and_then(|stored| stored.number).map(|number| number.to_string());
    let waiting = move || {
        let stored = own.stored.get()?;
        match (stored.unsent_steps.len(), stored.unsent_photos.len()) {
            (0, 0) => None,
            (0, photos) => Some(format!("写真{photos}枚を送信しています。")),
            (steps, _) => Some(format!("未送信の記録が{steps}件あります。電波があれば自動で送信します。")),
        }
    };
    let state = Memo::new(move |_| {
        (own.case.with(Option::is_some), own.stored.get().is_some_and(|stored| outbox.is_closed(&stored)))
    });
    let hotlines = move || {
        let areas = outbox.vehicle.ambulance.get_value().areas;
        view! {
            <Hotlines hospitals=areas.into_iter().flat_map(|area| area.hospitals).collect() />
            <Another own />
        }
    };
    // Its QR code was replaced or its record is damaged, perhaps with the patient still on board.
    let closed = "この患者の情報は、この端末ではもう表示できません。病院には電話で連絡してください。";
    let content = move || match (state.get(), own.case.get_untracked()) {
        ((true, _), Some(first)) => {
            let case = Memo::new(move |last: Option<&CrewCase>| {
                own.case.get().unwrap_or_else(|| last.unwrap_or(&first).clone())
            });
            view! { <Live own case is_sharing /> }.into_any()
        }
        ((_, true), _) => view! {
            <Problem message=closed />
            {hotlines()}
        }
        .browser_only(),
        // Opened with no signal. The phone keeps no patient, but it knows whom to ring.
        _ => hotlines().browser_only(),
    };
    view! {
        <div class="registered">
            <p class="number large">{number}</p>
            <h1>"登録しました"</h1>
            <LinkStatus link=outbox.link />
        </div>
        {content}
        <p class="unsent-note" role="status">{waiting}</p>
    }
    .browser_only()
}

/// One question at a time: who will take the patient, how far it is, or how it ended.
#[component]
fn Live(own: OpenCase, case: Memo<CrewCase>, is_sharing: ReadSignal<bool>) -> AnyView {
    // A dialog that was open when the crew left this screen does not come back with it.
    on_cleanup(move || own.close());
    let amend =
        move |only_vitals| own.outbox.vehicle.show(Screen::Amend { key: own.key.get_value(), only_vitals });
    let place = Memo::new(move |_| {
        let state = case.with(|case| Journey::of(own, case).state);
        (state.ending, state.destination())
    });
    let patient = move || {
        case.with(|case| {
            let triage = &case.patient.triage;
            view! {
                <Badge level=triage.level() label=triage.label() />
                <strong>{case.patient.findings.age_and_sex()}</strong>
                <span class="category">{case.category.clone()}</span>
            }
        })
    };
    let aside = move || {
        if is_sharing.get() {
            return Some("位置を共有中".to_owned());
        }
        let contact_at = case.with(|case| case.contact_at).filter(|_| place.get().0.is_none())?;
        Some(format!("接触から {}分", (own.now() - contact_at).max(0) / MINUTE))
    };
    let answer = move || match place.get() {
        (Some(ending), _) => view! { <Ended own case ending /> }.into_any(),
        (None, Some(id)) => view! { <Destination own case id /> }.into_any(),
        (None, None) => view! { <Board own case /> }.into_any(),
    };
    let beneath = move || match place.get() {
        (Some(_), _) => ().into_any(),
        (None, Some(_)) => view! { <LatestVitals own case /> }.into_any(),
        (None, None) => {
            let guidance = move || case.with(|case| case.guidance.join("\n"));
            view! { <p class="notice guidance as-typed" hidden=move || guidance().is_empty()>{guidance}</p> }
                .browser_only()
        }
    };
    view! {
        <button class="patient-line" on:click=move |_| own.ask(Asking::Entered)>
            {patient}
            <small>{aside}</small>
        </button>
        {answer}
        <Questions own case />
        {beneath}
        <div class="case-foot">
            <NextStep own case />
            <Button label="バイタル" on_press=move || amend(true) />
            <Button label="撮影" on_press=move || own.ask(Asking::Photos) />
            <Button label="修正" on_press=move || amend(false) />
            <button class="button more" aria-label="そのほかの操作" on:click=move |_| own.ask(Asking::More)>"…"</button>
        </div>
        {move || own.asking.get().map(|question| untrack(|| menu::dialog(own, case, question)))}
    }
    .browser_only()
}
