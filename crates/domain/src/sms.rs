//! What may go into an SMS, and how much.

use crate::number::narrow;
use crate::patient::names::Names;

/// Five segments of 67 UTF-16 units. Carriers may delay anything longer.
pub const MOST_UNITS: usize = 5 * 67;

/// Cuts the end off a long text, so put free text last.
pub fn fit(text: &str) -> String {
    if text.encode_utf16().count() <= MOST_UNITS {
        return text.into();
    }
    let mut units = 0;
    let kept = text.chars().take_while(|c| {
        units += c.len_utf16();
        units < MOST_UNITS
    });
    kept.chain(['…']).collect()
}

/// Twilio refuses a text to Japan that holds a phone number.
pub fn without_phone_numbers(text: &str) -> String {
    let is_digit = |c: char| matches!(c, '0'..='9' | '０'..='９');
    text.split(|c| !is_digit(c) && !"-ー－−‐()（）.． 　".contains(c))
        .map(|run| run.trim_matches(|c| !is_digit(c)))
        .filter(|run| run.chars().filter(|c| is_digit(*c)).count() >= 10)
        .fold(text.to_owned(), |text, run| text.replace(run, "＊＊"))
}

/// Free text without the patient's name, or any run of digits long enough to be a birth date or a phone number.
pub fn without_identity(text: &str, names: &Names) -> String {
    let text = without_phone_numbers(&names.replaced(text, "＊＊"));
    let is_digit = |c: &char| c.is_numeric() && narrow(&c.to_string()).is_ascii();
    let in_run = |c: &char| is_digit(c) || "-ー－−()（）/／.．年月日".contains(*c);
    let chars: Vec<char> = text.chars().collect();
    let runs = chars.chunk_by(|a, b| in_run(a) == in_run(b)).map(|run| {
        let groups = run.split(|c| !is_digit(c)).filter(|group| !group.is_empty()).count();
        let identifies = groups >= 3
            || (groups == 2 && run.contains(&'年'))
            || run.iter().filter(|c| is_digit(c)).count() >= 8;
        if identifies && run.iter().all(in_run) { "＊＊".into() } else { run.iter().collect::<String>() }
    });
    runs.collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn hides_a_name_a_birth_date_and_a_phone_number_but_not_a_finding() {
        let text = "試験太郎さん（試験家）S25.3.4生 家族０９０ー００００ー０００１ 血圧180/110 12月3日から";
        assert_eq!(
            without_identity(text, &Names::of(["試験 太郎"])),
            "＊＊さん（＊＊家）S＊＊生 家族＊＊ 血圧180/110 12月3日から"
        );
        assert_eq!(without_identity("胸痛 連絡先090 1234 5678", &Names::default()), "胸痛 連絡先＊＊");
        assert_eq!(
            without_identity("試験さん 昭和25年3月生 2年前から", &Names::of(["試験太郎"])),
            "＊＊さん 昭和＊＊生 2年前から"
        );
    }

    proptest! {
        #![proptest_config(crate::seeded())]
        #[test]
        fn any_text_fits_and_keeps_its_start(text in "[あa𠮷]{0,400}") {
            let fitted = fit(&text);
            prop_assert!(fitted.encode_utf16().count() <= MOST_UNITS);
            prop_assert!(text.starts_with(fitted.trim_end_matches('…')));
            prop_assert_eq!(fitted == text, text.encode_utf16().count() <= MOST_UNITS);
        }
    }
}
