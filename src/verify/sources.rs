//! Which files make a bench. Ours are a library, from which the simulator takes each module that the user's lack.

use super::archive;
use super::evidence::{Evidence, Module};
use super::options::BenchOptions;
use super::outline::{Outline, is_in_name};
use super::simulator::{Elaboration, Installed, Sources};
use super::user_files::{UserFile, text_of};
use crate::error::{Error, Result, ensure};
use crate::flags::phrase;
use crate::hw::rtl::{DUT, Source, embed};
use crate::vectors::{DESIGN, VectorSet};

pub(crate) const BENCH: &[Source] = embed!("tb");

/// The user's design inside the bench, as the simulator has put it together.
pub(super) struct Choice {
    pub elaboration: Elaboration,
    pub evidence: Evidence,
}

/// No frame has run yet, so no result can sway the choice between today's RTL and the archive.
pub(super) fn choose(set: &VectorSet, options: &BenchOptions, simulator: &Installed) -> Result<Choice> {
    let bare = without_our_decoder(set, options)?;
    let attempt = |sources| -> Result<Choice> {
        let elaboration = simulator.elaborate(sources)?;
        Ok(Choice { evidence: Evidence::new(set.identity(), &elaboration), elaboration })
    };
    let choice = match &options.top {
        Some(top) => {
            let choice = attempt(bare).map_err(with_advice_on_top)?;
            ensure!(choice.evidence.ran(top), "--top {top}: the --dut files have no such module");
            choice
        }
        None => around_replacements(&bare, &attempt)?,
    };
    choice.evidence.check(!options.dut.is_empty())?;
    Ok(choice)
}

fn without_our_decoder(set: &VectorSet, options: &BenchOptions) -> Result<Sources> {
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
            "--top is for a whole decoder; to test a block of your own, give it or its wrapper our block's name"
        );
    }
    // A top named ppp_decoder takes its parameters from our wrapper.
    let wrapper = options.top.as_ref().filter(|name| *name != "ppp_decoder");
    defines.extend(wrapper.map(|name| format!("PPP_DUT={name}")));
    let bench = BENCH.iter().filter(|(name, _)| wrapper.is_none() || *name != "ppp_wrapper.sv");
    let bench = bench.map(|&(name, text)| (name, text.to_owned()));

    let mut user_files = options.dut.iter().map(|path| UserFile::all_of(path)).collect::<Result<Vec<_>>>()?.concat();
    let mut seen = std::collections::BTreeSet::new();
    user_files.retain(|file| seen.insert(file.path.canonicalize().ok()));
    Ok(Sources {
        top: if set.block().is_some() { "ppp_block_tb" } else { "ppp_tb" },
        library: bench.chain([(DESIGN, text_of(&set.folder.join(DESIGN))?)]).collect(),
        types: Vec::new(),
        user_files,
        include_folders: options.include.clone(),
        defines,
        arguments: options.sim_arg.clone(),
        waveform: false,
    })
}

fn with_advice_on_top(error: Error) -> Error {
    let complaint = error.to_string();
    let words = complaint.split(|letter| !is_in_name(letter) && !"./".contains(letter));
    if !{ words }.any(|word| is_in(DUT.iter().copied(), word)) {
        return error;
    }
    Error::new(phrase!(
        "{complaint}\nWith --top none of our decoder is compiled. If your design uses modules of ours, \
         write them out with `pppolar rtl --out kit`, and add kit/dut to --dut"
    ))
}

fn is_in(mut files: impl Iterator<Item = Source>, module: &str) -> bool {
    files.any(|(name, _)| name.strip_suffix(".sv") == Some(module))
}

/// Today's RTL, unless the user's modules do not build in it, or more of them run in the archive.
fn around_replacements(bare: &Sources, attempt: &dyn Fn(Sources) -> Result<Choice>) -> Result<Choice> {
    let (mut current, mut has_own_types) = (bare.clone(), false);
    for &(name, text) in DUT {
        if Outline::of(text).modules.is_empty() {
            if let Some(own) = current.user_files.iter().position(|file| file.path.ends_with(name)) {
                current.user_files[..=own].rotate_right(1);
                has_own_types = true;
                continue;
            }
            current.types.push(name);
        }
        current.library.insert(name, text.into());
    }
    let mut chosen = attempt(current);
    if has_own_types || bare.user_files.is_empty() && bare.arguments.is_empty() {
        return chosen;
    }

    let places =
        |module: &Module| (is_in(DUT.iter().copied(), &module.name), is_in(archive::files("dut"), &module.name));
    for define in [None, Some("PPP_VERSION_1_PORTS".to_owned())] {
        if chosen.as_ref().is_ok_and(|now| now.evidence.not_run.iter().all(|idle| places(idle) != (false, true))) {
            break;
        }
        let mut sources = bare.clone();
        sources
            .library
            .extend(archive::files("dut").chain(archive::files("tb")).map(|(name, text)| (name, text.into())));
        sources.defines.extend(define);
        let Ok(mut older) = attempt(sources) else { continue };
        // The archive must not drop a module that today's RTL would have tested.
        let (ran, idle) = (&older.evidence.yours, &older.evidence.not_run);
        let is_better = match &chosen {
            Ok(now) => {
                ran.len() > now.evidence.yours.len()
                    && now.evidence.yours.iter().all(|module| older.evidence.ran(&module.name))
            }
            Err(_) => !idle.iter().any(|module| module.changed && places(module) == (true, false)),
        };
        if is_better {
            older.evidence.release = Some(archive::RELEASE.into());
            chosen = Ok(older);
        }
    }
    chosen
}
