//! Buchberger's algorithm, called by name.

use super::{GroebnerBasis, Interrupted};
use crate::control::Result;
use crate::plan::Method;
use crate::polynomial::{Polynomial, PolynomialRing};
use crate::run::Options;

/// Buchberger's algorithm, which reduces one S-polynomial at a time. It suits small and very sparse systems.
///
/// It is exact, and works in the ring's own field and order.
///
/// ```
/// use escalier::{Buchberger, prelude::*};
///
/// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
/// let basis = Buchberger::new().run(&ring.parse_system("x^2 + y^2, x*y")?)?;
/// assert_eq!(basis.polynomials()[0], ring.parse("y^3")?);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Buchberger {
    options: Options,
    criteria: bool,
}

impl Default for Buchberger {
    fn default() -> Self {
        Self { options: Options::new(), criteria: true }
    }
}

impl Buchberger {
    /// The algorithm with the criteria and the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces the options.
    #[must_use]
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Whether to skip the pairs that Gebauer and Möller's criteria show to be useless.
    #[must_use]
    pub fn criteria(self, criteria: bool) -> Self {
        Self { criteria, ..self }
    }

    /// The reduced Gröbner basis of the ideal of `system`. It fails as [`F4::run`](crate::F4::run) does.
    pub fn run<R: PolynomialRing>(&self, system: &[Polynomial<R>]) -> Result<GroebnerBasis<R>> {
        GroebnerBasis::run(system, self.method(), &self.options)
    }

    /// Like [`run`](Self::run), but a failure comes with what was found so far.
    pub fn run_or_partial<R: PolynomialRing>(
        &self,
        system: &[Polynomial<R>],
    ) -> Result<GroebnerBasis<R>, Interrupted<R>> {
        Interrupted::catch(system, &self.options, |session| GroebnerBasis::compute(system, self.method(), session))
    }

    fn method(&self) -> Method {
        Method::Buchberger { uses_criteria: self.criteria }
    }
}
