//! The points of a zero-dimensional ideal with coordinates in the field.

use super::Ideal;
use crate::control::sorting::sort_by_key;
use crate::control::{Error, Result};
use crate::field::{Domain, Rational, require_finite};
use crate::order::ErasedOrder;
use crate::polynomial::{Element, PolynomialRing};
use crate::run::Algorithm;
use crate::solver::{Equations, Vectors};

/// The largest field whose equations are added.
const MAX_FIELD_ORDER: u32 = 1 << 16;

impl<R: PolynomialRing> Ideal<R> {
    /// Every solution with coordinates in the field, once each: ascending, or by their text in a field that has no
    /// order. Each is checked in the generators.
    ///
    /// It looks for structure as [`System::solve`](crate::System::solve) does, and so may need no basis. With an
    /// [`Algorithm`] chosen by name, it always goes through one.
    ///
    /// # Errors
    ///
    /// [`Error::PositiveDimension`] if there are infinitely many over the algebraic closure: see
    /// [`find_point`](Self::find_point) and [`with_field_equations`](Self::with_field_equations).
    /// [`Error::UnsupportedField`] unless the field is finite or built in. [`Error::Limit`] past the limits of
    /// a [`QuotientRing`](crate::QuotientRing).
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
    /// let ideal = ring.ideal(ring.parse_system("x^2 - y, y^2 - 1")?);
    /// assert_eq!(ring.show_point(&ideal.solve()?[0]), "x = -1, y = 1");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn solve(&self) -> Result<Vec<Vec<Element<R>>>> {
        let _call = self.session.enter();
        if self.session.options.algorithm != Algorithm::Auto {
            return self.checked(&self.backend.solver.points(self.variety()?, &self.session)?);
        }
        let system = self.import(&self.generators, &ErasedOrder::DEGREVLEX)?;
        let equations = Equations::Expanded(system, &|| self.variety().cloned());
        self.checked(&self.backend.solver.solve(equations, false, &self.session)?.points)
    }

    /// This ideal with x^q − x for each variable, so that all of its solutions lie in the field of q elements.
    ///
    /// It fails unless the field is finite with at most 65,536 elements.
    ///
    /// ```
    /// use escalier::prelude::*;
    ///
    /// let ring = Ring::<Fp<7>, Lex, 2>::new(["x", "y"]);
    /// let ideal = ring.ideal(ring.parse_system("x*y - 1")?);
    /// assert_eq!(ideal.with_field_equations()?.solve()?.len(), 6);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn with_field_equations(&self) -> Result<Self> {
        let order = field_equation_degree(self.ring.field())?;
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
        sort_points(field, &mut points);
        Ok(points)
    }
}

/// Makes the points ascend, each once.
pub(crate) fn sort_points<D: Domain>(field: &D, points: &mut Vec<Vec<D::Element>>) {
    if points.len() < 2 {
        return;
    }
    if let Some(finite) = field.as_finite() {
        sort_by_key(points, |point| point.iter().flat_map(|value| finite.sort_key(value)).collect::<Vec<u64>>());
    } else if let Some(view) = field.as_rationals() {
        sort_by_key(points, |point| point.iter().map(view.to).collect::<Vec<Rational>>());
    } else {
        sort_by_key(points, |point| point.iter().map(|value| field.show(value)).collect::<Vec<String>>());
    }
    points.dedup();
}

/// The q of the field equations x^q − x.
pub(crate) fn field_equation_degree<D: Domain>(field: &D) -> Result<u32> {
    match u32::try_from(require_finite(field, "adding the field equations")?.size()) {
        Ok(order @ ..=MAX_FIELD_ORDER) => Ok(order),
        _ => Err(Error::Limit(format!("field equations need a field of at most {MAX_FIELD_ORDER} elements"))),
    }
}
