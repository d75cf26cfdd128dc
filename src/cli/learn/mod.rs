//! `learn`.

#[cfg(feature = "learn")]
mod train;

use super::Configured;
use crate::jobs::learn_options::Options;
#[cfg(feature = "learn")]
pub(super) use train::run;

pub(super) const AFTER_HELP: &str = "\
Without CONFIG the code and the decoder are the paper's: N = 64, 20 payload bits, CRCs of 4 and 8 bits, tau = 1/2, L = 16.
A run that was stopped carries on from its checkpoint when the command is given again.
The seed also chooses the first weights and the exploration. Training takes one thread; --threads is for the evaluation.

Example:
  pppolar learn --out learned.txt
  pppolar simulate small --ebn0 3 --set 'code.construction={method: sequence, file: learned.txt}'";

pub(super) type Args = Configured<Options>;

#[cfg(not(feature = "learn"))]
pub(super) fn run(_args: Args, _out: &mut super::Output) -> crate::error::Result<super::Status> {
    crate::error::bail!(
        "this pppolar was built without `learn`, whose tensor library is slow to compile; in the source folder, run `cargo install --locked --path . --features learn`"
    )
}
