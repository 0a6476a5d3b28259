//! A hash table of packed monomials, which gives each a small number. The engines work on those numbers, and use
//! them as the columns of their matrices.

mod divisors;
mod layout;
mod leads;
mod queue;

pub(super) use divisors::DivisorIndex;
pub(super) use layout::{Layout, Overflow, Words};
pub(crate) use leads::BasisIndex;
pub(super) use leads::Leads;
pub(super) use queue::Queue;

use crate::monomial::Exponents;
use crate::order::TermOrder;
use crate::polynomial::Supports;
use layout::{View, combine};
use smallvec::smallvec;
use std::cmp::Ordering;
use std::ops::{Add, BitOr};

/// The number of a product that is not in the table yet.
const MISSING: u32 = u32::MAX;
const FIRST_SLOTS: usize = 64;
/// With this many slots for each monomial, most are found in their first one.
const SLOTS_PER_MONOMIAL: usize = 3;
/// The products whose cache misses overlap.
const BATCH: usize = 32;
/// An odd number with well-mixed bits.
const HASH_FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;

#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub layout: Layout,
    /// Whether products are taken modulo x² = x, as the bitwise or of the exponents. That divides the true product
    /// and has the same variables, and is square-free if both factors are.
    pub is_boolean: bool,
    words: Vec<u64>,
    count: usize,
    /// Open addressing: a monomial's number plus one, or zero.
    slots: Vec<u32>,
}

/// The first slot of a monomial among `slots`, a power of two. A product spreads neighbouring monomials more evenly
/// over its top bits than chance would.
#[inline(always)]
fn first_slot(monomial: &[u64], slots: usize) -> usize {
    let mixed = monomial.iter().fold(0u64, |hash, &word| (hash.rotate_left(32) ^ word).wrapping_mul(HASH_FACTOR));
    (mixed >> (u64::BITS - slots.trailing_zeros())) as usize
}

#[inline(always)]
fn differ(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).fold(0, |differences, (a, b)| differences | (a ^ b)) != 0
}

impl Table {
    pub fn new(layout: Layout) -> Self {
        Self { layout, is_boolean: false, words: Vec::new(), count: 0, slots: vec![0; FIRST_SLOTS] }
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

    /// The exponents of these monomials, one after another.
    pub fn exponents(&self, ids: &[u32]) -> Vec<u32> {
        let mut exponents = Vec::with_capacity(ids.len() * self.layout.variables);
        for &id in ids {
            exponents.extend(View(&self.layout, self.get(id)).exponents());
        }
        exponents
    }

    /// The number of a monomial, which is added if it is new.
    pub fn insert(&mut self, monomial: &[u64]) -> u32 {
        self.make_room();
        self.find(monomial).unwrap_or_else(|slot| {
            self.words.extend(monomial.iter().copied());
            self.count += 1;
            self.slots[slot] = self.count as u32;
            self.count as u32 - 1
        })
    }

    /// Like [`insert`](Self::insert), and widens the table if the exponents need it.
    pub fn insert_exponents(&mut self, exponents: &[u32]) -> Result<u32, Overflow> {
        loop {
            let mut words: Words = smallvec![0; self.layout.length];
            if self.layout.packing.pack(exponents, &mut words) {
                return Ok(self.insert(&words));
            }
            self.widen()?;
        }
    }

    /// The numbers of all monomials of `supports`.
    pub fn insert_all(&mut self, supports: &Supports) -> Result<Vec<u32>, Overflow> {
        supports.monomials().map(|monomial| self.insert_exponents(monomial)).collect()
    }

    /// The supports of polynomials that are given by the numbers of their descending monomials.
    pub fn supports(&self, polynomials: &[Vec<u32>]) -> Supports {
        let mut indices = vec![MISSING; self.len()];
        for &id in polynomials.iter().flatten() {
            indices[id as usize] = 0;
        }
        let mut used: Vec<u32> = (0..self.len() as u32).filter(|&id| indices[id as usize] != MISSING).collect();
        self.sort_descending(&mut used);
        for (index, &id) in (0..).zip(&used) {
            indices[id as usize] = index;
        }
        Supports {
            variables: self.layout.variables,
            exponents: self.exponents(&used).into(),
            indices: polynomials.iter().map(|ids| ids.iter().map(|&id| indices[id as usize]).collect()).collect(),
        }
    }

    /// Writes to `ids` the numbers of `multiplier` times each of `factors`, which are monomials of `source`, or of
    /// this table if there is none.
    pub fn insert_products(
        &mut self,
        multiplier: &[u64],
        source: Option<&Self>,
        factors: &[u32],
        ids: &mut [u32],
    ) -> Result<(), Overflow> {
        if self.find_products(multiplier, source.unwrap_or(self), factors, ids) {
            Ok(())
        } else {
            self.insert_missing(multiplier, source, factors, ids)
        }
    }

    /// The part of [`insert_products`](Self::insert_products) that threads can share. Returns whether all were found.
    pub fn find_products(&self, multiplier: &[u64], source: &Self, factors: &[u32], ids: &mut [u32]) -> bool {
        if self.is_boolean {
            self.find_by(multiplier, source, factors, ids, u64::bitor)
        } else {
            self.find_by(multiplier, source, factors, ids, u64::add)
        }
    }

    /// [`find_products`](Self::find_products), where `times` multiplies two words of exponents.
    #[inline]
    fn find_by(
        &self,
        multiplier: &[u64],
        source: &Self,
        factors: &[u32],
        ids: &mut [u32],
        times: impl Fn(u64, u64) -> u64,
    ) -> bool {
        // With a length known at compile time, the loops over words vanish.
        match multiplier.len() {
            1 => self.find_batches::<1>(multiplier, source, factors, ids, times),
            2 => self.find_batches::<2>(multiplier, source, factors, ids, times),
            3 => self.find_batches::<3>(multiplier, source, factors, ids, times),
            4 => self.find_batches::<4>(multiplier, source, factors, ids, times),
            _ => {
                for (&factor, id) in factors.iter().zip(&mut *ids) {
                    *id = self.find(&combine(multiplier, source.get(factor), &times)).unwrap_or(MISSING);
                }
                !ids.contains(&MISSING)
            }
        }
    }

    /// Adds the products that [`find_products`](Self::find_products) did not find. Only those can overflow.
    pub fn insert_missing(
        &mut self,
        multiplier: &[u64],
        source: Option<&Self>,
        factors: &[u32],
        ids: &mut [u32],
    ) -> Result<(), Overflow> {
        let mut product = Words::from_slice(multiplier);
        for (&factor, id) in factors.iter().zip(ids).filter(|(_, id)| **id == MISSING) {
            let factor = source.unwrap_or(self).get(factor);
            if self.is_boolean {
                product = combine(multiplier, factor, u64::bitor);
            } else {
                self.layout.multiply_into(multiplier, factor, &mut product)?;
            }
            *id = self.insert(&product);
        }
        Ok(())
    }

    /// Most products are at their first slot. Looking there for a whole batch, with no branch, lets the cache
    /// misses overlap.
    fn find_batches<const LENGTH: usize>(
        &self,
        multiplier: &[u64],
        source: &Self,
        factors: &[u32],
        ids: &mut [u32],
        times: impl Fn(u64, u64) -> u64,
    ) -> bool {
        let mut all = true;
        let mut products = [[0; LENGTH]; BATCH];
        let mut missed = [0u8; BATCH];
        let known = source.words.as_chunks::<LENGTH>().0;
        let stored = self.words.as_chunks::<LENGTH>().0;
        let multiplier: [u64; LENGTH] = std::array::from_fn(|word| multiplier[word]);
        for (factors, ids) in factors.chunks(BATCH).zip(ids.chunks_mut(BATCH)) {
            for ((product, &factor), id) in products.iter_mut().zip(factors).zip(&mut *ids) {
                *product = std::array::from_fn(|word| times(known[factor as usize][word], multiplier[word]));
                *id = self.slots[first_slot(product, self.slots.len())].saturating_sub(1);
            }
            let mut count = 0;
            for (index, (product, &id)) in products.iter().zip(&*ids).enumerate() {
                missed[count % BATCH] = index as u8;
                count += usize::from(stored.get(id as usize).is_none_or(|stored| differ(stored, product)));
            }
            for &index in &missed[..count] {
                ids[index as usize] = self.find(&products[index as usize]).unwrap_or(MISSING);
                all &= ids[index as usize] != MISSING;
            }
        }
        all
    }

    /// The number of a monomial, or else the empty slot where it belongs.
    #[inline(always)]
    fn find(&self, monomial: &[u64]) -> Result<u32, usize> {
        let mask = self.slots.len() - 1;
        let mut slot = first_slot(monomial, self.slots.len());
        while let Some(id) = self.slots[slot & mask].checked_sub(1) {
            if !differ(&self.words[id as usize * monomial.len()..][..monomial.len()], monomial) {
                return Ok(id);
            }
            slot += 1;
        }
        Err(slot & mask)
    }

    /// Frees the slots. Nothing can be looked up until [`make_room`](Self::make_room) builds them again.
    pub fn shrink(&mut self) {
        self.slots = Vec::new();
    }

    /// Keeps only these monomials, numbered as they come, and no slots.
    pub fn retain(&mut self, ids: &[u32]) {
        self.shrink();
        let mut words = Vec::with_capacity(ids.len() * self.layout.length);
        for &id in ids {
            words.extend(self.get(id).iter().copied());
        }
        self.words = words;
        self.count = ids.len();
    }

    /// Sees that there are slots enough for one more monomial.
    #[inline]
    pub fn make_room(&mut self) {
        if SLOTS_PER_MONOMIAL * (self.count + 1) > self.slots.len() {
            self.rehash((SLOTS_PER_MONOMIAL * (self.count + 1)).next_power_of_two());
        }
    }

    fn rehash(&mut self, size: usize) {
        self.shrink();
        self.slots = vec![0; size];
        for (id, monomial) in self.words.chunks_exact(self.layout.length).enumerate() {
            let mut slot = first_slot(monomial, size);
            while self.slots[slot & (size - 1)] != 0 {
                slot += 1;
            }
            self.slots[slot & (size - 1)] = id as u32 + 1;
        }
    }

    /// Doubles the width of the exponents. Every monomial keeps its number.
    pub fn widen(&mut self) -> Result<(), Overflow> {
        let wider = self.layout.widened()?;
        let old = std::mem::replace(&mut self.layout, wider);
        let mut words = vec![0; self.count * self.layout.length];
        for (narrow, wide) in self.words.chunks_exact(old.length).zip(words.chunks_exact_mut(self.layout.length)) {
            self.layout.packing.pack(&View(&old, narrow).to_exponents(), wide);
        }
        self.words = words;
        self.rehash(self.slots.len());
        Ok(())
    }

    /// What [`sort_descending`](Self::sort_descending) unpacks of each monomial.
    pub fn sorting_bytes(&self) -> usize {
        if self.layout.has_keys() { 0 } else { size_of::<u32>() * self.layout.variables }
    }

    /// Sorts numbers so that their monomials descend.
    pub fn sort_descending(&self, ids: &mut [u32]) {
        if self.layout.has_keys() { self.sort_by_keys(ids) } else { self.sort_unpacked(ids) }
    }

    /// The keys nearly always decide, and they are compared without a look-up.
    fn sort_by_keys(&self, ids: &mut [u32]) {
        let mut keyed: Vec<(u64, u32)> = ids.iter().map(|&id| (!self.layout.key(self.get(id)), id)).collect();
        keyed.sort_unstable_by_key(|&(key, _)| key);
        for ties in keyed.chunk_by_mut(|a, b| a.0 == b.0).filter(|ties| ties.len() > 1) {
            ties.sort_unstable_by(|a, b| self.compare(b.1, a.1));
        }
        for (id, (_, sorted)) in ids.iter_mut().zip(keyed) {
            *id = sorted;
        }
    }

    fn sort_unpacked(&self, ids: &mut [u32]) {
        let variables = self.layout.variables;
        let exponents = self.exponents(ids);
        let monomial = |position: usize| &exponents[position * variables..][..variables];
        let mut numbered: Vec<(usize, u32)> = ids.iter().copied().enumerate().collect();
        numbered.sort_unstable_by(|a, b| self.layout.order.compare(monomial(b.0), monomial(a.0)));
        for (id, (_, sorted)) in ids.iter_mut().zip(numbered) {
            *id = sorted;
        }
    }
}

#[cfg(test)]
mod tests;
