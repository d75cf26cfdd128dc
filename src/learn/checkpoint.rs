//! A training run on disk, from which it carries on as if it had never stopped.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Agent, Progress};
use crate::error::{Result, bail, ensure};
use crate::sim::saved::{self, Difference};

const FORMAT: &str = "pppolar learn checkpoint";

#[derive(Serialize, Deserialize)]
struct Contents {
    settings: Value,
    config: Value,
    progress: Progress,
}

pub(crate) fn save(path: &Path, agent: &Agent, progress: &Progress) -> Result<()> {
    let contents =
        Contents { settings: json!(agent.settings), config: agent.config.clone(), progress: progress.clone() };
    saved::write(path, FORMAT, &contents)
}

/// The progress in `path`, which must be that of the same run.
pub(crate) fn load(path: &Path, agent: &Agent) -> Result<Progress> {
    let (contents, name): (Contents, _) = (saved::read(path, FORMAT)?, path.display());
    let flag = saved::difference(&contents.settings, &json!(agent.settings));
    let flag = flag.map(|flag| Difference { key: format!("--{}", flag.key.replace('_', "-")), ..flag });
    if let Some(Difference { key, found, wanted }) = flag.or_else(|| saved::difference(&contents.config, &agent.config))
    {
        bail!(
            "{name}: it was trained with {key} {found}, but this run has {wanted}: remove it, or give another --checkpoint"
        );
    }
    ensure!(agent.could_reach(&contents.progress), "{name}: the checkpoint is damaged: no run leads to its progress");
    Ok(contents.progress)
}
