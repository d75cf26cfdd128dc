//! Which files make a bench: ours, and the user's in place of some of them.

use super::options::BenchOptions;
use super::simulator::Sources;
use super::user_files::{UserFile, is_in_name};
use crate::error::{Result, ensure};
use crate::hw::rtl::{DUT, Source, embed, is_built};
use crate::vectors::{DESIGN, VectorSet};

pub(crate) const BENCH: &[Source] = embed!("tb":
    "ppp_tb.sv",
    "ppp_block_tb.sv",
    "ppp_answers.svh",
    "ppp_run.svh",
    "ppp_hex_files.svh",
    "ppp_vector_set.svh",
    "ppp_wrapper.sv",
    "ppp_trace.sv",
    "ppp_adapter.sv",
    "ppp_adapter_code.sv",
    "ppp_adapter_result.sv",
    "tuning.vlt",
    "verilator_main.cpp",
);

/// Our files are left out where the user's define the same module.
pub(super) fn gather(set: &VectorSet, options: &BenchOptions) -> Result<Sources> {
    let is_name = |name: &str| !name.is_empty() && name.chars().all(is_in_name);
    for define in &options.define {
        let (name, value) = define.split_once('=').unwrap_or((define, "1"));
        ensure!(
            is_name(name) && is_name(value),
            "--define {define}: write NAME or NAME=VALUE, of letters, digits and underscores"
        );
    }
    let mut defines = options.define.clone();
    let own_top = options.top.as_ref().filter(|name| *name != "ppp_decoder");
    if let Some(name) = own_top {
        ensure!(is_name(name), "--top {name}: this is not the name of a module");
        ensure!(
            set.block().is_none(),
            "--top is for a whole decoder; to test a block of your own, give it or its wrapper our block's name"
        );
        defines.push(format!("PPP_DUT={name}"));
    }

    let files = options.dut.iter().map(|path| UserFile::all_of(path)).collect::<Result<Vec<_>>>()?.concat();
    let modules: Vec<&str> = files.iter().flat_map(|file| file.declared("module")).collect();
    let is_replaced = |name: &str| name.strip_suffix(".sv").is_some_and(|module| modules.contains(&module));
    ensure!(
        files.is_empty() || own_top.is_some() || DUT.iter().chain(BENCH).any(|(name, _)| is_replaced(name)),
        "the --dut files define no module of ours, so name their wrapper with --top"
    );

    // A PASS would say nothing of them.
    let ours = || modules.iter().copied().filter(|module| module.starts_with("ppp_"));
    ensure!(
        set.block().is_some()
            || own_top.is_some()
            || ours().next().is_none()
            || ours().any(|module| is_built(&set.design(), module)),
        "this set's design does not use {}, so nothing in the --dut files would be tested",
        Vec::from_iter(ours()).join(" or ")
    );

    if files.iter().any(has_version_1_ports) {
        defines.push("PPP_VERSION_1_PORTS".into());
    }

    let (top, others): (_, &[&str]) = match (set.block(), own_top) {
        (Some(_), _) => ("ppp_block_tb", &["ppp_tb.sv", "ppp_wrapper.sv", "ppp_trace.sv"]),
        (None, Some(_)) => ("ppp_tb", &["ppp_block_tb.sv", "ppp_wrapper.sv"]),
        (None, None) => ("ppp_tb", &["ppp_block_tb.sv"]),
    };
    // Behind a user's wrapper, no block of ours may stand in for one whose file was forgotten.
    let ours = DUT.iter().filter(|_| own_top.is_none()).chain(BENCH);
    let ours = ours.filter(|(name, _)| !is_replaced(name) && !others.contains(name));
    let ours = ours.filter(|(name, _)| !(files.is_empty() && name.starts_with("ppp_adapter")));
    let mut texts: Vec<_> = ours.map(|&(name, text)| (name, text.to_owned())).collect();
    texts.push((DESIGN, UserFile::read(&set.folder.join(DESIGN))?.text));

    Ok(Sources {
        top,
        texts,
        user_files: files,
        include_folders: options.include.clone(),
        defines,
        arguments: options.sim_arg.clone(),
        waveform: false,
    })
}

/// Whether the file has the first release's form of a module that has since gained parameters and ports.
fn has_version_1_ports(file: &UserFile) -> bool {
    let grown = [
        ("ppp_controller", "ONE_SEGMENT"),
        ("ppp_core", "FAMILY_PPP"),
        ("ppp_llr_memory", "ONE_SEGMENT"),
        ("ppp_node_buffer", "SIGN_MAGNITUDE"),
        ("ppp_node_forks", "WEAKEST_PER_CYCLE"),
        ("ppp_node_unit", "WEAKEST_PER_CYCLE"),
        ("ppp_weakest", "WEAKEST_PER_CYCLE"),
    ];
    let lacks = |(module, gained)| file.declared("module").any(|name| name == module) && !file.text.contains(gained);
    grown.into_iter().any(lacks)
}
