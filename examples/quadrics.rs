//! Multivariate quadratic systems with a planted solution, over GF(2^8) and over one of ark-ff's towers.

use escalier::field::Gf256;
use escalier::prelude::*;
use escalier::systems::random_quadrics;

fn recover<K: Field, const N: usize>(names: [&str; N], equations: usize) -> escalier::Result<()> {
    let ring = Ring::<K, DegRevLex, N>::new(names);
    let (system, secret) = random_quadrics(&ring, equations, 1);
    let points = ring.ideal(system).solve()?;
    println!(
        "{equations} quadrics in {N} variables have {} solution, with {} = {}",
        points.len(),
        names[0],
        ring.constant(points[0][0].clone())
    );
    assert_eq!(points, [secret]);
    Ok(())
}

fn main() -> escalier::Result<()> {
    recover::<Gf256, 10>(["x0", "x1", "x2", "x3", "x4", "x5", "x6", "x7", "x8", "x9"], 14)?;
    recover::<ark_bn254::Fq2, 5>(["u", "v", "w", "x", "y"], 6)
}
