//! Picks one of the arrays in a `.mat` or `.npz` file.

use crate::error::{Context, Result, bail};
use crate::files::remarks::Remarks;
use crate::files::shape::Shape;
use crate::files::text::quote;

pub(super) const MAX_VARIABLES: usize = 4096;

pub(super) struct Variable {
    pub name: String,
    /// Or why it is no array of real numbers.
    pub sizes: Result<Vec<u64>>,
    /// Its offset in the file, or its index in the archive.
    pub place: u64,
}

/// The one that was asked for, or has the usual name, or is the only one whose sizes `fit`.
pub(super) fn choose<'a>(
    variables: &'a [Variable],
    shape: &Shape,
    fit: &dyn Fn(&[u64]) -> bool,
    remarks: &Remarks,
) -> Result<&'a Variable> {
    let fits = |variable: &&Variable| variable.sizes.as_deref().is_ok_and(fit);
    let exact = variables.iter().find(|variable| Some(&*variable.name) == shape.variable);
    let named = exact.or(variables.iter().find(|variable| shape.is_named(&variable.name)));
    let (flag, all) = (shape.flag("variable"), list(variables));
    let chosen = match (named, shape.variable, &Vec::from_iter(variables.iter().filter(fits))[..]) {
        (Some(chosen), ..) | (_, None, &[chosen]) => chosen,
        (_, Some(asked), _) => bail!("it has no {}, as {flag} asks, but {all}", quote(asked)),
        _ if variables.len() == 1 => &variables[0],
        (.., []) => bail!("none of its variables fits {} {}: it has {all}", shape.key, shape.width),
        (.., fitting) => bail!("it has {}: name one with {flag}", list(fitting.iter().copied())),
    };
    let (name, others) = (quote(&chosen.name), || variables.iter().filter(|other| other.place != chosen.place));
    chosen.sizes.clone().context(&name)?;
    if variables.len() > 1 && shape.variable.is_none() {
        let says = format!("only {name} is read, and not {}; {flag} picks another", list(others()));
        remarks.on_file(&says, others().any(|other| fits(&other)));
    }
    Ok(chosen)
}

fn list<'a>(variables: impl IntoIterator<Item = &'a Variable>) -> String {
    let all = Vec::from_iter(variables.into_iter().map(|Variable { name, sizes, .. }| match sizes {
        Ok(sizes) if sizes.len() < 5 => format!("{} {sizes:?}", quote(name)),
        Ok(_) => quote(name),
        Err(_) => format!("{} (not real numbers)", quote(name)),
    }));
    match all.len() {
        0 => "nothing".into(),
        1..=5 => all.join(", "),
        count => format!("{} and {} more", all[..5].join(", "), count - 5),
    }
}
