//! What a key does to a number, and when one is certainly finished, so that the cursor can move on.

use super::birth::Age;
use super::form::{Field, Form};
use super::vitals::{self, Consciousness, Deviation, JCS_LEVELS, Scale};
use crate::code::Code;
use crate::number;
use crate::rules::urgency::Measure;

/// The tiles of the vital signs pad.
pub const ORDER: [Field; 10] = [
    Field::Jcs,
    Field::Breathing,
    Field::Pulse,
    Field::Systolic,
    Field::Diastolic,
    Field::Spo2,
    Field::Temperature,
    Field::Oxygen,
    Field::Spo2OnOxygen,
    Field::Gcs,
];

/// Where 次の欄 leads.
pub fn following(field: Field) -> Field {
    ORDER.into_iter().skip_while(|tile| *tile != field).nth(1).unwrap_or(Field::Jcs)
}

/// `text` after a digit or the point. No vital sign has more than three digits.
pub fn with_key(field: Field, text: &str, key: char) -> String {
    let mut text = number::narrow(text);
    let digits = text.bytes().filter(u8::is_ascii_digit).count();
    let has_point = text.contains('.');
    if digits >= 3 || (has_point && (key == '.' || !text.ends_with('.'))) {
        return text;
    }
    if key == '.' && text.is_empty() {
        text.push('0');
    } else if field == Field::Temperature && digits == 2 && !has_point && key != '.' {
        text.push('.');
    }
    text.push(key);
    text
}

/// A point goes with the digit after it.
pub fn without_last(text: &str) -> &str {
    let mut rest = text.chars();
    rest.next_back();
    rest.as_str().trim_end_matches('.')
}

/// Only the leading scale is refused when it is wrong, and the pad shows both. So a wrong one leads.
pub fn leading_scale(form: &Form) -> Scale {
    let jcs_reads = match form.get(Field::Jcs) {
        "" => form.get(Field::JcsMarks).is_empty(),
        text => number::whole(text).is_some_and(|level| JCS_LEVELS.contains(&level)),
    };
    if jcs_reads && !form.get(Field::Gcs).is_empty() { Scale::Gcs } else { Scale::Jcs }
}

/// For one tile, as typed.
pub fn deviation_in(form: &Form, field: Field, age: Age) -> Option<Deviation> {
    let text = form.get(field);
    let value = match field {
        Field::Temperature => vitals::temperature(text)?,
        Field::Gcs => Consciousness::parse_gcs(text)?.measure().1,
        _ => number::whole(text)?,
    };
    Deviation::of(Measure::from_code(field.code())?, value, age)
}

/// The field to move to, if no further digit could belong to `field`.
pub fn next_after(field: Field, form: &Form) -> Option<Field> {
    let text = form.get(field);
    let (value, digits) = (number::whole(text)?, text.chars().count());
    // From 10 to 19, the third digit of a slip such as 140 must not spill into the next field.
    let is_full =
        digits >= 3 || (value > vitals::most(field) / 10 && (value >= 20 || field == Field::Breathing));
    let (is_finished, next) = match field {
        // 18, 19 and 20 may be the start of a Western year, whichever era is pressed.
        Field::BirthYear => (digits == 4 || (digits == 2 && !(18..=20).contains(&value)), Field::BirthMonth),
        Field::BirthMonth => (digits == 2 || value >= 2, Field::BirthDay),
        // A keyboard's 1 may be the start of 10 or 100.
        Field::Jcs => (value == 0 || digits == 3, Field::Breathing),
        Field::Gcs => (digits == 3, Field::Breathing),
        Field::Breathing => (is_full, Field::Pulse),
        Field::Pulse => (is_full, Field::Systolic),
        Field::Systolic => (is_full, Field::Diastolic),
        Field::Diastolic => (is_full, Field::Spo2),
        Field::Spo2 => (is_full, Field::Temperature),
        _ => return None,
    };
    // Correcting one number must not drop the cursor into another that is already filled.
    (is_finished && form.get(next).is_empty()).then_some(next)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn never_moves_on_in_the_middle_of_a_possible_number() {
        for field in [Field::Breathing, Field::Pulse, Field::Systolic, Field::Diastolic, Field::Spo2] {
            for value in 10..=vitals::most(field) {
                assert_eq!(
                    next_after(field, &Form::from([(field, &*(value / 10).to_string())])),
                    None,
                    "{field:?} {value}"
                );
            }
        }
    }

    #[test]
    fn keys_imply_a_temperatures_point_and_stop_at_a_whole_number() {
        for (field, keys, text) in [
            (Field::Temperature, "365", "36.5"),
            (Field::Temperature, "3655", "36.5"),
            (Field::Pulse, "1204", "120"),
            (Field::Oxygen, ".55", "0.5"),
            (Field::Oxygen, "1..5", "1.5"),
        ] {
            assert_eq!(keys.chars().fold(String::new(), |text, key| with_key(field, &text, key)), text);
        }
        assert_eq!(["36.5", "５０", ""].map(without_last), ["36", "５", ""]);
    }

    #[test]
    fn a_wrong_scale_leads_so_that_it_is_refused() {
        for (jcs, gcs, scale) in [("10", "", Scale::Jcs), ("10", "55", Scale::Gcs), ("4", "456", Scale::Jcs)]
        {
            assert_eq!(leading_scale(&Form::from([(Field::Jcs, jcs), (Field::Gcs, gcs)])), scale);
        }
    }

    #[test]
    fn moves_on_after_the_usual_values() {
        for (field, text, next) in [
            (Field::Breathing, "18", Some(Field::Pulse)),
            (Field::Pulse, "８８", Some(Field::Systolic)),
            (Field::Systolic, "120", Some(Field::Diastolic)),
            (Field::Spo2, "98", Some(Field::Temperature)),
            (Field::Spo2, "14", None),
            (Field::BirthYear, "25", Some(Field::BirthMonth)),
            (Field::BirthYear, "19", None),
            (Field::BirthMonth, "1", None),
        ] {
            assert_eq!(next_after(field, &Form::from([(field, text)])), next, "{text}");
        }
    }
}
