//! The Hilbert-driven change of order (Traverso, 1996), for an ideal of any dimension.
//!
//! Homogenised, a degrevlex basis is still a basis, and its Hilbert series is that of the same ideal in every order.
//! So F4 knows the rank of each matrix, and stops as soon as the series is reached.

use super::ReducedBasis;
use crate::control::{Budget, Error, Result};
use crate::engine::Boundary;
use crate::engine::f4::{Run, Task};
use crate::field::Domain;
use crate::monomial::{Exponents, HilbertSeries, MAX_EXPONENT};
use crate::order::{ErasedOrder, TermOrder};
use crate::polynomial::{Indexed, Numbering, Supports, Terms};
use crate::run::Session;

/// Converts `start`, which is in degrevlex.
pub(crate) fn hilbert_driven<D: Domain>(
    start: &ReducedBasis<D>,
    order: &ErasedOrder,
    session: &Session,
) -> Result<Indexed<D::Element>> {
    let variables = start.supports().variables;
    let homogenised = Homogenised::new(start.supports(), session.budget())?;
    let graded = by_degree_first(order, variables);
    let mut polynomials = Vec::with_capacity(homogenised.supports.len());
    for (indices, coefficients) in homogenised.supports.into_iter().zip(&start.polynomials.coefficients) {
        polynomials.push(Terms { indices, coefficients: coefficients.clone() });
    }
    let system = Indexed::sorted(variables + 1, &graded, &homogenised.monomials.monomials(), polynomials);

    let boundary = Boundary::new(&start.field, session);
    let task = Task { series: Some(&homogenised.series), ..Task::BASIS };
    let finished = Run::new(&boundary.input(&system, &graded), task, session)?.run_to_the_end()?;
    let basis = boundary.finish(finished, session)?.in_first_variables(variables, order);
    boundary.interreduce(boundary.encode(&basis), order, session)
}

/// On homogeneous polynomials with one more variable, this order has the leads that `order` has without it.
fn by_degree_first(order: &ErasedOrder, variables: usize) -> ErasedOrder {
    let order = order.clone();
    ErasedOrder::custom(move |a, b| {
        a.degree().cmp(&b.degree()).then_with(|| order.compare(&a[..variables], &b[..variables]))
    })
}

/// The monomials of a degrevlex basis, with a last variable that makes up each one's degree.
struct Homogenised {
    monomials: Numbering,
    supports: Vec<Vec<u32>>,
    series: HilbertSeries,
}

impl Homogenised {
    fn new(basis: &Supports, budget: &Budget) -> Result<Self> {
        let mut monomials = Numbering::default();
        let mut supports: Vec<Vec<u32>> = Vec::with_capacity(basis.len());
        for (indices, lead) in basis.indices.iter().zip(basis.leads()) {
            budget.check()?;
            let mut support = Vec::with_capacity(indices.len());
            for monomial in indices.iter().map(|&index| basis.monomial(index)) {
                let gap = lead.degree() - monomial.degree();
                if gap > MAX_EXPONENT.into() {
                    return Err(Error::ExponentOverflow);
                }
                support.push(monomials.number(&[monomial, &[gap as u32]].concat()));
            }
            supports.push(support);
        }
        let all = monomials.monomials();
        let series =
            HilbertSeries::new(basis.variables + 1, supports.iter().map(|support| all[support[0] as usize]), budget)?;
        Ok(Self { monomials, supports, series })
    }
}
