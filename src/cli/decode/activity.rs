//! What the hardware model counted, for people.

use crate::cli::Output;
use crate::cli::phrases::counted;
use crate::error::Result;
use crate::hw::{Activity, Design, Phase};

/// `total` is the sum over `frames` frames.
pub(super) fn show(out: &mut Output, design: &Design, total: &Activity, frames: u64) -> Result<()> {
    out.text(format!("\nTotals over {}", counted(frames, "frame")))?;
    out.text(format!("\n{:<16}{:>12}", "phase", "cycles"))?;
    for (name, phase) in Phase::NAMED {
        out.text(format!("{name:<16}{:>12}", total.cycles_in(phase)))?;
    }
    out.text(format!("\n{:<16}{:>12}{:>12}{:>12}", "memory", "bits", "reads", "writes"))?;
    for (name, bits, accesses) in total.memories(design) {
        out.text(format!("{name:<16}{bits:>12}{:>12}{:>12}", accesses.reads, accesses.writes))?;
    }
    out.text(format!(
        "\nPE use: {:.1}% of {} x {} PEs; {} operations in the core, {} in the tau stage",
        100.0 * total.pe_use(design),
        design.list.size,
        design.pes,
        total.pe_operations,
        total.tau_operations
    ))?;
    let clamped = total.saturations;
    out.text(format!(
        "Saturations: input {}, tau stage {}, PE array {}, metric {}",
        clamped.input, clamped.tau_stage, clamped.pe_array, clamped.metric
    ))
}
