//! A hospital's own page: how it stands tonight, who gets which push, and how the standard lists it.

use super::form::{Fields, Filled, field, or_none};
use super::parts::{done, table};
use super::{Page, render};
use crate::api::{ErrorCode, Result};
use crate::server::auth::Staff;
use crate::server::care::routing::{self, Colleague};
use crate::server::care::rules::standards;
use crate::server::care::{cases, tonight};
use crate::server::records::App;
use axum::Form;
use axum::extract::{Query, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect, Response};
use domain::code::Code;
use domain::rules::availability::Tonight;
use domain::rules::routing::Route;
use domain::rules::standard::{Entry, Standard};
use domain::time::{DAY, HOUR, MINUTE, Timestamp, time_of_day};
use leptos::prelude::*;

/// Before a category, in the name of its field.
const DOCTOR: &str = "doctor:";
const USUAL_END: &str = "08:30";

type Problem = (&'static str, &'static str);

fn clock(since_midnight: i64) -> String {
    format!("{:02}:{:02}", since_midnight / HOUR, since_midnight % HOUR / MINUTE)
}

fn yes_or_no(yes: &str, no: &str) -> Vec<(String, String)> {
    or_none("申告しない", [("yes".into(), yes.into()), ("no".into(), no.into())])
}

fn tonight_fields(said: Option<&Tonight>) -> Fields {
    let Some(said) = said else { return Fields::from([("until".into(), USUAL_END.into())]) };
    let mut fields = Fields::from([("until".into(), said.ends_at.clock())]);
    fields.extend(
        said.has_beds.map(|has_beds| ("beds".into(), String::from(if has_beds { "yes" } else { "no" }))),
    );
    for (names, value) in [(&said.present, "yes"), (&said.absent, "no")] {
        fields.extend(names.iter().map(|name| (format!("{DOCTOR}{name}"), value.to_owned())));
    }
    fields
}

fn tonight_section(said: Option<&Tonight>, categories: &[String], filled: &Filled) -> AnyView {
    let current = said.map(|said| {
        let text = format!("申告中　{}", said.text());
        view! {
            <form class="notice toolbar" method="post" action="/hospital/settings">
                <strong>{text}</strong>
                <button class="button" name="change" value="clear">"申告を取り消す"</button>
            </form>
        }
    });
    let doctors: Vec<AnyView> = categories
        .iter()
        .map(|name| {
            filled.select(&format!("{DOCTOR}{name}"), name, "", yes_or_no("担当医あり", "担当医不在"))
        })
        .collect();
    let beds = filled.radios("beds", "空床", yes_or_no("空床あり", "空床なし"));
    let until = filled.input("until", "いつまで", "次のこの時刻に自動で消えます", "time", "off");
    view! {
        <section class="card">
            <h2>"今夜の体制"</h2>
            <p class="hint">
                "申告は任意です。救急隊に示す病院の順番に、理由とともに反映されます。申告しない項目は実施基準のとおりです。"
            </p>
            {current}
            <form class="stack" method="post" action="/hospital/settings">
                {beds}
                <div class="settings-grid">{doctors}</div>
                <div class="settings-grid">{until}</div>
                <button class="button primary" name="change" value="tonight">"この内容で申告する"</button>
            </form>
        </section>
    }
    .into_any()
}

fn user_label(user: &Colleague) -> String {
    format!("{}{}", user.name, if user.has_push { "" } else { "（プッシュ通知が未設定）" })
}

fn route_row(route: &Route, users: &[Colleague]) -> Vec<AnyView> {
    let (starts, ends) = (clock(route.starts), clock(route.ends));
    let texts = [
        users.iter().find(|user| user.id == route.user).map(user_label).unwrap_or_default(),
        if route.category.is_empty() { "すべての患者".into() } else { route.category.clone() },
        if starts == ends { "終日".into() } else { format!("{starts}〜{ends}") },
    ];
    let hidden = [
        ("user", route.user.to_string()),
        ("category", route.category.clone()),
        ("starts", starts),
        ("ends", ends),
    ]
    .into_iter()
    .map(|(name, value)| view! { <input type="hidden" name=name value=value /> })
    .collect_view();
    let remove = view! {
        <form method="post" action="/hospital/settings">
            {hidden}
            <button class="button" name="change" value="remove_route">"削除"</button>
        </form>
    };
    texts.into_iter().map(IntoAny::into_any).chain([remove.into_any()]).collect()
}

fn routes_section(routes: &[Route], users: &[Colleague], categories: &[String], filled: &Filled) -> AnyView {
    let rows: Vec<_> = routes.iter().map(|route| route_row(route, users)).collect();
    let listed = table("振り分け", vec!["利用者", "傷病分類", "時間帯", "操作"], rows);
    let people = users.iter().map(|user| (user.id.to_string(), user_label(user)));
    let kinds = categories.iter().map(|name| (name.clone(), name.clone()));
    let controls = vec![
        filled.select("user", "利用者", "", or_none("選んでください", people)),
        filled.select("category", "傷病分類", "", or_none("すべての患者", kinds)),
        filled.input("starts", "開始", "空欄なら終日", "time", "off"),
        filled.input("ends", "終了", "翌日でもかまいません", "time", "off"),
    ];
    view! {
        <section class="card">
            <h2>"プッシュ通知の振り分け"</h2>
            <p class="hint">
                "設定しなければ全員に届きます。振り分けのある利用者には、当てはまる患者と、確認を依頼された患者だけが届きます。誰にも届かなくなるときは全員に届きます。画面の表示と音は変わりません。"
            </p>
            {listed}
            <form class="stack" method="post" action="/hospital/settings">
                <div class="settings-grid">{controls}</div>
                <button class="button" name="change" value="add_route">"振り分けを追加"</button>
            </form>
        </section>
    }
    .into_any()
}

fn listing_section(standard: Option<(&Standard, bool)>, hospital: &str, now: Timestamp) -> AnyView {
    let row = |(kind, entry): (&str, &Entry)| -> Vec<AnyView> {
        let listing = entry.listing(standards::moment(now), false);
        let is_plain_row = kind == "受入";
        let texts: [String; 7] = [
            kind.into(),
            entry.area.clone(),
            if entry.category.is_empty() { "すべて".into() } else { entry.category.clone() },
            entry.rank.map(|rank| format!("第{rank}順位")).unwrap_or_default(),
            entry.condition().into(),
            if is_plain_row { listing.verdict.label().into() } else { String::new() },
            if listing.caveat == entry.condition() { String::new() } else { listing.caveat },
        ];
        texts.into_iter().map(IntoAny::into_any).collect()
    };
    let rows: Vec<_> =
        standard.iter().flat_map(|(standard, _)| standard.rows_naming(hospital)).map(row).collect();
    let title = standard.map_or(
        "この地域には、適用中の実施基準がありません。".into(),
        |(standard, is_approved)| {
            format!("{}{}", standard.title, if is_approved { "" } else { "（未承認）" })
        },
    );
    let listed = table("掲載", vec!["種別", "医療圏", "傷病分類", "順位", "条件", "現在", "備考"], rows);
    view! {
        <section class="card wrapping">
            <h2>"実施基準での自院の掲載"</h2>
            <p>{title}</p>
            {listed}
            <p class="hint">"○は対応可、△は条件付き、×は対応不可です。実際と違うときは、地域の管理者に連絡してください。"</p>
        </section>
    }
    .into_any()
}

/// What was typed is laid over what is stored.
async fn page(app: &App, staff: &Staff, mut filled: Filled, news: Option<&'static str>) -> Result<Page> {
    let standard = tonight::standard(app, staff).await?;
    let said = tonight::own(app, staff).await?;
    let routes = routing::own_routes(app, staff).await?;
    let users = routing::colleagues(app, staff).await?;

    let standard = standard.as_ref().map(|(standard, is_approved)| (&**standard, *is_approved));
    let categories: Vec<String> = standard
        .iter()
        .flat_map(|(standard, _)| &standard.categories)
        .map(|category| category.name.clone())
        .collect();
    for (name, value) in tonight_fields(said.as_ref()) {
        filled.fields.entry(name).or_insert(value);
    }
    let hospital = &staff.user().account().organisation;
    let heading = format!("{hospital}の設定");
    let sections = vec![
        filled.summary(),
        news.map(done).into_any(),
        tonight_section(said.as_ref(), &categories, &filled),
        routes_section(&routes, &users, &categories, &filled),
        listing_section(standard, hospital, app.now()),
    ];
    let body = view! {
        <main class="page medium">
            <nav class="toolbar" aria-label="メニュー"><a href="/hospital">"患者一覧"</a></nav>
            <h1>{heading}</h1>
            {sections}
        </main>
    };
    Ok(render(app, "自院の設定", body))
}

pub async fn show(State(app): State<App>, staff: Staff, Query(query): Query<Fields>) -> Result<Page> {
    let news = match field(&query, "done") {
        "tonight" => Some("今夜の体制を申告しました。"),
        "clear" => Some("申告を取り消しました。"),
        "add_route" => Some("振り分けを追加しました。"),
        "remove_route" => Some("振り分けを削除しました。"),
        _ => None,
    };
    page(&app, &staff, Filled::default(), news).await
}

fn read_tonight(fields: &Fields, now: Timestamp) -> std::result::Result<Tonight, Problem> {
    let until =
        time_of_day(field(fields, "until")).ok_or(("until", "いつまでかを、時刻で入力してください"))?;
    let today = now.date().midnight() + until;
    let marked = |wanted: &str| -> Vec<String> {
        let chosen = fields.iter().filter(|(_, value)| *value == wanted);
        chosen.filter_map(|(name, _)| name.strip_prefix(DOCTOR)).map(Into::into).collect()
    };
    let said = Tonight {
        present: marked("yes"),
        absent: marked("no"),
        has_beds: match field(fields, "beds") {
            "yes" => Some(true),
            "no" => Some(false),
            _ => None,
        },
        ends_at: if today > now { today } else { today + DAY },
    };
    if said.is_empty() {
        Err(("beds", "空床か担当医を、1つ以上選んでください"))
    } else {
        Ok(said)
    }
}

fn read_route(fields: &Fields) -> std::result::Result<Route, Problem> {
    let user = field(fields, "user").parse::<i64>().ok().ok_or(("user", "利用者を選んでください"))?;
    let (starts, ends) = match (field(fields, "starts"), field(fields, "ends")) {
        ("", "") => (0, 0),
        (starts, ends) => (
            time_of_day(starts).ok_or(("starts", "開始の時刻を入力してください"))?,
            time_of_day(ends).ok_or(("ends", "終了の時刻を入力してください"))?,
        ),
    };
    Ok(Route { user, category: field(fields, "category").into(), starts, ends })
}

pub async fn save(State(app): State<App>, staff: Staff, Form(fields): Form<Fields>) -> Result<Response> {
    let change = field(&fields, "change").to_owned();
    let problem = match change.as_str() {
        "clear" => cases::say_tonight(&app, &staff, &Tonight::default()).await.map(|()| None)?,
        "tonight" => match read_tonight(&fields, app.now()) {
            Ok(said) => cases::say_tonight(&app, &staff, &said).await.map(|()| None)?,
            Err(problem) => Some(problem),
        },
        "add_route" | "remove_route" => match read_route(&fields) {
            Ok(route) if change == "add_route" => routing::add(&app, &staff, &route).await.map(|()| None)?,
            Ok(route) => routing::remove(&app, &staff, &route).await.map(|()| None)?,
            Err(problem) => Some(problem),
        },
        _ => return Err(ErrorCode::BadRequest.into()),
    };
    let Some((name, problem)) = problem else {
        return Ok(Redirect::to(&format!("/hospital/settings?done={change}")).into_response());
    };
    let again = page(&app, &staff, Filled::refused(fields, name, problem), None).await?;
    Ok((StatusCode::UNPROCESSABLE_ENTITY, again).into_response())
}
