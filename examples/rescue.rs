//! A preimage for a Rescue-style permutation over KoalaBear. Each round has a layer of cubes and a layer of cube
//! roots, whose degree as a polynomial would be over a billion. So each root gets a variable.

use escalier::prelude::*;
use escalier::{Rng, System};
use std::ops::{Add, Mul};

const PRIME: u64 = 2_130_706_433;
/// The inverse of 3 modulo p − 1.
const ONE_THIRD: u64 = (2 * PRIME - 1) / 3;
const ROUNDS: usize = 4;

type KoalaBear = Fp<PRIME>;

/// A random affine layer, on elements or on expressions.
fn mix<T>([a, b]: [T; 2], rng: &mut Rng) -> [T; 2]
where
    T: Clone + Add<Output = T> + Add<KoalaBear, Output = T> + Mul<KoalaBear, Output = T>,
{
    [(); 2].map(|()| a.clone() * KoalaBear::sample(rng) + b.clone() * KoalaBear::sample(rng) + KoalaBear::sample(rng))
}

fn hash(input: KoalaBear) -> KoalaBear {
    let mut rng = Rng::new(1);
    let mut state = [input, KoalaBear::new(0)];
    for _ in 0..ROUNDS {
        state = mix(state.map(|cell| cell.pow(3)), &mut rng);
        state = mix(state.map(|cell| cell.pow(ONE_THIRD)), &mut rng);
    }
    state[0]
}

fn main() -> escalier::Result<()> {
    let digest = hash(KoalaBear::new(2026));

    let mut system = System::<KoalaBear>::new();
    let input = system.variable("input");
    let mut rng = Rng::new(1);
    let mut state = [input.clone(), system.constant(KoalaBear::new(0))];
    for _ in 0..ROUNDS {
        state = mix(state.map(|cell| cell.pow(3)), &mut rng);
        state = mix(state.map(|cell| system.root(cell, 3)), &mut rng);
    }
    system.require_zero(&state[0] - digest);
    println!("{}", system.forecast()?);

    let preimages: Vec<KoalaBear> =
        system.solve()?.iter().map(|point| input.evaluate(point)).collect::<Result<_, _>>()?;
    println!("The preimages of {digest} are {preimages:?}.");
    assert!(preimages.contains(&KoalaBear::new(2026)) && preimages.iter().all(|&found| hash(found) == digest));
    Ok(())
}
