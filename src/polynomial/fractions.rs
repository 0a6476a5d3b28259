//! What an expansion spends on lowest terms, in the parser's units. A gcd takes quadratic time, so a short text with
//! large denominators can cost more than all its products.

use crate::field::{Rational, RationalView};
use dashu_int::UBig;
use dashu_int::ops::BitTest;
use std::collections::{HashMap, HashSet};
use std::hash::Hash;

/// What a unit of work buys of a gcd, and the length that a call's overhead is worth. They were fitted to its time.
const SQUARE_BITS_PER_UNIT: f64 = (1 << 20) as f64;
const OVERHEAD_BITS: usize = 1024;

/// The work of an operation on a number of `bits` bits and a denominator of `denominator_bits`.
pub(super) fn gcd_work(bits: f64, denominator_bits: f64) -> f64 {
    bits * denominator_bits / SQUARE_BITS_PER_UNIT
}

fn size(denominator: &UBig) -> f64 {
    if denominator.is_one() { 0.0 } else { denominator.bit_len() as f64 }
}

/// A bound on the bits of a common denominator.
pub(super) fn denominator_bits<'a, E: 'a>(view: Option<&RationalView<E>>, values: impl Iterator<Item = &'a E>) -> f64 {
    view.map_or(0.0, |view| distinct_bits(&mut values.map(view.to)))
}

fn distinct_bits(values: &mut dyn Iterator<Item = Rational>) -> f64 {
    values.map(|value| value.denominator).collect::<HashSet<UBig>>().iter().map(size).sum()
}

/// The work of adding up the terms that have the same monomial.
pub(super) fn sum_work<M: Hash + Eq, E>(view: Option<&RationalView<E>>, terms: &[(M, E)]) -> f64 {
    let (Some(view), 2..) = (view, terms.len()) else { return 0.0 };
    let mut alike: HashMap<&M, smallvec::SmallVec<[&E; 1]>> = HashMap::with_capacity(terms.len());
    for (monomial, value) in terms.iter() {
        alike.entry(monomial).or_default().push(value);
    }
    let work = |values: &[&E]| {
        let bits: usize = values.iter().map(|value| (view.to)(value).height() + OVERHEAD_BITS).sum();
        gcd_work(bits as f64, denominator_bits(Some(view), values.iter().copied()))
    };
    // Whole units add up to the same in any sequence.
    alike.values().filter(|values| values.len() > 1).map(|values| work(values).floor()).sum()
}
