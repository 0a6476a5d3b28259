//! Critical pairs, and Gebauer and Möller's criteria for those that need no reduction.

use super::leads::Leads;
use super::strategy::{Pair, Strategy, take_selected};
use crate::control::Result;
use crate::monomial::table::Words;

pub(super) struct Pairs {
    pub waiting: Vec<Pair>,
    /// By how much each element's sugar exceeds the degree of its lead.
    excess: Vec<u64>,
    criteria: bool,
}

impl Pairs {
    pub fn new(criteria: bool) -> Self {
        Self { waiting: Vec::new(), excess: Vec::new(), criteria }
    }

    /// Adds an element to `leads`, and its pairs with the earlier ones.
    pub fn insert(&mut self, leads: &mut Leads, lead: &[u64], sugar: u64) {
        let (layout, second) = (leads.layout(), leads.len());
        self.excess.push(sugar.saturating_sub(layout.degree(lead)));
        for first in if self.criteria { partners(leads, lead) } else { (0..second).collect() } {
            let degree = layout.degree(&layout.lcm(leads.get(first), lead));
            self.waiting.push(Pair {
                first,
                second,
                degree,
                sugar: degree + self.excess[first].max(self.excess[second]),
            });
        }
        leads.push(lead);
        if leads.has_unit() {
            self.waiting.clear();
        }
    }

    /// Takes the pairs of the next round, which may be none if the criteria remove them all.
    pub fn select(&mut self, leads: &Leads, strategy: &dyn Strategy) -> Result<Vec<Pair>> {
        if self.waiting.is_empty() {
            return Ok(Vec::new());
        }
        let mut selected = take_selected(strategy, &mut self.waiting)?;
        selected.retain(|pair| !self.is_chained(leads, pair));
        Ok(selected)
    }

    /// The chain criterion: a later element splits the pair into two with smaller lcms. Asking only when the pair
    /// is taken costs one search, where asking at each insertion costs a pass over all pairs.
    pub fn is_chained(&self, leads: &Leads, pair: &Pair) -> bool {
        let lcm = leads.lcm(pair.first, pair.second);
        let splits = |later: usize| leads.lcm(pair.first, later) != lcm && leads.lcm(pair.second, later) != lcm;
        self.criteria && leads.any_divisor(&lcm, pair.second + 1, splits)
    }
}

/// The active elements whose pair with a new `lead` is needed: one for each minimal lcm.
fn partners(leads: &Leads, lead: &[u64]) -> Vec<usize> {
    let layout = leads.layout();
    // An lcm is `lead` times a quotient. Quotients that are one variable rule out most others at a glance.
    let (mut single, mut candidates) = (Words::from_elem(0, layout.length), Vec::new());
    let has_single = |single: &[u64], element: u32| {
        let words = leads.get(element as usize).iter().zip(lead).zip(single);
        words.fold(0, |found, ((&theirs, &ours), &single)| found | (!layout.lanes.at_least(ours, theirs) & single)) != 0
    };
    let mut minimal: Vec<(Words, usize)> = Vec::new();
    for &element in leads.active() {
        if !has_single(&single, element) {
            let quotient = layout.without(leads.get(element as usize), lead);
            if layout.is_variable(&quotient) {
                single.iter_mut().zip(&quotient).for_each(|(single, &word)| *single |= layout.lanes.occupied(word));
                minimal.push((quotient, element as usize));
            } else {
                candidates.push((layout.degree(&quotient), element));
            }
        }
    }
    candidates.retain(|candidate| !has_single(&single, candidate.1));
    candidates.sort_unstable();
    let singles = minimal.len();
    for (_, element) in candidates {
        let quotient = layout.without(leads.get(element as usize), lead);
        if !minimal[singles..].iter().any(|(smaller, _)| layout.divides(smaller, &quotient)) {
            minimal.push((quotient, element as usize));
        }
    }
    // A pair with coprime leads reduces to zero. Its quotient is its partner's whole lead, and no other active
    // lead is a multiple of that one, so no other pair was merged with it.
    minimal
        .into_iter()
        .filter(|(quotient, element)| quotient[..] != *leads.get(*element))
        .map(|(_, element)| element)
        .collect()
}
