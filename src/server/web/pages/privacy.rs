use super::form::{Fields, field};
use super::parts::link;
use super::{Page, narrow};
use crate::api::Result;
use crate::server::care::privacy_policy;
use crate::server::records::App;
use axum::extract::{Query, State};
use leptos::prelude::*;

pub async fn show(State(app): State<App>, Query(query): Query<Fields>) -> Result<Page> {
    let region = field(&query, "region").parse().ok();
    let policy = privacy_policy::read(&app, region).await?;
    let mut regions = privacy_policy::regions_with_their_own(&app).await?;
    regions.retain(|_| region.is_none());

    let lines = policy.text.lines().filter(|line| !line.trim().is_empty()).map(|line| {
        match line.strip_prefix(['#', '＃']) {
            Some(heading) => view! { <h2>{heading.trim().to_owned()}</h2> }.into_any(),
            None => view! { <p>{line.to_owned()}</p> }.into_any(),
        }
    });
    let links = regions
        .into_iter()
        .map(|(id, name)| link(format!("/privacy?region={id}"), format!("{name}のプライバシーポリシー")));
    let body = view! {
        <nav class="links" aria-label="地域ごとのポリシー">{links.collect_view()}</nav>
        {lines.collect_view()}
        <p class="hint">{policy.updated_at.map(|at| format!("最終更新 {}", at.in_full()))}</p>
    };
    Ok(narrow(&app, "プライバシーポリシー", body))
}
