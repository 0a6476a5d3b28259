//! GF(2^k) for k ≤ 128 by carry-less products, and its kernel, which reduces once per column.
//!
//! Sums are exclusive ors of unreduced products, which have under 2k bits. So they cannot overflow.

use super::portable::bytes::ByteKernel;
use super::{Isa, Kernel, KernelChoice, Sizes, TunedKernel, machine_words};
use crate::control::Rng;

/// The polynomial x^degree + tail over GF(2).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BinaryModulus {
    pub degree: u32,
    pub tail: u128,
    /// The quotient of x^(2·degree) by the modulus, without its leading term, for Barrett's reduction.
    reciprocal: u128,
}

/// The low and the high half of a product.
type Unreduced = [u128; 2];

impl BinaryModulus {
    pub const fn new(degree: u32, tail: u128) -> Self {
        let mut remainder = tail;
        let mut reciprocal = 0;
        let mut step = 0;
        while step < degree {
            reciprocal = reciprocal << 1 | remainder >> (degree - 1) & 1;
            remainder = Self::shift(remainder, degree, tail);
            step += 1;
        }
        Self { degree, tail, reciprocal }
    }

    /// Multiplies by x.
    const fn shift(value: u128, degree: u32, tail: u128) -> u128 {
        (value << 1 & u128::MAX >> (128 - degree)) ^ if value >> (degree - 1) & 1 == 1 { tail } else { 0 }
    }

    /// Rabin's test, in plain steps so that it can run at compile time.
    pub const fn is_irreducible(self) -> bool {
        let x = Self::shift(1, self.degree, self.tail);
        let mut frobenius = x;
        let mut step = 1;
        while step <= self.degree {
            frobenius = self.multiply_slowly(frobenius, frobenius);
            if step < self.degree && self.degree.is_multiple_of(step) && self.invert(frobenius ^ x).is_none() {
                return false;
            }
            step += 1;
        }
        frobenius == x
    }

    const fn multiply_slowly(self, mut a: u128, mut b: u128) -> u128 {
        let mut product = 0;
        while b != 0 {
            product ^= a * (b & 1);
            a = Self::shift(a, self.degree, self.tail);
            b >>= 1;
        }
        product
    }

    /// The inverse by Euclid's algorithm, if there is one.
    pub const fn invert(self, value: u128) -> Option<u128> {
        if value <= 1 {
            return if value == 1 { Some(1) } else { None };
        }
        // The first step cancels the modulus's leading term, which may not fit 128 bits.
        let gap = self.degree - value.ilog2();
        let mut u = (self.tail ^ value << gap) & self.mask();
        let mut v = value;
        let mut u_cofactor = 1 << gap;
        let mut v_cofactor = 1;
        while u > 1 {
            if u < v {
                std::mem::swap(&mut u, &mut v);
                std::mem::swap(&mut u_cofactor, &mut v_cofactor);
            }
            let gap = u.ilog2() - v.ilog2();
            u = u ^ v << gap;
            u_cofactor = u_cofactor ^ v_cofactor << gap;
        }
        if u == 1 { Some(u_cofactor) } else { None }
    }

    pub const fn mask(self) -> u128 {
        u128::MAX >> (128 - self.degree)
    }

    #[inline(always)]
    fn unreduced(self, isa: Isa, a: u128, b: u128) -> Unreduced {
        let low = isa.carryless_product(a as u64, b as u64);
        if self.degree <= 64 {
            return [low, 0];
        }
        let high = isa.carryless_product((a >> 64) as u64, (b >> 64) as u64);
        let middle = isa.carryless_product((a ^ a >> 64) as u64, (b ^ b >> 64) as u64) ^ low ^ high;
        [low ^ middle << 64, high ^ middle >> 64]
    }

    #[inline(always)]
    fn reduce(self, isa: Isa, value: Unreduced) -> u128 {
        let above = |[low, high]: Unreduced| low >> 1 >> (self.degree - 1) | high << (128 - self.degree);
        let quotient = above(value) ^ above(self.unreduced(isa, above(value), self.reciprocal));
        (value[0] ^ self.unreduced(isa, quotient, self.tail)[0]) & self.mask()
    }

    pub fn multiply(self, a: u128, b: u128) -> u128 {
        let isa = Isa::best(KernelChoice::Auto);
        isa.vectorize(
            #[inline(always)]
            || self.reduce(isa, self.unreduced(isa, a, b)),
        )
    }

    pub fn kernel(self, isa: Isa) -> Box<dyn TunedKernel> {
        match self.degree {
            ..=4 => Box::new(ByteKernel::<1>::new(self.degree, self.tail as u8, isa)),
            5..=8 => Box::new(ByteKernel::<2>::new(self.degree, self.tail as u8, isa)),
            9..=32 => Box::new(BinaryKernel::<1> { modulus: self, isa }),
            33..=64 => Box::new(BinaryKernel::<2> { modulus: self, isa }),
            _ => Box::new(BinaryKernel::<4> { modulus: self, isa }),
        }
    }
}

/// A scalar has `WIDTH` 32-bit words, so a sum has `WIDTH` 64-bit ones.
struct BinaryKernel<const WIDTH: usize> {
    modulus: BinaryModulus,
    isa: Isa,
}

impl<const WIDTH: usize> BinaryKernel<WIDTH> {
    #[inline(always)]
    fn load(words: &[u32]) -> u128 {
        words[..WIDTH].iter().rfold(0, |value, &word| value << 32 | u128::from(word))
    }

    #[inline(always)]
    fn store(value: u128, words: &mut [u32]) {
        for (index, word) in words[..WIDTH].iter_mut().enumerate() {
            *word = (value >> (32 * index)) as u32;
        }
    }
}

impl<const WIDTH: usize> Kernel for BinaryKernel<WIDTH> {
    machine_words!();

    fn sizes(&self) -> Sizes {
        Sizes { width: WIDTH, min_lanes: 8, max_lanes: 16, sum_length: 8 * WIDTH, lane_gain: 6 }
    }

    fn one(&self) -> &[u32] {
        &[1, 0, 0, 0][..WIDTH]
    }

    fn accumulate(&self, sums: &mut [u64], lanes: usize, columns: &[u32], rows: &[&[u32]], factors: &[u32]) {
        let modulus = self.modulus;
        let isa = self.isa;
        isa.vectorize(
            #[inline(always)]
            || {
                for (position, &column) in columns.iter().enumerate() {
                    let sums = sums[column as usize * lanes * WIDTH..][..lanes * WIDTH].as_chunks_mut::<WIDTH>().0;
                    for (row, factors) in rows.iter().zip(factors.chunks_exact(lanes * WIDTH)) {
                        let coefficient = Self::load(&row[position * WIDTH..]);
                        for (sum, factor) in sums.iter_mut().zip(factors.as_chunks::<WIDTH>().0) {
                            let product = modulus.unreduced(isa, coefficient, Self::load(factor));
                            for (index, word) in sum.iter_mut().enumerate() {
                                *word ^= (product[index / 2] >> (index % 2 * 64)) as u64;
                            }
                        }
                    }
                }
            },
        );
    }

    fn drain(&self, sums: &mut [u64], scalars: &mut [u32]) -> bool {
        self.isa.vectorize(
            #[inline(always)]
            || {
                for (sum, scalar) in sums.chunks_exact_mut(WIDTH).zip(scalars.chunks_exact_mut(WIDTH)) {
                    let mut value = [0; 2];
                    for (index, word) in sum.iter_mut().enumerate() {
                        value[index / 2] |= u128::from(std::mem::take(word)) << (index % 2 * 64);
                    }
                    Self::store(self.modulus.reduce(self.isa, value), scalar);
                }
            },
        );
        scalars.iter().any(|&word| word != 0)
    }

    fn add_scaled(&self, target: &mut [u32], source: &[u32], factor: &[u32]) {
        self.isa.vectorize(
            #[inline(always)]
            || {
                for (target, source) in target.chunks_exact_mut(WIDTH).zip(source.chunks_exact(WIDTH)) {
                    let product = self.modulus.unreduced(self.isa, Self::load(source), Self::load(factor));
                    Self::store(Self::load(target) ^ self.modulus.reduce(self.isa, product), target);
                }
            },
        );
    }

    fn negate(&self, _: &mut [u32]) {}

    fn invert(&self, scalar: &mut [u32]) {
        Self::store(self.modulus.invert(Self::load(scalar)).expect("pivots are not zero"), scalar);
    }

    fn randomize(&self, rng: &mut Rng, scalars: &mut [u32]) {
        for scalar in scalars.chunks_exact_mut(WIDTH) {
            scalar.fill_with(|| rng.half_word());
            Self::store(Self::load(scalar) & self.modulus.mask(), scalar);
        }
    }
}

impl<const WIDTH: usize> TunedKernel for BinaryKernel<WIDTH> {
    fn encode(&self, coordinates: &[u64], scalar: &mut [u32]) {
        Self::store(coordinates.iter().rfold(0, |value, &bit| value << 1 | u128::from(bit)), scalar);
    }

    fn decode(&self, scalar: &[u32], coordinates: &mut [u64]) {
        let value = Self::load(scalar);
        for (bit, coordinate) in coordinates.iter_mut().enumerate() {
            *coordinate = (value >> bit) as u64 & 1;
        }
    }
}
