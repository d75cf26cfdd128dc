use super::*;
use crate::code::Mode;
use crate::testing::{Random, config};

/// The rule of docs/reference/encoder.md.
fn cycles_by_rule(code: &Code) -> usize {
    let (length, sent) = (code.segment_length().max(32), code.sent_bits() / code.segments());
    let is_stop = |segment, position: usize| {
        position % 32 == 31
            || !code.parity_checks().is_empty()
            || code.info(segment).get(position).is_some_and(|at| *at)
    };
    let (group, first_place) = match code.rate_matching() {
        None => (32, 0),
        Some(_) if code.has_channel_interleaver() => (1, 0),
        Some(matching) if matching.mode == Mode::Puncturing => (32.min(length / 32), length - sent),
        Some(_) => (32.min(length / 32), 0),
    };
    let of_segment = |segment| {
        let starts_run = |bit| bit == 0 || (first_place + bit) % group == 0 || (segment * sent + bit) % 32 == 0;
        length / 32
            + (0..length).filter(|&at| is_stop(segment, at)).count()
            + (0..sent).filter(|&at| starts_run(at)).count()
    };
    let interleaving = 2 * code.distributed_crc().map_or(0, <[_]>::len);
    let ends = 1 + usize::from(code.is_apart()) + code.padding();
    code.payload_bits().div_ceil(32) + (0..code.segments()).map(of_segment).sum::<usize>() + interleaving + ends
}

#[test]
fn the_model_sends_the_codes_bits_in_the_documented_cycles() {
    let mut random = Random::new(1);
    let special = ["nr_pbch", "nr_uci, payload_bits: 361, sent_bits: 1089", "polar, n: 2048, sent_bits: 2000"];
    let mut configs = Vec::from_iter(special.map(|code| config(&[&format!("code={{family: {code}}}")])));
    for turn in 0..80 {
        let plain = match turn % 4 {
            0 => config(&[&random.uci(128)]),
            1 => random.segmented_config(8),
            _ => random.any_config(7),
        };
        configs.push(random.guarded(plain));
    }
    for config in configs {
        let (code, payload) = (&config.code, random.bits(config.code.payload_bits()));
        let expected = (code.encode(&payload).unwrap(), cycles_by_rule(code) as u64);
        assert_eq!(run(&config.design(), &config.setup(), &payload), expected, "{}", config.resolved["code"]);
    }
}
