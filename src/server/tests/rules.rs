//! The administrator's pages for protocols and standards.

use super::support::*;
use crate::server::care::rules::standards;
use domain::rules::standard::Line;
use domain::rules::urgency::{Protocol, Stage};

const NEWER: &str = "救急現場の新しいプロトコル";
const TAKE: &str = "新しい版を下書きにして確認する";

/// The draft's address.
async fn draft(admin: &Client, source: &str, file: &str) -> String {
    let fields = [("region", "1"), ("source", source)];
    admin.submit_file("/admin/rules", &fields, file.as_bytes()).await.header("location").to_owned()
}

async fn both_pages_say(admin: &Client, words: &str) -> [bool; 2] {
    [admin.get("/admin").await.text().contains(words), admin.get("/admin/rules").await.text().contains(words)]
}

async fn chest_pain(t: &TestApp, age: &str) -> Value {
    let form = json!({ "estimated_age": age, "complaint": "胸痛", "areas": "1" });
    t.crew().await.register(form).await.view().await["patient"]["triage"].clone()
}

#[tokio::test]
async fn a_region_keeps_the_protocol_that_it_approved_and_is_told_of_the_newer_one() {
    let t = TestApp::start().await;
    let admin = t.admin().await;
    assert_eq!(both_pages_say(&admin, NEWER).await, [false; 2]);

    // Approving the shipped protocol has always stored a copy of its file.
    let old = draft(&admin, "", include_str!("../../../data/protocols/field-2026.1.json")).await;
    assert_eq!(both_pages_say(&admin, NEWER).await, [false; 2]);
    admin.submit(&format!("{old}/apply"), &[]).await;
    admin.submit(&format!("{old}/approve"), &[("by", "県MC協議会")]).await;
    assert_eq!(both_pages_say(&admin, NEWER).await, [true; 2]);
    assert_eq!(both_pages_say(&admin, TAKE).await, [true; 2]);

    let new = draft(&admin, "field", "").await;
    assert_eq!(both_pages_say(&admin, TAKE).await, [false; 2]);
    assert!(admin.get("/admin").await.text().contains(&format!("href=\"{new}\"")));
    let kept = chest_pain(&t, "79").await;
    assert!(kept["protocol"].as_str().unwrap().ends_with("2026.1（#1、承認済み）"), "{kept}");
    assert_eq!(kept["suggested"]["level"], Value::Null);

    admin.submit(&format!("{new}/apply"), &[]).await;
    assert_eq!(both_pages_say(&admin, NEWER).await, [false; 2]);
    let (judged, version) = (chest_pain(&t, "68").await, Protocol::shipped(Stage::Field).unwrap().version);
    assert!(judged["protocol"].as_str().unwrap().ends_with(&format!("{version}（#2、未承認）")), "{judged}");
    assert_eq!(judged["suggested"]["level"], "red2");
}

#[tokio::test]
async fn a_reviewer_sees_every_part_of_the_shipped_protocol_and_downloads_it_whole() {
    let t = TestApp::start().await;
    let admin = t.admin().await;
    let address = draft(&admin, "field", "").await;
    let page = admin.get(&address).await.text();
    for words in [
        "構音障害|構語障害",
        "文章からだけ読む",
        "既往として書かれていても数える",
        "主訴を問わず出します",
        "小児は緑・白にせず",
        "のうち当てはまる数",
        "「抗凝固薬」か「抗血小板薬」",
        "緊急度が赤2以上",
    ] {
        assert!(page.contains(words), "{words}");
    }
    let file = admin.get(&format!("{address}/download")).await.text();
    assert_eq!(Some(file.as_str()), Protocol::shipped_text(Stage::Field));
}

#[tokio::test]
async fn guidance_and_its_conditions_are_shown_edited_and_kept_by_other_edits() {
    let t = TestApp::start().await;
    let admin = t.admin().await;
    let exported = async |address: &str| {
        standards::read(&admin.get(&format!("{address}/download")).await.bytes).unwrap().0
    };
    let (shipped, _) = standards::read(standards::shipped("yamagata").unwrap()).unwrap();
    let first = draft(&admin, "yamagata", "").await;
    let page = admin.get(&first).await.text();
    assert!(page.contains("案内を編集") && page.contains("<td>分類なし</td>"));

    let saved = admin.submit(&format!("{first}/grid?area=村山"), &[("0:県立中央病院", "△")]).await;
    let second = saved.header("location");
    let of_kind = |lines: &[Line], kind: &str| -> Vec<Line> {
        lines.iter().filter(|line| line.0[Line::KIND] == kind).cloned().collect()
    };
    let lines = exported(second).await;
    for kind in ["案内", "最終受入"] {
        assert_eq!(of_kind(&lines, kind), of_kind(&shipped, kind));
    }

    let editor = format!("{second}/rows?kind=案内");
    let page = admin.get(&editor).await.text();
    assert!(page.contains("value=\"難航\"") && page.contains("「重症」「難航」「分類なし」「転院」"));
    let note = "転院元の医師に同乗を求める。";
    admin.submit(&editor, &[("0:5", "重傷"), ("0:7", note)]).await.refused(422, "条件「重傷」は使えません");
    let saved = admin.submit(&editor, &[("0:5", "重症・転院"), ("0:7", note)]).await;
    let lines = exported(saved.header("location")).await;
    assert_eq!(
        of_kind(&lines, "案内"),
        [Line(["案内", "", "", "", "", "重症・転院", "", note].map(String::from))]
    );
    assert_eq!(of_kind(&lines, "最終受入"), of_kind(&shipped, "最終受入"));
}
