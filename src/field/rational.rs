//! The rational numbers.

use super::operators::element_operators;
use super::write::write_limbs;
use super::{Field, StandIn};
use crate::control::{Error, ParseError, Result};
use crate::kernel::integer;
use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};
use num_integer::Integer;
use num_traits::{FromPrimitive, Inv, Num, Signed, ToPrimitive, Zero};
use std::cmp::Ordering;
use std::fmt::Write;
use std::str::FromStr;

/// A rational number of any size, always in lowest terms. Parts of up to 128 bits need no allocation.
///
/// ```
/// use escalier::Rational;
///
/// let sum = "1/3".parse::<Rational>()? + "0.25".parse::<Rational>()? + Rational::from(1);
/// assert_eq!(sum.to_string(), "19/12");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rational {
    pub(crate) numerator: IBig,
    pub(crate) denominator: UBig,
}

/// Conversions between [`Rational`] and another type that stands for the rational numbers.
///
/// ```
/// use escalier::{field::RationalView, prelude::*};
///
/// #[derive(Clone)]
/// struct Mine(Rational);
/// let view = RationalView::new(|mine: &Mine| mine.0.clone(), Mine); // what `Field::rationals` returns
/// ```
#[derive(Clone)]
pub struct RationalView<E> {
    pub(crate) to: fn(&E) -> Rational,
    pub(crate) from: fn(Rational) -> E,
}

impl<E> RationalView<E> {
    /// The view with these conversions, which must undo each other.
    pub fn new(to_rational: fn(&E) -> Rational, from_rational: fn(Rational) -> E) -> Self {
        Self { to: to_rational, from: from_rational }
    }
}

impl Rational {
    /// `numerator / denominator`, or `None` if the denominator is zero.
    pub fn new(numerator: i128, denominator: i128) -> Option<Self> {
        Some(Self::from(numerator) * Self::from(denominator).inverse()?)
    }

    /// The numerator, which has the sign.
    pub fn numerator(&self) -> Self {
        Self::whole(self.numerator.clone())
    }

    /// The denominator, which is positive.
    pub fn denominator(&self) -> Self {
        Self::whole(self.denominator.clone())
    }

    /// Whether the denominator is 1.
    pub fn is_integer(&self) -> bool {
        self.denominator.is_one()
    }

    /// The largest integer that is not larger.
    pub fn floor(&self) -> Self {
        Self::whole(self.numerator.div_floor(&self.denominator.clone().into()))
    }

    /// The smallest integer that is not smaller.
    pub fn ceil(&self) -> Self {
        -(-self.clone()).floor()
    }

    pub(crate) fn whole(value: impl Into<IBig>) -> Self {
        Self { numerator: value.into(), denominator: UBig::ONE }
    }

    /// The fraction in lowest terms; `denominator` is not zero.
    pub(crate) fn reduced(numerator: IBig, denominator: UBig) -> Self {
        let common = (&numerator).unsigned_abs().gcd(&denominator);
        Self { numerator: numerator / &common, denominator: denominator / common }
    }

    pub(crate) fn to_natural(&self) -> Option<UBig> {
        if self.is_integer() { UBig::try_from(self.numerator.clone()).ok() } else { None }
    }

    /// The bits of the numerator and the denominator together.
    pub(crate) fn height(&self) -> usize {
        self.numerator.bit_len() + self.denominator.bit_len()
    }

    /// Sums with the smallest gcds that keep the result in lowest terms (Henrici).
    fn combine(&self, other: &Self, operation: fn(IBig, IBig) -> IBig) -> Self {
        if self.is_integer() && other.is_integer() {
            return Self::whole(operation(self.numerator.clone(), other.numerator.clone()));
        }
        let common = self.denominator.gcd(&other.denominator);
        let left = &self.denominator / &common;
        let right = &other.denominator / &common;
        let part = Self::reduced(operation(&self.numerator * &right, &other.numerator * &left), common);
        if part.is_zero() {
            part
        } else {
            Self { numerator: part.numerator, denominator: part.denominator * left * right }
        }
    }

    fn multiply(&self, other: &Self) -> Self {
        if self.is_integer() && other.is_integer() {
            return Self::whole(&self.numerator * &other.numerator);
        }
        let a = Self::reduced(self.numerator.clone(), other.denominator.clone());
        let b = Self::reduced(other.numerator.clone(), self.denominator.clone());
        Self { numerator: a.numerator * b.numerator, denominator: a.denominator * b.denominator }
    }
}

element_operators!([] Rational {
    zero: Self::whole(0),
    one: Self::whole(1),
    add: |a, b| a.combine(b, |a, b| a + b),
    sub: |a, b| a.combine(b, |a, b| a - b),
    mul: Rational::multiply,
});

pub(crate) fn write_natural(value: &UBig, text: &mut String) {
    /// Our quadratic method is the faster one up to here.
    const SHORT_BITS: usize = 2048;
    if value.bit_len() <= SHORT_BITS {
        write_limbs(&mut integer::to_limbs(value), text);
    } else {
        let _ = write!(text, "{value}");
    }
}

impl Field for Rational {
    const FIELD_STAND_IN: StandIn = StandIn::Rationals;

    fn inverse(&self) -> Option<Self> {
        let (sign, size) = self.numerator.clone().into_parts();
        (!size.is_zero())
            .then(|| Self { numerator: IBig::from_parts(sign, self.denominator.clone()), denominator: size })
    }

    fn from_integer(value: i64) -> Self {
        value.into()
    }

    fn write(&self, text: &mut String) {
        if self.numerator.sign() == Sign::Negative {
            text.push('-');
        }
        write_natural(&(&self.numerator).unsigned_abs(), text);
        if !self.is_integer() {
            text.push('/');
            write_natural(&self.denominator, text);
        }
    }

    fn rationals() -> Option<RationalView<Self>> {
        Some(RationalView::new(Self::clone, |value| value))
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        (&self.numerator * &other.denominator).cmp(&(&other.numerator * &self.denominator))
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

macro_rules! from_integers {
    ($($type:ty),*) => {$(
        impl From<$type> for Rational {
            fn from(value: $type) -> Self {
                Self::whole(value)
            }
        }
    )*};
}
from_integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

impl FromPrimitive for Rational {
    fn from_i64(value: i64) -> Option<Self> {
        Some(value.into())
    }

    fn from_u64(value: u64) -> Option<Self> {
        Some(value.into())
    }

    fn from_i128(value: i128) -> Option<Self> {
        Some(value.into())
    }

    fn from_u128(value: u128) -> Option<Self> {
        Some(value.into())
    }

    fn from_f32(value: f32) -> Option<Self> {
        Self::from_f64(value.into())
    }

    /// The exact value of a finite float.
    fn from_f64(value: f64) -> Option<Self> {
        let (mantissa, exponent, sign) = num_traits::float::FloatCore::integer_decode(value);
        let numerator = (IBig::from(mantissa) * sign) << exponent.max(0) as usize;
        value.is_finite().then(|| Self::reduced(numerator, UBig::ONE << (-exponent).max(0) as usize))
    }
}

/// Conversions to integers round towards zero, as `as` does.
impl ToPrimitive for Rational {
    fn to_i64(&self) -> Option<i64> {
        self.to_i128()?.to_i64()
    }

    fn to_u64(&self) -> Option<u64> {
        self.to_i128()?.to_u64()
    }

    fn to_i128(&self) -> Option<i128> {
        (&self.numerator / &self.denominator).try_into().ok()
    }

    fn to_u128(&self) -> Option<u128> {
        (&self.numerator / &self.denominator).try_into().ok()
    }

    fn to_f64(&self) -> Option<f64> {
        // Scale the quotient to about 100 bits, so that neither part overflows by itself.
        let shift = (100 + self.denominator.bit_len() as i64 - self.numerator.bit_len() as i64).clamp(-2000, 2000);
        let scaled = (&self.numerator << shift.max(0) as usize) / (&self.denominator << (-shift).max(0) as usize);
        let half = -shift as i32 / 2;
        Some(IBig::to_f64(&scaled).value() * 2f64.powi(half) * 2f64.powi(-shift as i32 - half))
    }
}

impl std::ops::Rem for Rational {
    type Output = Self;

    /// The remainder of the division that rounds towards zero.
    fn rem(self, other: Self) -> Self {
        let quotient = &self / &other;
        self - Self::whole(quotient.numerator / quotient.denominator) * other
    }
}

impl Inv for Rational {
    type Output = Self;

    fn inv(self) -> Self {
        Self::from(1) / self
    }
}

impl Signed for Rational {
    fn abs(&self) -> Self {
        Self { numerator: (&self.numerator).unsigned_abs().into(), denominator: self.denominator.clone() }
    }

    fn abs_sub(&self, other: &Self) -> Self {
        (self - other).max(Self::zero())
    }

    fn signum(&self) -> Self {
        Self::whole(self.numerator.signum())
    }

    fn is_positive(&self) -> bool {
        self.numerator > IBig::ZERO
    }

    fn is_negative(&self) -> bool {
        self.numerator < IBig::ZERO
    }
}

impl Num for Rational {
    type FromStrRadixErr = Error;

    /// Reads `-12`, `3/4` or `0.75`.
    fn from_str_radix(text: &str, radix: u32) -> Result<Self> {
        let fault = |cause: &str| Error::from(ParseError::at(text, 0, cause));
        let natural = |digits: &str| {
            let plain = (2..=36).contains(&radix) && digits.chars().all(|c| c.is_digit(radix));
            plain.then(|| UBig::from_str_radix(digits, radix).ok()).flatten().ok_or_else(|| fault("not a number"))
        };
        let trimmed = text.trim();
        let unsigned = trimmed.strip_prefix(['-', '+']).unwrap_or(trimmed);
        let (numerator, denominator) = match (unsigned.split_once('/'), unsigned.split_once('.')) {
            (Some((above, below)), _) => (natural(above)?, natural(below)?),
            (_, Some((whole, places))) => (natural(&[whole, places].concat())?, UBig::from(radix).pow(places.len())),
            _ => (natural(unsigned)?, UBig::ONE),
        };
        if denominator.is_zero() {
            return Err(fault("division by zero"));
        }
        let sign = if trimmed.starts_with('-') { Sign::Negative } else { Sign::Positive };
        Ok(Self::reduced(IBig::from_parts(sign, numerator), denominator))
    }
}

impl FromStr for Rational {
    type Err = Error;

    /// Reads `-12`, `3/4` or `0.75`.
    fn from_str(text: &str) -> Result<Self> {
        Self::from_str_radix(text, 10)
    }
}

impl<E> std::fmt::Debug for RationalView<E> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("RationalView").finish_non_exhaustive()
    }
}
