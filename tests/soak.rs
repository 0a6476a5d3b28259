//! The tuned paths against the plain ones, for as long as one likes:
//!
//! `SOAK_SECONDS=1800 SOAK_SEED=0 cargo test --release --test soak -- --ignored --nocapture`

#![allow(dead_code, reason = "it uses only some of the shared helpers")]

#[path = "library/custom.rs"]
mod custom;
#[path = "library/support.rs"]
mod support;

use crate::custom::Residue;
use crate::support::*;
use escalier::field::{BinaryField, ExtensionField, Gf256, PrimeField, WidePrimeField};
use escalier::prelude::*;
use escalier::{Algorithm, Budget, Domain, Error, KernelChoice, Options, Rng, Stop, systems};
use std::time::{Duration, Instant};

fn compare<D: Domain>(field: D, rng: &mut Rng) -> escalier::Result<()> {
    let is_finite = field.as_finite().is_some();
    let count = 2 + rng.below(if is_finite { 8 } else { 3 }) as usize;
    let weights =
        format!("weights:{}", (0..count).map(|_| (1 + rng.below(3)).to_string()).collect::<Vec<_>>().join(","));
    // A first row of any weights, and lex to break its ties.
    let row =
        |entry: &mut dyn FnMut(usize) -> u64| (0..count).map(|v| entry(v).to_string()).collect::<Vec<_>>().join(",");
    let ties = (0..count).map(|own| row(&mut |variable| (variable == own).into())).collect::<Vec<_>>().join(";");
    let matrix = format!("matrix:{};{ties}", row(&mut |_| rng.below(3)));
    let order = pick(rng, &["degrevlex", "degrevlex", "deglex", "lex", "block:1", "block:2", &weights, &matrix]);
    let (ring, graded) =
        (ring_over(field.clone(), order, &numbered(count)), ring_over(field, "degrevlex", &numbered(count)));
    let inputs = match rng.below(4) {
        0 => systems::random_quadrics(&ring, count - 1 + rng.below(4) as usize, rng.word()).0,
        1 => finite_system(&ring, rng, if count > 5 { 2 } else { 4 }),
        2 => (0..count + 1).map(|_| random_polynomial(&ring, rng, 12, 2)).collect(),
        _ => random_system(&ring, rng, 4, if count > 5 { 2 } else { 4 }),
    };
    let bounded = || Options::new().budget(Budget::new().timeout(Duration::from_millis(500)));
    let mut tuned =
        || bounded().seed(rng.word()).threads(1 + rng.below(3) as usize).kernel(pick(rng, &KernelChoice::available()));
    let plain = || bounded().exact(true).kernel(KernelChoice::Generic);

    // The textbook's F4 in degrevlex is the oracle, and FGLM or the walk take it to the order.
    let moved: Vec<_> = inputs.iter().map(|f| f.to_ring(&graded)).collect::<Result<_, _>>()?;
    let oracle = graded.ideal(moved.clone()).options(plain().algorithm(Algorithm::TextbookF4));
    let start = oracle.groebner_basis()?.options(plain());
    for algorithm in [Algorithm::Auto, Algorithm::Signature, Algorithm::Buchberger] {
        assert!(
            graded.ideal(moved.clone()).options(tuned().algorithm(algorithm)).groebner_basis()? == start,
            "{algorithm:?}"
        );
    }
    let expected = if start.is_zero_dimensional() {
        start.clone().options(plain()).quotient_ring()?.fglm(&ring)?.groebner_basis().clone()
    } else {
        start.walk(&ring)?
    };
    let ideal = ring.ideal(inputs.clone()).options(tuned());
    assert!(ideal.groebner_basis()? == expected);
    if start.is_zero_dimensional() && (is_finite || ring.field().as_rationals().is_some()) {
        assert!(ideal.solve()? == oracle.options(plain()).solve()?);
    }
    let (learned, trace) = F4::new().options(tuned()).learn(&moved)?;
    assert!(learned == start && trace.replay(&moved)? == start.polynomials());
    assert!(F4::new().options(tuned()).run(&inputs)? == expected);

    // These two swell outside graded orders, so they get little time, and may run out of it.
    for algorithm in [Algorithm::Signature, Algorithm::Buchberger] {
        let brief = tuned().budget(Budget::new().timeout(Duration::from_millis(20))).algorithm(algorithm);
        match ring.ideal(inputs.clone()).options(brief).groebner_basis() {
            Err(Error::Stopped(_)) => {}
            outcome => assert!(outcome? == expected, "{algorithm:?}"),
        }
    }
    Ok(())
}

/// Whether the case ended in time.
fn case(seed: u64) -> bool {
    let (rng, prime) = (&mut Rng::new(seed), |prime| PrimeField::new(prime).unwrap());
    let outcome = match seed % 16 {
        0..3 => compare(prime(2), rng),
        3..6 => compare(prime(3), rng),
        6 | 7 => compare(prime(pick(rng, &[5, 31, 251, 65521, 2147483647, 4294967311, 0xffff_ffff_0000_0001])), rng),
        8 => compare(Gf256::from_integer(0), rng),
        9 => compare(ExtensionField::new(prime(pick(rng, &[3, 2147483647])), "i", &[1, 0, 1]).unwrap(), rng),
        10 => compare(ark_bn254::Fr::from(0), rng),
        11 => compare(BinaryField::new("a", 127, 0b11).unwrap(), rng),
        12 => compare(WidePrimeField::<4>::new(&i128::MAX.into()).unwrap(), rng),
        13 => compare(ark_bn254::Fq2::from(0), rng),
        14 => compare(Residue::<101>::from_integer(0), rng),
        _ => compare(Rational::from(0), rng),
    };
    assert!(matches!(outcome, Ok(()) | Err(Error::Stopped(Stop::Time(_)))), "{outcome:?}");
    outcome.is_ok()
}

#[test]
#[ignore = "runs for SOAK_SECONDS"]
fn soak() {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let (start, first, mut finished) = (Instant::now(), setting("SOAK_SEED", 0), 0);
    let seeds = (first..).take_while(|_| start.elapsed().as_secs() < setting("SOAK_SECONDS", 60));
    let count = seeds
        .map(|seed| {
            finished += u64::from(std::panic::catch_unwind(|| case(seed)).unwrap_or_else(|_| panic!("seed {seed}")))
        })
        .count();
    println!("{finished} of {count} cases ended in time, and agreed");
    assert!(2 * finished > count as u64);
}
