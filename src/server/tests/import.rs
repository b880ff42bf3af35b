//! Imports against the database. Reading files is tested in `server::import`.

use super::support::*;
use crate::server::auth::Admin;
use crate::server::care::directory::import::plan::{self, Destination, Effect, Plan};
use crate::server::care::directory::import::{self, Subject};
use crate::server::records::Write;

async fn import(t: &TestApp, subject: Subject, file: &str) -> Plan {
    let reading = import::read(subject, file.as_bytes(), &Default::default());
    assert_eq!(reading.problems, []);
    let to = Destination { region: 1, area: "みどり中央医療圏".into() };
    plan::apply(Write::begin(&t.app).await.unwrap(), &Admin::at_console(), subject, &reading.rows, &to)
        .await
        .unwrap()
}

fn effects(plan: Plan) -> Vec<Effect> {
    assert_eq!(plan.problems, []);
    plan.steps.iter().map(|step| step.effect).collect()
}

#[tokio::test]
async fn repeating_an_import_changes_nothing() {
    let t = TestApp::start().await;
    t.sql("UPDATE hospitals SET retired_at = 1 WHERE id = 3").await;
    let file = "名称,電話番号,二次医療圏,所在地,緯度,経度\n\
                あおば 市民病院,023-000-0002,,,,\nひだまり総合病院,,,,,\n\
                さくら病院,,みどり南部,甲町1,38.123456,140.5\nさくら病院,,みどり南部,乙町2,,\n";
    let first = import(&t, Subject::Hospitals, file).await;
    assert_eq!(first.new_areas, ["みどり南部"]);
    assert_eq!(effects(first), [Effect::Update, Effect::Retired, Effect::Create, Effect::Create]);
    assert_eq!(
        t.count("hospitals WHERE name = 'あおば市民病院' AND hotline = '0230000002' AND latitude > 38").await,
        1
    );

    let again = effects(import(&t, Subject::Hospitals, file).await);
    assert_eq!(again, [Effect::Unchanged, Effect::Retired, Effect::Unchanged, Effect::Unchanged]);
    assert_eq!(
        (t.count("hospitals").await, t.count("areas").await, t.count("audit_entries").await),
        (10, 3, 1)
    );
}

#[tokio::test]
async fn an_imported_crew_can_register_with_its_imported_number() {
    let t = TestApp::start().await;
    let file = "消防本部,救急隊名,車両番号,携帯番号\n南部消防本部,南救急隊,800す1,8000000001\n";
    assert_eq!(effects(import(&t, Subject::Crews, file).await), [Effect::Create]);
    assert_eq!(effects(import(&t, Subject::Crews, file).await), [Effect::Unchanged]);
    t.nth_crew(4).await.register(patient()).await;
    assert_eq!(t.messages("registered").await[0].0, "08000000001");
}

#[tokio::test]
async fn one_bad_row_stops_the_whole_import() {
    let t = TestApp::start().await;
    let good = "電話番号,救急隊名,医療機関名\n080-0000-0001,ひだまり救急隊,\n080-0000-0002,,あおば市民病院\n";
    let refused = import(&t, Subject::Phones, &format!("{good}080-0000-0003,,幻病院\n")).await;
    assert!(refused.problems[0].to_string().starts_with("4行目：「幻病院」は登録されていません"));
    assert_eq!(t.count("crew_phones WHERE number LIKE '080%'").await, 0);

    assert_eq!(effects(import(&t, Subject::Phones, good).await), [Effect::Create; 2]);
    assert_eq!(t.count("hospital_phones WHERE number = '08000000002' AND hospital_id = 2").await, 1);
}
