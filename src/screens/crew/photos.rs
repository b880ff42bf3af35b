//! A draft's photos: shrunk as they are chosen, and uploaded one at a time in the background.

use super::Vehicle;
use super::draft::{Draft, DraftPhoto};
use crate::api::ErrorCode;
use crate::api::payloads::crew::{PhotoChoice, Uploaded};
use crate::browser::page;
use crate::browser::photo::{self, File};
use domain::patient::photo::MAX_PER_CASE;
use domain::patient::video::{MAX_PER_CASE as MAX_VIDEOS, is_video};
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::collections::BTreeMap;

const RETRY_MS: f64 = 3000.0;

#[derive(Clone, PartialEq)]
pub enum Upload {
    Waiting,
    Percent(u32),
    Done,
    NoSignal,
    Refused(String),
}

#[derive(Clone, Copy)]
pub struct Photos {
    vehicle: Vehicle,
    pub draft: RwSignal<Draft>,
    uploads: RwSignal<BTreeMap<String, Upload>>,
    uploading: StoredValue<bool>,
    /// How many are still being shrunk.
    pub preparing: RwSignal<usize>,
    pub problem: RwSignal<Option<String>>,
}

impl Photos {
    pub fn for_draft(vehicle: Vehicle, draft: RwSignal<Draft>) -> Photos {
        Photos {
            vehicle,
            draft,
            uploads: RwSignal::default(),
            uploading: StoredValue::new(false),
            preparing: RwSignal::new(0),
            problem: RwSignal::new(None),
        }
    }

    /// The form cannot change patients meanwhile, since the photo would go to the wrong one.
    pub fn is_preparing(self) -> bool {
        self.preparing.get() > 0
    }

    pub fn upload_of(self, id: &str) -> Upload {
        self.uploads.with(|uploads| uploads.get(id).cloned()).unwrap_or(Upload::Waiting)
    }

    pub fn chosen(self) -> Vec<PhotoChoice> {
        let included = self.draft.get_untracked().photos.into_iter().filter(|photo| photo.included);
        included.map(|DraftPhoto { id, held, .. }| PhotoChoice { id, held }).collect()
    }

    fn count_chosen(self, videos: bool) -> usize {
        self.chosen().iter().filter(|photo| is_video(&photo.id) == videos).count()
    }

    /// Says so if there is none.
    pub fn has_room_for_video(self) -> bool {
        let has_room = self.count_chosen(true) < MAX_VIDEOS;
        self.problem.set((!has_room).then(|| format!("動画は1人につき{MAX_VIDEOS}本までです。")));
        has_room
    }

    /// For a photo or video that the phone now holds under this id.
    pub fn add_kept(self, id: String) {
        self.draft.update(|draft| {
            draft.note_contact();
            draft.photos.push(DraftPhoto { id, included: true, held: false });
        });
        self.upload_the_rest();
    }

    pub fn add(self, files: Vec<File>) {
        let room = MAX_PER_CASE.saturating_sub(self.count_chosen(false) + self.preparing.get_untracked());
        self.problem.set((files.len() > room).then(|| format!("写真は1人につき{MAX_PER_CASE}枚までです。")));
        self.draft.update(Draft::note_contact);
        for file in files.into_iter().take(room) {
            self.preparing.update(|count| *count += 1);
            spawn_local(async move {
                let id = page::random_id();
                let kept = photo::keep(&id, &file).await;
                if self.preparing.try_update(|count| *count -= 1).is_none() {
                    return photo::forget(&id);
                }
                match kept {
                    Ok(()) => self.add_kept(id),
                    Err(error) => self.problem.set(Some(error.message)),
                }
            });
        }
    }

    /// After a restore. Sending a photo again is harmless.
    pub fn resume(self) {
        self.uploads.set(BTreeMap::new());
        self.upload_the_rest();
    }

    fn upload_the_rest(self) {
        // The outbox sends a correction's photos, once the crew has chosen who may see them.
        if self.uploading.get_value() || self.draft.with_untracked(|draft| draft.is_amendment) {
            return;
        }
        self.uploading.set_value(true);
        spawn_local(async move {
            while let Some((draft, id)) = self.next_to_upload() {
                self.upload(&draft, id).await;
            }
            self.uploading.try_set_value(false);
        });
    }

    /// `None` too once the form has closed. The outbox then sends whatever had not arrived.
    fn next_to_upload(self) -> Option<(String, String)> {
        let (draft, uploads) = (self.draft.try_get_untracked()?, self.uploads.try_get_untracked()?);
        let is_settled = |id: &String| matches!(uploads.get(id), Some(Upload::Done | Upload::Refused(_)));
        Some((draft.id, draft.photos.into_iter().map(|photo| photo.id).find(|id| !is_settled(id))?))
    }

    async fn upload(self, draft_id: &str, id: String) {
        let address = format!("/api/v1/crew/drafts/{draft_id}/photos/{id}");
        let report = {
            let id = id.clone();
            move |state| _ = self.uploads.try_update(|uploads| uploads.insert(id.clone(), state))
        };
        let on_percent = report.clone();
        let token = self.vehicle.token.get_value();
        let window_left =
            match photo::upload::<Uploaded>(&id, &address, &token, move |n| on_percent(Upload::Percent(n)))
                .await
            {
                Ok(uploaded) => {
                    report(Upload::Done);
                    uploaded.window_left_ms
                }
                Err(error) if error.code.is_passing() => {
                    report(Upload::NoSignal);
                    return page::pause(RETRY_MS).await;
                }
                Err(error) => {
                    report(Upload::Refused(error.message));
                    if error.code != ErrorCode::WindowClosed {
                        return;
                    }
                    0
                }
            };
        self.draft.try_update(|draft| {
            // The form may hold another patient by now.
            if draft.id == draft_id {
                draft.close_window_in(window_left);
            }
        });
    }
}
