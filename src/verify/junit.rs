//! A report as JUnit XML: a test case a frame.

use std::fmt::{Display, Write};
use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::evidence::{Evidence, Module};
use super::report::Report;
use crate::files::write_file;
use crate::files::xml::escape;

fn document(name: &str, counts: &str, skipped: u64, properties: &[(&str, String)], cases: &str) -> String {
    let property = |(key, value): &(&str, String)| {
        format!("      <property name=\"pppolar.{key}\" value=\"{}\"/>\n", escape(value))
    };
    let properties = String::from_iter([("version", "1".into())].iter().chain(properties).map(property));
    // The schema of Jenkins xUnit allows `skipped` on a suite only.
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="pppolar" {counts}>
  <testsuite name="{name}" {counts} skipped="{skipped}">
    <properties>
{properties}    </properties>
{cases}  </testsuite>
</testsuites>
"#
    )
}

pub(crate) fn starts_with(path: &Path, start: &str) -> bool {
    let mut found = vec![0; start.len()];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut found)).is_ok()
        && found == start.as_bytes()
}

/// Says in `path` that there is no verdict, so that no earlier report stays. Any other file there is left alone.
pub(crate) fn write_no_verdict(path: &Path, cause: impl Display) {
    let is_report = starts_with(path, "<?xml") || starts_with(path, "<test");
    let cause = escape(&cause.to_string());
    let case = format!(
        "    <testcase classname=\"verify\" name=\"verdict\"><error message=\"no verdict\">{cause}</error></testcase>\n"
    );
    let xml = document("verify", r#"tests="1" failures="0" errors="1""#, 0, &[], &case);
    let is_stuck = (is_report || !path.exists()) && write_file(path, xml.as_bytes()).is_err();
    if is_stuck && is_report {
        let _ = std::fs::remove_file(path);
    }
}

fn properties(evidence: &Evidence) -> Vec<(&'static str, String)> {
    let Evidence { set, sources, yours, ours, not_run, release, traffic, wrong_decoders, goals, open, limits, .. } =
        evidence;
    let listed = |modules: &[Module]| {
        Vec::from_iter(modules.iter().map(|Module { name, file, .. }| format!("{name} ({file})"))).join(", ")
    };
    let mut properties =
        vec![("set", set.clone()), ("yours", listed(yours)), ("ours", ours.join(", ")), ("not_run", listed(not_run))];
    let optional = [("sources", sources), ("release", release), ("traffic", traffic)];
    properties.extend(optional.into_iter().filter_map(|(key, value)| Some((key, value.clone()?))));
    for (key, names) in [("wrong_decoders_fail", &wrong_decoders.fail), ("wrong_decoders_pass", &wrong_decoders.pass)] {
        properties.push((key, Vec::from_iter(names.iter().cloned()).join(", ")));
    }
    properties.extend(goals.iter().map(|goals| ("goals", goals.to_string())));
    properties.extend((!open.is_empty()).then(|| ("not_covered", crate::decode::Habit::listed(open))));
    properties.extend((!limits.is_empty()).then(|| ("not_established", limits.join(". "))));
    properties
}

/// `claims` are further properties. Goals that are held to waivers are one more test case.
pub(crate) fn of_verdict(name: &str, report: &Report, evidence: &Evidence, claims: &[(&str, String)]) -> String {
    let led_in = u64::from(report.failures_before_start() > 0);
    let frames = report.frames.start - led_in..report.frames.end;
    let (name, tests) = (escape(name), frames.end - frames.start);
    let (mut xml, mut counts) = (String::new(), [tests, report.failed + led_in]);
    if let Some(goals) = evidence.goals.as_ref().filter(|goals| goals.waivers.is_some()) {
        let failure =
            goals.fault().map(|fault| format!("<failure message=\"{fault}\">{}</failure>", escape(&goals.to_string())));
        counts = [tests + 1, counts[1] + u64::from(failure.is_some())];
        xml = format!("    <testcase classname=\"{name}\" name=\"goals\">{}</testcase>\n", failure.unwrap_or_default());
    }
    let counts = format!(r#"tests="{}" failures="{}" errors="0""#, counts[0], counts[1]);
    let mut failures = report.failures.iter().peekable();
    let mut undescribed = report.failed + led_in;
    for frame in frames {
        let described: Vec<String> = std::iter::from_fn(|| failures.next_if(|failure| failure.frame() == frame))
            .map(ToString::to_string)
            .collect();
        let verdict = match described.first().and_then(|first| first.lines().next()) {
            Some(headline) => {
                format!("<failure message=\"{}\">{}</failure>", escape(headline), escape(&described.join("\n")))
            }
            None if frame >= report.next_frame() => "<skipped>the run ended at an earlier frame</skipped>".into(),
            None if failures.peek().is_none() && undescribed > 0 => {
                "<skipped>too many frames failed to keep every verdict</skipped>".into()
            }
            None => String::new(),
        };
        undescribed = undescribed.saturating_sub((!described.is_empty()).into());
        writeln!(xml, "    <testcase classname=\"{name}\" name=\"frame {frame}\">{verdict}</testcase>")
            .expect("a string takes any text");
    }
    document(
        &name,
        &counts,
        tests.saturating_sub(report.checked + led_in),
        &[&properties(evidence), claims].concat(),
        &xml,
    )
}

#[cfg(test)]
mod tests {
    use super::super::report::Failure;
    use super::*;

    #[test]
    fn a_report_keeps_to_the_schema_of_jenkins_xunit() {
        let mut report = Report::new(0..2);
        report.add(0, vec![Failure::Fault { frame: 0, message: "<\u{fffe}\u{1b}>".into() }]);
        let xml = of_verdict("set", &report, &Evidence::default(), &[]);
        assert!(xml.contains(r#"<testsuites name="pppolar" tests="2" failures="1" errors="0">"#), "{xml}");
        assert!(xml.contains(r#"<testsuite name="set" tests="2" failures="1" errors="0" skipped="1">"#), "{xml}");
        assert!(xml.contains(r#"<failure message="frame 0: &lt;  &gt;">"#) && xml.contains("<skipped>"), "{xml}");
    }
}
