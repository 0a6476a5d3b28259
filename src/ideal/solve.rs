//! The points of a zero-dimensional ideal with coordinates in the field.

use super::Ideal;
use crate::control::sorting::sort_by_key;
use crate::control::{Error, Result};
use crate::field::{Domain, Rational, require_finite};
use crate::polynomial::{Element, PolynomialRing};
use crate::solver::Vectors;

/// The largest field whose equations are added.
const MAX_FIELD_ORDER: u32 = 1 << 16;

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
        self.checked(&self.backend.solver.points(self.variety()?, &self.session)?)
    }

    /// This ideal with x^q − x for each variable, so that all of its solutions lie in the field of q elements.
    ///
    /// It fails unless the field is finite with at most 65,536 elements.
    pub fn with_field_equations(&self) -> Result<Self> {
        let finite = require_finite(self.ring.field(), "adding the field equations")?;
        let Ok(order @ ..=MAX_FIELD_ORDER) = u32::try_from(finite.size()) else {
            return Err(Error::Limit(format!("field equations need a field of at most {MAX_FIELD_ORDER} elements")));
        };
        let equations =
            (0..self.ring.variable_count()).map(|index| self.ring.variable(index)).map(|x| x.pow(order) - x);
        Ok(self.derived(&self.ring, self.generators.iter().cloned().chain(equations).collect()))
    }

    /// Sorts a solver's points, and checks each in the generators, with the ring's own arithmetic.
    pub(super) fn checked(&self, points: &Vectors) -> Result<Vec<Vec<Element<R>>>> {
        let field = self.ring.field();
        let mut points = self.backend.export_vectors(points);
        for point in &points {
            self.session.budget().check()?;
            for generator in &self.generators {
                if !field.vanishes(&generator.evaluate(point)?) {
                    return Err(Error::CheckFailed("a point does not satisfy the system".into()));
                }
            }
        }
        if let Some(finite) = field.as_finite() {
            sort_by_key(&mut points, |point| {
                point.iter().flat_map(|value| finite.sort_key(value)).collect::<Vec<u64>>()
            });
        } else if let Some(view) = field.as_rationals() {
            sort_by_key(&mut points, |point| point.iter().map(view.to).collect::<Vec<Rational>>());
        }
        Ok(points)
    }
}
