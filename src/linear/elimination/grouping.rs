//! Sorts new rows into dense blocks.
//!
//! Rows born in one matrix tend to have the same columns. Stored over one support, their multiples share one map
//! of columns, and are applied together as a matrix product.

use crate::kernel::Kernel;
use crate::linear::{Block, Chunk};

/// How many recent groups a row may join: one bit each in a byte per column.
const OPEN: usize = 8;
/// The share of a group's scalars that must be nonzero. A stored zero draws a column and its reducers into later
/// matrices, which weighs most on short rows.
const SHORT_ROW: usize = 256;
const SHORT_ROW_DENSITY: f64 = 0.95;
const LONG_ROW_DENSITY: f64 = 0.75;
/// A row may itself be this much sparser than its group must be.
const OWN_DENSITY_SLACK: f64 = 1.25;
/// In a field whose random scalars are less often nonzero, zeros come by chance, and a lower density must do.
const SMALL_FIELD_FULLNESS: f64 = 0.99;
const SMALL_FIELD_SLACK: f64 = 0.8;

/// The leads of a block's rows, and its columns. Both ascend.
#[derive(Clone, Debug, Default)]
pub(crate) struct Group {
    pub leads: Vec<u32>,
    pub columns: Vec<u32>,
}

/// Where a new rule is.
#[derive(Clone, Copy)]
struct Located {
    lead: u32,
    chunk: usize,
    in_chunk: usize,
}

fn by_lead<W>(chunks: &[Chunk<W>]) -> Vec<Located> {
    let mut rules = Vec::new();
    for (index, chunk) in chunks.iter().enumerate() {
        rules.extend(chunk.leads.iter().enumerate().map(|(in_chunk, &lead)| Located { lead, chunk: index, in_chunk }));
    }
    sort_by_lead(&mut rules);
    rules
}

fn sort_by_lead(rules: &mut [Located]) {
    rules.sort_unstable_by_key(|rule| rule.lead);
}

/// Groups the rows so that blocks stay dense. A random scalar is nonzero with probability `fullness`.
pub(super) fn group<K: Kernel + ?Sized>(
    kernel: &K,
    chunks: &[Chunk<K::Word>],
    columns: usize,
    fullness: f64,
) -> Vec<Group> {
    let zero = kernel.zero();
    let width = kernel.one().len();
    let mut groups = Groups { all: Vec::new(), nonzeros: Vec::new(), members: vec![0; columns], fullness };
    let mut support: Vec<u32> = Vec::new();
    for rule in by_lead(chunks) {
        let chunk = &chunks[rule.chunk];
        // Every column is written, and only the count depends on the scalar: there is no branch to mispredict.
        let mut length = 0;
        support.resize(chunk.columns.len(), 0);
        for (&column, scalar) in chunk.columns.iter().zip(chunk.block.row(rule.in_chunk).chunks_exact(width)) {
            support[length] = column;
            length += usize::from(scalar[0] != zero || scalar[1..].iter().any(|word| *word != zero));
        }
        groups.add(rule.lead, &support[..length]);
    }
    groups.finish()
}

struct Groups {
    all: Vec<Group>,
    /// For each group, its nonzero scalars.
    nonzeros: Vec<usize>,
    /// For each column, the open groups that have it. Group g has the bit g modulo [`OPEN`].
    members: Vec<u8>,
    fullness: f64,
}

impl Groups {
    fn add(&mut self, lead: u32, support: &[u32]) {
        let shared = self.shared_columns(support);
        let density = |index: usize| self.density_with(index, support.len(), shared[index % OPEN]);
        let open = self.all.len().saturating_sub(OPEN)..self.all.len();
        let (index, shared) = match open.max_by(|&a, &b| density(a).total_cmp(&density(b))) {
            Some(best) if density(best) >= self.least_density(support.len()) => (best, shared[best % OPEN]),
            _ => (self.open_group(), 0),
        };
        if shared < support.len() {
            let bit = 1 << (index % OPEN);
            for &column in support {
                if self.members[column as usize] & bit == 0 {
                    self.members[column as usize] |= bit;
                    self.all[index].columns.push(column);
                }
            }
        }
        self.all[index].leads.push(lead);
        self.nonzeros[index] += support.len();
    }

    /// For each open group, how many columns of `support` it has.
    fn shared_columns(&self, support: &[u32]) -> [usize; OPEN] {
        let mut shared = [0; OPEN];
        for columns in support.chunks(u8::MAX.into()) {
            let counts: u64 = columns.iter().map(|&column| spread(self.members[column as usize])).sum();
            for (shared, count) in shared.iter_mut().zip(counts.to_le_bytes()) {
                *shared += usize::from(count);
            }
        }
        shared
    }

    /// The density of a group with one more row in it, or that of the row itself if it is much lower.
    fn density_with(&self, index: usize, length: usize, shared: usize) -> f64 {
        let group = &self.all[index];
        let full_length = (group.columns.len() + length - shared).max(1) as f64 * self.fullness;
        let mean_length = (self.nonzeros[index] + length) as f64 / (group.leads.len() + 1) as f64;
        mean_length.min(OWN_DENSITY_SLACK * length as f64) / full_length
    }

    fn least_density(&self, length: usize) -> f64 {
        let density = if length < SHORT_ROW { SHORT_ROW_DENSITY } else { LONG_ROW_DENSITY };
        if self.fullness < SMALL_FIELD_FULLNESS { density * SMALL_FIELD_SLACK } else { density }
    }

    /// Starts a group, which takes the bit of the oldest open one.
    fn open_group(&mut self) -> usize {
        let index = self.all.len();
        if let Some(closed) = index.checked_sub(OPEN) {
            for &column in &self.all[closed].columns {
                self.members[column as usize] &= !(1 << (index % OPEN));
            }
        }
        self.all.push(Group::default());
        self.nonzeros.push(0);
        index
    }

    fn finish(mut self) -> Vec<Group> {
        for group in &mut self.all {
            group.columns.sort_unstable();
        }
        self.all
    }
}

/// Spreads a byte's bits over the bytes of a word, so that one sum counts for all open groups.
fn spread(bits: u8) -> u64 {
    const LOW_BITS: u64 = 0x0101_0101_0101_0101;
    const DIAGONAL: u64 = 0x8040_2010_0804_0201;
    let own_bit_only = (u64::from(bits) * LOW_BITS) & DIAGONAL;
    // Adding 127 carries any bit to the top of its byte.
    (own_bit_only + 127 * LOW_BITS) >> 7 & LOW_BITS
}

/// Consecutive columns of a chunk, which are consecutive in a group too, or all missing from it.
struct Stretch {
    in_chunk: usize,
    in_group: Option<usize>,
    length: usize,
}

fn stretches(chunk_columns: &[u32], group_columns: &[u32]) -> Vec<Stretch> {
    let mut stretches: Vec<Stretch> = Vec::new();
    let mut next = 0;
    for (in_chunk, column) in chunk_columns.iter().enumerate() {
        next += group_columns[next..].iter().take_while(|&known| known < column).count();
        let in_group = (group_columns.get(next) == Some(column)).then_some(next);
        match stretches.last_mut() {
            Some(last) if last.in_group.map(|first| first + last.length) == in_group => last.length += 1,
            _ => stretches.push(Stretch { in_chunk, in_group, length: 1 }),
        }
    }
    stretches
}

/// The blocks of `groups`, or `None` if the rows have other leads or do not fit.
pub(super) fn fill<K: Kernel + ?Sized>(
    kernel: &K,
    chunks: &[Chunk<K::Word>],
    groups: &[Group],
) -> Option<Vec<Block<K::Word>>> {
    let zero = kernel.zero();
    let width = kernel.one().len();
    let rules = by_lead(chunks);
    if rules.len() != groups.iter().map(|group| group.leads.len()).sum() {
        return None;
    }
    let mut blocks = Vec::with_capacity(groups.len());
    for group in groups {
        let length = group.columns.len() * width;
        let mut words = vec![zero.clone(); length * group.leads.len()];
        let mut copies: Vec<Stretch> = Vec::new();
        let mut last_chunk = None;
        for (in_block, lead) in group.leads.iter().enumerate() {
            let rule = rules[rules.binary_search_by_key(lead, |rule| rule.lead).ok()?];
            let chunk = &chunks[rule.chunk];
            if last_chunk.replace(rule.chunk) != Some(rule.chunk) {
                copies = stretches(&chunk.columns, &group.columns);
            }
            for copy in &copies {
                let source = &chunk.block.row(rule.in_chunk)[copy.in_chunk * width..][..copy.length * width];
                match copy.in_group {
                    Some(first) => words[in_block * length + first * width..][..source.len()].clone_from_slice(source),
                    None if source.iter().all(|word| *word == zero) => {}
                    None => return None,
                }
            }
        }
        blocks.push(Block::new(length, words));
    }
    Some(blocks)
}
