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
    use std::{env, fs, thread};

    type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;
    type Files = BTreeMap<String, Vec<u8>>;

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

    pub fn write_table() -> Result<()> {
        let out = PathBuf::from(env::var("OUT_DIR")?);
        println!("cargo::rerun-if-env-changed=HANSO_WASM");
        let is_optimised =
            env::var("PROFILE")? == "release" || env::var("HANSO_WASM").is_ok_and(|kind| kind == "optimised");
        let mut files = read_folder("public", "")?;
        files.insert("hanso.css".into(), read_folder("style", ".css")?.into_values().flatten().collect());
        if cfg!(feature = "bundle") {
            files.extend(browser_half(&out, is_optimised)?);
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

    fn in_parallel<T: Send, R: Send>(
        items: impl IntoIterator<Item = T>,
        work: impl Fn(T) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        thread::scope(|scope| {
            let threads: Vec<_> = items.into_iter().map(|item| scope.spawn(|| work(item))).collect();
            threads
                .into_iter()
                .map(|thread| thread.join().map_err(|_| "a step of the build panicked")?)
                .collect()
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

    fn browser_half(out: &Path, is_optimised: bool) -> Result<Files> {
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
            drop_lazy_hydration(bound.wasm_mut())?;
        }
        bound.emit(folder)?;
        Ok(fs::write(stamp, compiled_at)?)
    }

    /// Every `AnyView` carries a second, asynchronous way to hydrate, which only Leptos's lazy
    /// loading calls. The linker cannot tell, and it is a seventh of the download.
    fn drop_lazy_hydration(module: &mut walrus::Module) -> Result<()> {
        let mut emptied = 0;
        let is_lazy =
            |name: &str| name.starts_with('<') && name.contains("IntoAny>::into_any::hydrate_async");
        for function in
            module.funcs.iter_mut().filter(|function| function.name.as_deref().is_some_and(is_lazy))
        {
            if let walrus::FunctionKind::Local(local) = &mut function.kind {
                let mut body = local.builder_mut().func_body();
                body.instrs_mut().clear();
                body.unreachable();
                emptied += 1;
            }
        }
        if emptied == 0 {
            return Err("found no lazy hydration to drop. Has Leptos renamed or removed it?".into());
        }
        walrus::passes::gc::run(module);
        Ok(())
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

    fn gzip(plain: &[u8], is_optimised: bool) -> Result<Vec<u8>> {
        let level = flate2::Compression::new(if is_optimised { 6 } else { 1 });
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), level);
        encoder.write_all(plain)?;
        Ok(encoder.finish()?)
    }

    fn brotli(mut plain: &[u8]) -> Result<Vec<u8>> {
        let mut packed = Vec::new();
        brotli::BrotliCompress(&mut plain, &mut packed, &Default::default())?;
        Ok(packed)
    }
}
