//! Lets another module watch the algorithm at work, and change what it computes.

use std::cell::RefCell;

use super::path::Survivor;
use super::placement::Candidate;
use super::tree::{Branch, Origin};
use crate::arith::Arithmetic;

/// A step of the algorithm. What is changed here stays changed. Bits count from the start of the whole of `u`.
pub(crate) enum Event<'a, A: Arithmetic> {
    Llrs(Rows<'a, A::Llr>),
    /// A path or a candidate has paid a `penalty`. `whole` is its `metric` before saturation.
    Paid {
        slot: usize,
        at_fork: bool,
        penalty: A::Metric,
        whole: A::Metric,
        metric: &'a mut A::Metric,
    },
    /// A fork's candidates, best first, before any is dropped.
    Ranked {
        bit: usize,
        candidates: &'a mut [Candidate<A::Metric>],
    },
    /// The bit or node that ends with `bit` is decided. Both lists are by slot.
    Decided {
        bit: usize,
        paths: &'a [Branch],
        metrics: &'a mut [A::Metric],
    },
    /// A list stage has ended with these paths, by slot.
    Ended {
        segment: usize,
        paths: &'a [Survivor<A>],
    },
}

/// The LLRs that enter a subtree on the way to `bit`: `size` for each slot, from `first_slot` on.
pub(crate) struct Rows<'a, Llr> {
    pub bit: usize,
    pub size: usize,
    pub first_slot: usize,
    pub words: &'a mut [Llr],
    pub origin: Origin<'a, Llr>,
}

/// It is no type parameter, so that the decoder is compiled only once.
pub(super) type Observer<'a, A> = Option<&'a dyn Fn(Event<A>)>;

pub(super) fn shared<A: Arithmetic>(observer: &mut dyn FnMut(Event<A>)) -> impl Fn(Event<A>) {
    let observer = RefCell::new(observer);
    move |event| observer.borrow_mut()(event)
}
