//! The stage decoders other than the list.

use super::stages::next_llrs;
use super::*;
use crate::Config;
use crate::arith::{EXACT, MIN_SUM};
use crate::bits::to_text;
use crate::config::yaml;
use crate::sim::frames::{self, Channel};
use crate::testing::{Random, clean, config};

const ARITHMETICS: [&str; 3] = ["decoder.arithmetic=fixed", "decoder.arithmetic=min_sum", "decoder.arithmetic=exact"];

/// A code of length 64 whose first segment is a random generator matrix, Reed-Muller or polar, with a CRC of 4 bits.
fn short_first_segment(random: &mut Random) -> Config {
    let bits = random.between(4, 8);
    let rows: Vec<String> = (0..bits).map(|_| to_text(&random.bits(32))).collect();
    let codes =
        [format!("code: {{rows: {rows:?}}}"), "code: reed_muller".into(), format!("payload_bits: {}", bits - 4)];
    let (code, tau) = (&codes[random.between(0, 2)], random.between(0, 4));
    let first = format!("{{crc: crc4, rnti: {}, {code}}}", random.between(0, 14));
    config(&[&format!("code={{n: 64, payload_bits: 16, tau: {tau}/4, first: {first}}}"), "decoder.first=ml"])
}

/// The block errors among the first frames of a simulation.
pub(super) fn errors(config: &Config, seed: u64, ebn0: f64, count: u64) -> usize {
    let decoder = config.decoder();
    let is_error = |&index: &u64| {
        let frame = frames::noisy_frame(&config.code, seed, index, ebn0);
        let decoded = decoder.decode(&frame.llrs).unwrap();
        decoded.payload != frame.payload || decoded.crc != [true, true]
    };
    (0..count).filter(is_error).count()
}

fn assert_ml_is_brute_force<A: Arithmetic>(arithmetic: &A, config: &Config, llrs: &[f64]) {
    let stage = super::tests::stages(arithmetic, config, llrs).remove(0);
    let bits = config.code.info(0).count_ones();
    let words = (0..1 << bits).map(|n| config.code.word(0, &(0..bits).map(|bit| n >> bit & 1 == 1).collect::<Bits>()));
    let metric = |word: &Vec<bool>| -> f64 {
        stage.entrants[0].llrs.iter().zip(word).map(|(&llr, &bit)| arithmetic.penalty(llr, bit).into()).sum()
    };
    // Of equal words `min_by` keeps the first, which is the tie rule.
    let best = words.min_by(|a, b| metric(a).total_cmp(&metric(b))).unwrap();
    assert_eq!(stage.survivors[0].decided.words, best, "{}", config.resolved);
    assert!((stage.survivors[0].metric.into() - metric(&best)).abs() < 1e-9);
}

#[test]
fn ml_equals_brute_force() {
    let mut random = Random::new(1);
    for index in 0..300 {
        let config = short_first_segment(&mut random);
        assert_ml_is_brute_force(&config.format, &config, &random.frame(&config));
        let llrs = frames::noisy_frame(&config.code, 1, index, -4.0).llrs;
        assert_ml_is_brute_force(&MIN_SUM, &config, &llrs);
        assert_ml_is_brute_force(&EXACT, &config, &llrs);
    }
}

#[test]
fn every_pair_of_stages_decodes_our_clean_frames_and_stops_on_others() {
    let mut random = Random::new(2);
    for _ in 0..200 {
        let stages = [
            random.pick(&["decoder.first=ml", "decoder.first=detect"]),
            random.pick(&["decoder.second=list", "decoder.second=flip"]),
        ];
        let config = short_first_segment(&mut random)
            .with(&[stages[0], stages[1], random.pick(&ARITHMETICS), "decoder.detect.threshold=0.5"])
            .unwrap();
        let reread = Config::from_yaml(&yaml::to_text(&config.resolved)).unwrap();
        assert_eq!((&reread.code, &reread.options), (&config.code, &config.options));

        let payload = random.bits(16);
        let ours = config.decoder().decode(&clean(&config.code, &payload, 7.0)).unwrap();
        assert_eq!((&ours.payload, ours.crc, ours.attempts), (&payload, [true, true], 1), "{}", config.resolved);
        let other = config.code.for_other_user(random.between(1, 15) as u16);
        let theirs = config.decoder().decode(&clean(&other, &payload, 7.0)).unwrap();
        assert_eq!((theirs.stopped_early, theirs.attempts), (true, 0), "{}", config.resolved);
    }
}

#[test]
fn silence_is_not_detected() {
    for arithmetic in ARITHMETICS {
        let config = config(&["decoder.first=detect", "decoder.detect.threshold=1000000", arithmetic]);
        assert!(config.decoder().decode(&[0.0; 1024]).unwrap().stopped_early);
    }
}

#[test]
fn at_threshold_zero_detection_agrees_with_successive_cancellation() {
    let code = "code={n: 64, payload_bits: 16, tau: 1/2, first: {crc: crc6, rnti: 9, payload_bits: 0}}";
    let sc = config(&[code, "decoder={list_size: 1, arithmetic: min_sum, detect: {threshold: 0}}"]);
    let detect = sc.with(&["decoder.first=detect"]).unwrap();
    let passes = (0..400).filter(|&index| {
        let llrs = frames::noisy_frame(&sc.code, 3, index, -2.0).llrs;
        let [sc, detect] = [&sc, &detect].map(|config| config.decoder().decode(&llrs).unwrap().crc[0]);
        assert_eq!(sc, detect, "frame {index}");
        sc
    });
    assert!((100..380).contains(&passes.count()));
}

#[test]
fn the_detection_score_ignores_the_scale_of_the_llrs() {
    let code = config(&[]).code;
    let llrs = next_llrs(&MIN_SUM, &code, &Channel::new(1.5, code.rate()).noise_alone(1024, 4, 0), &[]);
    let scaled: Vec<f64> = llrs.iter().map(|llr| llr * 16.0).collect();
    let [score, scaled] = [llrs, scaled].map(|llrs| detect::decode(&MIN_SUM, &code, &llrs, 0.0).score);
    assert!(score > 0.0 && score == scaled);
}

#[test]
fn flip_without_flips_is_successive_cancellation() {
    let mut random = Random::new(5);
    let mut failures = 0;
    for _ in 0..300 {
        let plain =
            ["decoder.list_size=1", "decoder.tie_order=by_path", "hardware.schedule=plain", random.pick(&ARITHMETICS)];
        let sc = random.config(8).with(&plain).unwrap();
        if sc.code.check(1).width() == 0 {
            continue;
        }
        let limit = random.pick(&["decoder.flip.max_flips=0", "decoder.flip.max_attempts=1"]);
        let flip = sc.with(&["decoder.second=flip", limit]).unwrap();
        let llrs = random.frame(&sc);
        let [expected, decoded] = [&sc, &flip].map(|config| config.decoder().decode(&llrs).unwrap());
        failures += usize::from(expected.attempts == 1 && !expected.crc[1]);
        assert_eq!(Decoded { metrics: expected.metrics, ..decoded }, expected, "{}", sc.resolved);
    }
    assert!(failures > 20);
}

#[test]
fn flips_beat_successive_cancellation_and_more_flips_beat_one() {
    for arithmetic in &ARITHMETICS[..2] {
        let code = "code={n: 256, payload_bits: 56, tau: 1, first: {crc: crc4, payload_bits: 0}, second: {crc: crc16}}";
        let config = config(&[code, "decoder={first: ml, second: flip, flip: {max_attempts: 64}}", arithmetic]);
        let [none, one, three] = [0, 1, 3]
            .map(|flips| errors(&config.with(&[format!("decoder.flip.max_flips={flips}")]).unwrap(), 7, 2.5, 1500));
        assert!(none > 2 * one && 4 * one > 5 * three && three > 0, "{none} {one} {three}");
    }
}

#[test]
fn flip_stops_at_its_limit_and_then_gives_the_first_attempt() {
    let sc = config(&["decoder={list_size: 1, early_stop: false}", "code.second.crc=crc24c"]);
    let flip = sc.with(&["decoder.second=flip", "decoder.flip.max_attempts=11"]).unwrap();
    let noise = Channel::new(1.5, sc.code.rate()).noise_alone(1024, 6, 0);
    assert_eq!(
        flip.decoder().decode(&noise).unwrap(),
        Decoded { attempts: 11, ..sc.decoder().decode(&noise).unwrap() }
    );
}

#[test]
fn flip_tries_every_path_that_is_handed_over() {
    let code = "code={n: 64, payload_bits: 20, tau: 1/2, first: {crc: none}, second: {crc: crc11, covers: payload}}";
    let best = config(&[code, "decoder.second=flip"]);
    let [best, list] =
        [&best, &best.with(&["decoder.handoff=list"]).unwrap()].map(|config| errors(config, 7, 4.0, 1500));
    assert!(best > 2 * list, "{best} {list}");
}
