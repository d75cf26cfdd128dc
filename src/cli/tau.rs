//! `tau`.

use super::{MONITOR, Output};
use crate::config::Config;
use crate::error::Result;
use crate::jobs::tau::{self, Choice, Matched, Options, Rule, Step};
use crate::table::{Table, cells, right};

pub(super) const AFTER_HELP: &str = "\
Examples:
  pppolar tau --set code.construction=bhattacharyya
  pppolar tau --esn0 -6 --first-bits 25 --match-bler 1e-2";

pub(super) fn run(config: &Config, options: &Options, out: &mut Output) -> Result<()> {
    let report = tau::run(config, options, MONITOR)?;

    let (n, unfrozen) = (config.code.length(), config.code.unfrozen().len());
    out.text(format!(
        "N = {n}, {unfrozen} unfrozen bits; {}: {:.4} bits a use",
        report.channel, report.channel_capacity
    ))?;
    let columns =
        [right("tau").at_least(9), right("first capacity"), right("second capacity"), right("first unfrozen")];
    out.text(Table::new(columns).whole(report.steps.iter().map(row)))?;
    out.objects(&report.steps)?;
    for choice in &report.choices {
        out.text(format!("{}: {}", sentence(choice, n / 2), choice.tau.as_deref().unwrap_or("none")))?;
        out.object(choice)?;
    }
    Ok(())
}

fn row(step: &Step) -> Vec<String> {
    let [first, second] = step.capacity.map(|capacity| format!("{capacity:.2}"));
    cells![step.tau, first, second, step.first_unfrozen.map_or("-".into(), |count| count.to_string())]
}

fn sentence(choice: &Choice, half: usize) -> String {
    let bits = choice.first_bits;
    match (choice.rule, choice.matched) {
        (_, Some(Matched { bler, needed_esn0, needed_capacity })) => format!(
            "largest tau that matches a ({half}, {bits}) polar code at BLER {bler:e} (Es/N0 {needed_esn0:.2} dB, a capacity of {needed_capacity:.2} bits)"
        ),
        (Rule::Unfrozen, _) => format!("largest tau at which the construction leaves {bits} bits in the first segment"),
        _ => format!("largest tau whose first segment has a capacity above {bits} bits"),
    }
}
