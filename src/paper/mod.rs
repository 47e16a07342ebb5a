//! The paper's three algorithms, line for line, on nalgebra. Each starts from zero at a fixed ρ.
//! `docs/mathematics.md` lists where the printed lines needed correcting.

mod blocks;
mod tikhonov;
mod tikhonov_bound;
mod tv;

pub use blocks::at_nodes;
pub use tikhonov::TikhonovAdmm;
pub use tv::TvAdmm;
