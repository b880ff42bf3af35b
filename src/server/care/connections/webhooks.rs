//! Where webhooks go, and when. They carry ids and no patient content.

use super::tokens::{self, Owner};
use crate::api::Result;
use crate::server::auth::Admin;
use crate::server::platform::db::{query_as, query_scalar};
use crate::server::platform::keys::Sealed;
use crate::server::platform::{fault, token};
use crate::server::records::audit::Action;
use crate::server::records::message::Message;
use crate::server::records::sending::webhook::Destination;
use crate::server::records::{App, Kind, Write, queue};
use base64::prelude::{BASE64_STANDARD, Engine};
use domain::case::CaseNumber;
use domain::code::{Code, codes};
use url::{Host, Url};

codes! {
    pub enum Event {
        Confirmed = "case.confirmed", "受入確定";
        Amended = "case.amended", "修正・追記";
        Withdrawn = "case.withdrawn", "受入確定の解除";
    }
}

/// HTTPS, and not this server's own machine or link. The demo may also use HTTP to this machine.
pub fn parse_address(app: &App, typed: &str) -> Option<Url> {
    let url = Url::parse(typed.trim()).ok().filter(|url| url.as_str().len() <= 2000)?;
    let address = match url.host()? {
        Host::Domain(name) if name.trim_end_matches('.').rsplit('.').next() == Some("localhost") => {
            Some([127, 0, 0, 1].into())
        }
        Host::Domain(_) => None,
        Host::Ipv4(address) => Some(std::net::IpAddr::V4(address)),
        Host::Ipv6(address) => Some(address.to_canonical()),
    };
    let is_allowed = match address {
        Some(own) if own.is_loopback() => app.kind == Kind::Demo && ["http", "https"].contains(&url.scheme()),
        Some(std::net::IpAddr::V4(address)) if address.is_link_local() => false,
        Some(std::net::IpAddr::V6(address)) if address.is_unicast_link_local() => false,
        other => url.scheme() == "https" && !other.is_some_and(|address| address.is_unspecified()),
    };
    is_allowed.then_some(url)
}

/// Returns the signing secret, which is never shown again.
pub async fn add(app: &App, admin: &Admin, name: &str, url: Url, owner: &Owner) -> Result<String> {
    let (host, key) = (url.host_str().unwrap_or("").to_owned(), token::random_bytes());
    let mut write = Write::begin(app).await?;
    let sql = "INSERT INTO webhooks (region_id, name, hospital_id, sealed_destination)
               VALUES ($1, $2, $3, $4) RETURNING id";
    let sealed = app.keys.seal_json(Sealed::WEBHOOK, &Destination { url: url.into(), key })?;
    let id: i64 = query_scalar(sql)
        .bind(owner.region)
        .bind(name)
        .bind(owner.hospital)
        .bind(sealed)
        .fetch_one(write.db())
        .await?;
    write.audit(
        &admin.who_in(Some(owner.region)),
        Action::Create,
        format!("webhook:{id} {name} [{host}] {}", owner.label),
    );
    write.commit().await?;
    Ok(format!("whsec_{}", BASE64_STANDARD.encode(key)))
}

/// Id, name, whose cases, and the destination's origin.
pub async fn list(app: &App, admin: &Admin) -> Result<Vec<(i64, String, String, String)>> {
    let sql = "SELECT w.id, w.name, COALESCE(h.name, r.name || '全体'), w.sealed_destination
               FROM webhooks w JOIN regions r ON r.id = w.region_id LEFT JOIN hospitals h ON h.id = w.hospital_id
               WHERE w.retired_at IS NULL AND ($1 IS NULL OR w.region_id = $1) ORDER BY w.id";
    let rows: Vec<(i64, String, String, Vec<u8>)> =
        query_as(sql).bind(admin.region()).fetch_all(app.db.pool()).await?;
    let shown = |(id, name, owner, sealed): (i64, String, String, Vec<u8>)| {
        let origin = match app.keys.open_unless_damaged(Sealed::WEBHOOK, &sealed)? {
            Some(Destination { url, .. }) => Url::parse(&url).map_err(fault)?.origin().ascii_serialization(),
            None => "記録が壊れています。登録し直してください。".into(),
        };
        Ok((id, name, owner, origin))
    };
    rows.into_iter().map(shown).collect()
}

pub async fn remove(app: &App, admin: &Admin, id: i64) -> Result<()> {
    let sql = "UPDATE webhooks SET retired_at = $1
               WHERE id = $2 AND ($3 IS NULL OR region_id = $3) RETURNING region_id";
    tokens::retire(app, admin, sql, "webhook", id).await
}

/// To the region's destinations, and to those of `hospital`.
pub async fn queue(
    write: &mut Write,
    event: Event,
    region: i64,
    case: CaseNumber,
    version: i64,
    hospital: Option<i64>,
) -> Result<()> {
    let sql = "SELECT id, name, region_id FROM webhooks
               WHERE retired_at IS NULL AND ((region_id = $1 AND hospital_id IS NULL) OR hospital_id = $2)";
    let destinations: Vec<(i64, String, i64)> =
        query_as(sql).bind(region).bind(hospital).fetch_all(write.db()).await?;
    for (id, name, region) in destinations {
        let data = serde_json::json!({ "number": case.0, "version": version, "hospital": hospital });
        let body =
            serde_json::json!({ "type": event.code(), "timestamp": write.now.rfc3339(), "data": data });
        queue::add(write, Some(region), Message::webhook(name, id, &body.to_string()).on(case, "webhook"))
            .await?;
    }
    Ok(())
}
