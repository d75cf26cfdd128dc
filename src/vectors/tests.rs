use std::collections::BTreeSet;

use super::coverage::{Coverage, goals, observe};
use super::*;
use crate::Config;
use crate::hw::Machine;
use crate::testing::{Random, config};

/// Of the frames up to the last that is searched for.
fn coverage_of(config: &Config, traffic: Traffic) -> Coverage {
    let design = config.design();
    let (mut generator, mut machine) = (Generator::new(design, config.setup(), traffic, 1), Machine::new(design));
    let mut coverage = Coverage::default();
    for index in 0..generator.frames_for_all_bins() {
        let stimulus = generator.frame(index);
        let (run, hits) = observe(&mut machine, &design, &stimulus);
        coverage.add(&design, &stimulus.setup, run.decoded.stopped_early, &hits);
    }
    coverage
}

#[test]
fn a_default_set_fills_every_bin_that_can_be_filled() {
    let list_handoff = config(&[
        "code={n: 128, payload_bits: 72, tau: 1/2, first: {crc: crc4, rnti: 0x4601}, second: {crc: crc6, covers: payload}}",
        "decoder={list_size: 4, handoff: list, tie_order: by_decision}",
        "fixed={channel_bits: 5, frac_bits: 1, llr_bits: 6, metric_bits: 6, guard_bits: 1, rounding: ties_away, saturation: twos_complement}",
        "hardware={pes: 4, schedule: fast, nodes: {rate0: 16, repetition: 8, rate1: 4, single_parity: 8}}",
    ]);
    let narrow = "fixed={channel_bits: 5, llr_bits: 5, metric_bits: 5, guard_bits: 2, frac_bits: 1}";
    let narrow = Config::example("small").unwrap().with(&["decoder.handoff=list", narrow]).unwrap();
    for config in [config(&[]), Config::example("fast").unwrap(), list_handoff, narrow] {
        assert_eq!(coverage_of(&config, Traffic::default()).missed(), [""; 0], "{}", config.resolved);
    }
}

#[test]
fn a_mixed_set_turns_to_other_codes_for_what_the_main_one_rules_out() {
    let narrow = "fixed={channel_bits: 5, llr_bits: 5, metric_bits: 5}";
    let narrow = Config::example("small").unwrap().with(&[narrow]).unwrap();
    let [alone, mixed] = [false, true].map(|mix| coverage_of(&narrow, Traffic { mix, ..Traffic::default() }).to_json());
    for bin in ["metric.saturates_in_result", "result.goes_on_after_failure"] {
        assert!(alone["impossible"][bin].is_string() && mixed["hit"][bin].is_u64(), "{bin}");
    }
}

#[test]
fn narrow_words_saturate_in_the_tau_stage() {
    let narrow = Config::example("small").unwrap().with(&["fixed.llr_bits=6"]).unwrap();
    let hit = &coverage_of(&narrow, Traffic::default()).to_json()["hit"];
    assert!(hit["tau.saturates_high"].is_u64() && hit["tau.saturates_low"].is_u64(), "{hit}");
}

#[test]
fn plain_noisy_frames_miss_bins() {
    let missed = coverage_of(&config(&[]), Traffic { ebn0: vec![1.0, 2.0], ..Traffic::default() }).missed();
    assert!(missed.contains(&"input.most_negative".into()) && missed.len() > 5, "{missed:?}");
}

#[test]
fn a_bin_that_is_called_impossible_is_never_hit() {
    let mut random = Random::new(1);
    for _ in 0..400 {
        let config = random.config(6);
        let (design, setup) = (config.design(), config.setup());
        let goals = goals(&design, &setup);
        let possible: BTreeSet<_> =
            goals.iter().filter(|(_, obstacle)| obstacle.is_none()).map(|(bin, _)| *bin).collect();
        let mut machine = Machine::new(design);
        for _ in 0..10 {
            let stimulus = Stimulus::new(&setup, &design.format, &random.frame(&config), Kind::Stress);
            let hits = observe(&mut machine, &design, &stimulus).1;
            assert!(hits.is_subset(&possible), "{:?} in {}", hits.difference(&possible), config.resolved);
        }
    }
}

#[test]
fn frames_read_back_as_written_and_the_model_agrees_with_the_algorithm_on_them() {
    let mut random = Random::new(2);
    for round in 0..20 {
        let (config, folder) = (random.config(6), tempfile::tempdir().unwrap());
        let traffic = Traffic { mix: true, ..Traffic::default() };
        let mut generator = Generator::new(config.design(), config.setup(), traffic, round);
        let frames: Vec<Stimulus> = (0..12).chain(500..520).map(|index| generator.frame(index)).collect();
        let mut writer = SetWriter::create(folder.path(), config.design()).unwrap();
        for frame in &frames {
            let mut decoder = config.decoder();
            (decoder.code, decoder.options.early_stop) = (frame.setup.code.clone(), frame.setup.early_stop);
            let llrs: Vec<f64> = frame.words.iter().map(|&word| config.format.input_value(word)).collect();
            assert_eq!(writer.push(frame).unwrap().decoded, decoder.decode(&llrs).unwrap());
        }
        writer.finish(serde_json::json!({})).unwrap();

        let set = VectorSet::open(folder.path()).unwrap();
        set.check_sums().unwrap();
        let essence = |frame: Stimulus| (frame.setup.to_packet(), frame.words, frame.kind, frame.ebn0, frame.sent);
        assert!(set.frames().unwrap().map(|frame| essence(frame.unwrap())).eq(frames.into_iter().map(essence)));
    }
}
