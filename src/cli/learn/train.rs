//! `learn`, where it is built in.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde_json::{Map, json};

use super::Args;
use crate::cli::output::{insert_estimate, note, warn};
use crate::cli::{Output, Status};
use crate::code::construction::{Ranking, sequence};
use crate::config::Config;
use crate::error::{Result, ensure};
use crate::files;
use crate::learn::{Agent, Progress, Settings, checkpoint};

/// The time between checkpoints, each with a line of progress.
const SAVE_PERIOD: Duration = Duration::from_secs(10);

pub(in crate::cli) fn run(args: Args, out: &mut Output) -> Result<Status> {
    #[cfg(unix)]
    restart_with_one_tensor_thread();
    let config = load_config(&args)?;
    let Args { batch, learning_rate, ebn0, frames, updates, .. } = args;
    let settings = Settings { seed: args.sampling.seed, batch, learning_rate, ebn0, frames, updates };
    let agent = Agent::new(config.environment()?, settings)?;

    let saved = args.checkpoint.clone().unwrap_or_else(|| PathBuf::from(format!("{}.checkpoint", args.out.display())));
    files::check_writable(&args.out)?;
    files::check_writable(&saved)?;
    ensure!(saved != args.out, "--out and --checkpoint are both {}", saved.display());
    let progress = train(&agent, &config, &saved, args.episodes)?;
    let best = agent.conclude(&progress)?;

    let remarks = [
        format!(
            "Trained by `pppolar learn` for {} episodes; this is the sequence after {}.",
            progress.episodes, best.episode
        ),
        format!("settings: {}", json!(settings)),
        format!("configuration: {}", config.resolved),
    ];
    let text = sequence::to_text(&Ranking::from_worst_first(best.sequence.clone()), &remarks);
    files::write_file(&args.out, text.as_bytes())?;
    out.text(format!(
        "wrote {}: the best sequence, from episode {} of {}",
        args.out.display(),
        best.episode,
        progress.episodes
    ))?;
    out.object(json!({
        "kind": "sequence",
        "file": args.out.to_string_lossy(),
        "episodes": progress.episodes,
        "best_episode": best.episode,
        "worst_first": best.sequence,
    }))?;
    if args.errors > 0 {
        evaluate(&args, &agent, &config, &best.sequence, &progress, out)?;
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

fn load_config(args: &Args) -> Result<Config> {
    if args.config.config.is_some() {
        return args.config.load();
    }
    let config = Config::for_learning().with(&args.config.set)?;
    config.warnings().iter().for_each(warn);
    Ok(config)
}

fn train(agent: &Agent, config: &Config, saved: &Path, episodes: u64) -> Result<Progress> {
    let mut progress =
        if saved.exists() { checkpoint::load(saved, agent, &config.resolved)? } else { agent.start()? };
    let done = progress.episodes;
    ensure!(done <= episodes, "{}: it holds {done} episodes, but --episodes is {episodes}", saved.display());
    if done > 0 {
        note(format!("resuming {} after episode {done}", saved.display()));
    }

    let mut last_saved = Instant::now();
    while progress.episodes < episodes {
        agent.train(&mut progress)?;
        if last_saved.elapsed() >= SAVE_PERIOD || progress.episodes == episodes {
            checkpoint::save(saved, agent, &config.resolved, &progress)?;
            last_saved = Instant::now();
            let [latest, best] = [&progress.latest, &progress.best].map(|trial| trial.bler());
            note(format!("episode {} of {episodes}: trial BLER {latest:.2e}, best {best:.2e}", progress.episodes));
        }
    }
    Ok(progress)
}

fn evaluate(
    args: &Args,
    agent: &Agent,
    config: &Config,
    trained: &[usize],
    progress: &Progress,
    out: &mut Output,
) -> Result<()> {
    let (target, seed, rate) = (args.target_bler, agent.evaluation_seed(), config.code.rate());
    out.text(format!(
        "Eb/N0 for BLER {target:e} at rate {rate:.4}, on noise not used in training (seed {seed}), with 95% intervals:"
    ))?;
    let method = config.resolved["code"]["construction"]["method"].as_str().unwrap_or("configured");
    for (name, decoder) in agent.rivals(method, trained, progress) {
        let threshold = agent.evaluate(&decoder, target, args.errors, args.sampling.threads());
        let ebn0 = threshold.map(|threshold| threshold.ebn0_db);
        let shown = ebn0.map(|ebn0| format!("{:5.2} dB ± {:.2}", ebn0.value, ebn0.high - ebn0.value));
        out.text(format!("  {name:<18} {}", shown.unwrap_or_else(|| "not between -20 and 30 dB".into())))?;
        let fields =
            json!({"kind": "evaluation", "construction": name, "target_bler": target, "rate": rate, "seed": seed});
        let mut record: Map<_, _> = serde_json::from_value(fields)?;
        insert_estimate(&mut record, "ebn0", ebn0);
        out.object(record.into())?;
    }
    Ok(())
}
