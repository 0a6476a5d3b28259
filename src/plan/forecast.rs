//! What each route would cost on one part of a system, and which is cheapest.
//!
//! Costs count products in the field. They are right to within a small factor on the systems that each route is for.

use super::Planner;
use super::thresholds::*;
use crate::circuit::Circuit;
use crate::control::Result;
use crate::control::sorting::sort_by;
use crate::field::Domain;
use crate::run::observe::Route;
use crate::structure::norms::points_for;
use crate::structure::{Chain, ChainFinder, Program, Weights, total_degree};

/// A route, and what it is expected to take.
#[derive(Clone, Debug)]
pub(crate) struct Estimate {
    pub route: Route,
    pub free: Vec<u32>,
    /// The solutions over the algebraic closure, if nothing unforeseen cancels.
    pub degree: f64,
    /// Without finding roots, which every route ends with.
    pub cost: f64,
    pub cost_of_roots: f64,
    pub bytes: f64,
}

/// A chain, and how it would be solved.
pub(super) struct Proposal<E> {
    pub chain: Chain<E>,
    /// The checks, by ascending degree.
    pub checks: Vec<WeighedCheck>,
    pub estimate: Estimate,
}

#[derive(Clone, Copy)]
pub(super) struct WeighedCheck {
    pub index: usize,
    /// Of its norm.
    pub degree: f64,
    /// Of the heaviest equation of its program.
    pub weight: f64,
    /// The costs of running its program at one point, of its norm at one point, and of its norm as a polynomial.
    run: f64,
    norm_at_point: f64,
    norm: f64,
}

fn weigh<E>(program: &Program<E>, index: usize, weights: &Weights) -> WeighedCheck {
    let degree = program.conjugates() * weights.of_checks[index];
    let mut check =
        WeighedCheck { index, degree, weight: weights.of_checks[index], run: 0.0, norm_at_point: 0.0, norm: 0.0 };
    // The values in an element of the tower so far, and the products in a product of two.
    let mut length = 1.0;
    let mut product = 1.0;
    for step in &program.steps {
        check.weight = check.weight.max(weights.of_steps[step.variable as usize]);
        check.run += step.equation.size as f64 * length + step.equation.gates.len().min(FULL_GATES) as f64 * product;
        if step.degree > 1 {
            let root = step.degree as f64;
            let determinant = (root.powi(4) / 4.0 + root * root) * product;
            check.norm_at_point += determinant;
            check.norm += degree / length * determinant + TRANSFORM_COST * root * degree * degree.max(2.0).log2();
            length *= root;
            product *= root * (root + 3.0) / 2.0 - 1.0;
        }
    }
    check.run += program.check.size as f64 * length + program.check.gates.len().min(FULL_GATES) as f64 * product;
    check
}

impl<D: Domain> Planner<'_, D> {
    /// The cheapest way along a chain with at most `most_free` free variables.
    pub(super) fn propose(&self, part: &Circuit<D::Element>, most_free: usize) -> Result<Option<Proposal<D::Element>>> {
        let budget = self.session.budget();
        let mut best: Option<Proposal<D::Element>> = None;
        let mut least_degree = f64::INFINITY;
        for chain in ChainFinder::chains(self.field, part, most_free, budget)? {
            let mut checks = Vec::new();
            if !chain.free.is_empty() {
                let weights = Weights::new(self.field, part, &chain, budget)?;
                let mut lightest: Vec<usize> = (0..chain.checks.len()).collect();
                sort_by(&mut lightest, |&a, &b| weights.of_checks[a].total_cmp(&weights.of_checks[b]));
                for index in lightest.into_iter().take(chain.free.len() + SPARE_CHECKS) {
                    checks.push(weigh(&chain.program(part, index), index, &weights));
                }
                sort_by(&mut checks, |a, b| a.degree.total_cmp(&b.degree));
            }
            let estimate = self.estimate(part, &chain, &checks);
            least_degree = least_degree.min(estimate.degree);
            let total = |estimate: &Estimate| estimate.cost + estimate.cost_of_roots;
            if best.as_ref().is_none_or(|best| total(&estimate) < total(&best.estimate)) {
                best = Some(Proposal { chain, checks, estimate });
            }
        }
        // Every chain bounds the same number.
        if let Some(best) = &mut best {
            best.estimate.degree = least_degree;
        }
        Ok(best)
    }

    fn estimate(&self, part: &Circuit<D::Element>, chain: &Chain<D::Element>, checks: &[WeighedCheck]) -> Estimate {
        let ring = self.session.univariate(self.field);
        let field_size = self.field.as_finite().map_or(0.0, |finite| finite.order_bits().exp2());
        // The points of a progression must be distinct and not zero.
        let can_interpolate = |degree: f64| degree.max(points_for(degree) as f64) + 2.0 < field_size;
        let used = &checks[..chain.free.len().min(checks.len())];
        let own_degree = |check: &WeighedCheck| check.degree / chain.program(part, check.index).conjugates();
        let degree = chain.conjugates() * used.iter().map(own_degree).product::<f64>();
        let estimate = |route: Route, cost: f64, eliminant: f64| Estimate {
            route,
            free: chain.free.clone(),
            degree,
            cost,
            cost_of_roots: self.cost_of_roots(eliminant),
            bytes: ring.bytes_for_roots(eliminant),
        };
        let one_point = POINT_OVERHEAD * part.size() as f64;
        match (chain.free.len(), used) {
            (0, _) => {
                let highest = chain.steps.iter().map(|step| step.degree).max().unwrap_or(1);
                estimate(Route::BackSubstitution, one_point, highest as f64)
            }
            (1, [check]) => {
                let by_norms =
                    estimate(Route::Norms, check.weight * check.run + check.norm, check.degree.max(check.weight));
                let roots = chain.steps.iter().filter(|step| step.degree > 1).count() as f64;
                let each_value = one_point + POINT_OVERHEAD * roots * field_size.log2();
                let proof = FINITENESS_POINTS as f64 * (check.run + check.norm_at_point);
                let by_values = estimate(Route::EveryValue, field_size * each_value + proof, chain.conjugates());
                let is_cheaper = by_values.cost < by_norms.cost + by_norms.cost_of_roots;
                if is_cheaper || !can_interpolate(check.degree.max(check.weight)) {
                    Estimate { cost_of_roots: 0.0, ..by_values }
                } else {
                    by_norms
                }
            }
            (2, [f, g]) if can_interpolate((f.degree * g.degree).max(g.degree)) => {
                let grid =
                    |check: &WeighedCheck| (check.degree + 1.0).powi(2) * (check.run + check.norm_at_point + GRID_COST);
                let resultants = f.degree * g.degree * (f.degree + g.degree).powi(2) * RESULTANT_COST;
                estimate(
                    Route::Resultants,
                    grid(f) + grid(g) + resultants,
                    (f.degree * g.degree).max(g.degree * g.degree / GRID_COST),
                )
            }
            _ => Estimate { free: chain.free.clone(), ..self.estimate_of_basis(degree) },
        }
    }

    fn cost_of_roots(&self, degree: f64) -> f64 {
        let field_bits = self.field.as_finite().map_or(0.0, |finite| finite.order_bits());
        let degree_bits = degree.max(2.0).log2();
        // A squaring for each bit of the field, and a gcd that costs two for each bit of the degree.
        TRANSFORM_COST * degree * degree_bits * (field_bits + 2.0 * degree_bits)
    }

    /// For F4 and a change of order.
    pub(super) fn estimate_of_basis(&self, degree: f64) -> Estimate {
        Estimate {
            route: Route::F4,
            free: Vec::new(),
            degree,
            cost: BASIS_OVERHEAD + degree.powf(BASIS_EXPONENT),
            cost_of_roots: self.cost_of_roots(degree),
            bytes: degree * degree * size_of::<D::Element>() as f64,
        }
    }

    /// What `solve` would do with a part, if no trial run changes its mind.
    pub(super) fn forecast_part(&self, part: &Circuit<D::Element>) -> Result<Estimate> {
        let Some(proposal) = self.propose(part, part.variables.min(FORECAST_FREE))? else {
            let mut degrees = total_degree(self.field, part)?;
            degrees.sort_by(f64::total_cmp);
            return Ok(self.estimate_of_basis(degrees.iter().take(part.variables).product()));
        };
        if self.is_worth_trying(&proposal.estimate) {
            return Ok(proposal.estimate);
        }
        Ok(Estimate { free: proposal.chain.free, ..self.estimate_of_basis(proposal.estimate.degree) })
    }

    pub(super) fn is_worth_trying(&self, estimate: &Estimate) -> bool {
        match estimate.route {
            Route::BackSubstitution => true,
            Route::F4 => false,
            _ => self.field.as_finite().is_some() && estimate.cost <= self.estimate_of_basis(estimate.degree).cost,
        }
    }
}
