//! The flow of oxygen, and whether a saturation was measured on it.

use super::numbers;
use super::text::Text;

const GIVEN: &str = "酸素|マスク|カニュ|カヌ|リザーバ|経鼻|ネーザル|BVM|オーツー";
const AIR: &str = "ルームエア|ルーム|室内気|大気下|ROOM_AIR|酸素なし|投与前";
const LITRES: &str = "_(L|リットル|リッター)(/分|/MIN|/M|毎分|)";

/// Tenths of a litre a minute. A drip or a drink is also measured in litres.
pub fn flow(text: &Text, start: usize) -> Option<(u32, usize)> {
    let number = numbers::at(text, start).filter(|number| (1..=600).contains(&number.tenths))?;
    let end = text.matches(number.end, LITRES)?;
    let is_oxygen = text.follows(start, &format!("({GIVEN}|O2)~_(:|、|)_"))
        || text.has(end, &format!("(の|)_({GIVEN}|O2)|(で|投与で|流して|いって)_(サ|SPO2|#)"));
    (is_oxygen && !text.follows(start, "(輸液|点滴|リンゲル)~")).then_some((number.tenths, end))
}

/// Where the number stands in 6リットルで94 or 酸素投与後94.
pub fn saturation_after(text: &Text, start: usize) -> Option<usize> {
    let how = format!("({GIVEN}|ーラ|ー|投与|開始|吸入|流し|して|し|の|を| )*");
    text.matches(
        start,
        &format!("{how}(で|して|したところ|したら|すると|流して|いって|行って|入れて|当てて|後|下|中|にて|→)(で|は|に|、| )*"),
    )
}

/// Where the number stands in ルームエアーで97.
pub fn saturation_on_air(text: &Text, start: usize) -> Option<usize> {
    text.matches(start, &format!("({AIR}|RA)(ー|)(下|)(で|にて|は|では|:|)_"))
}

pub fn is_started(text: &Text, start: usize) -> bool {
    text.has(start, "酸素(を|)(投与|吸入|開始)(下|中|後|して|し、|を開始|開始)|在宅酸素")
        && !text.has(start, "@@@@して(い|お|)(ま|な|ら)")
}

/// `label` is where SpO2 was said, and `value` the number. `has_begun` is whether oxygen came up earlier.
pub fn is_on_oxygen(text: &Text, label: usize, value: std::ops::Range<usize>, has_begun: bool) -> bool {
    let after = text.skip(value.end, "(%|パーセント| )*");
    let before = text.clause_before(label, 14).start..value.start;
    let is_air = text.has(after, &format!("(（|、|)_({AIR}|RA)"))
        && !text.has(after, &format!("(、|)_({AIR})~#"))
        || text.contains(before.clone(), &format!("{AIR}|RA(で|下| )"))
        || (text.contains(before.clone(), "接触時|現着時") && !text.contains(before, GIVEN));
    let is_noted = text.has(after, &format!("（~~({GIVEN}|O2|#{LITRES})"))
        || text
            .matches(after, &format!("(、|)_({GIVEN}|O2)~_(#{LITRES}|)_(酸素|)(投与|)下"))
            .is_some_and(|end| !text.has(end, "で_(#|サ|SPO2)|の"));
    !is_air && (is_noted || has_begun)
}
