//! All that was entered for a case, one tap behind the line that names the patient.

use super::own_case::OpenCase;
use super::progress::times;
use super::sent_photos::SentPhotos;
use crate::api::payloads::crew::CrewCase;
use crate::screens::patient::PatientSummary;
use crate::ui::facts::Facts;
use crate::ui::slim::Slim;
use leptos::prelude::*;

#[component]
pub fn Entered(own: OpenCase, case: Memo<CrewCase>) -> AnyView {
    let summary = move || {
        let case = case.get();
        let mut facts = times(&case);
        facts.push(("該当する分類", case.categories.join("、")));
        facts.push(("実施基準", format!("{}\n{}", case.board.standard, case.guidance.join("\n"))));
        for question in &case.questions {
            let (asker, reply) = (case.board.name_of(question.hospital), question.reply.as_deref());
            facts.push(("質問", format!("{asker}：{} → {}", question.text, reply.unwrap_or("未回答"))));
        }
        facts.retain(|(_, text)| !text.trim().is_empty());
        view! {
            <PatientSummary patient=case.patient />
            <Facts facts />
        }
    };
    view! {
        <TransportRecord own />
        {summary}
        <SentPhotos own case />
    }
    .browser_only()
}

#[component]
pub fn TransportRecord(own: OpenCase) -> AnyView {
    view! {
        <form class="stack" method="post" action="/transport-record" target="_blank">
            <input type="hidden" name="secret" value=own.secret() />
            <button class="button">"救急搬送票を開く"</button>
        </form>
    }
    .browser_only()
}
