use super::page;
use crate::api::{ErrorCode, Result};
use crate::server::auth::Admin;
use crate::server::care::privacy_policy;
use crate::server::records::App;
use crate::server::web::pages::Page;
use crate::server::web::pages::form::{Fields, Filled, field};
use crate::server::web::pages::parts::{done, link};
use axum::Form;
use axum::extract::{Query, State};
use axum::response::{IntoResponse, Redirect, Response};
use leptos::prelude::*;

fn editor(app: &App, admin: &Admin, form: &Filled, is_saved: bool) -> Page {
    let (scope, address) = match admin.region() {
        Some(region) => ("この地域の文面です。", format!("/privacy?region={region}")),
        None => ("独自の文面を持たないすべての地域で表示されます。", "/privacy".into()),
    };
    let body = view! {
        {is_saved.then(|| done("保存しました。"))}
        {form.summary()}
        <p>{scope} {link(address, "公開中のページを見る")}</p>
        <form class="card" method="post" action="/admin/privacy">
            {form.lines("text", "本文", "「#」で始まる行は見出しになります", 20)}
            <button class="button primary">"保存"</button>
        </form>
    };
    page(app, "プライバシーポリシーの編集", body)
}

pub async fn show(State(app): State<App>, admin: Admin, Query(query): Query<Fields>) -> Result<Page> {
    let text = privacy_policy::read(&app, admin.region()).await?.text;
    Ok(editor(&app, &admin, &Filled::new([("text".into(), text)].into()), query.contains_key("done")))
}

pub async fn save(State(app): State<App>, admin: Admin, Form(fields): Form<Fields>) -> Result<Response> {
    match privacy_policy::save(&app, &admin, field(&fields, "text")).await {
        Err(error) if error.code == ErrorCode::Invalid => Ok((
            error.code.status(),
            editor(&app, &admin, &Filled::refused(fields, "text", error.message), false),
        )
            .into_response()),
        saved => saved.map(|()| Redirect::to("/admin/privacy?done").into_response()),
    }
}
