//! The command line's grammar.

use std::path::PathBuf;

use auscult_core::Options;
use clap::{Args, Parser, Subcommand};

const EXIT_STATUSES: &str = "Exit status: 0 nothing fails, 1 something fails, 2 bad input, 3 nothing fails but something is undecided.";

/// Safety checks for medical devices. An engineering aid, not a certified medical device.
#[derive(Parser)]
#[command(name = "auscult", version, after_help = EXIT_STATUSES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run every check on a model. The files' kinds choose the tool.
    #[command(after_help = EXIT_STATUSES)]
    Check {
        #[command(flatten)]
        inputs: Inputs,
        /// Print the report as JSON.
        #[arg(long)]
        json: bool,
    },
    /// Write a model in another format.
    Export {
        #[arg(help = crate::tools::formats_help())]
        format: String,
        #[command(flatten)]
        inputs: Inputs,
        /// Write to this file instead of standard output.
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
}

#[derive(Args)]
pub struct Inputs {
    /// The files of one model, or a project as a folder or a zip.
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Give a constant or a setting its value.
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
    /// The time limit. What is still open then is reported as undecided.
    #[arg(long, value_name = "N", value_parser = positive)]
    seconds: Option<f64>,
    /// Alarms: the exponent of additive masking [default: 0.33].
    #[arg(long, value_name = "A", value_parser = positive)]
    alpha: Option<f64>,
    /// Alarms: the measured level of a recording's loudest pulse, in dB SPL.
    #[arg(long, value_name = "DB", value_parser = positive)]
    level: Option<f64>,
    /// Alarms: also screen those with a priority against IEC 60601-1-8.
    #[arg(long)]
    iec: bool,
    /// Alarms: also estimate how often each is masked when the others run at random phases.
    #[arg(long)]
    likelihood: bool,
    /// Alarms: also list every minimal set of alarms that can mask each one.
    #[arg(long)]
    every_case: bool,
    /// Tasks: which reading of the erroneous transitions to follow [default: paper].
    #[arg(long, value_parser = ["paper", "translator"])]
    rules: Option<String>,
    /// Tasks: the width to which a probability is bracketed [default: 1e-4, less for rare outcomes].
    #[arg(long, value_name = "P", value_parser = positive)]
    precision: Option<f64>,
}

impl Inputs {
    /// A project's `stored` options, with those given here in their place.
    pub fn options_over(&self, stored: &Options) -> Options {
        Options {
            seconds: self.seconds.or(stored.seconds),
            set: stored.set.clone().into_iter().chain(self.set.iter().cloned()).collect(),
            alpha: self.alpha.or(stored.alpha),
            level: self.level.or(stored.level),
            iec: self.iec || stored.iec,
            likelihood: self.likelihood || stored.likelihood,
            every_case: self.every_case || stored.every_case,
            rules: self.rules.clone().or(stored.rules.clone()),
            precision: self.precision.or(stored.precision),
        }
    }
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && *number > 0.0)
        .ok_or("give a number above 0")
}
