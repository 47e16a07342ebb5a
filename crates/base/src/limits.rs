//! The largest inputs accepted. They keep every solver within WebAssembly's 4 GB of memory.

/// Nodes of a graph.
pub const NODES: usize = 1 << 24;
/// Edges of an edge list.
pub const EDGES: usize = 1 << 24;
/// Numbers in the data: nodes × d × k.
pub const VALUES: usize = 3 << 24;
/// `d` of a binary problem.
pub const CHANNELS: usize = 4096;
/// `d` of a problem on frames. It is a patch of 64×64 pixels.
pub const FRAME_ROWS: usize = 4096;
/// The side of a matrix that must be decomposed, at a cost of its cube: `k`, and `d` in the paper's Algorithm 3.
pub const DECOMPOSED_SIDE: usize = 256;
/// Bytes that a problem and its solver may need together.
pub const SOLVER_BYTES: u64 = 3 << 30;
/// Size of a datum, a weight, λ or ρ. Products of several still fit an `f64`.
pub const MAGNITUDE: f64 = 1e30;
/// Pixels of a picture to scan.
pub const PIXELS: usize = 128_000_000;
/// Bytes of an orientation file.
pub const FILE_BYTES: usize = 256 << 20;
/// Codes that are read from one picture.
pub const CODES: usize = 256;
/// Pixels of a crystal map.
pub const MAP_PIXELS: usize = 4_000_000;
