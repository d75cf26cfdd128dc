//! Runs a job without the GIL, while the calling thread hears its events and Ctrl-C.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use pyo3::prelude::*;

use crate::{Event, Monitor};

const POLL: Duration = Duration::from_millis(50);

/// What has happened since Python last heard. Of the progress only the latest is kept.
#[derive(Default)]
struct News {
    /// The listener's method, and its text.
    messages: Vec<(&'static str, String)>,
    progress: Option<(String, u64, u64)>,
}

/// `listener` has the methods `progress`, `note` and `warning`. An exception from one cancels the job, as Ctrl-C does.
pub(super) fn watched<T: Send>(
    listener: &Bound<PyAny>,
    job: impl FnOnce(Monitor) -> crate::Result<T> + Send,
) -> PyResult<T> {
    let (py, news) = (listener.py(), Mutex::new(News::default()));
    let (is_cancelled, has_ended) = (AtomicBool::new(false), AtomicBool::new(false));
    let news = || -> MutexGuard<News> { news.lock().unwrap_or_else(PoisonError::into_inner) };
    let hear = |event: Event| {
        match event {
            Event::Progress { label, done, total } => news().progress = Some((label.into(), done, total)),
            Event::Note(text) => news().messages.push(("note", text.into())),
            Event::Warning(warning) => news().messages.push(("warning", warning.to_string())),
        }
        if is_cancelled.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let tell = || {
        let News { messages, progress } = std::mem::take(&mut *news());
        messages.into_iter().try_for_each(|(method, text)| listener.call_method1(method, (text,)).map(drop))?;
        progress.map(|progress| listener.call_method1("progress", progress)).transpose()?;
        py.check_signals()
    };
    let caller = thread::current();
    thread::scope(|scope| {
        let worker = scope.spawn(|| {
            let outcome = job(Monitor::new(&hear));
            has_ended.store(true, Ordering::Release);
            caller.unpark();
            outcome
        });
        let mut heard = Ok(());
        // A job that panics never says that it has ended.
        while heard.is_ok() && !has_ended.load(Ordering::Acquire) && !worker.is_finished() {
            py.detach(|| thread::park_timeout(POLL));
            heard = tell();
        }
        is_cancelled.store(heard.is_err(), Ordering::Relaxed);
        let outcome = py.detach(|| worker.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        heard.and_then(|()| tell())?;
        Ok(outcome?)
    })
}
