//! `clean` and `clean_file`.

use std::io::Read;
use std::path::PathBuf;

use base::error::{check_length, invalid};
use numpy::{PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use relaxed_denoise::frames::{self, Copies, Frames, Layout};
use relaxed_denoise::internal::clean_watched;
use relaxed_denoise::{CleanOptions, Graph, Model, limits};

use crate::convert::{count, indices, interruptibly, name_of, named, raised};
use crate::solve::{Answer, Data};

/// Each is `None` where `clean` is to choose.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Choices<'py> {
    model: Option<String>,
    lam: Option<f64>,
    outliers: Option<PyReadonlyArray1<'py, i64>>,
    steps: Option<PyReadonlyArray1<'py, i64>>,
    largest_hole: Option<i64>,
    boundary_angle: Option<f64>,
    force: bool,
}

impl Choices<'_> {
    fn options(&self) -> PyResult<CleanOptions> {
        let mut options =
            self.lam.into_iter().fold(CleanOptions::default().force(self.force), CleanOptions::lambda);
        if let Some(name) = &self.model {
            options = options.model(named("model", name)?);
        }
        if let Some(nodes) = &self.outliers {
            options = options.outliers(indices("outliers", nodes.as_slice()?)?);
        }
        if let Some(edges) = &self.steps {
            options = options.steps(indices("steps", edges.as_slice()?)?);
        }
        if let Some(nodes) = self.largest_hole {
            options = options.largest_hole(count("largest_hole", nodes)?);
        }
        Ok(self.boundary_angle.into_iter().fold(options, CleanOptions::boundary_angle))
    }
}

#[derive(IntoPyObject)]
pub struct Cleaned<'py> {
    answer: Answer<'py>,
    /// The sizes of the axes of the solution.
    shape: Vec<usize>,
    model: String,
    lam: f64,
    changes: Vec<(String, u32, u32, f64)>,
    summary: String,
}

impl<'py> Cleaned<'py> {
    fn new(py: Python<'py>, frames: &Frames, cleaned: relaxed_denoise::Cleaned) -> Self {
        let changes = cleaned.changes.iter();
        Self {
            shape: match frames.graph {
                Graph::Grid { width, height } => vec![height, width, frames.d, frames.k],
                _ => vec![frames.graph.node_count(), frames.d, frames.k],
            },
            model: name_of(cleaned.model),
            lam: cleaned.lambda,
            changes: changes
                .map(|change| (name_of(change.kind), change.first, change.last, change.degrees))
                .collect(),
            summary: cleaned.summary,
            answer: Answer::new(py, cleaned.answer),
        }
    }
}

#[pyfunction]
pub fn clean<'py>(
    py: Python<'py>,
    data: Data,
    times: Option<PyReadonlyArray1<f64>>,
    choices: Choices,
) -> PyResult<Cleaned<'py>> {
    // Any model of frames checks the data alike.
    let mut frames = Frames::from(data.problem(Model::StiefelTv, 0.0)?);
    if let Some(times) = times {
        let Graph::Path { length } = frames.graph else {
            return Err(raised(invalid("times", "given", "left out unless the frames are a sequence")));
        };
        check_length("times", times.len()?, length, "one for each frame").map_err(raised)?;
        frames.edge_weights = files::edge_weights_of(times.to_vec()?).map_err(raised)?;
    }
    let options = choices.options()?;
    let cleaned = interruptibly(py, |watch| clean_watched(&frames, &options, watch))?;
    Ok(Cleaned::new(py, &frames, cleaned))
}

/// `layout` is JSON. The summary starts with how the file was read.
#[pyfunction]
pub fn clean_file<'py>(
    py: Python<'py>,
    source: PathBuf,
    target: PathBuf,
    layout: &str,
    keep_copies: bool,
    choices: Choices,
) -> PyResult<Cleaned<'py>> {
    let layout: Option<Layout> =
        serde_json::from_str(layout).map_err(|error| PyValueError::new_err(format!("layout: {error}")))?;
    let options = choices.options()?;
    let copies = if keep_copies { Copies::Keep } else { Copies::Rewrite };
    let of_file = |path: &PathBuf, error: std::io::Error| {
        std::io::Error::new(error.kind(), format!("{}: {error}", path.display()))
    };
    // One byte more than the limit is enough for the reader to refuse the file.
    let mut bytes = Vec::new();
    py.detach(|| std::fs::File::open(&source)?.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| of_file(&source, error))?;
    let mut done = None;
    let output = interruptibly(py, |watch| {
        frames::update(&bytes, layout.as_ref(), copies, |frames| {
            let cleaned = clean_watched(&frames, &options, watch)?;
            Ok(done.insert((frames, cleaned)).1.answer.solution.clone())
        })
    })?;
    py.check_signals()?;
    py.detach(|| files::save::write_result(&source, &bytes, &target, &output))
        .map_err(|error| of_file(&target, error))?;
    let (frames, mut cleaned) = done.expect("a file is written only after it is solved");
    cleaned.summary = format!("{} {}", frames.description, cleaned.summary);
    Ok(Cleaned::new(py, &frames, cleaned))
}
