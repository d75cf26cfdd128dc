//! An axis: its range, its ticks, and where a value falls on it.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Scale {
    Linear,
    Log,
    Doubling,
}

/// A labelled axis, whose range is fitted to the data.
#[derive(Clone, Debug)]
pub(crate) struct Axis {
    pub(super) label: String,
    scale: Scale,
    included: Vec<f64>,
}

impl Axis {
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), scale: Scale::Linear, included: Vec::new() }
    }

    /// Logarithmic, over whole decades.
    pub fn log(label: impl Into<String>) -> Self {
        Self { scale: Scale::Log, ..Self::linear(label) }
    }

    /// Logarithmic with ticks at the powers of two, for list sizes and lengths.
    pub fn doubling(label: impl Into<String>) -> Self {
        Self { scale: Scale::Doubling, ..Self::linear(label) }
    }

    /// Stretches the range to take in `value`, such as zero.
    pub fn including(mut self, value: f64) -> Self {
        self.included.push(value);
        self
    }

    pub(super) fn shows(&self, value: f64) -> bool {
        self.scale.straighten(value).is_finite()
    }

    /// Lays the axis from pixel `start` to pixel `end`, wide enough for `values`.
    pub(super) fn fit(&self, values: impl Iterator<Item = f64>, start: f64, end: f64) -> Ruler {
        let (mut low, mut high) = values
            .chain(self.included.iter().copied())
            .map(|value| self.scale.straighten(value))
            .filter(|value| value.is_finite())
            .map(|value| (value, value))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .unwrap_or((0.0, 1.0));
        if high - low <= 1e-6 * high.abs().max(1e-6) {
            let margin = (low.abs() * 0.1).max(0.5);
            (low, high) = (low - margin, high + margin);
        }
        let step = match self.scale {
            Scale::Linear => round_step((high - low) / 8.0),
            Scale::Log | Scale::Doubling => ((high - low) / 12.0).ceil(),
        };
        // The slack keeps rounding error from adding an empty step.
        let first = (low / step + 1e-9).floor() as i64;
        let last = ((high / step - 1e-9).ceil() as i64).max(first + 1);
        Ruler { scale: self.scale, step, first, last, start, end }
    }
}

impl Scale {
    fn straighten(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Log => libm::log10(value),
            Self::Doubling => libm::log2(value),
        }
    }
}

/// The least of 1, 2, 2.5 and 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let decade = libm::exp10(libm::log10(least).floor());
    let mut steps = [1.0, 2.0, 2.5, 5.0].into_iter().map(|factor| factor * decade);
    steps.find(|&step| step >= least * (1.0 - 1e-9)).unwrap_or(10.0 * decade)
}

/// A short form of `value`, to six significant digits.
pub(super) fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    match rounded.abs() {
        0.0 => "0".into(),
        1e-3..1e6 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}

/// An axis laid over pixels. It runs from `first` to `last` steps of the straightened value.
pub(super) struct Ruler {
    scale: Scale,
    step: f64,
    first: i64,
    last: i64,
    start: f64,
    end: f64,
}

impl Ruler {
    /// The pixel of `value`. An error bar that runs off the axis stops at its edge.
    pub(super) fn place(&self, value: f64) -> f64 {
        self.pixel(self.scale.straighten(value) / self.step)
    }

    fn pixel(&self, steps: f64) -> f64 {
        let share = (steps - self.first as f64) / (self.last - self.first) as f64;
        let share = if share.is_nan() { 0.0 } else { share.clamp(0.0, 1.0) };
        self.start + share * (self.end - self.start)
    }

    /// Each grid line's pixel and label. Minor lines have an empty label.
    pub(super) fn ticks(&self) -> Vec<(f64, String)> {
        let mut ticks = Vec::new();
        for tick in self.first..=self.last {
            let at = tick as f64 * self.step;
            let label = match self.scale {
                Scale::Linear => number(at),
                Scale::Log if (0.0..=4.0).contains(&at) => number(libm::exp10(at)),
                Scale::Log => format!("1e{at}"),
                Scale::Doubling => number(libm::exp2(at)),
            };
            ticks.push((self.pixel(tick as f64), label));
            if self.scale == Scale::Log && self.step == 1.0 && tick < self.last {
                let minor = |times: u8| self.pixel(at + libm::log10(times.into()));
                ticks.extend((2..10).map(|times| (minor(times), String::new())));
            }
        }
        ticks
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, values: &[f64]) -> String {
        let ticks = axis.fit(values.iter().copied(), 0.0, 100.0).ticks();
        let labels: Vec<_> = ticks.into_iter().map(|tick| tick.1).filter(|label| !label.is_empty()).collect();
        labels.join(" ")
    }

    #[test]
    fn ticks_are_round_numbers_that_cover_the_data() {
        assert_eq!(labels(Axis::linear(""), &[0.1, 0.7]), "0.1 0.2 0.3 0.4 0.5 0.6 0.7");
        assert_eq!(labels(Axis::linear("").including(0.0), &[900.0, 2264.0]), "0 500 1000 1500 2000 2500");
        assert_eq!(labels(Axis::log(""), &[0.0, 3e-3, 0.2]), "1e-3 1e-2 1e-1 1");
        assert_eq!(labels(Axis::doubling(""), &[1.0, 32.0]), "1 2 4 8 16 32");
    }
}
