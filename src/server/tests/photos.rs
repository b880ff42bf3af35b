use super::support::*;
use crate::server::care::media::photos;
use crate::server::platform::token;
use domain::patient::photo::{MAX_PER_CASE, MAX_UPLOAD_BYTES};
use domain::time::MINUTE;

/// Adds an EXIF segment with this orientation, a comment, and bytes after the image.
fn with_metadata(file: &[u8], orientation: u8) -> Vec<u8> {
    let exif = [
        b"Exif\0\0MM\0\x2a\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0",
        &[orientation][..],
        b"\0\0\0\0\0\0SECRET",
    ]
    .concat();
    [
        &file[..2],
        &[0xFF, 0xE1, 0, exif.len() as u8 + 2],
        &exif,
        b"\xFF\xFE\0\x08SECRET",
        &file[2..],
        b"SECRET",
    ]
    .concat()
}

fn address(id: &str, size: &str) -> String {
    format!("/api/v1/photos/{id}/{size}")
}

#[tokio::test]
async fn a_photo_is_served_upright_without_metadata_and_has_a_thumbnail() {
    let t = TestApp::start().await;
    let (case, hospital) = (t.case().await, t.hospital(1).await);
    for (orientation, full, thumbnail) in [(1, (400, 200), (320, 160)), (6, (200, 400), (160, 320))] {
        let id = token::new();
        case.upload(&id, false, with_metadata(&jpeg(400, 200), orientation)).await.ok();
        for (size, expected) in [("full", full), ("thumbnail", thumbnail)] {
            let served = hospital.get(&address(&id, size)).await.bytes;
            let image = image::load_from_memory(&served).unwrap();
            assert_eq!((image.width(), image.height()), expected);
            assert!(!contains(&served, "SECRET") && !contains(&served, "Exif"));
        }
    }
}

#[tokio::test]
async fn chosen_photos_are_kept_and_a_held_one_waits_for_confirmation() {
    let t = TestApp::start().await;
    let (crew, holder, other) = (t.crew().await, t.hospital(1).await, t.hospital(2).await);
    let [draft, shown, held, left_out] = [(); 4].map(|()| token::new());
    for id in [&shown, &shown, &held, &left_out] {
        crew.upload(&draft, id, jpeg(32, 32)).await.ok();
    }
    assert_eq!(holder.get(&address(&shown, "full")).await.status, 404);

    let chosen = json!([{ "id": shown, "held": false }, { "id": held, "held": true }]);
    let case = crew.register_all(json!({ "form": patient(), "draft": draft, "photos": chosen })).await;
    assert_eq!(t.count("photos").await, 2);
    let detail = &holder.open(&case).await.ok()["candidate"]["detail"];
    assert_eq!((&detail["photos"], &detail["held_photos"]), (&json!([shown]), &json!(1)));
    holder.get(&address(&held, "thumbnail")).await.refused(403, "受入確定後");

    holder.step(&case, "confirm").await.ok();
    assert_eq!(holder.get(&address(&held, "full")).await.status, 200);
    for (id, size) in [(&shown, "full"), (&shown, "thumbnail"), (&held, "full")] {
        other.get(&address(id, size)).await.refused(409, "他院");
    }
}

#[tokio::test]
async fn the_window_runs_ten_minutes_from_the_first_upload() {
    let t = TestApp::start().await;
    let (crew, draft) = (t.crew().await, token::new());
    crew.upload(&draft, &token::new(), jpeg(32, 32)).await.ok();
    t.advance(9 * MINUTE);
    let second = crew.upload(&draft, &token::new(), jpeg(32, 32)).await.ok();
    assert!(second["window_left_ms"].as_i64().unwrap() <= MINUTE);

    t.advance(MINUTE);
    photos::delete_unregistered(&t.app).await.unwrap();
    assert_eq!(t.count("photos").await, 0);
    crew.upload(&draft, &token::new(), jpeg(32, 32)).await.refused(410, "有効時間");
    let mut registration = json!({ "secret": token::new(), "form": patient(), "draft": draft });
    crew.send(&registration).await.refused(410, "有効時間");
    assert_eq!(t.count("cases").await, 0);

    registration["queued_ms"] = json!(MINUTE);
    crew.send(&registration).await.ok();
}

#[tokio::test]
async fn a_retry_after_the_window_still_finds_its_case_and_photos() {
    let t = TestApp::start().await;
    let (crew, draft, id) = (t.crew().await, token::new(), token::new());
    crew.upload(&draft, &id, jpeg(32, 32)).await.ok();
    let registration = json!({ "secret": token::new(), "form": patient(), "draft": draft, "photos": [{ "id": id, "held": false }] });
    let first = crew.send(&registration).await.ok();
    t.advance(11 * MINUTE);
    photos::delete_unregistered(&t.app).await.unwrap();
    assert_eq!(crew.send(&registration).await.ok(), first);
    assert_eq!(first["photos"][0]["id"], id);
}

#[tokio::test]
async fn a_photo_sent_to_both_its_draft_and_its_case_at_once_reaches_the_case() {
    let t = TestApp::start().await;
    let (crew, case, draft) = (t.crew().await, t.case().await, token::new());
    let late = token::new();
    crew.upload(&draft, &late, jpeg(8, 8)).await.ok();
    case.upload(&late, false, jpeg(8, 8)).await.ok();
    for id in [(); 9].map(|()| token::new()) {
        let (_, to_case) =
            tokio::join!(crew.upload(&draft, &id, jpeg(8, 8)), case.upload(&id, false, jpeg(8, 8)));
        to_case.ok();
    }
    assert_eq!((t.count("photos").await, t.count("photos WHERE case_id = 1 AND held = 0").await), (10, 10));
    t.case().await.upload(&late, false, jpeg(8, 8)).await.refused(409, "別の患者");
}

#[tokio::test]
async fn bad_and_oversized_files_are_refused_by_cause() {
    let t = TestApp::start().await;
    let case = t.case().await;
    let whole = jpeg(200, 200);
    let mut enormous = whole.clone();
    let frame = enormous.windows(2).position(|pair| pair == [0xFF, 0xC0]).unwrap();
    enormous[frame + 5..frame + 9].copy_from_slice(&[0x27, 0x10, 0x27, 0x10]);
    for (file, status, saying) in [
        (b"<svg onload=alert(1)>".to_vec(), 422, "読み取れません"),
        (Vec::new(), 422, "読み取れません"),
        (whole[..whole.len() / 2].to_vec(), 422, "読み取れません"),
        (enormous, 413, "2500万画素"),
    ] {
        case.upload(&token::new(), false, file).await.refused(status, saying);
    }
    let path = format!("/api/v1/crew/case/photos/{}", token::new());
    assert!(t.promise_body(&path, MAX_UPLOAD_BYTES + 1).await.contains("8192 KB"));

    for _ in 0..MAX_PER_CASE {
        case.upload(&token::new(), false, jpeg(8, 8)).await.ok();
    }
    case.upload(&token::new(), false, jpeg(8, 8)).await.refused(413, "20枚");
}
