//! What the crew must notice, whichever screen it is on.

use super::Screen;
use super::outbox::Outbox;
use super::questions::{QUESTIONS, is_heard};
use crate::browser::storage::Store;
use crate::browser::{alarm, page, taps};
use crate::ui::banner::Banner;
use crate::ui::clock_warning::ClockWarning;
use crate::ui::slim::Slim;
use domain::case::exchange::CrewStep;
use domain::case::{Ending, Standing};
use leptos::prelude::*;

/// When the last yes that this phone announced was given.
const ANNOUNCED: &str = "hanso.announced-yes";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Alarm,
    Refusal,
    Approval,
    Prompt,
    Lapsed,
    Question,
    Yes,
}

#[derive(Clone, PartialEq)]
struct Item {
    kind: Kind,
    key: String,
    text: String,
    version: i64,
}

fn items(outbox: Outbox) -> Vec<Item> {
    let mut items = Vec::new();
    outbox.vehicle.now.track();
    for own in outbox.own.get() {
        let case = outbox.case(&own);
        let version = case.as_ref().map_or(0, |case| case.board.version);
        let mut add = |kind, text| items.push(Item { kind, key: own.key.clone(), text, version });
        if let Some(problem) = &own.problem {
            add(
                Kind::Refusal,
                format!(
                    "{}：{problem}",
                    own.number.map_or("未送信の患者".into(), |number| number.to_string())
                ),
            );
        }
        if own.needs_approval() {
            add(Kind::Approval, format!("{} に登録した患者が未送信のままです", own.pressed_at().clock()));
        }
        let Some(case) = case else { continue };
        let number = case.board.number;
        let is_acknowledged = |since| {
            own.unsent_steps
                .iter()
                .any(|queued| matches!(queued.step, CrewStep::Acknowledge { version } if version >= since))
        };
        if let Some(alarm) = case.alarm.filter(|alarm| !is_acknowledged(alarm.version)) {
            add(Kind::Alarm, format!("{number}：{}", alarm.text));
        }
        if let Some(at) = case.lapses_at.filter(|_| own.unsent_steps.is_empty()) {
            add(Kind::Prompt, format!("{number} はまだ対応中ですか。{}に自動で終了します", at.clock()));
        }
        match case.board.state.ending {
            Some(Ending::Lapsed) => {
                add(Kind::Lapsed, format!("{number} は応答がないため自動で終了しました。再開できます"))
            }
            Some(_) => {}
            None => {
                let open = case.questions.iter().filter(|question| question.reply.is_none());
                for question in open.filter(|question| is_heard(case.board.state, question.hospital)) {
                    add(
                        Kind::Question,
                        format!(
                            "{number}：{}から質問「{}」",
                            case.board.name_of(question.hospital),
                            question.text
                        ),
                    );
                }
            }
        }
    }
    items
}

/// The newest 受入可 for a patient who still needs one, with its time as its version.
fn newest_yes(outbox: Outbox) -> Option<Item> {
    let mut newest: Option<Item> = None;
    for own in outbox.own.get() {
        let Some(case) = outbox.case(&own).filter(|case| case.board.state.is_unplaced()) else { continue };
        for to in case.board.recipients.iter().filter(|to| to.standing == Some(Standing::Able)) {
            let version = to.answered_at.map_or(0, |at| at.0);
            if newest.as_ref().is_none_or(|newest| version > newest.version) {
                let text = format!("{}：{}が受入可", case.board.number, to.hospital.name);
                newest = Some(Item { kind: Kind::Yes, key: own.key.clone(), text, version });
            }
        }
    }
    newest
}

/// Sounds each yes once, going by its time, so that neither a reconnection nor a reload repeats it.
/// Gives the time of one that came while the crew was on another screen, until it opens the case.
fn announce_yeses(outbox: Outbox) -> RwSignal<Option<i64>> {
    let unseen = RwSignal::new(None);
    Effect::new(move |announced: Option<i64>| {
        let announced = announced.or_else(|| Store::Device.get(ANNOUNCED)).unwrap_or(0);
        let Some(Item { key, version, .. }) = newest_yes(outbox) else { return announced };
        if version > announced {
            Store::Device.set(ANNOUNCED, &version);
            alarm::chime();
            unseen.set(Some(version));
        }
        if outbox.vehicle.screen.get() == Screen::Case(key) {
            unseen.set(None);
        }
        announced.max(version)
    });
    unseen
}

#[component]
pub fn Attention(outbox: Outbox) -> AnyView {
    Effect::new(taps::guard);
    // News that needs no word back to the server is put away on this screen alone.
    let put_away = RwSignal::new(Vec::<String>::new());
    let unseen_yes = announce_yeses(outbox);
    let first = Memo::new(move |_| {
        let yes = unseen_yes.get().and_then(|at| newest_yes(outbox).filter(|yes| yes.version == at));
        let shown = items(outbox).into_iter().filter(|item| !put_away.read().contains(&item.text));
        shown.chain(yes).min_by_key(|item| item.kind).map(|item| (item.kind, item.key, item.text))
    });
    let kind = Memo::new(move |_| first.get().map(|(kind, ..)| kind));
    alarm::ring_while(Signal::derive(move || kind.get() == Some(Kind::Alarm)), false);
    Effect::new(move || {
        if first.get().is_some_and(|(kind, ..)| !matches!(kind, Kind::Alarm | Kind::Yes)) {
            alarm::chime();
        }
    });

    let banner = move |(kind, key, text): (Kind, String, String)| {
        let action = match kind {
            Kind::Alarm | Kind::Refusal => "確認",
            Kind::Prompt => "対応中です",
            _ => "開く",
        };
        let shown = text.clone();
        let press = move || {
            let version =
                untrack(|| items(outbox)).iter().find(|item| item.key == key).map_or(0, |item| item.version);
            match kind {
                Kind::Alarm | Kind::Prompt => outbox.take(&key, CrewStep::Acknowledge { version }),
                Kind::Refusal if outbox.find(&key).is_some_and(|own| own.number.is_some()) => {
                    outbox.change(&key, |own| own.problem = None)
                }
                _ => put_away.write().push(text.clone()),
            }
            if kind != Kind::Prompt {
                outbox.vehicle.show(Screen::Case(key.clone()));
            }
            if kind == Kind::Question {
                set_timeout(|| page::focus(QUESTIONS), std::time::Duration::from_millis(100));
            }
        };
        view! { <Banner text=shown action is_alarm=kind == Kind::Alarm on_press=press /> }
    };
    view! {
        <ClockWarning />
        <div class="banners top">{move || first.get().map(banner)}</div>
    }
    .served()
}
