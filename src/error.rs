//! The one error type: a message that names the file, line or key, and the cause.

use std::fmt::{self, Display};
use std::path::Path;

/// Bad input, or a file or tool that could not be used.
#[derive(Debug, Clone)]
pub struct Error {
    message: String,
    kind: Kind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Fault,
    ClosedPipe,
    Cancelled,
    Mismatch,
}

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), kind: Kind::Fault }
    }

    pub(crate) fn cancelled() -> Self {
        Self { message: "cancelled".into(), kind: Kind::Cancelled }
    }

    /// Hardware did not do as the model does, so the job has no result.
    pub(crate) fn mismatch(message: String) -> Self {
        Self { message, kind: Kind::Mismatch }
    }

    pub(crate) fn is_mismatch(&self) -> bool {
        self.kind == Kind::Mismatch
    }

    /// Whether the job ended because its [`Monitor`](crate::Monitor) asked it to.
    pub fn is_cancelled(&self) -> bool {
        self.kind == Kind::Cancelled
    }

    /// Whether the reader of our output went away, which is no fault to report.
    pub(crate) fn is_closed_pipe(&self) -> bool {
        self.kind == Kind::ClosedPipe
    }
}

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        let kind = if error.kind() == std::io::ErrorKind::BrokenPipe { Kind::ClosedPipe } else { Kind::Fault };
        Self { message: error.to_string(), kind }
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        if error.is_io() {
            return std::io::Error::from(error).into();
        }
        Self::new(parser_message(&error))
    }
}

impl From<csv::Error> for Error {
    fn from(error: csv::Error) -> Self {
        Self::new(error.to_string())
    }
}

/// The first `letters` of a text from a file, without its control characters.
pub(crate) fn printable(text: impl ToString, letters: usize) -> String {
    text.to_string().chars().filter(|letter| !letter.is_control()).take(letters).collect()
}

/// A parser's message may quote a damaged key or value whole.
pub(crate) fn parser_message(error: &impl Display) -> String {
    printable(error, 300)
}

/// Says where an error happened.
pub(crate) trait Context<T>: Sized {
    fn context(self, place: impl Display) -> Result<T>;

    fn in_file(self, path: &Path) -> Result<T> {
        self.context(path.display())
    }
}

impl<T, E: Into<Error>> Context<T> for std::result::Result<T, E> {
    fn context(self, place: impl Display) -> Result<T> {
        self.map_err(|error| {
            let error = error.into();
            Error { message: format!("{place}: {}", error.message), ..error }
        })
    }
}

macro_rules! bail {
    ($($message:tt)*) => {
        return Err($crate::error::Error::new($crate::flags::phrase!($($message)*)))
    };
}

macro_rules! ensure {
    ($condition:expr, $($message:tt)*) => {{
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::Error::new($crate::flags::phrase!($($message)*)));
        }
    }};
}

pub(crate) use {bail, ensure};
