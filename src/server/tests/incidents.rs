use super::support::*;
use crate::server::care::incidents;
use crate::server::platform::token;
use domain::time::{DAY, MINUTE};
use futures::future::join_all;
use reqwest::Method;

pub fn opening() -> Value {
    let situation = json!({ "place": "駅前", "kind": "バス事故", "estimated": 25, "nbc": "no" });
    json!({ "situation": situation, "is_drill": true, "hospitals": [1, 2, 6], "with_poll": true })
}

async fn open(t: &TestApp) -> Client {
    let (dispatcher, request) =
        (t.dispatcher().await, json!({ "command": token::new(), "opening": opening() }));
    for _ in 0..2 {
        assert_eq!(dispatcher.call("dispatch/incident/open", request.clone()).await.ok()["id"], 1);
    }
    dispatcher
}

async fn step(client: &Client, step: impl Into<Value>) -> Reply {
    client.call("incident/step", json!({ "incident": 1, "command": token::new(), "step": step.into() })).await
}

fn answer(hospital: i64, places: u32) -> Value {
    json!({ "answer": { "hospital": hospital, "poll": 1, "severity": "severe", "places": places } })
}

struct Phone(Crew, String);

impl Phone {
    async fn step(&self, step: Value) -> Reply {
        let arguments = json!({ "token": self.0.token, "secret": self.1, "incident": 1, "command": token::new(), "step": step });
        self.0.client.call("scene/step", arguments).await
    }

    /// A phone that has registered one red casualty, whose id is its tag.
    async fn with_casualty(t: &TestApp, tag: &str) -> Phone {
        let phone = Phone(t.crew().await, token::new());
        phone
            .step(json!({ "register": { "id": tag, "tag": tag, "colour": "red", "sex": "male", "age": 41 } }))
            .await
            .ok();
        phone
    }

    async fn assign(&self, tag: &str) -> Reply {
        self.step(json!({ "assign": { "id": tag, "hospital": 1, "over_capacity": false } })).await
    }
}

#[tokio::test]
async fn only_its_hospitals_hear_of_a_drill_live_by_sms_or_on_return() {
    let t = TestApp::start().await;
    let mut screen = t.hospital(1).await.stream().await;
    open(&t).await;
    assert_eq!(screen.until("/incident/tally").await.as_array().unwrap().len(), 1);
    assert_eq!(
        t.hospital(6).await.stream().await.snapshot["incidents"][0]["tally"][0]["has_acknowledged"],
        false
    );
    let sent = t.messages("incident").await;
    assert!(
        sent.len() == 3
            && ["【訓練】", "駅前", "約25人", "NBC なし", "照会"].iter().all(|part| sent[0].1.contains(part))
    );

    let outsider = t.hospital(3).await;
    assert_eq!(outsider.stream().await.snapshot["incidents"], json!([]));
    assert_eq!(step(&outsider, answer(3, 1)).await.status, 404);
}

#[tokio::test]
async fn of_answers_racing_from_a_hospitals_screens_and_the_telephone_one_stands() {
    let t = TestApp::start().await;
    let clients = [open(&t).await, t.hospital(1).await, t.hospital(1).await, t.hospital(1).await];
    let replies =
        join_all((1..=12).map(|places| step(&clients[places as usize % 4], answer(1, places)))).await;
    let (winners, losers): (Vec<_>, Vec<_>) = (1..).zip(&replies).partition(|(_, reply)| reply.status == 200);
    assert_eq!(winners.len(), 1);
    losers.iter().for_each(|(_, reply)| reply.refused(409, "修正できません"));
    assert_eq!(
        clients[1].stream().await.snapshot["incidents"][0]["tally"][0]["severe"]["offered"],
        winners[0].0
    );
}

#[tokio::test]
async fn of_crews_racing_for_the_last_place_one_gets_it() {
    let t = TestApp::start().await;
    step(&open(&t).await, answer(1, 1)).await.ok();
    let tags: Vec<String> = (1..=12).map(|tag| tag.to_string()).collect();
    let phones = join_all(tags.iter().map(|tag| Phone::with_casualty(&t, tag))).await;
    let replies = join_all(phones.iter().zip(&tags).map(|(phone, tag)| phone.assign(tag))).await;
    let (winners, losers): (Vec<_>, Vec<_>) = replies.iter().partition(|reply| reply.status == 200);
    assert_eq!(winners.len(), 1);
    losers.iter().for_each(|reply| reply.refused(409, "枠は残っていません"));
    assert_eq!(winners[0].ok()["casualties"].as_array().unwrap().len(), 1);
    assert_eq!(
        t.hospital(1).await.stream().await.snapshot["incidents"][0]["casualties"].as_array().unwrap().len(),
        1
    );
}

#[tokio::test]
async fn an_assignment_that_waited_for_a_signal_yields_only_to_a_newer_one() {
    let t = TestApp::start().await;
    let dispatcher = open(&t).await;
    let phone = Phone::with_casualty(&t, "7").await;
    let assign =
        |hospital: i64| json!({ "assign": { "id": "7", "hospital": hospital, "over_capacity": true } });
    let send_queued = async |minutes: i64| {
        let arguments = json!({
            "token": phone.0.token, "secret": phone.1, "incident": 1, "command": token::new(),
            "step": assign(1), "queued_ms": minutes * MINUTE,
        });
        phone.0.client.call("scene/step", arguments).await
    };
    t.advance(5 * MINUTE);
    step(&dispatcher, assign(2)).await.ok();
    t.advance(2 * MINUTE);

    send_queued(3).await.refused(409, "この割当は記録していません");
    assert_eq!(phone.step(json!("join")).await.ok()["casualties"][0]["placement"]["hospital"], 2);
    assert_eq!(send_queued(1).await.ok()["casualties"][0]["placement"]["hospital"], 1);
}

#[tokio::test]
async fn the_commanders_link_is_live_shows_no_casualty_and_can_be_revoked() {
    let t = TestApp::start().await;
    let dispatcher = open(&t).await;
    let replace = async |issue| {
        dispatcher.call("dispatch/incident/link", json!({ "incident": 1, "issue": issue })).await.ok()
    };
    let link = between(replace(true).await.as_str().unwrap(), "/commander/", "\n").to_owned();
    let mut stream =
        Stream::open(t.anonymous().request(Method::GET, "/api/v1/scene/stream").bearer_auth(&link)).await;
    Phone::with_casualty(&t, "7").await;
    while stream.until("/incident").await["counts"][0] != json!([1, 1]) {}
    assert_eq!(
        t.anonymous().call("commander/incident", json!({ "token": link })).await.ok()["snapshot"][0]["casualties"],
        json!([])
    );

    replace(false).await;
    stream.ends().await;
    t.anonymous().get(&format!("/commander/{link}")).await.refused(403, "無効");
}

#[tokio::test]
async fn closing_leaves_a_record_of_who_went_where_until_retention_ends() {
    let t = TestApp::start().await;
    let (dispatcher, hospital) = (open(&t).await, t.hospital(1).await);
    step(&hospital, answer(1, 2)).await.ok();
    let phone = Phone::with_casualty(&t, "=7").await;
    phone.assign("=7").await.ok();
    step(&hospital, json!({ "arrive": { "id": "=7" } })).await.ok();
    step(&hospital, json!({ "register": { "id": "w", "tag": "", "colour": "green", "sex": "female" } }))
        .await
        .ok();
    step(&hospital, "close").await.refused(409, "権限");
    step(&dispatcher, "close").await.ok();
    step(&dispatcher, answer(2, 1)).await.refused(409, "終了");

    let file = dispatcher.get("/dispatch/records/1/csv").await.text();
    assert!(
        file.contains("訓練,'=7,赤,")
            && file.contains("男性,41,あおば第1救急隊,みどり県立中央病院")
            && file.contains("直接来院"),
        "{file}"
    );
    for (days, left) in [(29, 1), (1, 0)] {
        t.advance(days * DAY);
        incidents::erase_expired(&t.app).await.unwrap();
        assert_eq!(t.count("incidents").await, left);
    }
}
