//! One case on one screen. What a doctor decides by is shown; the rest is a tap away.

use super::changes::Look;
use super::chart::{ChartButtons, Sheet};
use super::desk::LiveDesk;
use super::exchanges::{Notes, Questions};
use super::overview::{Headline, Overview};
use super::particulars::{OtherHospitals, Particulars};
use super::response::Response;
use super::vitals::vitals_table;
use crate::api::payloads::hospital::CaseDetail;
use crate::browser::page;
use domain::case::CaseNumber;
use domain::patient::Identity;
use leptos::prelude::*;

#[derive(Clone, Copy, PartialEq)]
enum Panel {
    Overview,
    Questions,
    Notes,
    Hospitals,
    Particulars,
    Chart,
}

impl Panel {
    const ALL: [Panel; 6] =
        [Panel::Overview, Panel::Questions, Panel::Notes, Panel::Hospitals, Panel::Particulars, Panel::Chart];

    fn label(self) -> &'static str {
        match self {
            Panel::Overview => "概要",
            Panel::Questions => "隊に質問",
            Panel::Notes => "院内メモ",
            Panel::Hospitals => "他院の回答",
            Panel::Particulars => "詳細・修正",
            Panel::Chart => "印刷・コピー",
        }
    }

    /// How many things it holds, and whether any has come since `look`.
    fn contents(self, detail: &CaseDetail, look: Look, hospital: i64) -> (usize, bool) {
        let now = Look::of(detail);
        match self {
            Panel::Questions => (detail.questions.len(), now.replies > look.replies),
            Panel::Notes => (now.notes, now.notes > look.notes),
            Panel::Hospitals => {
                let others = detail.recipients.iter().filter(|to| to.hospital.id != hospital);
                (others.filter(|to| to.standing.is_some()).count(), false)
            }
            Panel::Overview | Panel::Particulars | Panel::Chart => (0, false),
        }
    }
}

#[component]
pub fn Detail(
    desk: LiveDesk,
    number: CaseNumber,
    detail: Memo<CaseDetail>,
    identity: Memo<Option<Identity>>,
) -> AnyView {
    // The list's row is the fresher of the two.
    let row = Memo::new(move |_| desk.row(number).unwrap_or_else(|| detail.get().row));
    let identity =
        Memo::new(move |_| identity.get().filter(|_| row.with(|row| row.ours) && !desk.is_idle.get()));

    // Marks stay while the case is open. Only opening or touching it counts as a look, since a page
    // left open may have nobody before it.
    let look = RwSignal::new(detail.with_untracked(Look::of));
    let note_look = move || {
        if let Some(look) = detail.try_with_untracked(Look::of).filter(|_| page::is_visible()) {
            look.keep(desk.hospital_id);
        }
    };
    Effect::new(move || {
        look.set(detail.with_untracked(|detail| Look::last(detail, desk.hospital_id)));
        note_look();
    });

    let shown = RwSignal::new(Panel::Overview);
    // A word typed with the cursor just outside its box must not answer.
    let has_keys = Memo::new(move |_| !matches!(shown.get(), Panel::Questions | Panel::Notes));
    let tab = move |panel: Panel| {
        let contents =
            Memo::new(move |_| detail.with(|detail| panel.contents(detail, look.get(), desk.hospital_id)));
        view! {
            <button
                class="button"
                aria-pressed=move || (shown.get() == panel).to_string()
                disabled=move || !desk.hydrated.get()
                on:click=move |_| shown.set(panel)
            >
                {panel.label()}
                <span class="count" class:unread=move || contents.get().1 hidden=move || contents.get().0 == 0>
                    {move || contents.get().0}
                </span>
            </button>
        }
    };
    // Hidden and not removed, so that a half-written note is still there on return.
    let body = move |panel: Panel| {
        let content = match panel {
            Panel::Overview => view! { <Overview desk detail identity look /> }.into_any(),
            Panel::Questions => view! { <Questions desk detail /> }.into_any(),
            Panel::Notes => view! { <Notes desk detail /> }.into_any(),
            Panel::Hospitals => view! { <OtherHospitals desk detail /> }.into_any(),
            Panel::Particulars => view! { <Particulars desk detail identity /> }.into_any(),
            Panel::Chart => view! { <ChartButtons detail identity /> }.into_any(),
        };
        view! {
            <div class="case-panel" tabindex="0" role="group" aria-label=panel.label() hidden=move || shown.get() != panel>
                {content}
            </div>
        }
    };
    view! {
        <div class="detail" on:pointerdown=move |_| note_look() on:keydown=move |_| note_look()>
            <Headline desk row detail look />
            {move || detail.with(|detail| vitals_table(detail, look.get()))}
            <div class="case-tabs" role="group" aria-label="表示する内容">{Panel::ALL.into_iter().map(tab).collect_view()}</div>
            {Panel::ALL.into_iter().map(body).collect_view()}
            <Response desk row has_keys />
        </div>
        <Sheet detail identity />
    }
    .into_any()
}
