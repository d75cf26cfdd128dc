//! Runs a vector set against RTL under a simulator, and finds where a failing frame goes wrong.

mod answer;
mod bench;
mod diagnose;
mod dut_trace;
mod evidence;
mod foreign;
pub(crate) mod junit;
mod library;
pub(crate) mod matching;
mod options;
mod outline;
mod record;
mod report;
mod run;
mod simulator;
mod sources;
mod steps;
mod stretches;
mod trace_diff;
mod user_files;

pub(crate) use answer::{Answers, fields_to_check};
pub(crate) use bench::{Bench, Task};
pub(crate) use diagnose::Inquiry;
pub use diagnose::{Diagnosis, Finding};
pub use evidence::{Evidence, Module};
pub use foreign::{AnswerKind, AnswerLayout, LlrFormat, Order, Ports, Radix, StimulusLayout, Style};
pub(crate) use foreign::{answers_in_files, check_files, export};
pub(crate) use library::{ARCHIVED_RELEASE, BENCH, archived};
pub use options::BenchOptions;
pub(crate) use options::some_files;
pub(crate) use outline::is_keyword;
pub use report::Failure;
pub(crate) use report::Report;
pub use simulator::Simulator;
pub use trace_diff::Difference;
