//! Self-assessment for the public. Nothing is stored or logged: the answers travel in the form.

use super::form::{Fields, field};
use super::parts::link;
use super::{Page, narrow};
use crate::api::{ErrorCode, Result};
use crate::screens::patient::Badge;
use crate::server::care::rules::protocols;
use crate::server::records::App;
use axum::Form;
use axum::extract::{Path, State};
use domain::code::Code;
use domain::rules::urgency::flow::Walk;
use domain::rules::urgency::{Level, Stage};
use leptos::prelude::*;

pub async fn start(app: State<App>, region: Path<i64>) -> Result<Page> {
    answer(app, region, Form(Fields::new())).await
}

pub async fn answer(
    State(app): State<App>,
    Path(region): Path<i64>,
    Form(fields): Form<Fields>,
) -> Result<Page> {
    let edition =
        match protocols::edition(&app, &mut *app.db.read().await?, region, Stage::SelfCheck, None).await {
            Err(error) if error.code != ErrorCode::NotFound => return Err(error),
            found => found.ok().filter(|edition| edition.is_approved),
        };
    let edition = edition.ok_or_else(|| {
        ErrorCode::NotFound.saying("この地域では利用できません。迷ったときは119番に電話してください。")
    })?;
    let answers: Vec<String> = field(&fields, "answers").split_whitespace().map(Into::into).collect();
    let walk = edition.protocol.walk(&answers);
    let so_far = answers[..walk.answered.len()].join(" ");

    let content = match walk.question {
        None => result(&walk),
        Some(question) => {
            let buttons = question.findings.iter().map(|finding| {
                view! {
                    <button class="button" name="answers" value=format!("{so_far} {}", finding.id)>
                        {finding.label.clone()}
                    </button>
                }
            });
            view! {
                <form class="card" method="post">
                    <h2>{question.title.clone()}</h2>{buttons.collect_view()}
                </form>
            }
            .into_any()
        }
    };
    let body = view! {
        <p class="notice">
            "意識がない、呼吸がおかしいなど、急ぐときは今すぐ119番に電話してください。入力した内容は保存しません。"
        </p>
        {content}
        <nav class="links" aria-label="やり直す">{link(format!("/check/{region}"), "最初からやり直す")}</nav>
    };
    Ok(narrow(&app, "緊急度の自己判断", body))
}

fn result(walk: &Walk) -> AnyView {
    let advice = walk
        .answered
        .iter()
        .map(|(_, finding)| format!("{} {}", finding.department, finding.advice).trim().to_owned());
    let call = (walk.level == Some(Level::Red))
        .then(|| view! { <a class="button primary" href="tel:119">"119番に電話する"</a> });
    view! {
        <section class="card">
            <h2>"結果 " <Badge level=walk.level label=walk.level.map_or("判定できません", Code::label).into() /></h2>
            {call}
            <p>
                {walk.hands_over.then_some(
                    "この症状は、ここでは判定できません。\
                     救急電話相談（#7119）か医療機関に相談してください。"
                )}
            </p>
            {advice.map(|advice| view! { <p>{advice}</p> }).collect_view()}
        </section>
    }
    .into_any()
}
