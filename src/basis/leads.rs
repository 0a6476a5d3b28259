//! The leading monomials of a growing basis.

use crate::control::Result;
use crate::monomial::divisors::DivisorIndex;
use crate::monomial::table::{Layout, Table, Words};

/// Distinct monomials, numbered as the basis is. One is *active* until a later one divides it.
pub(super) struct Leads {
    table: Table,
    index: DivisorIndex,
    active: Vec<u32>,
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
    pub fn get(&self, element: usize) -> &[u64] {
        self.table.get(element as u32)
    }

    pub fn len(&self) -> usize {
        self.table.len()
    }

    /// The active elements, oldest first.
    pub fn active(&self) -> &[u32] {
        &self.active
    }

    /// The active elements, ascending by lead.
    pub fn ascending(&self) -> Vec<u32> {
        let mut elements = self.active.clone();
        self.table.sort_descending(&mut elements);
        elements.reverse();
        elements
    }

    pub fn lcm(&self, first: usize, second: usize) -> Words {
        self.layout().lcm(self.get(first), self.get(second))
    }

    /// Adds a lead that no earlier one divides.
    pub fn push(&mut self, lead: &[u64]) {
        let (table, degree) = (&self.table, self.layout().degree(lead));
        if degree < self.highest_degree {
            let divided = self.active.extract_if(.., |element| table.layout.divides(lead, table.get(*element)));
            divided.for_each(|element| self.index.deactivate(element as usize));
        }
        self.highest_degree = self.highest_degree.max(degree);
        self.index.push(&table.layout, lead);
        self.active.push(self.table.insert(lead));
        debug_assert_eq!(self.active.last(), Some(&(self.len() as u32 - 1)), "leads are distinct");
    }

    /// The oldest active element whose lead divides `monomial`. Old elements are short, and keep matrices small.
    #[inline]
    pub fn divisor(&self, monomial: &[u64]) -> Option<usize> {
        self.index.first_active(self.layout(), monomial, |element| self.get(element))
    }

    /// Whether `accept` takes some element from `start` on whose lead divides `monomial`.
    pub fn any_divisor(&self, monomial: &[u64], start: usize, accept: impl Fn(usize) -> bool) -> bool {
        let divides = |element: usize| self.layout().divides(self.get(element), monomial) && accept(element);
        self.index.find(self.layout(), monomial, start, divides).is_some()
    }

    pub fn has_unit(&self) -> bool {
        self.active.last().is_some_and(|&newest| self.table.degree(newest) == 0)
    }

    /// Follows another table that has been widened.
    #[inline]
    pub fn widen_to(&mut self, layout: &Layout) -> Result<()> {
        while self.layout().lanes != layout.lanes {
            self.table.widen()?;
        }
        Ok(())
    }
}
