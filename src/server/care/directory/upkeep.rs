//! Creating, editing and retiring a record of any register.

use super::columns::{Column, Kind, Register};
use super::record::{Problems, Record, Values};
use super::registers::{ADMINS, CREWS, HOSPITALS};
use super::store::{self, Assignments};
use crate::api::{ErrorCode, Result};
use crate::server::auth::{Admin, devices, users};
use crate::server::platform::db::Connection;
use crate::server::records::audit::Action;
use crate::server::records::{App, Change, Write};
use domain::code::Code;
use std::collections::BTreeMap;

pub async fn list(db: &mut Connection, admin: &Admin, register: &Register) -> Result<Vec<Record>> {
    store::select(db, admin, register, None).await
}

/// Another region's record is simply not found.
pub async fn find(db: &mut Connection, admin: &Admin, register: &Register, id: i64) -> Result<Record> {
    Ok(store::select(db, admin, register, Some(id)).await?.pop().ok_or(ErrorCode::NotFound)?)
}

/// Saves a form, as a new record or over `id`.
pub async fn save(
    app: &App,
    admin: &Admin,
    register: &Register,
    id: Option<i64>,
    form: &BTreeMap<String, String>,
) -> Result<std::result::Result<Record, Problems>> {
    let mut write = Write::begin(app).await?;
    let old = match id {
        Some(id) => Some(find(write.db(), admin, register, id).await?),
        None => None,
    };
    let (mut values, mut problems) = (Values::new(), Problems::new());
    for column in register.columns {
        match column
            .parse(form.get(column.name).map_or_else(|| if_absent(column, old.as_ref()), String::as_str))
        {
            Ok(value) => _ = values.insert(column.name, value),
            Err(problem) => problems.push((column.name, problem)),
        }
    }
    problems.extend(half_a_position(&values));
    problems.extend(check_parent(write.db(), admin, register, old.as_ref(), &values).await?);
    if !problems.is_empty() {
        return Ok(Err(problems));
    }

    let id = match put(&mut write, register, id, &values).await {
        Err(error) if error.code == ErrorCode::Conflict => {
            return Ok(Err(vec![(identifying_field(register), error.message)]));
        }
        saved => saved?,
    };
    // Whatever was written must still be this administrator's to see, so they cannot add a region.
    let record = find(write.db(), admin, register, id).await.map_err(|_| ErrorCode::Forbidden)?;
    let changed = old.iter().flat_map(|old| {
        register.columns.iter().filter(|column| old.get(column.name) != record.get(column.name))
    });
    let subject =
        changed.fold(record.subject(register), |subject, column| format!("{subject} [{}]", column.label));
    write.audit(
        &admin.who_in(record.region),
        if old.is_some() { Action::Update } else { Action::Create },
        subject,
    );
    write.commit().await?;
    Ok(Ok(record))
}

/// For a form from an earlier release that lacks this column. An unticked box is never sent.
fn if_absent<'a>(column: &Column, old: Option<&'a Record>) -> &'a str {
    if matches!(column.kind, Kind::Flag) {
        ""
    } else {
        old.map_or(column.initial, |old| old.get(column.name))
    }
}

fn identifying_field(register: &Register) -> &'static str {
    register.column("login").or(register.columns.first()).map_or("", |column| column.name)
}

pub fn half_a_position(values: &Values) -> Option<(&'static str, String)> {
    let (latitude, longitude) = (values.get("latitude")?, values.get("longitude")?);
    (latitude.is_empty() != longitude.is_empty())
        .then(|| ("latitude", "緯度と経度は両方入力してください".into()))
}

async fn check_parent(
    db: &mut Connection,
    admin: &Admin,
    register: &Register,
    old: Option<&Record>,
    values: &Values,
) -> Result<Problems> {
    let mut problems = Problems::new();
    for (column, parent) in register.parents() {
        let Some(chosen) =
            values.get(column.name).filter(|chosen| old.is_none_or(|old| old.get(column.name) != *chosen))
        else {
            continue;
        };
        let is_usable = match chosen.parse() {
            Ok(id) => store::select(db, admin, parent, Some(id))
                .await?
                .iter()
                .any(|parent| parent.retired_at.is_none()),
            Err(_) => admin.region().is_none(),
        };
        if *register == ADMINS && old.is_some_and(|old| admin.is_user(old.id)) {
            problems.push((column.name, "自分の担当地域は変更できません".into()));
        } else if !is_usable {
            problems.push((column.name, format!("{}を選択肢から選んでください", column.label)));
        }
    }
    Ok(problems)
}

/// Like [`put`] for a new record, with the register's initial values for the columns not given.
pub async fn create(write: &mut Write, register: &Register, given: &[(&'static str, &str)]) -> Result<i64> {
    let mut values = Values::new();
    for column in register.columns {
        let text =
            given.iter().find(|(name, _)| *name == column.name).map_or(column.initial, |(_, text)| text);
        values.insert(column.name, column.parse(text).map_err(|problem| ErrorCode::Invalid.saying(problem))?);
    }
    put(write, register, None, &values).await
}

/// Writes checked values. The caller has authorised it, and audits it.
pub async fn put(write: &mut Write, register: &Register, id: Option<i64>, values: &Values) -> Result<i64> {
    let mut assignments = Assignments::of(register, values)?;
    let written = match id {
        Some(id) => {
            recheck_streams(write, register, id);
            assignments.update(write.db(), register, id).await
        }
        None => {
            if let Some(role) = register.role {
                assignments.add("role", role.code().to_owned())?;
                assignments.add("handle", users::new_handle())?;
            } else if *register == CREWS {
                store::assign_qr_token(&write.app, &mut assignments)?;
            }
            assignments.insert(write.db(), register).await
        }
    };
    written.map_err(|error| match error.as_database_error() {
        Some(cause) if cause.is_unique_violation() => ErrorCode::Conflict
            .saying(format!("同じ{}がすでに登録されています（廃止済みを含む）", register.identity)),
        _ => error.into(),
    })
}

/// Nothing is deleted, so cases and the audit trail keep what they refer to.
pub async fn retire(app: &App, admin: &Admin, register: &Register, id: i64) -> Result<()> {
    let mut write = Write::begin(app).await?;
    let record = find(write.db(), admin, register, id).await?;
    for dependant in register.dependants {
        let column = dependant.parents().next().map_or("", |(column, _)| column.name);
        let records = list(write.db(), admin, dependant).await?;
        if let Some(child) =
            records.iter().find(|child| child.retired_at.is_none() && child.get(column) == id.to_string())
        {
            let advice = format!(
                "{}「{}」が残っています。先に廃止するか、所属を変更してください。",
                dependant.title, child.label
            );
            return Err(ErrorCode::Conflict.saying(advice));
        }
    }
    if register.role.is_some() {
        if admin.is_user(id) {
            return Err(ErrorCode::Conflict.saying("自分のアカウントは廃止できません。"));
        }
        devices::shut_out(&mut write, id).await?;
    }
    let now = write.now;
    store::set_retired(write.db(), register, id, record.retired_at.or(Some(now))).await?;
    recheck_streams(&mut write, register, id);
    write.audit(&admin.who_in(record.region), Action::Retire, record.subject(register));
    write.commit().await
}

pub async fn restore(app: &App, admin: &Admin, register: &Register, id: i64) -> Result<()> {
    let mut write = Write::begin(app).await?;
    let record = find(write.db(), admin, register, id).await?;
    if !check_parent(write.db(), admin, register, None, &record.values).await?.is_empty() {
        return Err(ErrorCode::Conflict
            .saying("所属先が廃止されています。先に所属先を元に戻すか、所属を変更してください。"));
    }
    store::set_retired(write.db(), register, id, None).await?;
    write.audit(&admin.who_in(record.region), Action::Restore, record.subject(register));
    write.commit().await
}

fn recheck_streams(write: &mut Write, register: &Register, id: i64) {
    if register.role.is_some() {
        write.publish(Change::User(id));
    } else if *register == HOSPITALS {
        write.publish(Change::Hospital(id));
    } else if *register == CREWS {
        write.publish(Change::Crew(id));
    }
}
