//! `match`: finds the conventions of someone's decoder, and writes the configuration that has them.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

pub use crate::decode::Habit;
pub use crate::vectors::{Field, WrongDecoders};
pub use crate::verify::matching::{Doubt, Group, Unexplained};
pub use crate::verify::{AnswerLayout, BenchOptions};

use super::ranges;
use crate::config::Config;
use crate::error::{Result, bail, ensure};
use crate::files;
use crate::flags::default_from_flags;
use crate::monitor::{Monitor, Warning};
use crate::vectors::{Fields, Pace, SetWriter, Stimulus, Subject, VectorSet};
use crate::verify::matching::{self, Case, Judge, Outcome, Witness};
use crate::verify::{self, Answers, Bench};

/// Fewer frames confirm nothing, and more than this would not fit in memory.
const MIN_FRAMES: u64 = 100;
const MAX_WORDS: u64 = 1 << 26;

/// Whose answers are explained, and where the configuration goes.
#[derive(Debug, Clone, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// The configuration to write
    #[arg(long, value_name = "FILE", default_value = "matched.yaml")]
    pub out: PathBuf,
    /// Compare only these fields [default: all that the DUT gives, but for cycles]
    #[arg(long, value_name = "FIELDS", value_enum, value_delimiter = ',')]
    pub check: Option<Vec<Field>>,
    /// How many frames the DUT gets in each round: at least one to search on, and one to confirm
    #[arg(long, value_name = "N", default_value_t = 1000)]
    pub frames: u64,
    /// Where a frame that nothing explains goes, as a vector set [default: beside --out]
    #[arg(long, value_name = "DIR")]
    pub debug_out: Option<PathBuf>,
    /// The DUT, the simulator and the traffic.
    #[command(flatten)]
    #[serde(flatten)]
    pub bench: BenchOptions,
    /// In place of a DUT: the files in which your own bench wrote its answers
    #[arg(long, value_name = "FILES", num_args = 1.., requires = "vectors", help_heading = "A response file")]
    #[serde(deserialize_with = "verify::some_files")]
    pub responses: Vec<PathBuf>,
    /// The set whose frames it answered
    #[arg(long, value_name = "DIR", requires = "responses", help_heading = "A response file")]
    pub vectors: Option<PathBuf>,
    /// How those files hold the answers.
    #[command(flatten)]
    #[serde(flatten)]
    pub layout: AnswerLayout,
}

default_from_flags!(Options);

/// What was found.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Whether the written configuration gives every compared field of every answer. If not, it is only the nearest.
    pub matched: bool,
    /// Its file.
    #[serde(serialize_with = "super::lossy_path")]
    pub out: PathBuf,
    /// The fields that were compared, but for the `untested`.
    pub compared: Vec<Field>,
    /// Those that match but prove nothing, since a constant would have matched too. The DUT may not have them.
    pub untested: Vec<Field>,
    /// With a match, which wrong decoders its frames would have failed.
    pub wrong_decoders: WrongDecoders,
    /// The keys in which it differs from the configuration that was given.
    pub changes: Map<String, Value>,
    /// The keys that could have another value too.
    pub undecided: Vec<Doubt>,
    /// The changes that can lose error rate, and what was measured. The monitor hears them too.
    pub losses: Vec<Warning>,
    /// The frames that the search saw.
    pub searched: u64,
    /// The further frames on which its result was checked.
    pub confirmed: u64,
    /// The habits that the configuration leaves open, and that a match so says nothing of.
    pub open: Vec<Habit>,
    /// The frames that count as neither searched nor confirmed, since their answers may depend on those.
    pub left_out: u64,
    /// Without a match, a frame that shows why.
    pub unexplained: Option<Unexplained>,
    /// The vector set that holds that frame.
    pub debug_out: Option<String>,
    /// Whose modules ran, unless the answers came from files. Its set is that of the first frames sent.
    pub evidence: Option<verify::Evidence>,
}

/// Looks for the configuration that explains a decoder's answers. `config` gives what is not looked for: the code, the
/// list size and the input's width. A decoder that nothing explains is a report, and no error.
///
/// # Errors
/// If the options, the RTL or the files cannot be used.
pub fn run(config: &Config, options: &Options, monitor: Monitor) -> Result<Report> {
    let subject = Subject::new(config, &[])?;
    ensure!(
        config.options.both_stages_are_lists(),
        "`match` is for list decoders, so decoder.first and decoder.second must be `list`"
    );
    files::check_writable(&options.out)?;
    let _claim = files::claim([options.out.clone(), options.unexplained_folder()], &config.inputs)?;
    let threads = ranges::threads(options.bench.threads)?;
    let judge = Judge { fields: options.fields(&subject)?, format: config.format, threads, monitor };
    config.warn(monitor);

    let seed = options.bench.seed.into();
    let mut bench = None;
    let outcome = match (&options.vectors, options.responses.is_empty()) {
        (Some(set), false) => {
            ensure!(options.bench.dut.is_empty(), "give --dut or --responses, not both");
            matching::find(config, Witness::Recorded(recorded(config, set, options, monitor)?), judge, seed)?
        }
        (None, true) => {
            ensure!(!options.bench.dut.is_empty(), "name the decoder with --dut, or its answers with --responses");
            ensure!(options.layout == AnswerLayout::default(), "the layout of answers is for --responses");
            let frames = checked_count(&crate::flags::named("frames"), options.frames, config)?;
            let scratch = tempfile::tempdir()?;
            // Every set has the stated design, so that a DUT which takes its parameters from the set stays the same.
            let mut dut = |stimuli: &[Stimulus]| -> Result<Answers> {
                let set = write_set(&scratch.path().join("probes"), &subject, config, stimuli, judge)?;
                let bench = match &mut bench {
                    Some(bench) => bench,
                    None => bench.insert(Bench::build(&set, &options.bench, 3 * frames, monitor)?),
                };
                bench.answers(&set, monitor)
            };
            matching::find(config, Witness::Dut { dut: &mut dut, frames }, judge, seed)?
        }
        _ => bail!("--responses and --vectors go together"),
    };
    Ok(Report { evidence: bench.map(|bench| bench.evidence), ..conclude(outcome, options, judge)? })
}

impl Options {
    fn unexplained_folder(&self) -> PathBuf {
        self.debug_out.clone().unwrap_or_else(|| self.out.with_extension("unexplained"))
    }

    fn fields(&self, subject: &Subject) -> Result<Fields> {
        let named = self.check.as_deref();
        ensure!(
            named.is_none_or(|named| named.contains(&Field::Payload) && !named.contains(&Field::Cycles)),
            "--check must name the payload, which conventions show in, and not cycles, which they do not give"
        );
        let given = if self.responses.is_empty() { Fields::DECODER } else { self.layout.fields(Some(subject)) };
        Ok(verify::fields_to_check(named, given)?.without(Field::Cycles))
    }
}

fn checked_count(name: &str, frames: u64, config: &Config) -> Result<u64> {
    let most = MAX_WORDS / config.code.sent_bits() as u64;
    ensure!(
        (MIN_FRAMES..=most).contains(&frames),
        "`match` takes {MIN_FRAMES} to {most} frames of this code, but {name} has {frames}"
    );
    Ok(frames)
}

fn recorded(config: &Config, folder: &Path, options: &Options, monitor: Monitor) -> Result<Vec<Case>> {
    let set = VectorSet::open(folder)?;
    set.require_decoder("`match`")?;
    set.check_sums()?;
    checked_count(&folder.display().to_string(), set.frame_count(), config)?;
    let stimuli: Vec<Stimulus> = set.frames()?.collect::<Result<_>>()?;
    let (theirs, ours) = (set.design().format.input_bits(), config.format.input_bits());
    ensure!(theirs == ours, "{}: its words have {theirs} bits, but the configuration's have {ours}", folder.display());
    let packet = config.setup().to_packet();
    ensure!(
        stimuli.iter().any(|stimulus| stimulus.setup.to_packet() == packet),
        "{}: no frame has the configuration's code and decoder.early_stop, so its answers cannot show them. \
         Give the configuration that the set was made from",
        folder.display()
    );
    let Answers { answers, fault } = verify::answers_in_files(&set, &options.responses, &options.layout, monitor)?;
    if let Some(fault) = fault {
        bail!("{}: {fault}", files::name(&options.responses[0]));
    }
    Ok(stimuli.into_iter().zip(answers).map(|(stimulus, answer)| Case { stimulus, answer }).collect())
}

fn write_set(
    folder: &Path,
    subject: &Subject,
    config: &Config,
    stimuli: &[Stimulus],
    judge: Judge,
) -> Result<VectorSet> {
    let mut writer = SetWriter::for_subject(folder, &subject.clone().only(judge.fields))?;
    // A frame may have been made for another layout. The code packet is the same in all.
    let mut stimuli = stimuli.to_vec();
    for Stimulus { setup, .. } in &mut stimuli {
        setup.code = setup.code.clone().laid_out(config.code.layout())?;
    }
    writer.extend_with(&stimuli, Pace { threads: judge.threads, watched: 0 }, judge.monitor)?;
    writer.finish(json!({"config": config.resolved}))?;
    VectorSet::open(folder)
}

fn conclude(outcome: Outcome, options: &Options, judge: Judge) -> Result<Report> {
    let Outcome { config, changes, searched, confirmed, left_out, doubts, losses, unexplained, wrong_decoders } =
        outcome;
    let is_shown = |field: &Field| unexplained.is_some() || wrong_decoders.need(field.name());
    let (compared, untested): (Vec<Field>, Vec<Field>) = judge.fields.iter().partition(is_shown);
    ensure!(compared.contains(&Field::Payload), "every payload is all zeros or all ones, which needs no decoder");
    let (fields, frames) = (Fields::from(compared.clone()), searched + confirmed);
    let other_code = changes.iter().filter(|(key, _)| key.starts_with("code.")).map(|(key, value)| {
        let message = format!("the DUT has {key} = {value}: that is another code on the air, and it cannot decode what the stated code's encoder sends");
        Warning::new("other_code", message)
    });
    let untested_margin = doubts.iter().any(Doubt::is_of_any_margin).then(|| {
        let message = "no frame shows whether the DUT has a margin, so decoder.margin is only as stated. \
            To test it, make the probes from the configuration that has it";
        Warning::new("untested_margin", message)
    });
    let warnings =
        Vec::from_iter(other_code.chain(losses.clone()).chain(untested_margin).chain(wrong_decoders.warning()));
    warnings.iter().for_each(|warning| judge.monitor.warn(warning));
    let mut remarks = vec![match &unexplained {
        None => format!("Written by `pppolar match`. It gives the DUT's {fields} in {frames} frames."),
        Some(frame) => {
            format!("NOT A MATCH, only the nearest: {} of {frames} frames differ from the DUT's.", frame.frames)
        }
    }];
    let open = config.options.conventions.open.habits();
    remarks.extend((!open.is_empty()).then(|| format!("Not covered: {}.", Habit::listed(&open))));
    remarks.extend(warnings.iter().map(|warning| format!("Warning: {warning}.")));
    remarks.extend(doubts.iter().map(|doubt| format!("{} could also be {}.", doubt.key, doubt.others_in_words())));
    let remarks: String = remarks.iter().map(|remark| format!("# {remark}\n")).collect();
    files::write_file(&options.out, (remarks + &config.to_yaml()?).as_bytes())?;

    let mut debug_out = None;
    if let Some(Unexplained { stimulus, .. }) = &unexplained {
        let folder = options.unexplained_folder();
        let mut subject = Subject::new(&config, &[])?;
        subject.design = subject.design.grown_for(&stimulus.setup.code);
        // The verdict stands even if the frame cannot be written.
        match write_set(&folder, &subject, &config, std::slice::from_ref(stimulus), judge) {
            Ok(_) => debug_out = Some(folder.to_string_lossy().into()),
            Err(error) if error.is_cancelled() => return Err(error),
            Err(error) => {
                judge.monitor.warn(&Warning::new("not_written", format!("the frame was not written: {error}")))
            }
        }
    }
    Ok(Report {
        matched: unexplained.is_none(),
        out: options.out.clone(),
        compared,
        untested,
        wrong_decoders,
        evidence: None,
        changes: changes.into_iter().map(|(key, value)| (key.into(), value)).collect(),
        undecided: doubts,
        losses,
        searched: searched as u64,
        confirmed: confirmed as u64,
        open,
        left_out: left_out as u64,
        unexplained,
        debug_out,
    })
}
