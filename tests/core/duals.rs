//! The bound follows from the dual point alone, by the manual's formulas and none of the crate's code.

use nalgebra::{DMatrix, DVector};
use proptest::prelude::*;
use relaxed_denoise::{Model, Options};

use crate::support::{Case, cases_of_all_models, methods, seeded, test, vortices};

fn nuclear_norm(matrix: &DMatrix<f64>) -> f64 {
    matrix.singular_values().sum()
}

fn bound(case: &Case, dual: &[f64]) -> f64 {
    let (d, k) = (case.d, case.k);
    let data = case.matrices(&case.data);
    let squares = if case.model == Model::BinaryTv { d } else { k } as f64;
    let mut bound: f64 =
        (0..data.len()).map(|n| 0.5 * case.weight(n) * (squares + data[n].norm_squared())).sum();
    let mut excess: Vec<DMatrix<f64>> = (0..data.len()).map(|n| &data[n] * case.weight(n)).collect();
    if case.model == Model::StiefelSpline {
        return spline_bound(case, bound, &excess, dual).max(0.0);
    }
    let edges = case.edges();
    for (&(n, m, coupling), own) in edges.iter().zip(dual.chunks((dual.len() / edges.len().max(1)).max(1))) {
        if case.model == Model::StiefelTikhonov {
            let factor = DMatrix::from_column_slice(d + 2 * k, own.len() / (d + 2 * k), own);
            let block = &factor * factor.transpose();
            excess[n] += block.view((0, d), (d, k)) * 2.0;
            excess[m] += block.view((0, d + k), (d, k)) * 2.0;
            let on_l = DMatrix::identity(k, k) * coupling + block.view((d, d + k), (k, k)) * 2.0;
            bound += k as f64 * coupling - block.trace() - nuclear_norm(&on_l);
        } else {
            let flow = DMatrix::from_column_slice(d, k, own);
            let size = if case.model == Model::StiefelIsotropicTv { flow.norm() } else { flow.amax() };
            assert!(size <= coupling * (1.0 + 1e-12), "a flow of {size} on an edge of {coupling}");
            excess[n] -= &flow;
            excess[m] += &flow;
        }
    }
    let support = |excess: &DMatrix<f64>| {
        if case.model == Model::BinaryTv { excess.abs().sum() } else { nuclear_norm(excess) }
    };
    bound - excess.iter().map(support).sum::<f64>()
}

fn spline_bound(case: &Case, constant: f64, pulls: &[DMatrix<f64>], dual: &[f64]) -> f64 {
    let (nodes, k) = (pulls.len(), case.k);
    let mut q = DMatrix::zeros(nodes, nodes);
    for n in 1..nodes - 1 {
        let [a, b] = [n - 1, n].map(|edge| case.edge_weights.as_ref().map_or(1.0, |weights| weights[edge]));
        let mut bend = DVector::zeros(nodes);
        bend.rows_mut(n - 1, 3).copy_from_slice(&[a, -a - b, b]);
        q += &bend * bend.transpose() * if a * b > 0.0 { case.lambda * 2.0 * a * b / (a + b) } else { 0.0 };
    }
    let mut m = q.kronecker(&DMatrix::identity(k, k));
    let mut traces = 0.0;
    for (n, block) in dual.chunks(k * k).map(|block| DMatrix::from_column_slice(k, k, block)).enumerate() {
        traces += block.trace();
        let mut own = m.view_mut((n * k, n * k), (k, k));
        own += block;
    }
    let g = DMatrix::from_iterator(case.d, nodes * k, pulls.iter().flatten().copied());
    constant
        - 0.5 * traces
        - 0.5 * (&g * m.cholesky().expect("M is positive definite").solve(&g.transpose())).trace()
}

fn check(case: &Case, options: Options) {
    let answer = case.solve(options.dual(true));
    let ends: Vec<[u32; 2]> = case.edges().iter().map(|&(n, m, _)| [n as u32, m as u32]).collect();
    assert_eq!(answer.edges, Some(ends));
    let bound = bound(case, &answer.dual.unwrap());
    assert!(
        (bound - answer.lower_bound).abs() < 1e-8 * bound.abs().max(1.0),
        "{bound} for {}",
        answer.lower_bound
    );
    assert_eq!(case.solve(options).solution, answer.solution);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_dual_point_gives_the_bound(
        case in cases_of_all_models(),
        options in methods(),
        steps in prop::sample::select(&[0, 1, 7, 300][..]),
    ) {
        check(&case, options.max_iterations(steps));
    }
}

#[test]
fn so_it_does_after_a_hand_over_a_descent_or_a_cut_from_half_the_size() {
    for model in [Model::BinaryTv, Model::StiefelTv, Model::StiefelIsotropicTv, Model::StiefelTikhonov] {
        for steps in [40, 600] {
            check(&vortices(model, 34, &[[14.3, 20.6]], 30.0), Options::default().max_iterations(steps));
        }
    }
}

#[test]
fn an_answer_has_no_dual_point_unless_it_was_asked_for() {
    let answer = vortices(Model::StiefelTv, 3, &[], 1.0).solve(Options::default());
    assert_eq!((answer.dual, answer.edges), (None, None));
}
