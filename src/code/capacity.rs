//! The capacity that the partial layer leaves each segment.

use super::awgn::{ln_equivocation, mean_llr};

/// The capacities, in bits a use, of a channel and of the two that an XOR makes of it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Capacities {
    pub plain: f64,
    worse: f64,
    better: f64,
}

impl Capacities {
    pub fn of_erasure(probability: f64) -> Self {
        Self::new(1.0 - probability, 1.0 - probability * probability)
    }

    /// BPSK on AWGN. The better channel is two looks at one bit, so AWGN again at twice the SNR.
    pub fn of_awgn(esn0_db: f64) -> Self {
        let capacity = |mean| -libm::expm1(ln_equivocation(mean));
        Self::new(capacity(mean_llr(esn0_db)), capacity(2.0 * mean_llr(esn0_db)))
    }

    fn new(plain: f64, better: f64) -> Self {
        Self { plain, worse: (2.0 * plain - better).max(0.0), better }
    }

    /// The bits that the two segments of `half` positions can carry.
    pub fn segments(&self, half: usize, tau: f64) -> [f64; 2] {
        [self.worse, self.better].map(|joined| half as f64 * (tau * joined + (1.0 - tau) * self.plain))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_papers_erasure_example() {
        let channel = Capacities::of_erasure(0.5);
        assert_eq!([1.0, 0.5, 0.0].map(|tau| channel.segments(64, tau)), [[16.0, 48.0], [24.0, 40.0], [32.0, 32.0]]);
    }

    #[test]
    fn awgn_meets_the_known_limits() {
        // Rate 1/2 needs an Eb/N0 of 0.187 dB, and a vanishing rate needs ln 2.
        assert!((Capacities::of_awgn(0.187 - 3.0103).plain - 0.5).abs() < 1e-4);
        assert!((1e-5 / Capacities::of_awgn(-50.0).plain - std::f64::consts::LN_2).abs() < 1e-4);
        assert_eq!(Capacities::of_awgn(30.0).segments(8, 0.5), [8.0, 8.0]);
    }
}
