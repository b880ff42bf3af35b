//! A page's first data: fetched on the server for a full load, in the browser after a link.

use crate::api::payloads::json::InPage;
use crate::api::{ApiError, ErrorCode, Result};
use crate::ui::problem::Problem;
use crate::ui::slim::Slim;
use futures::FutureExt;
use leptos::prelude::*;
use serde::{Serialize, de::DeserializeOwned};
use std::sync::Arc;

/// Provided on the server, so that a page which shows an error has that error's HTTP status.
#[derive(Clone)]
pub struct ReportError(pub Arc<dyn Fn(ErrorCode) + Send + Sync>);

/// The whole value is written into the HTML, so `fetch` must return only what this user may see.
pub fn loaded<T, F>(
    fetch: impl Fn() -> F + Send + Sync + 'static,
    render: impl Fn(Result<T>) -> AnyView + Send + Sync + 'static,
) -> AnyView
where
    T: Clone + Serialize + DeserializeOwned + Send + Sync + 'static,
    F: Future<Output = Result<T>> + Send + 'static,
{
    let resource = Resource::new_blocking(|| (), move |()| fetch().map(InPage));
    let report = use_context::<ReportError>();
    let page = move || {
        let InPage(result) = resource.get()?;
        if let (Err(error), Some(ReportError(report))) = (&result, &report) {
            report(error.code);
        }
        Some(untrack(|| render(result)))
    };
    view! {
        <Suspense fallback=|| view! { <p class="empty" role="status">"読み込み中…"</p> }>{page}</Suspense>
    }
    .into_any()
}

/// A whole page that says why it has nothing to show.
pub fn refusal(title: &'static str, error: ApiError) -> AnyView {
    view! {
        <main class="page narrow">
            <h1>{title}</h1>
            <Problem message=error.message />
        </main>
    }
    .served()
}
