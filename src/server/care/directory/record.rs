use super::columns::Register;
use domain::time::Timestamp;
use std::collections::BTreeMap;

/// By column name, in stored form. Empty means none.
pub type Values = BTreeMap<&'static str, String>;

/// What is wrong with a form, by field name.
pub type Problems = Vec<(&'static str, String)>;

#[derive(Clone)]
pub struct Record {
    pub id: i64,
    pub label: String,
    pub region: Option<i64>,
    pub retired_at: Option<Timestamp>,
    pub values: Values,
}

impl Record {
    pub fn get(&self, column: &str) -> &str {
        self.values.get(column).map_or("", String::as_str)
    }

    /// How the audit trail names it.
    pub fn subject(&self, register: &Register) -> String {
        format!("{}:{} {}", register.slug, self.id, self.label)
    }
}
