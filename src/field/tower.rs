//! What the infinite fields of this library tell about themselves, beyond their arithmetic.

use super::Domain;
use crate::control::{Budget, Result};
use dashu_int::UBig;
use std::any::Any;

/// A number field, or a field of rational functions. Users cannot name this trait.
pub trait Tower<E> {
    /// Zero, or a prime.
    fn characteristic(&self) -> UBig;

    /// The distinct monic irreducible factors of a monic polynomial: those of degree 1, if `only_linear`.
    fn factors(&self, polynomial: &[E], only_linear: bool, budget: &Budget) -> Result<Vec<Vec<E>>>;

    /// The field line of a system file, if the format has one for this field.
    fn line(&self) -> Option<String>;

    /// An estimate of the bits of a power's numerator and denominator. Huge ones are refused by it, before any work.
    fn bits_of_power(&self, base: &E, exponent: f64) -> [f64; 2];

    /// The names of the parameters.
    fn parameters(&self) -> &[String] {
        &[]
    }

    /// Some polynomials in the parameters, of which one vanishes exactly where a denominator of these elements does.
    fn denominators(&self, _elements: &mut dyn Iterator<Item = &E>) -> Vec<E> {
        Vec::new()
    }

    /// The way to an equal `AnyField`, as an `AnyView<E>`. That type belongs to a later layer.
    fn any_view(&self) -> Option<Box<dyn Any>>;
}

/// An estimate of the bits that a power takes, beyond those of ±1. It is 0 where elements have a fixed size.
pub(crate) fn bits_of_power<D: Domain>(field: &D, base: &D::Element, exponent: f64) -> f64 {
    match (field.as_rationals(), field.as_tower()) {
        (Some(view), _) => (view.to)(base).height().saturating_sub(2) as f64 * exponent,
        (None, Some(tower)) => tower.bits_of_power(base, exponent).iter().sum(),
        (None, None) => 0.0,
    }
}

/// Polynomials in the parameters that must not vanish: one of them does exactly where one of the `elements` has a pole.
/// There are none in a field without parameters.
///
/// ```
/// use escalier::{Domain, Rational, field};
///
/// let functions = field::FunctionField::new(Rational::from(0), ["a"])?;
/// let a = functions.parameter("a")?;
/// assert_eq!(field::denominators(&functions, &functions.reciprocal(&functions.power(&a, 3))), [a]);
/// # Ok::<(), escalier::Error>(())
/// ```
pub fn denominators<'a, D: Domain>(field: &D, elements: impl IntoIterator<Item = &'a D::Element>) -> Vec<D::Element> {
    field.as_tower().map_or(Vec::new(), |tower| tower.denominators(&mut elements.into_iter()))
}
