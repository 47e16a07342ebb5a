//! Frames as the angles that people think in, for plotting. All are in degrees.

use crate::frames::{Content, Frames};
use crate::internal::degrees_between;
use base::euler::Axes;
use nalgebra::{Matrix3, Vector3};

/// Gives for each node its Euler angles about `axes`, azimuth and elevation, or the one angle in the plane.
/// Shapes without customary angles give none, and a frame of zeros gives NaN.
fn angles(frames: &[f64], (d, k): (usize, usize), axes: &str) -> Vec<f64> {
    // Unknown axes are taken for an aircraft's.
    let axes = Axes::parse(axes).unwrap_or(Axes::ZYX);
    let of_frame = |x: &[f64]| match (d, k) {
        (2, _) => vec![x[1].atan2(x[0])],
        (3, 1) => vec![x[1].atan2(x[0]), x[2].atan2(x[0].hypot(x[1]))],
        (3, _) => {
            let [first, second] = [&x[..3], &x[3..6]].map(Vector3::from_column_slice);
            axes.angles(&Matrix3::from_columns(&[first, second, first.cross(&second)]), 0.0).to_vec()
        }
        _ => Vec::new(),
    };
    let of_known_frame = |x: &[f64]| {
        let angles = of_frame(x);
        if x.iter().all(|&entry| entry == 0.0) { vec![f64::NAN; angles.len()] } else { angles }
    };
    frames.chunks_exact(d * k).flat_map(of_known_frame).map(f64::to_degrees).collect()
}

/// The angles of the data and of the result, node after node. They are moved by whole turns: the result's so that
/// they run on, and the data's so that they lie near those. Rows that are no measurement get NaN.
pub fn before_and_after(frames: &Frames, result: &[f64]) -> [Vec<f64>; 2] {
    let axes = frames.layout.as_ref().and_then(|layout| layout.axes.as_deref()).unwrap_or_default();
    let [mut before, mut after] =
        [&frames.data, result].map(|field| angles(field, (frames.d, frames.k), axes));
    let count = after.len() / frames.graph.node_count();
    for at in frames.unmeasured.iter().flat_map(|&node| node as usize * count..(node as usize + 1) * count) {
        if let Some((before, after)) = before.get_mut(at).zip(after.get_mut(at)) {
            [*before, *after] = [f64::NAN; 2];
        }
    }
    let near = |angle: f64, guide: f64| {
        if guide.is_nan() { angle } else { angle + 360.0 * ((guide - angle) / 360.0).round() }
    };
    let mut latest = vec![f64::NAN; count];
    for at in 0..after.len() {
        after[at] = near(after[at], latest[at % count]);
        before[at] = near(before[at], after[at]);
        if !after[at].is_nan() {
            latest[at % count] = after[at];
        }
    }
    [before, after]
}

/// What to call each of those angles. A table's own names are used where it holds angles.
pub fn names(frames: &Frames, count: usize) -> Vec<String> {
    let own =
        frames.layout.as_ref().filter(|layout| matches!(layout.content, Content::Euler | Content::Angle));
    let without_unit = |&column: &usize| {
        let name = frames.column_names.get(column).map_or("", String::as_str);
        name.split(['[', '(']).next().unwrap_or_default().trim_end().to_owned()
    };
    let usual: &[&str] = match count {
        1 => &["Angle"],
        2 => &["Azimuth", "Elevation"],
        3 => &["Yaw", "Pitch", "Roll"],
        _ => &[],
    };
    own.map_or(usual.iter().map(|&name| name.to_owned()).collect(), |own| {
        own.columns.iter().map(without_unit).collect()
    })
}

/// The angle between two fields at each node.
fn changes<'a>(a: &'a [f64], b: &'a [f64], (d, k): (usize, usize)) -> impl Iterator<Item = f64> + 'a {
    a.chunks_exact(d * k).zip(b.chunks_exact(d * k)).map(move |(a, b)| degrees_between(a, b, k))
}

/// The root mean square of those.
pub fn typical_change(a: &[f64], b: &[f64], shape: (usize, usize)) -> f64 {
    (changes(a, b, shape).map(|angle| angle * angle).sum::<f64>() * (shape.0 * shape.1) as f64
        / a.len() as f64)
        .sqrt()
}

#[cfg(test)]
mod tests {
    use crate::{Graph, Model, Problem};
    use nalgebra::Rotation3;

    use super::*;

    #[test]
    fn a_yaw_through_south_runs_on() {
        let frames = |yaws: [f64; 2]| {
            yaws.map(|yaw| {
                Rotation3::from_euler_angles(0.0, 0.0, yaw.to_radians()).matrix().as_slice()[..6].to_vec()
            })
            .concat()
        };
        let data =
            Problem::new(Model::StiefelTv, Graph::Path { length: 2 }, (3, 2), 0.0, frames([181.0, 179.0]));
        let [data, result] = before_and_after(&data.unwrap().into(), &frames([175.0, 185.0]));
        assert_eq!([data[0], data[3], result[0], result[3]].map(f64::round), [181.0, 179.0, 175.0, 185.0]);
    }
}
