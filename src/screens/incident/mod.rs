//! Pieces of an incident's screens that dispatchers, hospitals, crews and the commander share.

pub mod casualties;
pub mod commander;
pub mod entry;
pub mod tally;

use crate::api::incident;
use crate::api::payloads::incident::{IncidentUpdate, IncidentView};
use crate::browser::{clock, page};
use domain::incident::IncidentStep;
use leptos::prelude::*;
use leptos::task::spawn_local;

/// The incidents that a screen knows of, newest first.
#[derive(Clone, Copy)]
pub struct Incidents(pub RwSignal<Vec<IncidentView>>);

impl Incidents {
    pub fn hear(self, new: IncidentView) {
        self.0.update(|all| match all.iter_mut().find(|old| old.id == new.id) {
            Some(old) if old.version > new.version => {}
            Some(old) => *old = new,
            None => all.insert(0, new),
        });
    }

    pub fn apply(self, update: IncidentUpdate) {
        match update {
            IncidentUpdate::Snapshot(all) => self.0.set(all),
            IncidentUpdate::Incident(one) => self.hear(*one),
        }
    }

    pub fn ids(self) -> Vec<i64> {
        self.0.with(|all| all.iter().map(|view| view.id).collect())
    }

    /// Follows one of them. If it leaves the list, its last state stays.
    pub fn watch(self, id: i64) -> Option<Memo<IncidentView>> {
        let find = move || self.0.with(|all| all.iter().find(|view| view.id == id).cloned());
        let first = untrack(find)?;
        Some(Memo::new(move |last: Option<&IncidentView>| {
            find().unwrap_or_else(|| last.unwrap_or(&first).clone())
        }))
    }

    /// The tag of the casualty that a step is about.
    pub fn tag_of(self, step: &IncidentStep) -> Option<String> {
        if let IncidentStep::Register { tag, .. } = step {
            return Some(tag.clone());
        }
        let mut casualties = self.0.get().into_iter().flat_map(|view| view.casualties);
        casualties.find(|casualty| Some(&*casualty.id) == step.casualty()).map(|casualty| casualty.tag)
    }

    /// Sends a signed-in user's step, and passes any refusal to `done`.
    pub fn send(self, id: i64, step: IncidentStep, done: impl FnOnce(Option<String>) + 'static) {
        let command = page::random_id();
        spawn_local(async move {
            let sent =
                clock::retrying(|| incident::take_incident_step(id, command.clone(), step.clone())).await;
            done(sent.map(|view| self.hear(view)).err().map(|error| error.message));
        });
    }

    pub fn sender(self, id: i64, problem: RwSignal<Option<String>>) -> Callback<IncidentStep> {
        Callback::new(move |step| self.send(id, step, move |refusal| _ = problem.try_set(refusal)))
    }
}

/// Title and bulletins. A drill is marked in words and by its frame.
#[component]
pub fn Heading(view: Memo<IncidentView>) -> AnyView {
    let bulletins = move || {
        let lines = view.get().bulletins.into_iter().rev();
        lines.map(|(at, text)| format!("{}　{text}", at.clock())).collect::<Vec<_>>().join("\n")
    };
    view! {
        <section class="card incident" class:is-drill=view.get_untracked().is_drill>
            <h2>{move || view.get().title()}</h2>
            <p class="as-typed">{bulletins}</p>
        </section>
    }
    .into_any()
}
