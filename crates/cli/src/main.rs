//! The command `relaxed-denoise`. It only moves files: all the work is the library's.

mod batch;
mod clean;
mod columns;
mod compose;
mod input;
mod memory;
mod output;
mod picture;
mod plot;
mod progress;
mod reading;
mod scan;
mod targets;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

/// Scans QR codes, and cleans orientation logs and crystal maps.
#[derive(Parser)]
#[command(
    name = "relaxed-denoise",
    version,
    after_help = "The exit status is 1 if any file failed, and 2 for a wrong command."
)]
enum Command {
    /// Prints the payloads of every code in each picture
    Scan(scan::Arguments),
    /// Removes outliers and noise from logs and maps, and fills their gaps
    Clean(Box<clean::Arguments>),
    /// Writes a colour code of three messages as PNG or SVG
    Compose(compose::Arguments),
    /// Prints the script that completes this command in a shell
    Completions { shell: clap_complete::Shell },
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Scan(arguments) => scan::run(&arguments),
        Command::Clean(arguments) => clean::run(&arguments),
        Command::Compose(arguments) => compose::run(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "relaxed-denoise", &mut script);
            std::io::stdout().write_all(&script).map(|()| ExitCode::SUCCESS).map_err(Into::into)
        }
    };
    outcome.unwrap_or_else(|error| match error.downcast_ref::<std::io::Error>().map(std::io::Error::kind) {
        // The reader has all that it wants, as after `| head`.
        Some(ErrorKind::BrokenPipe) => ExitCode::SUCCESS,
        kind => {
            output::say(&format!("{error:#}"));
            ExitCode::from(if kind.is_some() { 1 } else { 2 })
        }
    })
}

/// A flag's number, within a range.
fn between(least: f64, most: f64) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| (least..=most).contains(number));
        number.ok_or_else(|| format!("it must be a number from {least} to {most:?}"))
    }
}

/// A flag's value, spelled as in the library's JSON.
fn named<T: serde::de::DeserializeOwned>(name: &str) -> serde_json::Result<T> {
    serde_json::from_value(name.into())
}
