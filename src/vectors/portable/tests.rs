use std::cell::Cell;

use super::*;
use crate::Config;
use crate::arith::{Arithmetic, Foreign};
use crate::decode::agreed_answer;
use crate::testing::{Random, config};
use crate::vectors::{Sort, frames};

fn portable(config: &Config, count: u64) -> Vec<Stimulus> {
    frames(config, Sort::Portable, 1, count, 1, crate::Monitor::SILENT).unwrap()
}

fn llrs(config: &Config, stimulus: &Stimulus) -> Vec<f64> {
    stimulus.words.iter().map(|&word| config.format.input_value(word)).collect()
}

fn compared(decoded: Decoded) -> (Bits, [bool; 2]) {
    (decoded.payload, decoded.crc)
}

fn answer(config: &Config, llrs: &[f64]) -> (Bits, [bool; 2]) {
    compared(config.decoder().decode(llrs).unwrap())
}

#[test]
fn what_is_proven_holds_under_every_rule_for_ties_zeros_and_metrics() {
    let (mut random, mut proven, mut refused) = (Random::new(1), 0, 0);
    for round in 0..320 {
        let config = if round < 300 { random.any_config(6) } else { random.config(4).with(&[random.uci(64)]).unwrap() };
        let config = config.with(&["hardware.schedule=plain"]).unwrap();
        let config = if round % 2 == 0 { config } else { random.guarded(config) };
        let words = Foreign::new(config.format, config.options.conventions.words);
        // A single path is taken to follow its signs, which a saturated metric could tie it out of.
        let right = if config.options.list.size == 1 {
            config.with(&["fixed.metric_bits=32"]).unwrap()
        } else {
            config.clone()
        };
        let mut others: Vec<Config> = (0..6).map(|_| right.with(&random.habits()).unwrap()).collect();
        for other in &mut others {
            (other.code, other.options.list.margin) = (config.code.clone(), config.options.list.margin);
        }
        for _ in 0..8 {
            let llrs = random.frame(&config);
            let Some(agreed) = agreed_answer(&config.decoder(), &words, &llrs, f64::INFINITY) else {
                refused += 1;
                continue;
            };
            proven += 1;
            for other in &others {
                assert_eq!(answer(other, &llrs), compared(agreed.clone()), "{}", other.resolved);
            }
        }
    }
    assert!(proven > 300 && refused > 300, "{proven} proven, {refused} refused");
}

const CODES: [&[&str]; 9] = [
    &["code={family: polar, n: 8, payload_bits: 4, crc: none}", "decoder.list_size=1"],
    &["code={family: polar, n: 32, payload_bits: 12, crc: crc6, systematic: true}", "decoder.list_size=4"],
    &["code={family: polar, n: 64, payload_bits: 32, crc: none, bit_reversed: true}", "decoder.list_size=2"],
    &["code={family: polar, n: 128, payload_bits: 40, crc: crc11, sent_bits: 100}", "fixed.guard_bits=2"],
    &[
        "code={family: polar, n: 256, payload_bits: 100, crc: crc8}",
        "fixed={channel_bits: 4, llr_bits: 5, metric_bits: 6}",
    ],
    &["code={family: nr_pdcch, payload_bits: 20, sent_bits: 108}", "decoder.list_size=4"],
    &["code={n: 64, payload_bits: 20, tau: 1/2, first: {crc: crc6}, second: {crc: crc6}}", "decoder.list_size=4"],
    &["code={n: 64, payload_bits: 20, tau: 1, first: {crc: none}}", "decoder={list_size: 4, handoff: list}"],
    &["code={n: 128, payload_bits: 30, tau: 1/2, sent_bits: 180}", "decoder={list_size: 2, early_stop: false}"],
];

#[test]
fn decoders_of_any_habits_agree_on_portable_frames() {
    let mut random = Random::new(2);
    for code in CODES {
        let config = config(code);
        let frames = portable(&config, 24);
        for _ in 0..8 {
            let mut settings = random.habits();
            settings.extend([
                format!("fixed.saturation={}", random.pick(&["symmetric", "twos_complement"])),
                format!("fixed.rounding={}", random.pick(&["ties_away", "truncate"])),
                format!("fixed.llr_bits={}", random.pick(&[config.format.llr_bits, 32])),
                format!("conventions.blank_on_failure={}", random.pick(&[false, true])),
                format!("hardware.schedule={}", random.pick(&["plain", "plain", "fast"])),
            ]);
            let other = config.with(&settings).unwrap();
            for llrs in frames.iter().map(|stimulus| llrs(&config, stimulus)) {
                assert_eq!(answer(&other, &llrs), answer(&config, &llrs), "{}", other.resolved);
            }
        }
    }
}

/// Our arithmetic, but one `g` of the frame takes the wrong partial sum.
struct OneWrongG {
    format: FixedFormat,
    /// It counts down to that one.
    until: Cell<i64>,
}

impl Arithmetic for OneWrongG {
    type Llr = i32;
    type Metric = u32;

    fn channel(&self, llr: f64) -> i32 {
        self.format.channel(llr)
    }

    fn negated(&self, word: i32) -> i32 {
        self.format.negated(word)
    }

    fn in_steps(&self, llr: f64) -> f64 {
        self.format.in_steps(llr)
    }

    fn accumulate(&self, sum: i32, arrival: i32) -> i32 {
        self.format.accumulate(sum, arrival)
    }

    fn f(&self, a: i32, b: i32) -> i32 {
        self.format.f(a, b)
    }

    fn g(&self, a: i32, b: i32, partial_sum: bool) -> i32 {
        self.format.g(a, b, partial_sum ^ (self.until.replace(self.until.get() - 1) == 0))
    }

    fn magnitude(&self, llr: i32) -> u32 {
        self.format.magnitude(llr)
    }
}

#[test]
fn portable_frames_show_a_shorter_list_a_failed_crc_and_one_wrong_g() {
    let config = config(&["code={family: polar, n: 128, payload_bits: 56, crc: crc8}", "decoder.list_size=4"]);
    let (frames, shorter) = (portable(&config, 100), config.with(&["decoder.list_size=2"]).unwrap());
    for stimulus in &frames {
        let llrs = llrs(&config, stimulus);
        let differs = answer(&shorter, &llrs) != answer(&config, &llrs);
        assert!(stimulus.kind == Kind::Stress || differs == (stimulus.kind == Kind::NeedsWholeList));
    }
    let count = |kind| frames.iter().filter(|stimulus| stimulus.kind == kind).count();
    assert!(count(Kind::NeedsWholeList) >= 50, "{}", count(Kind::NeedsWholeList));
    assert!(frames.iter().filter(|stimulus| !answer(&config, &llrs(&config, stimulus)).1[0]).count() >= 10);

    // An SC decoder of length 32 computes 80 results of g. All matter that an unfrozen bit descends from.
    let code = "code={family: polar, n: 32, payload_bits: 16, crc: none, construction: nr}";
    let config = config.with(&[code, "decoder.list_size=1"]).unwrap();
    let frames: Vec<Vec<f64>> = portable(&config, 100).iter().map(|stimulus| llrs(&config, stimulus)).collect();
    let is_shown = |&wrong: &i64| {
        let slipping = || OneWrongG { format: config.format, until: wrong.into() };
        frames.iter().any(|llrs| compared(config.decoder().decode_in(&slipping(), llrs)) != answer(&config, llrs))
    };
    // The others lead only to frozen bits: 1, 3, 5, 9 and 17, and the pair (2, 3).
    assert_eq!((0..80).filter(is_shown).count(), 80 - 7);
}

#[test]
fn a_code_without_a_portable_frame_is_refused() {
    let wrapping = config(&[
        "code={family: polar, n: 256, payload_bits: 200}",
        "conventions.level_bits=[3]",
        "conventions.llr_overflow=wrap",
    ]);
    let error = frames(&wrapping, Sort::Portable, 1, 1, 1, crate::Monitor::SILENT).unwrap_err();
    assert!(error.to_string().contains("no frame was found on which all decoders agree"), "{error}");
}

#[test]
fn a_shortened_code_has_frames_where_its_sent_llrs_alone_could_not_overflow() {
    let dci = "code={family: nr_pdcch, payload_bits: 40, sent_bits: 108}";
    assert_eq!(portable(&config(&[dci, "decoder.list_size=2", "fixed.llr_bits=10"]), 4).len(), 4);
}
