//! A report as JUnit XML: a test case a frame.

use std::fmt::Write;

use super::Report;
use crate::files::xml::escape;

pub(crate) fn junit(name: &str, report: &Report) -> String {
    let (name, tests) = (escape(name), report.frames.end - report.frames.start);
    let counts = format!(
        r#"tests="{tests}" failures="{}" errors="0" skipped="{}""#,
        report.failed,
        tests.saturating_sub(report.checked)
    );
    let mut xml = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"pppolar\" {counts}>\n  <testsuite name=\"{name}\" {counts}>\n"
    );
    xml += "    <properties><property name=\"pppolar.version\" value=\"1\"/></properties>\n";
    let mut failures = report.failures.iter().peekable();
    let mut undescribed = report.failed;
    for frame in report.frames.clone() {
        let described: Vec<String> = std::iter::from_fn(|| failures.next_if(|failure| failure.frame() == frame))
            .map(ToString::to_string)
            .collect();
        let verdict = match described.first().and_then(|first| first.lines().next()) {
            Some(headline) => {
                format!("<failure message=\"{}\">{}</failure>", escape(headline), escape(&described.join("\n")))
            }
            None if frame >= report.frames.start + report.checked => {
                "<skipped message=\"the run ended at an earlier frame\"/>".into()
            }
            None if failures.peek().is_none() && undescribed > 0 => {
                "<skipped message=\"too many frames failed to keep every verdict\"/>".into()
            }
            None => String::new(),
        };
        undescribed = undescribed.saturating_sub((!described.is_empty()).into());
        writeln!(xml, "    <testcase classname=\"{name}\" name=\"frame {frame}\">{verdict}</testcase>")
            .expect("a string takes any text");
    }
    xml + "  </testsuite>\n</testsuites>\n"
}
