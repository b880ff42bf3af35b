//! API tokens and webhook destinations.

use super::page;
use crate::api::Result;
use crate::server::auth::Admin;
use crate::server::auth::api_token::Scope;
use crate::server::care::connections::tokens::{self, Owner};
use crate::server::care::connections::webhooks;
use crate::server::records::App;
use crate::server::web::pages::Page;
use crate::server::web::pages::form::{Fields, Filled, field, or_none};
use crate::server::web::pages::parts::{careful_button, table};
use axum::Form;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::response::Redirect;
use domain::code::Code;
use leptos::prelude::*;

const TITLE: &str = "システム連携";
const HERE: &str = "/admin/connections";

type Refusal = (&'static str, &'static str);

fn takes_token(owner: &Owner) -> bool {
    owner.hospital.is_some() || owner.department.is_some()
}

fn takes_webhook(owner: &Owner) -> bool {
    owner.department.is_none()
}

async fn overview(app: &App, admin: &Admin, filled: Filled) -> Result<Page> {
    let (issued, hooks, owners) = (
        tokens::list(app, admin).await?,
        webhooks::list(app, admin).await?,
        tokens::owners(app, admin).await?,
    );
    let row = |texts: Vec<String>, button: AnyView| {
        texts.into_iter().map(IntoAny::into_any).chain([button]).collect()
    };
    let issued = issued.into_iter().map(|token| {
        let revoke = careful_button(
            format!("{HERE}/tokens/{}/revoke", token.id),
            "無効化",
            "このトークンは、すぐに使えなくなります。",
        );
        row(vec![token.name, token.owner, token.scope.label().into(), token.created_at.in_full()], revoke)
    });
    let hooks = hooks.into_iter().map(|(id, name, owner, origin)| {
        row(
            vec![name, owner, origin],
            careful_button(
                format!("{HERE}/webhooks/{id}/remove"),
                "削除",
                "送信待ちのものも送らなくなります。",
            ),
        )
    });
    let options = |fits: fn(&Owner) -> bool| {
        or_none(
            "選んでください",
            owners.iter().filter(|owner| fits(owner)).map(|owner| (owner.key(), owner.label.clone())),
        )
    };
    let body = view! {
        {filled.summary()}
        <h2>"APIトークン"</h2>
        <p class="hint">
            "APIの仕様は "
            <a href="/api/v1/openapi.json">"OpenAPI"</a>
            " で公開しています。利用はすべて監査ログに残ります。"
        </p>
        {table("トークン", vec!["名称", "利用者", "できること", "発行", "操作"], issued.collect())}
        <form class="card" method="post" action=format!("{HERE}/tokens")>
            {filled.text("name", "トークンの名称", "接続するシステムの名前など")}
            {filled.select("owner", "利用者", "", options(takes_token))}
            {filled.select("scope", "できること", "", Scope::choices())}
            <button class="button primary">"トークンを発行"</button>
        </form>
        <h2>"Webhook"</h2>
        <p class="hint">"受入確定、修正・追記、取り下げを、患者番号だけで知らせます。"</p>
        {table("送信先", vec!["名称", "対象", "送信先", "操作"], hooks.collect())}
        <form class="card" method="post" action=format!("{HERE}/webhooks")>
            {filled.text("destination", "送信先の名称", "")}
            {filled.select("cases", "対象の患者", "", options(takes_webhook))}
            {filled.text("url", "送信先のURL", "リダイレクトには従いません")}
            <button class="button primary">"送信先を追加"</button>
        </form>
    };
    Ok(page(app, TITLE, body))
}

pub async fn show(State(app): State<App>, admin: Admin) -> Result<Page> {
    overview(&app, &admin, Filled::default()).await
}

fn name(fields: &Fields, name: &'static str) -> std::result::Result<String, Refusal> {
    let typed = field(fields, name).trim();
    let fits = (1..=100).contains(&typed.chars().count()) && !typed.contains(char::is_control);
    fits.then(|| typed.into()).ok_or((name, "名称を100文字以内で入力してください"))
}

async fn answer(
    app: &App,
    admin: &Admin,
    fields: Fields,
    made: std::result::Result<String, Refusal>,
) -> Result<(StatusCode, Page)> {
    match made {
        Err((name, problem)) => Ok((
            StatusCode::UNPROCESSABLE_ENTITY,
            overview(app, admin, Filled::refused(fields, name, problem)).await?,
        )),
        Ok(secret) => {
            let body = view! {
                <p>"次の文字列を、接続するシステムに設定してください。この画面を閉じると、二度と表示できません。"</p>
                <p class="link-to-copy" id="secret">{secret}</p>
                <a class="back" href=HERE>"← システム連携"</a>
            };
            Ok((StatusCode::OK, page(app, TITLE, body)))
        }
    }
}

pub async fn issue_token(
    State(app): State<App>,
    admin: Admin,
    Form(fields): Form<Fields>,
) -> Result<(StatusCode, Page)> {
    let owners = tokens::owners(&app, &admin).await?;
    let read = || {
        let scope =
            Scope::from_code(field(&fields, "scope")).ok_or(("scope", "できることを選んでください"))?;
        let fits =
            |owner: &&Owner| takes_token(owner) && owner.hospital.is_some() == (scope == Scope::Confirmed);
        let owner = owners.iter().filter(fits).find(|owner| owner.key() == field(&fields, "owner"));
        Ok((
            name(&fields, "name")?,
            scope,
            owner.ok_or(("owner", "「できること」に合う消防本部か医療機関を選んでください"))?,
        ))
    };
    let made = match read() {
        Ok((name, scope, owner)) => Ok(tokens::issue(&app, &admin, &name, scope, owner).await?),
        Err(refusal) => Err(refusal),
    };
    answer(&app, &admin, fields, made).await
}

pub async fn add_webhook(
    State(app): State<App>,
    admin: Admin,
    Form(fields): Form<Fields>,
) -> Result<(StatusCode, Page)> {
    let owners = tokens::owners(&app, &admin).await?;
    let read = || {
        let owner =
            owners.iter().find(|owner| takes_webhook(owner) && owner.key() == field(&fields, "cases"));
        let url = webhooks::parse_address(&app, field(&fields, "url"));
        Ok((
            name(&fields, "destination")?,
            owner.ok_or(("cases", "対象の患者を選んでください"))?,
            url.ok_or(("url", "https:// で始まる、ほかのサーバーのURLを入力してください"))?,
        ))
    };
    let made = match read() {
        Ok((name, owner, url)) => Ok(webhooks::add(&app, &admin, &name, url, owner).await?),
        Err(refusal) => Err(refusal),
    };
    answer(&app, &admin, fields, made).await
}

pub async fn revoke_token(State(app): State<App>, admin: Admin, Path(id): Path<i64>) -> Result<Redirect> {
    tokens::revoke(&app, &admin, id).await.map(|()| Redirect::to(HERE))
}

pub async fn remove_webhook(State(app): State<App>, admin: Admin, Path(id): Path<i64>) -> Result<Redirect> {
    webhooks::remove(&app, &admin, id).await.map(|()| Redirect::to(HERE))
}
