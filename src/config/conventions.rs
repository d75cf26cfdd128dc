//! The `conventions` section. A key is recorded only where it differs from our own convention.

use super::section::Section;
use crate::decode::Conventions;
use crate::error::Result;

pub(super) const KEYS: &[&str] = &["lone_path_pays"];

pub(super) fn read(section: &mut Section) -> Result<Conventions> {
    let lone_path_pays = section.flag("lone_path_pays", false)?;
    section.forget_if("lone_path_pays", false);
    Ok(Conventions { lone_path_pays })
}
