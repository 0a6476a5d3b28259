//! Sorts new rows into dense blocks.
//!
//! Rows born in one matrix tend to have the same columns. Stored over one support, their multiples share one map
//! of columns, and are applied together as a matrix product.

use super::{Block, Chunk};
use crate::control::{Error, Result};
use crate::kernel::Kernel;

/// How many recent groups a row may join: one bit each in a byte per column.
const OPEN: usize = 8;

/// The shape of a block.
#[derive(Clone, Debug, Default)]
pub(crate) struct Group {
    /// Both ascend.
    pub leads: Vec<u32>,
    pub columns: Vec<u32>,
}

/// The rows of `chunks` as their lead, chunk and place, with the leads ascending.
fn sorted_rows<W>(chunks: &[Chunk<W>]) -> Vec<(u32, usize, usize)> {
    let rows = chunks
        .iter()
        .enumerate()
        .flat_map(|(index, chunk)| chunk.leads.iter().enumerate().map(move |(row, &lead)| (lead, index, row)));
    let mut rows: Vec<(u32, usize, usize)> = rows.collect();
    rows.sort_unstable();
    rows
}

/// Groups the rows so that blocks stay dense. A random scalar is nonzero with probability `fullness`.
pub(crate) fn group<K: Kernel + ?Sized>(
    kernel: &K,
    chunks: &[Chunk<K::Word>],
    columns: usize,
    fullness: f64,
) -> Vec<Group> {
    /// Spreads a byte's bits over the bytes of a word, so that one sum counts for all open groups.
    fn spread(bits: u8) -> u64 {
        (((u64::from(bits) * 0x0101_0101_0101_0101) & 0x8040_2010_0804_0201) + 0x7f7f_7f7f_7f7f_7f7f) >> 7
            & 0x0101_0101_0101_0101
    }
    let (zero, width) = (kernel.zero(), kernel.one().len());
    let (mut groups, mut sizes, mut members) = (Vec::<Group>::new(), Vec::new(), vec![0u8; columns]);
    let mut support = Vec::new();

    for (lead, chunk, row) in sorted_rows(chunks) {
        let (chunk, mut length) = (&chunks[chunk], 0);
        support.resize(chunk.columns.len(), 0);
        for (&column, scalar) in chunk.columns.iter().zip(chunk.block.row(row).chunks_exact(width)) {
            support[length] = column;
            length += usize::from(scalar[0] != zero || scalar[1..].iter().any(|word| *word != zero));
        }
        support.truncate(length);
        let mut shared = [0; OPEN];
        for columns in support.chunks(255) {
            let counts: u64 = columns.iter().map(|&column| spread(members[column as usize])).sum();
            shared.iter_mut().zip(counts.to_le_bytes()).for_each(|(shared, count)| *shared += usize::from(count));
        }
        // The density of the group with this row in it, and that of the row itself.
        let density = |index: usize| {
            let width = (groups[index].columns.len() + length - shared[index % OPEN]).max(1) as f64 * fullness;
            let whole = (sizes[index] + length) as f64 / (groups[index].leads.len() + 1) as f64;
            (whole / width).min(1.25 * length as f64 / width)
        };
        let best = (groups.len().saturating_sub(OPEN)..groups.len()).max_by(|&a, &b| density(a).total_cmp(&density(b)));
        // A stored zero draws a column and its reducers into later matrices. That weighs most on short rows.
        let threshold = if length < 256 { 0.95 } else { 0.75 };
        let threshold = threshold * if fullness < 0.99 { 0.8 } else { 1.0 };
        let index = best.filter(|&index| density(index) >= threshold).unwrap_or(groups.len());
        let bit = 1 << (index % OPEN);
        if index == groups.len() {
            if let Some(closed) = index.checked_sub(OPEN) {
                groups[closed].columns.iter().for_each(|&column| members[column as usize] &= !bit);
            }
            groups.push(Group::default());
            sizes.push(0);
            shared[index % OPEN] = 0;
        }
        if shared[index % OPEN] < length {
            groups[index].columns.extend(support.iter().filter(|&&column| members[column as usize] & bit == 0));
            support.iter().for_each(|&column| members[column as usize] |= bit);
        }
        groups[index].leads.push(lead);
        sizes[index] += length;
    }
    groups.iter_mut().for_each(|group| group.columns.sort_unstable());
    groups
}

/// The blocks of `groups`, or [`Error::TraceMismatch`] if the rows have other leads or do not fit.
pub(super) fn fill<K: Kernel + ?Sized>(
    kernel: &K,
    chunks: &[Chunk<K::Word>],
    groups: &[Group],
) -> Result<Vec<Block<K::Word>>> {
    let (zero, width, rows) = (kernel.zero(), kernel.one().len(), sorted_rows(chunks));
    if rows.len() != groups.iter().map(|group| group.leads.len()).sum() {
        return Err(Error::TraceMismatch);
    }
    let block = |group: &Group| {
        let length = group.columns.len() * width;
        let mut words = vec![zero.clone(); length * group.leads.len()];
        // The stretches that a chunk's columns have in common with the group's, or alone (`None`).
        let (mut runs, mut runs_of) = (Vec::<(usize, Option<usize>, usize)>::new(), usize::MAX);
        for (place, lead) in group.leads.iter().enumerate() {
            let (_, chunk, row) =
                rows[rows.binary_search_by_key(lead, |row| row.0).map_err(|_| Error::TraceMismatch)?];
            if std::mem::replace(&mut runs_of, chunk) != chunk {
                runs.clear();
                let mut at = 0;
                for (position, column) in chunks[chunk].columns.iter().enumerate() {
                    at += group.columns[at..].iter().take_while(|&known| known < column).count();
                    let found = (group.columns.get(at) == Some(column)).then_some(at);
                    match runs.last_mut() {
                        Some((_, target, count)) if target.map(|first| first + *count) == found => *count += 1,
                        _ => runs.push((position, found, 1)),
                    }
                }
            }
            for &(position, target, count) in &runs {
                let source = &chunks[chunk].block.row(row)[position * width..][..count * width];
                match target {
                    Some(at) => words[place * length + at * width..][..count * width].clone_from_slice(source),
                    None if source.iter().all(|word| *word == zero) => {}
                    None => return Err(Error::TraceMismatch),
                }
            }
        }
        Ok(Block { length, words })
    };
    groups.iter().map(block).collect()
}
