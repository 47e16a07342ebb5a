//! `clean` on signals with a known truth.

use std::cell::RefCell;

use lab::signals::{Kind, perturb, signal};
use nalgebra::{Rotation3, Vector3};
use proptest::prelude::*;
use relaxed_denoise::frames::Frames;
use relaxed_denoise::internal::{Filling, Watch, clean_watched, degrees_between};
use relaxed_denoise::{ChangeKind, CleanOptions, Cleaned, Graph, Model, Options, Status, clean};

use crate::support::{Case, cases, largest_difference, seeded, test, vortices};

const ROWS: usize = 600;
/// About a degree of noise.
const KAPPA: f64 = 10_000.0;

/// A gentle motion, turned about z by `degrees(row)` on top.
fn motion(k: usize, degrees: impl Fn(f64) -> f64) -> Vec<f64> {
    let frame = |row: usize| {
        let t = row as f64 / 50.0;
        let turn = Rotation3::new(Vector3::z() * degrees(row as f64).to_radians());
        (turn * Rotation3::new(Vector3::new(0.4 * t.sin(), 0.3 * (0.7 * t).cos(), 0.2 * t)))
            .matrix()
            .as_slice()[..3 * k]
            .to_vec()
    };
    (0..ROWS).flat_map(frame).collect()
}

fn path(shape: (usize, usize), data: Vec<f64>) -> Case {
    Case::new(Model::StiefelTv, Graph::Path { length: data.len() / (shape.0 * shape.1) }, shape, 0.0, data)
}

/// Also checks that the reported choices are the problem that was solved.
fn cleaned(case: &Case, options: &CleanOptions) -> Cleaned {
    let cleaned = clean(&Frames::from(case.problem()), options).unwrap();
    let [node_weights, edge_weights] =
        [&cleaned.node_weights, &cleaned.edge_weights].map(|weights| Some(weights.clone()));
    Case { model: cleaned.model, lambda: cleaned.lambda, node_weights, edge_weights, ..case.clone() }
        .check(&cleaned.answer);
    cleaned
}

/// The root mean square and the largest, in degrees.
fn errors(case: &Case, a: &[f64], b: &[f64]) -> [f64; 2] {
    let size = case.d * case.k;
    let angles: Vec<f64> =
        a.chunks(size).zip(b.chunks(size)).map(|(a, b)| degrees_between(a, b, case.k)).collect();
    [
        (angles.iter().map(|angle| angle * angle).sum::<f64>() / angles.len() as f64).sqrt(),
        angles.into_iter().fold(0.0, f64::max),
    ]
}

#[test]
fn the_angle_between_rotations_is_that_of_the_turn_between_them() {
    let (a, turn) =
        (Rotation3::new(Vector3::new(0.3, 1.0, -2.0)), Rotation3::new(Vector3::new(0.0, 0.6, 0.8) * 2.5));
    assert!(
        (degrees_between(a.matrix().as_slice(), (turn * a).matrix().as_slice(), 3) - 2.5f64.to_degrees())
            .abs()
            < 1e-9
    );
    assert!((degrees_between(&[1.0, 0.0], &[0.0, 1.0], 1) - 90.0).abs() < 1e-9);
}

#[test]
fn spikes_and_runs_of_flips_are_found_and_gaps_are_filled() {
    for (k, seed) in [(1, 1), (2, 2), (3, 3), (3, 4)] {
        // Only a whole rotation can be a tracker's half turn. In other frames so long a run would be motion.
        let flipped = if k == 3 { 200..225 } else { 200..207 };
        let is_wild = |row: usize| {
            row % 37 == 5 || flipped.contains(&row) || (400..408).contains(&row) || row == ROWS - 1
        };
        let truth = motion(k, |_| 0.0);
        let data = perturb(
            &motion(k, |row| {
                if !is_wild(row as usize) {
                    0.0
                } else if row < 300.0 {
                    180.0
                } else {
                    25.0
                }
            }),
            k,
            KAPPA,
            seed,
        );
        let case = Case {
            node_weights: Some((0..ROWS).map(|row| f64::from(!(500..520).contains(&row))).collect()),
            ..path((3, k), data)
        };
        let result = cleaned(&case, &CleanOptions::default());
        let expected: Vec<u32> =
            (0..ROWS).filter(|&row| is_wild(row) && case.weight(row) > 0.0).map(|row| row as u32).collect();
        assert_eq!(
            (&result.outliers, result.answer.status, result.model),
            (&expected, Status::Certified, Model::StiefelSpline),
            "k = {k}"
        );
        assert!(errors(&case, &result.answer.solution, &truth)[0] < 0.35, "k = {k}");
        assert!(
            result.summary.starts_with(&format!("Removed {} spikes and ", expected.len()))
                && result.summary.contains("filled in 20 missing rows.")
        );
    }
}

#[test]
fn steps_and_fast_turns_are_no_outliers() {
    type Degrees = fn(f64) -> f64;
    let turns: [(Degrees, &[u32]); 5] = [
        (|row| if row > 300.0 { 90.0 } else { 0.0 }, &[300]),
        (|row| 45.0 * ((row / 150.0).floor() % 2.0), &[149, 299, 449]),
        (|row| 90.0 * ((row - 300.0) / 6.0).clamp(0.0, 1.0), &[]),
        (|row| 40.0 * (-((row - 300.0) / 4.0).powi(2)).exp(), &[]),
        (|row| 20.0 * row, &[]),
    ];
    for (at, (degrees, steps)) in turns.into_iter().enumerate() {
        // Under noise a corner may be rounded by a quarter of the 15° that the ramp turns in a row.
        for (kappa, most) in [(KAPPA, [0.5, 3.75]), (1e14, [0.05, 0.6])] {
            let truth = motion(3, degrees);
            let case = path((3, 3), perturb(&truth, 3, kappa, 1));
            let result = cleaned(&case, &CleanOptions::default());
            let [typical, worst] = errors(&case, &result.answer.solution, &truth);
            assert_eq!((&result.outliers[..], &result.steps[..]), (&[][..], steps), "turn {at}, κ = {kappa}");
            assert!(typical < most[0] && worst < most[1], "turn {at}, κ = {kappa}: {typical}, {worst}");
        }
    }
}

#[test]
fn good_data_are_left_nearly_alone() {
    let exact = motion(3, |row| 10.0 * (row / 9.0).sin());
    // Its steps are up to 5°, and may be evened out.
    let held: Vec<f64> = exact.chunks(9 * 4).flat_map(|four| four[..9].repeat(4)).collect();
    let still_with_a_step = [[0.6, 0.8].repeat(100), [0.0, 1.0].repeat(100)].concat();
    for (case, most) in
        [(path((3, 3), exact), 0.01), (path((3, 3), held), 2.5), (path((2, 1), still_with_a_step), 1e-6)]
    {
        let result = cleaned(&case, &CleanOptions::default());
        assert!(result.outliers.is_empty(), "{most}: {:?}", result.outliers);
        assert!(errors(&case, &result.answer.solution, &case.data)[1] < most, "{most}: {}", result.summary);
    }
}

#[test]
fn angles_are_cleaned_across_the_wrap() {
    let circle = |degrees: &dyn Fn(f64) -> f64| {
        (0..ROWS)
            .flat_map(|row| <[f64; 2]>::from(degrees(row as f64).to_radians().sin_cos()))
            .collect::<Vec<_>>()
    };
    let truth = circle(&|row| 340.0 + 0.1 * row);
    let case = path(
        (2, 1),
        circle(&|row| {
            340.0 + 0.1 * row + 3.0 * (row * row).sin() + if row % 50.0 == 9.0 { 120.0 } else { 0.0 }
        }),
    );
    let result = cleaned(&case, &CleanOptions::default());
    assert_eq!(result.outliers, (9..600).step_by(50).collect::<Vec<u32>>());
    assert!(errors(&case, &result.answer.solution, &truth)[0] < 0.5);
}

#[test]
fn a_field_loses_its_wild_nodes_and_keeps_its_edge() {
    let field = signal(Kind::Field);
    let turned = |node: usize| node % 18 > 10;
    let truth: Vec<f64> =
        field.truth.iter().enumerate().map(|(at, y)| if turned(at / 6) { -y } else { *y }).collect();
    let (mut data, wild) = (perturb(&truth, 2, 300.0, 1), [20, 21, 39, 150, 300]);
    wild.iter().for_each(|&node| data[6 * node as usize..][..6].rotate_left(3));
    let case = Case::new(Model::StiefelTv, field.graph, (3, 2), 0.0, data);
    let result = cleaned(&case, &CleanOptions::default());
    assert_eq!((&result.outliers[..], result.steps.len()), (&wild[..], 18));
    let plain = errors(&case, &perturb(&truth, 2, 300.0, 1), &truth)[0];
    assert!(errors(&case, &result.answer.solution, &truth)[0] < 0.6 * plain, "{}", result.summary);
}

#[test]
fn every_model_gets_a_lambda_near_its_best() {
    let steps = signal(Kind::Smooth);
    let case = path((3, 2), perturb(&steps.truth, 2, 50.0, 1));
    for &model in &Model::ALL[1..] {
        let result = cleaned(&case, &CleanOptions::default().model(model));
        let error = |lambda: f64| {
            errors(
                &case,
                &Case { model, lambda, ..case.clone() }.solve(Options::default()).solution,
                &steps.truth,
            )[0]
        };
        let best = (-6..16).map(|power| error(2.5f64.powi(power))).fold(f64::MAX, f64::min);
        assert!(
            errors(&case, &result.answer.solution, &steps.truth)[0] < 1.25 * best,
            "{model:?} at {}",
            result.lambda
        );
    }
}

#[test]
fn choices_can_be_overridden() {
    let case = path(
        (3, 3),
        perturb(&motion(3, |row| if row == 50.0 || row > 300.0 { 90.0 } else { 0.0 }), 3, KAPPA, 1),
    );
    let options =
        CleanOptions::default().model(Model::StiefelTikhonov).lambda(2.0).outliers(vec![7]).steps(vec![]);
    let result = cleaned(&case, &options);
    let weights = Some((0..ROWS).map(|row| f64::from(row != 7)).collect());
    let plain = Case { model: Model::StiefelTikhonov, lambda: 2.0, node_weights: weights, ..case.clone() }
        .solve(Options::default());
    assert!(result.outliers == [7] && result.steps.is_empty());
    assert!(largest_difference(&result.answer.solution, &plain.solution) < 1e-3);

    let refusal =
        |options: CleanOptions| clean(&Frames::from(case.problem()), &options).unwrap_err().to_string();
    assert_eq!(
        refusal(options.clone().outliers(vec![600])),
        "an entry of outliers is 600, but must be below 600"
    );
    assert_eq!(
        refusal(options.clone().model(Model::BinaryTv)),
        "model is binary-tv, but must be a model of frames"
    );
    assert!(refusal(options.lambda(f64::NAN)).starts_with("lambda is NaN"));
}

#[test]
fn a_large_grid_is_validated_on_patches() {
    let truth: Vec<f64> = (0..70 * 70)
        .flat_map(|node| {
            <[f64; 3]>::from(
                Rotation3::new(Vector3::new(0.01 * (node % 70) as f64, 0.01 * (node / 70) as f64, 0.0))
                    * Vector3::z(),
            )
        })
        .collect();
    let case = Case::new(
        Model::StiefelTv,
        Graph::Grid { width: 70, height: 70 },
        (3, 1),
        0.0,
        perturb(&truth, 1, 300.0, 1),
    );
    let result = cleaned(&case, &CleanOptions::default());
    assert!(errors(&case, &result.answer.solution, &truth)[0] < 0.25 * errors(&case, &case.data, &truth)[0]);
}

#[test]
fn the_cores_of_vortices_are_no_spikes_but_a_spike_among_them_is() {
    let mut case =
        vortices(Model::StiefelTv, 48, &[[10.3, 12.6], [30.5, 14.5], [22.1, 35.8], [40.0, 40.4]], 0.0);
    let truth = case.data.clone();
    let spikes = |case: &Case| {
        let result = cleaned(case, &CleanOptions::default());
        assert!(largest_difference(&result.answer.solution, &truth) < 1f64.to_radians());
        let spikes = result.changes.iter().filter(|change| change.kind == ChangeKind::Spike);
        spikes.map(|change| [change.first, change.last]).collect::<Vec<_>>()
    };
    assert!(spikes(&case).is_empty());
    case.data[2 * 1180..][..2].iter_mut().for_each(|entry| *entry = -*entry);
    assert_eq!(spikes(&case), [[1180, 1180]]);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_small_problem_is_cleaned(case in cases(Model::StiefelTv, &[(1, 1), (2, 1), (2, 2), (3, 3), (4, 2)]), scale in prop::sample::select(&[1e-25, 1.0, 1e25][..])) {
        let scaled = |weights: &Option<Vec<f64>>| weights.as_ref().map(|weights| weights.iter().map(|weight| weight * scale).collect());
        let case = Case { node_weights: scaled(&case.node_weights), edge_weights: scaled(&case.edge_weights), ..case };
        let result = clean(&Frames::from(case.problem()), &CleanOptions::default()).unwrap();
        prop_assert!(case.matrices(&result.answer.solution).iter().all(|frame| frame.is_orthogonal(1e-9)));
    }
}

#[test]
fn a_log_that_is_too_long_is_refused_by_its_rows_and_a_million_are_not() {
    let refusal = |length: usize| {
        let mut frames = Frames::from(path((3, 3), motion(3, |_| 0.0)).problem());
        frames.graph = Graph::Path { length };
        clean(&frames, &CleanOptions::default()).unwrap_err().to_string()
    };
    assert!(refusal(3_000_000).starts_with("the number of rows is 3000000, but must be at most 2500951"));
    // These get as far as the check of the data, which were not made longer.
    assert!(refusal(1_000_000).starts_with("the length of data"));
}

#[test]
fn a_listener_hears_growing_shares_and_can_end_the_work() {
    let frames = Frames::from(path((3, 3), motion(3, |row| (row * row).sin())).problem());
    let shares = RefCell::new(Vec::new());
    let cleaned_until = |end: f64| {
        let listener = |share: f64| {
            shares.borrow_mut().push(share);
            if share < end { Ok(()) } else { Err(base::error::invalid("patience", "spent", "left")) }
        };
        clean_watched(&frames, &CleanOptions::default(), Watch::new(&listener))
    };
    assert_eq!(cleaned_until(1.0), clean(&frames, &CleanOptions::default()));
    let heard = shares.take();
    assert!(heard.len() > 10 && heard.is_sorted(), "{heard:?}");
    assert!(cleaned_until(0.1).unwrap_err().to_string().starts_with("patience"));
    assert!(shares.take().len() < heard.len() / 2);
}

#[test]
fn a_bridge_is_refused_off_a_path() {
    let bridge = r#"{"bridges": [{"first": 1, "last": 1, "from": 0, "to": 2}], "untouched": []}"#;
    let filling: Filling = serde_json::from_str(bridge).unwrap();
    let mut solution = vec![1.0, 0.0, 0.0, 0.0, 0.0, 1.0];
    let mut frames = Frames::from(path((2, 1), solution.clone()).problem());
    filling.apply(&frames, &mut solution).unwrap();
    assert!(largest_difference(&solution[2..4], &[0.5f64.sqrt(); 2]) < 1e-12);
    frames.graph = Graph::Edges { nodes: 3, edges: vec![[0, 2]] };
    assert!(filling.apply(&frames, &mut solution).unwrap_err().to_string().starts_with("bridges is given"));
}
