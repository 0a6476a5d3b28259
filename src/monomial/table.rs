//! A hash table of packed monomials, which gives each a small number. F4 and Buchberger's algorithm work on
//! those numbers.

use super::Exponents;
use super::packing::Lanes;
use crate::control::{Error, Result};
use crate::order::{AnyOrder, ErasedOrder, TermOrder};
use smallvec::{SmallVec, smallvec};
use std::cmp::Ordering;
use std::sync::Arc;

/// A packed monomial outside a table.
pub(crate) type Words = SmallVec<[u64; 8]>;

/// What all tables of one run share: the variables, their order and their packing.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub variables: usize,
    pub lanes: Lanes,
    /// Words in a monomial.
    pub length: usize,
    order: ErasedOrder,
    /// The weights of the degree, unless all are 1.
    weights: Option<Arc<[u32]>>,
}

impl Layout {
    /// The narrowest layout. Degrees are weighted as the order weighs them.
    pub fn new(variables: usize, order: ErasedOrder) -> Self {
        let lanes = Lanes::new(8);
        let grading = order.as_builtin().and_then(|order| order.grading(variables));
        let weights = grading.filter(|weights| weights.iter().any(|&weight| weight != 1)).map(Arc::from);
        Self { variables, lanes, length: lanes.words(variables), order, weights }
    }

    #[inline(always)]
    pub fn degree(&self, monomial: &[u64]) -> u64 {
        match &self.weights {
            None => monomial.iter().map(|&word| self.lanes.sum(word)).sum(),
            Some(weights) => self.lanes.factors(monomial).map(|(v, e)| u64::from(weights[v]) * u64::from(e)).sum(),
        }
    }

    #[inline(always)]
    pub fn divides(&self, a: &[u64], b: &[u64]) -> bool {
        a.iter().zip(b).all(|(&a, &b)| self.lanes.at_least(b, a) == self.lanes.guards)
    }

    /// a with as much of b taken out as it holds.
    #[inline]
    pub fn without(&self, a: &[u64], b: &[u64]) -> Words {
        a.iter().zip(b).map(|(&a, &b)| self.lanes.excess(a, b)).collect()
    }

    #[inline]
    pub fn lcm(&self, a: &[u64], b: &[u64]) -> Words {
        a.iter().zip(b).map(|(&a, &b)| b + self.lanes.excess(a, b)).collect()
    }

    pub fn exponents(&self, monomial: &[u64]) -> Vec<u32> {
        View(self, monomial).exponents().collect()
    }

    #[inline]
    pub fn compare(&self, a: &[u64], b: &[u64]) -> Ordering {
        match &self.order {
            ErasedOrder::Builtin(AnyOrder::DegRevLex | AnyOrder::Weighted(_)) => {
                self.degree(a).cmp(&self.degree(b)).then_with(|| b.iter().rev().cmp(a.iter().rev()))
            }
            order => order.compare(&View(self, a), &View(self, b)),
        }
    }
}

struct View<'a>(&'a Layout, &'a [u64]);

impl Exponents for View<'_> {
    fn variable_count(&self) -> usize {
        self.0.variables
    }

    #[inline]
    fn exponent(&self, variable: usize) -> u32 {
        self.0.lanes.get(self.1, variable)
    }
}

/// A product did not fit the lanes. The caller widens its tables and tries again.
#[derive(Debug)]
pub(crate) struct Overflow;

#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub layout: Layout,
    words: Vec<u64>,
    count: usize,
    /// Open addressing: a monomial's number plus one, or zero.
    slots: Vec<u32>,
}

#[inline(always)]
fn hash(monomial: &[u64]) -> usize {
    let mixed = monomial.iter().fold(0u64, |hash, &word| {
        let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    });
    (mixed.wrapping_mul(0xd6e8_feb8_6659_fd93) >> 32) as usize
}

impl Table {
    pub fn new(layout: Layout) -> Self {
        Self { layout, words: Vec::new(), count: 0, slots: vec![0; 64] }
    }

    pub fn len(&self) -> usize {
        self.count
    }

    #[inline(always)]
    pub fn get(&self, id: u32) -> &[u64] {
        &self.words[id as usize * self.layout.length..][..self.layout.length]
    }

    pub fn degree(&self, id: u32) -> u64 {
        self.layout.degree(self.get(id))
    }

    pub fn compare(&self, a: u32, b: u32) -> Ordering {
        self.layout.compare(self.get(a), self.get(b))
    }

    /// Replaces `words` by these monomials, one after another.
    pub fn gather(&self, ids: &[u32], words: &mut Vec<u64>) {
        fn copy<const LENGTH: usize>(all: &[u64], ids: &[u32], words: &mut [u64]) {
            let (all, words) = (all.as_chunks::<LENGTH>().0, words.as_chunks_mut::<LENGTH>().0);
            words.iter_mut().zip(ids).for_each(|(monomial, &id)| *monomial = all[id as usize]);
        }
        words.resize(ids.len() * self.layout.length, 0);
        match self.layout.length {
            1 => copy::<1>(&self.words, ids, words),
            2 => copy::<2>(&self.words, ids, words),
            3 => copy::<3>(&self.words, ids, words),
            4 => copy::<4>(&self.words, ids, words),
            length => words
                .chunks_exact_mut(length)
                .zip(ids)
                .for_each(|(monomial, &id)| monomial.copy_from_slice(self.get(id))),
        }
    }

    /// The exponents of these monomials, one after another.
    pub fn exponents(&self, ids: &[u32]) -> Vec<u32> {
        let mut exponents = Vec::with_capacity(ids.len() * self.layout.variables);
        ids.iter().for_each(|&id| exponents.extend(View(&self.layout, self.get(id)).exponents()));
        exponents
    }

    /// The number of a monomial, which is added if it is new.
    pub fn insert(&mut self, monomial: &[u64]) -> u32 {
        self.make_room(1);
        self.find_or_add(monomial)
    }

    /// Like [`insert`](Self::insert), and widens the table if the exponents need it.
    pub fn insert_exponents(&mut self, exponents: &[u32]) -> Result<u32> {
        loop {
            let mut words: Words = smallvec![0; self.layout.length];
            if self.layout.lanes.pack(exponents, &mut words) {
                return Ok(self.insert(&words));
            }
            self.widen()?;
        }
    }

    /// Appends to `ids` the numbers of `multiplier` times each of `factors`, which are laid out one after another.
    pub fn insert_products(&mut self, multiplier: &[u64], factors: &[u64], ids: &mut Vec<u32>) -> Result<(), Overflow> {
        self.make_room(factors.len() / multiplier.len());
        // With a length known at compile time, the loops over words vanish.
        let bits = match multiplier.len() {
            1 => self.insert_each(&mut [0; 1], multiplier, factors, ids),
            2 => self.insert_each(&mut [0; 2], multiplier, factors, ids),
            3 => self.insert_each(&mut [0; 3], multiplier, factors, ids),
            4 => self.insert_each(&mut [0; 4], multiplier, factors, ids),
            length => self.insert_each(&mut Words::from_elem(0, length), multiplier, factors, ids),
        };
        if bits & self.layout.lanes.guards == 0 { Ok(()) } else { Err(Overflow) }
    }

    /// Returns all bits that any product has.
    #[inline(always)]
    fn insert_each(&mut self, product: &mut [u64], multiplier: &[u64], factors: &[u64], ids: &mut Vec<u32>) -> u64 {
        let (mut bits, multiplier) = (0, &multiplier[..product.len()]);
        ids.reserve(factors.len() / product.len());
        for factor in factors.chunks_exact(product.len()) {
            for ((word, a), b) in product.iter_mut().zip(multiplier).zip(factor) {
                *word = a + b;
                bits |= *word;
            }
            ids.push(self.find_or_add(product));
        }
        bits
    }

    #[inline(always)]
    fn find_or_add(&mut self, monomial: &[u64]) -> u32 {
        let (mask, mut slot) = (self.slots.len() - 1, hash(monomial));
        while let Some(id) = self.slots[slot & mask].checked_sub(1) {
            let stored = &self.words[id as usize * monomial.len()..][..monomial.len()];
            if stored.iter().zip(monomial).fold(0, |differences, (a, b)| differences | (a ^ b)) == 0 {
                return id;
            }
            slot += 1;
        }
        self.words.extend_from_slice(monomial);
        self.count += 1;
        self.slots[slot & mask] = self.count as u32;
        self.count as u32 - 1
    }

    /// Keeps the slots at most a third full.
    fn make_room(&mut self, more: usize) {
        if 3 * (self.count + more) > self.slots.len() {
            self.rehash((4 * (self.count + more)).next_power_of_two());
        }
    }

    fn rehash(&mut self, size: usize) {
        self.slots = vec![0; size];
        for (id, monomial) in self.words.chunks_exact(self.layout.length).enumerate() {
            let mut slot = hash(monomial);
            while self.slots[slot & (size - 1)] != 0 {
                slot += 1;
            }
            self.slots[slot & (size - 1)] = id as u32 + 1;
        }
    }

    /// Doubles the width of the lanes. Every monomial keeps its number.
    pub fn widen(&mut self) -> Result<()> {
        let old = self.layout.clone();
        if old.lanes.bits == 32 {
            return Err(Error::ExponentOverflow);
        }
        self.layout.lanes = Lanes::new(2 * old.lanes.bits);
        self.layout.length = self.layout.lanes.words(old.variables);
        let mut words = vec![0; self.count * self.layout.length];
        // A product that overflowed has a guard bit set, and reads back right all the same.
        for (narrow, wide) in self.words.chunks_exact(old.length).zip(words.chunks_exact_mut(self.layout.length)) {
            self.layout.lanes.pack(&View(&old, narrow).to_exponents(), wide);
        }
        self.words = words;
        self.rehash(self.slots.len());
        Ok(())
    }

    /// Sorts numbers so that their monomials descend.
    pub fn sort_descending(&self, ids: &mut [u32]) {
        let Layout { length, variables, order, .. } = &self.layout;
        if !matches!(order, ErasedOrder::Builtin(AnyOrder::DegRevLex | AnyOrder::Weighted(_))) {
            let exponents: Vec<u32> = self.exponents(ids);
            let mut places: Vec<(usize, u32)> =
                ids.iter().enumerate().map(|(index, &id)| (index * variables, id)).collect();
            places.sort_unstable_by(|a, b| {
                order.compare(&exponents[b.0..][..*variables], &exponents[a.0..][..*variables])
            });
            return ids.iter_mut().zip(places).for_each(|(id, place)| *id = place.1);
        }
        // The degree and the last two words nearly always decide, and they are compared without a look-up.
        let key = |id: u32| {
            let words = self.get(id);
            (!self.degree(id), words[length - 1], words[length.saturating_sub(2)], id)
        };
        let mut keys: Vec<(u64, u64, u64, u32)> = ids.iter().map(|&id| key(id)).collect();
        keys.sort_unstable_by(|a, b| (a.0, a.1, a.2).cmp(&(b.0, b.1, b.2)).then_with(|| self.compare(b.3, a.3)));
        ids.iter_mut().zip(keys).for_each(|(id, key)| *id = key.3);
    }
}
