//! The points of a zero-dimensional ideal with coordinates in the field.

use super::{Ideal, Variety};
use crate::basis::observe::Phase;
use crate::control::sorting::sort_by_key;
use crate::control::{Error, Result};
use crate::field::{Domain, require_finite};
use crate::order::{AnyOrder, ErasedOrder};
use crate::polynomial::{Element, Indexed, Polynomial, PolynomialRing};
use crate::quotient::Algebra;

/// The largest field whose equations are added.
const MAX_FIELD_ORDER: u32 = 1 << 16;

pub(super) type Point<D> = Vec<<D as Domain>::Element>;

impl<R: PolynomialRing> Ideal<R> {
    /// Every solution with coordinates in the field, once each, ascending. Each is checked in the generators.
    ///
    /// # Errors
    ///
    /// [`Error::PositiveDimension`] if there are infinitely many over the algebraic closure: see
    /// [`find_point`](Self::find_point) and [`with_field_equations`](Self::with_field_equations).
    /// [`Error::UnsupportedField`] unless the field is finite or the rationals. [`Error::Limit`] past the limits of
    /// a [`QuotientRing`](crate::QuotientRing).
    pub fn solve(&self) -> Result<Vec<Vec<Element<R>>>> {
        let _call = self.session.enter();
        self.checked(self.variety()?.points()?)
    }

    /// This ideal with x^q − x for each variable, so that all of its solutions lie in the field of q elements.
    ///
    /// It fails unless the field is finite with at most 65,536 elements.
    pub fn with_field_equations(&self) -> Result<Self> {
        let finite = require_finite(self.ring.field(), "adding the field equations")?;
        let order = u32::try_from(finite.size()).ok().filter(|&order| order <= MAX_FIELD_ORDER);
        let order = order.ok_or_else(|| {
            Error::Limit(format!("field equations need a field of at most {MAX_FIELD_ORDER} elements"))
        })?;
        let equations =
            (0..self.ring.variable_count()).map(|index| self.ring.variable(index)).map(|x| x.pow(order) - x);
        Ok(self.derived(&self.ring, self.generators.iter().cloned().chain(equations).collect()))
    }

    /// Sorts the points, and checks each in the generators.
    pub(super) fn checked(&self, mut points: Vec<Point<R::Field>>) -> Result<Vec<Point<R::Field>>> {
        let field = self.ring.field();
        for point in &points {
            self.session.budget().check()?;
            if !self
                .generators
                .iter()
                .all(|f: &Polynomial<R>| f.evaluate(point).is_ok_and(|value| field.vanishes(&value)))
            {
                return Err(Error::CheckFailed("a point does not satisfy the system".into()));
            }
        }
        if let Some(finite) = field.as_finite() {
            sort_by_key(&mut points, |point| {
                point.iter().flat_map(|value| finite.sort_key(value)).collect::<Vec<u64>>()
            });
        } else if let Some(view) = field.as_rationals() {
            sort_by_key(&mut points, |point| point.iter().map(view.to).collect::<Vec<crate::Rational>>());
        }
        Ok(points)
    }
}

impl<D: Domain> Variety<D> {
    pub fn points(&self) -> Result<Vec<Point<D>>> {
        if self.basis.is_unit() {
            return Ok(Vec::new());
        }
        if self.field.as_rationals().is_some() {
            return self.rational_points();
        }
        let (algebra, lex) = (self.algebra()?, ErasedOrder::Builtin(AnyOrder::Lex));
        // In shape position the substitution has one step: the roots of the first polynomial give all coordinates.
        back_substitute(&algebra, &algebra.change_order(&lex, Some(&self.generators))?)
    }
}

/// The solutions of a lex basis, from the last variable to the first. By the extension theorem, a partial solution
/// extends by exactly the common roots of the polynomials that begin at the next variable.
fn back_substitute<D: Domain>(algebra: &Algebra<D>, basis: &Indexed<D::Element>) -> Result<Vec<Point<D>>> {
    let (field, ring) = (&algebra.field, algebra.univariate());
    let mut points = vec![vec![field.zero_element(); basis.variables]];
    for variable in (0..basis.variables).rev() {
        let begins_here = |lead: &[u32]| lead.iter().position(|&exponent| exponent > 0) == Some(variable);
        let rows: Vec<_> = basis.rows.iter().zip(basis.leads()).filter(|(_, lead)| begins_here(lead)).collect();
        let (partial, total) = (std::mem::take(&mut points), basis.variables);
        for point in partial {
            algebra.session.step(Phase::Solving, total - 1 - variable, total)?;
            let mut common = Vec::new();
            for (row, lead) in &rows {
                let mut specialised = vec![field.zero_element(); lead[variable] as usize + 1];
                for (index, coefficient) in row.terms() {
                    let monomial = basis.monomial(index);
                    let factors = monomial.iter().zip(&point).skip(variable + 1).filter(|factor| *factor.0 > 0);
                    let value = factors
                        .fold(coefficient.clone(), |value, (&e, x)| field.product(&value, &field.power(x, e.into())));
                    let entry = &mut specialised[monomial[variable] as usize];
                    *entry = field.sum(entry, &value);
                }
                common = ring.gcd(&specialised, &common)?;
            }
            points.extend(
                ring.roots(&common)?
                    .into_iter()
                    .map(|root| [&point[..variable], &[root], &point[variable + 1..]].concat()),
            );
        }
    }
    Ok(points)
}
