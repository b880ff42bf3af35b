use super::*;

#[test]
fn the_fdma_reports_table_3_31_gives_its_published_rates() {
    let colours = [Level::Red, Level::Yellow, Level::Green];
    let mut accuracy = Accuracy::default();
    for (assessed, row) in colours.into_iter().zip([[198, 1445, 920], [1, 56, 48], [0, 2, 6]]) {
        for (verified, count) in colours.into_iter().zip(row) {
            (0..count).for_each(|_| accuracy.add(Some(assessed), Some(verified)));
        }
    }
    let shown = |share: Share| format!("{:.1}", share.percent().unwrap());
    assert_eq!((&*shown(accuracy.sensitivity()), &*shown(accuracy.predictive_value())), ("99.5", "7.7"));
    assert_eq!(accuracy.under_triage(), Share { count: 3, of: 2676 });
}

#[test]
fn a_missing_time_is_counted_and_never_taken_as_zero() {
    let summary = |times: &[Option<u32>]| {
        let mut measures = Measures::default();
        times.iter().for_each(|&on_scene| measures.add_case(&Figures { on_scene, ..Figures::default() }));
        (measures.on_scene.median(), measures.on_scene.ninetieth(), measures.on_scene.missing)
    };
    assert_eq!(summary(&[None]), (None, None, 1));
    assert_eq!(summary(&[Some(30), None, Some(10), Some(30)]), (Some(30.0), Some(30.0), 1));
    assert_eq!(summary(&(1..=20).map(Some).collect::<Vec<_>>()), (Some(10.5), Some(18.0), 0));
}

#[test]
fn months_run_across_the_new_year() {
    assert_eq!(
        [-12, -1, 11, 12].map(|months| Month(202601).plus(months).0),
        [202501, 202512, 202612, 202701]
    );
    assert_eq!(["２０２６／１", "2026-13", "2026"].map(Month::parse), [Some(Month(202601)), None, None]);
}
