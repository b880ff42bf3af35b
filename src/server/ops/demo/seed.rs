//! A fictional region. Its phone numbers are in ranges that are not assigned.

use crate::api::Result;
use crate::api::payloads::crew::Registration;
use crate::server::auth::{Admin, Crew};
use crate::server::care::cases;
use crate::server::care::directory;
use crate::server::care::directory::columns::Register;
use crate::server::care::directory::registers::{
    self, ADMINS, CREW_PHONES, HOSPITAL_PHONES, HOSPITAL_USERS, REGIONS,
};
use crate::server::care::rules::{self, Decision, standards};
use crate::server::platform::db::query_scalar;
use crate::server::platform::{fault, token};
use crate::server::records::{App, Write};
use domain::case::VISIBLE_FOR;
use domain::patient::form::{Field, Form};
use domain::place::Position;

const AREAS: [&str; 2] = ["みどり中央", "みどり北部"];

struct Hospital {
    name: &'static str,
    area: usize,
    tier: &'static str,
}

const HOSPITALS: [Hospital; 8] = [
    Hospital { name: "みどり県立中央病院", area: 0, tier: "tertiary" },
    Hospital { name: "あおば市民病院", area: 0, tier: "secondary" },
    Hospital { name: "ひだまり総合病院", area: 0, tier: "secondary" },
    Hospital { name: "こもれび記念病院", area: 0, tier: "secondary" },
    Hospital { name: "せせらぎ脳神経外科病院", area: 0, tier: "secondary" },
    Hospital { name: "みどり北部医療センター", area: 1, tier: "tertiary" },
    Hospital { name: "やまびこ町立病院", area: 1, tier: "primary" },
    Hospital { name: "しらかば厚生病院", area: 1, tier: "secondary" },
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
    if query_scalar::<i64>("SELECT COUNT(*) FROM regions").fetch_one(write.db()).await? > 0 {
        return Ok(());
    }
    let region = add(&mut write, &REGIONS, &[("name", "みどり県")]).await?;
    let mut areas = Vec::new();
    for name in AREAS {
        areas.push(add(&mut write, &registers::AREAS, &[("name", name), ("region_id", &region)]).await?);
    }
    for (number, hospital) in (1..).zip(HOSPITALS) {
        let values = [
            ("name", hospital.name),
            ("area_id", &areas[hospital.area]),
            ("tier", hospital.tier),
            ("hotline", &format!("030000000{number}")),
            ("mail", &format!("hospital{number}@example.test")),
            ("latitude", &format!("38.{}", 22 + 3 * number + 30 * hospital.area)),
            ("longitude", &format!("140.3{}", number * 7 % 10)),
        ];
        let id = add(&mut write, &registers::HOSPITALS, &values).await?;
        let login = format!("hospital{number}");
        add(&mut write, &HOSPITAL_USERS, &[("name", "救急外来"), ("login", &login), ("hospital_id", &id)])
            .await?;
        add(
            &mut write,
            &HOSPITAL_PHONES,
            &[("number", &format!("0900000010{number}")), ("hospital_id", &id)],
        )
        .await?;
    }
    for (number, (name, department, area)) in (1..).zip(CREWS) {
        let vehicle = format!("みどり800 あ 119{number}");
        let values =
            [("name", name), ("department", department), ("vehicle", &vehicle), ("area_id", &areas[area])];
        let id = add(&mut write, &registers::CREWS, &values).await?;
        add(&mut write, &CREW_PHONES, &[("number", &format!("0900000000{number}")), ("crew_id", &id)])
            .await?;
    }
    add(&mut write, &ADMINS, &[("name", "地域管理者"), ("login", "admin"), ("region_id", &region)]).await?;
    add(
        &mut write,
        &registers::DISPATCHERS,
        &[("name", "指令員"), ("login", "dispatch"), ("region_id", &region)],
    )
    .await?;
    let council = [("name", "協議会事務局"), ("login", "council"), ("region_id", &region)];
    add(&mut write, &registers::COUNCIL_USERS, &council).await?;
    let department =
        [("name", "救急課"), ("login", "department"), ("region_id", &region), ("department", CREWS[0].1)];
    add(&mut write, &registers::DEPARTMENT_USERS, &department).await?;
    write.commit().await
}

async fn add(write: &mut Write, register: &Register, values: &[(&'static str, &str)]) -> Result<String> {
    Ok(directory::create(write, register, values).await?.to_string())
}

/// Puts the fictional standard into effect, unless the region has had one.
pub async fn standard(app: &App) -> Result<()> {
    let admin = Admin::at_console();
    if !rules::versions(&mut *app.db.read().await?, 1, standards::KIND).await?.is_empty() {
        return Ok(());
    }
    let read = standards::read(standards::shipped("demo").unwrap_or_default())
        .map_err(|problems| fault(problems.concat()))?;
    let id = standards::draft(app, &admin, 1, read, None).await?;
    rules::decide(app, &admin, id, Decision::PutIntoEffect).await
}

/// Registers a few patients, unless hospitals still have some to look at.
pub async fn open_cases(app: &App) -> Result<()> {
    let recent = query_scalar::<i64>("SELECT COUNT(*) FROM cases WHERE registered_at > $1");
    if recent.bind(app.now() - VISIBLE_FOR).fetch_one(app.db.pool()).await? > 0 {
        return Ok(());
    }
    for (nth, mut form) in (1..).zip(patients()) {
        let crew =
            Crew::from_token(app, &crate::server::care::directory::qr_tokens::of_nth_crew(app, nth).await?)
                .await?;
        form.set(Field::Areas, "1,2");
        let position = Some(Position { latitude: 38.2404 + 0.01 * nth as f64, longitude: 140.3633 });
        let registration = Registration {
            secret: token::new(),
            form,
            position,
            fix: None,
            contact_ms: None,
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
