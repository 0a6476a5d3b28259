//! Whole systems, and roots, through the library, on one thread.

use divan::Bencher;
use escalier::monomial::ExponentArray;
use escalier::prelude::*;
use escalier::{Buchberger, KernelChoice, Options, Polynomial, Rng, UnivariateRing, systems};

fn main() {
    divan::main();
}

type Word = Fp<2147483647>;

fn ring<K: Field, const N: usize>() -> Ring<K, DegRevLex, N, ExponentArray<N>> {
    Ring::with_order(DegRevLex, (0..N).map(|index| format!("x{index}"))).expect("the names are valid")
}

fn serial() -> Options {
    Options::new().threads(1)
}

fn time_f4<K: Field, const N: usize>(bencher: Bencher, system: &[Polynomial<Ring<K, DegRevLex, N>>], options: Options) {
    let f4 = F4::new().options(options);
    bencher.bench(|| f4.run(system).expect("there is no bound"));
}

#[divan::bench_group(sample_count = 1000)]
mod katsura_4 {
    use super::*;

    #[divan::bench]
    fn f4(bencher: Bencher) {
        time_f4(bencher, &systems::katsura(&ring::<Word, 4>()), Options::new());
    }

    #[divan::bench]
    fn buchberger(bencher: Bencher) {
        let system = systems::katsura(&ring::<Word, 4>());
        bencher.bench(|| Buchberger::new().run(&system).expect("there is no bound"));
    }
}

#[divan::bench_group(sample_count = 5)]
mod katsura_11 {
    use super::*;

    #[divan::bench(args = [false, true])]
    fn exact(bencher: Bencher, exact: bool) {
        time_f4(bencher, &systems::katsura(&ring::<Word, 11>()), serial().exact(exact));
    }

    #[divan::bench]
    fn replay(bencher: Bencher) {
        let system = systems::katsura(&ring::<Word, 11>());
        let trace = F4::new().options(serial()).learn(&system).expect("there is no bound").1;
        bencher.bench(|| trace.replay(&system).expect("the system fits"));
    }
}

#[divan::bench_group(sample_count = 1)]
mod katsura_10_over_bn254 {
    use super::*;

    #[divan::bench(args = [KernelChoice::Auto, KernelChoice::Portable], sample_count = 3)]
    fn tuned(bencher: Bencher, kernel: KernelChoice) {
        time_f4(bencher, &systems::katsura(&ring::<ark_bn254::Fr, 10>()), serial().kernel(kernel));
    }

    #[divan::bench]
    fn generic_and_exact(bencher: Bencher) {
        time_f4(
            bencher,
            &systems::katsura(&ring::<ark_bn254::Fr, 10>()),
            serial().kernel(KernelChoice::Generic).exact(true),
        );
    }
}

#[divan::bench(sample_count = 1)]
fn roots_of_degree_10000_over_bn254(bencher: Bencher) {
    let (ring, mut rng) = (UnivariateRing::new(ark_bn254::Fr::from(0)), Rng::new(0));
    let polynomial: Vec<ark_bn254::Fr> = (0..=10_000).map(|_| Field::sample(&mut rng)).collect();
    bencher.bench(|| ring.roots(&polynomial).expect("the field is finite"));
}
