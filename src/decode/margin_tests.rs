use std::fmt::Display;

use super::simd::Engine;
use crate::Config;
use crate::bits::Bits;
use crate::testing::{Random, clean, config};

/// A clean message whose CRC is masked by our RNTI but for its lowest bit.
fn neighbours(config: &Config) -> Vec<f64> {
    clean(&config.code.for_other_user(1), &Bits::repeat(true, config.code.payload_bits()), 7.0)
}

#[test]
fn a_path_exactly_at_the_margin_fails_and_only_a_ppp_frame_then_stops_early() {
    let (ppp, polar) = ("n: 64, payload_bits: 8, tau: 1/2", "family: polar, n: 32, payload_bits: 8, crc: crc6");
    for (code, arithmetic, crc, stops) in [
        ("family: nr_pdcch, payload_bits: 12, sent_bits: 108", "fixed", [false, true], false),
        (polar, "fixed", [false, true], false),
        (polar, "min_sum", [false, true], false),
        (&format!("{ppp}, first: {{crc: crc6, rnti: 1}}"), "fixed", [false, false], true),
        (&format!("{ppp}, first: {{crc: none}}, second: {{rnti: 1}}"), "fixed", [true, false], false),
    ] {
        let decoder = format!("decoder={{list_size: 32, arithmetic: {arithmetic}}}");
        let config = config(&[&format!("code={{{code}}}"), &decoder, "fixed.llr_bits=6"]);
        let decode = |margin: &dyn Display| {
            let decoder = config.with(&[format!("decoder.margin={margin}")]).unwrap().decoder();
            let decoded = decoder.decode(&neighbours(&config)).unwrap();
            assert_eq!(Engine::new(&decoder).decode(&[neighbours(&config)])[0], decoded);
            decoded
        };
        let open = decode(&"null");
        let behind = open.metrics.iter().sum::<f64>() / if arithmetic == "fixed" { 4.0 } else { 1.0 };
        assert_eq!((open.crc, &decode(&(behind + 0.25))), ([true; 2], &open), "{code}");
        let refused = decode(&behind);
        assert_eq!((refused.crc, refused.stopped_early, refused.metrics), (crc, stops, [0.0; 2]), "{code}");
    }
}

#[test]
fn a_stage_without_a_crc_hands_on_its_whole_list_whatever_the_margin() {
    let code = "code={n: 32, payload_bits: 16, tau: 1, first: {crc: none}, second: {crc: none}}";
    let open = config(&[code, "decoder.handoff=list"]);
    let (guarded, mut random) = (open.with(&["decoder.margin=0.25"]).unwrap(), Random::new(1));
    for llrs in (0..50).map(|_| random.frame(&open)) {
        assert_eq!(guarded.decoder().decode(&llrs).unwrap(), open.decoder().decode(&llrs).unwrap());
    }
}

#[test]
fn flipping_follows_the_margin() {
    let code = "code={n: 64, payload_bits: 8, first: {crc: none}, second: {crc: crc4, rnti: 1}}";
    let accepts = |margin| {
        let config = config(&[code, "decoder.second=flip", margin]);
        config.decoder().decode(&neighbours(&config)).unwrap().crc[1]
    };
    assert!(accepts("decoder.margin=null") && !accepts("decoder.margin=12"));
}

#[test]
fn the_safe_example_takes_its_own_message_and_no_neighbours() {
    for (payload_bits, sent_bits) in [(20, 108), (40, 432)] {
        let sizes = [format!("code.payload_bits={payload_bits}"), format!("code.sent_bits={sent_bits}")];
        let config = Config::example("safe").unwrap().with(&sizes).unwrap();
        for change in (0..16).map(|bit| 1 << bit).chain([0]) {
            let llrs = clean(&config.code.for_other_user(change), &Bits::repeat(true, payload_bits), 7.0);
            assert_eq!(config.decoder().decode(&llrs).unwrap().crc == [true; 2], change == 0, "{change:#x}");
        }
    }
}
