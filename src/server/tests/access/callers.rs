//! Two regions, each with every kind of caller. Ours has a confirmed case and an incident.

use crate::server::auth;
use crate::server::care::directory::registers::*;
use crate::server::ops::demo;
use crate::server::platform::token;
use crate::server::tests::support::*;
use crate::server::tests::{dispatch, incidents, videos};
use Caller::*;
use domain::case::CaseNumber;
use std::collections::HashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Caller {
    Anonymous,
    QrCode,
    PairedPhone,
    CaseSecret,
    BoardLink,
    CommanderLink,
    Invitation,
    ResetLink,
    PasswordHolder,
    PasskeyHolder,
    Twilio,
    /// The one that confirmed the case.
    Hospital,
    /// It was asked too, and takes no part in the incident.
    OtherHospital,
    Dispatcher,
    Council,
    Department,
    Admin,
    SystemAdmin,
    CasesToken,
    ActivityToken,
    ConfirmedToken,
}

#[rustfmt::skip]
pub const EVERYONE: &[Caller] = &[
    Anonymous, QrCode, PairedPhone, CaseSecret, BoardLink, CommanderLink, Invitation, ResetLink, PasswordHolder,
    PasskeyHolder, Twilio, Hospital, OtherHospital, Dispatcher, Council, Department, Admin, SystemAdmin,
    CasesToken, ActivityToken, ConfirmedToken,
];
pub const SIGNED_IN: &[Caller] =
    &[Hospital, OtherHospital, Dispatcher, Council, Department, Admin, SystemAdmin];
#[rustfmt::skip]
const NEXT_DOOR: &[Caller] = &[
    QrCode, PairedPhone, CaseSecret, Hospital, Dispatcher, Council, Department, Admin,
    CasesToken, ActivityToken, ConfirmedToken,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Region {
    Ours,
    NextDoor,
}

pub fn everyone() -> Vec<(Caller, Region)> {
    let ours = EVERYONE.iter().map(|caller| (*caller, Region::Ours));
    ours.chain(NEXT_DOOR.iter().map(|caller| (*caller, Region::NextDoor))).collect()
}

/// The two regions' departments have one name, so that only the region tells them apart.
pub const DEPARTMENT: &str = "あおば市消防本部";
pub const TWILIO_TOKEN: &str = "twilio-token";

pub struct World {
    pub t: TestApp,
    /// Stands in for Twilio, a push service and a webhook's receiver.
    pub provider: Provider,
    pub photo: String,
    pub video: String,
    pub password_user: Enrolled,
    pub passkey: Passkey,
    /// What each caller offers wherever a credential goes.
    pub credentials: HashMap<(Caller, Region), String>,
    pub phone_secrets: HashMap<Region, String>,
    sessions: HashMap<(Caller, Region), Client>,
}

impl World {
    pub async fn new() -> World {
        let provider = Provider::start(&[Answer::With(201, "{}")]).await;
        let flags = [
            ["--trusted-proxies", "127.0.0.1"],
            ["--push-origins", &provider.url],
            ["--twilio-url", &provider.url],
            ["--twilio-sid", "AC1"],
            ["--twilio-token", TWILIO_TOKEN],
            ["--twilio-from", "Hanso"],
        ];
        let t = TestApp::with(flags.as_flattened()).await;
        let mut world = World {
            password_user: Enrolled::at(&t, 8).await,
            passkey: Passkey::new(&t),
            photo: token::new(),
            video: videos::new_id(),
            credentials: HashMap::new(),
            phone_secrets: HashMap::new(),
            sessions: HashMap::new(),
            provider,
            t,
        };
        world.add_next_door().await;
        world.fill_our_region().await;
        world.equip(Region::Ours, 0, 1, 1).await;
        world.equip(Region::NextDoor, 4, 2, 9).await;
        // Everyone who signs in has both, so that removing one is allowed.
        world
            .t
            .sql(
                "INSERT INTO passkeys (user_id, credential_id, credential, device, created_at, used_at)
             SELECT id, login, '', '', 0, 0 FROM users;
             INSERT INTO passwords SELECT u.id, p.argon2, p.sealed_authenticator, 0 FROM users u, passwords p
             WHERE u.id <> p.id",
            )
            .await;
        world
    }

    async fn add_next_door(&self) {
        let t = &self.t;
        let region = t.add(&REGIONS, &[("name", "となり県")]).await;
        let area = t.add(&AREAS, &[("name", "となり"), ("region_id", &region)]).await;
        let hospital = t.add(&HOSPITALS, &[("name", "となり病院"), ("area_id", &area)]).await;
        t.add(
            &CREWS,
            &[("name", "となり隊"), ("department", DEPARTMENT), ("vehicle", "1"), ("area_id", &area)],
        )
        .await;
        for (register, login) in [
            (&HOSPITAL_USERS, "next-hospital1"),
            (&DISPATCHERS, "next-dispatch"),
            (&COUNCIL_USERS, "next-council"),
            (&DEPARTMENT_USERS, "next-department"),
            (&ADMINS, "next-admin"),
        ] {
            let place = [("region_id", &*region), ("hospital_id", &hospital), ("department", DEPARTMENT)];
            t.add(register, &[&[("name", "隣"), ("login", login)][..], &place].concat()).await;
        }
    }

    async fn fill_our_region(&mut self) {
        let t = &self.t;
        demo::seed::standard(&t.app).await.unwrap();
        let (case, dispatcher, admin) = (t.case().await, t.dispatcher().await, t.system_admin().await);
        dispatch::draft_self_check(&admin).await;
        for action in ["apply", "approve"] {
            admin.submit(&format!("/admin/rules/2/{action}"), &[("by", "協議会")]).await;
        }
        case.upload(&self.photo, false, jpeg(8, 8)).await.ok();
        case.upload(&self.video, false, videos::silent_mp4()).await.ok();
        t.hospital(1).await.step(&case, "confirm").await.ok();
        // The second has its link replaced, and the first of these two is revoked or removed.
        for _ in 0..2 {
            let request = json!({ "command": token::new(), "opening": incidents::opening() });
            dispatcher.call("dispatch/incident/open", request).await.ok();
        }
        self.api_token("cases", &format!("department:1:{DEPARTMENT}")).await;
        let webhook = [("destination", "連携"), ("cases", "region:1"), ("url", &self.provider.url)];
        admin.submit("/admin/connections/webhooks", &webhook).await;

        let link =
            dispatcher.call("dispatch/incident/link", json!({ "incident": 1, "issue": true })).await.text();
        let invitation = self.invitation().await;
        let mut enrolment = self.passkey.enrolment(&t.anonymous(), &invitation).await;
        enrolment["token"] = invitation.into();
        t.anonymous().call("passkey/enrol/finish", enrolment).await.ok();
        for (caller, credential) in [
            (CaseSecret, case.secret),
            (BoardLink, auth::BoardLink::token(&t.app, CaseNumber(case.number)).unwrap()),
            (CommanderLink, between(&link, "/commander/", "\"").into()),
        ] {
            self.credentials.insert((caller, Region::Ours), credential);
        }
    }

    async fn equip(&mut self, region: Region, nth_crew: i64, region_id: i64, hospital: i64) {
        let crew = self.t.nth_crew(nth_crew).await;
        self.phone_secrets.insert(region, self.pair(nth_crew).await);
        let department = format!("department:{region_id}:{DEPARTMENT}");
        let mut credentials = vec![
            (QrCode, crew.token.clone()),
            (PairedPhone, crew.token.clone()),
            (CasesToken, self.api_token("cases", &department).await),
            (ActivityToken, self.api_token("activity", &department).await),
            (ConfirmedToken, self.api_token("confirmed", &format!("hospital:{hospital}")).await),
        ];
        if region == Region::NextDoor {
            credentials.push((CaseSecret, crew.register(json!({ "areas": "3", "phone": "+" })).await.secret));
        }
        self.credentials.extend(credentials.into_iter().map(|(caller, token)| ((caller, region), token)));
    }

    async fn api_token(&self, scope: &str, owner: &str) -> String {
        let fields = [("name", "連携"), ("scope", scope), ("owner", owner)];
        self.t.system_admin().await.submit("/admin/connections/tokens", &fields).await.text_of("secret")
    }

    pub async fn pairing_code(&self, nth_crew: i64) -> String {
        let path = format!("/devices/crews/{}", nth_crew + 1);
        self.t.system_admin().await.submit(&path, &[]).await.text_of("pairing-code")
    }

    pub async fn join_code(&self) -> Value {
        let secret = &self.credentials[&(CaseSecret, Region::Ours)];
        self.t.anonymous().call("crew/join/code", json!({ "secret": secret })).await.ok()
    }

    pub async fn pair(&self, nth_crew: i64) -> String {
        let Crew { client, token } = self.t.nth_crew(nth_crew).await;
        let arguments = json!({ "token": token, "code": self.pairing_code(nth_crew).await });
        client.call("crew/pair", arguments).await.ok().as_str().unwrap().into()
    }

    pub async fn invitation(&self) -> String {
        between(self.t.anonymous().get("/demo/invitation/7").await.header("location"), "/invite/", "\n")
            .into()
    }

    pub async fn reset_link(&self) -> String {
        let token = token::new();
        let (hash, never) = (token::hash(&token), i64::MAX);
        let sql = "INSERT INTO password_resets (token_hash, user_id, expires_at)";
        self.t.sql(&format!("{sql} SELECT '{hash}', id, {never} FROM users WHERE login = 'hospital8'")).await;
        token
    }

    pub async fn browser(&mut self, caller: Caller, region: Region) -> Client {
        if !self.sessions.contains_key(&(caller, region)) {
            let prefix = if region == Region::NextDoor { "next-" } else { "" };
            let user = async |login: &str| self.t.user(&format!("{prefix}{login}")).await;
            let client = match caller {
                Hospital => user("hospital1").await,
                OtherHospital => user("hospital3").await,
                Dispatcher => user("dispatch").await,
                Council => user("council").await,
                Department => user("department").await,
                Admin => user("admin").await,
                SystemAdmin => user("root").await,
                _ => self.t.anonymous(),
            };
            self.sessions.insert((caller, region), client);
        }
        self.sessions[&(caller, region)].clone()
    }

    pub fn forget_session(&mut self, caller: Caller, region: Region) {
        self.sessions.remove(&(caller, region));
    }
}
