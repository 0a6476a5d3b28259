//! Fixed vectors, stored so that the values of many linear forms on them are matrix products on the kernel.

use crate::control::{Budget, Result, parallel};
use crate::kernel::Kernel;
use crate::linear::Panel;
use std::sync::Arc;

/// The vectors of a dense piece. A band of such a piece is contiguous, and fits the cache.
const SLAB: usize = 160;
/// The vectors of a sparse piece, whose sums fit the cache.
const SPARSE_PIECE: usize = 480;
/// An entry of a sparse piece costs about as much as this many of a dense one.
pub(super) const SPARSE_COST: usize = 3;

/// A step on fewer words is over before another thread has joined in.
const PARALLEL_WORDS: usize = 1 << 17;

/// Where the values of the forms on a vector are.
#[derive(Clone, Copy)]
pub(super) enum Location {
    /// The vector is a unit vector, so they are this entry of the forms.
    Entry(usize),
    Product {
        piece: usize,
        position: usize,
    },
}

/// Some vectors, transposed.
struct Piece<K: Kernel + ?Sized> {
    count: usize,
    /// If the piece is sparse: each scalar's index in its vector, and that vector's position in the piece.
    /// If not, the scalars are rows of [`SLAB`], which end after the last entry.
    sparse: Option<(Vec<u32>, Vec<u32>)>,
    words: Vec<K::Word>,
    panel: Panel<K>,
    values: Vec<K::Word>,
}

pub(super) struct Operator<K: Kernel + ?Sized> {
    kernel: Arc<K>,
    lanes: usize,
    pieces: Vec<Piece<K>>,
    /// The dense and the sparse piece that still take vectors.
    open: [Option<usize>; 2],
}

impl<K: Kernel + ?Sized> Operator<K> {
    pub fn new(kernel: &Arc<K>, lanes: usize) -> Self {
        Self { kernel: kernel.clone(), lanes, pieces: Vec::new(), open: [None; 2] }
    }

    /// Adds the vector with the scalars `words` at `indices`.
    pub fn add(&mut self, indices: &[u32], words: &[K::Word], budget: &Budget) -> Result<Location> {
        let kernel = &self.kernel;
        let width = self.kernel.one().len();
        if words == kernel.one() {
            return Ok(Location::Entry(indices[0] as usize));
        }
        // A normal form has only monomials below the one that it stands for.
        let extent = indices.iter().max().map_or(0, |&last| last as usize + 1);
        let is_sparse = SPARSE_COST * indices.len() < extent;
        let index = *self.open[usize::from(is_sparse)].get_or_insert_with(|| {
            let sparse = is_sparse.then(Default::default);
            let panel = Panel::new(kernel);
            self.pieces.push(Piece { count: 0, sparse, words: Vec::new(), panel, values: Vec::new() });
            self.pieces.len() - 1
        });
        let piece = &mut self.pieces[index];
        let position = piece.count;
        if let Some((all_indices, positions)) = &mut piece.sparse {
            all_indices.extend_from_slice(indices);
            positions.resize(all_indices.len(), position as u32);
            piece.words.extend_from_slice(words);
        } else {
            let more = (extent * SLAB * width).saturating_sub(piece.words.len());
            budget.reserve(more * size_of::<K::Word>())?;
            piece.words.resize(piece.words.len() + more, kernel.zero());
            for (&index, scalar) in indices.iter().zip(words.chunks_exact(width)) {
                match (&mut piece.words[(index as usize * SLAB + position) * width..][..width], scalar) {
                    ([target], [word]) => *target = word.clone(),
                    (target, _) => target.clone_from_slice(scalar),
                }
            }
        }
        piece.count += 1;
        let capacity = if is_sparse { SPARSE_PIECE } else { SLAB };
        if piece.count == capacity {
            self.close(usize::from(is_sparse));
        }
        Ok(Location::Product { piece: index, position })
    }

    /// Sorts a sparse piece by index, so that each entry of the forms is read once.
    fn close(&mut self, kind: usize) {
        let Some(piece) = self.open[kind].take().map(|index| &mut self.pieces[index]) else { return };
        piece.values = vec![self.kernel.zero(); piece.count * self.lanes * piece.panel.width];
        piece.panel.prepare(self.lanes, piece.count);
        if let Some((indices, positions)) = &mut piece.sparse {
            let width = piece.panel.width;
            let mut words = Vec::with_capacity(piece.words.len());
            for entry in sort_by_index(indices, positions) {
                words.extend_from_slice(&piece.words[entry as usize * width..][..width]);
            }
            piece.words = words;
        }
    }

    /// Evaluates `forms`, stored by entry and lane, on all vectors.
    pub fn apply(&mut self, forms: &[K::Word], threads: usize) {
        for kind in 0..self.open.len() {
            self.close(kind);
        }
        let size: usize = self.pieces.iter().map(|piece| piece.words.len()).sum();
        let all: [u32; SLAB] = std::array::from_fn(|position| position as u32);
        parallel::map(parallel::threads_for(size, PARALLEL_WORDS, threads), &mut self.pieces, |piece| {
            let width = piece.panel.width;
            let mut first = 0;
            if let Some((indices, positions)) = &piece.sparse {
                for run in indices.chunk_by(|a, b| a == b) {
                    let factors = &forms[run[0] as usize * self.lanes * width..][..self.lanes * width];
                    piece.panel.add(&positions[first..][..run.len()], &[&piece.words[first * width..]], factors);
                    first += run.len();
                }
            } else {
                let rows: Vec<&[K::Word]> = piece.words.chunks_exact(SLAB * width).collect();
                piece.panel.add(&all[..piece.count], &rows, forms);
            }
            piece.panel.take_many(0, &mut piece.values);
        });
    }

    /// The values on one vector of the `forms` that were last applied.
    pub fn values<'a>(&'a self, location: Location, forms: &'a [K::Word]) -> &'a [K::Word] {
        let length = self.lanes * self.kernel.one().len();
        match location {
            Location::Entry(index) => &forms[index * length..][..length],
            Location::Product { piece, position } => &self.pieces[piece].values[position * length..][..length],
        }
    }
}

/// Sorts both lists by the first, and returns where each entry was.
fn sort_by_index(indices: &mut Vec<u32>, positions: &mut Vec<u32>) -> Vec<u32> {
    let mut order: Vec<u32> = (0..indices.len() as u32).collect();
    order.sort_by_key(|&entry| indices[entry as usize]);
    for list in [indices, positions] {
        *list = order.iter().map(|&entry| list[entry as usize]).collect();
    }
    order
}
