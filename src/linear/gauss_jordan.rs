//! Gauss–Jordan elimination on plain matrices, for the textbook algorithms and for reading results.

use crate::control::{Budget, Result, expect_count};
use crate::field::Domain;
use std::fmt;

/// A dense matrix over a field, with textbook Gauss–Jordan elimination. It prints as a table.
///
/// ```
/// use escalier::{DenseMatrix, field::PrimeField};
///
/// let matrix = DenseMatrix::new(PrimeField::new(7)?, 2, vec![vec![1, 2], vec![3, 4]])?;
/// assert_eq!(matrix.apply(&[1, 1])?, [3, 0]);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct DenseMatrix<D: Domain> {
    field: D,
    columns: usize,
    rows: Vec<Vec<D::Element>>,
}

impl<D: Domain> DenseMatrix<D> {
    /// The matrix with these rows. It fails unless each has `columns` entries, and the field is sound.
    pub fn new(field: D, columns: usize, mut rows: Vec<Vec<D::Element>>) -> Result<Self> {
        field.check_parameters()?;
        rows.iter().try_for_each(|row| expect_count("entries", row.len(), columns))?;
        for entry in rows.iter_mut().flatten() {
            field.normalize(entry);
        }
        Ok(Self { field, columns, rows })
    }

    /// The rows.
    pub fn rows(&self) -> &[Vec<D::Element>] {
        &self.rows
    }

    /// The number of columns.
    pub fn column_count(&self) -> usize {
        self.columns
    }

    /// The product with a column vector. It fails if the lengths differ.
    pub fn apply(&self, vector: &[D::Element]) -> Result<Vec<D::Element>> {
        expect_count("entries", vector.len(), self.columns)?;
        let vector = crate::field::normalized(&self.field, vector);
        Ok(self.rows.iter().map(|row| self.field.inner_product(row, &vector)).collect())
    }

    /// The transpose.
    pub fn transposed(&self) -> Self {
        let rows = (0..self.columns).map(|column| self.rows.iter().map(|row| row[column].clone()).collect()).collect();
        Self { field: self.field.clone(), columns: self.rows.len(), rows }
    }

    /// The reduced row echelon form, without its zero rows. It fails only when the budget runs out.
    pub fn reduced_echelon_form(&self, budget: &Budget) -> Result<Self> {
        let _call = budget.enter();
        budget.reserve(self.rows.len() * self.columns * size_of::<D::Element>())?;
        let field = &self.field;
        let mut rest = self.rows.clone();
        let mut done = Vec::<Vec<D::Element>>::new();
        for column in 0..self.columns {
            let pivot = rest.iter().enumerate().find_map(|(index, row)| Some((index, field.reciprocal(&row[column])?)));
            let Some((index, inverse)) = pivot else { continue };
            let pivot: Vec<D::Element> =
                rest.remove(index).iter().map(|entry| field.product(entry, &inverse)).collect();
            for row in done.iter_mut().chain(&mut rest).filter(|row| !field.vanishes(&row[column])) {
                budget.check()?;
                let factor = field.negative(&row[column]);
                field.add_multiple(&mut row[column..], &pivot[column..], &factor);
            }
            done.push(pivot);
        }
        Ok(Self { field: field.clone(), columns: self.columns, rows: done })
    }

    /// Swaps two rows, and then applies the row operations that turn `column` into the unit vector at `row`.
    pub(crate) fn pivot(&mut self, row: usize, swapped: usize, column: &[D::Element]) {
        self.rows.swap(row, swapped);
        let inverse = self.field.reciprocal(&column[row]).expect("pivots are not zero");
        let pivot: Vec<D::Element> = self.rows[row].iter().map(|entry| self.field.product(entry, &inverse)).collect();
        for (other, entry) in self.rows.iter_mut().zip(column) {
            self.field.add_multiple(other, &pivot, &self.field.negative(entry));
        }
        self.rows[row] = pivot;
    }

    /// The entries as text.
    pub(crate) fn cells(&self) -> impl Iterator<Item = Vec<String>> {
        self.rows.iter().map(|row| row.iter().map(|entry| self.field.show(entry)).collect())
    }
}

impl<D: Domain> fmt::Display for DenseMatrix<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&table(&self.cells().collect::<Vec<Vec<String>>>()))
    }
}

/// Rows of cells in right-aligned columns.
pub(crate) fn table(table: &[Vec<String>]) -> String {
    let width = |column: usize| table.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..table.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        row.iter().zip(&widths).map(|(cell, width)| format!("{cell:>width$}")).collect::<Vec<String>>()
    };
    table.iter().map(|row| line(row).join(" ") + "\n").collect()
}
