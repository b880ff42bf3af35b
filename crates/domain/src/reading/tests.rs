use super::*;
use crate::code::Code;
use crate::rules::urgency::{Level, Observations, Protocol, Stage};
use crate::time::{Date, HOUR};
use proptest::prelude::*;
use serde_json::Value;
use std::sync::LazyLock;

static FIELD: LazyLock<Protocol> = LazyLock::new(|| Protocol::shipped(Stage::Field).unwrap());

fn report(text: &str) -> Report {
    Observations::of_report(text, &FIELD).unwrap().0
}

/// Every way in which the result falls short of a report's labels.
fn shortfalls(labels: &Value) -> Vec<String> {
    let (report, seen) = Observations::of_report(labels["text"].as_str().unwrap(), &FIELD).unwrap();
    let (result, values) = (FIELD.assess(&seen), report.values());
    let mut wrong = Vec::new();
    for (key, value) in &values {
        let wanted = &labels["read"][key];
        if value != wanted && value.as_f64().is_none_or(|number| Some(number) != wanted.as_f64()) {
            wrong.push(format!("{key} {value} for {wanted}"));
        }
    }
    let is_red = result.level.is_some_and(|level| level.colour() == Level::Red);
    if labels["time_critical"].as_bool().is_some_and(|is_critical| is_critical != is_red) {
        wrong.push(format!("{:?} {:?}", result.level, result.reasons));
    }
    let raised: Vec<&str> = result
        .categories
        .iter()
        .map(|word| &**word)
        .chain(seen.flags.iter().map(|flag| flag.label()))
        .collect();
    let is_raised = |word: &&str| raised.iter().any(|raised| raised.contains(word));
    let words = |key: &str| labels[key].as_array().into_iter().flatten().filter_map(Value::as_str);
    wrong.extend(
        words("flags")
            .chain(labels["category"].as_str())
            .filter(|word| !is_raised(word))
            .map(|word| format!("no {word}")),
    );
    wrong.extend(words("never").filter(is_raised).map(|word| format!("has {word}")));
    wrong
}

#[test]
fn each_labelled_report_is_read_and_assessed_as_labelled() {
    let mut failures = Vec::new();
    for line in include_str!("reports.jsonl").lines() {
        let labels: Value = serde_json::from_str(line).unwrap();
        let wrong = shortfalls(&labels);
        failures.extend((!wrong.is_empty()).then(|| format!("{}\n  {wrong:?}", labels["text"])));
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn reads_a_value_only_when_it_is_sure() {
    for (text, read) in [
        ("血圧158の92 上が184下が102", "diastolic=102 systolic=184"),
        ("ｻｯﾄ９５ ３６度４分 ＪＣＳⅡ－２０", "jcs=20 spo2=95 temperature=36.4"),
        ("JCS2桁の30、E3V4M6、体温8度5分", "gcs=\"346\" jcs=30 temperature=38.5"),
        ("GCS 3-4-5 脈拍120から80に低下", "gcs=\"345\" pulse=80"),
        ("血圧一五八の九二、脈は、104", "diastolic=92 pulse=104 systolic=158"),
        ("サット88、酸素6リットル投与中", "oxygen=6.0 spo2=88"),
        ("SpO2 96% O2 2L投与下", "oxygen=2.0 spo2_on_oxygen=96"),
        ("O2 3Lでサット94、ルームで85でした", "oxygen=3.0 spo2=85 spo2_on_oxygen=94"),
        ("生後10か月の女の子、母親は29歳", "age=0 sex=\"female\""),
        ("1歳6か月男児", "age=1 sex=\"male\""),
        ("79才M", "age=79 sex=\"male\""),
        ("78歳、失礼、87歳の男性", "age=87 sex=\"male\""),
        ("普段の血圧は130の80、高血圧10年", ""),
        ("脈は100台、呼吸は20から24、レベル2桁", ""),
        ("サット140、JCS4、E5V5M6", ""),
        ("昨日は39度5分、気温35.5度、80代", ""),
        ("12/20から過呼吸 30分前に輸液1L", ""),
        ("胎児心拍数140、40歳から糖尿病", ""),
    ] {
        let values: Vec<String> =
            report(text).values().iter().map(|(key, value)| format!("{key}={value}")).collect();
        assert_eq!(values.join(" "), read, "{text}");
    }
}

#[test]
fn knows_negation_the_past_and_the_family() {
    use Stance::*;
    for (text, stance) in [
        ("胸痛なし", Some(Denied)),
        ("胸は痛くありません", Some(Denied)),
        ("胸痛や呼吸困難は認めない", Some(Denied)),
        ("めまいで要請。頭痛、胸痛、麻痺はありません", Some(Denied)),
        ("胸痛、冷汗なし", Some(Present)),
        ("胸痛がなくならない", Some(Present)),
        ("胸痛の改善なし", Some(Present)),
        ("胸痛がずっと続く", Some(Present)),
        ("胸が痛くていられない", Some(Present)),
        ("胸痛と意識がない", Some(Present)),
        ("既往は高血圧、糖尿病、胸痛が続いています", Some(Present)),
        ("70歳、妻が胸痛に気づいた", Some(Present)),
        ("1年前からの胸痛が悪化", Some(Present)),
        ("3年前に胸痛、今日は転倒", Some(Past)),
        ("胸痛の既往あり", Some(Past)),
        ("70歳、妻も胸痛", None),
        ("胸痛の有無は不明", None),
    ] {
        let found = report(text).said().find_map(|said| match said {
            Said::Finding(id, stance) if id == "chest_hurts" => Some(*stance),
            _ => None,
        });
        assert_eq!(found, stance, "{text}");
    }
}

#[test]
fn each_entry_carries_the_words_that_it_came_from() {
    let text = "７９歳、ｲｸﾞｻﾞﾚﾙﾄを内服。既往は心房細動。ヨードアレルギー。ADL自立。血圧１５８の９２";
    let report = report(text);
    let source = |said: Said| {
        let span = report.0.iter().find(|heard| heard.said == said)?.span.clone();
        Some(text.chars().take(span.end).skip(span.start).collect::<String>())
    };
    for (said, words) in [
        (Said::Age(Age::Years(79)), "７９歳"),
        (Said::Flag(Flag::Anticoagulant), "ｲｸﾞｻﾞﾚﾙﾄ"),
        (Said::History("心房細動".into()), "心房細動"),
        (Said::Allergy("ヨード".into()), "ヨードアレルギー"),
        (Said::DailyActivity("自立"), "ADL自立"),
        (Said::Measure(Measure::Diastolic, 92), "血圧１５８の９２"),
    ] {
        assert_eq!(source(said).as_deref(), Some(words));
    }
}

#[test]
fn onset_is_read_against_when_it_was_said() {
    let now = Date::new(2026, 12, 21).unwrap().midnight() + 14 * HOUR;
    for (text, at) in [
        ("11時半から胸痛", Some("12/21 11:30")),
        ("1時間半前から", Some("12/21 12:30")),
        ("昨夜10時ごろから", Some("12/20 22:00")),
        ("朝7時に発見、最終健常は23時", Some("12/20 23:00")),
        ("1時から", None),
        ("13時に救急要請", None),
    ] {
        assert_eq!(
            onset(text).and_then(|said| said.at(now)).map(|at| at.day_and_clock()).as_deref(),
            at,
            "{text}"
        );
    }
}

#[test]
fn a_text_past_the_limit_is_refused() {
    let read = |length| read(&"痛".repeat(length), Subject::Today, &Vocabulary::default());
    assert!(read(MOST_CHARS).is_ok());
    assert_eq!(read(MOST_CHARS + 1), Err(TooLong));
}

const PIECES: &str = "(血圧|脈|サット|JCS|GCS|E|V|M|上が|下が|の|度|分|歳|時|前|から|酸素|L|で|訂正|なし|は|妻が|既往歴：|胸痛|[0-9]{1,4}|\
    [一二三十百]|[、。 （）/.ﾞ]|\\PC){0,40}";

proptest! {
    #![proptest_config(crate::seeded())]
    #[test]
    fn any_text_is_read_and_every_span_lies_within_it(text in PIECES) {
        static WORDS: LazyLock<Vocabulary> = LazyLock::new(|| FIELD.vocabulary());
        for heard in read(&text, Subject::Today, &WORDS).unwrap().0 {
            prop_assert!(heard.span.start <= heard.span.end && heard.span.end <= text.chars().count());
        }
    }
}
