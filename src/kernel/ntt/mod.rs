//! Products of polynomials modulo any prime p, by number-theoretic transforms.
//!
//! If p has roots of unity enough, the transform runs modulo p itself. Otherwise the product is found over the
//! integers, from its residues modulo several primes that have them.

mod buffer;
pub(super) mod butterflies;
mod primes;
mod residues;

pub(crate) use butterflies::MIN_LENGTH;

use super::{Isa, integer};
use crate::control::parallel;
use buffer::{Buffer, Pool};
use butterflies::{Direction, Transform};
use dashu_int::UBig;
use primes::{PRIME_LIMIT, TransformPrime};
use residues::ResidueSystem;
use std::sync::OnceLock;

/// Transforms of fewer residues in all are over before another thread has joined in.
const PARALLEL_RESIDUES: usize = 1 << 14;
/// A coefficient of a sum of two products is at most 2·length·p². The primes' product is this many times length·p²,
/// so that rounding finds the multiple of it with room to spare.
const HEADROOM: u8 = 5;

/// A polynomial's values at the roots of unity, modulo each transform prime.
pub(crate) struct Spectrum(Vec<Buffer>);

/// The primes for transforms up to some length.
struct Tier {
    longest: u64,
    /// How many standard primes it takes. With none, it takes p itself.
    primes: usize,
    system: OnceLock<ResidueSystem>,
}

/// Multiplies polynomials whose coefficients are `width` limbs of 64 bits each.
pub(crate) struct Convolution {
    isa: Isa,
    modulus: UBig,
    width: usize,
    /// The inverse of the residue that stands for 1. It is in every product once too often.
    scale: UBig,
    /// The cheapest comes first.
    tiers: Vec<Tier>,
    pool: Pool,
}

impl Convolution {
    /// Residues may all be multiplied by a constant, as in Montgomery's form: then `one` is that constant.
    pub fn new(modulus: &UBig, one: &[u64], isa: Isa) -> Self {
        let mut tiers = Vec::new();
        if let Ok(prime @ 3..PRIME_LIMIT) = u64::try_from(modulus) {
            tiers.push(Tier { longest: 1 << (prime - 1).trailing_zeros(), primes: 0, system: OnceLock::new() });
        }
        let mut product = UBig::ONE;
        for count in 1.. {
            product *= TransformPrime::standard(count - 1).integer;
            let longest = u64::try_from(&product / (modulus * modulus * HEADROOM)).unwrap_or(u64::MAX);
            if longest > 0 {
                tiers.push(Tier { longest, primes: count, system: OnceLock::new() });
            }
            if longest > u32::MAX.into() {
                break;
            }
        }
        let scale = integer::invert(&integer::from_limbs(one), modulus).expect("1 is not zero");
        Self { isa, modulus: modulus.clone(), width: one.len(), scale, tiers, pool: Pool::default() }
    }

    fn system(&self, length: usize) -> &ResidueSystem {
        let tier = self.tiers.iter().find(|tier| tier.longest >= length as u64).expect("no memory holds a longer one");
        tier.system.get_or_init(|| {
            let primes = match tier.primes {
                0 => vec![TransformPrime::new(integer::to_limbs(&self.modulus)[0])],
                count => (0..count).map(TransformPrime::standard).collect(),
            };
            ResidueSystem::new(primes, &self.modulus, self.width, &self.scale)
        })
    }

    fn transform(&self, prime: &TransformPrime, direction: Direction, values: &mut [f64]) {
        let roots = prime.roots(values.len() / 2, self.isa);
        self.isa.transform(Transform { prime: prime.prime, roots: &roots }, direction, values);
    }

    /// The spectrum of at most `length` coefficients. That is a power of two, and at least [`MIN_LENGTH`].
    pub fn spectrum(&self, coefficients: &[u64], length: usize, threads: usize) -> Spectrum {
        let system = self.system(length);
        let count = coefficients.len() / self.width;
        let mut digits = self.pool.take(system.digits * count);
        self.isa.vectorize(
            #[inline(always)]
            || system.split(coefficients, &mut digits),
        );
        Spectrum(for_each_prime(system, length, threads, &|index| {
            let mut values = self.pool.take(length);
            let (residues, rest) = values.split_at_mut(count);
            self.isa.vectorize(
                #[inline(always)]
                || system.enter(&system.primes[index], &digits, residues),
            );
            rest.fill(0.0);
            self.transform(&system.primes[index], Direction::Forward, &mut values);
            values
        }))
    }

    /// Writes the coefficients from `first` on of the sum of one or two products, modulo x^length − 1.
    pub fn sum_of_products(&self, pairs: &[[&Spectrum; 2]], first: usize, coefficients: &mut [u64], threads: usize) {
        let length = pairs[0][0].0[0].len();
        let system = self.system(length);
        let sums = for_each_prime(system, length, threads, &|index| {
            let mut sums = self.pool.take(length);
            self.isa.vectorize(
                #[inline(always)]
                || {
                    let prime = system.primes[index].prime;
                    for (position, [a, b]) in pairs.iter().enumerate() {
                        for ((sum, &a), &b) in sums.iter_mut().zip(&a.0[index][..]).zip(&b.0[index][..]) {
                            let product = prime.multiply(a, b);
                            *sum = if position == 0 { product } else { prime.reduce(*sum + product) };
                        }
                    }
                },
            );
            self.transform(&system.primes[index], Direction::Backward, &mut sums);
            sums[1..].reverse();
            sums
        });
        let residues: Vec<&[f64]> = sums.iter().map(|sums| &sums[..]).collect();
        let factors = system.factors(length);
        let threads = parallel::threads_for(length * residues.len(), PARALLEL_RESIDUES, threads);
        let share = (coefficients.len() / self.width).div_ceil(threads).max(1);
        parallel::map(threads, coefficients.chunks_mut(share * self.width).enumerate(), |(index, coefficients)| {
            self.isa.vectorize(
                #[inline(always)]
                || system.leave(&residues, &factors, first + index * share, coefficients),
            );
        });
    }

    /// Gives back the memory that was kept for further transforms.
    pub fn free_buffers(&self) {
        self.pool.clear();
    }
}

fn for_each_prime(
    system: &ResidueSystem,
    length: usize,
    threads: usize,
    work: &(dyn Fn(usize) -> Buffer + Sync),
) -> Vec<Buffer> {
    let count = system.primes.len();
    match parallel::threads_for(length * count, PARALLEL_RESIDUES, threads) {
        1 => (0..count).map(work).collect(),
        threads => parallel::map(threads, 0..count, work),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Rng;
    use crate::kernel::KernelChoice;

    #[test]
    fn sums_of_products_are_those_of_the_schoolbook() {
        let mersenne = |bits: usize| (UBig::ONE << bits) - 1u8;
        let words = [2, 3, 65537, 2130706433, TransformPrime::standard(0).integer, (1 << 61) - 1, u64::MAX - 58];
        let wide = [mersenne(127), (UBig::ONE << 255) - 19u8, mersenne(521)];
        let rng = &mut Rng::new(1);
        for modulus in words.map(UBig::from).into_iter().chain(wide) {
            let limbs = integer::to_limbs(&modulus);
            let width = limbs.len();
            for (length, choice) in
                [16, 32, 256, 2048, 8192].into_iter().zip([KernelChoice::Auto, KernelChoice::Portable].iter().cycle())
            {
                // The largest residues try the bounds, and the constant that stands for 1 is −1.
                let mut largest = integer::to_limbs(&(&modulus - 1u8));
                largest.resize(width, 0);
                let mut random = vec![0; length * width];
                for coefficient in random.chunks_exact_mut(width) {
                    rng.limbs_below(&limbs, 64, coefficient);
                }
                let inputs = [random, largest.repeat(length)];
                let convolution = Convolution::new(&modulus, &largest, Isa::best(*choice));
                let [a, b] = inputs.each_ref().map(|input| convolution.spectrum(input, length, 2));
                let mut result = vec![0; (length - 3) * width];
                convolution.sum_of_products(&[[&a, &a], [&b, &b]], 3, &mut result, 2);
                for power in [3, 4, length / 2, length - 1] {
                    let at =
                        |input: &[u64], index: usize| integer::from_limbs(&input[index % length * width..][..width]);
                    let products =
                        (0..length).flat_map(|i| inputs.iter().map(move |x| at(x, i) * at(x, length + power - i)));
                    let sum = products.sum::<UBig>() + at(&result, power - 3);
                    assert!(at(&result, power - 3) < modulus && (sum % &modulus).is_zero(), "{modulus}, {length}");
                }
            }
        }
    }
}
