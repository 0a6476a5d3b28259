//! Finds linear relations among vectors as they arrive.

use super::{Codec, Scalars};
use crate::control::{Result, expect_count};
use crate::field::{Domain, normalized};
use crate::kernel::{Kernel, KernelChoice, TunedKernel};
use std::sync::Arc;

/// Takes vectors one by one, keeps the independent ones, and expresses every other in those.
///
/// It works on the field's tuned kernel. A vector costs about rank × (length + rank) products.
///
/// ```
/// use escalier::{LinDepMill, field::PrimeField};
///
/// let mut mill = LinDepMill::new(PrimeField::new(101)?, 3);
/// assert_eq!(mill.append(&[1, 0, 2])?, None);
/// assert_eq!(mill.append(&[0, 1, 1])?, None);
/// assert_eq!(mill.append(&[2, 3, 7])?, Some(vec![2, 3]));
/// # Ok::<(), escalier::Error>(())
/// ```
pub struct LinDepMill<D: Domain> {
    field: D,
    length: usize,
    /// An error if the field is no field.
    rules: Result<(Codec<D>, Box<dyn Rules>)>,
}

impl<D: Domain> LinDepMill<D> {
    /// A mill for vectors of `length` entries. For a [`Field`](crate::Field) type, pass its zero.
    pub fn new(field: D, length: usize) -> Self {
        match field.check_parameters() {
            Ok(()) => Self::on_kernel(&field, length, KernelChoice::Auto),
            Err(error) => Self { field, length, rules: Err(error) },
        }
    }

    pub(crate) fn on_kernel(field: &D, length: usize, choice: KernelChoice) -> Self {
        let codec = Codec::new(field, choice);
        let rules: Box<dyn Rules> = match &codec {
            Codec::Tuned(kernel, _) => tuned_rules(kernel.clone()),
            Codec::Generic(kernel) => Box::new(Echelon { kernel: kernel.clone(), rules: Vec::new() }),
        };
        Self { field: field.clone(), length, rules: Ok((codec, rules)) }
    }

    /// The coefficients that combine the kept vectors into `vector`; or `None`, and then it is kept too.
    ///
    /// It fails if the vector has the wrong length, or the field is not sound.
    pub fn append(&mut self, vector: &[D::Element]) -> Result<Option<Vec<D::Element>>> {
        expect_count("entries", vector.len(), self.length)?;
        let (codec, rules) = self.rules.as_mut().map_err(|error| error.clone())?;
        let combination = rules.append(codec.encode(&normalized(&self.field, vector)));
        Ok(combination.map(|scalars| codec.decode(&scalars)))
    }

    /// The number of vectors kept.
    pub fn rank(&self) -> usize {
        self.rules.as_ref().map_or(0, |(_, rules)| rules.rank())
    }
}

impl<D: Domain> std::fmt::Debug for LinDepMill<D> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("LinDepMill").field("length", &self.length).field("rank", &self.rank()).finish()
    }
}

trait Rules: Send + Sync {
    fn append(&mut self, vector: Scalars) -> Option<Scalars>;
    fn rank(&self) -> usize;
}

fn tuned_rules(kernel: Arc<dyn TunedKernel>) -> Box<dyn Rules> {
    Box::new(Echelon { kernel, rules: Vec::new() })
}

/// Each rule is a pivot, and a row with −1 there. The row goes on with a record of the kept vectors: the vector
/// part plus that combination of them is zero.
struct Echelon<K: Kernel + ?Sized> {
    kernel: Arc<K>,
    rules: Vec<(usize, Vec<K::Word>)>,
}

impl<K: Kernel + ?Sized> Rules for Echelon<K> {
    fn append(&mut self, vector: Scalars) -> Option<Scalars> {
        let kernel = &*self.kernel;
        let mut row: Vec<K::Word> = vector.into_words();
        let zero = kernel.zero();
        let width = kernel.one().len();
        let length = row.len();
        row.resize(length + self.rules.len() * width, zero.clone());
        let mut factor = kernel.one().to_vec();
        for (pivot, rule) in &self.rules {
            factor.clone_from_slice(&row[*pivot..][..width]);
            if factor.iter().any(|word| *word != zero) {
                kernel.add_scaled(&mut row[*pivot..], rule, &factor);
            }
        }
        let Some(pivot) = row[..length].iter().position(|word| *word != zero).map(|word| word / width * width) else {
            return Some(Scalars::new(row.split_off(length)));
        };
        row.extend_from_slice(kernel.one());
        kernel.negate(&mut row[length + self.rules.len() * width..]);
        factor.clone_from_slice(&row[pivot..][..width]);
        kernel.invert(&mut factor);
        kernel.negate(&mut factor);
        let mut rule = vec![zero; row.len() - pivot];
        kernel.add_scaled(&mut rule, &row[pivot..], &factor);
        self.rules.push((pivot, rule));
        None
    }

    fn rank(&self) -> usize {
        self.rules.len()
    }
}
