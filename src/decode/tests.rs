use std::fmt::Write;

use super::stages::{Stage, run_stages};
use super::*;
use crate::Config;
use crate::arith::MIN_SUM;
use crate::bits::to_text;
use crate::code::{Check, Covers};
use crate::sim::frames;
use crate::testing::{Random, clean, config, nr_records, parse_bits};

pub(super) fn stages<A: Arithmetic>(arithmetic: &A, config: &Config, llrs: &[f64]) -> Vec<Stage<A>> {
    let frame: Vec<A::Llr> = llrs.iter().map(|&llr| arithmetic.channel(llr)).collect();
    run_stages(arithmetic, &config.code, &config.options, &frame)
}

#[test]
fn clean_frames_decode_in_every_arithmetic() {
    let mut random = Random::new(1);
    for _ in 0..200 {
        let config = random.config(7).with(&["fixed.frac_bits=0"]).unwrap();
        // A saturated metric can tie with the sent path's, and the reversed order then drops that path.
        let config = config.with(&["decoder.tie_order=by_path"]).unwrap();
        let payload = random.bits(config.code.payload_bits());
        for arithmetic in ["fixed", "min_sum", "exact"] {
            let decoder = config.with(&[format!("decoder.arithmetic={arithmetic}")]).unwrap().decoder();
            let decoded = decoder.decode(&clean(&config.code, &payload, 2.0)).unwrap();
            assert_eq!((&decoded.payload, decoded.crc), (&payload, [true, true]), "{arithmetic} {}", config.resolved);
        }
    }
}

#[test]
fn wide_words_on_the_grid_equal_min_sum() {
    let mut random = Random::new(2);
    for _ in 0..300 {
        let wide = ["fixed={channel_bits: 8, llr_bits: 16, metric_bits: 24, frac_bits: 2}"];
        let config = random.config(8).with(&wide).unwrap();
        let llrs: Vec<f64> =
            random.frame(&config).iter().map(|llr| (llr.clamp(-30.0, 30.0) * 4.0).round() / 4.0).collect();
        let mut fixed = config.decoder().decode(&llrs).unwrap();
        fixed.metrics = fixed.metrics.map(|metric| metric / 4.0);
        assert_eq!(fixed, config.decoder().decode_in(&MIN_SUM, &llrs), "{}", config.resolved);
    }
}

#[test]
fn in_min_sum_the_fast_schedule_keeps_the_plain_result() {
    // Single-parity nodes are left out: Fast-SSCL prunes them in another order.
    let mut random = Random::new(3);
    for index in 0..200 {
        let plain = random.config(8).with(&["decoder.arithmetic=min_sum", "hardware={schedule: plain}"]).unwrap();
        let fast = plain.with(&["hardware={schedule: fast, nodes: {single_parity: 1}}"]).unwrap();
        let llrs = frames::noisy_frame(&plain.code, 3, index, 1.0).llrs;
        let (plain, fast) = (plain.decoder().decode(&llrs).unwrap(), fast.decoder().decode(&llrs).unwrap());
        assert_eq!((plain.payload, plain.crc), (fast.payload, fast.crc), "frame {index}");
    }
}

#[test]
fn the_crc_picks_a_path_with_a_worse_metric() {
    let config = Config::example("small").unwrap();
    let rescued = (0..300).filter(|&index| {
        let frame = frames::noisy_frame(&config.code, 5, index, 3.0);
        let stages = stages(&config.format, &config, &frame.llrs);
        let survivors = &stages.last().unwrap().survivors;
        let overtook = survivors.iter().any(|path| path.metric < survivors[0].metric);
        overtook && config.decoder().decode(&frame.llrs).unwrap().payload == frame.payload
    });
    assert!(rescued.count() > 0);
}

#[test]
#[cfg_attr(not(nr_vectors), ignore = "the 5G NR vectors are absent")]
fn exact_sc_reproduces_the_published_decisions() {
    let records = nr_records("sc_decode.txt");
    assert_eq!(records.len(), 30);
    let options = config(&["decoder.list_size=1"]).options;
    for record in records {
        let info = parse_bits(&record["info_mask"]);
        let unchecked = [Check::NONE; 2];
        let code = Code::new(vec![Bits::repeat(true, info.len() / 2)], &info, &unchecked, Covers::Segment).unwrap();
        let llrs: Vec<f64> = record["llr"].split(',').map(|llr| llr.parse().unwrap()).collect();
        let decoded = Decoder { code, options: options.clone(), numbers: Numbers::Exact }.decode(&llrs).unwrap();
        assert_eq!(to_text(&decoded.payload), record["info_hat"], "{} row {}", record["src"], record["row"]);
    }
}

/// A line for the first LLRs of each path that enters a stage, and for each path that leaves it, in real units.
fn describe<A: Arithmetic>(stage: Option<&Stage<A>>, step: f64) -> Vec<String> {
    let Some(stage) = stage else { return vec!["not run".into()] };
    let entrants = stage.entrants.iter().map(|path| {
        let llrs: String = path.llrs[..6].iter().map(|&llr| format!("{:7.2}", llr.into() * step)).collect();
        format!("in  {:5.2} {llrs}", path.metric.into() * step)
    });
    let survivors = stage.survivors.iter().map(|path| {
        let verdict = if path.passes { "pass" } else { "fail" };
        format!("out {:5.2} {verdict} {}", path.metric.into() * step, to_text(&path.decided.payload))
    });
    entrants.chain(survivors).collect()
}

#[test]
fn float_and_fixed_side_by_side() {
    let cases: [(&str, &[&str], f64); 4] = [
        ("default_widths", &[], 3.0),
        ("narrow_words", &["fixed={channel_bits: 4, llr_bits: 5, metric_bits: 4, frac_bits: 1}"], 3.0),
        (
            "list_handoff_fast",
            &["decoder.handoff=list", "code.first.crc={width: 1, poly: 1}", "hardware.schedule=fast"],
            3.0,
        ),
        ("early_stop", &[], -8.0),
    ];
    for (name, overrides, ebn0) in cases {
        let config = Config::example("small").unwrap().with(overrides).unwrap();
        // A fixed table of noise, so that the snapshot shows the decoder alone.
        let mut random = Random::new(6);
        let payload = random.bits(config.code.payload_bits());
        let llrs = random.received(&config.code, &payload, ebn0);
        let (float, fixed) = (stages(&MIN_SUM, &config, &llrs), stages(&config.format, &config, &llrs));
        let mut text = format!("sent {}\n", to_text(&payload));
        for segment in 0..2 {
            let (float, fixed) =
                (describe(float.get(segment), 1.0), describe(fixed.get(segment), config.format.input_value(1)));
            writeln!(text, "\n{:<54}| fixed", format!("stage {}: min_sum", segment + 1)).unwrap();
            for row in 0..float.len().max(fixed.len()) {
                let [left, right] = [&float, &fixed].map(|lines| lines.get(row).map_or("", String::as_str));
                writeln!(text, "{left:<54}| {right}").unwrap();
            }
        }
        insta::assert_snapshot!(name, text);
    }
}
