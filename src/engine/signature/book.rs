//! The side of the signature algorithm that sees no coefficient: which signature is next, and what may reduce it.
//!
//! An element's *ratio* is its signature over its lead. Of two multiples with one lead, that of the element with
//! the higher ratio has the higher signature. So ranking the elements by ratio once answers most comparisons.

use crate::engine::table::{BasisIndex, DivisorIndex, Layout, Overflow, Table, Words};
use smallvec::SmallVec;
use std::cmp::Ordering;
use std::collections::BTreeMap;

/// Up to this many elements are tried one by one, as the index of divisors is not worth setting up.
const FEW_ELEMENTS: usize = 8;

/// What is known of the elements that might reduce a monomial.
#[derive(Clone, Copy)]
struct Searched {
    /// How many were tried.
    tried: u32,
    /// The least key of the signatures with which they would reduce it.
    least_key: u64,
}

const UNSEARCHED: Searched = Searched { tried: 0, least_key: u64::MAX };

/// u·eᵢ, stored as u times the lead of input i. Signatures compare by that monomial and then by i (Schreyer).
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Signature {
    monomial: u32,
    input: usize,
}

/// What is to be reduced in a signature.
pub(super) enum Start {
    Input(usize),
    /// The multiple of the first element with this lead, less that of the second, whose signature is lower.
    Pair {
        halves: [BasisIndex; 2],
        lead: Words,
    },
}

struct SignedElement {
    signature: Signature,
    lead: u32,
    /// The multipliers of its pairs that are not single variables. A multiple of one needs no pair.
    multipliers: Vec<u64>,
}

/// What belongs to one input. Monomials that are searched together lie side by side.
#[derive(Clone, Default)]
struct Family {
    elements: Vec<usize>,
    signatures: Vec<u64>,
    /// The signatures that reduced to zero.
    syzygies: Vec<u64>,
}

pub(super) struct Book {
    /// The signatures and the leads.
    monomials: Table,
    elements: Vec<SignedElement>,
    leads: DivisorIndex,
    /// For each element, its lead and then the variables that are multipliers of its pairs.
    summaries: Vec<u64>,
    /// For each element, how many have a lower ratio; and the elements by ascending ratio.
    ranks: Vec<u32>,
    by_ratio: Vec<usize>,
    families: Vec<Family>,
    /// By degree, the signatures of pairs with their higher elements. Those of the current degree descend.
    waiting: BTreeMap<u64, Vec<(Signature, Option<usize>)>>,
    current: Option<u64>,
    /// Signatures must ascend. If their degrees then need not, they all wait under the degree 0.
    is_graded: bool,
    /// For each monomial of the rewriter.
    searched: Vec<Searched>,
    /// For each element, the least sum of exponents among the leads from it on.
    least_sizes: Vec<u64>,
    /// The signature in hand, and its key.
    bound: (Signature, u64),
}

fn compare(monomials: &Table, a: Signature, b: Signature) -> Ordering {
    monomials.compare(a.monomial, b.monomial).then(a.input.cmp(&b.input))
}

impl Book {
    /// `leads` are those of the inputs, in `table`.
    pub fn new(
        layout: &Layout,
        table: &Table,
        leads: impl ExactSizeIterator<Item = Option<u32>>,
    ) -> Result<Self, Overflow> {
        let mut book = Self {
            monomials: Table::new(layout.clone()),
            elements: Vec::new(),
            leads: DivisorIndex::default(),
            summaries: Vec::new(),
            ranks: Vec::new(),
            by_ratio: Vec::new(),
            families: vec![Default::default(); leads.len()],
            waiting: BTreeMap::new(),
            current: None,
            is_graded: layout.is_graded(),
            searched: Vec::new(),
            least_sizes: Vec::new(),
            bound: (Signature { monomial: 0, input: 0 }, 0),
        };
        for (input, lead) in leads.enumerate().filter_map(|(input, lead)| Some((input, lead?))) {
            book.enqueue(book.read(table, lead)?, input, None);
        }
        Ok(book)
    }

    /// A monomial of the rewriter's table, unless that has had to widen.
    fn read<'a>(&self, table: &'a Table, monomial: u32) -> Result<&'a [u64], Overflow> {
        if table.layout.packing == self.monomials.layout.packing { Ok(table.get(monomial)) } else { Err(Overflow) }
    }

    fn product(&self, a: &[u64], b: u32) -> Result<Words, Overflow> {
        self.monomials.layout.product(a, self.monomials.get(b))
    }

    pub fn degree(&self, signature: Signature) -> u64 {
        self.monomials.degree(signature.monomial)
    }

    pub fn waiting(&self) -> usize {
        self.waiting.values().map(Vec::len).sum()
    }

    /// Moves on to the lowest degree that has signatures.
    pub fn next_degree(&mut self) -> Option<u64> {
        self.waiting.retain(|_, signatures| !signatures.is_empty());
        let (degree, mut signatures) = self.waiting.pop_first()?;
        signatures.retain(|&(signature, element)| element.is_none_or(|element| !self.is_covered(signature, element)));
        signatures.sort_unstable_by(|a, b| compare(&self.monomials, b.0, a.0));
        signatures.dedup_by_key(|entry| entry.0);
        self.waiting.insert(degree, signatures);
        self.current = Some(degree);
        self.current
    }

    /// Whether the element has since got a pair whose multiplier is a variable of this one's.
    fn is_covered(&self, signature: Signature, element: usize) -> bool {
        let layout = &self.monomials.layout;
        let multiplier = layout.without(
            self.monomials.get(signature.monomial),
            self.monomials.get(self.elements[element].signature.monomial),
        );
        let mut singles = multiplier.iter().zip(&self.summaries[(2 * element + 1) * layout.length..]);
        !layout.is_variable(&multiplier)
            && singles.any(|(&word, &singles)| layout.packing.occupied(word) & singles != 0)
    }

    fn enqueue(&mut self, monomial: &[u64], input: usize, element: Option<usize>) {
        let signature = Signature { monomial: self.monomials.insert(monomial), input };
        let degree = if self.is_graded { self.degree(signature) } else { 0 };
        let signatures = self.waiting.entry(degree).or_default();
        if self.current != Some(degree) {
            signatures.push((signature, element));
        } else if let Err(place) = signatures.binary_search_by(|known| compare(&self.monomials, signature, known.0)) {
            signatures.insert(place, (signature, element));
        }
    }

    /// The next signature of this degree that no criterion rules out.
    pub fn take(&mut self, degree: u64) -> Result<Option<(Signature, Start)>, Overflow> {
        while let Some((signature, _)) = self.waiting.get_mut(&degree).and_then(Vec::pop) {
            if let Some(start) = self.start(signature)? {
                self.bound = (signature, self.monomials.layout.key(self.monomials.get(signature.monomial)));
                return Ok(Some((signature, start)));
            }
        }
        Ok(None)
    }

    fn start(&self, signature: Signature) -> Result<Option<Start>, Overflow> {
        let layout = &self.monomials.layout;
        let monomial = self.monomials.get(signature.monomial);
        let family = &self.families[signature.input];
        if family.syzygies.chunks_exact(layout.length).any(|syzygy| layout.divides(syzygy, monomial)) {
            return Ok(None);
        }
        let own = |element: usize| self.monomials.get(self.elements[element].signature.monomial);
        let mut divisors: SmallVec<[usize; FEW_ELEMENTS]> = SmallVec::new();
        for (&element, known) in family.elements.iter().zip(family.signatures.chunks_exact(layout.length)) {
            if layout.divides(known, monomial) {
                divisors.push(element);
            }
        }
        // Of all multiples with this signature, take the one with the smallest lead.
        let Some(&element) = divisors.iter().max_by_key(|&&element| self.ranks[element]) else {
            return Ok(Some(Start::Input(signature.input)));
        };
        let lead = self.product(&layout.without(monomial, own(element)), self.elements[element].lead)?;
        // If even that lead cannot be lowered, the signature has nothing new.
        let Some(lower) = self.lower_divisor(&lead, element) else { return Ok(None) };
        // The syzygy f·g − g·f has the signature of f times the lead of g, if f has the higher ratio.
        let is_trivial = divisors.iter().any(|&f| self.lower_divisor(&layout.without(monomial, own(f)), f).is_some());
        if is_trivial {
            return Ok(None);
        }
        Ok(Some(Start::Pair { halves: [element, lower].map(BasisIndex::new), lead }))
    }

    #[inline(always)]
    fn divides(&self, element: usize, monomial: &[u64]) -> bool {
        self.monomials.layout.divides(&self.summaries[2 * element * monomial.len()..][..monomial.len()], monomial)
    }

    /// An element with a lower ratio than `upper`, whose lead divides `monomial`.
    fn lower_divisor(&self, monomial: &[u64], upper: usize) -> Option<usize> {
        self.leads.find(&self.monomials.layout, monomial, 0, |element| {
            self.ranks[element] < self.ranks[upper] && self.divides(element, monomial)
        })
    }

    /// An element whose multiple with the lead `id` has a signature below the one in hand, and so below all later ones.
    pub fn reducer(&mut self, table: &Table, id: u32) -> Result<Option<BasisIndex>, Overflow> {
        let monomial = self.read(table, id)?;
        let layout = &self.monomials.layout;
        let (bound, bound_key) = self.bound;
        self.searched.resize(table.len(), UNSEARCHED);
        // An element that was turned down may do, now that the signature in hand has risen.
        let known = self.searched[id as usize];
        let Searched { tried, mut least_key } = if known.least_key > bound_key { known } else { UNSEARCHED };
        // A lead that is no smaller divides only itself, and that monomial was then marked as untried.
        let is_too_small =
            tried > 0 && self.least_sizes.get(tried as usize).is_none_or(|&least| layout.size(monomial) <= least);
        let mut start = if is_too_small { self.elements.len() } else { tried as usize };
        while let Some(element) = self.next_divisor(monomial, start) {
            let SignedElement { signature, lead, .. } = self.elements[element];
            let multiple = self.product(&layout.without(monomial, self.monomials.get(lead)), signature.monomial)?;
            let order = layout.compare(&multiple, self.monomials.get(bound.monomial));
            if order.then(signature.input.cmp(&bound.input)).is_lt() {
                return Ok(Some(BasisIndex::new(element)));
            }
            start = element + 1;
            least_key = least_key.min(layout.key(&multiple));
        }
        self.searched[id as usize] = Searched { tried: self.elements.len() as u32, least_key };
        Ok(None)
    }

    /// The first element from `start` on whose lead divides `monomial`.
    #[inline]
    fn next_divisor(&self, monomial: &[u64], start: usize) -> Option<usize> {
        // Mostly only the last few elements are new to a monomial.
        if start + FEW_ELEMENTS >= self.elements.len() {
            return (start..self.elements.len()).find(|&element| self.divides(element, monomial));
        }
        self.leads.find(&self.monomials.layout, monomial, start, |element| self.divides(element, monomial))
    }

    pub fn add_syzygy(&mut self, signature: Signature) {
        self.families[signature.input].syzygies.extend_from_slice(self.monomials.get(signature.monomial));
    }

    /// Adds an element whose lead is `id`, and its pairs. Returns how many signatures that adds.
    pub fn insert(&mut self, signature: Signature, table: &Table, id: u32) -> Result<usize, Overflow> {
        let lead = self.read(table, id)?;
        let new = self.elements.len();
        let waiting = self.waiting();
        self.elements.push(SignedElement { signature, lead: self.monomials.insert(lead), multipliers: Vec::new() });
        self.leads.push(&self.monomials.layout, lead);
        self.summaries.extend(lead.iter().copied().chain(lead.iter().map(|_| 0)));
        self.families[signature.input].elements.push(new);
        self.families[signature.input].signatures.extend_from_slice(self.monomials.get(signature.monomial));
        self.rank_newest()?;
        let size = self.monomials.layout.size(lead);
        self.least_sizes.push(u64::MAX);
        for least in self.least_sizes.iter_mut().rev().take_while(|least| **least > size) {
            *least = size;
        }
        self.searched.resize(table.len(), UNSEARCHED);
        self.searched[id as usize] = UNSEARCHED;
        self.add_pairs_of_newest(lead)?;
        let added = self.waiting() - waiting;
        if size == 0 {
            self.waiting.clear();
        }
        Ok(added)
    }

    fn add_pairs_of_newest(&mut self, lead: &[u64]) -> Result<(), Overflow> {
        let layout = self.monomials.layout.clone();
        let length = lead.len();
        let new = self.elements.len() - 1;
        let mut own_pairs: Vec<(u64, usize)> = Vec::new();
        let is_covered = |summaries: &[u64], upper: usize, lower: usize| {
            let (own, singles) = summaries[2 * length * upper..][..2 * length].split_at(length);
            layout.exceeds_in(&summaries[2 * length * lower..], own, singles)
        };
        for old in 0..new {
            let (upper, lower) = if self.ranks[old] > self.ranks[new] { (old, new) } else { (new, old) };
            if is_covered(&self.summaries, upper, lower) || self.ranks[old] == self.ranks[new] {
                continue;
            }
            let words = self.summaries[2 * length * old..].iter().zip(lead);
            match words.map(|(&other, &own)| layout.packing.sum(layout.packing.excess(other, own))).sum::<u64>() {
                // The new element's larger multipliers wait, since most will turn out to be multiples of small ones.
                degree @ 2.. if upper == new => own_pairs.push((degree, old)),
                _ => self.add_pair(upper, lower)?,
            }
        }
        own_pairs.retain(|pair| !is_covered(&self.summaries, new, pair.1));
        own_pairs.sort_unstable();
        own_pairs.into_iter().try_for_each(|(_, old)| self.add_pair(new, old))
    }

    /// Queues the signature of the higher half of a pair, unless a divisor of its multiplier has been queued.
    fn add_pair(&mut self, upper: usize, lower: usize) -> Result<(), Overflow> {
        let layout = &self.monomials.layout;
        let signature = self.elements[upper].signature;
        let multiplier = layout
            .without(self.monomials.get(self.elements[lower].lead), self.monomials.get(self.elements[upper].lead));
        if self.elements[upper].multipliers.chunks_exact(layout.length).any(|known| layout.divides(known, &multiplier))
        {
            return Ok(());
        }
        if layout.is_variable(&multiplier) {
            layout.mark_variables(&multiplier, &mut self.summaries[(2 * upper + 1) * layout.length..]);
        } else {
            self.elements[upper].multipliers.extend_from_slice(&multiplier);
        }
        self.enqueue(&self.product(&multiplier, signature.monomial)?, signature.input, Some(upper));
        Ok(())
    }

    /// Compares the ratios of two elements, by multiplying each signature with the other's lead.
    fn compare_ratios(&self, a: usize, b: usize) -> Result<Ordering, Overflow> {
        let [a, b] = [&self.elements[a], &self.elements[b]];
        let left = self.product(self.monomials.get(b.lead), a.signature.monomial)?;
        let right = self.product(self.monomials.get(a.lead), b.signature.monomial)?;
        Ok(self.monomials.layout.compare(&left, &right).then(a.signature.input.cmp(&b.signature.input)))
    }

    fn rank_newest(&mut self) -> Result<(), Overflow> {
        let new = self.elements.len() - 1;
        let mut candidates = 0..self.by_ratio.len();
        while !candidates.is_empty() {
            let middle = candidates.start.midpoint(candidates.end);
            if self.compare_ratios(self.by_ratio[middle], new)?.is_lt() {
                candidates.start = middle + 1;
            } else {
                candidates.end = middle;
            }
        }
        let rank = candidates.start;
        let has_equal = match self.by_ratio.get(rank) {
            Some(&old) => self.compare_ratios(old, new)?.is_eq(),
            None => false,
        };
        let first_higher = rank as u32 + u32::from(has_equal);
        for known in &mut self.ranks {
            *known += u32::from(*known >= first_higher);
        }
        self.ranks.push(rank as u32);
        self.by_ratio.insert(rank, new);
        Ok(())
    }
}
