//! Reliability sequences as text: our own format, AFF3CT's, and plain lists as other tools save them.

mod table;

use super::Ranking;
use crate::error::{Result, bail, ensure};
use table::Row;

const MAGIC: &str = "pppolar sequence, version";
const VERSION: u32 = 1;

/// The channel that AFF3CT names on its second line.
const AFF3CT_CHANNELS: [&str; 3] = ["awgn", "bec", "bsc"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    WorstFirst,
    BestFirst,
}

/// What the user says about a list, which a plain one cannot say itself.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Layout {
    pub order: Option<Order>,
    pub one_based: bool,
}

/// Our format. Each remark becomes a comment.
pub(crate) fn to_text(ranking: &Ranking, remarks: &[String]) -> String {
    let n = ranking.best_first().len();
    let mut text = format!("# {MAGIC} {VERSION}\n# {n} positions, counted from 0, least reliable first\n");
    text.extend(remarks.iter().flat_map(|remark| remark.split(['\n', '\r'])).map(|line| format!("# {line}\n")));
    text.extend(ranking.worst_first().map(|position| format!("{position}\n")));
    text
}

/// A number of the list, and its line.
#[derive(Clone, Copy)]
struct Entry {
    line: usize,
    value: usize,
}

/// Reads a ranking of `n` positions. A plain list may rank a longer code, whose entries below `n` then count.
pub(crate) fn parse(text: &str, n: usize, layout: Layout) -> Result<Ranking> {
    let rows = table::rows(text);
    let (rows, stated) = match aff3ct_body(&rows, n)? {
        Some(body) => (body, Some(Order::BestFirst)),
        None => (&rows[..], is_ours(text)?.then_some(Order::WorstFirst)),
    };
    if let (Some(stated), Some(given)) = (stated, layout.order) {
        ensure!(stated == given, "its format has the other order than code.construction.order says");
    }
    let entries: Vec<Entry> =
        table::positions(rows)?.into_iter().map(|(line, word)| number(word, line)).collect::<Result<_>>()?;
    let nested = stated.is_none() && entries.len() > n && entries.len().is_power_of_two();
    let mut positions = check(&entries, if nested { entries.len() } else { n }, layout.one_based)?;
    positions.retain(|&position| position < n);

    match stated.or(layout.order) {
        Some(Order::BestFirst) => positions.reverse(),
        Some(Order::WorstFirst) => {}
        None => {
            ensure!(
                !positions.is_sorted(),
                "the list only counts upwards, as a column of row numbers does; if that is the sequence, set code.construction.order"
            );
            // Reliable positions have many ones in their index, so a reversed list is easy to tell.
            let weight = |half: &[usize]| half.iter().map(|position| position.count_ones()).sum::<u32>();
            ensure!(
                weight(&positions[..n / 2]) <= weight(&positions[n / 2..]),
                "the list seems to start with the most reliable position: set code.construction.order to best_first, or to worst_first if it does not"
            );
        }
    }
    Ok(Ranking::from_worst_first(positions))
}

fn is_ours(text: &str) -> Result<bool> {
    let Some((_, rest)) = text.lines().find_map(|line| line.split_once(MAGIC)) else { return Ok(false) };
    let version = rest.trim_start().split(|digit: char| !digit.is_ascii_digit()).next().unwrap_or_default();
    ensure!(version.parse() == Ok(VERSION), "its version is `{version}`, but this pppolar reads version {VERSION}");
    Ok(true)
}

/// AFF3CT's files start with N, the channel and its noise level, each on a line.
fn aff3ct_body<'a>(rows: &'a [Row<'a>], n: usize) -> Result<Option<&'a [Row<'a>]>> {
    let [length, channel, _noise, body @ ..] = rows else { return Ok(None) };
    if length.words.len() > 1 || !AFF3CT_CHANNELS.iter().any(|name| channel.words[0].eq_ignore_ascii_case(name)) {
        return Ok(None);
    }
    let stated = number(length.words[0], length.line)?.value;
    ensure!(stated == n, "line {}: the sequence is for N = {stated}, but code.n is {n}", length.line);
    Ok(Some(body))
}

fn number(word: &str, line: usize) -> Result<Entry> {
    match word.parse::<f64>() {
        Ok(value) if value.fract() == 0.0 && (0.0..1e9).contains(&value) => Ok(Entry { line, value: value as usize }),
        _ => {
            let start: String = word.chars().take(24).flat_map(char::escape_debug).collect();
            bail!("line {line}: `{start}` is not a position, which is a whole number from 0")
        }
    }
}

/// The zero-based positions, if the entries hold each of `size` once.
fn check(entries: &[Entry], size: usize, one_based: bool) -> Result<Vec<usize>> {
    ensure!(!entries.is_empty(), "it lists no positions");
    let first = usize::from(one_based);
    let last = size - 1 + first;
    let mut lines = vec![None; size];
    for &Entry { line, value } in entries {
        if !one_based && value == size && entries.iter().all(|entry| entry.value > 0) {
            bail!(
                "line {line}: the list holds {size} and no 0, so it seems to be one-based: set code.construction.one_based to true"
            );
        }
        ensure!(
            (first..=last).contains(&value),
            "line {line}: position {value} is out of range: with N = {size} they run from {first} to {last}"
        );
        if let Some(earlier) = lines[value - first].replace(line) {
            bail!("line {line}: position {value} is repeated; it first stands on line {earlier}");
        }
    }
    if let Some(missing) = lines.iter().position(Option::is_none) {
        bail!("it lists {} positions, but code.n is {size}: the first missing is {}", entries.len(), missing + first);
    }
    Ok(entries.iter().map(|entry| entry.value - first).collect())
}

#[cfg(test)]
mod tests {
    use super::super::nr;
    use super::*;

    const LIST: [usize; 16] = [0, 1, 2, 4, 8, 3, 5, 9, 6, 10, 12, 7, 11, 13, 14, 15];

    fn joined(separator: &str, show: impl Fn(usize, usize) -> String) -> String {
        LIST.iter().enumerate().map(|(row, &position)| show(row, position)).collect::<Vec<_>>().join(separator)
    }

    fn plain(separator: &str) -> String {
        joined(separator, |_, position| position.to_string())
    }

    fn reversed() -> String {
        joined(" ", |row, _| LIST[15 - row].to_string())
    }

    #[test]
    fn what_other_tools_save_is_read() {
        let expected = nr::ranking(16).unwrap();
        for text in [
            to_text(&expected, &["two\nlines 3".into()]),
            format!("16\nawgn\n0.5\n{} \n", reversed()),
            plain("\n"),
            plain("\r"),
            plain("\t"),
            format!("sep=;\r\n{};;\r\n;;;\r\n", plain(";")),
            format!("% from MATLAB\n{}", joined("   ", |_, position| format!("{:.7e}", position as f64))),
            format!("# NumPy\n{}\n", joined("\n", |_, position| format!("{position}.000000e+00"))),
            format!("Q = [{} ...\n];", plain(" ")),
            format!("array([{}])", plain(",\n ")),
            format!("const int q[16] = {{{}}}; // worst first", plain(", ")),
            format!("#TYPE System.Int32\n\"Position\"\n{}", joined("\n", |_, position| format!("\"{position}\""))),
            format!("Sequence for N = 16\n\nrank;position\n{}", joined("\n", |row, at| format!("{};{at}", row + 1))),
            format!(",0\n{}", joined("\n", |row, position| format!("{row},{position}"))),
            format!("Position,Rank\n{}", joined("\n", |row, position| format!("{position},{row}"))),
            format!("rank,q,p,note\n{}", joined("\n", |row, position| format!("{row},{position},0.5,see the log"))),
            joined("\n", |row, position| format!("{position}\t{:e}", 0.5f64.powi(row as i32))),
            nr::ranking(1024).unwrap().worst_first().map(|position| format!("{position} ")).collect(),
        ] {
            assert_eq!(parse(&text, 16, Layout::default()).unwrap(), expected, "{text}");
        }
        let one_based = joined(",", |_, position| (position + 1).to_string());
        assert_eq!(parse(&one_based, 16, Layout { one_based: true, order: None }).unwrap(), expected);
        let best_first = Layout { order: Some(Order::BestFirst), one_based: false };
        assert_eq!(parse(&reversed(), 16, best_first).unwrap(), expected);
    }

    #[test]
    fn a_fault_is_named_with_its_line() {
        let list = plain("\n");
        for (text, cause) in [
            (list.replace("\n9\n", "\n4\n"), "line 8: position 4 is repeated; it first stands on line 4"),
            (list.replace("\n9\n", "\n16\n"), "line 8: position 16 is out of range"),
            (joined("\n", |_, position| (position + 1).to_string()), "line 16: the list holds 16 and no 0"),
            (list.replace("\n9\n", "\n9.5\n"), "line 8: `9.5` is not a position"),
            (list.replace("\n9\n", "\n-9\n"), "line 8: `-9` is not a position"),
            (list.replace("\n9\n", "\n"), "it lists 15 positions, but code.n is 16: the first missing is 9"),
            (format!("rank,position\n{}", joined("\n", |row, _| format!("{row},"))), "only counts upwards"),
            (format!("position,rank\n{}", joined("\n", |row, at| format!("{row},{at}"))), "each position's rank"),
            (joined("\n", |row, position| format!("{position},{}", LIST[15 - row])), "columns 1 and 2 could each be"),
            (
                joined("\n", |row, position| format!("{row},{position}")).replace(",9", ",#N/A"),
                "line 8: its position is",
            ),
            (
                joined("\n", |row, position| format!("{row},{position},x")).replace(",9", ",4"),
                "line 8: position 4 is rep",
            ),
            (format!(",Bit index,W\n{}", joined("\n", |row, at| format!("{row},{row},{at}"))), "each position's rank"),
            (joined("\n", |row, position| format!("{row},{position}")).replacen('0', "N/A", 1), "first missing is 0"),
            (reversed(), "set code.construction.order"),
            (format!("32\nawgn\n0.5\n{}", reversed()), "line 1: the sequence is for N = 32, but code.n is 16"),
            (to_text(&nr::ranking(32).unwrap(), &[]), "position 16 is out of range"),
            (format!("# {MAGIC} 2\n{list}"), "its version is `2`"),
            ("position\n".into(), "no positions"),
        ] {
            let message = parse(&text, 16, Layout::default()).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }
}
