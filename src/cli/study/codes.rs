//! `study codes`: whole, as a shard, or merged from shards.

use std::path::PathBuf;

use crate::cli::phrases::shell_word;
use crate::cli::{ConfigArgs, MONITOR, Output, Status, note};
use crate::error::Result;
use crate::jobs::study::codes::{self, Options};

pub(super) const AFTER_HELP: &str = "\
Examples:
  pppolar study codes safe --payload-bits 40,140 --sent-bits 432,864
  pppolar study codes safe --grid dci --stop-within 0.6
  pppolar study codes safe --set code.n=2048 --set code.segments=4 --payload-bits 400 --sent-bits 1728
  pppolar study codes my_core.yaml --grid uplink --shard 0/8 --out 0.shard    and 1/8 to 7/8 elsewhere
  pppolar study codes --merge *.shard

code.n and code.segments give the core, and the rest of `code` is searched. An interrupted run resumes.";

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// Give the single run's report from the files of all its shards
    #[arg(long, value_name = "FILES", num_args = 1.., conflicts_with_all = ["config", "set", "shard", "target_bler", "errors", "seed"])]
    #[arg(conflicts_with_all = ["payload_bits", "sent_bits", "rate", "grid", "link"])]
    #[arg(conflicts_with_all = ["max_noise", "max_other_user", "max_wrong_payload", "stop_within"])]
    merge: Vec<PathBuf>,
    #[command(flatten)]
    options: Options,
}

pub(super) fn run(Args { config, mut options, merge }: Args, out: &mut Output) -> Result<Status> {
    let folder = options.out.get_or_insert("codes".into()).clone();
    let report = if merge.is_empty() {
        codes::run(&config.read()?, &options, MONITOR)?
    } else {
        codes::merge(&merge, Some(&folder), MONITOR)?
    };
    if options.shard.is_none() {
        out.objects(&report.rows)?;
        out.text(report.table)?;
        note(format!("\nThe configurations, codes.csv and the plots are in {}.", folder.display()));
    }
    if let Some((main, list)) = report.main_config.zip(report.codes) {
        let [main, list] = [main, list].map(|path| shell_word(path.as_ref()));
        note(format!(
            "For one build that takes the chosen codes, give vectors, study area or study widths: {main} --codes {list}"
        ));
    }
    Ok(Status::Done)
}
