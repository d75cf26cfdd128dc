//! Other people's flows: a wrapper for their ports, files for their benches, and the files that those benches write.

mod digits;
mod export;
mod layout;
mod ports;
mod responses;
mod words;
mod wrapper;

pub use export::StimulusLayout;
pub(crate) use export::export;
pub use layout::{AnswerKind, AnswerLayout, LlrFormat, Order, Radix};
pub use ports::{Ports, Style};
pub(crate) use responses::{answers_in_files, check_files};
