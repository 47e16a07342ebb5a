//! Where the relaxation is not tight, the answer is better than the rounding.

use nalgebra::DMatrix;
use proptest::prelude::*;
use relaxed_denoise::{Method, Model, Options, Solver, Status};

use crate::support::{Case, METHODS, cases_of_all_models, largest_difference, seeded, test, vortices};

fn polar(matrix: DMatrix<f64>) -> DMatrix<f64> {
    let svd = matrix.svd(true, true);
    svd.u.unwrap() * svd.v_t.unwrap()
}

fn flat(frames: &[DMatrix<f64>]) -> Vec<f64> {
    frames.iter().flatten().copied().collect()
}

fn rounding(case: &Case, relaxed: &[f64]) -> Vec<f64> {
    flat(&case.matrices(relaxed).into_iter().map(polar).collect::<Vec<_>>())
}

/// Sets one frame after another to the best for Tikhonov's model.
fn swept(case: &Case, point: &[f64]) -> Vec<f64> {
    let (mut x, y, edges) = (case.matrices(point), case.matrices(&case.data), case.edges());
    for node in 0..x.len() {
        let mut force = &y[node] * case.weight(node);
        for &(n, m, coupling) in edges.iter().filter(|&&(n, m, _)| (n == node) != (m == node)) {
            force += &x[n + m - node] * coupling;
        }
        x[node] = polar(force);
    }
    flat(&x)
}

fn noisy_vortices(model: Model, lambda: f64) -> Case {
    let mut case = vortices(model, 16, &[[4.2, 5.1], [11.5, 4.4], [7.3, 12.2]], lambda);
    case.data.iter_mut().enumerate().for_each(|(at, entry)| *entry += 0.8 * (at as f64).powi(2).sin());
    case
}

#[test]
fn a_symmetric_vortex_under_a_large_lambda_gives_a_constant_field_and_proves_it() {
    for model in [Model::StiefelTv, Model::StiefelIsotropicTv] {
        let answer = vortices(model, 12, &[[5.5, 5.5]], 5.0).solve(Options::default());
        assert_eq!(answer.status, Status::Certified);
        assert!((answer.objective - 144.0).abs() < 1e-6, "{}", answer.objective);
    }
}

#[test]
fn no_further_sweep_beats_tikhonovs_answer() {
    for lambda in [1.0, 2.5, 5.0] {
        let case = noisy_vortices(Model::StiefelTikhonov, lambda);
        let answer = case.solve(Options::default());
        let rounded = case.objective(&rounding(&case, &answer.relaxed));
        assert!(answer.objective < rounded - 1e-3, "λ = {lambda}");
        assert!(
            answer.objective < case.objective(&swept(&case, &answer.solution)) * (1.0 + 1e-9),
            "λ = {lambda}"
        );
    }
}

#[test]
fn both_methods_beat_their_rounding_and_stepping_gives_the_same() {
    for method in METHODS {
        let case = noisy_vortices(Model::StiefelTv, 1.0);
        let options = Options::default().method(method).tolerance(1e-4);
        let answer = case.solve(options);
        assert_eq!(answer.status, Status::Converged);
        assert!(answer.objective < case.objective(&rounding(&case, &answer.relaxed)) - 0.1);
        let mut solver = Solver::new(case.problem(), options).unwrap();
        while !solver.step(7) {}
        assert_eq!(solver.progress().objective, answer.objective);
        assert_eq!(solver.result(), answer);
        solver.set_lambda(0.5).unwrap();
        Case { lambda: 0.5, ..case }.check(&solver.result());
    }
}

#[test]
fn the_papers_algorithm_gives_its_plain_rounding_when_it_is_cut_short() {
    let case = noisy_vortices(Model::StiefelTikhonov, 1.0);
    let answer = case.solve(Options::default().method(Method::Paper).max_iterations(3));
    assert!(largest_difference(&answer.solution, &rounding(&case, &answer.relaxed)) < 1e-9);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn no_constant_field_beats_an_answer(case in cases_of_all_models(), steps in prop::sample::select(&[0, 2, 1000][..])) {
        // Rotations stay rotations, which the polar factor of this test does not heed.
        prop_assume!(case.d != case.k || case.model == Model::BinaryTv);
        let answer = case.solve(Options::default().max_iterations(steps));
        let data = case.matrices(&case.data);
        let pull: DMatrix<f64> = data.iter().enumerate().map(|(node, y)| y * case.weight(node)).sum();
        let best = if case.model == Model::BinaryTv { pull.map(f64::signum) } else { polar(pull) };
        let constant = case.objective(&flat(&vec![best; data.len()]));
        prop_assert!(answer.objective <= constant + 1e-6 * constant.max(1.0), "{} for {constant}", answer.objective);
    }
}
