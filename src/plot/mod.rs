//! Line and scatter plots as self-contained SVG, for a file of its own or inline in HTML.

mod axis;

pub(crate) use axis::Axis;
use axis::Ruler;

use crate::files::xml::escape;

const PLOT_LEFT: f64 = 76.0;
const PLOT_RIGHT: f64 = 736.0;
const PLOT_TOP: f64 = 62.0;
const PLOT_BOTTOM: f64 = 422.0;
const WIDTH: f64 = 760.0;
const LEGEND_TOP: f64 = PLOT_BOTTOM + 70.0;
const LEGEND_LINE: f64 = 20.0;
/// A generous mean width of a 13 px character: SVG text cannot be measured before it is drawn.
const CHARACTER_WIDTH: f64 = 7.0;

/// Okabe and Ito's palette, which colour-blind readers can tell apart, without its yellow.
const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333"];
/// Outlines around the origin, so that series differ in grey print too.
const MARKERS: [&str; 5] = [
    "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "m-3.5-3.5h7v7h-7z",
    "m0-5l4.5 8h-9z",
    "m0-5l5 5l-5 5l-5-5z",
    "m0 5l4.5-8h-9z",
];

/// A figure. Points that an axis cannot show (not finite, or not positive on a logarithmic
/// axis) are left out.
#[derive(Clone, Debug)]
pub(crate) struct Plot {
    pub title: String,
    /// A smaller line under the title, for the conditions of the measurement.
    pub subtitle: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
}

/// How a series is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// Filled markers joined in the order given.
    Line,
    /// Hollow markers joined by dashes.
    Dashed,
    /// Markers alone.
    Scatter,
}

/// One curve or cloud. An empty label keeps it out of the legend.
#[derive(Clone, Debug)]
pub(crate) struct Series {
    pub label: String,
    pub points: Vec<Point>,
    pub style: Style,
    /// Series of one group share a colour and a marker. By default each has its own.
    pub group: Option<usize>,
}

/// One marker.
#[derive(Clone, Debug, Default)]
pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
    /// The ends of a horizontal error bar.
    pub x_bar: Option<(f64, f64)>,
    /// The ends of a vertical error bar.
    pub y_bar: Option<(f64, f64)>,
    /// Text beside the marker.
    pub label: String,
}

impl Point {
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y, ..Self::default() }
    }

    pub fn with_y_bar(self, low: f64, high: f64) -> Self {
        Self { y_bar: Some((low, high)), ..self }
    }
}

impl Series {
    pub fn new(label: impl Into<String>, style: Style, points: Vec<Point>) -> Self {
        Self { label: label.into(), points, style, group: None }
    }
}

/// The colour, marker and dashes of one series.
struct Pen {
    colour: &'static str,
    marker: &'static str,
    style: Style,
}

impl Pen {
    fn new(index: usize, series: &Series) -> Self {
        let group = series.group.unwrap_or(index);
        Self { colour: COLOURS[group % COLOURS.len()], marker: MARKERS[group % MARKERS.len()], style: series.style }
    }

    fn line(&self, through: &[(f64, f64)]) -> Option<String> {
        let (colour, dashes) = (self.colour, if self.style == Style::Dashed { "6 4" } else { "none" });
        let corners = Vec::from_iter(through.iter().map(|(x, y)| format!("{x:.1},{y:.1}"))).join(" ");
        let stroke = format!(r#"stroke="{colour}" stroke-width="1.8" stroke-dasharray="{dashes}""#);
        (self.style != Style::Scatter).then(|| format!(r#"<polyline points="{corners}" fill="none" {stroke}/>"#))
    }

    fn marker(&self, (x, y): (f64, f64), tooltip: &str) -> String {
        let (Self { colour, marker, .. }, tooltip) = (self, escape(tooltip));
        let fill = if self.style == Style::Dashed { "#fff" } else { colour };
        format!(r#"<path d="M{x:.1} {y:.1}{marker}" fill="{fill}" stroke="{colour}"><title>{tooltip}</title></path>"#)
    }
}

fn outline(path: &str, colour: &str) -> String {
    format!(r#"<path d="{path}" fill="none" stroke="{colour}"/>"#)
}

fn text((x, y): (f64, f64), attributes: &str, text: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{}</text>"#, escape(text))
}

fn text_width(text: &str) -> f64 {
    text.chars().count() as f64 * CHARACTER_WIDTH
}

/// The font size, at most `preferred`, at which a heading stays inside the figure even in a wide bold face.
fn size_to_fit(heading: &str, preferred: f64) -> f64 {
    preferred.min((WIDTH - PLOT_LEFT) / (0.62 * heading.chars().count() as f64))
}

fn svg(label: &str, elements: &str, width: f64, height: f64) -> String {
    let label = escape(label);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" aria-label="{label}" font-family="system-ui, sans-serif" font-size="13" fill="#222">
<rect width="100%" height="100%" fill="#fff"/>
{elements}
</svg>
"##
    )
}

/// Two plots as one figure.
pub(crate) fn side_by_side(left: &Plot, right: &Plot) -> String {
    let ((first, one_height), (second, other_height)) = (left.draw(), right.draw());
    let elements = format!("{first}\n<g transform=\"translate({WIDTH})\">\n{second}\n</g>");
    svg(&left.title, &elements, 2.0 * WIDTH, one_height.max(other_height))
}

impl Plot {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), subtitle: String::new(), x, y, series: Vec::new() }
    }

    /// The figure as one `<svg>` element, with no scripts, ids or outside references.
    pub fn to_svg(&self) -> String {
        let (elements, height) = self.draw();
        svg(&self.title, &elements, WIDTH, height)
    }

    /// Its elements and its height.
    fn draw(&self) -> (String, f64) {
        let points = || self.series.iter().flat_map(|series| self.shown(series));
        let extent = |centre, bar: Option<(f64, f64)>| bar.map_or([centre; 3], |(low, high)| [centre, low, high]);
        let x = self.x.fit(points().flat_map(|p| extent(p.x, p.x_bar)), PLOT_LEFT, PLOT_RIGHT);
        let y = self.y.fit(points().flat_map(|p| extent(p.y, p.y_bar)), PLOT_BOTTOM, PLOT_TOP);

        let title = format!(r#"font-size="{:.1}" font-weight="600""#, size_to_fit(&self.title, 16.0));
        let subtitle = format!(r##"font-size="{:.1}" fill="#555""##, size_to_fit(&self.subtitle, 12.0));
        let mut svg = vec![text((PLOT_LEFT, 26.0), &title, &self.title)];
        svg.push(text((PLOT_LEFT, 46.0), &subtitle, &self.subtitle));
        self.draw_axes(&mut svg, &x, &y);
        for (index, series) in self.series.iter().enumerate() {
            self.draw_series(&mut svg, series, &Pen::new(index, series), &x, &y);
        }
        let height = self.draw_legend(&mut svg);
        (svg.join("\n"), height)
    }

    fn shown<'a>(&'a self, series: &'a Series) -> impl Iterator<Item = &'a Point> {
        series.points.iter().filter(|point| self.x.shows(point.x) && self.y.shows(point.y))
    }

    fn draw_axes(&self, svg: &mut Vec<String>, x: &Ruler, y: &Ruler) {
        let mut tick = |line: String, place: (f64, f64), anchor: &str, label: &str| {
            svg.push(format!(
                r#"<path d="{line}" stroke="{}"/>"#,
                if label.is_empty() { "#f0f0f0" } else { "#d8d8d8" }
            ));
            svg.extend((!label.is_empty()).then(|| text(place, &format!(r#"text-anchor="{anchor}""#), label)));
        };
        for (at, label) in x.ticks() {
            tick(format!("M{at:.1} {PLOT_TOP}V{PLOT_BOTTOM}"), (at, PLOT_BOTTOM + 19.0), "middle", &label);
        }
        for (at, label) in y.ticks() {
            tick(format!("M{PLOT_LEFT} {at:.1}H{PLOT_RIGHT}"), (PLOT_LEFT - 7.0, at + 4.5), "end", &label);
        }
        svg.push(outline(&format!("M{PLOT_LEFT} {PLOT_TOP}H{PLOT_RIGHT}V{PLOT_BOTTOM}H{PLOT_LEFT}z"), "#777"));
        let below = (PLOT_LEFT.midpoint(PLOT_RIGHT), PLOT_BOTTOM + 42.0);
        svg.push(text(below, r#"text-anchor="middle""#, &self.x.label));
        let beside = (-PLOT_TOP.midpoint(PLOT_BOTTOM), 18.0);
        svg.push(text(beside, r#"text-anchor="middle" transform="rotate(-90)""#, &self.y.label));
    }

    fn draw_series(&self, svg: &mut Vec<String>, series: &Series, pen: &Pen, x: &Ruler, y: &Ruler) {
        let centres: Vec<_> = self.shown(series).map(|p| (x.place(p.x), y.place(p.y))).collect();
        svg.extend(pen.line(&centres));
        for (point, &(across, down)) in self.shown(series).zip(&centres) {
            if let Some((low, high)) = point.y_bar.map(|(low, high)| (y.place(low), y.place(high))) {
                svg.push(outline(&format!("M{across:.1} {low:.1}h-3h6h-3V{high:.1}h-3h6"), pen.colour));
            }
            if let Some((low, high)) = point.x_bar.map(|(low, high)| (x.place(low), x.place(high))) {
                svg.push(outline(&format!("M{low:.1} {down:.1}v-3v6v-3H{high:.1}v-3v6"), pen.colour));
            }
            let place = format!("({}, {})", axis::number(point.x), axis::number(point.y));
            svg.push(pen.marker((across, down), &format!("{} {} {place}", series.label, point.label)));
            if !point.label.is_empty() {
                let fits = across + 7.0 + text_width(&point.label) < WIDTH;
                let (anchor, gap) = if fits { ("start", 7.0) } else { ("end", -7.0) };
                let attributes = format!(r#"font-size="11" text-anchor="{anchor}" fill="{}""#, pen.colour);
                svg.push(text((across + gap, down - 7.0), &attributes, &point.label));
            }
        }
    }

    /// Flows the entries under the plot, where they hide no data. Returns the figure's height.
    fn draw_legend(&self, svg: &mut Vec<String>) -> f64 {
        let (mut x, mut y) = (PLOT_LEFT, LEGEND_TOP);
        for (index, series) in self.series.iter().enumerate().filter(|(_, series)| !series.label.is_empty()) {
            let (pen, width) = (Pen::new(index, series), 34.0 + text_width(&series.label));
            if x > PLOT_LEFT && x + width > WIDTH {
                (x, y) = (PLOT_LEFT, y + LEGEND_LINE);
            }
            svg.extend(pen.line(&[(x, y - 4.5), (x + 28.0, y - 4.5)]));
            svg.push(pen.marker((x + 14.0, y - 4.5), &series.label));
            svg.push(text((x + 34.0, y), r#"text-anchor="start""#, &series.label));
            x += width + 18.0;
        }
        y + 14.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plot_of(points: Vec<Point>) -> Plot {
        let mut plot = Plot::new("title", Axis::linear("x"), Axis::log("y"));
        plot.series.push(Series::new("curve", Style::Line, points));
        plot
    }

    #[test]
    fn text_stays_text() {
        let hostile = "</text><script>\"&\u{1}";
        let mut plot = Plot::new(hostile, Axis::linear(hostile), Axis::log(hostile));
        plot.subtitle = hostile.into();
        let point = Point { label: hostile.into(), ..Point::new(1.0, 1.0) };
        plot.series.push(Series::new(hostile, Style::Scatter, vec![point]));
        let svg = plot.to_svg();
        assert!(!svg.contains("<script") && !svg.contains('\u{1}'));
        assert!(svg.contains("&lt;/text&gt;&lt;script&gt;&quot;&amp; "));
    }

    #[test]
    fn a_decade_is_a_fixed_distance() {
        let points = [(0.0, 1.0), (1.0, 1e-1), (2.0, 1e-2)].map(|(x, y)| Point::new(x, y));
        let svg = plot_of(points.to_vec()).to_svg();
        assert!(svg.contains(r#"points="76.0,62.0 406.0,242.0 736.0,422.0""#), "{svg}");
    }

    #[test]
    fn awkward_data_gives_finite_coordinates() {
        let cases = [
            vec![],
            vec![Point::new(1.0, 0.0)],
            vec![Point::new(0.0, 1e-3).with_y_bar(0.0, 1.0)],
            vec![Point::new(f64::NAN, 1.0), Point::new(1.0, f64::INFINITY)],
            vec![Point::new(-1e30, 1e-30), Point::new(1e30, 1e30)],
        ];
        for points in cases {
            let svg = plot_of(points).to_svg();
            assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
            assert!(svg.len() < 20_000);
        }
    }
}
