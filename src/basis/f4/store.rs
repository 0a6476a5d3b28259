//! The monomials of a run's polynomials. Their coefficients are the eliminator's blocks, numbered alike.

use crate::basis::leads::Leads;
use crate::control::Result;
use crate::linear::grouping::Group;
use crate::monomial::table::{Layout, Table};
use crate::polynomial::Indexed;

/// Where a tail is stored: a row of a block, which is zero before position `start` of the block's support.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tail {
    pub block: u32,
    pub row: u32,
    pub start: u32,
}

pub(super) struct Store {
    pub monomials: Table,
    /// The descending monomials of each block.
    pub supports: Vec<Vec<u32>>,
    /// Whether each block has several rows.
    pub is_shared: Vec<bool>,
    /// The basis.
    pub leads: Leads,
    pub tails: Vec<Tail>,
}

impl Store {
    pub fn new(layout: Layout) -> Self {
        Self {
            monomials: Table::new(layout.clone()),
            supports: Vec::new(),
            is_shared: Vec::new(),
            leads: Leads::new(layout),
            tails: Vec::new(),
        }
    }

    pub fn layout(&self) -> &Layout {
        &self.monomials.layout
    }

    /// The numbers of the monomials of `system`.
    pub fn intern<E>(&mut self, system: &Indexed<E>) -> Result<Vec<u32>> {
        let ids = system.monomials().map(|monomial| self.monomials.insert_exponents(monomial)).collect();
        self.leads.widen_to(&self.monomials.layout)?;
        ids
    }

    /// Stores each polynomial of `system` whole, as a block of one row.
    pub fn add_rows<E>(&mut self, system: &Indexed<E>) -> Result<Vec<Tail>> {
        let (ids, first) = (self.intern(system)?, self.supports.len() as u32);
        self.supports
            .extend(system.rows.iter().map(|row| row.monomials.iter().map(|&index| ids[index as usize]).collect()));
        self.is_shared.resize(self.supports.len(), false);
        Ok((first..self.supports.len() as u32).map(|block| Tail { block, row: 0, start: 0 }).collect())
    }

    /// Stores a block for each group. `id` numbers a column's monomial. Returns the rows' leads and tails in the
    /// order in which they join the basis: no lead is a multiple of an earlier one.
    pub fn add_groups(&mut self, groups: &[Group], mut id: impl FnMut(&mut Table, u32) -> u32) -> Vec<(u32, Tail)> {
        let mut rows = Vec::new();
        for group in groups {
            for (row, &lead) in group.leads.iter().enumerate() {
                let start = group.columns.partition_point(|&column| column <= lead) as u32;
                rows.push((lead, Tail { block: self.supports.len() as u32, row: row as u32, start }));
            }
            self.is_shared.push(group.leads.len() > 1);
            self.supports.push(group.columns.iter().map(|&column| id(&mut self.monomials, column)).collect());
        }
        rows.sort_unstable_by_key(|row| row.0);
        rows.into_iter().map(|(lead, tail)| (id(&mut self.monomials, lead), tail)).collect()
    }

    pub fn support(&self, tail: Tail) -> &[u32] {
        &self.supports[tail.block as usize][tail.start as usize..]
    }

    pub fn widen(&mut self) -> Result<()> {
        self.monomials.widen()?;
        self.leads.widen_to(&self.monomials.layout)
    }
}
