//! The Baillie–PSW test, which no known composite passes.

use crate::kernel::{integer, word};
use dashu_int::UBig;
use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::{BitTest, SquareRootRem};

pub(crate) fn is_prime(n: &UBig) -> bool {
    match u64::try_from(n) {
        Ok(small) => word::is_prime(small),
        Err(_) => n.bit(0) && passes_miller_rabin(n) && !n.sqrt_rem().1.is_zero() && passes_lucas(n),
    }
}

/// The strong test to base 2.
fn passes_miller_rabin(n: &UBig) -> bool {
    let ring = ConstDivisor::new(n.clone());
    let twos = (n - 1u8).trailing_zeros().unwrap_or(0);
    let start = ring.reduce(2u8).pow(&(n >> twos));
    start == ring.reduce(1u8)
        || std::iter::successors(Some(start), |x| Some(x.sqr())).take(twos).any(|x| x == ring.reduce(-1))
}

/// The strong Lucas test with Selfridge's parameters: P = 1, and the first D of 5, −7, 9, … that is no square.
fn passes_lucas(n: &UBig) -> bool {
    // Each D is 1 modulo 4, so by reciprocity its symbol is that of n modulo |D|.
    let Some((size, -1)) = (5u64..).step_by(2).map(|size| (size, jacobi(n % size, size))).find(|found| found.1 != 1)
    else {
        return false;
    };
    let discriminant = if size % 4 == 1 { size as i64 } else { -(size as i64) };
    let ring = ConstDivisor::new(n.clone());
    let d = ring.reduce(discriminant);
    let q = ring.reduce((1 - discriminant) / 4);
    let half = ring.reduce((n + 1u8) >> 1);
    let index = n + 1u8;
    let zero = ring.reduce(0u8);
    let twos = index.trailing_zeros().unwrap_or(0);
    let mut u = ring.reduce(1u8);
    let mut v = ring.reduce(1u8);
    let mut q_power = q.clone();
    for bit in (0..integer::bits(&index)).rev() {
        // Here u and v are the terms of number `index >> bit`.
        if (bit == twos && u == zero) || ((1..=twos).contains(&bit) && v == zero) {
            return true;
        }
        u = &u * &v;
        v = v.sqr() - &q_power - &q_power;
        q_power = q_power.sqr();
        if bit > 0 && index.bit(bit - 1) {
            (u, v, q_power) = ((&u + &v) * &half, (&d * &u + &v) * &half, q_power * &q);
        }
    }
    false
}

fn jacobi(mut a: u64, mut n: u64) -> i32 {
    let mut sign = 1;
    while a != 0 {
        let twos = a.trailing_zeros();
        a >>= twos;
        if (twos % 2 == 1 && matches!(n % 8, 3 | 5)) != (a % 4 == 3 && n % 4 == 3) {
            sign = -sign;
        }
        (a, n) = (n % a, a);
    }
    if n == 1 { sign } else { 0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lucas_test_is_fooled_by_exactly_the_known_pseudoprimes() {
        let odd = (101u64..20_000).step_by(2).filter(|n| n.isqrt().pow(2) != *n);
        let wrong: Vec<u64> = odd.filter(|&n| passes_lucas(&n.into()) != word::is_prime(n)).collect();
        assert_eq!(wrong, [5459, 5777, 10877, 16109, 18971]);
    }

    #[test]
    fn mersenne_numbers_are_told_apart() {
        // Every one of these is a strong probable prime to base 2.
        let exponents = (65..128).filter(|&e| word::is_prime(e as u64) && is_prime(&((UBig::ONE << e) - 1u8)));
        assert_eq!(exponents.collect::<Vec<usize>>(), [89, 107, 127]);
    }
}
