//! The settings that every algorithm takes.

use super::observe::Observer;
use super::strategy::Strategy;
use crate::control::{Budget, parallel};
use crate::kernel::KernelChoice;
use std::fmt;
use std::sync::Arc;

/// How an [`Ideal`](crate::Ideal) computes its basis. All give the same reduced basis.
///
/// ```
/// use escalier::{Algorithm, Options, prelude::*};
///
/// let ring = Ring::<Fp<7>, Lex, 2>::new(["x", "y"]);
/// let system = ring.parse_system("x^2*y - 1, x*y^2 - x")?;
/// let ideal = ring.ideal(system).options(Options::new().algorithm(Algorithm::Walk));
/// assert_eq!(ideal.groebner_basis()?.len(), 2);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// The fastest route, such as F4 in degrevlex and then FGLM.
    #[default]
    Auto,
    /// [`F4`](crate::F4), which takes turns with signatures.
    F4,
    /// [`Buchberger`](crate::Buchberger).
    Buchberger,
    /// [`SignatureBased`](crate::SignatureBased).
    Signature,
    /// [`textbook::f4`](crate::textbook::f4).
    TextbookF4,
    /// [`textbook::lazard`](crate::textbook::lazard), on Macaulay matrices of at most 2^28 entries.
    Macaulay,
    /// F4 in degrevlex, and then the Gröbner walk; in a graded order, F4 alone. It needs an order given by weights.
    Walk,
}

/// The settings of a computation. They may make it fail or stop, but never change a basis.
///
/// ```
/// use escalier::{Budget, Options};
/// use std::time::Duration;
///
/// let options = Options::new().exact(true).threads(1).budget(Budget::new().timeout(Duration::from_secs(60)));
/// ```
#[derive(Clone, Default)]
pub struct Options {
    pub(crate) exact: bool,
    pub(crate) seed: u64,
    threads: usize,
    pub(crate) kernel: KernelChoice,
    pub(crate) budget: Budget,
    pub(crate) algorithm: Algorithm,
    pub(crate) strategy: Option<Arc<dyn Strategy>>,
    pub(crate) observer: Option<Arc<dyn Observer>>,
}

impl Options {
    /// The defaults: randomised steps with the seed 0, every core, and no bounds.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets no randomised step decide the result. See [`Certainty`](crate::Certainty).
    #[must_use]
    pub fn exact(self, exact: bool) -> Self {
        Self { exact, ..self }
    }

    /// Seeds the randomised steps.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Uses at most this many threads, the caller's included; 0 means one for each core. With 1, none is started.
    ///
    /// The others are the library's own, and a call goes on without those that are busy or cannot start.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Forces a kind of kernel.
    #[must_use]
    pub fn kernel(self, kernel: KernelChoice) -> Self {
        Self { kernel, ..self }
    }

    /// Bounds time, memory and degree.
    #[must_use]
    pub fn budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Chooses the algorithm of an [`Ideal`](crate::Ideal). An algorithm that is called by name ignores this.
    #[must_use]
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Chooses the pairs of each round of F4, tuned or textbook, and of Buchberger's algorithm.
    ///
    /// A Hilbert-driven change of order always goes degree by degree.
    #[must_use]
    pub fn strategy(self, strategy: impl Strategy + 'static) -> Self {
        Self { strategy: Some(Arc::new(strategy)), ..self }
    }

    /// Reports rounds and progress. Pass an `Arc` to keep a handle.
    #[must_use]
    pub fn observer(self, observer: impl Observer + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    pub(crate) fn thread_count(&self) -> usize {
        /// Each thread has a panel of its own, so a huge count must not be taken at its word.
        const MOST: usize = 1024;
        if self.threads == 0 { parallel::cores() } else { self.threads.min(MOST) }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("exact", &self.exact)
            .field("seed", &self.seed)
            .field("threads", &self.threads)
            .field("kernel", &self.kernel)
            .field("budget", &self.budget)
            .field("algorithm", &self.algorithm)
            .finish_non_exhaustive()
    }
}
