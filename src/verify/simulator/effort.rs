//! The trade between a quick build and a quick run.

/// How hard Verilator and the C++ compiler work.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::verify) enum Effort {
    Least,
    Usual,
    Most,
}

impl Effort {
    pub const ALL: [Self; 3] = [Self::Least, Self::Usual, Self::Most];

    /// Long loops stay loops, or the C++ of a large decoder takes minutes to compile.
    pub(super) fn verilator_flags(self) -> &'static str {
        match self {
            Self::Least => "--unroll-count 8192 --unroll-stmts 200",
            Self::Usual => "--unroll-count 8192 --unroll-stmts 200 tuning.vlt",
            Self::Most => "--unroll-count 8192 --unroll-stmts 20000 -fno-dfg tuning.vlt",
        }
    }

    pub(super) fn compiler_flag(self) -> &'static str {
        ["-Og", "-O1", "-O2"][self as usize]
    }
}
