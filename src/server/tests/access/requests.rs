//! A request that is right in everything but, perhaps, its sender.

use super::callers::Caller::{self, *};
use super::callers::{DEPARTMENT, Region, TWILIO_TOKEN, World};
use crate::server::platform::token;
use crate::server::tests::support::*;
use crate::server::tests::{alerts, dispatch, incidents, senders, videos};
use crate::server::web::assets;
use reqwest::RequestBuilder;

pub async fn send(world: &mut World, route: &str, caller: Caller, region: Region) -> Reply {
    let client = world.browser(caller, region).await;
    let credential = match caller {
        Invitation => world.invitation().await,
        ResetLink => world.reset_link().await,
        _ => world.credentials.get(&(caller, region)).cloned().unwrap_or_else(token::new),
    };
    let phone_secret =
        if caller == PairedPhone { world.phone_secrets[&region].clone() } else { credential.clone() };
    let bearer = match route {
        "GET /api/v1/scene/stream" if caller != CommanderLink => format!("{credential},{phone_secret}"),
        _ => credential.clone(),
    };
    let (method, template) = route.split_once(' ').unwrap();
    let request = client.request(method.parse().unwrap(), &path(world, template, &credential).await);
    // From an address of its own, so that no limit on one address is met.
    let address = std::net::Ipv4Addr::from(token::random_bytes::<4>());
    let request = request.bearer_auth(bearer).header("x-forwarded-for", address.to_string());

    let reply = Reply::to(match template {
        _ if method == "GET" => request,
        _ if template.contains("/photos/") => request.body(jpeg(8, 8)),
        _ if template.starts_with("/api/") && !template.contains("/twilio/") => {
            let mut arguments = arguments(world, template, caller, &credential).await;
            if !template.starts_with("/api/v1/cases") {
                arguments["token"] = json!(credential);
                arguments["secret"] = json!(phone_secret);
                arguments["secrets"] = json!([credential]);
            }
            request.header("idempotency-key", token::new()).json(&arguments)
        }
        _ => with_form(world, request, template, caller, &credential).await,
    })
    .await;
    if reply.headers.contains_key("set-cookie") {
        world.forget_session(caller, region);
    }
    reply
}

async fn path(world: &World, template: &str, credential: &str) -> String {
    let number = match template {
        "/devices/{number}/remove" => {
            if world.t.count("paired_devices WHERE crew_id = 2").await == 0 {
                world.pair(1).await;
            }
            world.t.texts("SELECT CAST(id AS TEXT) FROM paired_devices WHERE crew_id = 2").await.remove(0)
        }
        _ if template.starts_with("/account/") => "0".into(),
        _ => "1".into(),
    };
    let photo = if template.starts_with("/api/v1/photos") { world.photo.clone() } else { token::new() };
    let photo = match template {
        "/api/v1/videos/{id}" => world.video.clone(),
        "/api/v1/crew/case/videos/{id}" => own_video(world, credential).await,
        _ => photo,
    };
    let parts = [
        ("/assets/{release}/{name}", &*assets::address("icon.svg")),
        ("{token}", credential),
        ("{id}", &photo),
        ("{size}", "full"),
        ("{draft}", &photo),
        ("{number}", &number),
        ("{register}", "users"),
        ("{action}", if template.contains("/rules/") { "approve" } else { "invite" }),
        ("/grid", "/grid?area=みどり中央"),
        ("/rows", "/rows?kind=注記"),
    ];
    parts.iter().fold(template.to_owned(), |path, (name, value)| path.replace(name, value))
}

async fn arguments(world: &World, template: &str, caller: Caller, credential: &str) -> Value {
    let (anyone, command) = (world.t.anonymous(), token::new());
    let nameless = json!({ "areas": "1", "phone": "+" });
    match template.trim_start_matches("/api/v1/") {
        "passkey/enrol/finish" => Passkey::new(&world.t).enrolment(&anyone, &world.invitation().await).await,
        "passkey/sign-in/finish" if caller == PasskeyHolder => world.passkey.sign_in(&anyone).await,
        "passkey/sign-in/finish" => Passkey::new(&world.t).sign_in(&anyone).await,
        "crew/register" => json!({ "registration": { "secret": token::new(), "form": nameless } }),
        "crew/check-phone" => json!({ "phone": "09000000001" }),
        "crew/position" => json!({
            "position": { "latitude": 38.2, "longitude": 140.3 }, "fix": { "accuracy_metres": 10, "age_ms": 0 },
        }),
        "crew/thumbnail" => json!({ "id": own_photo(world, credential).await }),
        "crew/join" => {
            let by = json!({ "code": world.join_code().await });
            json!({ "joining": { "secret": token::new(), "by": by, "takes_over": false } })
        }
        "crew/pair" => json!({ "code": world.pairing_code(0).await }),
        "crew/step" | "hospital/step" => {
            json!({ "number": 1, "command": command, "step": { "acknowledge": { "version": 1 } } })
        }
        "scene/step" => json!({ "incident": 1, "command": command, "step": "join" }),
        "incident/step" if caller == Dispatcher => {
            json!({ "incident": 1, "command": command, "step": "poll" })
        }
        "incident/step" => {
            json!({ "incident": 1, "command": command, "step": { "acknowledge": { "bulletins": 1 } } })
        }
        "hospital/pause" => json!({ "category": "", "reason": "busy", "minutes": 0 }),
        "push/subscribe" => {
            alerts::subscription(&world.provider.url, &p256::SecretKey::from_slice(&[1; 32]).unwrap())
        }
        "dispatch/call/record" => json!({ "command": command, "record": dispatch::call_record() }),
        "dispatch/incident/open" => json!({ "command": command, "opening": incidents::opening() }),
        "dispatch/incident/link" => json!({ "incident": 2, "issue": true }),
        "cases" => json!({ "crew": 1, "form": nameless }),
        "cases/{number}" | "cases/{number}/vitals" => json!({ "form": { "pulse": "90" } }),
        _ => json!({ "number": 1, "newest": 1, "muted": [], "stage": "call" }),
    }
}

/// Uploaded to the case that `secret` opens, if it opens one.
async fn own_photo(world: &World, secret: &str) -> String {
    let (id, case) =
        (token::new(), Registered { client: world.t.anonymous(), number: 0, secret: secret.into() });
    case.upload(&id, false, jpeg(8, 8)).await;
    id
}

/// Likewise. Anyone else asks for our case's.
async fn own_video(world: &World, secret: &str) -> String {
    let (id, case) =
        (videos::new_id(), Registered { client: world.t.anonymous(), number: 0, secret: secret.into() });
    let is_own = case.upload(&id, false, videos::silent_mp4()).await.status == 200;
    if is_own { id } else { world.video.clone() }
}

async fn with_form(
    world: &World,
    request: RequestBuilder,
    template: &str,
    caller: Caller,
    credential: &str,
) -> RequestBuilder {
    let t = &world.t;
    match template {
        "/api/v1/twilio/status/{number}" => {
            let signed = format!("{}/api/v1/twilio/status/1MessageStatussent", t.app.settings.origin());
            let key = if caller == Twilio { TWILIO_TOKEN } else { credential };
            request
                .header("x-twilio-signature", senders::twilio_signature(key, &signed))
                .form(&[("MessageStatus", "sent")])
        }
        "/login/password" | "/reset/{token}" if matches!(caller, PasswordHolder | ResetLink) => {
            let login = if caller == PasswordHolder { "hospital8" } else { credential };
            request.form(&[
                ("login", login),
                ("password", PASSWORD),
                ("code", &world.password_user.next_code(t)),
            ])
        }
        // A name of its own, since one name is locked out after five tries.
        "/login/password" | "/login/reset" => request.form(&[("login", token::new())]),
        "/invite/{token}/password" => {
            let (sealed, totp) = Enrolled::authenticator(t, &world.invitation().await).await;
            let code = totp.generate(t.app.now().0 as u64 / 1000).to_string();
            request.form(&[("authenticator", &*sealed), ("password", PASSWORD), ("code", &code)])
        }
        "/hospital/outcomes/{number}" => request.form(&[("chart_number", "1")]),
        "/hospital/settings" => request.form(&[("change", "clear")]),
        "/admin/import" => {
            let fields = [("subject", "hospitals"), ("region", "1"), ("area", "みどり中央")];
            Client::with_file(request, &fields, "医療機関名\n新病院".as_bytes())
        }
        "/admin/rules" => Client::with_file(request, &[("region", "1"), ("source", "demo")], b""),
        "/admin/{register}/{number}" => request.form(&[("name", "救急外来")]),
        _ => request.form(&[
            ("secret", credential),
            ("text", "本文"),
            ("to", "09000000009"),
            ("by", "協議会"),
            ("name", "連携"),
            ("scope", "cases"),
            ("owner", &format!("department:1:{DEPARTMENT}")),
            ("destination", "連携"),
            ("cases", "region:1"),
            ("url", &world.provider.url),
            ("ends_at", &(t.app.now() + domain::time::DAY).in_full()),
        ]),
    }
}
