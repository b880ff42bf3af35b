use super::damage;
use super::support::*;
use crate::server::care::cases::retention;
use crate::server::care::media::{photos, video};
use crate::server::ops::{backup, rotation};
use crate::server::platform::db::query_scalar;
use crate::server::platform::token;
use crate::server::records::Kind;
use domain::patient::video::{ID_PREFIX, MAX_BYTES, MAX_PER_CASE};
use domain::time::{DAY, MINUTE};
use proptest::prelude::*;
use reqwest::Method;

const FRAMES: &str = "the frames";
const PLACE: &str = "+38.2404+140.3633/";

pub fn new_id() -> String {
    format!("{ID_PREFIX}{}", token::new())
}

fn boxed(kind: &[u8], body: &[u8]) -> Vec<u8> {
    [&(body.len() as u32 + 8).to_be_bytes()[..], kind, body].concat()
}

/// `extra` goes into the file, the movie and each track.
fn mp4(handlers: &[&str], extra: &[u8]) -> Vec<u8> {
    let track = |handler: &&str| {
        let handler = boxed(b"hdlr", &[&[0_u8; 8][..], handler.as_bytes()].concat());
        boxed(b"trak", &[boxed(b"mdia", &handler), extra.to_vec()].concat())
    };
    let movie = [handlers.iter().flat_map(track).collect(), extra.to_vec()].concat();
    [boxed(b"ftyp", b"isom"), boxed(b"moov", &movie), extra.to_vec(), boxed(b"mdat", FRAMES.as_bytes())]
        .concat()
}

pub fn silent_mp4() -> Vec<u8> {
    mp4(&["vide"], &[])
}

fn element(id: &[u8], body: &[u8]) -> Vec<u8> {
    [id, &[0x80 | body.len() as u8][..], body].concat()
}

/// As a recorder writes it, with a segment and a cluster of unknown length. Type 1 is picture, and 2 sound.
fn webm(types: &[u8], extra: &[u8]) -> Vec<u8> {
    let tracks: Vec<u8> =
        types.iter().flat_map(|kind| element(b"\xAE", &element(b"\x83", &[*kind]))).collect();
    [
        element(b"\x1A\x45\xDF\xA3", &element(b"\x42\x82", b"webm")),
        b"\x18\x53\x80\x67\x01\xFF\xFF\xFF\xFF\xFF\xFF\xFF".to_vec(),
        element(b"\x16\x54\xAE\x6B", &tracks),
        extra.to_vec(),
        b"\x1F\x43\xB6\x75\xFF".to_vec(),
        element(b"\xA3", FRAMES.as_bytes()),
    ]
    .concat()
}

fn with_a_position() -> Vec<Vec<u8>> {
    let place = PLACE.as_bytes();
    let boxes = [boxed(b"udta", &boxed(b"\xA9xyz", place)), boxed(b"meta", place), boxed(b"uuid", place)];
    vec![mp4(&["vide"], &boxes.concat()), webm(&[1], &element(b"\x12\x54\xC3\x67", place))]
}

fn address(id: &str) -> String {
    format!("/api/v1/videos/{id}")
}

proptest! {
    #![proptest_config(damage::seeded())]
    #[test]
    fn a_damaged_video_is_refused_or_comes_out_clean(file in damage::bytes(with_a_position())) {
        if let Ok(cleaned) = video::clean(&file) {
            prop_assert_eq!(cleaned.len(), file.len());
            prop_assert_eq!(video::clean(&cleaned), Ok(cleaned));
        }
    }
}

#[tokio::test]
async fn a_video_is_served_with_its_frames_in_place_and_no_position() {
    let t = TestApp::start().await;
    let (case, hospital) = (t.case().await, t.hospital(1).await);
    for (file, kind) in with_a_position().into_iter().zip(["video/mp4", "video/webm"]) {
        let id = new_id();
        assert!(contains(&file, PLACE));
        case.upload(&id, false, file.clone()).await.ok();
        let served = hospital.get(&address(&id)).await;
        assert_eq!((served.header("content-type"), served.bytes.len()), (kind, file.len()));
        assert!(served.bytes.ends_with(FRAMES.as_bytes()) && !contains(&served.bytes, PLACE));
    }
    for action in ["video.add", "video.open"] {
        assert_eq!(t.count(&format!("audit_entries WHERE action = '{action}'")).await, 2);
    }
}

#[tokio::test]
async fn a_player_gets_the_range_that_it_asks_for() {
    let t = TestApp::start().await;
    let (case, hospital, id, file) = (t.case().await, t.hospital(1).await, new_id(), silent_mp4());
    case.upload(&id, false, file.clone()).await.ok();
    let (all, last) = (file.len(), file.len() - 1);
    for (range, status, place, part) in [
        ("bytes=0-1", 206, format!("bytes 0-1/{all}"), &file[..2]),
        ("bytes=4-", 206, format!("bytes 4-{last}/{all}"), &file[4..]),
        ("bytes=4-99999", 206, format!("bytes 4-{last}/{all}"), &file[4..]),
        ("bytes=-3", 206, format!("bytes {}-{last}/{all}", all - 3), &file[all - 3..]),
        ("bytes=99999-", 416, format!("bytes */{all}"), &file[..0]),
        ("bytes=0-1,4-5", 200, String::new(), &file[..]),
    ] {
        let request = hospital.request(Method::GET, &address(&id)).header("accept-encoding", "gzip");
        let reply = Reply::to(request.header("range", range)).await;
        assert_eq!((reply.status, reply.header("content-range")), (status, place.as_str()), "{range}");
        assert_eq!(reply.bytes, part, "{range}");
    }
}

#[tokio::test]
async fn a_video_is_held_and_withdrawn_as_a_photo_is_and_is_never_listed_as_one() {
    let t = TestApp::start().await;
    let (crew, holder, other) = (t.crew().await, t.hospital(1).await, t.hospital(2).await);
    let ([shown, held, left_out], draft, photo) = ([(); 3].map(|()| new_id()), token::new(), token::new());
    for id in [&shown, &held, &left_out] {
        crew.upload(&draft, id, silent_mp4()).await.ok();
    }
    crew.upload(&draft, &photo, jpeg(8, 8)).await.ok();
    assert_eq!(holder.get(&address(&shown)).await.status, 404);
    let chosen =
        [(&shown, false), (&held, true), (&photo, false)].map(|(id, held)| json!({ "id": id, "held": held }));
    let case = crew.register_all(json!({ "form": patient(), "draft": draft, "photos": chosen })).await;

    let view = case.view().await;
    assert_eq!((&view["videos"], &view["photos"]), (&json!(chosen[..2]), &json!(chosen[2..])));
    let detail = &holder.open(&case).await.ok()["candidate"]["detail"];
    assert_eq!((&detail["videos"], &detail["held_videos"]), (&json!([shown]), &json!(1)));
    assert_eq!((&detail["photos"], &detail["held_photos"]), (&json!([photo]), &json!(0)));
    assert_eq!(holder.row(&case).await["photo_count"], 1);
    for path in
        [format!("/api/v1/photos/{shown}/full"), format!("/api/v1/photos/{shown}/thumbnail"), address(&photo)]
    {
        assert_eq!(holder.get(&path).await.status, 404, "{path}");
    }
    let thumbnail = case.client.call("crew/thumbnail", json!({ "secret": case.secret, "id": shown })).await;
    assert_eq!(thumbnail.status, 404);

    holder.get(&address(&held)).await.refused(403, "この動画は受入確定後");
    case.step(json!({ "hold_photo": { "id": shown } })).await.ok();
    holder.get(&address(&shown)).await.refused(403, "受入確定後");
    holder.step(&case, "confirm").await.ok();
    assert_eq!(holder.get(&address(&held)).await.bytes, silent_mp4());
    other.get(&address(&shown)).await.refused(409, "他院");

    case.step(json!({ "withdraw_photo": { "id": held } })).await.ok();
    case.upload(&held, false, silent_mp4()).await.ok();
    assert_eq!(holder.get(&address(&held)).await.status, 404);
    let change = &holder.open(&case).await.ok()["holder"]["detail"]["amendments"][0];
    assert_eq!((&change["label"], &change["after"]), (&json!("動画"), &json!("1本取り消し")));
    assert_eq!(t.count("audit_entries WHERE action IN ('video.hold', 'video.withdraw')").await, 2);
}

#[tokio::test]
async fn anything_but_one_silent_picture_track_within_the_limits_is_refused_by_cause() {
    let t = TestApp::start().await;
    let (case, whole) = (t.case().await, silent_mp4());
    for (file, status, saying) in [
        (mp4(&["vide", "soun"], &[]), 422, "音声"),
        (webm(&[1, 2], &[]), 422, "音声"),
        (mp4(&["vide", "meta"], &[]), 422, "位置情報"),
        (webm(&[1, 0x21], &[]), 422, "位置情報"),
        (mp4(&[], &[]), 422, "読み取れません"),
        (whole[..whole.len() - 1].to_vec(), 422, "読み取れません"),
        (jpeg(8, 8), 422, "読み取れません"),
        (Vec::new(), 422, "読み取れません"),
        ([whole.clone(), boxed(b"mdat", &vec![0; MAX_BYTES])].concat(), 413, "4 MB"),
    ] {
        case.upload(&new_id(), false, file).await.refused(status, saying);
    }
    case.upload(&token::new(), false, silent_mp4()).await.refused(422, "写真を読み取れません");

    let sent = [(); MAX_PER_CASE + 2].map(|()| async { case.upload(&new_id(), false, silent_mp4()).await });
    let replies = futures::future::join_all(sent).await;
    assert_eq!(replies.iter().filter(|reply| reply.status == 413 && reply.text().contains("3本")).count(), 2);
    case.upload(&token::new(), false, jpeg(8, 8)).await.ok();
    assert_eq!(t.count("photos").await, 4);
}

#[tokio::test]
async fn a_video_opens_the_window_and_goes_when_it_closes() {
    let t = TestApp::start().await;
    let (crew, draft) = (t.crew().await, token::new());
    crew.upload(&draft, &new_id(), silent_mp4()).await.ok();
    t.advance(10 * MINUTE);
    photos::delete_unregistered(&t.app).await.unwrap();
    assert_eq!(t.count("photos").await, 0);
    crew.upload(&draft, &new_id(), silent_mp4()).await.refused(410, "有効時間");
}

#[tokio::test]
async fn a_video_is_sealed_survives_a_new_key_and_a_restore_and_is_erased_with_its_case() {
    let t = TestApp::start().await;
    let id = new_id();
    t.case().await.upload(&id, false, silent_mp4()).await.ok();
    t.app.keys.add().unwrap();
    assert!(rotation::reseal(&t.app).await.unwrap().damaged.is_empty());
    let sealed = query_scalar::<Vec<u8>>("SELECT sealed_full FROM photos");
    let sealed = sealed.fetch_one(t.app.db.pool()).await.unwrap();
    assert!(t.app.keys.is_by_newest(&sealed) && !contains(&sealed, FRAMES));

    let file = t.storage.folder.path().join("backup");
    backup::make(&t.app.settings, &file).await.unwrap();
    let storage = Storage::with_key(&t.app.settings.key_file).await;
    backup::restore(storage.settings(&[]), &file, 0).await.unwrap();
    let restored = TestApp::on(storage, Kind::Demo, &[]).await;
    assert_eq!(restored.hospital(1).await.get(&address(&id)).await.bytes, silent_mp4());

    t.advance(30 * DAY);
    retention::erase_expired(&t.app).await.unwrap();
    assert_eq!(t.count("photos").await, 0);
}
