use crate::number::{narrow, whole};
use serde::{Deserialize, Serialize};
use std::fmt;

/// The patient number that crew and hospital say to each other: `PA-000240`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct CaseNumber(pub i64);

impl CaseNumber {
    /// Takes either width and case, with or without the prefix and the leading zeros.
    pub fn parse(text: &str) -> Option<CaseNumber> {
        let text = narrow(text).to_ascii_lowercase();
        // Typed in kana mode, "pa" comes out as ぱ.
        let digits = ["pa", "ぱ", "パ"]
            .iter()
            .find_map(|prefix| text.strip_prefix(prefix))
            .map_or(text.as_str(), |rest| rest.strip_prefix('-').unwrap_or(rest));
        whole(digits).filter(|n| *n > 0).map(|n| CaseNumber(n.into()))
    }

    /// On the telephone, a crew gives only the last few digits.
    pub fn ends_with(self, typed: &str) -> bool {
        let digits = narrow(typed);
        whole(&digits).is_some() && self.to_string().ends_with(&digits)
    }
}

impl fmt::Display for CaseNumber {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "PA-{:06}", self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn finds_a_number_however_it_is_typed() {
        for text in ["240", "ＰＡ－０００２４０", "pa-240", "PA 240", "ぱー２４０"] {
            assert_eq!(CaseNumber::parse(text), Some(CaseNumber(240)), "{text}");
        }
        for text in ["", "PA-", "0", "-240", "PB-240", "24o"] {
            assert_eq!(CaseNumber::parse(text), None, "{text}");
        }
    }

    #[test]
    fn is_found_by_its_last_digits() {
        for (typed, is_found) in
            [("040", true), ("４０", true), ("31040", true), ("104", false), ("", false), ("PA-40", false)]
        {
            assert_eq!(CaseNumber(31_040).ends_with(typed), is_found, "{typed}");
        }
    }

    proptest! {
        #![proptest_config(crate::seeded())]
        #[test]
        fn reads_back_what_it_prints(n in 1i64..100_000_000) {
            prop_assert_eq!(CaseNumber::parse(&CaseNumber(n).to_string()), Some(CaseNumber(n)));
        }
    }
}
