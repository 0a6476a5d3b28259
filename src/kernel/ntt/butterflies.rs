//! The number-theoretic transform modulo one prime q below 2^49, on signed residues in doubles.
//!
//! ```text
//! block k is a polynomial modulo x^2m − roots[k]², with the halves low and high
//! low + roots[k]·high is block 2k of the next level: the remainder modulo x^m − roots[k]
//! low − roots[k]·high is block 2k + 1:               the remainder modulo x^m + roots[k]
//! ```
//!
//! A pass does two levels. The way back is the transposed algorithm, so it needs no inverse roots.

use crate::kernel::ROUND;

/// The shortest transform: the last pass takes four registers at a time.
pub(crate) const MIN_LENGTH: usize = 16;
/// A stretch of this many registers fits the first-level cache, and gets all its passes at once. It is a power of 4.
const LEAF: usize = 256;

/// One double, or a register of them.
pub(in crate::kernel) trait Real: Copy {
    fn splat(value: f64) -> Self;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    /// self·factor + addend, rounded once.
    fn fused_add(self, factor: Self, addend: Self) -> Self;
    /// self·factor − subtrahend, rounded once.
    fn fused_sub(self, factor: Self, subtrahend: Self) -> Self;
}

/// A register of four doubles.
pub(in crate::kernel) trait Quad: Real {
    fn load(values: [f64; 4]) -> Self;
    fn store(self) -> [f64; 4];
    fn transpose(rows: [Self; 4]) -> [Self; 4];
}

#[derive(Clone, Copy, Debug)]
pub(in crate::kernel) struct Prime {
    pub value: f64,
    pub reciprocal: f64,
}

impl Prime {
    /// The residue that is nearest to zero.
    #[inline(always)]
    pub fn reduce<R: Real>(self, a: R) -> R {
        let quotient = a.fused_add(R::splat(self.reciprocal), R::splat(ROUND)).sub(R::splat(ROUND));
        quotient.fused_add(R::splat(-self.value), a)
    }

    /// If |a·b| ≤ c·q² with c < 4, the quotient fits [`ROUND`], and is off by at most 1/2 + c·q/2^52. So the
    /// result is at most (1/2 + c/8)·q in size.
    #[inline(always)]
    pub fn multiply<R: Real>(self, a: R, b: R) -> R {
        let high = a.mul(b);
        let low = a.fused_sub(b, high);
        self.reduce(high).add(low)
    }

    /// Two levels. Roots are at most q/2, so from entries of at most 2q no product passes 0.67·q, and no result 1.8·q.
    #[inline(always)]
    fn split<R: Real>(self, [x0, x1, x2, x3]: [R; 4], [outer, left, right]: [R; 3]) -> [R; 4] {
        let x0 = self.reduce(x0);
        let x2 = self.multiply(x2, outer);
        let x3 = self.multiply(x3, outer);
        let left_high = self.multiply(x1.add(x3), left);
        let right_high = self.multiply(x1.sub(x3), right);
        let left_low = x0.add(x2);
        let right_low = x0.sub(x2);
        [left_low.add(left_high), left_low.sub(left_high), right_low.add(right_high), right_low.sub(right_high)]
    }

    /// The transpose of `split`. From entries of at most 1.5·q no factor passes 6q, and no result 1.4·q.
    #[inline(always)]
    fn join<R: Real>(self, [y0, y1, y2, y3]: [R; 4], [outer, left, right]: [R; 3]) -> [R; 4] {
        let left_low = y0.add(y1);
        let right_low = y2.add(y3);
        let left_high = self.multiply(y0.sub(y1), left);
        let right_high = self.multiply(y2.sub(y3), right);
        [
            self.reduce(left_low.add(right_low)),
            left_high.add(right_high),
            self.multiply(left_low.sub(right_low), outer),
            self.multiply(left_high.sub(right_high), outer),
        ]
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::kernel) enum Direction {
    /// From coefficients of at most q in size to values.
    Forward,
    /// From values to the length times the coefficients, with coefficient i at position −i.
    Backward,
}

/// A prime, and roots of unity for half the length of a transform.
#[derive(Clone, Copy)]
pub(in crate::kernel) struct Transform<'a> {
    pub prime: Prime,
    pub roots: &'a [f64],
}

impl Transform<'_> {
    /// The number of values is a power of two, and at least [`MIN_LENGTH`].
    #[inline(always)]
    pub fn run<Q: Quad>(self, direction: Direction, values: &mut [f64]) {
        let quads = values.as_chunks_mut::<4>().0;
        // The blocks of the passes have these powers of 4 as their sizes.
        let passes = quads.len().ilog2() / 2;
        let largest: usize = 1 << (2 * passes);
        let leaf = largest.min(LEAF);
        if direction == Direction::Forward && largest < quads.len() {
            first_level::<Q>(quads);
        }
        for start in (0..quads.len()).step_by(leaf) {
            let end = start + leaf;
            if direction == Direction::Forward {
                for size in (1..=passes).rev().map(|pass| 1 << (2 * pass)) {
                    if start.is_multiple_of(size) {
                        self.pass::<Q, true>(&mut quads[start..start + size.max(leaf)], size, start / size);
                    }
                }
                self.last_pass::<Q, true>(&mut quads[start..end], start);
            } else {
                self.last_pass::<Q, false>(&mut quads[start..end], start);
                for size in (1..=passes).map(|pass| 1 << (2 * pass)) {
                    if end.is_multiple_of(size) {
                        let first = end - size.max(leaf);
                        self.pass::<Q, false>(&mut quads[first..end], size, first / size);
                    }
                }
            }
        }
        if direction == Direction::Backward && largest < quads.len() {
            first_level::<Q>(quads);
        }
    }

    /// Two levels of the blocks of `size` registers from block `first` on.
    #[inline(always)]
    fn pass<Q: Quad, const FORWARD: bool>(self, quads: &mut [[f64; 4]], size: usize, first: usize) {
        for (k, block) in (first..).zip(quads.chunks_exact_mut(size)) {
            let roots = [Q::splat(self.roots[k]), Q::splat(self.roots[2 * k]), Q::splat(self.roots[2 * k + 1])];
            let (low, high) = block.split_at_mut(size / 2);
            let (first, second) = low.split_at_mut(size / 4);
            let (third, fourth) = high.split_at_mut(size / 4);
            for (((a, b), c), d) in first.iter_mut().zip(second).zip(third).zip(fourth) {
                let old = [Q::load(*a), Q::load(*b), Q::load(*c), Q::load(*d)];
                let new = if FORWARD { self.prime.split(old, roots) } else { self.prime.join(old, roots) };
                [*a, *b, *c, *d] = [new[0].store(), new[1].store(), new[2].store(), new[3].store()];
            }
        }
    }

    /// Here a block is one register, so four are transposed. Values may stand in any sequence, and stay transposed.
    #[inline(always)]
    fn last_pass<Q: Quad, const FORWARD: bool>(self, quads: &mut [[f64; 4]], first: usize) {
        let outer = self.roots[first..].as_chunks::<4>().0;
        let inner = self.roots[2 * first..].as_chunks::<8>().0;
        for ((blocks, &outer), inner) in quads.as_chunks_mut::<4>().0.iter_mut().zip(outer).zip(inner) {
            let left = Q::load([inner[0], inner[2], inner[4], inner[6]]);
            let right = Q::load([inner[1], inner[3], inner[5], inner[7]]);
            let roots = [Q::load(outer), left, right];
            let old = [Q::load(blocks[0]), Q::load(blocks[1]), Q::load(blocks[2]), Q::load(blocks[3])];
            let new = if FORWARD {
                self.prime.split(Q::transpose(old), roots)
            } else {
                Q::transpose(self.prime.join(old, roots))
            };
            *blocks = [new[0].store(), new[1].store(), new[2].store(), new[3].store()];
        }
    }
}

/// The level whose root is 1. It is its own transpose.
#[inline(always)]
fn first_level<Q: Quad>(quads: &mut [[f64; 4]]) {
    let (low, high) = quads.split_at_mut(quads.len() / 2);
    for (low, high) in low.iter_mut().zip(high) {
        let sum = Q::load(*low).add(Q::load(*high));
        *high = Q::load(*low).sub(Q::load(*high)).store();
        *low = sum.store();
    }
}
