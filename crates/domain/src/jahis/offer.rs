//! What the crew is shown: what was read, what is doubtful, and what accepting would write.

use super::document::{self, Document, Item};
use super::filling::{Filling, is_old};
use super::join::{Joined, Symbol, Unfinished, join};
use super::words::folded;
use super::{MOST_SYMBOLS, OLD_AFTER_DAYS};
use crate::code::Code;
use crate::patient::birth::{self, Age};
use crate::patient::form::Form;
use crate::reading::{self, Said, Subject, Vocabulary};
use crate::time::{Date, Timestamp};
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use std::collections::BTreeSet;

#[derive(Deserialize)]
pub struct Request {
    /// From every picture so far, in any order.
    pub symbols: Vec<Symbol>,
    pub form: Form,
    /// The names that かかりつけ offers.
    pub hospitals: Vec<String>,
    pub now: Timestamp,
}

/// All that the crew's own program knows of a code.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Offer {
    /// Label and text. Empty until a code is whole.
    pub facts: Vec<(String, String)>,
    /// The gravest first.
    pub warnings: Vec<String>,
    /// The medicines may be somebody else's.
    pub is_doubtful: bool,
    /// Each field's whole new text.
    pub changes: Form,
}

pub fn offer(request: &Request, shift_jis: &dyn Fn(&[u8]) -> String) -> Offer {
    let (form, today) = (&request.form, request.now.date());
    let joined = join(&request.symbols, shift_jis);
    let documents: Vec<Document> = joined.texts.iter().flat_map(|text| document::read(text)).collect();
    let Some((document, has_others)) = one_patients(documents, form, today) else {
        let mut warnings = about_symbols(&joined);
        if warnings.is_empty() && !request.symbols.is_empty() {
            warnings
                .push("お薬手帳や処方箋のQRコードではありません。ほかのQRコードを撮影してください。".into());
        }
        return Offer { warnings, ..Offer::default() };
    };

    let mut warnings = Vec::new();
    let differences = document.person.differences(form, today);
    if !differences.is_empty() {
        warnings
            .push(format!("別の人のものかもしれません。入力済みの{}と違います。", differences.join("、")));
    } else if document.person.is_unchecked(form, today) {
        warnings.push("入力済みの氏名と照合できません。本人のものか確かめてください。".into());
    }
    if has_others {
        warnings.push("別の人のQRコードが混ざっています。下の1人分だけを読み取りました。".into());
    }
    warnings.extend(about_symbols(&joined));
    warnings.extend(about_dates(&document, today));
    if document.nameless > 0 {
        warnings.push("QRコードに名前が入っていない薬があります。紙の記載を確かめてください。".into());
    }
    let Filling { changes, left_out, .. } = Filling::of(&document, form, &request.hospitals, today);
    for (field, count) in left_out {
        warnings.push(format!(
            "{}の欄に入りきらないものが{count}件あります。写真でも送ってください。",
            field.label()
        ));
    }
    let is_doubtful = !differences.is_empty() || has_others || joined.has_wrong_parity;
    Offer { facts: facts(&document, today), warnings, is_doubtful, changes }
}

/// Adds up the documents of the person who fits the form best, and says whether any were left out.
fn one_patients(mut documents: Vec<Document>, form: &Form, today: Date) -> Option<(Document, bool)> {
    documents
        .sort_by_key(|document| (document.person.differences(form, today).len(), Reverse(document.date)));
    let mut documents = documents.into_iter();
    let (mut all, mut has_others) = (documents.next()?, false);
    for document in documents {
        if all.person.is_not(&document.person) {
            has_others = true;
            continue;
        }
        all.person.complete_from(&document.person);
        if document.date > all.date {
            (all.date, all.is_prescription) = (document.date, document.is_prescription);
        }
        all.nameless += document.nameless;
        all.medicines.extend(document.medicines);
        all.prescribers.extend(document.prescribers);
        all.allergies.extend(document.allergies);
        all.history.extend(document.history);
        all.notes.extend(document.notes);
    }
    for items in
        [&mut all.medicines, &mut all.prescribers, &mut all.allergies, &mut all.history, &mut all.notes]
    {
        let mut seen = BTreeSet::new();
        items.sort_by_key(|item| Reverse(item.date));
        items.retain(|item| seen.insert(folded(&item.text)));
    }
    // These must be seen first, and must not be the ones that the field has no room for.
    all.medicines.sort_by_cached_key(|item| !raises_flag(&item.text));
    Some((all, has_others))
}

fn raises_flag(medicine: &str) -> bool {
    let report = reading::read(medicine, Subject::Background, &Vocabulary::default());
    report.is_ok_and(|report| report.0.iter().any(|heard| matches!(heard.said, Said::Flag(_))))
}

fn about_symbols(joined: &Joined) -> Vec<String> {
    let mut warnings = Vec::new();
    if joined.has_clash {
        warnings.push(
            "別々のQRコードが混ざり、つなげられません。閉じてから、1枚の紙だけを撮影してください。".into(),
        );
    }
    if joined.has_wrong_parity {
        warnings.push("別の紙のQRコードが混ざっているかもしれません。紙の記載と見比べてください。".into());
    }
    for Unfinished { count, missing } in &joined.unfinished {
        let missing: Vec<String> = missing.iter().map(usize::to_string).collect();
        warnings.push(format!(
            "{count}個に分かれたQRコードの{}個目がまだです。続けて撮影してください。",
            missing.join("・")
        ));
    }
    if joined.has_too_many {
        warnings.push(format!("一度に読めるQRコードは{MOST_SYMBOLS}個までです。残りは読み取っていません。"));
    }
    warnings
}

fn about_dates(document: &Document, today: Date) -> Option<String> {
    let has_old = document.medicines.iter().filter_map(|item| item.date).any(|date| is_old(date, today));
    match document.date.filter(|date| *date <= today) {
        Some(date) if is_old(date, today) => {
            Some(format!("{}の古い情報です。今も飲んでいるか確かめてください。", show(date)))
        }
        None if !document.medicines.is_empty() => {
            Some("いつの薬か分かりません。今も飲んでいるか確かめてください。".into())
        }
        _ => has_old.then(|| format!("{OLD_AFTER_DAYS}日より前の薬には、年月を付けています。")),
    }
}

fn show(date: Date) -> String {
    format!("{}年{}月{}日", date.year, date.month, date.day)
}

fn facts(document: &Document, today: Date) -> Vec<(String, String)> {
    let lines = |items: &[Item]| items.iter().map(|item| item.written(today)).collect::<Vec<_>>().join("\n");
    let person = &document.person;
    let born = match (person.birth, person.birth_year) {
        (Some(date), _) if date <= today => format!("{} {}", birth::show(date), Age::on(today, date)),
        (_, Some(year)) => format!("{year}年"),
        _ => String::new(),
    };
    let facts = [
        ("氏名", person.written_name().to_owned()),
        ("性別", person.sex.map_or("", Code::label).to_owned()),
        ("生年月日", born),
        (
            if document.is_prescription { "処方日" } else { "調剤日" },
            document.date.map(show).unwrap_or_default(),
        ),
        ("アレルギー", lines(&document.allergies)),
        (
            "服薬",
            if document.medicines.is_empty() {
                "記載なし".to_owned()
            } else {
                lines(&document.medicines)
            },
        ),
        ("既往歴", lines(&document.history)),
        ("処方元", lines(&document.prescribers)),
        ("メモ（転記なし）", lines(&document.notes)),
    ];
    facts.into_iter().filter(|(_, text)| !text.is_empty()).map(|(label, text)| (label.into(), text)).collect()
}
