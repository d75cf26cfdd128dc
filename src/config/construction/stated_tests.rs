use super::Method;
use crate::code::construction::sequence::to_text;
use crate::code::construction::{Ranking, nr};
use crate::config::{Config, yaml};
use crate::error::Result;
use crate::files::tests::{assert_refused, in_a_file};

/// `code` with the file `text` and further `keys` under its construction.
fn load(code: &str, text: &str, keys: &str) -> Result<Config> {
    in_a_file(text, |path| Config::from_yaml(&format!("code: {{{code}, construction: {{file: {path:?}, {keys}}}}}")))
}

fn parse(text: &str, keys: &str) -> Result<Ranking> {
    let code = "n: 16, payload_bits: 4, first: {crc: none}, second: {crc: none}";
    load(code, text, &format!("method: sequence, {keys}")).map(|config| ranking(&config))
}

fn ranking(config: &Config) -> Ranking {
    Method::of(config).unwrap().ranking(&config.code.wiring()).unwrap()
}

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
        to_text(&nr::ranking(32).unwrap(), &[]),
        format!("16\n0\n0\n{}", reversed()),
        format!("16\n{}", plain("\n")),
        format!(
            "N = 16;\nQ =\n\n Columns 1 through 9:\n{}",
            plain(" ").replace(" 10", "\n Columns 10 through 16:\n10")
        ),
        format!("| rank | position |\n|---|---|\n{}", joined("\n", |row, at| format!("| {row} | {at} |"))),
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
        assert_eq!(parse(&text, "").unwrap(), expected, "{text}");
    }
    let one_based = joined(",", |_, position| (position + 1).to_string());
    assert_eq!(parse(&one_based, "one_based: true").unwrap(), expected);
    assert_eq!(parse(&reversed(), "order: best_first").unwrap(), expected);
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
            "line 8: `#N/A` is not a position",
        ),
        (joined("\n", |row, position| format!("{row},{position},x")).replace(",9", ",4"), "line 8: position 4 is rep"),
        (format!(",Bit index,W\n{}", joined("\n", |row, at| format!("{row},{row},{at}"))), "each position's rank"),
        (reversed(), "set code.construction.order"),
        (format!("32\nawgn\n0.5\n{}", reversed()), "line 1: the sequence is for N = 32, but it lists 16"),
        (format!("# pppolar sequence, version 2\n{list}"), "its version is `2`"),
        ("position\n".into(), "no positions"),
    ] {
        assert_refused(parse(&text, ""), cause);
    }
}

fn order_warning(config: &Config) -> Option<String> {
    config.warnings().into_iter().find(|warning| warning.kind == "partial_order").map(|warning| warning.message)
}

/// Loads a list in an unknown convention as a user would, by setting the keys that the message names.
fn follow_advice(code: &str, text: &str, method: &str) -> Config {
    let mut keys = format!("method: {method}");
    for _ in 0..2 {
        let message = match load(code, text, &keys) {
            Ok(config) if order_warning(&config).is_none() => return config,
            Ok(config) => order_warning(&config).unwrap(),
            Err(error) => error.to_string(),
        };
        let advice = message.split_once("set code.construction.").unwrap_or_else(|| panic!("{code}: {message}")).1;
        let settings = advice.split(',').next().unwrap().replace(" and code.construction.", ", ");
        keys += &format!(", {}", settings.replace(" to ", ": "));
    }
    load(code, text, &keys).inspect(|config| assert_eq!(order_warning(config), None)).unwrap()
}

fn spaced(numbers: impl IntoIterator<Item = usize>) -> String {
    numbers.into_iter().map(|number| format!("{number} ")).collect()
}

#[test]
fn the_advice_leads_from_every_convention_to_the_same_code() {
    for (n, code) in [
        (64, "family: polar, n: 64, payload_bits: 24, crc: none"),
        (256, "n: 256, payload_bits: 70, tau: 3/4"),
        (1024, "n: 1024, payload_bits: 400"),
    ] {
        let right = Config::from_yaml(&format!("code: {{{code}, construction: gaussian}}")).unwrap();
        for style in 0..16 {
            let [is_bit_reversed, is_best_first, is_ranks, is_one_based] = [1, 2, 4, 8].map(|bit| style & bit != 0);
            let number = |position: usize| {
                if is_bit_reversed { position.reverse_bits() >> (usize::BITS - usize::ilog2(n)) } else { position }
            };
            let first = usize::from(is_one_based);
            let mut list: Vec<usize> = ranking(&right).worst_first().map(number).collect();
            if is_best_first {
                list.reverse();
            }
            if is_ranks {
                list = (0..n).map(|position| list.iter().position(|&listed| listed == position).unwrap()).collect();
            }
            let config = follow_advice(code, &spaced(list.into_iter().map(|entry| entry + first)), "sequence");
            assert_eq!(config.code, right.code, "{code}, style {style}");

            let unfrozen: Vec<usize> = right.code.unfrozen().into_iter().map(number).collect();
            let is_listed = |position: &usize| unfrozen.contains(position) != is_best_first;
            let text = match is_ranks {
                true => spaced((0..n).map(|position| usize::from(is_listed(&position)))),
                false => spaced((0..n).filter(is_listed).map(|position| position + first)),
            };
            let config = follow_advice(code, &text, "explicit");
            assert_eq!(config.code, right.code, "{code}, set of style {style}");
            assert_eq!(Config::from_yaml(&yaml::to_text(&config.resolved)).unwrap().resolved, config.resolved);
        }
    }
}

#[test]
fn the_sequences_of_our_own_constructions_get_no_warning() {
    let simulated = "{method: monte_carlo, frames: 500}";
    for method in ["alpha_beta", "nr", "bhattacharyya", "gaussian", simulated, "paper_n64", "learned_n64"] {
        for keys in ["tau: 1/2", "tau: 0", "tau: 5/8, mask: natural", "sent_bits: 56"] {
            let code = format!("n: 64, payload_bits: 12, {keys}");
            let made = Config::from_yaml(&format!("code: {{{code}, construction: {method}}}")).unwrap();
            let (sequence, set) = (to_text(&ranking(&made), &[]), spaced(made.code.unfrozen()));
            for (text, form) in [(sequence, "method: sequence"), (set, "method: explicit")] {
                assert_eq!(order_warning(&load(&code, &text, form).unwrap()), None, "{method}, {keys}, {form}");
            }
        }
    }
}
