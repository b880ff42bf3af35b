use super::support::*;
use crate::server::care::directory::registers::{self, ADMINS, REGIONS};

async fn create(admin: &Client, slug: &str, fields: &[(&str, &str)]) -> String {
    let reply = admin.submit(&format!("/admin/{slug}/new"), fields).await;
    assert_eq!(reply.status, 303, "{}", reply.text());
    between(reply.header("location"), &format!("/admin/{slug}/"), "?").into()
}

#[tokio::test]
async fn every_register_can_be_created_viewed_edited_retired_and_restored() {
    let t = TestApp::start().await;
    let admin = t.system_admin().await;
    let named = registers::ALL.iter().filter(|register| register.slug != "neighbours");
    for register in named.clone() {
        let mut fields = vec![
            ("name", "<b>新規</b>"),
            ("number", "０８０－００００－０００１"),
            ("login", register.slug),
            ("retention_days", "30"),
        ];
        fields.extend(["region_id", "area_id", "hospital_id", "crew_id"].map(|parent| (parent, "1")));
        fields.extend([
            ("department", "本部"),
            ("vehicle", "1"),
            ("latitude", "38.25"),
            ("longitude", "140.33"),
        ]);
        let address = format!("/admin/{}/{}", register.slug, create(&admin, register.slug, &fields).await);
        let (before, after) = if register.column("name").is_some() {
            ("&lt;b&gt;新規", "改称")
        } else {
            ("08000000001", "08000000002")
        };
        assert!(admin.get(&address).await.text().contains(before), "{address}");
        admin
            .submit(&format!("/admin/{}/new", register.slug), &fields)
            .await
            .refused(422, "すでに登録されています");

        fields[..2].copy_from_slice(&[("name", "改称"), ("number", "08000000002")]);
        assert_eq!(admin.submit(&address, &fields).await.status, 303);
        for (action, state) in [("retire", "<td>廃止"), ("restore", "<td>有効")] {
            assert_eq!(admin.submit(&format!("{address}/{action}"), &[]).await.status, 303);
            let list = admin.get(&format!("/admin/{}?q={after}", register.slug)).await.text();
            assert!(list.contains(">1件") && list.contains(state), "{list}");
        }
    }
    assert_eq!(t.count("audit_entries WHERE action LIKE 'admin.%'").await, 4 * named.count() as i64);
}

#[tokio::test]
async fn a_refused_form_names_each_problem_and_keeps_what_was_typed() {
    let t = TestApp::start().await;
    let fields = [
        ("name", "\"残る\"病院"),
        ("area_id", "1"),
        ("hotline", "000-0001"),
        ("latitude", "140.3"),
        ("mail", "x"),
    ];
    let reply = t.admin().await.submit("/admin/hospitals/new", &fields).await;
    for saying in ["市外局番", "緯度は20〜46", "name@example.jp", "&quot;残る&quot;病院"] {
        reply.refused(422, saying);
    }
}

#[tokio::test]
async fn a_regions_administrator_reaches_nothing_of_another_region() {
    let t = TestApp::start().await;
    t.case().await;
    let region = t.add(&REGIONS, &[("name", "となり県")]).await;
    let own_id = t.add(&ADMINS, &[("name", "隣"), ("login", "neighbour"), ("region_id", &region)]).await;
    let neighbour = t.user("neighbour").await;

    let lists = registers::ALL.iter().map(|register| register.slug);
    for page in
        lists.chain(["audit", "audit.csv", "messages", "cards", "cards?crew=1", "import", "users/new"])
    {
        let text = neighbour.get(&format!("/admin/{page}")).await.text();
        assert!(
            !["みどり", "あおば", "PA-000001", "地域管理者"].iter().any(|word| text.contains(word)),
            "{page}"
        );
    }
    for path in [
        "hospitals/1",
        "hospitals/1/retire",
        "users/1/invite",
        "crews/1/replace-token",
        "admins/9/reset-credentials",
        "admins/1/invite",
    ] {
        assert_eq!(neighbour.submit(&format!("/admin/{path}"), &[]).await.status, 404, "{path}");
    }
    neighbour
        .submit("/admin/areas/new", &[("name", "侵入"), ("region_id", "1")])
        .await
        .refused(422, "選択肢");
    neighbour
        .submit("/admin/admins/new", &[("name", "上位"), ("login", "above")])
        .await
        .refused(422, "選択肢");
    neighbour
        .submit("/admin/regions/new", &[("name", "新県"), ("retention_days", "30")])
        .await
        .refused(403, "権限");
    neighbour.submit(&format!("/admin/admins/{own_id}/retire"), &[]).await.refused(409, "自分");
}

#[tokio::test]
async fn retiring_a_user_or_hospital_ends_its_open_streams_and_keeps_history() {
    let t = TestApp::start().await;
    let (admin, case) = (t.admin().await, t.case().await);
    for (number, path) in [(1, "users/1/retire"), (2, "hospitals/2/retire"), (3, "users/3/reset-credentials")]
    {
        let hospital = t.hospital(number).await;
        hospital.step(&case, able()).await.ok();
        let mut stream = hospital.stream().await;
        admin.submit(&format!("/admin/{path}"), &[]).await;
        stream.ends().await;
        hospital.open(&case).await.refused(401, "ログイン");
    }
    assert_eq!(case.view().await["board"]["recipients"][1]["answer"], "able");
    assert_eq!(t.case().await.view().await["board"]["recipients"].as_array().unwrap().len(), 4);
    admin.submit("/admin/areas/1/retire", &[]).await.refused(409, "みどり県立中央病院");
}

#[tokio::test]
async fn replacing_a_qr_token_stops_the_old_one_and_its_phones_at_once() {
    let t = TestApp::start().await;
    let (old, case) = (t.crew().await, t.case().await);
    let mut stream = case.stream().await;
    t.admin().await.submit("/admin/crews/1/replace-token", &[]).await;
    stream.ends().await;
    old.try_register(patient()).await.refused(403, "このQRコードは使えません");
    assert_eq!(case.view().await, Value::Null);
    assert_eq!(t.case().await.number, 2);
    assert_eq!(t.hospital(1).await.desk().await.len(), 2);
}

#[tokio::test]
async fn the_privacy_policy_is_editable_stays_text_and_is_linked() {
    let t = TestApp::start().await;
    let (visitor, admin) = (t.anonymous(), t.admin().await);
    t.system_admin().await.submit("/admin/privacy", &[("text", "# 全体\r\n共通の文面")]).await;
    assert!(visitor.get("/privacy?region=1").await.text().contains("<h2>全体</h2>"));

    admin.submit("/admin/privacy", &[("text", "</textarea><script>県の文面")]).await;
    for page in [visitor.get("/privacy?region=1").await.text(), admin.get("/admin/privacy").await.text()] {
        assert!(page.contains("県の文面") && !page.contains("<script>"));
    }
    assert!(visitor.get("/privacy").await.text().contains("みどり県のプライバシーポリシー"));
    for page in ["/login", "/login/password", &format!("/c/{}", t.crew().await.token)] {
        assert!(visitor.get(page).await.text().contains("href=\"/privacy"), "{page}");
    }
}
