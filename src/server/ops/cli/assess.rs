//! `hanso assess`

use super::explanation::Explanation;
use crate::server::care::rules::protocols;
use anyhow::{Context, bail, ensure};
use clap::Args;
use domain::code::Code;
use domain::reading::MOST_CHARS;
use domain::rules::urgency::{Protocol, Stage};
use serde_json::json;
use std::borrow::Cow;
use std::io::{self, BufRead, Read, Write};
use std::path::{Path, PathBuf};

const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();
/// The longest report that can be read, with a byte-order mark and CRLF.
const MOST_LINE_BYTES: usize = 4 * MOST_CHARS + BYTE_ORDER_MARK.len() + 2;

#[derive(Args)]
pub struct Assess {
    /// A council's own field protocol [default: the one that ships]
    #[arg(long, value_name = "FILE")]
    protocol: Option<PathBuf>,
    /// Print one JSON object for each line
    #[arg(long)]
    json: bool,
}

enum Refusal {
    TooLong,
    NotText,
}

impl Refusal {
    fn words(&self) -> String {
        match self {
            Refusal::TooLong => format!("長すぎます。1行は{MOST_CHARS}文字までです"),
            Refusal::NotText => "読めない文字があります。UTF-8かShift_JISで入力してください".into(),
        }
    }
}

pub fn run(assess: Assess) -> anyhow::Result<()> {
    let protocol = match &assess.protocol {
        Some(path) => own_protocol(path).with_context(|| format!("cannot use {}", path.display()))?,
        None => Protocol::shipped(Stage::Field).context("the shipped protocol does not parse")?,
    };
    let (mut input, mut output) = (io::stdin().lock(), io::stdout().lock());
    let (mut number, mut refused) = (0_u64, 0_u64);
    while let Some(line) = next_line(&mut input).context("cannot read standard input")? {
        number += 1;
        let result = line.and_then(|text| Explanation::of(text, &protocol).map_err(|_| Refusal::TooLong));
        refused += u64::from(result.is_err());
        let answer = match (result, assess.json) {
            (Ok(explanation), true) => explanation.json().to_string(),
            (Ok(explanation), false) => format!("{number}行目\n{}", explanation.in_words()),
            (Err(refusal), true) => json!({
                "error": refusal.words(), "read": {}, "level": null, "categories": [], "flags": [], "reasons": [],
            })
            .to_string(),
            (Err(refusal), false) => format!("{number}行目\n  エラー：{}\n", refusal.words()),
        };
        match writeln!(output, "{answer}").and_then(|()| output.flush()) {
            // The reader, such as `head`, has all that it wants.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => return Ok(()),
            written => written.context("cannot write to standard output")?,
        }
    }
    ensure!(refused == 0, "{refused} of {number} lines could not be read");
    Ok(())
}

fn own_protocol(path: &Path) -> anyhow::Result<Protocol> {
    let mut file = Vec::new();
    std::fs::File::open(path)?.take(protocols::MOST_BYTES as u64 + 1).read_to_end(&mut file)?;
    ensure!(file.len() <= protocols::MOST_BYTES, "it is larger than {} MB", protocols::MOST_BYTES >> 20);
    let text = decode(&file).context("it is not text in UTF-8 or Shift_JIS")?;
    let protocol: Protocol = serde_json::from_str(&text).context("it is not a protocol")?;
    ensure!(protocol.stage == Stage::Field, "its stage is {}, and reports need field", protocol.stage.code());
    let problems = protocol.problems();
    if !problems.is_empty() {
        bail!("{}", problems.join("\n"));
    }
    Ok(protocol)
}

/// `None` at the end. An endless line is passed over, and never held in memory.
fn next_line(input: &mut impl BufRead) -> io::Result<Option<Result<String, Refusal>>> {
    let mut bytes = Vec::new();
    if input.by_ref().take(MOST_LINE_BYTES as u64).read_until(b'\n', &mut bytes)? == 0 {
        return Ok(None);
    }
    if bytes.len() == MOST_LINE_BYTES && !bytes.ends_with(b"\n") {
        input.skip_until(b'\n')?;
        return Ok(Some(Err(Refusal::TooLong)));
    }
    let text = decode(&bytes).map(|text| text.trim_end_matches(['\r', '\n']).to_owned());
    Ok(Some(text.ok_or(Refusal::NotText)))
}

/// UTF-8, or else Shift_JIS, which Excel and older editors save.
fn decode(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let bytes = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes);
    // Damaged UTF-8 can be valid Shift_JIS, and would be assessed as nonsense.
    let start = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let begins_as_utf8 = start.chars().filter(|c| *c >= '\u{3000}').count() >= 2;
    match str::from_utf8(bytes) {
        // UTF-16, or no text at all.
        _ if bytes.contains(&0) => None,
        Ok(text) => Some(Cow::Borrowed(text)),
        Err(_) if begins_as_utf8 => None,
        Err(_) => encoding_rs::SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes),
    }
}
