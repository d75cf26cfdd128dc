//! The stages over a batch, by the rules of `decode::two_stage`.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::grid::{ByteRow, Flags, Origin, apart, bytes_from, has_bit};
use super::kernel::{Kernel, Packed, Sink, Source};
use super::lanes::{Lanes, List, MAX_LANES, Paths};
use super::lookahead::Lookahead;
use super::recovery::Recovery;
use super::sliced;
use super::tree::Tree;
use crate::bits::{BitSlice, Bits};
use crate::code::{Code, Covers};
use crate::decode::two_stage::stops;
use crate::decode::{Decoder, Handoff, Options};

const ONE_PATH: Paths = Paths { metrics: [0.0; MAX_LANES], live: [1; MAX_LANES] };

struct Segment<S: Simd> {
    tree: Tree,
    /// The position of each payload and CRC bit.
    places: Vec<usize>,
    /// Each path's `u`, eight positions a word.
    decided: Vec<ByteRow<S>>,
}

/// A frame's first path at the end of a stage.
#[derive(Clone, Copy, Default)]
struct Winner {
    lane: usize,
    passes: bool,
    metric: f64,
}

/// The paths at the end of a stage.
struct Survivors {
    paths: Paths,
    /// A bit for each lane.
    passing: u64,
}

impl Survivors {
    /// The live lanes of the frame that starts at lane `first`.
    fn lanes(&self, first: usize) -> Range<usize> {
        first..first + usize::from(self.paths.live[first])
    }

    fn passes(&self, lane: usize) -> bool {
        self.passing >> lane & 1 == 1
    }

    /// (CRC fails, metric) as one number. No metric is negative, so their bits are in their order.
    fn rank(&self, lane: usize) -> u64 {
        u64::from(!self.passes(lane)) << 63 | self.paths.metrics[lane].to_bits()
    }

    fn winner(&self, first: usize) -> Winner {
        let lane = self.lanes(first).min_by_key(|&lane| self.rank(lane)).expect("a path is live");
        Winner { lane, passes: self.passes(lane), metric: self.paths.metrics[lane] }
    }
}

pub(super) struct Stages<L: Lanes> {
    lanes: L,
    list: L::List,
    code: Code,
    options: Options,
    /// Where the last layer keeps its XOR, laid out as the channel is.
    mask: Vec<Flags<L::Simd>>,
    segments: Vec<Segment<L::Simd>>,
    recovery: Option<Recovery>,
    lookahead: Lookahead,
    llrs: Vec<f64>,
    words: Vec<L::Word>,
    /// Each segment of the frames. A row holds L consecutive positions in the lanes of a frame's L paths.
    channel: [Vec<L::Row>; 2],
    /// A stage's LLRs, and then the scratch rows of its tree.
    rows: Vec<L::Row>,
    /// Each path's codeword in the last stage, eight positions a word.
    codeword: Vec<ByteRow<L::Simd>>,
    /// The payload so far and the last CRC, as `sliced` words.
    message: Vec<u64>,
    dividend: Vec<u64>,
    payload: Vec<u64>,
}

impl<L: Lanes> Stages<L> {
    pub fn new(decoder: &Decoder, lanes: L) -> Self {
        let Decoder { code, options, .. } = decoder.clone();
        let (half, channel_rows) = (code.segment_length(), code.segment_length().div_ceil(options.list.size));
        let codeword = vec![lanes.grid().splat(0); half / 8];
        let in_every_frame = |kept: &BitSlice| {
            let bytes = bytes_from(lanes.grid().simd, &|lane| kept[lane % kept.len()].into());
            has_bit(bytes, 1)
        };
        // One segment takes its LLRs as a first segment does where no XOR is kept.
        let mask = if code.segments() == 1 { Bits::repeat(false, half) } else { code.joins()[0].clone() };
        Self {
            mask: mask.chunks(options.list.size).map(in_every_frame).collect(),
            segments: Vec::from_iter((0..code.segments()).map(|segment| Segment {
                tree: Tree::new(code.info(segment), options.list.nodes),
                places: code.places(segment),
                decided: codeword.clone(),
            })),
            recovery: Recovery::new(decoder),
            lookahead: Lookahead::default(),
            llrs: vec![0.0; code.length()],
            words: vec![L::Word::default(); channel_rows * options.list.size],
            channel: [0, 1].map(|_| vec![lanes.zeros(); channel_rows]),
            rows: vec![lanes.zeros(); 2 * half],
            codeword,
            message: Vec::new(),
            dividend: Vec::new(),
            payload: vec![0; code.payload_bits().div_ceil(64)],
            list: lanes.list(options.list),
            lanes,
            code,
            options,
        }
    }

    /// Quantises `self.llrs` into the lanes of a frame.
    #[inline(always)]
    fn load(&mut self, frame: usize) {
        for (llrs, rows) in self.llrs.chunks_exact(self.code.segment_length()).zip(&mut self.channel) {
            self.lanes.quantise(llrs, &mut self.words);
            // A copy of constant size is one instruction; any other is a call.
            match self.options.list.size {
                1 => deal::<L, 1>(&self.words, rows, frame),
                2 => deal::<L, 2>(&self.words, rows, frame),
                4 => deal::<L, 4>(&self.words, rows, frame),
                8 => deal::<L, 8>(&self.words, rows, frame),
                16 => deal::<L, 16>(&self.words, rows, frame),
                _ => deal::<L, 32>(&self.words, rows, frame),
            }
        }
    }

    /// The τ stage: pre-processing, or post-processing with each path's first codeword.
    #[inline(always)]
    fn fill_rows(&mut self, segment: usize) {
        let (lanes, grid, [upper, lower]) = (self.lanes, *self.lanes.grid(), &self.channel);
        let mut rows = self.rows[..self.code.segment_length()].iter_mut().enumerate();
        for ((&a, &b), &kept) in upper.iter().zip(lower).zip(&self.mask) {
            // The arithmetic is done once for L positions, and each is then spread over its frame's paths.
            let (mut slot, rows) = (grid.first_slot, rows.by_ref().take(grid.list_size));
            if segment == 0 {
                let llrs = lanes.select(kept, lanes.f(a, b), a);
                for (_, row) in rows {
                    *row = lanes.permute(&llrs, slot);
                    slot += 1;
                }
            } else {
                let a = lanes.select(kept, a, lanes.zeros());
                let after_zero = lanes.g(a, b, Flags::splat(grid.simd, false));
                let after_one = lanes.g(a, b, Flags::splat(grid.simd, true));
                for (position, row) in rows {
                    let ones = has_bit(self.codeword[position / 8], 1 << (position % 8));
                    *row = lanes.select(ones, lanes.permute(&after_one, slot), lanes.permute(&after_zero, slot));
                    slot += 1;
                }
            }
        }
    }

    /// Runs a stage, unless a metric outgrows the lanes.
    #[inline(always)]
    fn run_stage(&mut self, segment: usize, entrants: &Paths) -> Option<Survivors> {
        self.list.start(entrants);
        self.fill_rows(segment);
        let (rows, scratch) = self.rows.split_at_mut(self.code.segment_length());
        let Segment { tree, decided, .. } = &mut self.segments[segment];
        let origin = tree.decode(&self.lanes, &mut self.list, &mut self.lookahead, rows, scratch, &mut self.codeword);

        for (decided, &(mut bits)) in decided.iter_mut().zip(&self.codeword) {
            bits ^= bits >> 1 & 0x55;
            bits ^= bits >> 2 & 0x33;
            *decided = bits ^ bits >> 4;
        }
        sliced::transform(decided);
        self.message.clear();
        if segment == 1 {
            self.move_first_stage(origin);
        }
        self.append_unfrozen(segment, self.segments[segment].places.len());

        let (check, covers_all) = (self.code.check(segment), self.code.covers() == Covers::Payload);
        self.dividend.clear();
        self.dividend.extend(&self.message[if covers_all { 0 } else { segment * self.code.share(0).len() }..]);
        sliced::divide(&check, &mut self.dividend);
        let failing = self.dividend.iter().rev().take(check.width()).fold(0, |failing, word| failing | word);
        Some(Survivors { paths: self.list.finish()?, passing: !failing })
    }

    /// Moves the first stage's decisions to the slots of their descendants, and starts the message with them.
    #[inline(always)]
    fn move_first_stage(&mut self, origin: Origin<L::Simd>) {
        for bits in &mut self.segments[0].decided {
            *bits = self.lanes.grid().permute(*bits, origin);
        }
        self.append_unfrozen(0, self.code.share(0).len());
    }

    #[inline(always)]
    fn append_unfrozen(&mut self, segment: usize, count: usize) {
        let (Segment { places, decided, .. }, start) = (&self.segments[segment], self.message.len());
        self.message.resize(start + count, 0);
        for (word, position) in self.message[start..].iter_mut().zip(places) {
            *word = has_bit(decided[position / 8], 1 << (position % 8)).to_bitmask();
        }
    }

    /// Chooses the paths that go on, and moves what they decided to their new slots.
    #[inline(always)]
    fn hand_off(&mut self, first: &Survivors, winners: &[Winner]) -> Paths {
        let (grid, mut entrants) = (*self.lanes.grid(), ONE_PATH);
        let (mut origin, mut going_on) = (grid.first_slot, Vec::with_capacity(grid.list_size));
        for (start, winner) in (0..).step_by(grid.list_size).zip(winners) {
            going_on.clear();
            if self.options.list.handoff == Handoff::List && winner.passes {
                going_on.extend(first.lanes(start).filter(|&lane| first.passes(lane)));
                going_on.sort_by_key(|&lane| first.rank(lane));
            } else {
                going_on.push(winner.lane);
            }
            for (lane, &from) in (start..).zip(&going_on) {
                origin[lane] += (from - start) as u8;
                entrants.metrics[lane] = first.paths.metrics[from] - winner.metric;
            }
            entrants.live[start..][..grid.list_size].fill(going_on.len() as u8);
        }
        for bits in self.codeword.iter_mut().chain(&mut self.segments[0].decided) {
            *bits = grid.permute(*bits, origin);
        }
        entrants
    }

    #[inline(always)]
    fn decode_batch(&mut self, frames: Range<usize>, source: Source, sink: Sink) -> Option<()> {
        let (simd, size, count) = (self.lanes.grid().simd, self.options.list.size, frames.len());
        for frame in 0..count {
            if let Some(recovery) = &mut self.recovery {
                source(frames.start + frame, &mut recovery.received);
                apart(
                    simd,
                    #[inline(always)]
                    || recovery.recover(&mut self.llrs),
                );
            } else {
                source(frames.start + frame, &mut self.llrs);
            }
            self.load(frame);
        }

        let mut winners = [[Winner::default(); MAX_LANES]; 2];
        let (mut entrants, failure_stops) = (ONE_PATH, stops(&self.code, &self.options, false));
        let stops = |first: &Winner| failure_stops && !first.passes;
        let mut stages_run = 0;
        for (segment, winners) in winners.iter_mut().enumerate() {
            let survivors = apart(
                simd,
                #[inline(always)]
                || self.run_stage(segment, &entrants),
            )?;
            let winners = &mut winners[..count];
            winners.iter_mut().enumerate().for_each(|(frame, winner)| *winner = survivors.winner(frame * size));
            stages_run += 1;
            if stages_run == self.segments.len() || winners.iter().all(stops) {
                break;
            }
            entrants = self.hand_off(&survivors, winners);
        }

        for (frame, (first, &second)) in frames.zip(winners[0].iter().zip(&winners[1])) {
            let (stopped_early, lane) = (stops(first), if stages_run == 1 { first.lane } else { second.lane });
            let (first, second, bits) = match (stopped_early, self.code.stops_within_a_stage()) {
                (true, true) => (Winner::default(), Winner::default(), 0),
                // Where others went on, so did a frame that stopped: all its paths descend from its winner.
                (true, _) => (*first, Winner::default(), self.code.share(0).len()),
                (false, _) if self.code.has_joins() => (*first, second, self.code.payload_bits()),
                (false, _) => (*first, Winner { passes: true, ..Winner::default() }, self.code.payload_bits()),
            };
            self.payload.fill(0);
            for (word, bits) in self.payload.iter_mut().zip(self.message[..bits].chunks(64)) {
                *word = sliced::column(bits, lane);
            }
            let (crc, metrics) = ([first.passes, second.passes], [first.metric, second.metric]);
            let attempts = usize::from(!stopped_early);
            sink(frame, &Packed { payload: &self.payload, crc, stopped_early, metrics, attempts });
        }
        Some(())
    }
}

/// Deals out a frame's words, `SIZE` to a row. In line, it would compile to scatters, which are slower.
#[inline(never)]
fn deal<L: Lanes, const SIZE: usize>(words: &[L::Word], rows: &mut [L::Row], frame: usize) {
    for (row, words) in rows.iter_mut().zip(words.as_chunks::<SIZE>().0) {
        L::store(row, frame, words);
    }
}

impl<L: Lanes> Kernel for Stages<L> {
    fn batch(&self) -> usize {
        L::COUNT / self.options.list.size
    }

    fn expect(&mut self, lookahead: Lookahead) {
        self.lookahead = lookahead;
    }

    fn decode(&mut self, frames: Range<usize>, source: Source, sink: Sink) -> bool {
        apart(
            self.lanes.grid().simd,
            #[inline(always)]
            || self.decode_batch(frames, source, sink).is_some(),
        )
    }
}
