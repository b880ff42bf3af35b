//! When a number is certainly finished, so that the cursor can move on by itself.

use super::form::{Field, Form};
use super::vitals;
use crate::number;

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
