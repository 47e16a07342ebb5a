//! Where a small matrix keeps its entries, so that arithmetic on it needs no allocation.

use std::cell::RefCell;

/// The length of a matrix's side. Both sides of a matrix are [`Fixed`], or both are [`Free`].
pub trait Side: Copy + Send + Sync + 'static {
    type Entries: Clone + AsRef<[f64]> + AsMut<[f64]>;
    const IS_FIXED: bool;

    fn value(self) -> usize;

    /// At least `count` zeros.
    fn zeros(count: usize) -> Self::Entries;
}

/// A side of up to three, known at compile time. Loops over it unroll, and the entries stay in registers.
#[derive(Clone, Copy)]
pub struct Fixed<const N: usize>;

impl<const N: usize> Side for Fixed<N> {
    type Entries = [f64; 9];
    const IS_FIXED: bool = true;

    #[inline(always)]
    fn value(self) -> usize {
        N
    }

    #[inline(always)]
    fn zeros(_: usize) -> Self::Entries {
        const { assert!(N <= 3) };
        [0.0; 9]
    }
}

/// A side of any length.
#[derive(Clone, Copy)]
pub struct Free(pub usize);

impl Side for Free {
    type Entries = Borrowed;
    const IS_FIXED: bool = false;

    #[inline(always)]
    fn value(self) -> usize {
        self.0
    }

    #[inline(never)]
    fn zeros(count: usize) -> Borrowed {
        let mut buffer = SPARES.with_borrow_mut(Vec::pop).unwrap_or_default();
        buffer.resize(count, 0.0);
        Borrowed(buffer)
    }
}

thread_local! {
    /// Empty buffers. Matrices live for one node's update, so a few dozen serve a whole run.
    static SPARES: RefCell<Vec<Vec<f64>>> = const { RefCell::new(Vec::new()) };
}

/// A buffer that goes back to the spares when it is dropped.
pub struct Borrowed(Vec<f64>);

impl Drop for Borrowed {
    #[inline(never)]
    fn drop(&mut self) {
        self.0.clear();
        SPARES.with_borrow_mut(|spares| spares.push(std::mem::take(&mut self.0)));
    }
}

impl Clone for Borrowed {
    #[inline(never)]
    fn clone(&self) -> Self {
        let mut copy = Free::zeros(0);
        copy.0.extend_from_slice(&self.0);
        copy
    }
}

impl AsRef<[f64]> for Borrowed {
    fn as_ref(&self) -> &[f64] {
        &self.0
    }
}

impl AsMut<[f64]> for Borrowed {
    fn as_mut(&mut self) -> &mut [f64] {
        &mut self.0
    }
}
