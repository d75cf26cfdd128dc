//! What the hardware model counted, for people.

use crate::cli::Output;
use crate::cli::phrases::counted;
use crate::config::Config;
use crate::error::Result;
use crate::jobs::decode::Activity;
use crate::table::{Table, cells, left, right};

/// `total` is the sum over `frames` frames.
pub(super) fn show(out: &mut Output, config: &Config, total: &Activity, frames: u64) -> Result<()> {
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
