//! A VHDL entity runs under GHDL, beside the Verilog simulator, which has a shell in its place.
//!
//! GHDL could synthesize it to Verilog instead, but version 2 then loses the `others` of a case and the sign of a shift.

mod entity;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use super::evidence::{Evidence, Module};
use super::library::named;
use super::options::BenchOptions;
use super::outline::tokens;
use super::simulator::{run_tool, scratch_parent};
use super::user_files::{UserFile, filled, plain_name, text_of, vhdl_in};
use crate::error::{Context, Result, bail, ensure};
use crate::files::fingerprint;
use entity::{Declaration, Entity, entities, other_units};

const FLAGS: [&str; 4] = ["--std=08", "-frelaxed", "-fsynopsys", "--mb-comments"];
const VECTORS: [&str; 5] = [
    "ppp_bits_t",
    "ieee.numeric_std.unresolved_signed",
    "ieee.numeric_std.unresolved_unsigned",
    "ieee.std_logic_arith.signed",
    "ieee.std_logic_arith.unsigned",
];

/// The VHDL among the user's files, if their design has any.
#[derive(Debug)]
pub(super) struct Vhdl {
    /// With their texts.
    pub files: Vec<(PathBuf, String)>,
    /// With their files.
    entities: Vec<(Entity, PathBuf)>,
    /// Those that the Verilog instantiates, or that are the top, as they are spelled there.
    entered: BTreeSet<String>,
    has_parameters: bool,
}

/// An entity that GHDL is ready to run.
#[derive(Debug)]
pub(super) struct Ghdl {
    vhdl: Vhdl,
    pub shell: UserFile,
    folder: TempDir,
    generics: Vec<String>,
    /// The entities with an instance, in lower case.
    ran: BTreeSet<String>,
}

impl Vhdl {
    pub fn among(options: &BenchOptions, verilog: &[UserFile]) -> Result<Option<Self>> {
        let mut vhdl =
            Self { files: Vec::new(), entities: Vec::new(), entered: BTreeSet::new(), has_parameters: false };
        let modules = Vec::from_iter(verilog.iter().flat_map(|file| &file.outline.modules).map(|module| &module.name));
        let (mut meant, mut seen) = (None, BTreeSet::new());
        for given in &options.dut {
            // VHDL that lies beside Verilog may have nothing to do with it.
            let is_meant = !verilog.iter().any(|file| file.path.parent() == Some(given));
            for path in vhdl_in(given)?.into_iter().filter(|path| seen.insert(path.canonicalize().ok())) {
                let text = text_of(&path)?;
                for entity in entities(&text) {
                    let (name, file) = (&entity.name, path.display());
                    let has_twin = modules.iter().any(|module| module.eq_ignore_ascii_case(name));
                    ensure!(!has_twin || !is_meant, "{file}: your Verilog has a module {name} too; give only one");
                    ensure!(
                        has_twin || named(&name.to_lowercase()) == [None; 2],
                        "{file}: VHDL cannot replace our {name} itself; rename it, and instantiate it in a Verilog {name}"
                    );
                    vhdl.entities.extend((!has_twin).then(|| (entity, path.clone())));
                }
                meant = meant.or(is_meant.then(|| path.clone()));
                vhdl.files.push((path, text));
            }
        }
        let names = BTreeSet::from_iter(vhdl.entities.iter().map(|(entity, _)| entity.name.to_lowercase()));
        vhdl.entered.extend(options.top.iter().filter(|top| names.contains(&top.to_lowercase())).cloned());
        for file in verilog.iter().filter(|_| !names.is_empty()) {
            for three in tokens(&file.text).windows(3).filter(|three| names.contains(&three[0].to_lowercase())) {
                let is_name = three[1].starts_with(|letter: char| letter.is_alphabetic() || "_\\".contains(letter));
                vhdl.has_parameters |= three[1..] == ["#", "("];
                vhdl.entered.extend((three[2] == "(" && (is_name || three[1] == "#")).then(|| three[0].into()));
            }
        }
        if let Some(file) = meant.filter(|_| vhdl.entered.is_empty()) {
            bail!("{}: no entity of your VHDL is the --top, or is instantiated in your Verilog", file.display());
        }
        let mut units = BTreeMap::new();
        for (path, text) in vhdl.files.iter().filter(|_| !vhdl.entered.is_empty()) {
            for unit in other_units(text) {
                if let Some(first) = units.insert(unit.clone(), path) {
                    bail!("{} and {} both have {unit}; give only one", first.display(), path.display());
                }
            }
        }
        Ok(Some(vhdl).filter(|vhdl| !vhdl.entered.is_empty()))
    }

    /// A macro with the name of a generic sets that.
    pub fn for_ghdl(self, defines: &[String]) -> Result<Ghdl> {
        let names = Vec::from_iter(self.entered.iter().map(String::as_str));
        let [module] = names[..] else {
            bail!("your Verilog may instantiate one VHDL entity, so put {} inside another", names.join(" and "))
        };
        let forms = |name: &str| Vec::from_iter(self.entities.iter().filter(|it| it.0.name.eq_ignore_ascii_case(name)));
        for (Entity { name, .. }, file) in &self.entities {
            let first = &forms(name)[0].1;
            ensure!(
                first == file,
                "{} and {} both have an entity {name}; give only one",
                first.display(),
                file.display()
            );
        }
        let (entity, file) = forms(module)[0].clone();
        let place = format!("{}: {module}", file.display());
        ensure!(!self.has_parameters, "{place}: Verilog cannot set its generics; give each as --define NAME=VALUE");
        let count = |modes: &[&str]| entity.ports.iter().filter(|port| modes.contains(&&*port.mode)).count();
        let (inputs, outputs) = (count(&["in"]), count(&["out", "buffer"]));
        let is_sound = inputs > 0 && outputs > 0 && inputs + outputs == entity.ports.len();
        ensure!(is_sound, "{place}: it needs inputs and outputs, and no inout port");
        let mut generics = Vec::new();
        for Declaration { name, rest, .. } in &entity.generics {
            let given = defines.iter().rfind(|it| it.split_once('=').is_some_and(|it| it.0.eq_ignore_ascii_case(name)));
            // GHDL would take the least value of its type.
            ensure!(
                given.is_some() || rest.contains(":="),
                "{place}: its generic has no default, so give --define {name}=VALUE"
            );
            generics.extend(given.map(|define| format!("-g{define}")));
        }

        let folder = tempfile::Builder::new().prefix("pppolar-vhdl-").tempdir_in(scratch_parent()?)?;
        let mut copies = vec!["harness.vhd".to_owned()];
        std::fs::write(folder.path().join(&copies[0]), harness(&entity)).in_file(folder.path())?;
        for (index, (path, _)) in self.files.iter().enumerate() {
            copies.push(plain_name(index, path));
            std::fs::copy(path, folder.path().join(&copies[index + 1])).in_file(path)?;
        }
        let advice = format!("{place}: its ports must be std_logic, std_logic_vector, signed or unsigned");
        let explained = |error: crate::Error| match error.to_string().contains("ppp_bits") {
            true => crate::Error::new(advice.clone()),
            false => error,
        };
        run_tool(ghdl(folder.path(), "-i").args(&copies))?;
        run_tool(ghdl(folder.path(), "-m").arg("ppp_harness")).map_err(explained)?;
        let probe = ["--disp-tree=inst", "--assert-level=none", "--ieee-asserts=disable"];
        let said = run_tool(ghdl(folder.path(), "-r").arg("ppp_harness").args(&generics).args(probe))?;
        let widths = Vec::from_iter(said.lines().filter_map(|line| line.strip_prefix("ppp_width ")?.parse().ok()));
        ensure!(widths.len() == entity.ports.len(), "{place}: GHDL did not start it:\n{said}");
        let ran = said.lines().filter_map(|line| line.strip_suffix(" [entity]")?.rsplit(['-', ' ']).next());

        let shell = UserFile::new(folder.path().join("shell.sv"), shell(module, &entity.ports, &widths));
        std::fs::write(&shell.path, &shell.text).in_file(&shell.path)?;
        Ok(Ghdl { ran: ran.map(String::from).collect(), vhdl: self, shell, folder, generics })
    }
}

fn ghdl(folder: &Path, job: &str) -> Command {
    let mut command = Command::new("ghdl");
    command.current_dir(folder).arg(job).args(FLAGS);
    command
}

impl Ghdl {
    /// Puts the entities in the place of the shell.
    pub fn amend(&self, evidence: &mut Evidence) -> Result<()> {
        let shell = &self.shell.outline.modules[0].name;
        ensure!(evidence.ran(shell), "this set's design has no instance of your VHDL entity {shell}");
        evidence.yours.retain(|module| module.name != *shell);
        for (Entity { name, .. }, file) in &self.vhdl.entities {
            let list =
                if self.ran.contains(&name.to_lowercase()) { &mut evidence.yours } else { &mut evidence.not_run };
            list.push(Module::new(name, file, true));
        }
        let texts = self.vhdl.files.iter().map(|(_, text)| text);
        evidence.sources = Some(fingerprint(evidence.sources.iter().chain(texts)));
        Ok(())
    }

    /// The GHDL to run beside `simulator`, and the folder of the two pipes between them.
    pub fn beside(&self, simulator: &mut Command) -> Result<(Command, TempDir)> {
        let (mut command, pipes) = (ghdl(self.folder.path(), "-r"), tempfile::tempdir_in(&self.folder)?);
        command.arg("ppp_harness").args(&self.generics).args(["--assert-level=error", "--ieee-asserts=disable"]);
        for name in ["asks", "answers"] {
            let pipe = pipes.path().join(name);
            run_tool(Command::new("mkfifo").arg(&pipe))?;
            command.arg(format!("-gppp_{name}={}", pipe.display()));
            simulator.arg(format!("+vhdl_{name}={}", pipe.display()));
        }
        Ok((command, pipes))
    }
}

fn harness(Entity { name, context, generics, ports }: &Entity) -> String {
    let each = |list: &[Declaration], modes: &[&str], template: &str, joint: &str| {
        let chosen = list.iter().filter(|item| modes.is_empty() || modes.contains(&&*item.mode));
        Vec::from_iter(chosen.map(|item| template.replace('@', &item.name).replace('%', &item.rest))).join(joint)
    };
    let functions = |[to_bits, from_bits]: [&str; 2]| {
        let template = format!(
            "function ppp_bits(value : @) return ppp_bits_t{to_bits};\n\
             function ppp_as(bits : ppp_bits_t; like : @) return @{from_bits};\n"
        );
        VECTORS.map(|kind| template.replace('@', kind)).concat()
    };
    let generic_map = format!("generic map ({})", each(generics, &[], "@ => @", ", "));
    let width = r#"write(ppp_line, "ppp_width " & to_string(ppp_bits(ppp_port_@)'length)); writeline(std.textio.output, ppp_line);"#;
    let values = [
        ("declarations", functions(["", ""])),
        ("bodies", functions([" is begin return ppp_bits_t(value); end", " is begin return @(bits); end"])),
        ("entity", name.clone()),
        ("generic_map", if generics.is_empty() { String::new() } else { generic_map }),
        ("port_map", each(ports, &[], "@ => ppp_port_@", ", ")),
        ("widths", each(ports, &[], width, "\n")),
        ("inputs", each(ports, &["in"], "ppp_port_@ <= ppp_as(ppp_next(ppp_bits(ppp_port_@)), ppp_port_@);", "\n")),
        ("outputs", each(ports, &["out", "buffer"], "write(ppp_line, to_string(to_x01(ppp_bits(ppp_port_@))));", "\n")),
        ("context", context.clone()),
        ("generics", each(generics, &[], "@ : %; ", "")),
        ("signals", each(ports, &[], "signal ppp_port_@ : %;", "\n")),
    ];
    filled(include_str!("harness.vhd"), &values)
}

/// Names are escaped, since VHDL's may be keywords of Verilog.
fn shell(module: &str, ports: &[Declaration], widths: &[usize]) -> String {
    let ports = Vec::from_iter(ports.iter().zip(widths).filter(|(_, width)| **width > 0));
    let side = |is_input| ports.iter().filter(move |(port, _)| (port.mode == "in") == is_input);
    let names = |is_input| Vec::from_iter(side(is_input).map(|(port, _)| format!("\\{} ", port.name))).join(", ");
    let bits = |is_input| side(is_input).map(|(_, width)| **width).sum::<usize>().to_string();
    let declared = ports.iter().map(|(Declaration { name, mode, .. }, width)| {
        format!("{} wire [{}:0] \\{name} ", if mode == "in" { "input" } else { "output" }, **width - 1)
    });
    let values = [
        ("module", module.into()),
        ("ports", Vec::from_iter(declared).join(", ")),
        ("inputs", names(true)),
        ("outputs", names(false)),
        ("input_bits", bits(true)),
        ("output_bits", bits(false)),
    ];
    filled(include_str!("shell.sv"), &values)
}
