//! Where the link in a crew's SMS leads: the hospitals and their answers, and nothing of the patient.

use super::{Page, narrow};
use crate::api::Result;
use crate::screens::patient::{Ring, Standing};
use crate::server::auth::BoardLink;
use crate::server::care::cases;
use crate::server::records::App;
use axum::extract::{Path, State};
use leptos::prelude::*;

pub async fn show(State(app): State<App>, Path(token): Path<String>) -> Result<Page> {
    let board = cases::open_board(&app, &BoardLink::from_token(&app, &token).await?).await?;
    let hospitals = board.recipients.into_iter().map(|recipient| {
        let (hospital, why) = (recipient.hospital.clone(), recipient.reasons());
        let remark = match (recipient.consulting_since, recipient.instruction.as_str()) {
            (Some(since), _) => Some(format!("医師に確認中（{}〜）", since.clock())),
            (None, "") => None,
            (None, instruction) => Some(format!("病院からの指示：{instruction}")),
        };
        let remark = remark.map(|text| view! { <br /><strong>{text}</strong> });
        view! {
            <li>
                <span>{hospital.name.clone()} <Standing recipient /> <small>{why}</small> {remark}</span>
                <Ring hospital />
            </li>
        }
    });
    let body = view! {
        <p><span class="number">{board.number.to_string()}</span> "　" {board.state.label()}</p>
        <p class="notice">
            {format!("{} 時点の回答です。この画面は自動では更新されません。", app.now().day_and_clock())}
        </p>
        <a class="button primary" href=format!("/b/{token}")>"最新の回答を見る"</a>
        <ul class="card rows">{hospitals.collect_view()}</ul>
    };
    Ok(narrow(&app, "通知先の医療機関", body))
}
