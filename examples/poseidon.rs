//! The constrained-input, constrained-output problem for a Poseidon-style permutation over Goldilocks: find an
//! input that ends in 0 and whose output ends in a given value. There are three cells, and three rounds of x^7.

use escalier::prelude::*;
use escalier::{Polynomial, Rng};

type Goldilocks = Fp<0xffff_ffff_0000_0001>;
type R = Ring<Goldilocks, DegRevLex, 3>;

/// A partial round: add constants, raise the first cell to the seventh power, and mix by the matrix 1 + J.
/// `sbox` is given the first cell, and returns its power.
fn round(
    state: [Polynomial<R>; 3],
    constants: [Goldilocks; 3],
    sbox: impl FnOnce(Polynomial<R>) -> Polynomial<R>,
) -> [Polynomial<R>; 3] {
    let [a, b, c] = std::array::from_fn(|cell| &state[cell] + state[cell].ring().constant(constants[cell]));
    let a = sbox(a);
    let sum = &a + &b + &c;
    [a + &sum, b + &sum, c + sum]
}

fn main() -> escalier::Result<()> {
    let (ring, mut rng) = (R::new(["s2", "s1", "a"]), Rng::new(7));
    let constants: [[Goldilocks; 3]; 3] =
        std::array::from_fn(|_| std::array::from_fn(|_| Goldilocks::sample(&mut rng)));
    let [secret, b] = [(); 2].map(|()| ring.constant(Goldilocks::sample(&mut rng)));
    let last_cell = |a: &Polynomial<R>| {
        let [.., last] =
            constants.iter().fold([a.clone(), b.clone(), ring.zero()], |state, &c| round(state, c, |x| x.pow(7)));
        last
    };
    let target = last_cell(&secret);

    // The first two S-boxes get a variable for their output, which keeps the degree at 7.
    let ([s2, s1, a], mut system) = (ring.variables(), Vec::new());
    let mut state = [a, b.clone(), ring.zero()];
    for (output, constants) in [s1, s2].into_iter().zip(constants) {
        state = round(state, constants, |x| {
            system.push(x.pow(7) - &output);
            output
        });
    }
    system.push(&round(state, constants[2], |x| x.pow(7))[2] - &target);

    let inputs: Vec<Polynomial<R>> = ring.ideal(system).solve()?.iter().map(|point| ring.constant(point[2])).collect();
    println!("With b = {b}, the last cell is {target} for a in {inputs:?}.");
    assert!(inputs.contains(&secret) && inputs.iter().all(|input| last_cell(input) == target));
    Ok(())
}
