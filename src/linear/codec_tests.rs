//! Every tuned kernel against the generic one.

use super::*;
use crate::control::Rng;
use crate::extension::ExtensionField;
use crate::field::{BinaryField, PrimeField, Rational, WidePrimeField, primality};
use crate::kernel::{BAND_ROWS, Kernel, PackedRows};
use dashu_int::UBig;

/// Runs each operation of a kernel on the elements that `draw` gives.
fn exercise<D: Domain, K: Kernel + ?Sized>(
    codec: &Codec<D>,
    kernel: &K,
    [lanes, rows, column_count]: [usize; 3],
    mut draw: impl FnMut() -> D::Element,
) -> Vec<D::Element> {
    let columns: Vec<u32> = (0..column_count - 2).map(|j| (j * 5 % column_count) as u32).collect();
    let mut words =
        |count: usize| codec.encode(&(0..count).map(|_| draw()).collect::<Vec<_>>()).into_words::<K::Word>();
    let width = kernel.sizes().width;
    let stride = kernel.sizes().stride(lanes);
    let mut sums = vec![kernel.empty_sum(); column_count * stride];
    for _ in 0..3 {
        let matrix: Vec<_> = (0..rows).map(|_| words(columns.len())).collect();
        let matrix: Vec<_> = matrix.iter().map(Vec::as_slice).collect();
        kernel.accumulate(&mut sums, lanes, &columns, &matrix, &words(rows * lanes));
    }
    let mut scalars = vec![kernel.zero(); column_count * lanes * width];
    for (sums, scalars) in sums.chunks_mut(stride).zip(scalars.chunks_mut(lanes * width)) {
        let nonzero = kernel.drain(sums, scalars);
        assert_eq!(nonzero, scalars.iter().any(|word| *word != kernel.zero()));
        assert!(!kernel.drain(sums, &mut scalars.to_vec()));
    }
    kernel.add_scaled(&mut scalars, &words(20), &words(1));
    kernel.scatter(&mut scalars, &columns, &words(columns.len()), &words(1));
    kernel.negate(&mut scalars);
    if scalars[..width].iter().any(|word| *word != kernel.zero()) {
        kernel.invert(&mut scalars[..width]);
    }
    let elements = codec.decode(&Scalars::new(scalars.clone()));
    let mut cancelled = codec.encode(&elements).into_words::<K::Word>();
    kernel.negate(&mut cancelled);
    kernel.add_scaled(&mut cancelled, &scalars, kernel.one());
    assert!(cancelled.iter().all(|word| *word == kernel.zero()), "zero has one form");
    elements
}

fn agree<D: Domain>(field: D) {
    let finite = field.as_finite().unwrap();
    let half = field.reciprocal(&field.integer(2)).unwrap_or(field.integer(1));
    for choice in KernelChoice::available().into_iter().skip(1) {
        let tuned = Codec::new(&field, choice);
        let Codec::Tuned(kernel, _) = &tuned else { panic!("{field:?} has no tuned kernel") };
        let generic = Arc::new(GenericKernel::new(&field));
        let sizes = kernel.sizes();
        // The largest residue in the kernel's own form, whatever it stands for.
        let mut rng = Rng::new(1);
        let mut many = vec![0; 64 * sizes.width];
        kernel.randomize(&mut rng, &mut many);
        let largest = many.chunks(sizes.width).max_by(|a, b| a.iter().rev().cmp(b.iter().rev())).unwrap();
        let extremes = [
            half.clone(),
            field.negative(&half),
            field.integer(-1),
            tuned.decode(&Scalars::new(largest.to_vec())).remove(0),
        ];
        let all_lanes = (0..9).map(|bit| 1 << bit).filter(|&lanes| sizes.lanes_for(lanes) == lanes);
        for (lanes, rows) in all_lanes.flat_map(|lanes| [1, 2, 4, 11, BAND_ROWS].map(|rows| (lanes, rows))) {
            // Both are primes, so multiples of 5 scatter the columns. Kernels on one word take longer strips.
            let shape = [lanes, rows, if sizes.width == 1 { 47 } else { 23 }];
            for pattern in 0..6 {
                let draws = || {
                    let (mut rng, extremes, finite) = (Rng::new(rows as u64), &extremes, &finite);
                    move || match pattern {
                        4 => extremes[rng.below(4) as usize].clone(),
                        5 => finite.random(&mut rng),
                        _ => extremes[pattern].clone(),
                    }
                };
                let expected = exercise(&Codec::Generic(generic.clone()), &*generic, shape, draws());
                assert!(exercise(&tuned, &**kernel, shape, draws()) == expected, "{field:?} {choice:?} {lanes} {rows}");
            }
        }
    }
}

#[test]
fn packed_rows_add_up_as_plain_ones_do() {
    let start = 9;
    let choices = KernelChoice::available().into_iter().skip(1);
    for (choice, length) in choices.flat_map(|choice| [(choice, 150), (choice, 900)]) {
        let Codec::Tuned(kernel, _) = Codec::new(&PrimeField::new(2).unwrap(), choice) else { panic!() };
        let (packing, lanes) = (kernel.packing().unwrap(), kernel.sizes().max_lanes);
        let stride = kernel.sizes().stride(lanes);
        // Some columns come twice. The leads lie after them.
        let columns: Vec<u32> = (0..(length - start) as u32).rev().map(|position| position % 101).collect();
        let leads: Vec<u32> = (101..101 + BAND_ROWS as u32).collect();
        let mut words = vec![0; 96 * length];
        let mut factors = vec![0; BAND_ROWS * lanes];
        kernel.randomize(&mut Rng::new(1), &mut words);
        kernel.randomize(&mut Rng::new(2), &mut factors);
        factors[lanes..2 * lanes].fill(0);
        let packed = packing.pack(&words, length);
        for indices in [(0..64).collect(), (37..96).collect(), vec![3, 5, 34, 35, 95], vec![70, 69, 2, 12]] {
            let [mut singly, mut plain, mut given, mut moved] = [(); 4].map(|()| vec![0; (101 + BAND_ROWS) * stride]);
            let rows: Vec<_> = indices.iter().map(|&row| &words[row as usize * length + start..]).collect();
            for ((row, factors), &lead) in rows.iter().zip(factors.chunks(lanes)).zip(&leads) {
                kernel.accumulate(&mut singly, lanes, &columns, &[row], factors);
                kernel.accumulate(&mut moved, lanes, &[lead], &[&[1]], factors);
            }
            kernel.accumulate(&mut plain, lanes, &columns, &rows, &factors);
            let rows = || PackedRows { words: &packed, length, start, indices: &indices };
            packing.accumulate(&mut given, &columns, rows(), &factors);
            packing.substitute(&mut moved, &columns, rows(), &leads);
            assert!(plain == singly && given == singly && moved == singly && singly.iter().any(|&sum| sum != 0));
        }
    }
}

/// The primes next to 2^bits.
fn neighbours(bits: usize) -> [UBig; 2] {
    let power = UBig::ONE << bits;
    let below = (1u32..).map(|gap| &power - gap).find(primality::is_prime).unwrap();
    [below, (1u32..).map(|gap| &power + gap).find(primality::is_prime).unwrap()]
}

#[test]
fn word_kernels_agree_with_the_generic_one() {
    let edges = [2, 8, 13, 15, 16, 30, 31, 32, 52, 63].into_iter().flat_map(neighbours);
    let special = [2, 7, 32003, 43691, 2013265921, 1717986953, crate::kernel::word::GOLDILOCKS, u64::MAX - 58];
    for prime in edges.map(|prime| u64::try_from(prime).unwrap()).chain(special).filter(|&p| PrimeField::new(p).is_ok())
    {
        agree(PrimeField::new(prime).unwrap());
    }
}

#[test]
fn wide_kernels_agree_with_the_generic_one() {
    let edges = [64, 104, 128, 156, 166, 192, 208, 256, 258, 260, 384, 396, 416].into_iter().flat_map(neighbours);
    for prime in edges.chain(neighbours(768).into_iter().take(1)) {
        agree(WidePrimeField::<12>::new(&Rational::whole(prime)).unwrap());
    }
    agree(ark_bn254::Fr::from(0));
}

#[test]
fn extension_kernels_agree_with_the_generic_one() {
    for (degree, tail) in [
        (2, 3),
        (4, 3),
        (5, 5),
        (7, 3),
        (8, 0x1b),
        (9, 3),
        (32, 0x8d),
        (33, 0x401),
        (64, 0x1b),
        (65, 0x40001),
        (128, 0x87),
    ] {
        agree(BinaryField::new("a", degree, tail).unwrap());
    }
    agree(ExtensionField::new(PrimeField::new(3).unwrap(), "a", &[1, 2, 0, 1]).unwrap());
    agree(ExtensionField::new(PrimeField::new(2147483647).unwrap(), "a", &[1, 0, 1]).unwrap());
    agree(ExtensionField::new(BinaryField::new("a", 2, 3).unwrap(), "b", &[2, 1, 1]).unwrap());
    agree(ark_bn254::Fq6::from(0));
}
