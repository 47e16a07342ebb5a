//! `scan`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::{Mutex, PoisonError};

use anyhow::Result;
use relaxed_denoise::qr::{Channel, Message, Payload, Scan, ScanOptions, join_parts, scan_all};
use serde_json::{Value, json};

use crate::batch::{self, Jobs, Report};
use crate::output::{harmless, json_line, say};
use crate::{input, picture};

#[derive(clap::Args)]
pub struct Arguments {
    /// PNG, JPEG, WebP, GIF, BMP, TIFF or PNM, a folder of them, or - for standard input. With several, each payload follows its file's name and a tab
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Print one line of JSON for each picture, with exact bytes and corners
    #[arg(long)]
    json: bool,
    /// Print the messages that run through several codes whole, after all else, in place of their parts
    #[arg(long)]
    join: bool,
    /// Leave out deblurring and the other slow ways
    #[arg(long)]
    quick: bool,
    #[command(flatten)]
    jobs: Jobs,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let files = input::listed(&arguments.files, picture::ENDINGS)?;
    let with_parts = Mutex::new(Vec::new());
    let mut records: Box<dyn Write> =
        if arguments.json { Box::new(std::io::stdout()) } else { Box::new(std::io::sink()) };
    let status = batch::run(&files, &arguments.jobs, &mut records, |file, _| {
        let (picture, _memory) = picture::decode(input::read(file, picture::MOST_BYTES)?)?;
        let mut scans = scan_all(&picture, &ScanOptions::default().quick(arguments.quick))?;
        let report = arguments.report(file, &scans);
        scans.retain(|scan| arguments.join && scan.payloads.iter().any(|payload| payload.part.is_some()));
        with_parts.lock().unwrap_or_else(PoisonError::into_inner).push((file.to_owned(), scans));
        Ok(report)
    })?;
    let mut with_parts = with_parts.into_inner().unwrap_or_else(PoisonError::into_inner);
    with_parts.retain(|(_, scans)| !scans.is_empty());
    with_parts.sort_by_cached_key(|(own, _)| files.iter().position(|file| file == own));
    Ok(if arguments.print_joined(&with_parts)? { status } else { ExitCode::FAILURE })
}

impl Arguments {
    fn report(&self, file: &Path, scans: &[Scan]) -> Report {
        let payloads = scans.iter().flat_map(|scan| &scan.payloads);
        let shown = payloads.clone().filter(|payload| !(self.json || (self.join && payload.part.is_some())));
        let output: String = shown.map(|payload| self.line(file, payload)).collect();
        let unread = (1..).zip(scans).flat_map(|(number, scan)| {
            scan.failures
                .iter()
                .map(move |failure| format!("code {number}{}: {}", layer(failure.channel), failure.reason))
        });
        let is_in_part = scans.iter().any(|scan| !scan.payloads.is_empty() && !scan.failures.is_empty());
        let warning = is_in_part.then(|| "only a part of its content was read".to_owned());
        Report {
            output: output.into_bytes(),
            notes: if scans.is_empty() {
                vec!["no code found".to_owned()]
            } else {
                warning.into_iter().chain(unread).collect()
            },
            record: self.json.then(|| as_json(file, scans)),
            has_failed: payloads.count() == 0 || is_in_part,
        }
    }

    /// Says whether every part found its message. One that did not is printed as a part, so nothing that was read is lost.
    fn print_joined(&self, with_parts: &[(PathBuf, Vec<Scan>)]) -> Result<bool> {
        let messages =
            join_parts(&with_parts.iter().flat_map(|(_, scans)| scans.clone()).collect::<Vec<_>>());
        let mut is_printed = vec![false; messages.len()];
        let mut are_whole = true;
        for (file, scans) in with_parts {
            for payload in scans.iter().flat_map(|scan| &scan.payloads) {
                let Some(part) = payload.part else { continue };
                let is_its = |message: &Message| (message.count, message.parity) == (part.count, part.parity);
                let line = match messages.iter().position(is_its) {
                    Some(at) if std::mem::replace(&mut is_printed[at], true) => continue,
                    Some(at) if self.json => {
                        let Message { bytes, text, count, parity, .. } = &messages[at];
                        json_line(
                            &json!({ "message": { "bytes": bytes, "text": text, "count": count, "parity": parity } }),
                        )
                    }
                    Some(at) => format!(
                        "{}{}\n",
                        self.name(file),
                        as_text(&messages[at].bytes, messages[at].text.as_deref())
                    ),
                    None => {
                        are_whole = false;
                        say(&format!(
                            "{}: part {} of {} could not be joined to its others",
                            file.display(),
                            part.index + 1,
                            part.count
                        ));
                        if self.json { continue } else { self.line(file, payload) }
                    }
                };
                std::io::stdout().write_all(line.as_bytes())?;
            }
        }
        Ok(are_whole)
    }

    fn line(&self, file: &Path, payload: &Payload) -> String {
        let part = payload.part.map(|part| format!("[part {} of {}] ", part.index + 1, part.count));
        format!(
            "{}{}{}\n",
            self.name(file),
            part.unwrap_or_default(),
            as_text(&payload.bytes, payload.text.as_deref())
        )
    }

    fn name(&self, file: &Path) -> String {
        let is_one_file = matches!(&self.files[..], [given] if given == file);
        if is_one_file { String::new() } else { harmless(&file.to_string_lossy()) + "\t" }
    }
}

fn layer(channel: Channel) -> &'static str {
    match channel {
        Channel::Red => ", red layer",
        Channel::Green => ", green layer",
        Channel::Blue => ", blue layer",
        _ => "",
    }
}

/// Binary data are given in hex.
fn as_text(bytes: &[u8], text: Option<&str>) -> String {
    let hex = || bytes.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(" ");
    text.map_or_else(hex, harmless)
}

fn as_json(file: &Path, scans: &[Scan]) -> Value {
    let payload = |Payload { channel, bytes, text, part, .. }: &Payload| json!({ "channel": channel, "bytes": bytes, "text": text, "part": part });
    let code = |Scan { payloads, failures, symbol, .. }: &Scan| {
        let symbol = symbol.as_ref().map(|symbol| {
            json!({ "corners": symbol.corners, "modules": symbol.modules, "deblurred": symbol.deblurred })
        });
        json!({ "payloads": payloads.iter().map(payload).collect::<Vec<_>>(), "failures": failures, "symbol": symbol })
    };
    json!({ "file": file.to_string_lossy(), "codes": scans.iter().map(code).collect::<Vec<_>>() })
}
