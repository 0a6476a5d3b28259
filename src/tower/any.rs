//! One type for every field that a file can name.

use super::{FunctionField, RationalFunction};
use crate::control::{Budget, Result};
use crate::extension::ExtensionField;
use crate::field::{
    BigPrimeField, BigResidue, BinaryField, Domain, Finite, PrimeField, Rational, RationalView, StandIn, Tower,
    describe,
};
use dashu_int::UBig;
use std::any::Any;
use std::fmt;
use std::sync::Arc;

/// A field that is chosen at run time, as [`AnyOrder`](crate::order::AnyOrder) is an order.
/// [`SystemFile::field`](crate::SystemFile::field) gives one.
///
/// A program over it is compiled once, and bases and solutions come as fast as over the field's own type. Only
/// arithmetic on single elements and polynomials is somewhat slower. That panics on an element of another field.
///
/// ```
/// use escalier::{Budget, DynamicRing, SystemFile, prelude::*};
///
/// let file = SystemFile::from_bytes("x\nGF(7)\n2x = 1")?;
/// let ring = DynamicRing::with(file.field()?, Lex, file.variables())?;
/// assert_eq!(ring.ideal(file.polynomials(&ring, &Budget::new())?).groebner_basis()?.to_string(), "x+3");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct AnyField(pub(crate) Kind);

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Rationals(Rational),
    Prime(PrimeField),
    BigPrime(BigPrimeField),
    Binary(BinaryField),
    Extension(ExtensionField<PrimeField>),
    BigExtension(ExtensionField<BigPrimeField>),
    /// A number field, or an extension of an extension.
    Nested(Arc<ExtensionField<AnyField>>),
    Functions(Arc<FunctionField<AnyField>>),
}

/// An element of an [`AnyField`]. Make and read it with the methods of [`Domain`], or by parsing.
///
/// ```
/// use escalier::{Domain, SystemFile};
///
/// let field = SystemFile::from_bytes("x\n7\nx")?.field()?;
/// assert_eq!(field.show(&field.integer(-1)), "6");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct AnyElement(pub(crate) Value);

/// Each is an element of the [`Kind`] of the same name.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Rationals(Rational),
    Prime(u64),
    BigPrime(BigResidue),
    Binary(u128),
    Extension(Vec<u64>),
    BigExtension(Vec<BigResidue>),
    Nested(Vec<AnyElement>),
    Functions(RationalFunction<AnyElement>),
}

/// Evaluates `$body` on the field of its own type. `$wrap` and `$unwrap` convert that field's elements.
macro_rules! on_own_type {
    ($any:expr, |$field:ident, $wrap:pat_param, $unwrap:pat_param| $body:expr) => {
        on_own_type!(@each $any, $field, $wrap, $unwrap, $body, Rationals, Prime, BigPrime, Binary, Extension, BigExtension, Nested, Functions)
    };
    (@each $any:expr, $field:ident, $wrap:pat_param, $unwrap:pat_param, $body:expr, $($kind:ident),*) => {
        match &$any.0 {$(
            Kind::$kind($field) => {
                let $wrap = |value| AnyElement(Value::$kind(value));
                let $unwrap = borrowing(|element| match &element.0 {
                    Value::$kind(value) => value,
                    _ => foreign(),
                });
                $body
            }
        )*
            #[allow(unreachable_patterns, reason = "only some callers list every kind")]
            _ => unreachable!("the field is of another kind"),
        }
    };
}

/// Tells the compiler that a closure's result borrows from its argument.
fn borrowing<E, F: Fn(&AnyElement) -> &E>(closure: F) -> F {
    closure
}

fn foreign() -> ! {
    panic!("the element belongs to another field")
}

impl AnyField {
    /// The names of the parameters, if this is a field of rational functions.
    pub fn parameters(&self) -> &[String] {
        self.as_tower().map_or(&[], Tower::parameters)
    }
}

impl Domain for AnyField {
    type Element = AnyElement;

    const DOMAIN_STAND_IN: StandIn = StandIn::Any;

    fn integer(&self, value: i64) -> AnyElement {
        on_own_type!(self, |field, wrap, _| wrap(field.integer(value)))
    }

    fn sum(&self, a: &AnyElement, b: &AnyElement) -> AnyElement {
        on_own_type!(self, |field, wrap, own| wrap(field.sum(own(a), own(b))))
    }

    fn difference(&self, a: &AnyElement, b: &AnyElement) -> AnyElement {
        on_own_type!(self, |field, wrap, own| wrap(field.difference(own(a), own(b))))
    }

    fn product(&self, a: &AnyElement, b: &AnyElement) -> AnyElement {
        on_own_type!(self, |field, wrap, own| wrap(field.product(own(a), own(b))))
    }

    fn reciprocal(&self, a: &AnyElement) -> Option<AnyElement> {
        on_own_type!(self, |field, wrap, own| field.reciprocal(own(a)).map(wrap))
    }

    fn write_element(&self, a: &AnyElement, text: &mut String) {
        on_own_type!(self, |field, _, own| field.write_element(own(a), text));
    }

    fn normalize(&self, a: &mut AnyElement) {
        match (&self.0, &mut a.0) {
            (Kind::Rationals(_), Value::Rationals(_)) | (Kind::Functions(_), Value::Functions(_)) => {}
            (Kind::Prime(field), Value::Prime(value)) => field.normalize(value),
            (Kind::BigPrime(field), Value::BigPrime(value)) => field.normalize(value),
            (Kind::Binary(field), Value::Binary(value)) => field.normalize(value),
            (Kind::Extension(field), Value::Extension(value)) => field.normalize(value),
            (Kind::BigExtension(field), Value::BigExtension(value)) => field.normalize(value),
            (Kind::Nested(field), Value::Nested(value)) => field.normalize(value),
            _ => foreign(),
        }
    }

    fn vanishes(&self, a: &AnyElement) -> bool {
        on_own_type!(self, |field, _, own| field.vanishes(own(a)))
    }

    fn named_elements(&self) -> Vec<(String, AnyElement)> {
        let mut named = Vec::new();
        on_own_type!(self, |field, wrap, _| for (name, value) in field.named_elements() {
            named.push((name, wrap(value)));
        });
        named
    }

    fn as_finite(&self) -> Option<Finite<AnyElement>> {
        on_own_type!(self, |field, wrap, own| Some(field.as_finite()?.wrapped(wrap, own)))
    }

    fn as_rationals(&self) -> Option<RationalView<AnyElement>> {
        let to_rational = |element: &AnyElement| match &element.0 {
            Value::Rationals(value) => value.clone(),
            _ => foreign(),
        };
        let view = RationalView::new(to_rational, |value| AnyElement(Value::Rationals(value)));
        matches!(self.0, Kind::Rationals(_)).then_some(view)
    }

    fn as_tower(&self) -> Option<&dyn Tower<AnyElement>> {
        match &self.0 {
            Kind::Nested(field) => field.as_tower().and(Some(self)),
            Kind::Functions(_) => Some(self),
            _ => None,
        }
    }
}

/// Evaluates `$body` on the tower of a field that has one.
macro_rules! on_tower {
    ($any:expr, |$tower:ident, $wrap:pat_param, $unwrap:pat_param| $body:expr) => {
        on_own_type!(@each $any, $tower, $wrap, $unwrap, $body, Nested, Functions)
    };
}

impl Tower<AnyElement> for AnyField {
    fn characteristic(&self) -> UBig {
        on_tower!(self, |tower, _, _| tower.characteristic())
    }

    fn factors(&self, polynomial: &[AnyElement], only_linear: bool, budget: &Budget) -> Result<Vec<Vec<AnyElement>>> {
        on_tower!(self, |tower, wrap, own| {
            let factors = tower.factors(&Vec::from_iter(polynomial.iter().map(own).cloned()), only_linear, budget)?;
            Ok(factors.into_iter().map(|factor| factor.into_iter().map(wrap).collect()).collect())
        })
    }

    fn line(&self) -> Option<String> {
        on_tower!(self, |tower, _, _| tower.line())
    }

    fn bits_of_power(&self, base: &AnyElement, exponent: f64) -> [f64; 2] {
        on_tower!(self, |tower, _, own| tower.bits_of_power(own(base), exponent))
    }

    fn parameters(&self) -> &[String] {
        on_tower!(self, |tower, _, _| Tower::parameters(&**tower))
    }

    fn denominators(&self, elements: &mut dyn Iterator<Item = &AnyElement>) -> Vec<AnyElement> {
        on_tower!(self, |tower, wrap, own| tower.denominators(&mut elements.map(own)).into_iter().map(wrap).collect())
    }

    fn any_view(&self) -> Option<Box<dyn Any>> {
        None
    }
}

impl fmt::Debug for AnyField {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&match self.as_tower() {
            Some(_) => on_tower!(self, |tower, _, _| format!("{tower:?}")),
            None => describe(self),
        })
    }
}

impl fmt::Debug for AnyElement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Value::Rationals(value) => value.fmt(f),
            Value::Prime(value) => value.fmt(f),
            Value::BigPrime(value) => value.fmt(f),
            Value::Binary(bits) => write!(f, "{bits:#b}"),
            Value::Extension(coefficients) => coefficients.fmt(f),
            Value::BigExtension(coefficients) => coefficients.fmt(f),
            Value::Nested(coefficients) => coefficients.fmt(f),
            Value::Functions(function) => function.fmt(f),
        }
    }
}
