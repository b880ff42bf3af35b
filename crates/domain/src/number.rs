//! Numbers as Japanese keyboards type them.

/// Half-width form of `text`, without spaces. For codes and numbers only, never for a name.
pub fn narrow(text: &str) -> String {
    text.chars()
        .filter(|c| !c.is_whitespace())
        .map(|c| match c {
            '！'..='～' => char::from_u32(u32::from(c) - 0xFEE0).unwrap_or(c),
            '。' | '｡' => '.',
            '、' | '､' => ',',
            'ー' | 'ｰ' | '−' | '‐' | '‑' | '–' | '—' | '―' => '-',
            _ => c,
        })
        .collect()
}

pub fn whole(text: &str) -> Option<u32> {
    // "1 20" is two numbers or a slip, not 120.
    if text.trim().contains(char::is_whitespace) {
        return None;
    }
    let digits = narrow(text);
    digits.bytes().all(|b| b.is_ascii_digit()).then(|| digits.parse().ok())?
}

/// A number with at most one decimal place, in tenths: `36.5` is 365.
pub fn tenths(text: &str) -> Option<u32> {
    let Some((units, decimal)) = text.split_once(|c: char| ".,．，。、｡､".contains(c)) else {
        return whole(text)?.checked_mul(10);
    };
    let tenth = match narrow(decimal).trim_end_matches('0') {
        "" => 0,
        digit if digit.len() == 1 => whole(digit)?,
        _ => return None,
    };
    whole(units)?.checked_mul(10)?.checked_add(tenth)
}

pub fn show_tenths(value: u32) -> String {
    format!("{}.{}", value / 10, value % 10)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn wide(text: &str) -> String {
        text.chars().map(|c| char::from_u32(c as u32 + 0xFEE0).unwrap()).collect()
    }

    #[test]
    fn reads_what_an_ime_leaves() {
        for text in ["36.5", "３６。５", "３６、５", " 36,5　", "36.50"] {
            assert_eq!(tenths(text), Some(365), "{text}");
        }
    }

    #[test]
    fn refuses_what_is_not_one_number() {
        for text in ["", "-1", "ー１", "+5", "1e2", "1 20", "12回", "1.2.3", "36.55", "99999999999"] {
            assert_eq!(whole(text), None, "{text}");
            assert_eq!(tenths(text), None, "{text}");
        }
    }

    proptest! {
        #![proptest_config(crate::seeded())]
        #[test]
        fn width_makes_no_difference(n in 0u32..1_000_000) {
            prop_assert_eq!(whole(&n.to_string()), Some(n));
            prop_assert_eq!(whole(&wide(&n.to_string())), Some(n));
            prop_assert_eq!(tenths(&show_tenths(n)), Some(n));
            prop_assert_eq!(tenths(&wide(&show_tenths(n))), Some(n));
        }

        #[test]
        fn a_whole_number_is_ten_tenths(text in "[0-9０-９.。 a+-]{0,6}|\\PC{0,6}") {
            let in_tenths = tenths(&text);
            if let Some(n) = whole(&text) {
                prop_assert_eq!(in_tenths, Some(n * 10));
            }
        }
    }
}
