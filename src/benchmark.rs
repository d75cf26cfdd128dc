//! What `benches/throughput` times. It is not part of the stable interface.

use std::hint::black_box;

use crate::config::Config;
use crate::decode::Decoder;
use crate::decode::simd::{Engine, Isa};
use crate::sim::{Medium, Runner, Stop, Tally, link};

const SEED: u64 = 1;

/// A configuration at one Eb/N0.
pub struct Workload {
    decoder: Decoder,
    isa: Option<Isa>,
    medium: Medium,
    ebn0_db: f64,
    engine: Engine,
    frames: Vec<Vec<f64>>,
}

impl Workload {
    /// The engines that this machine has, fastest first.
    pub fn engines() -> Vec<&'static str> {
        Isa::available().map(Isa::name).chain(["scalar"]).collect()
    }

    /// A workload on one of [`engines`](Self::engines).
    pub fn new(config: &Config, ebn0_db: f64, engine: &str) -> Self {
        let (decoder, isa) = (config.decoder(), Isa::available().find(|isa| isa.name() == engine));
        let count = if config.code.length() <= 1024 { 256 } else { 64 };
        let (medium, channel) = (config.medium, config.medium.channel(ebn0_db, &config.code));
        let frames = (0..count).map(|index| channel.frame(&config.code, SEED, index).llrs).collect();
        Self { engine: Engine::on(&decoder, isa), decoder, isa, medium, ebn0_db, frames }
    }

    /// Decodes stored frames, from real LLRs to payloads and CRC flags. Gives their number.
    pub fn decode(&mut self) -> u64 {
        let source = &mut |frame: usize, llrs: &mut [f64]| llrs.copy_from_slice(&self.frames[frame]);
        self.engine.run(self.frames.len(), source, &mut |_, result| _ = black_box(result));
        self.frames.len() as u64
    }

    /// Runs the whole simulation, as `simulate` does. Gives the block errors.
    pub fn simulate(&self, frames: u64, threads: usize) -> u64 {
        let Self { decoder, isa, medium, ebn0_db, .. } = self;
        let new_link = || link(*isa, decoder, *medium, SEED, *ebn0_db);
        let (mut tally, stop) = (Tally::default(), Stop { errors: u64::MAX, frames });
        Runner::new(decoder, threads).resume(new_link, 0, &mut tally, stop, |_| Ok(())).expect("nothing breaks off");
        tally.errors
    }
}
