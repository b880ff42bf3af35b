//! Keeping one case's page current.

use super::desk::LiveDesk;
use super::detail::Detail;
use crate::api::payloads::hospital::{CaseDetail, CaseView};
use crate::api::{ErrorCode, Result, hospital};
use crate::browser::{clock, page};
use crate::screens::loaded::loaded;
use crate::ui::problem::{MaybeProblem, Problem};
use domain::case::CaseNumber;
use domain::case::exchange::HospitalStep;
use domain::patient::Identity;
use leptos::prelude::*;
use leptos::task::spawn_local;

const RETRY_MS: f64 = 2000.0;

#[component]
pub fn CasePage(desk: LiveDesk, number: CaseNumber) -> AnyView {
    view! {
        <div class="ward-case">
            <div class="case-top">
                <a class="back" href="/hospital">"← 一覧"</a>
                <h1 class="number">{number.to_string()}</h1>
            </div>
            {loaded(
                move || hospital::hospital_case(number),
                move |first| view! { <LiveCase desk number first /> }.into_any(),
            )}
        </div>
    }
    .into_any()
}

fn split(view: CaseView) -> (CaseDetail, Option<Identity>) {
    match view {
        CaseView::Candidate { detail } => (detail, None),
        CaseView::Holder { detail, identity } => (detail, Some(identity)),
    }
}

/// Fetches the case again whenever the stream says that it changed.
#[component]
fn LiveCase(desk: LiveDesk, number: CaseNumber, first: Result<CaseView>) -> AnyView {
    let fetched = RwSignal::new(first.map(split));
    // Only on opening. A page left open acknowledges nothing, since nobody may be looking at it.
    Effect::new(move || {
        let Ok((CaseDetail { row, .. }, _)) = fetched.get_untracked() else { return };
        if page::is_visible() && !row.is_seen {
            spawn_local(async move {
                _ = desk.take(number, HospitalStep::Acknowledge { version: row.version }).await
            });
        }
    });
    let stale = RwSignal::new(None);
    let listed_version = Memo::new(move |_| desk.row(number).map(|row| row.version));
    Effect::new(move |earlier: Option<()>| {
        let listed = listed_version.get();
        let (shown, failed) = fetched.with_untracked(|fetched| match fetched {
            Ok((detail, _)) => (Some(detail.row.version), false),
            Err(error) => (None, error.code.is_passing()),
        });
        if listed.is_none() && earlier.is_some() {
            fetched.set(Err(ErrorCode::NotFound.saying("この患者は表示できなくなりました。")));
        } else if listed <= shown && !failed {
            return;
        }
        spawn_local(async move {
            // Gives way once the page has closed or a newer change has started its own fetch.
            let is_wanted = || listed_version.try_get_untracked() == Some(listed);
            while is_wanted() {
                match clock::in_time(hospital::hospital_case(number)).await {
                    _ if !is_wanted() => {}
                    Err(error) if error.code.is_passing() => {
                        stale.set(Some("最新の内容を取得できていません。再試行しています。".to_owned()));
                        page::pause(RETRY_MS).await;
                    }
                    answer => {
                        stale.set(None);
                        return fetched.set(answer.map(split));
                    }
                }
            }
        });
    });

    let refusal =
        Memo::new(move |_| fetched.with(|fetched| fetched.as_ref().err().map(|error| error.message.clone())));
    let content = move || match (refusal.get(), fetched.get_untracked()) {
        (None, Ok((first, _))) => {
            let detail = Memo::new(move |last: Option<&CaseDetail>| {
                fetched.get().map_or_else(|_| last.unwrap_or(&first).clone(), |(detail, _)| detail)
            });
            let identity = Memo::new(move |_| fetched.get().ok().and_then(|(_, identity)| identity));
            view! { <Detail desk number detail identity /> }.into_any()
        }
        (message, _) => view! { <Problem message=message.unwrap_or_default() /> }.into_any(),
    };
    view! { <MaybeProblem problem=stale /> {content} }.into_any()
}
