//! Builds the static site into `dist/`.
//!
//! Everything but the entry points sits in a folder named after a hash of the build, so a page can
//! never load a worker of another version, and any host may cache that folder for ever.

use std::{
    fs,
    hash::{DefaultHasher, Hash, Hasher},
    path::Path,
};

use anyhow::Result;

use crate::{
    licences,
    process::{Run, command, empty_folder, files_under, has_extension},
    setup::{node_tool, wasm},
};

pub const DIST: &str = "dist";
/// Trunk's output, as `Trunk.toml` names it.
const STAGING: &str = "target/site";
/// Stands for the build's folder in `index.html`.
const BUILD_PLACEHOLDER: &str = "@BUILD@";

#[derive(Clone, Copy, PartialEq)]
pub enum Profile {
    Quick,
    Optimised,
}

impl Profile {
    pub fn cargo_name(self) -> &'static str {
        if self == Self::Quick { "web" } else { "dist" }
    }
}

pub fn build(profile: Profile) -> Result<()> {
    fs::create_dir_all(STAGING)?;
    // Trunk would build each binary alone, compiling what they share again and linking on one core.
    wasm::tool(
        "cargo",
        &format!("build --target {} --profile {}", wasm::TARGET, profile.cargo_name()),
    )?
    .args(["--package", "auscult-app", "--package", "auscult-*-worker"])
    .run()?;
    wasm::tool("trunk", "build --cargo-profile")?.arg(profile.cargo_name()).run()?;
    bind(profile, "whole", "web")?;
    for folder in fs::read_dir("app/workers")? {
        bind(profile, &folder?.file_name().to_string_lossy(), "no-modules")?;
    }
    bundle_scripts_and_styles()?;
    if profile == Profile::Optimised {
        licences::write_notices(&Path::new(STAGING).join("licences.txt"))?;
    }
    lay_out()
}

/// Writes a binary to the staging folder, with the JavaScript that loads it.
fn bind(profile: Profile, binary: &str, kind: &str) -> Result<()> {
    let module = format!("target/wasm/{}/{}/{binary}.wasm", wasm::TARGET, profile.cargo_name());
    wasm::tool(
        "wasm-bindgen",
        &format!("--target {kind} --no-typescript --out-dir {STAGING} {module}"),
    )?
    .run()
}

fn bundle_scripts_and_styles() -> Result<()> {
    let mut modules = files_under("app/glue")?;
    modules
        .retain(|file| has_extension(file, "ts") && file.parent() == Some(Path::new("app/glue")));
    let esbuild = |arguments: &str| {
        node_tool("esbuild", &format!("--bundle --minify --log-level=warning {arguments}"))
    };
    esbuild(&format!("--format=esm --outdir={STAGING}"))?.args(modules).run()?;
    esbuild(&format!("app/glue/workers/loader.ts --outfile={STAGING}/worker.js"))?.run()?;
    esbuild(&format!("static/styles/index.css --outfile={STAGING}/styles.css"))?.run()
}

fn lay_out() -> Result<()> {
    let (dist, files) = (Path::new(DIST), files_under(STAGING)?);
    let mut hasher = DefaultHasher::new();
    for file in files.iter().map(|file| &**file).chain([Path::new("app/glue/workers/offline.ts")]) {
        (file, fs::read(file)?).hash(&mut hasher);
    }
    let build = format!("build-{:016x}", hasher.finish());
    empty_folder(dist)?;
    let mut urls = Vec::new();
    for file in &files {
        let name = file.strip_prefix(STAGING)?.to_string_lossy().replace('\\', "/");
        // An installed app is known by these addresses, so they must outlast a build.
        let is_entry = ["index.html", "licences.txt", "manifest.webmanifest"]
            .contains(&name.as_str())
            || name.starts_with("icons/");
        let url = if is_entry { name } else { format!("{build}/{name}") };
        fs::create_dir_all(dist.join(&url).parent().unwrap_or(dist))?;
        fs::copy(file, dist.join(&url))?;
        urls.push(url);
    }
    let page = dist.join("index.html");
    fs::write(&page, fs::read_to_string(&page)?.replace(BUILD_PLACEHOLDER, &build))?;
    node_tool(
        "esbuild",
        &format!(
            "app/glue/workers/offline.ts --bundle --log-level=warning --outfile={DIST}/offline.js"
        ),
    )?
    .arg(format!("--define:BUILD={build:?}"))
    .arg(format!("--define:FILES={urls:?}"))
    .run()?;
    eprintln!("xtask: the site is in {DIST}/");
    Ok(())
}

pub fn archive() -> Result<()> {
    let archive = format!("target/auscult-{}-site.tar.gz", env!("CARGO_PKG_VERSION"));
    command("tar", &format!("-czf {archive} -C {DIST} .")).run()?;
    eprintln!("xtask: its archive is {archive}");
    Ok(())
}
