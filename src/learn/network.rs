//! The graph neural network that values freezing each position, and its optimiser.

use candle_core::{DType, Device, Result, Tensor, Var};
use serde::{Deserialize, Serialize};

use super::graph::{BIT_FEATURES, CODEWORD_FEATURES, Graph, State};

/// The numbers that a node holds.
const WIDTH: usize = 16;
/// How often messages go from `u` to the codeword and back.
const ROUNDS: usize = 2;

/// The weight matrices, in the order in which [`Network::values`] uses them. None depends on N.
fn shapes() -> Vec<(usize, usize)> {
    let square = (WIDTH, WIDTH);
    let round = [(CODEWORD_FEATURES, WIDTH), square, square, square, square];
    [&[(BIT_FEATURES, WIDTH)], &round.repeat(ROUNDS)[..], &[square, square, (WIDTH, 1)]].concat()
}

/// All weights, or a number for each, matrix after matrix.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Weights(Vec<f32>);

impl Weights {
    /// `uniform` draws from 0 to 1.
    pub fn random(mut uniform: impl FnMut() -> f64) -> Self {
        let mut weights = Vec::new();
        for (inputs, outputs) in shapes() {
            // The first values are near 0, so that even a small learning rate soon outweighs them.
            let bound = if outputs == 1 { 0.02 } else { (1.5 / inputs as f64).sqrt() };
            weights.extend((0..inputs * outputs).map(|_| ((2.0 * uniform() - 1.0) * bound) as f32));
        }
        Self(weights)
    }

    fn zeros() -> Self {
        Self(vec![0.0; shapes().iter().map(|(inputs, outputs)| inputs * outputs).sum()])
    }

    pub fn is_sound(&self) -> bool {
        self.0.len() == Self::zeros().0.len() && self.0.iter().all(|weight| weight.is_finite())
    }
}

pub(super) struct Network<'a> {
    graph: &'a Graph,
    matrices: Vec<Tensor>,
}

impl<'a> Network<'a> {
    pub fn new(graph: &'a Graph, weights: &Weights) -> Result<Self> {
        let mut rest = weights.0.iter().copied();
        let matrix = |shape: (usize, usize)| {
            Tensor::from_vec(rest.by_ref().take(shape.0 * shape.1).collect(), shape, &Device::Cpu)
        };
        Ok(Self { graph, matrices: shapes().into_iter().map(matrix).collect::<Result<_>>()? })
    }

    /// For each state, the value of freezing each position.
    pub fn evaluate(&self, states: &[State]) -> Result<Vec<Vec<f32>>> {
        self.values(states)?.t()?.to_vec2()
    }

    /// The gradient of the mean squared gap between the value of each state's action and its target.
    pub fn gradient(&self, states: &[State], actions: &[usize], targets: &[f32]) -> Result<Weights> {
        let variable = |matrix: &Tensor| Ok(Var::from_tensor(matrix)?.into_inner());
        let tracked = Self { matrices: self.matrices.iter().map(variable).collect::<Result<_>>()?, ..*self };
        let row = (1, states.len());
        let actions = Tensor::from_vec(actions.iter().map(|&action| action as u32).collect(), row, &Device::Cpu)?;
        let gaps = (tracked.values(states)?.gather(&actions, 0)? - Tensor::from_slice(targets, row, &Device::Cpu)?)?;
        let gradients = gaps.sqr()?.mean_all()?.backward()?;

        let mut flat = Vec::new();
        for matrix in &tracked.matrices {
            flat.extend(gradients.get(matrix).expect("every matrix is used").flatten_all()?.to_vec1::<f32>()?);
        }
        Ok(Weights(flat))
    }

    /// A row for each position and a column for each state.
    fn values(&self, states: &[State]) -> Result<Tensor> {
        let (graph, n, batch) = (self.graph, self.graph.n, states.len());
        let mut matrices = self.matrices.iter();
        let mut dense = |nodes: &Tensor| nodes.matmul(matrices.next().expect("there is a matrix for each layer"));
        // Nodes come before states in memory, so one product sends the whole batch's messages.
        let send = |edges: &Tensor, nodes: &Tensor| {
            edges.matmul(&nodes.reshape((edges.dim(1)?, batch * WIDTH))?)?.reshape(((), WIDTH))
        };

        let (bit_features, codeword_features) = graph.features(states)?;
        let mut bits = dense(&bit_features)?.relu()?;
        for _ in 0..ROUNDS {
            let codeword = (dense(&codeword_features)? + dense(&send(&graph.to_codeword, &bits)?)?)?.relu()?;
            let heard = (dense(&send(&graph.from_codeword, &codeword)?)? + dense(&send(&graph.from_earlier, &bits)?)?)?;
            bits = (&bits + (dense(&bits)? + heard)?.relu()?)?;
        }

        let ones = Tensor::ones((n, 1), DType::F32, &Device::Cpu)?;
        let whole_code = dense(&send(&(ones.reshape((1, n))? / n as f64)?, &bits)?)?;
        let hidden = (dense(&bits)? + send(&ones, &whole_code)?)?.relu()?;
        dense(&hidden)?.reshape((n, batch))
    }
}

/// Adam. The tensor crate's own hides its moments, without which a resumed run would differ from an unbroken one.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Adam {
    steps: u64,
    mean: Weights,
    square: Weights,
}

impl Adam {
    const DECAY: [f32; 2] = [0.9, 0.999];

    pub fn new() -> Self {
        Self { steps: 0, mean: Weights::zeros(), square: Weights::zeros() }
    }

    pub fn step(&mut self, weights: &mut Weights, gradient: &Weights, rate: f32) {
        self.steps = self.steps.saturating_add(1);
        let filled = Self::DECAY.map(|decay| 1.0 - libm::powf(decay, self.steps as f32));
        let moments = self.mean.0.iter_mut().zip(&mut self.square.0);
        for ((weight, &slope), (mean, square)) in weights.0.iter_mut().zip(&gradient.0).zip(moments) {
            *mean += (1.0 - Self::DECAY[0]) * (slope - *mean);
            *square += (1.0 - Self::DECAY[1]) * (slope * slope - *square);
            *weight -= rate * (*mean / filled[0]) / ((*square / filled[1]).sqrt() + 1e-8);
        }
    }

    pub fn is_sound(&self) -> bool {
        self.mean.is_sound() && self.square.is_sound()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Random, parse_bits};

    const STATES: [State; 2] = [State { frozen: &[0, 1, 8], ebn0: 2.0 }, State { frozen: &[4], ebn0: 3.0 }];

    fn setting() -> (Graph, Weights) {
        let mut random = Random::new(1);
        (Graph::new(&parse_bits("11110000")).unwrap(), Weights::random(|| random.between(0, 9999) as f64 / 1e4))
    }

    #[test]
    fn states_in_a_batch_do_not_mix() {
        let (graph, weights) = setting();
        let network = Network::new(&graph, &weights).unwrap();
        let together = network.evaluate(&STATES).unwrap();
        assert_ne!(together[0], together[1]);
        for (index, values) in together.iter().enumerate() {
            let alone = network.evaluate(&STATES[index..=index]).unwrap();
            assert!(values.iter().zip(&alone[0]).all(|(a, b)| (a - b).abs() < 1e-6));
        }
    }

    #[test]
    fn descent_brings_the_chosen_values_to_their_targets() {
        let ((graph, mut weights), mut adam) = (setting(), Adam::new());
        for _ in 0..150 {
            let gradient = Network::new(&graph, &weights).unwrap().gradient(&STATES, &[3, 9], &[1.0, -0.5]).unwrap();
            adam.step(&mut weights, &gradient, 3e-3);
        }
        let values = Network::new(&graph, &weights).unwrap().evaluate(&STATES).unwrap();
        assert!((values[0][3] - 1.0).abs() < 0.02 && (values[1][9] + 0.5).abs() < 0.02, "{values:?}");
    }
}
