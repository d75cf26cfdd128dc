//! `learn`.

#[cfg(feature = "learn")]
mod train;

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;

use super::ConfigArgs;
use super::sampling::{SamplingArgs, target_bler};
#[cfg(feature = "learn")]
pub(super) use train::run;

const AFTER_HELP: &str = "\
Without CONFIG the code and the decoder are the paper's: N = 64, 20 payload bits, CRCs of 4 and 8 bits, tau = 1/2, L = 16.
A run that was stopped carries on from its checkpoint when the command is given again.
The seed also chooses the first weights and the exploration. Training takes one thread; --threads is for the evaluation.

Example:
  pppolar learn --out learned.txt
  pppolar simulate small --ebn0 3 --set 'code.construction={method: sequence, file: learned.txt}'";

/// Train a graph neural network to construct a code, and write its sequence (needs the `learn` feature)
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// The sequence file to write
    #[arg(long, value_name = "FILE", default_value = "learned.txt")]
    out: PathBuf,
    /// Where training is saved, and resumed from [default: OUT.checkpoint]
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// The episodes to train for, a checkpoint's included. Each builds one code
    #[arg(long, default_value_t = 7000, value_parser = clap::value_parser!(u64).range(..=1_000_000_000))]
    episodes: u64,
    /// The remembered steps in a batch
    #[arg(long, default_value_t = 32, value_parser = count(1024))]
    batch: usize,
    /// The batches learned from after each episode
    #[arg(long, default_value_t = 4, value_parser = count(1024))]
    updates: usize,
    /// Adam's step size
    #[arg(long, value_name = "RATE", default_value = "1e-5", value_parser = fraction)]
    learning_rate: f64,
    /// The range in dB that each episode's Eb/N0 is drawn from
    #[arg(long, value_name = "LOW:HIGH", default_value = "2:3", value_parser = range, allow_hyphen_values = true)]
    ebn0: [f64; 2],
    /// The frames simulated for each reward
    #[arg(long, default_value_t = 256, value_parser = count(4096))]
    frames: usize,
    /// The BLER at which the result is evaluated
    #[arg(long, value_name = "BLER", default_value = "1e-3", value_parser = target_bler)]
    target_bler: f64,
    /// The block errors behind each point of the evaluation; 0 skips it
    #[arg(long, default_value_t = 400)]
    errors: u64,
    #[command(flatten)]
    sampling: SamplingArgs,
}

fn count(most: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=most)
}

fn fraction(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().ok().filter(|&number| number > 0.0 && number < 1.0).ok_or("give a number between 0 and 1")
}

fn range(text: &str) -> Result<[f64; 2], &'static str> {
    let (low, high) = text.split_once([':', ',']).unwrap_or((text, text));
    match [low, high].map(|end| end.trim().parse::<f64>()) {
        [Ok(low), Ok(high)] if -20.0 <= low && low <= high && high <= 30.0 => Ok([low, high]),
        _ => Err("give one value or LOW:HIGH, from -20 to 30 dB"),
    }
}

#[cfg(not(feature = "learn"))]
pub(super) fn run(_args: Args, _out: &mut super::Output) -> crate::error::Result<super::Status> {
    crate::error::bail!(
        "this pppolar was built without `learn`, whose tensor library is slow to compile; in the source folder, run `cargo install --locked --path . --features learn`"
    )
}
