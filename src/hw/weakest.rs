//! Gives a node's positions in order of (magnitude, index), one or two a cycle.

use super::cost::Cost;
use super::tamper::{Comparator, Hook};

/// A position of a node, as a one-hot lane, and what flipping it costs. With no lane, there was none left.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Pick {
    pub lane: u64,
    pub cost: Cost,
}

/// The `COUNT` weakest of a slot's `llrs` that are not yet `taken`, and takes them.
pub(super) fn search<const COUNT: usize>(
    slot: usize,
    llrs: &[i32],
    taken: &mut u64,
    tamper: &mut Hook,
) -> [Pick; COUNT] {
    let (size, mut winners) = (llrs.len(), [Pick::default(); 128]);
    for (lane, &llr) in llrs.iter().enumerate().filter(|(lane, _)| *taken >> lane & 1 == 0) {
        let magnitude = tamper.as_mut().map_or(llr.unsigned_abs(), |tamper| tamper.magnitude(slot, lane, llr));
        winners[size + lane] = Pick { lane: 1 << lane, cost: Cost::new(magnitude) };
    }
    // Game 1 is the final, and games 2g and 2g + 1 lead to game g. A game is known by the first lane of its upper half.
    let middle = |game: usize| ((2 * game + 1) << (size.ilog2() - game.ilog2() - 1)) - size;
    let all_games = u64::MAX >> (64 - size) & !1;
    let mut beats =
        |name, game: usize, lanes, challenger: Pick, holder: Pick, wins_tie| match (challenger.lane, holder.lane) {
            (0, _) | (_, 0) => holder.lane == 0,
            _ => Comparator { name, slot, lane: middle(game), lanes }.prefers(
                challenger.cost,
                holder.cost,
                wins_tie,
                tamper,
            ),
        };

    for game in (1..size).rev() {
        let (low, high) = (winners[2 * game], winners[2 * game + 1]);
        winners[game] = if beats("node_tie", game, all_games, high, low, false) { high } else { low };
    }
    let mut picks = [winners[1]; COUNT];
    if let [first, second] = &mut picks[..] {
        // The second weakest lost to the weakest, so it is the best of that one's rivals, taken from the final back.
        let entry = size + first.lane.trailing_zeros() as usize % size;
        let rivals = (0..size.ilog2()).rev().map(|round| entry >> round ^ 1);
        let best = rivals.reduce(|holder, rival| {
            let (lanes, holder_is_higher) = (all_games & !(1 << (size / 2)), holder % 2 == 1);
            let wins = beats("rival_tie", holder, lanes, winners[rival], winners[holder], holder_is_higher);
            if wins { rival } else { holder }
        });
        *second = best.map_or_else(Pick::default, |game| winners[game]);
    }
    picks.iter().for_each(|pick| *taken |= pick.lane);
    picks
}
