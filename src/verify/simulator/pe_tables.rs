//! Our PE arrays with their function looked up in a table, which halves Verilator's time on our RTL.
//!
//! The RTL's own function fills the table, so every result is the same. An edited file is compiled as it stands, since
//! its function may read more than its arguments.

use crate::hw::rtl::DUT;

const ARRAYS: [&str; 2] = ["ppp_pe_array.sv", "ppp_magnitude_pes.sv"];
const LOOP: &str = "  always_comb begin\n";
const CALL: &str = "pe(use_g_i, ";

/// Filling a table takes as long as several frames, so the arrays of one kind and width share it.
const SHARED: &str = "bit [7:0] ARRAY_results[2**20]; bit [15:0] ARRAY_filled;\n";

/// Words of more than 8 bits would outgrow the processor's cache, and a few lanes would not repay the filling.
const TABLE: &str = "\
  localparam int KEY_BITS = SIGN < 8 && P >= 16 ? 2 * SIGN + 4 : 1;
  localparam int FORMAT = 2 * (SIGN % 8) + SYMMETRIC, FIRST_KEY = (2 + SYMMETRIC) << KEY_BITS;

  initial if (KEY_BITS > 1 && !ARRAY_filled[FORMAT]) begin
    ARRAY_filled[FORMAT] = 1'b1;
    for (int key = 0; key < 2 ** KEY_BITS; key++) begin
      ARRAY_results[FIRST_KEY+key] =
          8'(pe(1'(key >> 2 * SIGN + 3), (SIGN + 1)'(key >> SIGN + 1), (SIGN + 1)'(key), 1'(key >> 2 * SIGN + 2)));
    end
  end

  `define PPP_LOOK_UP(use_g, a, b, sum) (KEY_BITS == 1 ? pe(use_g, a, b, sum) : \\
      (SIGN + 1)'(ARRAY_results[20'(FIRST_KEY) | 20'({use_g, sum, a, b})]))
";

/// What to compile in place of `source`, if that is one of our PE arrays, unchanged.
pub(super) fn in_place_of(source: &str) -> Option<String> {
    let (name, _) = DUT.iter().find(|(name, text)| ARRAYS.contains(name) && *text == source)?;
    let [shared, table] = [SHARED, TABLE].map(|text| text.replace("ARRAY", name.trim_end_matches(".sv")));
    let (before, lanes) = source.split_once(LOOP)?;
    let (start, arguments) = lanes.split_once(CALL)?;
    Some(format!("{shared}{before}{table}{LOOP}{start}`PPP_LOOK_UP(use_g_i, {arguments}`undef PPP_LOOK_UP\n"))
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
