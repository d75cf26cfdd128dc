//! The keys that give the first segment a size or a code of its own: `code.first.payload_bits` and `code.first.code`.

use std::path::Path;

use serde_json::{Value, json};

use super::section::{Section, scalar_text, show};
use crate::bits::{Bits, to_text};
use crate::code::{Generator, MAX_LENGTH, reed_muller_info};
use crate::decode::MAX_SEARCH_BITS;
use crate::error::{Context, Error, Result, bail, ensure};
use crate::files;

/// What is settled about the first segment before the construction runs.
#[derive(Default)]
pub(super) struct FirstCode {
    /// Its payload and CRC bits, and the key that says so.
    pub size: Option<(usize, String)>,
    /// Its unfrozen positions.
    pub info: Option<Bits>,
    pub generator: Option<Generator>,
}

/// Reads from the `code.first` section, for a segment of `half` of the `n` positions, with a CRC of `crc_bits`.
pub(super) fn read(first: &mut Section, n: usize, half: usize, crc_bits: usize) -> Result<FirstCode> {
    let given_share = first.peek("payload_bits").is_some();
    let share = given_share.then(|| first.integer("payload_bits", 0, 0..=MAX_LENGTH / 2)).transpose()?;
    let (info, generator) = if first.peek("code").is_some_and(Value::is_object) {
        let generator = first.child("code", &["file", "rows"], |code| read_generator(code, n, half))?;
        (Some(generator.pivots().to_bitvec()), Some(generator))
    } else {
        let names = [("polar", false), ("reed_muller", true)];
        let reed_muller = first.choice("code", "polar", &names).map_err(|error| {
            Error::new(format!("{error}; a generator matrix is given as {{file: PATH}} or {{rows: [...]}}"))
        })?;
        (reed_muller.then(|| reed_muller_info(half)), None)
    };

    let Some(carried) = info.as_ref().map(|info| info.count_ones()) else {
        let size = share.map(|share| (share + crc_bits, first.name("payload_bits")));
        return Ok(FirstCode { size, info, generator });
    };
    let [payload_bits, code, crc] = ["payload_bits", "code", "crc"].map(|key| first.name(key));
    ensure!(carried >= crc_bits, "{code} carries {carried} bits, but {crc} needs {crc_bits}");
    if let Some(share) = share.filter(|share| share + crc_bits != carried) {
        bail!("{payload_bits} is {share}, but {code} carries {carried} bits, of which {crc} takes {crc_bits}");
    }
    Ok(FirstCode { size: Some((carried, code)), info, generator })
}

/// The rows are recorded in place of the file's name, so that a resolved configuration stands alone.
fn read_generator(code: &mut Section, n: usize, half: usize) -> Result<Generator> {
    let (source, unit, rows) = match (code.take("file"), code.take("rows")) {
        (Some(file), None) => {
            let path = scalar_text(&file);
            let text = files::read_text(Path::new(&path)).context(code.name("file"))?;
            let (rows, remarks) = files::parse_bit_rows(&text, &path, half)?;
            code.remarks.extend(remarks);
            (path, "line", rows)
        }
        (None, Some(Value::Array(rows))) => {
            let key = code.name("rows");
            let numbered =
                |(number, row)| Ok((number, quoted_row(row, n, half).context(format!("{key}: row {number}"))?));
            let rows = (1..).zip(&rows).map(numbered).collect::<Result<_>>()?;
            (key, "row", rows)
        }
        _ => bail!("code.first.code needs either `file`, or `rows` with a list of strings of 0 and 1"),
    };
    let (places, rows): (Vec<usize>, Vec<Bits>) = rows.into_iter().unzip();
    ensure!(
        (1..=MAX_SEARCH_BITS).contains(&rows.len()),
        "{source}: the matrix has {} rows, but maximum-likelihood decoding takes 1 to {MAX_SEARCH_BITS}",
        rows.len()
    );
    let generator = Generator::new(rows).map_err(|row| {
        Error::new(format!("{source}: {unit} {}: the row is zero or a sum of the rows before it", places[row]))
    })?;
    code.record("rows", json!(generator.rows().iter().map(|row| to_text(row)).collect::<Vec<_>>()));
    Ok(generator)
}

fn quoted_row(row: &Value, n: usize, half: usize) -> Result<Bits> {
    // YAML reads unquoted digits as a number, which may lose some of them.
    let Some(text) = row.as_str().filter(|text| text.chars().all(|digit| matches!(digit, '0' | '1'))) else {
        bail!("{} is not a string of 0 and 1 in quotes", show(row))
    };
    ensure!(text.len() == half, "it has {} bits, but code.n {n} needs {half}", text.len());
    Ok(text.chars().map(|digit| digit == '1').collect())
}
