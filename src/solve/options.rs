//! How to solve.

use serde::{Deserialize, Serialize};

use crate::limits::MAGNITUDE;
use base::error::{Result, check_number};

/// Which algorithm runs. Both solve the same relaxation and give the same kind of certificate.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// The quickest we know for the model. It needs no ρ.
    #[default]
    Fast,
    /// Algorithm 1, 2 or 3 of the paper, from zero at a fixed ρ.
    Paper,
}

/// Solver settings. They are checked when a solver is made.
///
/// ```
/// use relaxed_denoise::{Method, Options};
///
/// let options = Options::default().method(Method::Paper).rho(0.1);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[must_use]
pub struct Options {
    pub(super) method: Method,
    pub(super) rho: Option<f64>,
    pub(super) tolerance: f64,
    pub(super) max_iterations: usize,
    pub(super) dual: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { method: Method::Fast, rho: None, tolerance: 1e-6, max_iterations: 50_000, dual: false }
    }
}

impl Options {
    /// The algorithm. The default is [`Method::Fast`].
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// ADMM's penalty. [`Method::Paper`] defaults to the paper's value for the model, and
    /// [`Method::Fast`] to one taken from the data.
    pub fn rho(self, rho: f64) -> Self {
        Self { rho: Some(rho), ..self }
    }

    /// The relative gap that counts as optimal. The default is 1e-6.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Iterations allowed since the start, or since λ or ρ last changed. The default is 50,000.
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self { max_iterations, ..self }
    }

    /// Whether answers carry their [`dual`](crate::Answer::dual) point and its edges. By default they do not.
    pub fn dual(self, dual: bool) -> Self {
        Self { dual, ..self }
    }

    pub(super) fn validate(&self) -> Result<()> {
        self.rho.map_or(Ok(()), check_rho)?;
        check_number("tolerance", self.tolerance, 0.0, 1.0)
    }
}

pub(super) fn check_rho(rho: f64) -> Result<()> {
    check_number("rho", rho, 1e-30, MAGNITUDE)
}
