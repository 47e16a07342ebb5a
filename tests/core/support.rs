//! Problems as plain data, with an objective and a feasibility check that share no code with the crate.

// A file that imports this `test` runs both natively and, under `wasm-pack test`, in a browser.
#[cfg(not(target_arch = "wasm32"))]
pub use std::prelude::v1::test;

pub use base::testing::seeded;
use nalgebra::{DMatrix, DVector};
use proptest::prelude::*;
use relaxed_denoise::{Answer, Graph, Method, Model, Options, Problem, denoise};
use serde::Deserialize;
#[cfg(target_arch = "wasm32")]
pub use wasm_bindgen_test::wasm_bindgen_test as test;

/// Those that take any graph and both methods.
pub const MODELS: [Model; 4] =
    [Model::BinaryTv, Model::StiefelTv, Model::StiefelTikhonov, Model::StiefelIsotropicTv];
pub const METHODS: [Method; 2] = [Method::Fast, Method::Paper];

#[derive(Debug, Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Case {
    pub model: Model,
    pub graph: Graph,
    pub d: usize,
    pub k: usize,
    pub lambda: f64,
    pub data: Vec<f64>,
    pub node_weights: Option<Vec<f64>>,
    pub edge_weights: Option<Vec<f64>>,
}

impl Case {
    pub fn new(model: Model, graph: Graph, (d, k): (usize, usize), lambda: f64, data: Vec<f64>) -> Self {
        Self { model, graph, d, k, lambda, data, node_weights: None, edge_weights: None }
    }

    pub fn problem(&self) -> Problem {
        let mut problem =
            Problem::new(self.model, self.graph.clone(), (self.d, self.k), self.lambda, self.data.clone())
                .unwrap();
        if let Some(weights) = &self.node_weights {
            problem = problem.with_node_weights(weights.clone()).unwrap();
        }
        if let Some(weights) = &self.edge_weights {
            problem = problem.with_edge_weights(weights.clone()).unwrap();
        }
        problem
    }

    /// The spline has one method only.
    pub fn allowed(&self, options: Options) -> Options {
        if self.model == Model::StiefelSpline { options.method(Method::Fast) } else { options }
    }

    /// Also checks what must hold of every answer.
    pub fn solve(&self, options: Options) -> Answer {
        let answer = denoise(self.problem(), self.allowed(options)).unwrap();
        self.check(&answer);
        answer
    }

    pub fn check(&self, answer: &Answer) {
        assert!(
            self.infeasibility(&answer.solution) < 1e-10,
            "off by {}",
            self.infeasibility(&answer.solution)
        );
        let objective = self.objective(&answer.solution);
        let rounding_error = 1e-9 * objective.max(1.0) + 1e-13 * self.lambda;
        assert!(
            (answer.objective - objective).abs() <= rounding_error,
            "{} for {objective}",
            answer.objective
        );
    }

    /// Tail, head and λc.
    pub fn edges(&self) -> Vec<(usize, usize, f64)> {
        let ends: Vec<(usize, usize)> = match self.graph {
            Graph::Path { length } => (1..length).map(|n| (n - 1, n)).collect(),
            Graph::Grid { width, height } => {
                let across = (0..width * height).filter(|n| n % width + 1 < width).map(|n| (n, n + 1));
                across.chain((width..width * height).map(|n| (n - width, n))).collect()
            }
            Graph::Edges { ref edges, .. } => edges.iter().map(|&[n, m]| (n as usize, m as usize)).collect(),
            _ => unreachable!(),
        };
        let weight = |edge: usize| self.edge_weights.as_ref().map_or(1.0, |weights| weights[edge]);
        ends.into_iter().enumerate().map(|(edge, (n, m))| (n, m, self.lambda * weight(edge))).collect()
    }

    pub fn weight(&self, node: usize) -> f64 {
        self.node_weights.as_ref().map_or(1.0, |weights| weights[node])
    }

    pub fn objective(&self, x: &[f64]) -> f64 {
        let size = self.d * self.k;
        let fit: f64 =
            (0..x.len()).map(|i| 0.5 * self.weight(i / size) * (x[i] - self.data[i]).powi(2)).sum();
        let jump = |n: usize, m: usize| DVector::from_fn(size, |i, _| x[m * size + i] - x[n * size + i]);
        let edges = self.edges();
        let sum = |cost: &dyn Fn(DVector<f64>) -> f64| {
            edges.iter().map(|&(n, m, c)| c * cost(jump(n, m))).sum::<f64>()
        };
        let bend = |n: usize| {
            let [a, b] =
                [n - 1, n].map(|edge| self.edge_weights.as_ref().map_or(1.0, |weights| weights[edge]));
            let bend = jump(n, n + 1) * b - jump(n - 1, n) * a;
            if a * b == 0.0 { 0.0 } else { self.lambda * bend.norm_squared() * a * b / (a + b) }
        };
        fit + match self.model {
            Model::BinaryTv | Model::StiefelTv => sum(&|jump| jump.lp_norm(1)),
            Model::StiefelIsotropicTv => sum(&|jump| jump.norm()),
            Model::StiefelTikhonov => sum(&|jump| 0.5 * jump.norm_squared()),
            Model::StiefelSpline => (1..edges.len()).map(bend).sum(),
            other => unimplemented!("{other:?}"),
        }
    }

    pub fn matrices(&self, field: &[f64]) -> Vec<DMatrix<f64>> {
        field.chunks(self.d * self.k).map(|node| DMatrix::from_column_slice(self.d, self.k, node)).collect()
    }

    fn infeasibility(&self, x: &[f64]) -> f64 {
        assert!(x.iter().all(|x| x.is_finite()));
        if self.model == Model::BinaryTv {
            return x.iter().map(|x| (x.abs() - 1.0).abs()).fold(0.0, f64::max);
        }
        self.matrices(x)
            .iter()
            .map(|x| (x.tr_mul(x) - DMatrix::identity(self.k, self.k)).amax())
            .fold(0.0, f64::max)
    }
}

/// Directions on a square grid that turn once around each of the `cores`, by turns to the left and to the right.
pub fn vortices(model: Model, side: usize, cores: &[[f64; 2]], lambda: f64) -> Case {
    let direction = |node: usize| {
        let [x, y] = [node % side, node / side].map(|place| place as f64);
        let turns = cores.iter().zip([1.0, -1.0].into_iter().cycle());
        let angle: f64 = turns.map(|([a, b], sense)| sense * (y - b).atan2(x - a)).sum();
        [angle.cos(), angle.sin()]
    };
    let data = (0..side * side).flat_map(direction).collect();
    Case::new(model, Graph::Grid { width: side, height: side }, (2, 1), lambda, data)
}

/// Up to nine nodes. Edge lists have loops, repeats and lone nodes.
pub fn graphs() -> impl Strategy<Value = Graph> {
    prop_oneof![
        (1..=9usize).prop_map(|length| Graph::Path { length }),
        (1..=3usize, 1..=3usize).prop_map(|(width, height)| Graph::Grid { width, height }),
        prop::collection::vec([0..7u32, 0..7], 0..14).prop_map(|edges| Graph::Edges { nodes: 7, edges }),
    ]
}

/// Small problems. Some have whole-number data, which makes ties, and some have zero weights.
pub fn cases(model: Model, shapes: &'static [(usize, usize)]) -> impl Strategy<Value = Case> {
    let weights =
        |count| prop::option::of(prop::collection::vec(prop_oneof![1 => Just(0.0), 4 => 0.1..2.0], count));
    let data = prop::collection::vec(-2.0..2.0f64, 9 * 12);
    let graphs = graphs().prop_map(move |graph| {
        if model == Model::StiefelSpline { Graph::Path { length: graph.node_count() } } else { graph }
    });
    (graphs, prop::sample::select(shapes), 0.0..2.0, data, any::<bool>(), weights(9), weights(14)).prop_map(
        move |(graph, (d, k), lambda, data, whole, nodes, edges)| Case {
            data: data[..graph.node_count() * d * k]
                .iter()
                .map(|&y| if whole { y.round() } else { y })
                .collect(),
            node_weights: nodes.map(|weights| weights[..graph.node_count()].to_vec()),
            edge_weights: edges.map(|weights| weights[..graph.edge_count()].to_vec()),
            ..Case::new(model, graph, (d, k), lambda, Vec::new())
        },
    )
}

pub fn cases_of_all_models() -> impl Strategy<Value = Case> {
    const FRAMES: &[(usize, usize)] = &[(1, 1), (2, 1), (2, 2), (3, 1), (3, 2), (3, 3), (4, 3)];
    prop_oneof![
        cases(Model::BinaryTv, &[(1, 1), (3, 1)]),
        cases(Model::StiefelTv, FRAMES),
        cases(Model::StiefelTikhonov, FRAMES),
        cases(Model::StiefelIsotropicTv, FRAMES),
        cases(Model::StiefelSpline, FRAMES)
    ]
}

pub fn methods() -> impl Strategy<Value = Options> {
    prop::sample::select(&METHODS[..]).prop_map(|method| Options::default().method(method))
}

pub fn largest_difference(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b).abs())
        .fold(0.0, |most, next| if next > most || next.is_nan() { next } else { most })
}
