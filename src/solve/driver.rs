//! Picks the algorithm, and owns the loop around it.

use super::descent::descend;
use super::options::{Method, Options, check_rho};
use super::watch::Watch;
use crate::limits;
use crate::linalg::larger;
use crate::model::Recipe;
use crate::problem::{Model, Problem};
use crate::set::Set;
use crate::solve::algorithm::{Algorithm, Start, squared_distance, typical_pull};
use crate::solve::certificate::{Certificate, Judge};
use crate::solve::report::{Answer, Iterates, Progress, Status};
use base::error::{Result, check_count, check_number, invalid};

/// Solves a problem to the end.
///
/// ```
/// use relaxed_denoise::{Graph, Model, Options, Problem, Status, denoise};
///
/// let data = vec![0.9, 1.2, -0.2, 0.8, -1.1, -0.7];
/// let problem = Problem::new(Model::BinaryTv, Graph::Path { length: 6 }, (1, 1), 0.5, data)?;
/// let answer = denoise(problem, Options::default())?;
/// assert_eq!(answer.status, Status::Certified);
/// assert_eq!(answer.solution, [1.0, 1.0, 1.0, 1.0, -1.0, -1.0]);
/// # Ok::<(), relaxed_denoise::Error>(())
/// ```
///
/// # Errors
/// As [`Solver::new`].
pub fn denoise(problem: Problem, options: Options) -> Result<Answer> {
    denoise_watched(problem, options, Watch::NOBODY)
}

/// As [`denoise`]. Nobody knows how many steps a run will take, so its share is half after `USUAL_STEPS`.
pub fn denoise_watched(problem: Problem, options: Options, watch: Watch) -> Result<Answer> {
    const USUAL_STEPS: f64 = 3.0;
    let mut solver = Solver::new(problem, options)?;
    while !solver.step(1) {
        watch.reached(1.0 - USUAL_STEPS / (USUAL_STEPS + solver.iterations as f64))?;
    }
    if options.dual {
        return Ok(solver.result());
    }
    // This frees the algorithm's memory before it makes the answer.
    let verdict = solver.verdict();
    let Solver { problem, algorithm, iterations, descended, .. } = solver;
    let solution = descended.map(|(solution, _)| solution).or_else(|| algorithm.solution(&problem));
    Ok(answer(&problem, verdict, iterations, solution, algorithm.into_relaxed(&problem)))
}

/// A run that can be stepped, watched and retuned. Stepping it to the end gives what [`denoise`] gives.
///
/// ```
/// use relaxed_denoise::{Graph, Method, Model, Options, Problem, Solver};
///
/// let problem = Problem::new(Model::BinaryTv, Graph::Path { length: 3 }, (1, 1), 0.4, vec![1.0, -0.3, 0.8])?;
/// let mut solver = Solver::new(problem, Options::default().method(Method::Paper))?;
/// while !solver.step(1) {
///     // The optimum is 0.865, and no iterate's bound passes it.
///     assert!(solver.progress().lower_bound <= 0.865 + 1e-12);
/// }
/// assert_eq!(solver.result().solution, [1.0, 1.0, 1.0]);
/// # Ok::<(), relaxed_denoise::Error>(())
/// ```
pub struct Solver {
    problem: Problem,
    options: Options,
    recipe: &'static Recipe,
    algorithm: Box<dyn Algorithm>,
    /// The algorithm is the successor of the one that was chosen.
    has_handed_over: bool,
    total_pull: f64,
    judge: Judge,
    iterations: usize,
    iterations_left: usize,
    /// The current iterate's certificate is kept once it has been asked for.
    certificate: Option<Certificate>,
    /// So is what descent makes of the last iterate's rounding.
    descended: Option<(Vec<f64>, Verdict)>,
}

/// What is known of a solution.
#[derive(Clone, Copy)]
struct Verdict {
    status: Status,
    certificate: Certificate,
}

impl Solver {
    /// A run at iteration 0.
    ///
    /// # Errors
    /// If an option is out of range, the model lacks the method, or the method would need more than [`limits::SOLVER_BYTES`].
    pub fn new(problem: Problem, options: Options) -> Result<Self> {
        options.validate()?;
        let (recipe, options) = choose_recipe(&problem, options)?;
        check_memory(&problem, recipe)?;
        let total_pull = problem.total_pull();
        Ok(Self {
            algorithm: start(recipe, &problem, &options, total_pull),
            recipe,
            judge: Judge::new(&problem, total_pull, options.tolerance),
            problem,
            options,
            has_handed_over: false,
            total_pull,
            iterations: 0,
            iterations_left: options.max_iterations,
            certificate: None,
            descended: None,
        })
    }

    /// Takes up to `count` iterations, and says whether the run is over.
    pub fn step(&mut self, count: usize) -> bool {
        for _ in 0..count.min(self.iterations_left) {
            self.algorithm.step(&self.problem);
            self.certificate = None;
            self.iterations += 1;
            self.iterations_left -= 1;
            if self.algorithm.is_worth_certifying(self.iterations) {
                let certificate = self.certificate();
                if self.judge.is_final(&certificate) || self.algorithm.is_exhausted(&self.problem) {
                    self.iterations_left = 0;
                    break;
                }
                self.algorithm.adapt(&self.problem, &certificate);
                if let Some(successor) = self.algorithm.successor(&self.problem) {
                    self.algorithm = successor;
                    self.has_handed_over = true;
                }
            }
        }
        self.iterations_left == 0
    }

    /// Changes λ and carries on from the current iterate, or from a better start if the fast method has one.
    ///
    /// # Errors
    /// If λ is negative or not finite. The run is then unchanged.
    pub fn set_lambda(&mut self, lambda: f64) -> Result<()> {
        check_number("lambda", lambda, 0.0, limits::MAGNITUDE)?;
        self.problem.lambda = lambda;
        if std::mem::take(&mut self.has_handed_over) {
            // What stopped the first choice may have been the old λ.
            self.algorithm = start(self.recipe, &self.problem, &self.options, self.total_pull);
        }
        self.algorithm.follow_lambda(&self.problem);
        self.judge = Judge::new(&self.problem, self.total_pull, self.options.tolerance);
        self.certificate = None;
        self.resume();
        Ok(())
    }

    /// Changes ρ and carries on from the current iterate.
    ///
    /// # Errors
    /// If ρ is not positive and finite. The run is then unchanged.
    pub fn set_rho(&mut self, rho: f64) -> Result<()> {
        check_rho(rho)?;
        self.algorithm.set_rho(rho);
        self.resume();
        Ok(())
    }

    /// The problem being solved, with the current λ.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The figures of the current iterate. Its certificate is computed on first use.
    pub fn progress(&mut self) -> Progress {
        let Verdict { status, certificate } = self.verdict();
        let [primal_residual, dual_residual] = self.algorithm.residuals(&self.problem);
        Progress {
            status,
            done: self.iterations_left == 0,
            iterations: self.iterations,
            objective: certificate.objective,
            lower_bound: certificate.lower_bound(),
            primal_residual,
            dual_residual,
            rho: self.algorithm.rho(),
        }
    }

    /// Copies of the algorithm's variables. Some fast methods work out `x` and `z` only with a certificate, so call
    /// [`progress`](Self::progress) first to get those of this very step.
    pub fn iterates(&self) -> Iterates {
        self.algorithm.iterates(&self.problem)
    }

    /// The current iterate, rounded and certified. Once the run is over, a rounding that is not proven is improved by
    /// descending on F.
    pub fn result(&mut self) -> Answer {
        let verdict = self.verdict();
        let Self { problem, algorithm, .. } = self;
        let descended = self.descended.as_ref().map(|(solution, _)| solution.clone());
        let solution = descended.or_else(|| algorithm.solution(problem));
        let mut answer = answer(problem, verdict, self.iterations, solution, algorithm.relaxed(problem));
        if self.options.dual {
            algorithm.certify(problem);
            answer.dual = Some(algorithm.dual(problem));
            answer.edges = Some(problem.graph.ends());
        }
        answer
    }

    fn resume(&mut self) {
        self.iterations_left = self.options.max_iterations;
        self.descended = None;
    }

    fn verdict(&mut self) -> Verdict {
        let certificate = self.certificate();
        let rounded = Verdict { status: self.judge.status(&certificate), certificate };
        // Whoever cuts the paper's algorithm short wants to see how far it has come by itself.
        let is_improved = match rounded.status {
            Status::Certified => false,
            Status::Converged => true,
            Status::IterationLimit => self.options.method != Method::Paper,
        };
        if self.iterations_left == 0 && is_improved && self.descended.is_none() {
            self.descended = Some(self.descend(rounded));
        }
        self.descended.as_ref().map_or(rounded, |&(_, verdict)| verdict)
    }

    fn descend(&self, Verdict { status, certificate }: Verdict) -> (Vec<f64>, Verdict) {
        /// Descent goes on until a sweep gains less than this share of the gap that counts as optimal.
        const LEAST_GAIN: f64 = 1e-4;
        /// The gain is a difference of two long sums, so this share of F is not counted towards the proof.
        const ROUNDING_ERROR: f64 = 1e-13;
        let problem = &self.problem;
        let model = problem.model.definition();
        let rounding = self.algorithm.solution(problem);
        let rounding = rounding.unwrap_or_else(|| model.set.round(problem, &self.algorithm.relaxed(problem)));
        let error = ROUNDING_ERROR * certificate.objective;
        let before = model.penalty.objective(problem, &rounding);
        let solution =
            descend(problem, rounding, error.max(LEAST_GAIN * self.judge.allowed_gap(&certificate)));
        let objective = model.penalty.objective(problem, &solution);
        let gap = certificate.gap.abs() - (before - objective - error).max(0.0);
        let certificate = Certificate { objective, gap, ..certificate };
        let is_proven = self.judge.status(&certificate) == Status::Certified;
        (solution, Verdict { status: if is_proven { Status::Certified } else { status }, certificate })
    }

    pub(super) fn certificate(&mut self) -> Certificate {
        *self.certificate.get_or_insert_with(|| self.algorithm.certify(&self.problem))
    }
}

/// The part of [`Solver::progress`] that needs no certificate: the primal residual, the dual one and ρ.
pub fn residuals_and_rho(solver: &Solver) -> [f64; 3] {
    let [primal, dual] = solver.algorithm.residuals(&solver.problem);
    [primal, dual, solver.algorithm.rho()]
}

/// The X of a run on frames, and its rounding. The paper measures the distance to the manifold between these two. The u of
/// its method would show nothing, since the projection puts that on the manifold from the first steps on.
pub fn unprojected_frames(solver: &Solver) -> Option<[Vec<f64>; 2]> {
    (solver.problem.model != Model::BinaryTv).then(|| {
        let is_paper = solver.options.method == Method::Paper;
        let x = if is_paper { solver.iterates().x } else { solver.algorithm.relaxed(&solver.problem) };
        let rounded = Set::Ball.round(&solver.problem, &x);
        [x, rounded]
    })
}

/// Also fills in the model's ρ.
fn choose_recipe(problem: &Problem, options: Options) -> Result<(&'static Recipe, Options)> {
    let model = problem.model.definition();
    match (options.method, &model.admm) {
        (Method::Fast, _) => Ok((&model.fast, options)),
        (Method::Paper, Some(admm)) => {
            check_count("d for this method", problem.d, 1, admm.most_rows)?;
            Ok((&admm.recipe, options.rho(options.rho.unwrap_or(admm.rho))))
        }
        (Method::Paper, None) => Err(invalid(
            "method",
            "\"paper\"",
            format_args!("\"fast\" for {}, which has no plain ADMM", model.name),
        )),
    }
}

fn start(recipe: &Recipe, problem: &Problem, options: &Options, total_pull: f64) -> Box<dyn Algorithm> {
    let pull = typical_pull(problem, total_pull);
    (recipe.start)(problem, &Start { pull, rho: options.rho, tolerance: options.tolerance })
}

/// Without a `solution`, that is the rounding of `relaxed`.
fn answer(
    problem: &Problem,
    Verdict { status, certificate }: Verdict,
    iterations: usize,
    solution: Option<Vec<f64>>,
    relaxed: Vec<f64>,
) -> Answer {
    let rounding = || problem.model.definition().set.round(problem, &relaxed);
    let loose_nodes = match status {
        Status::Certified => Vec::new(),
        _ => loose_nodes(problem.size(), &relaxed, &rounding()),
    };
    Answer {
        status,
        iterations,
        solution: solution.unwrap_or_else(rounding),
        relaxed,
        objective: certificate.objective,
        lower_bound: certificate.lower_bound(),
        loose_nodes,
        dual: None,
        edges: None,
    }
}

/// The nodes that rounding moves by more than 0.001, or else those that it moves most.
fn loose_nodes(size: usize, relaxed: &[f64], solution: &[f64]) -> Vec<u32> {
    let pairs = relaxed.chunks_exact(size).zip(solution.chunks_exact(size));
    let squares: Vec<f64> = pairs.map(|(a, b)| squared_distance(a, b)).collect();
    let most = squares.iter().copied().fold(0.0, larger);
    let cutoff = (0.5 * most.sqrt()).clamp(1e-9, 1e-3).powi(2);
    squares.iter().zip(0..).filter(|&(&square, _)| square > cutoff).map(|(_, node)| node).collect()
}

/// Refuses from an upper estimate, since running out of memory would abort the process.
pub(crate) fn check_memory(problem: &Problem, recipe: &Recipe) -> Result<()> {
    let bytes = recipe.memory([problem.nodes(), problem.graph.edge_count()], [problem.d, problem.k]);
    if bytes > limits::SOLVER_BYTES {
        let allowed =
            format!("at most {} MB; use fewer nodes or edges, or a smaller d", limits::SOLVER_BYTES >> 20);
        return Err(invalid(
            "the memory that this graph, d and k need",
            format!("{} MB", bytes >> 20),
            allowed,
        ));
    }
    Ok(())
}
