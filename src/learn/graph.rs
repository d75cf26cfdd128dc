//! The PPP code as a graph: a node for each bit of `u` and of the codeword, and an edge for each 1 of the generator.

use candle_core::{Device, Result, Tensor};

use crate::bits::BitSlice;

/// What a node of `u` starts from: 1, frozen, degree, place in the decoding order, segment, SNR, share frozen.
pub(super) const BIT_FEATURES: usize = 7;
/// What a node of the codeword starts from: 1, degree.
pub(super) const CODEWORD_FEATURES: usize = 2;

/// What the agent sees.
pub(super) struct State<'a> {
    pub frozen: &'a [usize],
    pub ebn0: f64,
}

/// Each kind of edge is a matrix whose row `i` averages over the nodes that send to node `i`.
pub(super) struct Graph {
    pub n: usize,
    pub to_codeword: Tensor,
    pub from_codeword: Tensor,
    /// From the bits that are decoded earlier.
    pub from_earlier: Tensor,
    bit_degrees: Vec<f32>,
    codeword_degrees: Vec<f32>,
}

/// Whether bit `row` of `u` enters bit `column` of the codeword.
fn enters(mask: &BitSlice, row: usize, column: usize) -> bool {
    let crosses = row >= mask.len() && column < mask.len();
    column & row == column && (!crosses || mask[column])
}

impl Graph {
    pub fn new(mask: &BitSlice) -> Result<Self> {
        let n = 2 * mask.len();
        let (to_codeword, codeword_degrees) = edges(n, |column, row| enters(mask, row, column))?;
        let (from_codeword, bit_degrees) = edges(n, |row, column| enters(mask, row, column))?;
        let (from_earlier, _) = edges(n, |bit, earlier| earlier < bit)?;
        Ok(Self { n, to_codeword, from_codeword, from_earlier, bit_degrees, codeword_degrees })
    }

    /// The features of the nodes of `u` and of the codeword. Node `i` of state `s` is row `i * states.len() + s`.
    pub fn features(&self, states: &[State]) -> Result<(Tensor, Tensor)> {
        let (n, batch) = (self.n, states.len());
        let signed = |share: f32| 4.0 * share - 2.0;
        let log_degree = |degree: f32| signed(libm::log2f(degree) / n.ilog2() as f32);
        let mut bits = Vec::with_capacity(n * batch);
        let mut codeword = Vec::with_capacity(n * batch);
        for node in 0..n {
            let (degree, place) = (log_degree(self.bit_degrees[node]), signed(node as f32 / n as f32));
            let segment = if node < n / 2 { -1.0 } else { 1.0 };
            bits.extend(states.iter().map(|state| -> [f32; BIT_FEATURES] {
                let share_frozen = signed(state.frozen.len() as f32 / n as f32);
                [1.0, 0.0, degree, place, segment, state.ebn0 as f32 / 4.0, share_frozen]
            }));
            codeword.extend(std::iter::repeat_n([1.0, log_degree(self.codeword_degrees[node])], batch));
        }
        for (index, state) in states.iter().enumerate() {
            state.frozen.iter().for_each(|node| bits[node * batch + index][1] = 2.0);
        }
        Ok((
            Tensor::from_vec(bits.into_flattened(), (n * batch, BIT_FEATURES), &Device::Cpu)?,
            Tensor::from_vec(codeword.into_flattened(), (n * batch, CODEWORD_FEATURES), &Device::Cpu)?,
        ))
    }
}

/// The averaging matrix of the edges `(to, from)`, and how many arrive at each node.
fn edges(n: usize, is_edge: impl Fn(usize, usize) -> bool) -> Result<(Tensor, Vec<f32>)> {
    let degrees: Vec<f32> = (0..n).map(|to| (0..n).filter(|&from| is_edge(to, from)).count() as f32).collect();
    let weights = (0..n * n).map(|entry| if is_edge(entry / n, entry % n) { 1.0 / degrees[entry / n] } else { 0.0 });
    Ok((Tensor::from_vec(weights.collect(), (n, n), &Device::Cpu)?, degrees))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bits::Bits;
    use crate::testing::config;

    #[test]
    fn the_edges_are_the_encoders() {
        for tau in ["0", "3/8", "1"] {
            let uncoded = "code={n: 32, payload_bits: 32, first: {crc: none}, second: {crc: none}}";
            let code = config(&[uncoded, &format!("code.tau={tau}")]).code;
            let edges = Graph::new(&code.joins()[0]).unwrap().from_codeword.to_vec2::<f32>().unwrap();
            for (row, weights) in edges.iter().enumerate() {
                let word = code.encode(&(0..32).map(|bit| bit == row).collect::<Bits>()).unwrap();
                assert_eq!(weights.iter().map(|&weight| weight > 0.0).collect::<Bits>(), word, "tau {tau}, row {row}");
            }
        }
    }
}
