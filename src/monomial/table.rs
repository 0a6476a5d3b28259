//! A hash table of packed monomials, which gives each a small number. F4 and Buchberger's algorithm work on
//! those numbers.

use super::Exponents;
use super::packing::Lanes;
use crate::control::{Error, Result};
use crate::order::{AnyOrder, ErasedOrder, TermOrder};
use smallvec::{SmallVec, smallvec};
use std::cmp::Ordering;
use std::sync::Arc;

const MISSING: u32 = u32::MAX;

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
            None => self.size(monomial),
            Some(weights) => self.lanes.factors(monomial).map(|(v, e)| u64::from(weights[v]) * u64::from(e)).sum(),
        }
    }

    /// The sum of the exponents.
    #[inline(always)]
    pub fn size(&self, monomial: &[u64]) -> u64 {
        monomial.iter().map(|&word| self.lanes.sum(word)).sum()
    }

    /// Whether a higher degree makes a monomial larger.
    pub fn is_graded(&self) -> bool {
        self.order.is_graded(self.variables)
    }

    /// Whether the degree is the sum of the exponents.
    pub fn has_plain_degree(&self) -> bool {
        self.weights.is_none()
    }

    #[inline]
    pub fn is_variable(&self, monomial: &[u64]) -> bool {
        self.size(monomial) == 1
    }

    #[inline(always)]
    pub fn divides(&self, a: &[u64], b: &[u64]) -> bool {
        match (a, b) {
            // Which of two words fails is hard to predict.
            (&[a0, a1], &[b0, b1]) => self.lanes.at_least(b0, a0) & self.lanes.at_least(b1, a1) == self.lanes.guards,
            _ => a.iter().zip(b).all(|(&a, &b)| self.lanes.at_least(b, a) == self.lanes.guards),
        }
    }

    /// a with as much of b taken out as it holds.
    #[inline]
    pub fn without(&self, a: &[u64], b: &[u64]) -> Words {
        combine(a, b, |a, b| self.lanes.excess(a, b))
    }

    #[inline]
    pub fn lcm(&self, a: &[u64], b: &[u64]) -> Words {
        combine(a, b, |a, b| b + self.lanes.excess(a, b))
    }

    #[inline]
    pub fn product(&self, a: &[u64], b: &[u64]) -> Result<Words, Overflow> {
        let product = combine(a, b, |a, b| a + b);
        if product.iter().all(|word| word & self.lanes.guards == 0) { Ok(product) } else { Err(Overflow) }
    }

    /// A number that does not fall as the monomial grows. In a graded order it tells most monomials apart.
    pub fn key(&self, monomial: &[u64]) -> u64 {
        let ErasedOrder::Builtin(AnyOrder::DegRevLex | AnyOrder::Weighted(_)) = self.order else { return 0 };
        // The degree, and then each exponent from the last as that many zeros and a one, for as long as they fit.
        let degree = self.degree(monomial).min(0xff);
        let (mut key, mut free) = (degree << 56, if degree < 0xff { 56u32 } else { 0 });
        for variable in (0..self.variables).rev().take(56) {
            let Some(place) = free.checked_sub(self.lanes.get(monomial, variable) + 1) else { break };
            (key, free) = (key | 1 << place, place);
        }
        key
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

#[inline(always)]
fn combine(a: &[u64], b: &[u64], word: impl Fn(u64, u64) -> u64) -> Words {
    let mut words = Words::from_elem(0, a.len());
    words.iter_mut().zip(a).zip(b).for_each(|((target, &a), &b)| *target = word(a, b));
    words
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

#[inline(always)]
fn differ(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).fold(0, |differences, (a, b)| differences | (a ^ b)) != 0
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

    /// The exponents of these monomials, one after another.
    pub fn exponents(&self, ids: &[u32]) -> Vec<u32> {
        let mut exponents = Vec::with_capacity(ids.len() * self.layout.variables);
        ids.iter().for_each(|&id| exponents.extend(View(&self.layout, self.get(id)).exponents()));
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
    pub fn insert_exponents(&mut self, exponents: &[u32]) -> Result<u32> {
        loop {
            let mut words: Words = smallvec![0; self.layout.length];
            if self.layout.lanes.pack(exponents, &mut words) {
                return Ok(self.insert(&words));
            }
            self.widen()?;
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
        // With a length known at compile time, the loops over words vanish.
        match multiplier.len() {
            1 => self.find_batches::<1>(multiplier, source, factors, ids),
            2 => self.find_batches::<2>(multiplier, source, factors, ids),
            3 => self.find_batches::<3>(multiplier, source, factors, ids),
            4 => self.find_batches::<4>(multiplier, source, factors, ids),
            _ => factors.iter().zip(ids).fold(true, |all, (&factor, id)| {
                *id = self.find(&combine(multiplier, source.get(factor), |a, b| a + b)).unwrap_or(MISSING);
                all && *id != MISSING
            }),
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
        for (&factor, id) in factors.iter().zip(ids).filter(|(_, id)| **id == MISSING) {
            *id = self.insert(&self.layout.product(multiplier, source.unwrap_or(self).get(factor))?);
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
    ) -> bool {
        const BATCH: usize = 32;
        let (mut all, mut products, mut missed) = (true, [[0; LENGTH]; BATCH], [0u8; BATCH]);
        let (known, stored) = (source.words.as_chunks::<LENGTH>().0, self.words.as_chunks::<LENGTH>().0);
        let multiplier: [u64; LENGTH] = std::array::from_fn(|word| multiplier[word]);
        for (factors, ids) in factors.chunks(BATCH).zip(ids.chunks_mut(BATCH)) {
            for ((product, &factor), id) in products.iter_mut().zip(factors).zip(&mut *ids) {
                *product = std::array::from_fn(|word| known[factor as usize][word] + multiplier[word]);
                *id = self.slots[hash(product) & (self.slots.len() - 1)].saturating_sub(1);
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
        let (mask, mut slot) = (self.slots.len() - 1, hash(monomial));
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
        ids.iter().for_each(|&id| words.extend(self.get(id).iter().copied()));
        (self.words, self.count) = (words, ids.len());
    }

    /// Sees that the slots are at most a third full with one more monomial.
    #[inline]
    pub fn make_room(&mut self) {
        if 3 * (self.count + 1) > self.slots.len() {
            self.rehash((3 * (self.count + 1)).next_power_of_two());
        }
    }

    fn rehash(&mut self, size: usize) {
        self.shrink();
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
        for (narrow, wide) in self.words.chunks_exact(old.length).zip(words.chunks_exact_mut(self.layout.length)) {
            self.layout.lanes.pack(&View(&old, narrow).to_exponents(), wide);
        }
        self.words = words;
        self.rehash(self.slots.len());
        Ok(())
    }

    /// What [`sort_descending`](Self::sort_descending) unpacks of each monomial.
    pub fn sorting_bytes(&self) -> usize {
        let has_keys = matches!(self.layout.order, ErasedOrder::Builtin(AnyOrder::DegRevLex | AnyOrder::Weighted(_)));
        if has_keys { 0 } else { 4 * self.layout.variables }
    }

    /// Sorts numbers so that their monomials descend.
    pub fn sort_descending(&self, ids: &mut [u32]) {
        let Layout { variables, order, .. } = &self.layout;
        if self.sorting_bytes() > 0 {
            let exponents: Vec<u32> = self.exponents(ids);
            let mut places: Vec<(usize, u32)> =
                ids.iter().enumerate().map(|(index, &id)| (index * variables, id)).collect();
            places.sort_unstable_by(|a, b| {
                order.compare(&exponents[b.0..][..*variables], &exponents[a.0..][..*variables])
            });
            return ids.iter_mut().zip(places).for_each(|(id, place)| *id = place.1);
        }
        // The keys nearly always decide, and they are compared without a look-up.
        let mut keys: Vec<(u64, u32)> = ids.iter().map(|&id| (!self.layout.key(self.get(id)), id)).collect();
        keys.sort_unstable_by_key(|key| key.0);
        for ties in keys.chunk_by_mut(|a, b| a.0 == b.0).filter(|ties| ties.len() > 1) {
            ties.sort_unstable_by(|a, b| self.compare(b.1, a.1));
        }
        ids.iter_mut().zip(keys).for_each(|(id, key)| *id = key.1);
    }
}
