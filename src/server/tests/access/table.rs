use super::callers::Caller::{self, *};
use super::callers::{EVERYONE, SIGNED_IN};
use Reach::*;

#[derive(PartialEq)]
pub enum Reach {
    /// It is about the caller's own things, so the next region's caller succeeds too, with theirs.
    Own,
    /// It names something of our region.
    Ours,
}

#[rustfmt::skip]
pub const TABLE: &[(&[Caller], Reach, &[&str])] = &[
    (EVERYONE, Own, &[
        "GET /", "GET /home", "GET /assets/{release}/{name}", "GET /healthz", "GET /readyz", "GET /sw.js",
        "GET /manifest.webmanifest", "GET /privacy", "GET /guide/crew", "GET /guide/hospital",
        "GET /check/{number}", "POST /check/{number}", "GET /api/v1/announcement", "GET /api/v1/openapi.json",
        "GET /login", "GET /login/password", "GET /login/reset", "POST /login/reset", "POST /logout",
        "POST /api/v1/passkey/sign-in/start", "GET /demo/admin", "GET /demo/council", "GET /demo/department",
        "GET /demo/dispatch", "GET /demo/crew", "GET /demo/crew/{number}", "GET /demo/hospital/{number}",
        "GET /demo/invitation/{number}", "GET /demo/inbox", "GET /demo/ward", "POST /demo/living",
    ]),
    (EVERYONE, Own, &["POST /api/v1/crew/taken-over"]),
    (&[PasswordHolder], Own, &["POST /login/password"]),
    (&[PasskeyHolder], Own, &["POST /api/v1/passkey/sign-in/finish"]),
    (&[ResetLink], Own, &[
        "GET /reset/{token}", "POST /reset/{token}",
    ]),
    (&[Invitation], Own, &[
        "GET /invite/{token}", "GET /invite/{token}/password", "POST /invite/{token}/password",
        "POST /api/v1/invitation", "POST /api/v1/passkey/enrol/start", "POST /api/v1/passkey/enrol/finish",
    ]),
    (SIGNED_IN, Own, &[
        "GET /account", "POST /account/invitation", "POST /account/password", "POST /account/recovery-codes",
        "POST /account/password/remove", "POST /account/passkeys/{number}/remove",
        "POST /account/sessions/{number}/end",
    ]),
    (&[Twilio], Own, &["POST /api/v1/twilio/status/{number}"]),
    (&[BoardLink], Own, &["GET /b/{token}"]),
    (&[QrCode, PairedPhone], Own, &[
        "GET /c/{token}", "GET /c/{token}/scene", "GET /c/{token}/manifest.webmanifest",
        "POST /api/v1/crew/ambulance", "POST /api/v1/crew/availability",
        "POST /api/v1/crew/drafts/{draft}/photos/{id}", "POST /api/v1/scene/incidents",
    ]),
    (&[QrCode, PairedPhone], Ours, &[
        "POST /api/v1/crew/check-phone", "POST /api/v1/crew/register", "POST /api/v1/crew/pair",
        "POST /api/v1/scene/step",
    ]),
    (&[QrCode, PairedPhone], Ours, &["POST /api/v1/crew/join"]),
    (&[PairedPhone], Own, &["POST /api/v1/crew/join/list"]),
    (&[CaseSecret], Own, &["POST /api/v1/crew/join/code", "GET /api/v1/crew/case/videos/{id}"]),
    (&[Hospital], Ours, &["GET /api/v1/videos/{id}"]),
    (&[QrCode, PairedPhone, CommanderLink], Own, &["GET /api/v1/scene/stream"]),
    (&[PairedPhone], Own, &[
        "POST /api/v1/crew/assignment", "POST /api/v1/crew/outcomes",
    ]),
    (&[CaseSecret], Own, &[
        "POST /api/v1/crew/cases", "POST /api/v1/crew/step", "GET /api/v1/crew/stream",
        "POST /api/v1/crew/position",
        "POST /api/v1/crew/case/photos/{id}", "POST /api/v1/crew/thumbnail", "POST /transport-record",
    ]),
    (&[CommanderLink], Own, &[
        "GET /commander/{token}", "POST /api/v1/commander/incident",
    ]),
    (&[Hospital, OtherHospital], Own, &[
        "GET /hospital", "GET /hospital/confirmed", "GET /hospital/arrivals", "GET /hospital/availability",
        "GET /hospital/search", "GET /hospital/incidents", "GET /hospital/outcomes",
        "GET /hospital/log", "GET /hospital/settings", "POST /hospital/settings",
        "GET /api/v1/hospital/stream", "POST /api/v1/hospital/desk", "POST /api/v1/hospital/availability",
        "POST /api/v1/hospital/pause", "POST /api/v1/hospital/mute", "POST /api/v1/hospital/notices/read",
        "POST /api/v1/push/key", "POST /api/v1/push/subscribe",
    ]),
    (&[Hospital], Ours, &[
        "GET /hospital/cases/{number}", "GET /hospital/cases/{number}/record",
        "GET /hospital/cases/{number}/fhir", "GET /hospital/outcomes/{number}",
        "POST /api/v1/hospital/doctors",
        "POST /hospital/outcomes/{number}", "POST /api/v1/hospital/case", "POST /api/v1/hospital/step",
        "GET /api/v1/photos/{id}/{size}",
    ]),
    (&[Hospital, Dispatcher], Ours, &["POST /api/v1/incident/step"]),
    (&[Dispatcher], Own, &[
        "GET /dispatch", "GET /dispatch/call", "GET /dispatch/advice", "GET /dispatch/incidents/{number}",
        "GET /dispatch/records", "GET /api/v1/dispatch/stream", "POST /api/v1/dispatch/console",
        "POST /api/v1/dispatch/availability", "POST /api/v1/dispatch/addressees",
        "POST /api/v1/dispatch/call/desk", "POST /api/v1/dispatch/call/news",
    ]),
    (&[Dispatcher], Ours, &[
        "GET /dispatch/records/{number}", "GET /dispatch/records/{number}/csv",
        "POST /api/v1/dispatch/call/record", "POST /api/v1/dispatch/incident/open",
        "POST /api/v1/dispatch/incident/link",
    ]),
    (&[Dispatcher, Admin, SystemAdmin], Own, &["GET /devices"]),
    (&[Dispatcher, Admin, SystemAdmin], Ours, &[
        "POST /devices/crews/{number}", "POST /devices/{number}/remove",
    ]),
    (&[Hospital, OtherHospital, Council, Department], Own, &[
        "GET /reports", "GET /reports.csv",
    ]),
    (&[CasesToken], Own, &["GET /api/v1/crews"]),
    (&[CasesToken], Ours, &[
        "POST /api/v1/cases", "GET /api/v1/cases/{number}", "PATCH /api/v1/cases/{number}",
        "POST /api/v1/cases/{number}/vitals",
    ]),
    (&[ActivityToken], Own, &["GET /api/v1/activity"]),
    (&[ConfirmedToken], Own, &["GET /api/v1/confirmed"]),
    (&[ConfirmedToken], Ours, &[
        "GET /api/v1/confirmed/{number}", "GET /api/v1/confirmed/{number}/fhir",
    ]),
    (&[Admin, SystemAdmin], Own, &[
        "GET /admin", "GET /admin/announcement", "GET /admin/audit", "GET /admin/audit.csv",
        "GET /admin/cards", "GET /admin/connections", "GET /admin/import", "GET /admin/messages",
        "POST /admin/messages", "GET /admin/privacy", "POST /admin/privacy", "GET /admin/rules",
        "GET /admin/{register}",
    ]),
    (&[Admin, SystemAdmin], Ours, &[
        "POST /admin/connections/tokens", "POST /admin/connections/tokens/{number}/revoke",
        "POST /admin/connections/webhooks", "POST /admin/connections/webhooks/{number}/remove",
        "POST /admin/import", "POST /admin/rules", "GET /admin/rules/{number}",
        "POST /admin/rules/{number}/{action}", "GET /admin/rules/{number}/download",
        "GET /admin/rules/{number}/grid", "POST /admin/rules/{number}/grid", "GET /admin/rules/{number}/rows",
        "POST /admin/rules/{number}/rows", "GET /admin/{register}/{number}",
        "POST /admin/{register}/{number}", "POST /admin/{register}/{number}/{action}",
    ]),
    (&[SystemAdmin], Own, &["POST /admin/announcement"]),
];
