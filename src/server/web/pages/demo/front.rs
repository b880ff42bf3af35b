//! The demo's front page: a crew's phone beside a ward's screen, and a link for each role.

use super::living::button;
use crate::api::Result;
use crate::server::care::living;
use crate::server::platform::db::query_as;
use crate::server::records::App;
use crate::server::records::message::Channel;
use crate::server::web::assets;
use crate::server::web::pages::{Page, QrCode, render};
use axum::http::HeaderMap;
use domain::code::Code;
use leptos::prelude::*;

/// The demo's standard puts the framed hospital first for this patient at every hour.
const EXAMPLE: &str = "79歳男性、30分前から胸痛、冷や汗あり、血圧84の52、脈118、エリキュース内服中";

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
    let framed = living::FRONT_PAGE_HOSPITAL.to_string();
    let framed = hospitals.iter().find(|(number, ..)| *number == framed).map(|(_, name, _)| name.clone());
    let switch = button(living::ends_at(app).await);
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
        <main class="page demo">
            <div class="demo-lead">
                <div>
                    <h1>"Hanso 訓練環境"</h1>
                    <p>
                        "救急隊が一度話せば、候補の病院すべてに同時に届き、病院は1タップで答えます。"
                        "1件ずつ電話をかけ直さずに、搬送先が決まります。画面は本物、地域・病院・患者は架空です。"
                        <a href="#roles">"ほかの役割を試す"</a>
                    </p>
                </div>
                {switch}
            </div>
            {real_senders(app)}
            {prompts()}
            {screens(framed.unwrap_or_default())}
            <div class="columns" id="roles">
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
            <script type="module" src=assets::address("demo.js")></script>
        </main>
    };
    Ok(render(app, "訓練環境", body))
}

fn real_senders(app: &App) -> Option<AnyView> {
    let real =
        [Channel::Sms, Channel::Mail].into_iter().filter(|channel| channel.sender(&app.senders).is_some());
    let real = real.map(Code::label).collect::<Vec<_>>().join("と");
    let warning = format!(
        "この訓練環境には送信設定があり、画面で操作すると{real}が実際に送信されます。「地域を動かす」の分は送信せず、受信箱にだけ入ります。"
    );
    (!real.is_empty()).then(|| view! { <p class="notice problem">{warning}</p> }.into_any())
}

fn prompts() -> AnyView {
    view! {
        <ol class="demo-prompts">
            <li>
                <button class="button" id="use-example" type="button">"例文を入れる"</button>
                "救急隊の「話して入力」に一文。"
                <q id="example">{EXAMPLE}</q>
            </li>
            <li>"「確認へ」、「登録」の順に押すと、病院にすぐ届きます。"</li>
            <li>"病院で「受入可」を押すと、救急隊に表示されます。"</li>
            <li>"病院で患者を開き、「受入確定」で搬送先が決まります。"</li>
        </ol>
    }
    .into_any()
}

/// Lazy, so that a phone, which hides the frames, does not load them.
fn screens(hospital: String) -> AnyView {
    let frame = |address: &str, title: &str| {
        format!(r#"<iframe src="{address}" title="{title}" loading="lazy"></iframe>"#)
    };
    let (crew, ward) = (frame("/demo/crew", "救急隊の画面"), frame("/demo/ward", "病院の画面"));
    view! {
        <div class="demo-screens">
            <section>
                <h2>"救急隊のスマートフォン"</h2>
                <div class="demo-frame" inner_html=crew></div>
            </section>
            <section>
                <h2>{format!("{hospital}の救急外来")}</h2>
                <div class="demo-frame" inner_html=ward></div>
            </section>
        </div>
        <div class="demo-links">
            <a class="button" href="/demo/crew" target="_blank">"救急隊を別のタブで試す"</a>
            <a class="button" href="/demo/ward" target="_blank">"病院を別のタブで試す"</a>
            <p class="hint">"パソコンや横向きのタブレットでは、2つの画面がここに並びます。"</p>
        </div>
    }
    .into_any()
}
