//! The manual is true: its `console` blocks run and print what they show, and its links lead somewhere.
//!
//! A page's `$ ` lines run in order, in one shell, in an empty folder. Each line shown under a command must be in its
//! output, in order; `…` stands for any text. A command fails only where it shows `error:` (exit 2) or `FAIL` (exit 1).
//! `PPPOLAR_PAGE=tutorial` runs only the pages whose path holds that text.
#![cfg(unix)]

mod common;
#[path = "../src/cli/examples_tests/markdown.rs"]
mod markdown;

use std::process::{Command, Stdio};

use common::{Run, Sandbox};
use markdown::{Page, pages};

/// `cargo run -- …` is the binary under test, and `sbatch` runs its tasks at once; scripts/test-slurm has the real one.
const PRELUDE: &str = r#"set -o pipefail
pppolar() { "$PPPOLAR" "$@"; }
cargo() {
  if [ "$1" != run ]; then echo "only cargo run may stand in a console block"; return 1; fi
  while [ $# -gt 0 ] && [ "$1" != -- ]; do shift; done
  pppolar "${@:2}"
}
sbatch() {
  local task tasks
  while [[ $1 == --* ]]; do
    case $1 in
      --array=*) tasks=${1#*=} ;;
      --wrap) eval "$2"; return ;;
    esac
    shift
  done
  for task in $(seq "${tasks%-*}" "${tasks#*-}"); do SLURM_ARRAY_TASK_ID=$task "$CHECKOUT/$1" "${@:2}" || return; done
}
"#;
const END_OF_STEP: &str = "\n--- exit status ";

#[derive(Default)]
struct Step<'a> {
    command: String,
    shown: Vec<&'a str>,
}

fn steps<'a>(lines: &[&'a str]) -> Vec<Step<'a>> {
    let (mut steps, mut lines) = (Vec::<Step>::new(), lines.iter().copied());
    while let Some(line) = lines.next() {
        let Some(mut command) = line.strip_prefix("$ ").map(String::from) else {
            steps.last_mut().expect("a console block starts with a command").shown.push(line);
            continue;
        };
        while command.ends_with(['\\', '|']) {
            command = format!("{command}\n{}", lines.next().expect("the command goes on"));
        }
        let marker = command.split_once("<<").filter(|(_, rest)| !rest.starts_with('<'));
        let marker = marker.and_then(|(_, rest)| rest.split_whitespace().next());
        if let Some(marker) = marker.map(|marker| marker.replace(['\'', '"'], "")) {
            let document: Vec<&str> = lines.by_ref().take_while(|line| *line != marker).collect();
            command = format!("{command}\n{}\n{marker}", document.join("\n"));
        }
        steps.push(Step { command, shown: Vec::new() });
    }
    steps
}

fn is_shown_by(line: &str, shown: &str) -> bool {
    let squeeze = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let (line, shown) = (squeeze(line), squeeze(shown).replace("...", "…"));
    let pieces: Vec<&str> = shown.split('…').map(str::trim).collect();
    let [first, middle @ .., last] = &pieces[..] else { return line == shown };
    let rest = middle.iter().fold(line.strip_prefix(first), |rest, piece| Some(rest?.split_once(piece)?.1));
    rest.is_some_and(|rest| rest.ends_with(last))
}

fn fault(step: &Step, output: &str, status: &str) -> Option<String> {
    let shows = |start: &str| step.shown.iter().any(|line| line.starts_with(start));
    // 141 is a command whose output `head` cut short.
    let allowed: &[&str] = if shows("error:") {
        &["2"]
    } else if shows("FAIL") {
        &["1"]
    } else {
        &["0", "141"]
    };
    let mut lines = output.lines();
    let mut shown = step.shown.iter().filter(|shown| !matches!(shown.trim(), "" | "…" | "..."));
    let cause = if allowed.contains(&status) {
        format!("it does not print: {}", shown.find(|shown| !lines.any(|line| is_shown_by(line, shown)))?)
    } else {
        format!("it exits with {status}")
    };
    Some(format!("$ {}\n{output}=> {cause}\n", step.command))
}

/// The faults of a transcript.
fn replay(lines: &[&str]) -> Vec<String> {
    let (steps, sandbox) = (steps(lines), Sandbox::new());
    let script: String =
        steps.iter().map(|step| format!("{{ {}\n}} 2>&1\necho \"{END_OF_STEP}$?\"\n", step.command)).collect();
    let (binary, mut shell) = (sandbox.command(), Command::new("bash"));
    shell.args(["-c", &format!("{PRELUDE}{script}")]).current_dir(sandbox.path("")).stdin(Stdio::null());
    shell.env("PPPOLAR", binary.get_program()).env("CHECKOUT", common::checkout("")).env_remove("CARGO_PKG_NAME");
    shell.envs(binary.get_envs().filter_map(|(name, value)| Some((name, value?))));
    let run = Run::of(&mut shell);

    let mut rest = run.stdout.as_str();
    let check = |step: &Step| {
        let (output, after) = rest.split_once(END_OF_STEP).unwrap_or_else(|| panic!("{}: {run:?}", step.command));
        let status;
        (status, rest) = after.split_once('\n').unwrap();
        fault(step, output, status)
    };
    steps.iter().filter_map(check).collect()
}

fn assert_no_faults(faults_of: impl Fn(&Page) -> Vec<String> + Sync) {
    let named = |page: &Page| -> Vec<String> {
        faults_of(page).iter().map(|fault| format!("{}: {fault}", page.path.display())).collect()
    };
    let waiting = std::sync::Mutex::new(pages());
    let next = || waiting.lock().unwrap().pop();
    let work = || Vec::from_iter(std::iter::from_fn(next).flat_map(|page| named(&page)));
    let faults: Vec<String> = std::thread::scope(|scope| {
        [scope.spawn(work), scope.spawn(work)].map(|worker| worker.join().unwrap()).concat()
    });
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn the_console_blocks_run_and_print_what_they_show() {
    assert!(pages().iter().any(|page| !page.lines(Some("console")).is_empty()));
    let only = std::env::var("PPPOLAR_PAGE").unwrap_or_default();
    let is_chosen = |page: &Page| page.path.to_string_lossy().contains(&only);
    assert_no_faults(|page| if is_chosen(page) { replay(&page.lines(Some("console"))) } else { Vec::new() });
}

/// An `sh` block is only parsed, so the pages that a user follows have none, unless another test runs it.
#[test]
fn every_command_of_the_tutorial_and_the_guides_is_run() {
    assert_no_faults(|page| {
        let is_followed =
            page.path.parent().is_some_and(|folder| folder.ends_with("guides") || folder.ends_with("start"));
        let has_its_own_test = ["dpi.md", "python.md"].iter().any(|name| page.path.ends_with(name));
        let unrun = if is_followed && !has_its_own_test { page.lines(Some("sh")) } else { Vec::new() };
        unrun.iter().map(|line| format!("`{line}` is not in a console block")).collect()
    });
}

#[test]
fn a_wrong_transcript_is_found() {
    let faults = |text: &str| replay(&text.lines().collect::<Vec<_>>()).len();
    assert_eq!(faults("$ cat > a <<'END'\ncode: {n: 512}\nEND\n$ cargo run -- construct \\\n a\nN = 512, …"), 0);
    assert_eq!(faults("$ pppolar construct absent\nerror: absent: …"), 0);
    assert_eq!(faults("$ pppolar construct absent | cat"), 1);
    assert_eq!(faults("$ pppolar construct\nN = 512, …"), 1);
}

/// The anchors that GitHub gives a page's headings.
fn anchors(page: &Page) -> Vec<String> {
    let is_kept = |letter: &char| letter.is_alphanumeric() || " -_".contains(*letter);
    let anchor =
        |heading: &str| heading.trim().to_lowercase().chars().filter(is_kept).collect::<String>().replace(' ', "-");
    page.lines(None)
        .iter()
        .filter(|line| line.starts_with('#'))
        .map(|line| anchor(line.trim_start_matches('#')))
        .collect()
}

#[test]
fn relative_links_resolve() {
    let all = pages();
    assert_no_faults(|page| {
        let resolves = |link: &str| {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.path.clone() } else { page.path.with_file_name(file) };
            let Ok(target) = target.canonicalize() else { return false };
            let linked = all.iter().find(|other| other.path.canonicalize().unwrap() == target);
            anchor.is_empty() || linked.is_none_or(|linked| anchors(linked).iter().any(|known| known == anchor))
        };
        // Every other piece between backticks is code, where `](` starts no link.
        let prose: String = page.lines(None).iter().flat_map(|line| line.split('`').step_by(2)).collect();
        let links = prose.split("](").skip(1).filter_map(|rest| rest.split([')', ' ']).next());
        links
            .filter(|link| !link.contains("://") && !resolves(link))
            .map(|link| format!("`{link}` leads nowhere"))
            .collect()
    });
}

#[test]
fn the_index_lists_every_page() {
    let (docs, index) = (common::checkout("docs"), include_str!("../docs/README.md"));
    assert_no_faults(|page| {
        let name = page.path.strip_prefix(&docs).ok().filter(|name| *name != "README.md");
        let unlisted = name.filter(|name| !index.contains(&format!("({})", name.display())));
        unlisted.map(|_| "docs/README.md does not list it".into()).into_iter().collect()
    });
}

/// A refusal lists the keys that are allowed, so the binary itself says what there is to document.
#[test]
fn every_key_is_in_the_table_of_keys() {
    let (sandbox, page) =
        (Sandbox::new(), std::fs::read_to_string(common::checkout("docs/reference/configuration.md")).unwrap());
    let mut sections = vec![String::new()];
    let mut count = 0;
    while let Some(section) = sections.pop() {
        let run = sandbox.run(&format!("construct --set {section}unheard_of=1")).exits(2, &[]);
        let Some((_, allowed)) = run.stderr.split_once("unheard_of (allowed: ") else { continue };
        for key in allowed.trim_end().trim_end_matches(')').split(", ").map(|key| format!("{section}{key}")) {
            let is_listed = page.contains(&format!("`{key}`")) || page.contains(&format!("`{key}."));
            // Each construction has its own keys, on its own page.
            assert!(is_listed || section == "code.construction.", "docs/reference/configuration.md lacks `{key}`");
            sections.push(key + ".");
            count += 1;
        }
    }
    assert!(count > 50, "only {count} keys were found");
}
