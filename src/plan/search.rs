//! One point of a system of any dimension, by giving values to variables depth first.

use super::thresholds::{BRANCHING_DEGREES, ENUMERATED_FIELD, SAMPLED_VALUES, SEARCH_ATTEMPTS};
use super::{Planner, Variety};
use crate::control::{Result, Rng};
use crate::convert::ReducedBasis;
use crate::field::Domain;
use crate::polynomial::{Indexed, Supports};
use crate::run::observe::{Phase, Route};

/// The outcome of [`Ideal::find_point`](crate::Ideal::find_point).
///
/// ```
/// use escalier::{Search, prelude::*};
///
/// let ring = Ring::<Fp<7>, Lex, 2>::new(["x", "y"]);
/// let ideal = ring.ideal(ring.parse_system("x^2 + y^2 - 1")?);
/// let Search::Found(point) = ideal.find_point()? else { panic!("a circle has points") };
/// assert_eq!(ideal.generators()[0].evaluate(&point)?, Fp::new(0));
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Search<E> {
    /// A solution with coordinates in the field, checked in the generators.
    Found(Vec<E>),
    /// There is none.
    NoPoint,
    /// None was found, but there may be one.
    GaveUp,
}

/// The values of one variable that are still to be tried, the next one last.
struct Branches<E> {
    variable: usize,
    values: Vec<E>,
    /// Whether it can have no others.
    are_all: bool,
}

/// The polynomial that gives a variable a value.
pub(super) fn fixing<D: Domain>(
    field: &D,
    variables: usize,
    variable: usize,
    value: &D::Element,
) -> Indexed<D::Element> {
    Indexed::univariate(field, variables, variable, vec![vec![field.negative(value), field.one_element()]])
}

impl<D: Domain> Planner<'_, D> {
    pub fn find_point(&self, variety: &Variety<D>) -> Result<Search<D::Element>> {
        self.find_point_within(variety, SEARCH_ATTEMPTS)
    }

    /// It computes at most `attempts` bases.
    pub(super) fn find_point_within(&self, variety: &Variety<D>, attempts: usize) -> Result<Search<D::Element>> {
        self.session.decide(Route::Guessing, "one point is enough, so free variables are given values");
        let worker = self.session.worker();
        let inner = self.in_session(&worker);
        let mut rng = self.session.rng(0);
        let mut is_exhaustive = true;
        let mut pending: Vec<(Variety<D>, Branches<D::Element>)> = Vec::new();
        let mut current = variety.share();
        for attempt in 0.. {
            if let Some(&free) = current.basis.supports().unbounded_variables().last() {
                let branches = self.branches(&current.basis, free, pending.len(), &mut rng)?;
                is_exhaustive &= branches.are_all;
                pending.push((current, branches));
            } else if let Some(point) = inner.points(&current)?.into_iter().next() {
                return Ok(Search::Found(point));
            }
            while pending.pop_if(|(_, branches)| branches.values.is_empty()).is_some() {}
            let Some((parent, branches)) = pending.last_mut() else { break };
            if attempt == attempts {
                return Ok(Search::GaveUp);
            }
            self.session.step(Phase::Solving, attempt, 0)?;
            let value = branches.values.pop().expect("empty branches were dropped");
            current = inner.with_value(parent, branches.variable, &value)?;
        }
        Ok(if is_exhaustive { Search::NoPoint } else { Search::GaveUp })
    }

    /// The part of a variety on which a variable has this value.
    fn with_value(&self, variety: &Variety<D>, variable: usize, value: &D::Element) -> Result<Variety<D>> {
        let order = variety.basis.order();
        let equation = fixing(self.field, variety.generators.variables(), variable, value);
        let basis =
            self.find_basis(&Indexed::joined(order, &[&variety.basis.polynomials, &equation]), order, self.session)?;
        Ok(Variety {
            generators: Indexed::joined(order, &[&variety.generators, &equation]).into(),
            basis: ReducedBasis::new(self.field, basis.into(), order),
        })
    }

    /// The roots of a polynomial in one variable, if the basis has one; or else values for the `free` variable.
    fn branches(
        &self,
        basis: &ReducedBasis<D>,
        free: usize,
        depth: usize,
        rng: &mut Rng,
    ) -> Result<Branches<D::Element>> {
        let mut branches = Branches { variable: free, values: Vec::new(), are_all: true };
        let sampled = SAMPLED_VALUES[depth.min(SAMPLED_VALUES.len() - 1)];
        if let Some((polynomial, variable)) = in_one_variable(basis.supports()) {
            let ring = self.session.univariate(self.field);
            branches.variable = variable;
            branches.values = ring.roots(&basis.polynomials.to_univariate(self.field, polynomial, variable))?;
        } else if let Some(finite) = self.field.as_finite() {
            let order = finite.capped_size();
            branches.are_all = order <= ENUMERATED_FIELD;
            let count = if branches.are_all { order } else { sampled };
            for index in 0..count {
                // 0 and 1 come first, as they make the shortest points.
                branches.values.push(if branches.are_all || index < 2 {
                    finite.nth(index)
                } else {
                    finite.random(rng)
                });
            }
        } else {
            branches.are_all = false;
            // 0, 1, −1, 2, −2 and so on.
            for index in 0..sampled as i64 {
                branches.values.push(self.field.integer(if index % 2 == 1 { (index + 1) / 2 } else { -index / 2 }));
            }
        }
        branches.values.reverse();
        Ok(branches)
    }
}

/// A polynomial of the basis that has only one variable and is worth branching on, and that variable.
fn in_one_variable(basis: &Supports) -> Option<(usize, usize)> {
    for (polynomial, lead) in basis.leads().enumerate() {
        let Some(variable) = lead.iter().position(|exponent| BRANCHING_DEGREES.contains(exponent)) else { continue };
        let is_power = |&index: &u32| {
            basis.monomial(index).iter().enumerate().all(|(other, &exponent)| other == variable || exponent == 0)
        };
        if basis.indices[polynomial].iter().all(is_power) {
            return Some((polynomial, variable));
        }
    }
    None
}
