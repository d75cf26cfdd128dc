//! Ways to make a frame.

use rand_pcg::Pcg64Mcg;
use rand_pcg::rand_core::Rng;

use super::{Kind, Stimulus};
use crate::bits::Bits;
use crate::code::{Code, transform};
use crate::hw::{Design, Machine, Setup, Step};
use crate::sim::frames::{self, Channel};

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
    /// Full-scale LLRs that agree with the frozen bits only until the list has forked, so that every path pays dearly.
    FrozenBitsSet,
    /// Two codewords on top of each other, so that two paths pass the first CRC.
    TwoCodewords,
    /// Two paths pass the first CRC, and the second stage sees that the one behind is the right one.
    Overtaking,
    /// As `Steered`, to any slot. A result shows only the winner, so this shows what happened to the other paths.
    AnySlot,
    /// A frame made from one of `starts`, in which the path in this slot is a valid codeword at the end of this stage.
    Steered {
        starts: &'static [Recipe],
        stage: usize,
        slot: usize,
    },
}

impl Recipe {
    /// An ordinary frame, steered.
    pub fn winner(stage: usize, slot: usize) -> Self {
        Self::Steered { starts: &[Self::Codeword, Self::Loud], stage, slot }
    }

    /// One of these frames, steered past the first CRC, so that it also meets the second stage.
    pub fn through_both_stages(starts: &'static [Self]) -> Self {
        Self::Steered { starts, stage: 0, slot: 0 }
    }
}

/// The random choices of one frame.
pub(super) struct Dice(pub Pcg64Mcg);

impl Dice {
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
    pub design: &'a Design,
    pub setup: &'a Setup,
    pub machine: &'a mut Machine,
    pub dice: &'a mut Dice,
}

impl FrameMaker<'_> {
    pub fn make(&mut self, recipe: Recipe) -> Stimulus {
        let (code, format) = (&self.setup.code, &self.design.format);
        let ebn0 = lowest_ebn0(code) + self.dice.below(EBN0_STEPS + 1) as f64 / 4.0;
        let clean_ebn0 = lowest_ebn0(code) + 10.0;
        let frame = |code: &Code, dice: &mut Dice, ebn0| frames::noisy_frame(code, dice.seed(), 0, ebn0);
        let stimulus =
            |llrs: &[f64], kind, ebn0, sent| Stimulus { ebn0, sent, ..Stimulus::new(self.setup, format, llrs, kind) };
        let noise = |dice: &mut Dice| Channel::new(ebn0, code.rate()).noise_alone(code.length(), dice.seed(), 0);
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
                let narrowest = code
                    .checks()
                    .iter()
                    .map(|check| check.width())
                    .filter(|&width| width > 0)
                    .min()
                    .unwrap_or(1)
                    .min(16);
                let one_bit = 1 << self.dice.below(narrowest);
                let change = if self.dice.pick(&[true, false]) { one_bit } else { self.dice.seed() as u16 | one_bit };
                let frame = frame(&code.for_other_user(change), self.dice, ebn0 + 2.0);
                stimulus(&frame.llrs, Kind::OtherRnti, Some(ebn0 + 2.0), Some(frame.payload))
            }
            Recipe::HalfCodeword => {
                let (mut frame, lost) = (frame(code, self.dice, ebn0), self.dice.below(2) * code.half());
                frame.llrs[lost..][..code.half()].copy_from_slice(&noise(self.dice)[..code.half()]);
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
                let words =
                    self.make(*signs).words.iter().map(|&word| if word < 0 { -magnitude } else { magnitude }).collect();
                Stimulus { words, ..stimulus(&[], Kind::Stress, None, None) }
            }
            Recipe::FullScale => {
                let (most, extremes_only) = (1 << (format.input_bits() - 1), self.dice.pick(&[false, true]));
                let mut word = || {
                    if extremes_only {
                        self.dice.pick(&[-most, most - 1])
                    } else {
                        self.dice.below(2 * most as usize) as i32 - most
                    }
                };
                Stimulus {
                    words: (0..code.length()).map(|_| word()).collect(),
                    ..stimulus(&[], Kind::Stress, None, None)
                }
            }
            Recipe::FrozenBitsSet => {
                let [first, second] = [0, 1].map(|segment| {
                    let unfrozen: Vec<usize> = code.info(segment).iter_ones().take(4).chain([0]).collect();
                    let start = self.dice.pick(&unfrozen);
                    let mut word: Vec<bool> =
                        (0..code.half()).map(|position| position >= start && self.dice.pick(&[false, true])).collect();
                    transform(&mut word);
                    word
                });
                let upper = first
                    .iter()
                    .zip(&second)
                    .zip(code.mask().iter().by_vals())
                    .map(|((c1, c2), kept)| c1 ^ (kept & c2));
                let most = (1 << (format.input_bits() - 1)) - 1;
                let words = upper.chain(second.iter().copied()).map(|bit| if bit { -most } else { most }).collect();
                Stimulus { words, ..stimulus(&[], Kind::Stress, None, None) }
            }
            Recipe::TwoCodewords => {
                let channel = Channel::new(clean_ebn0, code.rate());
                let [first, second] = self.close_pair().map(|codeword| channel.receive(&codeword, self.dice.seed(), 0));
                let sum: Vec<f64> = first.iter().zip(second).map(|(first, second)| first + second).collect();
                stimulus(&scaled(&sum, f64::from(1 << (format.channel_bits - 2)) * step), Kind::Stress, None, None)
            }
            Recipe::Overtaking => Stimulus { words: self.overtaking(), ..stimulus(&[], Kind::Stress, None, None) },
            Recipe::AnySlot => {
                let (stage, last) = (self.dice.pick(&[0, 1, 1]), self.design.list.size - 1);
                let any = self.dice.below(last + 1);
                let slot = self.dice.pick(&[any, last]);
                self.make(Recipe::winner(stage, slot))
            }
            Recipe::Steered { starts, stage, slot } => {
                let start = self.dice.pick(starts);
                let mut stimulus = Stimulus { kind: Kind::Directed, ebn0: None, sent: None, ..self.make(start) };
                let codeword = encoded(code, &frames::payload(self.dice.seed(), 0, code.payload_bits()));
                for earlier in 0..=stage {
                    self.steer(&mut stimulus, &codeword, earlier, if earlier == stage { slot } else { 0 });
                }
                stimulus
            }
        }
    }

    /// A clean codeword, erased where a rival's first segment differs but for two positions. The first stage weighs a
    /// position by the weaker of its two LLRs and the second by both, so one position can mislead the first alone.
    fn overtaking(&mut self) -> Vec<i32> {
        let (code, format, pair) = (&self.setup.code, &self.design.format, self.close_pair());
        let (half, differing) = (code.half(), first_segment_differences(code, &pair));
        let (step, most) = (1 << format.guard_bits, (1 << (format.channel_bits - 1)) - 1);
        let mut magnitudes = vec![most; code.length()];
        differing.iter().for_each(|&index| magnitudes[index] = 0);
        let joined: Vec<usize> = differing.iter().copied().filter(|&index| code.mask()[index]).collect();
        if !joined.is_empty() {
            let (hidden, misleading) = (self.dice.pick(&joined), self.dice.pick(&differing));
            (magnitudes[hidden], magnitudes[half + hidden], magnitudes[misleading]) = (most, 0, -1);
        }
        magnitudes.iter().zip(&pair[0]).map(|(magnitude, bit)| if *bit { -step } else { step } * magnitude).collect()
    }

    /// Two codewords whose first segments differ in few positions, so that few other paths come between them.
    fn close_pair(&mut self) -> [Bits; 2] {
        let code = &self.setup.code;
        let (payload, share) = (frames::payload(self.dice.seed(), 0, code.payload_bits()), code.shares()[0].max(1));
        let pair = |_| {
            let (mut rival, last_bits) = (payload.clone(), share.min(8));
            let changes = 1 + self.dice.below((1 << last_bits) - 1);
            for bit in (0..last_bits).filter(|back| changes >> back & 1 == 1).map(|back| share - 1 - back) {
                rival.set(bit, !payload[bit]);
            }
            [&payload, &rival].map(|payload| encoded(code, payload))
        };
        (0..RIVALS).map(pair).min_by_key(|pair| first_segment_differences(code, pair).len()).expect("there are some")
    }

    /// Makes the path that ends a stage in `slot` be that segment of `codeword`.
    ///
    /// The code is linear, so flipping the LLRs' signs by a codeword adds it to every path and leaves their metrics,
    /// and so their order, but for ties.
    fn steer(&mut self, stimulus: &mut Stimulus, codeword: &Bits, stage: usize, slot: usize) {
        let mut found = None;
        self.machine.run(self.setup, &stimulus.words, &mut |event| match event.step {
            Step::Fork { partial_sums, .. } if event.stage == stage => found = partial_sums.get(slot).cloned(),
            _ => {}
        });
        let (half, most) = (self.setup.code.half(), (1 << (self.design.format.input_bits() - 1)) - 1);
        for (index, (decided, kept)) in
            found.into_iter().flatten().zip(self.setup.code.mask().iter().by_vals()).enumerate()
        {
            let second = codeword[half + index];
            let differs = decided != if stage == 0 { codeword[index] ^ (kept & second) } else { second };
            for (position, carries_it) in [(index, stage == 0 || kept), (half + index, stage == 1)] {
                if differs && carries_it {
                    stimulus.words[position] = (-stimulus.words[position]).min(most);
                }
            }
        }
    }
}

/// The positions at which two codewords' first segments differ.
fn first_segment_differences(code: &Code, pair: &[Bits; 2]) -> Vec<usize> {
    let first_segment = |word: &Bits, index: usize| word[index] ^ (code.mask()[index] & word[code.half() + index]);
    (0..code.half()).filter(|&index| first_segment(&pair[0], index) != first_segment(&pair[1], index)).collect()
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
    let unfrozen_rate = code.unfrozen().len() as f64 / code.length() as f64;
    (40.0 * libm::log10((libm::exp2(2.0 * unfrozen_rate) - 1.0) / (2.0 * code.rate()))).round() / 4.0
}
