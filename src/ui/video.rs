use leptos::prelude::*;

/// A player for each address. One that is playing is left alone when the list changes.
#[component]
pub fn Videos(addresses: Memo<Vec<String>>) -> AnyView {
    view! {
        <div class="videos">
            <For each=move || addresses.get() key=String::clone let:address>
                <Playable address />
            </For>
        </div>
    }
    .into_any()
}

/// A browser shows only a dead player for a video that it could not fetch or decode.
#[component]
fn Playable(address: String) -> AnyView {
    let has_failed = RwSignal::new(false);
    let content = move || match has_failed.get() {
        false => view! {
            <video
                src=address.clone()
                controls=true
                playsinline=true
                r#loop=true
                preload="metadata"
                controlslist="nodownload"
                aria-label="救急隊が撮った動画（音声なし）"
                on:error=move |_| _ = has_failed.try_set(true)
            />
        }
        .into_any(),
        true => view! {
            <button type="button" class="button" on:click=move |_| has_failed.set(false)>
                "動画を再生できません。もう一度読み込む"
            </button>
        }
        .into_any(),
    };
    content.into_any()
}
