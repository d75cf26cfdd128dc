//! The configurations in each of the paper's figures, and what the paper says of them.

use std::ops::RangeInclusive;

use crate::config::Config;
use crate::error::Result;
use crate::plot::Style;
use crate::study::rivals::Scheme;

/// Where the paper says "significantly" or "nearly", this many dB is the line: two thirds of the least that it
/// gives for a polarization layer, which it calls significant.
const SIGNIFICANT_DB: f64 = 0.2;

pub(crate) struct Figure {
    pub title: &'static str,
    pub start_db: f64,
    pub step_db: f64,
    pub lines: Vec<Line>,
    pub claims: Vec<Claim>,
    /// What the lines vary.
    pub base: Config,
}

pub(crate) struct Line {
    pub label: &'static str,
    pub config: Config,
    pub style: Style,
}

/// That one line needs less Eb/N0 than another, by so many dB.
pub(crate) struct Claim {
    pub says: &'static str,
    pub better: &'static str,
    pub worse: &'static str,
    pub gain_db: RangeInclusive<f64>,
}

/// Builds a figure, with the user's overrides on its base configuration.
pub(crate) type Recipe = fn(&[String]) -> Result<Figure>;

/// The paper leaves open whether its K = 32 counts the CRCs, so the first figure is drawn both ways.
pub(crate) const FIGURES: [(&str, Recipe); 5] = [
    ("constructions", |set| constructions(32, "Constructions at (64, 32, 16), CRCs on top of K", set)),
    ("constructions-crc-in-k", |set| constructions(20, "Constructions at (64, 32, 16), CRCs within K", set)),
    ("tau", tau),
    ("aggregation", aggregation),
    ("choices", choices),
];

const ANY: RangeInclusive<f64> = 0.0..=f64::INFINITY;
const MUCH: RangeInclusive<f64> = SIGNIFICANT_DB..=f64::INFINITY;
const NONE: RangeInclusive<f64> = f64::NEG_INFINITY..=0.0;
const LITTLE: RangeInclusive<f64> = f64::NEG_INFINITY..=SIGNIFICANT_DB;

fn ppp(label: &'static str, base: &Config, overrides: &[&str]) -> Result<Line> {
    Ok(Line { style: Style::Line, ..rival(label, base.with(overrides)?) })
}

fn rival(label: &'static str, config: Config) -> Line {
    Line { label, config, style: Style::Dashed }
}

fn claim(says: &'static str, better: &'static str, worse: &'static str, gain_db: RangeInclusive<f64>) -> Claim {
    Claim { says, better, worse, gain_db }
}

/// The figures of the default code share one Eb/N0 axis.
fn long_code_figure(title: &'static str, base: &Config, lines: Vec<Line>, claims: Vec<Claim>) -> Figure {
    Figure { title, start_db: 0.5, step_db: 0.25, lines, claims, base: base.clone() }
}

/// At these SNRs the LLRs need range more than resolution, so they have one fraction bit.
fn constructions(payload_bits: usize, title: &'static str, set: &[String]) -> Result<Figure> {
    let base = Config::from_yaml(&format!(
        "{{code: {{n: 64, payload_bits: {payload_bits}, tau: 1/2, first: {{crc: crc4}}, second: {{crc: crc8}}}},
          decoder: {{list_size: 16, handoff: list}}, fixed: {{frac_bits: 1}}}}"
    ))?
    .with(set)?;
    let lines = vec![
        rival("segmentation", Scheme::Segmentation.configure(&base)?),
        ppp("Bhattacharyya", &base, &["code.construction=bhattacharyya"])?,
        ppp("αβ", &base, &[])?,
        ppp("paper's GNN", &base, &["code.construction=paper_n64"])?,
        ppp("our GNN", &base, &["code.construction=learned_n64"])?,
        ppp("αβ, L = 32", &base, &["decoder.list_size=32"])?,
        ppp("αβ, best path handed on", &base, &["decoder.handoff=best"])?,
        rival("5G polar", Scheme::Conventional.configure(&base)?),
    ];
    let mut claims = Vec::new();
    for label in ["Bhattacharyya", "αβ", "paper's GNN", "our GNN"] {
        claims.push(claim("PPP significantly outperforms segmentation", label, "segmentation", MUCH));
        claims.push(claim("PPP nearly closes the gap to the polar code", "5G polar", label, LITTLE));
    }
    claims.push(claim("L = 16 is close to maximum likelihood", "αβ, L = 32", "αβ", LITTLE));
    Ok(Figure { title, start_db: 2.0, step_db: 0.5, lines, claims, base })
}

fn tau(set: &[String]) -> Result<Figure> {
    let base = Config::load(None, set)?;
    let steps = ["τ = 0", "τ = 1/4", "τ = 1/2", "τ = 3/4", "τ = 7/8", "τ = 1"];
    let step = |label: &'static str| ppp(label, &base, &[&label.replace("τ = ", "code.tau=")]);
    let mut lines = steps.into_iter().map(step).collect::<Result<Vec<_>>>()?;
    lines.push(rival("5G polar", Scheme::Conventional.configure(&base)?));
    let mut claims: Vec<Claim> =
        steps.windows(2).map(|pair| claim("a larger τ is better", pair[1], pair[0], ANY)).collect();
    claims.push(claim("a polarization layer is worth 0.3 to 0.5 dB", "τ = 1", "τ = 0", 0.3..=0.5));
    claims.push(claim("PPP significantly outperforms segmentation", "τ = 7/8", "τ = 0", MUCH));
    claims.push(claim("PPP converges to the polar code", "5G polar", "τ = 7/8", LITTLE));
    Ok(long_code_figure("From segmentation to the polar code", &base, lines, claims))
}

/// 5G carries at most 140 payload bits, so the real chain is compared at that size.
fn aggregation(set: &[String]) -> Result<Figure> {
    let base = Config::load(None, set)?;
    let longest_dci = base.with(&["code.payload_bits=140"])?;
    let lines = vec![
        rival("aggregation", Scheme::Aggregation.configure(&base)?),
        ppp("PPP", &base, &[])?,
        rival("5G PDCCH, 140 bits", Scheme::Pdcch.configure(&longest_dci)?),
        ppp("PPP, 140 bits", &longest_dci, &[])?,
    ];
    let claims = vec![
        claim("PPP significantly outperforms aggregation", "PPP", "aggregation", MUCH),
        claim("PPP significantly outperforms the 5G PDCCH", "PPP, 140 bits", "5G PDCCH, 140 bits", MUCH),
    ];
    Ok(long_code_figure("PPP against repetition-based aggregation", &base, lines, claims))
}

/// The claims that the paper makes without a figure.
fn choices(set: &[String]) -> Result<Figure> {
    let base = Config::load(None, set)?;
    let (evolved, half) = ("code.construction=density_evolution", "code.tau=1/2");
    let lines = vec![
        ppp("τ = 0, αβ, L = 16", &base, &["code.tau=0", "decoder.list_size=16"])?,
        ppp("τ = 1/2, DE, natural mask", &base, &[half, evolved, "code.mask=natural"])?,
        ppp("τ = 1/2, DE", &base, &[half, evolved])?,
        ppp("τ = 1/2, αβ", &base, &[half])?,
        ppp("τ = 1, αβ", &base, &["code.tau=1"])?,
    ];
    let claims = vec![
        claim("doubling the list makes up for a lost layer", "τ = 1, αβ", "τ = 0, αβ, L = 16", NONE),
        claim("the bit-reversed pattern is the better mask", "τ = 1/2, DE", "τ = 1/2, DE, natural mask", ANY),
        claim("under list decoding αβ beats a construction for SC", "τ = 1/2, αβ", "τ = 1/2, DE", ANY),
    ];
    Ok(long_code_figure("List size, mask and construction", &base, lines, claims))
}
