//! How a run packs its monomials into words, and the operations on those words.

use crate::monomial::Exponents;
use crate::monomial::packing::Packing;
use crate::order::{AnyOrder, ErasedOrder, TermOrder};
use smallvec::SmallVec;
use std::cmp::Ordering;
use std::sync::Arc;

/// A run starts with the narrowest packing, and doubles its width when an exponent needs that.
const NARROWEST_BITS: u32 = 8;
const WIDEST_BITS: u32 = 32;
/// A key has the degree in its top byte, and these bits for the exponents.
const KEY_BITS: u32 = 56;
const EXPONENT_BITS: u64 = (1 << KEY_BITS) - 1;
const MAX_KEY_DEGREE: u64 = u64::MAX >> KEY_BITS;

/// A packed monomial outside a table.
pub(crate) type Words = SmallVec<[u64; 8]>;

/// What all tables of one run share: the variables, their order and their packing.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub variables: usize,
    pub packing: Packing,
    /// Words in a monomial.
    pub length: usize,
    pub(super) order: ErasedOrder,
    /// The weights of the degree, unless all are 1.
    weights: Option<Arc<[u32]>>,
}

impl Layout {
    /// The narrowest layout. Degrees are weighted as the order weighs them.
    pub fn new(variables: usize, order: ErasedOrder) -> Self {
        let packing = Packing::new(NARROWEST_BITS);
        let grading = order.as_builtin().and_then(|order| order.grading(variables));
        let weights = grading.filter(|weights| weights.iter().any(|&weight| weight != 1)).map(Arc::from);
        Self { variables, packing, length: packing.words(variables), order, weights }
    }

    /// With other weights for the degree, in an order that has no use for it.
    pub fn weighted(self, weights: Option<&[u32]>) -> Self {
        match weights {
            Some(weights) if !self.is_graded() && weights.iter().any(|&weight| weight != 1) => {
                Self { weights: Some(weights.into()), ..self }
            }
            _ => self,
        }
    }

    #[inline(always)]
    pub fn degree(&self, monomial: &[u64]) -> u64 {
        match &self.weights {
            None => self.size(monomial),
            Some(weights) => self.packing.factors(monomial).map(|(v, e)| u64::from(weights[v]) * u64::from(e)).sum(),
        }
    }

    /// The sum of the exponents.
    #[inline(always)]
    pub fn size(&self, monomial: &[u64]) -> u64 {
        monomial.iter().map(|&word| self.packing.sum(word)).sum()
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
            (&[a0, a1], &[b0, b1]) => {
                self.packing.at_least(b0, a0) & self.packing.at_least(b1, a1) == self.packing.guards
            }
            _ => a.iter().zip(b).all(|(&a, &b)| self.packing.at_least(b, a) == self.packing.guards),
        }
    }

    /// Adds the variables of `monomial` to a set, which has the guard bit of each.
    #[inline]
    pub fn mark_variables(&self, monomial: &[u64], set: &mut [u64]) {
        for (marks, &word) in set.iter_mut().zip(monomial) {
            *marks |= self.packing.occupied(word);
        }
    }

    /// Whether a has a higher exponent than b in one of a set of variables.
    #[inline(always)]
    pub fn exceeds_in(&self, a: &[u64], b: &[u64], set: &[u64]) -> bool {
        let mut found = 0;
        for ((&a, &b), &marks) in a.iter().zip(b).zip(set) {
            found |= !self.packing.at_least(b, a) & marks;
        }
        found != 0
    }

    /// a with as much of b taken out as it holds.
    #[inline]
    pub fn without(&self, a: &[u64], b: &[u64]) -> Words {
        combine(a, b, |a, b| self.packing.excess(a, b))
    }

    #[inline]
    pub fn lcm(&self, a: &[u64], b: &[u64]) -> Words {
        combine(a, b, |a, b| b + self.packing.excess(a, b))
    }

    #[inline]
    pub fn product(&self, a: &[u64], b: &[u64]) -> Result<Words, Overflow> {
        let mut product = Words::from_elem(0, a.len());
        self.multiply_into(a, b, &mut product).map(|()| product)
    }

    #[inline(always)]
    pub fn multiply_into(&self, a: &[u64], b: &[u64], product: &mut [u64]) -> Result<(), Overflow> {
        let mut bits = 0;
        for ((word, &a), &b) in product.iter_mut().zip(a).zip(b) {
            *word = a + b;
            bits |= *word;
        }
        if bits & self.packing.guards == 0 { Ok(()) } else { Err(Overflow) }
    }

    /// A number that does not fall as the monomial grows. In lex and in degrevlex it tells most monomials apart.
    pub fn key(&self, monomial: &[u64]) -> u64 {
        if self.breaks_ties_in_reverse() {
            self.graded_key(monomial)
        } else if self.is_lex() {
            self.lex_key(monomial)
        } else {
            0
        }
    }

    /// After the degree, each exponent from the last is that many zeros and a one, for as long as they fit.
    fn graded_key(&self, monomial: &[u64]) -> u64 {
        let degree = self.degree(monomial);
        if degree >= MAX_KEY_DEGREE {
            return u64::MAX;
        }
        let mut zeros = 0;
        let mut later = self.size(monomial);
        for (variable, exponent) in self.packing.factors(monomial) {
            later -= u64::from(exponent);
            let start = ((self.variables - 1 - variable) as u64 + later).min(KEY_BITS.into()) as u32;
            zeros |= (EXPONENT_BITS >> start) ^ EXPONENT_BITS.unbounded_shr(start + exponent);
        }
        degree << KEY_BITS | (EXPONENT_BITS ^ zeros)
    }

    /// The first exponents, a byte each, up to one that fills its byte.
    fn lex_key(&self, monomial: &[u64]) -> u64 {
        let mut bytes = [0; 8];
        for (variable, byte) in bytes.iter_mut().enumerate().take(self.variables) {
            *byte = u8::try_from(self.packing.get(monomial, variable)).unwrap_or(u8::MAX);
            if *byte == u8::MAX {
                break;
            }
        }
        u64::from_be_bytes(bytes)
    }

    pub fn exponents(&self, monomial: &[u64]) -> Vec<u32> {
        View(self, monomial).exponents().collect()
    }

    #[inline]
    pub fn compare(&self, a: &[u64], b: &[u64]) -> Ordering {
        if self.breaks_ties_in_reverse() {
            self.degree(a).cmp(&self.degree(b)).then_with(|| b.iter().rev().cmp(a.iter().rev()))
        } else {
            self.order.compare(&View(self, a), &View(self, b))
        }
    }

    /// Whether the order is a degree and then reverse lex, which whole words can be compared in.
    #[inline]
    fn breaks_ties_in_reverse(&self) -> bool {
        matches!(self.order, ErasedOrder::Builtin(AnyOrder::DegRevLex | AnyOrder::Weighted(_)))
    }

    #[inline]
    fn is_lex(&self) -> bool {
        matches!(self.order, ErasedOrder::Builtin(AnyOrder::Lex))
    }

    pub(super) fn has_keys(&self) -> bool {
        self.breaks_ties_in_reverse() || self.is_lex()
    }

    /// The layout with exponents of twice the width, if there is one.
    pub fn widened(&self) -> Result<Self, Overflow> {
        if self.packing.bits == WIDEST_BITS {
            return Err(Overflow);
        }
        let packing = Packing::new(2 * self.packing.bits);
        Ok(Self { packing, length: packing.words(self.variables), ..self.clone() })
    }
}

#[inline(always)]
pub(super) fn combine(a: &[u64], b: &[u64], word: impl Fn(u64, u64) -> u64) -> Words {
    let mut words = Words::from_elem(0, a.len());
    for ((target, &a), &b) in words.iter_mut().zip(a).zip(b) {
        *target = word(a, b);
    }
    words
}

/// A packed monomial as an order reads it.
pub(super) struct View<'a>(pub &'a Layout, pub &'a [u64]);

impl Exponents for View<'_> {
    fn variable_count(&self) -> usize {
        self.0.variables
    }

    #[inline]
    fn exponent(&self, variable: usize) -> u32 {
        self.0.packing.get(self.1, variable)
    }
}

/// A product did not fit the packing. The caller widens its tables and tries again.
#[derive(Debug)]
pub(crate) struct Overflow;
