//! A fictional region. Its phone numbers are in ranges that are not assigned.

use crate::api::Result;
use crate::api::crew::Registration;
use crate::domain::case::VISIBLE_FOR;
use crate::domain::form::{Field, Form};
use crate::domain::place::Position;
use crate::server::auth::{Crew, users};
use crate::server::keys::Sealed;
use crate::server::write::Write;
use crate::server::{App, cases, token};

pub const AREAS: [&str; 2] = ["みどり中央", "みどり北部"];

pub struct Hospital {
    pub name: &'static str,
    pub area: usize,
}

pub const HOSPITALS: [Hospital; 8] = [
    Hospital { name: "みどり県立中央病院", area: 0 },
    Hospital { name: "あおば市民病院", area: 0 },
    Hospital { name: "ひだまり総合病院", area: 0 },
    Hospital { name: "こもれび記念病院", area: 0 },
    Hospital { name: "せせらぎ脳神経外科病院", area: 0 },
    Hospital { name: "みどり北部医療センター", area: 1 },
    Hospital { name: "やまびこ町立病院", area: 1 },
    Hospital { name: "しらかば厚生病院", area: 1 },
];

/// Name, fire department and area.
const CREWS: [(&str, &str, usize); 4] = [
    ("あおば第1救急隊", "あおば市消防本部", 0),
    ("あおば第2救急隊", "あおば市消防本部", 0),
    ("ひだまり救急隊", "あおば市消防本部", 0),
    ("やまびこ救急隊", "北部広域消防本部", 1),
];

/// Does nothing when the region is already there.
pub async fn region(app: &App) -> Result<()> {
    let mut write = Write::begin(app).await?;
    if sqlx::query_scalar::<_, i64>("SELECT COUNT(*) FROM regions").fetch_one(write.db()).await? > 0 {
        return Ok(());
    }
    let region: i64 = sqlx::query_scalar("INSERT INTO regions (name) VALUES ('みどり県') RETURNING id")
        .fetch_one(write.db())
        .await?;
    let mut areas: Vec<i64> = Vec::new();
    for name in AREAS {
        let insert = sqlx::query_scalar("INSERT INTO areas (region_id, name) VALUES ($1, $2) RETURNING id");
        areas.push(insert.bind(region).bind(name).fetch_one(write.db()).await?);
    }
    for (number, hospital) in (1..).zip(HOSPITALS) {
        let id = sqlx::query_scalar(
            "INSERT INTO hospitals (area_id, name, hotline) VALUES ($1, $2, $3) RETURNING id",
        )
        .bind(areas[hospital.area])
        .bind(hospital.name)
        .bind(format!("030000000{number}"))
        .fetch_one(write.db())
        .await?;
        users::create(write.db(), &format!("hospital{number}"), "救急外来", Some(id)).await?;
    }
    for (number, (name, department, area)) in (1..).zip(CREWS) {
        let token = token::new();
        let id: i64 = sqlx::query_scalar(
            "INSERT INTO crews (area_id, name, department, vehicle, token_hash, sealed_token)
             VALUES ($1, $2, $3, $4, $5, $6) RETURNING id",
        )
        .bind(areas[area])
        .bind(name)
        .bind(department)
        .bind(format!("みどり800 あ 119{number}"))
        .bind(token::hash(&token))
        .bind(app.keys.seal_json(Sealed::CREW_TOKEN, &token)?)
        .fetch_one(write.db())
        .await?;
        let phone = sqlx::query("INSERT INTO crew_phones (crew_id, number) VALUES ($1, $2)");
        phone.bind(id).bind(format!("0900000000{number}")).execute(write.db()).await?;
    }
    write.commit().await
}

/// Registers a few patients, unless hospitals still have some to look at.
pub async fn open_cases(app: &App) -> Result<()> {
    let recent = sqlx::query_scalar::<_, i64>("SELECT COUNT(*) FROM cases WHERE registered_at > $1");
    if recent.bind(app.now() - VISIBLE_FOR).fetch_one(app.db.pool()).await? > 0 {
        return Ok(());
    }
    for (nth, mut form) in (1..).zip(patients()) {
        let crew = Crew::from_token(app, &super::crew_token(app, nth).await?).await?;
        form.set(Field::Areas, "1,2");
        let position = Some(Position { latitude: 38.2404 + 0.01 * nth as f64, longitude: 140.3633 });
        let registration = Registration {
            secret: token::new(),
            form,
            position,
            draft: None,
            photos: Vec::new(),
            queued_ms: None,
        };
        cases::register(app, &crew, registration).await?;
    }
    Ok(())
}

fn patients() -> [Form; 3] {
    use Field::*;
    [
        Form::from([
            (Name, "訓練 一郎"),
            (Sex, "male"),
            (BirthYear, "1954"),
            (BirthMonth, "3"),
            (BirthDay, "4"),
            (Complaint, "30分前から続く胸の痛み、冷や汗"),
            (History, "高血圧、糖尿病"),
            (Jcs, "0"),
            (Breathing, "24"),
            (Pulse, "104"),
            (Systolic, "158"),
            (Diastolic, "92"),
            (Spo2, "95"),
            (Temperature, "36.4"),
        ]),
        Form::from([
            (Name, "訓練 花子"),
            (Sex, "female"),
            (BirthYear, "1938"),
            (BirthMonth, "11"),
            (BirthDay, "23"),
            (Complaint, "自宅で転倒。右の股関節が痛くて立てない"),
            (History, "骨粗しょう症"),
            (Jcs, "1"),
            (Pulse, "82"),
            (Systolic, "142"),
            (Diastolic, "78"),
            (Spo2, "97"),
        ]),
        Form::from([(Sex, "male"), (EstimatedAge, "40"), (Complaint, "自転車で転倒。額に傷"), (Gcs, "446")]),
    ]
}
