//! The administrator's pages.

pub mod announcement;
pub mod audit;
pub mod cards;
pub mod connections;
pub mod home;
pub mod import;
pub mod list;
pub mod messages;
pub mod policy;
pub mod record;
pub mod rules;

use super::{Page, render};
use crate::api::{ErrorCode, Result};
use crate::server::care::directory::columns::Register;
use crate::server::care::directory::registers;
use crate::server::records::App;
use leptos::prelude::*;

fn page(app: &App, title: &str, body: impl IntoView + 'static) -> Page {
    let body = view! {
        <header class="masthead screen-only">
            <div class="masthead-row">
                <strong class="masthead-name">"Hanso 管理"</strong>
                <nav aria-label="メニュー">
                    <a href="/admin">"管理メニュー"</a>
                    <a href="/admin/hospitals">"医療機関"</a>
                    <a href="/admin/crews">"救急隊"</a>
                    <a href="/admin/messages">"送信履歴"</a>
                    <a href="/admin/audit">"監査ログ"</a>
                    <a href="/account">"アカウント"</a>
                </nav>
            </div>
        </header>
        <main class="page">
            <h1 class="screen-only">{title.to_owned()}</h1>
            {body.into_any()}
        </main>
    };
    render(app, title, body)
}

fn register_at(slug: &str) -> Result<&'static Register> {
    Ok(registers::ALL.iter().copied().find(|register| register.slug == slug).ok_or(ErrorCode::NotFound)?)
}
