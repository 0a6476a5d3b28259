//! Aligned arrays of doubles that are used again: fresh pages would cost as much as the transform on them.

use crate::control::lock;
use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex};

const CACHE_LINE: usize = 64;
const ALIGNMENT_SLACK: usize = CACHE_LINE / size_of::<f64>();

/// The arrays that are not in use, by the binary logarithm of their length.
#[derive(Clone, Default)]
pub(super) struct Pool(Arc<Mutex<Vec<Vec<Vec<f64>>>>>);

pub(super) struct Buffer {
    storage: Vec<f64>,
    offset: usize,
    length: usize,
    pool: Pool,
}

fn class_of(length: usize) -> usize {
    length.next_power_of_two().ilog2() as usize
}

impl Pool {
    /// It may hold anything.
    pub fn take(&self, length: usize) -> Buffer {
        let class = class_of(length);
        let spare = lock(&self.0).get_mut(class).and_then(Vec::pop);
        let storage = spare.unwrap_or_else(|| vec![0.0; (1 << class) + ALIGNMENT_SLACK]);
        let offset = storage.as_ptr().align_offset(CACHE_LINE).min(ALIGNMENT_SLACK);
        Buffer { storage, offset, length, pool: self.clone() }
    }

    pub fn clear(&self) {
        lock(&self.0).clear();
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        let class = class_of(self.length);
        let mut classes = lock(&self.pool.0);
        if classes.len() <= class {
            classes.resize(class + 1, Vec::new());
        }
        classes[class].push(std::mem::take(&mut self.storage));
    }
}

impl Deref for Buffer {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        &self.storage[self.offset..][..self.length]
    }
}

impl DerefMut for Buffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.storage[self.offset..][..self.length]
    }
}
