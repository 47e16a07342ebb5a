//! Gives each subspace the basis that agrees best with its neighbours'.

use std::collections::VecDeque;

use crate::Model;
use crate::frames::Frames;
use crate::linalg::matrix::Mat;
use crate::linalg::spectral::polar;
use crate::problem::Problem;
use crate::problem::graph::Adjacency;
use crate::set::shape::Shape;
use crate::solve::algorithm::squared_distance;
use base::error::Result;

/// On a graph with cycles, each sweep spreads further what does not close around them. The first few do nearly all.
const MOST_SWEEPS: usize = 20;
/// The sweeps end once no frame moves by more than this, squared.
const AT_REST: f64 = 1e-12;

/// The same subspaces, each in the basis that best agrees with its neighbours'. The result is laid out like the data.
///
/// An SVD gives a subspace in an arbitrary basis, so neighbouring frames differ even where their subspaces do not.
/// Align such frames before you denoise them. On a path the result is the best there is, and the first frame keeps its
/// basis. Missing frames stay as they are, and their neighbours are aligned across them.
///
/// ```
/// use relaxed_denoise::{Graph, Model, Problem, align};
///
/// let lines = vec![1.0, 0.0, -0.8, -0.6, 0.6, 0.8];
/// let problem = Problem::new(Model::StiefelTikhonov, Graph::Path { length: 3 }, (2, 1), 1.0, lines)?;
/// let aligned = align(&problem.into())?;
/// assert!(aligned.iter().zip([1.0, 0.0, 0.8, 0.6, 0.6, 0.8]).all(|(ours, right)| (ours - right).abs() < 1e-12));
/// # Ok::<(), relaxed_denoise::Error>(())
/// ```
///
/// # Errors
/// As [`Problem::new`].
pub fn align(frames: &Frames) -> Result<Vec<f64>> {
    let problem = frames.problem(Model::StiefelTv, 0.0)?;
    let adjacency = Adjacency::new(&problem.graph);
    let shape = Shape::of_any_orientation(problem.d, problem.k);
    let order = outwards(frames, &problem, &adjacency);
    // A node that has not had its turn holds zeros, and so pulls nobody. A missing one hands its neighbours' mean on.
    let mut guides = vec![0.0; problem.data.len()];
    for _ in 0..MOST_SWEEPS {
        let mut largest_move: f64 = 0.0;
        for &node in &order {
            let pull = adjacency.links(node).iter().fold(Mat::zeros(shape.d, shape.k), |sum, link| {
                sum.plus(problem.edge_weight(link.edge()), &shape.get(&guides, link.node()))
            });
            let datum = shape.get(&problem.data, node);
            let guide = match (pull.norm_squared() > 0.0, frames.has_datum(node)) {
                (false, _) => datum,
                (true, false) => polar(pull, false),
                (true, true) => datum.times(&polar(datum.transpose_times(&pull), false)),
            };
            largest_move =
                largest_move.max(squared_distance(guide.as_slice(), shape.get(&guides, node).as_slice()));
            shape.put(&mut guides, node, &guide);
        }
        // Without cycles, each node has met all its neighbours in the best way at once.
        if largest_move < AT_REST || problem.graph.is_path() {
            break;
        }
    }
    for node in (0..problem.nodes()).filter(|&node| !frames.has_datum(node)) {
        shape.put(&mut guides, node, &shape.get(&problem.data, node));
    }
    Ok(guides)
}

/// The nodes in breadth-first order, from the first datum of each connected part.
fn outwards(frames: &Frames, problem: &Problem, adjacency: &Adjacency) -> Vec<usize> {
    let mut is_seen = vec![false; problem.nodes()];
    let mut order = Vec::new();
    for root in (0..problem.nodes()).filter(|&node| frames.has_datum(node)) {
        let mut waiting = VecDeque::from([root]);
        while let Some(node) = waiting.pop_front() {
            if !std::mem::replace(&mut is_seen[node], true) {
                order.push(node);
                let links =
                    adjacency.links(node).iter().filter(|link| problem.edge_weight(link.edge()) > 0.0);
                waiting.extend(links.map(|link| link.node()));
            }
        }
    }
    order
}
