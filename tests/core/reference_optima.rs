//! Against minimum cuts and an interior-point solver. `benches/peers/make_cases.py 11` writes the fixture.

use relaxed_denoise::{Method, Options, Status};
use serde::Deserialize;

use crate::support::{Case, test};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Reference {
    name: String,
    relaxed_optimum: f64,
    rounded_objective: f64,
    problem: Case,
}

fn check_all(options: Options) {
    let references: Vec<Reference> =
        serde_json::from_str(include_str!("../fixtures/reference-optima.json")).unwrap();
    assert_eq!(references.len(), 38);
    for Reference { name, relaxed_optimum, rounded_objective, problem } in references {
        let (answer, scale) = (problem.solve(options), relaxed_optimum.max(1.0));
        // The interior-point optimum is itself good to a few parts in a million.
        let slack = (relaxed_optimum - answer.lower_bound) / scale;
        assert!((-2e-6..1e-5).contains(&slack), "{name}: the bound is off by {slack}");
        let looseness = (rounded_objective - relaxed_optimum) / scale;
        if looseness < 3e-7 {
            assert_eq!(answer.status, Status::Certified, "{name}");
            assert!(answer.objective <= relaxed_optimum + 2e-6 * scale, "{name}");
        } else if looseness > 1e-4 {
            assert_eq!(answer.status, Status::Converged, "{name}");
            assert!(!answer.loose_nodes.is_empty(), "{name}");
        } else {
            // The reference cannot tell whether these are tight, so the status must follow from the answer's own gap.
            let is_proven = answer.objective - answer.lower_bound <= 1e-6 * answer.objective.max(1.0);
            assert_eq!(
                answer.status,
                if is_proven { Status::Certified } else { Status::Converged },
                "{name}"
            );
        }
        assert!(answer.objective <= rounded_objective + (1e-4 + looseness.max(0.0)) * scale, "{name}");
    }
}

#[test]
fn the_fast_methods_reach_the_reference_optima() {
    check_all(Options::default());
}

#[test]
fn the_papers_algorithms_reach_the_reference_optima() {
    check_all(Options::default().method(Method::Paper).rho(5.0));
}
