//! Who is sent what.

use super::support::*;
use domain::sms::MOST_UNITS;
use domain::time::HOUR;

const CREW: &str = "09000000001";

#[track_caller]
fn assert_says(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "{text}");
    // A link's port or token can hold any digits.
    let mut words = text.split_whitespace().map(|word| word.split("http://").next().unwrap());
    assert!(
        !text.contains("試験") && !text.contains("昭和") && !words.any(|word| word.contains("1950")),
        "{text}"
    );
}

fn numbers(messages: &[(String, String)]) -> Vec<&str> {
    messages.iter().map(|(to, _)| to.as_str()).collect()
}

#[tokio::test]
async fn registration_texts_the_crew_and_every_hospital_in_its_areas() {
    let t = TestApp::start().await;
    let case = t.crew().await.register(patient_with("areas", "2")).await;
    let at = domain::time::Timestamp(case.view().await["board"]["state"]["registered_at"].as_i64().unwrap())
        .day_and_clock();
    let contents = ["【訓練】", "PA-000001", &at, "歳 男性", "主訴：胸が痛い", "既往歴：高血圧"];

    let to_crew = t.messages("registered").await;
    assert_eq!(numbers(&to_crew), [CREW]);
    assert_says(&to_crew[0].1, &contents);
    let to_hospitals = t.messages("request").await;
    assert_eq!(numbers(&to_hospitals), ["09000000106", "09000000107", "09000000108"]);
    assert_says(&to_hospitals[0].1, &contents);
    assert!(t.anonymous().get("/demo/inbox").await.text().contains("新しい患者が登録されました"));
}

#[tokio::test]
async fn the_link_in_the_sms_shows_answers_and_nothing_of_the_patient() {
    let t = TestApp::start().await;
    let case = t.case().await;
    t.hospital(2).await.step(&case, unable(Some("no_bed"))).await.ok();
    let path = format!("/b/{}", between(&t.messages("registered").await[0].1, "/b/", "\n"));

    let page = t.anonymous().get(&path).await.text();
    assert_says(&page, &["PA-000001", "あおば市民病院", "受入不可（ベッド満床）"]);
    assert!(!page.contains("胸が痛い"));
    t.case().await;
    t.anonymous().get(&path.replace("/b/1-", "/b/2-")).await.refused(403, "無効");
    t.advance(48 * HOUR);
    t.anonymous().get(&path).await.refused(403, "期限");
}

#[tokio::test]
async fn answers_confirmation_and_withdrawal_text_the_crew() {
    let t = TestApp::start().await;
    let (case, hospital) = (t.case().await, t.hospital(2).await);
    for step in [
        unable(None),
        unable(Some("busy")),
        able(),
        able(),
        json!("confirm"),
        json!("confirm"),
        json!("withdraw"),
    ] {
        hospital.step(&case, step).await.ok();
    }
    for (purpose, sayings) in [
        ("answer", &["「受入不可」", "「受入可」"][..]),
        ("confirmed", &["受入確定しました"]),
        ("withdrawn", &["取り下げました"]),
    ] {
        let sent = t.messages(purpose).await;
        assert_eq!(numbers(&sent), vec![CREW; sayings.len()]);
        for ((_, text), saying) in sent.iter().zip(sayings) {
            assert_says(text, &["PA-000001", "あおば市民病院", saying, ":"]);
        }
    }
}

#[tokio::test]
async fn hospitals_that_were_willing_hear_of_anothers_confirmation_and_withdrawal() {
    let t = TestApp::start().await;
    let (case, holder, willing, unwilling) =
        (t.case().await, t.hospital(1).await, t.hospital(2).await, t.hospital(3).await);
    holder.step(&case, able()).await.ok();
    willing.step(&case, able()).await.ok();
    unwilling.step(&case, unable(None)).await.ok();
    let mut screen = willing.stream().await;

    for (step, purpose, saying) in [
        ("confirm", "confirmed_elsewhere", "他院が受入確定しました"),
        ("withdraw", "withdrawn_elsewhere", "取り下げ"),
    ] {
        holder.step(&case, step).await.ok();
        let sent = t.messages(purpose).await;
        assert_eq!(numbers(&sent), ["09000000102"]);
        assert_says(&sent[0].1, &["PA-000001", "歳 男性", saying]);
        assert_says(
            screen.until("/notices/0/text").await.as_str().unwrap(),
            &["PA-000001", "歳 男性", saying],
        );
    }
    assert_eq!(unwilling.stream().await.snapshot["notices"], json!([]));
    willing.call("hospital/notices/read", json!({ "newest": 2 })).await.ok();
    assert_eq!(screen.until("/notices/0/is_read").await, true);
    t.advance(48 * HOUR);
    assert_eq!(t.hospital(2).await.stream().await.snapshot["notices"], json!([]));
}

#[tokio::test]
async fn a_plus_crew_gets_no_sms() {
    let t = TestApp::start().await;
    let (case, hospital) = (t.crew().await.register(patient_with("phone", "+")).await, t.hospital(1).await);
    for step in [able(), json!("confirm"), json!("withdraw")] {
        hospital.step(&case, step).await.ok();
    }
    assert_eq!(t.texts("SELECT DISTINCT purpose FROM messages").await, ["request"]);
}

#[tokio::test]
async fn a_long_complaint_is_cut_after_the_link_and_a_setting_leaves_it_out() {
    let t = TestApp::start().await;
    t.crew().await.register(patient_with("complaint", &format!("{NAME}さん{}", "痛".repeat(900)))).await;
    t.sql("UPDATE regions SET sms_omits_complaint = 1").await;
    t.case().await;

    let sent = t.messages("registered").await;
    assert_eq!(sent[0].1.encode_utf16().count(), MOST_UNITS);
    assert_says(&sent[0].1, &["/b/1-", "痛痛…"]);
    assert!(!sent[1].1.contains("胸が痛い") && !sent[1].1.contains("高血圧"));
}

#[tokio::test]
async fn with_no_sender_administrators_are_told() {
    let t = TestApp::start().await;
    t.case().await;
    let admin = t.admin().await;
    assert!(admin.get("/admin").await.text().contains("SMSの送信設定がない"));
    assert!(admin.get("/admin/messages?state=no_sender").await.text().contains("PA-000001"));
}
