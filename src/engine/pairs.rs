//! Critical pairs, and the criteria for those that need no reduction (Gebauer and Möller, 1988).

use super::table::{BasisIndex, Leads, Words};
use crate::control::{Result, parallel};
use crate::run::strategy::{Pair, Strategy, take_selected};

/// The pairs that a thread tests for chains at a time.
const TESTED_PIECE: usize = 1 << 9;

pub(super) struct Pairs {
    pub waiting: Vec<Pair>,
    /// By how much each element's sugar exceeds the degree of its lead.
    excess: Vec<u64>,
    uses_criteria: bool,
}

/// The older and the newer element of a pair.
pub(super) fn halves(pair: &Pair) -> [BasisIndex; 2] {
    [BasisIndex::new(pair.first), BasisIndex::new(pair.second)]
}

impl Pairs {
    pub fn new(uses_criteria: bool) -> Self {
        Self { waiting: Vec::new(), excess: Vec::new(), uses_criteria }
    }

    /// Adds an element to `leads`, and its pairs with the earlier ones.
    pub fn insert(&mut self, leads: &mut Leads, lead: &[u64], sugar: u64) {
        let layout = leads.layout();
        let second = leads.len();
        self.excess.push(sugar.saturating_sub(layout.degree(lead)));
        let partners = if self.uses_criteria { needed_partners(leads, lead) } else { leads.after(0) };
        for partner in partners {
            let degree = layout.degree(&layout.lcm(leads.get(partner), lead));
            let sugar = degree + self.excess[partner.get()].max(self.excess[second]);
            self.waiting.push(Pair { first: partner.get(), second, degree, sugar });
        }
        leads.push(lead);
        if leads.has_unit() {
            self.waiting.clear();
        }
    }

    /// Takes the pairs of the next round, which may be none if the criteria remove them all.
    pub fn select(&mut self, leads: &Leads, strategy: &dyn Strategy, threads: usize) -> Result<Vec<Pair>> {
        if self.waiting.is_empty() {
            return Ok(Vec::new());
        }
        let mut selected = take_selected(strategy, &mut self.waiting)?;
        debug_assert!(self.excess.len() == leads.len() && selected.iter().all(|pair| is_well_formed(leads, pair)));
        if threads == 1 || selected.len() <= TESTED_PIECE {
            selected.retain(|pair| !self.is_chained(leads, pair));
            return Ok(selected);
        }
        let unchained = |piece: &[Pair]| -> Vec<Pair> {
            piece.iter().filter(|pair| !self.is_chained(leads, pair)).cloned().collect()
        };
        Ok(parallel::map(threads, selected.chunks(TESTED_PIECE), unchained).concat())
    }

    /// The chain criterion: a later element splits the pair into two with smaller lcms. Asking only when the pair
    /// is taken costs one search, where asking at each insertion costs a pass over all pairs.
    pub fn is_chained(&self, leads: &Leads, pair: &Pair) -> bool {
        let [first, second] = halves(pair);
        let lcm = leads.lcm([first, second]);
        let splits = |later: BasisIndex| leads.lcm([first, later]) != lcm && leads.lcm([second, later]) != lcm;
        self.uses_criteria && leads.any_divisor(&lcm, second, splits)
    }
}

fn is_well_formed(leads: &Leads, pair: &Pair) -> bool {
    pair.first < pair.second
        && pair.second < leads.len()
        && pair.degree == leads.layout().degree(&leads.lcm(halves(pair)))
        && pair.degree <= pair.sugar
}

/// A pair with a new lead, whose lcm is that lead times `quotient`.
struct Candidate {
    partner: BasisIndex,
    quotient: Words,
}

/// The active elements whose pair with a new `lead` is needed: one for each minimal lcm.
fn needed_partners(leads: &Leads, lead: &[u64]) -> Vec<BasisIndex> {
    let layout = leads.layout();
    let candidate = |partner: BasisIndex| Candidate { partner, quotient: layout.without(leads.get(partner), lead) };
    // Quotients that are one variable are minimal, and rule out most others at a glance.
    let mut variables = Words::from_elem(0, layout.length);
    let mut minimal: Vec<Candidate> = Vec::new();
    leads.visit_near_divisors(lead, |partner| {
        if !layout.exceeds_in(leads.get(partner), lead, &variables)
            && let candidate = candidate(partner)
            && layout.is_variable(&candidate.quotient)
        {
            layout.mark_variables(&candidate.quotient, &mut variables);
            minimal.push(candidate);
        }
    });
    let mut others: Vec<(u64, BasisIndex)> = Vec::new();
    leads
        .visit_bounded(lead, &variables, |partner| others.push((layout.degree(&candidate(partner).quotient), partner)));
    others.sort_unstable();
    let variable_count = minimal.len();
    for (_, partner) in others {
        let candidate = candidate(partner);
        if !minimal[variable_count..].iter().any(|smaller| layout.divides(&smaller.quotient, &candidate.quotient)) {
            minimal.push(candidate);
        }
    }
    // A pair with coprime leads reduces to zero. Its quotient is its partner's whole lead, and no other active
    // lead is a multiple of that one, so no other pair was merged with it.
    minimal.retain(|candidate| candidate.quotient[..] != *leads.get(candidate.partner));
    minimal.into_iter().map(|candidate| candidate.partner).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::table::{Layout, Table};
    use crate::order::ErasedOrder;
    use crate::run::strategy::AllPairs;

    fn needed(uses_criteria: bool, monomials: &[[u32; 3]]) -> Vec<(usize, usize)> {
        let mut table = Table::new(Layout::new(3, ErasedOrder::DEGREVLEX));
        let mut leads = Leads::new(table.layout.clone());
        let mut pairs = Pairs::new(uses_criteria);
        for monomial in monomials {
            let id = table.insert_exponents(monomial).unwrap();
            pairs.insert(&mut leads, table.get(id), 0);
        }
        pairs.select(&leads, &AllPairs, 1).unwrap().iter().map(|pair| (pair.first, pair.second)).collect()
    }

    #[test]
    fn coprime_leads_need_no_pair() {
        assert_eq!(needed(true, &[[2, 0, 0], [0, 3, 1]]), []);
        assert_eq!(needed(false, &[[2, 0, 0], [0, 3, 1]]), [(0, 1)]);
    }

    #[test]
    fn of_the_new_pairs_only_one_for_each_minimal_lcm_stays() {
        assert_eq!(needed(true, &[[1, 1, 0], [1, 0, 1], [0, 1, 1]]), [(0, 1), (0, 2)]);
        assert_eq!(needed(true, &[[3, 1, 0], [2, 2, 0], [0, 3, 0]]), [(0, 1), (1, 2)]);
    }

    #[test]
    fn a_later_element_splits_an_old_pair() {
        assert_eq!(needed(true, &[[3, 1, 0], [1, 3, 0], [2, 2, 0]]), [(0, 2), (1, 2)]);
    }

    #[test]
    fn the_partners_are_those_of_a_plain_search() {
        for (highest, degree) in [(3, 9), (6, 12), (40, 60)] {
            let mut rng = crate::control::Rng::new(degree);
            let mut table = Table::new(Layout::new(9, ErasedOrder::DEGREVLEX));
            let layout = table.layout.clone();
            let mut leads = Leads::new(layout.clone());
            while leads.len() < 300 {
                let mut exponents = [0; 9];
                for _ in 0..degree + rng.below(2) {
                    let variable = rng.below(9).min(rng.below(9)) as usize;
                    exponents[variable] = highest.min(exponents[variable] + 1);
                }
                let id = table.insert_exponents(&exponents).unwrap();
                let lead = table.get(id);
                if leads.divisor(lead).is_some() {
                    continue;
                }
                let quotients: Vec<_> =
                    leads.active().iter().map(|&e| (e, layout.without(leads.get(e), lead))).collect();
                let is_beaten = |(e, q): &(BasisIndex, Words)| {
                    quotients.iter().any(|(other, r)| layout.divides(r, q) && (r != q || other < e))
                };
                let needed = quotients.iter().filter(|own| !is_beaten(own) && own.1[..] != *leads.get(own.0));
                let mut found = needed_partners(&leads, lead);
                found.sort();
                assert_eq!(found, needed.map(|own| own.0).collect::<Vec<_>>());
                leads.push(lead);
            }
        }
    }

    #[test]
    fn the_unit_ends_all_pairs() {
        assert_eq!(needed(true, &[[1, 1, 0], [1, 0, 1], [0, 0, 0]]), []);
    }
}
