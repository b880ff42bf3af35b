//! Who may do what in an incident.

use super::{Casualty, Colour, Incident, Participant, Placement, PollAnswer, Severity, Situation};
use crate::code::Code;
use crate::number::narrow;
use crate::patient::Sex;
use crate::patient::birth::MAX_AGE;
use crate::time::Timestamp;
use serde::{Deserialize, Serialize};

const MOST_CASUALTIES: usize = 2000;
const MOST_BULLETINS: usize = 200;
const MOST_TRIAGES: usize = 50;
const MOST_PLACES: u32 = 999;
const MOST_CHARS: usize = 200;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum IncidentStep {
    Update {
        situation: Situation,
        text: String,
    },
    Poll,
    Close,
    Acknowledge {
        bulletins: usize,
    },
    /// A dispatcher gives this for a hospital that answered by telephone.
    Answer {
        hospital: i64,
        poll: usize,
        severity: Severity,
        places: u32,
    },
    Join,
    /// From a hospital, a walk-in.
    Register {
        id: String,
        tag: String,
        colour: Colour,
        sex: Sex,
        age: Option<u32>,
    },
    Retriage {
        id: String,
        colour: Colour,
    },
    /// With no hospital, takes the assignment back.
    Assign {
        id: String,
        hospital: Option<i64>,
        over_capacity: bool,
    },
    Arrive {
        id: String,
    },
    Void {
        id: String,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum By<'a> {
    Dispatcher,
    Hospital(i64),
    Crew { id: i64, name: &'a str, device: &'a str },
}

type Outcome = Result<(), String>;

fn ensure(holds: bool, otherwise: &str) -> Outcome {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}

impl Situation {
    pub fn check(&self) -> Outcome {
        let fits = |text: &str| (1..=MOST_CHARS).contains(&text.trim().chars().count());
        ensure(
            fits(&self.place) && fits(&self.kind),
            "発生場所と災害種別を、それぞれ1〜200文字で入力してください。",
        )
    }

    pub fn summary(&self) -> String {
        let estimated = self.estimated.map_or("不明".into(), |count| format!("約{count}人"));
        format!("{}、{}。傷病者 {estimated}。NBC {}", self.kind, self.place, self.nbc.label())
    }
}

impl IncidentStep {
    /// The id of the casualty that it is about.
    pub fn casualty(&self) -> Option<&str> {
        use IncidentStep::*;
        match self {
            Register { id, .. } | Retriage { id, .. } | Assign { id, .. } | Arrive { id } | Void { id } => {
                Some(id)
            }
            _ => None,
        }
    }
}

impl Incident {
    pub fn open(
        situation: Situation,
        is_drill: bool,
        hospitals: Vec<Participant>,
        now: Timestamp,
    ) -> Result<Incident, String> {
        situation.check()?;
        ensure(!hospitals.is_empty(), "配信先を1つ以上選んでください。")?;
        let bulletins = vec![(now, situation.summary())];
        let (polls, crews, casualties) = Default::default();
        Ok(Incident {
            is_drill,
            opened_at: now,
            closed_at: None,
            situation,
            bulletins,
            polls,
            hospitals,
            crews,
            casualties,
        })
    }

    /// `at` is when the step was taken, which is earlier than now if it waited for a signal.
    pub fn apply(&mut self, by: By, step: IncidentStep, at: Timestamp) -> Outcome {
        use IncidentStep::*;
        // What a phone recorded before the closing still belongs in the record.
        let is_record = matches!(step, Join | Register { .. } | Retriage { .. } | Assign { .. })
            && matches!(by, By::Crew { .. });
        ensure(
            self.closed_at.is_none_or(|closed_at| is_record && at <= closed_at),
            "この事案は終了しています。",
        )?;
        match (step, by) {
            (Update { situation, text }, By::Dispatcher) => {
                situation.check()?;
                ensure(text.chars().count() <= MOST_CHARS, "続報は200文字以内にしてください。")?;
                self.announce(at, format!("{}。{}", situation.summary(), text.trim()))?;
                self.situation = situation;
            }
            (Poll, By::Dispatcher) => {
                self.announce(at, format!("受入れ可能数の照会（{}回目）", self.polls.len() + 1))?;
                self.polls.push(at);
            }
            (Close, By::Dispatcher) => self.closed_at = Some(at),
            (Acknowledge { bulletins }, By::Hospital(id)) => {
                let seen = bulletins.min(self.bulletins.len());
                let hospital = self.hospital_mut(id)?;
                hospital.acknowledged = hospital.acknowledged.max(seen);
            }
            (Answer { hospital, poll, severity, places }, _)
                if [By::Dispatcher, By::Hospital(hospital)].contains(&by) =>
            {
                self.answer(
                    hospital,
                    PollAnswer { poll, severity, places, at, by_phone: by == By::Dispatcher },
                )?;
            }
            (Join, By::Crew { id, name, .. }) => self.join(id, name),
            (Register { id, tag, colour, sex, age }, By::Crew { .. } | By::Hospital(_)) => {
                let tag = narrow(&tag).to_uppercase();
                let (crew, device, placement, arrived_at) = Default::default();
                self.register(
                    by,
                    Casualty {
                        id,
                        tag,
                        sex,
                        age,
                        triages: vec![(at, colour)],
                        crew,
                        device,
                        placement,
                        assigned_at: None,
                        arrived_at,
                        is_void: false,
                    },
                    at,
                )?;
            }
            (Retriage { id, colour }, _) => {
                let triages = &mut self.casualty_mut(by, &id)?.triages;
                ensure(triages.len() < MOST_TRIAGES, "再トリアージは1人につき50回までです。")?;
                // A step that waited for a signal must not overrule a later one.
                triages.insert(triages.partition_point(|(earlier, _)| *earlier <= at).max(1), (at, colour));
            }
            (Assign { id, hospital, over_capacity }, By::Dispatcher | By::Crew { .. }) => {
                self.assign(by, &id, hospital, over_capacity, at)?
            }
            (Arrive { id }, By::Dispatcher | By::Hospital(_)) => {
                let casualty = self.casualty_mut(by, &id)?;
                ensure(casualty.placement.is_some(), "先に搬送先を決めてください。")?;
                casualty.arrived_at.get_or_insert(at);
            }
            (Void { id }, _) => {
                let casualty = self.casualty_mut(by, &id)?;
                ensure(
                    !matches!(by, By::Hospital(_)) || casualty.crew.is_empty(),
                    "救急隊が登録した傷病者は、指令室が取り消します。",
                )?;
                casualty.is_void = true;
            }
            _ => return Err("この操作を行う権限がありません。".into()),
        }
        Ok(())
    }

    fn announce(&mut self, at: Timestamp, text: String) -> Outcome {
        ensure(self.bulletins.len() < MOST_BULLETINS, "1つの事案で配信できるのは200回までです。")?;
        self.bulletins.push((at, text));
        Ok(())
    }

    fn join(&mut self, id: i64, name: &str) {
        if !self.crews.iter().any(|(joined, _)| *joined == id) {
            self.crews.push((id, name.into()));
        }
    }

    fn hospital_mut(&mut self, id: i64) -> Result<&mut Participant, String> {
        self.hospitals
            .iter_mut()
            .find(|hospital| hospital.id == id)
            .ok_or_else(|| "この病院は配信先ではありません。".into())
    }

    fn casualty_mut(&mut self, by: By, id: &str) -> Result<&mut Casualty, String> {
        let found = self
            .casualties
            .iter_mut()
            .find(|casualty| casualty.id == id && !casualty.is_void && casualty.concerns(by));
        found.ok_or_else(|| "この傷病者は見つかりません。".into())
    }

    /// Final, so that the scene never works from a figure that changes under it.
    fn answer(&mut self, hospital: i64, answer: PollAnswer) -> Outcome {
        ensure(
            answer.poll > 0 && answer.poll == self.polls.len(),
            "新しい照会が出ています。もう一度回答してください。",
        )?;
        ensure(answer.places <= MOST_PLACES, "人数は0〜999で入力してください。")?;
        let answers = &mut self.hospital_mut(hospital)?.answers;
        let is_answered =
            answers.iter().any(|earlier| (earlier.poll, earlier.severity) == (answer.poll, answer.severity));
        ensure(!is_answered, "この照会には回答済みです。回答は修正できません。")?;
        answers.push(answer);
        Ok(())
    }

    fn register(&mut self, by: By, mut casualty: Casualty, at: Timestamp) -> Outcome {
        ensure(self.casualties.len() < MOST_CASUALTIES, "1つの事案に登録できるのは2000人までです。")?;
        ensure(casualty.tag.chars().count() <= 20, "タッグ番号は20文字以内にしてください。")?;
        ensure(casualty.age.is_none_or(|age| age <= MAX_AGE), "年齢は0〜130で入力してください。")?;
        ensure(
            casualty.id.len() <= 64 && !self.casualties.iter().any(|other| other.id == casualty.id),
            "この傷病者は登録済みです。",
        )?;
        match by {
            By::Crew { id, name, device } => {
                self.join(id, name);
                (casualty.crew, casualty.device) = (name.into(), device.into());
            }
            By::Hospital(hospital) => {
                casualty.placement =
                    Some(Placement { hospital, at, poll: self.polls.len(), is_over_capacity: false });
                casualty.arrived_at = Some(at);
            }
            By::Dispatcher => {}
        }
        self.casualties.push(casualty);
        Ok(())
    }

    fn assign(
        &mut self,
        by: By,
        id: &str,
        hospital: Option<i64>,
        over_capacity: bool,
        at: Timestamp,
    ) -> Outcome {
        let casualty = self.casualty_mut(by, id)?;
        let last_assigned_at =
            casualty.assigned_at.or(casualty.placement.as_ref().map(|placement| placement.at));
        if casualty.hospital() == hospital {
            casualty.assigned_at = last_assigned_at.max(Some(at));
            return Ok(());
        }
        if last_assigned_at.is_some_and(|last| last > at) {
            let standing = casualty
                .hospital()
                .and_then(|id| self.hospital(id))
                .map_or("未定", |hospital| &hospital.name);
            return Err(format!(
                "電波を待つ間に搬送先が変更されたため、この割当は記録していません。今の搬送先：{standing}"
            ));
        }
        ensure(casualty.arrived_at.is_none(), "すでに病院に到着しています。")?;
        let severity = casualty.colour().severity();
        let mut placement = None;
        if let Some(hospital) = hospital {
            let participant = self.hospital(hospital).ok_or("この病院は配信先ではありません。")?;
            let is_full = severity.is_some_and(|severity| self.places(participant, severity).left() == 0);
            ensure(
                !is_full || over_capacity,
                &format!(
                    "{}の枠は残っていません。別の病院を選ぶか、超過を承知で割り当ててください。",
                    participant.name
                ),
            )?;
            placement = Some(Placement { hospital, at, poll: self.polls.len(), is_over_capacity: is_full });
        }
        let casualty = self.casualty_mut(by, id)?;
        (casualty.placement, casualty.assigned_at) = (placement, Some(at));
        Ok(())
    }
}

impl Casualty {
    /// A hospital has those coming to it, and a phone those that it registered.
    pub fn concerns(&self, by: By) -> bool {
        match by {
            By::Dispatcher => true,
            By::Hospital(id) => self.hospital() == Some(id),
            By::Crew { device, .. } => self.device == device,
        }
    }
}
