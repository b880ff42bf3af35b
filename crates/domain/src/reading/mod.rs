//! Reads a crew's typed or dictated report. A missing value is better than a wrong one.
//!
//! Every step looks a bounded way from each character, so time is linear in the text.

mod background;
mod context;
mod flags;
mod measures;
mod numbers;
mod onset;
mod oxygen;
mod person;
#[cfg(test)]
mod tests;
mod text;
mod vocabulary;

pub use context::Stance;
pub use flags::Flag;
pub use onset::SaidOnset;
pub use text::{Text, pattern_problem};
pub use vocabulary::Vocabulary;

use crate::code::Code;
use crate::patient::Sex;
use crate::patient::birth::Age;
use crate::patient::vitals::Rhythm;
use crate::rules::urgency::Measure;
use context::Context;
use serde_json::{Map, Value, json};
use std::ops::Range;

pub const MOST_CHARS: usize = 4000;

#[derive(Clone, Debug, PartialEq)]
pub enum Said {
    Age(Age),
    Sex(Sex),
    Measure(Measure, u32),
    /// E, V and M.
    Gcs([u32; 3]),
    /// Described as alert, with no score given.
    Alert,
    Rhythm(Rhythm),
    Onset(SaidOnset),
    /// By its id in the protocol.
    Finding(String, Stance),
    Flag(Flag),
    Medicine(String),
    History(String),
    Allergy(String),
    DailyActivity(&'static str),
}

/// Something that was said, and which characters of the text said it.
#[derive(Clone, Debug, PartialEq)]
pub struct Heard {
    pub said: Said,
    pub span: Range<usize>,
}

/// At most one of each measure: the last one said.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Report(pub Vec<Heard>);

/// What a text is about, unless it says otherwise.
#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    Today,
    Background,
}

#[derive(Debug, PartialEq)]
pub struct TooLong;

pub fn read(source: &str, subject: Subject, vocabulary: &Vocabulary) -> Result<Report, TooLong> {
    if source.chars().nth(MOST_CHARS).is_some() {
        return Err(TooLong);
    }
    let text = Text::new(source);
    let context = Context::of(&text, subject);
    let mut heard = [vocabulary.find(&context), flags::find(&context), background::find(&context)].concat();
    if subject == Subject::Today {
        heard.extend(person::find(&context));
        heard.extend(measures::find(&context));
        heard.extend(onset::find(&context));
    }
    heard.iter_mut().for_each(|heard| heard.span = text.source_span(&heard.span));
    Ok(Report(heard))
}

/// Only the time of onset, which needs no vocabulary.
pub fn onset(source: &str) -> Option<SaidOnset> {
    let text = Text::new(source);
    match onset::find(&Context::of(&text, Subject::Today))?.said {
        Said::Onset(onset) => Some(onset),
        _ => None,
    }
}

/// Only the patient's age.
pub fn age(source: &str) -> Option<Age> {
    let text = Text::new(source);
    person::find(&Context::of(&text, Subject::Today)).into_iter().find_map(|heard| match heard.said {
        Said::Age(age) => Some(age),
        _ => None,
    })
}

impl Report {
    /// Age in whole years, sex and the vital signs, by the keys that `hanso assess` prints.
    pub fn values(&self) -> Map<String, Value> {
        let value = |said: &Said| {
            Some(match *said {
                Said::Age(Age::Years(years) | Age::Estimated(years)) => ("age", json!(years)),
                Said::Age(_) => ("age", json!(0)),
                Said::Sex(sex) => ("sex", json!(sex)),
                Said::Gcs([eye, verbal, motor]) => ("gcs", json!(format!("{eye}{verbal}{motor}"))),
                Said::Measure(Measure::Gcs | Measure::Pain, _) => return None,
                Said::Measure(measure @ (Measure::Temperature | Measure::Oxygen), tenths) => {
                    (measure.code(), json!(f64::from(tenths) / 10.0))
                }
                Said::Measure(measure, value) => (measure.code(), json!(value)),
                _ => return None,
            })
        };
        self.said().filter_map(value).map(|(key, value)| (key.into(), value)).collect()
    }

    pub fn said(&self) -> impl Iterator<Item = &Said> {
        self.0.iter().map(|heard| &heard.said)
    }
}
