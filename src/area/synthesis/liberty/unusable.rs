//! The cells that no flow lets synthesis choose.

use wildmatch::WildMatch;

use super::function::{INPUTS, truth_table};
use super::syntax::Statement;

/// Attributes that keep a cell for another purpose.
const RESERVED: [&str; 6] = ["dont_use", "is_level_shifter", "is_isolation_cell", "always_on", "pad_cell", "is_pad"];
/// Parts of the names of sky130's power-management and probing cells, which have no such attribute.
const RESERVED_NAMES: [&str; 2] = ["*_lpflow_*", "*_probe*"];
/// The same for buffers and inverters that are made to be slow.
const DELAY_NAMES: [&str; 6] = ["*dly*", "*delay*", "del*", "*_del*", "*hold*", "hb?x*"];

/// Why a cell is left out, if it is.
pub(super) fn reason(cell: &Statement) -> Option<&'static str> {
    let is_named = |patterns: &[&str]| patterns.iter().any(|pattern| matches(pattern, cell.first()));
    let is_repeater = || matches!(truth_table(cell), Some((1, table)) if table == INPUTS[0] || table == !INPUTS[0]);
    if RESERVED.iter().any(|attribute| cell.text(attribute) == Some("true")) || is_named(&RESERVED_NAMES) {
        Some("reserved by the library")
    } else if is_repeater()
        && (is_named(&DELAY_NAMES) || cell.text("cell_footprint").is_some_and(|kind| matches("*dly*", kind)))
    {
        Some("delay cells")
    } else {
        None
    }
}

/// `*` stands for any text and `?` for any letter. Letter case does not count.
pub(super) fn matches(pattern: &str, name: &str) -> bool {
    WildMatch::new_case_insensitive(pattern).matches(name)
}
