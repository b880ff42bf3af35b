//! Published scores. They are shown as information, and decide nothing.

use super::urgency::{Measure, Observations, Protocol};
use crate::reading::Flag;

const INCOMPLETE: &str = "以上（未評価の項目あり）";

/// Royal College of Physicians, 2017, with SpO2 scale 1. Each band is its highest value and its points.
const NEWS2: [(Measure, &[(u32, u32)]); 5] = [
    (Measure::Breathing, &[(8, 3), (11, 1), (20, 0), (24, 2), (u32::MAX, 3)]),
    (Measure::Spo2, &[(91, 3), (93, 2), (95, 1), (u32::MAX, 0)]),
    (Measure::Systolic, &[(90, 3), (100, 2), (110, 1), (219, 0), (u32::MAX, 3)]),
    (Measure::Pulse, &[(40, 3), (50, 1), (90, 0), (110, 1), (130, 2), (u32::MAX, 3)]),
    (Measure::Temperature, &[(350, 3), (360, 1), (380, 0), (390, 1), (u32::MAX, 2)]),
];

/// The lowest and the highest value for which NEWS2 gives no points.
pub fn unscored_range(measure: Measure) -> Option<(u32, u32)> {
    let (_, bands) = NEWS2.into_iter().find(|(scored, _)| *scored == measure)?;
    bands.windows(2).find(|pair| pair[1].1 == 0).map(|pair| (pair[0].0 + 1, pair[1].0))
}

pub fn of(seen: &Observations, protocol: &Protocol) -> Vec<String> {
    let counts = protocol.counts.iter().filter(|count| count.when.holds(protocol, seen)).map(|count| {
        let present = count.findings.iter().filter(|id| seen.has(id)).count();
        let is_whole = count.findings.iter().all(|id| seen.has(id) || seen.denied.contains(id));
        format!("{} {present}項目{}", count.label, if is_whole { "" } else { INCOMPLETE })
    });
    news2(seen).into_iter().chain(shock_index(seen)).chain(counts).collect()
}

fn is_at_least(seen: &Observations, years: u32) -> bool {
    seen.value(Measure::Age).is_some_and(|age| age >= years)
}

/// Not for under 16 or in pregnancy.
fn news2(seen: &Observations) -> Option<String> {
    let on_oxygen = seen.value(Measure::Spo2OnOxygen);
    let band = |(measure, bands): (Measure, &[(u32, u32)])| {
        let value = on_oxygen.filter(|_| measure == Measure::Spo2).or(seen.value(measure))?;
        bands.iter().find(|(highest, _)| value <= *highest).map(|(_, points)| *points)
    };
    let alert = [seen.value(Measure::Jcs).map(|jcs| jcs == 0), seen.value(Measure::Gcs).map(|gcs| gcs == 15)];
    let consciousness = alert.into_iter().flatten().map(|is_alert| if is_alert { 0 } else { 3 }).max();
    let parts: Vec<Option<u32>> = NEWS2.into_iter().map(band).chain([consciousness]).collect();
    let has_oxygen = on_oxygen.is_some() || seen.value(Measure::Oxygen).is_some_and(|flow| flow > 0);
    let points = parts.iter().flatten().sum::<u32>() + if has_oxygen { 2 } else { 0 };
    let applies =
        is_at_least(seen, 16) && !seen.flags.contains(&Flag::Pregnancy) && parts.iter().any(Option::is_some);
    applies.then(|| format!("NEWS2 {points}点{}", if parts.contains(&None) { INCOMPLETE } else { "" }))
}

/// Pulse over systolic pressure. A child's is high in health.
fn shock_index(seen: &Observations) -> Option<String> {
    let systolic = seen.value(Measure::Systolic).filter(|systolic| *systolic > 0 && is_at_least(seen, 15))?;
    let hundredths = (100 * seen.value(Measure::Pulse)? + systolic / 2) / systolic;
    Some(format!("ショック指数 {}.{:02}", hundredths / 100, hundredths % 100))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::urgency::Stage;

    #[test]
    fn each_score_is_given_where_it_applies_and_says_when_it_is_incomplete() {
        let protocol = Protocol::shipped(Stage::Field).unwrap();
        for (report, scores) in [
            ("70歳 意識清明 呼吸20 サット96 血圧111 脈90 体温38.0", "NEWS2 0点／ショック指数 0.81"),
            ("70歳 JCS1 呼吸21 酸素2Lでサット95 血圧100 脈111 体温39.1", "NEWS2 14点／ショック指数 1.11"),
            ("70歳 脈40", "NEWS2 3点以上（未評価の項目あり）"),
            ("15歳 脈100 血圧100", "ショック指数 1.00"),
            ("30歳 妊娠30週 脈100", ""),
            ("5歳 脈120 血圧90", ""),
            ("右片麻痺と失語、共同偏視あり", "大血管閉塞の徴候 3項目以上（未評価の項目あり）"),
        ] {
            let (_, seen) = Observations::of_report(report, &protocol).unwrap();
            assert_eq!(of(&seen, &protocol).join("／"), scores, "{report}");
        }
    }
}
