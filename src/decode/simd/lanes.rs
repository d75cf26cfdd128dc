//! What the kernel needs of a lane type: the vector forms of `Arithmetic` and of `decode::list::List`.
//!
//! Lanes of dead paths and of absent frames hold garbage, which never reaches a live path.

use fearless_simd::Simd;

use super::grid::{ByteRow, Flags, Grid, Origin};
use crate::decode::ListOptions;

/// The most lanes of any lane type.
pub(super) const MAX_LANES: usize = 64;

/// Under one path, so many frames go into their lanes together.
pub(super) const TILE: usize = 16;

/// In line, it would compile to scatters, which are slower.
#[inline(never)]
pub(super) fn store_one_by_one<L: Lanes>(rows: &mut [L::Row], first: usize, words: &[L::Word], stride: usize) {
    for (position, row) in rows.iter_mut().enumerate() {
        (0..TILE).for_each(|frame| L::store(row, first + frame, &[words[frame * stride + position]]));
    }
}

/// A penalty for each lane, wide enough for the sum over a node.
pub(super) type Cost<L> = <<L as Lanes>::List as List<<L as Lanes>::Simd>>::Cost;

/// Each path's codeword in a subtree. One of fewer than eight positions has a byte row to itself.
pub(super) type Word<L> = [ByteRow<<L as Lanes>::Simd>];

/// The operations on LLRs.
pub(super) trait Lanes: Copy + Send + 'static {
    type Simd: Simd;
    type List: List<Self::Simd>;
    /// One LLR.
    type Word: Copy + Default + Send;
    /// An LLR for each lane.
    type Row: Copy + Send;

    /// The lanes in a row. Any further lanes of bytes and flags are unused.
    const COUNT: usize;
    /// Whether a row is so few registers that small subtrees are worth unrolling.
    const UNROLLS: bool;

    fn grid(&self) -> &Grid<Self::Simd>;
    fn list(&self, options: ListOptions) -> Self::List;

    fn quantise(&self, llrs: &[f64], words: &mut [Self::Word]);
    fn as_bytes(_: &mut [Self::Word]) -> Option<&mut [i8]> {
        None
    }
    fn zeros(&self) -> Self::Row;
    /// The words of `SIZE` lanes, from lane `frame · SIZE`.
    fn store<const SIZE: usize>(row: &mut Self::Row, frame: usize, words: &[Self::Word; SIZE]);
    /// The same for one path, where `words` holds [`TILE`] frames that lie `stride` apart, from `frame` on.
    #[inline(always)]
    fn store_tile(&self, rows: &mut [Self::Row], frame: usize, words: &[Self::Word], stride: usize) {
        store_one_by_one::<Self>(rows, frame, words, stride);
    }

    fn f(&self, a: Self::Row, b: Self::Row) -> Self::Row;
    fn g(&self, a: Self::Row, b: Self::Row, partial_sums: Flags<Self::Simd>) -> Self::Row;
    fn permute(&self, row: &Self::Row, origin: Origin<Self::Simd>) -> Self::Row;
    fn select(&self, flags: Flags<Self::Simd>, yes: Self::Row, no: Self::Row) -> Self::Row;
    fn hard_decisions(&self, row: Self::Row) -> Flags<Self::Simd>;
    /// Where `a` has the smaller magnitude.
    fn weaker(&self, a: Self::Row, b: Self::Row) -> Flags<Self::Simd>;

    fn magnitude(&self, row: Self::Row) -> Cost<Self>;
    /// What deciding `bit` costs.
    fn penalty(&self, row: Self::Row, bit: bool) -> Cost<Self>;

    /// What a frozen subtree costs when it is decoded bit by bit, if its own LLRs are sure to tell.
    ///
    /// Write P for the sum of the magnitudes of a subtree's negative LLRs. For every pair, P(f(a, b)) + P(a + b) =
    /// P(a) + P(b). If P is at most the largest LLR, no `a + b` is clamped from below, and a clamp from above leaves
    /// P alone. So the halves' P add up to the subtree's, each is within the bound again, and by induction the
    /// leaves pay P in all. Past the bound they may pay less.
    fn frozen_subtree_penalty(&self, rows: &[Self::Row]) -> Option<Cost<Self>>;
}

/// The paths of a batch between stages, by lane.
#[derive(Clone, Copy)]
pub(super) struct Paths {
    pub metrics: [f64; MAX_LANES],
    /// How many paths of the lane's frame are live. They hold its first slots.
    pub live: [u8; MAX_LANES],
}

/// The paths' metrics, and the rules that move them.
pub(super) trait List<S: Simd>: Send {
    type Cost: Copy;

    fn add(&self, a: Self::Cost, b: Self::Cost) -> Self::Cost;
    fn subtract(&self, a: Self::Cost, b: Self::Cost) -> Self::Cost;
    /// The lesser cost, and where `a` is strictly less.
    fn least(&self, a: Self::Cost, b: Self::Cost) -> (Self::Cost, Flags<S>);

    fn start(&mut self, paths: &Paths);
    /// Whether every frame has a single live path, so that nothing is paid.
    fn is_lone(&self) -> bool;
    fn pay(&mut self, cost: Self::Cost);
    /// Splits every path, at `cost` for going against. Gives each survivor's parent, and whether it went against.
    fn fork(&mut self, cost: Self::Cost) -> (Origin<S>, Flags<S>);
    /// The paths now, unless a metric has outgrown the lanes since the start.
    fn finish(&self) -> Option<Paths>;
}
