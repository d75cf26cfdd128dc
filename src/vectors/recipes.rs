//! Ways to make a frame.

use rand_pcg::Pcg64Mcg;
use rand_pcg::rand_core::Rng;

use super::steering::{Aim, Draft};
use super::{Kind, Stimulus, Subject};
use crate::bits::{BitSlice, Bits};
use crate::code::{Code, transform};
use crate::hw::{Design, Setup};
use crate::sim::{Medium, frames};

/// How far above the Shannon limit noisy codewords reach, in steps of a quarter dB.
const EBN0_STEPS: usize = 20;

/// How many codewords are drawn to find one that is close to another.
const RIVALS: usize = 8;

#[derive(Debug, Clone, Copy)]
pub(super) enum Recipe {
    Codeword,
    /// A codeword that is sure to decode.
    CleanCodeword,
    Noise,
    OtherRnti,
    HalfCodeword,
    /// A codeword scaled far beyond the channel's range.
    Loud,
    /// A codeword scaled down to a few steps, so that zeros and ties abound.
    Quiet,
    /// That frame's signs, with one power of two as every magnitude, so that sums meet the ends of their range exactly.
    Flat(&'static Recipe),
    /// Every input word equally likely, or only the two extremes.
    FullScale,
    /// Noise of a step or two.
    Faint,
    /// Noise of a few steps, with a few words at the extremes.
    Sparse,
    /// Full-scale LLRs that agree with the frozen bits only until the list has forked, so that every path pays dearly.
    FrozenBitsSet,
    /// Two codewords on top of each other, so that two paths pass the first CRC.
    TwoCodewords,
    /// Two paths pass the first CRC, and the second stage sees that the one behind is the right one.
    Overtaking,
    /// As `Steered`, to any slot.
    AnySlot,
    /// An ordinary frame whose best path misses this stage's CRC by its last bit, and passes the others.
    NearMiss(usize),
    /// A frame made from one of `starts`, in which the path in this slot is a valid codeword at the end of this stage,
    /// or of the last if the code has fewer.
    Steered {
        starts: &'static [Recipe],
        stage: usize,
        slot: usize,
    },
    /// As `Steered`, and just so loud that the path ends the stage `excess` beyond the margin.
    AtMargin {
        starts: &'static [Recipe],
        stage: usize,
        slot: usize,
        excess: i32,
    },
}

impl Recipe {
    /// Noise shuffles the slots, and a codeword leaves its rivals far behind.
    pub const MARGIN_STARTS: &[Self] = &[Self::Codeword, Self::CleanCodeword, Self::Noise, Self::FullScale];

    /// An ordinary frame, steered.
    pub fn winner(stage: usize, slot: usize) -> Self {
        Self::Steered { starts: &[Self::Codeword, Self::Loud], stage, slot }
    }

    /// One of these frames, steered past the earlier CRCs, so that it also meets the last stage.
    pub fn through_all_stages(design: &Design, starts: &'static [Self]) -> Self {
        Self::Steered { starts, stage: design.codes.segments - 2, slot: 0 }
    }
}

/// The random choices of one frame.
pub(super) struct Dice(pub Pcg64Mcg);

impl Dice {
    pub fn new(seed: u64, index: u64) -> Self {
        Self(frames::generator(seed, index, frames::Stream::Choices))
    }

    pub fn seed(&mut self) -> u64 {
        self.0.next_u64()
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.seed() % count as u64) as usize
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}

/// Makes frames for one design and code.
pub(super) struct FrameMaker<'a> {
    pub subject: &'a Subject,
    pub setup: &'a Setup,
    pub dice: &'a mut Dice,
}

impl FrameMaker<'_> {
    pub fn make(&mut self, recipe: Recipe) -> Draft {
        let code = &self.setup.code;
        let ebn0 = lowest_ebn0(code) + self.dice.below(EBN0_STEPS + 1) as f64 / 4.0;
        let last_stage = code.segments() - 1;
        match recipe {
            Recipe::AnySlot => {
                let earlier = if last_stage > 1 { self.dice.below(last_stage) } else { 0 };
                let (stage, last) =
                    (self.dice.pick(&[earlier, last_stage, last_stage]), self.subject.design.list.size - 1);
                let any = self.dice.below(last + 1);
                let slot = self.dice.pick(&[any, last]);
                self.make(Recipe::winner(stage, slot))
            }
            Recipe::NearMiss(stage) => {
                let Draft { stimulus, aim } = self.make(Recipe::winner(last_stage, 0));
                let miss = (code.check(stage).width() > 0).then_some((stage, 0));
                Draft { stimulus, aim: aim.map(|aim| Aim { miss, ..aim }) }
            }
            Recipe::Steered { starts, stage, slot } => {
                let start = self.dice.pick(starts);
                let stimulus = Stimulus { kind: Kind::Directed, ebn0: None, sent: None, ..self.make(start).stimulus };
                let payload = Some(frames::payload(self.dice.seed(), 0, code.payload_bits()));
                Draft { stimulus, aim: Some(Aim { payload, ..Aim::through(stage.min(last_stage), slot) }) }
            }
            Recipe::AtMargin { starts, stage, slot, excess } => {
                let Draft { stimulus, aim } = self.make(Recipe::Steered { starts, stage, slot });
                let gap = self.subject.design.margin().map(|margin| margin.saturating_add_signed(excess));
                let gap = gap.map(|gap| (stage.min(last_stage), gap));
                Draft { stimulus, aim: aim.map(|aim| Aim { gap, payload: None, ..aim }) }
            }
            _ => Draft { stimulus: self.unsteered(recipe, ebn0), aim: None },
        }
    }

    fn unsteered(&mut self, recipe: Recipe, ebn0: f64) -> Stimulus {
        let (code, format) = (&self.setup.code, &self.subject.design.format);
        let clean_ebn0 = lowest_ebn0(code) + 10.0;
        // A fade could spoil a frame that must be clean.
        let medium = if matches!(recipe, Recipe::CleanCodeword | Recipe::TwoCodewords) {
            Medium::Awgn
        } else {
            self.subject.medium
        };
        let frame = |code: &Code, dice: &mut Dice, ebn0| medium.channel(ebn0, code).frame(code, dice.seed(), 0);
        let stimulus =
            |llrs: &[f64], kind, ebn0, sent| Stimulus { ebn0, sent, ..Stimulus::new(self.setup, format, llrs, kind) };
        let stress = |words| Stimulus::of_words(self.setup, words, Kind::Stress);
        let noise = |dice: &mut Dice| medium.channel(ebn0, code).noise_alone(code.sent_bits(), dice.seed(), 0);
        let step = format.input_value(1 << format.guard_bits);
        match recipe {
            Recipe::Codeword | Recipe::CleanCodeword => {
                let ebn0 = if matches!(recipe, Recipe::Codeword) { ebn0 } else { clean_ebn0 };
                let frame = frame(code, self.dice, ebn0);
                stimulus(&frame.llrs, Kind::Codeword, Some(ebn0), Some(frame.payload))
            }
            Recipe::Noise => stimulus(&noise(self.dice), Kind::Noise, Some(ebn0), None),
            Recipe::OtherRnti => {
                // Changes of one bit are the likeliest to slip through, and no CRC is too narrow to see the lowest.
                let narrowest =
                    code.checks().map(|check| check.width()).filter(|&width| width > 0).min().unwrap_or(1).min(16);
                let one_bit = 1 << self.dice.below(narrowest);
                let change = if self.dice.pick(&[true, false]) { one_bit } else { self.dice.seed() as u16 | one_bit };
                // It takes a strong neighbour to put a margin or scrambling to the test.
                let is_strong = self.subject.design.is_guarded() && self.dice.pick(&[true, false]);
                let ebn0 = if is_strong { clean_ebn0 } else { ebn0 + 2.0 };
                let frame = frame(&code.for_other_user(change), self.dice, ebn0);
                stimulus(&frame.llrs, Kind::OtherRnti, Some(ebn0), Some(frame.payload))
            }
            Recipe::HalfCodeword => {
                let half = code.sent_bits() / 2;
                let (mut frame, lost) = (frame(code, self.dice, ebn0), self.dice.below(2) * half);
                frame.llrs[lost..][..half].copy_from_slice(&noise(self.dice)[..half]);
                stimulus(&frame.llrs, Kind::HalfCodeword, Some(ebn0), Some(frame.payload))
            }
            Recipe::Loud | Recipe::Quiet => {
                let ebn0 = self.dice.pick(&[ebn0, ebn0, clean_ebn0]);
                let frame = frame(code, self.dice, ebn0);
                let steps = match recipe {
                    Recipe::Loud => f64::from(self.dice.pick(&[1, 2, 8]) << (format.channel_bits - 2)),
                    _ => self.dice.pick(&[0.5, 1.0, 2.0]),
                };
                stimulus(&scaled(&frame.llrs, steps * step), Kind::Stress, Some(ebn0), Some(frame.payload))
            }
            Recipe::Flat(signs) => {
                let magnitude = (1 << (format.input_bits() - 2)) >> self.dice.below(2);
                let words = self.make(*signs).stimulus.words;
                stress(words.iter().map(|&word| if word < 0 { -magnitude } else { magnitude }).collect())
            }
            Recipe::FullScale | Recipe::Faint | Recipe::Sparse => stress(self.random_words(recipe)),
            Recipe::FrozenBitsSet => {
                let segment = |segment| {
                    let unfrozen: Vec<usize> = code.info(segment).iter_ones().take(4).chain([0]).collect();
                    let start = self.dice.pick(&unfrozen);
                    let is_set = |position| position >= start && self.dice.pick(&[false, true]);
                    let mut word: Vec<bool> = (0..code.segment_length()).map(is_set).collect();
                    transform(&mut word);
                    word
                };
                let sent = code.sent_of_segments(&Vec::from_iter((0..code.segments()).map(segment)));
                let most = (1 << (format.input_bits() - 1)) - 1;
                stress(sent.into_iter().map(|bit| if bit { -most } else { most }).collect())
            }
            Recipe::TwoCodewords => {
                let channel = medium.channel(clean_ebn0, code);
                let [first, second] =
                    self.close_pair().0.map(|payload| channel.receive(&encoded(code, &payload), self.dice.seed(), 0));
                let sum: Vec<f64> = first.iter().zip(second).map(|(first, second)| first + second).collect();
                stimulus(&scaled(&sum, f64::from(1 << (format.channel_bits - 2)) * step), Kind::Stress, None, None)
            }
            Recipe::Overtaking => stress(self.overtaking()),
            Recipe::AnySlot | Recipe::NearMiss(_) | Recipe::Steered { .. } | Recipe::AtMargin { .. } => {
                unreachable!("these are steered")
            }
        }
    }

    fn random_words(&mut self, recipe: Recipe) -> Vec<i32> {
        let (format, dice) = (&self.subject.design.format, &mut *self.dice);
        let (most, step) = (1 << (format.input_bits() - 1), 1 << format.guard_bits);
        // The words are at the extremes with a chance of one in `rarity`, or never, and otherwise within `reach`.
        let (rarity, reach) = match recipe {
            Recipe::Faint => (None, dice.pick(&[1, 1, 2, 3]) * step),
            Recipe::Sparse => (Some(dice.pick(&[2, 3, 8])), 3 * step),
            _ => (dice.pick(&[None, Some(1)]), most),
        };
        let word = |_| match rarity {
            Some(rarity) if rarity == 1 || dice.below(rarity) == 0 => dice.pick(&[-most, most - 1]),
            _ => dice.below((reach + reach.min(most - 1) + 1) as usize) as i32 - reach,
        };
        (0..self.setup.code.sent_bits()).map(word).collect()
    }

    /// A clean codeword, erased where a rival's first segment differs but for two positions. The first stage weighs a
    /// position by the weaker of its two LLRs and the second by both, so one position can mislead the first alone.
    fn overtaking(&mut self) -> Vec<i32> {
        let (code, format, ([payload, _], differing)) =
            (&self.setup.code, &self.subject.design.format, self.close_pair());
        let (half, step, most) = (code.segment_length(), 1 << format.guard_bits, (1 << (format.channel_bits - 1)) - 1);
        let mut magnitudes = vec![most; code.length()];
        differing.iter().for_each(|&index| magnitudes[index] = 0);
        let is_joined = |&index: &usize| code.way_to(0).next_back().is_some_and(|turn| turn.mask[index]);
        let joined: Vec<usize> = differing.iter().copied().filter(is_joined).collect();
        if !joined.is_empty() {
            let (hidden, misleading) = (self.dice.pick(&joined), self.dice.pick(&differing));
            (magnitudes[hidden], magnitudes[half + hidden], magnitudes[misleading]) = (most, 0, -1);
        }
        let sent = code.in_sent_order(&magnitudes).into_iter().zip(encoded(code, &payload));
        sent.map(|(magnitude, bit)| if bit { -step } else { step } * magnitude).collect()
    }

    /// Two payloads whose first segments differ in few positions, so that few other paths come between them, and
    /// those positions.
    fn close_pair(&mut self) -> ([Bits; 2], Vec<usize>) {
        let code = &self.setup.code;
        let (payload, share) = (frames::payload(self.dice.seed(), 0, code.payload_bits()), code.share(0).len().max(1));
        let first_segment = |payload: &Bits| code.word(0, &code.carried(0, BitSlice::empty(), &payload[code.share(0)]));
        let word = first_segment(&payload);
        let pair = |_| {
            let (mut rival, last_bits) = (payload.clone(), share.min(8));
            let changes = 1 + self.dice.below((1 << last_bits) - 1);
            for bit in (0..last_bits).filter(|back| changes >> back & 1 == 1).map(|back| share - 1 - back) {
                rival.set(bit, !payload[bit]);
            }
            let other = first_segment(&rival);
            ([payload.clone(), rival], Vec::from_iter((0..word.len()).filter(|&index| word[index] != other[index])))
        };
        (0..RIVALS).map(pair).min_by_key(|(_, differing)| differing.len()).expect("there are some")
    }
}

fn encoded(code: &Code, payload: &Bits) -> Bits {
    code.encode(payload).expect("the payload has the code's size")
}

/// The LLRs, scaled to this mean magnitude.
fn scaled(llrs: &[f64], magnitude: f64) -> Vec<f64> {
    let gain = magnitude * llrs.len() as f64 / llrs.iter().map(|llr| llr.abs()).sum::<f64>();
    llrs.iter().map(|llr| llr * gain).collect()
}

/// The Shannon limit for the code's unfrozen bits, to a quarter dB: there most frames fail.
fn lowest_ebn0(code: &Code) -> f64 {
    let unfrozen_rate = code.unfrozen().len() as f64 / code.sent_bits() as f64;
    (40.0 * libm::log10((libm::exp2(2.0 * unfrozen_rate) - 1.0) / (2.0 * code.rate()))).round() / 4.0
}
