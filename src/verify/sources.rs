//! Which files make a bench. Ours are a library, from which the simulator takes each module that the user's lack.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::evidence::Evidence;
use super::library::{ARCHIVED_RELEASE, BENCH, archived, named};
use super::options::BenchOptions;
use super::outline::{Outline, is_in_name};
use super::simulator::{Elaboration, Installed, Sources, TYPES};
use super::user_files::{UserFile, files_in, has_extension, text_of};
use super::vhdl::{Ghdl, Vhdl};
use crate::error::{Error, Result, bail, ensure};
use crate::flags::phrase;
use crate::hw::rtl::DUT;
use crate::vectors::{DESIGN, VectorSet};

/// The user's design inside the bench, as the simulator has put it together.
pub(super) struct Choice {
    pub elaboration: Elaboration,
    pub evidence: Evidence,
}

/// No frame has run yet, so no result can sway the choice between today's RTL and the archive.
pub(super) fn choose(set: &VectorSet, options: &BenchOptions, simulator: &Installed) -> Result<(Choice, Option<Ghdl>)> {
    let mut bare = without_our_decoder(set, options)?;
    let ghdl = Vhdl::among(options, &bare.user_files)?.map(|vhdl| vhdl.for_ghdl(&options.define)).transpose()?;
    bare.user_files.extend(ghdl.iter().map(|ghdl| ghdl.shell.clone()));
    let attempt = |sources| -> Result<Choice> {
        let elaboration = simulator.elaborate(sources).map_err(|error| with_advice_on_ports(error, set))?;
        Ok(Choice { evidence: Evidence::new(set.identity(), &elaboration), elaboration })
    };
    let mut choice = match &options.top {
        Some(top) => {
            let choice = attempt(bare).map_err(|error| with_advice_on_top(error, set.fields().owner()))?;
            ensure!(choice.evidence.ran(top), "--top {top}: the --dut files have no such module");
            choice
        }
        None => around_replacements(&bare, &attempt, !set.is_for_encoder())?,
    };
    ensure!(
        choice.evidence.release.is_none() || set.design().is_version_2(),
        "your modules have the ports of release {ARCHIVED_RELEASE}, whose RTL lacks decoder.margin, code.scrambling, \
         hardware.registered_reads, hardware.supports.first_crc_bits, broadcast and uplink codes, and more than two segments. Use a set without those, or the ports that `pppolar rtl --out kit` now writes"
    );
    choice.elaboration.check()?;
    choice.evidence.check(choice.elaboration.was_given_files())?;
    let (offered, includes) = choice.elaboration.offered_paths();
    let Evidence { ours, yours, .. } = &choice.evidence;
    let copies = yours.iter().filter(|module| !module.changed).map(|module| &module.name);
    let ours = Vec::from_iter(ours.iter().chain(copies).map(String::as_str));
    let (given, includes) = ([&options.dut[..], &offered].concat(), [&options.include[..], &includes].concat());
    refuse_stand_ins(&given, &includes, &ours, choice.elaboration.types())?;
    ghdl.iter().try_for_each(|ghdl| ghdl.amend(&mut choice.evidence))?;
    Ok((choice, ghdl))
}

/// A simulator passes over subfolders, netlists and what a macro leaves out, and then takes our module, or a copy of it.
pub(super) fn refuse_stand_ins(
    given: &[PathBuf],
    includes: &[PathBuf],
    ours: &[&str],
    types: Option<&str>,
) -> Result<()> {
    let headers = includes.iter().flat_map(|folder| files_in(folder).unwrap_or_default());
    let mut waiting = [given, &Vec::from_iter(headers.filter(|path| path.is_file()))].concat();
    let mut seen = BTreeSet::new();
    while let Some(path) = waiting.pop() {
        if path.is_file() {
            refuse_if_ours_ran(&path, ours, types)?;
        } else if seen.insert(path.canonicalize().ok()) {
            waiting.extend(files_in(&path).unwrap_or_default());
        }
    }
    Ok(())
}

fn refuse_if_ours_ran(path: &Path, ours: &[&str], types: Option<&str>) -> Result<()> {
    let is_source = has_extension(path, ["sv", "v", "vg", "vp", "svp", "vhd", "vhdl"]);
    if (ours.is_empty() && types.is_none()) || !(is_source || has_extension(path, ["svh", "vh"])) {
        return Ok(());
    }
    let UserFile { text, outline: Outline { modules, has_types, .. }, .. } = UserFile::read(path)?;
    ensure!(
        !has_types || types.is_none_or(|ran| ran == text) || DUT.contains(&(TYPES, &text)),
        "{}: other types would stand in for these. Name this file in --dut, and no other with types",
        path.display()
    );
    let is_meant = |name: &&&str| {
        let mut forms = modules.iter().filter(|module| module.name == **name).peekable();
        let is_left_out = forms.peek().is_none() && is_source && path.file_stem() == Some(name.as_ref());
        is_left_out || forms.any(|module| module.is_changed())
    };
    let Some(name) = ours.iter().find(is_meant) else { return Ok(()) };
    bail!(
        "{}: our {name} would stand in for it. Name it or add its folder to --dut, with any --define that it needs",
        path.display()
    )
}

pub(super) fn without_our_decoder(set: &VectorSet, options: &BenchOptions) -> Result<Sources> {
    let is_name = |name: &str| !name.is_empty() && name.chars().all(is_in_name);
    for define in &options.define {
        let (name, value) = define.split_once('=').unwrap_or((define, "1"));
        ensure!(
            is_name(name) && is_name(value),
            "--define {define}: write NAME or NAME=VALUE, of letters, digits and underscores"
        );
    }
    let mut defines = options.define.clone();
    if let Some(name) = &options.top {
        ensure!(is_name(name), "--top {name}: this is not the name of a module");
        ensure!(
            set.block().is_none(),
            "--top is for a whole decoder or encoder; to test a block of your own, give it or its wrapper our block's name"
        );
    }
    // A top named ppp_decoder or ppp_encoder takes its parameters from our wrapper.
    let wrapper = options.top.as_ref().filter(|name| name.strip_prefix("ppp_") != Some(set.fields().owner()));
    defines.extend(wrapper.map(|name| format!("PPP_DUT={name}")));
    let bench = BENCH.iter().filter(|(name, _)| wrapper.is_none() || *name != "ppp_wrapper.sv");
    let bench = bench.map(|&(name, text)| (name, text.to_owned()));

    let mut user_files = options.dut.iter().map(|path| UserFile::all_of(path)).collect::<Result<Vec<_>>>()?.concat();
    let mut seen = BTreeSet::new();
    user_files.retain(|file| seen.insert(file.path.canonicalize().ok()));
    Ok(Sources {
        top: if set.block().is_some() { "ppp_block_tb" } else { "ppp_tb" },
        library: bench.chain([(DESIGN, text_of(&set.folder.join(DESIGN))?)]).collect(),
        user_files,
        include_folders: options.include.clone(),
        defines,
        arguments: options.sim_arg.clone(),
        waveform: false,
    })
}

/// A decoder on an encoder's set, or the reverse, lacks the stream that the bench drives.
fn with_advice_on_ports(error: Error, set: &VectorSet) -> Error {
    let (port, flag) = if set.is_for_encoder() { ("payload_tvalid_i", "with") } else { ("llr_tvalid_i", "without") };
    if !error.to_string().contains(port) {
        return error;
    }
    let owner = set.fields().owner();
    Error::new(phrase!(
        "{error}\nThis set is for {owner}s, since it was made {flag} --encoder. Its DUT needs the port {port}"
    ))
}

fn with_advice_on_top(error: Error, owner: &str) -> Error {
    let complaint = error.to_string();
    let mut words = complaint.split(|letter| !is_in_name(letter) && !"./".contains(letter));
    if !words.any(|word| DUT.iter().any(|(name, _)| name.strip_suffix(".sv") == Some(word))) {
        return error;
    }
    Error::new(phrase!(
        "{complaint}\nWith --top none of our {owner} is compiled. If your design uses modules of ours, \
         write them out with `pppolar rtl --out kit`, and add kit/dut to --dut"
    ))
}

pub(super) fn with_our_decoder(bare: &Sources) -> Sources {
    let mut sources = bare.clone();
    sources.add(DUT.iter().copied());
    let types = sources.user_files.iter().position(|file| file.outline.has_types);
    if let Some(types) = types {
        sources.library.remove(TYPES);
        if sources.user_files[types].outline.modules.is_empty() {
            sources.user_files[..=types].rotate_right(1);
        }
    }
    sources
}

/// Today's RTL, unless the user's modules do not build in it, or are the archive's, which has only a decoder.
fn around_replacements(
    bare: &Sources,
    attempt: &dyn Fn(Sources) -> Result<Choice>,
    is_decoder: bool,
) -> Result<Choice> {
    let has_types = bare.user_files.iter().any(|file| file.outline.has_types);
    let today = attempt(with_our_decoder(bare));
    let mut misplaced = None;
    if let Ok(Choice { elaboration, .. }) = &today {
        let older = || elaboration.declared().filter(|(_, module, _)| module.is_older());
        if older().next().is_none() {
            return today;
        }
        misplaced = older().find(|(.., ran)| *ran).map(|(_, module, _)| module.name.clone());
    }

    // The macro makes the archive connect only the ports that release 0.1 had. Neither release had a file of types.
    for define in [None, Some("PPP_VERSION_1_PORTS".to_owned())].into_iter().filter(|_| !has_types && is_decoder) {
        let mut sources = bare.clone();
        sources.add(archived("dut").chain(archived("tb")));
        sources.defines.extend(define);
        // The archive lacks these parameters. It is still tried, so that the refusal can say why.
        for name in [
            "PPP_MARGIN ",
            "PPP_SCRAMBLING ",
            "PPP_FAMILY_PBCH ",
            "PPP_FAMILY_UCI ",
            "PPP_MAX_SEGMENTS ",
            "PPP_REGISTERED_READS ",
            "PPP_FIRST_CRC_BITS ",
        ] {
            sources.library.entry(DESIGN).and_modify(|header| *header = header.replace(name, &format!("NO_{name}")));
        }
        let Ok(Choice { elaboration, evidence }) = attempt(sources) else { continue };
        // The archive must not drop a module that today's RTL would have tested.
        let is_better = match &today {
            Ok(now) => {
                now.evidence.yours.iter().all(|module| evidence.ran(&module.name))
                    && (misplaced.is_some() || evidence.yours.len() > now.evidence.yours.len())
            }
            Err(_) => !evidence.not_run.iter().any(|idle| idle.changed && matches!(named(&idle.name), [Some(_), None])),
        };
        if is_better && !evidence.yours.is_empty() {
            return Ok(Choice {
                elaboration,
                evidence: Evidence { release: Some(ARCHIVED_RELEASE.into()), ..evidence },
            });
        }
    }
    let Some(name) = misplaced else { return today };
    bail!(
        "your {name} has the ports of release {ARCHIVED_RELEASE}, but your other modules need today's RTL; they cannot be mixed"
    )
}
