//! Shows that reading takes time in proportion to the text, whatever the text.
//!
//!     cargo run --release --package hanso-domain --example reading_speed

use hanso_domain::reading::{self, MOST_CHARS, Subject};
use hanso_domain::rules::urgency::{Protocol, Stage};
use std::hint::black_box;
use std::time::Instant;

/// A real report, then pieces that each keep one part of the reader looking ahead.
const PIECES: [&str; 8] = [
    "79歳男性、11時半から胸痛、冷汗あり。血圧158の92、脈104、サット95、イグザレルト内服中。",
    "胸痛や頭痛、",
    "血圧は",
    "1",
    "脈80訂正",
    "既往歴：",
    "妻が3年前に",
    "（",
];

fn main() {
    let Some(protocol) = Protocol::shipped(Stage::Field) else { return };
    let vocabulary = protocol.vocabulary();
    let lengths = [MOST_CHARS / 8, MOST_CHARS / 4, MOST_CHARS / 2, MOST_CHARS];
    println!("Microseconds for each character, at {lengths:?} characters; the best of five");
    for piece in PIECES {
        for length in lengths {
            let text: String = piece.chars().cycle().take(length).collect();
            let once = |_| {
                let start = Instant::now();
                _ = black_box(reading::read(&text, Subject::Today, &vocabulary));
                start.elapsed()
            };
            let best = (0..5).map(once).min().unwrap_or_default();
            print!("{:8.1}", best.as_secs_f64() * 1e6 / length as f64);
        }
        println!("  {piece:.12}");
    }
}
