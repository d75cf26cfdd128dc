//! `decode`.

use super::phrases::counted;
use super::{MONITOR, Output};
use crate::config::Config;
use crate::error::Result;
use crate::jobs::decode::{self, Activity, Frame, Metric, Options};
use crate::jobs::mib::Message;
use crate::table::{Table, cells, left, right};

pub(super) const AFTER_HELP: &str = "\
Examples:
  pppolar decode small --llr frames.txt --json
  pppolar decode --llr capture.hex --llr-format hex --hardware

A positive LLR means 0. If yours mean 1, give --llr-negate: without it a clean frame may still pass both CRCs.
A fault anywhere in a file is refused before any result is printed; a pipe is answered frame by frame.";

pub(super) fn run(config: &Config, options: &Options, out: &mut Output) -> Result<()> {
    let mut frames = 0;
    let total = decode::stream(config, options, MONITOR, |frame| {
        frames += 1;
        if out.json { out.object(frame) } else { out.text(line(&frame)) }
    })?;
    total.map_or(Ok(()), |total| show_activity(out, config, &total, frames))
}

fn line(frame: &Frame) -> String {
    let flags = if frame.segment_crc.len() > 2 { &frame.segment_crc[..] } else { &frame.crc };
    let flags = Vec::from_iter(flags.iter().map(|&passed| if passed { "pass" } else { "fail" })).join(" ");
    let metrics = frame.metrics.map(|metric| match metric {
        Metric::Word(word) => word.to_string(),
        Metric::Real(real) => format!("{real:.3}"),
    });
    let parts = [
        Some(format!("{}  crc {flags}  metrics {}", frame.payload, metrics.join(" "))),
        frame.cycles.map(|cycles| format!("cycles {cycles}")),
        frame.estimated_cycles.map(|cycles| format!("estimated cycles {cycles}")),
        frame.attempts.map(|attempts| format!("attempts {attempts}")),
        frame.stopped_early.then(|| "stopped early".into()),
        frame.implied.as_ref().map(|implied| format!("implies RNTI {:#06x} and {}", implied.rnti, implied.payload)),
        frame.broadcast.as_ref().map(|Message { mib, sfn, half_frame, k_ssb, ssb_index_high }| {
            format!("mib {mib}  sfn {sfn}  half_frame {half_frame}  k_ssb {k_ssb}  ssb_index_high {ssb_index_high}")
        }),
    ];
    Vec::from_iter(parts.into_iter().flatten()).join("  ")
}

/// `total` is the sum over `frames` frames.
fn show_activity(out: &mut Output, config: &Config, total: &Activity, frames: u64) -> Result<()> {
    out.text(format!("\nTotals over {}\n", counted(frames, "frame")))?;
    let phases = total.cycles.iter().map(|(name, cycles)| cells![name, cycles]);
    out.text(Table::new([left("phase"), right("cycles")]).whole(phases) + "\n")?;
    let memories = total.memories.iter().map(|(name, memory)| cells![name, memory.bits, memory.reads, memory.writes]);
    out.text(Table::new([left("memory"), right("bits"), right("reads"), right("writes")]).whole(memories))?;
    out.text(format!(
        "\nPE use: {:.1}% of {} x {} PEs; {} operations in the core, {} in the tau stage",
        100.0 * total.pe_use,
        config.options.list.size,
        config.pes,
        total.pe_operations,
        total.tau_operations
    ))?;
    let clamped = total.saturations;
    out.text(format!(
        "Saturations: input {}, tau stage {}, PE array {}, metric {}",
        clamped.input, clamped.tau_stage, clamped.pe_array, clamped.metric
    ))
}
