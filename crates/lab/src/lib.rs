//! The experiments around the solvers: test signals, noise and error measures.
//!
//! They live outside the published crate, so they are free to change. But share links name a seed, so what a
//! seed gives must stay the same.

pub mod blur;
pub mod directions;
pub mod measure;
pub mod pictures;
pub mod polycrystal;
pub mod print;
pub mod rivals;
pub mod signals;
pub mod tuning;

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

/// Each use of a seed has a stream of its own, so one kind of noise never changes another.
#[derive(Clone, Copy)]
enum Stream {
    Modules = 1,
    Gaussian = 2,
    SaltAndPepper = 3,
    Print = 4,
    Frames = 5,
    Spikes = 7,
    Grains = 8,
}

fn generator(seed: u32, stream: Stream) -> Pcg64Mcg {
    Pcg64Mcg::seed_from_u64((stream as u64) << 32 | u64::from(seed))
}
