//! The domain's values that have columns of their own.

use crate::server::platform::db::{code_columns, column};
use domain::case::{Alert, Answer, CaseNumber, Ending, Reason};
use domain::rules::urgency::Level;

column!(CaseNumber as i64, |number| number.0, |id| Some(CaseNumber(id)));
code_columns!(Alert, Answer, Ending, Level, Reason);
