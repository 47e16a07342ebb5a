//! Logs with a known content, worked out with nalgebra alone.

use nalgebra::{UnitQuaternion, Vector3};
use relaxed_denoise::Error;
use relaxed_denoise::frames::{Choice, Frames, read};

use crate::support::largest_difference;

pub type Turn = UnitQuaternion<f64>;

/// A smooth motion about all three axes, which differs from body to body.
pub fn motion(body: usize, rows: usize) -> Vec<Turn> {
    let (start, pace) = (Vector3::new(0.3, -0.6, 0.2 + body as f64), Vector3::new(0.03, -0.015, 0.01));
    (0..rows).map(|row| Turn::from_scaled_axis(start) * Turn::from_scaled_axis(pace * row as f64)).collect()
}

pub fn turned(turns: &[Turn]) -> Vec<Turn> {
    turns.iter().map(|turn| Turn::from_euler_angles(0.1, -0.2, 0.15) * turn).collect()
}

pub fn data(turns: &[Turn]) -> Vec<f64> {
    turns.iter().flat_map(|turn| turn.to_rotation_matrix().matrix().as_slice().to_vec()).collect()
}

pub fn cells(numbers: impl IntoIterator<Item = f64>) -> String {
    numbers.into_iter().map(|number| format!("{number:.6}")).collect::<Vec<_>>().join(",")
}

pub fn wxyz(q: &Turn) -> String {
    cells([q.w, q.i, q.j, q.k])
}

pub fn xyzw(q: &Turn) -> String {
    cells([q.i, q.j, q.k, q.w])
}

pub fn by_rows(turn: &Turn) -> String {
    cells(data(&[turn.inverse()]))
}

/// Roll, pitch and yaw of an aircraft, in degrees.
pub fn degrees(turn: &Turn) -> [f64; 3] {
    <[f64; 3]>::from(turn.euler_angles()).map(f64::to_degrees)
}

pub fn table(header: &str, turns: &[Turn], row: impl Fn(usize, &Turn) -> String) -> String {
    let rows = turns.iter().enumerate().map(|(at, turn)| row(at, turn) + "\n");
    format!("{header}\n{}", rows.collect::<String>())
}

/// The numbers of one column, from the rows that have one there.
pub fn column(file: &[u8], column: usize) -> Vec<f64> {
    str::from_utf8(file)
        .unwrap()
        .lines()
        .filter_map(|line| line.split(',').nth(column)?.parse().ok())
        .collect()
}

pub fn holds(frames: &Frames, turns: &[Turn]) -> bool {
    frames.data.len() == 9 * turns.len() && largest_difference(&frames.data, &data(turns)) < 2e-5
}

#[track_caller]
pub fn assert_reads(file: &str, turns: &[Turn]) -> Frames {
    let frames = super::open(file);
    assert!(holds(&frames, turns), "{}\n{file}", frames.description);
    frames
}

/// Each choice with what it reads. None may fail.
#[track_caller]
pub fn asked(file: &str) -> Vec<(Choice, Frames)> {
    match read(file.as_bytes(), None) {
        Err(Error::Ambiguous { choices, .. }) => choices
            .into_iter()
            .map(|choice| (choice.clone(), read(file.as_bytes(), Some(&choice.layout)).unwrap()))
            .collect(),
        other => panic!("no question: {:?}\n{file}", other.map(|frames| frames.description)),
    }
}
