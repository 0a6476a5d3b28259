//! The radical of an ideal with finitely many solutions.
//!
//! Over a perfect field it is enough to add the square-free part of each variable's minimal polynomial
//! (Seidenberg, 1974).

use crate::control::Result;
use crate::convert::{Algebra, FindBasis, ReducedBasis};
use crate::field::Domain;
use crate::polynomial::Indexed;
use crate::run::Session;

pub(crate) fn radical<D: Domain>(
    start: &ReducedBasis<D>,
    find_basis: FindBasis<D::Element>,
    session: &Session,
) -> Result<ReducedBasis<D>> {
    let mut basis = start.share();
    for variable in (0..start.supports().variables).rev() {
        let algebra = Algebra::new(&basis, session)?;
        let element = algebra.variable(variable);
        let minimal = algebra.minimal_polynomial(&element)?;
        let square_free = algebra.univariate().square_free_part(&minimal)?;
        if square_free.len() < minimal.len() {
            basis = cut(&algebra, &element, &square_free, find_basis)?;
        }
        // One variable with as many values as the degree allows leaves no room for a multiple solution.
        if square_free.len() > Algebra::new(&basis, session)?.degree() {
            break;
        }
    }
    Ok(basis)
}

/// The basis of the ideal with `polynomial` at `element` added.
pub(crate) fn cut<D: Domain>(
    algebra: &Algebra<D>,
    element: &Indexed<D::Element>,
    polynomial: &[D::Element],
    find_basis: FindBasis<D::Element>,
) -> Result<ReducedBasis<D>> {
    let Algebra { field, basis, session, .. } = algebra;
    let matrix = algebra.multiplication(element)?;
    // Horner's rule. The first monomial of the staircase is 1.
    let mut value = Vec::new();
    for coefficient in polynomial.iter().rev() {
        session.budget().check()?;
        value = matrix.combine(&value);
        value[0] = field.sum(&value[0], coefficient);
    }
    let generators = Indexed::joined(basis.order(), &[&basis.polynomials, &algebra.element(value)]);
    Ok(ReducedBasis::new(field, find_basis(&generators, basis.order(), &session.worker())?.into(), basis.order()))
}
