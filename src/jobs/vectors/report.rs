//! What a run of `vectors` wrote.

use std::path::{Path, PathBuf};

use serde::{Serialize, Serializer};

use super::{AnsweredBy, Block, Field, Goals, Habit, Reach, WrongDecoders};
use crate::hw::Design;
use crate::jobs::decode::Activity;
use crate::vectors::{Subject, Summary};

/// The set that was written.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Its folder.
    #[serde(serialize_with = "crate::jobs::lossy_path")]
    pub out: PathBuf,
    /// The block that the vectors are for, if they are not for the whole decoder.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub block: Option<Block>,
    /// How many frames, or vectors for a block.
    pub frames: u64,
    /// For a block, whether every input is there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exhaustive: Option<bool>,
    /// The habits that are left open, and so not covered.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub open: Vec<Habit>,
    /// For the whole decoder, what the frames are and do.
    #[serde(flatten)]
    pub contents: Option<Contents>,
    /// For a sign-off set, how far it reaches each kind of goal.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sign_off: Option<Vec<Reach>>,
    /// For a sign-off set, the goals that are waived and open.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub goals: Option<Goals>,
    /// Which wrong decoders the set fails.
    pub wrong_decoders: WrongDecoders,
}

/// What the frames of a set are and do.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Contents {
    /// How many frames are of each kind, such as `codeword`.
    #[serde(serialize_with = "as_map")]
    pub kinds: Vec<(String, u64)>,
    /// Frames that pass every CRC.
    pub accepted: u64,
    /// Frames that stop early.
    pub stopped_early: u64,
    /// Frames with no message for us.
    pub foreign: u64,
    /// Those of them that pass every CRC.
    pub false_accepts: u64,
    /// The hardware's totals, if the set is for a decoder that our hardware has.
    pub activity: Option<Activity>,
    /// The coverage bins.
    pub coverage: Coverage,
    /// The fewest and the most cycles of a frame, if our hardware has the set's decoder or encoder.
    pub cycles: Option<[u64; 2]>,
    /// What the set lets a bench compare.
    pub fields: Vec<Field>,
    /// Where the responses came from.
    pub answered_by: AnsweredBy,
    /// Why our RTL is not the set's decoder or encoder, if it is not.
    pub beyond_hardware: Option<String>,
    #[serde(skip)]
    pub(crate) design: Design,
}

/// Which coverage bins the frames hit.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Coverage {
    /// Each bin that was hit, and by how many frames.
    #[serde(serialize_with = "as_map")]
    pub hit: Vec<(String, u64)>,
    /// The bins that were not, though nothing is known to rule them out.
    pub missed: Vec<String>,
    /// The bins that cannot be hit, each with the reason.
    #[serde(serialize_with = "as_map")]
    pub impossible: Vec<(String, &'static str)>,
}

fn as_map<S: Serializer>(pairs: &[(String, impl Serialize)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(key, value)| (key, value)))
}

impl Report {
    pub(super) fn of_frames(folder: &Path, subject: &Subject, summary: &Summary) -> Self {
        let coverage = &summary.coverage;
        let contents = Contents {
            kinds: summary.kinds.iter().map(|(kind, &count)| (kind.name(), count)).collect(),
            accepted: summary.accepted,
            stopped_early: summary.stopped_early,
            foreign: summary.foreign,
            false_accepts: summary.false_accepts,
            activity: (subject.has_model() && !subject.encodes())
                .then(|| Activity::of(&summary.activity, &subject.design)),
            coverage: Coverage { hit: coverage.hit(), missed: coverage.missed(), impossible: coverage.impossible() },
            cycles: summary.cycles,
            fields: subject.fields.into(),
            answered_by: summary.answered_by,
            beyond_hardware: subject.beyond_hardware.clone(),
            design: subject.design,
        };
        Self { contents: Some(contents), ..Self::new(folder, subject, summary.frames, summary.wrong_decoders.clone()) }
    }

    pub(super) fn new(folder: &Path, subject: &Subject, frames: u64, wrong_decoders: WrongDecoders) -> Self {
        let (out, open) = (folder.into(), subject.open().habits());
        Self {
            out,
            block: None,
            frames,
            exhaustive: None,
            open,
            contents: None,
            sign_off: None,
            goals: None,
            wrong_decoders,
        }
    }
}
