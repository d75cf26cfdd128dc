//! Sorts the frames that nothing explains by the habit that their answers could depend on.

use serde::Serialize;

use super::evidence::{Case, Judge};
use crate::arith::{FixedFormat, MostNegativeInput, Numbers, Saturation};
use crate::decode::{Decoder, Habit};
use crate::error::Result;
use crate::flags::phrase;

/// Unexplained frames that have one suspect.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Group {
    /// The habit that their answers could depend on. `None` is for those that are proven to depend on none.
    pub habit: Option<Habit>,
    /// How many they are.
    pub frames: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Suspect {
    Ties,
    MostNegative,
    /// The same, in a decoder whose sums may reach that word where the guess clamps them.
    MostNegativeSum,
}

pub(super) const BOTH: &[Suspect] = &[Suspect::MostNegative, Suspect::Ties];

/// `decoder`, with more left open.
pub(super) fn opened(decoder: &Decoder, suspects: &[Suspect]) -> Decoder {
    let mut decoder = decoder.clone();
    let conventions = &mut decoder.options.conventions;
    conventions.open.ties |= suspects.contains(&Suspect::Ties);
    conventions.open.most_negative |= suspects.iter().any(|&suspect| suspect != Suspect::Ties);
    if let (Numbers::Fixed(format), true) = (decoder.numbers, suspects.contains(&Suspect::MostNegativeSum)) {
        decoder.numbers = Numbers::Fixed(FixedFormat { saturation: Saturation::TwosComplement, ..format });
        if conventions.words.most_negative_input == MostNegativeInput::LikeG {
            conventions.words.most_negative_input = MostNegativeInput::Clamped;
        }
    }
    decoder
}

pub(super) struct Sorted {
    /// The largest first, but the frames without a suspect last.
    pub groups: Vec<Group>,
    /// The cases that best show what is wrong: those without a suspect, or else the largest group.
    pub telling: Vec<Case>,
    /// A sentence for each group, and what to leave open if that leaves nothing unexplained.
    pub hints: Vec<String>,
}

pub(super) fn sort(judge: Judge, decoder: &Decoder, cases: &[Case], wrong: &[Case]) -> Result<Sorted> {
    use Suspect::*;
    // A habit that nearly every frame depends on would excuse anything.
    let excuses_all = |suspects: &&[Suspect]| {
        let stands = |case: &&Case| judge.stands(&opened(decoder, suspects), case);
        !wrong.iter().any(|case| stands(&case)) && cases.iter().filter(stands).nth(cases.len() / 10).is_some()
    };
    let fewest_first: [&[Suspect]; 5] = [&[MostNegative], &[Ties], &[MostNegativeSum], BOTH, &[MostNegativeSum, Ties]];
    let enough = fewest_first.into_iter().find(excuses_all);
    let mut suspects = enough.unwrap_or(BOTH).to_vec();
    // A frame that could depend on both goes with the habit that most frames could depend on.
    let left_by = |suspect| judge.standing(&opened(decoder, &[suspect]), wrong.to_vec()).map(|(left, _)| left.len());
    if suspects.len() == 2 && left_by(suspects[1])? < left_by(suspects[0])? {
        suspects.reverse();
    }

    let (mut sorted, mut left) =
        (Sorted { groups: Vec::new(), telling: Vec::new(), hints: Vec::new() }, wrong.to_vec());
    let least = -1 << (judge.format.input_bits() - 1);
    for (count, suspect) in (1..).zip(&suspects) {
        let group;
        (left, group) = judge.standing(&opened(decoder, &suspects[..count]), left)?;
        if group.is_empty() {
            continue;
        }
        let (habit, what) = match suspect {
            Ties => (
                Habit::Ties,
                "the answer could depend on the order of equal metrics, which in a sorting network no key describes"
                    .into(),
            ),
            _ if group.iter().all(|case| case.stimulus.words.contains(&least)) => (
                Habit::MostNegative,
                phrase!(
                    "the most negative input word {least} occurs. If that word can reach your decoder, what it does with it \
                     may be a bug. If it cannot, say so: --set conventions.most_negative_input=never"
                ),
            ),
            _ => (
                Habit::MostNegative,
                "a most negative word occurs, at the input or as a sum, which f or g may treat in its own way".into(),
            ),
        };
        sorted.hints.push(format!("in {} of them {what}", group.len()));
        sorted.groups.push(Group { habit: Some(habit), frames: group.len() });
        if sorted.telling.is_empty() {
            sorted.telling = group;
        }
    }
    if enough.is_some() {
        let open = opened(decoder, &suspects).options.conventions.open.habits();
        let names = Vec::from_iter(open.into_iter().map(Habit::name)).join(", ");
        let sums = suspects.contains(&MostNegativeSum).then(|| phrase!(" --set fixed.saturation=twos_complement"));
        sorted.hints.push(phrase!(
            "no other frame is unexplained. If you mean these habits, match again with them left open, which leaves any bug \
             in them unseen: --set 'conventions.open=[{names}]'{}",
            sums.unwrap_or_default()
        ));
    } else if !left.is_empty() {
        // Whatever is wrong in these may be in the others too, so no habit is blamed for those.
        let others = sorted.groups.iter().filter_map(|group| Some((group.frames, group.habit?.name())));
        let others = others
            .map(|(frames, habit)| format!("; the cause may be the same in {frames} that could depend on {habit}"));
        sorted.hints = vec![format!(
            "in {} of them the answer depends neither on ties nor on the most negative word, so leaving those open would not explain the DUT{}",
            left.len(),
            String::from_iter(others)
        )];
        sorted.groups.push(Group { habit: None, frames: left.len() });
        sorted.telling = left;
    }
    Ok(sorted)
}
