//! The banner and sound that stay until someone at the hospital acknowledges them.

use super::desk::LiveDesk;
use super::incidents::{IncidentAlarm, IncidentBanner};
use crate::api::hospital;
use crate::api::payloads::hospital::CaseRow;
use crate::browser::alarm;
use crate::browser::live::Link;
use crate::ui::banner::Banner;
use crate::ui::button::Button;
use domain::case::Alert;
use domain::case::exchange::HospitalStep;
use domain::code::Code;
use domain::time::MINUTE;
use leptos::prelude::*;
use leptos::task::spawn_local;

/// Nobody watches a ward screen, so one that has been cut off for this long says so aloud.
const CUT_OFF_AFTER: i64 = 2 * MINUTE;
/// One press acknowledges only the patients that the banner names.
const MOST_NAMED: usize = 4;

/// The server reminds a ward of its 医師に確認中 by raising the first alert again.
fn is_reminder(row: &CaseRow) -> bool {
    row.is_consult_overdue && row.alert == Some(Alert::NewCase)
}

/// No free text: the banner also shows on the wall display, and a complaint can hold a name.
fn describe(row: &CaseRow) -> String {
    let declared =
        row.findings.declared.map(|declared| format!("【{}】", declared.label())).unwrap_or_default();
    let alert = if is_reminder(row) {
        "医師に確認中のままです"
    } else {
        row.alert.map_or("", Alert::label)
    };
    format!("{alert}：{} {declared}{}　{}", row.number, row.findings.age_and_sex(), row.urgency_label)
}

fn cut_off(desk: LiveDesk) -> Memo<bool> {
    let opened_at = desk.now.get_untracked();
    Memo::new(move |_| match desk.link.get() {
        Link::Lost(fresh_at) => desk.now.get() - fresh_at.unwrap_or(opened_at) >= CUT_OFF_AFTER,
        link => link == Link::Refused,
    })
}

#[component]
pub fn Alerts(desk: LiveDesk) -> AnyView {
    // Quieted here at once, even if the server cannot be told.
    let quieted = RwSignal::new(Vec::new());
    let pending = Memo::new(move |_| {
        let mut rows = desk.rows.get();
        rows.retain(|row| {
            row.alert.is_some()
                && !quieted.read().contains(&(row.number, row.version))
                && desk.link.get() != Link::Refused
        });
        rows.sort_by_key(|row| (!row.is_critical, row.alert));
        rows
    });
    let cancelled = Memo::new(move |_| {
        desk.notices.get().into_iter().rfind(|notice| notice.is_urgent && !notice.is_read)
    });
    let sounds = move |row: &CaseRow| {
        is_reminder(row) || row.alert.is_some_and(|alert| alert.sounds(&desk.muted.read(), row.is_critical))
    };
    let (is_cut_off, hushed) = (cut_off(desk), RwSignal::new(false));
    Effect::new(move || hushed.set(is_cut_off.get() && hushed.get_untracked()));
    let incident_alarm = IncidentAlarm::new(desk);
    let warns = move || is_cut_off.get() && !hushed.get();
    alarm::ring_while(
        Signal::derive(move || {
            pending.read().iter().any(sounds)
                || cancelled.read().is_some()
                || warns()
                || incident_alarm.rings()
        }),
        true,
    );

    let acknowledge = move |rows: &[CaseRow]| {
        for &CaseRow { number, version, .. } in rows {
            quieted.write().push((number, version));
            spawn_local(async move { _ = desk.take(number, HospitalStep::Acknowledge { version }).await });
        }
    };
    let case_banner = move || {
        let mut rows = pending.get();
        let first = rows.first()?.clone();
        let unnamed = rows.split_off(rows.len().min(MOST_NAMED)).len();
        let mut others: Vec<_> = rows[1..].iter().map(describe).collect();
        others.extend((unnamed > 0).then(|| format!("ほか{unnamed}件")));
        let all = (rows.len() > 1).then(|| {
            let label = format!("{}件{}確認", rows.len(), if unnamed > 0 { "を" } else { "すべて" });
            view! { <Button label on_press=move || acknowledge(&rows) /> }
        });
        let address = format!("/hospital/cases/{}", first.number);
        Some(view! {
            <Banner
                text=describe(&first)
                others
                action="確認"
                is_alarm=first.is_critical
                on_press=move || acknowledge(std::slice::from_ref(&first))
            >
                <a class="button" href=address>"開く"</a>
                {all}
            </Banner>
        })
    };
    let notice_banner = move || {
        let notice = cancelled.get()?;
        let read = move || {
            desk.notices
                .write()
                .iter_mut()
                .filter(|older| older.id <= notice.id)
                .for_each(|older| older.is_read = true);
            spawn_local(async move { _ = hospital::read_notices(notice.id).await });
        };
        Some(view! { <Banner text=notice.text action="確認" is_alarm=true on_press=read /> })
    };
    let link_banner = move || {
        let text = "この画面には新しい患者が表示されません。電話で対応してください。".to_owned();
        warns().then(
            || view! { <Banner text action="音を止める" is_alarm=true on_press=move || hushed.set(true) /> },
        )
    };
    view! {
        <aside class="banners screen-only" aria-label="アラート">
            {link_banner} {notice_banner} {case_banner}
            <IncidentBanner alarm=incident_alarm />
        </aside>
    }
    .into_any()
}
