//! Complex numbers of any precision and any size, and polynomials' values there with bounds on their errors.
//!
//! Sizes and errors are kept as their logarithms to the base 2, so that doubles never overflow.

use dashu_int::IBig;
use dashu_int::ops::BitTest;

/// The bits of a double's mantissa.
pub(super) const DOUBLE_BITS: usize = 53;

/// (`parts[0]` + `parts[1]`·i)·2^`exponent`.
#[derive(Clone, Debug)]
pub(crate) struct Complex {
    pub parts: [IBig; 2],
    pub exponent: isize,
}

/// The same with doubles, of which the larger is near 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rough {
    pub parts: [f64; 2],
    pub exponent: isize,
}

/// A value whose distance from `centre` is at most 2^`radius`.
#[derive(Clone, Debug)]
pub(crate) struct Disc {
    pub centre: Complex,
    pub radius: f64,
}

/// `value`·2^`places`, rounded down.
pub(crate) fn shifted(value: &IBig, places: isize) -> IBig {
    if places < 0 { value >> places.unsigned_abs() } else { value << places as usize }
}

impl Complex {
    pub const ZERO: Self = Self { parts: [IBig::ZERO; 2], exponent: 0 };

    fn bits(&self) -> usize {
        self.parts[0].bit_len().max(self.parts[1].bit_len())
    }

    /// Rounded or padded to a mantissa of this many bits.
    pub(super) fn with_bits(&self, bits: usize) -> Self {
        let places = bits as isize - self.bits() as isize;
        Self { parts: self.parts.each_ref().map(|part| shifted(part, places)), exponent: self.exponent - places }
    }

    pub(super) fn rough(&self) -> Rough {
        let short = self.with_bits(DOUBLE_BITS);
        Rough::new(short.parts.map(|part| i64::try_from(part).expect("it was rounded") as f64), short.exponent)
    }

    /// The logarithm of the absolute value.
    pub fn size(&self) -> f64 {
        self.rough().size()
    }

    /// The exact difference.
    pub(super) fn minus(&self, other: &Self) -> Self {
        let exponent = self.exponent.min(other.exponent);
        let aligned = |value: &Self, part: usize| shifted(&value.parts[part], value.exponent - exponent);
        Self { parts: [0, 1].map(|part| aligned(self, part) - aligned(other, part)), exponent }
    }

    /// The exact product.
    pub fn times(&self, other: &Self) -> Self {
        let [a, b] = &self.parts;
        let [c, d] = &other.parts;
        Self { parts: [a * c - b * d, a * d + b * c], exponent: self.exponent + other.exponent }
    }

    pub fn conjugate(&self) -> Self {
        Self { parts: [self.parts[0].clone(), -&self.parts[1]], exponent: self.exponent }
    }

    /// The quotient by a nonzero number, with about this many right bits.
    pub(super) fn over(&self, other: &Self, bits: usize) -> Self {
        let other = other.with_bits(bits);
        let above = self.with_bits(bits).times(&other.conjugate());
        let below = other.times(&other.conjugate());
        Self {
            parts: above.parts.map(|part| (part << bits) / &below.parts[0]),
            exponent: above.exponent - below.exponent - bits as isize,
        }
    }
}

impl Rough {
    pub const ZERO: Self = Self { parts: [0.0; 2], exponent: isize::MIN / 4 };

    pub fn new(parts: [f64; 2], exponent: isize) -> Self {
        let larger = parts[0].abs().max(parts[1].abs());
        if !larger.is_normal() {
            return Self::ZERO;
        }
        let own = (larger.to_bits() >> (DOUBLE_BITS - 1)) as isize - (f64::MAX_EXP as isize - 1);
        Self { parts: parts.map(|part| part * power_of_two(-own)), exponent: exponent + own }
    }

    pub fn size(self) -> f64 {
        self.parts[0].hypot(self.parts[1]).log2() + self.exponent as f64
    }

    pub fn is_zero(self) -> bool {
        self.parts == [0.0; 2]
    }

    /// The sum with `sign` times the other.
    pub fn plus(self, sign: f64, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        let aligned = |value: Self, part: usize| value.parts[part] * power_of_two(value.exponent - exponent);
        Self::new([0, 1].map(|part| aligned(self, part) + sign * aligned(other, part)), exponent)
    }

    /// Zero for zero.
    pub fn reciprocal(self) -> Self {
        let [a, b] = self.parts;
        Self::new([a, -b].map(|part| part / (a * a + b * b)), -self.exponent)
    }

    pub fn exact(self) -> Complex {
        if self.is_zero() {
            return Complex::ZERO;
        }
        let parts = self.parts.map(|part| IBig::from((part * power_of_two(DOUBLE_BITS as isize)) as i64));
        Complex { parts, exponent: self.exponent - DOUBLE_BITS as isize }
    }
}

/// Zero where that underflows.
fn power_of_two(exponent: isize) -> f64 {
    f64::from_bits(((exponent + f64::MAX_EXP as isize - 1).max(0) as u64) << (DOUBLE_BITS - 1))
}

impl Disc {
    /// Encloses the values of a polynomial on the disc, by Horner's rule on this many `bits` of the largest term.
    pub fn image(&self, polynomial: &[IBig], bits: usize) -> Self {
        /// Covers the rounding in logarithms.
        const SLACK: f64 = 1e-6;
        let terms = polynomial.iter().enumerate().filter(|term| !term.1.is_zero());
        let distance = self.centre.size();
        if terms.clone().next().is_none() || distance.max(self.radius) == f64::NEG_INFINITY {
            let constant = polynomial.first().cloned().unwrap_or_default();
            return Self { centre: Complex { parts: [constant, IBig::ZERO], exponent: 0 }, radius: f64::NEG_INFINITY };
        }
        let far = sum_of_sizes(distance, self.radius) + SLACK;
        let largest = terms.map(|(power, c)| c.bit_len() as f64 + power as f64 * far).fold(f64::MIN, f64::max);
        // The unit at each step is such that the later steps make at most 2^(largest − bits) of it.
        let mut value = Complex::ZERO;
        for (power, coefficient) in polynomial.iter().enumerate().rev() {
            let exponent = (largest - bits as f64 - power as f64 * far).floor() as isize;
            let product = value.times(&self.centre);
            let mut parts = product.parts.map(|part| match product.exponent - exponent {
                places @ ..0 => part >> places.unsigned_abs(),
                places => part << places as usize,
            });
            parts[0] += shifted(coefficient, -exponent);
            value = Complex { parts, exponent };
        }
        // Each step rounds three times. Across the disc, no term of the derivative passes length·2^(largest − far).
        let length = (polynomial.len() as f64).log2();
        let rounding = largest - bits as f64 + length + 2.0;
        let variation = self.radius + largest - far + 2.0 * length;
        Self { centre: value, radius: sum_of_sizes(rounding, variation) + SLACK }
    }

    pub(super) fn point(centre: &Complex) -> Self {
        Self { centre: centre.clone(), radius: f64::NEG_INFINITY }
    }

    /// Whether every value is at least half as large as the centre.
    pub fn is_far_from_zero(&self) -> bool {
        /// One bit, and some for the rounding in logarithms.
        const MARGIN: f64 = 1.01;
        self.centre.size() > self.radius + MARGIN
    }
}

/// The logarithm of a sum, from those of its terms.
pub(crate) fn sum_of_sizes(a: f64, b: f64) -> f64 {
    let larger = a.max(b);
    if larger == f64::NEG_INFINITY { larger } else { larger + (1.0 + (a.min(b) - larger).exp2()).log2() }
}
