//! F4, called by name.

use super::{GroebnerBasis, Interrupted, Trace, TruncatedBasis};
use crate::control::Result;
use crate::field::Domain;
use crate::monomial::MonomialRepr;
use crate::order::{ErasedOrder, TermOrder};
use crate::plan::Method;
use crate::polynomial::{Polynomial, PolynomialRing, Ring, common_ring};
use crate::run::{Options, Session};
use crate::solver::Backend;
use std::marker::PhantomData;

/// Faugère's F4, which reduces many S-polynomials at once as the rows of a matrix.
///
/// Over a finite field it reduces random combinations of the rows, and errs with probability at most 2^−64. Over
/// the rationals it lifts bases modulo primes. [`Options::exact`] turns both off. In an order that is not graded,
/// such as lex, a run that swells goes through a homogenised degrevlex basis; [`Ideal`](crate::Ideal) knows FGLM too.
///
/// It is the fast way to a basis, not one fixed algorithm: it takes turns with
/// [signatures](crate::SignatureBased), whose turns are long on a sparse system, and the first to finish wins.
/// A [strategy](Options::strategy) keeps it to F4, and the
/// [plan](crate::Statistics::plan) tells what ran.
///
/// ```
/// use escalier::prelude::*;
///
/// let ring = Ring::<Fp<101>, DegRevLex, 3>::new(["x", "y", "z"]);
/// let system = ring.parse_system("x^3 + y^2 + x*z - 1, x^2 + y^2 + z - 1, y^2*z + x*z^2 - 1")?;
/// let basis = F4::<Fp<101>, DegRevLex, 3>::new().run(&system)?;
/// assert_eq!(basis.polynomials()[0], ring.parse("y^2 - 1")?);
/// # Ok::<(), escalier::Error>(())
/// ```
///
/// The type must be the ring's:
///
/// ```compile_fail,E0308
/// use escalier::prelude::*;
/// let _ = F4::<Fp<101>, DegRevLex, 1>::new().run(&Ring::<Fp<101>, Lex, 1>::new(["x"]).variables());
/// ```
#[derive(Clone, Debug)]
pub struct F4<K, O, const N: usize> {
    options: Options,
    ring: PhantomData<fn() -> (K, O)>,
}

impl<K, O, const N: usize> Default for F4<K, O, N> {
    fn default() -> Self {
        Self { options: Options::new(), ring: PhantomData }
    }
}

impl<K: Domain, O: TermOrder, const N: usize> F4<K, O, N> {
    /// F4 with the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces the options.
    #[must_use]
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// The reduced Gröbner basis of the ideal of `system`. Time and memory can be exponential in the variables.
    ///
    /// # Errors
    ///
    /// [`EmptySystem`](crate::Error::EmptySystem), [`RingMismatch`](crate::Error::RingMismatch),
    /// [`ExponentOverflow`](crate::Error::ExponentOverflow), [`Stopped`](crate::Error::Stopped), and
    /// [`InvalidArgument`](crate::Error::InvalidArgument) if a strategy selects no waiting pair.
    pub fn run<M: MonomialRepr>(
        &self,
        system: &[Polynomial<Ring<K, O, N, M>>],
    ) -> Result<GroebnerBasis<Ring<K, O, N, M>>> {
        GroebnerBasis::run(system, Method::F4, &self.options)
    }

    /// Like [`run`](Self::run), but a failure comes with what was found so far.
    #[allow(clippy::type_complexity, reason = "an alias would hide the ring from the reader")]
    pub fn run_or_partial<M: MonomialRepr>(
        &self,
        system: &[Polynomial<Ring<K, O, N, M>>],
    ) -> Result<GroebnerBasis<Ring<K, O, N, M>>, Interrupted<Ring<K, O, N, M>>> {
        Interrupted::catch(system, &self.options, |session| GroebnerBasis::compute(system, Method::F4, session))
    }

    /// Takes only the pairs and inputs up to `degree`. It computes in the ring's own field and order.
    ///
    /// It fails as [`run`](Self::run) does.
    pub fn truncated<M: MonomialRepr>(
        &self,
        system: &[Polynomial<Ring<K, O, N, M>>],
        degree: u64,
    ) -> Result<TruncatedBasis<Ring<K, O, N, M>>> {
        let ring = common_ring(system)?;
        let order = ErasedOrder::new(ring.order());
        let session = Session::new(ring.names(), &self.options);
        let backend = Backend::new(ring.field());
        let found = backend.solver.truncated(backend.import(ring, system, &order), &order, degree, &session)?;
        Ok(TruncatedBasis { polynomials: backend.export(ring, &found), degree, statistics: session.statistics() })
    }

    /// Computes a basis in the ring's own field and order, and records the rows that mattered. See [`Trace`].
    ///
    /// It takes a few times as long as [`run`](Self::run), and fails as that does.
    #[allow(clippy::type_complexity, reason = "an alias would hide the ring from the reader")]
    pub fn learn<M: MonomialRepr>(
        &self,
        system: &[Polynomial<Ring<K, O, N, M>>],
    ) -> Result<(GroebnerBasis<Ring<K, O, N, M>>, Trace<Ring<K, O, N, M>>)> {
        let ring = common_ring(system)?;
        let order = ErasedOrder::new(ring.order());
        let session = Session::new(ring.names(), &self.options);
        let backend = Backend::new(ring.field());
        let (variety, recording) = backend.solver.learn(backend.import(ring, system, &order), &order, &session)?;
        let trace = Trace::new(ring, backend.clone(), recording, &self.options);
        Ok((GroebnerBasis::new(ring, backend, variety, &session), trace))
    }
}
