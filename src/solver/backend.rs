//! The solver for a user's field, and the way of elements to that solver's field and back.

use super::over_field::OverField;
use super::{AnyCircuit, Polynomials, Solver, Vectors};
use crate::circuit::Circuit;
use crate::field::{Domain, Finite, PrimeField, Rational, StandIn, WidePrimeField};
use crate::order::ErasedOrder;
use crate::plan::Lifted;
use crate::polynomial::{AnyPolynomials, Element, Indexed, Polynomial, PolynomialRing, write_lines};
use crate::tower::{AnyField, AnyView};
use dashu_int::UBig;
use std::any::Any;
use std::io;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Backend<E> {
    pub solver: Arc<dyn Solver>,
    translator: Arc<dyn Translator<E>>,
}

// These four are not generic, so their solvers are compiled in this library and nowhere else.

#[inline(never)]
fn rational_solver() -> Arc<dyn Solver> {
    Arc::new(OverField { field: Rational::from(0), lifting: Some(&Lifted) })
}

#[inline(never)]
fn word_solver(prime: u64) -> (Arc<dyn Solver>, Finite<u64>) {
    prime_solver(PrimeField::unchecked(prime))
}

#[inline(never)]
fn wide_solver(prime: &UBig) -> (Arc<dyn Solver>, Finite<[u64; StandIn::LIMBS]>) {
    prime_solver(WidePrimeField::unchecked(prime))
}

#[inline(never)]
fn any_solver(field: AnyField) -> Arc<dyn Solver> {
    Arc::new(OverField { lifting: Lifted::over(&field), field })
}

fn prime_solver<D: Domain>(field: D) -> (Arc<dyn Solver>, Finite<D::Element>) {
    let finite = field.as_finite().expect("a prime field is finite");
    (Arc::new(OverField { field, lifting: None }), finite)
}

impl<E: Clone + PartialEq + Send + Sync + 'static> Backend<E> {
    pub fn new<D: Domain<Element = E>>(field: &D) -> Self {
        if let Some(backend) = Self::standing_in(field) {
            return backend;
        }
        if const { !matches!(D::DOMAIN_STAND_IN, StandIn::Always | StandIn::Rationals) }
            && (matches!(D::DOMAIN_STAND_IN, StandIn::Any) || field.as_tower().is_some())
            && let Some(AnyView { field, to, from }) = AnyView::of(field)
        {
            return Self::through(any_solver(field), move |element| to(element), move |element| from(element));
        }
        // A branch that a constant rules out is not compiled.
        if const { matches!(D::DOMAIN_STAND_IN, StandIn::Always | StandIn::Rationals | StandIn::Any) } {
            unreachable!("the type promised a stand-in")
        } else {
            Self::through(Arc::new(OverField { field: field.clone(), lifting: None }), E::clone, E::clone)
        }
    }

    fn standing_in<D: Domain<Element = E>>(field: &D) -> Option<Self> {
        // A type of the user's that stands for the rationals says so in order to be lifted.
        if let Some(view) = field.as_rationals() {
            return Some(Self::through(rational_solver(), view.to, move |theirs: &Rational| {
                (view.from)(theirs.clone())
            }));
        }
        if const { matches!(D::DOMAIN_STAND_IN, StandIn::Never) } {
            return None;
        }
        let ours = field.as_finite()?;
        if !ours.has_plain_residues(field) || ours.limbs() > StandIn::LIMBS {
            return None;
        }
        Some(match u64::try_from(&ours.prime) {
            Ok(prime) => Self::by_coordinates(ours, word_solver(prime)),
            Err(_) => Self::by_coordinates(ours.clone(), wide_solver(&ours.prime)),
        })
    }

    fn by_coordinates<C: Clone + PartialEq + Send + Sync + 'static>(
        ours: Finite<E>,
        (solver, theirs): (Arc<dyn Solver>, Finite<C>),
    ) -> Self {
        let fields = Arc::new((ours, theirs));
        let same_fields = fields.clone();
        Self::through(
            solver,
            move |element| fields.1.element(&fields.0.coordinates(element)),
            move |element| same_fields.0.element(&same_fields.1.coordinates(element)),
        )
    }

    fn through<C: PartialEq + Send + Sync + 'static>(
        solver: Arc<dyn Solver>,
        there: impl Fn(&E) -> C + Send + Sync + 'static,
        back: impl Fn(&C) -> E + Send + Sync + 'static,
    ) -> Self {
        Self { solver, translator: Arc::new(Translations { there: Box::new(there), back: Box::new(back) }) }
    }

    /// `system` for the solver, sorted in `order`.
    pub fn import<R: PolynomialRing<Field: Domain<Element = E>>>(
        &self,
        ring: &R,
        system: &[Polynomial<R>],
        order: &ErasedOrder,
    ) -> Polynomials {
        self.translator.import(Indexed::in_order(ring, system, order))
    }

    /// The first `count` of a solver's polynomials, which are sorted in the order of `ring`.
    pub fn export_first<R: PolynomialRing<Field: Domain<Element = E>>>(
        &self,
        ring: &R,
        polynomials: &Polynomials,
        count: usize,
    ) -> Vec<Polynomial<R>> {
        self.translator.export(&**polynomials, count).into_polynomials(ring)
    }

    /// A solver's polynomials, which are sorted in the order of `ring`.
    pub fn export<R: PolynomialRing<Field: Domain<Element = E>>>(
        &self,
        ring: &R,
        polynomials: &Polynomials,
    ) -> Vec<Polynomial<R>> {
        self.export_first(ring, polynomials, polynomials.supports().len())
    }

    /// A solver's polynomials, which are sorted in any order.
    pub fn export_unsorted<R: PolynomialRing<Field: Domain<Element = E>>>(
        &self,
        ring: &R,
        polynomials: &Polynomials,
    ) -> Vec<Polynomial<R>> {
        let exported = self.translator.export(&**polynomials, polynomials.supports().len());
        exported.reordered(&ErasedOrder::new(ring.order())).into_polynomials(ring)
    }

    pub fn import_circuit(&self, circuit: &Circuit<E>) -> AnyCircuit {
        self.translator.import_circuit(circuit)
    }

    pub fn export_vectors(&self, vectors: &Vectors) -> Vec<Vec<E>> {
        self.translator.export_vectors(vectors)
    }

    /// Writes nonzero polynomials a line each, as `ring` would.
    pub fn write<R: PolynomialRing<Field: Domain<Element = E>>>(
        &self,
        ring: &R,
        polynomials: Polynomials,
        threads: usize,
        output: &mut dyn io::Write,
    ) -> io::Result<()> {
        // Only a user's type for the rationals has a stand-in, and yet a text of its own.
        if const { matches!(R::Field::DOMAIN_STAND_IN, StandIn::Never) } && ring.field().as_rationals().is_some() {
            let own: Indexed<Element<R>> = self.translator.export(&*polynomials, polynomials.supports().len());
            return write_lines(ring.field(), ring.names(), &own, threads, output);
        }
        self.solver.write(polynomials, ring.names(), threads, output)
    }
}

trait Translator<E>: Send + Sync {
    fn import(&self, polynomials: Indexed<E>) -> Polynomials;
    fn import_circuit(&self, circuit: &Circuit<E>) -> AnyCircuit;
    fn export(&self, polynomials: &dyn AnyPolynomials, count: usize) -> Indexed<E>;
    fn export_vectors(&self, vectors: &Vectors) -> Vec<Vec<E>>;
}

type Translation<A, B> = Box<dyn Fn(&A) -> B + Send + Sync>;

/// Between the user's elements `E` and the solver's elements `C`.
struct Translations<E, C> {
    there: Translation<E, C>,
    back: Translation<C, E>,
}

fn convert_all<A, B>(vectors: &[Vec<A>], conversion: &Translation<A, B>) -> Vec<Vec<B>> {
    let mut converted = Vec::with_capacity(vectors.len());
    for vector in vectors {
        converted.push(vector.iter().map(conversion).collect());
    }
    converted
}

impl<E: Clone + PartialEq, C: PartialEq + Send + Sync + 'static> Translator<E> for Translations<E, C> {
    fn import_circuit(&self, circuit: &Circuit<E>) -> AnyCircuit {
        AnyCircuit(Box::new(circuit.map(&mut |element| (self.there)(element))))
    }

    fn import(&self, polynomials: Indexed<E>) -> Polynomials {
        Arc::new(Indexed {
            coefficients: convert_all(&polynomials.coefficients, &self.there),
            supports: polynomials.supports,
        })
    }

    fn export(&self, polynomials: &dyn AnyPolynomials, count: usize) -> Indexed<E> {
        let theirs: &Indexed<C> = (polynomials as &dyn Any).downcast_ref().expect("polynomials keep their field");
        Indexed {
            supports: theirs.supports.with_indices(theirs.supports.indices[..count].to_vec()),
            coefficients: convert_all(&theirs.coefficients[..count], &self.back),
        }
    }

    fn export_vectors(&self, vectors: &Vectors) -> Vec<Vec<E>> {
        convert_all(vectors.0.downcast_ref::<Vec<Vec<C>>>().expect("vectors keep their field"), &self.back)
    }
}
