//! A long run is cut into stretches of frames, each for a simulator of its own.
//!
//! The cuts depend on the frames and the design alone, so the verdict is the same however many run at once.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::ops::Range;

use crate::error::{Context, Error, Result};
use crate::hw::Design;
use crate::vectors::{Response, Stimulus, VectorSet};

/// A stretch's frames times N times L, which makes it about half a second under Verilator.
const WORK: u64 = 1 << 19;
/// Each stretch runs one frame more than it holds.
const FEWEST_FRAMES: u64 = 64;

pub(super) fn work_of_frame(design: &Design) -> u64 {
    (design.n * design.list.size) as u64
}

/// Of equal length, and a power of two in number, which the usual numbers of cores divide.
pub(super) fn cut(frames: Range<u64>, design: &Design, unbroken: bool) -> impl Iterator<Item = Range<u64>> + use<> {
    let length = frames.end - frames.start;
    // Starting a simulator costs a few frames, so a longer run has longer stretches as well as more.
    let longest = FEWEST_FRAMES.max(WORK / work_of_frame(design)).max(3 * length.isqrt());
    let count = if unbroken { 1 } else { length.div_ceil(longest).next_power_of_two() };
    let boundary = move |index: u64| frames.start + length * index / count;
    (0..count).map(move |index| boundary(index)..boundary(index + 1))
}

/// How far one of the set's files has been read.
struct Place {
    name: &'static str,
    reader: BufReader<File>,
    bytes: u64,
    /// The lines that `bytes` covers, and those of the frames read so far.
    lines: u64,
    lines_due: u64,
}

/// Reads a set once, in order, for where each stretch starts in its files and what each frame should give.
pub(super) struct Cursor {
    records: Box<dyn Iterator<Item = Result<(Stimulus, Response)>>>,
    places: [Place; 3],
    /// The responses of the frames before `next`, from `first_wanted` on.
    responses: VecDeque<Response>,
    next: u64,
    first_wanted: u64,
}

impl Cursor {
    pub fn new(set: &VectorSet, first_wanted: u64) -> Result<Self> {
        let place = |name| {
            let path = set.folder.join(format!("{name}.hex"));
            File::open(&path).in_file(&path).map(|file| Place {
                name,
                reader: BufReader::new(file),
                bytes: 0,
                lines: 0,
                lines_due: 0,
            })
        };
        let places = [place("code")?, place("stimulus")?, place("response")?];
        Ok(Self { records: Box::new(set.records()?), places, responses: VecDeque::new(), next: 0, first_wanted })
    }

    fn read_frame(&mut self) -> Result<()> {
        let (stimulus, response) = self.records.next().ok_or_else(|| Error::new("the set has too few frames"))??;
        for (place, lines) in self.places.iter_mut().zip([stimulus.setup.to_packet().len(), stimulus.words.len(), 1]) {
            place.lines_due += lines as u64;
        }
        if self.next >= self.first_wanted {
            self.responses.push_back(response);
        }
        self.next += 1;
        Ok(())
    }

    /// Tells the bench where a frame starts. No later frame's response may have been asked for.
    pub fn plusargs_for(&mut self, frame: u64) -> Result<Vec<String>> {
        while self.next < frame {
            self.read_frame()?;
        }
        assert_eq!(self.next, frame);
        let mut plusargs = Vec::new();
        for place in &mut self.places {
            for _ in place.lines..place.lines_due {
                place.bytes += place.reader.skip_until(b'\n')? as u64;
            }
            place.lines = place.lines_due;
            plusargs.extend([
                format!("+{}_byte={}", place.name, place.bytes),
                format!("+{}_line={}", place.name, place.lines + 1),
            ]);
        }
        Ok(plusargs)
    }

    /// Earlier frames are forgotten.
    pub fn response(&mut self, frame: u64) -> Result<&Response> {
        while self.next <= frame {
            self.read_frame()?;
        }
        self.responses.drain(..self.responses.len() - (self.next - frame) as usize);
        Ok(&self.responses[0])
    }
}
