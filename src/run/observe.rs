//! Watching a run: its rounds, its matrices and its progress.

pub use super::decision::{Decision, Route};

use crate::linear::{Matrix, NO_LEAD};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

/// Is told what an algorithm does, and may stop it. Watching never changes the route.
///
/// A closure on a [`Round`] is an observer:
///
/// ```
/// use escalier::{Options, observe::Round, prelude::*, systems};
/// use std::ops::ControlFlow;
///
/// let print = |round: &Round| {
///     println!("degree {}: {} × {}", round.degree, round.rows, round.columns);
///     ControlFlow::Continue(())
/// };
/// let ring = Ring::<Fp<101>, DegRevLex, 3>::new(["x", "y", "z"]);
/// F4::new().options(Options::new().observer(print)).run(&systems::cyclic(&ring))?;
/// # Ok::<(), escalier::Error>(())
/// ```
pub trait Observer: Send + Sync {
    /// Called after each round. `Break` ends the run with [`Stop::Observer`](crate::Stop::Observer).
    fn round(&self, _round: &Round) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Called when the planner has chosen a route for a new reason, before that runs.
    fn decided(&self, _decision: &Decision) {}

    /// Called now and then within long work, from any thread.
    fn progress(&self, _progress: &Progress) {}

    /// Whether to fill [`Round::matrix`] and [`Round::polynomials`].
    fn wants_text(&self) -> bool {
        false
    }

    /// Whether to fill [`Round::pattern`].
    fn wants_pattern(&self) -> bool {
        false
    }
}

impl<F: Fn(&Round) -> ControlFlow<()> + Send + Sync> Observer for F {
    fn round(&self, round: &Round) -> ControlFlow<()> {
        self(round)
    }
}

impl<T: Observer + ?Sized> Observer for Arc<T> {
    fn round(&self, round: &Round) -> ControlFlow<()> {
        (**self).round(round)
    }

    fn decided(&self, decision: &Decision) {
        (**self).decided(decision);
    }

    fn progress(&self, progress: &Progress) {
        (**self).progress(progress);
    }

    fn wants_text(&self) -> bool {
        (**self).wants_text()
    }

    fn wants_pattern(&self) -> bool {
        (**self).wants_pattern()
    }
}

/// One round of an algorithm. What it does not have, such as a matrix in Buchberger's, is zero.
///
/// ```
/// use escalier::{Options, observe::Round, prelude::*};
///
/// let ring = Ring::<Fp<7>, Lex, 2>::new(["x", "y"]);
/// let system = ring.parse_system("x^2*y - 1, x*y^2 - x")?;
/// let watch = |round: &Round| {
///     println!("degree {}: {} rows", round.degree, round.rows);
///     std::ops::ControlFlow::Continue(())
/// };
/// F4::new().options(Options::new().observer(watch)).run(&system)?;
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Round {
    /// The step degree: the highest degree among the selected pairs.
    pub degree: u64,
    /// The pairs that waited before the round.
    pub waiting: usize,
    /// The pairs that the round took.
    pub selected: usize,
    /// The pairs that the round added.
    pub new_pairs: usize,
    /// The rows of the matrix.
    pub rows: usize,
    /// The columns of the matrix.
    pub columns: usize,
    /// The stored entries of the matrix.
    pub entries: usize,
    /// The rank of the matrix.
    pub rank: usize,
    /// The polynomials that joined the basis.
    pub new_polynomials: usize,
    /// The rows, S-polynomials or random combinations that reduced to zero.
    pub zero_reductions: usize,
    /// The time since the round before.
    pub time: Duration,
    /// On request, the matrix as a table, if it has at most 40 rows and columns.
    pub matrix: Option<String>,
    /// On request, the new polynomials, each cut after 40 terms.
    pub polynomials: Vec<String>,
    /// On request, the pattern of a matrix of the tuned F4.
    pub pattern: Option<Pattern>,
}

impl Round {
    /// The share of the matrix that is stored, from 0 to 1.
    pub fn density(&self) -> f64 {
        self.entries as f64 / (self.rows as f64 * self.columns as f64).max(1.0)
    }
}

/// A part of a computation.
///
/// ```
/// use escalier::observe::Phase;
///
/// let label = |phase: Phase| if phase == Phase::Lifting { "primes" } else { "steps" };
/// assert_eq!(label(Phase::Lifting), "primes");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Building a matrix.
    Preprocessing,
    /// Reducing rows or S-polynomials.
    Elimination,
    /// Reducing the tails of a basis, or other normal forms.
    Interreduction,
    /// Computing modulo primes, which are what is counted.
    Lifting,
    /// FGLM, the Krylov sequence or the Gröbner walk.
    ChangeOfOrder,
    /// Trying guesses or cases, and substituting back.
    Solving,
    /// Computing a norm or a resultant, at points that are what is counted.
    Eliminant,
    /// Finding the roots of a polynomial in one variable.
    Roots,
}

/// Where a computation stands.
///
/// ```
/// use escalier::observe::{Observer, Progress};
///
/// struct Printer;
/// impl Observer for Printer {
///     fn progress(&self, progress: &Progress) {
///         eprintln!("{:?}: {} of {}", progress.phase, progress.done, progress.total);
///     }
/// }
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done.
    pub phase: Phase,
    /// The step degree within a round, or the degree of a polynomial in one variable.
    pub degree: Option<u64>,
    /// The rows and columns of the matrix, if there is one.
    pub matrix: Option<(usize, usize)>,
    /// The steps of the phase that are done.
    pub done: usize,
    /// The most steps that the phase can take, or 0 if that is unknown.
    pub total: usize,
}

impl Progress {
    pub(crate) fn of(phase: Phase, done: usize, total: usize) -> Self {
        Self { phase, degree: None, matrix: None, done, total }
    }
}

/// Where an F4 matrix has entries, on a grid of at most 128 × 128 cells.
///
/// The first [`pivots`](Self::pivots) rows are the reducers, and as many columns are their leads.
///
/// ```
/// use escalier::observe::{Observer, Round};
///
/// struct Painter;
/// impl Observer for Painter {
///     fn wants_pattern(&self) -> bool {
///         true
///     }
///     fn round(&self, round: &Round) -> std::ops::ControlFlow<()> {
///         println!("{}", round.pattern.as_ref().map(escalier::svg::matrix).unwrap_or_default());
///         std::ops::ControlFlow::Continue(())
///     }
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Pattern {
    size: (usize, usize),
    pivots: usize,
    grid: (usize, usize),
    counts: Vec<u64>,
}

impl Pattern {
    const GRID: usize = 128;

    pub(crate) fn new(matrix: &Matrix) -> Self {
        let size = (matrix.pivots + matrix.target_count(), matrix.columns);
        let grid = (size.0.min(Self::GRID), size.1.min(Self::GRID));
        let cell = |index: usize, cells: usize, size: usize| (index as u64 * cells as u64 / size as u64) as usize;
        let mut counts = vec![0; grid.0 * grid.1];
        let mut next_target = matrix.pivots..;
        for (position, band) in matrix.reducers.iter().chain(&matrix.targets).enumerate() {
            let mut tail = vec![0; grid.1];
            for &column in matrix.columns(band) {
                tail[cell(column as usize, grid.1, size.1)] += 1;
            }
            for lead in matrix.rows(band).iter().map(|row| row.lead) {
                let row =
                    if position < matrix.reducers.len() { lead as usize } else { next_target.next().unwrap_or(0) };
                let cells = &mut counts[cell(row, grid.0, size.0) * grid.1..][..grid.1];
                for (count, more) in cells.iter_mut().zip(&tail) {
                    *count += more;
                }
                if lead != NO_LEAD {
                    cells[cell(lead as usize, grid.1, size.1)] += 1;
                }
            }
        }
        Self { size, pivots: matrix.pivots, grid, counts }
    }

    /// The rows and columns of the matrix.
    pub fn size(&self) -> (usize, usize) {
        self.size
    }

    /// The size of the triangular block at the top left.
    pub fn pivots(&self) -> usize {
        self.pivots
    }

    /// The rows and columns of the grid.
    pub fn grid(&self) -> (usize, usize) {
        self.grid
    }

    /// About which share of a cell has entries, from 0 to 1. It is 0 only for an empty cell, or outside the grid.
    pub fn density(&self, row: usize, column: usize) -> f64 {
        let area = self.size.0 as f64 * self.size.1 as f64 / self.counts.len() as f64;
        let inside = row < self.grid.0 && column < self.grid.1;
        if inside { (self.counts[row * self.grid.1 + column] as f64 / area).min(1.0) } else { 0.0 }
    }
}
