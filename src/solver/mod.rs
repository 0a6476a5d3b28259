//! Where the user's types end. All that lies below is reached through a [`Solver`], which is a trait object.
//!
//! So a program compiles no algorithm for its ring. It compiles none for its field either, if an equal one stands in:
//! the library holds a solver for the rationals, for primes of one word, for primes of up to 256 bits, and for
//! `AnyField`, which takes number fields and parameters too.

mod backend;
mod over_field;

pub(crate) use backend::Backend;

use crate::control::Result;
use crate::convert::Outline;
use crate::engine::f4::Recording;
use crate::order::ErasedOrder;
use crate::plan::{Conversion, Estimate, Finding, Guessing, Method};
use crate::polynomial::AnyPolynomials;
use crate::run::Session;
use std::any::Any;
use std::io;
use std::sync::Arc;

/// Polynomials over a solver's field.
pub(crate) type Polynomials = Arc<dyn AnyPolynomials>;

/// Lists of elements of a solver's field: points, or dense polynomials.
pub(crate) struct Vectors(Box<dyn Any>);

/// A [`Circuit`](crate::circuit::Circuit) over a solver's field.
pub(crate) struct AnyCircuit(Box<dyn Any>);

/// A system to solve, as it was given.
pub(crate) enum Equations<'a> {
    Written(AnyCircuit),
    /// With the way to their ideal and its basis in a graded order, which the caller keeps.
    Expanded(Polynomials, &'a dyn Fn() -> Result<SharedVariety>),
}

pub(crate) struct AnyPoints {
    /// Those in the field. Some may stand twice.
    pub points: Vectors,
    /// Whether there are solutions at all, if that was seen.
    pub is_consistent: Option<bool>,
    /// How many distinct ones there are over the algebraic closure, if that was seen.
    pub distinct: Option<usize>,
}

/// An ideal over a solver's field, with its reduced basis.
pub(crate) trait AnyVariety: Any + Send + Sync {
    fn basis(&self) -> Polynomials;

    fn outline(&self) -> &Outline;
}

pub(crate) type SharedVariety = Arc<dyn AnyVariety>;

/// The parameter of a representation; and its minimal polynomial, its denominator, and then its numerators.
pub(crate) struct AnyRepresentation {
    pub parameter: Polynomials,
    pub dense: Vectors,
}

/// How Buchberger's algorithm reduced one polynomial: it is an input or zero, less some multiples of elements.
pub(crate) struct Derivation {
    pub input: Option<usize>,
    /// Each element, with the exponents of its multiplier.
    pub multiples: Vec<(usize, Vec<u32>)>,
    /// One vector: the factor of each multiple, and then the leading coefficient of a new element.
    pub factors: Vectors,
}

/// The derivation of each element of a basis, and of each target that reduces to zero.
pub(crate) struct Derivations {
    pub elements: Vec<Derivation>,
    pub targets: Vec<Option<Derivation>>,
}

/// The questions that can be asked over one field. Polynomials are sorted in the order that goes with them.
pub(crate) trait Solver: Send + Sync {
    /// `graded` may give the ideal with its degrevlex basis, for a caller who keeps that.
    fn basis(
        &self,
        system: Polynomials,
        order: &ErasedOrder,
        method: Method,
        graded: Option<&dyn Fn() -> Result<SharedVariety>>,
        session: &Session,
    ) -> Result<SharedVariety>;

    /// Takes polynomials that are known to be a reduced basis.
    fn adopt(&self, basis: Polynomials, order: &ErasedOrder) -> SharedVariety;

    fn truncated(
        &self,
        system: Polynomials,
        order: &ErasedOrder,
        degree: u64,
        session: &Session,
    ) -> Result<Polynomials>;

    fn learn(&self, system: Polynomials, order: &ErasedOrder, session: &Session) -> Result<(SharedVariety, Recording)>;

    /// `None` if the system does not fit the recording.
    fn replay(&self, recording: &Recording, system: Polynomials, session: &Session) -> Result<Option<Polynomials>>;

    /// Whether some members of the ideal of `system` are its reduced basis, by a run of F4.
    fn is_basis(
        &self,
        members: Polynomials,
        system: Polynomials,
        order: &ErasedOrder,
        session: &Session,
    ) -> Result<bool>;

    /// Whether a short run finds 1 in the ideal. Over the rationals that asks only one prime.
    fn looks_inconsistent(&self, system: Polynomials, order: &ErasedOrder, session: &Session) -> Result<bool>;

    fn derivations(
        &self,
        system: Polynomials,
        targets: Polynomials,
        order: &ErasedOrder,
        session: &Session,
    ) -> Result<Derivations>;

    fn solve_by_guessing(
        &self,
        system: Polynomials,
        order: &ErasedOrder,
        guessing: Guessing,
        session: &Session,
    ) -> Result<Vectors>;

    fn normal_forms(&self, variety: &SharedVariety, targets: Polynomials, session: &Session) -> Result<Polynomials>;

    fn convert(
        &self,
        variety: &SharedVariety,
        target: &ErasedOrder,
        conversion: Conversion,
        session: &Session,
    ) -> Result<SharedVariety>;

    /// One vector.
    fn minimal_polynomial(&self, variety: &SharedVariety, element: Polynomials, session: &Session) -> Result<Vectors>;

    fn points(&self, variety: &SharedVariety, session: &Session) -> Result<Vectors>;

    /// By structure where there is some. A caller who `wants_reason` for an empty answer pays for a short run.
    fn solve(&self, equations: Equations, wants_reason: bool, session: &Session) -> Result<AnyPoints>;

    fn find_point_of_circuit(&self, circuit: AnyCircuit, session: &Session) -> Result<Found>;

    /// The two points of an ambiguity come apart from the rest.
    fn determined(
        &self,
        circuit: AnyCircuit,
        inputs: &[u32],
        outputs: &[u32],
        session: &Session,
    ) -> Result<(Finding<()>, Vectors)>;

    /// The distinct solutions over the algebraic closure, if a short run on one image tells.
    fn count_if_cheap(&self, circuit: AnyCircuit, session: &Session) -> Result<Option<usize>>;

    fn independent_variables(&self, circuit: AnyCircuit, session: &Session) -> Result<Option<Vec<usize>>>;

    fn is_consistent(&self, circuit: AnyCircuit, session: &Session) -> Result<Option<bool>>;

    fn forecast(&self, circuit: AnyCircuit, session: &Session) -> Result<Estimate>;

    /// One point, or why there is none.
    fn find_point(&self, variety: &SharedVariety, session: &Session) -> Result<Found>;

    fn radical(&self, variety: &SharedVariety, session: &Session) -> Result<Polynomials>;

    fn count_solutions(&self, variety: &SharedVariety, session: &Session) -> Result<usize>;

    /// `graded` gives the ideal of `system` with its basis, should that be needed.
    fn representations(
        &self,
        system: Polynomials,
        graded: &dyn Fn() -> Result<SharedVariety>,
        session: &Session,
    ) -> Result<Vec<AnyRepresentation>>;

    /// Writes nonzero polynomials a line each.
    fn write(
        &self,
        polynomials: Polynomials,
        names: &[String],
        threads: usize,
        output: &mut dyn io::Write,
    ) -> io::Result<()>;
}

/// A [`Search`](crate::Search) whose point is one vector.
pub(crate) enum Found {
    Point(Vectors),
    None,
    GaveUp,
}
