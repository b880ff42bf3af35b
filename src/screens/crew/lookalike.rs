//! Asks before 登録 when this phone already has a case for what looks like the same person.

use super::Screen;
use super::draft::{Draft, is_about_patient};
use super::outbox::{Outbox, OwnCase};
use super::wizard::Flow;
use crate::browser::clock;
use crate::ui::button::Button;
use crate::ui::dialog::Dialog;
use crate::ui::slim::Slim;
use domain::case::Status;
use domain::code::Code;
use domain::patient::form::{Field, Form, Reader};
use domain::patient::{Sex, birth};
use domain::reading::Text;
use domain::time::{Date, MINUTE};
use leptos::prelude::*;

const RECENT: i64 = 10 * MINUTE;
/// Kanji that names are written with interchangeably. Each is followed by its common form.
const VARIANTS: &str = "髙高﨑崎嵜崎邊辺邉辺齋斉齊斉斎斉澤沢濱浜濵浜廣広國国櫻桜嶋島嶌島\
                        眞真惠恵榮栄壽寿德徳龍竜冨富𠮷吉栁柳瀨瀬郞郎\u{FA19}神\u{FA10}塚";
const NOT_NAMES: [&str; 5] = ["", "不明", "不詳", "氏名不明", "氏名不詳"];

/// One of this phone's open or queued cases.
#[derive(Clone)]
pub struct Lookalike {
    key: String,
    name: String,
    why: &'static str,
}

pub fn find(outbox: Outbox, form: &Form) -> Option<Lookalike> {
    let today = clock::server_now().date();
    let compare = |own: OwnCase| {
        let (earlier, age) = match (&own.unsent, outbox.case(&own)) {
            (Some(registration), _) => (registration.form.clone(), clock::age(own.made_at, own.offset)),
            (None, Some(case)) if case.board.status != Status::Ended => {
                (case.form, clock::server_now() - case.board.state.registered_at)
            }
            _ => return None,
        };
        let why = likeness(form, &earlier, age < RECENT, today)?;
        let name = own.number.map_or("未送信の患者".into(), |number| number.to_string());
        Some(Lookalike { key: own.key, name, why })
    };
    untrack(|| outbox.own.get().into_iter().find_map(compare))
}

/// What the two forms share, if it is enough to ask about.
fn likeness(form: &Form, earlier: &Form, is_recent: bool, today: Date) -> Option<&'static str> {
    let earlier_names = spellings(earlier);
    let born = |form: &Form| birth::read(&mut Reader::new(form), today);
    let sex = |form: &Form| Sex::from_code(form.get(Field::Sex)).filter(|sex| *sex != Sex::Unknown);
    let sex_fits = sex(form).zip(sex(earlier)).is_none_or(|(one, other)| one == other);
    // A case does not keep the minutes to arrival.
    let is_compared = |field: &Field| is_about_patient(*field) && *field != Field::ArrivalMinutes;
    let is_identical = form.fields().any(|field| is_compared(&field))
        && Field::ALL.iter().copied().filter(is_compared).all(|field| form.get(field) == earlier.get(field));
    if spellings(form).iter().any(|name| earlier_names.contains(name)) {
        Some("氏名")
    } else if sex_fits && born(form).is_some_and(|date| born(earlier) == Some(date)) {
        Some("生年月日")
    } else {
        (is_recent && is_identical).then_some("入力内容")
    }
}

/// The name, and its reading if one follows in brackets: in one width and kana, with no spaces.
fn spellings(form: &Form) -> Vec<String> {
    let text = Text::new(form.get(Field::Name));
    let letters =
        |part: &[char]| part.iter().copied().filter(|c| c.is_alphanumeric()).map(common).collect::<String>();
    let all = text.chars().split(|c| *c == '（').map(letters);
    all.filter(|name: &String| !NOT_NAMES.contains(&name.as_str())).collect()
}

fn common(c: char) -> char {
    match c {
        'ぁ'..='ゖ' => char::from_u32(u32::from(c) + 0x60).unwrap_or(c),
        _ => match VARIANTS.chars().position(|variant| variant == c) {
            Some(place) => VARIANTS.chars().nth(place | 1).unwrap_or(c),
            None => c,
        },
    }
}

#[component]
pub fn AskIfSame(flow: Flow, found: Lookalike) -> AnyView {
    let Lookalike { key, name, why } = found;
    let text = format!("この端末の{name}と、{why}が同じです。同じ傷病者なら「修正・追記」で伝えられます。");
    let label = format!("{name}を開く");
    let open = move || {
        // What was typed is offered later, but the next patient's form starts empty.
        Draft::leave_tab();
        flow.vehicle.show(Screen::Case(key.clone()));
    };
    let register = move || {
        flow.lookalike.set(None);
        flow.send();
    };
    view! {
        <Dialog title="同じ傷病者ではありませんか" on_close=move || flow.lookalike.set(None)>
            <p>{text}</p>
            <Button label primary=true on_press=open />
            <Button label="別の傷病者として登録" on_press=register />
            <Button label="戻る" on_press=move || flow.lookalike.set(None) />
        </Dialog>
    }
    .browser_only()
}

#[cfg(test)]
mod tests {
    use super::*;

    const TODAY: Date = Date { year: 2026, month: 12, day: 20 };

    #[test]
    fn a_name_matches_in_any_spelling() {
        for (one, other, is_same) in [
            ("髙橋　花子", "高橋花子", true),
            ("しけん はなこ", "ｼｹﾝ･ﾊﾅｺ", true),
            ("試験 花子（しけん はなこ）", "シケンハナコ", true),
            ("試験 花子", "試験 春子", false),
            ("不明", "不明", false),
        ] {
            let [one, other] = [one, other].map(|name| Form::from([(Field::Name, name)]));
            assert_eq!(likeness(&one, &other, false, TODAY), is_same.then_some("氏名"));
        }
    }

    #[test]
    fn a_birth_date_matches_in_either_calendar_unless_the_sex_differs() {
        let born = |year, sex| {
            Form::from([
                (Field::Era, "showa"),
                (Field::BirthYear, year),
                (Field::BirthMonth, "3"),
                (Field::BirthDay, "4"),
                (Field::Sex, sex),
            ])
        };
        assert_eq!(likeness(&born("25", "male"), &born("1950", "male"), false, TODAY), Some("生年月日"));
        assert_eq!(likeness(&born("25", "male"), &born("25", "female"), true, TODAY), None);
    }

    #[test]
    fn an_identical_form_counts_only_if_it_is_recent_and_says_something() {
        let (arrest, empty) = (Form::from([(Field::Declared, "cpa")]), Form::from([(Field::Areas, "1")]));
        assert_eq!(likeness(&arrest, &arrest, true, TODAY), Some("入力内容"));
        assert_eq!(likeness(&arrest, &arrest, false, TODAY), None);
        assert_eq!(likeness(&empty, &empty, true, TODAY), None);
    }
}
