//! A candidate code, and the configuration that has it.

use serde_json::{Value, json};

use super::bounds::{Bounds, Link, crc_of};
use super::grid::Cell;
use crate::code::{Code, RateMatching, Tau, Wiring};
use crate::config::Config;
use crate::error::Result;

/// For a configuration that names no user.
const USUAL_RNTI: u16 = 0x4601;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Construction {
    Gaussian {
        design_esn0: f64,
    },
    /// 5G's sequence, in each segment.
    Nr,
    AlphaBeta,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Recipe {
    /// Of a segment.
    pub length: usize,
    /// Each join's τ.
    pub eighths: Vec<u8>,
    /// Each segment's. The last CRC covers the payload, which costs nothing and guards most.
    pub crc_bits: Vec<usize>,
    /// Each segment's unfrozen positions.
    pub loads: Vec<usize>,
    pub construction: Construction,
}

impl Recipe {
    pub fn segments(&self) -> usize {
        self.crc_bits.len()
    }

    pub fn unfrozen(&self, cell: Cell) -> usize {
        cell.payload_bits + self.crc_bits.iter().sum::<usize>()
    }

    fn taus(&self) -> impl Iterator<Item = Tau> {
        self.eighths.iter().map(|&eighths| Tau::new(f64::from(eighths) / 8.0).expect("an eighth is a τ"))
    }

    pub fn wiring(&self, cell: Cell) -> Result<Wiring> {
        let matching = Some(RateMatching::new(self.unfrozen(cell), cell.sent_bits, self.segments(), self.length)?);
        match self.segments() {
            1 => Ok(Wiring::polar(self.length, matching)),
            segments => Wiring::of_taus(segments * self.length, &Vec::from_iter(self.taus()), Tau::mask, matching),
        }
    }

    /// The same with `bits` moved from one segment to another, if the first keeps its CRC.
    pub fn moving(&self, bits: usize, from: usize, to: usize) -> Option<Self> {
        let mut moved = self.clone();
        moved.loads[from] = self.loads[from].checked_sub(bits).filter(|&left| left >= self.crc_bits[from])?;
        moved.loads[to] += bits;
        Some(moved)
    }
}

/// A code under the study's decoder.
#[derive(Clone)]
pub(super) struct Entrant {
    /// 5G's code has none.
    pub recipe: Option<Recipe>,
    /// The section `code`, which is short enough to read.
    pub keys: Value,
    pub config: Config,
}

/// What every code of a cell shares.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub base: &'a Config,
    pub bounds: &'a Bounds,
    pub cell: Cell,
}

impl Task<'_> {
    pub fn core_length(&self) -> usize {
        self.base.core().1
    }

    fn rnti(&self) -> u16 {
        let scrambled_by = self.base.code.scrambling().map(|scrambling| scrambling.rnti);
        self.base.code.rnti().or(scrambled_by).unwrap_or(USUAL_RNTI)
    }

    /// 5G's code for the link.
    pub fn standard(&self) -> Result<Entrant> {
        let Cell { payload_bits, sent_bits, .. } = self.cell;
        let code = match self.bounds.link {
            Link::Downlink => Code::nr_pdcch(payload_bits, sent_bits, self.rnti())?,
            Link::Uplink => Code::nr_uci(payload_bits, sent_bits)?,
        };
        let mut keys = json!({"family": code.family().name(), "payload_bits": payload_bits, "sent_bits": sent_bits});
        self.mask(&mut keys);
        self.enter(None, keys, [code.joined_length(), code.segment_length()])
    }

    pub fn build(&self, recipe: &Recipe) -> Result<Entrant> {
        let (segments, n) = (recipe.segments(), recipe.segments() * recipe.length);
        let crc = |width| match crc_of(width) {
            (Some(name), _) => json!(name),
            (None, crc) => json!({"width": crc.width, "poly": crc.poly}),
        };
        let construction = match recipe.construction {
            Construction::Gaussian { design_esn0 } => json!({"method": "gaussian", "design_esn0": design_esn0}),
            Construction::Nr => json!(if segments == 1 { "nr" } else { "nr_segments" }),
            Construction::AlphaBeta => json!("alpha_beta"),
        };
        let mut keys = json!({
            "family": if segments == 1 { "polar" } else { "ppp" }, "n": n, "payload_bits": self.cell.payload_bits,
            "sent_bits": self.cell.sent_bits, "construction": construction,
        });
        if segments == 1 {
            keys["crc"] = crc(recipe.crc_bits[0]);
            self.mask(&mut keys);
        } else {
            let check = |(&width, load)| json!({"crc": crc(width), "min_unfrozen": load});
            keys["segments"] = segments.into();
            keys["tau"] = recipe.taus().map(|tau| tau.to_string()).collect();
            keys["checks"] = recipe.crc_bits.iter().zip(&recipe.loads).map(check).collect();
            keys["checks"][segments - 1]["covers"] = "payload".into();
            self.mask(&mut keys["checks"][segments - 1]);
        }
        self.enter(Some(recipe.clone()), keys, [n, recipe.length])
    }

    /// Only on the downlink does the RNTI mask a CRC.
    fn mask(&self, check: &mut Value) {
        if self.bounds.link == Link::Downlink {
            check["rnti"] = self.rnti().into();
        }
    }

    fn enter(&self, recipe: Option<Recipe>, mut keys: Value, [n, length]: [usize; 2]) -> Result<Entrant> {
        let (base, scrambling) = (self.base, self.base.code.scrambling());
        if scrambling.is_some() || self.bounds.other_user.most < 1.0 {
            // Only a DCI has a longer identity, and which one it is changes no error rate.
            keys["scrambling"] = json!({"id": scrambling.map_or(0, |given| given.id % 1024), "rnti": self.rnti()});
        }
        let pes = base.pes.min(*base.walk.pes(n, length).end());
        let code = format!("code={keys}");
        let mut config = base.with(&[&code, &format!("hardware.pes={pes}"), "hardware.supports=null"])?;
        // Only a rival of one segment may need another build than the stated one.
        if base.supports.is_some() && (config.code.has_joins() || base.admit(&config.code).is_ok()) {
            config = base.with(&[code])?;
        }
        self.bounds.admit(&config.decoder())?;
        // A code that needs a longer core would get the wider words that go with it.
        let doublings = (length / self.core_length()).checked_ilog2().unwrap_or(0);
        if doublings > 0 && config.design_warnings().iter().any(|warning| warning.kind == "word_length") {
            config = config.with(&[
                format!("fixed.llr_bits={}", (base.format.llr_bits + doublings.div_ceil(2)).min(16)),
                format!("fixed.metric_bits={}", (base.format.metric_bits + doublings).min(24)),
            ])?;
        }
        Ok(Entrant { recipe, keys, config })
    }
}
