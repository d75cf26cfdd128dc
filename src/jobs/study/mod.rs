//! Area, latency and error rate: over a sweep, for one design, by word length, and as the paper has them.

pub mod area;
pub mod paper;
pub mod sweep;
pub mod widths;
