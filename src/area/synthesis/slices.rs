//! Wide regular modules are mapped as a narrow slice, which is then placed side by side.

use super::module::{Net, Variant};

/// A module whose columns are alike and share only control inputs.
struct Regular {
    module: &'static str,
    /// The parameter that counts the columns.
    width: &'static str,
    /// A data port has several rows, and a column is one bit of each.
    has_rows: bool,
    /// Enough columns that the decoder which each slice repeats is a small part of it.
    slice: usize,
}

const REGULAR: &[Regular] = &[
    Regular { module: "ppp_top_pes", width: "P", has_rows: false, slice: 1 },
    Regular { module: "ppp_ram", width: "WIDTH", has_rows: false, slice: 16 },
    Regular { module: "ppp_sram", width: "WIDTH", has_rows: false, slice: 16 },
    Regular { module: "ppp_crossbar", width: "WIDTH", has_rows: true, slice: 16 },
    Regular { module: "ppp_pe_array", width: "P", has_rows: false, slice: 1 },
    Regular { module: "ppp_magnitude_pes", width: "P", has_rows: false, slice: 1 },
    Regular { module: "ppp_tau_stage", width: "P", has_rows: false, slice: 1 },
    Regular { module: "ppp_quantiser", width: "P", has_rows: false, slice: 1 },
];

/// Some of a module's columns; for a module that is not regular, all of it.
pub(super) struct Slice {
    pub variant: Variant,
    first: usize,
    columns: usize,
    all_columns: usize,
    has_rows: bool,
}

pub(super) fn cut(whole: &Variant) -> Vec<Slice> {
    let fits = |regular: &&Regular| regular.module == whole.name && whole.parameters.contains_key(regular.width);
    let Some(regular) = REGULAR.iter().find(fits) else {
        return vec![Slice { variant: whole.clone(), first: 0, columns: 1, all_columns: 1, has_rows: false }];
    };
    let all_columns = whole.parameters[regular.width];
    let slice = |first| {
        let (mut variant, columns) = (whole.clone(), regular.slice.min(all_columns - first));
        variant.parameters.insert(regular.width.into(), columns);
        Slice { variant, first, columns, all_columns, has_rows: regular.has_rows }
    };
    (0..all_columns).step_by(regular.slice).map(slice).collect()
}

impl Slice {
    /// This slice's part of the nets on a port of the whole. A port that is as wide as the slice's is shared.
    pub fn part_of(&self, whole: &[Net], port_width: usize) -> Vec<Net> {
        if whole.len() == port_width {
            return whole.into();
        }
        let bits = if self.has_rows { 1 } else { whole.len() / self.all_columns };
        let rows = whole.chunks_exact((bits * self.all_columns).max(1));
        rows.flat_map(|row| &row[self.first * bits..][..self.columns * bits]).copied().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crossbar_is_cut_within_each_row_and_shares_its_select() {
        let parameters = [("L".into(), 2), ("WIDTH".into(), 35)].into();
        let slices = cut(&Variant { name: "ppp_crossbar".into(), parameters });
        assert_eq!(Vec::from_iter(slices.iter().map(|slice| slice.variant.parameters["WIDTH"])), [16, 16, 3]);
        assert_eq!(slices[2].part_of(&Vec::from_iter(0..70), 6), [32, 33, 34, 67, 68, 69]);
        assert_eq!(slices[2].part_of(&[8, 9], 2), [8, 9]);
    }
}
