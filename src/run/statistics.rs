//! The work behind a result, and how sure it is.

use super::observe::Decision;
use std::fmt;

/// How sure a result is; a greater value is less sure. With [`Options::exact`](crate::Options::exact) nothing adds doubt.
///
/// ```
/// use escalier::{Buchberger, Certainty, prelude::*};
///
/// let ring = Ring::<Fp<7>, Lex, 2>::new(["x", "y"]);
/// let system = ring.parse_system("x^2*y - 1, x*y^2 - x")?;
/// let basis = Buchberger::new().run(&system)?;
/// assert_eq!(basis.statistics().certainty, Certainty::Exact);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Certainty {
    /// No randomised step decided it.
    #[default]
    Exact,
    /// Randomised elimination was used: it is wrong with probability at most 2^−64.
    Randomized,
    /// It was lifted from primes, and agrees with a fresh run modulo a random 31-bit prime. A wrong result passes
    /// only if that prime is unlucky or divides every error: for b such primes, with probability b·2^−25 at each
    /// comparison, besides the 2^−64 of elimination. With parameters the run is at a random point too, which adds
    /// d·2^−29 if the bad points lie on a hypersurface of degree d.
    Lifted,
}

impl fmt::Display for Certainty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Exact => "exact",
            Self::Randomized => "randomized",
            Self::Lifted => "lifted",
        })
    }
}

/// Figures of the work behind a result.
///
/// ```
/// use escalier::prelude::*;
///
/// let ring = Ring::<Fp<7>, Lex, 2>::new(["x", "y"]);
/// let system = ring.parse_system("x^2*y - 1, x*y^2 - x")?;
/// assert_eq!(F4::new().run(&system)?.statistics().primes, 0);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// The rounds of all runs.
    pub rounds: usize,
    /// The highest step degree. For Lazard's algorithm it is the solving degree.
    pub highest_degree: u64,
    /// The primes that a lift to the rationals used.
    pub primes: usize,
    /// How sure the result is.
    pub certainty: Certainty,
    /// The routes that were taken and why, each once, in the order of their first use.
    pub plan: Vec<Decision>,
}

impl Statistics {
    pub(crate) fn merge(&mut self, other: &Self) {
        self.rounds += other.rounds;
        self.primes += other.primes;
        self.highest_degree = self.highest_degree.max(other.highest_degree);
        self.certainty = self.certainty.max(other.certainty);
        for decision in &other.plan {
            self.record(decision);
        }
    }

    /// Returns whether the decision is new.
    pub(crate) fn record(&mut self, decision: &Decision) -> bool {
        let is_new = !self.plan.contains(decision);
        if is_new {
            self.plan.push(decision.clone());
        }
        is_new
    }
}
