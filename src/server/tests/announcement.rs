use super::support::*;
use crate::server::care::announcement;
use crate::server::records::Kind;
use domain::time::{DAY, HOUR};

const TEXT: &str = "3時から<b>10分間</b>停止します";

async fn post(t: &TestApp, admin: &Client, text: &str, lasts: i64) -> Reply {
    let ends_at = format!("{:.16}", (t.app.now() + lasts).rfc3339());
    admin.submit("/admin/announcement", &[("text", text), ("ends_at", &ends_at)]).await
}

#[tokio::test]
async fn it_shows_as_text_on_every_server_until_it_ends() {
    let t = TestApp::start().await;
    let other = TestApp::on(t.storage.clone(), Kind::Demo, &[]).await;
    assert_eq!(post(&t, &t.system_admin().await, TEXT, HOUR).await.status, 303);
    assert!(t.anonymous().get("/login").await.text().contains("3時から&lt;b&gt;10分間"));

    announcement::refresh(&other.app).await.unwrap();
    assert_eq!(other.anonymous().get("/api/v1/announcement").await.ok()["text"], TEXT);
    assert_eq!(t.count("audit_entries WHERE action = 'admin.announce'").await, 1);
    t.advance(HOUR);
    assert_eq!(t.anonymous().get("/api/v1/announcement").await.ok(), Value::Null);
}

#[tokio::test]
async fn it_needs_an_administrator_of_every_region_a_text_and_a_near_end() {
    let t = TestApp::start().await;
    post(&t, &t.admin().await, TEXT, HOUR).await.refused(403, "全地域を担当する管理者");
    let admin = t.system_admin().await;
    post(&t, &admin, &"あ".repeat(201), HOUR).await.refused(422, "1〜200文字");
    for lasts in [-HOUR, 31 * DAY] {
        let reply = post(&t, &admin, TEXT, lasts).await;
        reply.refused(422, "現在より後で、30日以内");
        assert!(reply.text().contains("10分間"));
    }
    assert_eq!(t.count("announcement").await, 0);
}
