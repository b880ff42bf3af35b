//! 撮影 after 登録. Nothing goes until the crew has chosen who may see it.

use super::draft::Draft;
use super::own_case::OpenCase;
use super::photo_picker::PhotoPicker;
use super::photos::Photos;
use crate::browser::photo;
use crate::ui::slim::Slim;
use leptos::prelude::*;

#[component]
pub fn AddPhotos(own: OpenCase) -> AnyView {
    let id = format!("photos-{}", own.key.get_value());
    let stored = Draft::stored().into_iter().find(|stored| stored.id == id);
    let draft = RwSignal::new(stored.unwrap_or(Draft { id, is_amendment: true, ..Draft::default() }));
    Effect::new(move || draft.with(Draft::save));
    let photos = Photos::for_draft(own.outbox.vehicle, draft);
    let send = move |_| {
        own.outbox.change(&own.key.get_value(), |own| own.unsent_photos.extend(photos.chosen()));
        let sent = draft.get_untracked();
        sent.photos.iter().filter(|photo| !photo.included).for_each(|left_out| photo::forget(&left_out.id));
        sent.remove();
        own.close();
    };
    view! {
        <PhotoPicker photos />
        <button
            class="button primary"
            disabled=move || photos.is_preparing() || draft.with(|draft| draft.photos.is_empty())
            on:click=send
        >
            "送信"
        </button>
    }
    .browser_only()
}
