//! The kernel that any field gets: a word is an element, and so is a sum.

use crate::control::Rng;
use crate::field::{Domain, Finite};
use crate::kernel::{Kernel, Sizes};

pub(crate) struct GenericKernel<D: Domain> {
    field: D,
    one: [D::Element; 1],
    finite: Option<Finite<D::Element>>,
}

impl<D: Domain> GenericKernel<D> {
    pub fn new(field: &D) -> Self {
        Self { field: field.clone(), one: [field.one_element()], finite: field.as_finite() }
    }
}

impl<D: Domain> Kernel for GenericKernel<D> {
    type Word = D::Element;
    type Sum = D::Element;

    fn sizes(&self) -> Sizes {
        Sizes { width: 1, min_lanes: 1, max_lanes: 4, sum_length: 1, lane_gain: 1 }
    }

    fn zero(&self) -> D::Element {
        self.field.zero_element()
    }

    fn empty_sum(&self) -> D::Element {
        self.field.zero_element()
    }

    fn one(&self) -> &[D::Element] {
        &self.one
    }

    fn accumulate(
        &self,
        sums: &mut [D::Element],
        lanes: usize,
        columns: &[u32],
        rows: &[&[D::Element]],
        factors: &[D::Element],
    ) {
        for (row, factors) in rows.iter().zip(factors.chunks_exact(lanes)) {
            for (&column, coefficient) in columns.iter().zip(*row).filter(|(_, c)| !self.field.vanishes(c)) {
                self.field.add_multiple(&mut sums[column as usize * lanes..][..lanes], factors, coefficient);
            }
        }
    }

    fn drain(&self, sums: &mut [D::Element], scalars: &mut [D::Element]) -> bool {
        for (sum, scalar) in sums.iter_mut().zip(scalars.iter_mut()) {
            *scalar = std::mem::replace(sum, self.zero());
        }
        scalars.iter().any(|scalar| !self.field.vanishes(scalar))
    }

    fn add_scaled(&self, target: &mut [D::Element], source: &[D::Element], factor: &[D::Element]) {
        self.field.add_multiple(target, source, &factor[0]);
    }

    fn negate(&self, scalars: &mut [D::Element]) {
        for scalar in scalars {
            *scalar = self.field.negative(scalar);
        }
    }

    fn invert(&self, scalar: &mut [D::Element]) {
        scalar[0] = self.field.reciprocal(&scalar[0]).expect("pivots are not zero");
    }

    fn randomize(&self, rng: &mut Rng, scalars: &mut [D::Element]) {
        let finite = self.finite.as_ref().expect("only finite fields are sampled");
        scalars.fill_with(|| finite.random(rng));
    }
}
