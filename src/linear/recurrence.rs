//! Long scalar sequences ℓ(Mⁱv) from a short block Krylov sequence.
//!
//! Each lane carries a random linear form ℓ, so a step is a matrix product on the elimination kernel. With L
//! forms, at most 2D/L steps determine a recurrence of L × L matrices (Coppersmith). Running that recurrence is
//! cheap, and gives the 2D terms that a scalar method would have needed 2D steps for.

use super::Panel;
use super::generator::matrix_recurrence;
use crate::control::{Budget, Result, Rng, parallel};
use crate::field::Domain;
use crate::field::codec::{Codec, Word};
use crate::kernel::Kernel;

/// The columns of one piece of the dense part. A band of such a piece is contiguous, and fits the cache.
const SLAB: usize = 160;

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

/// The terms ℓ(Mⁱv) for i < 2·size, for each of several forms ℓ and each vector v.
pub(crate) struct Sequences<W> {
    pub forms: usize,
    lanes: usize,
    /// For each group of `lanes` vectors: by term, form and vector.
    groups: Vec<Vec<W>>,
}

impl<W> Sequences<W> {
    pub fn get<C: Codec<Kernel: Kernel<Word = W>>>(
        &self,
        codec: &C,
        form: usize,
        vector: usize,
        terms: usize,
    ) -> Vec<C::Element> {
        let scalars = self.groups[vector / self.lanes].chunks_exact(codec.kernel().one().len());
        scalars
            .skip(form * self.lanes + vector % self.lanes)
            .step_by(self.forms * self.lanes)
            .take(terms)
            .map(|scalar| codec.decode(scalar))
            .collect()
    }
}

/// Where a step takes an entry of the next form from.
enum Source {
    Entry(usize),
    Product(usize),
}

impl<E: Clone + PartialEq> Krylov<'_, E> {
    /// The sequences, or `None` if M is not cyclic or the forms were unlucky. Over a small field, bad luck can
    /// also give wrong terms, so the caller checks what it derives.
    pub fn sequences<D: Domain<Element = E>, C: Codec<Element = E>>(
        &self,
        field: &D,
        codec: &C,
        rng: &mut Rng,
    ) -> Result<Option<Sequences<Word<C>>>> {
        let (kernel, width) = (codec.kernel(), codec.kernel().one().len());
        let field_bits = field.as_finite().map_or(1.0, |finite| finite.order_bits());
        // More random vectors save steps, but make the recurrence dearer. That pays when many columns are dense.
        let dense = (0..self.size).step_by(7).filter(|&index| (self.column)(index).len() > 1).count() * 7;
        // More forms do the same, and read a matrix that outgrows the cache less often.
        let forms = kernel.shape().lanes_for(if dense * self.size * width > 1 << 21 { 16 } else { 8 }).min(16);
        let probes = forms * [0, 16, 64].iter().filter(|&&least| dense >= least * forms).count();
        let steps = self.size.div_ceil(forms) + self.size.div_ceil(probes) + 1 + (16.0 / field_bits) as usize;
        let terms = self.project(field, codec, (forms, probes), steps, rng)?;
        let blocks: Vec<&[Word<C>]> = terms.iter().map(|term| &term[..probes * forms * width]).collect();
        let Some(rules) =
            matrix_recurrence(kernel, &blocks, (forms, probes), self.size, &|| (self.step)(steps, steps))?
        else {
            return Ok(None);
        };

        let (mut panel, lanes) = (Panel::new(kernel), kernel.shape().lanes_for(self.vectors.len()));
        panel.prepare(lanes, forms);
        let (rows, columns): (Vec<&[Word<C>]>, Vec<u32>) =
            (rules.chunks_exact(forms * width).collect(), (0..forms as u32).collect());
        let (term_length, mut groups) = (forms * lanes * width, Vec::new());
        for first in (0..self.vectors.len()).step_by(lanes) {
            self.budget.reserve(2 * self.size * term_length * size_of::<Word<C>>())?;
            let mut history = vec![kernel.zero(); (2 * self.size).max(steps) * term_length];
            for (term, known) in history.chunks_exact_mut(term_length).zip(&terms) {
                for (place, scalar) in
                    known[(probes + first) * forms * width..].chunks_exact(width).take(lanes * forms).enumerate()
                {
                    term[(place % forms * lanes + place / forms) * width..][..width].clone_from_slice(scalar);
                }
            }
            for index in steps..2 * self.size {
                let (past, next) = history.split_at_mut(index * term_length);
                panel.add(&columns, &rows, &past[past.len() - rows.len() * lanes * width..]);
                panel.take_many(0, &mut next[..term_length]);
                if index % 64 == 0 {
                    (self.step)(steps, steps)?;
                }
            }
            groups.push(history);
        }
        Ok(Some(Sequences { forms, lanes, groups }))
    }

    /// For each step, the values of the forms on `probes` random vectors and then on ours, by vector and form.
    fn project<D: Domain<Element = E>, C: Codec<Element = E>>(
        &self,
        field: &D,
        codec: &C,
        (forms, probes): (usize, usize),
        steps: usize,
        rng: &mut Rng,
    ) -> Result<Vec<Vec<Word<C>>>> {
        let (kernel, width, one) = (codec.kernel(), codec.kernel().one().len(), field.one_element());
        let (lanes, projections) = (kernel.shape().lanes_for(forms), probes + self.vectors.len());
        // The dense columns, transposed: first the vectors that are projected on, then the columns of M.
        // A slab ends after its last entry: a normal form has only monomials below the one that it stands for.
        let (mut slabs, mut count) = (Vec::<Vec<Word<C>>>::new(), 0);
        let mut add_dense = |indices: &[usize], words: &[Word<C>]| {
            slabs.resize_with(count / SLAB + 1, || Vec::with_capacity(self.size * SLAB * width));
            let (slab, length) =
                (&mut slabs[count / SLAB], indices.iter().max().map_or(0, |last| (last + 1) * SLAB * width));
            self.budget.reserve(length.saturating_sub(slab.len()) * size_of::<Word<C>>())?;
            slab.resize(slab.len().max(length), kernel.zero());
            for (index, scalar) in indices.iter().zip(words.chunks_exact(width)) {
                let place = &mut slab[(index * SLAB + count % SLAB) * width..][..width];
                if let ([place], [word]) = (&mut *place, scalar) {
                    *place = word.clone()
                } else {
                    place.clone_from_slice(scalar)
                }
            }
            count += 1;
            Ok::<usize, crate::Error>(count - 1)
        };
        let mut random = vec![kernel.zero(); self.size * width];
        for _ in 0..probes {
            kernel.randomize(rng, &mut random);
            add_dense(&(0..self.size).collect::<Vec<usize>>(), &random)?;
        }
        let mut add_sparse = |vector: &Sparse<E>| {
            let (indices, values): (Vec<usize>, Vec<E>) =
                vector.iter().map(|(index, value)| (*index as usize, value.clone())).unzip();
            add_dense(&indices, &codec.encode_all(&values))
        };
        self.vectors.iter().try_for_each(|vector| add_sparse(vector).map(drop))?;
        let mut source = |index: usize| match &(self.column)(index) {
            column if column.len() == 1 && column[0].1 == one => Ok(Source::Entry(column[0].0 as usize)),
            column => (self.step)(0, steps).and_then(|()| add_sparse(column)).map(Source::Product),
        };
        let sources: Vec<Source> = (0..self.size).map(&mut source).collect::<Result<_>>()?;

        let (entry, columns) = (lanes * width, (0..SLAB as u32).collect::<Vec<u32>>());
        let mut pieces: Vec<(Panel<C::Kernel>, Vec<_>)> =
            slabs.iter().map(|slab| (Panel::new(kernel), slab.chunks_exact(SLAB * width).collect())).collect();
        self.budget.reserve(2 * self.size * entry * size_of::<Word<C>>())?;
        let (mut form, mut products) = (vec![kernel.zero(); self.size * entry], vec![kernel.zero(); count * entry]);
        kernel.randomize(rng, &mut form);
        let (mut next, mut terms) = (form.clone(), Vec::new());
        let threads = if self.size * count * width < 1 << 17 { 1 } else { self.threads };
        for step in 0..steps {
            (self.step)(step, steps)?;
            parallel::map(
                threads,
                pieces.iter_mut().zip(products.chunks_mut(SLAB * entry)),
                |((panel, rows), products)| {
                    panel.prepare(lanes, SLAB);
                    panel.add(&columns[..products.len() / entry], rows, &form);
                    panel.take_many(0, products);
                },
            );
            terms.push(
                products
                    .chunks_exact(entry)
                    .take(projections)
                    .flat_map(|values| &values[..forms * width])
                    .cloned()
                    .collect(),
            );
            for (target, source) in next.chunks_exact_mut(entry).zip(&sources) {
                target.clone_from_slice(match *source {
                    Source::Entry(index) => &form[index * entry..][..entry],
                    Source::Product(index) => &products[index * entry..][..entry],
                });
            }
            std::mem::swap(&mut form, &mut next);
        }
        Ok(terms)
    }
}
