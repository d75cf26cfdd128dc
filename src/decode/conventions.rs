//! Habits that other people's decoders have and ours does not. Only the algorithm follows them.

/// The `conventions` section of a configuration.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Conventions {
    /// Whether a path pays at frozen bits while it is the only one.
    pub lone_path_pays: bool,
}

impl Conventions {
    pub const OURS: Self = Self { lone_path_pays: false };

    /// The first key that differs from our own conventions.
    pub fn foreign_key(&self) -> Option<&'static str> {
        let Self { lone_path_pays } = *self;
        lone_path_pays.then_some("conventions.lone_path_pays")
    }
}
