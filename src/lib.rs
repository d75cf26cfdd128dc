//! A bit-accurate and cycle-accurate reference model for Partially Polarized Polar (PPP) codes.
//!
//! A [`Config`] describes a [`Code`] and its [`Decoder`]. [`jobs`] has every command as a function, and decodes
//! [batches](jobs::batch) at full speed. BPSK sends bit 0 as +1, so a positive LLR means 0.
//!
//! ```
//! use pppolar::{Bits, Config};
//!
//! let config = Config::example("default")?.with(&["decoder.list_size=4"])?;
//! let payload: Bits = (0..160).map(|i| i % 3 == 0).collect();
//! let codeword = config.code().encode(&payload)?;
//!
//! let llrs: Vec<f64> = codeword.iter().map(|bit| if *bit { -2.0 } else { 2.0 }).collect();
//! let decoded = config.decoder().decode(&llrs)?;
//! assert_eq!(decoded.payload, payload);
//! assert_eq!(decoded.crc, [true, true]);
//! # Ok::<(), pppolar::Error>(())
//! ```

mod area;
mod arith;
mod benchmark;
mod bits;
mod cli;
mod code;
mod config;
mod decode;
mod error;
mod ffi;
mod files;
mod flags;
mod hw;
pub mod jobs;
#[cfg(feature = "learn")]
mod learn;
mod monitor;
mod plot;
#[cfg(feature = "python")]
mod python;
mod sim;
mod study;
mod table;
#[cfg(test)]
mod testing;
mod vectors;
mod verify;

#[doc(hidden)]
pub use benchmark::Workload;
pub use bits::Bits;
#[doc(hidden)]
pub use cli::run_command_line;
pub use code::Code;
pub use config::Config;
pub use decode::{Decoded, Decoder};
pub use error::{Error, Result};
pub use monitor::{Event, Monitor, Warning};
