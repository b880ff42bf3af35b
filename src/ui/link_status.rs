use super::slim::Slim;
use crate::browser::live::Link;
use leptos::prelude::*;

/// Says whether the screen is live. Anything but live is meant to be impossible to miss.
#[component]
pub fn LinkStatus(link: RwSignal<Link>) -> AnyView {
    let state = move || match link.get() {
        Link::Live => "live",
        Link::Connecting => "connecting",
        Link::Lost(_) | Link::Refused => "lost",
    };
    let text = move || match link.get() {
        Link::Live => "自動更新中".into(),
        Link::Connecting => "接続中…（まだ自動更新されていません）".into(),
        Link::Lost(fresh_at) => {
            let age = fresh_at.map(|at| format!("{} 時点の表示です。", at.clock())).unwrap_or_default();
            format!("自動更新が止まっています。{age}再接続しています。急ぐときは電話で確認してください。")
        }
        Link::Refused => "この画面はもう更新されません。".into(),
    };
    view! { <p class="link-status" role="status" data-link=state>{text}</p> }.served()
}
