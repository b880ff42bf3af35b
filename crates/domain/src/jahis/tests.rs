use super::*;
use crate::code::Code;
use crate::entry::{Origin, Source};
use crate::patient::CheckedForm;
use crate::patient::form::{Field, Form};
use crate::reading::{self, Flag, Said, Subject, Vocabulary};
use crate::time::{Date, HOUR, Timestamp};
use proptest::prelude::*;

const NOTEBOOK: &str = "JAHISTC08,1\r\n\
    1,架空 花子,2,S180304,,,,,,,ｶｸｳ ﾊﾅｺ\r\n\
    2,1,卵,1\r\n2,2,ﾍﾟﾆｼﾘﾝ（発疹）,1\r\n2,3,心房細動,1\r\n2,9,難聴,2\r\n\
    5,R081201,1\r\n\
    11,みどり薬局,06,4,0000001,,,,1\r\n\
    51,医療法人あおば会 あおば市民病院,06,1,0000002,1\r\n\
    201,1,ｱﾑﾛｼﾞﾋﾟﾝ錠５ｍｇ,1,錠,1,,1\r\n\
    201,1, ﾌﾟﾗｻﾞｷｻｶﾌﾟｾﾙ110mg ,2,Ｃ\r\n\
    301,1,朝食後,28,日分,1,1,,1\r\n\
    201,2,容器,1,個,1,,1\r\n\
    999,将来の記録\r\n\u{1A}";
const MEDICINES: &str = "プラザキサカプセル110mg、アムロジピン錠5mg";

const PRESCRIPTION: &str = "JAHIS10\n1,1,0000003,06,ひだまり内科\n11,,,ｶｸｳ ﾀﾛｳ\n12,1\n13,3250102\n51,5081218\n\
    101,1,1,,14\n201,1,1,1,2,699999999,,3,1,錠\n201,1,2,1,7,,【般】ファモチジン錠１０ｍｇ,2,1,錠\n";

fn now() -> Timestamp {
    Date { year: 2026, month: 12, day: 20 }.midnight() + 9 * HOUR
}

fn whole(text: &str) -> Symbol {
    Symbol { bytes: text.into(), place: None }
}

/// Cut by bytes, so mostly inside a character.
fn appended(text: &str, count: u8) -> Vec<Symbol> {
    let parity = text.bytes().fold(0, |all, byte| all ^ byte);
    let parts = text.as_bytes().chunks(text.len().div_ceil(count.into())).zip(0..);
    parts
        .map(|(bytes, index)| Symbol {
            bytes: bytes.into(),
            place: Some(Place { index, count, parity, is_with_the_rest: false }),
        })
        .collect()
}

/// Cut by record 911.
fn split(text: &str, id: &str, count: usize) -> Vec<Symbol> {
    let lines: Vec<&str> = text.lines().skip(1).collect();
    let part = |(lines, part): (&[&str], usize)| {
        whole(&format!("JAHISTC08,1\r\n{}\r\n911,{id},{count},{part}", lines.join("\r\n")))
    };
    lines.chunks(lines.len().div_ceil(count)).zip(1..).map(part).collect()
}

fn offered(symbols: &[Symbol], form: &Form) -> Offer {
    let hospitals = vec!["市民病院".into(), "あおば市民病院".into()];
    let request = Request { symbols: symbols.into(), form: form.clone(), hospitals, now: now() };
    offer(&request, &|bytes| String::from_utf8_lossy(bytes).into_owned())
}

fn read(symbols: &[Symbol]) -> Offer {
    offered(symbols, &Form::default())
}

fn fact<'a>(offer: &'a Offer, label: &str) -> &'a str {
    offer.facts.iter().find(|(found, _)| found == label).map_or("", |(_, text)| text.as_str())
}

fn flags(offer: &Offer) -> Vec<Flag> {
    let medicines = offer.changes.get(Field::Medicines);
    let report = reading::read(medicines, Subject::Background, &Vocabulary::default()).unwrap();
    let flag = |heard: reading::Heard| if let Said::Flag(flag) = heard.said { Some(flag) } else { None };
    report.0.into_iter().filter_map(flag).collect()
}

fn can_be_registered(changes: &Form) -> bool {
    let mut form = Form::from([(Field::Areas, "1")]);
    form.overlay(changes);
    CheckedForm::parse(&form, Origin { source: Source::Crew, at: now() }).is_ok()
}

#[test]
fn a_notebook_fills_an_empty_form() {
    let offer = read(&[whole(NOTEBOOK)]);
    let expected = Form::from([
        (Field::Name, "架空 花子"),
        (Field::Sex, "female"),
        (Field::Era, "showa"),
        (Field::BirthYear, "18"),
        (Field::BirthMonth, "3"),
        (Field::BirthDay, "4"),
        (Field::History, "心房細動"),
        (Field::UsualHospital, "あおば市民病院"),
        (Field::Medicines, MEDICINES),
        (Field::Allergies, "卵、副作用：ペニシリン（発疹）"),
    ]);
    assert_eq!(offer.changes, expected);
    assert_eq!((offer.warnings.len(), offer.is_doubtful), (0, false));
    assert_eq!(fact(&offer, "生年月日"), "昭和18年3月4日（1943年） 83歳");
    assert_eq!(fact(&offer, "調剤日"), "2026年12月1日");
    assert_eq!(fact(&offer, "処方元"), "医療法人あおば会 あおば市民病院");
    assert_eq!(fact(&offer, "メモ（転記なし）"), "難聴");
    assert_eq!(flags(&offer), [Flag::Anticoagulant]);
}

#[test]
fn a_prescription_keeps_a_medicine_that_has_only_a_code() {
    let offer = read(&[whole(PRESCRIPTION)]);
    assert_eq!(
        offer.changes.get(Field::Medicines),
        "名称不明の薬（コード699999999）、【般】ファモチジン錠10mg"
    );
    assert_eq!(offer.warnings, ["QRコードに名前が入っていない薬があります。紙の記載を確かめてください。"]);
    assert_eq!(offer.changes.get(Field::Name), "ｶｸｳ ﾀﾛｳ");
    assert_eq!(offer.changes.get(Field::UsualClinic), "ひだまり内科");
    assert_eq!(fact(&offer, "生年月日"), "昭和25年1月2日（1950年） 76歳");
    assert_eq!(fact(&offer, "処方日"), "2026年12月18日");
}

#[test]
fn every_listed_code_is_named_and_raises_a_flag() {
    let rows = include_str!("../../../../data/medicines/codes.tsv").lines();
    for (name, codes) in rows.filter_map(|row| row.split_once('\t')) {
        let offer = read(&[whole(&PRESCRIPTION.replace("699999999", &codes[..9]))]);
        assert!(offer.changes.get(Field::Medicines).starts_with(name), "{name}");
        assert!(offer.warnings.is_empty() && !flags(&offer).is_empty(), "{name}");
    }
}

#[test]
fn a_birth_date_that_is_partial_or_impossible_is_not_filled_in() {
    for (written, shown) in [
        ("1950", "1950年"),
        ("32501", "1950年"),
        ("19500230", "1950年"),
        ("20300101", "2030年"),
        ("X250102", ""),
        ("あい", ""),
    ] {
        let offer = read(&[whole(&PRESCRIPTION.replace("3250102", written))]);
        assert_eq!((fact(&offer, "生年月日"), offer.changes.get(Field::BirthYear)), (shown, ""), "{written}");
    }
}

#[test]
fn what_was_entered_stays_and_nothing_is_repeated() {
    let mut form = Form::from([
        (Field::Name, "かくう"),
        (Field::Sex, "unknown"),
        (Field::BirthYear, "18"),
        (Field::HistoryChips, "高血圧,心房細動"),
        (Field::UsualHospital, "市民病院"),
        (Field::Medicines, "目薬\nアムロジピン錠５ｍｇ"),
        (Field::Allergies, "魚卵"),
    ]);
    let offer = offered(&[whole(NOTEBOOK)], &form);
    let expected = Form::from([
        (Field::UsualClinic, "医療法人あおば会 あおば市民病院"),
        (Field::Medicines, "目薬\nアムロジピン錠５ｍｇ、プラザキサカプセル110mg"),
        (Field::Allergies, "魚卵、卵、副作用：ペニシリン（発疹）"),
    ]);
    assert_eq!((&offer.changes, offer.warnings.len()), (&expected, 0));
    form.overlay(&offer.changes);
    assert_eq!(offered(&[whole(NOTEBOOK)], &form).changes, Form::default());
}

#[test]
fn each_difference_from_the_form_is_named() {
    let born =
        |day| Form::from([(Field::BirthYear, "1943"), (Field::BirthMonth, "3"), (Field::BirthDay, day)]);
    for (form, difference) in [
        (Form::from([(Field::Name, "架空 太郎")]), "氏名（架空 太郎）"),
        (
            Form::from([(Field::Name, "かくう たろう"), (Field::Sex, "male")]),
            "氏名（かくう たろう）、性別（男性）",
        ),
        (Form::from([(Field::EstimatedAge, "60")]), "年齢（60歳）"),
        (born("5"), "生年月日（1943年3月5日）"),
    ] {
        let offer = offered(&[whole(NOTEBOOK)], &form);
        assert_eq!(
            offer.warnings,
            [format!("別の人のものかもしれません。入力済みの{difference}と違います。")]
        );
        assert!(offer.is_doubtful);
    }
    for form in
        [Form::from([(Field::Name, "架空　花子")]), Form::from([(Field::EstimatedAge, "80")]), born("4")]
    {
        assert!(offered(&[whole(NOTEBOOK)], &form).warnings.is_empty(), "{form:?}");
    }
    let in_kanji = offered(&[whole(PRESCRIPTION)], &Form::from([(Field::Name, "架空 太郎")]));
    assert!(in_kanji.warnings[0].contains("照合できません") && !in_kanji.is_doubtful);
}

#[test]
fn old_medicines_carry_their_month_and_still_raise_flags() {
    assert!(read(&[whole(&NOTEBOOK.replace("R081201", "20260911"))]).warnings.is_empty());
    let old = read(&[whole(&NOTEBOOK.replace("R081201", "20260910"))]);
    assert_eq!(old.warnings, ["2026年9月10日の古い情報です。今も飲んでいるか確かめてください。"]);
    assert_eq!(
        old.changes.get(Field::Medicines),
        "プラザキサカプセル110mg（2026年9月）、アムロジピン錠5mg（2026年9月）"
    );
    assert_eq!((old.changes.get(Field::UsualHospital), flags(&old)), ("", vec![Flag::Anticoagulant]));
    for date in ["", "20270101"] {
        assert!(read(&[whole(&NOTEBOOK.replace("R081201", date))]).warnings[0].contains("いつの薬か"));
    }
}

#[test]
fn one_patients_codes_add_up() {
    let earlier = "JAHISTC07,1\n1,架空花子,2,19430304\n3,ｳﾞｨｯｸｽ,,,2\n5,H310401,1\n11,さくら歯科,06,3,1\n\
        201,1,アムロジピン錠5mg\n201,2,,1,錠,1,,1,ロキソプロフェン錠";
    let offer = read(&[whole(earlier), whole("https://example.jp/"), whole(NOTEBOOK)]);
    assert_eq!(
        offer.changes.get(Field::Medicines),
        format!("{MEDICINES}、ロキソプロフェン錠（2019年4月）、ヴィックス（市販薬）")
    );
    assert_eq!(offer.changes.get(Field::UsualClinic), "さくら歯科（2019年4月）");
    assert_eq!(offer.warnings, ["100日より前の薬には、年月を付けています。"]);
}

#[test]
fn two_patients_are_never_added_up() {
    let in_one_text = format!("{NOTEBOOK}\n1,架空 太郎,1,19500102\n5,20261219\n201,1,ワーファリン錠1mg");
    for symbols in [vec![whole(PRESCRIPTION), whole(NOTEBOOK)], vec![whole(&in_one_text)]] {
        let offer = offered(&symbols, &Form::from([(Field::Sex, "female")]));
        assert_eq!(offer.changes.get(Field::Medicines), MEDICINES);
        assert!(offer.is_doubtful && offer.warnings[0].starts_with("別の人のQRコードが混ざって"));
    }
}

#[test]
fn the_missing_parts_are_named_and_nothing_is_offered() {
    for parts in [appended(NOTEBOOK, 3), split(NOTEBOOK, "1", 3)] {
        let offer = read(&[parts[1].clone(), parts[1].clone()]);
        let warnings = vec!["3個に分かれたQRコードの1・3個目がまだです。続けて撮影してください。".into()];
        assert_eq!(offer, Offer { warnings, ..Offer::default() });
    }
}

#[test]
fn a_part_of_another_code_fills_no_gap() {
    let other = NOTEBOOK.replace("110mg", "75mg");
    for (own, others) in
        [(appended(NOTEBOOK, 2), appended(&other, 2)), (split(NOTEBOOK, "1", 2), split(&other, "2", 2))]
    {
        let offer = read(&[own[0].clone(), others[1].clone()]);
        assert_eq!((offer.facts.len(), offer.warnings.len()), (0, 2));
        let offer = read(&[own[0].clone(), others[1].clone(), own[1].clone()]);
        assert_eq!((offer.changes.get(Field::Medicines), offer.warnings.len()), (MEDICINES, 1));
    }
}

#[test]
fn codes_that_share_an_id_are_noticed() {
    let clash = [split(NOTEBOOK, "1", 2), split(&NOTEBOOK.replace("110mg", "75mg"), "1", 2)].concat();
    let offer = read(&clash);
    assert!(offer.facts.is_empty() && offer.warnings[0].contains("つなげられません"));

    let mut parts = appended(NOTEBOOK, 2);
    parts[1].bytes.push(b'\n');
    let offer = read(&parts);
    assert!(offer.is_doubtful && offer.warnings[0].contains("混ざっているかもしれません"));
}

#[test]
fn other_codes_are_refused_in_words() {
    let too_large = format!("{NOTEBOOK}{}", " ".repeat(MOST_SYMBOL_BYTES));
    let first_of_two = appended("https://example.jp/", 2).remove(0);
    for symbol in [whole("https://example.jp/"), whole(""), whole("JAHISX"), whole(&too_large), first_of_two]
    {
        let offer = read(&[symbol]);
        assert!(offer.facts.is_empty() && offer.warnings[0].contains("QRコードではありません"));
    }
    assert_eq!(read(&[]), Offer::default());
}

#[test]
fn limits_are_kept_and_said() {
    let many: String = (0..60).map(|number| format!("201,1,ためしの薬{number}号錠\n")).collect();
    let text = format!("JAHISTC08,1\n1,{}\n5,20261201\n{many}201,1,ワーファリン錠1mg", "名".repeat(200));
    let offer = read(&[whole(&text)]);
    let medicines = offer.changes.get(Field::Medicines);
    assert!(medicines.starts_with("ワーファリン錠1mg、") && medicines.ends_with("、ほかにもあり"));
    let left_out = 60 - medicines.matches("ためし").count();
    assert_eq!(
        offer.warnings,
        [format!("服薬の欄に入りきらないものが{left_out}件あります。写真でも送ってください。")]
    );
    assert_eq!(fact(&offer, "服薬").lines().count(), 61);
    assert!(offer.changes.get(Field::Name).ends_with('…') && can_be_registered(&offer.changes));

    let symbols: Vec<Symbol> =
        (0..=MOST_SYMBOLS).map(|number| whole(&format!("{NOTEBOOK}\n4,{number}"))).collect();
    assert!(read(&symbols).warnings[0].contains("32個まで"));
    assert!(read(&symbols[1..]).warnings.is_empty());
}

fn any_record() -> impl Strategy<Value = String> {
    let number = prop::sample::select(vec![1, 2, 3, 5, 11, 12, 13, 51, 201, 911]);
    let field = "[0-4]|[MTSHR1-5]?[0-9]{2,8}|[ｦ-ﾟ]{0,6}|\\PC{0,5}|薬{90,120}";
    (number, prop::collection::vec(field, 0..11))
        .prop_map(|(number, fields)| format!("{number},{}", fields.join(",")))
}

proptest! {
    #![proptest_config(crate::seeded())]
    #[test]
    fn order_and_repeats_make_no_difference(
        count in 2u8..6,
        is_appended in any::<bool>(),
        order in Just((0..10).collect::<Vec<usize>>()).prop_shuffle(),
    ) {
        let parts = if is_appended { appended(NOTEBOOK, count) } else { split(NOTEBOOK, "1", count.into()) };
        let symbols: Vec<Symbol> = order.iter().map(|index| parts[index % parts.len()].clone()).collect();
        prop_assert_eq!(read(&symbols), read(&[whole(NOTEBOOK)]));
    }

    #[test]
    fn any_records_leave_a_form_that_can_be_registered(
        first in "JAHISTC08,1|JAHIS10",
        records in prop::collection::vec(any_record(), 0..12),
        entered in "[あ-ん]{1,9}|あ{480,500}",
    ) {
        let form = Form::from([(Field::Medicines, entered.as_str()), (Field::Sex, crate::patient::Sex::Male.code())]);
        let changes = offered(&[whole(&format!("{first}\n{}", records.join("\n")))], &form).changes;
        prop_assert!(can_be_registered(&changes) && !changes.mentions(Field::Sex));
        prop_assert!(changes.as_typed(Field::Medicines).is_none_or(|text| text.starts_with(&entered)));
    }

    #[test]
    fn damaged_symbols_never_panic(
        damage in prop::collection::vec((0usize..3, any::<prop::sample::Index>(), any::<u8>()), 0..20),
        stray in (prop::collection::vec(any::<u8>(), 0..40), any::<[u8; 3]>()),
    ) {
        let mut symbols = appended(NOTEBOOK, 3);
        for (part, at, byte) in damage {
            *at.get_mut(&mut symbols[part].bytes) = byte;
        }
        let (bytes, [index, count, parity]) = stray;
        symbols.push(Symbol { bytes, place: Some(Place { index, count, parity, is_with_the_rest: false }) });
        prop_assert!(can_be_registered(&read(&symbols).changes));
    }
}
