//! Gathers everything a browser downloads and writes a table that the server embeds.
//! With the `bundle` feature, that includes compiling the browser half of this crate.

#[cfg(feature = "ssr")]
fn main() {
    if let Err(error) = assets::write_table() {
        println!("cargo::error={error}");
    }
}

#[cfg(not(feature = "ssr"))]
fn main() {
    println!("cargo::rerun-if-changed=build.rs");
}

#[cfg(feature = "ssr")]
mod assets {
    use std::collections::BTreeMap;
    use std::fmt::Write as _;
    use std::hash::{DefaultHasher, Hash, Hasher};
    use std::io::Write as _;
    use std::path::{Path, PathBuf};
    use std::process::Command;
    use std::{env, fs};

    type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
    type Files = BTreeMap<String, Vec<u8>>;

    const TARGET: &str = "wasm32-unknown-unknown";
    const BROWSER_SOURCES: [&str; 9] = [
        "Cargo.toml",
        "Cargo.lock",
        "src/lib.rs",
        "src/app.rs",
        "src/api",
        "src/bin",
        "src/domain",
        "src/pages",
        "src/ui",
    ];

    pub fn write_table() -> Result<()> {
        let out = PathBuf::from(env::var("OUT_DIR")?);
        let mut files = read_folder("public", "")?;
        files.extend(read_folder("src/browser", ".js")?);
        files.insert("hanso.css".into(), read_folder("style", ".css")?.into_values().flatten().collect());
        if cfg!(feature = "bundle") {
            files.extend(browser_half(&out)?);
        }

        // One hash names the whole set, so modules can import each other by relative address.
        let mut hasher = DefaultHasher::new();
        files.hash(&mut hasher);
        let mut table = format!("pub const RELEASE: &str = \"{:016x}\";\n", hasher.finish());
        table += "pub static ASSETS: &[Asset] = &[\n";
        for (name, plain) in &files {
            write!(table, "Asset {{ name: {name:?}")?;
            for (form, bytes) in [("plain", plain), ("gzip", &gzip(plain)?), ("brotli", &brotli(plain)?)] {
                let path = out.join(format!("{name}.{form}"));
                fs::write(&path, bytes)?;
                write!(table, ", {form}: include_bytes!({path:?})")?;
            }
            table += " },\n";
        }
        Ok(fs::write(out.join("assets.rs"), table + "];\n")?)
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

    fn browser_half(out: &Path) -> Result<Files> {
        for source in BROWSER_SOURCES {
            println!("cargo::rerun-if-changed={source}");
        }
        // OUT_DIR is <target>/<profile>/build/<package>/out. The outer cargo holds the lock on
        // its own folder; this one is shared by debug and release builds.
        let folder = out.ancestors().nth(4).unwrap_or(out).join("browser");
        let mut cargo = Command::new(env::var("CARGO")?);
        cargo
            .args(["build", "--bins", "--profile=wasm", "--locked"])
            .args(["--no-default-features", "--features=hydrate", "--target", TARGET, "--target-dir"])
            .arg(&folder)
            .env("RUSTC", wasm_compiler()?);
        // These describe the server's build and would leak into the browser's.
        let outer =
            ["CARGO_FEATURE_", "CARGO_CFG_", "CARGO_ENCODED_RUSTFLAGS", "RUSTFLAGS", "RUSTC_WORKSPACE"];
        for (name, _) in env::vars_os() {
            if outer.iter().any(|start| name.to_string_lossy().starts_with(start)) {
                cargo.env_remove(name);
            }
        }
        if !cargo.status()?.success() {
            return Err("the browser half did not compile; `cargo build -vv` shows why".into());
        }

        let mut files = Files::new();
        for program in ["crew", "scene", "staff"] {
            let mut bound = wasm_bindgen_cli_support::Bindgen::new()
                .input_path(folder.join(TARGET).join(format!("wasm/{program}.wasm")))
                .web(true)?
                .typescript(false)
                .omit_default_module_path(false)
                .remove_name_section(true)
                .remove_producers_section(true)
                .generate_output()?;
            drop_lazy_hydration(bound.wasm_mut());
            bound.emit(out)?;
            for name in [format!("{program}.js"), format!("{program}_bg.wasm")] {
                files.insert(name.clone(), fs::read(out.join(name))?);
            }
        }
        Ok(files)
    }

    /// Every `AnyView` carries a second, asynchronous way to hydrate, which only Leptos's lazy
    /// loading calls. The linker cannot tell, and it is a seventh of the download.
    fn drop_lazy_hydration(module: &mut walrus::Module) {
        let is_lazy =
            |name: &str| name.starts_with('<') && name.contains("IntoAny>::into_any::hydrate_async");
        for function in
            module.funcs.iter_mut().filter(|function| function.name.as_deref().is_some_and(is_lazy))
        {
            if let walrus::FunctionKind::Local(local) = &mut function.kind {
                let mut body = local.builder_mut().func_body();
                body.instrs_mut().clear();
                body.unreachable();
            }
        }
        walrus::passes::gc::run(module);
    }

    /// The active rustc if it has the target, else the one that `scripts/wasm-rustc` prepared.
    fn wasm_compiler() -> Result<PathBuf> {
        let cache = env::var_os("XDG_CACHE_HOME")
            .map(PathBuf::from)
            .or_else(|| Some(env::home_dir()?.join(".cache")));
        let candidates =
            [env::var_os("RUSTC").map(PathBuf::from), cache.map(|cache| cache.join("hanso/wasm/rustc"))];
        let has_target = |rustc: &PathBuf| {
            let asked = Command::new(rustc).args(["--print", "target-libdir", "--target", TARGET]).output();
            asked.is_ok_and(|output| Path::new(String::from_utf8_lossy(&output.stdout).trim()).is_dir())
        };
        candidates.into_iter().flatten().find(has_target).ok_or_else(|| {
            let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("scripts/wasm-rustc");
            format!("no compiler for {TARGET}. Run `rustup target add {TARGET}` or `{}`", script.display())
                .into()
        })
    }

    fn gzip(plain: &[u8]) -> Result<Vec<u8>> {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
        encoder.write_all(plain)?;
        Ok(encoder.finish()?)
    }

    fn brotli(mut plain: &[u8]) -> Result<Vec<u8>> {
        let mut packed = Vec::new();
        brotli::BrotliCompress(&mut plain, &mut packed, &Default::default())?;
        Ok(packed)
    }
}
