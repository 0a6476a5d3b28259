//! Arithmetic in a tower of roots, at many values of the free variables at once.
//!
//! Level 0 is the field, once for each *lane*. Level j adjoins a root z with z^α = Σ cₖ·z^k, where each cₖ is of a lower
//! level. An element of level j is its α coefficients one after another. So one of a lower level is a prefix, the
//! length tells the level, and zero may be empty.

use super::Program;
use crate::circuit::Interpretation;
use crate::control::{Budget, Result};
use crate::field::{Domain, divide};
use std::borrow::Cow;
use std::collections::HashMap;

/// The budget is asked before a product of elements of this many values.
const POLLED_LENGTH: usize = 1 << 10;

/// Each cₖ of one level.
pub(super) type Relation<E> = Vec<Vec<E>>;

pub(super) struct Tower<'a, D: Domain> {
    field: &'a D,
    budget: &'a Budget,
    /// Of an element of each level.
    lengths: Vec<usize>,
    pub relations: Vec<Relation<D::Element>>,
}

impl<'a, D: Domain> Tower<'a, D> {
    pub fn new(field: &'a D, lanes: usize, budget: &'a Budget) -> Self {
        Self { field, budget, lengths: vec![lanes], relations: Vec::new() }
    }

    /// Adds a level, and returns its root.
    pub fn adjoin(&mut self, relation: Relation<D::Element>) -> Vec<D::Element> {
        let below = self.lengths[self.relations.len()];
        let mut root = vec![self.field.zero_element(); below * relation.len()];
        root[below..][..self.lengths[0]].fill(self.field.one_element());
        self.lengths.push(root.len());
        self.relations.push(relation);
        root
    }

    /// Runs the steps of a program on these values of its free variables, and returns the value of its check.
    pub fn run(&mut self, program: &Program<D::Element>, free_values: Vec<Vec<D::Element>>) -> Result<Vec<D::Element>> {
        let field = self.field;
        let mut values: HashMap<u32, InNewVariable<D::Element>> =
            program.free.iter().copied().zip(free_values.into_iter().map(|values| vec![values])).collect();
        for step in &program.steps {
            let mut relation = step.equation.interpret(program.circuit, &Running { tower: self, values: &values })?;
            let lead = relation.pop().expect("the step has a degree");
            let factor = divide(field, &field.integer(-1), &lead[0]);
            for value in relation.iter_mut().flatten() {
                *value = field.product(value, &factor);
            }
            values.insert(step.variable, if step.degree == 1 { relation } else { vec![self.adjoin(relation)] });
        }
        Ok(program.check.interpret(program.circuit, &Running { tower: self, values: &values })?.remove(0))
    }

    /// The element at the lowest level that has it.
    fn trimmed<'e>(&self, a: &'e [D::Element]) -> &'e [D::Element] {
        match a.iter().rposition(|value| !self.field.vanishes(value)) {
            Some(last) => &a[..self.lengths[self.lengths.partition_point(|&length| length <= last)]],
            None => &[],
        }
    }

    fn zeros(&self, length: usize) -> Vec<D::Element> {
        vec![self.field.zero_element(); length]
    }

    fn add(&self, target: &mut [D::Element], source: &[D::Element]) {
        for (target, source) in target.iter_mut().zip(source) {
            *target = self.field.sum(target, source);
        }
    }

    /// `target += a · b`. The target grows if it must.
    fn accumulate(&self, target: &mut Vec<D::Element>, a: &[D::Element], b: &[D::Element]) -> Result<()> {
        let [a, b] = [self.trimmed(a), self.trimmed(b)];
        if !a.is_empty() && !b.is_empty() {
            target.resize(target.len().max(a.len()).max(b.len()), self.field.zero_element());
            self.add_product(target, a, b)?;
        }
        Ok(())
    }

    /// `target += a · b`, for a target that is long enough.
    fn add_product(&self, target: &mut [D::Element], a: &[D::Element], b: &[D::Element]) -> Result<()> {
        let [a, b] = [self.trimmed(a), self.trimmed(b)];
        let [long, short] = if a.len() >= b.len() { [a, b] } else { [b, a] };
        if short.is_empty() {
            return Ok(());
        }
        if short.len() == self.lengths[0] {
            for (target, long) in target.chunks_exact_mut(short.len()).zip(long.chunks_exact(short.len())) {
                for ((target, a), b) in target.iter_mut().zip(long).zip(short) {
                    *target = self.field.sum(target, &self.field.product(a, b));
                }
            }
        } else if long.len() > short.len() {
            for (target, coefficient) in target.chunks_exact_mut(short.len()).zip(long.chunks_exact(short.len())) {
                self.add_product(target, coefficient, short)?;
            }
        } else {
            self.add(target, &self.product_within_level(a, b)?);
        }
        Ok(())
    }

    fn product_within_level(&self, a: &[D::Element], b: &[D::Element]) -> Result<Vec<D::Element>> {
        if a.len() >= POLLED_LENGTH {
            self.budget.check()?;
        }
        let level = self.lengths.partition_point(|&length| length < a.len());
        let relation = &self.relations[level - 1];
        let length = self.lengths[level - 1];
        let mut product = self.zeros(2 * a.len() - length);
        let is_dense =
            |a: &[D::Element]| a.chunks_exact(length).all(|coefficient| self.trimmed(coefficient).len() == length);
        // At the first level a product costs less than the additions that would save it.
        if level > 1 && is_dense(a) && is_dense(b) {
            self.karatsuba(&mut product, a, b, length)?;
        } else {
            for (i, a) in a.chunks_exact(length).enumerate() {
                for (j, b) in b.chunks_exact(length).enumerate() {
                    self.add_product(&mut product[(i + j) * length..], a, b)?;
                }
            }
        }
        while product.len() > a.len() {
            let end = product.len() - length;
            let (lower, top) = product.split_at_mut(end);
            for (target, coefficient) in lower[end - a.len()..].chunks_exact_mut(length).zip(relation) {
                self.add_product(target, top, coefficient)?;
            }
            product.truncate(end);
        }
        Ok(product)
    }

    /// aᵢbⱼ + aⱼbᵢ = (aᵢ − aⱼ)(bⱼ − bᵢ) + aᵢbᵢ + aⱼbⱼ, which halves the products in any characteristic.
    fn karatsuba(&self, product: &mut [D::Element], a: &[D::Element], b: &[D::Element], length: usize) -> Result<()> {
        let degree = a.len() / length;
        let part = |index: usize| index * length..(index + 1) * length;
        let difference = |whole: &[D::Element], i: usize, j: usize| -> Vec<D::Element> {
            whole[part(i)].iter().zip(&whole[part(j)]).map(|(s, t)| self.field.difference(s, t)).collect()
        };
        for i in 0..degree {
            let mut diagonal = self.zeros(length);
            self.add_product(&mut diagonal, &a[part(i)], &b[part(i)])?;
            for j in 0..degree {
                self.add(&mut product[part(i + j)], &diagonal);
                if j < i {
                    self.add_product(&mut product[part(i + j)], &difference(a, i, j), &difference(b, j, i))?;
                }
            }
        }
        Ok(())
    }

    /// Up to a fixed sign, the product of an element's conjugates over the level below `level`. It is the determinant
    /// of multiplying by the element.
    pub fn norm(&self, level: usize, mut element: Vec<D::Element>) -> Result<Vec<D::Element>> {
        let relation = &self.relations[level - 1];
        element.resize(self.lengths[level], self.field.zero_element());
        let mut rows: Vec<Vec<Vec<D::Element>>> =
            vec![element.chunks_exact(self.lengths[level - 1]).map(<[D::Element]>::to_vec).collect()];
        while rows.len() < relation.len() {
            let mut times_root = rows[rows.len() - 1].clone();
            times_root.rotate_right(1);
            let top = std::mem::take(&mut times_root[0]);
            for (target, coefficient) in times_root.iter_mut().zip(relation) {
                self.accumulate(target, &top, coefficient)?;
            }
            rows.push(times_root);
        }
        self.determinant(&rows)
    }

    /// Up to a fixed sign, and with no division (Berkowitz, 1984). A corner A grows by a row r, a column c and an
    /// entry d. Its characteristic polynomial is then multiplied by the series 1, −d, −rc, −rAc, −rA²c, ….
    fn determinant(&self, rows: &[Vec<Vec<D::Element>>]) -> Result<Vec<D::Element>> {
        let negated =
            |a: &[D::Element]| -> Vec<D::Element> { a.iter().map(|value| self.field.negative(value)).collect() };
        let one = vec![self.field.one_element(); self.lengths[0]];
        let mut polynomial = vec![one.clone()];
        for (size, row) in rows.iter().enumerate() {
            let mut series = vec![one.clone(), negated(&row[size])];
            let mut column: Vec<Vec<D::Element>> = rows[..size].iter().map(|row| row[size].clone()).collect();
            for power in 0..size {
                if power > 0 {
                    column = rows[..size].iter().map(|row| self.dot(row, &column)).collect::<Result<_>>()?;
                }
                series.push(negated(&self.dot(row, &column)?));
            }
            series.reverse();
            // In the end only the constant is wanted.
            let first = if size + 1 == rows.len() { size + 1 } else { 0 };
            polynomial =
                (first..=size + 1).map(|k| self.dot(&series[size + 1 - k..], &polynomial)).collect::<Result<_>>()?;
        }
        Ok(polynomial.remove(0))
    }

    fn dot(&self, a: &[Vec<D::Element>], b: &[Vec<D::Element>]) -> Result<Vec<D::Element>> {
        let mut sum = Vec::new();
        for (a, b) in a.iter().zip(b) {
            self.accumulate(&mut sum, a, b)?;
        }
        Ok(sum)
    }
}

/// A polynomial in the variable of the step in hand, over the tower so far.
type InNewVariable<E> = Vec<Vec<E>>;

struct Running<'a, D: Domain> {
    tower: &'a Tower<'a, D>,
    /// All but the new variable.
    values: &'a HashMap<u32, InNewVariable<D::Element>>,
}

impl<D: Domain> Interpretation<D::Element> for Running<'_, D> {
    type Value = InNewVariable<D::Element>;

    fn constant(&self, value: &D::Element) -> Self::Value {
        vec![vec![value.clone(); if self.tower.field.vanishes(value) { 0 } else { self.tower.lengths[0] }]]
    }

    fn variable(&self, variable: u32) -> Cow<'_, Self::Value> {
        match self.values.get(&variable) {
            Some(value) => Cow::Borrowed(value),
            None => Cow::Owned(vec![Vec::new(), vec![self.tower.field.one_element(); self.tower.lengths[0]]]),
        }
    }

    fn add_multiple(&self, sum: &mut Self::Value, term: &Self::Value, factor: &D::Element) {
        let field = self.tower.field;
        sum.resize(sum.len().max(term.len()), Vec::new());
        for (sum, term) in sum.iter_mut().zip(term) {
            if sum.is_empty() && *factor == field.one_element() {
                sum.clone_from(term);
            } else {
                sum.resize(sum.len().max(term.len()), field.zero_element());
                field.add_multiple(sum, term, factor);
            }
        }
    }

    fn multiply(&self, a: &Self::Value, b: &Self::Value) -> Result<Self::Value> {
        self.tower.budget.check()?;
        let mut product = vec![Vec::new(); a.len() + b.len() - 1];
        for (i, a) in a.iter().enumerate() {
            for (j, b) in b.iter().enumerate() {
                self.tower.accumulate(&mut product[i + j], a, b)?;
            }
        }
        Ok(product)
    }
}
