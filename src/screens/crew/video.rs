//! A short silent video, for a fit or a facial droop. Once recorded, it is one of the draft's photos.

use super::photos::Photos;
use crate::browser::{page, photo, video};
use crate::ui::button::Button;
use crate::ui::dialog::Dialog;
use crate::ui::slim::Slim;
use domain::patient::video::{ID_PREFIX, MAX_MEGABYTES, MAX_SECONDS};
use leptos::html;
use leptos::prelude::*;
use leptos::task::spawn_local;

#[component]
pub fn VideoButton(photos: Photos) -> AnyView {
    let is_open = RwSignal::new(false);
    view! {
        <Button label="動画を撮る" on_press=move || is_open.set(photos.has_room_for_video()) />
        {move || is_open.get().then(|| view! { <Recorder photos is_open /> }.into_any())}
    }
    .served()
}

/// Records from the moment that the camera opens, since a fit will not wait for a second tap.
#[component]
fn Recorder(photos: Photos, is_open: RwSignal<bool>) -> AnyView {
    let preview = NodeRef::<html::Video>::new();
    let is_finished = RwSignal::new(false);
    let state = RwSignal::new(String::from("カメラを準備しています…"));
    Effect::new(move || {
        let Some(preview) = preview.get() else { return };
        spawn_local(async move {
            let draft = photos.draft.with_untracked(|draft| draft.id.clone());
            let go_on = |left: u32| {
                state.try_set(format!("● 撮影中　残り{left}秒"));
                is_finished.try_get_untracked() == Some(false)
            };
            let recorded = video::record(&preview, &go_on).await;
            // Closing the dialog throws the video away.
            if is_finished.try_get_untracked().is_none() {
                return;
            }
            match recorded {
                Ok(bytes) if photos.draft.with_untracked(|now| now.id == draft) => {
                    let id = [ID_PREFIX, page::random_id().as_str()].concat();
                    video::keep(&id, bytes);
                    photos.add_kept(id);
                }
                // The form holds another patient by now.
                Ok(_) => {}
                Err(error) => photos.problem.set(Some(error.message)),
            }
            is_open.set(false);
        });
    });
    let close = move || _ = is_open.try_set(false);
    view! {
        <Dialog title=format!("動画（音声なし・{MAX_SECONDS}秒・{MAX_MEGABYTES} MBまで）") full_screen=true on_close=close>
            <video node_ref=preview class="camera" autoplay=true playsinline=true />
            <p class="recording" role="timer">{state}</p>
            <div class="actions">
                <Button label="やめる" on_press=close />
                <Button label="撮影を終える" primary=true on_press=move || is_finished.set(true) />
            </div>
        </Dialog>
    }
    .browser_only()
}

/// In a thumbnail's place. With no `secret` it is on this phone. A sent one is fetched only when asked
/// for, to spare a weak signal.
#[component]
pub fn VideoTile(id: String, secret: Option<String>) -> AnyView {
    let (address, label) = (RwSignal::new(None::<String>), RwSignal::new(String::from("動画を見る")));
    let is_local = secret.is_none();
    let load = move || {
        let (id, secret) = (id.clone(), secret.clone());
        label.set("読み込み中…".into());
        spawn_local(async move {
            address.try_set(match secret {
                Some(secret) => photo::fetch(&id, &format!("/api/v1/crew/case/videos/{id}"), &secret).await,
                None => photo::address(&id).await,
            });
            label.try_set("もう一度読み込む".into());
        });
    };
    if is_local {
        Effect::new(load.clone());
    }
    let has_video = move || address.with(Option::is_some);
    view! {
        <span class="thumbnail clip">
            <video src=address controls=true playsinline=true aria-label="撮った動画" hidden=move || !has_video() />
            <button type="button" class="button" hidden=has_video on:click=move |_| load()>{label}</button>
        </span>
    }
    .browser_only()
}
