//! Whose phones a ward can put a case on.

use super::store;
use crate::api::Result;
use crate::api::payloads::hospital::{Doctor, Doctors};
use crate::server::auth::Staff;
use crate::server::care::routing;
use crate::server::platform::qr;
use crate::server::records::App;
use domain::case::CaseNumber;
use domain::rules::routing::routed;

pub async fn doctors(app: &App, staff: &Staff, number: CaseNumber) -> Result<Doctors> {
    let case = store::load(app, &mut *app.db.read().await?, number).await?.case;
    case.access(staff.hospital(), app.now())?;
    let on_call = routed(&routing::own_routes(app, staff).await?, &case.content.log.categories, app.now());
    let mut users: Vec<Doctor> = (routing::colleagues(app, staff).await?.into_iter())
        .filter(|user| user.has_push_elsewhere || user.has_phone_elsewhere)
        .map(|user| Doctor {
            id: user.id,
            name: user.name,
            has_push: user.has_push_elsewhere,
            is_routed: on_call.contains(&user.id),
        })
        .collect();
    users.sort_by_key(|user| (!user.is_routed, !user.has_push));
    let link = format!("{}/hospital/cases/{number}", app.settings.origin());
    Ok(Doctors { users, qr_code: qr::svg(&link), link })
}
