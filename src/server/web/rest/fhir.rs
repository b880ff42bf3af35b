//! A confirmed case as a FHIR R4 Bundle shaped for JP Core 1.2.0.

use super::payloads::{VitalSigns, iso_date};
use crate::api::Result;
use crate::server::auth::Staff;
use crate::server::care::cases::export::{self, Record};
use crate::server::records::{App, Kind};
use axum::extract::{Path, State};
use axum::response::{IntoResponse, Response};
use domain::case::{CaseNumber, Ending};
use domain::code::Code;
use domain::patient::Sex;
use domain::patient::vitals::{Consciousness, Vitals};
use domain::rules::urgency::Measure;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use webauthn_rs::prelude::Uuid;

const PROFILES: &str = "http://jpfhir.jp/fhir/core/StructureDefinition";
const TERMS: &str = "http://terminology.hl7.org/CodeSystem";

pub struct Bundle(Value);

impl IntoResponse for Bundle {
    fn into_response(self) -> Response {
        ([("content-type", "application/fhir+json; charset=utf-8")], self.0.to_string()).into_response()
    }
}

pub async fn download(State(app): State<App>, staff: Staff, Path(number): Path<i64>) -> Result<Response> {
    let record = export::for_staff(&app, &staff, CaseNumber(number)).await?;
    let disposition = format!("attachment; filename=\"{}.fhir.json\"", record.number);
    Ok(([("content-disposition", disposition)], Bundle::of(&app, &record)).into_response())
}

/// FHIR allows no null, and no empty string, list or object.
fn pruned(value: Value) -> Option<Value> {
    let value = match value {
        Value::Array(items) => items.into_iter().filter_map(pruned).collect(),
        Value::Object(fields) => {
            fields.into_iter().filter_map(|(name, value)| Some((name, pruned(value)?))).collect()
        }
        other => other,
    };
    (![json!(null), json!(""), json!([]), json!({})].contains(&value)).then_some(value)
}

fn concept(loinc: &str, text: &str) -> Value {
    json!({
        "coding": [(!loinc.is_empty()).then(|| json!({ "system": "http://loinc.org", "code": loinc }))],
        "text": text
    })
}

fn quantity(value: Option<impl Into<Value>>, unit: &str) -> Option<Value> {
    Some(json!({ "value": value?.into(), "unit": unit, "system": "http://unitsofmeasure.org", "code": unit }))
}

struct Builder<'a> {
    record: &'a Record,
    /// Patient numbers are unique only within one installation.
    system: String,
}

impl Builder<'_> {
    /// The same each time the case is exported, so that a receiver can tell a repeat.
    fn address(&self, name: &str) -> String {
        let mut bytes = [0; 16];
        bytes
            .copy_from_slice(&Sha256::digest(format!("{} {} {name}", self.system, self.record.number))[..16]);
        // The version and variant bits of a UUID.
        (bytes[6], bytes[8]) = (bytes[6] & 0x0f | 0x40, bytes[8] & 0x3f | 0x80);
        format!("urn:uuid:{}", Uuid::from_bytes(bytes))
    }

    fn entry(&self, name: &str, profile: &str, mut resource: Value) -> Value {
        resource["meta"] = json!({ "profile": [format!("{PROFILES}/{profile}")] });
        json!({ "fullUrl": self.address(name), "resource": resource })
    }

    fn identifier(&self) -> Value {
        json!([{ "system": self.system, "value": self.record.number.to_string() }])
    }

    fn patient(&self) -> Value {
        let patient = &self.record.patient;
        let gender = match patient.findings.sex {
            Sex::Male => "male",
            Sex::Female => "female",
            Sex::Unknown => "unknown",
        };
        let resource = json!({
            "resourceType": "Patient",
            "identifier": self.identifier(),
            "name": [{ "text": patient.identity.name }],
            "gender": gender,
            "birthDate": patient.identity.birth.map(iso_date),
        });
        self.entry("patient", "JP_Patient", resource)
    }

    fn encounter(&self) -> Value {
        let Record { patient, progress, state, .. } = self.record;
        let status = match state.ending {
            None => "in-progress",
            Some(Ending::Mistake) => "entered-in-error",
            Some(Ending::Lapsed) => "unknown",
            Some(_) => "finished",
        };
        let resource = json!({
            "resourceType": "Encounter",
            "identifier": self.identifier(),
            "status": status,
            "class": { "system": format!("{TERMS}/v3-ActCode"), "code": "EMER" },
            "priority": { "text": patient.triage.level().map(Code::label) },
            "subject": { "reference": self.address("patient") },
            "period": { "start": self.record.contact_at.rfc3339(), "end": progress.ended_at.map(|at| at.rfc3339()) },
            "reasonCode": [{ "text": patient.findings.complaint }],
            "serviceProvider": { "display": format!("{} {}", self.record.crew.department, self.record.crew.name) },
        });
        self.entry("encounter", "JP_Encounter", resource)
    }

    /// `resource` holds the value.
    fn observation(&self, name: &str, at: &str, is_vital: bool, code: Value, mut resource: Value) -> Value {
        let (profile, category) = if is_vital {
            ("JP_Observation_VitalSigns", "vital-signs")
        } else {
            ("JP_Observation_Common", "survey")
        };
        let systems = [
            format!("{TERMS}/observation-category"),
            "http://jpfhir.jp/fhir/core/CodeSystem/JP_SimpleObservationCategory_CS".into(),
        ];
        resource["resourceType"] = "Observation".into();
        resource["status"] = "final".into();
        resource["category"] = systems
            .iter()
            .map(|system| json!({ "coding": [{ "system": system, "code": category }] }))
            .collect();
        resource["code"] = code;
        resource["subject"] = json!({ "reference": self.address("patient") });
        resource["encounter"] = json!({ "reference": self.address("encounter") });
        resource["effectiveDateTime"] = at.into();
        self.entry(name, profile, resource)
    }

    fn vital_signs(&self, nth: usize, vitals: &Vitals) -> Vec<Value> {
        let set = VitalSigns::from(vitals);
        let score = |scale: Measure| {
            let mut scores =
                vitals.consciousness.iter().chain(&vitals.other_scale).map(Consciousness::measure);
            scores.find(|(measure, _)| *measure == scale).map(|(_, score)| score)
        };
        let measured = |value: Option<Value>| value.map(|value| json!({ "valueQuantity": value }));
        // R4's blood pressure profile requires both components, each with a value or the reason for none.
        let part = |loinc: &str, text: &str, value: Option<u32>| {
            let unknown =
                json!({ "coding": [{ "system": format!("{TERMS}/data-absent-reason"), "code": "unknown" }] });
            json!({
                "code": concept(loinc, text),
                "valueQuantity": quantity(value, "mm[Hg]"),
                "dataAbsentReason": value.is_none().then_some(unknown),
            })
        };
        let parts = [part("8480-6", "収縮期血圧", set.systolic), part("8462-4", "拡張期血圧", set.diastolic)];
        let signs = [
            ("9279-1", "呼吸数", true, measured(quantity(set.breathing, "/min"))),
            ("8867-4", "脈拍", true, measured(quantity(set.pulse, "/min"))),
            ("85354-9", "血圧", true, set.systolic.or(set.diastolic).map(|_| json!({ "component": parts }))),
            ("2708-6", "SpO2", true, measured(quantity(set.spo2, "%"))),
            ("2708-6", "SpO2（酸素投与後）", true, measured(quantity(set.spo2_on_oxygen, "%"))),
            ("8310-5", "体温", true, measured(quantity(set.temperature, "Cel"))),
            ("", "酸素投与量", false, measured(quantity(set.oxygen, "L/min"))),
            ("9269-2", "GCS", false, measured(quantity(score(Measure::Gcs), "{score}"))),
            ("", "JCS", false, score(Measure::Jcs).map(|level| json!({ "valueInteger": level }))),
        ];
        let entry = |(loinc, text, is_vital, value): (&str, &str, bool, Option<Value>)| {
            Some(self.observation(&format!("{nth} {text}"), &set.at, is_vital, concept(loinc, text), value?))
        };
        signs.into_iter().filter_map(entry).collect()
    }

    /// History, medicines, allergies and the rest, as the crew typed them.
    fn notes(&self) -> Vec<Value> {
        let (patient, at) = (&self.record.patient, self.record.entered_at.rfc3339());
        let own =
            [("年齢・性別", patient.findings.age_and_sex()), ("既往歴", patient.findings.history.clone())];
        let notes =
            own.into_iter().chain(patient.details.iter().map(|(field, text)| (field.label(), text.clone())));
        let entry = |(label, text): (&str, String)| {
            self.observation(label, &at, false, concept("", label), json!({ "valueString": text }))
        };
        notes.filter(|(_, text)| !text.is_empty()).map(entry).collect()
    }
}

impl Bundle {
    pub fn of(app: &App, record: &Record) -> Bundle {
        let builder = Builder { record, system: format!("{}/fhir/patient-number", app.settings.origin()) };
        let vitals =
            record.patient.vitals.iter().enumerate().flat_map(|(nth, set)| builder.vital_signs(nth, set));
        let entries: Value = [builder.patient(), builder.encounter()]
            .into_iter()
            .chain(vitals)
            .chain(builder.notes())
            .collect();
        let practice = (app.kind == Kind::Demo)
            .then(|| json!({ "system": format!("{TERMS}/v3-ActReason"), "code": "HTEST" }));
        let bundle = json!({
            "resourceType": "Bundle",
            "meta": { "security": [practice] },
            "type": "collection",
            "timestamp": app.now().rfc3339(),
            "entry": entries,
        });
        Bundle(pruned(bundle).unwrap_or_default())
    }
}
