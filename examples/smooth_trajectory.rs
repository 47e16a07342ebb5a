//! Smooths the orientations in a file, and prints the file with nothing else changed.
//!
//!     cargo run --release --example smooth_trajectory -- poses.txt 0.5 > smoothed.txt

use std::error::Error;
use std::io::Write;
use std::process::ExitCode;

use relaxed_denoise::{Model, Options, denoise, frames};

const SAMPLE: &[u8] = b"time,qw,qx,qy,qz\n0,1,0,0,0\n1,0.99,0.14,0,0\n2,,,,\n3,0.98,0.17,0.1,0\n";

fn smooth() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let file = arguments.next().map_or_else(|| Ok(SAMPLE.to_vec()), std::fs::read)?;
    let lambda = arguments.next().map_or(Ok(0.5), |text| text.parse())?;

    let read = frames::read(&file, None)?;
    let answer = denoise(read.problem(Model::StiefelTikhonov, lambda)?, Options::default())?;
    eprintln!("{} {:?} after {} iterations.", read.description, answer.status, answer.iterations);
    Ok(std::io::stdout().write_all(&frames::write(&file, None, &answer.solution)?)?)
}

fn main() -> ExitCode {
    smooth().inspect_err(|error| eprintln!("{error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
