use super::support::*;
use crate::server::care::directory::registers::HOSPITAL_USERS;
use crate::server::records::audit;

#[tokio::test]
async fn the_trail_is_searched_by_number_name_action_and_day() {
    let t = TestApp::start().await;
    let (case, admin) = (t.case().await, t.admin().await);
    t.hospital(2).await.step(&case, "confirm").await.ok();
    let today = &t.app.now().in_full()[..10];
    for (query, found) in [
        ("q=ｐａ－１", true),
        ("q=あおば市民", true),
        ("q=%25", false),
        ("q=2", false),
        ("action=account.sign_in", false),
        (&format!("from=2020-01-01&to={today}&action=case.confirm"), true),
        ("to=2020-01-01", false),
    ] {
        assert_eq!(
            admin.get(&format!("/admin/audit?{query}")).await.text().contains("<td>受入確定<"),
            found,
            "{query}"
        );
    }
    admin.get("/admin/audit?from=2026-02-30").await.refused(422, "日付");
}

#[tokio::test]
async fn the_export_opens_in_excel_with_no_formula() {
    let t = TestApp::start().await;
    let admin = t.admin().await;
    t.sql("UPDATE hospitals SET name = '=1+1' WHERE id = 1").await;
    t.add(&HOSPITAL_USERS, &[("name", "a,\"b\""), ("login", "formula"), ("hospital_id", "1")]).await;
    t.user("formula").await;
    let file = admin.get("/admin/audit.csv").await.text();
    assert!(
        file.starts_with("\u{FEFF}連番,") && file.contains(",\"'=1+1 a,\"\"b\"\"（formula）\",ログイン,"),
        "{file}"
    );
    assert_eq!(t.count("audit_entries WHERE action = 'admin.export_audit'").await, 1);
}

#[tokio::test]
async fn verify_finds_a_changed_removed_or_cut_off_entry_even_after_more_are_written() {
    let cut_and_repoint = "DELETE FROM audit_entries WHERE sequence = 3;
        UPDATE audit_head SET sequence = 2, mac = (SELECT mac FROM audit_entries WHERE sequence = 2)";
    for (tampering, finding) in [
        ("UPDATE audit_entries SET actor = 'user:5' WHERE sequence = 2", "entry 2 was changed"),
        ("DELETE FROM audit_entries WHERE sequence = 1", "entry 1 is missing"),
        ("DELETE FROM audit_entries WHERE sequence = 3", "entry 3 is missing"),
        (cut_and_repoint, "entry 3 is missing"),
    ] {
        let t = TestApp::start().await;
        futures::future::join_all((1..=3).map(|number| t.hospital(number))).await;
        assert_eq!(audit::verify(&t.app.keys, &t.app.db).await.unwrap().0, 3);
        t.sql(tampering).await;
        assert!(audit::verify(&t.app.keys, &t.app.db).await.is_err());
        t.hospital(4).await;
        assert_eq!(audit::verify(&t.app.keys, &t.app.db).await.unwrap_err().to_string(), finding);
    }
}
