//! `construct`.

use std::path::PathBuf;

use serde_json::json;

use super::{ConfigArgs, Output, Status};
use crate::bits::to_text;
use crate::code::SEGMENTS;
use crate::code::construction::sequence;
use crate::code::construction::tal_vardy::Bound;
use crate::config::Config;
use crate::config::construction::{Method, Tracker, usual_esn0};
use crate::config::section::{scalar_text, show};
use crate::error::{Context, Result};
use crate::files;
use crate::plot::{Axis, Plot, Point, Series, Style};

/// Lower error rates are drawn here, so that the ones that matter keep the room.
const LOWEST_DRAWN: f64 = 1e-12;

/// Show the code: its mask, unfrozen positions and payload shares
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pppolar construct --set code.tau=1/2 --json
  pppolar construct --set code.construction=gaussian --svg channels.svg")]
pub(super) struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// Also print each bit-channel's error rate: the construction's own, or else by density evolution
    #[arg(long)]
    error_rates: bool,
    /// Draw those error rates as SVG
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Write the construction's ranking as a sequence file
    #[arg(long, value_name = "FILE")]
    write_sequence: Option<PathBuf>,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let config = args.config.load()?;
    let code = &config.code;
    let sequence = args.write_sequence.map(|path| sequence_text(&config).map(|text| (path, text))).transpose()?;
    let rates = (args.error_rates || args.svg.is_some()).then(|| ErrorRates::of(&config)).transpose()?;
    let plot = args.svg.zip(rates.as_ref()).map(|(path, rates)| (path, rates.plot(&config).to_svg()));
    for (path, text) in sequence.into_iter().chain(plot) {
        files::write_file(&path, text.as_bytes())?;
    }
    let rates = rates.filter(|_| args.error_rates);

    let mut object = json!({
        "n": code.length(),
        "tau": config.tau.to_string(),
        "rate": code.rate(),
        "payload_bits": code.shares(),
        "mask": to_text(code.mask()),
        "info": code.unfrozen(),
    });
    if let Some(rates) = &rates {
        object["error_rates"] = json!(rates.estimates);
        if let Some(lower) = &rates.lower_bounds {
            object["error_rate_lower_bounds"] = json!(lower);
        }
    }
    out.object(object)?;
    out.text(format!("N = {}, {} payload bits, rate {:.4}", code.length(), code.payload_bits(), code.rate()))?;
    out.text(format!(
        "tau = {}: {} of {} XORs kept\n  mask: {}",
        config.tau,
        code.mask().count_ones(),
        code.half(),
        to_text(code.mask())
    ))?;
    for (segment, name) in SEGMENTS.iter().enumerate() {
        let check = code.checks()[segment];
        let rnti = check.rnti.map(|rnti| format!(", RNTI {rnti:#06x}")).unwrap_or_default();
        let positions: Vec<String> =
            code.info(segment).iter_ones().map(|position| (segment * code.half() + position).to_string()).collect();
        out.text(format!("{name} segment: {} payload bits, {} CRC bits{rnti}", code.shares()[segment], check.width()))?;
        out.text(match code.generator() {
            Some(_) if segment == 0 => format!("  a generator matrix of {} rows", positions.len()),
            _ => format!("  unfrozen: {}", positions.join(" ")),
        })?;
    }
    rates.map_or(Ok(()), |rates| rates.print(&config, out))?;
    Ok(Status::Done)
}

fn sequence_text(config: &Config) -> Result<String> {
    let ranking = Method::of(config)?.ranking(config.code.mask()).context("--write-sequence")?;
    let remark =
        format!("tau {}, mask {}; {}", config.tau, show(&config.resolved["code"]["mask"]), construction_name(config));
    Ok(sequence::to_text(&ranking, &[remark]))
}

/// The method and its numeric keys.
fn construction_name(config: &Config) -> String {
    let keys = config.resolved["code"]["construction"].as_object().into_iter().flatten();
    let named = keys.filter(|(_, value)| !value.is_array()).map(|(key, value)| format!("{key} {}", scalar_text(value)));
    named.collect::<Vec<_>>().join(", ")
}

/// The N bit-channels' error rates under successive cancellation, given the earlier bits.
struct ErrorRates {
    source: String,
    estimates: Vec<f64>,
    /// Tal-Vardy has them; its estimates are upper bounds.
    lower_bounds: Option<Vec<f64>>,
}

impl ErrorRates {
    fn of(config: &Config) -> Result<Self> {
        let esn0 = usual_esn0(config.code.rate());
        let (tracker, source) = match Method::of(config)? {
            Method::Channel(tracker) => (tracker, construction_name(config)),
            _ => (Tracker::DensityEvolution { esn0 }, format!("density evolution at Es/N0 {esn0} dB")),
        };
        let rates = |tracker: Tracker| tracker.estimate(config.code.mask()).map(|estimate| estimate.error_rates);
        let lower_bounds = match tracker {
            Tracker::TalVardy { esn0, outputs, .. } => {
                Some(rates(Tracker::TalVardy { esn0, outputs, bound: Bound::Lower })?)
            }
            _ => None,
        };
        Ok(Self { source, estimates: rates(tracker)?, lower_bounds })
    }

    fn print(&self, config: &Config, out: &mut Output) -> Result<()> {
        out.text(format!("error rates ({}); * is unfrozen", self.source))?;
        for (position, rate) in self.estimates.iter().enumerate() {
            let mark = if is_unfrozen(config, position) { '*' } else { ' ' };
            let lower = self.lower_bounds.as_ref().map(|lower| format!("{:.3e} to ", lower[position]));
            out.text(format!("{position:>7}{mark} {}{rate:.3e}", lower.unwrap_or_default()))?;
        }
        Ok(())
    }

    fn plot(&self, config: &Config) -> Plot {
        let title = format!("Bit-channels of N = {} at τ = {}", config.code.length(), config.tau);
        let x = Axis::linear(format!("position; the second segment starts at {}", config.code.half()));
        let mut plot = Plot::new(title, x, Axis::log(format!("error rate, drawn down to {LOWEST_DRAWN:e}")));
        plot.subtitle.clone_from(&self.source);
        for (label, unfrozen) in [("frozen", false), ("unfrozen", true)] {
            let positions = (0..self.estimates.len()).filter(|&position| is_unfrozen(config, position) == unfrozen);
            let points =
                positions.map(|position| Point::new(position as f64, self.estimates[position].max(LOWEST_DRAWN)));
            plot.series.push(Series::new(label, Style::Scatter, points.collect()));
        }
        plot
    }
}

fn is_unfrozen(config: &Config, position: usize) -> bool {
    config.code.info(position / config.code.half())[position % config.code.half()]
}
