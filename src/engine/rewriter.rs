//! Reduction of one polynomial at a time, for the engines that have no matrix.
//!
//! The polynomial is an array over all monomials met so far, with a queue of those that it touches. The multiple
//! that last rewrote a monomial is remembered, so most steps do no work on monomials at all.

use super::table::{BasisIndex, Layout, Overflow, Queue, Table};
use super::{Coefficients, Encoded, Halt};
use crate::control::Budget;
use crate::field::Domain;
use crate::kernel::{Kernel, TunedKernel};
use crate::linear::{Chunk, Codec, Scalars};
use std::sync::Arc;

/// The remembered multiples are forgotten when they have this many terms.
const REMEMBERED: usize = 1 << 24;
/// The budget is asked after this many monomials.
const POLLED_STEPS: usize = 32;

/// Names the element that is to rewrite a monomial of the table, if there is one.
pub(crate) type Choose<'a> = &'a mut dyn FnMut(&Table, u32) -> Result<Option<BasisIndex>, Overflow>;

/// An element, and the exponents of its multiplier.
pub(crate) type LoggedMultiple = (BasisIndex, Vec<u32>);

/// What is left of a polynomial: descending monomials, and their coefficients.
pub(crate) struct Remainder {
    pub monomials: Vec<u32>,
    pub coefficients: Scalars,
}

pub(super) struct Rewriter {
    pub monomials: Monomials,
    values: Box<dyn Values>,
}

impl Rewriter {
    pub fn new(field: &dyn Coefficients, layout: Layout) -> Self {
        let monomials = Monomials {
            table: Table::new(layout),
            supports: Vec::new(),
            queue: Queue::default(),
            multiples: Vec::new(),
            maps: Vec::new(),
            products: 0,
            multiplied: 0,
            log: None,
        };
        Self { monomials, values: field.values() }
    }

    /// For each polynomial of `system`, the numbers of its monomials.
    pub fn intern(&mut self, system: &Encoded) -> Result<Vec<Vec<u32>>, Overflow> {
        let ids = self.monomials.table.insert_all(&system.supports)?;
        let support = |indices: &Arc<[u32]>| indices.iter().map(|&index| ids[index as usize]).collect();
        Ok(system.supports.indices.iter().map(support).collect())
    }

    /// Adds a polynomial to the one being reduced.
    pub fn add(&mut self, support: &[u32], coefficients: &Scalars) {
        self.monomials.grow();
        self.monomials.queue.extend(&self.monomials.table, support);
        self.values.add(&self.monomials, support, coefficients);
    }

    /// Adds the difference of two ways to rewrite `lcm`. The second is remembered.
    pub fn add_s_polynomial(&mut self, halves: [BasisIndex; 2], lcm: &[u64]) -> Result<(), Overflow> {
        let lcm = self.monomials.table.insert(lcm);
        self.monomials.grow();
        self.values.add_s_polynomial(&mut self.monomials, halves, lcm)
    }

    /// Takes out the polynomial, with every monomial rewritten for which `choose` names an element, or once did.
    pub fn reduce(&mut self, choose: Choose, budget: &Budget) -> Result<Remainder, Halt> {
        self.values.reduce(&mut self.monomials, choose, budget)
    }

    /// Makes a nonzero remainder the next element of the basis.
    pub fn push(&mut self, remainder: Remainder) {
        self.values.push(&self.monomials, &remainder.monomials, remainder.coefficients);
        self.monomials.supports.push(remainder.monomials);
    }

    /// The number of elements.
    pub fn len(&self) -> usize {
        self.monomials.supports.len()
    }

    /// Some elements as polynomials.
    pub fn export(&self, elements: &[BasisIndex]) -> Encoded {
        let supports: Vec<Vec<u32>> =
            elements.iter().map(|element| self.monomials.supports[element.get()].clone()).collect();
        Encoded {
            supports: self.monomials.table.supports(&supports),
            coefficients: elements.iter().map(|&element| self.values.read(element)).collect(),
        }
    }

    /// Starts to record the multiples that are subtracted.
    pub fn keep_log(&mut self) {
        self.monomials.log = Some(Vec::new());
    }

    /// What was subtracted since the last call: each element with its multiplier, and then their factors. If an
    /// element was pushed, its leading coefficient follows those.
    pub fn take_log(&mut self) -> Option<(Vec<LoggedMultiple>, Scalars)> {
        let log = std::mem::take(self.monomials.log.as_mut()?);
        let table = &self.monomials.table;
        let multiple = |(element, monomial): (BasisIndex, u32)| {
            let lead = self.monomials.supports[element.get()][0];
            (element, table.layout.exponents(&table.layout.without(table.get(monomial), table.get(lead))))
        };
        Some((log.into_iter().map(multiple).collect(), self.values.take_factors()))
    }
}

/// A multiple of an element, and where its tail starts in the maps.
#[derive(Clone, Copy)]
struct Multiple {
    element: BasisIndex,
    start: u32,
}

/// The half of a rewriter that sees no coefficient.
pub(crate) struct Monomials {
    pub(super) table: Table,
    /// The descending monomials of each element.
    supports: Vec<Vec<u32>>,
    queue: Queue,
    /// For each monomial, the multiple that last rewrote it.
    multiples: Vec<Option<Multiple>>,
    maps: Vec<u32>,
    /// The products of coefficients so far.
    pub(super) products: usize,
    /// The products of monomials so far.
    pub(super) multiplied: usize,
    /// Each step's element and monomial, if they are recorded.
    log: Option<Vec<(BasisIndex, u32)>>,
}

impl Monomials {
    #[inline]
    fn grow(&mut self) {
        if self.multiples.len() < self.table.len() {
            self.queue.grow(&self.table);
            self.multiples.resize(self.table.len(), None);
        }
    }

    /// Queues the tail of the multiple of `element` whose lead is `monomial`. Returns where it is in the maps.
    #[inline]
    fn rewrite(&mut self, element: BasisIndex, monomial: u32, length: usize) -> Result<usize, Overflow> {
        let start = match self.multiples[monomial as usize] {
            Some(known) if known.element == element => known.start as usize,
            _ => self.multiply(element, monomial)?,
        };
        self.queue.extend(&self.table, &self.maps[start..][..length]);
        self.products += length;
        if let Some(log) = &mut self.log {
            log.push((element, monomial));
        }
        Ok(start)
    }

    fn multiply(&mut self, element: BasisIndex, monomial: u32) -> Result<usize, Overflow> {
        if self.maps.len() > REMEMBERED {
            self.maps.clear();
            self.multiples.fill(None);
        }
        let support = &self.supports[element.get()];
        let start = self.maps.len();
        self.multiplied += support.len();
        self.maps.resize(start + support.len() - 1, 0);
        loop {
            let multiplier = self.table.layout.without(self.table.get(monomial), self.table.get(support[0]));
            match self.table.insert_products(&multiplier, None, &support[1..], &mut self.maps[start..]) {
                Ok(()) => break,
                Err(Overflow) => self.table.widen()?,
            }
        }
        self.grow();
        self.multiples[monomial as usize] = Some(Multiple { element, start: start as u32 });
        Ok(start)
    }
}

/// The half of a rewriter that holds the coefficients. Its methods are those of [`Rewriter`].
pub(crate) trait Values {
    fn add(&mut self, monomials: &Monomials, support: &[u32], coefficients: &Scalars);
    fn add_s_polynomial(
        &mut self,
        monomials: &mut Monomials,
        halves: [BasisIndex; 2],
        lcm: u32,
    ) -> Result<(), Overflow>;
    fn reduce(&mut self, monomials: &mut Monomials, choose: Choose, budget: &Budget) -> Result<Remainder, Halt>;
    fn push(&mut self, monomials: &Monomials, support: &[u32], coefficients: Scalars);
    fn read(&self, element: BasisIndex) -> Scalars;
    fn take_factors(&mut self) -> Scalars;
}

pub(super) fn values<D: Domain>(codec: &Codec<D>) -> Box<dyn Values> {
    match codec {
        Codec::Tuned(kernel, _) => tuned_values(kernel.clone()),
        Codec::Generic(kernel) => Box::new(OnKernel::new(kernel.clone())),
    }
}

fn tuned_values(kernel: Arc<dyn TunedKernel>) -> Box<dyn Values> {
    Box::new(OnKernel::new(kernel))
}

struct OnKernel<K: Kernel + ?Sized> {
    kernel: Arc<K>,
    /// Words in a scalar.
    width: usize,
    /// The tail of each element's rule.
    tails: Vec<Vec<K::Word>>,
    /// The polynomial being reduced: a scalar for each monomial of the table.
    polynomial: Vec<K::Word>,
    /// Those of the logged steps.
    factors: Vec<K::Word>,
}

impl<K: Kernel + ?Sized> OnKernel<K> {
    fn new(kernel: Arc<K>) -> Self {
        Self { width: kernel.sizes().width, kernel, tails: Vec::new(), polynomial: Vec::new(), factors: Vec::new() }
    }

    #[inline]
    fn grow(&mut self, table: &Table) {
        if self.polynomial.len() < table.len() * self.width {
            self.polynomial.resize(table.len() * self.width, self.kernel.zero());
        }
    }

    /// Adds `factor` times what `element` rewrites `monomial` to.
    fn rewrite(
        &mut self,
        monomials: &mut Monomials,
        element: BasisIndex,
        monomial: u32,
        factor: &[K::Word],
    ) -> Result<(), Overflow> {
        let length = monomials.supports[element.get()].len() - 1;
        let start = monomials.rewrite(element, monomial, length)?;
        self.grow(&monomials.table);
        self.kernel.scatter(
            &mut self.polynomial,
            &monomials.maps[start..][..length],
            &self.tails[element.get()],
            factor,
        );
        if monomials.log.is_some() {
            self.factors.extend_from_slice(factor);
        }
        Ok(())
    }
}

impl<K: Kernel + ?Sized> Values for OnKernel<K> {
    fn add(&mut self, monomials: &Monomials, support: &[u32], coefficients: &Scalars) {
        self.grow(&monomials.table);
        self.kernel.scatter(&mut self.polynomial, support, coefficients.words(), self.kernel.one());
    }

    fn add_s_polynomial(
        &mut self,
        monomials: &mut Monomials,
        halves: [BasisIndex; 2],
        lcm: u32,
    ) -> Result<(), Overflow> {
        let mut sign = self.kernel.one().to_vec();
        for element in halves {
            self.rewrite(monomials, element, lcm, &sign)?;
            self.kernel.negate(&mut sign);
        }
        Ok(())
    }

    fn reduce(&mut self, monomials: &mut Monomials, choose: Choose, budget: &Budget) -> Result<Remainder, Halt> {
        let zero = self.kernel.zero();
        let mut value = vec![zero.clone(); self.width];
        let mut kept: Vec<u32> = Vec::new();
        let mut words: Vec<K::Word> = Vec::new();
        let mut steps: usize = 0;
        while let Some(monomial) = monomials.queue.pop(&monomials.table) {
            value.fill(zero.clone());
            value.swap_with_slice(&mut self.polynomial[monomial as usize * self.width..][..self.width]);
            if value.iter().all(|word| *word == zero) {
                continue;
            }
            let element = match monomials.multiples[monomial as usize] {
                Some(remembered) => Some(remembered.element),
                None => choose(&monomials.table, monomial)?,
            };
            if let Some(element) = element {
                self.rewrite(monomials, element, monomial, &value)?;
            } else {
                kept.push(monomial);
                words.extend_from_slice(&value);
            }
            if steps.is_multiple_of(POLLED_STEPS) {
                budget.check()?;
            }
            steps += 1;
        }
        Ok(Remainder { monomials: kept, coefficients: Scalars::new(words) })
    }

    fn push(&mut self, monomials: &Monomials, support: &[u32], coefficients: Scalars) {
        let words: Vec<K::Word> = coefficients.into_words();
        if monomials.log.is_some() {
            self.factors.extend_from_slice(&words[..self.width]);
        }
        self.tails.push(Chunk::rule(&*self.kernel, support, words).block.words);
    }

    fn read(&self, element: BasisIndex) -> Scalars {
        let mut words = self.kernel.one().to_vec();
        words.extend_from_slice(&self.tails[element.get()]);
        self.kernel.negate(&mut words[self.width..]);
        Scalars::new(words)
    }

    fn take_factors(&mut self) -> Scalars {
        Scalars::new(std::mem::take(&mut self.factors))
    }
}
