//! `construct`.

use super::{MONITOR, Output};
use crate::code::SEGMENTS;
use crate::config::Config;
use crate::error::Result;
use crate::jobs::construct::{self, Options, Report, Segment};

pub(super) const AFTER_HELP: &str = "\
Examples:
  pppolar construct --set code.tau=1/2 --json
  pppolar construct --set code.construction=gaussian --svg channels.svg";

pub(super) fn run(config: &Config, options: &Options, out: &mut Output) -> Result<()> {
    let code = construct::run(config, options, MONITOR)?;
    out.object(&code)?;
    let payload_bits: usize = code.payload_bits.iter().sum();
    out.text(format!("N = {}, {payload_bits} payload bits, rate {:.4}", code.n, code.rate))?;
    if let Some((sent_bits, mode)) = code.sent_bits.zip(code.rate_matching) {
        out.text(format!("{sent_bits} bits are sent, by {mode}"))?;
    }
    if let Some(c_init) = code.c_init {
        out.text(format!("the sent bits are scrambled, with c_init {c_init:#010x}"))?;
    }
    match code.segments.len() {
        1 => out.text(format!("family {}: one segment", code.family))?,
        _ if !config.code.has_joins() => {
            out.text(format!("family {}: two code blocks of {}, decoded apart", code.family, code.n / 2))?
        }
        2 => show_join("", &code.tau, &code.mask, out)?,
        segments => {
            for ((number, mask), tau) in (1usize..).zip(&code.masks).zip(config.code.wiring().taus()) {
                let span = segments >> number.ilog2();
                let start = number * span - segments;
                let name = format!("join of the {} to the {} segment, ", SEGMENTS[start], SEGMENTS[start + span - 1]);
                show_join(&name, &tau.to_string(), mask, out)?;
            }
        }
    }
    code.segments.iter().try_for_each(|segment| show_segment(segment, out))?;
    if !code.parity_checks.is_empty() {
        out.text(format!("  parity checks: {}", spaced(&code.parity_checks)))?;
    }
    show_error_rates(&code, out)
}

fn show_join(name: &str, tau: &str, mask: &str, out: &mut Output) -> Result<()> {
    out.text(format!("{name}tau = {tau}: {} of {} XORs kept\n  mask: {mask}", mask.matches('1').count(), mask.len()))
}

fn spaced(positions: &[usize]) -> String {
    Vec::from_iter(positions.iter().map(usize::to_string)).join(" ")
}

fn show_segment(segment: &Segment, out: &mut Output) -> Result<()> {
    let Segment { name, payload_bits, crc_bits, unfrozen, .. } = segment;
    let rnti = segment.rnti.map(|rnti| format!(", RNTI {rnti:#06x}")).unwrap_or_default();
    let filler = if segment.filler_bits > 0 { "a filler bit, " } else { "" };
    out.text(format!("{name} segment: {filler}{payload_bits} payload bits, {crc_bits} CRC bits{rnti}"))?;
    if segment.is_matrix {
        return out.text(format!("  a generator matrix of {} rows", unfrozen.len()));
    }
    out.text(format!("  unfrozen: {}", spaced(unfrozen)))
}

fn show_error_rates(code: &Report, out: &mut Output) -> Result<()> {
    let (Some(rates), Some(source)) = (&code.error_rates, &code.error_rate_source) else { return Ok(()) };
    out.text(format!("error rates ({source}); * is unfrozen"))?;
    for (position, rate) in rates.iter().enumerate() {
        let is_unfrozen = code.info.binary_search(&position).is_ok() || code.parity_checks.contains(&position);
        let mark = if is_unfrozen { '*' } else { ' ' };
        let lower = code.error_rate_lower_bounds.as_ref().map(|lower| format!("{:.3e} to ", lower[position]));
        out.text(format!("{position:>7}{mark} {}{rate:.3e}", lower.unwrap_or_default()))?;
    }
    Ok(())
}
