use super::page;
use super::rules::newer;
use crate::api::Result;
use crate::server::auth::Admin;
use crate::server::care::directory::{self, registers};
use crate::server::care::message_log;
use crate::server::records::message::Channel;
use crate::server::records::{App, Kind};
use crate::server::web::pages::Page;
use axum::extract::State;
use domain::code::Code;
use leptos::prelude::*;

const TOOLS: &[(&str, &str)] = &[
    ("/admin/rules", "実施基準とプロトコル"),
    ("/admin/import", "ファイルから一括登録"),
    ("/devices", "救急隊の端末"),
    ("/admin/cards", "QRカードを印刷"),
    ("/guide/crew", "救急隊向けの使い方"),
    ("/guide/hospital", "医療機関向けの使い方"),
    ("/admin/announcement", "全画面へのお知らせ"),
    ("/admin/privacy", "プライバシーポリシー"),
    ("/admin/messages", "送信履歴とテスト送信"),
    ("/admin/connections", "システム連携"),
    ("/admin/audit", "監査ログ"),
];

fn tile(to: String, title: &'static str, note: Option<String>) -> AnyView {
    view! { <li><a class="button" href=to>{title} <small>{note}</small></a></li> }.into_any()
}

/// Says which provider each channel uses, or warns that it has none.
pub fn senders(app: &App) -> AnyView {
    let line = |channel: &Channel| match channel.sender(&app.senders) {
        Some(provider) => {
            view! { <p class="hint">{format!("{}は{provider}で送信します。", channel.label())}</p> }
        }
        None if app.kind == Kind::Demo => {
            let note = format!(
                "{}の送信設定がないため、実際には送りません。内容は /demo/inbox で読めます。",
                channel.label()
            );
            view! { <p class="hint">{note}</p> }
        }
        None => {
            let warning = format!(
                "{0}の送信設定がないため、{0}は送られません。サーバーの担当者に設定を依頼してください。",
                channel.label()
            );
            view! { <p class="notice problem">{warning}</p> }
        }
    };
    [Channel::Sms, Channel::Mail, Channel::Push].iter().map(line).collect_view().into_any()
}

pub async fn show(State(app): State<App>, admin: Admin) -> Result<Page> {
    let mut counts = Vec::new();
    for register in registers::ALL {
        let records = directory::list(&mut *app.db.read().await?, &admin, register).await?;
        counts.push((register, records.iter().filter(|record| record.retired_at.is_none()).count()));
    }
    let regions = directory::list(&mut *app.db.read().await?, &admin, &registers::REGIONS).await?;
    let mut newer_protocols = Vec::new();
    for region in regions {
        if region.retired_at.is_none() {
            newer_protocols.extend(newer::notice(&mut *app.db.read().await?, &region).await?);
        }
    }
    let failures = message_log::recent_failures(&app, &admin).await?;
    let failures = (failures > 0).then(|| {
        view! {
            <p class="notice problem">
                <a href="/admin/messages">
                    {format!("24時間以内に、送れなかったメッセージが{failures}件あります。")}
                </a>
            </p>
        }
    });
    let registers = counts.into_iter().map(|(register, count)| {
        tile(format!("/admin/{}", register.slug), register.title, Some(format!("{count}件")))
    });
    let body = view! {
        {senders(&app)}
        {failures}
        {newer_protocols}
        <h2>"登録情報"</h2>
        <p class="hint">"初めは、地域から救急隊の通知先電話番号までをこの順に登録し、QRカードを印刷します。"</p>
        <ul class="link-grid">{registers.collect_view()}</ul>
        <h2>"運用"</h2>
        <ul class="link-grid">{TOOLS.iter().map(|&(to, title)| tile(to.into(), title, None)).collect_view()}</ul>
    };
    Ok(page(&app, "管理メニュー", body))
}
