//! Good input, damaged at random. It gets further into a parser than noise does.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

/// Pieces that mean something to one parser or another.
const AWKWARD: &[&str] = &[
    "",
    " ",
    "\u{3000}",
    "\0",
    "\n",
    "\r\n",
    "\t",
    "\u{FEFF}",
    "\"",
    "'",
    ",",
    "、",
    ";",
    "；",
    ":",
    "：",
    "/",
    "-",
    "ー",
    "〜",
    "+",
    ".",
    "。",
    "=",
    "(",
    "）",
    "<",
    "&",
    "0",
    "０",
    "24",
    "99",
    "4294967296",
    "99999999999999999999",
    "1e999",
    "NaN",
    "²",
    "𠮷",
    "İ",
    "㍻",
    "元",
    "年",
    "時",
    "○",
    "△",
    "×",
    "〃",
    "平日",
    "null",
    "[]",
];

fn damage<T: Clone>(mut units: Vec<T>, edits: Vec<(Index, usize, Vec<T>)>, cut: Option<Index>) -> Vec<T> {
    for (place, length, new) in edits {
        let start = place.index(units.len() + 1);
        units.splice(start..units.len().min(start + length), new);
    }
    units.truncate(cut.map_or(usize::MAX, |cut| cut.index(units.len() + 1)));
    units
}

fn damaged<T: Clone + std::fmt::Debug + 'static>(
    good: Vec<Vec<T>>,
    junk: impl Strategy<Value = Vec<T>>,
) -> impl Strategy<Value = Vec<T>> {
    let edits = vec((any::<Index>(), 0..4usize, junk), 0..4);
    (select(good), edits, prop::option::weighted(0.1, any::<Index>()))
        .prop_map(|(units, edits, cut)| damage(units, edits, cut))
}

pub fn text(good: &[&str]) -> impl Strategy<Value = String> + use<> {
    let junk = prop_oneof![4 => select(AWKWARD).prop_map(|junk| junk.chars().collect()), 1 => vec(any::<char>(), 1..3)];
    damaged(good.iter().map(|text| text.chars().collect()).collect(), junk).prop_map(String::from_iter)
}

pub fn bytes(good: Vec<Vec<u8>>) -> impl Strategy<Value = Vec<u8>> {
    damaged(
        good,
        prop_oneof![select(AWKWARD).prop_map(Vec::from), vec(prop_oneof![any::<u8>(), Just(0xFF)], 1..4)],
    )
}

/// Property tests run from a fixed seed, so a failure repeats on every machine. `scripts/fuzz` overrides it.
pub fn seeded() -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases: 1000,
        rng_seed: proptest::test_runner::RngSeed::Fixed(119),
        failure_persistence: None,
        ..Default::default()
    }
}
