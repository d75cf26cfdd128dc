//! Standard error: progress, remarks and warnings. Nothing here panics if it is closed or full.

use std::fmt::Display;
use std::io::Write;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::error::Result;
use crate::monitor::{Event, Monitor, Warning};

/// Shows a job's events: a bar on a terminal, and a line now and then in a log.
pub(super) const MONITOR: Monitor<'static> = Monitor::new(&hear);

/// As a shell reports a process that Ctrl-C ended.
pub(super) const INTERRUPTED_STATUS: u8 = 130;

static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static STATE: Mutex<State> = Mutex::new(State { bar: None, warnings: Vec::new() });

struct State {
    /// With the time when it last changed.
    bar: Option<(ProgressBar, Instant)>,
    /// Those that no `--json` line has carried yet.
    warnings: Vec<Warning>,
}

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From now on Ctrl-C and SIGTERM cancel the job, and so let it save its work.
pub(super) fn catch_interrupts() -> Result<()> {
    // A second Ctrl-C does not wait for the work in hand. A second SIGTERM does, since schedulers repeat it.
    flag::register_conditional_shutdown(SIGINT, INTERRUPTED_STATUS.into(), INTERRUPTED.clone())?;
    for signal in [SIGINT, SIGTERM] {
        flag::register(signal, INTERRUPTED.clone())?;
    }
    Ok(())
}

fn hear(event: Event) -> ControlFlow<()> {
    match event {
        Event::Progress { label, done, total } => show_progress(label, done, total),
        Event::Note(text) => note(text),
        Event::Warning(warning) => {
            note(format!("warning: {warning}"));
            state().warnings.push(warning.clone());
        }
    }
    if INTERRUPTED.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}

fn show_progress(label: &str, done: u64, total: u64) {
    let mut state = state();
    let (bar, shown) = state.bar.get_or_insert_with(|| {
        let style = ProgressStyle::with_template("{bar:24} {eta:>3} {wide_msg}").expect("the template is valid");
        (ProgressBar::new(total).with_style(style), Instant::now())
    });
    if shown.elapsed() < Duration::from_millis(if bar.is_hidden() { 30_000 } else { 100 }) {
        return;
    }
    *shown = Instant::now();
    if bar.is_hidden() {
        return print(format!("{label} ({:.0}%)", 100.0 * done as f64 / total.max(1) as f64));
    }
    if done < bar.position() {
        bar.reset_eta();
    }
    bar.set_message(label.to_owned());
    bar.set_length(total);
    bar.set_position(done);
}

/// Makes way for a line of output. The next progress brings the bar back.
pub(super) fn clear_progress() {
    if let Some((bar, _)) = state().bar.take() {
        bar.finish_and_clear();
    }
}

/// The warnings since the last call.
pub(super) fn take_warnings() -> Vec<Warning> {
    std::mem::take(&mut state().warnings)
}

pub(super) fn note(line: impl Display) {
    clear_progress();
    print(line);
}

fn print(line: impl Display) {
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(std::io::stderr(), "{line}");
}
