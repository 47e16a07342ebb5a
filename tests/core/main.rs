//! The crate's behaviour, through its public interface. One binary, since linking is what takes the time.
//!
//! `cargo test` runs it natively, and `wasm-pack test --headless --chrome` on a browser's main thread.

#[cfg(target_arch = "wasm32")]
wasm_bindgen_test::wasm_bindgen_test_configure!(run_in_browser);

// Counting allocations needs thread-local state in the allocator, which is a native matter.
#[cfg(not(target_arch = "wasm32"))]
mod allocation;
mod bad_input;
mod binary;
#[cfg(target_arch = "wasm32")]
mod bindings;
mod clean;
mod descent;
mod duals;
mod files;
mod harm;
mod maps;
mod odd_problems;
mod properties;
mod reference_optima;
mod scan;
mod signals;
mod spline;
mod stiefel;
mod support;
mod trust;
