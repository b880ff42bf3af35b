//! Compiles the browser's programs, and makes each ready to download.

use crate::assets::{Files, Result, in_parallel};
use crate::{glue, order, trim};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const TARGET: &str = "wasm32-unknown-unknown";
const BROWSER_SOURCES: [&str; 16] = [
    "Cargo.toml",
    "Cargo.lock",
    "crates/domain/src",
    "crates/qr/Cargo.toml",
    "crates/qr/src",
    "data/clinical-words.txt",
    "data/flags.tsv",
    "data/medicines",
    "data/protocols",
    "src/lib.rs",
    "src/app.rs",
    "src/api",
    "src/bin",
    "src/browser",
    "src/screens",
    "src/ui",
];

pub fn browser_half(out: &Path, is_optimised: bool) -> Result<Files> {
    for source in BROWSER_SOURCES {
        println!("cargo::rerun-if-changed={source}");
    }
    // OUT_DIR is <target>/<profile>/build/<package>/out. The outer cargo holds the lock on
    // its own folder; this one is shared by debug and release builds.
    let folder = out.ancestors().nth(4).unwrap_or(out).join("browser");
    let profile = if is_optimised { "wasm" } else { "wasm-dev" };
    compile(&["--no-default-features", "--features=hydrate"], profile, &folder)?;
    // By itself, so that the features its libraries ask for stay out of the first download.
    compile(&["--package=hanso-qr"], profile, &folder)?;

    let compiled = folder.join(TARGET).join(profile);
    let programs = in_parallel(["crew", "scene", "staff", "qr"], |program| {
        let has_leptos = program != "qr";
        bind(&compiled.join(format!("{program}.wasm")), &out.join(profile), is_optimised, has_leptos)?;
        let read = |name: String| Ok((name.clone(), fs::read(out.join(profile).join(name))?));
        [format!("{program}.js"), format!("{program}_bg.wasm")]
            .into_iter()
            .map(read)
            .collect::<Result<Files>>()
    })?;
    Ok(programs.into_iter().flatten().collect())
}

fn compile(selection: &[&str], profile: &str, folder: &Path) -> Result<()> {
    let mut cargo = Command::new(env::var("CARGO")?);
    cargo
        .args(["build", "--bins", "--locked", "--profile", profile])
        .args(selection)
        .args(["--target", TARGET, "--target-dir"])
        .arg(folder)
        .env("RUSTC", wasm_compiler()?);
    // These describe the server's build and would leak into the browser's.
    let outer = ["CARGO_FEATURE_", "CARGO_CFG_", "CARGO_ENCODED_RUSTFLAGS", "RUSTFLAGS", "RUSTC_WORKSPACE"];
    for (name, _) in env::vars_os() {
        if outer.iter().any(|start| name.to_string_lossy().starts_with(start)) {
            cargo.env_remove(name);
        }
    }
    if !cargo.status()?.success() {
        return Err("the browser half did not compile; `cargo build -vv` shows why".into());
    }
    Ok(())
}

/// Runs wasm-bindgen, unless the program is as it was last time.
fn bind(program: &Path, folder: &Path, is_optimised: bool, has_leptos: bool) -> Result<()> {
    let stamp = folder.join(program.file_name().unwrap_or_default()).with_extension("stamp");
    let compiled_at = format!("{:?}", program.metadata()?.modified()?);
    if fs::read_to_string(&stamp).is_ok_and(|bound| bound == compiled_at) {
        return Ok(());
    }
    let mut bound = wasm_bindgen_cli_support::Bindgen::new()
        .input_path(program)
        .web(true)?
        .typescript(false)
        .omit_default_module_path(false)
        .demangle(is_optimised)
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate_output()?;
    if is_optimised && has_leptos {
        trim::trim(bound.wasm_mut())?;
        let name = program.file_stem().unwrap_or_default().display();
        let script = bound.js().to_owned();
        fs::create_dir_all(folder)?;
        fs::write(folder.join(format!("{name}.js")), glue::shorten_imports(bound.wasm_mut(), &script))?;
        fs::write(
            folder.join(format!("{name}_bg.wasm")),
            order::by_likeness(&bound.wasm_mut().emit_wasm())?,
        )?;
    } else {
        bound.emit(folder)?;
    }
    Ok(fs::write(stamp, compiled_at)?)
}

/// The active rustc if it has the target, else the one that `scripts/wasm-rustc` prepared.
fn wasm_compiler() -> Result<PathBuf> {
    let cache =
        env::var_os("XDG_CACHE_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cache")));
    let candidates =
        [env::var_os("RUSTC").map(PathBuf::from), cache.map(|cache| cache.join("hanso/wasm/rustc"))];
    let has_target = |rustc: &PathBuf| {
        let asked = Command::new(rustc).args(["--print", "target-libdir", "--target", TARGET]).output();
        asked.is_ok_and(|output| Path::new(String::from_utf8_lossy(&output.stdout).trim()).is_dir())
    };
    candidates.into_iter().flatten().find(has_target).ok_or_else(|| {
        let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("scripts/wasm-rustc");
        format!("no compiler for {TARGET}. Run `rustup target add {TARGET}` or `{}`", script.display()).into()
    })
}
