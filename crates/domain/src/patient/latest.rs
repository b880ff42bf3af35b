//! The latest value of each measure. A set with only a pulse does not erase a coma.

use super::vitals::{Consciousness, Reading, Vitals};
use crate::rules::urgency::Measure;
use crate::time::Timestamp;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq)]
pub struct Latest {
    /// Its `at` is the newest set's.
    pub values: Vitals,
    pub measured_at: MeasuredAt,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct MeasuredAt {
    pub consciousness: Timestamp,
    pub other_scale: Timestamp,
    pub breathing: Timestamp,
    pub pulse: Timestamp,
    pub systolic: Timestamp,
    pub diastolic: Timestamp,
    pub spo2: Timestamp,
    pub temperature: Timestamp,
    pub rhythm: Timestamp,
    pub oxygen: Timestamp,
    pub spo2_on_oxygen: Timestamp,
}

impl Latest {
    /// `sets` are oldest first.
    pub fn of(sets: &[Vitals]) -> Option<Latest> {
        let mut latest = Latest {
            values: Vitals { at: sets.last()?.at, ..Vitals::default() },
            measured_at: MeasuredAt::default(),
        };
        sets.iter().for_each(|set| latest.add(set));
        Some(latest)
    }

    fn add(&mut self, set: &Vitals) {
        let Latest { values, measured_at: times } = self;
        for (value, time, new) in [
            (&mut values.breathing, &mut times.breathing, set.breathing),
            (&mut values.pulse, &mut times.pulse, set.pulse),
            (&mut values.systolic, &mut times.systolic, set.systolic),
            (&mut values.diastolic, &mut times.diastolic, set.diastolic),
            (&mut values.spo2, &mut times.spo2, set.spo2),
            (&mut values.temperature_tenths, &mut times.temperature, set.temperature_tenths),
            (&mut values.oxygen_tenths, &mut times.oxygen, set.oxygen_tenths),
            (&mut values.spo2_on_oxygen, &mut times.spo2_on_oxygen, set.spo2_on_oxygen),
        ] {
            if new.is_some() {
                (*value, *time) = (new, set.at);
            }
        }
        if set.rhythm.is_some() {
            (values.rhythm, times.rhythm) = (set.rhythm, set.at);
        }
        for new in set.other_scale.iter().chain(&set.consciousness) {
            let earlier = values.consciousness.replace(new.clone());
            if let Some(earlier) = earlier.filter(|earlier| earlier.measure().0 != new.measure().0) {
                (values.other_scale, times.other_scale) = (Some(earlier), times.consciousness);
            }
            times.consciousness = set.at;
        }
        // Waking fully on one scale ends an earlier coma on the other.
        if values.consciousness.as_ref().is_some_and(Consciousness::is_alert)
            && times.other_scale < times.consciousness
        {
            values.other_scale = None;
        }
    }

    /// For the protocol. SpO2 is the lower of the two, unless the patient has since come off oxygen.
    pub fn measures(&self) -> Vec<(Measure, u32, Timestamp)> {
        let Latest { values, measured_at: times } = self;
        let on_oxygen = values.spo2_on_oxygen.filter(|_| times.spo2_on_oxygen >= times.spo2);
        let scale = |level: &Option<Consciousness>, at| {
            let (measure, value) = level.as_ref().map(Consciousness::measure).unzip();
            (measure.unwrap_or(Measure::Jcs), value, at)
        };
        let lower_spo2 = match (values.spo2, on_oxygen) {
            (air, Some(on_oxygen)) if air.is_none_or(|air| on_oxygen <= air) => {
                (Measure::Spo2, Some(on_oxygen), times.spo2_on_oxygen)
            }
            (air, _) => (Measure::Spo2, air, times.spo2),
        };
        let all = [
            scale(&values.other_scale, times.other_scale),
            scale(&values.consciousness, times.consciousness),
            (Measure::Breathing, values.breathing, times.breathing),
            (Measure::Pulse, values.pulse, times.pulse),
            (Measure::Systolic, values.systolic, times.systolic),
            (Measure::Diastolic, values.diastolic, times.diastolic),
            lower_spo2,
            (Measure::Spo2OnOxygen, on_oxygen, times.spo2_on_oxygen),
            (Measure::Oxygen, values.oxygen_tenths, times.oxygen),
            (Measure::Temperature, values.temperature_tenths, times.temperature),
        ];
        all.into_iter().filter_map(|(measure, value, at)| Some((measure, value?, at))).collect()
    }

    /// The two pressures are shown as a pair only if they were measured as one.
    pub fn readings(&self) -> impl Iterator<Item = (Reading, Timestamp)> + use<> {
        let times = self.measured_at;
        let is_apart = self.values.systolic.is_some() && times.diastolic != times.systolic;
        let shown = Vitals {
            diastolic: self.values.diastolic.filter(|_| !is_apart),
            other_scale: None,
            ..self.values.clone()
        };
        let pressure = if shown.systolic.is_some() { times.systolic } else { times.diastolic };
        shown.readings().into_iter().zip([
            times.consciousness,
            times.breathing,
            times.pulse,
            pressure,
            times.spo2,
            times.temperature,
        ])
    }

    /// What does not fit the six readings.
    pub fn remarks(&self) -> Vec<(String, Timestamp)> {
        let times = self.measured_at;
        let apart = self
            .values
            .diastolic
            .filter(|_| self.values.systolic.is_some() && times.diastolic != times.systolic);
        let remarks = self.values.each_remark().into_iter().zip([
            times.other_scale,
            times.rhythm,
            times.oxygen,
            times.spo2_on_oxygen,
        ]);
        let remarks = remarks.chain([(apart.map(|lower| format!("拡張期血圧 {lower}")), times.diastolic)]);
        remarks.filter_map(|(text, at)| Some((text?, at))).collect()
    }

    /// One line. A value from before the newest set carries its own age.
    pub fn summary(&self, now: Timestamp) -> String {
        let readings = self
            .readings()
            .filter_map(|(reading, at)| Some((format!("{} {}", reading.label, reading.value?), at)));
        let aged = |(text, at): (String, Timestamp)| {
            if at == self.values.at { text } else { format!("{text}（{}）", at.ago(now)) }
        };
        readings.chain(self.remarks()).map(aged).collect::<Vec<_>>().join("　")
    }
}
