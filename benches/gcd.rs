//! Multivariate gcds beside FLINT's, and factorisation over the rationals.
//!
//! `FLINT_PYTHON=path/to/python cargo bench --bench gcd`, for a Python that has python-flint.

use escalier::field::PrimeField;
use escalier::{Domain, DynamicRing, Polynomial, PolynomialRing, Rational, Result, Rng, order::Lex};
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Instant;

/// Each time is the least of this many.
const SAMPLES: usize = 5;
const PRIME: u64 = (1 << 31) - 1;
const LARGEST_COEFFICIENT: u64 = 100;

/// It reads the modulus, the variables, and a line of exponents and coefficients for each polynomial.
const FLINT: &str = "
import flint, sys, timeit
prime, count = map(int, input().split())
names = ('x', count)
ring = flint.nmod_mpoly_ctx.get(names, modulus=prime) if prime else flint.fmpz_mpoly_ctx.get(names)
terms = lambda line: (list(map(int, term.split())) for term in line.split(','))
a, b = (ring.from_dict({tuple(term[:-1]): term[-1] for term in terms(line)}) for line in sys.stdin)
print(min(timeit.repeat(lambda: a.gcd(b), number=1, repeat=5)))
";

type Over<D> = DynamicRing<D, Lex>;

/// Variables, the total degree, and the random terms, of the gcd and of each cofactor. Many terms make it dense.
const SHAPES: [(&str, usize, u64, usize); 6] = [
    ("dense", 2, 60, 40_000),
    ("dense", 3, 20, 40_000),
    ("dense", 5, 7, 40_000),
    ("sparse", 4, 30, 100),
    ("sparse", 8, 20, 100),
    ("sparse", 16, 12, 200),
];

fn random<D: Domain>(ring: &Over<D>, degree: u64, terms: usize, rng: &mut Rng) -> Result<Polynomial<Over<D>>> {
    let mut all = std::collections::BTreeMap::new();
    for _ in 0..terms {
        // The gaps between random cuts are a uniform monomial of at most this degree.
        let mut cuts: Vec<u32> = (0..ring.variable_count()).map(|_| rng.below(degree + 1) as u32).chain([0]).collect();
        cuts.sort_unstable();
        let exponents: Vec<u32> = cuts.windows(2).map(|pair| pair[1] - pair[0]).collect();
        all.insert(exponents, ring.field().integer(1 + rng.below(LARGEST_COEFFICIENT) as i64));
    }
    let terms = all.into_iter().map(|(exponents, coefficient)| Ok((ring.monomial(&exponents)?, coefficient)));
    Ok(ring.polynomial(terms.collect::<Result<Vec<_>>>()?))
}

fn seconds<T>(mut work: impl FnMut() -> T) -> f64 {
    let sample = |_| {
        let start = Instant::now();
        std::hint::black_box(work());
        start.elapsed().as_secs_f64()
    };
    (0..SAMPLES).map(sample).fold(f64::INFINITY, f64::min)
}

fn flint_seconds<D: Domain>(prime: u64, pair: &[Polynomial<Over<D>>; 2]) -> Option<f64> {
    use escalier::monomial::Exponents;
    let ring = pair[0].ring();
    let mut input = format!("{prime} {}\n", ring.variable_count());
    for polynomial in pair {
        let terms = polynomial.terms().iter().map(|(monomial, coefficient)| {
            monomial.exponents().map(|exponent| format!("{exponent} ")).collect::<String>()
                + &ring.field().show(coefficient)
        });
        input += &(Vec::from_iter(terms).join(",") + "\n");
    }
    let mut python = Command::new(std::env::var_os("FLINT_PYTHON")?);
    let mut child = python.args(["-c", FLINT]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().ok()?;
    child.stdin.take()?.write_all(input.as_bytes()).ok()?;
    String::from_utf8(child.wait_with_output().ok()?.stdout).ok()?.trim().parse().ok()
}

fn gcds<D: Domain>(field: D, prime: u64) -> Result<()> {
    for (kind, variables, degree, terms) in SHAPES {
        let ring = Over::with(field.clone(), Lex, (0..variables).map(|index| format!("x{index}")))?;
        let rng = &mut Rng::new(1);
        let common = random(&ring, degree, terms, rng)?;
        let pair = [&common * random(&ring, degree, terms, rng)?, &common * random(&ring, degree, terms, rng)?];
        assert!(pair[0].gcd(&pair[1])?.exact_quotient(&common)?.is_some());
        let ours = seconds(|| pair[0].gcd(&pair[1]));
        let peer = flint_seconds(prime, &pair).map(|theirs| format!(", {:.1} times FLINT's time", ours / theirs));
        let size = pair[0].terms().len();
        println!(
            "modulo {prime}, {kind}, {variables} variables, {size} terms: {ours:.4} s{}",
            peer.unwrap_or_default()
        );
    }
    Ok(())
}

fn factorisations() -> Result<()> {
    let ring = Over::<Rational>::from_names(["x", "t"])?;
    let [x, t] = [ring.variable(0), ring.variable(1)];
    let rng = &mut Rng::new(1);
    let mut dense =
        |degree: usize| ring.univariate(0, &Vec::from_iter((0..=degree).map(|_| Rational::from(1 + rng.below(1000)))));
    // The product of x ± √2 ± √3 ± … has only factors of degree 1 and 2 modulo every prime.
    let mut swinnerton_dyer = x.clone();
    for prime in [2, 3, 5, 7, 11, 13] {
        swinnerton_dyer = swinnerton_dyer.substitute(0, &(&x - &t))?.resultant(&(t.pow(2) - prime), 1)?;
    }
    let cases = [
        ("random factors of degree 100, 150 and 250", dense(100)? * dense(150)? * dense(250)?),
        ("x^500 - 1", x.pow(500) - 1),
        ("Swinnerton-Dyer of degree 64", swinnerton_dyer),
    ];
    for (name, polynomial) in cases {
        let start = Instant::now();
        println!("{name}: {} factors in {:.2} s", polynomial.factor()?.len(), start.elapsed().as_secs_f64());
    }
    Ok(())
}

fn main() -> Result<()> {
    gcds(Rational::from(0), 0)?;
    gcds(PrimeField::new(PRIME)?, PRIME)?;
    factorisations()
}
