//! Long scalar sequences ℓ(Mⁱv) from a short block Krylov sequence.
//!
//! Each lane carries a random linear form ℓ, so a step is a matrix product on the elimination kernel. With L
//! forms, at most 2D/L steps determine a recurrence of L × L matrices (Coppersmith). Running that recurrence is
//! cheap, and gives the 2D terms that a scalar method would have needed 2D steps for.

use super::generator::matrix_recurrence;
use super::operator::{Operator, Place, SPARSE_COST};
use super::series::Series;
use crate::control::{Budget, Result, Rng};
use crate::field::Domain;
use crate::field::codec::{Codec, Word};
use crate::kernel::Kernel;

/// The nonzero entries of a vector.
pub(crate) type Sparse<E> = Vec<(u32, E)>;

/// The matrix M, and the vectors v.
pub(crate) struct Krylov<'a, E> {
    pub size: usize,
    /// Column j of M. Most are expected to be unit vectors.
    pub column: &'a dyn Fn(usize) -> Sparse<E>,
    pub vectors: &'a [Sparse<E>],
    pub threads: usize,
    pub budget: &'a Budget,
    /// Is told the steps done and their total, and may stop the work.
    pub step: &'a dyn Fn(usize, usize) -> Result<()>,
}

impl<E: Clone> Krylov<'_, E> {
    /// For each vector, the sequence of the values of several forms ℓ on Mⁱv; or `None` if M is not cyclic or the
    /// forms were unlucky. Over a small field bad luck can also give wrong terms, so the caller checks its result.
    pub fn sequences<'c, D: Domain<Element = E>, C: Codec<Element = E>>(
        &self,
        field: &D,
        codec: &'c C,
        rng: &mut Rng,
    ) -> Result<Option<Series<'c, C::Kernel>>> {
        let (kernel, width) = (codec.kernel(), codec.kernel().one().len());
        let field_bits = field.as_finite().map_or(1.0, |finite| finite.order_bits());
        // More random vectors save steps, but make the recurrence dearer. That pays when many columns are dense.
        let cost = |index: usize| (SPARSE_COST * (self.column)(index).len()).min(self.size);
        let dense = (0..self.size).step_by(7).map(cost).sum::<usize>() * 7 / self.size;
        // More forms do the same, and read a matrix that outgrows the cache less often.
        let forms = kernel.shape().lanes_for(if dense * self.size * width > 1 << 21 { 16 } else { 8 }).min(16);
        let probes = forms * [0, 16, 64].iter().filter(|&&least| dense >= least * forms).count();
        let steps = self.size.div_ceil(forms) + self.size.div_ceil(probes) + 1 + (16.0 / field_bits) as usize;
        let terms = self.project(codec, (forms, probes), steps, rng)?;
        let blocks: Vec<&[Word<C>]> = terms.iter().map(|term| &term[..probes * forms * width]).collect();
        let Some(rules) =
            matrix_recurrence(kernel, &blocks, (forms, probes), self.size, &|| (self.step)(steps, steps))?
        else {
            return Ok(None);
        };
        let ours: Vec<&[Word<C>]> = terms.iter().map(|term| &term[probes * forms * width..]).collect();
        Series::new(kernel, forms, &rules, &ours, self.vectors.len(), &|| self.budget.check()).map(Some)
    }

    /// For each step, the values of the forms on `probes` random vectors and then on ours, by vector and form.
    fn project<C: Codec<Element = E>>(
        &self,
        codec: &C,
        (forms, probes): (usize, usize),
        steps: usize,
        rng: &mut Rng,
    ) -> Result<Vec<Vec<Word<C>>>> {
        let (kernel, width) = (codec.kernel(), codec.kernel().one().len());
        let lanes = kernel.shape().lanes_for(forms);
        let (mut operator, mut projections) = (Operator::new(kernel, lanes), Vec::new());
        let (everywhere, mut random) =
            ((0..self.size as u32).collect::<Vec<u32>>(), vec![kernel.zero(); self.size * width]);
        for _ in 0..probes {
            kernel.randomize(rng, &mut random);
            projections.push(operator.add(&everywhere, &random, self.budget)?);
        }
        let mut add = |vector: Sparse<E>| {
            let (indices, values): (Vec<u32>, Vec<E>) = vector.into_iter().unzip();
            (self.step)(0, steps).and_then(|()| operator.add(&indices, &codec.encode_all(&values), self.budget))
        };
        projections.extend(self.vectors.iter().cloned().map(&mut add).collect::<Result<Vec<Place>>>()?);
        let columns: Vec<Place> = (0..self.size).map(self.column).map(add).collect::<Result<_>>()?;

        self.budget.reserve(2 * self.size * lanes * width * size_of::<Word<C>>())?;
        let mut form = vec![kernel.zero(); self.size * lanes * width];
        kernel.randomize(rng, &mut form);
        let (mut next, mut terms) = (form.clone(), Vec::new());
        for step in 0..steps {
            (self.step)(step, steps)?;
            operator.apply(&form, self.threads);
            terms.push(
                projections
                    .iter()
                    .flat_map(|&place| &operator.values(place, &form)[..forms * width])
                    .cloned()
                    .collect(),
            );
            for (target, &place) in next.chunks_exact_mut(lanes * width).zip(&columns) {
                target.clone_from_slice(operator.values(place, &form));
            }
            std::mem::swap(&mut form, &mut next);
        }
        Ok(terms)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::{PrimeField, codec::with_codec};
    use crate::kernel::KernelChoice;

    /// The callers fall back on FGLM, so a fault here would show only as slowness.
    #[test]
    fn the_terms_are_those_of_one_linear_form() {
        let (field, size, rng) = (PrimeField::new(2147483647).unwrap(), 700, &mut Rng::new(1));
        // Unit, sparse and dense columns, in a matrix that is cyclic for the first unit vector.
        let mut column = |j: u32| -> Sparse<u64> {
            let lower = (0..=j).step_by([usize::MAX, 9, 9, 1][j as usize % 4]).filter(|_| !j.is_multiple_of(4));
            let lower: Vec<_> = lower.map(|i| (i, 2 + rng.below(1000))).collect();
            lower.into_iter().chain((j + 1 < size as u32).then_some((j + 1, 1))).collect()
        };
        let columns: Vec<_> = (0..size as u32).map(&mut column).collect();
        // These are v, M·v and M²·v, so each sequence is the one before it, shifted.
        let vectors: Vec<_> =
            [vec![(0, 1)], columns[0].clone(), columns[1].clone()].into_iter().cycle().take(18).collect();
        let (budget, step) = (&Budget::new(), &|_, _| Ok(()));
        let krylov = Krylov { size, column: &|j| columns[j].clone(), vectors: &vectors, threads: 2, budget, step };
        for kernel in KernelChoice::available() {
            with_codec!(&field, kernel, |codec| {
                let series = krylov.sequences(&field, &codec, rng).unwrap().unwrap();
                let terms = series.entry(3, 2 * size, &|| Ok(())).unwrap();
                let [first, second, third] = [0, 16, 17].map(|vector| codec.decode_all(&terms[vector]));
                assert!(first[1..] == second[..2 * size - 1] && first[2..] == third[..2 * size - 2]);
                assert_eq!(crate::UnivariateRing::new(field).recurrence(&first).unwrap().len(), size + 1);
            });
        }
    }
}
