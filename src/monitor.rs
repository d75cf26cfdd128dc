//! How a long job reports progress and warnings, and how it is cancelled.

use std::fmt::{self, Display};
use std::ops::ControlFlow;

use serde::Serialize;

use crate::error::{Error, Result};

/// What a job tells its [`Monitor`].
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A step has come this far. It may be sent thousands of times a second.
    #[non_exhaustive]
    Progress {
        /// The step, such as `1.5 dB: 12 errors in 4096 frames`.
        label: &'a str,
        /// The work done, in the units of `total`.
        done: u64,
        /// The work in the whole step.
        total: u64,
    },
    /// A remark for people, such as that a build has started.
    Note(&'a str),
    /// Something that is legal but unlikely to be meant.
    Warning(&'a Warning),
}

/// Something that is legal but unlikely to be meant.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Warning {
    /// A short name for programs to match on, such as `silence_passes`.
    pub kind: &'static str,
    /// What is wrong and what would mend it.
    pub message: String,
}

impl Warning {
    pub(crate) fn new(kind: &'static str, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    /// The same of one row or scheme among several.
    pub(crate) fn about(&self, name: &str) -> Self {
        Self::new(self.kind, format!("{name}: {self}"))
    }
}

impl Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

/// Hears a job's [`Event`]s, on any of the job's threads.
///
/// A callback that breaks at [`Event::Progress`] cancels the job, which then fails with an error that
/// [`is_cancelled`](Error::is_cancelled).
#[derive(Clone, Copy)]
pub struct Monitor<'a>(&'a (dyn Fn(Event) -> ControlFlow<()> + Sync));

impl<'a> Monitor<'a> {
    /// Hears nothing, not even warnings, and never cancels.
    pub const SILENT: Self = Self(&|_| ControlFlow::Continue(()));

    /// Sends every event to `callback`.
    pub const fn new(callback: &'a (dyn Fn(Event) -> ControlFlow<()> + Sync)) -> Self {
        Self(callback)
    }

    /// Fails if the job is to be cancelled.
    pub(crate) fn progress(self, label: &str, done: u64, total: u64) -> Result<()> {
        match (self.0)(Event::Progress { label, done, total }) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Error::cancelled()),
        }
    }

    pub(crate) fn note(self, text: impl Display) {
        let _ = (self.0)(Event::Note(&text.to_string()));
    }

    pub(crate) fn warn(self, warning: &Warning) {
        let _ = (self.0)(Event::Warning(warning));
    }
}
