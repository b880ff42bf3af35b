//! Behind a button that rings: the report to read aloud, and then how the call went.

use super::menu::Asking;
use super::own_case::OpenCase;
use crate::api::payloads::crew::CrewCase;
use crate::browser::clock;
use crate::ui::button::Button;
use crate::ui::dialog::Dialog;
use crate::ui::facts::Facts;
use crate::ui::fold::Fold;
use crate::ui::slim::Slim;
use domain::case::exchange::{CallResult, CrewStep};
use domain::code::Code;
use domain::patient::call_report::CallReport;
use leptos::prelude::*;

/// It is drawn once, so that the words do not change while they are being read.
pub fn dialog(own: OpenCase, case: &CrewCase, hospital: i64) -> AnyView {
    let (vehicle, now) = (own.outbox.vehicle, clock::server_now());
    // No hospital has seen a correction that is still on this phone, so then everything is read.
    let unsent = own
        .is_queued(|step| matches!(step, CrewStep::Amend { .. } | CrewStep::AddVitals { .. }))
        .then(|| vehicle.entry(&own.with_queued_changes(case.form.clone()), now).ok());
    let seen_at = case.board.recipient(hospital).and_then(|to| to.seen_at).filter(|_| unsent.is_none());
    let patient = unsent.flatten().map_or_else(|| case.patient.clone(), |entry| entry.patient);
    let CallReport { to_read, seen } = CallReport::of(&patient, &case.changes, seen_at, now);

    let opening = format!(
        "{}です。{}、{}の件です。{}",
        vehicle.ambulance.with_value(|ambulance| ambulance.crew.name.clone()),
        case.board.number,
        patient.findings.age_and_sex(),
        match seen_at {
            None => "",
            Some(_) if to_read.is_empty() => "ご覧いただいた内容から、変わりありません。",
            Some(_) => "ご覧いただいたあとの変更をお伝えします。",
        }
    );
    let seen = seen_at.map(|at| {
        view! { <Fold title=format!("病院が見た内容（{}）", at.clock())><Facts facts=seen /></Fold> }
    });
    let results = CallResult::ALL.iter().map(move |&result| {
        let record = move || {
            // A refusal is recorded first, so that closing the question about its reason loses nothing.
            own.take(CrewStep::CallResult { hospital, result, reason: None });
            own.asking.set((result == CallResult::Refused).then_some(Asking::Reason(hospital)));
        };
        view! { <Button label=result.label() on_press=record /> }
    });
    let results = results.collect_view();
    let title = format!("{}への電話", case.board.name_of(hospital));
    let close = move || own.close();
    view! {
        <Dialog title on_close=close>
            <div class="call-report" tabindex="0" role="group" aria-label="読み上げる内容">
                <p>{opening}</p>
                <Facts facts=to_read />
                {seen}
            </div>
            <h3>"電話の結果"</h3>
            <div class="call-results">{results} <Button label="閉じる" on_press=close /></div>
        </Dialog>
    }
    .browser_only()
}
