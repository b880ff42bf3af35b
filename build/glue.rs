//! Shortens the names by which a program and its JavaScript know each other.

use std::collections::HashMap;

/// wasm-bindgen ends each import's name with a hash, which does not compress and is downloaded twice.
/// Returns the JavaScript that goes with the renamed program.
pub fn shorten_imports(module: &mut walrus::Module, script: &str) -> String {
    let mut renamed = HashMap::new();
    for import in module.imports.iter_mut().filter(|import| import.name.starts_with("__wbg_")) {
        let short = format!("_{}", renamed.len());
        renamed.insert(std::mem::replace(&mut import.name, short.clone()), short);
    }
    let rename = |line: &str| {
        let (key, function) = line.split_once(": function")?;
        Some(format!("{}: function{function}", renamed.get(key)?))
    };
    let lines = script.lines().map(str::trim_start);
    lines.map(|line| rename(line).unwrap_or_else(|| line.into()) + "\n").collect()
}
