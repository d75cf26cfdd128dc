//! Our PE arrays with their function looked up in a table, which halves Verilator's time on our RTL.
//!
//! The RTL's own function fills the table, so every result is the same. An edited file is compiled as it stands, since
//! its function may read more than its arguments.

use crate::hw::rtl::DUT;

const ARRAYS: [&str; 2] = ["ppp_pe_array.sv", "ppp_magnitude_pes.sv"];
const LOOP: &str = "  always_comb begin\n";
const CALL: &str = "pe(use_g_i, ";

/// Words of more than 8 bits would outgrow the processor's cache, and a few lanes would not repay the filling.
const TABLE: &str = "\
  localparam int KEY_BITS = SIGN < 8 && P >= 16 ? 2 * SIGN + 4 : 1;
  bit [SIGN:0] results[2**KEY_BITS];

  initial for (int key = 0; key < 2 ** KEY_BITS; key++) begin
    results[key] = pe(1'(key >> 2 * SIGN + 3), (SIGN + 1)'(key >> SIGN + 1), (SIGN + 1)'(key), 1'(key >> 2 * SIGN + 2));
  end

  `define PPP_LOOK_UP(use_g, a, b, sum) (KEY_BITS > 1 ? results[KEY_BITS'({use_g, sum, a, b})] : pe(use_g, a, b, sum))
";

/// What to compile in place of `source`, if that is one of our PE arrays, unchanged.
pub(super) fn in_place_of(source: &str) -> Option<String> {
    DUT.iter().find(|(name, text)| ARRAYS.contains(name) && *text == source)?;
    let (before, lanes) = source.split_once(LOOP)?;
    let (start, arguments) = lanes.split_once(CALL)?;
    Some(format!("{before}{TABLE}{LOOP}{start}`PPP_LOOK_UP(use_g_i, {arguments}`undef PPP_LOOK_UP\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_our_unchanged_arrays_get_a_table() {
        for (name, text) in DUT {
            assert_eq!(in_place_of(text).is_some(), ARRAYS.contains(name), "{name}");
            assert_eq!(in_place_of(&text.replace("use_g ?", "use_g && $time < 9 ?")), None, "{name}");
        }
    }
}
