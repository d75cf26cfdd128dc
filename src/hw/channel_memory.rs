//! The frame's N channel LLRs, in banks that are read side by side.

use super::state::{Edge, Ram};

#[derive(Debug, Clone)]
pub(super) struct ChannelMemory {
    words: Ram,
}

impl ChannelMemory {
    pub fn new(length: usize) -> Self {
        Self { words: Ram::new(length) }
    }

    /// `position` counts through the whole frame.
    pub fn write(&mut self, position: usize, llrs: &[i32]) {
        self.words.write(position, llrs);
    }

    pub fn read(&self, position: usize, count: usize) -> &[i32] {
        self.words.read(position, count)
    }

    /// The same lanes of both halves of a frame of `length`.
    pub fn read_pairs(&self, length: usize, index: usize, lanes: usize) -> [&[i32]; 2] {
        [0, length / 2].map(|start| self.read(start + index, lanes))
    }

    pub fn commit(&mut self, edge: &mut Edge) {
        self.words.commit(edge, "channel_memory", 0, edge.design.format.channel_bits);
    }
}
