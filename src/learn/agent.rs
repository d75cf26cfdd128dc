//! Deep Q-learning: episodes, the replay of their steps, and the choice of the best sequence seen.

use std::collections::VecDeque;

use rand_pcg::rand_core::Rng;
use serde::{Deserialize, Serialize};

use super::Settings;
use super::environment::Environment;
use super::graph::{Graph, State};
use super::network::{Adam, Network, Weights};
use crate::config::Config;
use crate::error::{Error, Result, ensure};
use crate::sim::frames::{Stream, generator};

/// A step's reward is its gain in merit. Discounted, the gains sum to a mean merit of the next few codes, so every
/// start of the sequence is made a good code and not only the last.
const DISCOUNT: f32 = 0.8;
/// The episodes whose steps are replayed.
const MEMORY: usize = 500;
/// The episodes between copies of the network that gives the targets.
const TARGET_PERIOD: u64 = 10;
/// The share of steps that explore falls by this factor an episode, down to the floor.
const EXPLORATION_DECAY: f64 = 0.997;
const EXPLORATION_FLOOR: f64 = 0.2;
/// The episodes between trials of the greedy sequence, and how many steps' worth of frames its code is tried on.
const TRIAL_PERIOD: u64 = 100;
const TRIAL_STEPS: usize = 128;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Episode {
    ebn0: f64,
    actions: Vec<usize>,
    rewards: Vec<f32>,
}

impl Episode {
    fn state(&self, step: usize) -> State<'_> {
        State { frozen: &self.actions[..step], ebn0: self.ebn0 }
    }
}

/// A greedy sequence, and how its code did on the trial noise.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Trial {
    pub episode: u64,
    /// All N positions, least reliable first.
    pub sequence: Vec<usize>,
    merit: f64,
    /// The merit, plus the mean merit of the codes on the way to it, which are the sequence's higher rates.
    score: f64,
}

impl Trial {
    pub fn bler(&self) -> f64 {
        1.0 / (1.0 + libm::exp(self.merit))
    }
}

/// All that training changes.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Progress {
    pub episodes: u64,
    pub untrained: Trial,
    pub latest: Trial,
    pub best: Trial,
    weights: Weights,
    target_weights: Weights,
    adam: Adam,
    memory: VecDeque<Episode>,
}

pub(crate) struct Agent {
    pub(super) settings: Settings,
    /// The resolved configuration.
    pub(super) config: serde_json::Value,
    pub(super) environment: Environment,
    graph: Graph,
}

impl From<candle_core::Error> for Error {
    fn from(error: candle_core::Error) -> Self {
        Self::new(format!("tensor library: {error}"))
    }
}

impl Agent {
    pub fn new(config: &Config, settings: Settings) -> Result<Self> {
        let environment = Environment::new(config)?;
        Ok(Self { settings, config: config.resolved.clone(), environment, graph: Graph::new(&config.code.joins()[0])? })
    }

    /// An untrained network.
    pub fn start(&self) -> Result<Progress> {
        let weights = Weights::random(self.draws(0));
        let untrained = self.trial(&weights, 0)?;
        Ok(Progress {
            episodes: 0,
            latest: untrained.clone(),
            best: untrained.clone(),
            untrained,
            target_weights: weights.clone(),
            weights,
            adam: Adam::new(),
            memory: VecDeque::new(),
        })
    }

    /// Plays one episode and learns from the memory.
    pub fn train(&self, progress: &mut Progress) -> Result<()> {
        let number = progress.episodes + 1;
        let mut uniform = self.draws(number);
        if progress.memory.len() == MEMORY {
            progress.memory.pop_front();
        }
        progress.memory.push_back(self.play(&progress.weights, number, &mut uniform)?);
        for _ in 0..self.settings.updates {
            self.update(progress, &mut uniform)?;
        }
        ensure!(progress.weights.is_sound(), "training diverged in episode {number}: lower --learning-rate");

        progress.episodes = number;
        if number.is_multiple_of(TARGET_PERIOD) {
            progress.target_weights = progress.weights.clone();
        }
        if number.is_multiple_of(TRIAL_PERIOD) {
            progress.latest = self.trial(&progress.weights, number)?;
            if progress.latest.score > progress.best.score {
                progress.best = progress.latest.clone();
            }
        }
        Ok(())
    }

    /// The best sequence, counting the network as it stands.
    pub fn conclude(&self, progress: &Progress) -> Result<Trial> {
        let last = self.trial(&progress.weights, progress.episodes)?;
        Ok(if last.score > progress.best.score { last } else { progress.best.clone() })
    }

    /// Numbers from 0 to 1 that depend on the seed and the episode alone, so that a resumed run is an unbroken one.
    fn draws(&self, episode: u64) -> impl FnMut() -> f64 + use<> {
        let mut random = generator(self.settings.seed, episode, Stream::Choices);
        move || (random.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    fn play(&self, weights: &Weights, number: u64, uniform: &mut impl FnMut() -> f64) -> Result<Episode> {
        let Settings { seed, ebn0: [low, high], frames, .. } = self.settings;
        let (network, environment) = (Network::new(&self.graph, weights)?, &self.environment);
        let exploration = libm::pow(EXPLORATION_DECAY, number as f64).max(EXPLORATION_FLOOR);
        let noise = environment.noise(seed, (TRIAL_STEPS as u64 + number) * frames as u64, frames);

        let mut episode = Episode { ebn0: low + (high - low) * uniform(), actions: vec![], rewards: vec![] };
        let mut merit = environment.merit(&[], episode.ebn0, &noise);
        for step in 0..environment.steps() {
            let choices = best_first(&network, &episode.state(step), environment.allowed(&episode.actions))?;
            // Most of what is left to learn lies among the runners-up, so a rank's chance falls as 1/rank.
            let explores = uniform() < exploration;
            let rank = if explores { libm::pow(choices.len() as f64 + 1.0, uniform()) as usize } else { 1 };
            episode.actions.push(choices[rank.min(choices.len()) - 1]);

            let before = std::mem::replace(&mut merit, environment.merit(&episode.actions, episode.ebn0, &noise));
            episode.rewards.push((merit - before) as f32);
        }
        Ok(episode)
    }

    /// One step of descent on a batch of remembered steps.
    fn update(&self, progress: &mut Progress, uniform: &mut impl FnMut() -> f64) -> Result<()> {
        let (memory, steps) = (&progress.memory, self.environment.steps());
        let mut below = |count: usize| (uniform() * count as f64) as usize;
        let batch: Vec<(&Episode, usize)> =
            (0..self.settings.batch).map(|_| (&memory[below(memory.len())], below(steps))).collect();
        let states = |ahead: usize| batch.iter().map(|(episode, step)| episode.state(step + ahead)).collect::<Vec<_>>();

        let next_values = Network::new(&self.graph, &progress.target_weights)?.evaluate(&states(1))?;
        let target = |(&(episode, step), values): (&(&Episode, usize), Vec<f32>)| {
            let allowed = if step + 1 < steps { self.environment.allowed(&episode.actions[..=step]) } else { vec![] };
            let future = allowed.into_iter().map(|position| values[position]).reduce(f32::max);
            episode.rewards[step] + DISCOUNT * future.unwrap_or(0.0)
        };
        let targets: Vec<f32> = batch.iter().zip(next_values).map(target).collect();
        let actions: Vec<usize> = batch.iter().map(|&(episode, step)| episode.actions[step]).collect();

        let gradient = Network::new(&self.graph, &progress.weights)?.gradient(&states(0), &actions, &targets)?;
        progress.adam.step(&mut progress.weights, &gradient, self.settings.learning_rate as f32);
        Ok(())
    }

    /// Freezes greedily, and on past the episode's end so as to rank every position.
    fn trial(&self, weights: &Weights, episode: u64) -> Result<Trial> {
        let Settings { seed, ebn0: [_, ebn0], frames, .. } = self.settings;
        let (network, environment) = (Network::new(&self.graph, weights)?, &self.environment);
        let mut sequence = Vec::new();
        while sequence.len() < environment.length() {
            let mut choices = environment.allowed(&sequence);
            if choices.is_empty() {
                choices = environment.info(&sequence).iter_ones().collect();
            }
            sequence.push(best_first(&network, &State { frozen: &sequence, ebn0 }, choices)?[0]);
        }
        let (noise, steps) = (environment.noise(seed, 0, TRIAL_STEPS * frames), environment.steps());
        let merit = environment.merit(&sequence[..steps], ebn0, &noise);
        let noise = environment.noise(seed, 0, (TRIAL_STEPS * frames).div_ceil(steps));
        let on_the_way: f64 = (0..steps).map(|step| environment.merit(&sequence[..step], ebn0, &noise)).sum();
        Ok(Trial { episode, sequence, merit, score: merit + on_the_way / steps as f64 })
    }

    /// Whether this agent could have made `progress`: a check on checkpoints.
    pub(super) fn could_reach(&self, progress: &Progress) -> bool {
        let (environment, steps) = (&self.environment, self.environment.steps());
        let is_legal =
            |actions: &[usize]| (0..steps).all(|step| environment.allowed(&actions[..step]).contains(&actions[step]));
        let is_sequence = |trial: &Trial| {
            let mut sorted = trial.sequence.clone();
            sorted.sort_unstable();
            sorted.into_iter().eq(0..environment.length()) && is_legal(&trial.sequence)
        };
        let is_episode = |episode: &Episode| {
            episode.actions.len() == steps && episode.rewards.len() == steps && is_legal(&episode.actions)
        };
        [&progress.untrained, &progress.latest, &progress.best].into_iter().all(is_sequence)
            && progress.memory.len() as u64 == progress.episodes.min(MEMORY as u64)
            && progress.memory.iter().all(is_episode)
            && progress.weights.is_sound()
            && progress.target_weights.is_sound()
            && progress.adam.is_sound()
    }
}

/// `choices` in the network's order of preference.
fn best_first(network: &Network, state: &State, mut choices: Vec<usize>) -> Result<Vec<usize>> {
    let values = network.evaluate(std::slice::from_ref(state))?.remove(0);
    choices.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
    Ok(choices)
}
