//! `denoise`, `Solver` and `align`.

use std::sync::{Mutex, MutexGuard, PoisonError};

use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use relaxed_denoise::internal::{self, denoise_watched};
use relaxed_denoise::{Graph, Model, Options, Problem};

use crate::convert::{count, indices, interruptibly, name_of, named, raised};

type Floats<'py> = Bound<'py, PyArray1<f64>>;

/// Data on a graph, as `_arrays.flatten` gives them.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Data<'py> {
    /// The length of a path, or the height and width of a grid.
    nodes: Vec<usize>,
    d: usize,
    k: usize,
    values: PyReadonlyArray1<'py, f64>,
    edges: Option<PyReadonlyArray1<'py, i64>>,
    node_weights: Option<PyReadonlyArray1<'py, f64>>,
    edge_weights: Option<PyReadonlyArray1<'py, f64>>,
}

impl Data<'_> {
    pub fn problem(&self, model: Model, lambda: f64) -> PyResult<Problem> {
        let nodes = self.nodes.iter().product();
        let graph = match (&self.edges, &self.nodes[..]) {
            (Some(ends), _) => {
                Graph::Edges { nodes, edges: indices("edges", ends.as_slice()?)?.as_chunks().0.to_vec() }
            }
            (None, &[height, width]) => Graph::Grid { width, height },
            (None, _) => Graph::Path { length: nodes },
        };
        let mut problem =
            Problem::new(model, graph, (self.d, self.k), lambda, self.values.to_vec()?).map_err(raised)?;
        if let Some(weights) = &self.node_weights {
            problem = problem.with_node_weights(weights.to_vec()?).map_err(raised)?;
        }
        if let Some(weights) = &self.edge_weights {
            problem = problem.with_edge_weights(weights.to_vec()?).map_err(raised)?;
        }
        Ok(problem)
    }
}

/// Each is `None` where the crate's default holds.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Settings {
    method: Option<String>,
    rho: Option<f64>,
    tolerance: Option<f64>,
    max_iterations: Option<i64>,
    dual: bool,
}

impl Settings {
    fn options(&self) -> PyResult<Options> {
        let method = self.method.as_ref().map(|name| named("method", name)).transpose()?;
        let most = self.max_iterations.map(|most| count("max_iterations", most)).transpose()?;
        let options = method.into_iter().fold(Options::default().dual(self.dual), Options::method);
        let options = self.rho.into_iter().fold(options, Options::rho);
        let options = self.tolerance.into_iter().fold(options, Options::tolerance);
        Ok(most.into_iter().fold(options, Options::max_iterations))
    }
}

#[derive(IntoPyObject)]
pub struct Answer<'py> {
    status: String,
    iterations: usize,
    objective: f64,
    lower_bound: f64,
    solution: Floats<'py>,
    relaxed: Floats<'py>,
    loose_nodes: Bound<'py, PyArray1<u32>>,
    dual: Option<Floats<'py>>,
    edges: Option<Bound<'py, PyArray1<u32>>>,
}

impl<'py> Answer<'py> {
    pub fn new(py: Python<'py>, answer: relaxed_denoise::Answer) -> Self {
        Self {
            status: name_of(answer.status),
            iterations: answer.iterations,
            objective: answer.objective,
            lower_bound: answer.lower_bound,
            solution: answer.solution.into_pyarray(py),
            relaxed: answer.relaxed.into_pyarray(py),
            loose_nodes: answer.loose_nodes.into_pyarray(py),
            dual: answer.dual.map(|dual| dual.into_pyarray(py)),
            edges: answer.edges.map(|edges| edges.into_flattened().into_pyarray(py)),
        }
    }
}

#[derive(IntoPyObject)]
pub struct Progress {
    status: String,
    done: bool,
    iterations: usize,
    objective: f64,
    lower_bound: f64,
    primal_residual: f64,
    dual_residual: f64,
    rho: f64,
}

/// Whether a model's nodes are matrices, and not vectors of signs.
#[pyfunction]
pub fn is_for_frames(model: &str) -> PyResult<bool> {
    named::<Model>("model", model)?;
    Ok(internal::models().iter().any(|facts| facts.name == model && facts.is_for_frames))
}

#[pyfunction]
pub fn denoise<'py>(
    py: Python<'py>,
    data: Data,
    model: &str,
    lam: f64,
    settings: Settings,
) -> PyResult<Answer<'py>> {
    let problem = data.problem(named("model", model)?, lam)?;
    let options = settings.options()?;
    Ok(Answer::new(py, interruptibly(py, |watch| denoise_watched(problem, options, watch))?))
}

#[pyfunction]
pub fn align<'py>(py: Python<'py>, data: Data) -> PyResult<Floats<'py>> {
    // Any model of frames checks the data alike.
    let frames = data.problem(Model::StiefelTv, 0.0)?.into();
    Ok(py.detach(|| relaxed_denoise::align(&frames)).map_err(raised)?.into_pyarray(py))
}

/// One thread may watch or retune it between the steps that another takes.
#[pyclass(module = "relaxed_denoise._native", frozen)]
pub struct Solver {
    solver: Mutex<relaxed_denoise::Solver>,
    /// Whoever waits for the solver holds this. Otherwise the stepping thread would take it again at once, every time.
    next_turn: Mutex<()>,
}

impl Solver {
    /// The GIL must have been released, or the wait would hold up all of Python.
    fn locked(&self) -> MutexGuard<'_, relaxed_denoise::Solver> {
        let _turn = self.next_turn.lock();
        self.solver.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl Solver {
    #[new]
    fn new(py: Python, data: Data, model: &str, lam: f64, settings: Settings) -> PyResult<Self> {
        let problem = data.problem(named("model", model)?, lam)?;
        let options = settings.options()?;
        let solver = py.detach(|| relaxed_denoise::Solver::new(problem, options)).map_err(raised)?;
        Ok(Self { solver: Mutex::new(solver), next_turn: Mutex::new(()) })
    }

    fn step(&self, py: Python, steps: i64) -> PyResult<bool> {
        let steps: usize = count("count", steps)?;
        interruptibly(py, |watch| {
            for _ in 0..steps {
                if self.locked().step(1) {
                    break;
                }
                watch.reached(0.0)?;
            }
            Ok(self.locked().step(0))
        })
    }

    fn set_lam(&self, py: Python, lam: f64) -> PyResult<()> {
        py.detach(|| self.locked().set_lambda(lam)).map_err(raised)
    }

    fn set_rho(&self, py: Python, rho: f64) -> PyResult<()> {
        py.detach(|| self.locked().set_rho(rho)).map_err(raised)
    }

    fn progress(&self, py: Python) -> Progress {
        let progress = py.detach(|| self.locked().progress());
        Progress {
            status: name_of(progress.status),
            done: progress.done,
            iterations: progress.iterations,
            objective: progress.objective,
            lower_bound: progress.lower_bound,
            primal_residual: progress.primal_residual,
            dual_residual: progress.dual_residual,
            rho: progress.rho,
        }
    }

    fn iterates<'py>(&self, py: Python<'py>) -> [Floats<'py>; 3] {
        let iterates = py.detach(|| {
            let mut solver = self.locked();
            // Some fast methods work out their multiplier only when they certify a step.
            solver.progress();
            solver.iterates()
        });
        [iterates.x, iterates.u, iterates.z].map(|values| values.into_pyarray(py))
    }

    fn result<'py>(&self, py: Python<'py>) -> Answer<'py> {
        Answer::new(py, py.detach(|| self.locked().result()))
    }
}
