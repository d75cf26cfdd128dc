//! The narrowest words whose loss against floating point stays within a limit.

use std::ops::RangeInclusive;

use super::Goal;
use crate::arith::{FixedFormat, Numbers};
use crate::code::awgn::mean_llr;
use crate::config::Config;
use crate::config::summary::describe_code;
use crate::decode::{Decoder, Margin};
use crate::error::{Error, Result};
use crate::sim::{Sampler, Stop};

const LLR_BITS: RangeInclusive<u32> = 3..=16;
const LEAST_METRIC_BITS: u32 = 4;

pub(crate) struct Found {
    pub format: FixedFormat,
    /// The code that loses most.
    pub code: usize,
    /// What floating point needs, and how much more these widths do, on the second set of frames.
    pub float_db: f64,
    pub loss_db: f64,
}

/// Widths must suit every code, on two sets of frames, since the best of many on one set is partly the luckiest.
pub(crate) struct WidthSearch<'a> {
    /// At least one. They differ only in their codes.
    references: Vec<Reference<'a>>,
    max_loss_db: f64,
    /// Draws the first set.
    sampler: Sampler<'a>,
    second: Goal,
}

/// A code in floating point.
struct Reference<'a> {
    config: &'a Config,
    /// Where it meets the target on the first set, and the errors that it makes there.
    first_db: f64,
    first_stop: Stop,
    second_db: f64,
}

impl<'a> WidthSearch<'a> {
    /// Measures floating-point min-sum, under the same schedule.
    pub fn new(configs: &'a [Config], goal: Goal, max_loss_db: f64, sampler: Sampler<'a>) -> Result<Self> {
        sampler.monitor.note("Measuring floating point…");
        let second = Goal { seed: goal.seed.wrapping_add(1), ..goal };
        let reference = |config: &'a Config| {
            let float = Decoder { numbers: Numbers::MinSum, ..config.decoder() };
            let (code, target) = (describe_code(&config.code), goal.target_bler);
            let missed = || Error::new(format!("even floating point does not reach BLER {target:e} with {code}"));
            let needed = |goal: Goal| goal.reach(&float, sampler)?.map(|reached| reached.ebn0.value).ok_or_else(missed);
            let (first_db, second_db) = (needed(goal)?, needed(second)?);
            let frames = (goal.errors as f64 / goal.target_bler) as u64;
            let tally = sampler.measure(&float, first_db, Stop { errors: u64::MAX, frames })?;
            Ok(Reference { config, first_db, first_stop: Stop { errors: tally.errors + 1, frames }, second_db })
        };
        Ok(Self { references: configs.iter().map(reference).collect::<Result<_>>()?, max_loss_db, sampler, second })
    }

    /// Narrows the LLRs first, then the channel's words, then the metrics: that is the order of their area.
    pub fn run(&self) -> Result<Option<Found>> {
        for llr in LLR_BITS {
            self.sampler.monitor.note(format!("Trying llr_bits {llr}…"));
            for channel in *LLR_BITS.start()..=llr {
                if let Some(roomy) = self.best_scaling(channel, llr)? {
                    return self.narrowest_metric(roomy).map(Some);
                }
            }
        }
        Ok(None)
    }

    /// Tries the scalings that clip the channel's LLRs at about an eighth to twice their usual peak.
    fn best_scaling(&self, channel_bits: u32, llr_bits: u32) -> Result<Option<Found>> {
        let coarsest = |Reference { config, first_db, .. }: &Reference| {
            let mean = config.code.rate() * mean_llr(*first_db);
            let peak = mean + 3.0 * (2.0 * mean).sqrt();
            channel_bits as i32 - 1 - libm::log2(2.0 * peak).floor() as i32
        };
        let suits_one =
            |frac: &i32| self.references.iter().map(coarsest).any(|least| (least..least + 4).contains(frac));
        // Without normalising, a metric sums the penalties of a whole segment.
        let main = self.references[0].config;
        let longest = self.references.iter().map(|reference| reference.config.code.length().ilog2()).fold(0, u32::max);
        let growth = if main.options.list.normalise { 2 } else { longest };
        let format = FixedFormat { channel_bits, llr_bits, metric_bits: (llr_bits + growth).min(24), ..main.format };
        let fracs = (-8..=24).filter(suits_one);
        let passing =
            fracs.map(|frac_bits| self.pass(FixedFormat { frac_bits, ..format })).collect::<Result<Vec<_>>>()?;
        Ok(passing.into_iter().flatten().min_by(|a, b| a.loss_db.total_cmp(&b.loss_db)))
    }

    fn narrowest_metric(&self, roomy: Found) -> Result<Found> {
        let mut narrower = (LEAST_METRIC_BITS..roomy.format.metric_bits)
            .map(|metric_bits| FixedFormat { metric_bits, ..roomy.format });
        narrower.find_map(|format| self.pass(format).transpose()).unwrap_or(Ok(roomy))
    }

    /// First, given the limit in extra Eb/N0, the widths must make no more errors than floating point does on the same
    /// noise. Poor ones fail that within a few frames. Then they must get no warning, and their loss is measured on other
    /// frames.
    fn pass(&self, format: FixedFormat) -> Result<Option<Found>> {
        let numbers = Numbers::Fixed(format);
        let spoils = |margin: Margin| !margin.fits(format) || !margin.refuses_neighbours(numbers);
        if self.references[0].config.options.list.margin.is_some_and(spoils) {
            return Ok(None);
        }
        let narrowed = |reference: &Reference| {
            let mut narrowed = reference.config.clone();
            (narrowed.format, narrowed.numbers) = (format, numbers);
            narrowed
        };
        for reference in &self.references {
            let (narrowed, stop) = (narrowed(reference), reference.first_stop);
            let tally = self.sampler.measure(&narrowed.decoder(), reference.first_db + self.max_loss_db, stop)?;
            if tally.errors >= stop.errors
                || narrowed.design_warnings().iter().any(|warning| warning.kind == "word_length")
            {
                return Ok(None);
            }
        }
        let mut found = Vec::new();
        for (code, reference) in self.references.iter().enumerate() {
            let (needed, float_db) =
                (self.second.reach(&narrowed(reference).decoder(), self.sampler)?, reference.second_db);
            match needed.filter(|reached| reached.words.is_none()).map(|reached| reached.ebn0.value - float_db) {
                Some(loss_db) if loss_db <= self.max_loss_db => found.push(Found { format, code, float_db, loss_db }),
                _ => return Ok(None),
            }
        }
        Ok(found.into_iter().max_by(|a, b| a.loss_db.total_cmp(&b.loss_db)))
    }
}
