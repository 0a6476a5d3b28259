//! The signature-based algorithm, called by name.

use super::{GroebnerBasis, Interrupted};
use crate::control::Result;
use crate::plan::Method;
use crate::polynomial::{Polynomial, PolynomialRing};
use crate::run::Options;

/// A signature-based algorithm: like Buchberger's, but it foresees nearly all reductions to zero.
///
/// It is exact, and works in the ring's own field and order. It ignores a selection strategy.
///
/// ```
/// use escalier::{SignatureBased, prelude::*, systems};
///
/// let system = systems::katsura(&Ring::<Fp<101>, DegRevLex, 4>::new(["a", "b", "c", "d"]));
/// assert_eq!(SignatureBased::new().run(&system)?, F4::new().run(&system)?);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct SignatureBased {
    options: Options,
}

impl SignatureBased {
    /// The algorithm with the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces the options.
    #[must_use]
    pub fn options(self, options: Options) -> Self {
        Self { options }
    }

    /// The reduced Gröbner basis of the ideal of `system`. It fails as [`F4::run`](crate::F4::run) does.
    pub fn run<R: PolynomialRing>(&self, system: &[Polynomial<R>]) -> Result<GroebnerBasis<R>> {
        GroebnerBasis::run(system, Method::Signatures, &self.options)
    }

    /// Like [`run`](Self::run), but a failure comes with what was found so far.
    pub fn run_or_partial<R: PolynomialRing>(
        &self,
        system: &[Polynomial<R>],
    ) -> Result<GroebnerBasis<R>, Interrupted<R>> {
        Interrupted::catch(system, &self.options, |session| GroebnerBasis::compute(system, Method::Signatures, session))
    }
}
