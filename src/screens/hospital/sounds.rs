//! Whether this device can get anyone's attention, and the hospital's choice of what sounds.

use super::desk::LiveDesk;
use crate::api::{ErrorCode, Result, hospital};
use crate::browser::{alarm, clock, pwa};
use crate::ui::button::Button;
use crate::ui::dialog::Dialog;
use crate::ui::problem::MaybeProblem;
use domain::case::Alert;
use domain::code::Code;
use leptos::prelude::*;
use leptos::task::spawn_local;

async fn subscribe() -> Result<()> {
    let unavailable = || ErrorCode::Unavailable.saying("プッシュ通知を登録できませんでした。");
    let subscription = pwa::subscribe(&hospital::push_key().await?).await.ok_or_else(unavailable)?;
    hospital::subscribe_to_push(subscription).await
}

/// Always mounted, since it also renews the push subscription.
#[component]
pub fn Sounds(desk: LiveDesk, open: RwSignal<bool>) -> AnyView {
    let (push, problem) = (RwSignal::new(""), RwSignal::new(None));
    // On every load, since a subscription ends with a sign-out and browsers replace them.
    let renew_push = move || async move {
        let state = match pwa::push_permission().as_str() {
            "granted" => clock::in_time(subscribe()).await.map_or("登録できませんでした", |()| "オン"),
            "denied" => "ブラウザの設定で拒否されています",
            "default" => "オフ",
            _ => "このブラウザでは使えません。iPhone・iPadでは、ホーム画面に追加すると使えます",
        };
        push.try_set(state);
    };
    Effect::new(move || {
        pwa::install();
        spawn_local(renew_push());
    });
    let enable_push = move || {
        spawn_local(async move {
            pwa::ask_push_permission().await;
            renew_push().await;
        });
    };
    let choice = move |alert: Alert| {
        let choose = move |event| {
            let before = desk.muted.get_untracked();
            desk.muted.write().retain(|muted| *muted != alert);
            desk.muted.write().extend((!event_target_checked(&event)).then_some(alert));
            spawn_local(async move {
                let failure = clock::in_time(hospital::mute(desk.muted.get_untracked())).await.err();
                if failure.is_some() {
                    desk.muted.set(before);
                }
                problem.set(failure.map(|error| error.message));
            });
        };
        view! {
            <label class="checkbox">
                <input type="checkbox" prop:checked=move || !desk.muted.read().contains(&alert) on:change=choose />
                {alert.label()}
            </label>
        }
    };
    view! {
        <Show when=move || open.get()>
            <Dialog title="音を鳴らす通知（院内共通）" on_close=move || open.set(false)>
                <div>{Alert::MUTABLE.into_iter().map(choice).collect_view()}</div>
                <p class="hint">
                    "緊急の患者、受入の合意、来院の取り消しは必ず鳴ります。鳴らさない通知も画面には出ます。"
                </p>
                <p class="hint">"常時点灯がオフの端末は、画面が消えると鳴らないことがあります。自動ロックを切ってください。"</p>
                <MaybeProblem problem />
                <p>"この端末のプッシュ通知：" {push}</p>
                <div hidden=move || push.get() != "オフ">
                    <Button label="プッシュ通知を受け取る" on_press=enable_push />
                </div>
                <div class="actions">
                    <Button label="音を試す" on_press=alarm::chime />
                    <Button label="閉じる" on_press=move || open.set(false) />
                </div>
            </Dialog>
        </Show>
    }
    .into_any()
}
