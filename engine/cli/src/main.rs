//! The `auscult` command: reads files, runs the engine that their kind calls for, prints the report.

mod arguments;
mod print;
mod tools;

use std::{
    fs,
    io::{self, Read, Write},
    path::{Path, PathBuf},
    process::ExitCode,
    time::Instant,
};

use arguments::{Arguments, Command, Inputs};
use auscult_core::{Budget, Diagnostic, MAX_FILE_BYTES, Options, Outcome, Report, Source};
use clap::Parser;

fn main() -> ExitCode {
    let done = match Arguments::parse().command {
        Command::Check { inputs, json } => {
            let report = check(&inputs).unwrap_or_else(Report::refused);
            let text = if json { print::json(&report) } else { print::checks(&report) };
            if !json {
                eprint!("{}", print::diagnostics(&report.diagnostics));
            }
            write(None, text.as_bytes()).map(|()| report.outcome())
        }
        Command::Export { format, inputs, output } => export(&format, &inputs)
            .and_then(|bytes| write(output.as_deref(), &bytes))
            .map(|()| Outcome::NothingFails),
    };
    let outcome = done.unwrap_or_else(|diagnostics| {
        eprint!("{}", print::diagnostics(&diagnostics));
        Outcome::BadInput
    });
    ExitCode::from(outcome as u8)
}

fn check(inputs: &Inputs) -> Result<Report, Vec<Diagnostic>> {
    let (sources, options) = (read_all(&inputs.files)?, inputs.options());
    let tool = tools::choose(&sources)?;
    Ok((tool.check)(&sources, &options, &budget(tool, &options)))
}

fn export(format: &str, inputs: &Inputs) -> Result<Vec<u8>, Vec<Diagnostic>> {
    let (sources, options) = (read_all(&inputs.files)?, inputs.options());
    let tool = tools::choose(&sources)?;
    tool.exporter(format, &sources[0].name)?(&sources, &options, &budget(tool, &options))
}

fn budget(tool: &tools::Tool, options: &Options) -> Budget<'static> {
    let began = Instant::now();
    Budget::new(options.seconds.unwrap_or(tool.default_seconds), move || {
        began.elapsed().as_secs_f64()
    })
}

fn read_all(paths: &[PathBuf]) -> Result<Vec<Source>, Vec<Diagnostic>> {
    let (mut sources, mut errors) = (Vec::new(), Vec::new());
    for path in paths {
        match read(path) {
            Ok(source) => sources.push(source),
            Err(error) => errors.push(error),
        }
    }
    if errors.is_empty() { Ok(sources) } else { Err(errors) }
}

fn read(path: &Path) -> Result<Source, Diagnostic> {
    let name = path.display().to_string();
    let mut bytes = Vec::new();
    fs::File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| Diagnostic::error(&name, format!("Cannot read the file: {error}.")))?;
    Source::admit(&name, bytes.len() as u64)?;
    Ok(Source { name, bytes })
}

fn write(path: Option<&Path>, bytes: &[u8]) -> Result<(), Vec<Diagnostic>> {
    let written = match path {
        Some(path) => fs::write(path, bytes),
        None => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
    };
    match written {
        // A reader such as `head` may leave early; the exit status must still be the verdict.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            let name = path.map_or("standard output".into(), Path::to_string_lossy);
            Err(Diagnostic::error(&name, format!("Cannot write: {error}.")).into())
        }
        _ => Ok(()),
    }
}
