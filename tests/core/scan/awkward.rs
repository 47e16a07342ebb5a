//! Codes that are hard to find or to sample, and many at once.

use std::f64::consts::PI;

use lab::pictures::random_modules;
use lab::print::tilted;
use relaxed_denoise::limits;
use relaxed_denoise::qr::{Picture, Scan, ScanOptions, scan_all};

use super::pictures::{at, code, from_fn, noised, pasted, read, resampled, texts_of};
use crate::support::test;

/// `place` takes a point of the result to one of the code, both from −½ to ½.
fn assert_reads(name: &str, length: usize, pixels: usize, place: &dyn Fn(f64, f64) -> (f64, f64)) {
    for seed in 0..4 {
        let (code, sent) = code(length, seed);
        let (code, (sine, cosine)) = (code.render(pixels, 4).unwrap(), (1.3 * f64::from(seed)).sin_cos());
        let side = code.width() as f64;
        let warped = resampled(&code, code.width() * 3 / 2, 1.5, |x, y| {
            let (x, y) = (x / side - 0.75, y / side - 0.75);
            let (u, v) = place(x * cosine + y * sine, y * cosine - x * sine);
            ((u + 0.5) * side, (v + 0.5) * side)
        });
        assert_eq!(texts_of(&read(&noised(&warped, 0.03, seed))), sent, "{name}, seed {seed}");
    }
}

#[test]
fn codes_from_the_side() {
    for lean in [50f64, 67.0].map(f64::to_radians) {
        assert_reads("leaning", 30, 10, &|x, y| {
            let u = 2.5 * x / (2.5 * lean.cos() - x * lean.sin()).max(1e-3);
            (u, y * (1.0 + u * lean.sin() / 2.5))
        });
    }
    assert_reads("squeezed", 30, 12, &|x, y| (3.0 * x, y));
}

#[test]
fn dense_codes_on_bent_paper_and_on_a_bottle() {
    assert_reads("bowed", 900, 4, &|x, y| (x + 0.005 * (2.0 * PI * x).sin(), y + 0.025 * (PI * x).cos()));
    assert_reads("bottle", 150, 8, &|x, y| {
        let angle = (x / 0.55).clamp(-1.0, 1.0).asin();
        (0.55 * angle, y * (1.0 + 0.18 * (1.0 - angle.cos())))
    });
}

#[test]
fn any_one_finder_may_be_lost() {
    for seed in 0..6 {
        let (code, sent) = code(50, seed);
        let (left, top) = [(0, 0), (code.width() - 7, 0), (0, code.width() - 7)][seed as usize / 2];
        let is_torn = |x: usize, y: usize| (left..left + 7).contains(&x) && (top..top + 7).contains(&y);
        let torn =
            from_fn(
                code.width(),
                code.width(),
                |x, y| if is_torn(x, y) { [255; 4] } else { at(&code, x, y) },
            );
        let picture = tilted(&torn.render(6, 4).unwrap(), f64::from(seed), [0.05, -0.04]).unwrap();
        assert_eq!(texts_of(&read(&picture)), sent, "seed {seed}");
    }
}

#[test]
fn a_code_without_any_quiet_zone_on_black() {
    let (code, sent) = code(30, 0);
    assert_eq!(
        texts_of(&read(&pasted(&code.render(8, 0).unwrap(), (300, 300), (30, 30), [0, 0, 0, 255]))),
        sent
    );
}

fn sheet(columns: usize, rows: usize) -> (Picture, Vec<Vec<String>>) {
    let (codes, sent): (Vec<_>, _) = (0..columns * rows).map(|seed| code(12, seed as u32)).unzip();
    let codes: Vec<Picture> = codes.iter().map(|code| code.render(3, 3).unwrap()).collect();
    let side = codes[0].width();
    (
        from_fn(columns * side, rows * side, |x, y| {
            at(&codes[y / side * columns + x / side], x % side, y % side)
        }),
        sent,
    )
}

#[test]
fn every_code_of_a_sheet_is_read_in_rows_up_to_the_limit() {
    let all = |picture: &Picture| scan_all(picture, &ScanOptions::default()).unwrap();
    let (picture, sent) = sheet(5, 5);
    assert_eq!(
        all(&tilted(&picture, 0.03, [0.02, 0.01]).unwrap()).iter().map(texts_of).collect::<Vec<_>>(),
        sent
    );
    let failures = |scans: &[Scan]| -> Vec<String> {
        scans.iter().flat_map(|scan| &scan.failures).map(|failure| failure.reason.clone()).collect()
    };
    let (full, too_many) = (all(&sheet(16, 16).0), all(&sheet(20, 20).0));
    assert_eq!((full.len(), failures(&full)), (limits::CODES, vec![]));
    assert_eq!(too_many.len(), limits::CODES);
    assert!(matches!(&failures(&too_many)[..], [reason] if reason.contains("more than 256 codes")));
}

#[test]
fn scan_gives_the_largest_code_that_reads_and_scan_all_the_broken_one_too() {
    let [(small, _), (middle, sent), (large, _)] = [0, 1, 2].map(|seed| code(30, seed));
    let junk = random_modules(29, 1).unwrap();
    let grey = |value: u8| [value, value, value, 255];
    let broken =
        from_fn(29, 29, |x, y| grey(at(if (9..20).contains(&x.min(y)) { &junk } else { &large }, x, y)[0]));
    let parts = [(small, 3), (broken, 8), (middle, 5)].map(|(code, pixels)| {
        pasted(
            &code.render(pixels, 4).unwrap(),
            (300, 300),
            (150 - 37 * pixels / 2, 150 - 37 * pixels / 2),
            [255; 4],
        )
    });
    let picture = from_fn(900, 300, |x, y| at(&parts[x / 300], x % 300, y));
    assert_eq!(texts_of(&read(&picture)), sent);
    let all = scan_all(&picture, &ScanOptions::default()).unwrap();
    assert_eq!(
        all.iter().map(|scan| (scan.payloads.len(), scan.failures.len())).collect::<Vec<_>>(),
        [(1, 0), (0, 1), (3, 0)]
    );
}

/// Real fixed patterns around random data pass every test but error correction, sharp or blurred.
#[test]
fn look_alikes_give_no_payload() {
    // The twelve kinds of picture come round five times natively, and once in each browser.
    for seed in 0..if cfg!(target_arch = "wasm32") { 12 } else { 60 } {
        let (code, junk) = (code(8 + seed as usize % 3 * 15, seed).0, random_modules(29, seed).unwrap());
        let side = code.width();
        let is_fixed =
            |x: usize, y: usize| x == 6 || y == 6 || (x.min(y) < 9 && (x.max(y) < 9 || x.max(y) >= side - 8));
        let fake = from_fn(side, side, |x, y| at(if is_fixed(x, y) { &code } else { &junk }, x, y))
            .render(5, 4)
            .unwrap();
        let picture = resampled(&fake, fake.width(), f64::from(seed % 4 * 4), |x, y| (x, y));
        assert!(
            scan_all(&picture, &ScanOptions::default()).unwrap().iter().all(|scan| scan.payloads.is_empty()),
            "seed {seed}"
        );
    }
}
