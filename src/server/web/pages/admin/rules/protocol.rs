//! Every finding and rule of a protocol, in words, with its origin.

use crate::server::web::pages::parts::table;
use domain::code::Code;
use domain::rules::urgency::{Finding, Level, Protocol};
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

fn finding_effects(protocol: &Protocol, finding: &Finding) -> String {
    let next = protocol.group(&finding.next).map(|group| format!("次は「{}」", group.title));
    effects(&[
        (finding.points > 0, format!("{}点", finding.points)),
        (next.is_some(), next.unwrap_or_default()),
        (finding.hand_over, "人が判断する".into()),
        (!finding.department.is_empty(), finding.department.clone()),
        (!finding.advice.is_empty(), finding.advice.clone()),
    ])
}

pub fn review(protocol: &Protocol) -> AnyView {
    let cells = |cells: Vec<String>| cells.into_iter().map(IntoAny::into_any).collect::<Vec<_>>();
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
                finding_effects(protocol, finding),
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
    let reassures = protocol.complete_when.is_some().then(|| {
        format!(
            "緑・白は、主訴が「{}」だけで、次を満たすときにだけ出します：{}",
            protocol.covers.join("」「"),
            describe(&protocol.complete_when)
        )
    });
    view! {
        <ul class="card">{protocol.notes.iter().map(|note| view! { <li>{note.clone()}</li> }).collect_view()}</ul>
        <p>{reassures}</p>
        <div class="stack wrapping">
            {table("所見", vec!["項目", "所見", "緊急度", "そのほか", "対象", "出典"], findings.collect())}
            {table("規則", vec!["規則", "条件", "緊急度", "そのほか", "対象", "出典"], rules.collect())}
        </div>
    }
    .into_any()
}
