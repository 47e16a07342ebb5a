//! TV treats each entry of a node on its own, so its solvers store a field as planes: entry 0 of
//! every node or edge, then entry 1, and so on.

use crate::problem::Problem;

pub fn plane<T>(planes: &[T], length: usize, entry: usize) -> &[T] {
    &planes[entry * length..][..length]
}

pub fn plane_mut<T>(planes: &mut [T], length: usize, entry: usize) -> &mut [T] {
    &mut planes[entry * length..][..length]
}

/// The pull wₙYₙ as planes.
pub fn pulls(problem: &Problem) -> Vec<f64> {
    let mut planes = vec![0.0; problem.data.len()];
    planes
        .chunks_exact_mut(problem.nodes())
        .enumerate()
        .for_each(|(entry, plane)| problem.write_pulls(entry, plane));
    planes
}

/// Back to node after node, or edge after edge.
pub fn interleave<T: Copy + Into<f64>>(problem: &Problem, planes: &[T]) -> Vec<f64> {
    let mut field = vec![0.0; planes.len()];
    for (entry, plane) in planes.chunks_exact((planes.len() / problem.size()).max(1)).enumerate() {
        field
            .chunks_exact_mut(problem.size())
            .zip(plane)
            .for_each(|(node, &value)| node[entry] = value.into());
    }
    field
}
