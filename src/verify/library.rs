//! Our RTL: today's, and an earlier release's, frozen, for users' modules that have its inner ports.

use std::io::{Cursor, read_to_string};
use std::sync::LazyLock;

use zip::ZipArchive;

use super::outline::{Declared, Outline};
use crate::hw::rtl::{DUT, Source, embed};

pub(crate) const BENCH: &[Source] = embed!("tb");
pub(crate) const ARCHIVED_RELEASE: &str = "0.2";

/// Paths and texts: `dut/`, and the `tb/ppp_trace.sv` that reaches into it.
static ARCHIVE: LazyLock<Vec<(String, String)>> = LazyLock::new(|| {
    let unpack = || -> zip::result::ZipResult<_> {
        let mut archive = ZipArchive::new(Cursor::new(include_bytes!("../../rtl_tb/release-0.2.zip")))?;
        let files = (0..archive.len()).map(|index| {
            let file = archive.by_index(index)?;
            Ok((file.name()?.to_string(), read_to_string(file)?))
        });
        files.collect()
    };
    unpack().expect("the embedded archive is whole")
});

/// Today's modules, and the archive's.
static MODULES: LazyLock<[Vec<Declared>; 2]> = LazyLock::new(|| {
    [[DUT, BENCH].concat(), archived("dut").collect()]
        .map(|files| files.iter().flat_map(|(_, text)| Outline::of(text).modules).collect())
});

/// The names and texts of the archive's files in `dut` or `tb`.
pub(crate) fn archived(folder: &'static str) -> impl Iterator<Item = Source> {
    ARCHIVE.iter().filter_map(move |(path, text)| Some((path.strip_prefix(folder)?.strip_prefix('/')?, text.as_str())))
}

/// Today's module of this name, and the archive's.
pub(super) fn named(name: &str) -> [Option<&'static Declared>; 2] {
    MODULES.each_ref().map(|modules| modules.iter().find(|module| module.name == name))
}

impl Declared {
    pub(super) fn is_changed(&self) -> bool {
        !MODULES.iter().flatten().any(|ours| ours.body == self.body)
    }

    /// Whether only the archive has its name, or one of its ports.
    pub(super) fn is_older(&self) -> bool {
        let [today, Some(archived)] = named(&self.name) else { return false };
        today.is_none_or(|today| archived.ports.difference(&today.ports).any(|port| self.ports.contains(port)))
    }
}
