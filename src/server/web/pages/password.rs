//! Signing in with a password, setting one, and resetting one.

use super::form::{Fields, Filled, field};
use super::parts::{done, link};
use super::{Page, QrCode, account, narrow};
use crate::api::{ErrorCode, Result};
use crate::screens::sign_in::destination;
use crate::server::auth::authenticator::Authenticator;
use crate::server::auth::sessions::SignedIn;
use crate::server::auth::users::Account;
use crate::server::auth::{Visitor, invitations, passwords, resets};
use crate::server::platform::token;
use crate::server::records::App;
use axum::Form;
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use axum::http::header::SET_COOKIE;
use axum::response::{IntoResponse, Redirect, Response};
use leptos::prelude::*;

fn code_field(form: &Filled, hint: &str) -> AnyView {
    form.input("code", "確認コード", hint, "text", "one-time-code")
}

fn new_password_field(form: &Filled) -> AnyView {
    let hint = format!("{}文字以上", passwords::LENGTH.start());
    form.input("password", "新しいパスワード", &hint, "password", "new-password")
}

fn enter(signed_in: SignedIn, wanted: &str) -> Response {
    ([(SET_COOKIE, signed_in.cookie)], Redirect::to(destination(signed_in.home, wanted))).into_response()
}

fn sign_in_page(app: &App, form: &Filled) -> Page {
    let body = view! {
        {form.summary()}
        <form class="stack" method="post" action="/login/password">
            <input type="hidden" name="next" value=field(&form.fields, "next").to_owned() />
            {form.input("login", "ユーザー名", "", "text", "username")}
            {form.input("password", "パスワード", "", "password", "current-password")}
            {code_field(form, "認証アプリの6桁、または回復コード")}
            <button class="button primary">"ログイン"</button>
        </form>
        <nav class="links" aria-label="ほかの方法">
            {link("/login/reset", "パスワードを忘れたとき")}
            {link("/login", "パスキーでログイン")}
            {link("/privacy", "プライバシーポリシー")}
        </nav>
    };
    narrow(app, "パスワードでログイン", body)
}

pub async fn sign_in_form(State(app): State<App>, Query(query): Query<Fields>) -> Page {
    sign_in_page(&app, &Filled::new(query))
}

pub async fn sign_in(State(app): State<App>, visitor: Visitor, Form(mut fields): Form<Fields>) -> Response {
    let code = fields.remove("code").unwrap_or_default();
    match passwords::sign_in(&app, &visitor, field(&fields, "login"), field(&fields, "password"), &code).await
    {
        Ok(signed_in) => enter(signed_in, field(&fields, "next")),
        Err(error) => {
            (error.code.status(), sign_in_page(&app, &Filled::refused(fields, "login", error.message)))
                .into_response()
        }
    }
}

fn set_up_page(app: &App, account: &Account, authenticator: &Authenticator, form: &Filled) -> Page {
    let body = view! {
        {form.summary()}
        <p>"ユーザー名は " <strong>{account.login.clone()}</strong> " です。"</p>
        <p>"スマートフォンの認証アプリでこのQRコードを読み取り、表示された6桁を入力してください。"</p>
        <QrCode text=authenticator.address() label="認証アプリ用のQRコード" />
        <a class="back" href=authenticator.address()>"この端末の認証アプリで開く"</a>
        <p class="hint">
            "読み取れないときのキー：" <code id="authenticator-key">{authenticator.secret_to_type()}</code>
        </p>
        <form class="stack" method="post">
            <input type="hidden" name="authenticator" value=token::encode(&authenticator.sealed) />
            {new_password_field(form)}
            {code_field(form, "認証アプリの6桁")}
            <button class="button primary">"設定する"</button>
        </form>
    };
    narrow(app, "パスワードの設定", body)
}

pub async fn set_up_form(State(app): State<App>, Path(token): Path<String>) -> Result<Page> {
    let account = invitations::invited(&mut *app.db.read().await?, &token, app.now()).await?;
    Ok(set_up_page(&app, &account, &Authenticator::generate(&app, &account)?, &Filled::default()))
}

pub async fn set_up(
    State(app): State<App>,
    visitor: Visitor,
    Path(token): Path<String>,
    Form(fields): Form<Fields>,
) -> Result<Response> {
    let account = invitations::invited(&mut *app.db.read().await?, &token, app.now()).await?;
    let sealed = token::decode(field(&fields, "authenticator")).unwrap_or_default();
    let authenticator = Authenticator::open(&app, &account, sealed)?;
    let (password, code) = (field(&fields, "password"), field(&fields, "code"));

    let mut form = Filled::default();
    form.problems.extend(passwords::weakness(password, &account).map(|weakness| ("password", weakness)));
    if authenticator.step_of(code, app.now()).is_none() {
        form.problems
            .push(("code", "確認コードが違います。認証アプリに今表示されている6桁を入力してください".into()));
    }
    if !form.problems.is_empty() {
        return Ok((StatusCode::UNPROCESSABLE_ENTITY, set_up_page(&app, &account, &authenticator, &form))
            .into_response());
    }
    let (signed_in, codes) = passwords::enrol(&app, &visitor, &token, password, &authenticator, code).await?;
    Ok(([(SET_COOKIE, signed_in.cookie)], account::recovery_codes(&app, codes, signed_in.home))
        .into_response())
}

pub async fn request_reset_form(State(app): State<App>) -> Page {
    let body = view! {
        <p>
            "登録されているメールアドレスに、再設定用のリンクを送ります。再設定には、\
             認証アプリか回復コードも必要です。"
        </p>
        <form class="stack" method="post">
            {Filled::default().input("login", "ユーザー名", "", "text", "username")}
            <button class="button primary">"メールを送る"</button>
        </form>
        <a class="back" href="/login">"← ログイン画面"</a>
    };
    narrow(&app, "パスワードの再設定", body)
}

pub async fn request_reset(
    State(app): State<App>,
    visitor: Visitor,
    Form(fields): Form<Fields>,
) -> Result<Page> {
    resets::request(&app, visitor, field(&fields, "login"))?;
    let body = view! {
        {done(
            "このユーザー名にパスワードとメールアドレスが登録されていれば、メールを送ります。\
             届かないときは管理者に連絡してください。",
        )}
        {link("/login", "ログイン画面へ")}
    };
    Ok(narrow(&app, "パスワードの再設定", body))
}

fn reset_page(app: &App, form: &Filled) -> Page {
    let body = view! {
        {form.summary()}
        <form class="stack" method="post">
            {new_password_field(form)}
            {code_field(form, "認証アプリの6桁、または回復コード")}
            <button class="button primary">"再設定する"</button>
        </form>
    };
    narrow(app, "パスワードの再設定", body)
}

pub async fn reset_form(State(app): State<App>, Path(token): Path<String>) -> Result<Page> {
    resets::account_for(&app, &token).await?;
    Ok(reset_page(&app, &Filled::default()))
}

pub async fn reset(
    State(app): State<App>,
    visitor: Visitor,
    Path(token): Path<String>,
    Form(fields): Form<Fields>,
) -> Result<Response> {
    let account = resets::account_for(&app, &token).await?;
    let (password, code) = (field(&fields, "password"), field(&fields, "code"));
    let (name, problem) = match passwords::weakness(password, &account) {
        Some(weakness) => ("password", weakness),
        None => match resets::finish(&app, &visitor, &token, password, code).await {
            Err(error) if error.code == ErrorCode::Invalid => ("code", error.message),
            finished => return Ok(enter(finished?, "")),
        },
    };
    Ok((StatusCode::UNPROCESSABLE_ENTITY, reset_page(&app, &Filled::refused(Fields::new(), name, problem)))
        .into_response())
}
