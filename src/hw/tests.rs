use super::*;
use crate::Config;
use crate::decode::Handoff;
use crate::decode::simd::Engine;
use crate::testing::{Random, config};

fn run(machine: &mut Machine, config: &Config, llrs: &[f64]) -> Run {
    let words: Vec<i32> = llrs.iter().map(|&llr| config.format.input_word(llr)).collect();
    machine.run(&config.setup(), &words, &mut |_| {})
}

fn latency_of(config: &Config) -> Timing {
    Timing::new(&config.design(), &config.code)
}

/// Holds a machine of this design to the algorithm's result and to the design's timing, on some random frames.
fn check_frames(machine: &mut Machine, design: &Design, config: &Config, frames: usize, random: &mut Random) {
    let timing = Timing::new(design, &config.code);
    for _ in 0..frames {
        let llrs = random.frame(config);
        let (Run { decoded, activity }, keys) = (run(machine, config, &llrs), &config.resolved);
        assert_eq!(decoded, config.decoder().decode(&llrs).unwrap(), "{keys} on {}", design.n);
        match decoded.stopped_at() {
            None => assert_eq!(activity.latency(), timing.whole, "{keys}"),
            Some(_) if config.code.stops_within_a_stage() => assert!(activity.latency() <= timing.whole, "{keys}"),
            Some(0) => assert_eq!(Some(activity.latency()), timing.early_stop, "{keys}"),
            stop => assert_eq!(activity.latency(), FrameTimer::new(*design, config.setup()).cycles(stop, Vec::new)),
        }
        assert_eq!(activity.loading(), timing.load);
    }
}

#[test]
fn the_machine_equals_the_algorithm_on_random_configurations() {
    let mut random = Random::new(1);
    for round in 0..900 {
        let config = random.any_config(if round % 20 == 0 { 10 } else { 7 });
        let config = if round % 3 > 0 { random.guarded(config) } else { config };
        if config.code.length() < 16 {
            continue;
        }
        check_frames(&mut Machine::new(config.design()), &config.design(), &config, 4, &mut random);
    }
}

/// `config` on a random walk that its code allows.
fn with_any_walk(config: &Config, random: &mut Random) -> Config {
    let most = (config.code.segment_length() / 8).max(1).ilog2() as usize;
    let pairs = format!("hardware.levels_per_pass={}", if most > 0 { random.pick(&[1, 2, 2]) } else { 1 });
    let overrides = [
        pairs,
        format!("hardware.pes={}", 1 << random.between(most.min(1), most)),
        format!("hardware.skip_frozen={}", random.pick(&[false, true, true])),
        format!("hardware.weakest_per_cycle={}", random.between(1, 2)),
        format!("hardware.nodes.rate1_forks={}", random.between(1, 4)),
    ];
    config.with(&overrides).unwrap()
}

#[test]
fn no_walk_changes_a_bit_even_of_a_shorter_code() {
    let mut random = Random::new(9);
    for _ in 0..400 {
        let config = with_any_walk(&random.any_config(8), &mut random);
        let config = random.guarded(config);
        if config.code.length() < 16 {
            continue;
        }
        let design = Design { n: config.code.length() << random.pick(&[0, 0, 1, 2, 4]), ..config.design() };
        check_frames(&mut Machine::new(design), &design, &config, 3, &mut random);
    }
}

#[test]
fn the_machine_and_the_engine_equal_the_algorithm_on_broadcast_and_uplink_codes() {
    let mut random = Random::new(10);
    for round in 0..120 {
        let code = match round % 12 {
            0 => "code={family: nr_pbch}".into(),
            1 => {
                let (payload_bits, sent_bits) = (random.between(360, 1200), random.between(1300, 2200));
                format!("code={{family: nr_uci, payload_bits: {payload_bits}, sent_bits: {sent_bits}}}")
            }
            _ => random.uci(256),
        };
        let config = with_any_walk(&random.config(4).with(&[code]).unwrap(), &mut random);
        let config = random.guarded(config);
        let design = Design { n: config.design().n << random.pick(&[0, 0, 1]), ..config.design() };
        design.check().unwrap();
        check_frames(&mut Machine::new(design), &design, &config, 2, &mut random);

        let (llrs, decoder) = (random.frame(&config), config.decoder());
        let right = run(&mut Machine::new(design), &config, &llrs).decoded;
        Engine::new(&decoder).run(1, &mut |_, frame| frame.copy_from_slice(&llrs), &mut |_, result| {
            assert_eq!(result.unpack(config.code.payload_bits()), right, "{}", config.resolved)
        });
        let packet = config.setup().to_packet();
        assert_eq!(Setup::from_packet(&packet).unwrap().to_packet(), packet);
    }
}

#[test]
fn the_machine_and_the_engine_equal_the_algorithm_on_four_and_eight_segments_and_then_on_fewer() {
    let mut random = Random::new(11);
    for round in 0..150 {
        let config = random.segmented_config(8);
        let mut config = random.guarded(config);
        config.options.list.handoff = Handoff::Best;
        let core = config.code.segment_length() << random.pick(&[0, 0, 1]);
        let levels_per_pass = if core >= 16 { 1 + round % 2 } else { 1 };
        let walk = Walk { skip_frozen: round % 3 > 0, levels_per_pass, weakest_per_cycle: random.between(1, 2) };
        let allowed = walk.pes(4 * core, core);
        config.pes = 1 << random.between(allowed.start().ilog2() as usize, allowed.end().ilog2() as usize);
        config.options.list.nodes = config.options.list.nodes.at_most(config.pes);
        let mut fewer = config.clone();
        fewer.code = self::config(&[&if round % 4 == 0 { random.polar_code(16, false) } else { random.code(16) }]).code;

        let own = Design { walk, ..config.design() }.grown_for(&fewer.code);
        let mut codes = own.codes;
        codes.segments = random.pick(&[codes.segments, 8]);
        let design = Design { n: codes.segments * core.max(own.core_length()), codes, ..own };
        design.check().unwrap();
        let machine = &mut Machine::new(design);
        for (config, frames) in [(&config, 3), (&fewer, 1), (&config, 1)] {
            check_frames(machine, &design, config, frames, &mut random);
        }
        let llrs = random.frame(&config);
        assert_eq!(
            Engine::new(&config.decoder()).decode(std::slice::from_ref(&llrs)),
            [run(machine, &config, &llrs).decoded]
        );
    }
}

#[test]
fn each_further_segment_takes_the_cycles_of_one_more_stage() {
    for segments in [4, 8] {
        let config = config(&[&format!("code={{n: {}, segments: {segments}, payload_bits: 100}}", 64 * segments)]);
        let (m, pes, code) = (64, config.pes as u64, &config.code);
        // With P = M/2, a walk has 2M − 2 passes.
        let stage = |segment| m / pes + 2 * m - 2 + code.info(segment).count_ones() as u64 + 2;
        let (load, whole) = (segments as u64 * m / pes, (0..segments).map(stage).sum());
        assert_eq!(latency_of(&config), Timing { load, whole, early_stop: Some(stage(0)), unload: 7 });
    }
}

#[test]
fn uplink_cycles_are_the_published_formula_and_one_an_llr() {
    for (payload_bits, sent_bits, n, pes) in
        [(12, 21, 32, 4), (19, 400, 256, 16), (20, 64, 64, 1), (361, 1089, 512, 64)]
    {
        let code = format!("code={{family: nr_uci, payload_bits: {payload_bits}, sent_bits: {sent_bits}}}");
        let config = config(&[&code, &format!("hardware.pes={pes}")]);
        let (blocks, sent_bits): (u64, u64) = (if payload_bits < 360 { 1 } else { 2 }, sent_bits);
        let decided = u64::div_ceil(payload_bits, blocks) + if payload_bits < 20 { 6 + 3 } else { 11 };
        let whole = 2 * n + n / pes * u64::from(u64::ilog2(n / (4 * pes))) + decided + 2;
        let (load, unload) = (
            blocks * n / pes + sent_bits.next_multiple_of(blocks) + (blocks - 1) * whole,
            3 + payload_bits.div_ceil(32),
        );
        assert_eq!(latency_of(&config), Timing { load, whole, early_stop: None, unload }, "{code}");
    }
}

#[test]
fn an_uplink_packet_has_its_fields_in_place_of_a_second_crc() {
    let packet = |sizes: &str| config(&[&format!("code={{family: nr_uci, {sizes}}}")]).setup().to_packet();
    let two_blocks = packet("payload_bits: 361, sent_bits: 1089");
    let first_word = 1 << 29 | 1089 << 10 | 1 << 8 | 1 << 4 | 9;
    assert_eq!(two_blocks[..8], [first_word, 361 << 16 | 180, 0x621 << 21, 0, 0, 1 << 25, 32, 0]);
    assert_eq!(two_blocks.len(), 8 + 512 / 32);
    // All 21 positions that are sent are used, and the three worst are 0, 1 and 2.
    assert_eq!(packet("payload_bits: 12, sent_bits: 21")[5..8], [0x0102_0100, 5, 0]);
}

#[test]
fn each_technique_of_compact_saves_its_cycles() {
    let mut config = Config::example("fast").unwrap();
    for (technique, whole, early_stop) in [
        ("hardware.skip_frozen=true", 355, 86),
        ("hardware.pes=32", 405, 105),
        ("hardware.nodes.forks=3", 358, 100),
        ("hardware.levels_per_pass=2", 273, 68),
        ("hardware.nodes.rate1_forks=2", 264, 66),
        ("hardware.weakest_per_cycle=2", 251, 64),
        ("hardware.nodes.rate0=16", 254, 65),
        ("hardware.nodes.repetition=16", 254, 65),
        ("fixed={channel_bits: 5, metric_bits: 8}", 254, 65),
    ] {
        config = config.with(&[technique]).unwrap();
        let timing = latency_of(&config);
        assert_eq!((timing.whole, timing.early_stop), (whole, Some(early_stop)), "{technique}");
    }
    assert_eq!(config.design(), Config::example("compact").unwrap().design());
}

#[test]
fn one_machine_decodes_changing_codes_each_as_if_alone() {
    let mut random = Random::new(2);
    for _ in 0..60 {
        let built = random.config(8);
        let design = Design { payload_bits: built.code.length(), crc_bits: 32, ..built.design() };
        let mut machine = Machine::new(design);
        for _ in 0..8 {
            let n = 1 << random.between(4, built.code.length().ilog2() as usize);
            let config = built.with(&[&random.code(n), "hardware.pes=1"]).unwrap();
            check_frames(&mut machine, &design, &config, 1, &mut random);
        }
    }
}

#[test]
fn one_machine_decodes_every_family_in_any_order() {
    let mut random = Random::new(7);
    for _ in 0..20 {
        let built = random.config(7).with(&["hardware.pes=2"]).unwrap();
        let codes = [random.code(64), random.rate_matched_code(128), random.dci(), random.polar_code(16, false)];
        let codes =
            codes.into_iter().chain([random.polar_code(64, true), random.uci(128), "code={family: nr_pbch}".into()]);
        let mut configs: Vec<Config> = codes.map(|code| random.guarded(built.with(&[code]).unwrap())).collect();
        let margin = configs[0].options.list.margin;
        configs.iter_mut().for_each(|config| config.options.list.margin = margin);
        let design = configs.iter().fold(configs[0].design(), |design, config| design.grown_for(&config.code));
        let mut machine = Machine::new(Design { pes: random.pick(&[1, 4, 32]), ..design });
        for _ in 0..12 {
            let config = &configs[random.between(0, configs.len() - 1)];
            let llrs = random.frame(config);
            let expected = config.decoder().decode(&llrs).unwrap();
            assert_eq!(run(&mut machine, config, &llrs).decoded, expected, "{}", config.resolved);
        }
    }
}

#[test]
fn a_code_of_one_segment_takes_the_published_cycles_and_one_check() {
    let polar = config(&["code={family: polar, n: 1024, payload_bits: 512, crc: none}"]);
    assert_eq!(latency_of(&polar), Timing { load: 16, whole: 2592 + 2, early_stop: None, unload: 19 });
    assert_eq!((polar.design().core_length(), polar.design().roots()), (1024, 0));
}

#[test]
fn rate_recovery_takes_a_cycle_for_each_run() {
    let load = |code: &str| latency_of(&config(&[code])).load;
    // Sub-blocks of 16: each half fills 5 and takes 27.
    assert_eq!(load("code={payload_bits: 140, sent_bits: 864}"), 64);
    assert_eq!(load("code={family: nr_pdcch, payload_bits: 40, sent_bits: 1728}"), 108);
    // 77 places are filled in 5 runs. The 435 words then start inside a sub-block, so 6 beats end inside another.
    assert_eq!(load("code={family: nr_pdcch, payload_bits: 40, sent_bits: 435}"), 5 + 28 + 6);
}

#[test]
fn a_dci_stops_in_the_cycle_after_the_bits_that_no_path_agrees_with() {
    let config = config(&["code={family: nr_pdcch, payload_bits: 40, sent_bits: 432}", "decoder.list_size=2"]);
    let (mut random, mut machine) = (Random::new(8), Machine::new(config.design()));
    let (mut timer, mut latencies) = (FrameTimer::new(config.design(), config.setup()), Vec::new());
    for _ in 0..20 {
        let words: Vec<i32> = (0..432).map(|_| random.between(0, 40) as i32 - 20).collect();
        let (mut retired, mut stopped) = (0, 0);
        let Run { decoded, activity } = machine.run(&config.setup(), &words, &mut |event| match event.step {
            Step::Retire { .. } => retired = event.cycle,
            Step::Stop => stopped = event.cycle,
            _ => {}
        });
        assert!(decoded.stopped_early);
        assert_eq!([stopped, activity.latency()], [retired + 1, retired + 2]);
        assert_eq!(timer.cycles(decoded.stopped_at(), || words.clone()), activity.latency());
        latencies.push(activity.latency());
    }
    assert!(latencies.iter().min() < latencies.iter().max());
}

#[test]
fn six_bit_metrics_saturate_alike_on_full_scale_llrs() {
    let (config, mut random) = (config(&["fixed.metric_bits=6", "decoder.early_stop=false"]), Random::new(6));
    let mut machine = Machine::new(config.design());
    for _ in 0..10 {
        let words: Vec<i32> = (0..1024).map(|_| random.pick(&[-32, -31, 31])).collect();
        let Run { decoded, activity } = machine.run(&config.setup(), &words, &mut |_| {});
        let llrs: Vec<f64> = words.iter().map(|&word| config.format.input_value(word)).collect();
        assert_eq!(decoded, config.decoder().decode(&llrs).unwrap());
        assert!(activity.saturations.metric > 0 && activity.saturations.input > 0);
    }
}

#[test]
fn neighbouring_payload_sizes_and_an_early_stop_leave_no_state() {
    let mut random = Random::new(3);
    let mut machine = Machine::new(config(&[]).design());
    for payload_bits in [55, 56, 57, 56, 55] {
        let config = config(&[&format!("code.payload_bits={payload_bits}")]);
        let payload = random.bits(payload_bits);
        let decoded = run(&mut machine, &config, &random.received(&config.code, &payload, 6.0)).decoded;
        assert_eq!((decoded.payload, decoded.crc), (payload, [true, true]));
        assert!(run(&mut machine, &config, &[0.0; 1024]).decoded.stopped_early);
    }
}

#[test]
fn plain_cycles_are_the_published_formula_and_two_a_check() {
    let mut random = Random::new(4);
    for _ in 0..100 {
        let config = random.config(10).with(&["hardware.schedule=plain"]).unwrap();
        let (n, pes) = (config.code.length(), config.pes);
        let formula = 2 * n + n / pes * (n / (4 * pes)).ilog2() as usize + config.code.unfrozen().len();
        assert_eq!(latency_of(&config).whole, formula as u64 + 4, "{}", config.resolved);
    }
    let published = config(&["code={payload_bits: 512, tau: 1, first: {crc: none}, second: {crc: none}}"]);
    assert_eq!(latency_of(&published).whole, 2592 + 4);
}

#[test]
fn the_default_code_by_phase() {
    let config = config(&["decoder.early_stop=false"]);
    let activity = run(&mut Machine::new(config.design()), &config, &[1.0; 1024]).activity;
    assert_eq!(Phase::NAMED.map(|(_, phase)| activity.cycles_in(phase)), [16, 8, 1032 + 25, 2, 8, 1032 + 159, 2, 8]);
    assert_eq!(activity.tau_operations, 2 * 448);
    assert_eq!(latency_of(&config), Timing { load: 16, whole: 2268, early_stop: Some(1067), unload: 8 });
    let fast = Config::example("fast").unwrap();
    assert_eq!(latency_of(&fast), Timing { load: 16, whole: 383, early_stop: Some(110), unload: 8 });
}

#[test]
fn one_path_does_m_log_m_operations_a_stage_and_counts_what_saturates() {
    let config = config(&["decoder={list_size: 1, early_stop: false}", "fixed.llr_bits=6"]);
    let activity = Machine::new(config.design()).run(&config.setup(), &[-32; 1024], &mut |_| {}).activity;
    assert_eq!(activity.pe_operations, 2 * 512 * 9);
    assert_eq!(activity.saturations.input, 1024);
    assert!(activity.saturations.tau_stage > 0 && activity.saturations.pe_array > 0);
    let quiet = Machine::new(config.design()).run(&config.setup(), &[0; 1024], &mut |_| {}).activity;
    assert_eq!(quiet.saturations, Default::default());
}

#[test]
fn a_code_packet_reads_back_and_damage_to_it_never_panics() {
    let mut random = Random::new(5);
    for round in 0..300 {
        let config = if round % 4 == 0 { random.segmented_config(8) } else { random.any_config(8) };
        let setup = random.guarded(config).setup();
        let mut packet = setup.to_packet();
        assert_eq!(Setup::from_packet(&packet).unwrap().to_packet(), packet);
        let word = random.between(0, packet.len().min(4 + 3 * setup.code.segments().max(2)) - 1);
        packet[word] ^= 1 << random.between(0, 31);
        assert!(Setup::from_packet(&packet).ok().is_none_or(|other| other.to_packet() == packet));
    }
}
