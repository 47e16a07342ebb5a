//! `clean` either asks, or ends nearer to the truth than its input was.

use proptest::prelude::*;
use relaxed_denoise::frames::{self, Copies, Frames, Layout};
use relaxed_denoise::{ChangeKind, CleanOptions, Error, Graph, Model, Problem, Status, clean};

use crate::harm::{cleaned, headings, listed, noise, worst};
use crate::support::{seeded, test};

/// A made-up log of headings, which are its last column.
#[derive(Debug, Clone)]
struct Log {
    seed: usize,
    bodies: usize,
    take_turns: bool,
    /// The share of the time steps that are pauses.
    pauses: f64,
    /// The logger writes each value this many times.
    repeats: usize,
    /// In degrees.
    noise: f64,
    /// In time steps for each radian of the motion's phase.
    slowness: f64,
    header: &'static str,
}

impl Log {
    const ROWS_OF_A_BODY: usize = 150;

    /// The file, and the true heading in each of its rows.
    fn written(&self) -> (String, Vec<f64>) {
        let mut rows = Vec::new();
        for body in 0..self.bodies {
            let seed = self.seed + 7 * body;
            let mut time = 0.0;
            let mut held = [0.0; 2];
            for row in 0..Self::ROWS_OF_A_BODY {
                let is_pause = noise(row, self.seed + 1) < 2.0 * self.pauses - 1.0;
                time += if is_pause { (20.0 + 10.0 * noise(row, self.seed + 2)).round() } else { 1.0 };
                let truth = 215.0 + 35.0 * body as f64 + 30.0 * (time / self.slowness + seed as f64).sin();
                if row % self.repeats == 0 || is_pause {
                    held = [truth, self.noise * noise(row, seed + 3)];
                }
                let order = if self.take_turns { (row, body) } else { (body, row) };
                rows.push((order, format!("{time},{},{:.4}\n", 11 + body, held[0] + held[1]), truth));
            }
        }
        rows.sort_by_key(|(order, ..)| *order);
        let lines: String = rows.iter().map(|(_, line, _)| line.as_str()).collect();
        (format!("{}\n{lines}", self.header), rows.iter().map(|&(.., truth)| truth).collect())
    }
}

fn logs() -> impl Strategy<Value = Log> {
    let headers = ["time,id,heading (deg)", "t,c7,wind_dir", "Zeit,Nr,course", "timestamp,q,k9"];
    let pauses = prop_oneof![Just(0.0), 0.02..0.25];
    let repeats = prop_oneof![Just(1), 2..6usize];
    (
        0..1000usize,
        1..5usize,
        any::<bool>(),
        pauses,
        repeats,
        0.3..4.0,
        40.0..200.0,
        prop::sample::select(headers.to_vec()),
    )
        .prop_map(|(seed, bodies, take_turns, pauses, repeats, noise, slowness, header)| Log {
            seed,
            bodies,
            take_turns,
            pauses,
            repeats,
            noise,
            slowness,
            header,
        })
}

fn rewritten(file: &str, layout: Option<&Layout>) -> Result<String, Error> {
    let solve = |frames| {
        let answer = clean(&frames, &CleanOptions::default())?.answer;
        assert_eq!(answer.status, Status::Certified);
        Ok(answer.solution)
    };
    Ok(String::from_utf8(frames::update(file.as_bytes(), layout, Copies::Rewrite, solve)?).unwrap())
}

fn squared_error(file: &str, truth: &[f64]) -> f64 {
    let off = |(line, truth): (&str, &f64)| {
        let heading: f64 = line.rsplit(',').next().unwrap().parse().unwrap();
        ((heading - truth + 180.0).rem_euclid(360.0) - 180.0).powi(2)
    };
    file.lines().skip(1).zip(truth).map(off).sum()
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn a_made_up_log_is_asked_about_or_gets_nearer_to_the_truth(log in logs()) {
        let (file, truth) = log.written();
        let mut outcome = rewritten(&file, None);
        // One question may be about the columns, and a second about the bodies.
        for _ in 0..2 {
            let Err(Error::Ambiguous { choices, .. }) = &outcome else { break };
            prop_assert!(log.bodies > 1 || log.header.ends_with("k9"), "a plain log was asked about");
            let right = choices.iter().rfind(|choice| choice.layout.columns == [2]).expect("the heading is on offer");
            outcome = rewritten(&file, Some(&right.layout));
        }
        let result = outcome.unwrap();
        prop_assert!(squared_error(&result, &truth) < squared_error(&file, &truth));
    }
}

#[test]
fn unrelated_rows_are_refused_unless_that_is_forced() {
    let read = |file: String| frames::read(file.as_bytes(), None).unwrap();
    for (seed, rows) in [60, 400, 9000].into_iter().enumerate() {
        let ships = read(headings(rows, |row| 180.0 + 180.0 * noise(row, seed)));
        let refusal = clean(&ships, &CleanOptions::default()).unwrap_err().to_string();
        assert!(refusal.contains("no series") && refusal.contains("--force"), "{refusal}");
        assert!(clean(&ships, &CleanOptions::default().force(true)).is_ok());
        // A body at rest has no order in its rows either, and a gusty wind has little.
        let at_rest = read(headings(rows, |row| 40.0 + 12.0 * noise(row, seed)));
        let wind =
            read(headings(rows, |row| 180.0 + 150.0 * (row as f64 / 9.0).sin() + 30.0 * noise(row, seed)));
        assert!([at_rest, wind].iter().all(|frames| clean(frames, &CleanOptions::default()).is_ok()));
    }
}

#[test]
fn poses_are_not_cleaned_as_frames() {
    let pose = |row: u32| [1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1., 0., f64::from(row), 2., 3., 1.];
    let poses = Problem::new(
        Model::StiefelTv,
        Graph::Path { length: 5 },
        (4, 4),
        0.0,
        (0..5).flat_map(pose).collect(),
    );
    let refusal = clean(&Frames::from(poses.unwrap()), &CleanOptions::default()).unwrap_err();
    assert!(refusal.to_string().contains("4×4 matrices are poses"), "{refusal}");
}

#[test]
fn a_log_that_is_read_backwards_gives_the_same_result() {
    for seed in 0..6 {
        let heading = |row: usize| {
            let spike = if noise(row, seed + 9) > 0.95 { 60.0 } else { 0.0 };
            180.0 + 50.0 * (row as f64 / 17.0).sin() + 2.0 * noise(row, seed) + spike
        };
        let options = CleanOptions::default();
        let (_, there) = cleaned(&headings(300, heading), &options);
        let (_, back) = cleaned(&headings(300, |row| heading(299 - row)), &options);
        assert!(worst(&there, |row| back[299 - row]) < 1e-3, "seed {seed}");
    }
}

#[test]
fn a_slow_steady_turn_is_not_braked() {
    for seed in 0..8 {
        let truth = |row: usize| 100.0 + 0.25 * row as f64;
        let (_, written) =
            cleaned(&headings(150, |row| truth(row) + 3.0 * noise(row, seed)), &CleanOptions::default());
        assert!(worst(&written, truth) < 2.0, "seed {seed}");
    }
}

#[test]
fn repeated_values_are_no_spikes() {
    for repeats in 3..9 {
        let file = headings(600, |row| 100.0 + 60.0 * ((row / repeats) as f64 / 9.0).sin());
        assert!(
            listed(&cleaned(&file, &CleanOptions::default()).0, ChangeKind::Spike).is_empty(),
            "{repeats}"
        );
    }
}

#[test]
fn spikes_in_a_fifth_of_the_rows_are_motion_but_a_half_turn_among_them_is_not() {
    let gust = |row: usize| if noise(row, 1) > 0.6 { 8.0 * noise(row, 2) } else { 0.1 * noise(row, 2) };
    let heading = |row: usize| 100.0 + 0.02 * row as f64 + gust(row);
    let file = headings(1000, |row| if row == 500 { 280.0 } else { heading(row) });
    let (result, mut written) = cleaned(&file, &CleanOptions::default());
    assert_eq!(listed(&result, ChangeKind::Spike), [[500, 500]]);
    assert!((written[500] - 110.0).abs() < 10.0 && result.summary.contains("taken for motion"));
    written[500] = heading(500);
    assert!(worst(&written, heading) < 0.1);
}

#[test]
fn rows_that_are_thrown_anywhere_are_faults_even_if_they_are_a_seventh() {
    let truth = |row: usize| 100.0 + 40.0 * (row as f64 / 50.0).sin();
    for seed in 0..4 {
        let error = |row: usize| noise(row, seed + 10) * if noise(row, seed) > 0.7 { 180.0 } else { 1.0 };
        let file = headings(1000, |row| (truth(row) + error(row)).rem_euclid(360.0));
        let (result, written) = cleaned(&file, &CleanOptions::default());
        assert!(worst(&written, truth) < 2.0, "seed {seed}: {}", result.summary);
    }
}

#[test]
fn a_small_spike_near_another_is_no_halt() {
    for size in 8..30 {
        let spike = |row: usize| match row {
            100 => 90.0,
            106 => f64::from(size),
            107 => -2.0,
            _ => 2.0 * noise(row, 3),
        };
        let (_, written) = cleaned(&headings(300, |row| 100.0 + spike(row)), &CleanOptions::default());
        assert!(worst(&written, |_| 100.0) < 2.0, "a spike of {size}°");
    }
}

#[test]
fn a_short_halt_is_kept() {
    let swung_into = |row: usize| match row {
        ..50 => 200.0,
        50 => 169.0,
        51..58 => 140.0,
        _ => 166.0,
    };
    let stepped_into = |row: usize| [200.0, 140.0, 170.0][usize::from(row >= 50) + usize::from(row >= 56)];
    for (seed, truth) in [&swung_into as &dyn Fn(usize) -> f64, &stepped_into].into_iter().enumerate() {
        let (result, written) =
            cleaned(&headings(100, |row| truth(row) + 1.5 * noise(row, seed)), &CleanOptions::default());
        assert!(worst(&written, truth) < 4.0, "{}", result.summary);
    }
}

#[test]
fn a_quiet_sensor_at_rest_gets_its_proof() {
    for (seed, jitter) in [1e-3, 3e-5].into_iter().enumerate() {
        let row = |row: usize| {
            let [x, y, z] = [0, 1, 2].map(|axis| jitter * noise(row, 10 * seed + 3 * axis));
            format!("1,{x:.8},{y:.8},{z:.8}\n")
        };
        let file = "qw,qx,qy,qz\n".to_owned() + &(0..3000).map(row).collect::<String>();
        let result = clean(&frames::read(file.as_bytes(), None).unwrap(), &CleanOptions::default()).unwrap();
        assert!(result.answer.status == Status::Certified && result.lambda > 1e4, "{}", result.lambda);
    }
}

#[test]
fn a_gap_between_opposite_headings_is_crossed_at_a_steady_speed() {
    for rows in [6, 20, 80] {
        let file = headings(100 + rows, |row| {
            [10.0, f64::NAN, 190.0][usize::from(row >= 50) + usize::from(row >= 50 + rows)]
        });
        let (_, written) = cleaned(&file, &CleanOptions::default());
        let turn = |pair: &[f64]| ((pair[1] - pair[0] + 180.0).rem_euclid(360.0) - 180.0).abs();
        assert!(written.windows(2).map(turn).all(|turn| turn < 1.02 * 180.0 / (rows + 1) as f64), "{rows}");
    }
}
