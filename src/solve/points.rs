//! The solutions with coordinates in the field: from a shape, or from a lex basis.

use super::Point;
use crate::control::Result;
use crate::convert::{Algebra, Shape};
use crate::field::Domain;
use crate::polynomial::{Indexed, Supports};
use crate::run::observe::Phase;

/// Each root of the minimal polynomial gives all coordinates.
pub(crate) fn of_shape<D: Domain>(algebra: &Algebra<D>, shape: &Shape<D::Element>) -> Result<Vec<Point<D>>> {
    algebra.session.step(Phase::Solving, 0, 0)?;
    let ring = algebra.univariate();
    let mut points = Vec::new();
    for root in ring.roots(&shape.minimal)? {
        algebra.session.budget().check()?;
        points.push(shape.coordinates.iter().map(|coordinate| ring.evaluate(coordinate, &root)).collect());
    }
    Ok(points)
}

/// Substitutes back, from the last variable to the first. By the extension theorem, a partial solution extends by
/// exactly the common roots of the polynomials that begin at the next variable.
pub(crate) fn of_lex_basis<D: Domain>(algebra: &Algebra<D>, basis: &Indexed<D::Element>) -> Result<Vec<Point<D>>> {
    let ring = algebra.univariate();
    let variables = basis.variables();
    let mut points = vec![vec![algebra.field.zero_element(); variables]];
    for variable in (0..variables).rev() {
        let polynomials = beginning_at(&basis.supports, variable);
        for mut point in std::mem::take(&mut points) {
            algebra.session.step(Phase::Solving, variables - 1 - variable, variables)?;
            let mut common = Vec::new();
            for &polynomial in &polynomials {
                common = ring.gcd(&specialised(algebra.field, basis, polynomial, variable, &point), &common)?;
            }
            for root in ring.roots(&common)? {
                point[variable] = root;
                points.push(point.clone());
            }
        }
    }
    Ok(points)
}

/// The polynomials whose largest variable is this one.
fn beginning_at(basis: &Supports, variable: usize) -> Vec<usize> {
    let begins_here = |lead: &[u32]| lead.iter().position(|&exponent| exponent > 0) == Some(variable);
    basis.leads().enumerate().filter(|(_, lead)| begins_here(lead)).map(|(polynomial, _)| polynomial).collect()
}

/// A polynomial as a dense one in `variable`, with the later variables at their values in `point`.
fn specialised<D: Domain>(
    field: &D,
    basis: &Indexed<D::Element>,
    polynomial: usize,
    variable: usize,
    point: &[D::Element],
) -> Vec<D::Element> {
    let degree = basis.supports.monomial(basis.supports.indices[polynomial][0])[variable];
    let mut dense = vec![field.zero_element(); degree as usize + 1];
    for (index, coefficient) in basis.terms(polynomial) {
        let monomial = basis.supports.monomial(index);
        let mut value = coefficient.clone();
        for (&exponent, coordinate) in monomial.iter().zip(point).skip(variable + 1) {
            if exponent > 0 {
                value = field.product(&value, &field.power(coordinate, exponent.into()));
            }
        }
        let entry = &mut dense[monomial[variable] as usize];
        *entry = field.sum(entry, &value);
    }
    dense
}
