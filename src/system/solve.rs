//! The points of a [`System`].

use super::System;
use crate::control::{Error, Result};
use crate::field::{Domain, characteristic};
use crate::ideal::{Ideal, sort_points};
use crate::order::AnyOrder;
use crate::plan::Search;
use crate::polynomial::DynamicRing;
use crate::run::{Algorithm, Session};
use crate::solver::{AnyPoints, Backend, Equations, Found};

/// What [`System::solutions`] finds.
///
/// ```
/// use escalier::{System, prelude::*};
///
/// let mut system = System::<Rational>::new();
/// system.parse("x^3 = 1")?;
/// let solutions = system.solutions()?;
/// assert_eq!((solutions.points.len(), solutions.outside), (1, Some(2)));
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solutions<E> {
    /// Every solution with coordinates in the field, once each, ascending.
    pub points: Vec<Vec<E>>,
    /// Whether there is a solution over the algebraic closure. `None` if there is no point, and telling would take long.
    pub is_consistent: Option<bool>,
    /// How many more distinct solutions lie outside an infinite field. `None` if telling would take long, or the field
    /// is finite. The count is as sure as a [lifted](crate::Certainty::Lifted) result.
    pub outside: Option<usize>,
}

impl<D: Domain> System<D> {
    /// Every solution with coordinates in the field, once each, ascending. Each is checked in the equations.
    ///
    /// Known values are substituted, and independent parts are solved one by one. Over a finite field, a part whose
    /// variables all follow from one or two is solved by norms or resultants. Any other goes to F4. With an
    /// [`Algorithm`] chosen by name, the whole system is expanded and goes through that.
    ///
    /// # Errors
    ///
    /// Those of [`Ideal::solve`]. [`Error::Limit`] also if the degree is too high for the memory, or if a part without
    /// structure is too large to expand.
    pub fn solve(&self) -> Result<Vec<Vec<D::Element>>> {
        Ok(self.ask(|session| self.solve_in(session, false))?.points)
    }

    /// Like [`solve`](Self::solve), and it tries to tell whether there are other solutions.
    pub fn solutions(&self) -> Result<Solutions<D::Element>> {
        self.ask(|session| self.solve_in(session, true))
    }

    /// Looks for one solution in the field, whatever the dimension. It is checked in the equations.
    ///
    /// Free variables are given values, and the system is split into cases. Where those cannot cover everything, the
    /// search may give up. It fails as [`solve`](Self::solve) does, but never for the dimension.
    pub fn find_point(&self) -> Result<Search<D::Element>> {
        self.ask(|session| {
            if self.options.algorithm != Algorithm::Auto {
                return self.ideal(session)?.find_point();
            }
            let backend = Backend::new(self.field());
            let circuit = backend.import_circuit(&self.circuit());
            Ok(match backend.solver.find_point_of_circuit(circuit, session)? {
                Found::Point(point) => {
                    let point = backend.export_vectors(&point).remove(0);
                    self.check(&point, session)?;
                    Search::Found(point)
                }
                Found::None => Search::NoPoint,
                Found::GaveUp => Search::GaveUp,
            })
        })
    }

    /// Whether there is a solution over the algebraic closure, if substitution or a short run of F4 tells that.
    pub fn is_consistent(&self) -> Result<Option<bool>> {
        self.field().check_parameters()?;
        let backend = Backend::new(self.field());
        let circuit = backend.import_circuit(&self.circuit());
        backend.solver.is_consistent(circuit, &Session::new(&[], &self.options).silent())
    }

    /// The indices of as many variables as the dimension, which leave finitely many solutions once they are
    /// [parameters](crate::field::FunctionField). `None` unless a short run of F4 tells that.
    ///
    /// ```
    /// use escalier::{System, prelude::*};
    ///
    /// let mut system = System::<Rational>::new();
    /// system.parse("x^2 = y, z = 1")?;
    /// assert_eq!(system.independent_variables()?, Some(vec![1]));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn independent_variables(&self) -> Result<Option<Vec<usize>>> {
        self.field().check_parameters()?;
        let backend = Backend::new(self.field());
        let circuit = backend.import_circuit(&self.circuit());
        backend.solver.independent_variables(circuit, &Session::new(&[], &self.options).silent())
    }

    fn solve_in(&self, session: &Session, wants_reason: bool) -> Result<Solutions<D::Element>> {
        if self.options.algorithm != Algorithm::Auto {
            let ideal = self.ideal(session)?;
            let points = ideal.solve()?;
            let is_counted = wants_reason && characteristic(self.field()).is_some_and(|prime| prime.is_zero());
            let outside = is_counted.then(|| ideal.count_solutions_in_closure()).transpose()?;
            let outside = outside.and_then(|distinct| distinct.checked_sub(points.len()));
            return Ok(Solutions { points, is_consistent: Some(!ideal.groebner_basis()?.is_unit()), outside });
        }
        let backend = Backend::new(self.field());
        let circuit = backend.import_circuit(&self.circuit());
        let AnyPoints { points, is_consistent, mut distinct } =
            backend.solver.solve(Equations::Written(circuit), wants_reason, session)?;
        let mut points = backend.export_vectors(&points);
        sort_points(self.field(), &mut points);
        for point in &points {
            self.check(point, session)?;
        }
        if wants_reason && distinct.is_none() && self.field().as_finite().is_none() {
            // The points do not rest on this, so it has a session of its own.
            let circuit = backend.import_circuit(&self.circuit());
            distinct = backend.solver.count_if_cheap(circuit, &Session::new(&[], &self.options).silent())?;
        }
        let outside =
            distinct.filter(|_| self.field().as_finite().is_none()).and_then(|all| all.checked_sub(points.len()));
        Ok(Solutions { points, is_consistent, outside })
    }

    /// With the field's own arithmetic.
    pub(super) fn check(&self, point: &[D::Element], session: &Session) -> Result<()> {
        if self.circuit().holds_at(self.field(), point, session.budget())? {
            Ok(())
        } else {
            Err(Error::CheckFailed("a point does not satisfy the system".into()))
        }
    }

    fn ideal(&self, session: &Session) -> Result<Ideal<DynamicRing<D>>> {
        let names = (0..self.names.len()).map(|index| format!("_{index}"));
        let ring = DynamicRing::with(self.field().clone(), AnyOrder::DegRevLex, names)?;
        Ok(Ideal::in_session(&ring, self.expand(&ring)?, session.clone()))
    }
}
