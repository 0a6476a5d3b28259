//! The polynomials of a run. Their monomials are here, and their coefficients are the eliminator's blocks.

use crate::control::sorting::sort_by_key;
use crate::control::{Budget, Error, Result};
use crate::engine::table::{BasisIndex, Layout, Leads, Overflow, Table};
use crate::engine::{Coefficients, Encoded};
use crate::linear::elimination::{Eliminator, Group};
use crate::linear::{BlockIndex, Scalars, Tail};
use crate::run::Session;

/// The monomials of one block.
pub(super) struct BlockSupport {
    /// Descending.
    pub monomials: Vec<u32>,
    pub has_several_rows: bool,
}

pub(super) struct Store {
    pub monomials: Table,
    /// Numbered as the eliminator's blocks are.
    blocks: Vec<BlockSupport>,
    pub eliminator: Box<dyn Eliminator>,
    /// The basis.
    pub leads: Leads,
    pub tails: Vec<Tail>,
    /// Whether the basis reduces x² + x to zero for each variable that occurs.
    pub is_boolean: bool,
}

impl Store {
    pub fn new(layout: Layout, eliminator: Box<dyn Eliminator>) -> Self {
        let monomials = Table::new(layout.clone());
        Self {
            monomials,
            blocks: Vec::new(),
            eliminator,
            leads: Leads::new(layout),
            tails: Vec::new(),
            is_boolean: false,
        }
    }

    pub fn layout(&self) -> &Layout {
        &self.monomials.layout
    }

    #[inline]
    pub fn block(&self, block: BlockIndex) -> &BlockSupport {
        &self.blocks[block.get()]
    }

    pub fn block_count(&self) -> usize {
        self.blocks.len()
    }

    /// Keeps only the first `count` blocks, which must hold the basis.
    pub fn truncate(&mut self, count: usize) {
        self.blocks.truncate(count);
        self.eliminator.truncate(count);
    }

    pub fn support(&self, tail: Tail) -> &[u32] {
        &self.block(tail.block).monomials[tail.start as usize..]
    }

    pub fn widen(&mut self) -> Result<(), Overflow> {
        self.monomials.widen()?;
        self.leads.widen_to(&self.monomials.layout)
    }

    /// The numbers of the monomials of `system`.
    fn intern(&mut self, system: &Encoded) -> Result<Vec<u32>> {
        let ids = self.monomials.insert_all(&system.supports).map_err(|Overflow| Error::ExponentOverflow)?;
        self.leads.widen_to(&self.monomials.layout).map_err(|Overflow| Error::ExponentOverflow)?;
        Ok(ids)
    }

    /// Stores each polynomial of `system` whole, as a block of one row.
    pub fn add_whole(&mut self, system: &Encoded) -> Result<Vec<Tail>> {
        let ids = self.intern(system)?;
        let mut tails = Vec::with_capacity(system.supports.len());
        for (indices, scalars) in system.supports.indices.iter().zip(&system.coefficients) {
            tails.push(Tail::whole(BlockIndex::new(self.blocks.len())));
            let monomials = indices.iter().map(|&index| ids[index as usize]).collect();
            self.blocks.push(BlockSupport { monomials, has_several_rows: false });
            self.eliminator.push_row(scalars);
        }
        Ok(tails)
    }

    /// Adds the supports of the eliminator's newest blocks. `id` numbers a column's monomial. Returns the rows'
    /// leads and tails, descending: so no lead is a multiple of an earlier one.
    pub fn add_groups(&mut self, groups: &[Group], mut id: impl FnMut(&mut Table, u32) -> u32) -> Vec<(u32, Tail)> {
        let mut rows: Vec<(u32, Tail)> = Vec::new();
        for group in groups {
            let block = BlockIndex::new(self.blocks.len());
            for (in_block, &lead) in (0..).zip(&group.leads) {
                let start = group.columns.partition_point(|&column| column <= lead) as u32;
                rows.push((lead, Tail { block, in_block, start }));
            }
            let monomials = group.columns.iter().map(|&column| id(&mut self.monomials, column)).collect();
            self.blocks.push(BlockSupport { monomials, has_several_rows: group.leads.len() > 1 });
        }
        sort_by_key(&mut rows, |&(lead, _)| lead);
        rows.into_iter().map(|(lead, tail)| (id(&mut self.monomials, lead), tail)).collect()
    }

    /// Takes a Gröbner basis as it is, without the polynomials whose leads are redundant.
    pub fn load(&mut self, basis: Encoded, budget: &Budget) -> Result<()> {
        let ids = self.intern(&basis)?;
        let polynomials = basis.supports.indices.iter().map(|indices| &indices[..]).zip(basis.coefficients);
        let mut rows: Vec<(&[u32], Scalars)> = polynomials.filter(|(indices, _)| !indices.is_empty()).collect();
        // Of those with one lead, the shortest stays.
        sort_by_key(&mut rows, |(indices, _)| (indices[0], indices.len()));
        rows.dedup_by_key(|(indices, _)| indices[0]);
        let groups = self.eliminator.push_rules(rows, ids.len(), budget)?;
        // Smallest first, so that a multiple of a lead comes after it.
        for (lead, tail) in self.add_groups(&groups, |_, column| ids[column as usize]).into_iter().rev() {
            if self.leads.divisor(self.monomials.get(lead)).is_none() {
                self.leads.push(self.monomials.get(lead));
                self.tails.push(tail);
            }
        }
        debug_assert!(self.is_well_formed(0));
        Ok(())
    }

    /// Some elements as polynomials.
    pub fn export(&self, elements: &[BasisIndex]) -> Encoded {
        let mut table = self.monomials.clone();
        let mut supports = Vec::with_capacity(elements.len());
        let mut coefficients = Vec::with_capacity(elements.len());
        for &element in elements {
            let lead = table.insert(self.leads.get(element));
            let tail = self.tails[element.get()];
            let (ids, scalars) = self.eliminator.read(Some(lead), tail, self.support(tail));
            supports.push(ids);
            coefficients.push(scalars);
        }
        Encoded { supports: table.supports(&supports), coefficients }
    }

    /// Leaves the basis so far to a caller whose run was stopped.
    pub fn offer_partial(&self, field: &dyn Coefficients, session: &Session) {
        session.offer_partial(&|| field.decode(&self.export(self.leads.active())));
    }

    /// Whether each element after the first `checked` has a tail that lies below its lead, and ends lower still.
    pub fn is_well_formed(&self, checked: usize) -> bool {
        let descends = |element: BasisIndex| {
            let support = self.support(self.tails[element.get()]);
            let (Some(&first), Some(&last)) = (support.first(), support.last()) else { return true };
            self.layout().compare(self.leads.get(element), self.monomials.get(first)).is_gt()
                && self.monomials.compare(first, last).is_ge()
        };
        self.tails.len() == self.leads.len()
            && self.leads.layout().packing == self.layout().packing
            && self.leads.after(checked).into_iter().all(descends)
    }
}
