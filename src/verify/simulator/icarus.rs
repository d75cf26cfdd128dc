//! Compiling a bench with Icarus Verilog.

use super::elaboration::Listing;
use super::folder::{BuildFolder, PROGRAM, Sources, check_room};
use crate::error::{Error, Result};

/// The bench's variable that says that an assertion has failed.
const COMPLAINED: &str = "\"ppp_dut_complained\"";
/// The bench's time unit is 10^-9 s.
const BENCH_UNIT: i32 = -9;

pub(super) fn compile(folder: &BuildFolder, sources: &Sources) -> Result<Listing> {
    folder.run("iverilog", &["-g2012", "-Mall=read", "-o", PROGRAM, "-s", sources.top], sources)?;
    let program = folder.read(PROGRAM)?;
    let files = program.lines().skip_while(|line| !line.starts_with(":file_names ")).skip(1);
    let files = Vec::from_iter(files.filter_map(|line| line.trim().strip_prefix('"')?.strip_suffix("\";")));
    // `.scope module, "instance" "module" file line`, and then the same for the declaration if it is not the top.
    let module = |scope: &str| {
        let (name, places) = scope.split_once("\" \"")?.1.rsplit_once("\" ")?;
        let declared = places.split(", ").take(2).last()?.split(' ').next()?;
        Some((name.to_owned(), (*files.get(declared.parse::<usize>().ok()?)?).to_owned()))
    };
    let scopes = program.lines().filter_map(|line| line.split_once(' ')?.1.strip_prefix(".scope module, "));
    let Some(modules) = scopes.map(module).collect() else {
        check_room(&folder.path("room"))?;
        return Err(Error::new(
            "this Icarus Verilog's output is not understood, so it cannot be told whose modules run",
        ));
    };
    Ok(Listing { modules, read: folder.read("read")?.lines().map(String::from).collect(), design: String::new() })
}

/// Icarus only prints `$error`, which a failed assertion also calls, and what is printed cannot be trusted. So each
/// call gains a step: in an initial or final block it ends the run with status 1, and elsewhere it tells the bench.
pub(super) fn with_errors_noticed(program: &str) -> Result<String> {
    let lines: Vec<&str> = program.lines().collect();
    let flag = lines.iter().find_map(|line| match line.split(' ').collect::<Vec<_>>()[..] {
        [label, kind, name, ..] if kind.starts_with(".var") && name.starts_with(COMPLAINED) => Some(label),
        _ => None,
    });
    let flag = flag.ok_or_else(|| {
        Error::new("this Icarus Verilog's output is not understood, so a failed assertion would be missed")
    })?;

    let mut changed = String::with_capacity(program.len());
    for (index, line) in lines.iter().enumerate() {
        changed.extend([line, "\n"]);
        if let [call, file, number, task] = line.split_whitespace().take(4).collect::<Vec<_>>()[..]
            && call.starts_with("%vpi_call")
            && task.trim_end_matches(',') == "\"$error\""
        {
            changed += &match runs_once(&lines[index..]) {
                true => format!("    %vpi_call/w {file} {number} \"$fatal\" {{0 0 0}};\n"),
                false => format!("    %pushi/vec4 1, 0, 1;\n    %store/vec4 {flag}, 0, 1;\n"),
            };
        }
    }
    Ok(changed)
}

/// Whether the code that starts here is that of an initial or final block: a thread that ends and does not loop.
fn runs_once(code: &[&str]) -> bool {
    let is_boundary = |line: &str| {
        line.trim_start().starts_with(".thread ") || line.starts_with(['S', 'T']) && !line.starts_with("T_")
    };
    let is_new_thread = |line: &str| line.starts_with("T_") && !line.contains('.');
    let end = code.windows(2).find(|pair| is_boundary(pair[1]) || is_new_thread(pair[1]));
    end.is_some_and(|pair| pair[0].trim() == "%end;" && pair[1].trim_start().starts_with(".thread "))
}

/// Icarus 11 joins each `always_comb` to the one event that starts them all, and a change then wakes the others too,
/// which takes most of a run. So each waits for the two once, and from then on for its own inputs.
pub(super) fn with_blocks_apart(program: &str) -> String {
    let (mut changed, mut block) = (String::with_capacity(program.len()), None);
    for line in program.lines() {
        changed += &match (&line.split_whitespace().collect::<Vec<_>>()[..], block) {
            (&[label, ".event/or", inputs, "E_0x0;"], _) => {
                block = Some((label, inputs.trim_end_matches(',')));
                format!("{line}\n")
            }
            (["%wait", event], Some((label, _))) if event.strip_suffix(';') == Some(label) => {
                format!("{line}\nT{label} ;\n")
            }
            // Labels inside a thread have a dot.
            (["%jmp", start], Some((label, inputs))) if start.starts_with("T_") && !start.contains('.') => {
                block = None;
                format!("    %wait {inputs};\n    %jmp T{label};\n")
            }
            _ => format!("{line}\n"),
        };
    }
    changed
}

/// Half the clock's period in the bench's unit: 500 of the coarsest unit that any module has, so that its delays
/// settle, as far as that leaves the 64-bit time room for a billion cycles.
pub(super) fn half_period(program: &str) -> u64 {
    let scales = program.lines().collect::<Vec<_>>();
    let scales = scales.windows(2).filter(|pair| pair[0].contains(" .scope module,")).filter_map(|pair| {
        let (unit, precision) = pair[1].trim().strip_prefix(".timescale ")?.trim_end_matches(';').split_once(' ')?;
        unit.parse::<i32>().ok().zip(precision.parse::<i32>().ok())
    });
    let (coarsest, finest) = scales.fold((BENCH_UNIT, BENCH_UNIT), |(coarsest, finest), (unit, precision)| {
        (coarsest.max(unit), finest.min(precision))
    });
    500 * 10u64.pow((coarsest.min(finest + 7).max(BENCH_UNIT) - BENCH_UNIT).cast_unsigned())
}
