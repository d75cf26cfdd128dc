//! Random codes for a design, as blind decoding sends them one after another.

use super::edges;
use super::recipes::Dice;
use crate::code::construction::{Ranking, alpha_beta};
use crate::code::{Check, Code, Covers, Crc, MAX_SENT_BITS, RateMatching, Standard, Tau, Wiring};
use crate::hw::descrambler::C_INIT_BITS;
use crate::hw::{Design, Setup, least_length};
use crate::sim::frames;

/// Draws after which the model's own code is taken. Most first draws fit.
const DRAWS: usize = 100;

/// Which codes are drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// Of any size, with named CRCs, and mostly with a usable frozen set.
    Usual,
    /// Of the full length and payload, with any polynomial of the full width, and often with any frozen set.
    Widest,
}

/// Draws codes that fit a design, each of the family of one of the given codes, and rate-matched if that one is.
/// If the design can descramble, most are scrambled.
#[derive(Debug, Clone)]
pub(super) struct Mixer {
    design: Design,
    /// The longest code of each sort.
    models: Vec<Setup>,
}

impl Mixer {
    pub fn new<'a>(design: Design, setups: impl IntoIterator<Item = &'a Setup>) -> Self {
        let sort =
            |setup: &Setup| (setup.code.family(), setup.code.rate_matching().is_some(), setup.code.segments().max(2));
        let mut models: Vec<Setup> = Vec::new();
        for setup in setups {
            match models.iter_mut().find(|model| sort(model) == sort(setup)) {
                Some(model) if model.code.length() < setup.code.length() => *model = setup.clone(),
                Some(_) => {}
                None => models.push(setup.clone()),
            }
        }
        Self { design, models }
    }

    pub fn draw(&self, style: Style, dice: &mut Dice) -> Setup {
        let model = &self.models[if self.models.len() > 1 { dice.below(self.models.len()) } else { 0 }].code;
        let draw = |_| match model.standard() {
            None => self.draw_like(model, style, dice),
            Some(_) if model.has_channel_interleaver() => {
                let (payload_bits, sent_bits) =
                    edges::draw_uplink(self.design.payload_bits, style == Style::Widest, dice);
                Code::nr_uci(payload_bits, sent_bits).ok()
            }
            Some(standard) => self.draw_sizes(standard, model.crc_bits(), style, dice),
        };
        let fitting = (0..DRAWS).filter_map(draw).find(|code| self.design.takes(code));
        self.setup(fitting.unwrap_or_else(|| model.clone()), dice)
    }

    /// For each edge of the given families' standard, its code if that fits the design.
    pub fn edges(&self, dice: &mut Dice) -> Vec<Option<Setup>> {
        let is_uplink = self.models.iter().any(|model| model.code.has_channel_interleaver());
        let edge = |&(payload_bits, sent_bits)| {
            let code = Code::nr_uci(payload_bits, sent_bits).expect("the standard carries its edges");
            self.design.takes(&code).then(|| self.setup(code, dice))
        };
        edges::UPLINK.iter().filter(|_| is_uplink).map(edge).collect()
    }

    fn setup(&self, code: Code, dice: &mut Dice) -> Setup {
        let is_scrambled = self.design.codes.scrambling && code.family().can_be_scrambled() && dice.below(4) > 0;
        let c_init = is_scrambled.then(|| dice.below(1 << C_INIT_BITS) as u32);
        Setup { code: code.with_c_init(c_init), early_stop: dice.pick(&[true, true, false]) }
    }

    pub fn models(&self) -> &[Setup] {
        &self.models
    }

    fn draw_sizes(&self, standard: &Standard, crc_bits: usize, style: Style, dice: &mut Dice) -> Option<Code> {
        let (least, most) =
            (*standard.payload_bits.start(), self.design.payload_bits.min(*standard.payload_bits.end()));
        let payload_bits = if style == Style::Widest { most } else { least + dice.below(most + 1 - least) };
        let level = standard.sent_bits_unit << dice.below(5);
        let any = payload_bits + crc_bits + dice.below(2 * standard.max_length);
        (standard.code)(payload_bits, dice.pick(&[level, level, any]), dice.seed() as u16).ok()
    }

    /// Its length, segments, payload size, τ, CRCs, RNTIs and sent bits are all drawn.
    fn draw_like(&self, model: &Code, style: Style, dice: &mut Dice) -> Option<Code> {
        let is_matched = model.rate_matching().is_some();
        let fewer = match model.segments() {
            4.. if style == Style::Usual => dice.below(model.segments().ilog2() as usize + 1).saturating_sub(1),
            _ => 0,
        };
        let (segments, longest) = (model.segments() >> fewer, model.length() >> fewer);
        let shortest =
            if is_matched { segments * RateMatching::LEAST_LENGTH } else { least_length(segments).min(longest) };
        let halvings = dice.below((longest / shortest).ilog2() as usize + 1);
        let n = longest >> if style == Style::Usual { dice.pick(&[0, halvings, halvings]) } else { 0 };
        let is_last = |segment| segments > 1 && segment + 1 == segments;
        let widest = |segment| if is_last(segment) { self.design.crc_bits } else { self.design.first_crc_bits() };
        let checks =
            Vec::from_iter((0..segments).map(|segment| draw_check(widest(segment).min(n / segments / 2), style, dice)));
        let widths = Vec::from_iter(checks.iter().map(|check| check.width()));
        let crc_bits: usize = widths.iter().sum();
        let room = self.design.payload_bits.min(n - crc_bits);
        // The result packet's length is likeliest to go wrong at a word's edge.
        let (any, edge) = (1 + dice.below(room), 32 * (1 + dice.below(room.div_ceil(32))));
        let usual = dice.pick(&[any, any, any, edge, edge, edge + 1]).min(room);
        let carried = if style == Style::Usual { usual } else { room } + crc_bits;

        let eighths = |_| Tau::new(dice.below(9) as f64 / 8.0).expect("eighths are a valid τ");
        let taus = Vec::from_iter((1..segments).map(eighths));
        // A few frozen sets have no structure, to reach what no reliability order does, such as a frozen last bit.
        let ranking = match dice.below(if style == Style::Usual { 5 } else { 2 }) {
            0 => Ranking::by_score(&(0..n).map(|_| dice.seed()).collect::<Vec<_>>()),
            _ => alpha_beta::joined_ranking(n, &Vec::from_iter(taus.iter().map(|tau| tau.value()))),
        };
        let sent_bits = is_matched.then(|| draw_sent_bits(carried, n, dice).next_multiple_of(segments));
        let matching =
            sent_bits.map(|sent| RateMatching::new(carried, sent, segments, n / segments)).transpose().ok()?;
        let code = if segments > 1 {
            let wiring = Wiring::of_taus(n, &taus, Tau::mask, matching).ok()?;
            let mut joins = wiring.joins().to_vec();
            // No mask of eighths tells a table's bits apart.
            if segments > 2 && (style == Style::Widest || dice.below(4) == 0) {
                joins.iter_mut().for_each(|mask| *mask = frames::payload(dice.seed(), 0, mask.len()));
            }
            let info = ranking.demoting(&Wiring::new(joins.clone(), matching).barred()).unfreeze(carried, widths);
            Code::new(joins, &info, &checks, dice.pick(&[Covers::Segment, Covers::Payload]))
        } else {
            Code::polar(&ranking.demoting(&Wiring::polar(n, matching).barred()).unfreeze(carried, [0, 0]), checks[0])
        };
        sent_bits.into_iter().try_fold(code.ok()?, Code::rate_matched).ok()?.laid_out(model.layout()).ok()
    }
}

fn draw_check(widest: usize, style: Style, dice: &mut Dice) -> Check {
    let named: Vec<Crc> = Crc::NAMED.iter().map(|(_, crc)| *crc).filter(|crc| crc.width as usize <= widest).collect();
    let (named, init) = (dice.pick(&named), dice.seed() as u32);
    let (width, ones) = (widest as u32, Crc::ones(widest as u32));
    let crc = match style {
        Style::Usual => Crc { init: dice.pick(&[named.init, named.init & init]), ..named },
        Style::Widest => Crc { width, poly: dice.seed() as u32 & ones, init: init & ones },
    };
    Check { crc, rnti: Some(dice.seed() as u16) }
}

/// Shortening, puncturing and repetition, and their edges.
fn draw_sent_bits(carried: usize, n: usize, dice: &mut Dice) -> usize {
    let punctured = (16 * carried).div_ceil(7).min(n);
    let ranges = [(n, n), (carried, carried + 2), (carried, punctured), (punctured, n), (n, 2 * n), (2 * n, 4 * n)];
    let (least, most) = dice.pick(&ranges);
    (least + dice.below(most + 1 - least)).min(MAX_SENT_BITS)
}
