//! A list of casualties, and what can be done with each.

use crate::api::payloads::incident::IncidentView;
use crate::ui::button::Button;
use crate::ui::dialog::{Confirm, Menu};
use domain::code::Code;
use domain::incident::{Casualty, Colour, IncidentStep};
use leptos::prelude::*;

#[derive(Clone, Copy, PartialEq)]
enum Asking {
    Hospital,
    OverCapacity(i64),
    Colour,
    Void,
}

pub fn describe(casualty: &Casualty) -> String {
    let age = casualty.age.map_or("年齢不明".into(), |age| format!("{age}歳"));
    format!("{}　{age} {}", tag_label(&casualty.tag), casualty.sex.label())
}

pub fn tag_label(tag: &str) -> String {
    if tag.is_empty() { "タッグなし".into() } else { format!("No.{tag}") }
}

#[component]
pub fn ColourBadge(colour: Colour) -> AnyView {
    view! { <span class="urgency" data-colour=colour.code()>{colour.label()}</span> }.into_any()
}

/// Oldest first, so that a new casualty moves nothing. A hospital marks arrivals; the others assign.
#[component]
pub fn Casualties(
    view: Memo<IncidentView>,
    send: Callback<IncidentStep>,
    #[prop(optional)] at_hospital: bool,
) -> AnyView {
    let ids = move || {
        view.with(|view| view.casualties.iter().map(|casualty| casualty.id.clone()).collect::<Vec<_>>())
    };
    view! {
        <ul class="rows casualties">
            <For each=ids key=String::clone let:id>
                <Row view send at_hospital id />
            </For>
        </ul>
        <p class="hint" hidden=move || view.with(|view| !view.casualties.is_empty())>"まだいません。"</p>
    }
    .into_any()
}

#[component]
fn Row(view: Memo<IncidentView>, send: Callback<IncidentStep>, at_hospital: bool, id: String) -> AnyView {
    let id = StoredValue::new(id);
    let casualty = Memo::new(move |_| {
        view.with(|view| view.casualties.iter().find(|casualty| casualty.id == id.get_value()).cloned())
    });
    let asking = RwSignal::new(None);
    let summary = move || {
        let casualty = casualty.get()?;
        let (line, remarks) = (describe(&casualty), view.with(|view| remarks(view, &casualty)));
        let is_over_capacity =
            casualty.placement.as_ref().is_some_and(|placement| placement.is_over_capacity);
        let is_repeated = view.with(|view| view.repeated_tags.contains(&casualty.tag));
        Some(view! {
            <p><ColourBadge colour=casualty.colour() /> " " <strong>{line}</strong></p>
            <p class="field-error">{is_repeated.then_some("タッグ番号が重複しています")}</p>
            <p class:field-error=is_over_capacity>{remarks}</p>
        })
    };
    let has_arrived = move || casualty.get().is_some_and(|casualty| casualty.arrived_at.is_some());
    let main = match at_hospital {
        true => {
            view! { <Button label="到着" on_press=move || send.run(IncidentStep::Arrive { id: id.get_value() }) /> }
        }
        false => view! { <Button label="搬送先" on_press=move || asking.set(Some(Asking::Hospital)) /> },
    };
    let dialog =
        move || Some(ask(asking.get()?, asking, &view.get_untracked(), casualty.get_untracked()?, send));
    view! {
        <li>
            <div>{summary}</div>
            <div class="actions" hidden=move || view.with(|view| view.is_closed)>
                <div class:gone=has_arrived>{main}</div>
                <Button label="区分・取消" on_press=move || asking.set(Some(Asking::Colour)) />
            </div>
            {dialog}
        </li>
    }
    .into_any()
}

fn remarks(view: &IncidentView, casualty: &Casualty) -> String {
    let hospital = view.tally.iter().find(|line| Some(line.hospital.id) == casualty.hospital());
    let history = casualty.triages.iter().map(|(at, colour)| format!("{} {}", at.clock(), colour.label()));
    let parts = [
        Some(hospital.map_or("搬送先は未定".into(), |line| format!("→ {}", line.hospital.name))),
        casualty.placement.as_ref().filter(|placement| placement.is_over_capacity).map(|_| "枠を超過".into()),
        casualty.arrived_at.map(|at| format!("{} 到着", at.clock())),
        Some(if casualty.crew.is_empty() { "直接来院".into() } else { casualty.crew.clone() }),
        (casualty.triages.len() > 1).then(|| history.collect::<Vec<_>>().join("→")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join("　")
}

fn ask(
    question: Asking,
    asking: RwSignal<Option<Asking>>,
    view: &IncidentView,
    casualty: Casualty,
    send: Callback<IncidentStep>,
) -> AnyView {
    let (id, title) = (StoredValue::new(casualty.id.clone()), describe(&casualty));
    let close = move || _ = asking.try_set(None);
    let assign = move |hospital, over_capacity| {
        send.run(IncidentStep::Assign { id: id.get_value(), hospital, over_capacity })
    };
    match question {
        Asking::Hospital => {
            let places = |line: &crate::api::payloads::incident::TallyLine| {
                casualty.colour().severity().map(|severity| line.places(severity))
            };
            let mut lines: Vec<_> = view.tally.iter().map(|line| (&line.hospital, places(line))).collect();
            lines.sort_by_key(|(_, places)| places.is_some_and(|places| places.left() == 0));
            let full: Vec<i64> = lines
                .iter()
                .filter(|(_, places)| places.is_some_and(|places| places.left() == 0))
                .map(|(to, _)| to.id)
                .collect();
            let options = lines.iter().map(|(to, places)| {
                (
                    to.id.to_string(),
                    format!("{} {}", to.name, places.map(|places| places.to_string()).unwrap_or_default()),
                )
            });
            let options = options
                .chain(casualty.hospital().map(|_| (String::new(), "割当を取り消す".into())))
                .collect();
            let choose = move |chosen: String| match chosen.parse().ok() {
                Some(hospital) if full.contains(&hospital) => {
                    asking.set(Some(Asking::OverCapacity(hospital)))
                }
                hospital => {
                    assign(hospital, false);
                    close();
                }
            };
            view! { <Menu title=format!("{title} の搬送先") options on_choose=choose on_close=close /> }
                .into_any()
        }
        Asking::OverCapacity(hospital) => {
            let (text, confirm) = (
                "この病院の枠は残っていません。超過として記録され、全員に表示されます。",
                move || assign(Some(hospital), true),
            );
            view! {
                <Confirm
                    title="枠を超えて割り当てますか"
                    text
                    action="超過して割り当てる"
                    on_confirm=confirm
                    on_close=close
                />
            }
            .into_any()
        }
        Asking::Colour => {
            let options =
                Colour::choices().into_iter().chain([(String::new(), "この登録を取り消す".into())]).collect();
            let choose = move |code: String| match Colour::from_code(&code) {
                None => asking.set(Some(Asking::Void)),
                Some(colour) => {
                    send.run(IncidentStep::Retriage { id: id.get_value(), colour });
                    close();
                }
            };
            view! { <Menu title=format!("{title} の再トリアージ") options on_choose=choose on_close=close /> }
                .into_any()
        }
        Asking::Void => {
            let void = move || send.run(IncidentStep::Void { id: id.get_value() });
            let text = "重複や誤登録のときに使います。記録には「取り消し」として残ります。";
            view! {
                <Confirm
                    title=format!("{title} を取り消しますか")
                    text
                    action="取り消す"
                    on_confirm=void
                    on_close=close
                />
            }
            .into_any()
        }
    }
}
