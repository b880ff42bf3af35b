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
}
