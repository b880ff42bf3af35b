//! Comparing a file's rows with the registers, and writing the difference, all or nothing.

use super::{Row, Subject};
use crate::api::{ErrorCode, Result};
use crate::server::auth::Admin;
use crate::server::care::directory::columns::Register;
use crate::server::care::directory::registers::{
    AREAS, CREW_PHONES, CREWS, HOSPITAL_PHONES, HOSPITALS, REGIONS,
};
use crate::server::care::directory::{self, Record, Values};
use crate::server::platform::db::Connection;
use crate::server::platform::spreadsheet::{Problem, key};
use crate::server::records::Write;
use crate::server::records::audit::Action;
use domain::code::{Code, codes};
use domain::rules::standard::area_key;
use std::collections::HashMap;

const WHICH_AREA: &str = "二次医療圏がありません。列を足すか、取り込み先の医療圏を指定してください";

codes! {
    pub enum Effect {
        Create = "created", "追加";
        Update = "updated", "更新";
        Unchanged = "unchanged", "変更なし";
        /// An import never brings back what an administrator retired.
        Retired = "retired", "廃止済み（そのまま）";
    }
}

/// Where the rows go.
pub struct Destination {
    pub region: i64,
    /// For rows that name no area.
    pub area: String,
}

pub struct Step {
    pub row: Row,
    pub effect: Effect,
    register: &'static Register,
    id: Option<i64>,
    values: Values,
    /// A crew's phone number that is not registered yet.
    new_phone: Option<String>,
}

#[derive(Default)]
pub struct Plan {
    pub new_areas: Vec<String>,
    pub steps: Vec<Step>,
    pub problems: Vec<Problem>,
}

impl Plan {
    pub fn count(&self, effect: Effect) -> usize {
        self.steps.iter().filter(|step| step.effect == effect).count()
    }

    pub fn summary(&self) -> String {
        let counts = Effect::ALL.iter().map(|effect| format!("{} {}件", effect.label(), self.count(*effect)));
        counts.collect::<Vec<_>>().join("、")
    }
}

/// One register's records in the region, by the key of one column.
struct Index(HashMap<String, Vec<Record>>);

impl Index {
    async fn of(
        db: &mut Connection,
        admin: &Admin,
        region: i64,
        register: &Register,
        key_of: fn(&Record) -> String,
    ) -> Result<Index> {
        let mut index: HashMap<String, Vec<Record>> = HashMap::new();
        for record in directory::list(db, admin, register)
            .await?
            .into_iter()
            .filter(|record| record.region == Some(region))
        {
            index.entry(key_of(&record)).or_default().push(record);
        }
        Ok(Index(index))
    }

    fn get(&self, key: &str) -> impl Iterator<Item = &Record> + use<'_> {
        self.0.get(key).into_iter().flatten()
    }
}

struct Existing {
    areas: Index,
    hospitals: Index,
    crews: Index,
    hospital_phones: Index,
    crew_phones: Index,
}

pub async fn plan(
    db: &mut Connection,
    admin: &Admin,
    subject: Subject,
    rows: &[Row],
    to: &Destination,
) -> Result<Plan> {
    let region = directory::find(db, admin, &REGIONS, to.region).await?;
    if region.retired_at.is_some() {
        return Err(ErrorCode::Conflict.saying("この地域は廃止されています。"));
    }
    let (by_name, by_number) =
        (|record: &Record| key(record.get("name")), |record: &Record| record.get("number").into());
    let existing = Existing {
        areas: Index::of(db, admin, to.region, &AREAS, |area| area_key(area.get("name"))).await?,
        hospitals: Index::of(db, admin, to.region, &HOSPITALS, by_name).await?,
        crews: Index::of(db, admin, to.region, &CREWS, by_name).await?,
        hospital_phones: Index::of(db, admin, to.region, &HOSPITAL_PHONES, by_number).await?,
        crew_phones: Index::of(db, admin, to.region, &CREW_PHONES, by_number).await?,
    };
    let mut namesakes: HashMap<String, usize> = HashMap::new();
    rows.iter().for_each(|row| *namesakes.entry(key(row.get("name"))).or_default() += 1);

    let mut plan = Plan::default();
    for row in rows {
        let step = match subject {
            Subject::Phones => existing.phone(row),
            _ => existing.area(row, to, &mut plan.new_areas).and_then(|area| match subject {
                Subject::Hospitals => existing.hospital(row, area, namesakes[&key(row.get("name"))] > 1),
                _ => Ok(existing.crew(row, area)),
            }),
        };
        match step {
            Ok(step) => plan.steps.push(step),
            Err(problem) => plan
                .problems
                .push(Problem { is_question: problem == WHICH_AREA, ..Problem::in_row(row.number, problem) }),
        }
    }
    Ok(plan)
}

type Decided<T> = std::result::Result<T, String>;

impl Existing {
    /// The area's id, or empty for one that has yet to be made.
    fn area(&self, row: &Row, to: &Destination, new_areas: &mut Vec<String>) -> Decided<String> {
        let named = Some(row.get("area")).filter(|area| !area.is_empty()).unwrap_or(to.area.trim());
        if named.is_empty() {
            return Err(WHICH_AREA.into());
        }
        match self.areas.get(&area_key(named)).min_by_key(|area| area.retired_at) {
            Some(area) if area.retired_at.is_some() => {
                Err(format!("二次医療圏「{named}」は廃止されています"))
            }
            Some(area) => Ok(area.id.to_string()),
            None => {
                if !new_areas.iter().any(|new| area_key(new) == area_key(named)) {
                    new_areas.push(AREAS.columns[0].parse(named)?);
                }
                Ok(String::new())
            }
        }
    }

    fn hospital(&self, row: &Row, area: String, has_namesake_in_file: bool) -> Decided<Step> {
        let namesakes: Vec<&Record> = self.hospitals.get(&key(row.get("name"))).collect();
        let at_address = |old: &&&Record| key(old.get("address")) == key(row.get("address"));
        let in_area: Vec<&Record> =
            namesakes.iter().copied().filter(|old| old.get("area_id") == area).collect();
        let old = match in_area[..] {
            [only] if !has_namesake_in_file || row.get("address").is_empty() => Some(only),
            [_, _, ..] if row.get("address").is_empty() => {
                return Err("同じ名称の医療機関が複数あります。所在地の列を足してください".into());
            }
            _ => in_area.iter().find(at_address).copied(),
        };
        // The same name at the same address is one hospital, even if it has been moved to another area since.
        let moved = namesakes.iter().find(at_address).copied().filter(|_| !row.get("address").is_empty());
        let area = match (old, moved) {
            (None, Some(moved)) if row.get("area").is_empty() => moved.get("area_id").into(),
            _ => area,
        };
        Ok(step(row, &HOSPITALS, old.or(moved), [("area_id", area), ("hotline", row.get("phone").into())]))
    }

    fn crew(&self, row: &Row, area: String) -> Step {
        let old = self
            .crews
            .get(&key(row.get("name")))
            .find(|old| key(old.get("department")) == key(row.get("department")));
        let area = old.filter(|_| row.get("area").is_empty()).map_or(area, |old| old.get("area_id").into());
        let mut step = step(row, &CREWS, old, [("area_id", area)]);
        let is_known = self
            .crew_phones
            .get(row.get("phone"))
            .any(|phone| old.is_some_and(|old| phone.get("crew_id") == old.id.to_string()));
        if !row.get("phone").is_empty() && !is_known && step.effect != Effect::Retired {
            step.new_phone = Some(row.get("phone").into());
            step.effect = step.effect.min(Effect::Update);
        }
        step
    }

    fn phone(&self, row: &Row) -> Decided<Step> {
        let (name, owners, phones, register, column) = match (row.get("crew"), row.get("hospital")) {
            (crew, "") if !crew.is_empty() => (crew, &self.crews, &self.crew_phones, &CREW_PHONES, "crew_id"),
            ("", hospital) if !hospital.is_empty() => {
                (hospital, &self.hospitals, &self.hospital_phones, &HOSPITAL_PHONES, "hospital_id")
            }
            _ => return Err("救急隊名か医療機関名のどちらか一方を入力してください".into()),
        };
        let department = key(row.get("department"));
        let fits = |owner: &&Record| {
            owner.retired_at.is_none()
                && (department.is_empty()
                    || column != "crew_id"
                    || key(owner.get("department")) == department)
        };
        let owner = match owners.get(&key(name)).filter(fits).collect::<Vec<_>>()[..] {
            [owner] => owner.id.to_string(),
            [] => return Err(format!("「{name}」は登録されていません。先に登録してください")),
            _ => {
                return Err(format!(
                    "「{name}」が複数あります。救急隊なら消防本部の列を足し、医療機関なら画面から登録してください"
                ));
            }
        };
        let old = phones.get(row.get("phone")).find(|old| old.get(column) == owner);
        Ok(step(row, register, old, [("number", row.get("phone").into()), (column, owner)]))
    }
}

/// A blank cell leaves what is stored, and so does a different spelling of the same name.
fn step<const N: usize>(
    row: &Row,
    register: &'static Register,
    old: Option<&Record>,
    more: [(&'static str, String); N],
) -> Step {
    let mut values = old.map(|old| old.values.clone()).unwrap_or_default();
    let from_file = row.values.clone().into_iter().filter(|(_, value)| !value.is_empty());
    let more = more.into_iter().filter(|(name, value)| !value.is_empty() || *name == "area_id");
    for (name, value) in from_file.chain(more).filter(|(name, _)| register.column(name).is_some()) {
        if values.get(name).is_none_or(|stored| key(stored) != key(&value)) {
            values.insert(name, value);
        }
    }
    let effect = match old {
        None => Effect::Create,
        Some(old) if old.retired_at.is_some() => Effect::Retired,
        Some(old) if old.values == values => Effect::Unchanged,
        Some(_) => Effect::Update,
    };
    Step { row: row.clone(), effect, register, id: old.map(|old| old.id), values, new_phone: None }
}

/// Commits `write`, unless the returned plan has a problem or changes nothing.
pub async fn apply(
    mut write: Write,
    admin: &Admin,
    subject: Subject,
    rows: &[Row],
    to: &Destination,
) -> Result<Plan> {
    let mut planned = plan(write.db(), admin, subject, rows, to).await?;
    if !planned.new_areas.is_empty() {
        for name in &planned.new_areas {
            directory::create(&mut write, &AREAS, &[("name", name), ("region_id", &to.region.to_string())])
                .await?;
        }
        planned = Plan { new_areas: planned.new_areas, ..plan(write.db(), admin, subject, rows, to).await? };
    }
    let changes: Vec<&Step> = planned.steps.iter().filter(|step| step.effect <= Effect::Update).collect();
    if changes.is_empty() || !planned.problems.is_empty() {
        return Ok(Plan { new_areas: Vec::new(), ..planned });
    }
    for step in changes {
        match write_step(&mut write, step).await {
            Err(error) if error.code == ErrorCode::Conflict => {
                let problems = vec![Problem::in_row(step.row.number, error.message)];
                return Ok(Plan { problems, ..planned });
            }
            written => written?,
        }
    }
    write.audit(
        &admin.who_in(Some(to.region)),
        Action::Import,
        format!("{}：{}", subject.label(), planned.summary()),
    );
    write.commit().await?;
    Ok(planned)
}

async fn write_step(write: &mut Write, step: &Step) -> Result<()> {
    let id = directory::put(write, step.register, step.id, &step.values).await?;
    if let Some(number) = &step.new_phone {
        directory::create(write, &CREW_PHONES, &[("number", number), ("crew_id", &id.to_string())]).await?;
    }
    Ok(())
}
