//! A report as JUnit XML: a test case a frame.

use std::fmt::Write;

use super::report::Report;
use crate::files::xml::escape;

pub(crate) fn junit(name: &str, report: &Report) -> String {
    let led_in = u64::from(report.failures_before_start() > 0);
    let frames = report.frames.start - led_in..report.frames.end;
    let (name, tests) = (escape(name), frames.end - frames.start);
    let counts = format!(r#"tests="{tests}" failures="{}" errors="0""#, report.failed + led_in);
    // The schema of Jenkins xUnit allows `skipped` on a suite only.
    let skipped = tests.saturating_sub(report.checked + led_in);
    let mut xml = format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"pppolar\" {counts}>\n");
    xml += &format!("  <testsuite name=\"{name}\" {counts} skipped=\"{skipped}\">\n");
    xml += "    <properties><property name=\"pppolar.version\" value=\"1\"/></properties>\n";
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
    xml + "  </testsuite>\n</testsuites>\n"
}

#[cfg(test)]
mod tests {
    use super::super::report::Failure;
    use super::*;

    #[test]
    fn a_report_keeps_to_the_schema_of_jenkins_xunit() {
        let mut report = Report::new(0..2);
        report.add(0, vec![Failure::Fault { frame: 0, message: "<\u{fffe}\u{1b}>".into() }]);
        let xml = junit("set", &report);
        assert!(xml.contains(r#"<testsuites name="pppolar" tests="2" failures="1" errors="0">"#), "{xml}");
        assert!(xml.contains(r#"<testsuite name="set" tests="2" failures="1" errors="0" skipped="1">"#), "{xml}");
        assert!(xml.contains(r#"<failure message="frame 0: &lt;  &gt;">"#) && xml.contains("<skipped>"), "{xml}");
    }
}
