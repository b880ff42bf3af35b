//! The board of pauses and recent load, for crews, hospitals and dispatchers.

use crate::api::Result;
use crate::api::payloads::availability::Availability;
use crate::browser::{clock, page};
use crate::ui::slim::Slim;
use domain::code::Code;
use domain::rules::availability::{Load, Pause};
use domain::rules::urgency::Level;
use futures::future::LocalBoxFuture;
use leptos::prelude::*;
use leptos::task::spawn_local;

const REFRESH_MS: f64 = 15_000.0;

/// The latest board, and whether the last attempt to fetch it failed.
#[derive(Clone, Copy)]
pub struct Watched {
    pub latest: RwSignal<Option<Availability>>,
    is_stale: RwSignal<bool>,
}

impl Watched {
    /// A fetch that was under way must not undo a pause that the stream has since told of.
    pub fn hear(self, board: Availability) {
        self.latest.try_update(|latest| {
            if latest.as_ref().is_none_or(|latest| latest.at <= board.at) {
                *latest = Some(board);
            }
        });
    }
}

/// Refreshes for as long as the calling component is shown.
pub fn watch(fetch: impl Fn() -> LocalBoxFuture<'static, Result<Availability>> + Copy + 'static) -> Watched {
    let watched = Watched { latest: RwSignal::new(None), is_stale: RwSignal::new(false) };
    Effect::new(move || {
        spawn_local(async move {
            while !watched.latest.is_disposed() {
                let fetched = clock::in_time(fetch()).await.ok();
                watched.is_stale.try_set(fetched.is_none());
                fetched.into_iter().for_each(|board| watched.hear(board));
                page::pause(REFRESH_MS).await;
            }
        });
    });
    watched
}

pub fn pause_text(pause: &Pause) -> String {
    let what = if pause.category.is_empty() { "すべて" } else { &pause.category };
    format!(
        "受入停止：{what}（{}〜{}、{}）",
        pause.started_at.clock(),
        pause.ends_at.clock(),
        pause.reason.label()
    )
}

#[component]
pub fn AvailabilityBoard(watched: Watched) -> AnyView {
    let age = move || match (
        watched.latest.read().as_ref().map(|board| board.at.clock()),
        watched.is_stale.get(),
    ) {
        (None, false) => "読み込み中…".into(),
        (None, true) => "通信できないため、表示できません。".into(),
        (Some(at), false) => format!("{at} 時点。到着と受入不可は直近3時間の件数です。"),
        (Some(at), true) => format!("更新できていません。{at} 時点の表示です。"),
    };
    let rows = move || {
        watched.latest.get().into_iter().flat_map(|board| board.hospitals).map(hospital).collect_view()
    };
    view! {
        <p class=move || if watched.is_stale.get() { "notice problem" } else { "hint" }>{age}</p>
        <ul class="columns loads">{rows}</ul>
    }
    .served()
}

fn hospital(load: Load) -> AnyView {
    let colours = [Some(Level::Red), Some(Level::Yellow), Some(Level::Green), Some(Level::White), None];
    let count = |colour| load.arrivals.iter().filter(|arrival| **arrival == colour).count();
    let by_colour = colours
        .into_iter()
        .filter(|colour| count(*colour) > 0)
        .map(|colour| format!(" {}{}", colour.map_or("未判定", Code::label), count(colour)));
    let latest = load
        .refusals
        .first()
        .map(|(at, reason)| format!("（最新 {} {}）", at.clock(), reason.map_or("理由なし", Code::label)));
    let figures = format!(
        "搬送中 {}人　到着 {}人{}\n受入不可 {}件{}{}",
        load.on_the_way,
        load.arrivals.len(),
        by_colour.collect::<String>(),
        load.refusals.len(),
        latest.unwrap_or_default(),
        if load.has_screen { "" } else { "　画面が開いていません" },
    );
    let pauses = load.pauses.iter().map(pause_text).collect::<Vec<_>>().join("\n");
    let tonight = load.tonight.as_ref().map(|said| format!("病院の申告 {}", said.text())).unwrap_or_default();
    view! {
        <li class="card">
            <p><strong>{load.name}</strong> " " <span class="hint">{load.area}</span></p>
            <p class="notice problem as-typed" hidden=load.pauses.is_empty()>{pauses}</p>
            <p class="notice" hidden=load.tonight.is_none()>{tonight}</p>
            <p class="as-typed">{figures}</p>
        </li>
    }
    .browser_only()
}
