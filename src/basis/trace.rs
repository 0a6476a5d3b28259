//! Solving many systems of one form with the matrices of the first.

use super::GroebnerBasis;
use crate::control::{Error, Result};
use crate::engine::f4::Recording;
use crate::order::ErasedOrder;
use crate::polynomial::{Element, Polynomial, PolynomialRing, check_ring};
use crate::run::{Options, Session};
use crate::solver::{Backend, Polynomials};
use std::fmt;
use std::sync::Arc;

/// The matrices of one run of F4, for solving many systems of one form. [`F4::learn`](crate::F4::learn) makes it.
///
/// ```
/// use escalier::prelude::*;
///
/// let ring = Ring::<Fp<65521>, DegRevLex, 2>::new(["x", "y"]);
/// let (_, trace) = F4::new().learn(&ring.parse_system("x^2 + 3y^2 + 5, x*y + 7x + 11")?)?;
/// let next = ring.parse_system("x^2 + 4y^2 + 9, x*y + 2x + 8")?;
/// assert_eq!(trace.replay(&next)?, F4::new().run(&next)?.polynomials());
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone)]
pub struct Trace<R: PolynomialRing> {
    ring: R,
    backend: Backend<Element<R>>,
    recording: Arc<Recording>,
    options: Options,
}

impl<R: PolynomialRing> Trace<R> {
    pub(super) fn new(ring: &R, backend: Backend<Element<R>>, recording: Recording, options: &Options) -> Self {
        Self { ring: ring.clone(), backend, recording: recording.into(), options: options.clone() }
    }

    /// Replaces the options, which are at first those of the learning run.
    #[must_use]
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Repeats the recorded row operations on `system`.
    ///
    /// The result always lies in the ideal, and has the learned leading monomials. It is the reduced basis if the
    /// rows that reduced to zero while learning do so again. A replay cannot see that, because it skips them: so
    /// learn on a generic system, or use [`replay_checked`](Self::replay_checked).
    ///
    /// # Errors
    ///
    /// [`Error::TraceMismatch`] if the number of inputs differs, an input or a new row has a monomial that it did
    /// not have, or a matrix has other pivots; [`Error::RingMismatch`] and [`Error::Stopped`].
    pub fn replay(&self, system: &[Polynomial<R>]) -> Result<Vec<Polynomial<R>>> {
        let members = self.members(self.import(system)?, &Session::new(self.ring.names(), &self.options))?;
        Ok(self.backend.export(&self.ring, &members))
    }

    /// Like [`replay`](Self::replay), and checks by a run of F4 that the inputs and all pairs reduce to zero.
    ///
    /// If they do not, it gives [`Error::TraceMismatch`].
    pub fn replay_checked(&self, system: &[Polynomial<R>]) -> Result<GroebnerBasis<R>> {
        let session = Session::new(self.ring.names(), &self.options);
        let order = ErasedOrder::new(self.ring.order());
        let system = self.import(system)?;
        let members = self.members(system.clone(), &session)?;
        if !self.backend.solver.is_basis(members.clone(), system, &order, &session)? {
            return Err(Error::TraceMismatch);
        }
        Ok(GroebnerBasis::new(&self.ring, self.backend.clone(), self.backend.solver.adopt(members, &order), &session))
    }

    fn import(&self, system: &[Polynomial<R>]) -> Result<Polynomials> {
        check_ring(&self.ring, system)?;
        Ok(self.backend.import(&self.ring, system, &ErasedOrder::new(self.ring.order())))
    }

    fn members(&self, system: Polynomials, session: &Session) -> Result<Polynomials> {
        self.backend.solver.replay(&self.recording, system, session)?.ok_or(Error::TraceMismatch)
    }
}

impl<R: PolynomialRing> fmt::Debug for Trace<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trace").field("ring", &self.ring).field("options", &self.options).finish_non_exhaustive()
    }
}
