//! Problems as plain data, with an objective and a feasibility check that share no code with the crate.

use nalgebra::DMatrix;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use relaxed_denoise::{Answer, Graph, Method, Model, Options, Problem, denoise};
use serde::Deserialize;

pub const MODELS: [Model; 3] = [Model::BinaryTv, Model::StiefelTv, Model::StiefelTikhonov];
pub const METHODS: [Method; 2] = [Method::Fast, Method::Paper];

pub fn seeded(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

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

    /// Also checks what must hold of every answer.
    pub fn solve(&self, options: Options) -> Answer {
        let answer = denoise(self.problem(), options).unwrap();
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
        let cost =
            |jump: f64| if self.model == Model::StiefelTikhonov { 0.5 * jump * jump } else { jump.abs() };
        let edge = |(n, m, coupling): (usize, usize, f64)| {
            coupling * (0..size).map(|i| cost(x[n * size + i] - x[m * size + i])).sum::<f64>()
        };
        fit + self.edges().into_iter().map(edge).sum::<f64>()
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
    (graphs(), prop::sample::select(shapes), 0.0..2.0, data, any::<bool>(), weights(9), weights(14)).prop_map(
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
        cases(Model::StiefelTikhonov, FRAMES)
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
