//! Products of polynomials modulo any prime, by number-theoretic transforms modulo several 31-bit primes.
//!
//! Every pass of a transform has the same shape (read two halves, write them interleaved), so all of them
//! vectorise without special code for the short butterflies.

use super::{Isa, KernelChoice, integer, word};
use dashu_int::UBig;
use std::sync::{Arc, Mutex, OnceLock};

/// The longest product: enough primes have roots of unity of this order.
pub(crate) const MAX_LENGTH: usize = 1 << 21;
/// Roots are read in runs of this length at least.
const RUN: usize = 16;

#[derive(Clone, Copy)]
struct Prime {
    value: u32,
    /// 1/value modulo 2^32.
    inverse: u32,
}

impl Prime {
    /// a·b/2^32, for any `a` and a reduced `b`.
    #[inline(always)]
    fn multiply(self, a: u32, b: u32) -> u32 {
        let product = u64::from(a) * u64::from(b);
        let multiple = u64::from((product as u32).wrapping_mul(self.inverse)) * u64::from(self.value);
        self.subtract((product >> 32) as u32, (multiple >> 32) as u32)
    }

    #[inline(always)]
    fn subtract(self, a: u32, b: u32) -> u32 {
        a.wrapping_sub(b).min(a.wrapping_sub(b).wrapping_add(self.value))
    }

    #[inline(always)]
    fn add(self, a: u32, b: u32) -> u32 {
        (a + b).min((a + b).wrapping_sub(self.value))
    }

    /// `value`·2^32, so that `multiply` by it is a plain product.
    fn scaled(self, value: u64) -> u32 {
        (((value % u64::from(self.value)) << 32) % u64::from(self.value)) as u32
    }
}

/// Roots of unity in bit-reversed order, and their inverses. A longer table starts with the shorter ones.
type Roots = Arc<[Vec<u32>; 2]>;

fn primes() -> &'static [(Prime, Mutex<Roots>)] {
    static PRIMES: OnceLock<Vec<(Prime, Mutex<Roots>)>> = OnceLock::new();
    PRIMES.get_or_init(|| {
        let candidates = (1..(1 << 31) / MAX_LENGTH as u64).rev().map(|k| k * MAX_LENGTH as u64 + 1);
        let prime = |p: u64| Prime { value: p as u32, inverse: word::negated_inverse(p).wrapping_neg() as u32 };
        candidates.filter(|&p| word::is_prime(p)).map(|p| (prime(p), Mutex::default())).collect()
    })
}

fn roots(index: usize, count: usize) -> Roots {
    let (prime, cache) = &primes()[index];
    let mut cache = cache.lock().expect("no holder of the lock panics");
    if cache[0].len() < count {
        let p = u64::from(prime.value);
        let non_square = (2..p).find(|&g| word::power(g, p / 2, p) != 1).expect("half of all residues qualify");
        *cache = Arc::new([non_square, word::power(non_square, p - 2, p)].map(|generator| {
            let mut table = vec![prime.scaled(1)];
            while table.len() < count {
                let root = prime.scaled(word::power(generator, (p - 1) / (4 * table.len() as u64), p));
                table.extend(table.iter().map(|&known| prime.multiply(known, root)).collect::<Vec<u32>>());
            }
            table
        }));
    }
    cache.clone()
}

/// The transform (or its inverse, times the length) of `values`, whose length is a power of two.
#[inline(always)]
fn transform<const INVERSE: bool>(prime: Prime, roots: &[u32], values: &mut Vec<u32>, spare: &mut Vec<u32>) {
    let half = values.len() / 2;
    let passes = values.len().ilog2();
    for pass in 0..passes {
        let period = 1 << if INVERSE { passes - 1 - pass } else { pass };
        let repeated: [u32; 4 * RUN] = std::array::from_fn(|index| roots[index & (period - 1)]);
        let roots = if period < repeated.len() { &repeated[..repeated.len().min(half)] } else { &roots[..period] };
        let (halves, pairs) = if INVERSE { (&mut *spare, &mut *values) } else { (&mut *values, &mut *spare) };
        let (low, high) = halves.split_at_mut(half);
        let runs = low.chunks_exact_mut(roots.len()).zip(high.chunks_exact_mut(roots.len()));
        for ((low, high), pairs) in runs.zip(pairs.as_chunks_mut::<2>().0.chunks_exact_mut(roots.len())) {
            for (((low, high), pair), &root) in low.iter_mut().zip(high).zip(pairs).zip(roots) {
                if INVERSE {
                    *low = prime.add(pair[0], pair[1]);
                    *high = prime.multiply(prime.subtract(pair[0], pair[1]), root);
                } else {
                    let turned = prime.multiply(*high, root);
                    *pair = [prime.add(*low, turned), prime.subtract(*low, turned)];
                }
            }
        }
        std::mem::swap(values, spare);
    }
}

/// A polynomial's values at the roots of unity, modulo each transform prime.
#[derive(Clone)]
pub(crate) struct Spectrum(Vec<Vec<u32>>);

impl Spectrum {
    pub fn length(&self) -> usize {
        self.0[0].len()
    }
}

/// Multiplies polynomials modulo one prime. Coefficients are given as 64-bit limbs.
pub(crate) struct Convolution {
    isa: Isa,
    modulus: Vec<u64>,
    /// −1/modulus modulo 2^64, or 0 for the modulus 2.
    inverse: u64,
    /// With M the product of the transform primes: the inverse of M/q modulo each q.
    cofactor_inverses: Vec<u64>,
    /// Each M/q, and lastly −M, times 2^64 (1 for the modulus 2) modulo the modulus, in 24-bit digits.
    weights: Vec<Vec<u64>>,
}

impl Convolution {
    pub fn new(modulus: &UBig) -> Option<Self> {
        // Two spare bits keep every true coefficient below M/4, which makes rounding safe.
        let needed = 2 * integer::bits(modulus) + MAX_LENGTH.ilog2() as usize + 4;
        let mut product = UBig::ONE;
        let mut used = Vec::new();
        while integer::bits(&product) < needed {
            used.push(u64::from(primes().get(used.len())?.0.value));
            product *= used[used.len() - 1];
        }
        let limbs = integer::to_limbs(modulus);
        let odd = limbs[0] % 2 == 1;
        let weight = |value: UBig| {
            let mut digits = vec![0; integer::bits(modulus).div_ceil(24)];
            integer::rebase(&integer::to_limbs(&((value << if odd { 64 } else { 0 }) % modulus)), 64, &mut digits, 24);
            digits
        };
        let last = weight(modulus - &product % modulus);
        Some(Self {
            isa: Isa::best(KernelChoice::Auto),
            inverse: if odd { word::negated_inverse(limbs[0]) } else { 0 },
            modulus: limbs,
            cofactor_inverses: used.iter().map(|&q| word::invert(&product / q % q, q)).collect::<Option<_>>()?,
            weights: used.iter().map(|&q| weight(&product / q)).chain([last]).collect(),
        })
    }

    /// The spectrum of a polynomial with at most `length` coefficients; `length` is a power of two.
    pub fn forward(&self, coefficients: &[u64], length: usize) -> Spectrum {
        let limbs = self.modulus.len();
        let digits = 2 * limbs - usize::from(self.modulus[limbs - 1] >> 32 == 0);
        let plane = |digit: usize| -> Vec<u32> {
            coefficients.chunks_exact(limbs).map(|limbs| (limbs[digit / 2] >> (digit % 2 * 32)) as u32).collect()
        };
        let planes: Vec<Vec<u32>> = (0..digits).map(plane).collect();
        let mut spare = vec![0; length];
        let residues = (0..self.cofactor_inverses.len()).map(|index| {
            let prime = primes()[index].0;
            let roots = roots(index, length / 2);
            let mut values = vec![0; length];
            self.isa.vectorize(
                #[inline(always)]
                || {
                    let mut weight = 1;
                    for plane in &planes {
                        weight = prime.scaled(u64::from(weight));
                        for (value, &digit) in values.iter_mut().zip(plane) {
                            *value = prime.add(*value, prime.multiply(digit, weight));
                        }
                    }
                    transform::<false>(prime, &roots[0], &mut values, &mut spare);
                },
            );
            values
        });
        Spectrum(residues.collect())
    }

    /// The coefficients in `range` of the product modulo x^length − 1.
    pub fn product(&self, a: &Spectrum, b: &Spectrum, range: std::ops::Range<usize>) -> Vec<u64> {
        let length = a.length();
        let count = range.len();
        let mut values = vec![0; length];
        let mut spare = vec![0; length];
        // Chinese remaindering: the coefficient is Σ yᵢ·M/qᵢ − t·M, where t is the integer part of Σ yᵢ/qᵢ.
        let mut fractions = vec![0.25f32; count];
        let mut digits = vec![vec![0u64; count]; self.weights[0].len()];
        for (index, weights) in self.weights.iter().enumerate() {
            self.isa.vectorize(
                #[inline(always)]
                || {
                    if let Some(&cofactor_inverse) = self.cofactor_inverses.get(index) {
                        let prime = primes()[index].0;
                        for ((value, &a), &b) in values.iter_mut().zip(&a.0[index]).zip(&b.0[index]) {
                            *value = prime.multiply(a, b);
                        }
                        transform::<true>(prime, &roots(index, length / 2)[1], &mut values, &mut spare);
                        let q = u64::from(prime.value);
                        let scale =
                            prime.scaled(u64::from(prime.scaled(cofactor_inverse * (q - (q - 1) / length as u64))));
                        for (value, fraction) in values[range.clone()].iter_mut().zip(&mut fractions) {
                            *value = prime.multiply(*value, scale);
                            *fraction += *value as i32 as f32 * (1.0 / q as f32);
                        }
                    } else {
                        for (value, &t) in values[range.clone()].iter_mut().zip(&fractions) {
                            *value = t as u32;
                        }
                    }
                    for (digits, &weight) in digits.iter_mut().zip(weights) {
                        for (digit, &value) in digits.iter_mut().zip(&values[range.clone()]) {
                            *digit += u64::from(value) * u64::from(weight as u32);
                        }
                    }
                },
            );
        }
        let mut result = Vec::with_capacity(count * self.modulus.len());
        let mut sum = vec![0; self.modulus.len() + 1];
        for position in 0..count {
            self.reduce(digits.iter().map(|digits| digits[position]), &mut sum);
            result.extend_from_slice(&sum[..self.modulus.len()]);
        }
        result
    }

    /// Joins 24-bit digits with unpassed carries, and divides by 2^64 modulo the modulus.
    fn reduce(&self, digits: impl Iterator<Item = u64>, sum: &mut [u64]) {
        let mut pending = 0u128;
        let mut shift = 0;
        let mut limb = 0;
        sum.fill(0);
        for digit in digits {
            pending += u128::from(digit) << shift;
            shift += 24;
            if shift >= 64 {
                sum[limb] = pending as u64;
                pending >>= 64;
                shift -= 64;
                limb += 1;
            }
        }
        for (limb, part) in sum[limb..].iter_mut().zip([pending as u64, (pending >> 64) as u64]) {
            *limb = part;
        }
        if self.inverse == 0 {
            return sum[0] &= 1;
        }
        let factor = u128::from(sum[0].wrapping_mul(self.inverse));
        let mut carry = 0;
        for (index, limb) in self.modulus.iter().chain(&[0]).enumerate() {
            let total = factor * u128::from(*limb) + u128::from(sum[index]) + carry;
            sum[index.saturating_sub(1)] = total as u64;
            carry = total >> 64;
        }
        let length = self.modulus.len();
        if carry != 0 || sum[..length].iter().rev().ge(self.modulus.iter().rev()) {
            let mut borrow = 0;
            for (limb, &subtracted) in sum.iter_mut().zip(&self.modulus) {
                let total = i128::from(*limb) - i128::from(subtracted) + borrow;
                *limb = total as u64;
                borrow = total >> 64;
            }
        }
    }
}
