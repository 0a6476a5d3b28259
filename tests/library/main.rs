//! The library through its public API. It is one program, so each generic algorithm is compiled once.

mod adapters;
mod bases;
mod bounds;
mod circuits;
mod custom;
mod everyday;
mod fields;
mod ideals;
mod input;
mod journal;
mod laws;
mod layers;
mod numbers;
mod parameters;
mod plans;
mod polynomials;
mod quotients;
mod rationals;
#[cfg(feature = "serde")]
mod serialization;
mod small_primes;
mod solving;
mod structure;
mod support;
mod toolbox;
mod worked_examples;
