//! How busy each hospital of a region is. Counts and times only.

use domain::rules::availability::Load;
use domain::time::Timestamp;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Availability {
    pub at: Timestamp,
    /// Those of the region's standard.
    pub categories: Vec<String>,
    pub hospitals: Vec<Load>,
}
