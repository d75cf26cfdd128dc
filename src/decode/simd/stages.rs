//! The stages over a batch, by the rules of `decode::stages`.

use std::ops::Range;

use bitvec::field::BitField;
use fearless_simd::prelude::*;

use super::grid::{ByteRow, Flags, apart, has_bit};
use super::kernel::{Frames, Kernel, Packed, Sink};
use super::lanes::{Lanes, List, MAX_LANES, Paths, TILE};
use super::lookahead::Lookahead;
use super::recovery::Recovery;
use super::sliced;
use super::tree::Tree;
use crate::arith::{Float, MIN_SUM, Numbers};
use crate::bits::{BitSlice, Bits};
use crate::code::{Code, Turn, pair, transform};
use crate::decode::stages::{margin, stops};
use crate::decode::{Decoder, Handoff, Options};

const ONE_PATH: Paths = Paths { metrics: [0.0; MAX_LANES], live: [1; MAX_LANES] };

/// The words after each frame's. They fill a short code's row, and keep a tile's frames out of each other's cache sets.
const GAP: usize = 64;

struct Segment {
    tree: Tree,
    /// The position in `u` of each filler, payload and CRC bit.
    places: Vec<usize>,
    /// The joins on the way down to it, after the top one.
    way: Vec<LowerJoin>,
    /// Whether a frame can end here.
    stops: bool,
    /// In the metric's steps.
    margin: f64,
    /// Each frame's.
    winners: [Winner; MAX_LANES],
}

/// A [`Turn`], eight positions to a byte.
struct LowerJoin {
    mask: Vec<u8>,
    left: Option<usize>,
}

/// A frame's first path at the end of a stage.
#[derive(Clone, Copy, Default)]
struct Winner {
    lane: usize,
    passes: bool,
    /// Whether the frame ends here.
    stops: bool,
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
        Winner { lane, passes: self.passes(lane), stops: false, metric: self.paths.metrics[lane] }
    }

    /// Fails a frame's paths that lie beyond the margin. Gives whether there was one to fail.
    fn refuse(&mut self, first: usize, margin: f64) -> bool {
        let (before, metrics) = (self.passing, &self.paths.metrics);
        let least = metrics[self.lanes(first)].iter().copied().fold(f64::INFINITY, f64::min);
        for lane in self.lanes(first) {
            self.passing &= !(u64::from(metrics[lane] - least >= margin) << lane);
        }
        self.passing != before
    }
}

pub(super) struct Stages<L: Lanes> {
    lanes: L,
    list: L::List,
    code: Code,
    options: Options,
    /// Where the top join keeps its XOR, laid out as the channel is.
    mask: Vec<Flags<L::Simd>>,
    segments: Vec<Segment>,
    recovery: Option<Recovery>,
    lookahead: Lookahead,
    llrs: Vec<f64>,
    words: Vec<L::Word>,
    /// Each half of the top join. A row holds L consecutive positions in the lanes of a frame's L paths.
    channel: [Vec<L::Row>; 2],
    /// A stage's LLRs, and then the scratch rows of its tree.
    rows: Vec<L::Row>,
    /// Each path's `u`, eight positions a word.
    decided: Vec<ByteRow<L::Simd>>,
    /// Its codewords likewise, under each join whose halves are both decided.
    codeword: Vec<ByteRow<L::Simd>>,
    /// Any filler, the payload so far and the last CRC, as `sliced` words.
    message: Vec<u64>,
    dividend: Vec<u64>,
    /// One frame's result.
    payload: Vec<u64>,
    passes: Vec<bool>,
    metrics: Vec<f64>,
}

impl<L: Lanes> Stages<L> {
    pub fn new(decoder: &Decoder, lanes: L) -> Self {
        let Decoder { code, options, numbers } = decoder.clone();
        // One segment takes its LLRs as the left half of a join that keeps no XOR.
        let top = code.joins().first().cloned().unwrap_or_else(|| Bits::repeat(false, code.length()));
        let (channel_rows, bytes) =
            (top.len().div_ceil(options.list.size), vec![lanes.grid().splat(0); code.length() / 8]);
        let words = (code.length() + GAP) * if options.list.size == 1 { TILE } else { 1 };
        let in_every_frame = |kept: &BitSlice| {
            Flags::from_bitmask(lanes.grid().simd, kept.load_le::<u64>() * (u64::MAX / (u64::MAX >> (64 - kept.len()))))
        };
        let lower_join = |Turn { mask, left }| LowerJoin {
            mask: mask.chunks(8).map(BitField::load_le).collect(),
            left: left.map(|left| left.start / 8),
        };
        Self {
            mask: top.chunks(options.list.size).map(in_every_frame).collect(),
            segments: Vec::from_iter((0..code.segments()).map(|segment| Segment {
                tree: Tree::new(&code, segment, options.list.nodes),
                places: code.places(segment).into_iter().map(|at| segment * code.segment_length() + at).collect(),
                way: code.way_to(segment).skip(1).map(lower_join).collect(),
                stops: stops::<Float>(&code, &options, segment, &[]),
                margin: match numbers {
                    Numbers::Fixed(format) => margin(&format, &code, &options, segment),
                    Numbers::MinSum | Numbers::Exact => margin(&MIN_SUM, &code, &options, segment),
                },
                winners: [Winner::default(); MAX_LANES],
            })),
            recovery: Recovery::new(decoder),
            lookahead: Lookahead::default(),
            llrs: vec![0.0; code.length()],
            words: vec![L::Word::default(); words],
            channel: [0, 1].map(|_| vec![lanes.zeros(); channel_rows]),
            rows: vec![lanes.zeros(); top.len().max(2 * code.segment_length())],
            decided: bytes.clone(),
            codeword: bytes,
            message: Vec::new(),
            dividend: Vec::new(),
            payload: vec![0; code.payload_bits().div_ceil(64)],
            passes: vec![false; code.segments()],
            metrics: vec![0.0; code.segments()],
            list: lanes.list(options.list),
            lanes,
            code,
            options,
        }
    }

    #[inline(always)]
    fn top_half(&self) -> usize {
        self.code.segment_length().max(self.llrs.len() / 2)
    }

    /// Writes a frame's channel words, from `start` in `self.words`.
    #[inline(always)]
    fn read(&mut self, source: &mut dyn Frames, frame: usize, start: usize) {
        let words = &mut self.words[start..][..self.llrs.len()];
        if let Some(recovery) = &mut self.recovery {
            source.llrs(frame, &mut recovery.received);
            apart(
                self.lanes.grid().simd,
                #[inline(always)]
                || recovery.recover(&mut self.llrs),
            );
        } else if L::as_bytes(words).is_some_and(|bytes| source.bytes(frame, bytes)) {
            return;
        } else {
            source.llrs(frame, &mut self.llrs);
        }
        self.lanes.quantise(&self.llrs, words);
    }

    /// Puts each frame into its lanes.
    #[inline(always)]
    fn load(&mut self, frames: Range<usize>, source: &mut dyn Frames) {
        let (half, size, stride) = (self.top_half(), self.options.list.size, self.llrs.len() + GAP);
        for (frame, number) in frames.clone().enumerate() {
            let place = if size == 1 { frame % TILE } else { 0 };
            self.read(source, number, place * stride);
            for (start, rows) in (0..self.llrs.len()).step_by(half).zip(&mut self.channel) {
                let words = &self.words[start..];
                // A copy of constant size is one instruction; any other is a call.
                match size {
                    1 if place + 1 < TILE && number + 1 < frames.end => {}
                    1 => self.lanes.store_tile(rows, frame - place, words, stride),
                    2 => deal::<L, 2>(words, rows, frame),
                    4 => deal::<L, 4>(words, rows, frame),
                    8 => deal::<L, 8>(words, rows, frame),
                    16 => deal::<L, 16>(words, rows, frame),
                    _ => deal::<L, 32>(words, rows, frame),
                }
            }
        }
    }

    /// The top join: pre-processing, or post-processing with each path's word of the left half.
    #[inline(always)]
    fn fill_rows(&mut self, segment: usize) {
        let (lanes, grid, half, [upper, lower]) = (self.lanes, *self.lanes.grid(), self.top_half(), &self.channel);
        let (mut rows, is_left) = (self.rows[..half].iter_mut().enumerate(), 2 * segment < self.segments.len());
        for ((&a, &b), &kept) in upper.iter().zip(lower).zip(&self.mask) {
            // The arithmetic is done once for L positions, and each is then spread over its frame's paths.
            let (mut slot, rows) = (grid.first_slot, rows.by_ref().take(grid.list_size));
            if is_left {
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

    /// Takes the rows through the joins below the top one. Where an XOR is not kept, a left half has its LLR already.
    #[inline(always)]
    fn descend(&mut self, segment: usize) {
        for LowerJoin { mask, left } in &self.segments[segment].way {
            let (upper, lower) = self.rows[..16 * mask.len()].split_at_mut(8 * mask.len());
            for (position, (a, &mut b)) in upper.iter_mut().zip(lower).enumerate() {
                let (byte, bit) = (position / 8, 1 << (position % 8));
                match (left, mask[byte] & bit != 0) {
                    (None, true) => *a = self.lanes.f(*a, b),
                    (None, false) => {}
                    (Some(left), true) => *a = self.lanes.g(*a, b, has_bit(self.codeword[left + byte], bit)),
                    (Some(_), false) => *a = b,
                }
            }
        }
    }

    /// Runs a stage, unless a metric outgrows the lanes.
    #[inline(always)]
    fn run_stage(&mut self, segment: usize, entrants: &Paths) -> Option<Survivors> {
        self.list.start(entrants);
        self.fill_rows(segment);
        self.descend(segment);
        let (grid, length) = (*self.lanes.grid(), self.code.segment_length());
        let (rows, scratch) = self.rows.split_at_mut(length);
        let (earlier_words, word) = self.codeword[..(segment + 1) * length / 8].split_at_mut(segment * length / 8);
        let tree = &self.segments[segment].tree;
        let origin = tree.decode(&self.lanes, &mut self.list, &mut self.lookahead, rows, scratch, word);

        let (earlier, decided) = self.decided[..earlier_words.len() + word.len()].split_at_mut(earlier_words.len());
        for (decided, &mut mut bits) in decided.iter_mut().zip(word) {
            bits ^= bits >> 1 & 0x55;
            bits ^= bits >> 2 & 0x33;
            *decided = bits ^ bits >> 4;
        }
        transform(decided);
        // Earlier decisions move to the slots of their descendants. No stage needs the codewords after the last.
        let needed = if segment + 1 < self.segments.len() { earlier_words } else { &mut [] };
        for bits in earlier.iter_mut().chain(needed) {
            *bits = grid.permute(*bits, origin);
        }

        self.message.clear();
        for earlier in 0..segment {
            self.append_unfrozen(earlier, self.code.filler(earlier) + self.code.share(earlier).len());
        }
        self.append_unfrozen(segment, self.segments[segment].places.len());
        let check = self.code.check(segment);
        self.dividend.clear();
        // Only the first segment has a filler, which its CRC covers.
        let filler = self.code.filler(0);
        self.dividend.extend(&self.message[self.code.covered(segment).start + if segment > 0 { filler } else { 0 }..]);
        sliced::divide(&check, &mut self.dividend);
        let failing = self.dividend.iter().rev().take(check.width()).fold(0, |failing, word| failing | word);
        Some(Survivors { paths: self.list.finish()?, passing: !failing })
    }

    #[inline(always)]
    fn append_unfrozen(&mut self, segment: usize, count: usize) {
        let (decided, start) = (&self.decided[..], self.message.len());
        self.message.resize(start + count, 0);
        for (word, position) in self.message[start..].iter_mut().zip(&self.segments[segment].places) {
            *word = has_bit(decided[position / 8], 1 << (position % 8)).to_bitmask();
        }
    }

    /// Chooses the paths that go on, and moves what they decided to their new slots.
    #[inline(always)]
    fn hand_off(&mut self, segment: usize, survivors: &Survivors, frames: usize) -> Paths {
        let (grid, mut entrants) = (*self.lanes.grid(), ONE_PATH);
        let (mut origin, mut going_on) = (grid.first_slot, Vec::with_capacity(grid.list_size));
        for (start, winner) in (0..).step_by(grid.list_size).zip(&self.segments[segment].winners[..frames]) {
            going_on.clear();
            if self.options.list.handoff_in(&self.code) == Handoff::List && winner.passes {
                going_on.extend(survivors.lanes(start).filter(|&lane| survivors.passes(lane)));
                going_on.sort_by_key(|&lane| survivors.rank(lane));
            } else {
                going_on.push(winner.lane);
            }
            for (lane, &from) in (start..).zip(&going_on) {
                origin[lane] += (from - start) as u8;
                entrants.metrics[lane] = survivors.paths.metrics[from] - winner.metric;
            }
            entrants.live[start..][..grid.list_size].fill(going_on.len() as u8);
        }
        let end = (segment + 1) * self.code.segment_length() / 8;
        for bits in self.codeword[..end].iter_mut().chain(&mut self.decided[..end]) {
            *bits = grid.permute(*bits, origin);
        }
        // The joins that end with this segment.
        for LowerJoin { mask, left } in self.segments[segment].way.iter().rev() {
            let Some(left) = *left else { break };
            let (upper, lower) = self.codeword[left..].split_at_mut(mask.len());
            for ((upper, lower), &kept) in upper.iter_mut().zip(lower).zip(mask) {
                *upper ^= *lower & kept;
            }
        }
        entrants
    }

    #[inline(always)]
    fn decode_batch(&mut self, frames: Range<usize>, source: &mut dyn Frames, sink: Sink) -> Option<()> {
        let (simd, size, count) = (self.lanes.grid().simd, self.options.list.size, frames.len());
        self.load(frames.clone(), source);

        // A bit for each frame that has stopped.
        let (mut entrants, mut stopped) = (ONE_PATH, 0u64);
        for segment in 0..self.segments.len() {
            let mut survivors = apart(
                simd,
                #[inline(always)]
                || self.run_stage(segment, &entrants),
            )?;
            let Segment { winners, stops, margin, .. } = &mut self.segments[segment];
            for (frame, winner) in winners[..count].iter_mut().enumerate() {
                let refused = margin.is_finite() && survivors.refuse(frame * size, *margin);
                *winner = survivors.winner(frame * size);
                winner.stops = *stops && !winner.passes && !(refused && self.code.stops_within_a_stage());
                stopped |= u64::from(winner.stops) << frame;
            }
            if segment + 1 == self.segments.len() || stopped.count_ones() as usize == count {
                for (frame, number) in frames.enumerate() {
                    sink(number, &self.result(frame, segment));
                }
                break;
            }
            entrants = self.hand_off(segment, &survivors, count);
        }
        Some(())
    }

    /// Where others went on to stage `last`, so did a frame that stopped: all its paths descend from its winner.
    #[inline(always)]
    fn result(&mut self, frame: usize, last: usize) -> Packed<'_> {
        let stop = self.segments[..=last].iter().position(|segment| segment.winners[frame].stops);
        let ended = stop.map_or(last + 1, |stop| stop + usize::from(!self.code.stops_within_a_stage()));
        for (index, segment) in self.segments.iter().enumerate() {
            let winner = if index < ended { segment.winners[frame] } else { Winner::default() };
            (self.passes[index], self.metrics[index]) = (winner.passes, winner.metric);
        }
        let bits = ended.checked_sub(1).map_or(0, |segment| self.code.share(segment).end);
        self.payload.fill(0);
        for (word, bits) in self.payload.iter_mut().zip(self.message[self.code.filler(0)..][..bits].chunks(64)) {
            *word = sliced::column(bits, self.segments[last].winners[frame].lane);
        }
        Packed {
            payload: &self.payload,
            crc: pair::flags(&self.passes, stop.is_some()),
            segment_crc: &self.passes,
            stopped_early: stop.is_some(),
            metrics: pair::metrics(&self.metrics),
            metric_bound: self.metrics.iter().fold(0.0, |bound, &metric| if metric > bound { metric } else { bound }),
            attempts: usize::from(stop.is_none()),
        }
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

    fn decode(&mut self, frames: Range<usize>, source: &mut dyn Frames, sink: Sink) -> bool {
        apart(
            self.lanes.grid().simd,
            #[inline(always)]
            || self.decode_batch(frames, source, sink).is_some(),
        )
    }
}
