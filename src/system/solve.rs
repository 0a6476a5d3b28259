//! The points of a [`System`].

use super::System;
use crate::control::{Error, Result};
use crate::field::Domain;
use crate::ideal::{Ideal, sort_points};
use crate::order::AnyOrder;
use crate::plan::Search;
use crate::polynomial::DynamicRing;
use crate::run::{Algorithm, Session};
use crate::solver::{Backend, Equations, Found};

/// What [`System::solutions`] finds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solutions<E> {
    /// Every solution with coordinates in the field, once each, ascending.
    pub points: Vec<Vec<E>>,
    /// Whether there is a solution over the algebraic closure. `None` if there is no point, and telling would take long.
    pub is_consistent: Option<bool>,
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

    /// Like [`solve`](Self::solve), and if there is no point it tries to tell whether there are other solutions.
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

    fn solve_in(&self, session: &Session, wants_reason: bool) -> Result<Solutions<D::Element>> {
        if self.options.algorithm != Algorithm::Auto {
            let ideal = self.ideal(session)?;
            let points = ideal.solve()?;
            return Ok(Solutions { points, is_consistent: Some(!ideal.groebner_basis()?.is_unit()) });
        }
        let backend = Backend::new(self.field());
        let circuit = backend.import_circuit(&self.circuit());
        let (points, is_consistent) = backend.solver.solve(Equations::Written(circuit), wants_reason, session)?;
        let mut points = backend.export_vectors(&points);
        sort_points(self.field(), &mut points);
        for point in &points {
            self.check(point, session)?;
        }
        Ok(Solutions { points, is_consistent })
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
