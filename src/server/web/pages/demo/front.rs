//! The demo's front page: a crew's QR code and a link for each role.

use crate::api::Result;
use crate::server::platform::db::query_as;
use crate::server::records::App;
use crate::server::web::pages::{Page, QrCode, render};
use axum::http::HeaderMap;
use leptos::prelude::*;

pub async fn show(app: &App, request: &HeaderMap) -> Result<Page> {
    // With no public address set, a phone can reach the demo only by the name this browser used.
    let host = request.get("host").and_then(|host| host.to_str().ok());
    let origin = match (&app.settings.flags.public_url, host) {
        (None, Some(host)) => format!("http://{host}"),
        _ => app.settings.origin(),
    };
    let crew_link =
        format!("{origin}/c/{}", crate::server::care::directory::qr_tokens::of_nth_crew(app, 0).await?);
    let sql =
        "SELECT substr(u.login, 9), h.name, a.name FROM users u JOIN hospitals h ON h.id = u.hospital_id
               JOIN areas a ON a.id = h.area_id WHERE u.login LIKE 'hospital_' ORDER BY u.id";
    let hospitals: Vec<(String, String, String)> = query_as(sql).fetch_all(app.db.pool()).await?;
    let hospitals = hospitals.into_iter().map(|(number, name, area)| {
        view! {
            <li>
                <a class="button" href=format!("/demo/hospital/{number}")>
                    {name}
                    <small>{area}</small>
                </a>
            </li>
        }
    });
    let body = view! {
        <main class="page">
            <h1>"Hanso 訓練環境"</h1>
            <p>"救急隊が患者を登録すると、病院の画面にすぐ表示されます。地域・病院・患者はすべて架空です。"</p>
            <div class="columns">
                <section class="card">
                    <h2>"救急隊"</h2>
                    <QrCode text=crew_link label="救急隊のQRコード" />
                    <a class="button primary" href="/demo/crew">"救急隊の画面を開く"</a>
                </section>
                <section class="card">
                    <h2>"医療機関"</h2>
                    <ul class="link-grid">{hospitals.collect_view()}</ul>
                    <p class="hint">"複数の病院を同時に開くには、別のブラウザかプライベートウィンドウを使います。"</p>
                    <a href="/demo/invitation/1">"パスキーの登録を試す"</a>
                </section>
                <section class="card">
                    <h2>"そのほか"</h2>
                    <a class="button" href="/demo/dispatch">"指令台を開く"</a>
                    <a class="button" href="/demo/council">"協議会の統計を開く"</a>
                    <a class="button" href="/demo/department">"消防本部の統計を開く"</a>
                    <a class="button" href="/demo/admin">"管理者の画面を開く"</a>
                    <a class="button" href="/demo/inbox">"SMSとメールの受信箱"</a>
                </section>
            </div>
        </main>
    };
    Ok(render(app, "訓練環境", body))
}
