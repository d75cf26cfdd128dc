//! What the unit tests share: seeded random configurations and frames, and the third-party vectors.

use std::collections::HashMap;

use rand_pcg::Pcg64;
use rand_pcg::rand_core::{Rng, SeedableRng};

use crate::bits::Bits;
use crate::code::construction::{Ranking, alpha_beta};
use crate::code::{Check, Code, Covers, Crc, RateMatching, Wiring};
use crate::config::Config;
use crate::decode::Margin;

/// The default configuration with some keys overridden.
pub(crate) fn config(overrides: &[&str]) -> Config {
    Config::load(None, overrides).unwrap()
}

/// A codeword's LLRs without noise.
pub(crate) fn clean(code: &Code, payload: &Bits, magnitude: f64) -> Vec<f64> {
    code.encode(payload).unwrap().iter().map(|bit| if *bit { -magnitude } else { magnitude }).collect()
}

pub(crate) fn parse_bits(text: &str) -> Bits {
    text.chars().map(|digit| digit == '1').collect()
}

/// A file of the 5G NR vectors. Mark its test `#[cfg_attr(not(nr_vectors), ignore)]`.
pub(crate) fn nr_file(name: &str) -> String {
    let folder = option_env!("PPPOLAR_NR_DIR").unwrap_or("the folder that PPPOLAR_NR_VECTORS names");
    std::fs::read_to_string(format!("{folder}/{name}")).unwrap_or_else(|error| panic!("{folder}/{name}: {error}"))
}

/// The `key=value` fields of each line.
pub(crate) fn nr_records(name: &str) -> Vec<HashMap<String, String>> {
    let field = |field: &str| field.split_once('=').map(|(key, value)| (key.to_owned(), value.to_owned())).unwrap();
    nr_file(name).lines().map(|line| line.split(' ').map(field).collect()).collect()
}

pub(crate) struct Random(Pcg64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(Pcg64::seed_from_u64(seed))
    }

    /// From `low` to `high`, both included.
    pub fn between(&mut self, low: usize, high: usize) -> usize {
        low + (self.0.next_u64() % (high - low + 1) as u64) as usize
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.between(0, choices.len() - 1)]
    }

    pub fn bits(&mut self, count: usize) -> Bits {
        (0..count).map(|_| self.pick(&[false, true])).collect()
    }

    /// A fixed-point configuration of length up to `2^max_levels`, with every option drawn at random.
    pub fn config(&mut self, max_levels: usize) -> Config {
        let levels = self.between(4, max_levels);
        let llr_bits = self.pick(&[3, 4, 5, 6, 7, 8, 8, 8, 9, 12, 16]);
        let fixed = format!(
            "fixed={{llr_bits: {llr_bits}, channel_bits: {}, frac_bits: {}, metric_bits: {}, guard_bits: {}, rounding: {}, saturation: {}}}",
            self.between(3, llr_bits),
            self.between(0, 3),
            self.pick(&[4, 5, 6, 7, 8, 9, 10, 10, 11, 12, 16, 24]),
            self.pick(&[0, 0, 0, 1, 3]),
            self.pick(&["ties_even", "ties_even", "ties_away", "truncate"]),
            self.pick(&["symmetric", "symmetric", "twos_complement"]),
        );
        let decoder = format!(
            "decoder={{list_size: {}, handoff: {}, early_stop: {}, tie_order: {}, normalise: {}}}",
            1 << self.between(0, 5),
            self.pick(&["best", "list"]),
            self.pick(&[false, true]),
            self.pick(&["by_path", "by_path", "by_path", "by_decision", "reversed"]),
            self.pick(&[true, true, true, false]),
        );
        let [rate0, repetition, rate1, single_parity] = [(); 4].map(|()| 1 << self.between(0, 6));
        let hardware = format!(
            "hardware={{pes: {}, schedule: {}, nodes: {{rate0: {rate0}, repetition: {repetition}, rate1: {rate1}, single_parity: {single_parity}, forks: {}}}}}",
            1 << self.between(0, levels - 2),
            self.pick(&["plain", "fast"]),
            self.between(1, 8),
        );
        config(&[&self.code(1 << levels), &fixed, &decoder, &hardware])
    }

    /// As [`config`](Self::config), but in any family, with or without rate matching.
    pub fn any_config(&mut self, max_levels: usize) -> Config {
        let config = self.config(max_levels);
        let n = config.code.length();
        let code = match self.between(0, 5) {
            0 | 1 => return config,
            2 => self.rate_matched_code(n.max(64)),
            3 => self.polar_code(n / 2, false),
            4 => self.polar_code(n.max(32), true),
            _ => self.dci(),
        };
        config.with(&[&code, "hardware.pes=2"]).unwrap()
    }

    /// As [`config`](Self::config), but with a code of four or eight segments. Its `resolved` keys name another code.
    pub fn segmented_config(&mut self, max_levels: usize) -> Config {
        let (mut config, segments) = (self.config(max_levels), self.pick(&[4usize, 8]));
        let n = segments << self.between(3, max_levels - 2);
        let joins = Vec::from_iter((1..segments).map(|number| self.bits(n >> (number.ilog2() + 1))));
        let widths = Vec::from_iter((0..segments).map(|_| self.pick(&[0, 0, 1, 2, 3, 5])));
        let check = |&width: &usize| Check { crc: Crc::new(width as u32, 3 & Crc::ones(width as u32)), rnti: Some(9) };
        let carried = widths.iter().sum::<usize>() + self.between(1, n / 4);
        let sent_bits = self.sent_bits(carried, n).max(8 * segments).next_multiple_of(segments);
        let matching = RateMatching::new(carried, sent_bits, segments, n / segments).ok();
        let barred = Wiring::new(joins.clone(), matching).barred();
        let info = alpha_beta::ranking(n, 0.5).demoting(&barred).unfreeze(carried, &widths[..]);
        let covers = self.pick(&[Covers::Segment, Covers::Payload]);
        config.code = Code::new(joins, &info, &Vec::from_iter(widths.iter().map(check)), covers).unwrap();
        config.code = config.code.clone().rate_matched(sent_bits).unwrap_or(config.code);
        config
    }

    /// The same configuration, mostly with a margin that often matters, and mostly scrambled. `resolved` shows neither.
    pub fn guarded(&mut self, mut config: Config) -> Config {
        let (format, most) = (config.format, self.pick(&[2, 8, 40, 300]));
        let steps = self.between(1, most.min(format.max_metric() as usize));
        let margin = Margin { llrs: libm::scalbn(steps as f64, -format.frac_bits) };
        config.options.list.margin = self.pick(&[None, Some(margin), Some(margin), Some(margin)]);
        if self.between(0, 3) > 0 {
            let id = self.between(0, config.code.family().max_scrambling_id().into());
            let rnti = self.between(0, 0xFFFF) as u16;
            let rnti = self.pick(&[rnti, config.code.rnti().unwrap_or(0)]);
            config.code = config.code.scrambled(id as u16, rnti);
        }
        config
    }

    /// A number of sent bits for `carried` bits in a code of length `n`: any of the three modes, and their edges.
    fn sent_bits(&mut self, carried: usize, n: usize) -> usize {
        match self.between(0, 7) {
            0 => n,
            1 => carried + self.between(0, 2),
            2 => self.between(2 * n + 1, 4 * n),
            3 => self.between(n, 2 * n),
            4 => self.between(carried, n),
            _ => self.between((16 * carried).div_ceil(7).min(n), n),
        }
    }

    /// The override for a random PPP code with rate matching, of length `n` from 64.
    pub fn rate_matched_code(&mut self, n: usize) -> String {
        let widths = [(); 2].map(|()| self.pick(&[0, 3, 6, 8]));
        let [first, second] = widths.map(|width| self.check(width));
        let most = n / self.pick(&[1, 4, 8]);
        let payload_bits = self.between(1, most.min(n - widths[0] - widths[1]));
        let sent_bits = self.sent_bits(payload_bits + widths[0] + widths[1], n).max(16).next_multiple_of(2);
        format!(
            "code={{n: {n}, payload_bits: {payload_bits}, sent_bits: {sent_bits}, tau: {}/8, construction: {}, first: {{{first}}}, second: {{{second}, covers: {}}}}}",
            self.between(0, 8),
            self.pick(&["alpha_beta", "bhattacharyya", "gaussian"]),
            self.pick(&["segment", "payload"]),
        )
    }

    /// The override for a random plain polar code of length `n`, from 32 if it is rate-matched.
    pub fn polar_code(&mut self, n: usize, rate_matched: bool) -> String {
        let width = self.pick(&[0, 1, 4, 6, 11, 24, 32]).min(n / 4);
        let most = n / self.pick(&[1, 4, 8]);
        let payload_bits = self.between(1, most.min(n - width));
        let sent_bits = if rate_matched { self.sent_bits(payload_bits + width, n).to_string() } else { "null".into() };
        format!(
            "code={{family: polar, n: {n}, payload_bits: {payload_bits}, sent_bits: {sent_bits}, construction: {}, {}}}",
            self.pick(&["alpha_beta", "bhattacharyya"]),
            self.check(width),
        )
    }

    /// The override for a random 5G DCI.
    pub fn dci(&mut self) -> String {
        let n = self.pick(&[64, 128, 256, 512]);
        let payload_bits = self.between(12, (n / 2 - 16).min(140));
        let (sent_bits, rnti) = (self.sent_bits(payload_bits + 24, n), self.between(0, 0xFFFF));
        format!("code={{family: nr_pdcch, payload_bits: {payload_bits}, sent_bits: {sent_bits}, rnti: {rnti}}}")
    }

    /// The override for random uplink control with blocks of at most `longest`, from 32. Half have parity checks.
    pub fn uci(&mut self, longest: usize) -> String {
        loop {
            let most = self.pick(&[19, 19, longest / 2 + 4, 1706]);
            let payload_bits = self.between(12, most);
            let n = (payload_bits + 11).next_power_of_two() << self.between(0, 3);
            let sent_bits = self.sent_bits(payload_bits + 11, n);
            if Code::nr_uci(payload_bits, sent_bits).is_ok_and(|code| code.segment_length() <= longest) {
                return format!("code={{family: nr_uci, payload_bits: {payload_bits}, sent_bits: {sent_bits}}}");
            }
        }
    }

    /// The keys of a random CRC and RNTI.
    fn check(&mut self, width: usize) -> String {
        let [poly, init] = [(); 2].map(|()| self.between(0, (1 << width) - 1));
        let crc = if width == 0 { "none".into() } else { format!("{{width: {width}, poly: {poly}, init: {init}}}") };
        format!("crc: {crc}, rnti: {}", self.between(0, 0xFFFF))
    }

    /// Overrides for random rules for zeros, rebasing, ties and slots. None of them loses error rate.
    pub fn habits(&mut self) -> Vec<String> {
        use crate::config::conventions::{KEYS, values};
        let others =
            ["most_negative_input", "level_bits", "llr_overflow", "metric_overflow", "blank_on_failure", "open"];
        let mut settings = vec![
            format!("decoder.tie_order={}", self.pick(&["by_path", "by_decision", "reversed"])),
            format!("decoder.normalise={}", self.pick(&[false, true])),
        ];
        for key in KEYS.iter().filter(|key| !others.contains(key)) {
            let values = values(key);
            let place = self.between(0, values.len()).saturating_sub(1);
            settings.extend((place > 0).then(|| format!("conventions.{key}={}", values[place])));
        }
        settings
    }

    /// The override for a random code of length `n`.
    pub fn code(&mut self, n: usize) -> String {
        let widths = [(); 2].map(|()| self.pick(&[0, 1, 2, 3, 4, 6, 8, 16, 24, 32]).min(n / 4));
        let [first, second] = widths.map(|width| self.check(width));
        let payload_bits = self.between(1, n - widths[0] - widths[1]);
        let construction = if self.between(0, 3) == 0 {
            // Any frozen set is legal, so some have no structure at all.
            let scores: Vec<usize> = (0..n).map(|_| self.between(0, 1000)).collect();
            let info = Ranking::by_score(&scores).unfreeze(payload_bits + widths[0] + widths[1], widths);
            format!("{{method: explicit, info: {:?}}}", info.iter_ones().collect::<Vec<_>>())
        } else {
            self.pick(&["alpha_beta", "bhattacharyya"]).into()
        };
        format!(
            "code={{n: {n}, payload_bits: {payload_bits}, tau: {}/8, construction: {construction}, first: {{{first}}}, second: {{{second}, covers: {}}}}}",
            self.between(0, 8),
            self.pick(&["segment", "payload"]),
        )
    }

    /// A noisy codeword, full-scale noise, or a frame that is mostly ties.
    pub fn frame(&mut self, config: &Config) -> Vec<f64> {
        let most = match self.between(0, 5) {
            0 => 1 << (config.format.input_bits() - 1),
            1 => 1 << config.format.guard_bits,
            _ => {
                let (payload, ebn0) = (self.bits(config.code.payload_bits()), self.between(0, 9));
                return self.received(&config.code, &payload, ebn0 as f64);
            }
        };
        (0..config.code.sent_bits())
            .map(|_| config.format.input_value(self.between(0, 2 * most) as i32 - most as i32))
            .collect()
    }

    /// A codeword's LLRs under nearly Gaussian noise, the sum of twelve uniform draws.
    pub fn received(&mut self, code: &Code, payload: &Bits, ebn0_db: f64) -> Vec<f64> {
        let mean = 4.0 * code.rate() * libm::exp10(ebn0_db / 10.0);
        let mut noise = || (0..12).map(|_| f64::from(self.0.next_u32()) / f64::from(u32::MAX) - 0.5).sum::<f64>();
        code.encode(payload)
            .unwrap()
            .iter()
            .map(|bit| noise() * (2.0 * mean).sqrt() + if *bit { -mean } else { mean })
            .collect()
    }
}
