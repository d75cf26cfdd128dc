//! Descrambling and rate recovery: from the LLRs of the sent bits to those of the codeword.

use crate::arith::Arithmetic;
use crate::code::Code;

/// The N channel words of a frame of real LLRs, one for each sent bit. Each is quantised as it arrives.
pub(crate) fn recover<A: Arithmetic>(arithmetic: &A, code: &Code, llrs: &[f64]) -> Vec<A::Llr> {
    let words = llrs.iter().map(|&llr| arithmetic.channel(llr)).zip(code.inversions());
    let arrivals = words.map(|(word, inverted)| if inverted { arithmetic.negated(word) } else { word });
    if code.rate_matching().is_none() && !code.layout().bit_reversed {
        return arrivals.collect();
    }
    let mut frame = vec![arithmetic.channel(0.0); code.length()];
    for (position, arrival) in code.sent_positions().into_iter().zip(arrivals) {
        frame[position] = arithmetic.accumulate(frame[position], arrival);
    }
    for position in code.shortened_positions() {
        frame[position] = arithmetic.channel(f64::INFINITY);
    }
    frame
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::config;

    fn recovered(payload_bits: usize, llrs: &[f64]) -> Vec<i32> {
        let sent_bits = llrs.len();
        let code =
            format!("code={{family: polar, n: 32, crc: none, payload_bits: {payload_bits}, sent_bits: {sent_bits}}}");
        let config = config(&[&code]);
        recover(&config.format, &config.code, llrs)
    }

    #[test]
    fn each_arrival_is_quantised_and_each_sum_clamped_in_order() {
        let mut llrs = [0.0; 96];
        // The third sent bit is position 2, and the fourth position 4.
        for (first, arrivals) in
            [[7.0, 7.0, -7.0], [-7.0, 7.0, 7.0], [0.1, 0.1, 0.1], [99.0, -1.0, 0.0]].iter().enumerate()
        {
            arrivals.iter().enumerate().for_each(|(round, &llr)| llrs[32 * round + first] = llr);
        }
        assert_eq!(recovered(4, &llrs)[..5], [3, 28, 0, 0, 27]);
    }

    #[test]
    fn a_scrambled_llr_is_negated_after_the_quantiser_and_saturates() {
        let code = "code={family: polar, n: 32, crc: none, payload_bits: 4, scrambling: {id: 1}}";
        let config = config(&[code, "fixed={rounding: truncate, saturation: twos_complement}"]);
        for (llr, words) in [(0.3, [1, -1]), (-9.0, [-32, 31])] {
            let expected = Vec::from_iter(config.code.inversions().map(|inverted| words[usize::from(inverted)]));
            assert_eq!(recover(&config.format, &config.code, &[llr; 32]), expected);
        }
    }

    #[test]
    fn a_punctured_position_is_zero_and_a_shortened_one_the_most_positive_word() {
        let punctured = recovered(12, &[-1.0; 28]);
        assert_eq!(punctured[..6], [0, 0, 0, -4, 0, -4]);
        let shortened = recovered(13, &[-1.0; 28]);
        assert_eq!(shortened[26..], [-4, 31, -4, 31, 31, 31]);
    }
}
