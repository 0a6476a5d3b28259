//! The steps of a plan, as users see them.

use std::fmt;

/// A method that the planner can choose.
///
/// ```
/// use escalier::{Buchberger, observe::Route, prelude::*};
///
/// let ring = Ring::<Fp<7>, Lex, 2>::new(["x", "y"]);
/// let system = ring.parse_system("x^2*y - 1, x*y^2 - x")?;
/// let basis = Buchberger::new().run(&system)?;
/// assert_eq!(basis.statistics().plan[0].route, Route::Buchberger);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Route {
    /// The tuned F4.
    F4,
    /// The signature-based algorithm.
    Signatures,
    /// The tuned Buchberger algorithm.
    Buchberger,
    /// The textbook's F4.
    TextbookF4,
    /// Lazard's algorithm on Macaulay matrices.
    Macaulay,
    /// Only tails are reduced.
    Interreduction,
    /// The work is done modulo primes, and the result is reconstructed.
    Lifting,
    /// A Krylov sequence writes all variables as polynomials in one element.
    Krylov,
    /// FGLM.
    Fglm,
    /// The Gröbner walk.
    Walk,
    /// F4 on the homogenised basis, whose Hilbert series tells each rank.
    HilbertDriven,
    /// Roots, one variable after another.
    BackSubstitution,
    /// The solutions as the roots of one polynomial.
    Parametrization,
    /// Some variables are given values.
    Guessing,
    /// Known values and equal definitions are substituted.
    Propagation,
    /// Sets of equations that share no variable are solved one by one.
    Parts,
    /// One polynomial in one free variable, by norms.
    Norms,
    /// One polynomial from two free variables, by resultants.
    Resultants,
    /// One free variable takes every value of a small field.
    EveryValue,
    /// The system is split into cases.
    Cases,
    /// The work is done at values of the parameters, and the result is interpolated.
    Interpolation,
}

/// The name that the command prints.
impl fmt::Display for Route {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::F4 => "f4",
            Self::Signatures => "signature",
            Self::Buchberger => "buchberger",
            Self::TextbookF4 => "textbook-f4",
            Self::Macaulay => "macaulay",
            Self::Interreduction => "interreduction",
            Self::Lifting => "lifting",
            Self::Interpolation => "interpolation",
            Self::Krylov => "krylov",
            Self::Fglm => "fglm",
            Self::Walk => "walk",
            Self::HilbertDriven => "hilbert-driven",
            Self::BackSubstitution => "back-substitution",
            Self::Parametrization => "parametrization",
            Self::Guessing => "guessing",
            Self::Propagation => "propagation",
            Self::Parts => "parts",
            Self::Norms => "norms",
            Self::Resultants => "resultants",
            Self::EveryValue => "every-value",
            Self::Cases => "cases",
        })
    }
}

/// One step of a plan. Later releases may plan otherwise, and word the reasons otherwise.
///
/// ```
/// use escalier::{Buchberger, prelude::*};
///
/// let ring = Ring::<Fp<7>, Lex, 2>::new(["x", "y"]);
/// let system = ring.parse_system("x^2*y - 1, x*y^2 - x")?;
/// let basis = Buchberger::new().run(&system)?;
/// assert_eq!(basis.statistics().plan[0].to_string(), "buchberger: it was asked for");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decision {
    /// What was chosen.
    pub route: Route,
    /// Why.
    pub reason: String,
}

impl fmt::Display for Decision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.route, self.reason)
    }
}
