//! The measures as columns, shared by the charts, the table and the CSV.

use domain::case::Reason;
use domain::code::Code;
use domain::report::{Measures, Share};

pub struct Column {
    pub title: &'static str,
    pub is_charted: bool,
    decimals: usize,
    pub value: fn(&Measures) -> Option<f64>,
}

impl Column {
    /// Empty when there is nothing to work it out from.
    pub fn text(&self, measures: &Measures) -> String {
        (self.value)(measures).map(|value| format!("{value:.0$}", self.decimals)).unwrap_or_default()
    }
}

const fn charted(title: &'static str, decimals: usize, value: fn(&Measures) -> Option<f64>) -> Column {
    Column { title, is_charted: true, decimals, value }
}

const fn plain(title: &'static str, decimals: usize, value: fn(&Measures) -> Option<f64>) -> Column {
    Column { is_charted: false, ..charted(title, decimals, value) }
}

pub const COLUMNS: &[Column] = &[
    charted("件数", 0, |of| Some(of.cases as f64)),
    charted("初回回答 中央値（秒）", 1, |of| of.first_answer.median()),
    plain("初回回答 90%値（秒）", 0, |of| of.first_answer.ninetieth()),
    plain("初回回答 欠測", 0, |of| Some(of.first_answer.missing as f64)),
    charted("受入確定 中央値（秒）", 1, |of| of.confirmation.median()),
    plain("受入確定 90%値（秒）", 0, |of| of.confirmation.ninetieth()),
    plain("受入確定 欠測", 0, |of| Some(of.confirmation.missing as f64)),
    charted("現場滞在 中央値（分）", 1, |of| Some(of.on_scene.median()? / 60.0)),
    plain("現場滞在 90%値（分）", 1, |of| Some(of.on_scene.ninetieth()? / 60.0)),
    plain("現場滞在 欠測", 0, |of| Some(of.on_scene.missing as f64)),
    charted("1件あたりの架電数", 2, |of| Share { count: of.calls, of: of.cases }.ratio()),
    charted("架電前の回答（%）", 1, |of| of.answered_first.percent()),
    plain("回答数", 0, |of| Some(of.accepted.of as f64)),
    charted("受入可の割合（%）", 1, |of| of.accepted.percent()),
    charted("搬送困難", 0, |of| Some(of.hard.count as f64)),
    plain("搬送困難 欠測", 0, |of| Some((of.cases - of.hard.of) as f64)),
    charted("基準外の搬送", 0, |of| Some(of.outside.count as f64)),
    plain("基準で判定できた搬送", 0, |of| Some(of.outside.of as f64)),
];

pub fn refusals(measures: &Measures) -> impl Iterator<Item = (&'static str, u64)> {
    Reason::ALL.iter().map(|reason| (reason.label(), measures.refusals.get(reason).copied().unwrap_or(0)))
}
