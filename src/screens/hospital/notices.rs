use super::desk::LiveDesk;
use crate::api::hospital;
use crate::api::payloads::hospital::Notice;
use crate::ui::dialog::Dialog;
use leptos::prelude::*;
use leptos::task::spawn_local;

/// The header's button for in-site notices. Closing the list marks them read for the whole hospital.
#[component]
pub fn Notices(desk: LiveDesk) -> AnyView {
    let open = RwSignal::new(false);
    let unread = move || desk.notices.with(|all| all.iter().filter(|notice| !notice.is_read).count());
    let close = move || {
        open.set(false);
        if let Some(newest) = desk
            .notices
            .with_untracked(|all| all.iter().find(|notice| !notice.is_read).map(|notice| notice.id))
        {
            // If this fails they stay unread, which is the safe way round.
            spawn_local(async move { _ = hospital::read_notices(newest).await });
        }
    };
    let line = |notice: Notice| {
        view! {
            <li class:unread=!notice.is_read>
                <span>{notice.text}</span> <small>{notice.at.day_and_clock()}</small>
            </li>
        }
    };
    let has_unread = move || unread() > 0;
    view! {
        <button disabled=move || !desk.hydrated.get() on:click=move |_| open.set(true)>
            "お知らせ" <span class="count" class:unread=has_unread>{unread}</span>
        </button>
        <Show when=move || open.get()>
            <Dialog title="お知らせ" on_close=close>
                <ul class="rows notices">{move || desk.notices.get().into_iter().map(line).collect_view()}</ul>
                <p class="empty" hidden=move || !desk.notices.with(Vec::is_empty)>"お知らせはありません。"</p>
                <button class="button" on:click=move |_| close()>"閉じる"</button>
            </Dialog>
        </Show>
    }
    .into_any()
}
