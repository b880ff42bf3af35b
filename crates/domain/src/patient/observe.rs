//! What a protocol gets to see of a chart: what was entered, and then what its free text says.

use super::birth::Age;
use super::chart::Chart;
use super::details::Onset;
use super::fact::{Fact, Reply};
use super::form::Field;
use super::latest::Latest;
use super::vitals::Rhythm;
use crate::reading::{self, Report, Said, Stance, Subject};
use crate::rules::urgency::{IRREGULAR_PULSE, Measure, Observations, Protocol};
use crate::time::Timestamp;

/// Allergies are left out: a medicine named there is one that the patient does not take.
const FREE_TEXT: [(Field, Subject); 7] = [
    (Field::History, Subject::Background),
    (Field::Medicines, Subject::Background),
    (Field::DailyActivity, Subject::Background),
    (Field::CareLevel, Subject::Background),
    (Field::Treatment, Subject::Today),
    (Field::Event, Subject::Today),
    (Field::Complaint, Subject::Today),
];

impl Chart {
    pub fn observations(&self, protocol: &Protocol) -> Observations {
        let vocabulary = protocol.vocabulary();
        let mut seen = Observations::default();
        for (field, subject) in FREE_TEXT {
            // A form's texts are shorter than the reader's limit.
            seen.hear(&reading::read(self.text(field), subject, &vocabulary).unwrap_or_default(), protocol);
        }
        for reply in self.replies() {
            let subject = if reply.is_background { Subject::Background } else { Subject::Today };
            let mut report = reading::read(&reply.text, subject, &vocabulary).unwrap_or_default();
            // With no question to go by, an age may as well be a relative's.
            report.0.retain(|heard| !matches!(heard.said, Said::Age(_)));
            report.0.extend(reply.affirms.map(|flag| reading::Heard { said: Said::Flag(flag), span: 0..0 }));
            seen.hear(&report, protocol);
        }
        let patient = self.patient();
        let latest = Latest::of(&patient.vitals);
        let entered = latest.iter().flat_map(Latest::measures).map(|(measure, value, _)| (measure, value));
        seen.enter(entered.chain(age_measures(patient.findings.age)).collect());
        if let Some(Fact::Findings(ticked)) = self.latest(Field::Findings) {
            seen.findings.extend(ticked.iter().cloned());
        }
        if let Some(rhythm) = latest.and_then(|latest| latest.values.rhythm) {
            seen.note_rhythm(rhythm);
        }
        Observations { complaint: patient.findings.complaint, declared: patient.findings.declared, ..seen }
    }

    /// The latest to each question, oldest first.
    fn replies(&self) -> Vec<&Reply> {
        let mut replies: Vec<&Reply> = Vec::new();
        for entry in self.entries() {
            if let Fact::Reply(reply) = &entry.fact {
                replies.retain(|earlier| earlier.question != reply.question);
                replies.push(reply);
            }
        }
        replies
    }

    pub fn onset_at(&self) -> Option<Timestamp> {
        match self.latest(Field::OnsetTime) {
            Some(Fact::Onset(Some(Onset::At(at)))) => Some(*at),
            Some(entered) if !entered.is_empty() => None,
            _ => [Field::Complaint, Field::Event].into_iter().find_map(|field| self.onset_said_in(field)),
        }
    }

    /// 30分前 counts from when it was first typed, however often the text around it is corrected.
    fn onset_said_in(&self, field: Field) -> Option<Timestamp> {
        let mut versions = self.history(field).map(|entry| {
            let Fact::Text(_, text) = &entry.fact else { return None };
            Some((reading::onset(text)?, entry.at))
        });
        let (said, typed_at) = versions.next()??;
        let first = versions.map_while(|version| version.filter(|(earlier, _)| *earlier == said)).last();
        said.at(first.map_or(typed_at, |(_, at)| at))
    }
}

fn age_measures(age: Age) -> impl Iterator<Item = (Measure, u32)> {
    let (years, months) = match age {
        Age::Unknown => (None, None),
        Age::Newborn => (Some(0), Some(0)),
        Age::Months(months) => (Some(0), Some(months)),
        Age::Years(years) | Age::Estimated(years) => (Some(years), None),
    };
    [(Measure::Age, years), (Measure::Months, months)]
        .into_iter()
        .filter_map(|(measure, value)| Some((measure, value?)))
}

impl Observations {
    /// A report alone, with no form around it.
    pub fn of_report(source: &str, protocol: &Protocol) -> Result<(Report, Observations), reading::TooLong> {
        let report = reading::read(source, Subject::Today, &protocol.vocabulary())?;
        let mut seen = Observations { complaint: source.into(), ..Observations::default() };
        seen.hear(&report, protocol);
        Ok((report, seen))
    }

    fn hear(&mut self, report: &Report, protocol: &Protocol) {
        let mut lower_spo2 = None::<u32>;
        for said in report.said() {
            match said {
                Said::Age(age) => self.measures.extend(age_measures(*age)),
                Said::Alert => self.measures.push((Measure::Jcs, 0)),
                Said::Measure(measure, value) => {
                    self.measures.push((*measure, *value));
                    if matches!(measure, Measure::Spo2 | Measure::Spo2OnOxygen) {
                        lower_spo2 = Some(lower_spo2.map_or(*value, |other| other.min(*value)));
                    }
                }
                Said::Rhythm(rhythm) => self.note_rhythm(*rhythm),
                Said::Flag(flag) if !self.flags.contains(flag) => self.flags.push(*flag),
                Said::Finding(id, Stance::Denied) => self.denied.push(id.clone()),
                Said::Finding(id, stance) if *stance == Stance::Present || protocol.is_lasting(id) => {
                    self.findings.push(id.clone())
                }
                _ => {}
            }
        }
        self.measures.extend(lower_spo2.map(|value| (Measure::Spo2, value)));
        self.read_measures = self.measures.iter().map(|(measure, _)| *measure).collect();
    }

    /// What a person entered replaces what a machine read.
    fn enter(&mut self, entered: Vec<(Measure, u32)>) {
        let kind = |measure| match measure {
            Measure::Gcs => Measure::Jcs,
            Measure::Months => Measure::Age,
            other => other,
        };
        let is_open = |measure: &Measure| !entered.iter().any(|(given, _)| kind(*given) == kind(*measure));
        self.measures.retain(|(measure, _)| is_open(measure));
        self.read_measures.retain(is_open);
        self.measures.extend(entered);
    }

    fn note_rhythm(&mut self, rhythm: Rhythm) {
        let list = if rhythm == Rhythm::Irregular { &mut self.findings } else { &mut self.denied };
        list.push(IRREGULAR_PULSE.into());
    }
}
