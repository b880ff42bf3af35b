//! Finds every QR symbol in a picture. What they say is for `domain::jahis`.

use domain::jahis::{Place, Symbol};
use rxing::common::{BitMatrix, DetectorRXingResult, HybridBinarizer};
use rxing::qrcode::cpp_port::decoder::Decode;
use rxing::qrcode::cpp_port::detector::{FindFinderPatterns, GenerateFinderPatternSets, SampleQR};
use rxing::{Binarizer, Luma8Source};

/// No symbol that holds a prescription can be read from fewer pixels.
const SHORTEST_SIDE: usize = 80;
/// Bounds the time spent on a picture full of things that look like a symbol's corners.
const MOST_TRIES: usize = 1000;

/// `grey` is one byte for each pixel, row by row. Smaller copies are searched too: small print needs every
/// pixel, but blur, grain and a close-up read better with fewer.
pub fn scan(mut grey: Vec<u8>, mut width: usize) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    while width >= SHORTEST_SIDE && grey.len() / width >= SHORTEST_SIDE {
        let height = grey.len() / width;
        let Ok(source) = Luma8Source::new_with_slice(&grey, width as u32, height as u32) else { break };
        if let Ok(picture) = HybridBinarizer::new(source).get_black_matrix() {
            find(picture, &mut symbols);
        }
        (grey, width) = two_thirds(&grey, width);
    }
    mark_whole_codes(&mut symbols);
    symbols
}

fn mark_whole_codes(symbols: &mut [Symbol]) {
    let found: Vec<Place> = symbols.iter().filter_map(|symbol| symbol.place).collect();
    for place in symbols.iter_mut().filter_map(|symbol| symbol.place.as_mut()) {
        let own = *place;
        place.is_with_the_rest = (0..own.count).all(|index| found.contains(&Place { index, ..own }));
    }
}

/// rxing's own reader drops a split code's parity, decodes text, and asks for a clock that WebAssembly lacks.
fn find(picture: &BitMatrix, symbols: &mut Vec<Symbol>) {
    let (mut used, mut tries) = (Vec::new(), 0);
    for set in GenerateFinderPatternSets(&mut FindFinderPatterns(picture, true, 0)) {
        let corners = [set.bl, set.tl, set.tr];
        if corners.iter().any(|corner| used.contains(corner)) {
            continue;
        }
        tries += 1;
        if tries > MOST_TRIES {
            return;
        }
        let decoded = SampleQR(picture, &set).and_then(|sampled| Decode(sampled.getBits()));
        let Some(decoded) = decoded.ok().filter(|decoded| decoded.isValid()) else { continue };
        used.extend(corners);
        let header = decoded.structuredAppend();
        let place = match (u8::try_from(header.index), u8::try_from(header.count), header.id.parse()) {
            (Ok(index), Ok(count), Ok(parity)) => {
                Some(Place { index, count, parity, is_with_the_rest: false })
            }
            _ => None,
        };
        let symbol = Symbol { bytes: decoded.content().bytes().to_vec(), place };
        if !symbols.contains(&symbol) {
            symbols.push(symbol);
        }
    }
}

/// Every three pixels become two, each of which has one whole pixel and half of the middle one.
fn two_thirds(grey: &[u8], width: usize) -> (Vec<u8>, usize) {
    let (new_width, new_height) = (width / 3 * 2, grey.len() / width / 3 * 2);
    let whole_and_half = |index: usize| (index / 2 * 3 + index % 2 * 2, index / 2 * 3 + 1);
    let mut smaller = Vec::with_capacity(new_width * new_height);
    for (row, half_row) in (0..new_height).map(whole_and_half) {
        for (column, half_column) in (0..new_width).map(whole_and_half) {
            let across = |row: usize| {
                2 * u16::from(grey[row * width + column]) + u16::from(grey[row * width + half_column])
            };
            smaller.push(((2 * across(row) + across(half_row)) / 9) as u8);
        }
    }
    (smaller, new_width)
}
