//! The `code.tau` and `code.mask` keys.

use serde_json::Value;

use crate::bits::{Bits, to_text};
use crate::code::{Pattern, Tau, Wiring};
use crate::config::section::{Section, choose, scalar_text, show, whole};
use crate::error::{Context, Result, bail, ensure};

const PATTERNS: [(&str, Pattern); 2] = [("bit_reversed", Tau::mask), ("natural", Tau::natural_mask)];

/// Reads each join's τ and mask from the `code` section. A mask that is spelt out sets τ.
///
/// Under `tau: auto` they are the default's, and come with the pattern for the τs that are yet to be chosen.
pub(in crate::config) fn read_joins(
    code: &mut Section,
    n: usize,
    segments: usize,
) -> Result<(Vec<Bits>, Option<Pattern>)> {
    let mut tau = code.take("tau");
    let is_auto = tau.take_if(|tau| scalar_text(tau).trim().eq_ignore_ascii_case("auto")).is_some();
    let stated = tau.map(|tau| stated_taus(tau, segments)).transpose()?;
    let given = code.take("mask").unwrap_or_else(|| PATTERNS[0].0.into());
    let (wiring, auto, resolved) = match given.as_str().filter(|text| text.starts_with(char::is_alphabetic)) {
        Some(name) => {
            let (name, pattern) = choose(name, &PATTERNS).context("code.mask")?;
            let default = if is_auto && n < 8 * segments { "1" } else { "7/8" }.parse()?;
            let taus = stated.unwrap_or_else(|| vec![default; segments - 1]);
            (Wiring::of_taus(n, &taus, pattern, None)?, is_auto.then_some(pattern), name.to_owned())
        }
        None => {
            ensure!(segments == 2, "code.mask must be bit_reversed or natural with code.segments {segments}");
            ensure!(!is_auto, "code.tau is auto, but a code.mask that is spelt out sets τ: leave code.tau out");
            let mask = spelt_out(&given, n / 2)?;
            let tau = Tau::of_mask(&mask);
            if let Some(stated) = stated.map(|stated| stated[0]).filter(|&stated| stated != tau) {
                bail!("code.mask keeps {tau} of the XORs, but code.tau is {stated}: leave it out, or set it to {tau}");
            }
            let text = to_text(&mask);
            (Wiring::new(vec![mask], None), None, text)
        }
    };
    record_taus(code, &wiring);
    code.record("mask", resolved);
    Ok((wiring.joins().into(), auto))
}

fn stated_taus(given: Value, segments: usize) -> Result<Vec<Tau>> {
    let joins = segments - 1;
    let taus = if let Value::Array(taus) = given { taus } else { vec![given; joins] };
    ensure!(
        taus.len() == joins,
        "code.tau lists {}, but code.segments {segments} needs one value, or a list of {joins}: one for each join",
        taus.len()
    );
    ensure!(!taus.contains(&"auto".into()), "code.tau can be auto for all joins together, but not within a list");
    taus.iter().map(|tau| scalar_text(tau).parse().context("code.tau")).collect()
}

pub(super) fn record_taus(code: &mut Section, wiring: &Wiring) {
    match &wiring.taus()[..] {
        [tau] => code.record("tau", tau.to_string()),
        taus => code.record("tau", Value::from_iter(taus.iter().map(Tau::to_string))),
    }
}

fn spelt_out(given: &Value, half: usize) -> Result<Bits> {
    let bit = |digit: Option<i64>| digit.filter(|digit| matches!(digit, 0 | 1)).map(|digit| digit == 1);
    let bits: Option<Bits> = match given {
        Value::Array(entries) => entries.iter().map(|entry| bit(whole(entry))).collect(),
        other => {
            let text = scalar_text(other).replace(|digit: char| digit.is_whitespace() || digit == '_', "");
            text.chars().map(|digit| bit(digit.to_digit(10).map(i64::from))).collect()
        }
    };
    // YAML reads unquoted digits as a number, which may lose some of them.
    let hint = if given.is_number() { "; put the bits in quotes" } else { "" };
    let Some(bits) = bits else {
        bail!(
            "code.mask must be bit_reversed, natural, or a string or list of 0 and 1, but it is {}{hint}",
            show(given)
        )
    };
    ensure!(bits.len() == half, "code.mask has {} bits, but code.n {} needs {half}{hint}", bits.len(), 2 * half);
    Ok(bits)
}

#[cfg(test)]
mod tests {
    use crate::bits::to_text;
    use crate::config::{Config, yaml};

    fn load(keys: &str) -> crate::Result<Config> {
        Config::from_yaml(&format!("code: {{n: 32, payload_bits: 4, first: {{crc: crc4}}, {keys}}}"))
    }

    #[test]
    fn each_form_gives_its_mask_and_reads_back() {
        for (keys, mask, tau) in [
            ("tau: 3/8", "1100110011000000", "3/8"),
            ("tau: 3/8, mask: natural", "1110000011100000", "3/8"),
            ("mask: '0000_0001 0000_0011'", "0000000100000011", "3/16"),
            ("mask: 1000000100000011, tau: 0.25", "1000000100000011", "1/4"),
            ("mask: [0,1,0,1,0,1,0,1,0,1,0,1,0,1,0,1]", "0101010101010101", "1/2"),
        ] {
            let config = load(keys).unwrap();
            assert_eq!([to_text(&config.code.joins()[0]), config.code.tau().to_string()], [mask, tau]);
            assert_eq!(Config::from_yaml(&yaml::to_text(&config.resolved)).unwrap().code, config.code);
        }
    }

    #[test]
    fn a_mask_that_does_not_fit_is_refused() {
        for (keys, cause) in [
            ("mask: '0101'", "code.mask has 4 bits, but code.n 32 needs 16"),
            ("mask: '0101010101010102'", "a string or list of 0 and 1"),
            ("mask: '0101010101010101', tau: 7/8", "keeps 1/2 of the XORs, but code.tau is 7/8"),
            ("mask: natrual", "did you mean `natural`?"),
            ("mask: 1.5", "in quotes"),
        ] {
            crate::files::tests::assert_refused(load(keys), cause);
        }
    }
}
