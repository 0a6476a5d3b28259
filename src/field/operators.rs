//! The operators that all of our element types share.

/// Implements `Zero`, `One` and the operators of an element type from closures on references.
macro_rules! element_operators {
    ([$($generics:tt)*] $type:ty { zero: $zero:expr, one: $one:expr, add: $add:expr, sub: $sub:expr, mul: $mul:expr $(,)? }) => {
        impl<$($generics)*> num_traits::Zero for $type {
            #[inline]
            fn zero() -> Self {
                $zero
            }

            #[inline]
            fn is_zero(&self) -> bool {
                *self == Self::zero()
            }
        }

        impl<$($generics)*> num_traits::One for $type {
            #[inline]
            fn one() -> Self {
                $one
            }
        }

        impl<$($generics)*> $type {
            /// The power.
            #[must_use]
            pub fn pow(&self, exponent: u64) -> Self {
                $crate::field::Domain::power(self, self, exponent)
            }
        }

        impl<$($generics)*> Default for $type {
            fn default() -> Self {
                $zero
            }
        }

        impl<$($generics)*> std::ops::Neg for $type {
            type Output = Self;
            #[inline]
            fn neg(self) -> Self {
                $zero - self
            }
        }

        impl<$($generics)*> std::ops::Neg for &$type {
            type Output = $type;
            #[inline]
            fn neg(self) -> $type {
                <$type as num_traits::Zero>::zero() - self
            }
        }

        impl<$($generics)*> std::iter::Sum for $type {
            fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
                terms.fold($zero, std::ops::Add::add)
            }
        }

        impl<$($generics)*> std::iter::Product for $type {
            fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
                factors.fold($one, std::ops::Mul::mul)
            }
        }

        impl<$($generics)*> std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                let mut text = String::new();
                $crate::field::Field::write(self, &mut text);
                f.pad(&text)
            }
        }

        impl<$($generics)*> std::fmt::Debug for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(self, f)
            }
        }

        $crate::field::operators::element_operators!(@binary [$($generics)*] $type, Add add AddAssign add_assign, $add);
        $crate::field::operators::element_operators!(@binary [$($generics)*] $type, Sub sub SubAssign sub_assign, $sub);
        $crate::field::operators::element_operators!(@binary [$($generics)*] $type, Mul mul MulAssign mul_assign, $mul);
        $crate::field::operators::element_operators!(@binary [$($generics)*] $type, Div div DivAssign div_assign, |a, b| {
            a * &$crate::field::Field::inverse(b).expect("attempt to divide by zero")
        });
    };
    (@binary [$($generics:tt)*] $type:ty, $trait:ident $method:ident $assign:ident $assign_method:ident, $body:expr) => {
        impl<$($generics)*> std::ops::$trait<&$type> for &$type {
            type Output = $type;
            #[inline]
            fn $method(self, other: &$type) -> $type {
                let operation: fn(&$type, &$type) -> $type = $body;
                operation(self, other)
            }
        }

        impl<$($generics)*> std::ops::$trait for $type {
            type Output = Self;
            #[inline]
            fn $method(self, other: Self) -> Self {
                std::ops::$trait::$method(&self, &other)
            }
        }

        impl<$($generics)*> std::ops::$trait<&$type> for $type {
            type Output = Self;
            #[inline]
            fn $method(self, other: &Self) -> Self {
                std::ops::$trait::$method(&self, other)
            }
        }

        impl<$($generics)*> std::ops::$trait<$type> for &$type {
            type Output = $type;
            #[inline]
            fn $method(self, other: $type) -> $type {
                std::ops::$trait::$method(self, &other)
            }
        }

        impl<$($generics)*> std::ops::$assign<&$type> for $type {
            #[inline]
            fn $assign_method(&mut self, other: &Self) {
                *self = std::ops::$trait::$method(&*self, other);
            }
        }

        impl<$($generics)*> std::ops::$assign for $type {
            #[inline]
            fn $assign_method(&mut self, other: Self) {
                *self = std::ops::$trait::$method(&*self, &other);
            }
        }
    };
}
pub(crate) use element_operators;
