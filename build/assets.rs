//! The table of files that the server embeds, each in its encodings.

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write as _;
use std::path::{Path, PathBuf};
use std::{env, fs, thread};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;
pub type Files = BTreeMap<String, Vec<u8>>;

/// How the names of the style sheets begin that a crew's page does without.
const NOT_FOR_CREWS: [&str; 8] =
    ["admin", "arrivals", "demo", "dispatch", "hospital", "incident", "report", "ward"];

pub fn write_table() -> Result<()> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    println!("cargo::rerun-if-env-changed=HANSO_WASM");
    let is_optimised =
        env::var("PROFILE")? == "release" || env::var("HANSO_WASM").is_ok_and(|kind| kind == "optimised");
    let mut files = read_folder("public", "")?;
    let mut sheets = read_folder("style", ".css")?;
    files.insert("hanso.css".into(), sheets.values().flatten().copied().collect());
    sheets.retain(|name, _| !NOT_FOR_CREWS.iter().any(|start| name.starts_with(start)));
    files.insert("crew.css".into(), compact(&String::from_utf8(sheets.into_values().flatten().collect())?));
    if cfg!(feature = "bundle") {
        files.extend(crate::programs::browser_half(&out, is_optimised)?);
    }

    // One hash names the whole set, so that a page never mixes two releases.
    let mut hasher = DefaultHasher::new();
    files.hash(&mut hasher);
    let mut table = format!("pub const RELEASE: &str = \"{:016x}\";\n", hasher.finish());
    table += "pub static ASSETS: &[Asset] = &[\n";
    for asset in in_parallel(&files, |(name, plain)| embed(&out, name, plain, is_optimised))? {
        table += &asset;
    }
    Ok(fs::write(out.join("assets.rs"), table + "];\n")?)
}

/// Without comments and indentation, since it goes into every copy of a crew's page.
fn compact(sheet: &str) -> Vec<u8> {
    let parts = sheet.split("/*").map(|part| part.split_once("*/").map_or(part, |(_comment, rules)| rules));
    let rules: String = parts.collect();
    rules.split_inclusive('\n').flat_map(|line| line.trim_start().bytes()).collect()
}

/// Writes a file in each of its encodings, and returns its line of the table.
fn embed(out: &Path, name: &str, plain: &[u8], is_optimised: bool) -> Result<String> {
    let folder = out.join(if is_optimised { "optimised" } else { "quick" });
    let path = |encoding: &str| folder.join(format!("{name}.{encoding}"));
    let encodings: &[&str] = if is_optimised { &["br", "gzip"] } else { &["gzip"] };
    if !fs::read(path("plain")).is_ok_and(|kept| kept == plain) {
        fs::create_dir_all(&folder)?;
        for encoding in encodings {
            fs::write(
                path(encoding),
                if *encoding == "br" { brotli(plain)? } else { gzip(plain, is_optimised)? },
            )?;
        }
        fs::write(path("plain"), plain)?;
    }
    let mut line =
        format!("Asset {{ name: {name:?}, plain: include_bytes!({:?}), encoded: &[", path("plain"));
    for encoding in encodings {
        write!(line, "({encoding:?}, include_bytes!({:?})), ", path(encoding))?;
    }
    Ok(line + "] },\n")
}

pub fn in_parallel<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    thread::scope(|scope| {
        let threads: Vec<_> = items.into_iter().map(|item| scope.spawn(|| work(item))).collect();
        threads.into_iter().map(|thread| thread.join().map_err(|_| "a step of the build panicked")?).collect()
    })
}

fn read_folder(folder: &str, ending: &str) -> Result<Files> {
    println!("cargo::rerun-if-changed={folder}");
    let mut files = Files::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.ends_with(ending) && !name.starts_with('.') {
            files.insert(name, fs::read(entry.path())?);
        }
    }
    Ok(files)
}

fn gzip(plain: &[u8], is_optimised: bool) -> Result<Vec<u8>> {
    let level = flate2::Compression::new(if is_optimised { 6 } else { 1 });
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), level);
    encoder.write_all(plain)?;
    Ok(encoder.finish()?)
}

fn brotli(mut plain: &[u8]) -> Result<Vec<u8>> {
    let mut packed = Vec::new();
    let tightest = brotli::enc::BrotliEncoderParams { lgblock: 16, ..Default::default() };
    brotli::BrotliCompress(&mut plain, &mut packed, &tightest)?;
    Ok(packed)
}
