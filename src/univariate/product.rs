//! Products: schoolbook, Karatsuba's, and by transforms.

use super::UnivariateRing;
use crate::field::{Domain, may_be_finite};
use crate::kernel::Isa;
use crate::kernel::ntt::{Convolution, MIN_LENGTH, Spectrum};
use std::ops::Range;
use std::slice::from_ref;

/// From this length on, transforms or Karatsuba's method beat the schoolbook: for elements of one word, and of more.
const FAST_LENGTH_OF_WORDS: usize = 40;
const FAST_LENGTH_OF_LIMBS: usize = 12;

/// A polynomial modulo x^length − 1, ready to be a factor any number of times.
pub(super) enum Prepared<E> {
    Spectrum(Spectrum),
    /// For a short polynomial, or a field without transforms.
    Coefficients {
        coefficients: Vec<E>,
        length: usize,
    },
}

impl<D: Domain> UnivariateRing<D> {
    /// a · b.
    pub fn multiply(&self, a: &[D::Element], b: &[D::Element]) -> Vec<D::Element> {
        let a = self.significant(a);
        let b = self.significant(b);
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        if short.is_empty() {
            return Vec::new();
        }
        let count = a.len() + b.len() - 1;
        if short.len() < self.fast_length() {
            let mut product = vec![self.field.zero_element(); count];
            for (offset, factor) in short.iter().enumerate() {
                self.field.add_multiple(&mut product[offset..], long, factor);
            }
            return product;
        }
        if self.convolution().is_none() {
            return self.karatsuba(short, long);
        }
        let left = self.prepare(a, count);
        if std::ptr::eq(a, b) {
            return self.convolve(&[[&left, &left]], 0..count);
        }
        self.convolve(&[[&left, &self.prepare(b, count)]], 0..count)
    }

    pub(super) fn fast_length(&self) -> usize {
        match &self.finite {
            Some(finite) if finite.length() == 1 => FAST_LENGTH_OF_WORDS,
            _ => FAST_LENGTH_OF_LIMBS,
        }
    }

    fn karatsuba(&self, short: &[D::Element], long: &[D::Element]) -> Vec<D::Element> {
        let half = long.len() / 2;
        let (a_low, a_high) = short.split_at(half.min(short.len()));
        let (b_low, b_high) = long.split_at(half);
        let low = self.multiply(a_low, b_low);
        let high = self.multiply(a_high, b_high);
        let middle = if a_high.is_empty() {
            self.multiply(a_low, b_high)
        } else {
            self.subtract(&self.multiply(&self.add(a_low, a_high), &self.add(b_low, b_high)), &self.add(&low, &high))
        };
        let mut product = low;
        product.resize(short.len() + long.len() - 1, self.field.zero_element());
        for (offset, part) in [(half, middle), (2 * half, high)] {
            for (sum, term) in product.iter_mut().skip(offset).zip(&part) {
                *sum = self.field.sum(sum, term);
            }
        }
        product
    }

    fn convolution(&self) -> Option<&Convolution> {
        if const { !may_be_finite::<D>() } {
            return None;
        }
        let finite = self.finite.as_ref()?;
        let prepare = || {
            let one = self.field.one_element();
            let one = match &finite.own_limbs {
                Some(limbs) => (limbs.read)(from_ref(&one)).to_vec(),
                None => finite.coordinates(&one).to_vec(),
            };
            (finite.degree() == 1).then(|| Convolution::new(&finite.prime, &one, Isa::best(self.kernel)))
        };
        self.convolution.get_or_init(prepare).as_ref()
    }

    /// Gives back the memory that was kept for further products.
    pub(crate) fn free_buffers(&self) {
        if let Some(Some(convolution)) = self.convolution.get() {
            convolution.free_buffers();
        }
    }

    /// a modulo x^`length` − 1, with all `length` coefficients.
    pub(super) fn wrap(&self, a: &[D::Element], length: usize) -> Vec<D::Element> {
        let (low, high) = a.split_at(length.min(a.len()));
        let mut wrapped = low.to_vec();
        wrapped.resize(length, self.field.zero_element());
        for part in high.chunks(length) {
            for (sum, term) in wrapped.iter_mut().zip(part) {
                *sum = self.field.sum(sum, term);
            }
        }
        wrapped
    }

    /// a modulo x^length − 1, where the length is the first power of two from `least` on.
    pub(super) fn prepare(&self, a: &[D::Element], least: usize) -> Prepared<D::Element> {
        let length = least.next_power_of_two();
        if a.len() > length {
            return self.prepare(&self.wrap(a, length), length);
        }
        if length >= self.fast_length().max(MIN_LENGTH)
            && let Some(convolution) = self.convolution()
            && let Some(finite) = &self.finite
        {
            return Prepared::Spectrum(match &finite.own_limbs {
                Some(limbs) => convolution.spectrum((limbs.read)(a), length, self.threads),
                None => convolution.spectrum(&finite.all_coordinates(a), length, self.threads),
            });
        }
        Prepared::Coefficients { coefficients: a.to_vec(), length }
    }

    /// All coefficients in `range` of the sum of one or two products. The factors were prepared for one length.
    pub(super) fn convolve(&self, pairs: &[[&Prepared<D::Element>; 2]], range: Range<usize>) -> Vec<D::Element> {
        let mut spectra: Vec<[&Spectrum; 2]> = Vec::new();
        let mut sum = Vec::new();
        for pair in pairs {
            match pair {
                [Prepared::Spectrum(a), Prepared::Spectrum(b)] => spectra.push([a, b]),
                [
                    Prepared::Coefficients { coefficients: a, length },
                    Prepared::Coefficients { coefficients: b, .. },
                ] => {
                    sum = self.wrap(&self.add(&sum, &self.multiply(a, b)), *length);
                }
                _ => unreachable!("one length has one form"),
            }
        }
        if spectra.is_empty() {
            return sum[range].to_vec();
        }
        let (convolution, finite) = self.convolution().zip(self.finite.as_ref()).expect("there are spectra");
        let Some(limbs) = &finite.own_limbs else {
            let mut coordinates = vec![0; range.len() * finite.length()];
            convolution.sum_of_products(&spectra, range.start, &mut coordinates, self.threads);
            return finite.all_elements(&coordinates);
        };
        let mut coefficients = vec![self.field.zero_element(); range.len()];
        convolution.sum_of_products(&spectra, range.start, (limbs.write)(&mut coefficients), self.threads);
        coefficients
    }
}
