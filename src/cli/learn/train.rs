//! `learn`, where it is built in.

use super::Args;
use crate::cli::{MONITOR, Output, Status};
use crate::config::Config;
use crate::error::Result;
use crate::jobs::learn::{self, Evaluation, Report};
use crate::table::{Table, cells, left};

pub(in crate::cli) fn run(args: Args, out: &mut Output) -> Result<Status> {
    #[cfg(unix)]
    restart_with_one_tensor_thread();
    let is_named = args.config.config.is_some();
    let config = if is_named { args.config.read()? } else { Config::for_learning().with(&args.config.set)? };
    let Report { sequence, evaluations } = learn::run(&config, &args.options, MONITOR)?;

    out.object(&sequence)?;
    out.objects(&evaluations)?;
    let (file, best) = (sequence.file.display(), sequence.best_episode);
    out.text(format!("wrote {file}: the best sequence, from episode {best} of {}", sequence.episodes))?;
    if let Some(Evaluation { target_bler, rate, seed, .. }) = evaluations.first() {
        let row = |Evaluation { construction, ebn0, .. }: &Evaluation| {
            let shown = ebn0.map(|ebn0| format!("{:.2} dB ± {:.2}", ebn0.value, ebn0.high - ebn0.value));
            cells![construction, shown.as_deref().unwrap_or("not between -20 and 30 dB")]
        };
        out.text(format!(
            "Eb/N0 for BLER {target_bler:e} at rate {rate:.4}, on noise not used in training (seed {seed}), with 95% intervals:"
        ))?;
        out.text(Table::new([left("construction"), left("Eb/N0")]).whole(evaluations.iter().map(row)))?;
    }
    Ok(Status::Done)
}

/// The matrices are too small to share among threads, and unless this variable is set the tensor library counts the
/// cores anew for every operation, which doubles the time. Only a new process can be given a variable safely.
#[cfg(unix)]
fn restart_with_one_tensor_thread() {
    use std::os::unix::process::CommandExt;
    const THREADS: &str = "RAYON_NUM_THREADS";
    if let (None, Ok(program)) = (std::env::var_os(THREADS), std::env::current_exe()) {
        // This returns only if it fails, and then training is merely slower.
        let _ = std::process::Command::new(program).args(std::env::args_os().skip(1)).env(THREADS, "1").exec();
    }
}
