//! The way from a field to its kernel: a tuned one if the field shows its structure, else the generic one.

use super::finite::Coordinates;
use super::{Domain, Finite};
use crate::control::Rng;
use crate::kernel::carryless::BinaryModulus;
use crate::kernel::isa::Isa;
use crate::kernel::{self, ExtensionKernel, Kernel, KernelChoice, Shape, StructureConstant, TunedKernel};
use smallvec::smallvec;

/// Above this degree an extension's k² sums a lane take more memory than they save time.
const MAX_TUNED_DEGREE: usize = 16;

pub(crate) type Word<C> = <<C as Codec>::Kernel as Kernel>::Word;

/// A kernel, and the conversions between its scalars and a field's elements.
pub(crate) trait Codec: Send + Sync + 'static {
    type Element: Send + Sync;
    type Kernel: Kernel + ?Sized;

    fn kernel(&self) -> &Self::Kernel;
    fn encode(&self, element: &Self::Element, words: &mut Vec<Word<Self>>);
    fn decode(&self, scalar: &[Word<Self>]) -> Self::Element;

    fn encode_all(&self, elements: &[Self::Element]) -> Vec<Word<Self>> {
        let mut words = Vec::with_capacity(elements.len() * self.kernel().shape().width);
        elements.iter().for_each(|element| self.encode(element, &mut words));
        words
    }

    fn decode_all(&self, words: &[Word<Self>]) -> Vec<Self::Element> {
        words.chunks_exact(self.kernel().shape().width).map(|scalar| self.decode(scalar)).collect()
    }
}

/// Evaluates `$body` with `$codec` bound to the best [`Codec`] of a field.
macro_rules! with_codec {
    ($field:expr, $choice:expr, |$codec:ident| $body:expr) => {
        match $crate::field::codec::Tuned::new($field, $choice) {
            Some($codec) => $body,
            None => {
                let $codec = $crate::field::codec::Generic::new($field);
                $body
            }
        }
    };
}
pub(crate) use with_codec;

pub(crate) struct Tuned<E> {
    kernel: Box<dyn TunedKernel>,
    width: usize,
    finite: Finite<E>,
}

impl<E: Clone + PartialEq + 'static> Tuned<E> {
    pub fn new<D: Domain<Element = E>>(field: &D, choice: KernelChoice) -> Option<Self> {
        let finite = field.as_finite().filter(|_| choice != KernelChoice::Generic)?;
        let isa = Isa::best(choice);
        let kernel = match binary_modulus(field, &finite) {
            Some(modulus) => modulus.kernel(isa),
            None if finite.degree() == 1 && finite.basis_element(0) == field.one_element() => {
                kernel::for_prime(&finite.prime, isa)?
            }
            None if finite.degree() <= MAX_TUNED_DEGREE => {
                extension(field, &finite, kernel::for_prime(&finite.prime, isa)?)
            }
            None => return None,
        };
        Some(Self { width: kernel.shape().width, kernel, finite })
    }
}

/// The modulus of a field of characteristic 2 whose basis is the powers of one element.
fn binary_modulus<D: Domain>(field: &D, finite: &Finite<D::Element>) -> Option<BinaryModulus> {
    if finite.prime != 2u8.into() || !(2..=128).contains(&finite.degree()) {
        return None;
    }
    let (root, mut power) = (finite.basis_element(1), field.one_element());
    for index in 0..finite.degree() {
        if power != finite.basis_element(index) {
            return None;
        }
        power = field.product(&power, &root);
    }
    let tail = finite.coordinates(&power).iter().rfold(0, |bits, &bit| bits << 1 | u128::from(bit));
    Some(BinaryModulus::new(finite.degree() as u32, tail))
}

fn extension<D: Domain>(field: &D, finite: &Finite<D::Element>, base: Box<dyn TunedKernel>) -> Box<dyn TunedKernel> {
    let (degree, limbs, width) = (finite.degree(), finite.limbs(), base.shape().width);
    let encode = |element: &D::Element| {
        let mut words = vec![0; degree * width];
        for (coordinate, scalar) in finite.coordinates(element).chunks_exact(limbs).zip(words.chunks_exact_mut(width)) {
            base.encode(coordinate, scalar);
        }
        words
    };
    let mut table = Vec::new();
    for (left, right) in (0..degree * degree).map(|index| (index / degree, index % degree)) {
        let product = encode(&field.product(&finite.basis_element(left), &finite.basis_element(right)));
        let nonzero = product.chunks_exact(width).enumerate().filter(|(_, value)| value.iter().any(|&word| word != 0));
        table.extend(nonzero.map(|(target, value)| StructureConstant { left, right, target, value: value.to_vec() }));
    }
    let (one, field, finite) = (encode(&field.one_element()), field.clone(), finite.clone());
    let inverter = Box::new(move |coordinates: &mut [u64]| {
        let inverse = field.reciprocal(&finite.element(coordinates)).expect("pivots are not zero");
        finite.write_coordinates(&inverse, coordinates);
    });
    Box::new(ExtensionKernel { base, degree, limbs, table, one, inverter })
}

impl<E: Send + Sync + 'static> Codec for Tuned<E> {
    type Element = E;
    type Kernel = dyn TunedKernel;

    fn kernel(&self) -> &Self::Kernel {
        &*self.kernel
    }

    fn encode(&self, element: &E, words: &mut Vec<u32>) {
        let start = words.len();
        words.resize(start + self.width, 0);
        self.kernel.encode(&self.finite.coordinates(element), &mut words[start..]);
    }

    fn decode(&self, scalar: &[u32]) -> E {
        let mut coordinates: Coordinates = smallvec![0; self.finite.length()];
        self.kernel.decode(scalar, &mut coordinates);
        self.finite.element(&coordinates)
    }

    fn decode_all(&self, words: &[u32]) -> Vec<E> {
        let mut coordinates = vec![0; words.len() / self.width * self.finite.length()];
        self.kernel.decode_all(words, &mut coordinates, self.finite.length());
        coordinates.chunks_exact(self.finite.length()).map(|limbs| self.finite.element(limbs)).collect()
    }

    fn encode_all(&self, elements: &[E]) -> Vec<u32> {
        let (mut words, mut coordinates) = (vec![0; elements.len() * self.width], vec![0; self.finite.length()]);
        for (element, scalar) in elements.iter().zip(words.chunks_exact_mut(self.width)) {
            self.finite.write_coordinates(element, &mut coordinates);
            self.kernel.encode(&coordinates, scalar);
        }
        words
    }
}

/// The kernel that any field gets: a word is an element, and so is a sum.
pub(crate) struct Generic<D: Domain> {
    field: D,
    one: [D::Element; 1],
    finite: Option<Finite<D::Element>>,
}

impl<D: Domain> Generic<D> {
    pub fn new(field: &D) -> Self {
        Self { field: field.clone(), one: [field.one_element()], finite: field.as_finite() }
    }
}

impl<D: Domain> Codec for Generic<D> {
    type Element = D::Element;
    type Kernel = Self;

    fn kernel(&self) -> &Self {
        self
    }

    fn encode(&self, element: &D::Element, words: &mut Vec<D::Element>) {
        words.push(element.clone());
    }

    fn decode(&self, scalar: &[D::Element]) -> D::Element {
        scalar[0].clone()
    }
}

impl<D: Domain> Kernel for Generic<D> {
    type Word = D::Element;
    type Sum = D::Element;

    fn shape(&self) -> Shape {
        Shape { width: 1, min_lanes: 1, max_lanes: 4, sum_length: 1, lane_gain: 1 }
    }

    fn zero(&self) -> D::Element {
        self.field.zero_element()
    }

    fn empty_sum(&self) -> D::Element {
        self.field.zero_element()
    }

    fn one(&self) -> &[D::Element] {
        &self.one
    }

    fn accumulate(
        &self,
        sums: &mut [D::Element],
        lanes: usize,
        columns: &[u32],
        rows: &[&[D::Element]],
        factors: &[D::Element],
    ) {
        for (row, factors) in rows.iter().zip(factors.chunks_exact(lanes)) {
            for (&column, coefficient) in columns.iter().zip(*row).filter(|(_, c)| !self.field.vanishes(c)) {
                self.field.add_multiple(&mut sums[column as usize * lanes..][..lanes], factors, coefficient);
            }
        }
    }

    fn drain(&self, sums: &mut [D::Element], scalars: &mut [D::Element]) -> bool {
        for (sum, scalar) in sums.iter_mut().zip(scalars.iter_mut()) {
            *scalar = std::mem::replace(sum, self.zero());
        }
        scalars.iter().any(|scalar| !self.field.vanishes(scalar))
    }

    fn add_scaled(&self, target: &mut [D::Element], source: &[D::Element], factor: &[D::Element]) {
        self.field.add_multiple(target, source, &factor[0]);
    }

    fn negate(&self, scalars: &mut [D::Element]) {
        scalars.iter_mut().for_each(|scalar| *scalar = self.field.negative(scalar));
    }

    fn invert(&self, scalar: &mut [D::Element]) {
        scalar[0] = self.field.reciprocal(&scalar[0]).expect("pivots are not zero");
    }

    fn randomize(&self, rng: &mut Rng, scalars: &mut [D::Element]) {
        let finite = self.finite.as_ref().expect("only finite fields are sampled");
        scalars.fill_with(|| finite.random(rng));
    }
}

#[cfg(test)]
#[path = "codec_tests.rs"]
mod tests;
