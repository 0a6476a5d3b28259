//! Key recovery for MiMC with five rounds over BN254, from one plaintext and its ciphertext.

use ark_bn254::Fr;
use escalier::Rng;
use escalier::prelude::*;

const ROUNDS: usize = 5;

fn encrypt(plaintext: Fr, key: Fr, constants: &[Fr]) -> Fr {
    let round = |state: Fr, constant: &Fr| {
        let mixed = state + key + constant;
        mixed * mixed * mixed
    };
    constants.iter().fold(plaintext, round) + key
}

fn main() -> escalier::Result<()> {
    let mut rng = Rng::new(2024);
    let [secret, plaintext, constants @ ..]: [Fr; ROUNDS + 2] = std::array::from_fn(|_| Fr::sample(&mut rng));
    let ciphertext = encrypt(plaintext, secret, &constants);

    // One variable for each state between two rounds, and one for the key.
    let ring = Ring::<Fr, DegRevLex, ROUNDS>::new(["s1", "s2", "s3", "s4", "k"]);
    let [between @ .., key] = ring.variables();
    let states = [&[ring.constant(plaintext)], &between[..], &[ring.constant(ciphertext) - &key]].concat();
    let ideal = ring.ideal(
        (0..ROUNDS).map(|round| (&states[round] + &key + ring.constant(constants[round])).pow(3) - &states[round + 1]),
    );

    let keys: Vec<Fr> = ideal.solve()?.iter().map(|point| point[ROUNDS - 1]).collect();
    println!("Of {} solutions, these keys lie in the field: {keys:?}", ideal.hilbert_series()?.degree());
    assert!(keys.contains(&secret) && keys.iter().all(|&key| encrypt(plaintext, key, &constants) == ciphertext));
    Ok(())
}
