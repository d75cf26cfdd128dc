//! Our PE arrays with their function looked up in a table, which halves Verilator's time on our RTL.
//!
//! The RTL's own function fills the table, so every result is the same. An edited file is compiled as it stands, since
//! its function may read more than its arguments.

use crate::hw::rtl::DUT;

const ARRAYS: [&str; 2] = ["ppp_pe_array.sv", "ppp_magnitude_pes.sv"];
const LOOP: &str = "  always_comb begin\n";
const CALL: &str = "pe(use_g_i, ";
const TABLE: &str = include_str!("pe_table.svh");

/// What to compile in place of `source`, if that is one of our PE arrays, unchanged.
pub(super) fn in_place_of(source: &str) -> Option<String> {
    let (name, _) = DUT.iter().find(|(name, text)| ARRAYS.contains(name) && *text == source)?;
    let named = TABLE.replace("ARRAY", name.trim_end_matches(".sv"));
    let (shared, table) = named.split_once("// In the module:")?;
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
