//! Arithmetic modulo one 64-bit word.

pub(crate) const GOLDILOCKS: u64 = 0xffff_ffff_0000_0001;

#[inline(always)]
pub(crate) const fn add(a: u64, b: u64, modulus: u64) -> u64 {
    let (sum, carried) = a.overflowing_add(b);
    if carried || sum >= modulus { sum.wrapping_sub(modulus) } else { sum }
}

#[inline(always)]
pub(crate) const fn subtract(a: u64, b: u64, modulus: u64) -> u64 {
    if a >= b { a - b } else { a.wrapping_sub(b).wrapping_add(modulus) }
}

#[inline(always)]
pub(crate) const fn multiply(a: u64, b: u64, modulus: u64) -> u64 {
    if modulus <= u32::MAX as u64 {
        a * b % modulus
    } else if modulus == GOLDILOCKS {
        reduce_goldilocks(a as u128 * b as u128)
    } else {
        (a as u128 * b as u128 % modulus as u128) as u64
    }
}

/// Modulo 2^64 − 2^32 + 1, 2^64 is 2^32 − 1 and 2^96 is −1, so no division is needed.
#[inline(always)]
const fn reduce_goldilocks(value: u128) -> u64 {
    let low = value as u64;
    let middle = (value >> 64) as u32 as u64;
    let high = (value >> 96) as u64;
    let low = if low >= GOLDILOCKS { low - GOLDILOCKS } else { low };
    add(subtract(low, high, GOLDILOCKS), (middle << 32) - middle, GOLDILOCKS)
}

pub(crate) const fn power(mut base: u64, mut exponent: u64, modulus: u64) -> u64 {
    let mut result = 1 % modulus;
    while exponent > 0 {
        if exponent & 1 == 1 {
            result = multiply(result, base, modulus);
        }
        base = multiply(base, base, modulus);
        exponent >>= 1;
    }
    result
}

/// The inverse by Euclid's algorithm, if there is one.
pub(crate) fn invert(value: u64, modulus: u64) -> Option<u64> {
    // The cofactors alternate in sign, so only their sizes are kept.
    let mut remainders = (modulus, value);
    let mut cofactors = (0, 1);
    let mut negative = true;
    while remainders.1 != 0 {
        let quotient = remainders.0 / remainders.1;
        remainders = (remainders.1, remainders.0 - quotient * remainders.1);
        cofactors = (cofactors.1, cofactors.0 + quotient * cofactors.1);
        negative = !negative;
    }
    (remainders.0 == 1).then(|| if negative { modulus - cofactors.0 } else { cofactors.0 })
}

/// −1/`odd` modulo 2^64, by Newton's iteration.
pub(crate) fn negated_inverse(odd: u64) -> u64 {
    (0..6).fold(1u64, |x, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x)))).wrapping_neg()
}

/// Miller–Rabin with the first twelve primes as bases, which is exact below 2^64.
pub(crate) const fn is_prime(n: u64) -> bool {
    const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    if n < 2 {
        return false;
    }
    let twos = (n - 1).trailing_zeros();
    let mut index = 0;
    while index < BASES.len() {
        if n.is_multiple_of(BASES[index]) {
            return n == BASES[index];
        }
        let mut x = power(BASES[index], (n - 1) >> twos, n);
        let mut passed = x == 1;
        let mut squarings = 0;
        while !passed && squarings < twos {
            passed = x == n - 1;
            x = multiply(x, x, n);
            squarings += 1;
        }
        if !passed {
            return false;
        }
        index += 1;
    }
    true
}
