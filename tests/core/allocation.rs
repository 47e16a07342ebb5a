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
            // The spline is tight on these data. The next test has one that is not.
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

/// A spline that is not tight is lifted to more rows, for which no loops of a fixed size are compiled.
#[test]
fn a_lifted_spline_allocates_but_gives_the_memory_back() {
    for (d, k) in [(2, 1), (3, 2)] {
        let data = (0..60 * d * k).map(|at| (at as f64).powi(2).sin()).collect();
        let case = Case::new(Model::StiefelSpline, Graph::Path { length: 60 }, (d, k), 1.0, data);
        let mut solver = Solver::new(case.problem(), Options::default()).unwrap();
        let (mut is_over, mut steps) = (false, Vec::new());
        while !is_over {
            steps.push(allocation_counter::measure(|| is_over = solver.step(1)));
        }
        assert_eq!(steps[0].count_total, 0, "{d}×{k}");
        // Only a lift keeps new memory, and there are at most three.
        let growing = steps.iter().filter(|step| step.bytes_current > 0).count();
        assert!((1..=3).contains(&growing), "{d}×{k}: {growing}");
    }
}
