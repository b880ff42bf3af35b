//! The tokens in ambulances' QR codes.

use super::records::{self, Record};
use super::registers::CREWS;
use super::store::Assignments;
use crate::api::{ErrorCode, Result};
use crate::server::audit::{self, Action};
use crate::server::auth::Admin;
use crate::server::keys::Sealed;
use crate::server::live::Change;
use crate::server::write::Write;
use crate::server::{App, token};

pub(super) fn assign(app: &App, crew: &mut Assignments) -> Result<()> {
    let token = token::new();
    crew.add("token_hash", token::hash(&token))?;
    Ok(crew.add("sealed_token", app.keys.seal_json(Sealed::CREW_TOKEN, &token)?)?)
}

/// The old code stops working at once, and so do the phones that registered cases with it.
pub async fn replace(app: &App, admin: &Admin, id: i64) -> Result<()> {
    let mut write = Write::begin(app).await?;
    let crew = records::find(write.db(), admin, &CREWS, id).await?;
    let mut token = Assignments::default();
    assign(app, &mut token)?;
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
        let sealed =
            sqlx::query_scalar::<_, Vec<u8>>("SELECT sealed_token FROM crews WHERE id = $1").bind(crew.id);
        let token = app.keys.open_unless_damaged(Sealed::CREW_TOKEN, &sealed.fetch_one(&mut *db).await?)?;
        let token: String = token.ok_or_else(|| {
            let name = crew.get("name");
            ErrorCode::Conflict
                .saying(format!("{name}のQRコードの記録が壊れています。再発行してから印刷してください。"))
        })?;
        cards.push((crew, format!("{}/c/{token}", app.settings.origin())));
    }
    drop(db);
    audit::record(
        app,
        admin.who(),
        Action::PrintCards,
        only.map_or("all".into(), |id| format!("crews:{id}")),
    )
    .await?;
    Ok(cards)
}
