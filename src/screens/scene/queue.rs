//! A phone's steps at a scene, kept until the server has them.

use crate::api::incident;
use crate::browser::storage::Store;
use crate::browser::{clock, page};
use crate::screens::incident::Incidents;
use domain::incident::IncidentStep;
use domain::time::{DAY, Timestamp};
use leptos::prelude::*;
use leptos::task::spawn_local;
use serde::{Deserialize, Serialize};

const KEY: &str = "hanso.scene";
/// After this long, a phone is no longer taken to be at the same scene.
const SAME_SCENE_FOR: i64 = DAY;
const RETRY_MS: f64 = 2000.0;

/// A stored format: new fields need a default.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Kept {
    secret: String,
    /// Id and title, and when.
    joined: Option<(i64, String, Timestamp)>,
    steps: Vec<Queued>,
    problems: Vec<String>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Queued {
    command: String,
    /// `None` until the crew joins one.
    incident: Option<i64>,
    /// Refused, or too old to belong to whichever incident comes next. The crew says where it goes.
    is_held: bool,
    taken_at: Timestamp,
    step: IncidentStep,
}

#[derive(Clone, Copy)]
pub struct Queue {
    kept: RwSignal<Kept>,
    is_durable: StoredValue<bool>,
}

impl Queue {
    pub fn start(token: StoredValue<String>, incidents: Incidents) -> Queue {
        let queue = Queue { kept: RwSignal::default(), is_durable: StoredValue::new(true) };
        Effect::new(move || {
            let now = clock::device_now();
            queue.change(|kept| {
                for queued in kept.steps.iter_mut().filter(|queued| queued.incident.is_none()) {
                    queued.is_held |= now - queued.taken_at >= SAME_SCENE_FOR;
                }
                kept.joined.take_if(|(.., at)| now - *at >= SAME_SCENE_FOR);
            });
            spawn_local(queue.keep_sending(token, incidents));
        });
        // What is registered after the closing must not be sent to it.
        Effect::new(move || {
            if incidents
                .0
                .with(|all| all.iter().any(|view| view.is_closed && Some(view.id) == queue.joined()))
            {
                queue.change(|kept| kept.joined = None);
            }
        });
        queue
    }

    /// Starts from what is stored, since another tab may have queued something.
    fn change(self, change: impl FnOnce(&mut Kept)) {
        let stored = Store::Device.get(KEY).filter(|_| self.is_durable.get_value());
        let mut kept = stored.unwrap_or_else(|| self.kept.get_untracked());
        change(&mut kept);
        if kept.secret.is_empty() {
            kept.secret = page::random_id();
        }
        self.is_durable.set_value(Store::Device.set(KEY, &kept));
        self.kept.set(kept);
        page::end_pauses();
    }

    pub fn secret(self) -> String {
        self.change(|_| ());
        self.kept.get_untracked().secret
    }

    pub fn joined(self) -> Option<i64> {
        self.kept.with(|kept| kept.joined.as_ref().map(|(id, ..)| *id))
    }

    pub fn joined_title(self) -> Option<String> {
        self.kept.get().joined.map(|(_, title, _)| title)
    }

    pub fn steps(self) -> Vec<IncidentStep> {
        self.kept.get().steps.into_iter().map(|queued| queued.step).collect()
    }

    pub fn problems(self) -> Vec<String> {
        self.kept.get().problems
    }

    pub fn clear_problems(self) {
        self.change(|kept| kept.problems.clear());
    }

    pub fn join(self, id: i64, title: String) {
        self.change(|kept| {
            kept.joined = Some((id, title, clock::device_now()));
            for queued in kept.steps.iter_mut().filter(|queued| !queued.is_held) {
                queued.incident.get_or_insert(id);
            }
        });
        self.add(IncidentStep::Join);
    }

    /// How many casualties are bound for no incident.
    pub fn stranded(self) -> usize {
        let is_stranded = |queued: &&Queued| {
            queued.incident.is_none() && matches!(queued.step, IncidentStep::Register { .. })
        };
        self.kept.with(|kept| kept.steps.iter().filter(is_stranded).count())
    }

    pub fn send_stranded(self, id: i64) {
        self.change(|kept| kept.steps.iter_mut().for_each(|queued| _ = queued.incident.get_or_insert(id)));
    }

    pub fn discard_stranded(self) {
        self.change(|kept| kept.steps.retain(|queued| queued.incident.is_some()));
    }

    pub fn add(self, step: IncidentStep) {
        self.change(|kept| {
            // A step about an unsent casualty goes wherever the casualty goes.
            let (incident, is_held) =
                match kept.steps.iter().find(|queued| is_about_same(&queued.step, &step)) {
                    Some(earlier) => (earlier.incident, earlier.is_held),
                    None => (kept.joined.as_ref().map(|(id, ..)| *id), false),
                };
            kept.steps.push(Queued {
                command: page::random_id(),
                incident,
                is_held,
                taken_at: clock::device_now(),
                step,
            });
        });
    }

    async fn keep_sending(self, token: StoredValue<String>, incidents: Incidents) {
        while let Some(Kept { secret, steps, .. }) = self.kept.try_get_untracked() {
            let Some((id, Queued { command, taken_at, step, .. })) =
                steps.into_iter().find_map(|queued| Some((queued.incident?, queued)))
            else {
                page::pause(RETRY_MS).await;
                continue;
            };
            let queued_ms = Some(clock::device_now() - taken_at);
            let sent = clock::in_time(incident::take_scene_step(
                token.get_value(),
                secret,
                id,
                command.clone(),
                step.clone(),
                queued_ms,
            ))
            .await;
            match sent.map(|view| incidents.hear(view)).err() {
                // A replaced QR code is mended by scanning the new one.
                Some(error) if error.code.is_passing() || error.code == crate::api::ErrorCode::Forbidden => {
                    _ = page::pause(RETRY_MS).await
                }
                None => self.change(|kept| kept.steps.retain(|queued| queued.command != command)),
                Some(refusal) => {
                    let tag = untrack(|| incidents.tag_of(&step))
                        .map(|tag| format!("No.{tag}："))
                        .unwrap_or_default();
                    self.change(|kept| kept.refuse(&command, &step, format!("{tag}{}", refusal.message)));
                }
            }
        }
    }
}

fn is_about_same(one: &IncidentStep, other: &IncidentStep) -> bool {
    one.casualty().is_some() && one.casualty() == other.casualty()
}

impl Kept {
    /// A refused casualty is held, with its later steps. Any other step is dropped, and the crew told.
    fn refuse(&mut self, command: &str, step: &IncidentStep, problem: String) {
        if matches!(step, IncidentStep::Register { .. }) {
            for queued in self.steps.iter_mut().filter(|queued| is_about_same(&queued.step, step)) {
                (queued.incident, queued.is_held) = (None, true);
            }
        } else {
            self.steps.retain(|queued| queued.command != command);
        }
        if !self.problems.contains(&problem) {
            self.problems.push(problem);
        }
    }
}
