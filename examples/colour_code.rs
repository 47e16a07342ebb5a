//! Writes a colour code, buries it in noise, restores it and reads it.
//!
//!     cargo run --release --example colour_code

use relaxed_denoise::qr::{Level, Picture, ScanOptions, compose, scan};
use relaxed_denoise::{Graph, Model, Options, Problem, Result, denoise};

fn main() -> Result<()> {
    let code = compose(["one", "two", "three"], Level::M)?.render(8, 4)?;
    let (width, height) = (code.width(), code.height());

    // Black is −1 and white is 1. A chaotic sine stands in for noise, to keep the example free of dependencies.
    let noise = |at: usize| 1.4 * ((at * at % 65_521) as f64).sin();
    let channels = code.rgba().chunks(4).flat_map(|pixel| &pixel[..3]);
    let data = channels.enumerate().map(|(at, &value)| f64::from(value) / 127.5 - 1.0 + noise(at)).collect();

    let problem = Problem::new(Model::BinaryTv, Graph::Grid { width, height }, (3, 1), 0.9, data)?;
    let answer = denoise(problem, Options::default())?;
    println!(
        "{:?} after {} iterations: F = {:.2} ≥ {:.2}",
        answer.status, answer.iterations, answer.objective, answer.lower_bound
    );

    let rgba = answer
        .solution
        .chunks(3)
        .flat_map(|rgb| [rgb[0], rgb[1], rgb[2], 1.0])
        .map(|value| if value > 0.0 { 255 } else { 0 });
    for payload in scan(&Picture::new(width, height, rgba.collect())?, &ScanOptions::default())?.payloads {
        println!("{:?}: {}", payload.channel, payload.text.unwrap_or_default());
    }
    Ok(())
}
