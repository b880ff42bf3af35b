//! Getting a hospital's attention: banner, sound and push, and SMS where the news is a request.

use super::{Edit, announce};
use crate::api::Result;
use crate::domain::alert::Alert;
use crate::domain::code::Code;
use crate::server::alerts;

/// Raises an alert at those of `hospitals` that can see the case.
pub async fn raise(edit: &mut Edit, hospitals: &[i64], alert: Alert) -> Result<()> {
    let (case, now) = (&mut edit.case, edit.write.now);
    let (version, is_critical, state) = (case.version, case.is_critical(), case.state);
    if matches!(alert, Alert::NewCase | Alert::Reopened | Alert::Worsened) {
        case.content.log.alerted = Some((now, 0));
    }
    // No patient content: a notification shows on a locked screen.
    let title = format!("{}{}", if is_critical { "【緊急】" } else { "" }, alert.label());
    let push = alerts::Push {
        title,
        body: case.number.to_string(),
        address: format!("/hospital/cases/{}", case.number),
    };

    let can_see = |id: i64| hospitals.contains(&id) && state.access(id, now).is_ok();
    for asked in
        case.recipients.iter_mut().filter(|asked| can_see(asked.hospital_id) && asked.dismissed_at.is_none())
    {
        let muted = alerts::parse_muted(&asked.muted_alerts);
        // One that sounds is never hidden behind one that does not.
        let rank = |alert: &Alert| (!alert.sounds(&muted, is_critical), *alert);
        // One push is enough for a run of photos.
        let is_repeat =
            alert == Alert::Amended && asked.alert.is_some_and(|pending| pending.sounds(&muted, is_critical));
        asked.alert = asked.alert.into_iter().chain([alert]).min_by_key(rank);
        asked.alert_version = version;
        if alert.sounds(&muted, is_critical) && !is_repeat {
            alerts::push(&mut edit.write, asked.hospital_id, case.region, Some(case.number), &push).await?;
        }
    }
    Ok(())
}

/// News of the patient goes to the destination, or until there is one to those who may take them.
pub async fn raise_for_news(edit: &mut Edit, alert: Alert) -> Result<()> {
    let hospitals = match edit.case.state.destination() {
        Some(destination) => vec![destination],
        None => edit.case.interested(),
    };
    raise(edit, &hospitals, alert).await
}

/// Once the patient has somewhere to go, nobody else's screen should go on ringing.
pub async fn stand_down(edit: &mut Edit) -> Result<()> {
    let destination = edit.case.state.destination();
    for asked in edit.case.recipients.iter_mut().filter(|asked| Some(asked.hospital_id) != destination) {
        asked.alert = None;
    }
    announce::withdraw_requests(edit).await
}
