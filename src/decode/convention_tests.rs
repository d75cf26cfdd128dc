//! Other designs' conventions. Whole decoders that have them, written apart from this one, are in `tests/foreign`.

use super::*;
use crate::arith::{FixedFormat, Foreign, MostNegativeInput, Saturation, WordConventions};
use crate::config::conventions::{KEYS, values};
use crate::testing::{Random, clean, config};

fn foreign(settings: &[&str]) -> Foreign {
    let config = config(settings);
    Foreign::new(config.format, config.options.conventions.words)
}

#[test]
fn with_our_conventions_foreign_words_equal_ours() {
    let mut random = Random::new(1);
    for _ in 0..200 {
        let config = random.config(6);
        let (llrs, decoder) = (random.frame(&config), config.decoder());
        let words = Foreign::new(config.format, WordConventions::OURS);
        assert_eq!(decoder.decode_in(&words, &llrs), decoder.decode(&llrs).unwrap(), "{}", config.resolved);
    }
}

#[test]
fn every_value_of_every_key_changes_some_answer_and_reads_back() {
    let base = crate::Config::example("small").unwrap();
    let narrow = ["fixed={channel_bits: 4, llr_bits: 5, metric_bits: 5}", "decoder.early_stop=false"];
    for &key in KEYS {
        let (needs, values) = match key {
            "zero_sum" => ("conventions.signed_zeros=everywhere", values(key)),
            "keeps_slot" => ("conventions.placement=in_place", values(key)),
            "first_candidate" => ("decoder.tie_order=by_decision", values(key)),
            "rebase_at_frozen" | "rebase_at_handoff" => ("decoder.normalise=false", values(key)),
            "level_bits" => ("version=1", vec![values(key).remove(0), [5, 5, 4].into()]),
            // It clamps as `clamped` does, and differs only in the stimulus.
            "most_negative_input" => ("version=1", vec!["clamped".into(), "kept".into()]),
            _ => ("version=1", values(key)),
        };
        let with = |value| base.with(&[narrow[0], narrow[1], needs, &format!("conventions.{key}={value}")]).unwrap();
        let configs: Vec<_> = values.iter().map(with).collect();
        for (index, one) in configs.iter().enumerate() {
            assert_eq!(crate::Config::resolve(one.resolved.clone()).unwrap().options, one.options);
            for other in &configs[..index] {
                let mut random = Random::new(2);
                let differs =
                    |llrs: Vec<f64>| one.decoder().decode(&llrs).unwrap() != other.decoder().decode(&llrs).unwrap();
                assert!((0..3000).map(|_| random.frame(one)).any(differs), "{key}: {}", values[index]);
            }
        }
    }
}

#[test]
fn a_zero_takes_the_sign_that_its_rule_gives() {
    // f(0, -3), then g for the terms (±a, b) = (-3, 3), (3, -3) and (-0, -0).
    let decisions = |conventions: &str, node_size| {
        let words = foreign(&[&format!("conventions={{{conventions}}}")]);
        [words.f(0.0, -3.0), words.g(3.0, 3.0, true), words.g(3.0, -3.0, false), words.g(0.0, -0.0, true)]
            .map(|llr| u8::from(words.hard_decision(words.store(llr, node_size))))
    };
    assert_eq!(decisions("zero_sum: sign_of_a", 1), [0, 0, 0, 0]);
    assert_eq!(decisions("zero_decides_one: true", 1), [1, 1, 1, 1]);
    assert_eq!(decisions("signed_zeros: everywhere", 4), [1, 0, 0, 0]);
    assert_eq!(decisions("signed_zeros: everywhere, zero_sum: sign_of_a", 4), [1, 1, 0, 1]);
    assert_eq!(decisions("signed_zeros: everywhere, zero_sum: sign_of_b", 4), [1, 0, 1, 1]);
    assert_eq!(decisions("signed_zeros: everywhere, zero_sum: common_sign", 4), [1, 0, 0, 1]);
    assert_eq!(decisions("signed_zeros: last_level, zero_sum: sign_of_a", 1), [1, 1, 0, 1]);
    assert_eq!(decisions("signed_zeros: last_level, zero_sum: sign_of_a", 2), [0, 0, 0, 0]);
}

#[test]
fn words_saturate_or_wrap_at_their_levels_width() {
    let stored = |words: &Foreign, node_size| [127.0, 128.0, -128.0, -129.0].map(|llr| words.store(llr, node_size));
    let by_level = foreign(&["conventions.level_bits=[9, 6]"]);
    assert_eq!(stored(&by_level, 1), [127.0, 128.0, -128.0, -129.0]);
    assert_eq!(stored(&by_level, 2), [31.0, 31.0, -31.0, -31.0]);
    assert_eq!(stored(&by_level, 4), [127.0, 127.0, -127.0, -127.0]);
    let wrapping = foreign(&["conventions={llr_overflow: wrap, metric_overflow: wrap}"]);
    assert_eq!(stored(&wrapping, 1), [127.0, -128.0, -128.0, 127.0]);
    assert_eq!([1023.0, 1024.0, 1030.0].map(|metric| wrapping.saturate(metric)), [1023.0, 0.0, 6.0]);

    let input = |settings: &[&str]| foreign(settings).channel(-8.0);
    assert_eq!(input(&["conventions.most_negative_input=kept"]), -32.0);
    assert_eq!(input(&["fixed.saturation=twos_complement", "conventions.most_negative_input=clamped"]), -31.0);
}

#[test]
fn the_widest_words_equal_min_sum() {
    let mut random = Random::new(3);
    let wide = "fixed={channel_bits: 24, llr_bits: 32, metric_bits: 32, frac_bits: 0}";
    for _ in 0..50 {
        let config = random.config(7).with(&[wide]).unwrap();
        let llrs: Vec<f64> =
            (0..config.code.length()).map(|_| random.between(2, 1 << 24) as f64 - 8_388_609.0).collect();
        assert_eq!(config.decoder().decode(&llrs).unwrap(), config.decoder().decode_in(&crate::arith::MIN_SUM, &llrs));
    }
}

#[test]
fn each_placement_fills_the_slots_as_documented() {
    // Best first: slots 1 and 3 split, 0 and 2 die, and every hard decision is 1.
    let survivors = [(3, true), (1, true), (3, false), (1, false)].map(|(slot, bit)| Candidate {
        metric: 0,
        number: 2 * slot + usize::from(!bit),
        slot,
        bit,
        against: !bit,
    });
    let placed = |conventions: &str| {
        let (mut survivors, config) = (survivors.to_vec(), config(&[&format!("conventions={{{conventions}}}")]));
        place(&mut survivors, &config.options.conventions, true);
        Vec::from_iter(survivors.iter().map(|path| format!("{}:{}", path.slot, u8::from(path.bit)))).join(" ")
    };
    assert_eq!(placed("placement: sorted_once_full"), "3:1 1:1 3:0 1:0");
    assert_eq!(placed("placement: in_order"), "1:1 1:0 3:1 3:0");
    assert_eq!(placed("placement: in_place"), "1:0 1:1 3:0 3:1");
    assert_eq!(placed("placement: in_place, keeps_slot: zero"), "1:1 1:0 3:1 3:0");
    assert_eq!(placed("placement: in_place_downward"), "3:0 1:1 1:0 3:1");
    assert_eq!(placed("placement: in_place_best_first"), "3:0 1:1 1:0 3:1");
}

#[test]
fn in_every_layout_a_clean_frame_gives_its_payload_and_its_u() {
    let mut random = Random::new(4);
    for _ in 0..200 {
        let [systematic, reversed] = [(); 2].map(|()| random.pick(&[false, true]));
        let layout = [format!("code.systematic={systematic}"), format!("code.bit_reversed={reversed}")];
        let config = config(&[&random.code(64), &layout[0], &layout[1], "decoder.handoff=list"]);
        let (code, payload) = (&config.code, random.bits(config.code.payload_bits()));
        let llrs = clean(code, &payload, 2.0);
        assert_eq!(config.decoder().decode(&llrs).unwrap().payload, payload, "{}", config.resolved);

        let mut word: Vec<bool> = config.decoder().decided_word(&llrs).into_iter().collect();
        word.chunks_mut(32).for_each(crate::code::transform);
        code.join(&mut word);
        assert_eq!(word, code.codeword(&payload));
    }
}

#[test]
fn simulation_sends_what_the_encoder_gives_in_every_layout() {
    for layout in ["systematic", "bit_reversed"] {
        let config = crate::Config::example("small").unwrap().with(&[format!("code.{layout}=true")]).unwrap();
        let mut options = crate::jobs::simulate::Options::default();
        (options.ebn0, options.frames) = (vec![3.0], Some(200));
        let report = crate::jobs::simulate::run(&config, &options, crate::Monitor::SILENT).unwrap();
        let errors = super::stage_tests::errors(&config, options.seed, 3.0, 200) as u64;
        assert!(report.points[0].errors == errors && (5..50).contains(&errors), "{layout}: {errors}");
    }
}

#[test]
fn an_answer_that_stands_is_given_under_every_rule_for_what_is_open() {
    let rounds = std::env::var("PPPOLAR_DESIGNS").map_or(300, |count| count.parse().unwrap());
    // Frames that stand, that do not though the rules agree on them, and on which the rules differ.
    let mut counts = [0; 3];
    for round in 0..rounds {
        let mut random = Random::new(round);
        let base = random.any_config(6);
        let base = if round % 16 == 1 { base.with(&[random.uci(64)]).unwrap() } else { base };
        let open = random.pick(&["ties", "ties", "most_negative", "[ties, most_negative]"]);
        let mut settings = random.habits();
        settings.extend([
            format!("conventions.open={open}"),
            format!("conventions.blank_on_failure={}", random.pick(&[false, true])),
            format!("conventions.llr_overflow={}", random.pick(&["saturate", "saturate", "wrap"])),
            format!("conventions.metric_overflow={}", random.pick(&["saturate", "saturate", "saturate", "wrap"])),
        ]);
        let mut config = base.with(&settings).unwrap();
        match round % 4 {
            0 => config = random.guarded(config),
            1 if round % 16 > 8 => config.code = random.segmented_config(6).code,
            _ => {}
        }
        let other = |_| {
            let (mut other, any) = (config.decoder(), base.with(&random.habits()).unwrap().options);
            let (ours, Conventions { frozen_sort, first_candidate, tie_slot, placement, keeps_slot, final_tie, .. }) =
                (&mut other.options.conventions, any.conventions);
            if ours.open.ties {
                *ours =
                    Conventions { frozen_sort, first_candidate, tie_slot, placement, keeps_slot, final_tie, ..*ours };
                other.options.list.tie_order = any.list.tie_order;
            }
            // To clamp the word wherever it arises is one way to treat it.
            if ours.open.most_negative && random.pick(&[false, true]) {
                ours.words.most_negative_input = MostNegativeInput::Clamped;
                other.numbers = Numbers::Fixed(FixedFormat { saturation: Saturation::Symmetric, ..config.format });
            }
            other
        };
        let others = Vec::from_iter((0..8).map(other));
        for _ in 0..6 {
            let (llrs, with_metrics) = (random.frame(&config), random.pick(&[false, true]));
            let answer = |decoder: &Decoder| {
                let decoded = decoder.decode(&llrs).unwrap();
                Decoded { metrics: if with_metrics { decoded.metrics } else { [0.0; 2] }, ..decoded }
            };
            let (own, stands) = (answer(&config.decoder()), config.decoder().stands(&llrs, with_metrics));
            let agree = others.iter().all(|other| answer(other) == own);
            assert!(agree || !stands, "round {round}: {}", config.resolved);
            counts[usize::from(!stands) + usize::from(!agree)] += 1;
        }
    }
    assert!(counts[0] > counts[1] && 2 * counts[2] > rounds, "{counts:?}");
    println!("{counts:?}");
}
