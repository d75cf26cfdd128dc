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
    let all = 0..variables.len();
    let fitting: Vec<usize> = all.clone().filter(|&at| variables[at].sizes.as_deref().is_ok_and(fit)).collect();
    let exact = all.clone().find(|&at| Some(&*variables[at].name) == shape.variable);
    let flag = shape.flag("variable");
    let chosen =
        match (exact.or(all.clone().find(|&at| shape.is_named(&variables[at].name))), shape.variable, &fitting[..]) {
            (Some(named), ..) => named,
            (_, Some(asked), _) => bail!("it has no {}, as {flag} asks, but {}", quote(asked), list(variables, all)),
            (_, _, &[only]) => only,
            _ if variables.len() == 1 => 0,
            (_, _, []) => {
                bail!("none of its variables fits {} {}: it has {}", shape.key, shape.width, list(variables, all))
            }
            _ => bail!("it has {}: name one with {flag}", list(variables, fitting.into_iter())),
        };
    let name = quote(&variables[chosen].name);
    variables[chosen].sizes.clone().context(&name)?;
    if variables.len() > 1 && shape.variable.is_none() {
        let says = format!(
            "only {name} is read, and not {}; {flag} picks another",
            list(variables, all.filter(|&at| at != chosen))
        );
        remarks.on_file(&says, fitting.iter().any(|&at| at != chosen));
    }
    Ok(&variables[chosen])
}

fn list(variables: &[Variable], mut indices: impl Iterator<Item = usize>) -> String {
    let describe = |Variable { name, sizes, .. }: &Variable| match sizes {
        Ok(sizes) if sizes.len() < 5 => format!("{} {sizes:?}", quote(name)),
        Ok(_) => quote(name),
        Err(_) => format!("{} (not real numbers)", quote(name)),
    };
    let first = Vec::from_iter(indices.by_ref().take(5).map(|at| describe(&variables[at]))).join(", ");
    match indices.count() {
        0 if first.is_empty() => "nothing".into(),
        0 => first,
        more => format!("{first} and {more} more"),
    }
}
