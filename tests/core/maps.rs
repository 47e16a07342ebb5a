//! Crystal maps: files in, cleaned files out.

use std::f64::consts::PI;

use lab::polycrystal;
use nalgebra::{Rotation3, Vector3};
use proptest::prelude::*;
use relaxed_denoise::frames::{read, write};
use relaxed_denoise::internal::map_colours;
use relaxed_denoise::internal::{MapCleaning, Measure, degrees_between};
use relaxed_denoise::{ChangeKind, CleanOptions, Graph, Status, clean};

use crate::support::{seeded, test};

const PHASES: &str = "Channel Text File\r\nXCells\t99\r\nPhases\t2\r\n3,2;3,2;5,2\t90;90;120\tMg\t9\t194\r\n\
    9,5;17,7;5,3\t90;103,7;90\tGlaucophane\t2\t12\r\nPhase\tX\tY\tBands\tError\tEuler1\tEuler2\tEuler3\tMAD\r\n";

/// 12 × 10 pixels with decimal commas, from each one's phase and angles.
fn ctf(pixel: impl Fn(usize, usize) -> (u8, [f64; 3])) -> String {
    let row = |at: usize| {
        let (x, y) = (at % 12, at / 12);
        let (phase, [a, b, c]) = pixel(x, y);
        format!(
            "{phase}\t{:.4}\t{:.4}\t7\t{}\t{a:.3}\t{b:.3}\t{c:.3}\t0.500\r\n",
            x as f64 / 3.0,
            y as f64 / 3.0,
            3 * u8::from(phase == 0)
        )
    };
    PHASES.to_owned() + &(0..120).map(row).collect::<String>().replace('.', ",")
}

fn cleaned(file: &str, options: &CleanOptions) -> String {
    let solution = clean(&read(file.as_bytes(), None).unwrap(), options).unwrap().answer.solution;
    String::from_utf8(write(file.as_bytes(), None, &solution).unwrap()).unwrap()
}

/// Of one crystal, turned by each of these Bunge angles.
fn pole_colours(laue_class: u8, turns: &[[f64; 3]]) -> Vec<[u8; 4]> {
    let file = ctf(|x, _| (1, turns[x % turns.len()])).replace("Mg\t9", &format!("Mg\t{laue_class}"));
    let frames = read(file.as_bytes(), None).unwrap();
    let map = frames.map.as_ref().unwrap();
    let view =
        MapCleaning::new(&frames, map, &CleanOptions::default()).unwrap().view(false, Measure::Orientation);
    map_colours::pixels(&view, &map.phases, Measure::Orientation, 1.0).as_chunks().0[..turns.len()].to_vec()
}

#[test]
fn a_pole_figure_colours_equivalents_alike_and_others_apart() {
    let are_alike = |class: u8, turn: f64| {
        let colours = pole_colours(class, &[[10.0, 33.0, 17.0], [10.0, 33.0, 17.0 + turn]]);
        colours[0].iter().zip(colours[1]).all(|(a, b)| a.abs_diff(b) <= 1)
    };
    for (class, fold) in [(3, 2), (4, 4), (5, 4), (6, 3), (7, 3), (8, 6), (9, 6), (10, 2), (11, 4)] {
        let turn = 360.0 / f64::from(fold);
        assert!(are_alike(class, turn) && !are_alike(class, turn / 2.0), "{class}");
    }
    let corners = [[0.0, 0.0, 0.0], [0.0, 45.0, 90.0], [0.0, 54.7356, 45.0]];
    let brightest = |colour: &[u8; 4]| colour.map(|channel| channel > 20);
    let (red, green, blue) =
        ([true, false, false, true], [false, true, false, true], [false, false, true, true]);
    assert_eq!(pole_colours(11, &corners).iter().map(brightest).collect::<Vec<_>>(), [red, green, blue]);
}

#[test]
fn bunge_angles_take_the_crystal_to_the_sample() {
    let frames = read(ctf(|_, _| (1, [30.0, 40.0, 50.0])).as_bytes(), None).unwrap();
    let turn = |axis: Vector3<f64>, degrees: f64| Rotation3::new(axis * degrees.to_radians());
    let expected = turn(Vector3::z(), 30.0) * turn(Vector3::x(), 40.0) * turn(Vector3::z(), 50.0);
    assert!(degrees_between(&frames.data[..9], expected.matrix().as_slice(), 3) < 1e-6);
    let map = frames.map.unwrap();
    assert_eq!(
        (frames.graph, map.stagger, map.phases[1].twofold_axis),
        (Graph::Grid { width: 12, height: 10 }, 0, 1)
    );
    assert!((map.steps[0] - 1.0 / 3.0).abs() < 1e-4);
}

#[test]
fn boundaries_hold_small_holes_fill_and_only_the_angles_change() {
    let is_large_hole = |x: usize, y: usize| x < 5 && y > 5;
    let pixel = |x: usize, y: usize| match (x, y) {
        _ if is_large_hole(x, y) => (0, [0.0; 3]),
        // The same angles, in another phase.
        (9.., _) => (2, [10.0, 20.0, 33.0]),
        (6.., _) => (1, [10.0, 27.0, 30.0]),
        _ => (1, [10.0, 20.0, 30.0 + 60.0 * ((x + y) % 6) as f64]),
    };
    let damaged = ctf(|x, y| if [(10, 4), (7, 2)].contains(&(x, y)) { (0, [0.0; 3]) } else { pixel(x, y) });
    let written = cleaned(&damaged, &CleanOptions::default().lambda(0.05));
    // A pixel that was filled in is marked by having no bands.
    let whole = ["3,3333\t1,3333", "2,3333\t0,6667"]
        .iter()
        .fold(ctf(pixel), |file, place| file.replace(&format!("{place}\t7"), &format!("{place}\t0")));
    assert!(written.starts_with(PHASES) && !written.contains('.') && written.ends_with("\t0,500\r\n"));
    let numbers = |file: &str| -> Vec<f64> {
        file[PHASES.len()..].split_whitespace().map(|cell| cell.replace(',', ".").parse().unwrap()).collect()
    };
    assert!(numbers(&written).iter().zip(numbers(&whole)).all(|(a, b)| (a - b).abs() < 1e-3), "{written}");

    let unindexed = |options: CleanOptions| cleaned(&damaged, &options).matches("\n0\t").count();
    assert_eq!(
        [0, 19, 20].map(|pixels| unindexed(CleanOptions::default().largest_hole(pixels))),
        [22, 20, 0]
    );
    let summary = |degrees| {
        clean(&read(whole.as_bytes(), None).unwrap(), &CleanOptions::default().boundary_angle(degrees))
            .unwrap()
            .summary
    };
    assert!(summary(6.0).starts_with("In 3 grains") && summary(8.0).starts_with("In 2 grains"));
}

#[test]
fn a_hexagonal_grain_may_bend_beyond_its_symmetry() {
    let mut file = "# Phase 1\n# MaterialName Ni\n# Symmetry 43\n# GRID: HexGrid\n".to_owned();
    for (x, y) in (0..6)
        .flat_map(|y| (0..80 - y % 2).map(move |x| (f64::from(x) + 0.5 * f64::from(y % 2), f64::from(y))))
    {
        let (last, confidence) =
            if (x, y) == (40.0, 2.0) { (4.0 * PI, -1.0) } else { ((0.03 * x) % (PI / 2.0), 0.8) };
        file += &format!("  0.5 0.7 {last:.5} {x:.5} {:.5} 900.0 {confidence:.3} 0\n", 0.866025 * y);
    }
    let frames = read(file.as_bytes(), None).unwrap();
    assert_eq!(
        (&frames.graph, frames.map.as_ref().unwrap().stagger),
        (&Graph::Grid { width: 80, height: 6 }, 1)
    );
    let options = CleanOptions::default().lambda(1e-3);
    assert!(clean(&frames, &options).unwrap().summary.starts_with("In 1 grain, removed 0 wild"));
    let written = cleaned(&file, &options);
    let filled: Vec<&str> =
        written.lines().find(|line| line.contains(" 40.00000 1.73205")).unwrap().split_whitespace().collect();
    assert!(
        (filled[2].parse::<f64>().unwrap() % (PI / 2.0) - 1.2).abs() < 0.02
            && filled[5..] == ["900.0", "0", "0"],
        "{filled:?}"
    );
}

#[test]
fn a_polycrystal_comes_nearer_its_truth() {
    let (file, truth) = polycrystal::generate(60, 40_000.0, 3);
    let frames = read(file.as_bytes(), None).unwrap();
    let result = clean(&frames, &CleanOptions::default()).unwrap();
    let [before, after] = [&frames.data, &result.answer.solution].map(|field| {
        let mut errors: Vec<f64> =
            field.chunks(9).zip(truth.chunks(9)).map(|(a, b)| degrees_between(a, b, 3)).collect();
        errors.sort_by(f64::total_cmp);
        errors[1800]
    });
    assert!(
        after < 0.25 * before && (20..55).contains(&result.outliers.len()),
        "{before} {after} {}",
        result.summary
    );
    assert_eq!(result.answer.status, Status::Certified);
}

#[test]
fn what_is_no_map_is_refused_with_its_cause() {
    let good = ctf(|_, _| (1, [30.0, 40.0, 50.0]));
    let scattered: String = (1..60)
        .map(|at| format!("1\t{}\t{}\t7\t0\t9\t9\t9\t1\n", f64::from(at).sqrt(), f64::from(at).sin()))
        .collect();
    for (file, cause) in [
        (PHASES.to_owned() + &scattered, "lie on no grid"),
        (good.clone() + &good[PHASES.len()..], "two pixels lie at 0, 0"),
        (good.replace("Mg\t9", "Mg\t12"), "line 4: a phase must have a Laue class"),
        (good.replace("\n1\t", "\n3\t"), "line 7: the header names no phase 3"),
        (ctf(|_, _| (0, [0.0; 3])), "no indexed pixel"),
        ("# MaterialName Ni\n# Symmetry 43\n100 200 300 0 0 1 1 0\n".to_owned(), "too large for radians"),
        ("# MaterialName Ni\n# Symmetry 99\n".to_owned(), "symmetry code \"99\""),
    ] {
        let refusal = read(file.as_bytes(), None).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
    assert_eq!(read(&good.as_bytes()[..good.len() - 12], None).unwrap().broken_lines, [126]);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_damaged_map_is_cleaned_or_refused(edits in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(&["", "\t", "\n", "-", "9", "e300", "nan", "é", ";", "0"][..])), 1..6)) {
        let mut letters: Vec<String> = ctf(|x, y| (((x * y) % 3) as u8, [x as f64, 20.0, y as f64])).chars().map(String::from).collect();
        edits.iter().for_each(|(at, text)| *at.get_mut(&mut letters) = (*text).to_owned());
        let file = letters.concat();
        if let Ok(frames) = read(file.as_bytes(), None) && frames.map.is_some() {
            let again = read(cleaned(&file, &CleanOptions::default()).as_bytes(), None).unwrap();
            prop_assert_eq!((again.graph, again.broken_lines), (frames.graph, frames.broken_lines));
        }
    }
}

#[test]
fn weights_that_a_map_would_ignore_are_refused() {
    let mut frames = read(ctf(|_, _| (1, [30.0, 40.0, 50.0])).as_bytes(), None).unwrap();
    frames.node_weights = Some((0..120).map(|node| f64::from(node != 7)).collect());
    assert!(clean(&frames, &CleanOptions::default()).unwrap_err().to_string().contains("a map's weights"));
}

#[test]
fn a_region_of_wild_pixels_is_a_hole_and_a_replaced_pixel_is_marked() {
    let file = ctf(|x, y| match (x, y) {
        (_, ..3) | (5, 6) => {
            (1, [(x * 67 + y * 131) as f64 % 360.0, 50.0 + 11.0 * y as f64 + 29.0 * (x % 3) as f64, 0.0])
        }
        _ => (1, [10.0, 20.0, 30.0]),
    });
    let nodes = |options: CleanOptions, kind: ChangeKind| -> Vec<[u32; 2]> {
        let changes = clean(&read(file.as_bytes(), None).unwrap(), &options).unwrap().changes;
        changes
            .iter()
            .filter(|change| change.kind == kind)
            .map(|change| [change.first, change.last])
            .collect()
    };
    assert_eq!(nodes(CleanOptions::default(), ChangeKind::Doubt), [[0, 35]]);
    assert_eq!(nodes(CleanOptions::default(), ChangeKind::Spike), [[77, 77]]);
    assert_eq!(nodes(CleanOptions::default().largest_hole(36), ChangeKind::Spike), [[0, 35], [77, 77]]);
    let written = cleaned(&file, &CleanOptions::default());
    let rows = written[PHASES.len()..].lines().enumerate();
    let without_bands: Vec<usize> =
        rows.filter(|(_, row)| row.split('\t').nth(3) == Some("0")).map(|(at, _)| at).collect();
    assert_eq!(without_bands, [77]);
}
