//! Where an administrator or a dispatcher pairs phones with crews.

use super::parts::{post_button, table};
use super::{Page, narrow, render};
use crate::api::Result;
use crate::server::auth::{User, pairing};
use crate::server::records::App;
use axum::extract::{Path, State};
use axum::response::Redirect;
use leptos::prelude::*;

pub async fn show(State(app): State<App>, user: User) -> Result<Page> {
    let rows = pairing::list(&app, &user).await?.into_iter().map(|row| {
        let device = row
            .device
            .zip(row.paired_at)
            .map_or("未登録".into(), |(device, at)| format!("{device}（{}）", at.day_and_clock()));
        let unpair = row.id.map(|id| post_button(format!("/devices/{id}/remove"), "解除"));
        vec![
            row.crew.into_any(),
            device.into_any(),
            post_button(format!("/devices/crews/{}", row.crew_id), "登録コードを発行"),
            unpair.into_any(),
        ]
    });
    let body = view! {
        <main class="page medium">
            <a class="back" href="/home">"← 戻る"</a>
            <h1>"救急隊の端末"</h1>
            <p>
                "登録した端末にだけ、119番通報の内容が届きます。登録した端末は、その隊の対応中の患者を開いて\
                 引き継ぐこともできます（電池切れのときなど）。QRコードを再発行すると、\
                 その隊の登録はすべて解除されます。"
            </p>
            {table("救急隊", vec!["救急隊", "端末", "追加", "解除"], rows.collect())}
        </main>
    };
    Ok(render(&app, "救急隊の端末", body))
}

pub async fn issue_code(State(app): State<App>, user: User, Path(crew): Path<i64>) -> Result<Page> {
    let (crew, code) = pairing::issue_code(&app, &user, crew).await?;
    let body = view! {
        <p>{format!("{crew}の端末で、入力画面の下の「この端末を隊に登録」を開き、10分以内に入力してください。")}</p>
        <p class="number large" id="pairing-code">{code}</p>
        <a class="back" href="/devices">"← 救急隊の端末"</a>
    };
    Ok(narrow(&app, "登録コード", body))
}

pub async fn remove(State(app): State<App>, user: User, Path(device): Path<i64>) -> Result<Redirect> {
    pairing::unpair(&app, &user, device).await.map(|()| Redirect::to("/devices"))
}
