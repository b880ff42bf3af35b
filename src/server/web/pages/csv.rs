//! CSV that opens correctly in Japanese Excel.

use crate::api::Result;
use crate::server::platform::fault;
use axum::response::{IntoResponse, Response};

/// A cell that Excel would run as a formula gets a leading apostrophe.
fn as_text(cell: String) -> String {
    if cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) {
        format!("'{cell}")
    } else {
        cell
    }
}

pub fn download(name: &'static str, rows: impl IntoIterator<Item = Vec<String>>) -> Result<Response> {
    // Without the byte-order mark, Excel reads the file as Shift_JIS.
    let mut file =
        csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::from("\u{FEFF}"));
    for row in rows {
        file.write_record(row.into_iter().map(as_text)).map_err(fault)?;
    }
    let disposition = format!("attachment; filename=\"{name}\"");
    let headers = [("content-type", "text/csv; charset=utf-8"), ("content-disposition", &disposition)];
    Ok((headers, file.into_inner().map_err(fault)?).into_response())
}
