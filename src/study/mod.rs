//! Comparisons built on configurations: rivals, sweeps, the search for codes, blind decoding and the paper's figures.

pub(crate) mod blind;
pub(crate) mod codes;
pub(crate) mod detection;
pub(crate) mod energy;
pub(crate) mod paper;
pub(crate) mod rivals;
pub(crate) mod stage_cycles;
pub(crate) mod sweep;
