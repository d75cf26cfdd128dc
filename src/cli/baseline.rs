//! `baseline`.

use std::path::PathBuf;

use serde_json::json;

use super::output::warn;
use super::sampling::{CurveArgs, SamplingArgs};
use super::{ConfigArgs, Output, Status};
use crate::config::Config;
use crate::config::section::choose;
use crate::error::{Context, Result};
use crate::files;
use crate::plot::Style;
use crate::study::paper::Scheme;
use crate::study::paper::curve::Curve;
use crate::study::paper::report::bler_plot;
use crate::study::rivals;

/// Builds a scheme beside a configuration, given the bits that the 5G chain sends.
type Recipe = fn(&Config, usize) -> Result<Scheme>;

const SCHEMES: [(&str, Recipe); 5] = [
    ("ppp", |config, _| Ok(config.clone().into())),
    ("segmentation", |config, _| rivals::segmentation(config).map(Scheme::from)),
    ("conventional", |config, _| rivals::conventional(config).map(Scheme::from)),
    ("aggregation", |config, _| rivals::aggregation(config).map(Scheme::from)),
    ("pdcch", rivals::pdcch),
];

/// Measure a code beside segmentation, the polar code, aggregation and the 5G PDCCH
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pppolar baseline --set code.payload_bits=140 --svg baselines.svg
  pppolar baseline --only pdcch --set code.payload_bits=40 --pdcch-bits 216 --ebn0 2:1:4")]
pub(super) struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// Only these: ppp, segmentation, conventional, aggregation, pdcch
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    only: Vec<String>,
    /// The bits that the PDCCH is rate-matched to: 108 times the aggregation level in 5G [default: code.n]
    #[arg(long, value_name = "E")]
    pdcch_bits: Option<usize>,
    #[command(flatten)]
    curve: CurveArgs,
    /// Draw the curves
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    sampling: SamplingArgs,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let config = args.config.load()?;
    let schemes = schemes(&args, &config)?;
    args.svg.as_deref().map_or(Ok(()), files::check_writable)?;
    let (bits, stop) = (config.code.payload_bits(), args.curve.stop());

    out.text(format!("Eb/N0 counts payload bits only: R = {bits} / sent bits"))?;
    out.text(format!(
        "{:<13}{:>6}{:>7}{:>11}{:>8}{:>10}  95% interval",
        "scheme", "sent", "Eb/N0", "frames", "errors", "BLER"
    ))?;
    let mut curves = Vec::new();
    for (name, scheme) in &schemes {
        let sent = if *name == "pdcch" { args.pdcch_bits } else { None }.unwrap_or(config.code.length());
        let mut points = Vec::new();
        for &ebn0 in &args.curve.ebn0.0 {
            let tally = scheme.measure(args.sampling.seed, ebn0, stop, args.sampling.threads());
            let (frames, errors, bler) = (tally.frames, tally.errors, tally.bler());
            out.text(format!(
                "{name:<13}{sent:>6}{ebn0:>7}{frames:>11}{errors:>8}{:>10.2e}  {:.2e} to {:.2e}",
                bler.value, bler.low, bler.high
            ))?;
            out.object(json!({
                "scheme": name, "sent_bits": sent, "rate": bits as f64 / sent as f64, "ebn0": ebn0, "frames": frames,
                "errors": errors, "bler": bler.value, "bler_low": bler.low, "bler_high": bler.high,
            }))?;
            points.push((ebn0, tally));
        }
        curves.push((*name, if *name == "ppp" { Style::Line } else { Style::Dashed }, Curve(points)));
    }
    if let Some(path) = &args.svg {
        let plot =
            bler_plot("Baselines", &config.decoder(), curves.iter().map(|(name, style, curve)| (*name, *style, curve)));
        files::write_file(path, plot.to_svg().as_bytes())?;
    }
    Ok(Status::Done)
}

/// A scheme that cannot carry the payload is an error if it was asked for, and is otherwise left out.
fn schemes(args: &Args, config: &Config) -> Result<Vec<(&'static str, Scheme)>> {
    let named = args.only.iter().map(|name| choose(name, &SCHEMES)).collect::<Result<Vec<_>>>().context("--only")?;
    let mut schemes = Vec::new();
    for (name, recipe) in if named.is_empty() { SCHEMES.into() } else { named } {
        let is_asked_for = !args.only.is_empty() || (name == "pdcch" && args.pdcch_bits.is_some());
        match recipe(config, args.pdcch_bits.unwrap_or(config.code.length())) {
            Err(error) if !is_asked_for => warn(format!("{name} is left out: {error}")),
            scheme => schemes.push((name, scheme.context(name)?)),
        }
    }
    Ok(schemes)
}
