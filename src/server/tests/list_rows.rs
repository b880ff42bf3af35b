use super::support::*;

#[tokio::test]
async fn a_row_has_daily_activity_and_says_whose_patient_it_is() {
    let t = TestApp::start().await;
    let form = json!({ "usual_hospital": "みどり県立中央病院", "daily_activity": "一部介助", "areas": "1" });
    let case = t.crew().await.register(form).await;
    for (hospital, is_usual) in [(1, true), (2, false)] {
        let row = t.hospital(hospital).await.row(&case).await;
        assert_eq!(row["is_usual_hospital"], is_usual);
        assert_eq!(row["daily_activity"], "一部介助");
    }
}

#[tokio::test]
async fn even_the_holders_row_has_no_name_though_its_case_does() {
    let t = TestApp::start().await;
    let form = json!({ "name": "鴉羽 雫子", "complaint": "鴉羽雫子さん、腹痛", "areas": "1" });
    let case = t.crew().await.register(form).await;
    let holder = t.hospital(1).await;
    holder.step(&case, "confirm").await.ok();
    assert_eq!(holder.row(&case).await["findings"]["complaint"], "（氏名）さん、腹痛");
    let opened = holder.open(&case).await.ok();
    assert_eq!(opened["holder"]["detail"]["row"]["findings"]["complaint"], "鴉羽雫子さん、腹痛");
}
