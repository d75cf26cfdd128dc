//! Blind decoding: every candidate of a monitoring occasion goes through the decoder, and most hold nothing for us.

mod counts;
mod occasion;
mod receiver;
mod search_space;
mod traffic;

pub use counts::Fate;
pub(crate) use counts::{Counts, Spent};
pub(crate) use occasion::{Group, Occasion};
pub(crate) use receiver::Receiver;
pub(crate) use search_space::{Entry, Policy, SearchSpace};
pub(crate) use traffic::{Kind, Traffic, USUAL_CANDIDATES};
