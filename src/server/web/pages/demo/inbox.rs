//! Every message that the demo has sent or would have sent.

use crate::api::Result;
use crate::server::platform::db::query_as;
use crate::server::platform::keys::Sealed;
use crate::server::records::App;
use crate::server::records::message::{Channel, Content};
use crate::server::web::pages::{Page, narrow};
use axum::extract::State;
use domain::code::Code;
use domain::time::Timestamp;
use leptos::prelude::*;

pub async fn show(State(app): State<App>) -> Result<Page> {
    let sql = "SELECT created_at, channel, recipient, sealed_content FROM messages
               WHERE channel <> 'push' ORDER BY id DESC LIMIT 100";
    let rows: Vec<(Timestamp, Channel, String, Vec<u8>)> = query_as(sql).fetch_all(app.db.pool()).await?;
    let origin = format!("{}/", app.settings.origin());
    let mut messages = Vec::new();
    for (at, channel, recipient, sealed) in rows {
        let Content { text, .. } = app.keys.open_json(Sealed::MESSAGE, &sealed)?;
        let link = text.split_whitespace().find(|word| word.starts_with(&origin)).map(str::to_owned);
        messages.push(view! {
            <li class="card">
                <p class="hint">{format!("{}　{}　{recipient}", at.day_and_clock(), channel.label())}</p>
                <p class="as-typed">{text}</p>
                {link.map(|link| view! { <a class="back" href=link>"本文のリンクを開く"</a> })}
            </li>
        });
    }
    let body = view! {
        <p>{format!("訓練環境のSMSとメールを、新しい順に表示します（{} 時点）。", app.now().clock())}</p>
        <a class="button" href="/demo/inbox">"更新"</a>
        {messages.is_empty().then(|| view! { <p class="empty">"まだメッセージはありません。"</p> })}
        <ul class="stack">{messages}</ul>
    };
    Ok(narrow(&app, "受信箱", body))
}
