//! A heap of distinct monomials. The standard one cannot compare through a table.

use crate::monomial::table::Table;

/// A monomial's key and its number.
type Entry = (u64, u32);

#[derive(Default)]
pub(super) struct Queue {
    heap: Vec<Entry>,
    /// For each monomial of the table.
    keys: Vec<u64>,
    queued: Vec<bool>,
}

#[inline(always)]
fn is_above(table: &Table, a: Entry, b: Entry) -> bool {
    if a.0 == b.0 { table.compare(a.1, b.1).is_gt() } else { a.0 > b.0 }
}

impl Queue {
    /// Makes room for the monomials that are new in the table.
    pub fn grow(&mut self, table: &Table) {
        self.keys.extend((self.keys.len()..table.len()).map(|id| table.layout.key(table.get(id as u32))));
        self.queued.resize(table.len(), false);
    }

    #[inline]
    pub fn extend(&mut self, table: &Table, monomials: &[u32]) {
        let mut fresh = [0; 64];
        for monomials in monomials.chunks(fresh.len()) {
            // Whether a monomial is new is hard to predict, so they are sifted out with no branch.
            let mut count = 0;
            for &monomial in monomials {
                fresh[count % 64] = monomial;
                count += usize::from(!std::mem::replace(&mut self.queued[monomial as usize], true));
            }
            for &monomial in &fresh[..count] {
                self.heap.push((0, 0));
                self.rise(table, self.heap.len() - 1, (self.keys[monomial as usize], monomial));
            }
        }
    }

    /// Takes out the largest.
    #[inline]
    pub fn pop(&mut self, table: &Table) -> Option<u32> {
        let (largest, last) = (self.heap.first()?.1, self.heap.pop()?);
        self.queued[largest as usize] = false;
        // The last entry belongs near the bottom: sink the hole all the way, with one comparison a level.
        let (heap, mut hole) = (&mut self.heap[..], 0);
        while let Some(&[left, right]) = heap.get(2 * hole + 1..2 * hole + 3) {
            let child = 2 * hole + 1 + usize::from(is_above(table, right, left));
            (heap[hole], hole) = (heap[child], child);
        }
        if let Some(&only) = heap.get(2 * hole + 1) {
            (heap[hole], hole) = (only, 2 * hole + 1);
        }
        if !heap.is_empty() {
            self.rise(table, hole, last);
        }
        Some(largest)
    }

    #[inline(always)]
    fn rise(&mut self, table: &Table, mut hole: usize, entry: Entry) {
        while hole > 0 && is_above(table, entry, self.heap[(hole - 1) / 2]) {
            (self.heap[hole], hole) = (self.heap[(hole - 1) / 2], (hole - 1) / 2);
        }
        self.heap[hole] = entry;
    }
}
