//! Gathers everything a browser downloads and writes a table that the server embeds.
//! With the `bundle` feature, that includes compiling the browser half of this crate.

#[cfg(feature = "ssr")]
mod assets;
#[cfg(feature = "ssr")]
mod glue;
#[cfg(feature = "ssr")]
mod order;
#[cfg(feature = "ssr")]
mod programs;
#[cfg(feature = "ssr")]
mod trim;

#[cfg(feature = "ssr")]
fn main() {
    if let Err(error) = assets::write_table() {
        println!("cargo::error={error}");
    }
}

#[cfg(not(feature = "ssr"))]
fn main() {
    println!("cargo::rerun-if-changed=build");
}
