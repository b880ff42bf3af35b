//! A case is a list of entries. They are only ever added, and all that is shown is worked out from them.

use crate::time::Timestamp;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Source {
    Crew,
    /// Another system, through the API.
    System,
    Hospital,
    Hanso,
}

/// Who said something and when, which is before it arrived if it waited for a signal.
#[derive(Clone, Copy)]
pub struct Origin {
    pub source: Source,
    pub at: Timestamp,
}

impl Origin {
    pub fn crew(at: Timestamp) -> Origin {
        Origin { source: Source::Crew, at }
    }
}

/// A stored format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry<F> {
    /// In order of arrival.
    pub id: usize,
    pub at: Timestamp,
    pub source: Source,
    pub fact: F,
}

/// Keeps `entries` in order of time, so that late news does not come after newer. Gives the new one's id.
pub fn insert<F>(entries: &mut Vec<Entry<F>>, Origin { source, at }: Origin, fact: F) -> usize {
    let id = entries.len() + 1;
    entries.insert(entries.partition_point(|earlier| earlier.at <= at), Entry { id, at, source, fact });
    id
}
