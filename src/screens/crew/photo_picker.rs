use super::draft::{Draft, DraftPhoto};
use super::photos::{Photos, Upload};
use super::video::{VideoButton, VideoTile};
use super::wizard::Flow;
use crate::browser::photo;
use crate::ui::problem::MaybeProblem;
use crate::ui::slim::Slim;
use domain::patient::video::is_video;
use domain::time::{MINUTE, SECOND};
use leptos::html;
use leptos::prelude::*;
use leptos::task::spawn_local;

/// HEIC is left out: iOS then converts it, and Chrome cannot decode it.
const ACCEPTED: &str = "image/jpeg,image/png,image/webp";

#[component]
pub fn PhotoPicker(photos: Photos) -> AnyView {
    let ids = move || {
        photos.draft.with(|draft| draft.photos.iter().map(|photo| photo.id.clone()).collect::<Vec<_>>())
    };
    let preparing = move || {
        Some(photos.preparing.get())
            .filter(|count| *count > 0)
            .map(|count| format!("{count}枚を縮小しています…"))
    };
    view! {
        <section class="card">
            <h2>"写真"</h2>
            <p class="hint">
                "写真は通知先のすべての病院に表示されます。\
                 お薬手帳や保険証など氏名が写るものは「確定まで隠す」を押してください。"
            </p>
            // Two buttons, because Android may close the page while its camera is open.
            <div class="actions">
                <FileButton photos label="撮影する" camera=true />
                <FileButton photos label="写真を選ぶ" camera=false />
                <VideoButton photos />
            </div>
            <MaybeProblem problem=photos.problem />
            <p class="hint" role="status">{preparing}</p>
            <ul class="picked">
                <For each=ids key=String::clone let:id>
                    <Picked photos id />
                </For>
            </ul>
        </section>
    }
    .served()
}

#[component]
fn FileButton(photos: Photos, label: &'static str, camera: bool) -> AnyView {
    let input = NodeRef::<html::Input>::new();
    let take = move || {
        let files = input.get().map(|input| photo::take_files(&input));
        if let Some(files) = files.filter(|files| !files.is_empty()) {
            photos.add(files);
        }
    };
    // Picks up files chosen before the WASM arrived.
    Effect::new(take);
    view! {
        <label class="button file-button">
            {label}
            <input
                node_ref=input
                type="file"
                accept=ACCEPTED
                capture=camera.then_some("environment")
                multiple=!camera
                on:change=move |_| take()
            />
        </label>
    }
    .served()
}

#[component]
pub fn LocalPhoto(id: String) -> AnyView {
    if is_video(&id) {
        return view! { <VideoTile id secret=None /> }.into_any();
    }
    let source = RwSignal::new(None);
    Effect::new(move || {
        let id = id.clone();
        spawn_local(async move { _ = source.try_set(photo::address(&id).await) });
    });
    view! { <span class="thumbnail"><img src=source alt="選んだ写真" /></span> }.browser_only()
}

#[component]
fn Picked(photos: Photos, id: String) -> AnyView {
    let id = StoredValue::new(id);
    let upload = Memo::new(move |_| photos.upload_of(&id.get_value()));
    let toggle = move |label: &'static str, flag: fn(&mut DraftPhoto) -> &mut bool| {
        let is_on = move || {
            photos.draft.get().photos.iter_mut().any(|photo| photo.id == id.get_value() && *flag(photo))
        };
        let set = move |event| {
            let on = event_target_checked(&event);
            let mut draft = photos.draft.write();
            draft
                .photos
                .iter_mut()
                .filter(|photo| photo.id == id.get_value())
                .for_each(|photo| *flag(photo) = on);
        };
        view! {
            <label class="choice">
                <input type="checkbox" prop:checked=is_on on:input=set /><span>{label}</span>
            </label>
        }
    };
    let percent = move || match upload.get() {
        Upload::Percent(percent) => percent,
        Upload::Done => 100,
        _ => 0,
    };
    let state = move || match upload.get() {
        Upload::Waiting => "送信待ち".into(),
        Upload::Percent(percent) => format!("送信中 {percent}%"),
        Upload::Done => "アップロード済み".into(),
        Upload::NoSignal => "通信できません。自動で再送します".into(),
        Upload::Refused(message) => message,
    };
    view! {
        <li>
            <LocalPhoto id=id.get_value() />
            <div class="picked-controls">
                {toggle("登録に含める", |photo| &mut photo.included)}
                {toggle("確定まで隠す", |photo| &mut photo.held)}
                <progress max="100" value=percent aria-label="アップロード" />
                <small>{state}</small>
            </div>
        </li>
    }
    .browser_only()
}

#[component]
pub fn Countdown(flow: Flow) -> AnyView {
    let text = move || {
        let left = flow.draft.with(Draft::window_left)?;
        flow.vehicle.now.track();
        let left = left.min(flow.vehicle.ambulance.with_value(|ambulance| ambulance.photo_window_ms));
        Some(match left {
            ..=0 => "写真の有効時間が過ぎました".into(),
            _ => format!("写真の有効時間　残り {}:{:02}", left / MINUTE, left % MINUTE / SECOND),
        })
    };
    view! { <p class="countdown" role="timer">{text}</p> }.served()
}
