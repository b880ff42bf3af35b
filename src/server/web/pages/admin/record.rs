//! One record of any register: its form, and what else can be done with it.

use super::{page, register_at};
use crate::api::{ErrorCode, Result};
use crate::server::auth::Admin;
use crate::server::care::directory::columns::{Column, Kind, Register};
use crate::server::care::directory::registers::CREWS;
use crate::server::care::directory::{self, Record, qr_tokens, users};
use crate::server::records::App;
use crate::server::web::pages::form::{Fields, Filled, field, or_none};
use crate::server::web::pages::parts::{careful_button, done, post_button};
use crate::server::web::pages::{Page, invitation_card};
use axum::Form;
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect, Response};
use leptos::prelude::*;

/// The record that the address names, or `None` for `new`.
async fn addressed(app: &App, admin: &Admin, register: &Register, id: &str) -> Result<Option<Record>> {
    if id == "new" {
        return Ok(None);
    }
    let id = id.parse().map_err(|_| ErrorCode::NotFound)?;
    directory::find(&mut *app.db.read().await?, admin, register, id).await.map(Some)
}

pub async fn show(
    State(app): State<App>,
    admin: Admin,
    Path((slug, id)): Path<(String, String)>,
    Query(query): Query<Fields>,
) -> Result<Page> {
    let register = register_at(&slug)?;
    let record = addressed(&app, &admin, register, &id).await?;
    let value =
        |column: &Column| record.as_ref().map_or(column.initial, |record| record.get(column.name)).to_owned();
    let form =
        Filled::new(register.columns.iter().map(|column| (column.name.into(), value(column))).collect());
    let news = match field(&query, "done") {
        "save" => Some("保存しました。"),
        "retire" => Some("廃止しました。"),
        "restore" => Some("廃止を取り消しました。"),
        "mail-invitation" => Some("招待メールを受け付けました。結果は「送信履歴」で確認できます。"),
        "reset-credentials" => Some("認証情報を消去しました。新しい招待を発行してください。"),
        "replace-token" => {
            Some("QRコードを再発行しました。新しいカードを印刷し、車内のものと交換してください。")
        }
        _ => None,
    };
    render(&app, &admin, register, record.as_ref(), &form, news).await
}

pub async fn save(
    State(app): State<App>,
    admin: Admin,
    Path((slug, id)): Path<(String, String)>,
    Form(fields): Form<Fields>,
) -> Result<Response> {
    let register = register_at(&slug)?;
    let old = addressed(&app, &admin, register, &id).await?;
    Ok(match directory::save(&app, &admin, register, old.as_ref().map(|old| old.id), &fields).await? {
        Ok(saved) => Redirect::to(&format!("/admin/{slug}/{}?done=save", saved.id)).into_response(),
        Err(problems) => {
            let page =
                render(&app, &admin, register, old.as_ref(), &Filled { fields, problems }, None).await?;
            (StatusCode::UNPROCESSABLE_ENTITY, page).into_response()
        }
    })
}

pub async fn act(
    State(app): State<App>,
    admin: Admin,
    Path((slug, id, action)): Path<(String, i64, String)>,
) -> Result<Response> {
    let register = register_at(&slug)?;
    match action.as_str() {
        "retire" => directory::retire(&app, &admin, register, id).await?,
        "restore" => directory::restore(&app, &admin, register, id).await?,
        "replace-token" if *register == CREWS => qr_tokens::replace(&app, &admin, id).await?,
        "reset-credentials" => users::reset_credentials(&app, &admin, register, id).await?,
        "mail-invitation" => _ = users::invite(&app, &admin, register, id, true).await?,
        "invite" => {
            let link = users::invite(&app, &admin, register, id, false).await?;
            let body = view! {
                <p>"利用する端末でこのQRコードかリンクを開いてもらいます。7日以内に、1回だけ使えます。"</p>
                {invitation_card(link)}
                <a class="back" href=format!("/admin/{slug}/{id}")>"← 戻る"</a>
            };
            return Ok(page(&app, "招待", body).into_response());
        }
        _ => return Err(ErrorCode::NotFound.into()),
    }
    Ok(Redirect::to(&format!("/admin/{slug}/{id}?done={action}")).into_response())
}

async fn render(
    app: &App,
    admin: &Admin,
    register: &'static Register,
    record: Option<&Record>,
    form: &Filled,
    news: Option<&str>,
) -> Result<Page> {
    let mut parents = Vec::new();
    if let Some((column, parent)) = register.parents().next() {
        let chosen = field(&form.fields, column.name);
        parents = directory::list(&mut *app.db.read().await?, admin, parent).await?;
        parents.retain(|parent| parent.retired_at.is_none() || parent.id.to_string() == chosen);
    }
    let inputs = register.columns.iter().map(|column| input(form, column, &parents, admin));
    let slug = register.slug;
    let address = format!("/admin/{slug}/{}", record.map_or("new".into(), |record| record.id.to_string()));
    let body = view! {
        <div class="toolbar">
            <a class="back" href=format!("/admin/{slug}")>{format!("← {}の一覧", register.title)}</a>
        </div>
        {news.map(done)}
        {form.summary()}
        <div class="columns">
            <form class="card" method="post" action=address.clone()>
                {inputs.collect_view()}
                <button class="button primary">"保存"</button>
            </form>
            {record.map(|record| actions(register, record, &address))}
        </div>
    };
    Ok(page(
        app,
        &record.map_or(format!("{}の新規登録", register.title), |record| record.label.clone()),
        body,
    ))
}

fn input(form: &Filled, column: &Column, parents: &[Record], admin: &Admin) -> AnyView {
    let Column { name, label, required, .. } = *column;
    let hint = format!("{}{}", if required { "" } else { "任意　" }, column.hint);
    match column.kind {
        Kind::Flag => form.checkbox(name, label),
        Kind::Choice(choices) => form.select(
            name,
            label,
            &hint,
            or_none("指定しない", choices.iter().map(|(code, text)| ((*code).into(), (*text).into()))),
        ),
        Kind::Parent(parent) => {
            let options = parents.iter().map(|parent| (parent.id.to_string(), parent.label.clone()));
            let options = match parents.len() {
                0 if required => or_none(&format!("先に{}を登録してください", parent.title), options),
                1 if required || admin.region().is_some() => options.collect(),
                _ => or_none(if required { "選んでください" } else { "指定しない" }, options),
            };
            form.select(name, label, &hint, options)
        }
        _ => form.text(name, label, &hint),
    }
}

fn actions(register: &Register, record: &Record, address: &str) -> AnyView {
    let at = |action: &str| format!("{address}/{action}");
    let mut actions = Vec::new();
    if let Some(retired_at) = record.retired_at {
        actions.push(
            view! { <p class="notice">{format!("{} に廃止されました。", retired_at.in_full())}</p> }
                .into_any(),
        );
        actions.push(post_button(at("restore"), "廃止を取り消す"));
        return view! { <div class="stack">{actions}</div> }.into_any();
    }
    if register.role.is_some() {
        actions.push(post_button(at("invite"), "招待リンクを表示"));
        actions.push(post_button(at("mail-invitation"), "招待をメールで送る"));
        let effect =
            "パスキーとパスワードをすべて消去し、すべての端末をログアウトさせます。端末の紛失時に使います。";
        actions.push(careful_button(at("reset-credentials"), "認証情報の消去", effect));
    }
    if *register == CREWS {
        actions.push(
            view! { <a class="button" href=format!("/admin/cards?crew={}", record.id)>"QRカードを印刷"</a> }
                .into_any(),
        );
        let effect = "今のQRコードはすぐに使えなくなります。\
                      そのコードで登録した患者も、救急隊の端末では表示できなくなります。";
        actions.push(careful_button(at("replace-token"), "QRコードの再発行", effect));
    }
    actions.push(careful_button(
        at("retire"),
        "廃止",
        "すぐに使えなくなります。これまでの記録は残り、廃止は後から取り消せます。",
    ));
    view! { <div class="stack">{actions}</div> }.into_any()
}
