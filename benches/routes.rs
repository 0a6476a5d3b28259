//! The default route against each named algorithm, on random systems: the same basis, and how much slower at worst.
//!
//! `SOAK_SECONDS=600 SOAK_SEED=0 cargo bench --bench routes`

use escalier::field::PrimeField;
use escalier::order::AnyOrder;
use escalier::{Algorithm, Budget, DynamicRing, Error, GroebnerBasis, Options, PolynomialRing, Result, Rng};
use std::time::{Duration, Instant};

type Ring = DynamicRing<PrimeField>;

const PRIME: u64 = 1_073_741_827;
const KINDS: [&str; 4] = ["sparse", "binomial", "homogeneous", "parametrising"];
const NAMED: [Algorithm; 3] = [Algorithm::F4, Algorithm::Signature, Algorithm::Buchberger];
/// Shorter runs are mostly noise.
const SHORTEST: Duration = Duration::from_millis(100);
/// A run that is stopped counts for this long, so its ratio is a lower bound.
const LONGEST: Duration = Duration::from_secs(1);

/// A term of this degree in the first `variables`.
fn term(rng: &mut Rng, variables: u64, degree: u64) -> String {
    let factors: String = (0..degree).map(|_| format!("*x{}", rng.below(variables))).collect();
    format!("{}{factors}", 1 + rng.below(PRIME - 1))
}

/// The first term has the degree, and the others have at most that.
fn polynomial(rng: &mut Rng, variables: u64, terms: u64, degree: u64, is_homogeneous: bool) -> String {
    let mut text = term(rng, variables, degree);
    for _ in 1..terms {
        let lower = if is_homogeneous { degree } else { rng.below(degree + 1) };
        text = text + "+" + &term(rng, variables, lower);
    }
    text
}

fn random_system(kind: &str, rng: &mut Rng) -> Result<(Ring, String)> {
    let variables = 6 + rng.below(6);
    let parameters = 2 + rng.below(2);
    let degree = 3 + rng.below(2);
    let equations: Vec<String> = match kind {
        "sparse" => (0..variables).map(|_| polynomial(rng, variables, 4, degree, false)).collect(),
        "binomial" => (0..variables).map(|_| polynomial(rng, variables, 2, 3 * degree, true)).collect(),
        "homogeneous" => (2..variables).map(|_| polynomial(rng, variables, 4, degree - 1, true)).collect(),
        _ => {
            (parameters..variables).map(|x| format!("x{x}+{}", polynomial(rng, parameters, 3, degree, false))).collect()
        }
    };
    let order = if kind == "parametrising" { format!("block:{parameters}") } else { "degrevlex".into() };
    let names = (0..variables).map(|index| format!("x{index}"));
    Ok((Ring::with(PrimeField::new(PRIME)?, order.parse::<AnyOrder>()?, names)?, equations.join(",")))
}

fn time(
    ring: &Ring,
    text: &str,
    algorithm: Algorithm,
    limit: Duration,
) -> Result<(Duration, Option<GroebnerBasis<Ring>>)> {
    let options = Options::new().threads(1).algorithm(algorithm).budget(Budget::new().timeout(limit));
    let ideal = ring.ideal(ring.parse_system(text)?).options(options);
    let start = Instant::now();
    match ideal.groebner_basis() {
        Ok(basis) => Ok((start.elapsed(), Some(basis))),
        Err(Error::Stopped(_)) => Ok((limit, None)),
        Err(error) => Err(error),
    }
}

fn main() -> Result<()> {
    let setting = |name: &str| -> Option<u64> { std::env::var(name).ok()?.parse().ok() };
    let end = Instant::now() + Duration::from_secs(setting("SOAK_SECONDS").unwrap_or(60));
    let mut worst = 1.0;
    let mut compared = 0;
    for seed in (setting("SOAK_SEED").unwrap_or(0)..).take_while(|_| Instant::now() < end) {
        let kind = KINDS[seed as usize % KINDS.len()];
        let (ring, text) = random_system(kind, &mut Rng::new(seed))?;
        let (default, expected) = time(&ring, &text, Algorithm::Auto, LONGEST)?;
        if default < SHORTEST {
            continue;
        }
        compared += 1;
        for algorithm in NAMED {
            let (named, basis) = time(&ring, &text, algorithm, default)?;
            assert!(basis.is_none() || expected.is_none() || basis == expected, "seed {seed}: {algorithm:?} differs");
            let ratio = default.as_secs_f64() / named.as_secs_f64();
            if ratio > worst {
                worst = ratio;
                println!("seed {seed}, {kind}: {default:.2?} by default, {named:.2?} by {algorithm:?}");
            }
        }
    }
    println!("On {compared} systems the default was at worst {worst:.1} times as slow as the best.");
    Ok(())
}
