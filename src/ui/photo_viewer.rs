use super::dialog::Dialog;
use leptos::prelude::*;

const MOST_ZOOM: u32 = 4;

/// Thumbnails that open in a zoomable pop-up. Each address has a `/thumbnail` and a `/full` under it.
#[component]
pub fn PhotoGallery(addresses: Memo<Vec<String>>) -> AnyView {
    let opened = RwSignal::new(None::<String>);
    // Closes by itself if the photo is taken away.
    let index =
        Memo::new(move |_| addresses.get().iter().position(|address| Some(address) == opened.get().as_ref()));
    let thumbnails = move || {
        let thumbnail = |(number, address): (u32, String)| {
            let source = format!("{address}/thumbnail");
            view! {
                <button class="thumbnail" on:click=move |_| opened.set(Some(address.clone()))>
                    <img src=source alt=format!("写真{number}を拡大") />
                </button>
            }
        };
        (1..).zip(addresses.get()).map(thumbnail).collect_view()
    };
    view! {
        <div class="thumbnails">{thumbnails}</div>
        <Show when=move || index.get().is_some()>
            <Viewer addresses opened index />
        </Show>
    }
    .into_any()
}

#[component]
fn Viewer(
    addresses: Memo<Vec<String>>,
    opened: RwSignal<Option<String>>,
    index: Memo<Option<usize>>,
) -> AnyView {
    let zoom = RwSignal::new(1);
    let count = move || addresses.with(Vec::len).max(1);
    let at = move || index.get().unwrap_or(0);
    let turn = move |by: usize| {
        zoom.set(1);
        opened.set(addresses.get().get((at() + by) % count()).cloned());
    };
    view! {
        <Dialog title="写真" full_screen=true on_close=move || opened.set(None)>
            <div class="viewer" tabindex="0" role="group" aria-label="写真の表示領域">
                <img
                    src=move || opened.get().map(|address| format!("{address}/full"))
                    alt=move || format!("写真{}（全{}枚）", at() + 1, count())
                    data-zoom=zoom
                    on:click=move |_| zoom.update(|zoom| *zoom = if *zoom == 1 { 2 } else { 1 })
                />
            </div>
            <div class="actions">
                <button class="button" disabled=move || count() == 1 on:click=move |_| turn(count() - 1)>
                    "前の写真"
                </button>
                <button class="button" disabled=move || count() == 1 on:click=move |_| turn(1)>"次の写真"</button>
                <button class="button" disabled=move || zoom.get() == 1 on:click=move |_| *zoom.write() -= 1>
                    "縮小"
                </button>
                <button class="button" disabled=move || zoom.get() == MOST_ZOOM on:click=move |_| *zoom.write() += 1>
                    "拡大"
                </button>
                <button class="button primary" on:click=move |_| opened.set(None)>"閉じる"</button>
            </div>
        </Dialog>
    }
    .into_any()
}
