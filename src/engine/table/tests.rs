//! Tables, the index of divisors and the queue, against plain exponents.

use super::*;
use crate::control::Rng;
use crate::order::ErasedOrder;

fn random_monomials(count: usize, variables: usize, bound: u64) -> Vec<Vec<u32>> {
    let mut rng = Rng::new(bound);
    (0..count).map(|_| (0..variables).map(|_| rng.below(bound) as u32).collect()).collect()
}

fn table_of(order: &ErasedOrder, monomials: &[Vec<u32>]) -> (Table, Vec<u32>) {
    let mut table = Table::new(Layout::new(monomials[0].len(), order.clone()));
    let ids = monomials.iter().map(|monomial| table.insert_exponents(monomial).unwrap()).collect();
    (table, ids)
}

#[test]
fn numbers_are_unique_and_outlast_widening() {
    let monomials = [random_monomials(300, 5, 3), random_monomials(9, 5, 1 << 20)].concat();
    let (table, ids) = table_of(&ErasedOrder::DEGREVLEX, &monomials);
    assert_eq!(table.exponents(&ids), monomials.concat());
    assert_eq!(table.len(), std::collections::BTreeSet::from_iter(&monomials).len());
}

#[test]
fn products_are_sums_of_exponents_or_overflow() {
    for variables in [3, 12, 20, 30, 50] {
        let monomials = random_monomials(100, variables, 60);
        let (mut table, ids) = table_of(&ErasedOrder::DEGREVLEX, &monomials);
        let multiplier = Words::from_slice(table.get(ids[0]));
        let mut products = vec![0; ids.len()];
        table.insert_products(&multiplier, None, &ids, &mut products).unwrap();
        let sums = monomials.iter().flat_map(|monomial| monomial.iter().zip(&monomials[0]).map(|(a, b)| a + b));
        assert!(sums.eq(table.exponents(&products)));
    }
    let (mut table, ids) = table_of(&ErasedOrder::DEGREVLEX, &[vec![64]]);
    assert!(table.insert_products(&[64], None, &ids, &mut [0]).is_err());
}

#[test]
fn sorting_and_the_queue_follow_the_order() {
    let sizes = [(6, 4), (6, 100), (3, 600), (70, 2)];
    let orders = [ErasedOrder::DEGREVLEX, ErasedOrder::LEX];
    for (order, (variables, bound)) in orders.iter().flat_map(|order| sizes.map(|size| (order.clone(), size))) {
        let mut monomials = random_monomials(500, variables, bound);
        let (table, ids) = table_of(&order, &monomials);
        monomials.sort_by(|a, b| order.compare(&b[..], &a[..]));
        monomials.dedup();
        let mut sorted: Vec<u32> = (0..table.len() as u32).collect();
        table.sort_descending(&mut sorted);
        assert_eq!(table.exponents(&sorted), monomials.concat());
        let mut queue = Queue::default();
        queue.grow(&table);
        // After a few turns through the heap, the queue ranks the monomials.
        for _ in 0..6 {
            queue.extend(&table, &ids);
            assert_eq!(Vec::from_iter(std::iter::from_fn(|| queue.pop(&table))), sorted);
        }
    }
}

#[test]
fn the_oldest_divisor_is_found() {
    for bound in [5, 40] {
        let monomials = random_monomials(900, 8, bound);
        let (table, ids) = table_of(&ErasedOrder::DEGREVLEX, &monomials);
        let mut index = DivisorIndex::default();
        for &id in &ids[..600] {
            index.push(&table.layout, table.get(id));
        }
        for (monomial, &id) in monomials.iter().zip(&ids) {
            let expected = monomials[..600].iter().position(|known| known.iter().zip(monomial).all(|(a, b)| a <= b));
            assert_eq!(index.first_active(&table.layout, table.get(id), |entry| table.get(ids[entry])), expected);
        }
    }
}
