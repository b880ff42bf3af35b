//! QR cards to print and keep in each ambulance.

use super::page;
use crate::api::Result;
use crate::server::auth::Admin;
use crate::server::care::directory::qr_tokens;
use crate::server::records::{App, Kind};
use crate::server::web::pages::form::{Fields, field};
use crate::server::web::pages::parts::print_button;
use crate::server::web::pages::{Page, QrCode};
use axum::extract::{Query, State};
use leptos::prelude::*;

pub async fn show(State(app): State<App>, admin: Admin, Query(query): Query<Fields>) -> Result<Page> {
    let cards = qr_tokens::cards(&app, &admin, field(&query, "crew").parse().ok()).await?;
    if cards.is_empty() {
        return Ok(page(&app, "QRカード", view! { <p class="empty">"印刷できる救急隊がありません。"</p> }));
    }
    let purpose =
        if app.kind == Kind::Demo { "【訓練用】Hanso 患者登録" } else { "Hanso 患者登録" };
    let cards = cards.into_iter().map(|(crew, address)| {
        let name = crew.get("name").to_owned();
        view! {
            <li class="qr-card">
                <p>{purpose}</p>
                <h2>{name.clone()}</h2>
                <p>{format!("{}　{}", crew.get("department"), crew.get("vehicle"))}</p>
                <QrCode text=address label=format!("{name}のQRコード") />
                <small>"車外に持ち出さないでください。紛失したら、すぐ管理者に連絡してください。"</small>
            </li>
        }
    });
    let body = view! {
        <div class="toolbar">{print_button()}</div>
        <ul class="qr-cards">{cards.collect_view()}</ul>
    };
    Ok(page(&app, "QRカード", body))
}
