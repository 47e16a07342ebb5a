mod awkward;
mod blurred;
mod colours;
mod pictures;
mod restored;
mod scenes;
mod segments;
mod text;

use lab::pictures::{random_modules, to_field, to_picture};
use lab::print::{printed, tilted};
use proptest::prelude::*;
use relaxed_denoise::qr::{Channel, Level, Picture, ScanOptions, compose, scan};

use self::pictures::{
    at, from_codewords, from_fn, noised, pasted, plain_code, read, recoloured, resampled, symbol, texts,
    texts_of,
};
use crate::support::{seeded, test};

#[test]
fn everyday_forms() {
    let texts = texts(30, 1);
    let (code, plain) = (symbol(&texts), symbol(&texts).render(8, 4).unwrap());
    let side = plain.width();
    let inverted = |[r, g, b, a]: [u8; 4]| [!r, !g, !b, a];
    let forms = [
        ("plain", plain.clone()),
        (
            "white saved as transparent black",
            recoloured(&plain, |pixel| if pixel == [255; 4] { [0; 4] } else { pixel }),
        ),
        ("inverted", recoloured(&plain, inverted)),
        (
            "inverted on transparent",
            recoloured(&plain, |pixel| if pixel == [255; 4] { [0; 4] } else { inverted(pixel) }),
        ),
        ("mirrored", from_fn(side, side, |x, y| at(&plain, side - 1 - x, y))),
        ("upside down", from_fn(side, side, |x, y| at(&plain, side - 1 - x, side - 1 - y))),
        ("no margin", code.render(8, 0).unwrap()),
        ("thin margin on black", pasted(&code.render(8, 1).unwrap(), (400, 400), (60, 70), [0, 0, 0, 255])),
        ("one pixel a module", code.render(1, 4).unwrap()),
        (
            "scaled down",
            resampled(&plain, 105, 1.0, |x, y| (x * side as f64 / 105.0, y * side as f64 / 105.0)),
        ),
        (
            "12 megapixels",
            pasted(
                &tilted(&code.render(20, 4).unwrap(), 2.0, [0.1, 0.05]).unwrap(),
                (4000, 3000),
                (2100, 900),
                [190, 185, 170, 255],
            ),
        ),
    ];
    for (name, picture) in forms {
        assert_eq!(texts_of(&read(&picture)), texts, "{name}");
    }
}

#[test]
fn the_largest_symbol() {
    let texts = texts(2300, 2);
    let found = read(&symbol(&texts).render(3, 4).unwrap());
    assert_eq!(
        (texts_of(&found), found.symbol.as_ref().unwrap().modules),
        (texts.each_ref().map(String::as_str).to_vec(), 177)
    );
}

#[test]
fn printed_codes_are_read_straightened_and_redrawn() {
    for seed in 0..8 {
        let (texts, options) =
            (texts(20 + 15 * seed as usize, seed), ScanOptions::default().straighten(true));
        let found = scan(&printed(&symbol(&texts).render(6, 4).unwrap(), seed).unwrap(), &options).unwrap();
        assert_eq!(texts_of(&found), texts, "seed {seed}");
        let found = found.symbol.unwrap();
        assert_eq!(found.clean.unwrap(), symbol(&texts));
        let straightened = found.straightened.unwrap();
        let ideal = to_field(&symbol(&texts).render(straightened.width() / found.modules, 0).unwrap());
        let wrong =
            to_field(&straightened).iter().zip(&ideal).filter(|(seen, ideal)| *seen * *ideal < 0.0).count();
        assert!(wrong < ideal.len() / 12, "seed {seed}: {wrong} of {}", ideal.len());
    }
}

#[test]
fn tilted_codes_in_heavy_noise() {
    for (sigma, least) in [(2.0, 24), (2.5, 22), (4.5, 0)] {
        let layers_read = (0..8).map(|seed| {
            let texts = texts(20 + 10 * (seed as usize % 4), seed);
            let picture =
                tilted(&symbol(&texts).render(8, 4).unwrap(), 0.8 * f64::from(seed), [0.06, -0.04]).unwrap();
            let found = read(&noised(&picture, sigma, seed));
            assert!(
                texts_of(&found).iter().all(|text| texts.iter().any(|sent| sent == text)),
                "a wrong payload"
            );
            found.payloads.len()
        });
        let layers_read: usize = layers_read.sum();
        assert!(layers_read >= least, "σ = {sigma}: {layers_read} of 24");
    }
}

/// A dense code as a camera sees it, one colour a module: inks bleed across channels and neighbours.
#[test]
fn calibration_reads_colours_that_no_threshold_can() {
    let texts = texts(900, 3);
    let (side, ideal) = (symbol(&texts).width(), to_field(&symbol(&texts)));
    let mix = [[0.55, 0.33, 0.12], [0.3, 0.42, 0.28], [0.12, 0.45, 0.43]];
    let seen = (0..ideal.len()).map(|value| {
        let (x, y, channel) = (value / 3 % side, value / 3 / side, value % 3);
        let mixed = |x: usize, y: usize| {
            (0..3)
                .map(|layer| {
                    mix[channel][layer] * ideal[3 * (y.min(side - 1) * side + x.min(side - 1)) + layer]
                })
                .sum::<f64>()
        };
        let bled = 0.64 * mixed(x, y)
            + 0.09 * (mixed(x + 1, y) + mixed(x, y + 1) + mixed(x.max(1) - 1, y) + mixed(x, y.max(1) - 1));
        (1.1 + 0.7 * bled) * (0.55 + 0.45 * x as f64 / side as f64) - 1.0
    });
    let seen: Vec<f64> = seen.collect();
    let thresholded = seen.iter().enumerate().filter(|&(at, seen)| {
        (seen + 1.0 - 1.1 * (0.55 + 0.45 * (at / 3 % side) as f64 / side as f64)) * ideal[at] < 0.0
    });
    // Level M mends about 2% of the bits.
    assert!(thresholded.count() > ideal.len() / 20, "even a threshold that knows the light must fail");
    let far = side as f64;
    let options =
        ScanOptions::default().modules(side).corners([[0.0, 0.0], [far, 0.0], [far, far], [0.0, far]]);
    assert_eq!(
        texts_of(&scan(&noised(&to_picture(side, side, &seen).unwrap(), 0.01, 1), &options).unwrap()),
        texts
    );
}

#[test]
fn finders_painted_in_colour() {
    let texts = texts(150, 4);
    let code = symbol(&texts);
    let far = code.width() - 7;
    let painted = from_fn(code.width(), code.width(), |x, y| {
        match (at(&code, x, y), x < 7, y < 7, x >= far || y >= far) {
            ([0, 0, 0, _], true, true, _) => [0, 255, 0, 255],
            ([0, 0, 0, _], false, true, true) => [255, 255, 0, 255],
            ([0, 0, 0, _], true, false, true) => [0, 0, 255, 255],
            (pixel, ..) => pixel,
        }
    });
    assert_eq!(texts_of(&read(&painted.render(5, 0).unwrap())), texts);
}

#[test]
fn one_message_through_three_layers_is_one_payload_and_never_a_fragment() {
    // Byte mode and a length, then the text four bits out of step, a terminator and padding.
    let text = texts(100, 5)[0].clone();
    let nibbles: Vec<u8> = [4]
        .into_iter()
        .chain([100].into_iter().chain(text.bytes()).flat_map(|byte| [byte >> 4, byte & 15]))
        .chain([0])
        .collect();
    let stream: Vec<u8> = nibbles
        .chunks(2)
        .map(|pair| pair[0] << 4 | pair[1])
        .chain([0xec, 0x11].into_iter().cycle())
        .take(3 * 44)
        .collect();
    let picture = from_codewords(3, [&stream[..44], &stream[44..88], &stream[88..]]).render(6, 4).unwrap();
    let found = read(&picture);
    assert_eq!((found.payloads[0].channel, texts_of(&found)), (Channel::All, vec![&text[..]]));

    let without_red = read(&recoloured(&picture, |[_, g, b, a]| [g & b, g, b, a]));
    assert_eq!((without_red.payloads.len(), without_red.failures.len()), (0, 3));
}

#[test]
fn a_lost_layer_is_reported_and_the_others_are_read() {
    let texts = texts(30, 6);
    let (code, junk) = (symbol(&texts), random_modules(29, 1).unwrap());
    let damaged = from_fn(29, 29, |x, y| {
        let [r, g, b, a] = at(&code, x, y);
        [r, if x > 8 && y > 8 { at(&junk, x, y)[0] } else { g }, b, a]
    });
    let found = read(&damaged.render(5, 4).unwrap());
    assert_eq!(texts_of(&found), [&texts[0], &texts[2]]);
    assert_eq!((found.failures[0].channel, found.symbol.unwrap().clean), (Channel::Green, None));
}

#[test]
fn a_blank_outline_passes_no_error_correction() {
    let options =
        ScanOptions::default().modules(21).corners([[0.0, 0.0], [42.0, 0.0], [42.0, 42.0], [0.0, 42.0]]);
    let found = scan(&from_fn(42, 42, |_, _| [128, 128, 128, 255]), &options).unwrap();
    assert!(found.failures[0].reason.starts_with("too many wrong modules"), "{:?}", found.failures);
}

#[test]
fn black_and_white_photographs() {
    let code =
        plain_code(|bits| bits.push_optimal_data(b"HELLO 0123456789 world").unwrap()).render(6, 4).unwrap();
    let wavy = resampled(&code, 222, 1.5, |x, y| (x + 2.5 * (y / 28.0).sin(), y + 2.5 * (x / 33.0).sin()));
    let blue_ink = recoloured(&code, |[light, ..]| [light.max(40), light.max(90), 250, 255]);
    let dim = recoloured(&tilted(&code, 0.7, [0.35, -0.2]).unwrap(), |[light, ..]| {
        [60 + light / 3, 50 + light / 3, 50 + light / 4, 255]
    });
    for (name, picture) in [
        ("wavy", wavy),
        ("blue ink", blue_ink),
        ("dim and noisy", noised(&dim, 0.6, 1)),
        ("dim and askew", dim),
    ] {
        let found = read(&picture);
        assert_eq!(texts_of(&found), ["HELLO 0123456789 world"], "{name}");
        assert_eq!(found.payloads[0].channel, Channel::All, "{name}");
    }
}

#[test]
fn a_blurred_black_and_white_code_is_one_layer() {
    let mut read_whole = 0;
    for seed in 0..24 {
        let text = &texts(30, seed)[0];
        let code = plain_code(|bits| bits.push_byte_data(text.as_bytes()).unwrap()).render(6, 4).unwrap();
        let blurred = |picture: &Picture| resampled(picture, 222, 7.5 + 0.1 * f64::from(seed), |x, y| (x, y));
        let found = read(&noised(&blurred(&blurred(&code)), 0.04, seed));
        let failed = found.failures.iter().map(|failure| failure.channel);
        let channels: Vec<_> = found.payloads.iter().map(|payload| payload.channel).chain(failed).collect();
        assert_eq!(channels, [Channel::All], "seed {seed}");
        read_whole += usize::from(texts_of(&found) == [text]);
    }
    assert!(read_whole >= 8, "{read_whole} of 24");
}

#[test]
fn rough_corners_in_any_turn_are_enough() {
    let texts = texts(60, 7);
    let picture = symbol(&texts).render(8, 4).unwrap();
    let far = picture.width() as f64 - 32.0;
    let mut corners = [[25.0, 38.0], [far + 7.0, 27.0], [far - 6.0, far + 8.0], [37.0, far - 5.0]];
    for _ in 0..4 {
        let found = scan(&picture, &ScanOptions::default().corners(corners)).unwrap();
        assert_eq!(texts_of(&found), texts);
        let [x, y] = found.symbol.unwrap().corners[1];
        assert!((x - far).abs() < 2.0 && (y - 32.0).abs() < 2.0, "{x} {y}");
        corners.rotate_left(1);
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn what_is_composed_is_read_back(
        messages in [prop::collection::vec(0..=255u8, 0..90), prop::collection::vec(b'0'..=b'Z', 1..90), prop::collection::vec(0..=255u8, 91..99)],
        level in prop::sample::select(&[Level::L, Level::M, Level::Q, Level::H][..]),
        module_size in 1..6usize,
    ) {
        let found = read(&compose(messages.each_ref(), level).unwrap().render(module_size, 2).unwrap());
        prop_assert_eq!(found.payloads.into_iter().map(|payload| payload.bytes).collect::<Vec<_>>(), messages);
    }

    #[test]
    fn pictures_without_a_code_give_nothing(width in 1..130usize, height in 1..130usize, pixels in 1..6usize, seed in any::<u32>(), hinted in any::<bool>()) {
        let blocks = random_modules(130, seed).unwrap();
        let picture = from_fn(width, height, |x, y| at(&blocks, x / pixels, y / pixels));
        let corners = [[-3.0, 0.0], [width as f64, 0.0], [width as f64 + 9.0, height as f64], [0.0, height as f64]];
        let options = if hinted { ScanOptions::default().corners(corners) } else { ScanOptions::default() };
        let found = scan(&picture, &options.straighten(true)).unwrap();
        prop_assert!(found.payloads.is_empty() && !found.failures.is_empty());
        prop_assert!(hinted || found.failures[0].reason == "no code found");
    }

    /// Valid error correction around arbitrary data reaches the parser of segments, rxing's parts included.
    #[test]
    fn arbitrary_codewords_are_read_or_refused(codewords in prop::collection::vec(prop_oneof![any::<u8>(), 0..0x90u8, Just(0)], 48)) {
        let found = read(&from_codewords(1, [&codewords[..16], &codewords[16..32], &codewords[32..]]).render(2, 4).unwrap());
        prop_assert_eq!(found.symbol.map(|symbol| symbol.modules), Some(21));
    }
}
