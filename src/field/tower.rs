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

    /// An estimate of the bits that a power takes. Huge ones are refused by it, before any work.
    fn bits_of_power(&self, base: &E, exponent: f64) -> f64;

    /// The way to an equal `AnyField`, as an `AnyView<E>`. That type belongs to a later layer.
    fn any_view(&self) -> Option<Box<dyn Any>>;
}

/// An estimate of the bits that a power takes, beyond those of ±1. It is 0 where elements have a fixed size.
pub(crate) fn bits_of_power<D: Domain>(field: &D, base: &D::Element, exponent: f64) -> f64 {
    match (field.as_rationals(), field.as_tower()) {
        (Some(view), _) => (view.to)(base).height().saturating_sub(2) as f64 * exponent,
        (None, Some(tower)) => tower.bits_of_power(base, exponent),
        (None, None) => 0.0,
    }
}
