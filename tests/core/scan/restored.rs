//! What the lab does with an upload: it straightens the code, chooses λ, and solves. That must never make it worse.

use lab::pictures::{add_noise, to_field, to_picture};
use lab::print::{printed, tilted};
use lab::tuning::estimate_lambda;
use relaxed_denoise::qr::{Picture, ScanOptions, scan};
use relaxed_denoise::{Graph, Model, Options, Problem, denoise};

use super::colours::{WARM_PRINT, messages, mixed};
use super::pictures::{at, code, from_fn, noised, pasted, read, resampled, symbol, texts_of};
use crate::support::test;

/// The restored picture, and the number of its values that differ from the code, before and after.
fn restored(upload: &Picture, noise: f64) -> (Picture, [usize; 2]) {
    let symbol = scan(upload, &ScanOptions::default().straighten(true)).unwrap().symbol.unwrap();
    let module = symbol.straightened.as_ref().unwrap().width() / symbol.modules;
    let straightened = symbol.straightened.unwrap().render(1, 4 * module).unwrap();
    let (side, mut data) = (straightened.width(), to_field(&straightened));
    add_noise(&mut data, noise, 0.0, 1);
    let lambda = estimate_lambda(&data, side, module as f64);
    let problem = Problem::new(
        Model::BinaryTv,
        Graph::Grid { width: side, height: side },
        (3, 1),
        lambda,
        data.clone(),
    );
    let solution = denoise(problem.unwrap(), Options::default()).unwrap().solution;
    let truth = to_field(&symbol.clean.unwrap().render(module, 4).unwrap());
    let wrong =
        [&data, &solution].map(|field| field.iter().zip(&truth).filter(|&(a, b)| a * b <= 0.0).count());
    (to_picture(side, side, &solution).unwrap(), wrong)
}

#[test]
fn a_flawless_picture_has_no_wrong_pixel() {
    for (module, length, offset) in
        [(1, 30, 3), (3, 400, 4), (5, 30, 7), (6, 30, 0), (8, 700, 5), (13, 30, 1)]
    {
        let plain = code(length, module as u32).0.render(module, 4).unwrap();
        let side = plain.width() + 9;
        assert_eq!(
            restored(&pasted(&plain, (side, side), (offset, 2), [255; 4]), 0.0).1,
            [0, 0],
            "{module} px"
        );
    }
}

#[test]
fn painted_finders_are_no_errors() {
    let code = symbol(&messages(0));
    let painted = from_fn(29, 29, |x, y| match at(&code, x, y) {
        [0, 0, 0, _] if x < 7 && y < 7 => [0, 255, 0, 255],
        pixel => pixel,
    });
    assert_eq!(restored(&painted.render(5, 4).unwrap(), 0.0).1, [0, 0]);
}

#[test]
fn a_photograph_that_reads_still_reads_when_restored() {
    for seed in 0..6 {
        let sent = messages(seed);
        let sharp = symbol(&sent).render(6, 4).unwrap();
        let side = sharp.width();
        let soft = resampled(&sharp, side, 8.0, |x, y| (x, y));
        let small = resampled(&sharp, side * 2 / 5, 1.3, |x, y| (2.5 * x, 2.5 * y));
        let warm = tilted(&mixed(&soft, WARM_PRINT), 0.5, [0.05, 0.0]).unwrap();
        for (name, upload) in
            [("print", printed(&sharp, seed).unwrap()), ("small", small), ("warm", noised(&warm, 0.01, seed))]
        {
            assert_eq!(texts_of(&read(&restored(&upload, 0.0).0)), sent, "{name} {seed}");
        }
    }
}

#[test]
fn noise_that_is_added_to_an_upload_is_removed() {
    let (picture, [before, after]) = restored(&symbol(&messages(0)).render(6, 4).unwrap(), 0.8);
    assert!(after < before / 10, "{before} and {after}");
    assert_eq!(texts_of(&read(&picture)), messages(0));
}

#[test]
fn a_lost_layer_is_not_restored_as_a_copy_of_its_neighbour() {
    for (lost, side) in [(0, 18), (1, 19), (2, 18), (2, 20)] {
        let code = symbol(&messages(0));
        let stained = from_fn(29, 29, |x, y| {
            let mut pixel = at(&code, x, y);
            pixel[lost] = if x.min(y) >= 29 - side { 255 } else { pixel[lost] };
            pixel
        });
        let upload = stained.render(8, 4).unwrap();
        let symbol = scan(&upload, &ScanOptions::default().straighten(true)).unwrap().symbol.unwrap();
        let mut kept = messages(0).to_vec();
        kept.remove(lost);
        assert_eq!(
            texts_of(&read(&symbol.straightened.unwrap().render(1, 32).unwrap())),
            kept,
            "{lost} {side}"
        );
    }
}
