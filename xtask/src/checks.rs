//! Linters, tests and benchmarks.

use std::{env, fs, path::Path, process::Command, time::Instant};

use anyhow::{Result, ensure};

use crate::{
    process::{Run, command, files_under},
    setup::{self, node_tool, system, wasm},
    site::{self, Profile},
};

const TEST_REQUIREMENTS: &str = "tests/requirements.txt";
const BENCH_REQUIREMENTS: &str = "tests/bench/requirements.txt";

pub fn all() -> Result<()> {
    stage("lint", lint)?;
    stage("native tests", || command("cargo", "test --release --locked").run())?;
    stage("worker tests", || {
        command("cargo", "test --release --locked -p auscult-tables-worker").run()
    })?;
    stage("peers", || peers(&[]))?;
    stage("site", || site::build(Profile::Optimised))?;
    stage("wasm tests", wasm_tests)?;
    stage("browser tests", || browser(&[]))
}

fn stage(name: &str, work: impl FnOnce() -> Result<()>) -> Result<()> {
    eprintln!("xtask: {name}");
    let began = Instant::now();
    work()?;
    eprintln!("xtask: {name} took {} s", began.elapsed().as_secs());
    Ok(())
}

pub fn lint() -> Result<()> {
    setup::rust_linters()?;
    command("cargo", "fmt --all --check").run()?;
    command("cargo", "clippy --workspace --all-targets --locked -- -D warnings").run()?;
    node_tool("eslint", "--max-warnings 0")?.run()?;
    node_tool("tsc", "-p app/glue")?.run()?;
    node_tool("tsc", "-p app/glue/workers")?.run()?;
    command(setup::python(TEST_REQUIREMENTS)?, "-m ruff check --no-cache --quiet tests").run()
}

fn wasm_tests() -> Result<()> {
    let sandbox = if system::is_root() { r#""--no-sandbox", "# } else { "" };
    let options = format!(
        r#"{{ "binary": {:?}, "args": [{sandbox}"--disable-background-networking"] }}"#,
        system::chromium()?
    );
    let capabilities = env::current_dir()?.join("target/webdriver.json");
    fs::write(&capabilities, format!(r#"{{ "goog:chromeOptions": {options} }}"#))?;
    let profile = Profile::Optimised.cargo_name();
    wasm::tool("cargo", &format!("test --locked --target {} --profile {profile}", wasm::TARGET))?
        .args(["--package", "auscult-alarms-worker", "--test", "in_browser"])
        .env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUNNER", "wasm-bindgen-test-runner")
        .env("CHROMEDRIVER", system::chromedriver()?)
        .env("WASM_BINDGEN_TEST_WEBDRIVER_JSON", capabilities)
        .env("WASM_BINDGEN_TEST_TIMEOUT", "120")
        .run()
}

pub fn browser(arguments: &[String]) -> Result<()> {
    let mut playwright = node_tool("playwright", "test --config tests/playwright.config.mjs")?;
    with_command_line(&mut playwright)?.env("CHROMIUM", system::chromium()?).args(arguments).run()
}

pub fn peers(arguments: &[String]) -> Result<()> {
    let mut unittest =
        command(setup::python(TEST_REQUIREMENTS)?, "-B -m unittest discover tests/peers");
    with_command_line(&mut unittest)?.args(arguments).run()
}

pub fn bench(names: &[String]) -> Result<()> {
    let mut scripts = files_under("tests/bench")?;
    let name_of =
        |script: &Path| script.file_name()?.to_str()?.strip_suffix(".bench.mjs").map(str::to_owned);
    scripts.retain(|script| {
        name_of(script).is_some_and(|name| names.is_empty() || names.contains(&name))
    });
    ensure!(scripts.len() >= names.len(), "tests/bench has no benchmark for one of {names:?}");
    let python = setup::python(BENCH_REQUIREMENTS)?;
    site::build(Profile::Optimised)?;
    for script in scripts {
        let mut node = command("node", "");
        with_command_line(&mut node)?
            .arg(script)
            .env("CHROMIUM", system::chromium()?)
            .env("PYTHON", &python)
            .run()?;
    }
    Ok(())
}

/// Builds `auscult`, and names it to `tester` in the variable `AUSCULT`.
fn with_command_line(tester: &mut Command) -> Result<&mut Command> {
    command("cargo", "build --release").run()?;
    let target =
        env::current_dir()?.join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()));
    Ok(tester.env("AUSCULT", target.join("release/auscult")))
}
