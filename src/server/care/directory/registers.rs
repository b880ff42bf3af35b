//! The registers, as data. One set of pages and one importer serve them all.

use super::columns::{Column, Kind, Register};
use crate::server::auth::Role;

pub static ALL: &[&Register] = &[
    &REGIONS,
    &AREAS,
    &HOSPITALS,
    &HOSPITAL_USERS,
    &HOSPITAL_PHONES,
    &CREWS,
    &CREW_PHONES,
    &NEIGHBOURS,
    &DISPATCHERS,
    &COUNCIL_USERS,
    &DEPARTMENT_USERS,
    &ADMINS,
];

const IN_AREA: &str = "JOIN areas a ON a.id = t.area_id JOIN regions r ON r.id = a.region_id";
const AT_HOSPITAL: &str = "JOIN hospitals h ON h.id = t.hospital_id JOIN areas a ON a.id = h.area_id
                           JOIN regions r ON r.id = a.region_id";

const LOGIN: Column =
    Column::required("login", "ユーザー名", Kind::Login).hint("パスワードでログインするときに使います");
const MOBILE: Column = Column::required("number", "電話番号", Kind::Mobile);

pub static REGIONS: Register = Register {
    slug: "regions",
    title: "地域",
    table: "regions",
    role: None,
    joins: "JOIN regions r ON r.id = t.id",
    label: "t.name",
    columns: &[
        Column::required("name", "地域名", Kind::Text).hint("都道府県名など"),
        Column::optional("own_area_by_default", "通知先の初期値を自隊の医療圏だけにする", Kind::Flag),
        Column::optional("sms_omits_complaint", "SMSに主訴・既往歴を含めない", Kind::Flag),
        Column::required("retention_days", "患者情報の保存日数", Kind::Whole(3, 3650))
            .hint("過ぎた患者情報は消去され、元に戻せません")
            .initially("30"),
        Column::optional("alert_everyone", "最初からすべての病院に通知する", Kind::Flag),
        Column::required("alert_first", "最初に通知する病院数", Kind::Whole(1, 100))
            .hint("ほかの病院には音なしで表示します")
            .initially("3"),
        Column::required("widen_after_seconds", "通知先を広げるまでの秒数", Kind::Whole(10, 3600))
            .hint("受入可の回答がないとき")
            .initially("180"),
        Column::required("widen_after_refusals", "通知先を広げる受入不可の数", Kind::Whole(1, 100))
            .initially("3"),
        Column::required("hard_after_inquiries", "搬送困難とする照会回数", Kind::Whole(1, 50)).initially("4"),
        Column::required("hard_after_minutes", "搬送困難とする現場滞在の分数", Kind::Whole(0, 600))
            .initially("30"),
    ],
    identity: "地域名",
    dependants: &[&AREAS],
};

pub static AREAS: Register = Register {
    slug: "areas",
    title: "二次医療圏",
    table: "areas",
    role: None,
    joins: "JOIN regions r ON r.id = t.region_id",
    label: "t.name || '（' || r.name || '）'",
    columns: &[
        Column::required("name", "医療圏名", Kind::Text),
        Column::required("region_id", "地域", Kind::Parent(&REGIONS)),
    ],
    identity: "医療圏名",
    dependants: &[&HOSPITALS, &CREWS],
};

pub static NEIGHBOURS: Register = Register {
    slug: "neighbours",
    title: "隣接する医療圏",
    table: "neighbours",
    role: None,
    joins: "JOIN areas a ON a.id = t.area_id JOIN regions r ON r.id = a.region_id
            JOIN areas n ON n.id = t.neighbour_id",
    label: "a.name || ' → ' || n.name",
    columns: &[
        Column::required("area_id", "二次医療圏", Kind::Parent(&AREAS)),
        Column::required("neighbour_id", "通知を広げる先", Kind::Parent(&AREAS)).hint(
            "県境を越えるものは、すべての地域の管理者が登録します。1つもなければ地域内の全医療圏に広げます",
        ),
    ],
    identity: "組み合わせ",
    dependants: &[],
};

pub const TIERS: &[(&str, &str)] = &[("primary", "初期"), ("secondary", "二次"), ("tertiary", "三次")];

pub static HOSPITALS: Register = Register {
    slug: "hospitals",
    title: "医療機関",
    table: "hospitals",
    role: None,
    joins: IN_AREA,
    label: "t.name || '（' || a.name || '）'",
    columns: &[
        Column::required("name", "医療機関名", Kind::Text),
        Column::required("area_id", "二次医療圏", Kind::Parent(&AREAS)),
        Column::optional("hotline", "ホットライン", Kind::Phone).hint("救急隊が電話をかける番号"),
        Column::optional("tier", "救急医療体制", Kind::Choice(TIERS)),
        Column::optional("mail", "メールアドレス", Kind::Mail),
        Column::optional("address", "所在地", Kind::Text),
        // The bounds of Japan, which also catch the two being swapped.
        Column::optional("latitude", "緯度", Kind::Degrees(20.0, 46.0)),
        Column::optional("longitude", "経度", Kind::Degrees(122.0, 154.0)),
    ],
    identity: "名称と所在地",
    dependants: &[],
};

pub static HOSPITAL_USERS: Register = Register {
    slug: "users",
    title: "医療機関ユーザー",
    table: "users",
    role: Some(Role::Hospital),
    joins: AT_HOSPITAL,
    label: "h.name || ' ' || t.name",
    columns: &[
        Column::required("name", "表示名", Kind::Text).hint("氏名や「救急外来」など"),
        LOGIN,
        Column::required("hospital_id", "医療機関", Kind::Parent(&HOSPITALS)),
        Column::optional("mail", "メールアドレス", Kind::Mail).hint("空欄なら医療機関のアドレスを使います"),
    ],
    identity: "ユーザー名",
    dependants: &[],
};

pub static HOSPITAL_PHONES: Register = Register {
    slug: "hospital-phones",
    title: "医療機関の通知先電話番号",
    table: "hospital_phones",
    role: None,
    joins: AT_HOSPITAL,
    label: "h.name || ' ' || t.number",
    columns: &[MOBILE, Column::required("hospital_id", "医療機関", Kind::Parent(&HOSPITALS))],
    identity: "電話番号",
    dependants: &[],
};

pub static CREWS: Register = Register {
    slug: "crews",
    title: "救急隊",
    table: "crews",
    role: None,
    joins: IN_AREA,
    label: "t.name || '（' || t.department || '）'",
    columns: &[
        Column::required("name", "救急隊名", Kind::Text),
        Column::required("department", "消防本部", Kind::Text),
        Column::required("vehicle", "車両番号", Kind::Text),
        Column::required("area_id", "二次医療圏", Kind::Parent(&AREAS)),
    ],
    identity: "消防本部と救急隊名",
    dependants: &[],
};

pub static CREW_PHONES: Register = Register {
    slug: "crew-phones",
    title: "救急隊の通知先電話番号",
    table: "crew_phones",
    role: None,
    joins: "JOIN crews c ON c.id = t.crew_id JOIN areas a ON a.id = c.area_id JOIN regions r ON r.id = a.region_id",
    label: "c.name || ' ' || t.number",
    columns: &[
        MOBILE.hint("隊ごとに、最初に登録した番号が入力画面の初期値になります"),
        Column::required("crew_id", "救急隊", Kind::Parent(&CREWS)),
    ],
    identity: "電話番号",
    dependants: &[],
};

pub static DISPATCHERS: Register = Register {
    slug: "dispatchers",
    title: "指令員・電話相談員",
    table: "users",
    role: Some(Role::Dispatcher),
    joins: "JOIN regions r ON r.id = t.region_id",
    label: "t.name",
    columns: &[
        Column::required("name", "表示名", Kind::Text),
        LOGIN,
        Column::required("region_id", "地域", Kind::Parent(&REGIONS)),
        Column::optional("mail", "メールアドレス", Kind::Mail),
    ],
    identity: "ユーザー名",
    dependants: &[],
};

pub static COUNCIL_USERS: Register = Register {
    slug: "council-users",
    title: "協議会ユーザー（地域の統計）",
    role: Some(Role::Council),
    ..DISPATCHERS
};

pub static DEPARTMENT_USERS: Register = Register {
    slug: "department-users",
    title: "消防本部ユーザー（自本部の統計）",
    role: Some(Role::Department),
    columns: &[
        Column::required("name", "表示名", Kind::Text),
        LOGIN,
        Column::required("region_id", "地域", Kind::Parent(&REGIONS)),
        Column::required("department", "消防本部", Kind::Text).hint("救急隊に登録した名称と同じにします"),
        Column::optional("mail", "メールアドレス", Kind::Mail),
    ],
    ..DISPATCHERS
};

pub static ADMINS: Register = Register {
    slug: "admins",
    title: "管理者",
    table: "users",
    role: Some(Role::Admin),
    joins: "LEFT JOIN regions r ON r.id = t.region_id",
    label: "t.name",
    columns: &[
        Column::required("name", "表示名", Kind::Text),
        LOGIN,
        Column::optional("region_id", "地域", Kind::Parent(&REGIONS))
            .hint("指定しないと、すべての地域を管理できます"),
        Column::optional("mail", "メールアドレス", Kind::Mail),
    ],
    identity: "ユーザー名",
    dependants: &[],
};
