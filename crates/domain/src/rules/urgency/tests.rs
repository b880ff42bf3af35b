use super::*;
use crate::code::Code;
use proptest::prelude::*;
use serde_json::{Value, from_value, json};
use std::sync::LazyLock;

static FIELD: LazyLock<Protocol> = LazyLock::new(|| Protocol::shipped(Stage::Field).unwrap());
const CALL: &str = include_str!("../../../../../data/protocols/call.json");
const ADVICE: &str = include_str!("../../../../../data/protocols/advice.json");

fn examples() -> Vec<(Value, Observations)> {
    let observations = |example: &Value| {
        if let Some(report) = example["report"].as_str() {
            return Observations::of_report(report, &FIELD).unwrap().1;
        }
        let measures =
            example["measures"].as_object().into_iter().flatten().map(|(name, value)| (name.as_str(), value));
        let measures = measures.chain([("age", &example["age"])]);
        Observations {
            complaint: example["complaint"].as_str().unwrap_or("").into(),
            declared: from_value(example["declared"].clone()).unwrap(),
            measures: measures
                .filter_map(|(name, value)| Some((Measure::from_code(name).unwrap(), value.as_u64()? as u32)))
                .collect(),
            findings: from_value(example["findings"].clone()).unwrap_or_default(),
            ..Observations::default()
        }
    };
    let all: Vec<Value> = serde_json::from_str(include_str!("examples.json")).unwrap();
    all.into_iter().map(|example| (example.clone(), observations(&example))).collect()
}

#[test]
fn every_example_gets_its_level_category_and_prompt() {
    let mut failures = Vec::new();
    for (example, seen) in examples() {
        let result = FIELD.assess(&seen);
        let is_right = json!(result.level) == example["level"]
            && example.get("category").is_none_or(|category| *category == json!(result.categories.first()))
            && result.prompts.is_empty() != (example["prompt"] == true)
            && !result.reasons.is_empty();
        failures.extend((!is_right).then(|| {
            format!("{}: {:?} {:?} {}", example["why"], result.level, result.categories, result.prompts.len())
        }));
    }
    assert!(
        failures.is_empty(),
        "{}",
        failures.join(
            "
"
        )
    );
}

#[test]
fn the_examples_cover_every_shipped_rule_and_finding() {
    let reports = include_str!("../../reading/reports.jsonl")
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap());
    let reports =
        reports.map(|labels| Observations::of_report(labels["text"].as_str().unwrap(), &FIELD).unwrap().1);
    let all = examples().into_iter().map(|(_, seen)| seen).chain(reports);
    let all: Vec<_> = all.map(|seen| Observations { level: FIELD.assess(&seen).level, ..seen }).collect();
    let rules = FIELD
        .rules
        .iter()
        .filter(|rule| !all.iter().any(|seen| rule.when.as_ref().unwrap().holds(&FIELD, seen)));
    let findings = FIELD
        .findings()
        .filter(|finding| finding.level.is_some() && !all.iter().any(|seen| seen.has(&finding.id)));
    assert_eq!(
        rules.map(|rule| &*rule.id).chain(findings.map(|finding| &*finding.id)).collect::<Vec<_>>(),
        [""; 0]
    );
}

#[test]
fn the_questions_are_those_whose_answer_would_change_the_result() {
    for (report, questions) in [
        ("45歳 めまい 意識清明 血圧132 脈72 サット98 呼吸16", &["call_at_once", "cpss", "stroke_other"][..]),
        ("79歳 胸痛", &["breathing", "circulation", "jcs"]),
        ("79歳 心肺停止", &[]),
    ] {
        let (_, seen) = Observations::of_report(report, &FIELD).unwrap();
        assert_eq!(
            FIELD.questions(&seen).iter().map(|question| &*question.id).collect::<Vec<_>>(),
            questions,
            "{report}"
        );
    }
}

#[test]
fn the_first_format_has_no_key_or_code_that_the_protocol_of_that_time_lacked() {
    fn keys(value: &Value, all: &mut std::collections::BTreeSet<String>) {
        for (key, inner) in value.as_object().into_iter().flatten() {
            let measure = ["at_least", "below"].contains(&&**key).then(|| inner[0].to_string());
            all.extend(
                [key.clone()]
                    .into_iter()
                    .chain(measure)
                    .chain((key == "measured").then(|| inner.to_string())),
            );
            keys(inner, all);
        }
        value.as_array().into_iter().flatten().for_each(|item| keys(item, all));
    }
    let (mut old, mut new) = Default::default();
    keys(&json!(Protocol::superseded().next()), &mut old);
    keys(&json!(FIELD.clone().in_first_format()), &mut new);
    assert_eq!(new.difference(&old).count(), 0, "{new:?}");
}

#[test]
fn a_faulty_pattern_is_named() {
    for (pattern, cause) in [("(胸痛", "かっこ"), ("胸(痛)*", "*"), ("st上昇", "大文字"), ("胸痛|", "始めて")]
    {
        let mut protocol = FIELD.clone();
        protocol.groups[0].findings[0].words = vec![pattern.into()];
        assert!(protocol.problems().concat().contains(cause), "{pattern}");
    }
}

#[test]
fn the_shipped_protocols_have_no_problem() {
    for protocol in
        [FIELD.clone(), serde_json::from_str(CALL).unwrap(), serde_json::from_str(ADVICE).unwrap()]
    {
        assert_eq!(protocol.problems(), [""; 0]);
    }
}

#[test]
fn a_flow_is_checked_for_loops_dead_ends_and_unreachable_questions() {
    let question =
        |id: &str, finding: Value| json!({ "id": id, "title": id, "origin": "x", "findings": [finding] });
    let groups = [
        question("a", json!({ "id": "a1", "next": "a" })),
        question("b", json!({ "id": "b1" })),
        question("c", json!({ "id": "c1", "next": "z", "level": "red1" })),
    ];
    let protocol: Protocol =
        from_value(json!({ "stage": "call", "version": "1", "title": "t", "groups": groups })).unwrap();
    let problems = protocol.problems().join("\n");
    for expected in [
        "「a」に戻るループ",
        "「b1」が行き止まり",
        "「b」には、どの回答からも",
        "next「z」がありません",
        "「c1」の level",
    ] {
        assert!(problems.contains(expected), "{problems}");
    }
}

/// Every way through a flow, as its answers.
fn paths(protocol: &Protocol, so_far: Vec<String>) -> Vec<Vec<String>> {
    let Some(question) = protocol.walk(&so_far).question else { return vec![so_far] };
    question
        .findings
        .iter()
        .flat_map(|finding| paths(protocol, [&so_far[..], std::slice::from_ref(&finding.id)].concat()))
        .collect()
}

#[test]
fn no_way_through_a_flow_reassures_after_a_gap_or_a_worse_answer() {
    for protocol in [CALL, ADVICE].map(|text| serde_json::from_str::<Protocol>(text).unwrap()) {
        for answers in paths(&protocol, Vec::new()) {
            let walk = protocol.walk(&answers);
            let worst = walk.answered.iter().filter_map(|(_, finding)| finding.level).max();
            assert_eq!(walk.level, worst.filter(|level| !(walk.hands_over && level.reassures())));
            assert!(walk.level.is_some() || walk.hands_over);
        }
    }
}

/// 未判定 is never reassuring, so it ranks above 緑 and below 黄.
fn rank(level: Option<Level>) -> (Level, bool) {
    level.map_or((Level::Green, true), |level| (level, false))
}

fn patient() -> impl Strategy<Value = Observations> {
    let known: Vec<Observations> = examples().into_iter().map(|(_, seen)| seen).collect();
    let ids: Vec<String> = FIELD.findings().map(|finding| finding.id.clone()).collect();
    (prop::sample::select(known), prop::sample::subsequence(ids, 0..3)).prop_map(|(mut seen, more)| {
        seen.findings.extend(more);
        seen
    })
}

proptest! {
    #![proptest_config(crate::seeded())]
    #[test]
    fn another_finding_never_lowers_urgency(seen in patient(), index in any::<prop::sample::Index>()) {
        // These explain a worrying finding, or say that the adult rules do not apply.
        let better_news = ["chronic_impairment", "hyperventilation", "small_burn", "young"];
        let ids: Vec<&String> = FIELD.findings().map(|finding| &finding.id).filter(|id| !better_news.contains(&id.as_str())).collect();
        let (before, mut more) = (FIELD.assess(&seen), seen);
        more.findings.push(index.get(&ids).to_string());
        let after = FIELD.assess(&more);
        prop_assert!(before.level <= after.level);
        prop_assert!(before.categories.is_empty() || !after.categories.is_empty());
    }

    #[test]
    fn a_worse_measurement_never_lowers_urgency(seen in patient(), which in 0usize..10, a in 0u32..100, b in 0u32..100) {
        use Measure::*;
        // From normal to the worst, in each direction.
        let (measure, normal, worst) = [
            (Jcs, 0, 300), (Gcs, 15, 3), (Breathing, 16, 0), (Breathing, 16, 60), (Pulse, 70, 0),
            (Pulse, 70, 200), (Systolic, 120, 0), (Systolic, 120, 260), (Spo2, 100, 50), (Temperature, 365, 420),
        ][which];
        let level_at = |percent: u32| {
            let mut seen = seen.clone();
            seen.measures.push((measure, (normal + (worst - normal) * percent as i32 / 99) as u32));
            rank(FIELD.assess(&seen).level)
        };
        let (milder, worse) = (level_at(a.min(b)), level_at(a.max(b)));
        prop_assert!(milder <= worse || (milder.1 && worse.0 == Level::Green));
    }

    #[test]
    fn kpss_changes_neither_level_nor_category(seen in patient(), index in any::<prop::sample::Index>()) {
        let kpss: Vec<_> = FIELD.groups.iter().filter(|group| group.id.starts_with("kpss")).flat_map(|group| &group.findings).collect();
        let (before, mut more) = (FIELD.assess(&seen), seen);
        more.findings.push(index.get(&kpss).id.clone());
        let after = FIELD.assess(&more);
        prop_assert_eq!((before.level, before.categories), (after.level, after.categories));
    }

    #[test]
    fn a_child_is_never_told_to_wait(mut seen in patient(), age in 0u32..15) {
        seen.measures.push((Measure::Age, age));
        prop_assert!(FIELD.assess(&seen).level.is_none_or(|level| !level.reassures()));
    }
}
