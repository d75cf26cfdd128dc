//! 5G's broadcast and uplink codes, each beside a plain polar code with as many positions, carried bits and sent bits.

use std::time::Duration;

use pppolar::{Config, Workload};

use crate::{EBN0_DB, frames_a_second};

/// The least share of the plain code's speed.
const FLOOR: f64 = 0.7;
/// The two codes take turns, so that a busy machine slows both alike.
const TURNS: u32 = 10;

/// An example, its payload and sent bits, its CRC and its code blocks.
const ROWS: [(&str, usize, usize, &str, usize); 7] = [
    ("pbch", 32, 864, "crc24c", 1),
    ("uci", 12, 32, "crc6", 1),
    ("uci", 16, 216, "crc6", 1),
    ("uci", 64, 288, "crc11", 1),
    ("uci", 500, 1024, "crc11", 1),
    ("uci", 200, 8192, "crc11", 1),
    ("uci", 1024, 3456, "crc11", 2),
];

/// Prints the wanted rows. Gives whether all reach the floor.
pub fn run(wanted: impl Fn(&str) -> bool, budget: Duration) -> pppolar::Result<bool> {
    let mut all_reach = true;
    for (example, payload_bits, sent_bits, crc, blocks) in ROWS {
        let name = format!("families/{example}/A={payload_bits}/E={sent_bits}");
        if !wanted(&name) {
            continue;
        }
        let sizes = |blocks| {
            [("payload_bits", payload_bits), ("sent_bits", sent_bits)]
                .map(|(key, bits)| format!("code.{key}={}", bits / blocks))
        };
        let ours = Config::example(example)?.with(&sizes(1))?;
        let keys = [format!("code.n={}", ours.code().length() / blocks), format!("code.crc={crc}")];
        let plain = Config::example("polar")?.with(&[sizes(blocks), keys].concat())?;
        let mut workloads = [ours, plain].map(|config| Workload::new(&config, EBN0_DB, Workload::engines()[0]));
        let mut rates = [0.0; 2];
        for turn in 0..2 * TURNS as usize {
            rates[turn % 2] += frames_a_second(budget / TURNS, || workloads[turn % 2].decode()) / f64::from(TURNS);
        }
        let (ours, plain) = (rates[0] * blocks as f64, rates[1]);
        println!("{name:<28} {ours:>8.0} blocks a second, plain polar {plain:>8.0}, ratio {:.2}", ours / plain);
        all_reach &= ours / plain >= FLOOR;
    }
    Ok(all_reach)
}
