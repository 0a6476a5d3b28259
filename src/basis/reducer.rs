//! Reduction of one polynomial at a time, for the algorithms that have no matrix.
//!
//! The polynomial is an array over all monomials met so far, with a queue of those that it touches. The multiple
//! that last reduced a monomial is remembered, so most steps do no work on monomials at all.

use super::queue::Queue;
use crate::control::{Budget, Result};
use crate::field::Domain;
use crate::field::codec::Codec;
use crate::kernel::Kernel;
use crate::linear::Chunk;
use crate::monomial::table::{Layout, Overflow, Table, Words};
use crate::polynomial::Indexed;

/// The remembered multiples are forgotten when they have this many terms.
const REMEMBERED: usize = 1 << 24;
const NONE: u32 = u32::MAX;

/// `factor` times the multiple of `element` whose lead is `monomial` was subtracted.
pub(super) struct Subtraction<W> {
    pub element: usize,
    pub monomial: u32,
    pub factor: Vec<W>,
}

/// Descending monomials and their coefficients.
pub(super) type Terms<W> = (Vec<u32>, Vec<W>);

pub(super) struct Reducer<'a, K: Kernel + ?Sized> {
    pub kernel: &'a K,
    pub table: Table,
    /// The basis, each as one rule.
    pub rules: Vec<Chunk<K::Word>>,
    /// The steps so far, if they are recorded.
    pub log: Option<Vec<Subtraction<K::Word>>>,
    budget: &'a Budget,
    values: Vec<K::Word>,
    queue: Queue,
    /// For each monomial, an element and where the tail of its multiple starts in `maps`.
    multiples: Vec<(u32, u32)>,
    maps: Vec<u32>,
    /// The products so far.
    pub work: usize,
}

impl<'a, K: Kernel + ?Sized> Reducer<'a, K> {
    pub fn new(kernel: &'a K, layout: Layout, budget: &'a Budget) -> Self {
        Self {
            kernel,
            table: Table::new(layout),
            rules: Vec::new(),
            log: None,
            budget,
            values: Vec::new(),
            queue: Queue::default(),
            multiples: Vec::new(),
            maps: Vec::new(),
            work: 0,
        }
    }

    /// The polynomials of `system` in this reducer's terms.
    pub fn intern<C: Codec<Kernel = K>>(
        &mut self,
        codec: &C,
        system: &Indexed<C::Element>,
    ) -> Result<Vec<Terms<K::Word>>> {
        let ids: Vec<u32> =
            system.monomials().map(|monomial| self.table.insert_exponents(monomial)).collect::<Result<_>>()?;
        let rows = system.rows.iter();
        Ok(rows
            .map(|row| {
                (row.monomials.iter().map(|&index| ids[index as usize]).collect(), codec.encode_all(&row.coefficients))
            })
            .collect())
    }

    /// Some elements as polynomials.
    pub fn export<D: Domain, C: Codec<Kernel = K, Element = D::Element>>(
        &self,
        field: &D,
        codec: &C,
        elements: impl Iterator<Item = usize>,
    ) -> Indexed<D::Element> {
        let terms = |rule: &Chunk<K::Word>| {
            let tail = rule
                .columns
                .iter()
                .zip(codec.decode_all(&rule.block.words))
                .map(|(&id, value)| (id, field.negative(&value)));
            std::iter::once((rule.leads[0], field.one_element())).chain(tail).collect()
        };
        Indexed::from_table(&self.table, elements.map(|element| terms(&self.rules[element])).collect())
    }

    pub fn lead(&self, element: usize) -> &[u64] {
        self.table.get(self.rules[element].leads[0])
    }

    /// Adds a polynomial to the one being reduced.
    pub fn add(&mut self, (monomials, words): &Terms<K::Word>) {
        self.grow();
        self.kernel.scatter(&mut self.values, monomials, words, self.kernel.one());
        self.queue.extend(&self.table, monomials);
    }

    /// Adds the difference of two ways to rewrite `monomial`. The second is remembered.
    pub fn add_s_polynomial(&mut self, first: usize, second: usize, monomial: u32) -> Result<()> {
        let mut sign = self.kernel.one().to_vec();
        self.rewrite(first, monomial, &sign)?;
        self.kernel.negate(&mut sign);
        self.rewrite(second, monomial, &sign)
    }

    /// Adds `factor` times what `element` rewrites `monomial` to.
    fn rewrite(&mut self, element: usize, monomial: u32, factor: &[K::Word]) -> Result<()> {
        self.grow();
        let start = match self.multiples[monomial as usize] {
            (known, start) if known as usize == element => start as usize,
            _ => self.multiply(element, monomial)?,
        };
        let rule = &self.rules[element];
        let monomials = &self.maps[start..][..rule.columns.len()];
        self.kernel.scatter(&mut self.values, monomials, &rule.block.words, factor);
        self.queue.extend(&self.table, monomials);
        self.work += monomials.len();
        if let Some(log) = &mut self.log {
            log.push(Subtraction { element, monomial, factor: factor.to_vec() });
        }
        Ok(())
    }

    fn multiply(&mut self, element: usize, monomial: u32) -> Result<usize> {
        if self.maps.len() > REMEMBERED {
            self.maps.clear();
            self.multiples.fill((NONE, 0));
        }
        let start = self.maps.len();
        self.maps.resize(start + self.rules[element].columns.len(), 0);
        loop {
            let multiplier: Words = self.table.layout.without(self.table.get(monomial), self.lead(element));
            match self.table.insert_products(&multiplier, None, &self.rules[element].columns, &mut self.maps[start..]) {
                Ok(()) => break,
                Err(Overflow) => self.table.widen()?,
            }
        }
        self.grow();
        self.multiples[monomial as usize] = (element as u32, start as u32);
        Ok(start)
    }

    #[inline]
    fn grow(&mut self) {
        if self.multiples.len() < self.table.len() {
            self.queue.grow(&self.table);
            self.multiples.resize(self.table.len(), (NONE, 0));
            self.values.resize(self.table.len() * self.kernel.one().len(), self.kernel.zero());
        }
    }

    /// Takes out the polynomial, with every monomial rewritten for which `choose` names an element, or once did.
    pub fn reduce(&mut self, mut choose: impl FnMut(&Table, u32) -> Result<Option<usize>>) -> Result<Terms<K::Word>> {
        let (zero, width) = (self.kernel.zero(), self.kernel.one().len());
        let (mut remainder, mut value, mut steps) = (Terms::default(), vec![zero.clone(); width], 0usize);
        while let Some(monomial) = self.queue.pop(&self.table) {
            value.fill(zero.clone());
            value.swap_with_slice(&mut self.values[monomial as usize * width..][..width]);
            if value.iter().all(|word| *word == zero) {
                continue;
            }
            let remembered = Some(self.multiples[monomial as usize].0).filter(|&element| element != NONE);
            if let Some(element) =
                remembered.map_or_else(|| choose(&self.table, monomial), |element| Ok(Some(element as usize)))?
            {
                self.rewrite(element, monomial, &value)?;
            } else {
                remainder.0.push(monomial);
                remainder.1.extend_from_slice(&value);
            }
            if steps.is_multiple_of(32) {
                self.budget.check()?;
            }
            steps += 1;
        }
        Ok(remainder)
    }
}
