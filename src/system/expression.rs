//! The expressions of a [`System`](super::System), and their operators.

use crate::circuit::{Circuit, Form, Gate, Values};
use crate::control::{Result, expect_count, lock};
use crate::field::{Domain, Field, normalized};
use std::fmt;
use std::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub, SubAssign};
use std::sync::{Arc, Mutex};

/// What a system shares with its expressions.
pub(super) struct Shared<D: Domain> {
    pub field: D,
    pub circuit: Mutex<Circuit<D::Element>>,
}

/// A polynomial in the variables of a [`System`](crate::System), which is never expanded.
///
/// `+`, `-` and `*` take values, references, field elements and `i64`s. They panic on expressions of different
/// systems. A product or a power is stored once, in the system, however often it is used.
///
/// ```
/// use escalier::{System, prelude::*};
///
/// let mut system = System::<Fp<101>>::new();
/// let x = system.variable("x");
/// assert_eq!((&x + 1).pow(100).evaluate(&[Fp::new(5)])?, Fp::new(1));
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone)]
pub struct Expression<D: Domain> {
    pub(super) shared: Arc<Shared<D>>,
    pub(super) form: Form<D::Element>,
    /// The terms that the form had when like ones were last collected.
    tidy_length: usize,
}

impl<D: Domain> Expression<D> {
    pub(super) fn new(shared: &Arc<Shared<D>>, form: Form<D::Element>) -> Self {
        Self { shared: shared.clone(), tidy_length: form.terms.len(), form }
    }

    /// The power.
    #[must_use]
    pub fn pow(&self, exponent: u32) -> Self {
        self.of_gate(Gate::Power(self.form.clone(), exponent))
    }

    /// If the expression is a variable, its index among a point's coordinates.
    pub fn index(&self) -> Option<usize> {
        let variable = self.form.variables().next()?;
        (self.form == Form::variable(&self.shared.field, variable)).then_some(variable as usize)
    }

    /// The value at a point of the system. It fails unless there is one coordinate for each variable.
    pub fn evaluate(&self, point: &[D::Element]) -> Result<D::Element> {
        let circuit = lock(&self.shared.circuit);
        expect_count("coordinates", point.len(), circuit.variables)?;
        Values::new(&self.shared.field, &circuit).of(&self.form, &normalized(&self.shared.field, point))
    }

    fn of_gate(&self, gate: Gate<D::Element>) -> Self {
        Self::new(&self.shared, lock(&self.shared.circuit).add_gate(&self.shared.field, gate))
    }

    pub(super) fn constant(shared: &Arc<Shared<D>>, mut value: D::Element) -> Self {
        shared.field.normalize(&mut value);
        Self::new(shared, Form::constant(value))
    }

    fn element(&self, value: D::Element) -> Self {
        Self::constant(&self.shared, value)
    }

    fn integer(&self, value: i64) -> Self {
        self.element(self.shared.field.integer(value))
    }

    #[track_caller]
    pub(super) fn assert_belongs_to(&self, shared: &Arc<Shared<D>>) {
        assert!(Arc::ptr_eq(&self.shared, shared), "the expressions belong to different systems");
    }

    #[track_caller]
    fn add_multiple(&mut self, other: &Self, factor: i64) {
        other.assert_belongs_to(&self.shared);
        let field = &self.shared.field;
        self.form.add_multiple(field, &other.form, &field.integer(factor));
        // Collecting only when the length has doubled keeps a long sum linear.
        if self.form.terms.len() > 2 * self.tidy_length {
            self.form.tidy(field);
            self.tidy_length = self.form.terms.len();
        }
    }

    #[track_caller]
    fn plus(&mut self, other: &Self) {
        self.add_multiple(other, 1);
    }

    #[track_caller]
    fn minus(&mut self, other: &Self) {
        self.add_multiple(other, -1);
    }

    #[track_caller]
    fn times(&mut self, other: &Self) {
        other.assert_belongs_to(&self.shared);
        let own = std::mem::replace(&mut self.form, Form::constant(self.shared.field.zero_element()));
        *self = self.of_gate(Gate::Product([own, other.form.clone()]));
    }
}

impl<D: Domain> fmt::Debug for Expression<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut form = self.form.clone();
        form.tidy(&self.shared.field);
        match form.terms.len() {
            0 => f.write_str(&self.shared.field.show(&form.constant)),
            count => write!(f, "Expression({count} terms)"),
        }
    }
}

macro_rules! operator {
    ($trait:ident $method:ident, $assign:ident $assign_method:ident, $apply:ident) => {
        operator!(@right $trait $method, $assign $assign_method, $apply, Domain, Expression<K>, |_own, other| &other);
        operator!(@right $trait $method, $assign $assign_method, $apply, Domain, &Expression<K>, |_own, other| other);
        operator!(@right $trait $method, $assign $assign_method, $apply, Domain, i64, |own, other| &own.integer(other));
        operator!(@right $trait $method, $assign $assign_method, $apply, Field, K, |own, other| &own.element(other));
        operator!(@right $trait $method, $assign $assign_method, $apply, Field, &K, |own, other| &own.element(other.clone()));
        operator!(@left $trait $method, [K: Domain] i64, K, integer);
        crate::field::for_each_field_type!(operator!(@element $trait $method,));
    };
    (@right $trait:ident $method:ident, $assign:ident $assign_method:ident, $apply:ident, $bound:ident, $right:ty,
        |$own:ident, $other:ident| $operand:expr) => {
        impl<K: $bound> $assign<$right> for Expression<K> {
            #[track_caller]
            fn $assign_method(&mut self, $other: $right) {
                let $own = &*self;
                let operand = $operand;
                self.$apply(operand);
            }
        }

        impl<K: $bound> $trait<$right> for Expression<K> {
            type Output = Self;

            #[track_caller]
            fn $method(mut self, other: $right) -> Self {
                $assign::$assign_method(&mut self, other);
                self
            }
        }

        impl<K: $bound> $trait<$right> for &Expression<K> {
            type Output = Expression<K>;

            #[track_caller]
            fn $method(self, other: $right) -> Expression<K> {
                $trait::$method(self.clone(), other)
            }
        }
    };
    (@element $trait:ident $method:ident, [$($generics:tt)*] $type:ty) => {
        operator!(@left $trait $method, [$($generics)*] $type, $type, element);
    };
    (@left $trait:ident $method:ident, [$($generics:tt)*] $left:ty, $field:ty, $convert:ident) => {
        impl<$($generics)*> $trait<&Expression<$field>> for $left {
            type Output = Expression<$field>;

            fn $method(self, other: &Expression<$field>) -> Expression<$field> {
                $trait::$method(other.$convert(self), other)
            }
        }

        impl<$($generics)*> $trait<Expression<$field>> for $left {
            type Output = Expression<$field>;

            fn $method(self, other: Expression<$field>) -> Expression<$field> {
                $trait::$method(other.$convert(self), other)
            }
        }
    };
}

operator!(Add add, AddAssign add_assign, plus);
operator!(Sub sub, SubAssign sub_assign, minus);
operator!(Mul mul, MulAssign mul_assign, times);

impl<D: Domain> Neg for Expression<D> {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1
    }
}

impl<D: Domain> Neg for &Expression<D> {
    type Output = Expression<D>;

    fn neg(self) -> Expression<D> {
        self * -1
    }
}
