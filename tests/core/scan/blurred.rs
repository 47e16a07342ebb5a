//! Codes under a blur that no threshold reads through.

use lab::blur::{Blur, Kind};
use lab::print::tilted;
use relaxed_denoise::qr::{Picture, ScanOptions, scan};

use super::pictures::{at, code, from_fn, noised, read, texts_of};
use crate::support::test;

const PIXELS: usize = 7;

fn blurred(picture: &Picture, kind: Kind, modules: f64, seed: u32) -> Picture {
    let blur = Blur { kind, size: modules * PIXELS as f64, angle: 0.9 * f64::from(seed) };
    noised(&blur.applied_to(picture).unwrap(), 0.02, seed)
}

#[test]
fn a_blurred_code_is_found_and_read_unless_the_scan_is_quick() {
    for (kind, modules) in [(Kind::Gaussian, 2.9), (Kind::Defocus, 2.8), (Kind::Shake, 3.6)] {
        let mut read_whole = 0;
        for seed in 0..8 {
            let (code, sent) = code(20 + 15 * (seed as usize / 2), seed);
            let sharp = tilted(&code.render(PIXELS, 7).unwrap(), f64::from(seed), [0.05, -0.03]).unwrap();
            let picture = blurred(&sharp, kind, modules, seed);
            let found = read(&picture);
            assert!(
                texts_of(&found).iter().all(|text| sent.iter().any(|sent| sent == text)),
                "a wrong payload"
            );
            read_whole += usize::from(texts_of(&found) == sent && found.symbol.unwrap().deblurred);
            assert!(scan(&picture, &ScanOptions::default().quick(true)).unwrap().payloads.is_empty());
        }
        assert!(read_whole >= 7, "{kind:?}: {read_whole} of 8");
    }
}

#[test]
fn rough_corners_and_uneven_light_will_do() {
    for seed in 0..4 {
        let (code, sent) = code(30, seed);
        let shaken = blurred(&code.render(PIXELS, 4).unwrap(), Kind::Shake, 3.5, seed);
        let side = shaken.width();
        let dimmed = |x: usize, value: u8| (f64::from(value) * (0.7 + 0.3 * x as f64 / side as f64)) as u8;
        let picture = from_fn(side, side, |x, y| {
            [0, 1, 2, 3].map(|c| if c == 3 { 255 } else { dimmed(x, at(&shaken, x, y)[c]) })
        });
        let mut corners = [[23.0, 32.0], [236.0, 24.0], [227.0, 235.0], [33.0, 227.0]];
        corners.rotate_left(seed as usize);
        assert_eq!(
            texts_of(&scan(&picture, &ScanOptions::default().corners(corners)).unwrap()),
            sent,
            "seed {seed}"
        );
    }
}
