//! Many frames in memory: encoded, quantised, and decoded on the SIMD engine with their cycle counts.
//!
//! ```
//! use pppolar::jobs::batch::BatchDecoder;
//!
//! let decoder = BatchDecoder::new(&pppolar::Config::example("default")?);
//! let silence = vec![0.0; 3 * 1024];
//! let batch = decoder.decode(&silence, Some(1), pppolar::Monitor::SILENT)?;
//! assert_eq!(batch.stopped_early, [true; 3]);
//! assert_eq!(batch.cycles, Some(vec![1067; 3]));
//! # Ok::<(), pppolar::Error>(())
//! ```

use std::ops::Range;

use super::margin_watch::MarginWatch;
use super::ranges;
use super::scaling::Scaling;
use crate::arith::{FixedFormat, Numbers};
use crate::bits::Bits;
use crate::code::pair;
use crate::config::Config;
use crate::decode::Decoder;
use crate::decode::simd::{Engine, Frames, Isa, Packed, to_bytes};
use crate::error::{Result, bail, ensure};
use crate::hw::FrameTimer;
use crate::monitor::{Monitor, Warning};
use crate::sim::Runner;
use crate::sim::parallel::{pieces, try_in_order};

/// Encodes payloads that are laid end to end, a byte a bit. Gives the sent bits in the same way.
///
/// # Errors
/// If the bytes are no whole number of payloads, one is neither 0 nor 1, or the run is cancelled.
pub fn encode(config: &Config, payloads: &[u8], monitor: Monitor) -> Result<Vec<u8>> {
    let (bits, mut sent) = (config.code.payload_bits(), Vec::new());
    ensure!(payloads.len().is_multiple_of(bits), "a payload has {bits} bits, but the batch has {}", payloads.len());
    for (index, payload) in payloads.chunks(bits).enumerate() {
        ensure!(
            payload.iter().all(|&bit| bit <= 1),
            "payload {index} (counting from 0) has a bit that is neither 0 nor 1"
        );
        monitor.progress("encoding", index as u64, (payloads.len() / bits) as u64)?;
        let payload: Bits = payload.iter().map(|&bit| bit == 1).collect();
        sent.extend(config.code.encode(&payload)?.into_iter().map(u8::from));
    }
    Ok(sent)
}

/// The word that each real LLR arrives as at the hardware's input.
///
/// # Errors
/// If one is NaN.
pub fn quantise(config: &Config, llrs: &[f64]) -> Result<Vec<i32>> {
    if let Some(at) = llrs.iter().position(|llr| llr.is_nan()) {
        bail!("LLR {at} (counting from 0) is NaN");
    }
    Ok(llrs.iter().map(|&llr| config.format.input_word(llr)).collect())
}

/// A configuration's decoder, ready for batches. It gives the bits of [`Decoder::decode`], far faster.
#[derive(Debug, Clone)]
pub struct BatchDecoder {
    decoder: Decoder,
    format: FixedFormat,
    timer: Option<FrameTimer>,
    scaling: Scaling,
}

/// The results of a batch. Each field has the frames in order.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Batch {
    /// The payloads end to end, a byte a bit.
    pub payloads: Vec<u8>,
    /// Whether the first CRC passed, and whether every later one did.
    pub crc: Vec<[bool; 2]>,
    /// Whether each segment's CRC passed, one frame's after another's.
    pub segment_crc: Vec<bool>,
    /// Whether the frame stopped early.
    pub stopped_early: Vec<bool>,
    /// The first and the last stage's winning metric.
    pub metrics: Vec<[f64; 2]>,
    /// From the last LLR in to the result being ready, where our RTL has this decoder.
    pub cycles: Option<Vec<u64>>,
}

impl BatchDecoder {
    /// Counts the configuration's cycles once, for all batches.
    pub fn new(config: &Config) -> Self {
        let timer = config.require_hardware().is_ok().then(|| FrameTimer::new(config.design(), config.setup()));
        Self { decoder: config.decoder(), format: config.format, timer, scaling: Scaling::new(config) }
    }

    /// Decodes frames of real LLRs, laid end to end. A positive LLR means 0. `threads` is by default one for each core.
    /// The monitor is warned of LLRs that do not suit the quantiser, or that all have one sign, and of a frame
    /// that only passes for lack of `decoder.margin`.
    ///
    /// # Errors
    /// If the LLRs are no whole number of frames, one is NaN, or the run is cancelled.
    pub fn decode<T>(&self, llrs: &[T], threads: Option<usize>, monitor: Monitor) -> Result<Batch>
    where
        T: Copy + Into<f64> + Sync,
    {
        self.run(llrs, Into::into, threads, monitor)
    }

    /// As [`decode`](Self::decode), for the signed words that arrive at the hardware's input.
    ///
    /// # Errors
    /// If the arithmetic is not fixed-point or a word does not fit the input, and as for [`decode`](Self::decode).
    pub fn decode_words(&self, words: &[i32], threads: Option<usize>, monitor: Monitor) -> Result<Batch> {
        let Numbers::Fixed(format) = self.decoder.numbers else {
            bail!("input words have a meaning only where decoder.arithmetic is fixed")
        };
        let bits = format.input_bits();
        if let Some(at) = words.iter().position(|word| !matches!(word >> (bits - 1), -1 | 0)) {
            bail!("{} is {}, which is no signed number of {bits} bits", self.place("word", at), words[at]);
        }
        let step = format.input_value(1);
        self.run(words, move |word| step * f64::from(word), threads, monitor)
    }

    fn frame_length(&self) -> usize {
        self.decoder.code.sent_bits()
    }

    fn place(&self, what: &str, at: usize) -> String {
        format!("{what} {} of frame {} (counting from 0)", at % self.frame_length(), at / self.frame_length())
    }

    fn run<T: Copy + Sync>(
        &self,
        values: &[T],
        to_llr: impl Fn(T) -> f64 + Sync + Copy,
        threads: Option<usize>,
        monitor: Monitor,
    ) -> Result<Batch> {
        let (length, threads) = (self.frame_length(), ranges::threads(threads)?);
        ensure!(values.len().is_multiple_of(length), "a frame has {length} LLRs, but the batch has {}", values.len());
        let count = (values.len() / length) as u64;
        let new_worker = || {
            let (mut engine, mut timer) = (Engine::new(&self.decoder), self.timer.clone());
            let mut watch = MarginWatch::new(&self.decoder);
            move |frames| self.decode_piece(&mut engine, timer.as_mut(), &mut watch, values, to_llr, frames)
        };
        let mut batch = Batch::with_capacity(count as usize, self.decoder.code.payload_bits());
        batch.cycles = self.timer.as_ref().map(|_| Vec::with_capacity(count as usize));
        let (mut scaling, chunk) = (self.scaling, Runner::new(&self.decoder, threads).chunk);
        let mut first_warning = None;
        try_in_order(threads, pieces(0..count, chunk), new_worker, |piece| {
            let (piece, counted, warning) = piece?;
            first_warning = first_warning.take().or(warning);
            batch.append(piece);
            scaling.add(&counted);
            monitor.progress("decoding", batch.crc.len() as u64, count)
        })?;
        scaling.warn(monitor, "the batch", false, "give them with their signs");
        first_warning.inspect(|warning| monitor.warn(warning));
        Ok(batch)
    }

    fn decode_piece<T: Copy>(
        &self,
        engine: &mut Engine,
        timer: Option<&mut FrameTimer>,
        watch: &mut MarginWatch,
        values: &[T],
        to_llr: impl Fn(T) -> f64,
        frames: Range<u64>,
    ) -> Result<(Batch, Scaling, Option<Warning>)> {
        let (length, bits) = (self.frame_length(), self.decoder.code.payload_bits());
        let (memory, count) = (&values[frames.start as usize * length..], (frames.end - frames.start) as usize);
        let (mut piece, mut bounds) = (Batch::with_capacity(count, bits), Vec::with_capacity(count));
        let Self { format, scaling, .. } = *self;
        let mut reader = Reader { memory, length, to_llr: &to_llr, format, scaling, counted: 0, first_nan: None };
        engine.run_from(memory, count, &mut reader, &mut |_, result| {
            piece.push(result, bits);
            bounds.push(result.metric_bound);
        });
        if let Some(at) = reader.first_nan {
            bail!("{} is NaN", self.place("LLR", frames.start as usize * length + at));
        }
        let flags = piece.segment_crc.chunks(self.decoder.code.segments()).zip(&piece.stopped_early);
        let results = memory.chunks(length).zip(flags.map(|(passes, &stopped)| pair::stop(passes, stopped)));
        let words = |frame: &[T]| frame.iter().map(|&value| self.format.input_word(to_llr(value))).collect();
        piece.cycles = timer.map(|timer| results.map(|(frame, stop)| timer.cycles(stop, || words(frame))).collect());
        let results = piece.crc.iter().copied().zip(bounds);
        let warning = watch.check(frames.start, results, &mut |frame, llrs| {
            llrs.iter_mut().zip(&memory[frame * length..]).for_each(|(llr, &value)| *llr = to_llr(value));
        });
        Ok((piece, reader.scaling, warning))
    }
}

/// Hands the engine frames that lie end to end, and counts each once, however often it is read.
struct Reader<'a, T, F> {
    memory: &'a [T],
    length: usize,
    to_llr: &'a F,
    format: FixedFormat,
    scaling: Scaling,
    counted: usize,
    first_nan: Option<usize>,
}

impl<T: Copy, F: Fn(T) -> f64> Frames for Reader<'_, T, F> {
    fn llrs(&mut self, frame: usize, llrs: &mut [f64]) {
        let (values, to_llr) = (&self.memory[frame * self.length..], self.to_llr);
        // One pass without a branch, since a large batch comes from main memory.
        let nans = Isa::best().run(
            #[inline(always)]
            || {
                llrs.iter_mut().zip(values).fold(0usize, |nans, (llr, &value)| {
                    *llr = to_llr(value);
                    nans.wrapping_add(llr.is_nan().into())
                })
            },
        );
        if nans > 0 {
            self.first_nan =
                self.first_nan.or(llrs.iter().position(|llr| llr.is_nan()).map(|at| frame * self.length + at));
            llrs.fill(0.0);
        }
        if frame == self.counted {
            self.scaling.count(llrs);
            self.counted += 1;
        }
    }

    fn bytes(&mut self, frame: usize, words: &mut [i8]) -> bool {
        let (values, to_llr) = (&self.memory[frame * self.length..][..self.length], self.to_llr);
        let Some(losses) = to_bytes(&self.format, values, to_llr, words) else { return false };
        if frame == self.counted {
            self.scaling.record(values.iter().map(|&value| to_llr(value)), losses);
            self.counted += 1;
        }
        true
    }
}

/// Each byte's bits, a byte a bit and the lowest first.
static BITS_OF_BYTE: [[u8; 8]; 256] = {
    let (mut table, mut at) = ([[0; 8]; 256], 0);
    while at < 256 * 8 {
        table[at / 8][at % 8] = ((at / 8) >> (at % 8) & 1) as u8;
        at += 1;
    }
    table
};

impl Batch {
    fn with_capacity(frames: usize, bits: usize) -> Self {
        Self {
            // `push` writes whole bytes' bits.
            payloads: Vec::with_capacity(frames * bits + 8),
            crc: Vec::with_capacity(frames),
            segment_crc: Vec::with_capacity(2 * frames),
            stopped_early: Vec::with_capacity(frames),
            metrics: Vec::with_capacity(frames),
            cycles: None,
        }
    }

    fn push(&mut self, result: &Packed, bits: usize) {
        let end = self.payloads.len() + bits;
        for byte in result.payload.iter().flat_map(|word| word.to_le_bytes()).take(bits.div_ceil(8)) {
            self.payloads.extend_from_slice(&BITS_OF_BYTE[usize::from(byte)]);
        }
        self.payloads.truncate(end);
        self.crc.push(result.crc);
        self.segment_crc.extend(result.segment_crc);
        self.stopped_early.push(result.stopped_early);
        self.metrics.push(result.metrics);
    }

    fn append(&mut self, later: Self) {
        self.payloads.extend(later.payloads);
        self.crc.extend(later.crc);
        self.segment_crc.extend(later.segment_crc);
        self.stopped_early.extend(later.stopped_early);
        self.metrics.extend(later.metrics);
        self.cycles.iter_mut().zip(later.cycles).for_each(|(cycles, later)| cycles.extend(later));
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use super::*;
    use crate::hw::Machine;
    use crate::sim::frames::noisy_frame;
    use crate::testing::Random;

    #[test]
    fn a_batch_has_the_bits_and_cycles_of_the_ticked_model() {
        let mut random = Random::new(3);
        for seed in 0..20 {
            let config = random.any_config(7).with(&["decoder.arithmetic=fixed"]).unwrap();
            let frames = (0..random.pick(&[0, 1, 9])).map(|index| noisy_frame(&config.code, seed, index, 1.0).llrs);
            let llrs: Vec<f64> = frames.flatten().collect();
            let words: Vec<i32> = llrs.iter().map(|&llr| config.format.input_word(llr)).collect();
            let (decoder, mut machine) = (BatchDecoder::new(&config), Machine::new(config.design()));
            // The RTL takes no code of 8 bits, so there are then no cycles.
            let mut expected = Batch { cycles: (config.code.length() > 8).then(Vec::new), ..Batch::default() };
            for words in words.chunks(decoder.frame_length()) {
                let run = machine.run(&config.setup(), words, &mut |_| {});
                expected.payloads.extend(run.decoded.payload.iter().by_vals().map(u8::from));
                expected.crc.push(run.decoded.crc);
                expected.segment_crc.extend(run.decoded.segment_crc);
                expected.stopped_early.push(run.decoded.stopped_early);
                expected.metrics.push(run.decoded.metrics);
                expected.cycles.iter_mut().for_each(|cycles| cycles.push(run.activity.latency()));
            }
            assert_eq!(decoder.decode(&llrs, Some(2), Monitor::SILENT).unwrap(), expected, "{}", config.resolved);
            assert_eq!(decoder.decode_words(&words, None, Monitor::SILENT).unwrap(), expected);
        }
    }

    #[test]
    fn a_batch_warns_as_a_file_does() {
        let heard = std::sync::Mutex::new(Vec::new());
        let hear = |event: crate::Event| {
            if let crate::Event::Warning(warning) = event {
                let (_, text) = warning.message.split_once(": ").unwrap();
                heard.lock().unwrap().push(text.split("; if they are words").next().unwrap().to_owned());
            }
            ControlFlow::Continue(())
        };
        let (monitor, take) = (Monitor::new(&hear), || std::mem::take(&mut *heard.lock().unwrap()));
        let file = tempfile::NamedTempFile::new().unwrap();
        for (example, key, [zero, one], warnings) in [
            ("small", "code.tau=1/2", [2.0, -2.0], 0),
            ("small", "code.sent_bits=56", [4.0, 1020.0], 2),
            ("small", "decoder.arithmetic=min_sum", [4.0, 1020.0], 1),
            ("compact", "code.sent_bits=864", [0.1, -2.0], 1),
        ] {
            let config = Config::example(example).unwrap().with(&[key]).unwrap();
            let frames = (0..70).map(|index| noisy_frame(&config.code, 1, index, 1.0).llrs);
            let llrs = Vec::from_iter(frames.flatten().map(|llr| if llr > 0.0 { zero } else { one }));
            std::fs::write(&file, String::from_iter(llrs.iter().map(|llr| format!("{llr}\n")))).unwrap();
            let from_file = crate::jobs::llr_file::LlrFile { path: file.path().into(), ..Default::default() };
            from_file.for_each_frame(&config, monitor, |_| Ok(())).unwrap();
            let expected = take();
            BatchDecoder::new(&config).decode(&llrs, Some(2), monitor).unwrap();
            assert_eq!((expected.len(), take()), (warnings, expected), "{key}");
        }
    }

    #[test]
    fn a_batch_warns_of_its_first_frame_that_a_margin_would_refuse() {
        let heard = std::sync::Mutex::new(Vec::new());
        let hear = |event: crate::Event| {
            if let crate::Event::Warning(warning) = event {
                heard.lock().unwrap().push(warning.message.clone());
            }
            ControlFlow::Continue(())
        };
        let config = crate::testing::config(&[
            "code={family: polar, n: 16, payload_bits: 1, crc: crc4}",
            "decoder.list_size=32",
        ]);
        let frame = |change| crate::testing::clean(&config.code.for_other_user(change), &Bits::repeat(true, 1), 7.0);
        let llrs = [frame(0).repeat(70), frame(1).repeat(2)].concat();
        BatchDecoder::new(&config).decode(&llrs, Some(2), Monitor::new(&hear)).unwrap();
        assert!(matches!(&heard.lock().unwrap()[..], [message] if message.starts_with("frame 70 ")));
    }

    #[test]
    fn a_bad_batch_is_refused_with_its_place() {
        let decoder = BatchDecoder::new(&Config::example("small").unwrap());
        let refusal = |outcome: Result<Batch>| outcome.unwrap_err().to_string();
        let (mut llrs, mut words) = (vec![1f32; 64 * 600], [0; 128]);
        (llrs[64 * 599 + 3], words[70]) = (f32::NAN, 32);
        assert!(refusal(decoder.decode(&llrs, None, Monitor::SILENT)).starts_with("LLR 3 of frame 599"));
        assert!(refusal(decoder.decode(&llrs[..65], None, Monitor::SILENT)).contains("a frame has 64 LLRs"));
        assert!(refusal(decoder.decode_words(&words, None, Monitor::SILENT)).starts_with("word 6 of frame 1"));
        assert!(
            decoder.decode(&llrs[..64], None, Monitor::new(&|_| ControlFlow::Break(()))).unwrap_err().is_cancelled()
        );
    }
}
