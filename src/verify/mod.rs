//! Runs a vector set against RTL under a simulator, and finds where a failing frame goes wrong.

mod bench;
mod diagnose;
mod junit;
mod report;
mod simulator;
mod trace_diff;
mod user_files;

pub(crate) use bench::{BENCH, Dut, Options, Progress, run};
pub(crate) use diagnose::{Finding, diagnose};
pub(crate) use junit::junit;
pub(crate) use report::Report;
pub(crate) use simulator::Simulator;
pub(crate) use user_files::UserFile;
