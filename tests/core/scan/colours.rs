//! Colour codes after what people do to them, and codes in one ink that only look like those.

use lab::pictures::random_modules;
use lab::print::tilted;
use relaxed_denoise::qr::{Channel, Picture, Scan};

use super::pictures::{at, code, from_fn, noised, read, recoloured, resampled, symbol, texts, texts_of};
use crate::support::test;

const CHANNELS: [Channel; 3] = [Channel::Red, Channel::Green, Channel::Blue];

/// For an odd seed they differ only at the end, as links do. Their layers then share most modules.
pub fn messages(seed: u32) -> [String; 3] {
    match seed % 2 {
        0 => texts(30, seed),
        _ => texts(6, seed).map(|end| format!("https://example.org/ticket/{end}")),
    }
}

/// Each row of `mix` gives one channel from the three layers and a constant, all from 0 to 1.
pub fn mixed(picture: &Picture, mix: [[f64; 4]; 3]) -> Picture {
    recoloured(picture, |pixel| {
        let [r, g, b] = mix.map(|row| (0..4).map(|c| row[c] * f64::from(pixel[c])).sum::<f64>() as u8);
        [r, g, b, 255]
    })
}

fn photographed(picture: &Picture, seed: u32) -> Picture {
    noised(&tilted(picture, 0.3 * f64::from(seed), [0.04, -0.03]).unwrap(), 0.02, seed)
}

/// Every message is either given in its own channel or said to be missing there. Gives how many were read.
fn account(scan: &Scan, sent: &[String; 3]) -> usize {
    for (channel, text) in CHANNELS.iter().zip(sent) {
        match scan.payloads.iter().find(|payload| payload.channel == *channel) {
            Some(payload) => assert_eq!(payload.text.as_ref(), Some(text)),
            None => assert!(scan.failures.iter().any(|failure| failure.channel == *channel), "{scan:?}"),
        }
    }
    scan.payloads.len()
}

pub const WARM_PRINT: [[f64; 4]; 3] =
    [[0.6, 0.08, 0.0, 0.2], [0.12, 0.35, 0.03, 0.12], [0.02, 0.14, 0.1, 0.1]];

#[test]
fn mixed_and_faded_colours_are_read_in_their_own_channels() {
    let dark_mode = [[0.574, -1.43, -0.144, 1.0], [-0.426, -0.43, -0.144, 1.0], [-0.426, -1.43, 0.856, 1.0]];
    let washed_out = [[0.33, 0.4, 0.07, 0.1], [0.22, 0.51, 0.07, 0.1], [0.22, 0.4, 0.18, 0.1]];
    for (name, mix, least) in
        [("dark", dark_mode, 19), ("warm", WARM_PRINT, 24), ("washed out", washed_out, 22)]
    {
        let messages_read = |seed: u32| {
            let picture = mixed(&symbol(&messages(seed)).render(6, 4).unwrap(), mix);
            account(&read(&photographed(&picture, seed)), &messages(seed))
        };
        let count: usize = (0..8).map(messages_read).sum();
        assert!(count >= least, "{name}: {count} of 24");
    }
}

#[test]
fn plates_that_have_slipped_are_read() {
    for seed in 0..4 {
        let sharp = symbol(&messages(seed)).render(8, 4).unwrap();
        let last = sharp.width() - 1;
        let plate = |x: usize, y: usize, layer: usize| {
            let (right, down) = [(0, 3), (6, 0), (5, 6)][layer];
            at(&sharp, (x + right).min(last), (y + down).min(last))[layer]
        };
        let slipped = from_fn(last, last, |x, y| [plate(x, y, 0), plate(x, y, 1), plate(x, y, 2), 255]);
        assert_eq!(account(&read(&photographed(&mixed(&slipped, WARM_PRINT), seed)), &messages(seed)), 3);
    }
}

#[test]
fn a_faded_code_whose_other_layers_are_destroyed_is_not_taken_for_black_and_white() {
    for seed in 0..4 {
        let (code, junk) = (symbol(&messages(seed)), random_modules(29, seed).unwrap());
        let destroyed = from_fn(29, 29, |x, y| match (at(&code, x, y), at(&junk, x, y)) {
            ([_, green, ..], [red, _, blue, _]) if x.min(y) > 8 || (9..21).contains(&x.max(y)) => {
                [red, green, blue, 255]
            }
            (pixel, _) => pixel,
        });
        let grey = mixed(&destroyed.render(6, 4).unwrap(), [[0.15, 0.6, 0.1, 0.1]; 3]);
        let found = read(&photographed(&grey, seed));
        assert_eq!((texts_of(&found), found.failures.len()), (vec![&messages(seed)[1][..]], 2));
    }
}

#[test]
fn lost_layers_are_reported_even_if_they_differ_in_one_block_only() {
    for seed in 0..4 {
        let [start, ..] = texts(130, seed);
        let sent = ["a", "b", "c"].map(|end| format!("{start}{end}"));
        let code = symbol(&sent);
        let junk = random_modules(code.width(), seed).unwrap();
        let destroyed =
            from_fn(code.width(), code.width(), |x, y| match (at(&code, x, y), at(&junk, x, y)) {
                ([r, green, b, _], [red, _, blue, _]) if (r != green || b != green) && x.min(y) > 8 => {
                    [red, green, blue, 255]
                }
                ([_, green, ..], _) => [green, green, green, 255],
            });
        let picture = mixed(&destroyed.render(6, 4).unwrap(), WARM_PRINT);
        let found = read(&photographed(&picture, seed));
        assert_eq!((texts_of(&found), found.failures.len()), (vec![&sent[1][..]], 2));
    }
}

#[test]
fn a_lost_layer_is_not_given_its_neighbours_text() {
    let without_yellow = [[0.7, 0.05, 0.0, 0.2], [0.15, 0.6, 0.0, 0.15], [0.03, 0.3, 0.0, 0.45]];
    for seed in 0..4 {
        let found =
            read(&photographed(&mixed(&symbol(&messages(seed)).render(6, 4).unwrap(), without_yellow), seed));
        assert_eq!(account(&found, &messages(seed)), 2);
    }
}

#[test]
fn two_layers_that_really_say_the_same_are_both_given() {
    let [one, other, _] = messages(0);
    for order in [[0, 0, 1], [0, 1, 0], [1, 0, 0]] {
        let sent = order.map(|which| [&one, &other][which].clone());
        assert_eq!(account(&read(&photographed(&symbol(&sent).render(6, 4).unwrap(), 1)), &sent), 3);
    }
}

/// The product of three layers with like messages often passes error correction, and a dark mode nearly shows it.
#[test]
fn the_product_of_three_layers_is_never_a_message() {
    for seed in (1..24).step_by(2) {
        let code = symbol(&messages(seed)).render(4, 4).unwrap();
        let picture = recoloured(&code, |[r, g, b, _]| {
            let product = r ^ g ^ b;
            [r / 2 + product / 4, g, b / 3 + r / 3, 255]
        });
        account(&read(&picture), &messages(seed));
    }
}

#[test]
fn decorated_codes_in_one_ink_raise_no_alarm() {
    for seed in 0..4 {
        let (code, sent) = code(30, 2 * seed);
        let (plain, confetti) = (code.render(6, 4).unwrap(), random_modules(37, seed).unwrap());
        let side = plain.width();
        let inked = |ink: &dyn Fn(usize, usize) -> [u8; 4]| {
            from_fn(side, side, |x, y| if at(&plain, x, y)[0] == 0 { ink(x, y) } else { [255; 4] })
        };
        let fringe =
            |x: usize, y: usize, by: usize| at(&plain, (x + by).min(side - 1), (y + by / 2).min(side - 1))[0];
        let is_logo = |x: usize, y: usize| x.abs_diff(side / 2).max(y.abs_diff(side / 2)) < 16;
        let forms = [
            ("gradient", inked(&|x, y| [(x / 2) as u8, 20, (y / 2) as u8, 255])),
            (
                "confetti",
                inked(&|x, y| {
                    let [r, g, b, a] = at(&confetti, x / 6, y / 6);
                    [r / 2, g / 3, b / 2, a]
                }),
            ),
            ("fringes", from_fn(side, side, |x, y| [fringe(x, y, 0), fringe(x, y, 2), fringe(x, y, 4), 255])),
            (
                "logo",
                from_fn(side, side, |x, y| {
                    if is_logo(x, y) { at(&confetti, x / 6, y / 6) } else { at(&plain, x, y) }
                }),
            ),
        ];
        for (name, form) in forms {
            for found in [read(&form), read(&photographed(&form, seed))] {
                assert_eq!(
                    (texts_of(&found), found.failures.len()),
                    (vec![&sent[0][..]], 0),
                    "{name} {seed}"
                );
            }
        }
    }
}

#[test]
fn two_colours_of_like_brightness() {
    let (code, sent) = code(30, 0);
    let pairs = [([255, 0, 0], [0, 0, 255]), ([255, 0, 0], [0, 128, 128]), ([0, 200, 0], [0, 0, 200])];
    for (ink, paper) in pairs {
        let picture = recoloured(&code.render(5, 4).unwrap(), |[light, ..]| {
            let [r, g, b] = if light == 0 { ink } else { paper };
            [r, g, b, 255]
        });
        let found = read(&picture);
        assert_eq!((texts_of(&found), found.payloads[0].channel), (vec![&sent[0][..]], Channel::All));
    }
}

#[test]
fn layers_of_different_sizes() {
    (0..12).for_each(read_layers_of_different_sizes);
}

fn read_layers_of_different_sizes(seed: u32) {
    let codes = [30, 50, 70].map(|length| code(length, length as u32 + 2 * seed));
    let layers = codes.each_ref().map(|(code, _)| {
        let large = code.render(8, 4).unwrap();
        let scale = large.width() as f64 / 300.0;
        resampled(&large, 300, 1.0, |x, y| (x * scale, y * scale))
    });
    let picture = from_fn(300, 300, |x, y| [0, 1, 2, 3].map(|c| at(&layers[c % 3], x, y)[c]));
    assert_eq!(account(&read(&picture), &codes.map(|(_, sent)| sent[0].clone())), 3, "seed {seed}");
}
