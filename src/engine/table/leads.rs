//! The leading monomials of a growing basis.

use super::{DivisorIndex, Layout, Overflow, Table, Words};
use crate::control::index_type;

index_type!(
    /// An element of a run's basis.
    BasisIndex
);

/// Distinct monomials, numbered as the basis is. One is *active* until a later one divides it.
pub(crate) struct Leads {
    table: Table,
    index: DivisorIndex,
    active: Vec<BasisIndex>,
    highest_degree: u64,
}

impl Leads {
    pub fn new(layout: Layout) -> Self {
        Self { table: Table::new(layout), index: DivisorIndex::default(), active: Vec::new(), highest_degree: 0 }
    }

    pub fn layout(&self) -> &Layout {
        &self.table.layout
    }

    #[inline]
    pub fn get(&self, element: BasisIndex) -> &[u64] {
        self.table.get(element.get() as u32)
    }

    pub fn len(&self) -> usize {
        self.table.len()
    }

    /// The elements after the first `count`.
    pub fn after(&self, count: usize) -> Vec<BasisIndex> {
        (count..self.len()).map(BasisIndex::new).collect()
    }

    /// The active elements, oldest first.
    pub fn active(&self) -> &[BasisIndex] {
        &self.active
    }

    /// The active elements, ascending by lead.
    pub fn ascending(&self) -> Vec<BasisIndex> {
        let mut ids: Vec<u32> = self.active.iter().map(|element| element.get() as u32).collect();
        self.table.sort_descending(&mut ids);
        ids.into_iter().rev().map(|id| BasisIndex::new(id as usize)).collect()
    }

    pub fn lcm(&self, [first, second]: [BasisIndex; 2]) -> Words {
        self.layout().lcm(self.get(first), self.get(second))
    }

    /// Adds a lead that no earlier one divides.
    pub fn push(&mut self, lead: &[u64]) {
        debug_assert!(self.divisor(lead).is_none());
        let table = &self.table;
        let degree = table.layout.degree(lead);
        // Only a lead of a higher degree can be a multiple.
        if degree < self.highest_degree {
            let is_multiple = |element: &mut BasisIndex| table.layout.divides(lead, table.get(element.get() as u32));
            for element in self.active.extract_if(.., is_multiple) {
                self.index.deactivate(element.get());
            }
        }
        self.highest_degree = self.highest_degree.max(degree);
        self.index.push(&table.layout, lead);
        self.active.push(BasisIndex::new(self.table.insert(lead) as usize));
    }

    /// The oldest active element whose lead divides `monomial`. Old elements are short, and keep matrices small.
    #[inline]
    pub fn divisor(&self, monomial: &[u64]) -> Option<BasisIndex> {
        self.index.first_active(self.layout(), monomial, |entry| self.table.get(entry as u32)).map(BasisIndex::new)
    }

    /// Whether `accept` takes some element newer than `after` whose lead divides `monomial`.
    pub fn any_divisor(&self, monomial: &[u64], after: BasisIndex, accept: impl Fn(BasisIndex) -> bool) -> bool {
        let fits = |element: BasisIndex| self.layout().divides(self.get(element), monomial) && accept(element);
        self.index.find(self.layout(), monomial, after.get() + 1, |entry| fits(BasisIndex::new(entry))).is_some()
    }

    /// Visits, oldest first, the active elements whose lead divides `monomial` times a variable, and some others.
    pub fn visit_near_divisors(&self, monomial: &[u64], mut visit: impl FnMut(BasisIndex)) {
        self.index.visit_near_divisors(self.layout(), monomial, |entry| visit(BasisIndex::new(entry)));
    }

    /// Visits the active elements whose lead exceeds `monomial` in none of the `marked` variables.
    pub fn visit_bounded(&self, monomial: &[u64], marked: &[u64], mut visit: impl FnMut(BasisIndex)) {
        self.index.visit_bounded(self.layout(), monomial, marked, |entry| {
            let element = BasisIndex::new(entry);
            if !self.layout().exceeds_in(self.get(element), monomial, marked) {
                visit(element);
            }
        });
    }

    pub fn has_unit(&self) -> bool {
        self.active.last().is_some_and(|&newest| self.layout().size(self.get(newest)) == 0)
    }

    /// Follows another table that has been widened.
    #[inline]
    pub fn widen_to(&mut self, layout: &Layout) -> Result<(), Overflow> {
        while self.layout().packing != layout.packing {
            self.table.widen()?;
        }
        Ok(())
    }
}
