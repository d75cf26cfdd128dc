//! What `learn` takes from a configuration.

use super::Environment;
use crate::code::SEGMENTS;
use crate::config::Config;
use crate::error::{Result, ensure};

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

    pub(crate) fn environment(&self) -> Result<Environment> {
        let (code, keys) = (&self.code, &self.resolved["code"]);
        ensure!(keys["first"]["code"] == "polar", "code.first.code must be polar: `learn` chooses its frozen set");
        let min_unfrozen = [0, 1].map(|segment| match keys["first"].get("payload_bits") {
            Some(_) => code.info(segment).count_ones(),
            None => {
                let minimum = keys[SEGMENTS[segment]]["min_unfrozen"].as_u64().expect("the key is resolved");
                code.check(segment).width().max(minimum as usize)
            }
        });
        Environment::new(self.decoder(), min_unfrozen)
    }
}
