//! The primes that transforms run modulo, and their roots of unity.

use super::butterflies::Prime;
use crate::control::lock;
use crate::kernel::{Isa, word};
use std::sync::{Arc, Mutex};

/// The bounds of the butterflies hold for primes below this.
pub(super) const PRIME_LIMIT: u64 = 1 << 49;
/// The standard primes have roots of unity of this order, which no memory could use up.
const STANDARD_ORDER: u64 = 1 << 32;

pub(super) struct TransformPrime {
    pub integer: u64,
    pub prime: Prime,
    /// A root of unity whose order is the highest power of two.
    generator: u64,
    /// In bit-reversed order, so a longer table starts with the shorter ones.
    roots: Mutex<Arc<[f64]>>,
}

impl TransformPrime {
    /// For an odd prime below the limit.
    pub fn new(integer: u64) -> Self {
        let non_square = (2..integer).find(|&base| word::power(base, integer / 2, integer) != 1);
        let odd_part = integer >> (integer - 1).trailing_zeros();
        Self::with_generator(integer, word::power(non_square.expect("half of all residues qualify"), odd_part, integer))
    }

    fn with_generator(integer: u64, generator: u64) -> Self {
        let prime = Prime { value: integer as f64, reciprocal: 1.0 / integer as f64 };
        Self { integer, prime, generator, roots: Mutex::new(Arc::new([1.0])) }
    }

    /// The standard primes descend from the limit.
    pub fn standard(index: usize) -> Self {
        static FOUND: Mutex<Vec<(u64, u64)>> = Mutex::new(Vec::new());
        let mut found = lock(&FOUND);
        while found.len() <= index {
            let mut candidate = found.last().map_or(PRIME_LIMIT + 1, |last| last.0) - STANDARD_ORDER;
            while !word::is_prime(candidate) {
                candidate -= STANDARD_ORDER;
            }
            found.push((candidate, Self::new(candidate).generator));
        }
        Self::with_generator(found[index].0, found[index].1)
    }

    /// The residue of `value` that is nearest to zero.
    pub fn residue(&self, value: u64) -> f64 {
        self.prime.reduce((value % self.integer) as f64)
    }

    /// At least `count` roots.
    pub fn roots(&self, count: usize, isa: Isa) -> Arc<[f64]> {
        let mut roots = lock(&self.roots);
        if roots.len() < count {
            let mut table = roots.to_vec();
            while table.len() < count {
                let known = table.len();
                // The new half is the old one times a root of order 4·known.
                let squarings = (self.integer - 1).trailing_zeros() - (4 * known).ilog2();
                let root = self.residue(word::power(self.generator, 1 << squarings, self.integer));
                table.extend_from_within(..);
                let prime = self.prime;
                let new = &mut table[known..];
                isa.vectorize(
                    #[inline(always)]
                    move || {
                        for entry in new {
                            *entry = prime.reduce(prime.multiply(*entry, root));
                        }
                    },
                );
            }
            *roots = table.into();
        }
        roots.clone()
    }
}
