//! Every finding and rule of a protocol, in words, with its origin.

use crate::server::web::pages::parts::table;
use domain::code::Code;
use domain::rules::urgency::{Condition, Finding, Group, Level, Protocol};
use leptos::prelude::*;

fn source(origin: &str, checked: bool) -> String {
    format!("{origin}（{}）", if checked { "原文と照合済み" } else { "未照合" })
}

fn level(level: Option<Level>) -> String {
    level.map_or("", Code::label).into()
}

fn effects(parts: &[(bool, String)]) -> String {
    parts.iter().filter(|(applies, _)| *applies).map(|(_, text)| text.as_str()).collect::<Vec<_>>().join("、")
}

fn finding_effects(protocol: &Protocol, group: &Group, finding: &Finding) -> String {
    let next = protocol.group(&finding.next).map(|group| format!("次は「{}」", group.title));
    effects(&[
        (finding.points > 0, format!("{}点", finding.points)),
        (next.is_some(), next.unwrap_or_default()),
        (finding.hand_over, "人が判断する".into()),
        (!finding.department.is_empty(), finding.department.clone()),
        (!finding.advice.is_empty(), finding.advice.clone()),
        (group.unlisted, "入力画面には出さず、文章からだけ読む".into()),
        (finding.lasting, "既往として書かれていても数える".into()),
    ])
}

fn cells(texts: Vec<String>) -> Vec<AnyView> {
    texts.into_iter().map(IntoAny::into_any).collect()
}

/// When a patient may be called not urgent.
fn reassurance(protocol: &Protocol) -> Vec<String> {
    let describe = |when: &Condition| protocol.describe(when, &mut Vec::new());
    let complete = protocol.complete_when.as_ref().map(|when| {
        format!(
            "緑・白は、主訴が「{}」だけで、次を満たすときに出します：{}",
            protocol.covers.join("」「"),
            describe(when)
        )
    });
    let minor = protocol
        .minor_when
        .as_ref()
        .map(|when| format!("緑・白は、次を満たすときには主訴を問わず出します：{}", describe(when)));
    let child = (!protocol.child_note.is_empty())
        .then(|| format!("小児は緑・白にせず、未判定として次を表示します：{}", protocol.child_note));
    [complete, minor, child].into_iter().flatten().collect()
}

fn scores(protocol: &Protocol) -> Option<AnyView> {
    let sums = protocol.scores.iter().map(|score| {
        let groups = score.groups.iter().filter_map(|id| protocol.group(id));
        let titles: Vec<&str> = groups.map(|group| group.title.as_str()).collect();
        cells(vec![
            score.label.clone(),
            format!("「{}」の点数の合計", titles.join("」「")),
            "回答があるとき".into(),
        ])
    });
    let counts = protocol.counts.iter().map(|count| {
        let findings = protocol.findings().filter(|finding| count.findings.contains(&finding.id));
        let labels: Vec<&str> = findings.map(|finding| finding.label.as_str()).collect();
        cells(vec![
            count.label.clone(),
            format!("「{}」のうち当てはまる数", labels.join("」「")),
            protocol.describe(&count.when, &mut Vec::new()),
        ])
    });
    let rows: Vec<Vec<AnyView>> = sums.chain(counts).collect();
    (!rows.is_empty()).then(|| table("スコア", vec!["スコア", "内容", "表示する条件"], rows))
}

/// Folded away, since the patterns are long.
fn words(protocol: &Protocol) -> Option<AnyView> {
    let rows: Vec<Vec<AnyView>> = protocol
        .findings()
        .filter(|finding| !finding.words.is_empty())
        .map(|finding| {
            cells(vec![finding.label.clone(), finding.words.join("、"), finding.except.join("、")])
        })
        .collect();
    if rows.is_empty() {
        return None;
    }
    let patterns = table("文章から読む語", vec!["所見", "語", "除く語"], rows);
    let folded = view! {
        <details class="card">
            <summary>"文章から読む語"</summary>
            <p class="hint">"(a|b) はどちらか、~ は8文字までの任意の文字、# は数、@ は名詞の1文字、_ は省略できる空白です。"</p>
            {patterns}
        </details>
    };
    Some(folded.into_any())
}

pub fn review(protocol: &Protocol) -> AnyView {
    let ages = |any_age: bool| {
        protocol.adult_from.filter(|_| !any_age).map_or("全年齢".into(), |age| format!("{age}歳以上"))
    };
    let findings = protocol.groups.iter().flat_map(|group| {
        group.findings.iter().map(move |finding| {
            let origin = source(&group.origin, group.checked);
            cells(vec![
                group.title.clone(),
                finding.label.clone(),
                level(finding.level),
                finding_effects(protocol, group, finding),
                ages(group.any_age),
                origin,
            ])
        })
    });
    let describe = |when: &Option<_>| {
        when.as_ref().map(|when| protocol.describe(when, &mut Vec::new())).unwrap_or_default()
    };
    let rules = protocol.rules.iter().map(|rule| {
        let effects = effects(&[
            (rule.raise, "1段階上げる".into()),
            (!rule.category.is_empty(), format!("分類「{}」", rule.category)),
            (!rule.prompt.is_empty(), rule.prompt.clone()),
        ]);
        cells(vec![
            rule.label.clone(),
            describe(&rule.when),
            level(rule.level),
            effects,
            ages(rule.any_age),
            source(&rule.origin, rule.checked),
        ])
    });
    let reassurance = reassurance(protocol).into_iter().map(|text| view! { <p>{text}</p> });
    view! {
        <ul class="card">{protocol.notes.iter().map(|note| view! { <li>{note.clone()}</li> }).collect_view()}</ul>
        {reassurance.collect_view()}
        <div class="stack wrapping">
            {table("所見", vec!["項目", "所見", "緊急度", "そのほか", "対象", "出典"], findings.collect())}
            {table("規則", vec!["規則", "条件", "緊急度", "そのほか", "対象", "出典"], rules.collect())}
            {scores(protocol)}
            {words(protocol)}
        </div>
    }
    .into_any()
}
