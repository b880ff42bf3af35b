use crate::server::records::App;
use crate::server::records::audit::Who;
use axum::extract::{ConnectInfo, FromRequestParts};
use axum::http::header::{AUTHORIZATION, COOKIE, HeaderName, USER_AGENT};
use axum::http::request::Parts;
use std::convert::Infallible;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};

/// What a request says about its sender. Nothing in it has been checked.
#[derive(Clone)]
pub struct Visitor {
    pub address: IpAddr,
    /// Such as `iPad・Safari`, for people to tell their devices apart.
    pub device: String,
    pub bearer: String,
    pub(super) session: Option<String>,
}

impl Visitor {
    pub fn of(app: &App, request: &Parts) -> Visitor {
        let values = |name| request.headers.get_all(name).iter().filter_map(|value| value.to_str().ok());
        let session = values(COOKIE)
            .flat_map(cookie::Cookie::split_parse)
            .flatten()
            .find(|cookie| cookie.name() == cookie_name(app));
        let peer = request.extensions.get::<ConnectInfo<SocketAddr>>();
        let peer = peer.map_or(Ipv4Addr::UNSPECIFIED.into(), |peer| peer.ip().to_canonical());
        let forwarded = values(HeaderName::from_static("x-forwarded-for")).flat_map(|list| list.split(','));
        Visitor {
            address: client_address(app, peer, forwarded),
            device: device(values(USER_AGENT).next().unwrap_or("")),
            bearer: values(AUTHORIZATION)
                .find_map(|value| value.strip_prefix("Bearer "))
                .unwrap_or("")
                .into(),
            session: session.map(|cookie| cookie.value().into()),
        }
    }

    pub fn who(&self) -> Who {
        Who { actor: "anonymous".into(), region: None, address: self.address.to_string() }
    }
}

impl FromRequestParts<App> for Visitor {
    type Rejection = Infallible;

    async fn from_request_parts(request: &mut Parts, app: &App) -> Result<Visitor, Infallible> {
        Ok(Visitor::of(app, request))
    }
}

/// Walks back through the proxies that we trust. Anything before them is the client's own claim.
fn client_address<'a>(
    app: &App,
    peer: IpAddr,
    forwarded: impl DoubleEndedIterator<Item = &'a str>,
) -> IpAddr {
    let mut address = peer;
    for hop in forwarded.rev().map_while(|hop| hop.trim().parse::<IpAddr>().ok()) {
        if !app.settings.flags.trusted_proxies.iter().any(|proxies| proxies.contains(&address)) {
            break;
        }
        address = hop.to_canonical();
    }
    address
}

fn device(user_agent: &str) -> String {
    let first = |names: &[&'static str]| names.iter().copied().find(|name| user_agent.contains(name));
    let system = first(&["iPhone", "iPad", "Android", "Windows", "Mac", "Linux"]).unwrap_or("不明な端末");
    let browser = first(&["Edg", "Firefox", "Chrome", "Safari"]).unwrap_or("不明なブラウザ");
    format!("{system}・{}", if browser == "Edg" { "Edge" } else { browser })
}

pub(super) fn cookie_name(app: &App) -> &'static str {
    // The prefix stops a sibling host from planting a session; browsers allow it only over HTTPS.
    if app.settings.is_https() { "__Host-hanso" } else { "hanso" }
}
