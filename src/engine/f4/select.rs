//! Selection: which pairs and inputs the next matrix reduces.

use super::Run;
use super::rank_bound::Foresight;
use super::store::Store;
use crate::control::Result;
use crate::control::sorting::sort_by_key;
use crate::engine::Encoded;
use crate::linear::Tail;
use crate::run::strategy::{Normal, Pair, Strategy, Sugar};

/// A generator that has not joined a matrix yet. It waits until the pairs have reached its degree, and so arrives
/// reduced by all below it.
pub(super) struct WaitingInput {
    pub tail: Tail,
    pub degree: u64,
}

pub(super) struct Selection {
    pub pairs: Vec<Pair>,
    pub inputs: Vec<Tail>,
    /// The highest degree among them.
    pub degree: u64,
    /// The most new polynomials that they can give, if that is known.
    pub max_rank: Option<usize>,
    /// The pairs that waited before.
    pub waiting: usize,
}

/// Stores the nonzero polynomials of `system`, and lists those up to the degree `truncation`.
pub(super) fn waiting_inputs(store: &mut Store, system: &Encoded, truncation: u64) -> Result<Vec<WaitingInput>> {
    let mut inputs = Vec::new();
    for tail in store.add_whole(system)? {
        if let Some(degree) = store.support(tail).iter().map(|&id| store.monomials.degree(id)).max()
            && degree <= truncation
        {
            inputs.push(WaitingInput { tail, degree });
        }
    }
    sort_by_key(&mut inputs, |input| std::cmp::Reverse(input.degree));
    Ok(inputs)
}

impl<'a> Run<'a> {
    /// The next selection that can give something new, or `None` if the basis is complete.
    pub(super) fn select(&mut self) -> Result<Option<Selection>> {
        while self.has_work_left() {
            let Some(selection) = self.take_lowest()? else { continue };
            let budget = self.session.budget();
            match self.rank_bound.next(&self.store.leads, selection.degree, self.work, budget)? {
                Foresight::Complete => {
                    self.pairs.waiting.clear();
                    self.waiting_inputs.clear();
                }
                Foresight::AtMost(0) => {}
                Foresight::AtMost(rank) => return Ok(Some(Selection { max_rank: Some(rank), ..selection })),
                Foresight::Unknown => return Ok(Some(selection)),
            }
        }
        Ok(None)
    }

    fn has_work_left(&self) -> bool {
        let is_any_waiting = !self.waiting_inputs.is_empty() || !self.pairs.waiting.is_empty();
        is_any_waiting && !self.store.leads.has_unit()
    }

    /// Takes the inputs or the pairs of the lowest degree, or both. `None` if the criteria remove all of them.
    fn take_lowest(&mut self) -> Result<Option<Selection>> {
        let waiting = self.pairs.waiting.len();
        let is_graded = self.is_graded();
        let pair_degree = self.pairs.waiting.iter().map(|pair| if is_graded { pair.degree } else { pair.sugar }).min();
        let input_degree = self.waiting_inputs.last().map(|input| input.degree);
        let lowest = pair_degree.into_iter().chain(input_degree).min();

        let mut inputs = Vec::new();
        let mut degree = None;
        if input_degree == lowest {
            let first = self.waiting_inputs.partition_point(|input| Some(input.degree) != lowest);
            inputs.extend(self.waiting_inputs.drain(first..).map(|input| input.tail));
            degree = lowest;
        }
        let mut pairs = Vec::new();
        if pair_degree == lowest {
            pairs = self.pairs.select(&self.store.leads, self.strategy(), self.session.threads())?;
            degree = degree.max(pairs.iter().map(|pair| pair.degree).max());
        }
        Ok(degree.map(|degree| Selection { pairs, inputs, degree, max_rank: None, waiting }))
    }

    /// Whether the run goes degree by degree. A homogeneous one does in any order.
    fn is_graded(&self) -> bool {
        self.task.series.is_some() || self.store.layout().is_graded()
    }

    fn strategy(&self) -> &'a dyn Strategy {
        match &self.session.options.strategy {
            // A series tells the rank of a whole degree only.
            Some(chosen) if self.task.series.is_none() => &**chosen,
            _ if self.is_graded() => &Normal,
            _ => &Sugar,
        }
    }
}
