//! Prints what お薬QR would offer for some pictures, taken together. A `.txt` or `.csv` file is one symbol's bytes.
//!
//!     cargo run --package hanso-qr --example read -- FILE...

use domain::code::Code;
use domain::jahis::{self, Request, Symbol};
use domain::patient::form::Form;
use domain::time::Timestamp;
use std::error::Error;
use std::time::UNIX_EPOCH;

fn main() -> Result<(), Box<dyn Error>> {
    let mut symbols = Vec::new();
    for path in std::env::args().skip(1) {
        let found = symbols_in(&path).map_err(|error| format!("{path}: {error}"))?;
        println!("{path}: {} symbols", found.len());
        for symbol in &found {
            println!("  {} bytes, {:?}", symbol.bytes.len(), symbol.place);
        }
        symbols.extend(found);
    }
    let now = Timestamp(UNIX_EPOCH.elapsed()?.as_millis().try_into()?);
    let request = Request { symbols, form: Form::default(), hospitals: Vec::new(), now };
    let offer = jahis::offer(&request, &|bytes| encoding_rs::SHIFT_JIS.decode(bytes).0.into_owned());
    for warning in &offer.warnings {
        println!("! {warning}");
    }
    for (label, text) in &offer.facts {
        println!("{label}: {}", text.replace('\n', " / "));
    }
    for field in offer.changes.fields() {
        println!("{} = {}", field.code(), offer.changes.get(field));
    }
    Ok(())
}

fn symbols_in(path: &str) -> Result<Vec<Symbol>, Box<dyn Error>> {
    if path.ends_with(".txt") || path.ends_with(".csv") {
        return Ok(vec![Symbol { bytes: std::fs::read(path)?, place: None }]);
    }
    let picture = image::open(path)?.into_luma8();
    let width = picture.width() as usize;
    Ok(hanso_qr::scan(picture.into_raw(), width))
}
