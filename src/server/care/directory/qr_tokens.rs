//! The tokens in ambulances' QR codes.

use super::Record;
use super::registers::CREWS;
use super::store::Assignments;
use crate::api::{ErrorCode, Result};
use crate::server::auth::Admin;
use crate::server::care::directory;
use crate::server::platform::db::query_scalar;
use crate::server::platform::keys::Sealed;
use crate::server::records::audit::Action;
use crate::server::records::{App, Change, Write, reads};

/// The old code stops working at once, and so do the phones that registered cases with it.
pub async fn replace(app: &App, admin: &Admin, id: i64) -> Result<()> {
    let mut write = Write::begin(app).await?;
    let crew = directory::find(write.db(), admin, &CREWS, id).await?;
    let mut token = Assignments::default();
    super::store::assign_qr_token(app, &mut token)?;
    token.update(write.db(), &CREWS, id).await?;
    write.publish(Change::Crew(id));
    write.audit(&admin.who_in(crew.region), Action::ReplaceToken, crew.subject(&CREWS));
    write.commit().await
}

/// One working crew or all of them, each with the address that its QR code holds.
pub async fn cards(app: &App, admin: &Admin, only: Option<i64>) -> Result<Vec<(Record, String)>> {
    let mut db = app.db.read().await?;
    let crews = super::store::select(&mut db, admin, &CREWS, only).await?;
    let mut cards = Vec::new();
    for crew in crews.into_iter().filter(|crew| crew.retired_at.is_none()) {
        let sealed = query_scalar::<Vec<u8>>("SELECT sealed_token FROM crews WHERE id = $1").bind(crew.id);
        let token = app.keys.open_unless_damaged(Sealed::CREW_TOKEN, &sealed.fetch_one(&mut *db).await?)?;
        let token: String = token.ok_or_else(|| {
            let name = crew.get("name");
            ErrorCode::Conflict
                .saying(format!("{name}のQRコードの記録が壊れています。再発行してから印刷してください。"))
        })?;
        cards.push((crew, format!("{}/c/{token}", app.settings.origin())));
    }
    drop(db);
    reads::record(
        app,
        admin.who(),
        Action::PrintCards,
        only.map_or("all".into(), |id| format!("crews:{id}")),
    )
    .await?;
    Ok(cards)
}

/// The QR token of the `nth` working crew, from 0. For the demo, which has no secrets.
pub async fn of_nth_crew(app: &App, nth: i64) -> Result<String> {
    let sql = "SELECT sealed_token FROM crews WHERE retired_at IS NULL ORDER BY id LIMIT 1 OFFSET $1";
    let sealed: Option<Vec<u8>> = query_scalar(sql).bind(nth).fetch_optional(app.db.pool()).await?;
    app.keys.open_json(Sealed::CREW_TOKEN, &sealed.ok_or(ErrorCode::NotFound)?)
}
