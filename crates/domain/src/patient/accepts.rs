//! What each field of the form takes, for describing it to other systems.

use super::birth::{Era, MAX_AGE};
use super::details::{self, OnsetDay};
use super::form::Field;
use super::record::{Declared, MAX_ARRIVAL_MINUTES, MAX_NAME_CHARS, MAX_TEXT_CHARS, Sex};
use super::vitals::{self, JCS_LEVELS, JcsMark, Rhythm, Scale};
use crate::code::Code;
use crate::rules::urgency::Stage;

pub enum Accepts {
    Text { most_chars: usize },
    Whole { least: u32, most: u32 },
    Tenths { most: u32 },
    OneOf(Vec<String>),
    SomeOf(Vec<String>),
    Other(&'static str),
}

fn codes<T: Code>(values: &[T]) -> Vec<String> {
    values.iter().map(|value| value.code().into()).collect()
}

impl Field {
    pub fn accepts(self) -> Accepts {
        use Accepts::*;
        use Field as F;
        let words = || details::choices(self).iter().map(|word| word.to_string()).collect();
        match self {
            F::Declared => OneOf(codes(Declared::ALL)),
            F::Sex => OneOf(codes(Sex::ALL)),
            F::Era => OneOf(codes(Era::ALL)),
            F::Scale => OneOf(codes(Scale::ALL)),
            F::Rhythm => OneOf(codes(Rhythm::ALL)),
            F::OnsetDay => OneOf(codes(OnsetDay::ALL)),
            F::Urgency => OneOf(codes(Stage::Field.levels())),
            F::Jcs => OneOf(JCS_LEVELS.iter().map(u32::to_string).collect()),
            F::JcsMarks => SomeOf(codes(JcsMark::ALL)),
            F::DailyActivity | F::CareLevel | F::Residence => OneOf(words()),
            F::ComplaintChips | F::HistoryChips | F::Companion | F::Treatment => SomeOf(words()),
            F::Name => Text { most_chars: MAX_NAME_CHARS },
            F::Address | F::Complaint | F::History => Text { most_chars: MAX_TEXT_CHARS },
            F::Event | F::UsualHospital | F::UsualClinic | F::Medicines | F::Allergies => {
                Text { most_chars: details::MOST_CHARS }
            }
            F::BirthMonth => Whole { least: 1, most: 12 },
            F::BirthDay => Whole { least: 1, most: 31 },
            F::EstimatedAge => Whole { least: 0, most: MAX_AGE },
            F::ArrivalMinutes => Whole { least: 0, most: MAX_ARRIVAL_MINUTES },
            F::Breathing | F::Pulse | F::Systolic | F::Diastolic | F::Spo2 | F::Spo2OnOxygen => {
                Whole { least: 0, most: vitals::most(self) }
            }
            F::Temperature => Tenths { most: 50 },
            F::Oxygen => Tenths { most: 100 },
            F::BirthYear => Other("Four digits, or the year of `era`. Give it with the month and the day."),
            F::Gcs => Other("The E (1-4), V (1-5) and M (1-6) digits."),
            F::OnsetTime => Other("A time of day in Japan, on a 24-hour clock."),
            F::Findings => Other("Ids of findings in the region's protocol, joined by commas."),
            F::Category => Other("A category's name in the region's standard."),
            F::Protocol => Other("The id of the protocol to judge by. Leave it out for the current one."),
            F::Assignment => Other("The id of the 119 call that the crew was sent to."),
            F::Areas => Other("Ids of the crew's areas, joined by commas."),
            F::Phone => Other("A mobile number that is registered for a crew, or `+` for no SMS."),
        }
    }

    pub fn example(self) -> String {
        let example = match (self, self.accepts()) {
            (Field::Name, _) => "訓練 太郎",
            (Field::Address, _) => "あおば市中央1-1",
            (Field::BirthYear, _) => "1950",
            (Field::BirthMonth | Field::BirthDay | Field::Oxygen, _) => "3",
            (Field::Complaint, _) => "30分前からの胸痛",
            (Field::History, _) => "心房細動",
            (Field::Gcs, _) => "456",
            (Field::Systolic, _) => "138",
            (Field::Spo2 | Field::Spo2OnOxygen, _) => "96",
            (Field::Breathing | Field::ArrivalMinutes, _) => "18",
            (Field::Temperature, _) => "36.5",
            (Field::Findings, _) => "adult",
            (Field::Category, _) => "脳卒中",
            (Field::Protocol, _) => "0",
            (Field::Assignment | Field::Areas, _) => "1",
            (Field::Event, _) => "自宅の階段で転倒",
            (Field::OnsetTime, _) => "09:30",
            (Field::UsualHospital | Field::UsualClinic, _) => "あおば市民病院",
            (Field::Medicines, _) => "エリキュース",
            (Field::Allergies, _) => "造影剤",
            (Field::Phone, _) => "+",
            (_, Accepts::OneOf(values) | Accepts::SomeOf(values)) => return values[0].clone(),
            _ => "76",
        };
        example.into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::entry::Origin;
    use crate::patient::CheckedForm;
    use crate::patient::form::Form;
    use crate::time::{Date, HOUR};

    fn is_taken(field: Field, text: &str) -> bool {
        let mut form = Form::default();
        Field::ALL.iter().for_each(|field| form.set(*field, field.example()));
        form.set(Field::Systolic, "350");
        form.set(Field::Diastolic, "0");
        form.set(field, text);
        CheckedForm::parse(&form, Origin::crew(Date::new(2026, 12, 20).unwrap().midnight() + 12 * HOUR))
            .is_ok()
    }

    #[test]
    fn the_parsers_take_just_what_is_described() {
        for &field in Field::ALL {
            let (taken, refused) = match field.accepts() {
                Accepts::Text { most_chars } => {
                    (vec!["あ".repeat(most_chars)], Some("あ".repeat(most_chars + 1)))
                }
                Accepts::Whole { least, most } => {
                    (vec![least.to_string(), most.to_string()], Some((most + 1).to_string()))
                }
                Accepts::Tenths { most } => (vec![format!("{most}.0")], Some(format!("{most}.1"))),
                Accepts::OneOf(values) | Accepts::SomeOf(values) => (values, None),
                Accepts::Other(_) => (Vec::new(), None),
            };
            assert!(taken.iter().chain([&field.example()]).all(|text| is_taken(field, text)), "{field:?}");
            assert!(refused.is_none_or(|text| !is_taken(field, &text)), "{field:?}");
        }
    }
}
