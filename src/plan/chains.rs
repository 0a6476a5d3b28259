//! Solving one part of a system along a chain.

use super::Solved;
use super::forecast::Proposal;
use super::structured::{Attempted, Solving};
use super::thresholds::*;
use crate::circuit::Circuit;
use crate::control::{Result, check_degree_fits, machine_bytes};
use crate::field::{Domain, may_be_finite, require_finite};
use crate::run::observe::Route;
use crate::structure::{BackSubstitution, Chain, norms, two_free};
use crate::univariate::UnivariateRing;
use num_traits::ToPrimitive;

/// Norms take one free variable, and resultants two.
const MOST_FREE: usize = 2;

impl<D: Domain> Solving<'_, D> {
    /// `None` if there is no chain that is worth it, or its route cannot be sure.
    pub(super) fn along_chain(&self, part: &Circuit<D::Element>) -> Attempted<D::Element> {
        let planner = self.planner;
        let session = planner.session;
        let Some(proposal) = planner.propose(part, MOST_FREE)? else { return Ok(None) };
        let Proposal { chain, estimate, .. } = &proposal;
        if !chain.free.is_empty() && chain.checks.is_empty() {
            session.decide(Route::BackSubstitution, "every value of the free variables extends to a solution");
            return Ok(Some(Solved::Infinite(chain.free.len())));
        }
        if !planner.is_worth_trying(estimate) {
            return Ok(None);
        }
        let ring = &session.univariate(planner.field);
        if chain.free.is_empty() {
            return self.triangular(ring, part, chain);
        }
        if const { !may_be_finite::<D>() } {
            return Ok(None);
        }
        if !self.can_spend(estimate.cost + estimate.cost_of_roots) {
            return Ok(None);
        }
        if let Some(solved) = self.by_short_run(part, &proposal)? {
            return Ok(Some(solved));
        }
        // More equations than variables may leave far less than the bound.
        if estimate.bytes > machine_bytes() && chain.checks.len() > chain.free.len() {
            return Ok(None);
        }
        check_degree_fits(estimate.degree, estimate.bytes, session.budget())?;
        match estimate.route {
            Route::Norms => self.by_norms(ring, part, &proposal),
            Route::EveryValue => self.by_every_value(ring, part, &proposal),
            _ => self.by_resultants(ring, part, &proposal),
        }
    }

    /// Gives F4 a share of a costly route's work, and takes its basis if the true degree makes that cheaper.
    fn by_short_run(&self, part: &Circuit<D::Element>, proposal: &Proposal<D::Element>) -> Attempted<D::Element> {
        let planner = self.planner;
        let Proposal { chain, estimate, .. } = proposal;
        let cost = estimate.cost + estimate.cost_of_roots;
        if cost < TRIED_COST {
            return Ok(None);
        }
        let share = if chain.checks.len() > chain.free.len() { OVERDETERMINED_TRIAL_SHARE } else { TRIAL_SHARE };
        let most = if estimate.bytes > machine_bytes() { QUICK_TRIAL_ENTRIES } else { MAX_TRIAL_ENTRIES };
        let Some(variety) = planner.variety_on_trial(part, (share * cost / ENTRY_COST).min(most))? else {
            return Ok(None);
        };
        let series = variety.basis.outline.hilbert_series(planner.session.budget())?;
        let by_basis = planner.estimate_of_basis(series.degree().to_f64().unwrap_or(f64::INFINITY));
        if series.dimension() == Some(0) && by_basis.cost + by_basis.cost_of_roots > cost {
            return Ok(None);
        }
        planner.session.decide(Route::F4, "a short run was enough");
        planner.solve_variety(&variety).map(Some)
    }

    fn triangular(
        &self,
        ring: &UnivariateRing<D>,
        part: &Circuit<D::Element>,
        chain: &Chain<D::Element>,
    ) -> Attempted<D::Element> {
        let session = self.planner.session;
        let is_square = chain.checks.is_empty();
        let is_safe = (is_square && !self.is_on_trial()) || part.variables == 1;
        let work = if is_safe { f64::INFINITY } else { DEAD_END_TERMS + POINT_OVERHEAD * part.size() as f64 };
        let mut substitution = BackSubstitution::new(ring, part, chain, work, session);
        session.decide(Route::BackSubstitution, "each equation has only one variable that the earlier ones lack");
        if !substitution.extend(&[])? {
            self.can_spend(POINT_OVERHEAD * work);
            return Ok(None);
        }
        Ok(Some(Solved::finite(substitution.points, is_square.then_some(true))))
    }

    pub(super) fn by_norms(
        &self,
        ring: &UnivariateRing<D>,
        part: &Circuit<D::Element>,
        proposal: &Proposal<D::Element>,
    ) -> Attempted<D::Element> {
        let session = self.planner.session;
        session.decide(Route::Norms, "all variables follow from one, by definitions and roots");
        let lowest = proposal.checks[0].degree.max(proposal.checks[0].weight);
        for check in &proposal.checks {
            // The estimate and the room in the field were for the first check.
            if check.degree.max(check.weight) > lowest {
                break;
            }
            let eliminant = norms::eliminant(ring, &proposal.chain.program(part, check.index), check.weight, session)?;
            if !eliminant.is_empty() {
                let is_consistent = match (eliminant.len(), proposal.chain.checks.len()) {
                    (1, _) => Some(false),
                    (_, 1) => Some(true),
                    _ => None,
                };
                let mut roots = ring.roots(&eliminant)?.into_iter().map(|root| vec![root]);
                return Ok(Some(Solved::finite(self.extend(ring, part, &proposal.chain, &mut roots)?, is_consistent)));
            }
        }
        Ok(None)
    }

    pub(super) fn by_every_value(
        &self,
        ring: &UnivariateRing<D>,
        part: &Circuit<D::Element>,
        proposal: &Proposal<D::Element>,
    ) -> Attempted<D::Element> {
        let field = self.planner.field;
        let session = self.planner.session;
        session.decide(Route::EveryValue, "all variables follow from one, and the field is small");
        let finite = require_finite(field, "trying every value")?;
        let size = finite.capped_size();
        let tried: Vec<D::Element> =
            (0..size.min(FINITENESS_POINTS)).map(|index| finite.nth(size - 1 - index)).collect();
        for check in &proposal.checks {
            let norms =
                norms::norms_at(field, &proposal.chain.program(part, check.index), vec![tried.clone()], session)?;
            if norms.iter().any(|norm| !field.vanishes(norm)) {
                let mut values = (0..size).map(|index| vec![finite.nth(index)]);
                return Ok(Some(Solved::finite(self.extend(ring, part, &proposal.chain, &mut values)?, None)));
            }
        }
        Ok(None)
    }

    pub(super) fn by_resultants(
        &self,
        ring: &UnivariateRing<D>,
        part: &Circuit<D::Element>,
        proposal: &Proposal<D::Element>,
    ) -> Attempted<D::Element> {
        let session = self.planner.session;
        let Proposal { chain, checks, .. } = proposal;
        session.decide(Route::Resultants, "all variables follow from two, by definitions and roots");
        let programs = [checks[0], checks[1]].map(|check| (chain.program(part, check.index), check.degree));
        let Some(candidates) = two_free::candidates(ring, programs, session)? else { return Ok(None) };
        // With roots, the two checks may hold at different conjugates.
        let are_exact = chain.checks.len() == 2 && chain.conjugates() == 1.0;
        let is_consistent =
            if are_exact || candidates.exist_in_closure == Some(false) { candidates.exist_in_closure } else { None };
        let points = self.extend(ring, part, chain, &mut candidates.pairs.into_iter().map(Vec::from))?;
        Ok(Some(Solved::finite(points, is_consistent)))
    }

    /// The points for all of these values of the free variables.
    fn extend(
        &self,
        ring: &UnivariateRing<D>,
        part: &Circuit<D::Element>,
        chain: &Chain<D::Element>,
        free_values: &mut dyn Iterator<Item = Vec<D::Element>>,
    ) -> Result<Vec<Vec<D::Element>>> {
        let mut substitution = BackSubstitution::new(ring, part, chain, f64::INFINITY, self.planner.session);
        for values in free_values {
            substitution.extend(&values)?;
        }
        Ok(substitution.points)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::circuit::Reader;
    use crate::control::{Budget, Rng};
    use crate::field::PrimeField;
    use crate::plan::Planner;
    use crate::run::{Options, Session};
    use crate::syntax::Source;
    use std::cell::Cell;

    /// Small coefficients in a tiny field make leading coefficients and norms vanish often.
    fn random_chain(field: &PrimeField, free: usize, rng: &mut Rng) -> Circuit<u64> {
        let names = ["a", "b", "c"].map(String::from);
        let mut polynomial = |known: usize| {
            let mut term = || {
                format!(
                    "{}*{}*{}",
                    rng.below(4),
                    names[rng.below(known as u64) as usize],
                    ["1", "a"][rng.below(2) as usize]
                )
            };
            format!("{}+{}+{}", term(), term(), rng.below(3))
        };
        let mut text = String::new();
        for (known, power) in (free..3).zip([3, 2]) {
            text += &format!("{0}^{power} + {0}^{1}*a = {2},", names[known], power - 2, polynomial(known));
        }
        for _ in 0..free {
            text += &(polynomial(3) + ",");
        }
        let mut circuit = Circuit::new(3);
        Reader::new(field, &Source::new(&text), &mut circuit)
            .list(0..text.len(), &names, false, &Budget::new())
            .unwrap();
        circuit
    }

    #[test]
    fn each_route_equals_trying_every_point() {
        let session = Session::new(&[], &Options::new().threads(2));
        let rng = &mut Rng::new(5);
        let mut answers = [0; 3];
        for (prime, free) in [(2, 1), (3, 1), (5, 1), (17, 1), (19, 1), (19, 2), (23, 2)].repeat(24) {
            let field = PrimeField::new(prime).unwrap();
            let circuit = random_chain(&field, free, rng);
            let planner = Planner::in_field(&field, &session);
            let Some(proposal) = planner.propose(&circuit, MOST_FREE).unwrap() else { continue };
            let unlimited = Cell::new(f64::INFINITY);
            let solving = Solving::new(&planner, &unlimited);
            let ring = &session.univariate(&field);
            let outcomes = match (proposal.chain.free.len(), &proposal.checks[..]) {
                (1, [first, ..]) if first.degree.max(first.weight) + 3.0 < prime as f64 => [
                    solving.by_every_value(ring, &circuit, &proposal),
                    solving.by_norms(ring, &circuit, &proposal),
                    Ok(None),
                ],
                (1, _) => [solving.by_every_value(ring, &circuit, &proposal), Ok(None), Ok(None)],
                (2, [f, g, ..]) if f.degree.max(1.0) * g.degree + 3.0 < prime as f64 => {
                    [Ok(None), Ok(None), solving.by_resultants(ring, &circuit, &proposal)]
                }
                _ => continue,
            };
            let all = (0..prime.pow(3)).map(|n| vec![n / prime / prime, n / prime % prime, n % prime]);
            let expected: Vec<_> =
                all.filter(|point| circuit.holds_at(&field, point, &Budget::new()).unwrap()).collect();
            let Some(by_basis) = solving.by_basis(&circuit).unwrap() else { unreachable!() };
            for (count, outcome) in answers.iter_mut().zip(outcomes) {
                if let Some(Solved::Finite { mut points, is_consistent, .. }) = outcome.unwrap() {
                    points.sort();
                    assert_eq!(points, expected);
                    assert!(matches!(by_basis, Solved::Finite { .. }));
                    assert!(is_consistent.is_none() || is_consistent == by_basis.is_consistent());
                    *count += 1;
                }
            }
        }
        assert!(answers.iter().all(|&count| count >= 5), "{answers:?}");
    }
}
