//! Japanese telephone numbers, kept as their digits in domestic form.

use crate::number::narrow;

/// What a crew types to go without SMS.
pub const NO_SMS: &str = "+";

/// Said when the field is empty and the crew has no registered number to fall back on.
pub const MISSING: &str = "SMSを受け取る電話番号を入力してください。SMSが不要なら「+」と入力します";

/// Takes brackets, hyphens, either width, `+81`, and a leading zero that a spreadsheet dropped.
pub fn parse(text: &str) -> Option<String> {
    let text: String = narrow(text).chars().filter(|c| !"-().".contains(*c)).collect();
    let national = text.strip_prefix("+81").unwrap_or(&text);
    let digits = format!("0{}", national.strip_prefix('0').unwrap_or(national));
    // 0800 is freephone and 050 is IP telephony; both are as long as a mobile number.
    let long = ["050", "060", "070", "080", "090"].iter().any(|start| digits.starts_with(start));
    let valid = digits.bytes().all(|b| b.is_ascii_digit())
        && digits.len() == if long { 11 } else { 10 }
        && !digits.starts_with("00");
    valid.then_some(digits)
}

/// A number that can receive an SMS.
pub fn parse_mobile(text: &str) -> Option<String> {
    parse(text).filter(|digits| digits.len() == 11 && !digits.starts_with("050"))
}

/// `+8190…`
pub fn international(digits: &str) -> String {
    format!("+81{}", digits.trim_start_matches('0'))
}

/// Enough for a crew to recognise its own mobile number.
pub fn masked(digits: &str) -> String {
    format!("{}-****-**{}", digits.get(..3).unwrap_or(""), digits.get(9..).unwrap_or(""))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_numbers_as_people_write_them() {
        for text in ["090-0000-0001", "０９０ー００００ー０００１", "9000000001", "+81 (0)90 0000 0001"]
        {
            assert_eq!(parse_mobile(text).as_deref(), Some("09000000001"), "{text}");
        }
        for text in ["023(000)0001", "(023)000-0001", "230000001"] {
            assert_eq!(parse(text).as_deref(), Some("0230000001"), "{text}");
            assert_eq!(parse_mobile(text), None);
        }
    }

    #[test]
    fn refuses_the_wrong_length() {
        for text in ["", "+", "119", "090-0000-000", "023-000-00011", "000-0001", "0x30000001"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }

    #[test]
    fn a_mask_keeps_two_digits() {
        assert_eq!(masked("09000001234"), "090-****-**34");
    }
}
