//! Every job of the command line as a function, in a module of the command's name.
//!
//! A job takes `Options` and a [`Monitor`](crate::Monitor), and gives a typed result that also serialises as the
//! command's `--json` lines. Options may gain fields, so start from `Options::default()` and assign to them.

pub mod construct;
pub mod decode;
pub mod encode;
pub mod init;
pub mod llr_file;
pub mod tau;
pub mod vectors;
