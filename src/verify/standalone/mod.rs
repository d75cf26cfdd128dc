//! A folder that runs a set without us, under any simulator.
//!
//! No simulator tells us what it elaborated there. So the folder has none of our modules that the user's replace, all that
//! have our names are renamed, and each module says in the record that it ran.

mod design;
mod verdict;
mod write;

pub(crate) use design::Standalone;

/// As `digest_of` in folder.svh.
fn digest_of(earlier: u32, bytes: &[u8]) -> u32 {
    let counted = bytes.iter().filter(|&&byte| byte != b'\r');
    counted.fold(earlier, |digest, &byte| (digest ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

const DIGEST_START: u32 = 0x811c_9dc5;
