use super::{home, page};
use crate::api::{ErrorCode, Result};
use crate::server::auth::Admin;
use crate::server::care::message_log;
use crate::server::records::{App, message};
use crate::server::web::pages::Page;
use crate::server::web::pages::form::{Fields, Filled, field, or_none, query_with};
use crate::server::web::pages::parts::{link, table};
use axum::Form;
use axum::extract::{Query, State};
use axum::response::{IntoResponse, Redirect, Response};
use domain::code::Code;
use leptos::prelude::*;

async fn render(app: &App, admin: &Admin, form: &Filled) -> Result<Page> {
    let state = message::State::from_code(field(&form.fields, "state"));
    let lines = message_log::list(app, admin, state, field(&form.fields, "before").parse().ok()).await?;
    let older = lines
        .last()
        .filter(|_| lines.len() as i64 == message_log::PAGE)
        .map(|last| query_with(&form.fields, "before", last.id));
    let rows = lines.into_iter().map(|line| {
        let cells = [
            line.created_at.in_full(),
            format!("{}・{}", line.channel.label(), line.purpose.label()),
            line.case_id.map(|number| number.to_string()).unwrap_or_default(),
            line.recipient,
            line.state.label().into(),
            line.attempts.to_string(),
            line.cause,
        ];
        cells.map(IntoAny::into_any).into()
    });
    let body = view! {
        {home::senders(app)}
        {form.summary()}
        <form class="toolbar" method="post" action="/admin/messages">
            {form.text("to", "テストの宛先", "携帯電話の番号かメールアドレス")}
            <button class="button">"テスト送信"</button>
        </form>
        <form class="toolbar" action="/admin/messages">
            {form.select("state", "状態", "", or_none("すべて", message::State::choices()))}
            <button class="button">"最新の状態を表示"</button>
        </form>
        <p class="hint">{format!("{} 時点", app.now().in_full())}</p>
        {table("メッセージ", vec!["日時", "種類", "患者番号", "宛先", "状態", "試行回数", "原因"], rows.collect())}
        {older.map(|older| link(older, "さらに前を表示"))}
    };
    Ok(page(app, "送信履歴", body))
}

pub async fn show(State(app): State<App>, admin: Admin, Query(query): Query<Fields>) -> Result<Page> {
    render(&app, &admin, &Filled::new(query)).await
}

pub async fn send_test(State(app): State<App>, admin: Admin, Form(fields): Form<Fields>) -> Result<Response> {
    match message_log::send_test(&app, &admin, field(&fields, "to")).await {
        Err(error) if error.code == ErrorCode::Invalid => Ok((
            error.code.status(),
            render(&app, &admin, &Filled::refused(fields, "to", error.message)).await?,
        )
            .into_response()),
        sent => sent.map(|()| Redirect::to("/admin/messages").into_response()),
    }
}
