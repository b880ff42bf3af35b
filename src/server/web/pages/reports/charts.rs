//! Each chart is a table with a bar in every row, so it prints in one colour and reads aloud.

use crate::server::web::pages::parts::table;
use domain::code::Code;
use domain::report::{Accuracy, COLOURS, Share};
use domain::rules::urgency::Stage;
use leptos::prelude::*;

/// `rows` holds a label, a value and how the value is written.
pub fn bars(title: &'static str, rows: Vec<(String, Option<f64>, String)>) -> AnyView {
    let longest = rows.iter().filter_map(|(_, value, _)| *value).fold(f64::MIN_POSITIVE, f64::max);
    let row = |(label, value, text): (String, Option<f64>, String)| {
        let width = format!("{:.1}%", value.unwrap_or(0.0) / longest * 100.0);
        view! {
            <tr>
                <th scope="row">{label}</th>
                <td class="chart-bar" aria-hidden="true"><svg><rect width=width height="100%" /></svg></td>
                <td>{if value.is_some() { text } else { "－".into() }}</td>
            </tr>
        }
    };
    view! {
        <section class="card chart">
            <h2>{title}</h2>
            <table><tbody>{rows.into_iter().map(row).collect_view()}</tbody></table>
        </section>
    }
    .into_any()
}

pub fn rates(accuracy: &Accuracy) -> [(&'static str, Share); 3] {
    [
        ("感度", accuracy.sensitivity()),
        ("陽性的中率", accuracy.predictive_value()),
        ("アンダートリアージ", accuracy.under_triage()),
    ]
}

pub fn verification(stage: Stage, accuracy: &Accuracy) -> AnyView {
    let rows = COLOURS.iter().zip(accuracy.counts).map(|(colour, counts)| {
        [colour.to_string()]
            .into_iter()
            .chain(counts.map(|count| count.to_string()))
            .map(IntoAny::into_any)
            .collect()
    });
    let rates = rates(accuracy).map(|(label, share)| {
        let percent = share.percent().map_or("－".into(), |percent| format!("{percent:.1}%"));
        format!("{label} {percent}（{}／{}）", share.count, share.of)
    });
    view! {
        <section class="card chart">
            <h2>{format!("{}の判定と検証基準", stage.label())}</h2>
            {table(stage.label(), vec!["判定", "検証 赤", "検証 黄", "検証 緑・白"], rows.collect())}
            <p class="as-typed">{rates.join("\n")}</p>
            <p class="hint">
                {format!(
                    "転帰が未記録 {}件　この段階の判定なし {}件",
                    accuracy.unverified, accuracy.unassessed
                )}
            </p>
            <p class="hint">
                {(stage == Stage::Advice).then_some(
                    "119番へ引き継いだ「赤」だけが対象のため、参考になるのは陽性的中率だけです。",
                )}
            </p>
        </section>
    }
    .into_any()
}
