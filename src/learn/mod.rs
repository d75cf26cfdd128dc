//! The learned construction: a graph neural network freezes one position a step, and is rewarded by the list decoder's
//! simulated error rates.

mod agent;
pub(crate) mod checkpoint;
mod environment;
mod graph;
mod network;

use serde::Serialize;

pub(crate) use agent::{Agent, Progress};

use crate::code::construction::{Ranking, published};
use crate::config::Config;
use crate::decode::Decoder;

/// The code and decoder that Fazeli, Mansour, Zhu and Jalloul trained for. Their table freezes 32 positions.
const PAPER_CONFIG: &str = "
code: {n: 64, payload_bits: 20, tau: 1/2, first: {crc: crc4}, second: {crc: crc8}}
decoder: {list_size: 16, handoff: list}
";

impl Config {
    /// What `learn` trains for, unless it is given a configuration.
    pub(crate) fn for_learning() -> Self {
        Self::from_yaml(PAPER_CONFIG).expect("the paper's configuration is valid")
    }
}

/// All that decides a run, apart from the configuration and where it stops. Each field is a flag of `learn`.
#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct Settings {
    pub seed: u64,
    pub batch: usize,
    pub learning_rate: f64,
    /// Each episode's Eb/N0 is drawn from this range.
    pub ebn0: [f64; 2],
    /// The frames behind each reward.
    pub frames: usize,
    /// The batches learned from after each episode.
    pub updates: usize,
}

impl Agent {
    /// The decoders of the codes to set side by side, by name. `method` made the configured code.
    pub fn rivals(&self, method: &str, trained: &[usize], progress: &Progress) -> Vec<(String, Decoder)> {
        let of_sequence = |sequence: &[usize]| self.environment.decoder_of(&Ranking::from_worst_first(sequence.into()));
        let configured = &self.environment.decoder;
        let mut rivals = vec![
            ("trained".into(), of_sequence(trained)),
            ("untrained".into(), of_sequence(&progress.untrained.sequence)),
            (method.into(), configured.clone()),
        ];
        if configured.code.length() == 64 && configured.code.tau().value() == 0.5 && method != "paper_n64" {
            rivals.push(("paper_n64".into(), self.environment.decoder_of(&published::ranking())));
        }
        rivals
    }
}
