//! The neighbours of a guess. Keys whose effects mix are varied together.

use serde_json::Value;

use super::space::*;

/// Gives some neighbours of a guess.
pub(super) type Move = fn(&Space, &Guess) -> Vec<Guess>;

/// These are tried over and over, those that change the most answers first.
pub(super) const NEAR: &[Move] = &[
    // In another layout nearly every CRC fails, so a DUT that then blanks its payload shows neither key alone.
    |space, guess| space.varied(guess, &[&LAYOUT[..], &RESULT].concat()),
    |space, guess| space.varied(guess, &REBASING),
    |space, guess| [space.varied(guess, &WORDS), space.varied(&without_levels(guess), &WORDS)].concat(),
    |space, guess| space.varied(guess, &[&METRIC_WORDS[..], &REBASING[..2]].concat()),
    |space, guess| space.varied(guess, &ZEROS),
    |space, guess| space.varied(guess, &TIES),
    |space, guess| space.varied(guess, &[&SLOTS[..], &TIES[3..]].concat()),
    |space, guess| space.varied(guess, &QUANTISER),
    |space, guess| space.keys().flat_map(|key| space.varied(guess, &[key])).collect(),
    margins,
];

/// These have many more neighbours, or can mimic simpler causes, and are tried only when the others gain nothing.
pub(super) const FAR: &[Move] = &[
    |space, guess| space.varied(guess, &[&TIES[..], &SLOTS].concat()),
    nodes,
    few_forks,
    |space, guess| space.varied(guess, &[&ZEROS[..], &[TIE_ORDER, SCHEDULE]].concat()),
    |space, guess| space.varied(guess, &[&METRIC_WORDS[..], &REBASING].concat()),
    |space, guess| space.varied(guess, &[&ZEROS[..], &TIES].concat()),
    level_steps,
    ramps,
    two_widths,
];

/// Those of them that can change an answer which no tie, zero or rule for metrics can.
pub(super) const FAR_FROM_TIES: &[Move] = &[nodes, few_forks, level_steps, ramps, two_widths];

fn without_levels(guess: &Guess) -> Guess {
    guess.clone().into_iter().filter(|(key, _)| *key != LEVEL_BITS).collect()
}

/// The guess's margin, if it has one, some steps larger and smaller: each of the nearest, and ever fewer further off.
pub(super) fn margins(space: &Space, guess: &Guess) -> Vec<Guess> {
    let Some(now) = space.margin_steps(guess) else { return Vec::new() };
    let steps = (1..=16).chain((5..32).flat_map(|log| [3 << (log - 2), 1 << log]));
    let others = steps.filter(|&steps| steps <= now).flat_map(|steps| [now - steps, now + steps]);
    others.map(|steps| space.with(guess, [(MARGIN, space.margin_of(steps))])).collect()
}

/// The fast schedule with some kinds of node, all up to one size.
fn nodes(space: &Space, guess: &Guess) -> Vec<Guess> {
    let with = |size: &Value, kinds: usize| {
        let sizes = (0..4).map(|kind| (NODE_SIZES[kind], if kinds >> kind & 1 == 1 { size.clone() } else { 1.into() }));
        space.with(guess, sizes.chain([(SCHEDULE, "fast".into())]))
    };
    space.values(NODE_SIZES[0]).iter().flat_map(|size| (1..16).map(move |kinds| with(size, kinds))).collect()
}

/// Nodes that fork as often as the list is long decode much as single bits do, so the two are found only together.
fn few_forks(space: &Space, guess: &Guess) -> Vec<Guess> {
    let fast = space.with(guess, [(SCHEDULE, "fast".into())]);
    let sizes = [space.varied(&fast, &NODE_SIZES[2..3]), space.varied(&fast, &NODE_SIZES[3..])].concat();
    let few =
        |guess: &Guess| [FORKS, RATE1_FORKS].map(|key| [1, 2].map(|forks| space.with(guess, [(key, forks.into())])));
    [space.varied(&fast, &[FORKS, RATE1_FORKS]), sizes.iter().flat_map(few).flatten().collect()].concat()
}

/// Each level's width, from the bottom up.
fn widths(space: &Space, guess: &Guess) -> Vec<u64> {
    let levels = space.config.code.length().ilog2() as usize;
    let of_level = |level| space.value(guess, LEVEL_BITS)[level].as_u64().unwrap_or(space.number(guess, LLR_BITS));
    (0..levels).map(of_level).collect()
}

/// `fixed.llr_bits` becomes the top level's width, and `level_bits` ends where it agrees with that.
fn with_widths(space: &Space, guess: &Guess, mut widths: Vec<u64>) -> Guess {
    let llr_bits = widths[widths.len() - 1].max(space.config.format.channel_bits.into());
    widths.truncate(widths.iter().rposition(|&width| width != llr_bits).map_or(0, |last| last + 1));
    space.with(guess, [(LLR_BITS, llr_bits.into()), (LEVEL_BITS, widths.into())])
}

/// Words that grow by a bit at each level, or every second one, from some level down and up to some width.
fn ramps(space: &Space, guess: &Guess) -> Vec<Guess> {
    let (levels, narrowest) = (widths(space, guess).len() as u64, u64::from(space.config.format.channel_bits));
    let mut guesses = Vec::new();
    for (top, start) in (narrowest..narrowest + 3).flat_map(|top| (0..levels).map(move |start| (top, start))) {
        for (every, most) in
            [1, 2].into_iter().flat_map(|every| (top + 1..=top + start / every).map(move |most| (every, most)))
        {
            let widths = (0..levels).map(|level| most.min(top + start.saturating_sub(level) / every));
            guesses.extend(space.varied(&with_widths(space, guess, widths.collect()), &WORDS[2..]));
        }
    }
    guesses
}

/// One width for the lowest levels, and another for the rest.
fn two_widths(space: &Space, guess: &Guess) -> Vec<Guess> {
    let (levels, narrowest) = (widths(space, guess).len(), u64::from(space.config.format.channel_bits));
    let mut guesses = Vec::new();
    for (lowest, upper) in (1..levels).flat_map(|lowest| (narrowest..space.widest()).map(move |upper| (lowest, upper)))
    {
        for lower in [upper - 2, upper - 1, upper + 1, upper + 2, upper + 3, space.widest()] {
            let widths = (0..levels).map(|level| if level < lowest { lower } else { upper });
            guesses.push(with_widths(space, guess, widths.collect()));
        }
    }
    guesses
}

/// Some adjacent levels a bit wider or narrower, or all like their neighbour.
fn level_steps(space: &Space, guess: &Guess) -> Vec<Guess> {
    let before = widths(space, guess);
    let mut guesses = Vec::new();
    for (start, end) in (0..before.len()).flat_map(|start| (start + 1..=before.len()).map(move |end| (start, end))) {
        let above = before[end.min(before.len() - 1)];
        let steps: [&dyn Fn(u64) -> u64; 4] = [&|width| width + 1, &|width| width - 1, &|width| width + 2, &|_| above];
        for step in steps {
            let mut widths = before.clone();
            widths[start..end].iter_mut().for_each(|width| *width = step(*width));
            guesses.push(with_widths(space, guess, widths));
        }
    }
    guesses
}

/// One level below the top a bit wider or narrower.
pub(super) fn single_level_steps(space: &Space, guess: &Guess) -> Vec<Guess> {
    let before = widths(space, guess);
    let step = |(level, width): (usize, u64)| {
        let mut widths = before.clone();
        widths[level] = width;
        with_widths(space, guess, widths)
    };
    (0..before.len() - 1).flat_map(|level| [(level, before[level] - 1), (level, before[level] + 1)]).map(step).collect()
}
