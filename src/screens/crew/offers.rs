//! Drafts that are not in the form: left by another tab, or set aside for the next patient.

use super::draft::Draft;
use super::wizard::Flow;
use crate::ui::button::Button;
use crate::ui::dialog::Confirm;
use crate::ui::slim::Slim;
use domain::patient::form::Field;
use leptos::prelude::*;

#[component]
pub fn Offers(flow: Flow) -> AnyView {
    let offer = move |stored: Draft| view! { <Offer flow stored /> };
    (move || flow.offered.get().into_iter().map(offer).collect_view()).served()
}

#[component]
fn Offer(flow: Flow, stored: Draft) -> AnyView {
    let text = format!("{} に入力していた、未登録の内容があります。", stored.saved().time().clock());
    let complaint = [Field::ComplaintChips, Field::Complaint].map(|field| stored.form.get(field)).join(" ");
    let complaint: String = complaint.replace(',', "、").trim().chars().take(20).collect();
    let (stored, is_discarding) = (StoredValue::new(stored), RwSignal::new(false));
    let discard = move || {
        let stored = stored.get_value();
        flow.offered.update(|all| all.retain(|other| other.id != stored.id));
        stored.discard();
    };
    let question = move || {
        is_discarding.get().then(|| {
            view! {
                <Confirm
                    title="未登録の内容を破棄しますか"
                    text="入力した文字と写真は、元に戻せません。"
                    action="破棄する"
                    on_confirm=discard
                    on_close=move || is_discarding.set(false)
                />
            }
        })
    };
    view! {
        <div class="notice" role="status">
            <p>{text} <span class="hint">{complaint}</span></p>
            <div class="actions">
                <Button label="破棄する" on_press=move || is_discarding.set(true) />
                <button
                    class="button"
                    disabled=move || flow.photos.is_preparing()
                    on:click=move |_| flow.restore(stored.get_value())
                >
                    "入力を復元する"
                </button>
            </div>
            {question}
        </div>
    }
    .browser_only()
}
