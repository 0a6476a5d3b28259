//! The kernel for any extension of a prime field, towers included, on top of the prime field's kernel.
//!
//! With a basis e₀, e₁, …, a sum keeps the unreduced coefficient of every product eᵢ·eⱼ, in k² columns of the
//! prime field. The multiplication table is applied once per column. The sums are the prime kernel's, and
//! have its bounds.

use super::{Kernel, Sizes, TunedKernel, machine_words};
use crate::control::Rng;

/// The product of the basis elements `left` and `right` has `value` as its coordinate `target`.
struct StructureConstant {
    left: usize,
    right: usize,
    target: usize,
    value: Vec<u32>,
}

/// Inverts an element given by its coordinates.
pub(crate) type Inverter = Box<dyn Fn(&mut [u64]) + Send + Sync>;

pub(crate) struct ExtensionKernel {
    base: Box<dyn TunedKernel>,
    degree: usize,
    /// Limbs in one coordinate.
    limbs: usize,
    table: Vec<StructureConstant>,
    one: Vec<u32>,
    inverter: Inverter,
}

impl ExtensionKernel {
    /// `one` has the coordinates of 1, and `product` gives those of the product of two basis elements.
    pub fn new(
        base: Box<dyn TunedKernel>,
        degree: usize,
        one: &[u64],
        product: &dyn Fn(usize, usize) -> Vec<u64>,
        inverter: Inverter,
    ) -> Self {
        let limbs = one.len() / degree;
        let width = base.sizes().width;
        let encode = |coordinates: &[u64]| {
            let mut words = vec![0; degree * width];
            base.encode_all(coordinates, &mut words, limbs);
            words
        };
        let mut table = Vec::new();
        for left in 0..degree {
            for right in 0..degree {
                for (target, value) in encode(&product(left, right)).chunks_exact(width).enumerate() {
                    if value.iter().any(|&word| word != 0) {
                        table.push(StructureConstant { left, right, target, value: value.to_vec() });
                    }
                }
            }
        }
        Self { one: encode(one), base, degree, limbs, table, inverter }
    }

    fn base_width(&self) -> usize {
        self.one.len() / self.degree
    }
}

impl Kernel for ExtensionKernel {
    machine_words!();

    fn sizes(&self) -> Sizes {
        let base = self.base.sizes();
        let max_lanes = base.min_lanes.max(base.max_lanes / 2);
        Sizes { width: self.one.len(), max_lanes, sum_length: base.sum_length * self.degree.pow(2), ..base }
    }

    fn one(&self) -> &[u32] {
        &self.one
    }

    fn accumulate(&self, sums: &mut [u64], lanes: usize, columns: &[u32], rows: &[&[u32]], factors: &[u32]) {
        let degree = self.degree as u32;
        let width = self.base_width();
        let spread: Vec<u32> = columns.iter().flat_map(|c| (0..degree).map(move |j| c * degree * degree + j)).collect();
        let mut part = Vec::with_capacity(rows.len() * lanes * width);
        for left in 0..self.degree {
            part.clear();
            for factor in factors.chunks_exact(self.one.len()).take(rows.len() * lanes) {
                part.extend_from_slice(&factor[left * width..][..width]);
            }
            let offset = left * self.degree * self.base.sizes().stride(lanes);
            self.base.accumulate(&mut sums[offset..], lanes, &spread, rows, &part);
        }
    }

    fn drain(&self, sums: &mut [u64], scalars: &mut [u32]) -> bool {
        let degree = self.degree;
        let width = self.base_width();
        let length = scalars.len() / degree;
        let mut buffer = vec![0; (degree + 1) * degree * length];
        let (products, coordinates) = buffer.split_at_mut(degree * degree * length);
        let stride = sums.len() / (degree * degree);
        for (sums, product) in sums.chunks_exact_mut(stride).zip(products.chunks_exact_mut(length)) {
            self.base.drain(sums, product);
        }
        for constant in &self.table {
            let product = &products[(constant.left * degree + constant.right) * length..][..length];
            self.base.add_scaled(&mut coordinates[constant.target * length..][..length], product, &constant.value);
        }
        for (index, scalar) in scalars.chunks_exact_mut(width).enumerate() {
            scalar.copy_from_slice(&coordinates[index % degree * length + index / degree * width..][..width]);
        }
        scalars.iter().any(|&word| word != 0)
    }

    fn add_scaled(&self, target: &mut [u32], source: &[u32], factor: &[u32]) {
        // Multiplying by `factor` is linear over the prime field: row j is the image of eⱼ.
        let length = factor.len();
        let width = self.base_width();
        let mut images = vec![0; self.degree * length];
        for constant in &self.table {
            let entry = &mut images[constant.right * length + constant.target * width..][..width];
            self.base.add_scaled(entry, &factor[constant.left * width..][..width], &constant.value);
        }
        for (target, source) in target.chunks_exact_mut(length).zip(source.chunks_exact(length)) {
            for (image, coordinate) in images.chunks_exact(length).zip(source.chunks_exact(width)) {
                self.base.add_scaled(target, image, coordinate);
            }
        }
    }

    fn negate(&self, scalars: &mut [u32]) {
        self.base.negate(scalars);
    }

    fn invert(&self, scalar: &mut [u32]) {
        let mut coordinates = vec![0; self.degree * self.limbs];
        self.decode(scalar, &mut coordinates);
        (self.inverter)(&mut coordinates);
        self.encode(&coordinates, scalar);
    }

    fn randomize(&self, rng: &mut Rng, scalars: &mut [u32]) {
        self.base.randomize(rng, scalars);
    }
}

impl TunedKernel for ExtensionKernel {
    fn encode(&self, coordinates: &[u64], scalar: &mut [u32]) {
        self.base.encode_all(coordinates, scalar, self.limbs);
    }

    fn decode(&self, scalar: &[u32], coordinates: &mut [u64]) {
        self.base.decode_all(scalar, coordinates, self.limbs);
    }
}
