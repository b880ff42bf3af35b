//! The photos and videos that hospitals have. One of the wrong patient, or with a name in it, can be taken back.

use super::own_case::OpenCase;
use super::video::VideoTile;
use crate::api::crew;
use crate::api::payloads::crew::CrewCase;
use crate::browser::{clock, page, photo};
use crate::ui::button::Button;
use crate::ui::dialog::Confirm;
use crate::ui::slim::Slim;
use domain::case::exchange::CrewStep;
use domain::patient::video::is_video;
use leptos::prelude::*;
use leptos::task::spawn_local;

const RETRY_MS: f64 = 5000.0;

#[component]
pub fn SentPhotos(own: OpenCase, case: Memo<CrewCase>) -> AnyView {
    let asking = RwSignal::new(None::<CrewStep>);
    let ids = move || case.with(|case| case.media().map(|sent| sent.id.clone()).collect::<Vec<_>>());
    let confirm = move |step: CrewStep| {
        let (title, text, action) = match step {
            CrewStep::WithdrawPhoto { ref id } if is_video(id) => (
                "この動画を取り消しますか",
                "動画を削除し、どの病院にも表示されないようにします。元には戻せません。",
                "動画を取り消す",
            ),
            CrewStep::HoldPhoto { ref id } if is_video(id) => {
                ("この動画を確定まで隠しますか", "受入を確定した病院にだけ表示します。", "動画を隠す")
            }
            CrewStep::WithdrawPhoto { .. } => (
                "この写真を取り消しますか",
                "写真を削除し、どの病院にも表示されないようにします。元には戻せません。",
                "写真を取り消す",
            ),
            _ => ("この写真を確定まで隠しますか", "受入を確定した病院にだけ表示します。", "写真を隠す"),
        };
        let take = move || own.take(step.clone());
        view! { <Confirm title text action on_confirm=take on_close=move || _ = asking.try_set(None) /> }
    };
    view! {
        <p class="hint">{move || case.with(|case| format!("送信した写真 {}枚", case.photos.len()))}</p>
        <ul class="sent-photos">
            <For each=ids key=String::clone let:id>
                <SentPhoto own case id asking />
            </For>
        </ul>
        {move || asking.get().map(confirm)}
    }
    .browser_only()
}

#[component]
fn SentPhoto(own: OpenCase, case: Memo<CrewCase>, id: String, asking: RwSignal<Option<CrewStep>>) -> AnyView {
    let secret = own.stored.get_untracked().map(|stored| stored.secret).unwrap_or_default();
    let picture = match is_video(&id) {
        true => view! { <VideoTile id=id.clone() secret=Some(secret) /> }.into_any(),
        false => thumbnail(secret, id.clone()),
    };

    let id = StoredValue::new(id);
    let withdraw = move || CrewStep::WithdrawPhoto { id: id.get_value() };
    let hold = move || CrewStep::HoldPhoto { id: id.get_value() };
    let is_queued = move |wanted: CrewStep| own.is_queued(|step| *step == wanted);
    let is_held = move || case.with(|case| case.media().any(|sent| sent.held && sent.id == id.get_value()));
    let state = move || {
        if is_queued(withdraw()) || is_queued(hold()) {
            "送信待ち（病院の表示はまだ変わっていません）"
        } else if is_held() {
            "確定した病院にだけ表示"
        } else {
            "病院に表示中"
        }
    };
    view! {
        <li>
            {picture}
            <div class="picked-controls">
                <p>{state}</p>
                <div class="stack" hidden=move || is_queued(withdraw())>
                    <Button label="取り消す" on_press=move || asking.set(Some(withdraw())) />
                    <div class="stack" hidden=move || is_held() || is_queued(hold())>
                        <Button label="確定まで隠す" on_press=move || asking.set(Some(hold())) />
                    </div>
                </div>
            </div>
        </li>
    }
    .browser_only()
}

fn thumbnail(secret: String, id: String) -> AnyView {
    let address = RwSignal::new(None::<String>);
    spawn_local(fetch_thumbnail(secret, id, address));
    let picture = move || address.get().map(|address| view! { <img src=address alt="送信した写真" /> });
    view! { <div class="thumbnail">{picture}</div> }.browser_only()
}

/// Tries for as long as the photo is on the screen.
async fn fetch_thumbnail(secret: String, id: String, address: RwSignal<Option<String>>) {
    let name = format!("sent-{id}");
    while address.try_set(photo::shown_at(&name)).is_none() && photo::shown_at(&name).is_none() {
        match clock::in_time(crew::photo_thumbnail(secret.clone(), id.clone())).await {
            Ok(jpeg) => {
                address.try_set(photo::show_base64(&name, &jpeg));
                return;
            }
            Err(error) if error.code.is_passing() => page::pause(RETRY_MS).await,
            Err(_) => return,
        }
    }
}
