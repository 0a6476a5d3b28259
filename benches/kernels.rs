//! The rate of each elimination kernel, on the reduced echelon form of a dense random matrix.

use escalier::field::{BinaryField, ExtensionField, PrimeField};
use escalier::observe::{Observer, Phase, Progress, Round};
use escalier::prelude::*;
use escalier::{Domain, KernelChoice, Options, Result, Rng};
use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// Times the first elimination, without the conversions around it.
#[derive(Default)]
struct Stopwatch {
    start: OnceLock<Instant>,
    time: OnceLock<Duration>,
}

impl Observer for Stopwatch {
    fn progress(&self, progress: &Progress) {
        if progress.phase == Phase::Elimination {
            self.start.get_or_init(Instant::now);
        }
    }

    fn round(&self, _: &Round) -> ControlFlow<()> {
        self.time.get_or_init(|| self.start.get().map_or(Duration::ZERO, Instant::elapsed));
        ControlFlow::Break(())
    }
}

/// Products a nanosecond, at the best of three runs, for `rows` forms with twice as many monomials.
fn rate<D: Domain>(field: &D, kernel: KernelChoice, rows: u32) -> Result<f64> {
    let (ring, mut rng) = (Ring::<D, DegRevLex, 2>::with(field.clone(), DegRevLex, ["x", "y"])?, Rng::new(0));
    let monomials: Vec<_> = (0..2 * rows).map(|e| ring.monomial(&[e, 2 * rows - e])).collect::<Result<_>>()?;
    let mut form = |_| ring.polynomial(monomials.iter().map(|&monomial| (monomial, field.sample_element(&mut rng))));
    let (system, mut best) = ((0..rows).map(&mut form).collect::<Vec<_>>(), Duration::MAX);
    for _ in 0..3 {
        let watch = Arc::new(Stopwatch::default());
        let options = Options::new().threads(1).exact(true).kernel(kernel).observer(watch.clone());
        F4::new().options(options).run(&system).expect_err("the stopwatch ends the run");
        best = best.min(*watch.time.get().expect("there was a round"));
    }
    // Downwards n³ − n³/3 products, and upwards n³/2.
    Ok(7.0 / 6.0 * f64::from(rows).powi(3) / best.as_nanos() as f64)
}

fn row<D: Domain>(name: &str, field: D, rows: u32) -> Result<()> {
    print!("| {name} |");
    for kernel in KernelChoice::available() {
        print!(" {:.3} |", rate(&field, kernel, if kernel == KernelChoice::Generic { 128 } else { rows })?);
    }
    println!();
    Ok(())
}

fn main() -> Result<()> {
    println!("Billions of products a second, on the kernels {:?}:", KernelChoice::available());
    row("GF(2)", PrimeField::new(2)?, 1024)?;
    row("16 bits", PrimeField::new(65521)?, 1024)?;
    row("31 bits", PrimeField::new(2147483647)?, 1024)?;
    row("Goldilocks", PrimeField::new(0xffff_ffff_0000_0001)?, 640)?;
    row("BN254", ark_bn254::Fr::from(0), 384)?;
    row("GF(2^8)", BinaryField::new("a", 8, 0x1b)?, 384)?;
    row("GF(p^2), 31 bits", ExtensionField::new(PrimeField::new(2147483647)?, "i", &[1, 0, 1])?, 512)
}
