//! Each elimination kernel on the dense matrices of random quadrics, and univariate arithmetic.

use divan::Bencher;
use escalier::field::{BinaryField, ExtensionField, PrimeField};
use escalier::prelude::*;
use escalier::{Domain, DynamicRing, KernelChoice, Options, Rng, UnivariateRing, systems};

fn main() {
    divan::main();
}

fn eliminate<D: Domain>(bencher: Bencher, field: D, kernel: KernelChoice) {
    let ring =
        DynamicRing::with(field, DegRevLex, (0..12).map(|index| format!("x{index}"))).expect("the names are valid");
    let (system, f4) =
        (systems::random_quadrics(&ring, 22, 0).0, F4::new().options(Options::new().threads(1).kernel(kernel)));
    bencher.bench(|| f4.run(&system).expect("there is no bound"));
}

fn prime(prime: u64) -> PrimeField {
    PrimeField::new(prime).expect("it is a prime")
}

macro_rules! kernels {
    ($($name:ident: $field:expr,)*) => {$(
        #[divan::bench(args = KernelChoice::available(), sample_count = 5)]
        fn $name(bencher: Bencher, kernel: &KernelChoice) {
            eliminate(bencher, $field, *kernel);
        }
    )*};
}

kernels! {
    bits_1: prime(2),
    bits_16: prime(65521),
    bits_31: prime(2147483647),
    goldilocks: prime(0xffff_ffff_0000_0001),
    bn254: ark_bn254::Fr::from(0),
    gf_256: BinaryField::new("a", 8, 0x1b).expect("the modulus is irreducible"),
    mersenne_squared: ExtensionField::new(prime(2147483647), "i", &[1, 0, 1]).expect("the modulus is irreducible"),
}

#[divan::bench(sample_count = 1)]
fn roots_of_degree_10000_over_bn254(bencher: Bencher) {
    let (ring, mut rng) = (UnivariateRing::new(ark_bn254::Fr::from(0)), Rng::new(0));
    let polynomial: Vec<ark_bn254::Fr> = (0..=10_000).map(|_| Field::sample(&mut rng)).collect();
    bencher.bench(|| ring.roots(&polynomial).expect("the field is finite"));
}
