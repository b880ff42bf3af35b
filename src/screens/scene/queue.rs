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
    /// How far the server's clock was ahead of the device's on joining.
    joined_offset: Option<i64>,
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
    #[serde(default)]
    offset: Option<i64>,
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
            queue.change(|_| ());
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
            kept.joined_offset = clock::offset();
            for queued in kept.steps.iter_mut().filter(|queued| queued.incident.is_none()) {
                queued.is_held |= clock::age(queued.taken_at, queued.offset) >= SAME_SCENE_FOR;
                queued.incident = (!queued.is_held).then_some(id);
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
                offset: clock::offset(),
                step,
            });
        });
    }

    /// What was entered a day after joining waits for the crew to say which incident it belongs to.
    async fn leave_old_scene(self) {
        let Kept { joined: Some((id, _, at)), joined_offset, .. } = self.kept.get_untracked() else { return };
        if !clock::has_expired(at, joined_offset, SAME_SCENE_FOR).await {
            return;
        }
        let since_expiry = clock::age(at, joined_offset) - SAME_SCENE_FOR;
        self.change(|kept| {
            kept.joined.take_if(|(.., joined_at)| *joined_at == at);
            for queued in kept.steps.iter_mut().filter(|queued| queued.incident == Some(id)) {
                if clock::age(queued.taken_at, queued.offset) <= since_expiry {
                    queued.incident = None;
                }
            }
        });
    }

    async fn keep_sending(self, token: StoredValue<String>, incidents: Incidents) {
        self.leave_old_scene().await;
        // The last assignment sent, and the latest time that the server can have given it.
        let mut last: Option<(IncidentStep, Timestamp)> = None;
        while let Some(Kept { secret, steps, joined, .. }) = self.kept.try_get_untracked() {
            let Some((id, Queued { command, taken_at, offset, step, .. })) =
                steps.into_iter().find_map(|queued| Some((queued.incident?, queued)))
            else {
                page::pause(RETRY_MS).await;
                continue;
            };
            let Some(mut waited) = clock::checked_age(taken_at, offset).await else {
                page::pause(RETRY_MS).await;
                continue;
            };
            self.leave_old_scene().await;
            if self.kept.try_with_untracked(|kept| kept.joined == joined) != Some(true) {
                continue;
            }
            // A slow request must not make the crew's own change of mind seem the older of the two.
            if let Some((_, at)) = last.as_ref().filter(|(earlier, _)| is_about_same(earlier, &step)) {
                waited = waited.min((clock::server_now() - *at).max(0));
            }
            let sent = clock::in_time(incident::take_scene_step(
                token.get_value(),
                secret,
                id,
                command.clone(),
                step.clone(),
                Some(waited),
            ))
            .await;
            if sent.is_ok() && matches!(step, IncidentStep::Assign { .. }) {
                last = Some((step.clone(), clock::server_now() - waited));
            }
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
