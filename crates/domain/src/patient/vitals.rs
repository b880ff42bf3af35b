//! One set of vital signs. The bounds refuse only the impossible; [`Deviation`] marks the abnormal.

use super::birth::Age;
use super::form::{Field, Form, Reader};
use crate::code::{Code, codes};
use crate::number;
use crate::rules::scores;
use crate::rules::urgency::Measure;
use crate::time::Timestamp;
use serde::{Deserialize, Serialize};

pub const JCS_LEVELS: [u32; 10] = [0, 1, 2, 3, 10, 20, 30, 100, 200, 300];

codes! {
    pub enum Scale {
        Jcs = "jcs", "JCS";
        Gcs = "gcs", "GCS";
    }
}

codes! {
    pub enum JcsMark {
        Restless = "R", "R 不穏";
        Incontinent = "I", "I 失禁";
        Apallic = "A", "A 自発性喪失";
    }
}

codes! {
    pub enum Rhythm {
        Regular = "regular", "整";
        Irregular = "irregular", "不整";
    }
}

/// The largest value that a field takes.
pub fn most(field: Field) -> u32 {
    match field {
        Field::Breathing => 150,
        Field::Pulse | Field::Systolic => 350,
        Field::Diastolic => 250,
        _ => 100,
    }
}

/// The shipped protocol's `critical_systolic_high`. NEWS2 gives no points below 220.
const CRITICAL_SYSTOLIC: u32 = 200;

/// Which way a value is abnormal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Deviation {
    Low,
    High,
}

impl Deviation {
    /// Whatever earns a point in NEWS2, and a critical systolic pressure. NEWS2 is for ages from 16, so
    /// nothing is marked for a child or an unknown age, and no mark does not mean normal.
    pub fn of(measure: Measure, value: u32, age: Age) -> Option<Deviation> {
        let (lowest, highest) = match measure {
            _ if !matches!(age, Age::Years(16..) | Age::Estimated(16..)) => return None,
            Measure::Jcs => (0, 0),
            Measure::Gcs => (15, 15),
            Measure::Spo2OnOxygen => scores::unscored_range(Measure::Spo2)?,
            _ => scores::unscored_range(measure)?,
        };
        let is_high = value > highest || (measure == Measure::Systolic && value >= CRITICAL_SYSTOLIC);
        if value < lowest { Some(Deviation::Low) } else { is_high.then_some(Deviation::High) }
    }

    pub fn arrow(self) -> &'static str {
        match self {
            Deviation::Low => "↓",
            Deviation::High => "↑",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Consciousness {
    Jcs { level: u32, marks: Vec<JcsMark> },
    Gcs { eye: u32, verbal: u32, motor: u32 },
}

impl Consciousness {
    /// On the scale that the switch names, and then on the other if both are filled in.
    fn read(reader: &mut Reader) -> (Option<Consciousness>, Option<Consciousness>) {
        let form = reader.form;
        let has_jcs = !form.get(Field::Jcs).is_empty();
        let is_gcs_first =
            !form.get(Field::Gcs).is_empty() && (!has_jcs || reader.choice(Field::Scale) == Some(Scale::Gcs));
        // What is left in the hidden scale was never refused, and is kept only if it reads.
        let jcs = if is_gcs_first { Self::read_jcs(&mut Reader::new(form)) } else { Self::read_jcs(reader) };
        let predicate = "はE（1〜4）V（1〜5）M（1〜6）の順に数字3桁で入力してください";
        match is_gcs_first {
            true => (reader.parsed(Field::Gcs, predicate, Self::parse_gcs), jcs),
            false => (jcs, Self::parse_gcs(form.get(Field::Gcs))),
        }
    }

    fn read_jcs(reader: &mut Reader) -> Option<Consciousness> {
        let marks: Vec<_> = reader.form.ticked(Field::JcsMarks).filter_map(JcsMark::from_code).collect();
        if reader.form.get(Field::Jcs).is_empty() && !marks.is_empty() {
            return reader.refuse(Field::Jcs, "の数字を選んでください");
        }
        let level = reader.parsed(Field::Jcs, "は選択肢から選んでください", |text| {
            number::whole(text).filter(|level| JCS_LEVELS.contains(level))
        })?;
        Some(Consciousness::Jcs { level, marks })
    }

    pub fn measure(&self) -> (Measure, u32) {
        match self {
            Consciousness::Jcs { level, .. } => (Measure::Jcs, *level),
            Consciousness::Gcs { eye, verbal, motor } => (Measure::Gcs, eye + verbal + motor),
        }
    }

    pub fn is_alert(&self) -> bool {
        matches!(self.measure(), (Measure::Jcs, 0) | (Measure::Gcs, 15))
    }

    /// `456` or `E4V5M6`
    pub(super) fn parse_gcs(text: &str) -> Option<Consciousness> {
        match *number::narrow(text).to_ascii_uppercase().as_bytes() {
            [e @ b'1'..=b'4', v @ b'1'..=b'5', m @ b'1'..=b'6']
            | [b'E', e @ b'1'..=b'4', b'V', v @ b'1'..=b'5', b'M', m @ b'1'..=b'6'] => {
                let [eye, verbal, motor] = [e, v, m].map(|digit| u32::from(digit - b'0'));
                Some(Consciousness::Gcs { eye, verbal, motor })
            }
            _ => None,
        }
    }

    fn show(&self) -> String {
        match self {
            Consciousness::Jcs { level, marks } => {
                let marks: String = marks.iter().map(|mark| format!("-{}", mark.code())).collect();
                format!("JCS {level}{marks}")
            }
            Consciousness::Gcs { eye, verbal, motor } => {
                format!("GCS {}（E{eye}V{verbal}M{motor}）", eye + verbal + motor)
            }
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Vitals {
    pub at: Timestamp,
    pub consciousness: Option<Consciousness>,
    /// When both JCS and GCS were given.
    #[serde(default)]
    pub other_scale: Option<Consciousness>,
    pub breathing: Option<u32>,
    pub pulse: Option<u32>,
    pub systolic: Option<u32>,
    pub diastolic: Option<u32>,
    pub spo2: Option<u32>,
    pub temperature_tenths: Option<u32>,
    pub rhythm: Option<Rhythm>,
    /// Tenths of a litre a minute.
    pub oxygen_tenths: Option<u32>,
    pub spo2_on_oxygen: Option<u32>,
}

/// One line of a table of vital signs.
pub struct Reading {
    pub label: &'static str,
    pub value: Option<String>,
    pub unit: &'static str,
}

impl Vitals {
    /// `None` when nothing was measured.
    pub fn read(reader: &mut Reader, at: Timestamp) -> Option<Vitals> {
        let count = |reader: &mut Reader, field| reader.number(field, most(field));
        let (consciousness, other_scale) = Consciousness::read(reader);
        let vitals = Vitals {
            at,
            consciousness,
            other_scale,
            breathing: count(reader, Field::Breathing),
            pulse: count(reader, Field::Pulse),
            systolic: count(reader, Field::Systolic),
            diastolic: count(reader, Field::Diastolic),
            spo2: count(reader, Field::Spo2),
            spo2_on_oxygen: count(reader, Field::Spo2OnOxygen),
            rhythm: reader.choice(Field::Rhythm),
            oxygen_tenths: reader.parsed(
                Field::Oxygen,
                "は0〜100 L/分の数字で入力してください",
                |text| number::tenths(text).filter(|tenths| *tenths <= 1000),
            ),
            temperature_tenths: reader.parsed(
                Field::Temperature,
                "は0〜50℃で、小数第1位まで入力してください",
                temperature,
            ),
        };
        if vitals.systolic.zip(vitals.diastolic).is_some_and(|(upper, lower)| lower > upper) {
            return reader.refuse(Field::Diastolic, "が収縮期血圧より高くなっています");
        }
        (vitals != Vitals { at, ..Vitals::default() }).then_some(vitals)
    }

    pub fn readings(&self) -> [Reading; 6] {
        let text = |value: Option<u32>| value.map(|n| n.to_string());
        let or_dash = |value| text(value).unwrap_or_else(|| "－".into());
        let pressure = self
            .systolic
            .or(self.diastolic)
            .map(|_| format!("{}/{}", or_dash(self.systolic), or_dash(self.diastolic)));
        [
            ("意識", self.consciousness.as_ref().map(Consciousness::show), ""),
            ("呼吸", text(self.breathing), "回/分"),
            ("脈拍", text(self.pulse), "回/分"),
            ("血圧", pressure, "mmHg"),
            ("SpO2", text(self.spo2), "%"),
            ("体温", self.temperature_tenths.map(number::show_tenths), "℃"),
        ]
        .map(|(label, value, unit)| Reading { label, value, unit })
    }

    /// For each of the six readings, in their order.
    pub fn deviations(&self, age: Age) -> [Option<Deviation>; 6] {
        let of = |measure, value: Option<u32>| Deviation::of(measure, value?, age);
        let consciousness = self.consciousness.as_ref().map(Consciousness::measure);
        [
            consciousness.and_then(|(scale, value)| of(scale, Some(value))),
            of(Measure::Breathing, self.breathing),
            of(Measure::Pulse, self.pulse),
            of(Measure::Systolic, self.systolic),
            of(Measure::Spo2, self.spo2),
            of(Measure::Temperature, self.temperature_tenths),
        ]
    }

    /// What does not fit the six readings.
    pub fn remarks(&self) -> Vec<String> {
        self.each_remark().into_iter().flatten().collect()
    }

    pub(super) fn each_remark(&self) -> [Option<String>; 4] {
        [
            self.other_scale.as_ref().map(Consciousness::show),
            self.rhythm.map(|rhythm| format!("脈は{}", rhythm.label())),
            self.oxygen_tenths.map(|flow| format!("酸素 {} L/分", number::show_tenths(flow))),
            self.spo2_on_oxygen.map(|spo2| format!("投与後SpO2 {spo2}%")),
        ]
    }

    /// A form that reads as this set.
    pub fn as_form(&self) -> Form {
        let mut form = Form::default();
        for level in self.other_scale.iter().chain(&self.consciousness) {
            match level {
                Consciousness::Jcs { level, marks } => {
                    form.set(Field::Jcs, level.to_string());
                    form.set(
                        Field::JcsMarks,
                        marks.iter().map(|mark| mark.code()).collect::<Vec<_>>().join(","),
                    );
                }
                Consciousness::Gcs { eye, verbal, motor } => {
                    form.set(Field::Gcs, format!("{eye}{verbal}{motor}"))
                }
            }
            form.set(Field::Scale, level.measure().0.code());
        }
        for (field, measure, value) in [
            (Field::Breathing, Measure::Breathing, self.breathing),
            (Field::Pulse, Measure::Pulse, self.pulse),
            (Field::Systolic, Measure::Systolic, self.systolic),
            (Field::Diastolic, Measure::Diastolic, self.diastolic),
            (Field::Spo2, Measure::Spo2, self.spo2),
            (Field::Temperature, Measure::Temperature, self.temperature_tenths),
            (Field::Oxygen, Measure::Oxygen, self.oxygen_tenths),
            (Field::Spo2OnOxygen, Measure::Spo2OnOxygen, self.spo2_on_oxygen),
        ] {
            form.set(field, value.map(|value| measure.show(value)).unwrap_or_default());
        }
        form.set(Field::Rhythm, self.rhythm.map_or("", Code::code));
        form
    }

    /// What was measured, on one line.
    pub fn summary(&self) -> String {
        let measured = self
            .readings()
            .into_iter()
            .filter_map(|reading| Some(format!("{} {}", reading.label, reading.value?)));
        measured.chain(self.remarks()).collect::<Vec<_>>().join("　")
    }
}

/// `365` means 36.5, so that a keypad with no decimal point will do.
pub(super) fn temperature(text: &str) -> Option<u32> {
    let without_point = number::whole(text).filter(|n| *n >= 200);
    without_point.or_else(|| number::tenths(text)).filter(|tenths| *tenths <= 500)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read<const N: usize>(fields: [(Field, &str); N]) -> Result<String, Vec<Field>> {
        let form = Form::from(fields);
        let mut reader = Reader::new(&form);
        let summary = Vitals::read(&mut reader, Timestamp(0)).map(|v| v.summary()).unwrap_or_default();
        reader.finish(summary).map_err(|errors| errors.iter().map(|e| e.field).collect())
    }

    #[test]
    fn accepts_the_extreme() {
        assert_eq!(read([(Field::Pulse, "０"), (Field::Breathing, "0")]).unwrap(), "呼吸 0　脈拍 0");
        assert_eq!(read([(Field::Temperature, "365")]).unwrap(), "体温 36.5");
        assert_eq!(read([(Field::Systolic, "60")]).unwrap(), "血圧 60/－");
    }

    #[test]
    fn refuses_the_impossible_all_at_once() {
        let fields = [
            (Field::Spo2, "140"),
            (Field::Temperature, "63.5"),
            (Field::Systolic, "80"),
            (Field::Diastolic, "120"),
        ];
        assert_eq!(read(fields), Err(vec![Field::Diastolic, Field::Spo2, Field::Temperature]));
    }

    #[test]
    fn marks_an_adults_values_just_outside_the_published_range() {
        for (measure, lowest, highest) in [
            (Measure::Breathing, 12, 20),
            (Measure::Pulse, 51, 90),
            (Measure::Systolic, 111, 199),
            (Measure::Temperature, 361, 380),
        ] {
            let values = [lowest - 1, lowest, highest, highest + 1];
            let marks = values.map(|value| Deviation::of(measure, value, Age::Years(16)));
            assert_eq!(marks, [Some(Deviation::Low), None, None, Some(Deviation::High)], "{measure:?}");
        }
        let vitals = Vitals { pulse: Some(130), spo2: Some(95), ..Vitals::default() };
        let marks = vitals.deviations(Age::Estimated(80));
        assert_eq!(marks, [None, None, Some(Deviation::High), None, Some(Deviation::Low), None]);
        for age in [Age::Years(15), Age::Months(20), Age::Unknown] {
            assert_eq!(vitals.deviations(age), [None; 6]);
        }
    }

    #[test]
    fn gcs_is_three_digits_in_range() {
        for text in ["356", "ｅ３ｖ５ｍ６"] {
            assert_eq!(read([(Field::Gcs, text)]).unwrap(), "意識 GCS 14（E3V5M6）");
        }
        for text in ["556", "466", "457", "056", "15", "4566"] {
            assert_eq!(read([(Field::Gcs, text)]), Err(vec![Field::Gcs]), "{text}");
        }
    }

    #[test]
    fn the_switch_never_drops_the_only_finding() {
        let jcs = [(Field::Scale, "gcs"), (Field::Jcs, "20"), (Field::JcsMarks, "R,I")];
        assert_eq!(read(jcs).unwrap(), "意識 JCS 20-R-I");
        assert_eq!(read([(Field::Jcs, "4")]), Err(vec![Field::Jcs]));
        assert_eq!(
            read([(Field::Jcs, "300"), (Field::Gcs, "111")]).unwrap(),
            "意識 JCS 300　GCS 3（E1V1M1）"
        );
    }
}
