//! A signed-in person's own passkeys, password and devices.

use super::parts::{careful_button, post_button, print_button, table};
use super::{Page, invitation_card, narrow};
use crate::api::Result;
use crate::server::auth::devices::{self, Device};
use crate::server::auth::{User, Visitor, invitations, sessions};
use crate::server::records::App;
use axum::extract::{Path, State};
use axum::http::header::SET_COOKIE;
use axum::response::{IntoResponse, Redirect};
use leptos::prelude::*;

fn device_table(label: &'static str, devices: Vec<Device>, action: impl Fn(i64) -> AnyView) -> AnyView {
    let row = |device: Device| {
        let times = [device.created_at, device.used_at].map(|at| at.day_and_clock().into_any());
        [device.device.into_any()].into_iter().chain(times).chain([action(device.id)]).collect()
    };
    table(label, vec!["端末", "開始", "最終利用", "操作"], devices.into_iter().map(row).collect())
}

pub async fn show(State(app): State<App>, user: User) -> Result<Page> {
    let account = user.account().clone();
    let credentials = devices::list(&app, &user).await?;
    let remove_passkey = |id| {
        let effect =
            "このパスキーは使えなくなります。このパスキーでログイン中のほかの端末はログアウトされます。";
        careful_button(format!("/account/passkeys/{id}/remove"), "削除", effect)
    };
    let end_session = |id| match id == user.session() {
        true => "この端末".into_any(),
        false => post_button(format!("/account/sessions/{id}/end"), "ログアウトさせる"),
    };
    let password = match credentials.recovery_codes_left {
        None => view! {
            <p>"パスキーを使えないPCでは、パスワードと認証アプリでログインできます。"</p>
            {post_button("/account/password", "パスワードを設定")}
        }
        .into_any(),
        Some(left) => view! {
            <p>{format!("設定済みです。回復コードは残り{left}個です。")}</p>
            <div class="toolbar">
                {post_button("/account/password", "設定し直す")}
                {post_button("/account/recovery-codes", "回復コードを再発行")}
            </div>
            {careful_button(
                "/account/password/remove",
                "パスワードを削除",
                "パスワード、認証アプリ、回復コードのどれも使えなくなります。",
            )}
        }
        .into_any(),
    };
    let body = view! {
        <a class="back" href=account.role.home()>"← 戻る"</a>
        <h1>"アカウント"</h1>
        <p>{format!("{}　{}（ユーザー名 {}）", account.organisation, account.name, account.login)}</p>
        <p class="hint">"ログインから15分以上たっているときは、ログイン方法を変える前に再ログインを求めます。"</p>
        <h2>"パスキー"</h2>
        {device_table("パスキー", credentials.passkeys, remove_passkey)}
        {post_button("/account/invitation", "別の端末を追加")}
        <h2>"パスワード"</h2>
        {password}
        <h2>"ログイン中の端末"</h2>
        {device_table("端末", credentials.sessions, end_session)}
        {post_button("/logout", "ログアウト")}
    };
    Ok(super::render(&app, "アカウント", view! { <main class="page medium">{body}</main> }))
}

pub async fn invite_device(State(app): State<App>, user: User) -> Result<Page> {
    let link = invitations::for_another_device(&app, &user).await?;
    let body = view! {
        <p>"追加する端末でこのQRコードかリンクを開いてください。15分以内に、1回だけ使えます。"</p>
        {invitation_card(link)}
        <a class="back" href="/account">"← アカウント"</a>
    };
    Ok(narrow(&app, "別の端末を追加", body))
}

/// Goes through an invitation to oneself, so that there is one way to set a password.
pub async fn set_password(State(app): State<App>, user: User) -> Result<Redirect> {
    let link = invitations::for_another_device(&app, &user).await?;
    Ok(Redirect::to(&format!("{}/password", link.trim_start_matches(&app.settings.origin()))))
}

pub async fn new_recovery_codes(State(app): State<App>, user: User) -> Result<Page> {
    Ok(recovery_codes(&app, devices::new_recovery_codes(&app, &user).await?, "/account"))
}

pub fn recovery_codes(app: &App, codes: Vec<String>, next: &str) -> Page {
    let body = view! {
        <p>
            "認証アプリを使えないとき、確認コードの代わりに1つずつ使えます。二度と表示されないので、\
             印刷するか書き写して保管してください。"
        </p>
        <ul class="card recovery-codes">
            {codes.into_iter().map(|code| view! { <li><code>{code}</code></li> }).collect_view()}
        </ul>
        {print_button()}
        <a class="button screen-only" href=next.to_owned()>"保管したので、先へ進む"</a>
    };
    narrow(app, "回復コード", body)
}

pub async fn remove_password(State(app): State<App>, user: User) -> Result<Redirect> {
    devices::remove_password(&app, &user).await.map(|()| Redirect::to("/account"))
}

pub async fn remove_passkey(State(app): State<App>, user: User, Path(id): Path<i64>) -> Result<Redirect> {
    devices::remove_passkey(&app, &user, id).await.map(|()| Redirect::to("/account"))
}

pub async fn end_session(State(app): State<App>, user: User, Path(id): Path<i64>) -> Result<Redirect> {
    devices::end_session(&app, &user, id).await.map(|()| Redirect::to("/account"))
}

pub async fn sign_out(State(app): State<App>, visitor: Visitor) -> Result<impl IntoResponse> {
    Ok(([(SET_COOKIE, sessions::sign_out(&app, &visitor).await?)], Redirect::to("/login")))
}
