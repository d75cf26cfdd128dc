//! The configurations among which `match` looks: the stated one, with any of some keys changed.
//!
//! The list size, the hand-off, the code, its scrambling and the input's width are never among them. A decoder that differs in those is
//! not the one that the user meant to build.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::arith::{Arithmetic, MAX_WORD_BITS};
use crate::code::Layout;
use crate::config::{Config, conventions};
use crate::decode::{Decoder, Margin, NodeLimits};
use crate::error::Result;
use crate::vectors::{Field, Fields};

pub(super) const SYSTEMATIC: &str = "code.systematic";
pub(super) const BIT_REVERSED: &str = "code.bit_reversed";
pub(super) const LLR_BITS: &str = "fixed.llr_bits";
pub(super) const METRIC_BITS: &str = "fixed.metric_bits";
pub(super) const LEVEL_BITS: &str = "conventions.level_bits";
pub(super) const INPUT: &str = "conventions.most_negative_input";
pub(super) const TIE_ORDER: &str = "decoder.tie_order";
pub(super) const MARGIN: &str = "decoder.margin";
pub(super) const SCHEDULE: &str = "hardware.schedule";
pub(super) const FORKS: &str = "hardware.nodes.forks";
pub(super) const RATE1_FORKS: &str = "hardware.nodes.rate1_forks";
pub(super) const NODE_SIZES: [&str; 4] =
    ["hardware.nodes.rate0", "hardware.nodes.repetition", "hardware.nodes.rate1", "hardware.nodes.single_parity"];

pub(super) const LAYOUT: [&str; 2] = [SYSTEMATIC, BIT_REVERSED];
pub(super) const ZEROS: [&str; 3] =
    ["conventions.zero_decides_one", "conventions.signed_zeros", "conventions.zero_sum"];
pub(super) const WORDS: [&str; 3] = [LLR_BITS, "fixed.saturation", "conventions.llr_overflow"];
pub(super) const QUANTISER: [&str; 3] = ["fixed.saturation", INPUT, "fixed.rounding"];
pub(super) const METRIC_WORDS: [&str; 2] = [METRIC_BITS, "conventions.metric_overflow"];
pub(super) const REBASING: [&str; 4] = [
    "decoder.normalise",
    "conventions.lone_path_pays",
    "conventions.rebase_at_frozen",
    "conventions.rebase_at_handoff",
];
pub(super) const TIES: [&str; 4] =
    [TIE_ORDER, "conventions.first_candidate", "conventions.tie_slot", "conventions.final_tie"];
pub(super) const SLOTS: [&str; 3] = ["conventions.placement", "conventions.keeps_slot", "conventions.frozen_sort"];
pub(super) const RESULT: [&str; 1] = ["conventions.blank_on_failure"];

/// The keys that differ from the stated configuration.
pub(crate) type Guess = BTreeMap<&'static str, Value>;

pub(super) struct Space<'a> {
    pub config: &'a Config,
    /// The keys that can change an answer, each with its stated value.
    stated: BTreeMap<&'static str, Value>,
}

impl<'a> Space<'a> {
    pub fn new(config: &'a Config, fields: Fields) -> Self {
        let (code, is_list) = (&config.code, config.options.list.size > 1);
        let mut keys =
            [&ZEROS[..], &WORDS, &QUANTISER, &NODE_SIZES, &RESULT, &[LEVEL_BITS, SCHEDULE, TIE_ORDER]].concat();
        keys.extend(LAYOUT.iter().filter(|_| code.standard().is_none()));
        keys.extend([&TIES[..], &SLOTS, &[FORKS, RATE1_FORKS, MARGIN]].concat().iter().filter(|_| is_list));
        keys.extend(METRIC_WORDS.iter().chain(&REBASING).filter(|_| is_list || fields.contains(Field::Metrics)));
        let open = config.options.conventions.open;
        keys.retain(|&key| match key {
            _ if TIES.contains(&key) || SLOTS.contains(&key) => !open.ties,
            "fixed.rounding" => config.format.guard_bits > 0,
            "conventions.rebase_at_handoff" => code.has_joins(),
            "conventions.blank_on_failure" | MARGIN => code.checks().any(|check| check.width() > 0),
            // Which words may arrive is the user's to say. The key also says where a sum of repeated LLRs clamps.
            INPUT => {
                config.resolved["conventions"]["most_negative_input"] != "never"
                    && (!open.most_negative || code.sent_bits() > code.length())
            }
            _ => true,
        });
        let stated = |key: &'static str| {
            let resolved = config.resolved.pointer(&format!("/{}", key.replace('.', "/"))).cloned();
            let margin = config.options.list.margin.map(|margin| config.margin_key(margin).into());
            let resolved = if key == MARGIN { margin } else { resolved };
            let default = || conventions::values(key.trim_start_matches("conventions.")).remove(0);
            (key, if [MARGIN, RATE1_FORKS].contains(&key) { resolved.into() } else { resolved.unwrap_or_else(default) })
        };
        Self { config, stated: keys.into_iter().map(stated).collect() }
    }

    pub fn keys(&self) -> impl Iterator<Item = &'static str> {
        self.stated.keys().copied()
    }

    /// `Null` for a key that cannot change an answer.
    pub fn value<'b>(&'b self, guess: &'b Guess, key: &str) -> &'b Value {
        guess.get(key).or(self.stated.get(key)).unwrap_or(&Value::Null)
    }

    pub fn number(&self, guess: &Guess, key: &str) -> u64 {
        self.value(guess, key).as_u64().unwrap_or(0)
    }

    /// A guess's margin in metric steps.
    pub fn margin_steps(&self, guess: &Guess) -> Option<i64> {
        self.value(guess, MARGIN).as_f64().map(|llrs| (llrs / self.margin_step()) as i64)
    }

    pub fn margin_of(&self, steps: i64) -> Value {
        (steps as f64 * self.margin_step()).into()
    }

    /// The value of `decoder.margin` for one metric step.
    fn margin_step(&self) -> f64 {
        self.config.margin_key(Margin { llrs: 1.0 / self.config.format.in_steps(1.0) })
    }

    /// No sum over a frame needs more bits.
    pub fn widest(&self) -> u64 {
        (self.config.format.channel_bits + self.config.code.length().ilog2() + 1).min(MAX_WORD_BITS).into()
    }

    /// The values that are tried for a key, the stated one among them.
    pub fn values(&self, key: &str) -> Vec<Value> {
        let Some(stated) = self.stated.get(key) else { return Vec::new() };
        let names = |names: &[&str]| names.iter().map(|&name| name.into()).collect();
        let sizes = (0..=NodeLimits::MAX_SIZE.min(self.config.code.segment_length() / 2).ilog2()).map(|log| 1 << log);
        let mut values: Vec<Value> = match key {
            LLR_BITS => (self.config.format.channel_bits.into()..=self.widest()).map(Value::from).collect(),
            METRIC_BITS => (4..=self.widest()).map(Value::from).collect(),
            FORKS => (1..=self.config.options.list.size.min(16)).map(Value::from).collect(),
            RATE1_FORKS => [self.values(FORKS), vec![Value::Null]].concat(),
            // `moves::margins` finds those in between.
            MARGIN => (0..self.widest()).map(|log| self.margin_of(1 << log)).chain([Value::Null]).collect(),
            SCHEDULE => names(&["plain", "fast"]),
            INPUT => names(&["like_g", "clamped", "kept"]),
            "fixed.saturation" => names(&["symmetric", "twos_complement"]),
            "fixed.rounding" => names(&["ties_even", "ties_away", "truncate"]),
            TIE_ORDER if self.config.options.list.size == 1 => names(&["by_path", "reversed"]),
            TIE_ORDER => names(&["by_path", "by_decision", "reversed"]),
            _ if NODE_SIZES.contains(&key) => sizes.map(Value::from).collect(),
            _ => conventions::values(key.trim_start_matches("conventions.")),
        };
        if !values.contains(stated) {
            values.push(stated.clone());
        }
        values
    }

    /// Whether a key has an effect beside the others of a guess.
    pub fn matters(&self, guess: &Guess, key: &str) -> bool {
        let text = |key| self.value(guess, key).as_str().unwrap_or_default();
        match key {
            "conventions.zero_sum" => text("conventions.signed_zeros") != "nowhere",
            "conventions.keeps_slot" => text("conventions.placement").starts_with("in_place"),
            RATE1_FORKS if self.stated[key].is_null() && self.value(guess, key) == self.value(guess, FORKS) => false,
            _ => !key.starts_with("hardware.nodes.") || text(SCHEDULE) == "fast",
        }
    }

    /// A guess with some keys set. It holds no key that is as stated or has no effect.
    pub fn with(&self, guess: &Guess, settings: impl IntoIterator<Item = (&'static str, Value)>) -> Guess {
        let mut changed = guess.clone();
        changed.extend(settings);
        let is_a_change = |(key, value): &(&str, Value)| {
            self.stated.get(key).is_some_and(|stated| stated != value) && self.matters(&changed, key)
        };
        changed.clone().into_iter().filter(is_a_change).collect()
    }

    /// A guess with every combination of values for some keys.
    pub fn varied(&self, guess: &Guess, keys: &[&'static str]) -> Vec<Guess> {
        let mut combinations = vec![Vec::new()];
        for &key in keys.iter().filter(|&key| self.stated.contains_key(key)) {
            let values = self.values(key);
            let extend = |before: &Vec<_>| {
                Vec::from_iter(values.iter().map(|value| [&before[..], &[(key, value.clone())]].concat()))
            };
            combinations = combinations.iter().flat_map(extend).collect();
        }
        combinations.into_iter().map(|settings| self.with(guess, settings)).collect()
    }

    /// How far a guess is from the stated configuration. Of two that explain the same, the nearer is written.
    pub fn distance(&self, guess: &Guess) -> u64 {
        let of_key = |(&key, value): (&&str, &Value)| match value {
            // Of several margins that fit, none is the likeliest, and then one of whole LLRs.
            Value::Null => 200,
            _ if key == MARGIN => 300 + u64::from(value.as_f64().is_some_and(|llrs| llrs.fract() != 0.0)),
            Value::Number(_) => 100 + self.number(guess, key).abs_diff(self.number(&Guess::new(), key)),
            Value::Array(levels) => 300 + levels.len() as u64,
            _ if value == "wrap" || key == SCHEDULE => 300,
            // A single path ties only at a zero, which the keys for zeros say more plainly.
            _ if key == TIE_ORDER && self.config.options.list.size == 1 => 200,
            // A key that our hardware also has keeps the cycle counts.
            _ => 100 + if key.starts_with("conventions.") { 20 } else { 0 },
        };
        guess.iter().map(of_key).sum()
    }

    /// A guess's decoder, for the stated code. It fails if the keys do not fit together.
    pub fn decoder(&self, guess: &Guess) -> Result<Decoder> {
        let is_set = |key| self.value(guess, key) == true;
        let layout = Layout { systematic: is_set(SYSTEMATIC), bit_reversed: is_set(BIT_REVERSED) };
        let mut overrides = self.overrides(guess);
        overrides.retain(|assignment| !assignment.starts_with("code."));
        self.config.decoder_with(self.config.code.clone().laid_out(layout)?, &overrides)
    }

    pub fn config(&self, guess: &Guess) -> Result<Config> {
        self.config.with(&self.overrides(guess))
    }

    fn overrides(&self, guess: &Guess) -> Vec<String> {
        // After a wide channel word, the default of the metric's width depends on whether the LLRs' is given.
        let format = self.config.format;
        let kept = (guess.contains_key(LLR_BITS) && format.channel_bits > 8)
            .then(|| format!("{METRIC_BITS}={}", format.metric_bits));
        kept.into_iter().chain(guess.iter().map(|(key, value)| format!("{key}={value}"))).collect()
    }
}
