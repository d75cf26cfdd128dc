//! The narrowest words whose loss against floating point stays within a limit.

use std::ops::RangeInclusive;

use super::Goal;
use crate::arith::{FixedFormat, Numbers};
use crate::code::awgn::mean_llr;
use crate::config::Config;
use crate::decode::{Decoder, Margin};
use crate::error::{Error, Result};
use crate::sim::{Sampler, Stop};

const LLR_BITS: RangeInclusive<u32> = 3..=16;
const LEAST_METRIC_BITS: u32 = 4;

pub(crate) struct Found {
    pub format: FixedFormat,
    /// What floating point needs, and how much more these widths do, on the second set of frames.
    pub float_db: f64,
    pub loss_db: f64,
}

/// Widths must pass on two sets of frames, since the best of many on one set is partly the luckiest.
pub(crate) struct WidthSearch<'a> {
    config: &'a Config,
    decoder: Decoder,
    max_loss_db: f64,
    /// Draws the first set.
    sampler: Sampler<'a>,
    /// Where floating point meets the target on the first set, and the errors that it makes there.
    first_db: f64,
    first_stop: Stop,
    second: Goal,
    second_db: f64,
}

impl<'a> WidthSearch<'a> {
    /// Measures floating-point min-sum, under the same schedule.
    pub fn new(config: &'a Config, goal: Goal, max_loss_db: f64, sampler: Sampler<'a>) -> Result<Self> {
        let decoder = config.decoder();
        sampler.monitor.note("Measuring floating point…");
        let float = Decoder { numbers: Numbers::MinSum, ..decoder.clone() };
        let (first, second) = (goal, Goal { seed: goal.seed.wrapping_add(1), ..goal });
        let needed = |goal: Goal| {
            let missed = || Error::new(format!("even floating point does not reach BLER {:e}", goal.target_bler));
            goal.reach(&float, sampler)?.map(|reached| reached.ebn0.value).ok_or_else(missed)
        };
        let (first_db, second_db) = (needed(first)?, needed(second)?);
        let frames = (goal.errors as f64 / goal.target_bler) as u64;
        let tally = sampler.measure(&float, first_db, Stop { errors: u64::MAX, frames })?;
        let first_stop = Stop { errors: tally.errors + 1, frames };
        Ok(Self { config, decoder, max_loss_db, sampler, first_db, first_stop, second, second_db })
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
        let mean = self.decoder.code.rate() * mean_llr(self.first_db);
        let peak = mean + 3.0 * (2.0 * mean).sqrt();
        let coarsest = channel_bits as i32 - 1 - libm::log2(2.0 * peak).floor() as i32;
        // Without normalising, a metric sums the penalties of a whole segment.
        let growth = if self.decoder.options.list.normalise { 2 } else { self.decoder.code.length().ilog2() };
        let format =
            FixedFormat { channel_bits, llr_bits, metric_bits: (llr_bits + growth).min(24), ..self.config.format };
        let fracs = (coarsest..coarsest + 4).filter(|frac| (-8..=24).contains(frac));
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
        let decoder = Decoder { numbers: Numbers::Fixed(format), ..self.decoder.clone() };
        let spoils = |margin: Margin| !margin.fits(format) || !margin.refuses_neighbours(decoder.numbers);
        if decoder.options.list.margin.is_some_and(spoils) {
            return Ok(None);
        }
        let ebn0_db = self.first_db + self.max_loss_db;
        let tally = self.sampler.measure(&decoder, ebn0_db, self.first_stop)?;
        if tally.errors >= self.first_stop.errors {
            return Ok(None);
        }
        let mut narrowed = self.config.clone();
        (narrowed.format, narrowed.numbers) = (format, decoder.numbers);
        if narrowed.design_warnings().iter().any(|warning| warning.kind == "word_length") {
            return Ok(None);
        }
        let needed = self.second.reach(&decoder, self.sampler)?.filter(|reached| reached.words.is_none());
        let loss_db = needed.map(|needed| needed.ebn0.value - self.second_db).filter(|&loss| loss <= self.max_loss_db);
        Ok(loss_db.map(|loss_db| Found { format, float_db: self.second_db, loss_db }))
    }
}
