//! Recording the matrices of one run, and replaying them on other coefficients with no work on monomials.

use super::ending::Ending;
use super::engine::{Engine, Task};
use crate::basis::{GroebnerBasis, Options, Session};
use crate::control::{Error, Result};
use crate::field::Domain;
use crate::field::codec::{Codec, with_codec};
use crate::linear::grouping::Group;
use crate::linear::{Block, Goal, Matrix};
use crate::order::ErasedOrder;
use crate::polynomial::{Indexed, Polynomial, PolynomialRing, Row, check_ring};

/// A matrix with only the rows that gave something new, and the shape of what they gave.
#[derive(Clone, Debug)]
pub(super) struct Step {
    pub matrix: Matrix,
    pub groups: Vec<Group>,
}

#[derive(Clone, Debug)]
pub(crate) struct Recording {
    order: ErasedOrder,
    /// The supports of the inputs.
    inputs: Indexed<()>,
    steps: Vec<Step>,
    ending: Ending,
}

impl Recording {
    pub fn learn<D: Domain>(
        field: &D,
        system: &Indexed<D::Element>,
        task: Task,
        session: &Session,
    ) -> Result<(Indexed<D::Element>, Self)> {
        let supports = system.rows.iter().map(|row| Row { monomials: row.monomials.clone(), coefficients: Vec::new() });
        let inputs = system.with_rows(supports.collect());
        with_codec!(field, session.options.kernel, |codec| {
            let mut engine = Engine::new(field, &codec, system.variables, task, session);
            engine.steps = Some(Vec::new());
            engine.complete(system)?;
            let (steps, ending) = (engine.steps.take().unwrap_or_default(), engine.ending()?);
            Ok((engine.finish(&ending)?, Self { order: task.order.clone(), inputs, steps, ending }))
        })
    }

    /// Members of the ideal of `system` with the recorded leads, or [`Error::TraceMismatch`].
    pub fn replay<D: Domain>(
        &self,
        field: &D,
        system: &Indexed<D::Element>,
        session: &Session,
    ) -> Result<Indexed<D::Element>> {
        if system.rows.len() != self.inputs.rows.len() {
            return Err(Error::TraceMismatch);
        }
        with_codec!(field, session.options.kernel, |codec| {
            let mut engine = Engine::new(field, &codec, system.variables, Task::new(&self.order), session);
            for (row, recorded) in system.rows.iter().zip(&self.inputs.rows) {
                let mut terms = row.terms().peekable();
                let mut coefficient = |&index: &u32| {
                    let term = terms.next_if(|term| system.monomial(term.0) == self.inputs.monomial(index));
                    term.map_or_else(|| field.zero_element(), |term| term.1.clone())
                };
                let padded: Vec<D::Element> = recorded.monomials.iter().map(&mut coefficient).collect();
                if terms.next().is_some() {
                    return Err(Error::TraceMismatch);
                }
                engine.eliminator.blocks.push(Block::of_row(codec.encode_all(&padded)));
            }
            for step in &self.steps {
                let outcome =
                    engine.eliminator.run(&step.matrix, Goal::Echelon { max_rank: usize::MAX }, &|_, _| ())?;
                engine.eliminator.store(&outcome.chunks, &step.groups)?;
            }
            engine.finish(&self.ending)
        })
    }
}

/// The matrices of one run of F4, for solving many systems of one shape. [`F4::learn`](crate::F4::learn) makes it.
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
#[derive(Clone, Debug)]
pub struct Trace<R: PolynomialRing> {
    ring: R,
    recording: std::sync::Arc<Recording>,
    options: Options,
}

impl<R: PolynomialRing> Trace<R> {
    pub(super) fn new(ring: &R, recording: Recording, options: &Options) -> Self {
        Self { ring: ring.clone(), recording: recording.into(), options: options.clone() }
    }

    /// Replaces the options, which are at first those of the learning run.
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
        Ok(self.rows(system, &Session::new(&self.ring, &self.options))?.to_polynomials(&self.ring))
    }

    /// Like [`replay`](Self::replay), and checks by a run of F4 that the inputs and all pairs reduce to zero.
    ///
    /// If they do not, it gives [`Error::TraceMismatch`].
    pub fn replay_checked(&self, system: &[Polynomial<R>]) -> Result<GroebnerBasis<R>> {
        let (field, session) = (self.ring.field(), Session::new(&self.ring, &self.options));
        let rows = self.rows(system, &session)?;
        let together = Indexed::joined(&self.recording.order, &[&rows, &Indexed::new(&self.ring, system)]);
        let checked = super::run(field, &together, Task::new(&self.recording.order), &session)?;
        if checked == rows { Ok(GroebnerBasis::new(&self.ring, rows, &session)) } else { Err(Error::TraceMismatch) }
    }

    fn rows(&self, system: &[Polynomial<R>], session: &Session) -> Result<Indexed<crate::polynomial::Element<R>>> {
        check_ring(&self.ring, system)?;
        self.recording.replay(self.ring.field(), &Indexed::new(&self.ring, system), session)
    }
}
