use super::page;
use crate::api::Result;
use crate::server::auth::Admin;
use crate::server::care::announcement::{self, Announcement, MOST_CHARS, MOST_DAYS};
use crate::server::records::App;
use crate::server::web::pages::Page;
use crate::server::web::pages::form::{Fields, Filled, field};
use crate::server::web::pages::parts::done;
use axum::Form;
use axum::extract::{Query, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect, Response};
use leptos::prelude::*;

fn editor(app: &App, admin: &Admin, form: &Filled, is_saved: bool) -> Page {
    let is_showing = announcement::current(app).is_some();
    let controls = match announcement::check_may_post(admin) {
        Err(refusal) => view! { <p class="notice">{refusal.message}</p> }.into_any(),
        Ok(()) => view! {
            <form class="card" method="post" action="/admin/announcement">
                {form.lines("text", "お知らせの文面", &format!("{MOST_CHARS}文字まで"), 4)}
                {form.input(
                    "ends_at",
                    "表示を終える日時",
                    &format!("日本時間。{MOST_DAYS}日先まで"),
                    "datetime-local",
                    "off",
                )}
                <button class="button primary">"掲示する"</button>
                {is_showing.then(|| view! { <button class="button" name="withdraw" value="1">"掲示をやめる"</button> })}
            </form>
        }
        .into_any(),
    };
    let outcome = if is_showing { "掲示しました。" } else { "掲示をやめました。" };
    let body = view! {
        {is_saved.then(|| done(format!("{outcome}開いている画面には、1分以内に反映されます。")))}
        {form.summary()}
        <p>
            "計画停止などを、すべての画面の上部で知らせます。ログイン前の画面にも出るため、\
             患者の情報は書かないでください。"
        </p>
        {controls}
    };
    page(app, "全画面へのお知らせ", body)
}

pub async fn show(State(app): State<App>, admin: Admin, Query(query): Query<Fields>) -> Page {
    let fields = announcement::current(&app).map(|Announcement { text, ends_at }| {
        [("text".into(), text), ("ends_at".into(), format!("{:.16}", ends_at.rfc3339()))].into()
    });
    editor(&app, &admin, &Filled::new(fields.unwrap_or_default()), query.contains_key("done"))
}

pub async fn save(State(app): State<App>, admin: Admin, Form(fields): Form<Fields>) -> Result<Response> {
    announcement::check_may_post(&admin)?;
    let wanted = (!fields.contains_key("withdraw"))
        .then(|| Announcement::parse(field(&fields, "text"), field(&fields, "ends_at"), app.now()));
    match wanted.transpose() {
        Err(problems) => {
            let page = editor(&app, &admin, &Filled { fields, problems }, false);
            Ok((StatusCode::UNPROCESSABLE_ENTITY, page).into_response())
        }
        Ok(wanted) => {
            announcement::post(&app, &admin, wanted).await?;
            Ok(Redirect::to("/admin/announcement?done").into_response())
        }
    }
}
