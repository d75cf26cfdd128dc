//! The sequence that `pppolar learn` gives with every flag at its default: N = 64, L = 16 and τ = 1/2.

use super::Ranking;

pub(crate) fn ranking() -> Ranking {
    let lines = include_str!("learned_n64.txt").lines().filter(|line| !line.starts_with('#'));
    Ranking::from_worst_first(lines.map(|line| line.parse().expect("the file lists positions")).collect())
}
