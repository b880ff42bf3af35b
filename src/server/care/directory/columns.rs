//! The shape of a register, and the kinds of value in one. Forms and imports go through the same parsers.

use crate::server::auth::Role;
use crate::server::auth::users::parse_login;
use domain::{number, phone};

const MOST_CHARS: usize = 200;

#[derive(Clone, Copy)]
pub enum Kind {
    Text,
    Login,
    Phone,
    Mobile,
    Mail,
    /// Degrees, within these bounds.
    Degrees(f64, f64),
    Whole(u32, u32),
    Flag,
    /// Code and label.
    Choice(&'static [(&'static str, &'static str)]),
    Parent(&'static Register),
}

#[derive(Clone, Copy)]
pub struct Column {
    pub name: &'static str,
    pub label: &'static str,
    pub kind: Kind,
    pub required: bool,
    pub hint: &'static str,
    pub initial: &'static str,
}

impl Column {
    pub const fn optional(name: &'static str, label: &'static str, kind: Kind) -> Column {
        Column { name, label, kind, required: false, hint: "", initial: "" }
    }

    pub const fn required(name: &'static str, label: &'static str, kind: Kind) -> Column {
        Column { required: true, ..Column::optional(name, label, kind) }
    }

    pub const fn hint(self, hint: &'static str) -> Column {
        Column { hint, ..self }
    }

    pub const fn initially(self, initial: &'static str) -> Column {
        Column { initial, ..self }
    }

    /// The value in its stored form, empty for none, or what is wrong with it.
    pub fn parse(&self, typed: &str) -> Result<String, String> {
        let typed = typed.trim();
        let expect =
            |value: Option<String>, wanted: &str| value.ok_or_else(|| format!("{}は{wanted}", self.label));
        match self.kind {
            Kind::Flag => Ok(if matches!(typed, "" | "0") { "0" } else { "1" }.into()),
            _ if typed.is_empty() => expect((!self.required).then(String::new), "必須です"),
            _ if typed.chars().count() > MOST_CHARS => {
                expect(None, &format!("{MOST_CHARS}文字以内にしてください"))
            }
            Kind::Text => expect(
                (!typed.contains(char::is_control)).then(|| typed.into()),
                "改行や制御文字を含められません",
            ),
            Kind::Login => expect(parse_login(typed), "英数字と - _ . @ の3〜64文字にしてください"),
            Kind::Phone => expect(phone::parse(typed), "市外局番からの番号を1つだけ入力してください"),
            Kind::Mobile => {
                expect(phone::parse_mobile(typed), "060・070・080・090で始まる11桁の番号にしてください")
            }
            Kind::Mail => {
                let address = number::narrow(typed).parse::<lettre::Address>().ok();
                expect(address.map(|address| address.to_string()), "name@example.jp の形で入力してください")
            }
            Kind::Degrees(least, most) => {
                let degrees = number::narrow(typed).replace(',', ".").parse::<f64>().ok();
                // Rounding removes a workbook's binary noise and moves nothing by more than a millimetre.
                let degrees = degrees.filter(|n| (least..=most).contains(n)).map(|n| (n * 1e8).round() / 1e8);
                expect(
                    degrees.map(|n| n.to_string()),
                    &format!("{least}〜{most}の10進数（度）で入力してください"),
                )
            }
            Kind::Whole(least, most) => {
                let whole = number::whole(typed).filter(|n| (least..=most).contains(n));
                expect(whole.map(|n| n.to_string()), &format!("{least}〜{most}の数字で入力してください"))
            }
            Kind::Choice(choices) => {
                let chosen = choices.iter().find(|(code, label)| typed == *code || typed == *label);
                let labels: Vec<_> = choices.iter().map(|(_, label)| *label).collect();
                expect(
                    chosen.map(|(code, _)| (*code).into()),
                    &format!("「{}」のいずれかにしてください", labels.join("」「")),
                )
            }
            Kind::Parent(_) => {
                expect(typed.parse::<i64>().ok().map(|id| id.to_string()), "選択肢から選んでください")
            }
        }
    }
}

pub struct Register {
    /// Its place under `/admin`.
    pub slug: &'static str,
    pub title: &'static str,
    pub table: &'static str,
    /// For a register of users, which ones.
    pub role: Option<Role>,
    /// SQL that joins the table, as `t`, to its region, as `r`.
    pub joins: &'static str,
    /// SQL for how a record is named in lists and choices.
    pub label: &'static str,
    pub columns: &'static [Column],
    /// What must be unique, in words.
    pub identity: &'static str,
    /// Registers whose records must be retired or moved before one of these can be retired.
    pub dependants: &'static [&'static Register],
}

impl PartialEq for Register {
    fn eq(&self, other: &Register) -> bool {
        self.slug == other.slug
    }
}

impl Register {
    pub fn column(&self, name: &str) -> Option<&'static Column> {
        self.columns.iter().find(|column| column.name == name)
    }

    pub fn parents(&self) -> impl Iterator<Item = (&'static Column, &'static Register)> {
        self.columns.iter().filter_map(|column| match column.kind {
            Kind::Parent(parent) => Some((column, parent)),
            _ => None,
        })
    }
}
