//! Area, latency and error rate: over a sweep, for one design, by word length, by code, and as the paper has them.

pub mod area;
pub mod codes;
pub mod paper;
pub mod sweep;
pub mod widths;
