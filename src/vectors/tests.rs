use std::collections::BTreeSet;

use super::coverage::{Coverage, Depth, goals};
use super::oracle::Oracle;
use super::*;
use crate::testing::{Random, config};
use crate::{Config, Monitor};

fn subject(config: &Config) -> Subject {
    Subject::new(config, &[]).unwrap()
}

fn mixed() -> Traffic {
    Traffic { mix: Mix::Drawn, ..Traffic::default() }
}

/// Of the frames up to the last that is searched for.
fn coverage_of(config: &Config, traffic: Traffic) -> Coverage {
    let subject = subject(config);
    let (generator, mut oracle) = (Generator::new(&subject, config.setup(), traffic, 1), Oracle::new(&subject));
    let mut coverage = Coverage::default();
    for stimulus in generator.frames(&mut oracle, 0..generator.frames_for_all_bins()).unwrap() {
        let answer = oracle.answer(&stimulus, Depth::Full);
        coverage.add(&subject, &stimulus.setup, answer.decoded.stopped_early, &answer.hits);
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
fn a_default_set_reaches_rate_recovery_and_the_distributed_crc() {
    let repeated = "code={family: nr_pdcch, payload_bits: 12, sent_bits: 1728}";
    let shortened = "code={family: polar, n: 64, payload_bits: 24, sent_bits: 50, crc: crc6}";
    for (code, bins) in [(repeated, 7), (shortened, 1)] {
        let coverage = coverage_of(
            &config(&[code, "decoder.list_size=2", "hardware={pes: 4, schedule: fast}"]),
            Traffic::default(),
        );
        let is_new = |bin: &String| bin.starts_with("recovery.") || bin.starts_with("dci.");
        assert!(!coverage.missed().iter().any(is_new), "{:?}", coverage.missed());
        assert_eq!(coverage.hit().iter().filter(|(bin, _)| is_new(bin)).count(), bins, "{}", coverage.to_json());
    }
}

#[test]
fn a_mixed_set_turns_to_other_codes_for_what_the_main_one_rules_out() {
    let narrow = "fixed={channel_bits: 5, llr_bits: 5, metric_bits: 5}";
    let narrow = Config::example("small").unwrap().with(&[narrow]).unwrap();
    let [alone, mixed] = [Traffic::default(), mixed()].map(|traffic| coverage_of(&narrow, traffic).to_json());
    for bin in ["metric.saturates_in_result", "result.goes_on_after_failure"] {
        assert!(alone["impossible"][bin].is_string() && mixed["hit"][bin].is_u64(), "{bin}");
    }
}

#[test]
fn a_set_meets_the_margin_in_every_slot_and_a_mixed_one_has_each_bit_of_c_init_both_ways() {
    let config = config(&[
        "code={n: 32, payload_bits: 6, first: {crc: crc4}, second: {crc: crc4}, scrambling: {id: 500}}",
        // Each segment ends with a frozen bit, so that slot 0 need not have the least metric.
        "code.construction={method: explicit, info: [7, 9, 10, 11, 12, 13, 14, 23, 25, 26, 27, 28, 29, 30]}",
        "decoder={list_size: 4, handoff: list, margin: 3}",
        "hardware.pes=4",
    ]);
    let fewer = "code.construction.info=[11, 13, 14, 23, 25, 26, 27, 28, 29, 30]";
    let plain = config.with(&["code.first.crc=none", fewer, "code.scrambling=null"]).unwrap();
    let traffic = Traffic { variants: vec![plain.setup()], ..Traffic::default() };
    let hit = Vec::from_iter(coverage_of(&config, traffic).hit().into_iter().map(|(bin, _)| bin));
    // Four slots, beyond and inside in each stage; and the later slot, the hand-off and the stage without a CRC.
    assert_eq!(hit.iter().filter(|bin| bin.contains("margin")).count(), 2 * 6 + 3, "{hit:?}");
    assert!(hit.contains(&"input.most_negative_negated".into()) && hit.contains(&"order.plain_then_scrambled".into()));

    let generator = Generator::new(&subject(&config), config.setup(), mixed(), 1);
    let c_inits = (6..200).filter_map(|index| generator.setup_of(index).code.c_init());
    assert_eq!(c_inits.fold((0, u32::MAX), |(any, all), c_init| (any | c_init, all & c_init)), (u32::MAX >> 1, 0));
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
        let config = random.any_config(6);
        let config = if random.pick(&[false, true]) { random.guarded(config) } else { config };
        let (subject, setup) = (subject(&config), config.setup());
        let goals = goals(&subject, &setup);
        let possible: BTreeSet<_> =
            goals.iter().filter(|(_, obstacle)| obstacle.is_none()).map(|(bin, _)| *bin).collect();
        let mut oracle = Oracle::new(&subject);
        for _ in 0..10 {
            let stimulus = Stimulus::new(&setup, &config.format, &random.frame(&config), Kind::Stress);
            let hits = oracle.answer(&stimulus, Depth::Full).hits;
            assert!(hits.is_subset(&possible), "{:?} in {}", hits.difference(&possible), config.resolved);
        }
    }
}

/// Writes some frames, reads them back, and holds each response to the algorithm.
fn check_round_trip(config: &Config, traffic: Traffic, seed: u64) {
    let (subject, folder) = (subject(config), tempfile::tempdir().unwrap());
    let generator = Generator::new(&subject, config.setup(), traffic, seed);
    let frames = generator.frames(&mut Oracle::new(&subject), (0..12).chain(500..530)).unwrap();
    let mut writer = SetWriter::for_subject(folder.path(), &subject).unwrap();
    writer.extend_with(&frames, Pace { threads: 1, watched: 12 }, Monitor::SILENT).unwrap();
    writer.finish(serde_json::json!({"config": config.resolved})).unwrap();

    let set = VectorSet::open(folder.path()).unwrap();
    set.check_sums().unwrap();
    assert_eq!(set.frame_count(), frames.len() as u64);
    let (subject, mut oracle) = (set.subject().unwrap(), Oracle::new(&subject));
    for (record, frame) in set.records().unwrap().zip(frames) {
        let (read, response) = record.unwrap();
        assert_eq!(read.setup.code.family(), config.code.family());
        let decoded = subject.decoder(&read.setup).decode(&Vec::from_iter(subject.llrs(&read.words))).unwrap();
        let cycles = oracle.answer(&frame, Depth::Glance).activity.map(|activity| activity.latency());
        let (payload, metrics) = (decoded.payload, decoded.metrics.map(|metric| metric as u32));
        let expected = Response {
            payload,
            crc: decoded.crc,
            stopped_early: decoded.stopped_early,
            metrics,
            cycles,
            ..Response::default()
        };
        assert_eq!(response, expected, "{}", config.resolved);
        let essence = |frame: Stimulus| (frame.setup.to_packet(), frame.words, frame.kind, frame.ebn0, frame.sent);
        assert_eq!(essence(read), essence(frame));
    }
}

#[test]
fn frames_read_back_as_written_and_the_model_and_the_engine_agree_with_the_algorithm_on_them() {
    let mut random = Random::new(2);
    for round in 0..40 {
        let config = random.any_config(6);
        // A set without a model reads its decoder back from `resolved`, which lacks a drawn margin.
        let config = if round % 4 < 2 && config.require_hardware().is_ok() { random.guarded(config) } else { config };
        check_round_trip(&config, if round % 2 == 0 { mixed() } else { Traffic::default() }, round);
    }
}

const BEYOND_HARDWARE: [&[&str]; 5] = [
    &["decoder.list_size=64"],
    &["code.systematic=true", "code.bit_reversed=true"],
    &["fixed={channel_bits: 20, frac_bits: 16, llr_bits: 30, metric_bits: 32}", "decoder.normalise=false"],
    &["conventions={lone_path_pays: true, most_negative_input: never}", "fixed.llr_bits=6"],
    &["decoder.second=flip"],
];

#[test]
fn a_decoder_beyond_our_hardware_has_the_responses_of_the_algorithm() {
    for overrides in BEYOND_HARDWARE {
        let config = Config::example("small").unwrap().with(overrides).unwrap();
        assert!(!subject(&config).has_model());
        check_round_trip(&config, if config.options.both_stages_are_lists() { mixed() } else { Traffic::default() }, 1);
    }
}

#[test]
fn frames_without_a_model_depend_on_the_list_the_ties_and_the_widths() {
    let narrow = "fixed={channel_bits: 5, llr_bits: 5, metric_bits: 5}";
    let config = Config::example("small").unwrap().with(&[narrow, BEYOND_HARDWARE[3][0]]).unwrap();
    let coverage = coverage_of(&config, Traffic::default());
    assert_eq!(coverage.missed(), [""; 0]);
    assert_eq!(coverage.hit().iter().filter(|(bin, _)| bin.starts_with("result.depends_on")).count(), 4);
    assert!(coverage.to_json()["impossible"]["input.most_negative"].is_string());
}

#[test]
fn portable_frames_and_frames_without_a_model_need_the_margin() {
    let guards = ["code.scrambling.id=500", "decoder={list_size: 2, margin: 6}"];
    let config = Config::example("small").unwrap().with(&guards).unwrap();
    let hit = coverage_of(&config.with(&[BEYOND_HARDWARE[3][0]]).unwrap(), Traffic::default()).hit();
    assert_eq!(hit.iter().filter(|(bin, _)| bin.ends_with("er_margin")).count(), 2, "{hit:?}");

    let (subject, dice) = (subject(&config).only(Fields::PORTABLE), &mut recipes::Dice::new(1, 0));
    let frames = (0..20).filter_map(|_| portable::refused_frame(&config.decoder(), config.format, dice));
    let (exam, mut oracle) = (Exam::new(&subject), Oracle::new(&subject));
    frames.for_each(|frame| exam.add(&[(&frame, &oracle.answer(&frame, Depth::Glance).response(&subject))]));
    assert!(exam.result().fail.contains(wrong_decoders::NO_MARGIN));
}

#[test]
fn frames_that_are_steered_in_the_quick_way_let_every_slot_win() {
    let config = Config::example("fast").unwrap();
    let (subject, mut hits) = (subject(&config), BTreeSet::new());
    let (generator, mut oracle) =
        (Generator::new(&subject, config.setup(), Traffic::default(), 1), Oracle::new(&subject));
    for stimulus in
        generator.frames(&mut oracle, 1000..1600).unwrap().iter().filter(|frame| frame.kind == Kind::Directed)
    {
        hits.extend(oracle.answer(stimulus, Depth::Glance).hits);
    }
    for (stage, slot) in (0..8).flat_map(|slot| [(0, slot), (1, slot)]) {
        assert!(hits.contains(&coverage::Bin::SlotWins { stage, slot }), "stage {stage}, slot {slot}");
    }
}
