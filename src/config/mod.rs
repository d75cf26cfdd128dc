//! The configuration: one YAML file in which every key has a default.

mod channel;
mod checks;
mod code;
pub(crate) mod construction;
pub(crate) mod conventions;
mod decoder;
mod edit;
mod first_code;
mod fixed;
mod hardware;
mod overrides;
pub(crate) mod section;
mod segments;
pub(crate) mod summary;
mod supports;
mod template;
pub(crate) mod yaml;

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::arith::{FixedFormat, Numbers};
use crate::code::Code;
use crate::decode::{Decoder, Handoff, Margin, Options};
use crate::error::{Context, Result, bail, ensure};
use crate::files::{self, Remark};
use crate::hw::{self, Design, Setup};
use crate::monitor::{Monitor, Warning};
use crate::sim::Medium;
use hardware::Hardware;
pub(crate) use overrides::{Variant, split_overrides};
use section::Section;
use supports::Supports;
pub(crate) use template::commented_example;

const VERSION: u32 = 1;

const KEYS: &[&str] = &["version", "code", "decoder", "fixed", "hardware", "channel", "conventions"];
/// The keys that name a file, as JSON pointers.
const FILE_KEYS: [&str; 3] = ["/code/construction/file", "/code/first/code/file", "/code/checks/0/code/file"];
const SECTIONS: [(&str, &[&str]); 6] = [
    ("code", code::KEYS),
    ("decoder", decoder::KEYS),
    ("fixed", fixed::KEYS),
    ("hardware", hardware::KEYS),
    ("channel", channel::KEYS),
    ("conventions", conventions::KEYS),
];

pub(crate) const EXAMPLES: [(&str, &str); 12] = [
    ("default", include_str!("examples/default.yaml")),
    ("safe", include_str!("examples/safe.yaml")),
    ("small", include_str!("examples/small.yaml")),
    ("fast", include_str!("examples/fast.yaml")),
    ("compact", include_str!("examples/compact.yaml")),
    ("modem", include_str!("examples/modem.yaml")),
    ("conventional", include_str!("examples/conventional.yaml")),
    ("tau_zero", include_str!("examples/tau_zero.yaml")),
    ("polar", include_str!("examples/polar.yaml")),
    ("pdcch", include_str!("examples/pdcch.yaml")),
    ("pbch", include_str!("examples/pbch.yaml")),
    ("uci", include_str!("examples/uci.yaml")),
];

/// A built-in example's YAML. `segmented` is an older name of `tau_zero`, which is not the rival `segmentation`.
fn example_text(name: &str) -> Result<&'static str> {
    let name = if section::choose(name, &[("segmented", ())]).is_ok() { "tau_zero" } else { name };
    Ok(section::choose(name, &EXAMPLES).context("built-in example")?.1)
}

/// A checked configuration: a code, its decoder and the hardware's sizes.
///
/// ```
/// let config = pppolar::Config::from_yaml("code: {n: 256, payload_bits: 40, tau: 1/2}")?;
/// assert_eq!(config.code().length(), 256);
/// assert!(config.with(&["code.n=32"]).is_err());
/// # Ok::<(), pppolar::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Config {
    pub(crate) code: Code,
    pub(crate) options: Options,
    pub(crate) numbers: Numbers,
    /// The `fixed` section, whichever arithmetic is chosen.
    pub(crate) format: FixedFormat,
    /// The `frac_bits` at which `decoder.margin` is given.
    margin_frac_bits: i32,
    pub(crate) pes: usize,
    pub(crate) walk: hw::Walk,
    registered_reads: bool,
    /// The codes that the build takes, if they are stated. The code is one of them.
    pub(crate) supports: Option<Supports>,
    pub(crate) medium: Medium,
    /// Every key with its value, defaults filled in. It reads back as the same configuration.
    pub(crate) resolved: Value,
    /// The keys as given, so that defaults follow later overrides.
    given: Value,
    /// How the files and lists that it names were read.
    remarks: Vec<Remark>,
    /// Its own file and those that it names, which no job may write over.
    pub(crate) inputs: Vec<PathBuf>,
}

impl Config {
    /// A built-in example: `default`, `safe`, `small`, `fast`, `compact`, `modem`, `conventional`, `tau_zero`, `polar`,
    /// `pdcch`, `pbch` or `uci`.
    ///
    /// # Errors
    /// If there is no such example.
    pub fn example(name: &str) -> Result<Self> {
        // As shipped, it has nothing to remark on.
        Ok(Self { remarks: Vec::new(), ..Self::from_yaml(example_text(name)?)? })
    }

    /// Reads a configuration from YAML text.
    ///
    /// # Errors
    /// If a key is unknown, out of range, or does not fit another.
    pub fn from_yaml(text: &str) -> Result<Self> {
        Self::resolve(yaml::parse(text)?)
    }

    /// Reads a YAML file. A relative path in it starts at the file's folder.
    ///
    /// # Errors
    /// If the file cannot be read, and as for [`from_yaml`](Self::from_yaml).
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_source(path.as_ref(), &files::read_text(path.as_ref())?, &[""; 0])
    }

    /// This configuration with keys overridden, each written as for `--set`: `code.tau=1/2`.
    ///
    /// # Errors
    /// As for [`from_yaml`](Self::from_yaml).
    pub fn with<S: AsRef<str>>(&self, overrides: &[S]) -> Result<Self> {
        Ok(Self::resolve(overrides::apply(self.given.clone(), overrides)?)?.read_from(&self.inputs))
    }

    /// The code.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// The decoder for the code, in the configured arithmetic.
    pub fn decoder(&self) -> Decoder {
        Decoder { code: self.code.clone(), options: self.options.clone(), numbers: self.numbers }
    }

    /// Reads a file, or else a built-in example of that name, and overrides keys before checking any.
    pub(crate) fn load<S: AsRef<str>>(source: Option<&Path>, overrides: &[S]) -> Result<Self> {
        let Some(source) = source else { return Self::resolve(overrides::apply(Value::Null, overrides)?) };
        let text = match example_text(&source.to_string_lossy()) {
            Ok(_) if !source.is_file() && overrides.is_empty() => return Self::example(&source.to_string_lossy()),
            Ok(text) if !source.is_file() => text.into(),
            Err(_) if !source.exists() && source != Path::new("-") => {
                let names = EXAMPLES.map(|(name, _)| name);
                bail!(
                    "{}: no such file or built-in example{}",
                    source.display(),
                    section::suggest(&source.to_string_lossy(), &names)
                )
            }
            _ => files::read_text(source)?,
        };
        Self::from_source(source, &text, overrides)
    }

    fn from_source<S: AsRef<str>>(source: &Path, text: &str, overrides: &[S]) -> Result<Self> {
        let name = files::name(source);
        ensure!(!text.trim().is_empty(), "{name}: it is empty; for the defaults leave CONFIG out, or write `{{}}`");
        let mut tree = yaml::parse(text).context(&name)?;
        anchor_files(&mut tree, source).context(&name)?;
        Ok(Self::resolve(overrides::apply(tree, overrides)?).context(&name)?.read_from(&[source]))
    }

    /// Adds to its inputs, which stay the same files if the caller changes folder.
    pub(crate) fn read_from(mut self, files: &[impl AsRef<Path>]) -> Self {
        let whole = |file: &Path| file.canonicalize().ok().or((file == Path::new("-")).then(|| file.into()));
        self.inputs.extend(files.iter().filter_map(|file| whole(file.as_ref())));
        self
    }

    pub(crate) fn resolve(given: Value) -> Result<Self> {
        let mut top = Section::new("", given.clone(), KEYS)?;
        top.version("configurations", VERSION)?;
        let code = top.child("code", code::KEYS, code::read)?;
        let ((format, margin_frac_bits), mut options, numbers, hardware) = read_decoder(&mut top, &code)?;
        let Hardware { pes, walk, registered_reads, supports, nodes: _ } = hardware;
        supports.iter().try_for_each(|supports| supports.admit(&code))?;
        let medium = top.child("channel", channel::KEYS, channel::read)?;
        top.forget_if("channel", serde_json::json!({"model": "awgn", "block_symbols": 1}));
        options.conventions = top.child("conventions", conventions::KEYS, conventions::read)?;
        top.forget_if("conventions", serde_json::json!({}));
        let remarks = std::mem::take(&mut top.remarks);
        let named = Vec::from_iter(FILE_KEYS.iter().filter_map(|key| given.pointer(key)).map(section::scalar_text));
        let (resolved, inputs) = (top.finish()?, Vec::new());
        Ok(Self {
            code,
            options,
            numbers,
            format,
            margin_frac_bits,
            pes,
            walk,
            registered_reads,
            supports,
            medium,
            resolved,
            given,
            remarks,
            inputs,
        }
        .read_from(&named))
    }

    /// Another code for the same decoder, from overrides of what can change from frame to frame.
    pub(crate) fn variant(&self, overrides: Vec<&str>) -> Result<Self> {
        let keys = overrides.iter().filter_map(|assignment| assignment.split('=').next());
        for key in keys.map(|key| key.trim().to_lowercase()) {
            ensure!(
                key.split('.').next() == Some("code") || key == "decoder.early_stop",
                "{key} is fixed when the hardware is built; only `code` and decoder.early_stop change from frame to frame"
            );
        }
        let dropped = overrides.iter().flat_map(|assignment| code::keys_ended_by(assignment, self.code.family()));
        let dropped = Vec::from_iter(dropped.map(|key| format!("code.{key}=null")));
        let mut overrides = Vec::from_iter(dropped.iter().map(String::as_str).chain(overrides));
        if self.supports.is_some() {
            return self.with(&overrides).and_then(|variant| self.laid_out_alike(variant));
        }
        // The hardware is the main code's, so the variant's own limit on PEs does not apply.
        overrides.extend(["hardware.pes=1", "hardware.levels_per_pass=1"]);
        let variant = self.with(&overrides)?;
        let (n, built) = (variant.code.length(), self.code.segment_length() * variant.code.segments());
        ensure!(n <= built, "code.n is {n}, but the hardware is built for {built}: make the longest code the main one");
        self.laid_out_alike(variant)
    }

    fn laid_out_alike(&self, variant: Self) -> Result<Self> {
        ensure!(
            variant.code.layout() == self.code.layout(),
            "code.systematic and code.bit_reversed are the same for all the codes of a set"
        );
        Ok(variant)
    }

    /// The build that `hardware.supports` states, or else the smallest that decodes the code.
    pub(crate) fn design(&self) -> Design {
        let least = Design::new(&self.code, self.options.list, self.format, self.pes, self.walk);
        let design = Design { registered_reads: self.registered_reads, ..least };
        self.supports.map_or(design, |supports| supports.sized(design))
    }

    /// What that hardware is loaded with.
    pub(crate) fn setup(&self) -> Setup {
        Setup { code: self.code.clone(), early_stop: self.options.early_stop }
    }

    /// Refuses a decoder that the hardware model and the RTL do not have.
    pub(crate) fn require_hardware(&self) -> Result<()> {
        let segments = self.supports.map_or(2, |supports| supports.codes.segments);
        ensure!(
            segments == 2 || self.options.list.handoff == Handoff::Best,
            "decoder.handoff is `list` and hardware.supports.segments is {segments}, but our hardware hands a list on between only 2"
        );
        hw::supports(&self.decoder())
    }

    /// Refuses a code that `hardware.supports` leaves out.
    pub(crate) fn admit(&self, code: &Code) -> Result<()> {
        self.supports.map_or(Ok(()), |supports| supports.admit(code))
    }

    /// The most segments of a code on its build, and their greatest length.
    pub(crate) fn core(&self) -> (usize, usize) {
        let own = (self.code.segments(), self.code.segment_length());
        self.supports.map_or(own, |supports| (supports.codes.joined_segments(), supports.segment_length))
    }

    /// The value of `decoder.margin` that gives this margin.
    pub(crate) fn margin_key(&self, margin: Margin) -> f64 {
        let is_fixed = matches!(self.numbers, Numbers::Fixed(_));
        libm::scalbn(margin.llrs, if is_fixed { self.format.frac_bits - self.margin_frac_bits } else { 0 })
    }

    /// [`resolved`](Self::resolved), but with the keys that are to follow another code as they were given.
    pub(crate) fn keys_for_another_code(&self) -> Value {
        let mut keys = self.resolved.clone();
        for (section, key) in [("fixed", "frac_bits"), ("decoder", "margin")] {
            keys[section][key] = self.given[section][key].clone();
        }
        keys
    }

    /// Refuses fading, which `command` does not follow.
    pub(crate) fn require_awgn(&self, command: &str) -> Result<()> {
        ensure!(self.medium == Medium::Awgn, "{command} designs for AWGN, so channel.model must be awgn");
        Ok(())
    }

    /// Tells `monitor` how the configuration was read, and of each of the [`warnings`](Self::warnings).
    pub(crate) fn warn(&self, monitor: Monitor) {
        self.remarks.iter().filter(|remark| remark.doubt().is_none()).for_each(|note| note.send(monitor));
        self.warnings().iter().for_each(|warning| monitor.warn(warning));
    }

    /// What is legal but unlikely to be meant.
    pub fn warnings(&self) -> Vec<Warning> {
        let read = self.remarks.iter().filter_map(Remark::doubt).cloned();
        read.chain(code::warnings(&self.code)).chain(self.design_warnings()).collect()
    }

    /// As [`warn`](Self::warn), for a job that builds codes of other sizes from this one, and speaks of each itself.
    pub(crate) fn warn_as_a_base(&self, monitor: Monitor) {
        let is_of_tau = |remark: &Remark| matches!(remark, Remark::Note(text) if text.starts_with("code.tau is auto"));
        self.remarks.iter().filter(|remark| !is_of_tau(remark)).for_each(|remark| remark.send(monitor));
        code::warnings(&self.code).iter().for_each(|warning| monitor.warn(warning));
    }

    /// As [`warn`](Self::warn), and of its false alarms too.
    pub(crate) fn warn_of_all(&self, monitor: Monitor) {
        self.warn(monitor);
        self.alarm_warnings().iter().for_each(|warning| monitor.warn(warning));
    }

    /// Tells `monitor` of the design's warnings, as those of the row or scheme `name` among several.
    pub(crate) fn warn_as(&self, name: &str, monitor: Monitor) {
        self.design_warnings().iter().for_each(|warning| monitor.warn(&warning.about(name)));
    }

    /// The same for a further code, and if asked of the false alarms that the main code does not share.
    pub(crate) fn warn_of_variant(&self, variant: &Self, name: &str, of_alarms: bool, monitor: Monitor) {
        variant.warn_as(name, monitor);
        let (shared, own) = if of_alarms { (self.alarm_warnings(), variant.alarm_warnings()) } else { return };
        own.iter().filter(|warning| !shared.contains(warning)).for_each(|warning| monitor.warn(&warning.about(name)));
    }

    /// Those of the warnings that say that it decodes far worse than it could.
    pub(crate) fn design_warnings(&self) -> Vec<Warning> {
        // A list in the wrong convention needs that mended first.
        let is_misread = self.remarks.iter().filter_map(Remark::doubt).any(|warning| warning.kind == "partial_order");
        if is_misread { Vec::new() } else { checks::warnings(self) }
    }
}

/// The sections `fixed`, `decoder` and `hardware`.
fn read_decoder(top: &mut Section, code: &Code) -> Result<((FixedFormat, i32), Options, Numbers, Hardware)> {
    let words @ (format, margin_frac_bits) = top.child("fixed", fixed::KEYS, |section| fixed::read(section, code))?;
    let (mut options, numbers) =
        top.child("decoder", decoder::KEYS, |section| decoder::read(section, code, format, margin_frac_bits))?;
    let hardware = top.child("hardware", hardware::KEYS, |keys| hardware::read(keys, code, options.list.size))?;
    options.list.nodes = hardware.nodes;
    Ok((words, options, numbers, hardware))
}

/// Makes the relative paths in a configuration start at the folder of its file, `source`.
fn anchor_files(tree: &mut Value, source: &Path) -> Result<()> {
    for pointer in FILE_KEYS {
        let key = pointer[1..].replace('/', ".");
        let Some(file) = tree.pointer_mut(pointer).filter(|file| !file.is_null()) else { continue };
        let path = source.with_file_name(section::scalar_text(file));
        let Some(path) = path.to_str() else {
            bail!("{key} is relative to a folder whose name is not UTF-8: give its whole path")
        };
        *file = path.into();
    }
    Ok(())
}

/// Where `key` belongs, if it is known but stands at the top or in the wrong section, whose own keys are `keys`.
fn home_of_stray(path: &str, keys: &[&str], key: &str) -> Option<String> {
    if keys != KEYS && SECTIONS.iter().all(|&(section, _)| section != path) {
        return None;
    }
    let name = key.rsplit('.').next()?;
    let homes: Vec<String> = SECTIONS
        .iter()
        .filter(|(_, keys)| keys.contains(&name))
        .map(|(section, _)| match key.contains('.') {
            true => format!("`{section}: {{{name}: …}}`"),
            false => format!("`{section}.{name}`"),
        })
        .collect();
    (!homes.is_empty()).then(|| homes.join(" or "))
}

#[cfg(test)]
mod tests;
