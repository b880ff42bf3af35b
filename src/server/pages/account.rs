//! A signed-in person's own page.

use super::{Page, QrCode, render};
use crate::api::Result;
use crate::server::App;
use crate::server::auth::{User, Visitor, invitations, sessions};
use axum::extract::State;
use axum::http::header::SET_COOKIE;
use axum::response::{IntoResponse, Redirect};
use leptos::prelude::*;

pub async fn show(State(app): State<App>, user: User) -> Page {
    let account = user.account().clone();
    let body = view! {
        <main class="page narrow">
            <a href=account.role.home()>"← 戻る"</a>
            <h1>"アカウント"</h1>
            <p>{format!("{}　{}（ユーザー名 {}）", account.organisation, account.name, account.login)}</p>
            <form method="post" action="/account/invitation">
                <button class="button primary">"別の端末を追加"</button>
            </form>
            <form method="post" action="/logout">
                <button class="button">"ログアウト"</button>
            </form>
        </main>
    };
    render(&app, "アカウント", body)
}

pub async fn invite_device(State(app): State<App>, user: User) -> Result<Page> {
    let link = invitations::for_another_device(&app, &user).await?;
    let body = view! {
        <main class="page narrow">
            <a href="/account">"← アカウント"</a>
            <h1>"別の端末を追加"</h1>
            <p>"追加する端末でこのQRコードかリンクを開いてください。15分以内に、1回だけ使えます。"</p>
            <QrCode text=link.clone() label="招待のQRコード" />
            <p class="link-to-copy"><a href=link.clone()>{link.clone()}</a></p>
        </main>
    };
    Ok(render(&app, "別の端末を追加", body))
}

pub async fn sign_out(State(app): State<App>, visitor: Visitor) -> Result<impl IntoResponse> {
    Ok(([(SET_COOKIE, sessions::sign_out(&app, &visitor).await?)], Redirect::to("/login")))
}
