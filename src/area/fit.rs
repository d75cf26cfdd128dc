//! Least squares with no negative coefficient, so that a fit stays sane beyond its samples.

/// Enough for the few, partly collinear terms that a model has.
const SWEEPS: usize = 5000;

/// A sum of terms, each times its coefficient.
pub(super) struct Fit(Vec<f64>);

impl Fit {
    /// Fits samples of (terms, value, scale). A sample's error counts relative to its scale.
    pub fn new(samples: &[(Vec<f64>, f64, f64)]) -> Self {
        let count = samples.first().map_or(0, |(terms, ..)| terms.len());
        let mut coefficients = vec![0.0; count];
        let column = |index: usize| samples.iter().map(move |(terms, _, scale)| terms[index] / scale);
        let products = Vec::from_iter((0..count * count).map(|at| dot(column(at / count), column(at % count))));
        let values = || samples.iter().map(|(_, value, scale)| value / scale);
        let mut slopes = Vec::from_iter((0..count).map(|index| dot(column(index), values())));
        // Coordinate descent: each step gives one coefficient its best value, or zero if that is negative.
        for index in (0..count).cycle().take(count * SWEEPS) {
            let products = &products[index * count..][..count];
            let step = (slopes[index] / products[index].max(f64::MIN_POSITIVE)).max(-coefficients[index]);
            if step != 0.0 {
                coefficients[index] += step;
                slopes.iter_mut().zip(products).for_each(|(slope, product)| *slope -= step * product);
            }
        }
        Self(coefficients)
    }

    pub fn at(&self, terms: &[f64]) -> f64 {
        dot(self.0.iter().copied(), terms.iter().copied())
    }
}

fn dot(one: impl Iterator<Item = f64>, other: impl Iterator<Item = f64>) -> f64 {
    one.zip(other).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn coefficients(value: impl Fn(f64) -> f64) -> Vec<f64> {
        let samples = [1.0, 2.0, 4.0, 8.0].map(|x| (vec![1.0, x, x * x, 0.0], value(x), value(x)));
        Fit::new(&samples).0.iter().map(|coefficient| (coefficient * 1e3).round() / 1e3).collect()
    }

    #[test]
    fn it_recovers_a_model_and_keeps_coefficients_from_going_negative() {
        assert_eq!(coefficients(|x| 3.0 + 0.5 * x * x), [3.0, 0.0, 0.5, 0.0]);
        let falling = coefficients(|x| 10.0 - x);
        assert!(falling[0] > 2.0 && falling[1..] == [0.0; 3], "{falling:?}");
    }
}
