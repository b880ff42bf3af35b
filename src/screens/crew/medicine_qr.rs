//! お薬QR. Use it as `<MedicineQr />`: it takes no props, and goes anywhere inside the patient's `<form>`.
//! It is one button, and a dialog while that is open. It fills the form's named inputs, and fires `input`.

use super::fields::FORM;
use crate::browser::medicine_qr::{self, Reading};
use crate::browser::{form, page, photo};
use crate::ui::button::Button;
use crate::ui::dialog::Dialog;
use crate::ui::problem::Problem;
use crate::ui::slim::Slim;
use domain::jahis::Offer;
use leptos::prelude::*;
use leptos::task::spawn_local;

const NO_READER: &str = "読み取り機能を起動できません。初回は通信が必要です。\
    電波があっても直らないときは再読み込みしてください。お薬手帳は写真でも送れます。";

#[component]
pub fn MedicineQr() -> AnyView {
    let (is_open, hydrated) = (RwSignal::new(false), page::is_hydrated());
    view! {
        <button type="button" class="button" disabled=move || !hydrated.get() on:click=move |_| is_open.set(true)>
            "お薬QR"
        </button>
        {move || is_open.get().then(|| view! { <Scanning is_open /> })}
    }
    .served()
}

/// What was read lasts only while this is open, so the next patient starts with nothing.
#[component]
fn Scanning(is_open: RwSignal<bool>) -> AnyView {
    let (reading, is_busy) = (RwSignal::new(Reading::default()), RwSignal::new(false));
    let say_no_reader = move || _ = reading.try_update(|reading| reading.problem = NO_READER.into());
    // It arrives while the crew aims the camera.
    spawn_local(async move {
        if !medicine_qr::prepare().await {
            say_no_reader();
        }
    });
    let take = move |event: leptos::ev::Event| {
        let files = photo::take_files(&event_target(&event));
        if files.is_empty() {
            return;
        }
        is_busy.set(true);
        let earlier = reading.with_untracked(|reading| reading.symbols.clone());
        spawn_local(async move {
            match medicine_qr::read(files, earlier, form::read(FORM)).await {
                Some(read) => _ = reading.try_set(read),
                None => say_no_reader(),
            }
            _ = is_busy.try_set(false);
        });
    };
    // Two buttons, because Android may close the page while its camera is open.
    let picker = move |label: &'static str, camera: bool| {
        view! {
            <label class="button file-button">
                {label}
                <input
                    type="file"
                    accept="image/jpeg,image/png,image/webp"
                    capture=camera.then_some("environment")
                    multiple=!camera
                    disabled=move || is_busy.get()
                    on:change=take
                />
            </label>
        }
        .browser_only()
    };
    let close = move || is_open.set(false);
    let accept = move || {
        form::fill(FORM, &reading.get_untracked().offer.changes, true);
        form::announce_input(FORM);
        close();
    };
    let accept_button = move || {
        let offer = reading.get().offer;
        let label =
            if offer.is_doubtful { "本人のものと確認して入力" } else { "この内容を入力" };
        let has_changes = offer.changes.fields().next().is_some();
        (has_changes && !is_busy.get())
            .then(|| view! { <Button label on_press=accept primary=!offer.is_doubtful /> })
    };
    let status =
        move || if is_busy.get() { "読み取っています…" } else { advice(&reading.get().offer) };
    view! {
        <Dialog title="お薬QR" on_close=close>
            <div class="qr-read" tabindex="0">{move || what_was_read(reading.get())}</div>
            <p class="hint" role="status">{status}</p>
            {accept_button}
            <div class="actions">
                {picker("QRを撮影", true)}
                {picker("写真から読む", false)}
                <Button label="閉じる" on_press=close />
            </div>
        </Dialog>
    }
    .browser_only()
}

fn advice(offer: &Offer) -> &'static str {
    if offer.facts.is_empty() {
        "お薬手帳や処方箋のQRコードを撮影します。複数あれば、まとめても1個ずつでも構いません。写真は送信されません。"
    } else if offer.changes.fields().next().is_none() {
        "新しく入力する内容はありません。"
    } else {
        "入力済みの内容は消えません。ほかのページのQRも続けて読めます。"
    }
}

fn what_was_read(Reading { offer, problem, .. }: Reading) -> AnyView {
    let warnings = [problem].into_iter().chain(offer.warnings).filter(|message| !message.is_empty());
    let facts =
        offer.facts.into_iter().map(|(label, text)| view! { <div><dt>{label}</dt><dd>{text}</dd></div> });
    view! {
        {warnings.map(|message| view! { <Problem message /> }).collect_view()}
        <dl class="facts">{facts.collect_view()}</dl>
    }
    .browser_only()
}
