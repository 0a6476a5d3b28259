//! The crate's one error type.

use std::fmt;
use std::time::Duration;

/// The bound behind [`Error::ExponentOverflow`]. The sum of two exponents fits a `u32`.
pub(crate) const MAX_EXPONENT: u32 = i32::MAX as u32;

/// A result whose error is [`Error`].
///
/// ```
/// use escalier::prelude::*;
///
/// fn half() -> escalier::Result<Rational> {
///     "1/2".parse()
/// }
/// assert!(half().is_ok());
/// ```
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation gave no answer.
///
/// ```
/// use escalier::{Error, prelude::*};
///
/// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
/// let ideal = ring.ideal(ring.parse_system("x*y")?);
/// assert!(matches!(ideal.solve(), Err(Error::PositiveDimension { dimension: 1, .. })));
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Text could not be read.
    #[error(transparent)]
    Parse(#[from] ParseError),
    /// The modulus of a prime field is not prime.
    #[error("{0} is not a prime")]
    NotPrime(String),
    /// The modulus of an extension field is constant or has a factor.
    #[error("the modulus is not irreducible")]
    NotIrreducible,
    /// Weights, blocks or a matrix give no term order on the ring's variables.
    #[error("not a term order: {0}")]
    InvalidOrder(String),
    /// An argument does not fit the operation.
    #[error("{0}")]
    InvalidArgument(String),
    /// Input is past a stated limit of size.
    #[error("past the limit: {0}")]
    Limit(String),
    /// An exponent would exceed [`MAX_EXPONENT`](crate::monomial::MAX_EXPONENT).
    #[error("an exponent is past the limit of 2147483647")]
    ExponentOverflow,
    /// Two rings of one type differ in their names, field or order.
    #[error("the polynomials belong to different rings")]
    RingMismatch,
    /// An empty list of polynomials names no ring. `ring.ideal([])` is the zero ideal.
    #[error("the system is empty, so its ring is unknown")]
    EmptySystem,
    /// The operation needs finitely many solutions over the algebraic closure.
    #[error("there are infinitely many solutions: the ideal has dimension {}{dimension}", if *.is_lower_bound { "at least " } else { "" })]
    #[non_exhaustive]
    PositiveDimension {
        /// The Krull dimension.
        dimension: usize,
        /// Whether that is the dimension of the solutions of one guess, as the ideal's own would take too long.
        is_lower_bound: bool,
    },
    /// The field lacks something that the operation needs, such as being finite.
    #[error("{0}")]
    UnsupportedField(String),
    /// A system does not follow the trace that it was replayed on.
    #[error("the system does not fit the trace")]
    TraceMismatch,
    /// A result failed its own check. The field or the order may break its laws.
    #[error("a check of the result failed: {0}")]
    CheckFailed(String),
    /// The run was stopped before its end.
    #[error("stopped: {0}")]
    Stopped(Stop),
    /// A denominator, which this names, vanishes at the values that were given to the parameters.
    #[error("the denominator {0} is zero at these values")]
    Pole(String),
    /// A [`Journal`](crate::Journal) cannot be read or written, or is not this run's.
    #[error("{0}")]
    Journal(String),
}

pub(crate) fn expect_count(what: &str, given: usize, needed: usize) -> Result<()> {
    if given == needed {
        Ok(())
    } else {
        Err(Error::InvalidArgument(format!("the number of {what} is {given}, and must be {needed}")))
    }
}

/// What stopped a run.
///
/// ```
/// use escalier::{Budget, Error, Stop};
///
/// let limit = std::time::Duration::ZERO;
/// assert_eq!(Budget::new().timeout(limit).check(), Err(Error::Stopped(Stop::Time(limit))));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Stop {
    /// The time ran out.
    #[error("the time limit of {0:?} was reached")]
    Time(Duration),
    /// The call would add more than this many bytes.
    #[error("the memory limit of {0} bytes was reached")]
    Memory(u64),
    /// The next step has a degree above this one.
    #[error("the degree limit of {0} was reached")]
    Degree(u64),
    /// A [`CancelHandle`](crate::CancelHandle) was used.
    #[error("the run was cancelled")]
    Cancelled,
    /// The observer asked for it.
    #[error("the observer ended the run")]
    Observer,
}

/// A fault in a text, with its place. `Display` shows the line and points at the column.
///
/// ```
/// use escalier::{Error, prelude::*};
///
/// let ring = Ring::<Rational, Lex, 2>::new(["x", "y"]);
/// let Err(Error::Parse(fault)) = ring.parse("x + z") else { panic!("z is not declared") };
/// assert_eq!((fault.line(), fault.column()), (1, 5));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError {
    line: usize,
    column: usize,
    cause: String,
    excerpt: String,
    caret: usize,
}

impl ParseError {
    /// The fault `cause` at byte `offset` of `text`.
    pub(crate) fn at(text: &str, offset: usize, cause: impl Into<String>) -> Self {
        const CONTEXT: usize = 40;
        let (before, after) = text.split_at(offset);
        let line = 1 + before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let left = before.rsplit(['\n', '\r']).next().unwrap_or_default().trim_start_matches('\u{feff}');
        let passed = left.chars().count();
        let right = after.chars().take_while(|c| !matches!(c, '\n' | '\r')).take(CONTEXT);
        let shown = left.chars().skip(passed.saturating_sub(CONTEXT)).chain(right);
        let excerpt = shown.map(|c| if c.is_control() { ' ' } else { c }).collect();
        Self { line, column: passed + 1, cause: cause.into(), excerpt, caret: passed.min(CONTEXT) }
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// What is wrong, without the place.
    pub fn reason(&self) -> &str {
        &self.cause
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}: {}", self.line, self.column, self.cause)?;
        if !self.excerpt.trim().is_empty() {
            write!(f, "\n  {}\n  {}^", self.excerpt, " ".repeat(self.caret))?;
        }
        Ok(())
    }
}

impl std::error::Error for ParseError {}
