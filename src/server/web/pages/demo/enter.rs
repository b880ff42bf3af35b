//! One-click ways in.

use crate::api::{ErrorCode, Result};
use crate::server::auth::users::Account;
use crate::server::auth::{User, Visitor, invitations, sessions};
use crate::server::care::living::FRONT_PAGE_HOSPITAL;
use crate::server::records::{App, Write};
use crate::server::web::pages::narrow;
use axum::extract::{Path, State};
use axum::http::header::SET_COOKIE;
use axum::response::{IntoResponse, Redirect, Response};
use leptos::prelude::*;

pub async fn crew(State(app): State<App>) -> Result<Redirect> {
    Ok(Redirect::to(&format!(
        "/c/{}",
        crate::server::care::directory::qr_tokens::of_nth_crew(&app, 0).await?
    )))
}

pub async fn hospital(State(app): State<App>, visitor: Visitor, Path(number): Path<u32>) -> Result<Response> {
    sign_in(&app, &visitor, &format!("hospital{number}")).await
}

/// The front page's frame. A browser has one sign-in, so it asks before replacing another.
pub async fn ward(State(app): State<App>, visitor: Visitor) -> Result<Response> {
    match User::of(&app, &visitor).await {
        Ok(user) if user.account().hospital_id == Some(FRONT_PAGE_HOSPITAL) => {
            Ok(Redirect::to("/hospital").into_response())
        }
        Ok(_) => {
            let switch = format!("/demo/hospital/{FRONT_PAGE_HOSPITAL}");
            let body = view! {
                <p>"この病院の画面を開くと、このブラウザのほかのタブも、この病院のログインに切り替わります。"</p>
                <a class="button primary" href=switch>"この病院に切り替える"</a>
                <a class="button" href="/home" target="_top">"いまの役割の画面へ戻る"</a>
            };
            Ok(narrow(&app, "別の役割でログイン中です", body).into_response())
        }
        Err(error) if error.code == ErrorCode::SignedOut => {
            sign_in(&app, &visitor, &format!("hospital{FRONT_PAGE_HOSPITAL}")).await
        }
        Err(error) => Err(error),
    }
}

pub async fn nth_crew(State(app): State<App>, Path(number): Path<u16>) -> Result<Redirect> {
    Ok(Redirect::to(&format!(
        "/c/{}",
        crate::server::care::directory::qr_tokens::of_nth_crew(&app, number.saturating_sub(1).into()).await?
    )))
}

pub async fn dispatch(State(app): State<App>, visitor: Visitor) -> Result<Response> {
    sign_in(&app, &visitor, "dispatch").await
}

pub async fn council(State(app): State<App>, visitor: Visitor) -> Result<Response> {
    sign_in(&app, &visitor, "council").await
}

pub async fn department(State(app): State<App>, visitor: Visitor) -> Result<Response> {
    sign_in(&app, &visitor, "department").await
}

pub async fn admin(State(app): State<App>, visitor: Visitor) -> Result<Response> {
    sign_in(&app, &visitor, "admin").await
}

/// An invitation to that hospital, for trying passkeys.
pub async fn invitation(
    State(app): State<App>,
    visitor: Visitor,
    Path(number): Path<u32>,
) -> Result<Redirect> {
    let mut write = Write::begin(&app).await?;
    let account =
        Account::by_login(write.db(), &format!("hospital{number}")).await?.ok_or(ErrorCode::NotFound)?;
    let link = invitations::issue(&mut write, &visitor.who(), &account, invitations::LASTS).await?;
    write.commit().await?;
    Ok(Redirect::to(&link))
}

async fn sign_in(app: &App, visitor: &Visitor, login: &str) -> Result<Response> {
    let mut write = Write::begin(app).await?;
    let account = Account::by_login(write.db(), login).await?.ok_or(ErrorCode::NotFound)?;
    let signed_in = sessions::start(&mut write, visitor, &account, "demo").await?;
    write.commit().await?;
    Ok(([(SET_COOKIE, signed_in.cookie)], Redirect::to(signed_in.home)).into_response())
}
