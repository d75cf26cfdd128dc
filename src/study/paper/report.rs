//! Measured curves as a plot, and as verdicts on the claims.

use std::ops::RangeInclusive;

use super::curve::Curve;
use super::{Claim, Figure};
use crate::arith::Numbers;
use crate::config::Config;
use crate::config::summary::{describe_code, fading_note};
use crate::plot::{Axis, Plot, Point, Series, Style};
use crate::sim::Estimate;

/// It is unclear if the confidence interval reaches both sides, or a curve missed the BLER.
pub(crate) fn verdict(gain_db: Option<Estimate>, claimed: &RangeInclusive<f64>) -> &'static str {
    match gain_db {
        Some(gain) if claimed.contains(&gain.low) && claimed.contains(&gain.high) => "holds",
        Some(gain) if gain.high < *claimed.start() || gain.low > *claimed.end() => "fails",
        _ => "unclear",
    }
}

impl Figure {
    /// The Eb/N0 that the claim's better line saves at `bler`, given a curve for each line.
    pub fn gain_db(&self, curves: &[Curve], claim: &Claim, bler: f64) -> Option<Estimate> {
        let [better, worse] = [claim.better, claim.worse].map(|label| {
            let index = self.lines.iter().position(|line| line.label == label);
            curves[index.expect("a claim names its figure's lines")].ebn0_at(bler)
        });
        Some(worse?.minus(better?))
    }

    pub fn to_svg(&self, curves: &[Curve]) -> String {
        let lines = self.lines.iter().zip(curves).map(|(line, curve)| (line.label, line.style, curve));
        bler_plot(self.title, &self.base, lines).to_svg()
    }
}

/// A code and its decoder in a line.
pub(crate) fn conditions(base: &Config) -> String {
    let arithmetic = match base.numbers {
        Numbers::Fixed(format) => format!("{}-bit LLRs", format.llr_bits),
        Numbers::MinSum => "floating-point min-sum".into(),
        Numbers::Exact => "exact arithmetic".into(),
    };
    let (n, bits, list) = (base.code.length(), base.code.payload_bits(), base.options.list.size);
    let code = if base.code.has_joins() && base.code.rate_matching().is_none() {
        let widths: String = base.code.checks().map(|check| format!(" + {}", check.width())).collect();
        format!("N = {n}, {bits} payload{widths} CRC bits, τ = {}", base.code.tau_text())
    } else {
        format!("{}, {bits} payload + {} CRC bits", describe_code(&base.code), base.code.crc_bits())
    };
    format!("Unless labelled: {code}, L = {list}, {arithmetic}{}", fading_note(base.medium))
}

/// Labelled curves of schemes that vary `base`.
pub(crate) fn bler_plot<'a>(
    title: &str,
    base: &Config,
    lines: impl Iterator<Item = (&'a str, Style, &'a Curve)>,
) -> Plot {
    let x = Axis::linear("Eb/N0 (dB), with R = payload bits / sent bits");
    let mut plot = Plot::new(title, x, Axis::log("BLER, with 95% intervals"));
    plot.subtitle = conditions(base);
    for (label, style, curve) in lines {
        let blers = curve.0.iter().map(|(ebn0_db, tally)| (*ebn0_db, tally.bler()));
        let points = blers.map(|(ebn0_db, bler)| Point::new(ebn0_db, bler.value).with_y_bar(bler.low, bler.high));
        plot.series.push(Series::new(label, style, points.collect()));
    }
    plot
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_verdict_needs_the_whole_interval() {
        let of = |low, high| verdict(Some(Estimate { value: f64::midpoint(low, high), low, high }), &(0.3..=0.5));
        assert_eq!([of(0.31, 0.4), of(0.1, 0.29), of(0.51, 0.6)], ["holds", "fails", "fails"]);
        assert_eq!([of(0.29, 0.4), of(0.2, 0.6), verdict(None, &(0.3..=0.5))], ["unclear"; 3]);
    }
}
