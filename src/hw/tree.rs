//! The LLRs from the channel's to the nodes': channel memory, joins, τ stage, LLR memory, PEs and partial sums. It has two
//! forms behind the same ports.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::Setup;
use super::channel_memory::ChannelMemory;
use super::controller::Node;
use super::cycle::Cycle;
use super::node_unit::NodeUnit;
use super::state::Edge;

pub(super) trait Tree: Debug + Send + Sync + RefUnwindSafe + UnwindSafe {
    fn channel(&mut self) -> &mut ChannelMemory;

    /// While a frame is loaded.
    fn clear(&mut self, setup: &Setup);

    /// A cycle of the τ stage, for the `live` paths that enter a stage.
    fn tau(&mut self, cycle: &mut Cycle, live: usize);

    /// One chunk of f or g for every live path, into the LLR memory, or into the buffers of the node that it reaches.
    fn pass(&mut self, cycle: &mut Cycle, live: usize, node: Option<(Node, &mut NodeUnit)>);

    /// Each slot takes its parent's state, and its word of a node that has been decided.
    fn follow(&mut self, parents: &[usize], decided: Option<(Node, &[u64])>);

    /// The partial sums that a sort copies, as they will be after the edge.
    fn copied_sums(&self) -> &[Vec<bool>];

    /// A path's codeword of `length` bits, at the end of a stage.
    fn codeword(&self, slot: usize, length: usize) -> Vec<bool>;

    fn commit(&mut self, edge: &mut Edge);
}
