//! Outcomes and reports. The expected figures follow from the table above `fixture`, not from the code.

use super::support::*;
use crate::server::care::cases::retention;
use crate::server::care::directory::registers::CREWS;
use domain::time::{DAY, MINUTE, SECOND};
use std::collections::BTreeMap;

async fn record(hospital: &Client, case: &Registered, disposition: &str) -> Reply {
    let fields = [
        ("severity", "moderate"),
        ("disposition", disposition),
        ("diagnosis", "<b>肺炎"),
        ("chart_number", "K-77"),
    ];
    hospital.submit(&format!("/hospital/outcomes/{}", case.number), &fields).await
}

/// Four patients and a mistake:
///
/// | crew | level | first answer | confirmed | left | calls | answers | outcome |
/// |---|---|---|---|---|---|---|---|
/// | 1 | 赤1 | 60 s | 120 s, by 1 | 12 min | none | 1 yes, 2 no bed | ICU |
/// | 1 | 黄 | 180 s | 300 s, by 2 | 40 min | 4, from 0 s | 2 yes, 1 no doctor | ICU |
/// | 4 | 赤2 | 30 s | 30 s, by 1 | not recorded | none | 1 yes | home |
/// | 2 | none | none | none | none | none | none | none |
async fn fixture(t: &TestApp) {
    let (one, two) = (t.hospital(1).await, t.hospital(2).await);
    let first = t.crew().await.register(patient_with("urgency", "red1")).await;
    t.advance(MINUTE);
    two.step(&first, unable(Some("no_bed"))).await.ok();
    t.advance(MINUTE);
    one.step(&first, "confirm").await.ok();
    t.advance(10 * MINUTE);
    first.step("leave_scene").await.ok();
    assert_eq!(record(&one, &first, "icu").await.status, 303);

    let second = t.crew().await.register(patient_with("urgency", "yellow")).await;
    for hospital in [1, 3, 4, 5] {
        second.step(json!({ "call": { "hospital": hospital } })).await.ok();
    }
    t.advance(3 * MINUTE);
    one.step(&second, unable(Some("no_doctor"))).await.ok();
    t.advance(2 * MINUTE);
    two.step(&second, "confirm").await.ok();
    t.advance(35 * MINUTE);
    second.step("leave_scene").await.ok();
    record(&t.hospital(2).await, &second, "icu").await;

    let (one, third) =
        (t.hospital(1).await, t.nth_crew(3).await.register(patient_with("urgency", "red2")).await);
    t.advance(30 * SECOND);
    one.step(&third, "confirm").await.ok();
    record(&one, &third, "home").await;

    t.nth_crew(1).await.register(json!({ "complaint": "だるい", "areas": "1" })).await;
    t.case().await.step(json!({ "end": { "ending": "mistake" } })).await.ok();
}

/// By the row's label, then the column's heading.
async fn report(client: &Client, query: &str) -> BTreeMap<String, BTreeMap<String, String>> {
    let file = client.get(&format!("/reports.csv?{query}")).await.bytes;
    let mut reader = csv::Reader::from_reader(file.strip_prefix("\u{FEFF}".as_bytes()).unwrap());
    let headings = reader.headers().unwrap().clone();
    let row = |row: csv::StringRecord| {
        (row[0].into(), headings.iter().zip(&row).map(|(a, b)| (a.into(), b.into())).collect())
    };
    reader.records().map(Result::unwrap).map(row).collect()
}

#[tokio::test]
async fn figures_match_the_fixture_and_survive_its_erasure() {
    let t = TestApp::start().await;
    fixture(&t).await;
    // The test's clock also runs on by itself, so times are read to the nearest 30 seconds.
    let live = report(&t.user("council").await, "").await.remove("全体").unwrap();
    assert_eq!((live["初回回答 中央値（秒）"].parse::<f64>().unwrap() / 30.0).round(), 2.0);
    t.advance(31 * DAY);
    retention::erase_expired(&t.app).await.unwrap();
    assert_eq!(t.count("cases").await, 0);

    let council = t.user("council").await;
    let total = report(&council, "").await.remove("全体").unwrap();
    for (heading, expected) in [
        ("件数", "4"),
        ("初回回答 中央値（秒）", "60.0"),
        ("初回回答 90%値（秒）", "180"),
        ("初回回答 欠測", "1"),
        ("受入確定 中央値（秒）", "120.0"),
        ("受入確定 90%値（秒）", "300"),
        ("現場滞在 中央値（分）", "26.0"),
        ("現場滞在 90%値（分）", "40.0"),
        ("現場滞在 欠測", "2"),
        ("1件あたりの架電数", "1.00"),
        ("架電前の回答（%）", "50.0"),
        ("受入可の割合（%）", "60.0"),
        ("受入不可 ベッド満床", "1"),
        ("受入不可 医師不在", "1"),
        ("搬送困難", "1"),
    ] {
        assert_eq!(total[heading], expected, "{heading}");
        assert!(heading.ends_with(['）']) || live[heading] == expected, "{heading}");
    }
    let verification = council.get("/reports.csv?table=verification").await.text();
    for line in ["感度,1,2,50.0", "陽性的中率,1,2,50.0", "アンダートリアージ,1,3,33.3"] {
        assert!(verification.contains(line), "{line} in {verification}");
    }
    let hospitals = report(&council, "by=hospital").await;
    let central = &hospitals["みどり県立中央病院"];
    assert_eq!(
        (&*central["件数"], &*central["受入可の割合（%）"], &*hospitals["該当なし"]["件数"]),
        ("2", "66.7", "1")
    );
    assert_eq!(report(&council, "urgency=yellow&by=area").await["みどり中央"]["件数"], "1");
}

#[tokio::test]
async fn hospitals_and_departments_see_only_their_own_figures() {
    let t = TestApp::start().await;
    fixture(&t).await;
    let own = report(&t.hospital(2).await, "by=hospital&hospital=1").await;
    assert_eq!((own.len(), &*own["あおば市民病院"]["件数"], &*own["全体"]["回答数"]), (2, "1", "2"));
    let department = t.user("department").await;
    assert_eq!(report(&department, "").await["全体"]["件数"], "3");
    assert_eq!(report(&department, "crew=4").await["全体"]["件数"], "0");
    assert!(department.get("/reports?from=2026-13").await.text().contains("2026-04 の形で"));
    assert!(!department.get("/reports?by=crew").await.text().contains("やまびこ救急隊"));

    t.add(&CREWS, &[("name", "=1+1"), ("department", "本部"), ("vehicle", "1"), ("area_id", "1")]).await;
    t.nth_crew(4).await.register(patient_with("phone", "+")).await;
    assert!(report(&t.user("council").await, "by=crew").await.contains_key("'=1+1"));
}

#[tokio::test]
async fn a_destination_that_the_standard_does_not_list_is_counted() {
    let t = TestApp::start().await;
    crate::server::ops::demo::seed::standard(&t.app).await.unwrap();
    for hospital in [1, 5] {
        let case = t.crew().await.register(json!({ "declared": "critical", "areas": "1,2" })).await;
        t.hospital(hospital).await.step(&case, "confirm").await.ok();
    }
    let rows = report(&t.user("council").await, "by=hospital").await;
    assert_eq!(
        (&*rows["みどり県立中央病院"]["基準外の搬送"], &*rows["せせらぎ脳神経外科病院"]["基準外の搬送"]),
        ("0", "1")
    );
}

#[tokio::test]
async fn only_the_receiving_hospital_records_an_outcome_and_later_sees_no_name() {
    let t = TestApp::start().await;
    let case = t.case().await;
    t.hospital(1).await.step(&case, "confirm").await.ok();
    for page in [
        t.hospital(1).await.get("/hospital/cases/1/record").await,
        case.client.submit("/transport-record", &[("secret", &case.secret)]).await,
    ] {
        assert!([NAME, "みどり県立中央病院", "88 回/分"].iter().all(|text| page.text().contains(text)));
    }
    assert!(!t.hospital(2).await.get("/hospital/cases/1/record").await.text().contains(NAME));

    t.advance(3 * DAY);
    let hospital = t.hospital(1).await;
    assert_eq!(record(&t.hospital(2).await, &case, "ward").await.status, 404);
    hospital.submit("/hospital/outcomes/1", &[("chart_number", "K-1"), ("diagnosis", "")]).await;
    assert!(between(&hospital.get("/hospital/outcomes").await.text(), "未記録", "記録済み").contains("K-1"));
    let refused = record(&hospital, &case, "").await;
    assert!(refused.status == 422 && refused.text().contains("K-77"));
    assert_eq!(record(&hospital, &case, "ward").await.status, 303);
    for path in
        ["/hospital/outcomes", "/hospital/outcomes/1", "/hospital/cases/1/record", "/hospital/cases/1/fhir"]
    {
        let page = hospital.get(path).await.text();
        assert!(
            !page.contains(NAME)
                && !page.contains("胸が痛い")
                && page.contains("K-77") == path.contains("outcomes"),
            "{path}"
        );
    }

    let outcomes = async |crew: Crew, id: i64| {
        let page = t.dispatcher().await.submit(&format!("/devices/crews/{id}"), &[]).await.text();
        let code = between(&page, "pairing-code", "<").rsplit('>').next().unwrap();
        let secret = crew.client.call("crew/pair", json!({ "token": crew.token, "code": code })).await.ok();
        crew.client
            .call("crew/outcomes", json!({ "token": crew.token, "secret": secret }))
            .await
            .ok()
            .to_string()
    };
    let own = outcomes(t.crew().await, 1).await;
    assert!(
        own.contains("一般病棟入院") && own.contains("肺炎") && !own.contains("K-77") && !own.contains(NAME)
    );
    assert_eq!(outcomes(t.nth_crew(1).await, 2).await, "[]");
}
