//! Ranking by Yamagata's standard, on a Monday night in 村山.

use super::*;
use crate::rules::standard::{Line, Standard};
use crate::time::{Date, HOUR};
use Field::*;
use std::sync::Arc;

const NAMES: [&str; 6] = [
    "上山病院",
    "天童温泉篠田病院",
    "山形済生病院",
    "山形市立病院済生館",
    "県立中央病院",
    "山形県立こころの医療センター",
];

static YAMAGATA: LazyLock<Arc<Standard>> = LazyLock::new(|| {
    let rows = include_str!("../../../../../data/standards/yamagata.csv").lines().skip(1);
    let lines: Vec<Line> = rows
        .map(|row| Line(std::array::from_fn(|index| row.splitn(8, ',').nth(index).unwrap_or("").into())))
        .collect();
    Arc::new(Standard::parse(&lines).unwrap())
});

fn night() -> Surroundings {
    Surroundings {
        standard: Some(YAMAGATA.clone()),
        ..around(Date::new(2026, 12, 21).unwrap().midnight() + 22 * HOUR)
    }
}

fn in_murayama(complaint: &str, usual: &str) -> Case {
    let mut case = unalerted([(Complaint, complaint), (UsualHospital, usual)]);
    case.area_name = "村山".into();
    case.recipients.iter_mut().zip(NAMES).for_each(|(to, name)| to.name = name.into());
    case.alert_circle(&night());
    case
}

#[test]
fn rules_can_suggest_every_category_and_the_narrowest_comes_first() {
    let mut reached = Vec::new();
    for (report, first) in [
        ("70歳 血圧70", "重篤"),
        ("70歳 突然の激しい頭痛", "脳卒中疑い（緊急手術"),
        ("70歳 右片麻痺", "脳卒中疑い（t-PA"),
        ("70歳 複視", "脳卒中疑い（その他"),
        ("70歳 胸痛 血圧70", "心筋梗塞（急性冠症候群）疑い（心臓"),
        ("70歳 ワイドQRS", "心筋梗塞（急性冠症候群）疑い（その他"),
        ("20歳 車にはねられ頭部打撲と胸部打撲", "外傷（重症）（多発"),
        ("8歳 車にはねられた", "外傷（重症）（その他"),
        ("70歳 全身のやけど", "熱傷"),
        ("70歳 腹痛 透析中", "急性腹症"),
        ("70歳 練炭", "一酸化炭素中毒"),
        ("70歳 練炭 JCS10", "一酸化炭素中毒（意識"),
        ("30歳 妊娠30週 車にはねられた 血圧70", "妊産婦"),
        ("3歳 発熱", "小児"),
        ("40歳 開放骨折", "開放骨折"),
        ("88歳 転倒し股関節痛", "大腿骨"),
        ("40歳 指を切断", "切断肢"),
        ("20歳 大量服薬", "急性薬物中毒"),
        ("30歳 統合失調症で通院中、幻聴", "精神疾患"),
        ("30歳 うつ病で通院中、リストカット", "精神疾患（身体"),
        ("70歳 透析中", "透析（慢性"),
        ("70歳 透析中、呼吸苦", "透析（緊急"),
        ("20歳 妊婦 未受診", "未受診"),
        ("97歳 寝たきり", "超高齢者"),
    ] {
        let case = in_murayama(report, "");
        assert!(case.content.log.category.starts_with(first), "{report}: {}", case.content.log.category);
        reached.push(case.content.log.category);
    }
    assert_eq!(reached, YAMAGATA.categories.iter().map(|category| &*category.name).collect::<Vec<_>>());
}

#[test]
fn the_usual_hospital_counts_only_among_those_that_can_treat_the_patient() {
    let case = in_murayama("79歳 胸痛 イグザレルト内服", NAMES[1]);
    assert_eq!((order(&case, &night()), alerted(&case)), (vec![3, 4, 5, 2, 1], vec![3, 4, 5]));
    assert_eq!(order(&in_murayama("79歳 腹痛", NAMES[3]), &night())[0], 4);
}

#[test]
fn hospitals_that_cover_every_category_come_first() {
    assert_eq!(order(&in_murayama("79歳 胸痛 透析中", ""), &night())[..3], [4, 5, 3]);
}

#[test]
fn a_psychiatric_hospital_is_not_alerted_to_a_patient_with_no_category() {
    let mut case = in_murayama("79歳 だるい", NAMES[0]);
    case.widen(&night(), Vec::new(), Vec::new());
    case.widen(&night(), Vec::new(), Vec::new());
    assert_eq!((order(&case, &night())[4], alerted(&case)), (1, vec![2, 3, 4, 5]));
}

#[test]
fn the_last_resort_and_the_guidance_depend_on_severity_and_category() {
    let ranked = |area: &str, report| {
        let mut case = in_murayama(report, "");
        case.area_name = area.into();
        case.recipients[0].name = NAMES[5].into();
        let ranking = case.rank(&night(), &case.recipients);
        let last = ranking
            .candidates
            .iter()
            .filter(|candidate| candidate.is_last_resort)
            .map(|candidate| candidate.id);
        (last.collect::<Vec<_>>(), ranking.guidance.concat())
    };
    assert!(
        matches!(ranked("村山", "40歳 捻挫"), (last, notes) if last.is_empty() && notes.contains("どの分類にも"))
    );
    assert_eq!(ranked("村山", "70歳 血圧70").0, [5]);
    assert!(
        matches!(ranked("村山", "妊娠30週で性器出血"), (last, notes) if last == [3, 5] && notes.contains("三次周産期"))
    );
    assert_eq!(ranked("庄内", "30歳 統合失調症で通院中、幻聴").0, [1]);
}

#[test]
fn the_hospital_that_a_patient_is_transferred_from_is_not_alerted() {
    let case = in_murayama("山形済生病院から転院搬送。69歳、急性心筋梗塞", NAMES[2]);
    assert_eq!(alerted(&case), [4, 5]);
}

#[test]
fn time_on_scene_starts_at_contact() {
    let mut case = registered([]);
    case.content.contact_at = Some(START - 7 * MINUTE);
    crew(&mut case, CrewStep::LeaveScene, 3);
    assert_eq!(case.figures().unwrap().on_scene, Some(600));
}
