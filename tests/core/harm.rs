//! `clean` keeps real motion, fills holes with care, and lists what it did.

use relaxed_denoise::frames::{self, Copies};
use relaxed_denoise::{ChangeKind, CleanOptions, Cleaned, Status, clean};

use crate::support::test;

/// It is about evenly spread over −1 to 1, and differs for each seed.
pub fn noise(row: usize, seed: usize) -> f64 {
    2.0 * ((((row + 1000 * seed) as f64 * 12.9898).sin() * 43_758.545_3).rem_euclid(1.0)) - 1.0
}

/// NaN gives an empty cell.
pub fn headings(rows: usize, heading: impl Fn(usize) -> f64) -> String {
    let cell = |degrees: f64| if degrees.is_nan() { String::new() } else { format!("{degrees:.3}") };
    let rows: String = (0..rows).map(|row| format!("{row},{}\n", cell(heading(row)))).collect();
    format!("time,heading (deg)\n{rows}")
}

/// Also gives the last column as it is written back.
pub fn cleaned(file: &str, options: &CleanOptions) -> (Cleaned, Vec<f64>) {
    let result = clean(&frames::read(file.as_bytes(), None).unwrap(), options).unwrap();
    assert_eq!((result.answer.status, &result.answer.loose_nodes[..]), (Status::Certified, &[][..]));
    let written = frames::write(file.as_bytes(), None, &result.answer.solution).unwrap();
    let last_cell = |line: &str| line.rsplit(',').next().unwrap().parse().unwrap_or(f64::NAN);
    (result, String::from_utf8(written).unwrap().lines().skip(1).map(last_cell).collect())
}

pub fn worst(written: &[f64], truth: impl Fn(usize) -> f64) -> f64 {
    written.iter().enumerate().map(|(row, value)| (value - truth(row)).abs()).fold(0.0, f64::max)
}

pub fn listed(result: &Cleaned, kind: ChangeKind) -> Vec<[u32; 2]> {
    result
        .changes
        .iter()
        .filter(|change| change.kind == kind)
        .map(|change| [change.first, change.last])
        .collect()
}

#[test]
fn a_leg_of_ten_rows_or_more_is_kept_as_a_doubt_while_a_spike_in_it_goes() {
    for (seed, length) in [10, 12, 33, 39, 80].into_iter().enumerate() {
        let truth = |row: usize| if (100..100 + length).contains(&row) { 217.0 } else { 40.0 };
        let file =
            headings(300, |row| truth(row) + 2.0 * noise(row, seed) + if row == 104 { 70.0 } else { 0.0 });
        let (result, written) = cleaned(&file, &CleanOptions::default());
        assert!(worst(&written, truth) < 3.0, "{length} rows");
        assert_eq!(listed(&result, ChangeKind::Doubt), [[100, 99 + length as u32]]);
        assert_eq!(listed(&result, ChangeKind::Spike), [[104, 104]]);
        assert!(result.summary.contains("°, at line 106. 1 doubt "), "{}", result.summary);
    }
}

#[test]
fn quick_smooth_motion_is_kept() {
    type Motion = fn(f64) -> f64;
    let motions: [Motion; 4] = [
        |t| 20.0 * (-(t / 1.5).powi(2)).exp(),
        |t| if t > 0.0 { 25.0 * (-t / 6.0).exp() * (0.9 * t).cos() } else { 0.0 },
        |t| if t > 0.0 { 20.0 * (1.0 - (-t / 4.0).exp() * (0.8 * t).cos()) } else { 0.0 },
        |t| if t.abs() < 30.0 { 3.0 * (1.1 * t).sin() } else { 0.0 },
    ];
    for (seed, motion) in motions.into_iter().enumerate() {
        let truth = |row: usize| 100.0 + motion(row as f64 - 150.0);
        let (result, written) =
            cleaned(&headings(300, |row| truth(row) + 0.1 * noise(row, seed)), &CleanOptions::default());
        assert!(worst(&written, truth) < 0.6, "motion {seed}: {}", result.summary);
    }
}

#[test]
fn a_long_gap_is_crossed_the_short_way_and_the_ends_hold_still() {
    // The heading falls into the gap and falls out of it, which would send a spline far round.
    let file = headings(900, |row| match row {
        20..100 => 180.0 + 1.5 * (100 - row).min(10) as f64,
        700..780 => 195.0 - 1.5 * (row - 699) as f64,
        _ => f64::NAN,
    });
    let (result, written) = cleaned(&file, &CleanOptions::default());
    let steady_turn = |row: usize| written[99] + (written[700] - written[99]) * (row + 1) as f64 / 601.0;
    assert!(worst(&written[100..700], steady_turn) < 1e-6 && (written[700] - written[99] - 12.0).abs() < 0.5);
    assert!(worst(&written[..20], |_| written[20]) < 1e-6 && worst(&written[780..], |_| written[779]) < 1e-6);
    assert_eq!(listed(&result, ChangeKind::Gap), [[0, 19], [100, 699], [780, 899]]);

    let empty = |most: usize| {
        let (_, written) = cleaned(&file, &CleanOptions::default().largest_hole(most));
        written.iter().filter(|value| value.is_nan()).count()
    };
    assert_eq!([19, 20, 120, 600].map(empty), [740, 720, 600, 0]);
}

#[test]
fn calms_stay_and_pull_nobody_north() {
    let is_calm = |row: usize| row % 24 < 5;
    let truth = |row: usize| if is_calm(row) { 0.0 } else { 130.0 };
    let row = |row: usize| {
        let [speed, direction] =
            if is_calm(row) { [0.0; 2] } else { [4.0 + noise(row, 1), 130.0 + 9.0 * noise(row, 2)] };
        format!("{row},{speed:.2},{direction:.0}\n")
    };
    let file = "hour,wind_speed,wind_direction (deg)\n".to_owned() + &(0..240).map(row).collect::<String>();
    let (result, written) = cleaned(&file, &CleanOptions::default());
    assert!(worst(&written, truth) < 6.0 && result.changes.is_empty(), "{}", result.summary);
    assert!(result.summary.contains("left 50 rows without a measurement alone"));

    // With wind, 0 is north, and is cleaned like any other direction.
    let windy = file.replace(",0.00,", ",2.50,");
    assert!(frames::read(windy.as_bytes(), None).unwrap().unmeasured.is_empty());
}

#[test]
fn copies_can_be_left_unwritten() {
    let row = |row: usize| {
        let yaw = 10.0 + row as f64 + noise(row, 3);
        let (z, w) = (yaw / 2.0).to_radians().sin_cos();
        format!("{w:.7},0,0,{z:.7},0,0,{yaw:.5}\n")
    };
    let file = "qw,qx,qy,qz,roll,pitch,yaw\n".to_owned() + &(0..60).map(row).collect::<String>();
    let angles = |file: &str| {
        file.lines().map(|line| line.splitn(5, ',').last().unwrap().to_owned()).collect::<Vec<_>>()
    };
    let written = |copies: Copies| {
        let solve = |frames| Ok(clean(&frames, &CleanOptions::default())?.answer.solution);
        String::from_utf8(frames::update(file.as_bytes(), None, copies, solve).unwrap()).unwrap()
    };
    assert!(written(Copies::Keep) != file && angles(&written(Copies::Keep)) == angles(&file));
    assert_ne!(angles(&written(Copies::Rewrite)), angles(&file));
}
