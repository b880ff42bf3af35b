//! Who may use each route. A route that is not in this table fails the test.

use super::support::*;
use crate::server::installation::Kind;
use crate::server::{http, token};
use reqwest::Method;
use std::collections::BTreeSet;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Caller {
    Anonymous,
    /// Holds an ambulance's QR token, and offers it wherever a credential goes.
    QrCode,
    /// Holds a case's secret, and does likewise.
    CaseSecret,
    Hospital,
    Dispatcher,
    Council,
    Admin,
}
use Caller::*;

const ANYONE: &[Caller] = &[Anonymous, QrCode, CaseSecret, Hospital, Dispatcher, Council, Admin];
const SIGNED_IN: &[Caller] = &[Hospital, Dispatcher, Council, Admin];
/// Needs a token or a confirmation that none of the callers holds.
const NOBODY: &[Caller] = &[];

const TABLE: &[(&str, &[Caller])] = &[
    ("GET /", ANYONE),
    ("GET /assets/{release}/{name}", ANYONE),
    ("GET /home", ANYONE),
    ("GET /healthz", ANYONE),
    ("GET /readyz", ANYONE),
    ("GET /api/v1/announcement", ANYONE),
    ("GET /sw.js", ANYONE),
    ("GET /manifest.webmanifest", ANYONE),
    ("GET /login", ANYONE),
    ("POST /logout", ANYONE),
    ("GET /invite/{token}", NOBODY),
    ("POST /api/v1/invitation", NOBODY),
    ("POST /api/v1/passkey/enrol/start", NOBODY),
    ("POST /api/v1/passkey/enrol/finish", NOBODY),
    ("POST /api/v1/passkey/sign-in/start", ANYONE),
    ("POST /api/v1/passkey/sign-in/finish", NOBODY),
    ("GET /account", SIGNED_IN),
    ("POST /account/invitation", SIGNED_IN),
    ("POST /account/password", SIGNED_IN),
    ("POST /account/password/remove", SIGNED_IN),
    ("POST /account/recovery-codes", SIGNED_IN),
    ("POST /account/passkeys/{number}/remove", SIGNED_IN),
    ("POST /account/sessions/{number}/end", SIGNED_IN),
    ("GET /login/password", ANYONE),
    ("POST /login/password", NOBODY),
    ("GET /login/reset", ANYONE),
    ("POST /login/reset", ANYONE),
    ("GET /reset/{token}", NOBODY),
    ("POST /reset/{token}", NOBODY),
    ("GET /invite/{token}/password", NOBODY),
    ("POST /invite/{token}/password", NOBODY),
    ("GET /b/{token}", NOBODY),
    ("POST /api/v1/twilio/status/{number}", NOBODY),
    ("GET /privacy", ANYONE),
    ("GET /guide/crew", ANYONE),
    ("GET /guide/hospital", ANYONE),
    ("GET /admin", &[Admin]),
    ("GET /admin/announcement", &[Admin]),
    ("POST /admin/announcement", &[Admin]),
    ("GET /admin/audit", &[Admin]),
    ("GET /admin/audit.csv", &[Admin]),
    ("GET /admin/cards", &[Admin]),
    ("GET /admin/import", &[Admin]),
    ("POST /admin/import", &[Admin]),
    ("GET /admin/messages", &[Admin]),
    ("POST /admin/messages", &[Admin]),
    ("GET /admin/privacy", &[Admin]),
    ("POST /admin/privacy", &[Admin]),
    ("GET /admin/rules", &[Admin]),
    ("POST /admin/rules", &[Admin]),
    ("GET /admin/rules/{number}", &[Admin]),
    ("POST /admin/rules/{number}/{action}", &[Admin]),
    ("GET /admin/rules/{number}/download", &[Admin]),
    ("GET /admin/rules/{number}/grid", &[Admin]),
    ("POST /admin/rules/{number}/grid", &[Admin]),
    ("GET /admin/rules/{number}/rows", &[Admin]),
    ("POST /admin/rules/{number}/rows", &[Admin]),
    ("GET /admin/{register}", &[Admin]),
    ("GET /admin/{register}/{number}", &[Admin]),
    ("POST /admin/{register}/{number}", &[Admin]),
    ("POST /admin/{register}/{number}/{action}", &[Admin]),
    ("GET /c/{token}", &[QrCode]),
    ("GET /c/{token}/manifest.webmanifest", &[QrCode]),
    ("POST /api/v1/crew/step", &[CaseSecret]),
    ("POST /api/v1/crew/ambulance", &[QrCode]),
    ("POST /api/v1/crew/check-phone", &[QrCode]),
    ("POST /api/v1/crew/register", &[QrCode]),
    ("POST /api/v1/crew/drafts/{draft}/photos/{id}", &[QrCode]),
    ("POST /api/v1/crew/cases", &[CaseSecret]),
    ("GET /api/v1/crew/stream", &[CaseSecret]),
    ("POST /api/v1/crew/case/photos/{id}", &[CaseSecret]),
    ("GET /hospital", &[Hospital]),
    ("GET /hospital/confirmed", &[Hospital]),
    ("GET /hospital/arrivals", &[Hospital]),
    ("POST /api/v1/hospital/mute", &[Hospital]),
    ("POST /api/v1/push/key", &[Hospital]),
    ("POST /api/v1/push/subscribe", &[Hospital]),
    ("GET /hospital/availability", &[Hospital]),
    ("POST /api/v1/hospital/availability", &[Hospital]),
    ("POST /api/v1/hospital/pause", &[Hospital]),
    ("POST /api/v1/crew/availability", &[QrCode]),
    ("GET /hospital/search", &[Hospital]),
    ("GET /hospital/cases/{number}", &[Hospital]),
    ("POST /api/v1/hospital/desk", &[Hospital]),
    ("POST /api/v1/hospital/case", &[Hospital]),
    ("POST /api/v1/hospital/step", &[Hospital]),
    ("GET /api/v1/hospital/stream", &[Hospital]),
    ("GET /api/v1/photos/{id}/{size}", &[Hospital]),
    ("POST /api/v1/hospital/notices/read", &[Hospital]),
    ("GET /hospital/incidents", &[Hospital]),
    ("POST /api/v1/incident/step", &[Hospital, Dispatcher]),
    ("GET /dispatch", &[Dispatcher]),
    ("GET /dispatch/call", &[Dispatcher]),
    ("GET /dispatch/advice", &[Dispatcher]),
    ("GET /dispatch/incidents/{number}", &[Dispatcher]),
    ("GET /dispatch/records", &[Dispatcher]),
    ("GET /dispatch/records/{number}", &[Dispatcher]),
    ("GET /dispatch/records/{number}/csv", &[Dispatcher]),
    ("GET /api/v1/dispatch/stream", &[Dispatcher]),
    ("POST /api/v1/dispatch/console", &[Dispatcher]),
    ("POST /api/v1/dispatch/availability", &[Dispatcher]),
    ("POST /api/v1/dispatch/addressees", &[Dispatcher]),
    ("POST /api/v1/dispatch/call/desk", &[Dispatcher]),
    ("POST /api/v1/dispatch/call/news", &[Dispatcher]),
    ("POST /api/v1/dispatch/call/record", &[Dispatcher]),
    ("POST /api/v1/dispatch/incident/open", &[Dispatcher]),
    ("POST /api/v1/dispatch/incident/link", &[Dispatcher]),
    ("GET /devices", &[Dispatcher, Admin]),
    ("POST /devices/crews/{number}", &[Dispatcher, Admin]),
    ("POST /devices/{number}/remove", &[Dispatcher, Admin]),
    ("GET /c/{token}/scene", &[QrCode]),
    ("POST /api/v1/scene/incidents", &[QrCode]),
    ("POST /api/v1/scene/step", &[QrCode]),
    ("POST /api/v1/crew/pair", &[QrCode]),
    ("POST /api/v1/crew/assignment", NOBODY),
    ("GET /api/v1/scene/stream", NOBODY),
    ("GET /commander/{token}", NOBODY),
    ("POST /api/v1/commander/incident", NOBODY),
    ("GET /check/{number}", ANYONE),
    ("POST /check/{number}", ANYONE),
    ("GET /hospital/outcomes", &[Hospital]),
    ("GET /hospital/outcomes/{number}", &[Hospital]),
    ("POST /hospital/outcomes/{number}", &[Hospital]),
    ("GET /hospital/cases/{number}/record", NOBODY),
    ("GET /hospital/cases/{number}/fhir", NOBODY),
    ("POST /transport-record", &[CaseSecret]),
    ("GET /reports", &[Hospital, Council]),
    ("GET /reports.csv", &[Hospital, Council]),
    ("GET /admin/connections", &[Admin]),
    ("POST /admin/connections/tokens", &[Admin]),
    ("POST /admin/connections/tokens/{number}/revoke", &[Admin]),
    ("POST /admin/connections/webhooks", &[Admin]),
    ("POST /admin/connections/webhooks/{number}/remove", &[Admin]),
    ("GET /api/v1/openapi.json", ANYONE),
    ("POST /api/v1/crew/outcomes", NOBODY),
    ("GET /api/v1/crews", NOBODY),
    ("POST /api/v1/cases", NOBODY),
    ("GET /api/v1/cases/{number}", NOBODY),
    ("PATCH /api/v1/cases/{number}", NOBODY),
    ("POST /api/v1/cases/{number}/vitals", NOBODY),
    ("GET /api/v1/activity", NOBODY),
    ("GET /api/v1/confirmed", NOBODY),
    ("GET /api/v1/confirmed/{number}", NOBODY),
    ("GET /api/v1/confirmed/{number}/fhir", NOBODY),
    ("GET /demo/council", ANYONE),
    ("GET /demo/department", ANYONE),
    ("GET /demo/dispatch", ANYONE),
    ("GET /demo/crew/{number}", ANYONE),
    ("GET /demo/admin", ANYONE),
    ("GET /demo/inbox", ANYONE),
    ("GET /demo/crew", ANYONE),
    ("GET /demo/hospital/{number}", ANYONE),
    ("GET /demo/invitation/{number}", ANYONE),
];

#[test]
fn every_route_and_server_function_is_in_the_table() {
    let served: BTreeSet<_> =
        http::table(Kind::Demo).iter().map(|route| format!("{} {}", route.method, route.path)).collect();
    let listed: BTreeSet<_> = TABLE.iter().map(|(route, _)| route.to_string()).collect();
    assert_eq!(served.symmetric_difference(&listed).collect::<Vec<_>>(), Vec::<&String>::new());
}

/// A well-formed request, so that any refusal is for want of the right credential.
async fn attempt(client: &Client, route: &str, credential: &str, photo: &str) -> Reply {
    let (method, path) = route.split_once(' ').unwrap();
    let path = [
        ("{token}", credential),
        ("{id}", photo),
        ("{size}", "full"),
        ("{draft}", photo),
        ("{number}", "1"),
        ("{register}", "users"),
        ("{action}", "invite"),
    ]
    .iter()
    .fold(path.to_owned(), |path, (name, value)| path.replace(name, value));
    let request =
        client.request(Method::from_bytes(method.as_bytes()).unwrap(), &path).bearer_auth(credential);
    let arguments = json!({
        "token": credential, "secret": credential, "secrets": [credential], "number": 1, "command": token::new(),
        "newest": 1, "category": "", "reason": "busy", "minutes": 0,
        "muted": [], "subscription": "",
        "step": { "acknowledge": { "version": 1, "bulletins": 1 } }, "incident": 1, "issue": false, "stage": "call", "code": "",
        "opening": super::incidents::opening(), "record": super::dispatch::call_record(), "phone": "09000000001", "ceremony": "", "credential": "",
        "registration": { "secret": token::new(), "form": patient() },
    });
    Reply::to(match method {
        "GET" => request,
        _ if path.contains("/photos/") => request.body(jpeg(8, 8)),
        _ if path.starts_with("/api/") && !path.contains("/twilio/") => request.json(&arguments),
        // A fresh name each time, since one name is locked out after five tries.
        _ if path == "/login/password" => request.form(&[("login", token::new())]),
        _ if path == "/transport-record" => request.form(&[("secret", credential)]),
        _ => request.form(&[("", "")]),
    })
    .await
}

fn is_refusal(route: &str, reply: &Reply) -> bool {
    matches!(reply.status, 401 | 403)
        || reply.header("location").starts_with("/login?next=")
        // This one leaves out what it refuses.
        || (route.ends_with("/crew/cases") && reply.ok()["snapshot"] == json!([]))
}

#[tokio::test]
async fn each_route_admits_only_the_callers_listed() {
    let t = TestApp::start().await;
    let (case, photo, qr) = (t.case().await, token::new(), t.crew().await.token);
    case.upload(&photo, false, jpeg(8, 8)).await.ok();
    let unknown = token::new();

    for (route, allowed) in TABLE {
        for caller in ANYONE {
            // Signed in afresh each time, since some routes sign out.
            let (client, credential) = match caller {
                Anonymous => (t.anonymous(), &unknown),
                QrCode => (t.anonymous(), &qr),
                CaseSecret => (t.anonymous(), &case.secret),
                Hospital => (t.hospital(1).await, &unknown),
                Dispatcher => (t.dispatcher().await, &unknown),
                Council => (t.user("council").await, &unknown),
                Admin => (t.system_admin().await, &unknown),
            };
            let reply = attempt(&client, route, credential, &photo).await;
            let what = format!("{route} as {caller:?}: {} {}", reply.status, reply.text());
            assert!(reply.status < 500, "{what}");
            assert_eq!(!is_refusal(route, &reply), allowed.contains(caller), "{what}");
            // The demo's inbox stands in for the phones that its messages would reach.
            assert!(*caller != Dispatcher || !reply.text().contains(NAME), "{what}");
            if !matches!(caller, Hospital | CaseSecret | Dispatcher)
                && !route.ends_with("/crew/register")
                && !route.ends_with("/demo/inbox")
            {
                assert!(!reply.text().contains(NAME) && !reply.text().contains("胸が痛い"), "{what}");
            }
        }
    }
}
