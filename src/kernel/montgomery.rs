//! Montgomery arithmetic modulo an odd number of `L` limbs of `BITS` bits.
//!
//! The radix R has one limb more than the modulus. A sum of up to 2^52 products then reduces in one step.

use super::{integer, word};
use crate::control::Rng;
use dashu_int::UBig;

/// Room for the `2L + 1` limbs of a sum of products, which stable Rust cannot name. Unused limbs cost nothing.
pub(super) const SUM_LIMBS: usize = 32;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Montgomery<const L: usize, const BITS: u32> {
    pub modulus: [u64; L],
    /// −1/modulus modulo 2^BITS.
    pub inverse: u64,
    /// R, which stands for 1.
    pub one: [u64; L],
    radix_squared: [u64; L],
    pub integer: UBig,
}

impl<const L: usize, const BITS: u32> Montgomery<L, BITS> {
    const MASK: u64 = u64::MAX >> (64 - BITS);

    pub fn new(modulus: &UBig) -> Self {
        const { assert!(2 * L < SUM_LIMBS, "at most 15 limbs") };
        let radix = (UBig::ONE << (BITS as usize * (L + 1))) % modulus;
        let limbs = |value: &UBig| Self::split(&integer::to_limbs(value));
        Self {
            modulus: limbs(modulus),
            inverse: word::negated_inverse(limbs(modulus)[0]) & Self::MASK,
            one: limbs(&radix),
            radix_squared: limbs(&(&radix * &radix % modulus)),
            integer: modulus.clone(),
        }
    }

    fn split(limbs: &[u64]) -> [u64; L] {
        let mut result = [0; L];
        integer::rebase(limbs, 64, &mut result, BITS);
        result
    }

    /// The residue of an integer below the modulus, given in 64-bit limbs.
    pub fn encode(&self, limbs: &[u64]) -> [u64; L] {
        self.multiply(&Self::split(limbs), &self.radix_squared)
    }

    pub fn decode(&self, residue: &[u64; L], limbs: &mut [u64]) {
        let mut sum = [0; SUM_LIMBS];
        sum[..L].copy_from_slice(residue);
        integer::rebase(&self.reduce(&mut sum), BITS, limbs, 64);
    }

    /// `sum[..L] += a * factor + carry`; returns the carry out.
    #[inline(always)]
    fn add_row(sum: &mut [u64], a: &[u64; L], factor: u64) -> u64 {
        let mut carry = 0;
        for (sum, &limb) in sum[..L].iter_mut().zip(a) {
            let total = u128::from(limb) * u128::from(factor) + u128::from(*sum) + u128::from(carry);
            *sum = total as u64 & Self::MASK;
            carry = (total >> BITS) as u64;
        }
        carry
    }

    /// Adds `carry` and `pending` to `limb`; returns what is pending for the next limb.
    #[inline(always)]
    fn absorb(limb: &mut u64, carry: u64, pending: u64) -> u64 {
        let total = u128::from(*limb) + u128::from(carry) + u128::from(pending);
        *limb = total as u64 & Self::MASK;
        (total >> BITS) as u64
    }

    /// Adds an unreduced product to a sum of `2L + 1` limbs.
    #[inline(always)]
    pub fn add_product(sum: &mut [u64], a: &[u64; L], b: &[u64; L]) {
        let mut pending = 0;
        for (offset, &limb) in b.iter().enumerate() {
            let carry = Self::add_row(&mut sum[offset..], a, limb);
            pending = Self::absorb(&mut sum[offset + L], carry, pending);
        }
        sum[2 * L] += pending;
    }

    /// Divides a sum of `2L + 1` limbs by R, and leaves it spoiled.
    #[inline(always)]
    pub fn reduce(&self, sum: &mut [u64]) -> [u64; L] {
        let mut pending = 0;
        for offset in 0..=L {
            let factor = sum[offset].wrapping_mul(self.inverse) & Self::MASK;
            let carry = Self::add_row(&mut sum[offset..], &self.modulus, factor);
            pending = Self::absorb(&mut sum[offset + L], carry, pending);
        }
        self.below_modulus(std::array::from_fn(|limb| sum[L + 1 + limb]), pending != 0)
    }

    #[inline(always)]
    fn below_modulus(&self, value: [u64; L], overflowed: bool) -> [u64; L] {
        let (less, borrowed) = Self::difference(&value, &self.modulus);
        if borrowed && !overflowed { value } else { less }
    }

    #[inline(always)]
    fn difference(a: &[u64; L], b: &[u64; L]) -> ([u64; L], bool) {
        let mut borrow = false;
        let limbs = std::array::from_fn(|limb| {
            let total = i128::from(a[limb]) - i128::from(b[limb]) - i128::from(borrow);
            borrow = total < 0;
            total as u64 & Self::MASK
        });
        (limbs, borrow)
    }

    #[inline(always)]
    fn sum(mut a: [u64; L], b: &[u64; L]) -> ([u64; L], bool) {
        let carry = a.iter_mut().zip(b).fold(0, |carry, (a, &b)| Self::absorb(a, b, carry));
        (a, carry != 0)
    }

    #[inline]
    pub fn multiply(&self, a: &[u64; L], b: &[u64; L]) -> [u64; L] {
        let mut sum = [0; SUM_LIMBS];
        Self::add_product(&mut sum, a, b);
        self.reduce(&mut sum)
    }

    #[inline]
    pub fn add(&self, a: &[u64; L], b: &[u64; L]) -> [u64; L] {
        let (sum, overflowed) = Self::sum(*a, b);
        self.below_modulus(sum, overflowed)
    }

    #[inline]
    pub fn subtract(&self, a: &[u64; L], b: &[u64; L]) -> [u64; L] {
        let (difference, borrowed) = Self::difference(a, b);
        if borrowed { Self::sum(difference, &self.modulus).0 } else { difference }
    }

    pub fn invert(&self, residue: &[u64; L]) -> Option<[u64; L]> {
        let mut limbs = [0; L];
        self.decode(residue, &mut limbs);
        let inverse = integer::invert(&integer::from_limbs(&limbs), &self.integer)?;
        Some(self.encode(&integer::to_limbs(&inverse)))
    }

    pub fn random(&self, rng: &mut Rng) -> [u64; L] {
        let mut limbs = [0; L];
        rng.limbs_below(&self.modulus, BITS, &mut limbs);
        limbs
    }
}

/// The limbs of a scalar that a kernel stores as `2L` words.
#[inline(always)]
pub(super) fn load<const L: usize>(words: &[u32]) -> [u64; L] {
    let words = &words[..2 * L];
    std::array::from_fn(|limb| u64::from(words[2 * limb]) | u64::from(words[2 * limb + 1]) << 32)
}

#[inline(always)]
pub(super) fn store<const L: usize>(limbs: &[u64; L], words: &mut [u32]) {
    for (limb, words) in limbs.iter().zip(words[..2 * L].as_chunks_mut().0) {
        *words = [*limb as u32, (limb >> 32) as u32];
    }
}

/// Implements a kernel's scalar operations by the [`Montgomery`] in its field `arithmetic`.
macro_rules! montgomery_scalars {
    ($kernel:ident<$($parameter:ident),*> { $($own:item)* }) => {
        impl<$(const $parameter: usize),*> $kernel<$($parameter),*> {
            pub fn new(prime: &dashu_int::UBig) -> Self {
                let arithmetic = Montgomery::new(prime);
                let mut one = vec![0; 2 * L];
                store(&arithmetic.one, &mut one);
                Self { arithmetic, one }
            }
        }

        impl<$(const $parameter: usize),*> crate::kernel::Kernel for $kernel<$($parameter),*> {
            crate::kernel::machine_words!();
            $($own)*

            fn one(&self) -> &[u32] {
                &self.one
            }

            fn add_scaled(&self, target: &mut [u32], source: &[u32], factor: &[u32]) {
                for (target, source) in target.chunks_exact_mut(2 * L).zip(source.chunks_exact(2 * L)) {
                    if load::<L>(source) != [0; L] {
                        let product = self.arithmetic.multiply(&load(source), &load(factor));
                        store(&self.arithmetic.add(&load(target), &product), target);
                    }
                }
            }

            fn negate(&self, scalars: &mut [u32]) {
                for scalar in scalars.chunks_exact_mut(2 * L) {
                    store(&self.arithmetic.subtract(&[0; L], &load(scalar)), scalar);
                }
            }

            fn invert(&self, scalar: &mut [u32]) {
                store(&self.arithmetic.invert(&load(scalar)).expect("pivots are not zero"), scalar);
            }

            fn randomize(&self, rng: &mut crate::control::Rng, scalars: &mut [u32]) {
                for scalar in scalars.chunks_exact_mut(2 * L) {
                    store(&self.arithmetic.random(rng), scalar);
                }
            }
        }

        impl<$(const $parameter: usize),*> crate::kernel::TunedKernel for $kernel<$($parameter),*> {
            fn encode(&self, coordinates: &[u64], scalar: &mut [u32]) {
                store(&self.arithmetic.encode(coordinates), scalar);
            }

            fn decode(&self, scalar: &[u32], coordinates: &mut [u64]) {
                self.arithmetic.decode(&load(scalar), coordinates);
            }
        }
    };
}
pub(super) use montgomery_scalars;
