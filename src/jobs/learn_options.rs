//! What `learn` is asked for. A build without that feature still shows these flags.

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;

use super::ranges;

ranges::sampling_options! {
    /// How to train, and how to evaluate the result.
    pub struct Options {
        /// The sequence file to write
        #[arg(long, value_name = "FILE", default_value = "learned.txt")]
        pub out: PathBuf,
        /// Where training is saved, and resumed from [default: OUT.checkpoint]
        #[arg(long, value_name = "FILE")]
        pub checkpoint: Option<PathBuf>,
        /// The episodes to train for, a checkpoint's included. Each builds one code
        #[arg(long, default_value_t = 7000, value_parser = clap::value_parser!(u64).range(..=1_000_000_000))]
        pub episodes: u64,
        /// The remembered steps in a batch
        #[arg(long, default_value_t = 32, value_parser = count(1024))]
        pub batch: usize,
        /// The batches learned from after each episode
        #[arg(long, default_value_t = 4, value_parser = count(1024))]
        pub updates: usize,
        /// Adam's step size
        #[arg(long, value_name = "RATE", default_value = "1e-5", value_parser = fraction)]
        pub learning_rate: f64,
        /// The range in dB that each episode's Eb/N0 is drawn from
        #[arg(long, value_name = "LOW:HIGH", default_value = "2:3", value_parser = range, allow_hyphen_values = true)]
        pub ebn0: [f64; 2],
        /// The frames simulated for each reward
        #[arg(long, default_value_t = 256, value_parser = count(4096))]
        pub frames: usize,
        /// The BLER at which the result is evaluated
        #[arg(long, value_name = "BLER", default_value = "1e-3", value_parser = ranges::parse_target_bler)]
        pub target_bler: f64,
        /// The block errors behind each point of the evaluation; 0 skips it
        #[arg(long, default_value_t = 400)]
        pub errors: u64,
    }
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
