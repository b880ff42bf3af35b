//! From pictures that are drawn here to what the form is offered.
#![cfg(test)]

use domain::jahis::{self, Offer, Place, Request, Symbol};
use domain::patient::form::{Field, Form};
use domain::time::Date;
use encoding_rs::SHIFT_JIS;
use hanso_qr::scan;
use qrcode::canvas::Canvas;
use qrcode::{Color, EcLevel, QrCode, Version, ec};

const NOTEBOOK: &str = "JAHISTC08,1\r\n1,髙橋 花子,2,19430304\r\n2,1,卵,1\r\n5,20261201,1\r\n\
    51,あおば市民病院,06,1,0000002,1\r\n201,1,ｱﾑﾛｼﾞﾋﾟﾝ錠5mg,1,錠,1,,1\r\n201,1,ﾌﾟﾗｻﾞｷｻｶﾌﾟｾﾙ110mg,2,Ｃ,1,,1\r\n";
const SIDE: usize = 900;

fn notebook() -> Vec<u8> {
    SHIFT_JIS.encode(NOTEBOOK).0.into_owned()
}

/// The first cut is inside 髙.
fn parts() -> Vec<Symbol> {
    let bytes = notebook();
    let parity = bytes.iter().fold(0, |all, byte| all ^ byte);
    let cuts = [&bytes[..16], &bytes[16..90], &bytes[90..]];
    assert!(SHIFT_JIS.decode(cuts[0]).2);
    let part = |(bytes, index): (&[u8], u8)| Symbol {
        bytes: bytes.into(),
        place: Some(Place { index, count: 3, parity, is_with_the_rest: false }),
    };
    cuts.into_iter().zip(0..).map(part).collect()
}

/// The qrcode crate cannot write a structured append header, so the codewords are made here.
fn modules(part: &Symbol) -> Vec<Color> {
    let (version, level, capacity) = (Version::Normal(6), EcLevel::M, 108);
    let Place { index, count, parity, .. } = part.place.unwrap();
    let mut data =
        vec![0x30 | index, ((count - 1) << 4) | (parity >> 4), (parity << 4) | 4, part.bytes.len() as u8];
    data.extend(&part.bytes);
    data.push(0);
    assert!(data.len() <= capacity);
    data.extend([0xEC, 0x11].into_iter().cycle().take(capacity - data.len()));
    let (data, correction) = ec::construct_codewords(&data, version, level).unwrap();
    let mut canvas = Canvas::new(version, level);
    canvas.draw_all_functional_patterns();
    canvas.draw_data(&data, &correction);
    canvas.apply_best_mask().into_colors()
}

/// A row of symbols across the middle, turned by `degrees`, on grainy paper that is lit from one side.
fn picture(symbols: &[Vec<Color>], module_pixels: f64, degrees: f64) -> Vec<u8> {
    let side = symbols[0].len().isqrt() as f64;
    let pitch = side + 8.0;
    let ((sin, cos), middle) = (degrees.to_radians().sin_cos(), SIDE as f64 / 2.0);
    let mut seed = 119u32;
    let pixel = |at: usize| {
        let (x, y) = ((at % SIDE) as f64 - middle, (at / SIDE) as f64 - middle);
        let along = (x * cos + y * sin) / module_pixels + pitch * symbols.len() as f64 / 2.0;
        let (column, row) = (along.rem_euclid(pitch) - 4.0, (y * cos - x * sin) / module_pixels + side / 2.0);
        let is_inside = along >= 0.0 && (0.0..side).contains(&column) && (0.0..side).contains(&row);
        let symbol = symbols.get((along / pitch) as usize).filter(|_| is_inside);
        let is_dark =
            symbol.is_some_and(|all| all[row as usize * side as usize + column as usize] == Color::Dark);
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let light: u8 = if is_dark { 30 } else { 160 };
        light + (at % SIDE * 60 / SIDE) as u8 + (seed >> 28) as u8
    };
    (0..SIDE * SIDE).map(pixel).collect()
}

fn offer(symbols: Vec<Symbol>) -> Offer {
    let now = Date { year: 2026, month: 12, day: 20 }.midnight();
    let request = Request { symbols, form: Form::default(), hospitals: Vec::new(), now };
    jahis::offer(&request, &|bytes| SHIFT_JIS.decode(bytes).0.into_owned())
}

fn assert_is_whole(offer: &Offer) {
    assert_eq!(offer.warnings, Vec::<String>::new());
    assert_eq!(offer.changes.get(Field::Name), "髙橋 花子");
    assert_eq!(offer.changes.get(Field::Medicines), "プラザキサカプセル110mg、アムロジピン錠5mg");
}

#[test]
fn one_symbol_is_read_near_or_far_and_any_way_up() {
    let code = [QrCode::new(notebook()).unwrap().to_colors()];
    for (module_pixels, degrees) in [(3.0, 0.0), (5.0, 17.0), (6.0, 90.0), (8.0, 200.0), (13.0, 0.0)] {
        let found = scan(picture(&code, module_pixels, degrees), SIDE);
        assert_eq!(found, [Symbol { bytes: notebook(), place: None }], "{module_pixels} px, {degrees}°");
        assert_is_whole(&offer(found));
    }
}

#[test]
fn a_split_code_is_read_from_one_picture_out_of_order() {
    let parts = parts();
    let found = scan(picture(&[2, 0, 1].map(|index| modules(&parts[index])), 5.0, 8.0), SIDE);
    assert_eq!(found.len(), 3);
    for mut part in parts {
        part.place.as_mut().unwrap().is_with_the_rest = true;
        assert!(found.contains(&part));
    }
    assert_is_whole(&offer(found));
}

#[test]
fn an_odd_parity_is_doubted_only_across_pictures() {
    let mut parts = parts();
    parts.iter_mut().for_each(|part| part.place.as_mut().unwrap().parity ^= 1);
    let scanned =
        |parts: &[Symbol]| scan(picture(&parts.iter().map(modules).collect::<Vec<_>>(), 5.0, 0.0), SIDE);
    assert_is_whole(&offer(scanned(&parts)));
    let apart = offer([scanned(&parts[..1]), scanned(&parts[1..])].concat());
    assert!(apart.is_doubtful && apart.warnings[0].contains("混ざっているかもしれません"));
}

#[test]
fn pictures_add_up() {
    let parts = parts();
    let mut found = scan(picture(&[modules(&parts[2]), modules(&parts[1])], 6.0, 0.0), SIDE);
    assert!(offer(found.clone()).warnings[0].contains("の1個目がまだです"));
    found.extend(scan(picture(&[modules(&parts[1]), modules(&parts[0])], 6.0, 180.0), SIDE));
    assert_is_whole(&offer(found));
}

#[test]
fn a_picture_with_no_whole_symbol_gives_nothing() {
    let mut covered = picture(&[modules(&parts()[1])], 10.0, 0.0);
    covered[SIDE * 360..SIDE * 540].fill(200);
    for (grey, width) in
        [(covered, SIDE), (vec![0; 90_000], 300), (vec![255; 90_001], 300), (vec![9], 1), (Vec::new(), 0)]
    {
        assert_eq!(scan(grey, width), Vec::<Symbol>::new());
    }
}
