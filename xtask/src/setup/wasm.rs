//! A compiler for wasm32, with Trunk and wasm-bindgen.

use std::{
    env,
    ffi::OsString,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result};

use super::{announce, cache, cargo_tool, once, system};
use crate::process::{Run, command, empty_folder, files_under, has_extension};

pub const TARGET: &str = "wasm32-unknown-unknown";
/// Must equal the crate's version in `Cargo.toml`.
const WASM_BINDGEN: &str = "0.2.129";
const TRUNK: &str = "0.21.14";
const DEBIAN_PACKAGES: &str = "rustc-web cargo-web rust-web-src lld-22";
const DEBIAN_CARGO: &str = "/usr/bin/cargo";
const DEBIAN_RUSTC: &str = "/usr/bin/rustc";
const DEBIAN_LINKER: &str = "/usr/bin/wasm-ld-22";
const LINKER_VARIABLE: &str = "CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER";

/// A command for `trunk`, `cargo` or `wasm-bindgen` in an environment that can build for wasm32.
pub fn tool(program: &str, arguments: &str) -> Result<Command> {
    let mut tool = command(program, arguments);
    let mut path = vec![
        cargo_tool("wasm-bindgen-cli", WASM_BINDGEN, "")?,
        cargo_tool("trunk", TRUNK, "--no-default-features --debug")?,
    ];
    if !has_target() && !rustup_adds_target()? {
        let folder = debian_toolchain()
            .context("rustup cannot add the wasm32 target, and Debian's route failed")?;
        // Cargo splits this variable at spaces, so a cache folder with one in its name needs XDG_CACHE_HOME.
        let mut flags = OsString::from("--sysroot=");
        flags.push(&folder);
        tool.env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS", flags);
        tool.env(LINKER_VARIABLE, DEBIAN_LINKER)
            .env("RUSTC", DEBIAN_RUSTC)
            .env("CARGO", DEBIAN_CARGO);
        path.push(folder.join("bin"));
    }
    path.extend(env::split_paths(&env::var_os("PATH").unwrap_or_default()));
    // A folder of its own, as the compiler may not be the one that builds natively.
    tool.env("PATH", env::join_paths(path)?)
        .env("CARGO_TARGET_DIR", env::current_dir()?.join("target/wasm"));
    Ok(tool)
}

fn has_target() -> bool {
    command("rustc", "--print target-libdir --target")
        .arg(TARGET)
        .read()
        .is_ok_and(|folder| Path::new(&folder).is_dir())
}

fn rustup_adds_target() -> Result<bool> {
    // A machine that took Debian's route once would wait for rustup's download to fail at every build.
    if debian_folder()?.is_dir() {
        return Ok(false);
    }
    announce(&format!("the {TARGET} target with rustup"));
    Ok(command("rustup", "target add").arg(TARGET).read().is_ok() && has_target())
}

fn debian_folder() -> Result<PathBuf> {
    Ok(cache()?.join("wasm-sysroot"))
}

/// Debian's Rust has the standard library's source but no wasm32 build of it, so this builds one.
fn debian_toolchain() -> Result<PathBuf> {
    let has_source = command(DEBIAN_RUSTC, "--print sysroot")
        .read()
        .is_ok_and(|sysroot| Path::new(&sysroot).join("lib/rustlib/src/rust/library").is_dir());
    if !has_source
        || ![DEBIAN_CARGO, DEBIAN_LINKER].iter().all(|program| Path::new(program).exists())
    {
        system::install(DEBIAN_PACKAGES)?;
    }
    let folder = debian_folder()?;
    once(&folder.join("built-by"), &command(DEBIAN_RUSTC, "--version").read()?, || {
        announce(&format!("a wasm32 standard library into {} (a minute, once)", folder.display()));
        empty_folder(&folder)?;
        build_standard_library(&folder)?;
        // Trunk looks for `cargo` on the PATH.
        fs::create_dir(folder.join("bin"))?;
        command("ln", "-s").arg(DEBIAN_CARGO).arg(folder.join("bin")).run()
    })?;
    Ok(folder)
}

fn build_standard_library(sysroot: &Path) -> Result<()> {
    let scratch = sysroot.join("scratch");
    fs::create_dir_all(scratch.join("src"))?;
    fs::write(
        scratch.join("Cargo.toml"),
        "[package]\nname = \"scratch\"\nedition = \"2024\"\n[workspace]\n",
    )?;
    fs::write(scratch.join("src/lib.rs"), "")?;
    command(
        DEBIAN_CARGO,
        &format!(
            "build --release --target {TARGET} -Zbuild-std=std,panic_abort,test --target-dir target"
        ),
    )
    .current_dir(&scratch)
    .env("RUSTC", DEBIAN_RUSTC)
    .env("RUSTC_BOOTSTRAP", "1")
    .env("RUSTFLAGS", "-Zforce-unstable-if-unmarked -Cembed-bitcode=yes")
    .env(LINKER_VARIABLE, DEBIAN_LINKER)
    .run()?;
    let libraries = sysroot.join(format!("lib/rustlib/{TARGET}/lib"));
    fs::create_dir_all(&libraries)?;
    for file in files_under(scratch.join(format!("target/{TARGET}/release/deps")))? {
        let name = file.file_name().unwrap_or_default();
        let is_library = has_extension(&file, "rlib") || has_extension(&file, "rmeta");
        if is_library && !name.to_string_lossy().starts_with("libscratch") {
            fs::copy(&file, libraries.join(name))?;
        }
    }
    Ok(fs::remove_dir_all(scratch)?)
}
