//! The RTL of the same machine, embedded so that the binary works outside the checkout.

/// A file's name and text.
pub(crate) type Source = (&'static str, &'static str);

/// The files of a folder of `rtl_tb`, by name, as build.rs lists them.
macro_rules! embed {
    ($folder:literal) => {
        include!(concat!(env!("OUT_DIR"), "/", $folder, ".rs"))
    };
}
pub(crate) use embed;

pub(crate) const DUT: &[Source] = embed!("dut");
