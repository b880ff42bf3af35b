//! Keeps an open 119 screen up to date: referrals from telephone advice, and the crew's receipt.

use crate::api::dispatch;
use crate::api::payloads::dispatch::Referral;
use crate::browser::{alarm, clock, page};
use domain::rules::urgency::Stage;
use domain::time::Timestamp;
use leptos::prelude::*;
use leptos::task::spawn_local;

const ASK_EVERY_MS: f64 = 2000.0;

/// A call that has been recorded and is still on the screen.
#[derive(Clone, PartialEq)]
pub struct Sent {
    pub call: i64,
    /// Its name, and whether it has a paired phone.
    pub crew: Option<(String, bool)>,
    pub received_at: Option<Timestamp>,
}

impl Sent {
    pub fn describe(&self) -> String {
        match (&self.crew, self.received_at) {
            (None, _) => "指令を取り消しました。救急隊には無線でも伝えてください。".into(),
            (Some((name, _)), Some(at)) => format!("{name}の端末が {} に受信しました。", at.clock()),
            (Some((name, true)), None) => {
                format!("{name}の端末は、まだ受信していません。急ぐときは無線で伝えてください。")
            }
            (Some((name, false)), None) => {
                format!("{name}には登録済みの端末がありません。無線で伝えてください。")
            }
        }
    }
}

pub fn follow(referrals: RwSignal<Vec<Referral>>, sent: RwSignal<Option<Sent>>) {
    // A reply to a question asked before the last revision says nothing about that revision.
    let revision = StoredValue::new(0);
    Effect::new(move || {
        _ = sent.get().filter(|sent| sent.received_at.is_none()).map(|_| *revision.write_value() += 1)
    });
    let refresh = move || async move {
        let (asked, asked_at) = (sent.try_get_untracked()?, revision.try_get_value()?);
        let news = clock::in_time(dispatch::poll_call(asked.as_ref().map(|sent| sent.call))).await.ok()?;
        if revision.try_get_value()? == asked_at && news.received_at.is_some() {
            sent.set(asked.map(|asked| Sent { received_at: news.received_at, ..asked }));
        }
        let shown: Vec<i64> = referrals.try_get_untracked()?.iter().map(|referral| referral.id).collect();
        if shown != news.referrals {
            referrals.try_set(clock::in_time(dispatch::open_call_desk(Stage::Call)).await.ok()?.referrals);
            if news.referrals.iter().any(|id| !shown.contains(id)) {
                alarm::chime();
            }
        }
        Some(())
    };
    Effect::new(move || {
        spawn_local(async move {
            while !sent.is_disposed() {
                page::pause(ASK_EVERY_MS).await;
                refresh().await;
            }
        });
    });
}
