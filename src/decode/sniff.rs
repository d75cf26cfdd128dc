//! Whose DCI a frame is, for a receiver that listens to every user.

use super::stages::{margin, run_stages};
use super::{Decoder, in_its_arithmetic, recover};
use crate::arith::Arithmetic;
use crate::bits::Bits;
use crate::code::Check;

impl Decoder {
    /// The RNTI under which a checked frame of one segment passes its CRC, and the payload. They are those of the best
    /// path within the margin whose CRC is right in the bits that no RNTI masks.
    pub(crate) fn implied_rnti(&self, llrs: &[f64]) -> Option<(u16, Bits)> {
        in_its_arithmetic!(self, |arithmetic| self.implied_in(arithmetic, llrs))
    }

    fn implied_in<A: Arithmetic>(&self, arithmetic: &A, llrs: &[f64]) -> Option<(u16, Bits)> {
        let Self { code, options, .. } = self;
        // Without a CRC the paths end in the order of their metrics, whatever our own RNTI.
        let unchecked = code.with_checks(|_| Check::NONE);
        let paths = run_stages(arithmetic, &unchecked, options, &recover(arithmetic, code, llrs)).remove(0).survivors;
        let (least, margin): (f64, _) = (paths[0].metric.into(), margin(arithmetic, code, options, 0));
        paths.iter().take_while(|path| path.metric.into() - least < margin).find_map(|path| {
            let (payload, crc) = path.decided.payload.split_at(code.payload_bits());
            let crc = crc.iter().by_vals().fold(0, |word, bit| word << 1 | u32::from(bit));
            let mask = crc ^ code.check(0).crc.remainder(payload.iter().by_vals());
            Some((mask.try_into().ok()?, payload.to_bitvec()))
        })
    }
}
