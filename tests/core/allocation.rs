//! At the common shapes, the fast methods' steps and certificates work in memory that the solver already has.

use relaxed_denoise::{Graph, Model, Options, Solver};

use crate::support::Case;

#[test]
fn no_step_allocates() {
    let ring = (0..20).map(|node| [node, (node + 1) % 20]).collect();
    let graphs = [
        Graph::Path { length: 20 },
        Graph::Grid { width: 5, height: 4 },
        Graph::Edges { nodes: 20, edges: ring },
    ];
    for &model in Model::ALL {
        let shapes: &[_] =
            if model == Model::BinaryTv { &[(3, 1)] } else { &[(2, 1), (3, 1), (3, 2), (3, 3), (4, 1)] };
        for (graph, &(d, k)) in graphs.iter().flat_map(|graph| shapes.iter().map(move |shape| (graph, shape)))
        {
            if model == Model::StiefelSpline && *graph != graphs[0] {
                continue;
            }
            // Smooth enough for the spline to be tight, since lifting it allocates.
            let data = (0..20 * d * k)
                .map(|at| (at as f64).powi(2).sin() + 2.0 * f64::from(at % (d * k) % (d + 1) == 0))
                .collect();
            let case = Case::new(model, graph.clone(), (d, k), 0.3, data);
            let options = Options::default().max_iterations(70);
            let options = if model == Model::StiefelSpline { options.tolerance(1e-13) } else { options };
            let mut solver = Solver::new(case.problem(), options).unwrap();
            let counted = allocation_counter::measure(|| assert!(solver.step(usize::MAX)));
            assert_eq!(counted.count_total, 0, "{model:?} {d}×{k} {graph:?}");
            assert!(solver.progress().iterations > 1);
        }
    }
}
