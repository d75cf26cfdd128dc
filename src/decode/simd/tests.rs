//! Holds every instruction set to the scalar decoder, in every field of the result.

use super::{Engine, Isa};
use crate::config::Config;
use crate::sim::frames::noisy_frame;
use crate::testing::{Random, config};

/// Decodes the frames in two calls, so that state left by one batch would show in the next.
fn check(config: &Config, frames: &[Vec<f64>]) {
    let decoder = config.decoder();
    let expected: Vec<_> = frames.iter().map(|frame| decoder.decode(frame).unwrap()).collect();
    for isa in Isa::available() {
        let mut engine = Engine::on(&decoder, Some(isa));
        let (most, last) = frames.split_at(frames.len() - 1);
        let results = [engine.decode(most), engine.decode(last)].concat();
        assert_eq!(results.len(), expected.len());
        for (frame, (result, expected)) in results.iter().zip(&expected).enumerate() {
            assert_eq!(result, expected, "frame {frame} on {} with {}", isa.name(), config.resolved);
        }
    }
}

/// Checks random configurations, a quarter in `min_sum` and half [guarded](Random::guarded), and gives the number of frames.
fn check_random(seeds: std::ops::Range<u64>, max_levels: usize) -> usize {
    let check_one = |seed| {
        let mut random = Random::new(seed);
        let arithmetic = random.pick(&["fixed", "fixed", "fixed", "min_sum"]);
        let config = random.any_config(max_levels).with(&[format!("decoder.arithmetic={arithmetic}")]).unwrap();
        let config = if seed % 2 == 0 { config } else { random.guarded(config) };
        let count = random.between(1, 4 + 128 / config.options.list.size);
        check(&config, &Vec::from_iter((0..count).map(|_| random.frame(&config))));
        count
    };
    seeds.map(check_one).sum()
}

fn check_noisy(config: &Config, ebn0_db: f64, frames: std::ops::Range<u64>) {
    check(config, &Vec::from_iter(frames.map(|index| noisy_frame(&config.code, 1, index, ebn0_db).llrs)));
}

#[test]
fn random_small_configurations() {
    check_random(0..1000, 7);
}

#[test]
fn random_large_configurations() {
    check_random(1000..1040, 11);
}

#[test]
fn random_codes_of_four_and_eight_segments() {
    let mut random = Random::new(7);
    for round in 0..150 {
        let config = random.segmented_config(7);
        let mut config = if round % 2 == 0 { config } else { random.guarded(config) };
        config.numbers = random.pick(&[config.numbers, config.numbers, crate::arith::Numbers::MinSum]);
        assert!(Engine::vectorises(&config.decoder()));
        let count = random.between(1, 4 + 64 / config.options.list.size);
        check(&config, &Vec::from_iter((0..count).map(|_| random.frame(&config))));
    }
}

#[test]
fn configured_codes_of_four_and_eight_segments_of_every_length_and_rate_matching() {
    let mut random = Random::new(10);
    for (segments, n, sent_bits) in [(8, 16, 0), (4, 16, 0), (4, 128, 0), (4, 128, 40), (4, 128, 112), (8, 256, 600)] {
        let taus = Vec::from_iter((1..segments).map(|_| random.pick(&["0", "1/2", "1"])));
        let sent_bits = if sent_bits == 0 { "null".into() } else { sent_bits.to_string() };
        let checks = "first: {crc: {width: 1, poly: 1}}, second: {crc: {width: 1, poly: 1}, covers: payload}";
        let sizes = format!("n: {n}, segments: {segments}, payload_bits: {}, sent_bits: {sent_bits}", n / 4);
        for handoff in ["decoder.handoff=best", "decoder.handoff=list"] {
            let config = config(&[&format!("code={{{sizes}, tau: {taus:?}, {checks}}}"), handoff]);
            check_noisy(&config, 3.0, 0..9);
            let sent = noisy_frame(&config.code, 1, 0, 14.0);
            assert_eq!(config.decoder().decode(&sent.llrs).unwrap().payload, sent.payload, "{sizes}");
        }
    }
}

#[test]
fn random_adaptive_decoders() {
    let mut random = Random::new(9);
    for round in 0..60 {
        let config = if round % 3 == 0 { random.segmented_config(6) } else { random.any_config(6) };
        let mut config = if round % 2 == 0 { config } else { random.guarded(config) };
        config.numbers = random.pick(&[config.numbers, config.numbers, crate::arith::Numbers::MinSum]);
        config.options.adaptive = true;
        check(&config, &Vec::from_iter((0..random.between(1, 20)).map(|_| random.frame(&config))));
    }
}

#[test]
fn an_adaptive_decoder_keeps_the_order_of_more_frames_than_it_holds() {
    let small = Config::example("small").unwrap().with(&["decoder.adaptive=true", "decoder.list_size=2"]).unwrap();
    check_noisy(&small, 4.0, 0..super::WINDOW as u64 + 70);
}

#[test]
fn random_uplink_and_broadcast_codes() {
    let mut random = Random::new(8);
    let others =
        ["nr_pbch", "nr_uci, payload_bits: 361, sent_bits: 1089", "nr_uci, payload_bits: 362, sent_bits: 4200"];
    for round in 0..90 {
        let code = others.get(round / 2).map_or_else(|| random.uci(256), |keys| format!("code={{family: {keys}}}"));
        let arithmetic = format!("decoder.arithmetic={}", random.pick(&["fixed", "fixed", "min_sum"]));
        let config = random.config(5).with(&[code, arithmetic]).unwrap();
        let config = if round % 2 == 0 { config } else { random.guarded(config) };
        assert!(Engine::vectorises(&config.decoder()));
        check(&config, &Vec::from_iter((0..4).map(|_| random.frame(&config))));
    }
}

#[test]
fn the_built_in_examples_at_every_list_size() {
    for name in ["default", "fast", "conventional"] {
        for size in [1, 2, 4, 8, 16, 32] {
            let config = Config::example(name).unwrap().with(&[format!("decoder.list_size={size}")]).unwrap();
            check_noisy(&config, 0.5, 0..9);
        }
    }
}

#[test]
fn the_longest_code() {
    check_noisy(&config(&["code.n=32768", "code.payload_bits=16000", "decoder.list_size=2"]), 1.5, 0..2);
}

#[test]
fn metrics_that_outgrow_a_key_are_decoded_again_in_wide_lanes() {
    let overrides = [
        "fixed={channel_bits: 8, frac_bits: 6, metric_bits: 24}",
        "decoder={list_size: 32, normalise: false, early_stop: false}",
    ];
    let config = config(&overrides);
    let frames = Vec::from_iter((0..9).map(|index| noisy_frame(&config.code, 1, index, -3.0).llrs));
    let mut engine = Engine::new(&config.decoder());
    assert!(engine.decode(&frames).iter().any(|result| result.metrics[1] > 1023.0) && engine.reserve.is_some());
    check(&config, &frames);
}

#[test]
fn silence_infinities_and_negative_zero() {
    for arithmetic in ["fixed", "min_sum", "exact"] {
        let config = config(&["code.n=256", "code.payload_bits=64", &format!("decoder.arithmetic={arithmetic}")]);
        let mut random = Random::new(2);
        let extremes = [0.0, -0.0, f64::INFINITY, f64::NEG_INFINITY, 1.0, -5e-324];
        let mut frames = Vec::from_iter(extremes.map(|llr| vec![llr; 256]));
        frames.extend((0..8).map(|_| Vec::from_iter((0..256).map(|_| random.pick(&extremes)))));
        check(&config, &frames);
    }
}

#[test]
#[ignore = "takes minutes: scripts/test-engine runs it"]
fn a_million_frames() {
    let mut frames = 0;
    for (name, ebn0_db) in [("default", 1.0), ("fast", 1.0), ("conventional", 0.5)] {
        let config = Config::example(name).unwrap();
        for start in (0..20_000).step_by(1000) {
            check_noisy(&config, ebn0_db, start..start + 1000);
            frames += 1000;
        }
    }
    let mut seed = 10_000;
    while frames < 1_000_000 {
        frames += check_random(seed..seed + 100, if seed % 1000 == 0 { 11 } else { 8 });
        seed += 100;
    }
    println!("{frames} frames agree on {:?}", Vec::from_iter(Isa::available().map(Isa::name)));
}
