//! Puts split codes together, whatever order their symbols were read in.
//!
//! QR's structured append cuts the bytes, even inside a character. A notebook's record 911 cuts between lines.

use super::{MOST_SYMBOL_BYTES, MOST_SYMBOLS, document};
use crate::number;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// One printed square.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Symbol {
    pub bytes: Vec<u8>,
    pub place: Option<Place>,
}

/// A symbol's structured append header.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Place {
    /// From 0.
    pub index: u8,
    pub count: u8,
    /// Every byte of the whole code, XORed.
    pub parity: u8,
    /// All of its code's symbols were in one picture, and so are on one paper.
    #[serde(default)]
    pub is_with_the_rest: bool,
}

#[derive(Default)]
pub struct Joined {
    pub texts: Vec<String>,
    pub unfinished: Vec<Unfinished>,
    /// Two different symbols claimed one place, so their code was left out.
    pub has_clash: bool,
    /// A code from several pictures is among `texts`, though it does not add up to its parity.
    pub has_wrong_parity: bool,
    pub has_too_many: bool,
}

pub struct Unfinished {
    pub count: usize,
    /// From 1.
    pub missing: Vec<usize>,
}

/// By the code's id and its number of parts: each part that was read, with its index.
type Sets = BTreeMap<(String, usize), Vec<(usize, Vec<u8>)>>;

pub fn join(symbols: &[Symbol], shift_jis: &dyn Fn(&[u8]) -> String) -> Joined {
    let mut joined = Joined::default();
    let mut distinct: Vec<&Symbol> = Vec::new();
    for symbol in symbols.iter().filter(|symbol| symbol.bytes.len() <= MOST_SYMBOL_BYTES) {
        if distinct.contains(&symbol) {
            continue;
        }
        if distinct.len() == MOST_SYMBOLS {
            joined.has_too_many = true;
            break;
        }
        distinct.push(symbol);
    }

    let (mut wholes, mut appended) = (Vec::new(), Sets::new());
    for Symbol { bytes, place } in distinct {
        match place {
            Some(place) if place.index < place.count => {
                let set = appended.entry((place.parity.to_string(), place.count.into())).or_default();
                set.push((place.index.into(), bytes.clone()));
            }
            Some(_) => {}
            None => wholes.push(bytes.clone()),
        }
    }
    // The standard says Shift_JIS, which is next to never valid as UTF-8.
    let decode = |bytes: &[u8]| str::from_utf8(bytes).map_or_else(|_| shift_jis(bytes), String::from);
    for ((parity, count), parts) in appended {
        if parts.iter().any(|(index, bytes)| *index == 0 && !may_be_jahis(bytes)) {
            continue;
        }
        if let Some(bytes) = joined.in_order(count, &parts) {
            // Some encoders work out the parity in another way, so it is no cause for doubt by itself.
            let is_one_paper = symbols.iter().filter_map(|symbol| symbol.place).any(|place| {
                place.is_with_the_rest
                    && place.parity.to_string() == parity
                    && usize::from(place.count) == count
            });
            let adds_up = bytes.iter().fold(0u8, |all, byte| all ^ byte).to_string() == parity;
            joined.has_wrong_parity |= !(adds_up || is_one_paper);
            wholes.push(bytes);
        }
    }

    let mut split = Sets::new();
    for text in wholes.iter().map(|bytes| decode(bytes)) {
        if document::kind_of(&text).is_none() {
            continue;
        }
        match split_control(&text) {
            Some((id, count, part)) => {
                split.entry((id, count)).or_default().push((part - 1, format!("{text}\n").into_bytes()));
            }
            None => joined.texts.push(text),
        }
    }
    for ((_, count), parts) in split {
        if let Some(bytes) = joined.in_order(count, &parts) {
            joined.texts.push(String::from_utf8_lossy(&bytes).into_owned());
        }
    }
    joined
}

impl Joined {
    fn in_order(&mut self, count: usize, parts: &[(usize, Vec<u8>)]) -> Option<Vec<u8>> {
        let part = |wanted: usize| parts.iter().find(|(index, _)| *index == wanted).map(|(_, bytes)| bytes);
        if parts.iter().any(|(index, bytes)| part(*index) != Some(bytes)) {
            self.has_clash = true;
            return None;
        }
        let missing: Vec<usize> = (1..=count).filter(|number| part(number - 1).is_none()).collect();
        if !missing.is_empty() {
            self.unfinished.push(Unfinished { count, missing });
            return None;
        }
        Some((0..count).filter_map(part).flatten().copied().collect())
    }
}

/// Even the first line can be cut.
fn may_be_jahis(start: &[u8]) -> bool {
    let start = start.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(start).trim_ascii_start();
    start.iter().zip(b"JAHIS").all(|(byte, wanted)| byte == wanted)
}

/// The id, the number of parts, and this part from 1.
fn split_control(text: &str) -> Option<(String, usize, usize)> {
    let record = document::records(text).find(|record| record.number() == Some(911))?;
    let [count, part] = [2, 3].map(|field| number::whole(record.get(field)).unwrap_or(0) as usize);
    // A count that could never be reached still leaves the code unfinished, not taken for whole.
    let count = count.min(MOST_SYMBOLS + 1);
    (count > 1).then(|| (record.get(1).into(), count, part.clamp(1, count)))
}
