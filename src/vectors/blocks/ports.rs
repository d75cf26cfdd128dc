//! Each block's ports, named as in the RTL, and where they lie in a word.

use super::Block;
use crate::bits::Bits;
use crate::hw::Design;
use crate::hw::descrambler::C_INIT_BITS;

/// The most words of a packet that the sizes block is sent, and of one that it makes.
pub(super) const SIZES_WORDS: usize = 12;
pub(super) const CODE_WORDS: usize = 41;

/// A port of `count` values of `bits` bits each, value 0 lowest.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Port {
    pub name: &'static str,
    pub lsb: usize,
    pub count: usize,
    pub bits: usize,
}

impl Port {
    pub fn width(&self) -> usize {
        self.count * self.bits
    }
}

fn lay_out(ports: &[(&'static str, usize, usize)]) -> Vec<Port> {
    let place = |next: &mut usize, &(name, count, bits)| {
        Some(Port { name, lsb: std::mem::replace(next, *next + count * bits), count, bits })
    };
    ports.iter().scan(0, place).collect()
}

/// `values` holds every value of every port, in order.
pub(super) fn pack(ports: &[Port], values: &[i64]) -> Bits {
    let widths = ports.iter().flat_map(|port| std::iter::repeat_n(port.bits, port.count));
    assert_eq!(widths.clone().count(), values.len(), "every port has its values");
    values.iter().zip(widths).flat_map(|(value, bits)| (0..bits).map(move |bit| value >> bit & 1 == 1)).collect()
}

impl Block {
    /// The blocks that have P lanes are tested with one, but for rate recovery and the descrambler, whose lanes differ.
    pub(crate) fn inputs(self, design: &Design) -> Vec<Port> {
        let [input, channel, llr, metric, key, slot, paths] = widths(design);
        let (crc, word) = (design.crc_bits, design.word_bits());
        match self {
            Self::Quantiser => lay_out(&[("words_i", 1, input)]),
            Self::PeArray => lay_out(&[("a_i", 1, llr), ("b_i", 1, llr), ("use_g_i", 1, 1), ("partial_sums_i", 1, 1)]),
            Self::TauStage => lay_out(&[
                ("upper_i", 1, channel),
                ("lower_i", 1, channel),
                ("post_i", 1, 1),
                ("mask_i", 1, 1),
                ("first_codeword_i", 1, 1),
            ]),
            Self::MetricAdder => lay_out(&[("metric_i", 1, metric), ("penalty_i", 1, design.penalty_bits())]),
            Self::Sorter => lay_out(&[("keys_i", 2 * paths, key), ("by_slot_i", 1, 1)]),
            Self::Crc => lay_out(&[
                ("poly_i", 1, crc),
                ("init_i", 1, crc),
                ("rnti_i", 1, crc),
                ("clear_i", 1, 1),
                ("permute_i", 1, 1),
                ("message_lanes_i", 1, word),
                ("parity_lanes_i", 1, word),
                ("parents_i", paths, slot),
                ("bits_i", paths, word),
            ]),
            Self::RateRecovery => lay_out(&[
                ("root_level_i", 1, 4),
                ("sent_bits_i", 1, 18),
                ("one_segment_i", 1, 1),
                ("split_i", 1, 1),
                ("punctured_i", 1, 1),
                ("shortened_i", 1, 1),
                ("restart_i", 1, 1),
                ("step_i", 1, 1),
                ("llrs_i", design.pes, channel),
                ("row_i", design.pes, channel),
            ]),
            Self::Descrambler => lay_out(&[
                ("scrambled_i", 1, 1),
                ("c_init_i", 1, C_INIT_BITS),
                ("restart_i", 1, 1),
                ("step_i", 1, 1),
                ("count_i", 1, design.pes.ilog2() as usize + 1),
                ("llrs_i", design.pes, channel),
            ]),
            Self::Sizes => lay_out(&[
                ("sizes_words_i", 1, 4),
                ("sizes_i", SIZES_WORDS, 32),
                ("gaps_i", 1, 7),
                ("stalls_i", 1, 7),
                ("reset_after_i", 1, 11),
            ]),
            Self::DistributedCrc => lay_out(&[
                ("payload_bits_i", 1, 8),
                ("rnti_i", 1, 16),
                ("clear_i", 1, 1),
                ("permute_i", 1, 1),
                ("lanes_i", 1, word),
                ("powers_i", word, 8),
                ("parents_i", paths, slot),
                ("bits_i", paths, word),
            ]),
        }
    }

    pub(crate) fn outputs(self, design: &Design) -> Vec<Port> {
        let [_, channel, llr, metric, key, slot, paths] = widths(design);
        match self {
            Self::Quantiser => lay_out(&[("llrs_o", 1, channel)]),
            Self::PeArray | Self::TauStage => lay_out(&[("llrs_o", 1, llr)]),
            Self::MetricAdder => lay_out(&[("metric_o", 1, metric)]),
            Self::Sorter => lay_out(&[("keys_o", paths, key), ("parents_o", paths, slot), ("against_o", paths, 1)]),
            Self::Crc => lay_out(&[("passes_o", paths, 1)]),
            Self::RateRecovery => lay_out(&[
                ("beat_ends_o", 1, 1),
                ("frame_ends_o", 1, 1),
                ("lower_half_o", 1, 1),
                ("chunk_o", 1, (design.core_length() / design.pes).ilog2() as usize),
                ("row_o", design.pes, channel),
            ]),
            Self::Descrambler => lay_out(&[("llrs_o", design.pes, channel)]),
            Self::DistributedCrc => lay_out(&[("agrees_o", paths, 1)]),
            Self::Sizes => {
                lay_out(&[("refused_o", 1, 1), ("code_words_o", 1, 6), ("code_o", CODE_WORDS, 32), ("cycles_o", 1, 16)])
            }
        }
    }
}

/// The bits of an input word, a channel word, an LLR, a metric, a sort key and a slot's number, and the paths.
fn widths(Design { format, list, .. }: &Design) -> [usize; 7] {
    let (metric, slot) = (format.metric_bits, list.size.ilog2().max(1));
    [format.input_bits(), format.channel_bits, format.llr_bits, metric, metric + 2, slot, list.size as u32]
        .map(|bits| bits as usize)
}
