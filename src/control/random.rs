//! The seeded source of all randomness.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng as _, SeedableRng};

/// A seeded generator (ChaCha8). Error bounds treat its output as uniform and independent.
///
/// ```
/// use escalier::Rng;
///
/// assert_eq!(Rng::new(7).below(100), Rng::new(7).below(100));
/// ```
#[derive(Clone)]
pub struct Rng(ChaCha8Rng);

impl Rng {
    /// The generator of `seed`; the same on every platform.
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    /// A uniform 64-bit word.
    #[inline]
    pub fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A uniform integer below `bound`, or 0 if `bound` is 0.
    #[inline]
    pub fn below(&mut self, bound: u64) -> u64 {
        loop {
            let scaled = u128::from(self.word()) * u128::from(bound);
            // Rejecting a few low parts removes the bias of scaling.
            if scaled as u64 >= bound || scaled as u64 >= bound.wrapping_neg() % bound {
                return (scaled >> 64) as u64;
            }
        }
    }

    #[inline]
    pub(crate) fn half_word(&mut self) -> u32 {
        self.0.next_u32()
    }

    /// Fills `limbs` with a uniform integer below `bound`. Both have `bits` bits a limb, lowest first.
    pub(crate) fn limbs_below(&mut self, bound: &[u64], bits: u32, limbs: &mut [u64]) {
        let top = bound.iter().rposition(|&limb| limb != 0).expect("the bound is positive");
        limbs.fill(0);
        loop {
            limbs[..top].fill_with(|| self.word() >> (64 - bits));
            limbs[top] = self.word() >> bound[top].leading_zeros();
            if limbs.iter().rev().lt(bound.iter().rev()) {
                return;
            }
        }
    }

    /// An independent generator, for another thread.
    pub(crate) fn fork(&mut self) -> Self {
        Self(ChaCha8Rng::from_rng(&mut self.0))
    }
}

impl std::fmt::Debug for Rng {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Rng").finish_non_exhaustive()
    }
}
