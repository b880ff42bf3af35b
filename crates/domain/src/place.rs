use serde::{Deserialize, Serialize};

/// Degrees north and east.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Position {
    pub latitude: f64,
    pub longitude: f64,
}

impl Position {
    pub fn of(latitude: Option<f64>, longitude: Option<f64>) -> Option<Position> {
        Some(Position { latitude: latitude?, longitude: longitude? })
    }

    /// In a straight line. Flat geometry is accurate enough over an ambulance's range.
    pub fn kilometres_to(self, other: Position) -> f64 {
        const PER_DEGREE: f64 = 111.2;
        let east = (self.longitude - other.longitude) * self.latitude.to_radians().cos();
        PER_DEGREE * east.hypot(self.latitude - other.latitude)
    }

    /// With room for its outlying islands. Latitude and longitude swapped fall outside.
    pub fn is_in_japan(self) -> bool {
        (20.0..=46.0).contains(&self.latitude) && (122.0..=154.0).contains(&self.longitude)
    }

    pub fn is_on_earth(self) -> bool {
        self.latitude.abs() <= 90.0 && self.longitude.abs() <= 180.0
    }
}

/// Where the crew was when it registered.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub position: Position,
    /// The nearest town, when there is one nearby.
    pub address: Option<String>,
    /// The fix was too coarse or too old to rank by.
    #[serde(default)]
    pub is_rough: bool,
}

impl Place {
    pub fn kilometres_to(&self, hospital: Position) -> Option<f64> {
        (!self.is_rough).then(|| self.position.kilometres_to(hospital))
    }
}

/// How good a phone says that its position is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fix {
    pub accuracy_metres: i64,
    /// When the patient was registered, or the position was sent.
    pub age_ms: i64,
}

impl Fix {
    /// Distances are ranked by the kilometre, and an ambulance covers several in five minutes.
    pub fn is_rough(self) -> bool {
        self.accuracy_metres > 1000 || self.age_ms > 5 * crate::time::MINUTE
    }
}
