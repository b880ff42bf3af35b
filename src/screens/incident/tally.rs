//! Each hospital's answer to the current poll, and the totals.

use crate::api::payloads::incident::{IncidentView, TallyLine};
use crate::screens::patient::Ring;
use crate::ui::button::Button;
use crate::ui::dialog::Dialog;
use domain::code::Code;
use domain::incident::{Colour, IncidentStep, Severity};
use leptos::prelude::*;

/// With `send`, a dispatcher can also record an answer that came by telephone.
#[component]
pub fn Tally(view: Memo<IncidentView>, #[prop(optional)] send: Option<Callback<IncidentStep>>) -> AnyView {
    let by_phone = RwSignal::new(None);
    let row = move |id: i64| {
        let line = Memo::new(move |_| view.get().tally.into_iter().find(|line| line.hospital.id == id));
        let hospital = line.get_untracked().map(|line| line.hospital);
        let is_silent = move || {
            line.get().is_some_and(|line| !line.has_answered())
                && view.with(|view| view.poll > 0 && !view.is_closed)
        };
        let needs_ringing = move || {
            is_silent()
                || (line.get().is_some_and(|line| !line.has_acknowledged)
                    && view.with(|view| view.poll == 0 && !view.is_closed))
        };
        let record = send.map(|_| {
            view! {
                <div hidden=move || !is_silent()>
                    <Button label="電話の回答を記録" on_press=move || by_phone.set(Some(id)) />
                </div>
            }
        });
        view! {
            <li class:silent=is_silent>
                <div>
                    <strong>{hospital.as_ref().map(|hospital| hospital.name.clone())}</strong>
                    <p>{move || line.get().map(|line| describe(&line))}</p>
                </div>
                <div class="actions" class:gone=move || !needs_ringing()>
                    {record} {hospital.map(|hospital| view! { <Ring hospital /> })}
                </div>
            </li>
        }
    };
    let dialog = move || {
        let (hospital, send) = (by_phone.get()?, send?);
        let name =
            view.get_untracked().tally.into_iter().find(|line| line.hospital.id == hospital)?.hospital.name;
        Some(view! {
            <Dialog title=format!("{name}の回答") on_close=move || by_phone.set(None)>
                <PollButtons view hospital send every_number=true />
                <Button label="閉じる" on_press=move || by_phone.set(None) />
            </Dialog>
        })
    };
    view! {
        <section class="card">
            <h2>
                {move || {
                    view.with(|view| {
                        if view.poll == 0 {
                            "受入れ可能数（未照会）".into()
                        } else {
                            format!("受入れ可能数（{}回目の照会）", view.poll)
                        }
                    })
                }}
            </h2>
            <p class="totals as-typed" role="status">{move || view.with(totals)}</p>
            <ul class="rows tally">
                {view.get_untracked().tally.into_iter().map(|line| row(line.hospital.id)).collect_view()}
            </ul>
        </section>
        {dialog}
    }
    .into_any()
}

fn describe(line: &TallyLine) -> String {
    let by_phone = if line.severe.by_phone || line.lesser.by_phone { "（電話）" } else { "" };
    format!(
        "重症 {}　中等症以下 {}{by_phone}{}",
        line.severe,
        line.lesser,
        if line.has_acknowledged { "" } else { "　未確認" }
    )
}

fn totals(view: &IncidentView) -> String {
    let of = |severity: &Severity| {
        let places = || view.tally.iter().map(|line| line.places(*severity));
        let (offered, left): (u32, u32) =
            (places().filter_map(|places| places.offered).sum(), places().map(|places| places.left()).sum());
        let over: u32 = places().map(|places| places.used.saturating_sub(places.offered.unwrap_or(0))).sum();
        let over = if over > 0 { format!("（{over}人超過）") } else { String::new() };
        format!("{} 残り{left}／{offered}{over}", severity.label())
    };
    let silent = view.tally.iter().filter(|line| !line.has_answered()).count();
    let capacity = match view.is_closed {
        true => "事案は終了し、受入れ枠は解除されました".into(),
        false => {
            format!("{}\n未回答 {silent}施設", Severity::ALL.iter().map(of).collect::<Vec<_>>().join("\n"))
        }
    };
    let counts = Colour::ALL
        .iter()
        .zip(&view.counts)
        .map(|(colour, (count, waiting))| format!("{} {count}（未割当{waiting}）", colour.label()));
    format!("{capacity}\n{}\n参加 {}隊", counts.collect::<Vec<_>>().join("　"), view.crews.len())
}

/// One touch for each severity. An answer is final.
#[component]
pub fn PollButtons(
    view: Memo<IncidentView>,
    hospital: i64,
    send: Callback<IncidentStep>,
    #[prop(optional)] every_number: bool,
) -> AnyView {
    let group = move |&severity: &Severity| {
        let places = Memo::new(move |_| {
            view.with(|view| {
                view.tally.iter().find(|line| line.hospital.id == hospital).map(|line| line.places(severity))
            })
        });
        let is_answered = move || places.get().is_some_and(|places| places.offered.is_some());
        let choices: Vec<u32> = match severity {
            // A hospital on the telephone names any number it likes.
            _ if every_number => (0..=20).chain([25, 30, 40, 50]).collect(),
            Severity::Severe => vec![0, 1, 2, 3, 4, 5, 10],
            Severity::Lesser => vec![0, 1, 2, 3, 5, 10, 20],
        };
        let button = move |&places: &u32| {
            let answer = move |_| {
                send.run(IncidentStep::Answer { hospital, poll: view.get_untracked().poll, severity, places })
            };
            let label = if places == 0 { "受入れ不能".into() } else { format!("{places}人") };
            // Disabled and not removed, so that the other severity's buttons stay where they are.
            let is_chosen = move || {
                view.with(|view| {
                    view.tally.iter().any(|line| {
                        line.hospital.id == hospital && line.places(severity).offered == Some(places)
                    })
                })
            };
            view! {
                <button
                    class="button"
                    disabled=is_answered
                    aria-pressed=move || is_chosen().to_string()
                    on:click=answer
                >
                    {label}
                </button>
            }
        };
        view! {
            <div class="stack" role="group" aria-label=severity.label()>
                <h3>{move || format!("{}：{}", severity.label(), places.get().unwrap_or_default())}</h3>
                <div class="actions poll">{choices.iter().map(button).collect_view()}</div>
            </div>
        }
    };
    Severity::ALL.iter().map(group).collect_view().into_any()
}
