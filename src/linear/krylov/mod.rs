//! Long scalar sequences ℓ(Mⁱv) from a short block Krylov sequence.
//!
//! Each lane carries a random linear form ℓ, so a step is a matrix product on the elimination kernel. With L
//! forms, at most 2D/L steps determine a recurrence of L × L matrices (Coppersmith, 1994). Running that recurrence is
//! cheap, and gives the 2D terms that a scalar method would have needed 2D steps for.

mod operator;
mod recurrence;
mod series;

use super::{Codec, Scalars};
use crate::control::{Budget, Result, Rng};
use crate::field::Domain;
use crate::kernel::{Kernel, Sizes, TunedKernel};
use operator::{Location, Operator, SPARSE_COST};
use recurrence::matrix_recurrence;
use series::Series;
use std::sync::Arc;

/// More forms save steps, and read a matrix that outgrows the cache less often. But they make the recurrence dearer.
const FEW_FORMS: usize = 8;
const MANY_FORMS: usize = 16;
const CACHED_WORDS: usize = 1 << 21;
/// More random vectors save steps too. From this many dense columns for each form, a second and a third set pay.
const DENSE_COLUMNS_PER_FORM: [usize; 2] = [16, 64];
/// Further steps make bad luck in a small field about as rare as 2 to the minus this.
const LUCK_BITS: f64 = 16.0;

/// The nonzero entries of a vector.
pub(crate) struct SparseVector {
    pub indices: Vec<u32>,
    pub scalars: Scalars,
}

/// The matrix M, and the vectors v.
pub(crate) struct Krylov<'a> {
    /// The nonzero entries in each column of M. Most columns are expected to be unit vectors.
    pub column_lengths: &'a [usize],
    pub column: &'a dyn Fn(usize) -> SparseVector,
    pub vectors: &'a [SparseVector],
    /// log₂ of the field's order.
    pub field_bits: f64,
    pub threads: usize,
    pub budget: &'a Budget,
    /// Is told the steps done and their total, and may stop the work.
    pub step: &'a dyn Fn(usize, usize) -> Result<()>,
}

/// The values of several forms ℓ on Mⁱv, for each of the vectors v.
pub(crate) trait Sequences {
    fn form_count(&self) -> usize;

    /// For each vector, the first `terms` values of one form.
    fn of_form(&self, form: usize, terms: usize, budget: &Budget) -> Result<Vec<Scalars>>;
}

/// The size of the block sequence.
#[derive(Clone, Copy)]
struct Dimensions {
    forms: usize,
    /// The random vectors that the recurrence is found from.
    probes: usize,
    steps: usize,
}

impl Krylov<'_> {
    /// `None` if M is not cyclic or the forms were unlucky. Over a small field bad luck can also give wrong terms, so
    /// the caller checks its result.
    pub fn sequences<D: Domain>(&self, codec: &Codec<D>, rng: &mut Rng) -> Result<Option<Box<dyn Sequences>>> {
        match codec {
            Codec::Tuned(kernel, _) => self.on_tuned_kernel(kernel, rng),
            Codec::Generic(kernel) => self.on_kernel(kernel, rng),
        }
    }

    #[inline(never)]
    fn on_tuned_kernel(&self, kernel: &Arc<dyn TunedKernel>, rng: &mut Rng) -> Result<Option<Box<dyn Sequences>>> {
        self.on_kernel(kernel, rng)
    }

    fn on_kernel<K: Kernel + ?Sized>(&self, kernel: &Arc<K>, rng: &mut Rng) -> Result<Option<Box<dyn Sequences>>> {
        let dimensions @ Dimensions { forms, probes, steps } = self.dimensions(kernel.sizes());
        let terms = self.project(kernel, dimensions, rng)?;
        let probed_words = probes * forms * kernel.one().len();
        let of_probes: Vec<&[K::Word]> = terms.iter().map(|term| &term[..probed_words]).collect();
        let poll = || (self.step)(steps, steps);
        let Some(rules) = matrix_recurrence(kernel, &of_probes, forms, probes, self.size(), &poll)? else {
            return Ok(None);
        };
        let of_vectors: Vec<&[K::Word]> = terms.iter().map(|term| &term[probed_words..]).collect();
        Ok(Some(Box::new(Series::new(kernel, forms, &rules, &of_vectors, self.vectors.len(), self.budget)?)))
    }

    fn size(&self) -> usize {
        self.column_lengths.len()
    }

    fn dimensions(&self, sizes: Sizes) -> Dimensions {
        let size = self.size();
        let step_cost: usize = self.column_lengths.iter().map(|length| (SPARSE_COST * length).min(size)).sum();
        let wanted_forms = if step_cost * sizes.width > CACHED_WORDS { MANY_FORMS } else { FEW_FORMS };
        let forms = sizes.lanes_for(wanted_forms).min(MANY_FORMS);
        let further_sets = DENSE_COLUMNS_PER_FORM.iter().filter(|&&least| step_cost / size >= least * forms).count();
        let probes = forms * (1 + further_sets);
        let steps = size.div_ceil(forms) + size.div_ceil(probes) + 1 + (LUCK_BITS / self.field_bits) as usize;
        Dimensions { forms, probes, steps }
    }

    /// For each step, the values of the forms on the probes and then on our vectors, by vector and form.
    fn project<K: Kernel + ?Sized>(
        &self,
        kernel: &Arc<K>,
        Dimensions { forms, probes, steps }: Dimensions,
        rng: &mut Rng,
    ) -> Result<Vec<Vec<K::Word>>> {
        let size = self.size();
        let width = kernel.one().len();
        let lanes = kernel.sizes().lanes_for(forms);
        let mut operator = Operator::new(kernel, lanes);
        let mut projections: Vec<Location> = Vec::new();
        let everywhere: Vec<u32> = (0..size as u32).collect();
        let mut probe = vec![kernel.zero(); size * width];
        for _ in 0..probes {
            kernel.randomize(rng, &mut probe);
            projections.push(operator.add(&everywhere, &probe, self.budget)?);
        }
        for vector in self.vectors {
            projections.push(operator.add(&vector.indices, vector.scalars.words(), self.budget)?);
        }
        let mut columns: Vec<Location> = Vec::with_capacity(size);
        for index in 0..size {
            (self.step)(0, steps)?;
            let column = (self.column)(index);
            columns.push(operator.add(&column.indices, column.scalars.words(), self.budget)?);
        }

        self.budget.reserve(2 * size * lanes * width * size_of::<K::Word>())?;
        let mut current = vec![kernel.zero(); size * lanes * width];
        kernel.randomize(rng, &mut current);
        let mut next = current.clone();
        let mut terms = Vec::with_capacity(steps);
        for step in 0..steps {
            (self.step)(step, steps)?;
            operator.apply(&current, self.threads);
            let mut term = Vec::with_capacity(projections.len() * forms * width);
            for &projection in &projections {
                term.extend_from_slice(&operator.values(projection, &current)[..forms * width]);
            }
            terms.push(term);
            for (target, &column) in next.chunks_exact_mut(lanes * width).zip(&columns) {
                target.clone_from_slice(operator.values(column, &current));
            }
            std::mem::swap(&mut current, &mut next);
        }
        Ok(terms)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::PrimeField;
    use crate::kernel::KernelChoice;
    use crate::univariate::UnivariateRing;

    /// The callers fall back on FGLM, so a fault here would show only as slowness.
    #[test]
    fn the_terms_are_those_of_one_linear_form() {
        let field = PrimeField::new(2147483647).unwrap();
        let size = 700;
        let rng = &mut Rng::new(1);
        // Unit, sparse and dense columns, in a matrix that is cyclic for the first unit vector.
        let mut column = |j: u32| -> Vec<(u32, u64)> {
            let lower = (0..=j).step_by([usize::MAX, 9, 9, 1][j as usize % 4]).filter(|_| !j.is_multiple_of(4));
            let lower: Vec<_> = lower.map(|i| (i, 2 + rng.below(1000))).collect();
            lower.into_iter().chain((j + 1 < size as u32).then_some((j + 1, 1))).collect()
        };
        let columns: Vec<_> = (0..size as u32).map(&mut column).collect();
        // These are v, M·v and M²·v, so each sequence is the one before it, shifted.
        let vectors: Vec<_> =
            [vec![(0, 1)], columns[0].clone(), columns[1].clone()].into_iter().cycle().take(18).collect();
        for kernel in KernelChoice::available() {
            let codec = Codec::new(&field, kernel);
            let encode = |vector: &[(u32, u64)]| {
                let (indices, values): (Vec<u32>, Vec<u64>) = vector.iter().copied().unzip();
                SparseVector { indices, scalars: codec.encode(&values) }
            };
            let krylov = Krylov {
                column_lengths: &columns.iter().map(Vec::len).collect::<Vec<_>>(),
                column: &|j| encode(&columns[j]),
                vectors: &vectors.iter().map(|vector| encode(vector)).collect::<Vec<_>>(),
                field_bits: 31.0,
                threads: 2,
                budget: &Budget::new(),
                step: &|_, _| Ok(()),
            };
            let terms = krylov.sequences(&codec, rng).unwrap().unwrap().of_form(3, 2 * size, &Budget::new()).unwrap();
            let [first, second, third] = [0, 16, 17].map(|vector| codec.decode(&terms[vector]));
            assert!(first[1..] == second[..2 * size - 1] && first[2..] == third[..2 * size - 2]);
            assert_eq!(UnivariateRing::new(field).recurrence(&first).unwrap().len(), size + 1);
        }
    }
}
