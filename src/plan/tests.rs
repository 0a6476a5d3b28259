//! The rules of the hand-over, on made-up rounds. `tests/library/plans.rs` has whole plans.

use super::engines::{HandOver, has_filled_in};
use crate::engine::f4::RoundFacts;
use crate::engine::signature::Effort;

const SPARSE: RoundFacts =
    RoundFacts { rows: 5000, entries: 50_000, new_polynomials: 100, basis_size: 300, has_fallen: false };

/// Whether the last of these rounds hands over.
fn hands_over(rounds: &[RoundFacts]) -> bool {
    let mut hand_over = HandOver { is_open: true };
    rounds.iter().fold(false, |_, round| hand_over.is_due(round))
}

#[test]
fn only_a_large_sparse_and_fruitful_round_hands_over() {
    assert!(hands_over(&[SPARSE]));
    assert!(!hands_over(&[RoundFacts { rows: 500, ..SPARSE }]));
    assert!(!hands_over(&[RoundFacts { rows: 25_000, ..SPARSE }]));
    assert!(!hands_over(&[RoundFacts { rows: 500, entries: 5000, ..SPARSE }]));
    assert!(!hands_over(&[RoundFacts { new_polynomials: 10, ..SPARSE }]));
}

#[test]
fn a_fall_in_degree_or_a_large_basis_closes_the_hand_over() {
    const BARREN: RoundFacts = RoundFacts { new_polynomials: 1, ..SPARSE };
    assert!(hands_over(&[BARREN, SPARSE]));
    assert!(!hands_over(&[RoundFacts { has_fallen: true, ..BARREN }, SPARSE]));
    assert!(!hands_over(&[RoundFacts { basis_size: 2000, ..BARREN }, SPARSE]));
}

#[test]
fn signatures_give_up_when_reductions_are_dense_or_useless() {
    let healthy = Effort { reductions: 1000, zero_reductions: 10, products: 500_000, monomials: 2000, degree: 9 };
    assert!(!has_filled_in(&healthy) && !has_filled_in(&Effort::default()));
    assert!(has_filled_in(&Effort { products: 5_000_000, ..healthy }));
    assert!(has_filled_in(&Effort { zero_reductions: 600, ..healthy }));
}
