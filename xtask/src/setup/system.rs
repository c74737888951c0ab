//! Programs that come from the operating system's packages.

use std::{env, path::PathBuf};

use anyhow::{Context, Result, ensure};

use super::announce;
use crate::process::{Run, command, on_path};

/// Finds `name`, installing the Debian `packages` if it is missing.
pub fn program(name: &str, packages: &str) -> Result<PathBuf> {
    if on_path(name).is_none() {
        install(packages).with_context(|| format!("{name} is needed and is not on the PATH"))?;
    }
    on_path(name)
        .with_context(|| format!("{name} is still not on the PATH after installing {packages}"))
}

pub fn install(packages: &str) -> Result<()> {
    ensure!(
        on_path("apt-get").is_some(),
        "this system has no apt-get: install its equivalent of {packages}"
    );
    announce(&format!("the system packages {packages}"));
    let apt = |arguments: &str| {
        let line = format!(
            "DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 {arguments}"
        );
        if is_root() {
            command("env", &line).run()
        } else {
            command("sudo", &format!("env {line}")).run()
        }
    };
    apt("update")?;
    apt(&format!("install -y --no-install-recommends {packages}"))
}

pub fn is_root() -> bool {
    command("id", "-u").read().is_ok_and(|user| user == "0")
}

/// The browser for tests: `CHROMIUM` if set, or one on the PATH, or Debian's.
pub fn chromium() -> Result<PathBuf> {
    let found = env::var_os("CHROMIUM").map(PathBuf::from);
    let found = found.or_else(|| {
        ["chromium", "google-chrome", "chromium-browser"].into_iter().find_map(on_path)
    });
    found.map_or_else(|| program("chromium", "chromium fonts-dejavu-core fonts-liberation"), Ok)
}

pub fn chromedriver() -> Result<PathBuf> {
    env::var_os("CHROMEDRIVER")
        .map_or_else(|| program("chromedriver", "chromium-driver"), |path| Ok(path.into()))
}
