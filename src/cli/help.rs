//! The commands in groups, as the manual has them.

use clap::Command;

use crate::table::{Table, cells, left};

const GROUPS: [(&str, &[&str]); 5] = [
    ("Start", &["init", "construct", "encode", "decode"]),
    ("Check RTL", &["vectors", "verify", "wrapper", "export", "match", "rtl"]),
    ("Error rates and word lengths", &["simulate", "compare", "snapshot"]),
    ("Studies", &["study", "blind", "baseline", "detect", "tau", "learn"]),
    ("The shell", &["completions"]),
];

/// clap has no headings for subcommands, so this writes their list in its place.
pub(super) fn grouped(command: Command) -> Command {
    let table = Table::new([left("").at_least("completions".len()), left("")]);
    let group = |(heading, names): &(&str, &[&str])| {
        let members = names.iter().filter_map(|name| command.find_subcommand(name));
        let lines = members.map(|member| table.line(cells![member.get_name(), member.get_about().unwrap_or_default()]));
        format!("{heading}:\n{}\n", String::from_iter(lines.map(|line| format!("  {line}\n"))))
    };
    let groups = String::from_iter(GROUPS.iter().map(group));
    command.help_template(format!(
        "{{about}}\n\n{{usage-heading}} {{usage}}\n\n{groups}Options:\n{{options}}{{after-help}}"
    ))
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn every_command_is_in_one_group() {
        let command = crate::cli::Cli::command();
        let mut names = Vec::from_iter(command.get_subcommands().map(Command::get_name));
        let mut grouped = GROUPS.map(|(_, names)| names).concat();
        names.sort_unstable();
        grouped.sort_unstable();
        assert_eq!(names, grouped);
    }
}
