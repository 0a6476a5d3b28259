//! The operators of polynomials, with each other and with constants.

use super::arithmetic::or_panic;
use super::{Polynomial, PolynomialRing, Ring};
use crate::field::{Domain, Field};
use crate::monomial::MonomialRepr;
use crate::order::TermOrder;
use std::borrow::Borrow;
use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

impl<R: PolynomialRing> Polynomial<R> {
    fn integer(&self, value: i64) -> Self {
        self.ring.constant(self.ring.field().integer(value))
    }

    #[track_caller]
    fn plus(mut self, other: &Self) -> Self {
        or_panic(self.accumulate(other));
        self
    }

    #[track_caller]
    fn over(&self, divisor: &super::Element<R>) -> Self {
        self.scale(&self.ring.field().reciprocal(divisor).expect("attempt to divide by zero"))
    }
}

/// One implementation, whose operands are `$a` and `$b`.
macro_rules! operator {
    ([$($generics:tt)*] $ring:ty, $trait:ident $method:ident, |$a:ident: $left:ty, $b:ident: $right:ty| $body:expr) => {
        impl<$($generics)*> $trait<$right> for $left {
            type Output = Polynomial<$ring>;

            #[track_caller]
            fn $method(self, $b: $right) -> Polynomial<$ring> {
                let $a = self;
                $body
            }
        }
    };
}

operator!([R: PolynomialRing] R, Add add, |a: Polynomial<R>, b: &Polynomial<R>| a.plus(b));
operator!([R: PolynomialRing] R, Sub sub, |a: Polynomial<R>, b: &Polynomial<R>| a.plus(&-b));
operator!([R: PolynomialRing] R, Mul mul, |a: Polynomial<R>, b: &Polynomial<R>| &a * b);
operator!([R: PolynomialRing] R, Add add, |a: &Polynomial<R>, b: &Polynomial<R>| or_panic(a.checked_add(b)));
operator!([R: PolynomialRing] R, Sub sub, |a: &Polynomial<R>, b: &Polynomial<R>| or_panic(a.checked_sub(b)));
operator!([R: PolynomialRing] R, Mul mul, |a: &Polynomial<R>, b: &Polynomial<R>| or_panic(a.checked_mul(b)));

type Over<K, O, const N: usize, M> = Polynomial<Ring<K, O, N, M>>;

/// All other operands, through the operator that takes a reference on the right.
macro_rules! other_operands {
    ($trait:ident $method:ident) => {
        other_operands!(@side $trait $method, Polynomial<R>, Over<K, O, N, M>);
        other_operands!(@side $trait $method, &Polynomial<R>, &Over<K, O, N, M>);
        crate::field::for_each_field_type!(other_operands!(@left $trait $method,));
    };
    (@side $trait:ident $method:ident, $any:ty, $typed:ty) => {
        operator!([R: PolynomialRing] R, $trait $method, |a: $any, b: Polynomial<R>| $trait::$method(a, &b));
        operator!([R: PolynomialRing] R, $trait $method, |a: $any, b: i64| {
            let constant = a.integer(b);
            $trait::$method(a, constant)
        });
        operator!([R: PolynomialRing] R, $trait $method, |a: i64, b: $any| $trait::$method(b.integer(a), b));
        operator!([K: Field, O: TermOrder, const N: usize, M: MonomialRepr] Ring<K, O, N, M>, $trait $method,
            |a: $typed, b: K| {
                let constant = a.ring.constant(b);
                $trait::$method(a, &constant)
            });
        operator!([K: Field, O: TermOrder, const N: usize, M: MonomialRepr] Ring<K, O, N, M>, $trait $method,
            |a: $typed, b: &K| <$typed as $trait<K>>::$method(a, b.clone()));
    };
    (@left $trait:ident $method:ident, [$($generics:tt)*] $type:ty) => {
        other_operands!(@element $trait $method, [$($generics)*] $type, $type, Polynomial<R>);
        other_operands!(@element $trait $method, [$($generics)*] $type, $type, &Polynomial<R>);
        other_operands!(@element $trait $method, [$($generics)*] $type, &$type, Polynomial<R>);
        other_operands!(@element $trait $method, [$($generics)*] $type, &$type, &Polynomial<R>);
    };
    (@element $trait:ident $method:ident, [$($generics:tt)*] $type:ty, $left:ty, $right:ty) => {
        operator!([R: PolynomialRing<Field = $type>, $($generics)*] R, $trait $method, |a: $left, b: $right| {
            let constant = b.ring.constant(<$type as Clone>::clone(a.borrow()));
            <Polynomial<R> as $trait<$right>>::$method(constant, b)
        });
    };
}

other_operands!(Add add);
other_operands!(Sub sub);
other_operands!(Mul mul);

macro_rules! division {
    ($any:ty, $typed:ty) => {
        operator!([R: PolynomialRing] R, Div div, |a: $any, b: i64| a.over(&a.ring.field().integer(b)));
        operator!([K: Field, O: TermOrder, const N: usize, M: MonomialRepr] Ring<K, O, N, M>, Div div,
            |a: $typed, b: K| a.over(&b));
        operator!([K: Field, O: TermOrder, const N: usize, M: MonomialRepr] Ring<K, O, N, M>, Div div,
            |a: $typed, b: &K| a.over(b));
    };
}

division!(Polynomial<R>, Over<K, O, N, M>);
division!(&Polynomial<R>, &Over<K, O, N, M>);

/// An assignment for every operand that the plain operator takes.
macro_rules! assignment {
    ($trait:ident, $assign:ident $method:ident, |$own:ident, $other:ident| $body:expr) => {
        impl<R: PolynomialRing, T> $assign<T> for Polynomial<R>
        where
            for<'a> &'a Polynomial<R>: $trait<T, Output = Polynomial<R>>,
        {
            #[track_caller]
            fn $method(&mut self, $other: T) {
                let $own = self;
                $body
            }
        }
    };
}

assignment!(Add, AddAssign add_assign, |own, other| or_panic(own.accumulate(&(&own.ring.zero() + other))));
assignment!(Sub, SubAssign sub_assign, |own, other| or_panic(own.accumulate(&(&own.ring.zero() - other))));
assignment!(Mul, MulAssign mul_assign, |own, other| *own = &*own * other);
assignment!(Div, DivAssign div_assign, |own, other| *own = &*own / other);

impl<R: PolynomialRing> Neg for &Polynomial<R> {
    type Output = Polynomial<R>;

    fn neg(self) -> Polynomial<R> {
        self.scale(&self.ring.field().integer(-1))
    }
}

impl<R: PolynomialRing> Neg for Polynomial<R> {
    type Output = Self;

    fn neg(self) -> Self {
        -&self
    }
}

macro_rules! fold {
    ($trait:ident $method:ident, $item:ty) => {
        /// Panics if there is no polynomial, as the ring is then unknown. The ring's method of this name takes none too.
        impl<'a, R: PolynomialRing> $trait<$item> for Polynomial<R> {
            #[track_caller]
            fn $method<I: Iterator<Item = $item>>(items: I) -> Self {
                let mut items = items.peekable();
                let first = items.peek().expect("an empty iterator names no ring");
                first.ring.clone().$method(items)
            }
        }
    };
}

fold!(Sum sum, Polynomial<R>);
fold!(Sum sum, &'a Polynomial<R>);
fold!(Product product, Polynomial<R>);
fold!(Product product, &'a Polynomial<R>);
