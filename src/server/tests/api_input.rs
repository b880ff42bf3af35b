//! What the API does with input that it cannot use, and what it gives back.

use super::connections::{DEPARTMENT, get, send, token};
use super::support::*;
use crate::server::ops::demo;
use crate::server::platform::db::{query, query_scalar};
use crate::server::platform::health::Phase;
use crate::server::platform::keys::Sealed;
use crate::server::platform::token::new as fresh;
use domain::time::{DAY, MINUTE};
use reqwest::Method;

/// Stands for patient content in the wrong place.
const PRIVATE: &str = "鴉羽雫子";

/// A fire department's own system.
struct System {
    t: TestApp,
    cases: String,
    activity: String,
}

impl System {
    async fn start() -> System {
        let t = TestApp::start().await;
        demo::seed::standard(&t.app).await.unwrap();
        let (cases, activity) =
            (token(&t, "cases", DEPARTMENT).await, token(&t, "activity", DEPARTMENT).await);
        System { t, cases, activity }
    }

    async fn post(&self, path: &str, body: Value) -> Reply {
        send(&self.t, &self.cases, Method::POST, path, &fresh(), body).await
    }

    async fn register(&self, form: Value) -> Value {
        self.post("cases", json!({ "crew": 1, "form": form })).await.ok()
    }

    async fn amend(&self, form: Value) -> Value {
        send(&self.t, &self.cases, Method::PATCH, "cases/1", &fresh(), json!({ "form": form })).await.ok()
    }

    async fn page(&self, query: &str) -> Value {
        get(&self.t, &self.activity, &format!("activity?{query}")).await.ok()
    }

    async fn newest(&self) -> Value {
        self.page("limit=1").await["records"][0].clone()
    }
}

fn each(list: &Value, key: &str) -> Value {
    list.as_array().unwrap().iter().map(|item| item[key].clone()).collect()
}

#[track_caller]
fn warned(reply: &Value) -> Value {
    assert!(!reply["warnings"].to_string().contains(PRIVATE), "{reply}");
    each(&reply["warnings"], "field")
}

#[tokio::test]
async fn a_registration_names_each_field_that_was_dropped_or_doubted() {
    let api = System::start().await;
    assert_eq!(warned(&api.register(patient()).await), json!([]));
    let sound = json!({
        "urgency": "red2", "findings": "adult", "category": "脳卒中", "complaint_chips": "頭痛,嘔吐", "jcs": "10",
        "jcs_marks": "R", "gcs": "346", "scale": "gcs", "estimated_age": "70", "phone": "+", "protocol": "0",
        "usual_hospital": "みどり県立中央病院",
    });
    assert_eq!(warned(&api.register(sound).await), json!([]));

    for (field, form) in [
        ("urgency", json!({ "urgency": PRIVATE })),
        ("urgency", json!({ "urgency": "R1" })),
        ("findings", json!({ "findings": PRIVATE })),
        ("category", json!({ "category": PRIVATE })),
        ("complaint_chips", json!({ "complaint_chips": PRIVATE })),
        ("care_level", json!({ "care_level": PRIVATE })),
        ("usual_hospital", json!({ "usual_hospital": PRIVATE })),
        ("scale", json!({ "scale": PRIVATE, "jcs": "10" })),
        ("gcs", json!({ "jcs": "10", "gcs": "15" })),
        ("jcs", json!({ "scale": "gcs", "jcs": "4", "gcs": "456" })),
        ("jcs_marks", json!({ "jcs": "10", "jcs_marks": "R,X" })),
        ("jcs_marks", json!({ "gcs": "456", "jcs_marks": "R" })),
        ("era", json!({ "era": "showa" })),
        ("era", patient_with("birth_year", "1950")),
        ("estimated_age", patient_with("estimated_age", "40")),
        ("areas", json!({ "areas": "1,999" })),
        ("protocol", json!({ "protocol": "999" })),
        ("assignment", json!({ "assignment": "999" })),
        ("phone", json!({ "declared": "cpa", "phone": "09099999999" })),
    ] {
        assert_eq!(warned(&api.register(form.clone()).await), json!([field]), "{form}");
    }

    let body = json!({ "crew": 1, "form": { "findings": "x,adult,y", "urgency": "purple" } });
    let first = send(&api.t, &api.cases, Method::POST, "cases?dry_run=1", "same", body.clone()).await.ok();
    assert_eq!(warned(&first), json!(["dry_run", "findings", "urgency"]));
    assert!(first["warnings"][1]["message"].as_str().unwrap().starts_with("1・3番目"));
    let retry = send(&api.t, &api.cases, Method::POST, "cases?dry_run=1", "same", body).await.ok();
    assert_eq!((&retry["number"], &retry["warnings"]), (&first["number"], &first["warnings"]));
}

#[tokio::test]
async fn later_writes_name_what_their_operation_does_not_take() {
    let api = System::start().await;
    api.register(patient()).await;
    let form = json!({ "name": PRIVATE, "pulse": "120", "allergies": PRIVATE, "areas": "2", "history": "" });
    let reply = api.post("cases/1/vitals", json!({ "form": form })).await.ok();
    assert_eq!(warned(&reply), json!(["name", "allergies", "areas"]));
    let record = api.newest().await;
    assert_eq!((&record["name"], &record["vitals"][1]["pulse"]), (&json!(NAME), &json!(120)));

    assert_eq!(warned(&api.amend(json!({ "allergies": "卵", "urgency": "" })).await), json!([]));
    for (field, value) in
        [("urgency", "purple"), ("phone", "09099999999"), ("areas", "2"), ("assignment", "1")]
    {
        assert_eq!(warned(&api.amend(json!({ field: value })).await), json!([field]));
    }

    let request = api.t.anonymous().request(Method::PATCH, "/api/v1/cases/1").bearer_auth(&api.cases);
    let twice = request.header("idempotency-key", "twice").body(r#"{"form":{"pulse":"60","pulse":"70"}}"#);
    assert_eq!(warned(&Reply::to(twice).await.ok()), json!(["pulse"]));
    assert_eq!(warned(&api.page("limit=1&limt=2").await), json!(["limt"]));
}

#[tokio::test]
async fn a_doubtful_position_or_contact_time_is_named_and_stops_nobody() {
    let api = System::start().await;
    let register = async |mut body: Value| {
        body["crew"] = json!(1);
        body["form"] = patient();
        api.post("cases", body).await.ok()
    };
    let ago = |ms: i64| (api.t.app.now() - ms).rfc3339();
    for (field, saying, body) in [
        ("latitude", "逆", json!({ "latitude": 140.36, "longitude": 38.24 })),
        ("latitude", "日本の外", json!({ "latitude": 0, "longitude": 0 })),
        ("longitude", "latitude がない", json!({ "longitude": 140.36 })),
        (
            "accuracy_metres",
            "誤差",
            json!({ "latitude": 38.24, "longitude": 140.36, "accuracy_metres": 20000 }),
        ),
        ("accuracy_metres", "位置がない", json!({ "accuracy_metres": 5 })),
        ("contact_at", "RFC 3339", json!({ "contact_at": PRIVATE })),
        ("contact_at", "24時間", json!({ "contact_at": ago(-10 * MINUTE) })),
        ("contact_at", "24時間", json!({ "contact_at": ago(2 * DAY) })),
    ] {
        let reply = register(body).await;
        assert_eq!(warned(&reply), json!([field]));
        assert!(reply["warnings"][0]["message"].as_str().unwrap().contains(saying), "{reply}");
    }

    // In the middle of a minute, so that the time a request takes does not show.
    api.t.advance(MINUTE + MINUTE / 2 - api.t.app.now().0 % MINUTE);
    let contact = ago(12 * MINUTE);
    let body =
        json!({ "latitude": 38.24, "longitude": 140.36, "accuracy_metres": 12.5, "contact_at": contact });
    let reply = register(body).await;
    assert_eq!(warned(&reply), json!([]));
    for shown in [reply, api.newest().await] {
        assert_eq!(shown["contact_at"].as_str().unwrap()[..16], contact[..16]);
    }
}

#[tokio::test]
async fn records_and_summaries_give_both_scales_flags_onset_and_each_latest_value() {
    let api = System::start().await;
    let form = json!({
        "jcs": "100", "gcs": "E1V2M4", "pulse": "88", "temperature": "36.8", "medicines": "イグザレルト",
        "onset_day": "yesterday", "onset_time": "0930",
    });
    api.register(form).await;
    api.t.advance(5 * MINUTE);
    let summary = api.post("cases/1/vitals", json!({ "form": { "pulse": "120" } })).await.ok();
    let record = api.newest().await;
    let (first, second) = (&record["vitals"][0], &record["vitals"][1]);
    assert_eq!((&first["jcs"], &first["gcs"]), (&json!(100), &json!(7)));
    assert_ne!(first["at"], second["at"]);
    for shown in [&summary, &record] {
        let latest = json!([
            { "measure": "jcs", "value": 100, "at": first["at"] },
            { "measure": "gcs", "value": 7, "at": first["at"] },
            { "measure": "pulse", "value": 120, "at": second["at"] },
            { "measure": "temperature", "value": 36.8, "at": first["at"] },
        ]);
        assert_eq!((&shown["latest"], &shown["flags"]), (&latest, &json!(["抗凝固薬"])));
        assert!(shown["onset_at"].as_str().unwrap().ends_with("T09:30:00+09:00"));
        assert!(shown["urgency"].as_str().unwrap().starts_with("red"));
    }
}

#[tokio::test]
async fn a_hospitals_last_word_is_its_standing_in_the_api_and_on_paper() {
    let api = System::start().await;
    let case = api.t.crew().await.register_all(json!({ "form": patient(), "contact_ms": 10 * MINUTE })).await;
    case.step(json!({ "call": { "hospital": 1 } })).await.ok();
    api.t.hospital(1).await.step(&case, able()).await.ok();
    api.t.advance(MINUTE);
    case.step(json!({ "call_result": { "hospital": 1, "result": "refused" } })).await.ok();
    let record = api.newest().await;
    for shown in [&get(&api.t, &api.cases, "cases/1").await.ok(), &record] {
        let answers = shown["answers"].as_array().unwrap();
        let standing = |id: i64| &answers.iter().find(|to| to["hospital"]["id"] == id).unwrap()["standing"];
        assert_eq!((standing(1), standing(2)), (&json!("unable"), &Value::Null));
    }
    let paper = case.client.submit("/transport-record", &[("secret", &case.secret)]).await.text();
    assert!(between(&paper, "医療機関の回答", "</dd>").contains("みどり県立中央病院 受入不可"));
    let contact = record["contact_at"].as_str().unwrap();
    assert!(contact < record["registered_at"].as_str().unwrap());
    assert!(between(&paper, "傷病者接触", "</dd>").contains(&contact[11..19]));
}

#[tokio::test]
async fn an_old_activity_record_masks_every_name_that_the_case_held() {
    let api = System::start().await;
    api.register(json!({ "name": "鴉羽 雫子", "complaint": "雫子さんが転倒", "event": "鴉羽さん宅の階段" }))
        .await;
    api.amend(json!({ "name": "鴉羽 静子" })).await;
    api.t.advance(2 * DAY);
    let record = api.newest().await.to_string();
    assert!(
        record.contains("さんが転倒") && !record.contains("雫子") && !record.contains("鴉羽"),
        "{record}"
    );
}

#[tokio::test]
async fn paging_names_damaged_cases_and_neither_skips_nor_stalls() {
    let api = System::start().await;
    for _ in 0..5 {
        api.register(patient()).await;
    }
    let damage = query("UPDATE cases SET sealed_content = $1 WHERE id IN (2, 3, 4)").bind(vec![0u8; 64]);
    damage.execute(api.t.app.db.writer()).await.unwrap();
    for (query, wanted) in [
        ("limit=2", json!([[5], [4], 4])),
        ("limit=2&before=4", json!([[], [3, 2], 2])),
        ("limit=2&before=2", json!([[1], [], null])),
    ] {
        let page = api.page(query).await;
        assert_eq!(json!([each(&page["records"], "number"), page["unreadable"], page["next"]]), wanted);
    }
}

#[tokio::test]
async fn a_refusal_names_an_unknown_key_and_never_a_value() {
    let api = System::start().await;
    let (crew, case) = (api.t.crew().await, api.t.case().await);
    for (reply, saying) in [
        (api.post("cases", json!({ "crew": 1, "form": { "plus": PRIVATE } })).await, "`plus`"),
        (api.post("cases", json!({ "crew": 1, "form": {}, "lat": PRIVATE })).await, "`lat`"),
        (api.post("cases/1/vitals", json!({ "form": { "脈拍": PRIVATE } })).await, "`脈拍`"),
        (api.post("cases", json!({ "crew": PRIVATE, "form": {} })).await, "expected i64"),
        (api.post("cases", json!({ "form": {} })).await, "`crew`"),
        (crew.try_register(json!({ "plus": PRIVATE })).await, "`plus`"),
        (case.step(json!({ "ammend": { "form": { "name": PRIVATE } } })).await, "`ammend`"),
        (case.step(PRIVATE).await, "読み取れませんでした"),
        (case.step(json!({ "end": { "ending": PRIVATE } })).await, "読み取れませんでした"),
        (crew.try_register(json!(format!("unknown field `{PRIVATE}`"))).await, "読み取れませんでした"),
    ] {
        reply.refused(400, saying);
        assert!(!reply.text().contains(PRIVATE), "{}", reply.text());
    }
}

#[tokio::test]
async fn every_429_and_503_says_when_to_try_again() {
    let t = TestApp::start().await;
    let (case, hospital) = (t.case().await, t.hospital(1).await);
    hospital.step(&case, "confirm").await.ok();
    let crew = t.crew().await;
    while t.app.limits.phone_checks.check(&1).is_ok() {}
    let check = async || {
        crew.client.call("crew/check-phone", json!({ "token": crew.token, "phone": "09000000001" })).await
    };
    let mut limited = check().await;
    // The allowance may have refilled meanwhile.
    for _ in 0..10 {
        if limited.status == 200 {
            limited = check().await;
        }
    }
    assert_eq!((limited.status, limited.header("retry-after")), (429, "10"));

    let damage = query("UPDATE cases SET sealed_content = $1").bind(vec![0u8; 64]);
    damage.execute(t.app.db.writer()).await.unwrap();
    let mut replies = vec![hospital.open(&case).await, hospital.get("/hospital/cases/1/record").await];
    assert_eq!(hospital.get("/healthz").await.header("retry-after"), "");
    t.app.health.enter(Phase::Draining);
    replies.push(hospital.get("/readyz").await);
    for reply in replies {
        assert_eq!((reply.status, reply.header("retry-after")), (503, "5"));
    }
}

#[tokio::test]
async fn nul_is_stored_from_no_route_and_breaks_no_lookup() {
    let api = System::start().await;
    let t = &api.t;
    let reply = api.register(json!({ "name": "試験\0 太郎", "complaint": "\\u0000" })).await;
    assert_eq!(warned(&reply), json!(["name"]));
    let record = api.newest().await;
    assert_eq!((&record["name"], &record["complaint"]), (&json!(NAME), &json!("\\u0000")));

    let case = t.crew().await.register(patient_with("complaint", "胸\0痛")).await;
    case.step(json!({ "end": { "ending": "elsewhere", "place": "診\0療所" } })).await.ok();
    let sealed = query_scalar::<Vec<u8>>("SELECT sealed_content FROM cases WHERE id = 2");
    let stored = t.app.keys.open(Sealed::CASE, &sealed.fetch_one(t.app.db.pool()).await.unwrap()).unwrap();
    assert!(contains(&stored, "胸痛") && contains(&stored, "診療所") && !contains(&stored, "\\u0000"));

    let admin = t.admin().await;
    let fields = [("name", "指令\0台"), ("scope", "cases"), ("owner", DEPARTMENT)];
    admin.submit("/admin/connections/tokens", &fields).await;
    assert_eq!(t.count("api_tokens WHERE name = '指令台'").await, 1);

    let mut protocol: Value =
        serde_json::from_str(include_str!("../../../releases/recorder/rules/field.json")).unwrap();
    protocol["title"] = json!("県\0版");
    let drafted =
        admin.submit_file("/admin/rules", &[("region", "1\0")], protocol.to_string().as_bytes()).await;
    let kept = admin.get(&format!("{}/download", drafted.header("location"))).await.text();
    assert!(kept.contains("県版") && !kept.contains("\\u0000"));

    let echoed = query_scalar::<String>("SELECT CAST($1 AS TEXT) || CAST($2 AS TEXT)");
    let echoed = echoed.bind("a\0").bind(String::from("\0b")).fetch_one(t.app.db.pool()).await;
    assert_eq!(echoed.unwrap(), "ab");
    assert_eq!(api.page("limit=1%00").await["next"], 2);
    assert_eq!(t.hospital(1).await.get("/api/v1/photos/a%00b/full").await.status, 404);
    let login = t.anonymous().submit("/login/password", &[("login", "a\0b"), ("password", "c\0d")]).await;
    assert!(login.status < 500, "{}", login.status);
}

#[tokio::test]
async fn the_description_has_the_warnings() {
    let described = TestApp::start().await.anonymous().get("/api/v1/openapi.json").await.ok();
    for (path, method) in [("cases", "post"), ("cases/{number}", "patch"), ("cases/{number}/vitals", "post")]
    {
        let reply = &described["paths"][format!("/api/v1/{path}")][method]["responses"]["200"];
        let schema = &reply["content"]["application/json"]["schema"];
        assert!(schema["required"].as_array().unwrap().contains(&json!("warnings")));
        assert_eq!(schema["properties"]["warnings"]["items"]["required"], json!(["field", "message"]));
    }
}
