//! The RTL of an earlier release, frozen, for users' modules that have its inner ports.

use std::io::{Cursor, read_to_string};
use std::sync::LazyLock;

use zip::ZipArchive;

pub(crate) const RELEASE: &str = "0.2";

/// Paths and texts: `dut/`, and the `tb/ppp_trace.sv` that reaches into it.
static FILES: LazyLock<Vec<(String, String)>> = LazyLock::new(|| {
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

/// The names and texts of its files in `dut` or `tb`.
pub(crate) fn files(folder: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    FILES.iter().filter_map(move |(path, text)| Some((path.strip_prefix(folder)?.strip_prefix('/')?, text.as_str())))
}
