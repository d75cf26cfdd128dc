//! `study paper`.

use crate::cli::Output;
use crate::error::Result;
use crate::jobs::study::paper::{Figure, Reading};
use crate::table::{Table, left, right};

pub(super) const AFTER_HELP: &str = "\
Examples:
  pppolar study paper --quick
  pppolar study paper --figure tau --set decoder.arithmetic=min_sum";

pub(super) fn print(Figure { title, conditions, svg, blers, curves, claims }: &Figure, out: &mut Output) -> Result<()> {
    out.objects(curves)?;
    out.objects(claims)?;

    let columns = |first: &str| [left(first)].into_iter().chain(blers.iter().map(|bler| right(format!("{bler:.1e}"))));
    let row = |label: String, readings: &[Reading]| {
        let at = |bler: &f64| readings.iter().find(|reading| reading.bler == *bler);
        let show = |reading: &Reading| format!("{:.2} ± {:.2}", reading.db, reading.high - reading.db);
        Vec::from_iter([label].into_iter().chain(blers.iter().map(|bler| at(bler).map_or("-".into(), show))))
    };
    let curves = curves.iter().map(|curve| row(curve.curve.into(), &curve.ebn0));
    let claims = claims.iter().map(|claim| {
        let verdict = format!("{}: {}", claim.verdict, claim.claim);
        row(format!("{} over {}", claim.better, claim.worse), &claim.gain).into_iter().chain([verdict])
    });
    out.text(format!(
        "{title}: {}\n{conditions}\n\n{}\n\n{}\n",
        svg.display(),
        Table::new(columns("Eb/N0 (dB) at BLER")).whole(curves),
        Table::new(columns("Gain (dB)").chain([left("The paper's claim")])).whole(claims)
    ))
}
