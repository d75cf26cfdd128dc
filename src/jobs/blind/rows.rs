//! The receivers that `blind` sets side by side.

use super::options::Options;
use crate::config::section::suggest;
use crate::config::{Config, Variant};
use crate::error::{Context, Result, bail, ensure};
use crate::monitor::{Monitor, Warning};
use crate::study::blind::{Group, Policy, Receiver, SearchSpace, USUAL_CANDIDATES};
use crate::study::rivals::Scheme;

const STAGE_DECODERS: [&str; 4] = [
    "detect:code.first.payload_bits=0;decoder.first=detect",
    "ml:code.first.payload_bits=0;decoder.first=ml",
    "reed_muller:code.first.code=reed_muller;code.first.crc=crc8;decoder.first=ml",
    "flip:decoder.second=flip",
];

/// A row that is built only if it is chosen.
struct Plan<'a> {
    name: &'a str,
    config: Result<Config>,
    /// A variant's.
    overrides: Vec<&'a str>,
    /// How a search space's entries get their codes.
    policy: Policy,
    /// Whether it is there only for comparison, and so is left out if it cannot be built.
    is_rival: bool,
}

/// The chosen rows with their names; for a vector set, the first alone.
pub(super) fn receivers(
    config: &Config,
    options: &Options,
    space: Option<&SearchSpace>,
    monitor: Monitor,
) -> Result<Vec<(String, Receiver)>> {
    check_family(config)?;
    let mut plans = if space.is_some() { over_levels(config) } else { of_one_code(config) };
    ensure!(!options.stage_decoders || config.code.segments() <= 2, "other stage decoders need at most two segments");
    let presets = STAGE_DECODERS.into_iter().filter(|_| options.stage_decoders);
    let own = options.variant.iter().map(|variant| (variant.as_str(), false));
    for (variant, is_rival) in presets.map(|preset| (preset, true)).chain(own) {
        let Variant { name, overrides } = Variant::parse(variant)?;
        ensure!(plans.iter().all(|plan| plan.name != name), "two rows are named {name}");
        let config = config.with(&overrides);
        plans.push(Plan {
            name,
            policy: config.as_ref().map_or(Policy::Suited, own_policy),
            config,
            overrides,
            is_rival,
        });
    }
    let names: Vec<&str> = plans.iter().map(|plan| plan.name).collect();
    if let Some(unknown) = options.only.iter().find(|name| !names.contains(&name.as_str())) {
        bail!("--only: no row is named `{unknown}`{}", suggest(unknown, &names));
    }
    plans.retain(|plan| options.only.is_empty() || options.only.iter().any(|name| name == plan.name));
    if options.vectors.is_some() {
        ensure!(
            options.variant.is_empty() && !options.stage_decoders && options.only.len() <= 1,
            "--vectors writes one row, so it takes no --variant or --stage-decoders, and one name at most in --only"
        );
        plans.truncate(1);
    }

    let (base, mut rows, mut warned) = (config, Vec::new(), Vec::new());
    for Plan { name, config, overrides, policy, is_rival } in plans {
        let receiver = config.and_then(|config| {
            check_family(&config)?;
            let groups = match space {
                Some(space) => space.groups(&config, &overrides, policy, |own| options.ebn0_db(own))?,
                None => {
                    let (count, ebn0_db) = (options.candidates.unwrap_or(USUAL_CANDIDATES), options.ebn0_db(None));
                    vec![Group { config: config.clone(), count, ebn0_db }]
                }
            };
            Receiver::new(config.design(), groups)
        });
        match receiver {
            Err(error) if is_rival && options.only.is_empty() => {
                monitor.warn(&Warning::new("scheme_left_out", format!("{name} is left out: {error}")));
            }
            receiver => {
                let receiver = receiver.context(format!("row {name}"))?;
                // Without a search space the job has already given the warnings of the configuration itself.
                let is_new = |group: &&Group| space.is_some() || group.config.resolved != base.resolved;
                receiver.groups.iter().filter(is_new).for_each(|group| group.config.warn_as(name, monitor));
                let groups = receiver.groups.iter().filter(|_| !is_rival);
                for warning in groups.flat_map(|group| group.config.alarm_warnings()) {
                    if !warned.contains(&warning) {
                        monitor.warn(&warning.about(name));
                        warned.push(warning);
                    }
                }
                rows.push((name.into(), receiver));
            }
        }
    }
    Ok(rows)
}

fn check_family(config: &Config) -> Result<()> {
    ensure!(
        !matches!(Scheme::own(config), Scheme::Pbch | Scheme::Uci),
        "blind decoding searches for one user's message among many, but code.family {} has no RNTI on its CRC",
        config.code.family().name()
    );
    Ok(())
}

/// The code as configured, the same with early stop the other way, and the conventional code.
fn of_one_code(config: &Config) -> Vec<Plan<'static>> {
    let mut toggled = config.clone();
    toggled.options.early_stop ^= true;
    let toggled_name = if toggled.options.early_stop { "early_stop" } else { "no_early_stop" };
    let plan = |name, config, is_rival| Plan { name, config, overrides: Vec::new(), policy: Policy::Suited, is_rival };
    vec![
        plan(Scheme::own(config).name(), Ok(config.clone()), false),
        plan(toggled_name, Ok(toggled), true),
        plan(Scheme::Conventional.name(), Scheme::Conventional.configure(config), true),
    ]
}

/// The configuration's own receiver, then 5G with and without its early stop, and PPP at every level.
fn over_levels(config: &Config) -> Vec<Plan<'static>> {
    let plan =
        |name, policy, is_rival| Plan { name, config: Ok(config.clone()), overrides: Vec::new(), policy, is_rival };
    let own = Scheme::own(config);
    let mut plans = vec![
        plan(Scheme::Pdcch.name(), Policy::Pdcch { early_stop: true }, own == Scheme::Ppp),
        plan("pdcch_no_early_stop", Policy::Pdcch { early_stop: false }, true),
    ];
    if own == Scheme::Ppp {
        plans.insert(0, plan(own.name(), Policy::Suited, false));
        plans.push(plan("ppp_only", Policy::PppOnly, true));
    }
    plans
}

fn own_policy(config: &Config) -> Policy {
    match Scheme::own(config) {
        Scheme::Ppp => Policy::Suited,
        _ => Policy::Pdcch { early_stop: config.options.early_stop },
    }
}
