//! Pausing in two taps. The reason and the length start at a default and can be changed first.

use crate::api::availability;
use crate::browser::clock;
use crate::screens::availability::pause_text;
use crate::ui::button::Button;
use crate::ui::dialog::Dialog;
use crate::ui::problem::MaybeProblem;
use domain::case::Reason;
use domain::code::Code;
use domain::rules::availability::Pause;
use leptos::prelude::*;
use leptos::task::spawn_local;

const LENGTHS: [(u32, &str); 6] =
    [(60, "1時間"), (30, "30分"), (120, "2時間"), (240, "4時間"), (480, "8時間"), (720, "12時間")];

#[component]
pub fn Pauses(desk: super::desk::LiveDesk) -> AnyView {
    let watched = desk.availability;
    let (open, problem) = (RwSignal::new(false), RwSignal::new(None));
    let (reason, minutes) = (RwSignal::new(Reason::Other), RwSignal::new(LENGTHS[0].0));
    let own = Memo::new(move |_| {
        let loads = watched.latest.get().into_iter().flat_map(|board| board.hospitals);
        let pauses = loads.filter(|load| load.id == desk.hospital_id).flat_map(|load| load.pauses);
        pauses.filter(|pause| pause.ends_at > desk.now.get()).collect::<Vec<_>>()
    });
    let categories =
        Memo::new(move |_| watched.latest.get().map(|board| board.categories).unwrap_or_default());
    let set = move |category: String, minutes: u32| {
        spawn_local(async move {
            match clock::in_time(availability::set_pause(category, reason.get_untracked(), minutes)).await {
                Ok(board) => {
                    watched.hear(board);
                    open.set(false);
                }
                Err(error) => problem.set(Some(error.message)),
            }
        });
    };
    let current = move |pause: Pause| {
        view! {
            <li>
                <span>{pause_text(&pause)}</span>
                <Button label="再開" on_press=move || set(pause.category.clone(), 0) />
            </li>
        }
    };
    let one = move |category: String| {
        view! {
            <Button label=category.clone() on_press=move || set(category.clone(), minutes.get()) />
        }
    };
    let show = move |_| {
        problem.set(None);
        reason.set(Reason::Other);
        minutes.set(LENGTHS[0].0);
        open.set(true);
    };
    view! {
        <button disabled=move || !desk.hydrated.get() on:click=show>
            "受入停止"
            <span class="count unread" hidden=move || own.read().is_empty()>
                {move || format!("{}件", own.read().len())}
            </span>
        </button>
        <Show when=move || open.get()>
            <Dialog title="受入の一時停止" on_close=move || open.set(false)>
                <ul class="rows">{move || own.get().into_iter().map(current).collect_view()}</ul>
                <div class="pairs">
                    <label class="field">
                        "理由"
                        <select on:change=move |event| {
                            let code = event_target_value(&event);
                            reason.set(Reason::from_code(&code).unwrap_or(Reason::Other))
                        }>
                            {Reason::ALL.iter().rev().map(|reason| view! {
                                <option value=reason.code()>{reason.label()}</option>
                            }).collect_view()}
                        </select>
                    </label>
                    <label class="field">
                        "自動で再開するまで"
                        <select on:change=move |event| {
                            minutes.set(event_target_value(&event).parse().unwrap_or(LENGTHS[0].0))
                        }>
                            {LENGTHS
                                .map(|(minutes, label)| view! { <option value=minutes>{label}</option> })
                                .into_iter()
                                .collect_view()}
                        </select>
                    </label>
                </div>
                <MaybeProblem problem />
                <Button label="すべて停止する" primary=true on_press=move || set(String::new(), minutes.get()) />
                <p class="hint" hidden=move || categories.read().is_empty()>"次の分類だけ停止することもできます。"</p>
                <div class="link-grid">{move || categories.get().into_iter().map(one).collect_view()}</div>
                <Button label="閉じる" on_press=move || open.set(false) />
            </Dialog>
        </Show>
    }
    .into_any()
}
