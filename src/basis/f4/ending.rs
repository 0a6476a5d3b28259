//! The last matrix of a run, which reduces tails, and the way from its rows back to polynomials.

use super::store::{Store, Tail};
use super::symbolic::{Request, preprocess};
use crate::basis::Session;
use crate::control::{Budget, Result, parallel};
use crate::field::codec::{Codec, Word};
use crate::kernel::Kernel;
use crate::linear::{Band, Block, Chunk, Matrix};
use crate::polynomial::{Indexed, Row};
use std::sync::Arc;

/// It holds no coefficient and no table, so it serves a replay too.
#[derive(Clone, Debug)]
pub(super) struct Ending {
    pub matrix: Matrix,
    /// The targets that have no reducible column, and are read straight from their blocks.
    ready: Vec<Band>,
    variables: usize,
    exponents: Arc<[u32]>,
    /// The index in `exponents` of each free column.
    places: Vec<u32>,
    /// Each polynomial's entry in the matrix, and the index of its lead if that is not part of the row.
    rows: Vec<(u32, Option<u32>)>,
}

impl Ending {
    /// Reduces the tails of the active elements.
    pub fn of_basis(store: &mut Store, size_limit: usize, session: &Session) -> Result<Self> {
        let elements = store.leads.ascending();
        let tails: Vec<Tail> = elements.iter().map(|&element| store.tails[element as usize]).collect();
        Self::new(store, &tails, &elements, size_limit, session)
    }

    /// Reduces `tails`. If there are `elements`, each gives the lead of one.
    pub fn new(
        store: &mut Store,
        tails: &[Tail],
        elements: &[u32],
        size_limit: usize,
        session: &Session,
    ) -> Result<Self> {
        let mut plan = preprocess(
            store,
            None,
            Request { pairs: &[], tails, size_limit, threads: session.threads() },
            session.budget(),
        )?;
        let leads: Vec<u32> =
            elements.iter().map(|&element| plan.monomials.insert(store.leads.get(element as usize))).collect();
        let (mut matrix, monomials) = (plan.matrix, plan.monomials);
        let free = matrix.pivots as u32..matrix.columns as u32;
        let mut used: Vec<u32> = free.clone().chain(leads.iter().copied()).collect();
        session.budget().reserve(8 * monomials.layout.variables * used.len())?;
        monomials.sort_descending(&mut used);
        let mut index = vec![0; monomials.len()];
        used.iter().enumerate().for_each(|(place, &id)| index[id as usize] = place as u32);
        let is_ready =
            |band: &Band| matrix.maps[band.columns.clone()].iter().all(|&column| column as usize >= matrix.pivots);
        let (ready, targets) = std::mem::take(&mut matrix.targets).into_iter().partition(is_ready);
        matrix.targets = targets;
        let lead = |row: usize| leads.get(row).map(|&id| index[id as usize]);
        Ok(Self {
            matrix,
            ready,
            variables: monomials.layout.variables,
            exponents: monomials.exponents(&used).into(),
            places: free.map(|id| index[id as usize]).collect(),
            rows: plan.tail_entries.iter().enumerate().map(|(row, &entry)| (entry, lead(row))).collect(),
        })
    }

    /// The polynomials, from the remainders of the matrix's targets and the run's `blocks`.
    pub fn polynomials<C: Codec>(
        &self,
        codec: &C,
        remainders: &[Chunk<Word<C>>],
        blocks: &[Block<Word<C>>],
        threads: usize,
        budget: &Budget,
    ) -> Result<Indexed<C::Element>> {
        let (kernel, matrix) = (codec.kernel(), &self.matrix);
        let (zero, width) = (kernel.zero(), kernel.one().len());
        let mut sources: Vec<(&[u32], &[Word<C>])> = vec![(&[], &[]); matrix.entries.len()];
        for chunk in remainders {
            chunk
                .leads
                .iter()
                .enumerate()
                .for_each(|(row, &entry)| sources[entry as usize] = (&chunk.columns, chunk.block.row(row)));
        }
        for band in &self.ready {
            for (index, entry) in band.rows.clone().zip(matrix.entries(band)) {
                let words = &blocks[band.block as usize].row(entry.row as usize)[band.start as usize * width..];
                sources[index as usize] = (matrix.columns(band), words);
            }
        }
        let terms: usize = sources.iter().map(|source| source.0.len()).sum();
        let polynomial = |&(entry, lead): &(u32, Option<u32>), previous: Option<&Arc<[u32]>>| {
            let (columns, source) = sources[entry as usize];
            let mut monomials = Vec::with_capacity(columns.len() + 1);
            let mut words = Vec::with_capacity(source.len() + width);
            if let Some(lead) = lead {
                monomials.push(lead);
                words.extend_from_slice(kernel.one());
            }
            for (&column, scalar) in columns.iter().zip(source.chunks_exact(width)) {
                if scalar.iter().any(|word| *word != zero) {
                    monomials.push(self.places[column as usize - matrix.pivots]);
                    if let [word] = scalar { words.push(word.clone()) } else { words.extend_from_slice(scalar) }
                }
            }
            if lead.is_some() {
                kernel.negate(&mut words[width..]);
            }
            let shared = previous.filter(|previous| previous[..] == monomials).cloned();
            Row { monomials: shared.unwrap_or_else(|| monomials.into()), coefficients: codec.decode_all(&words) }
        };
        let pieces = parallel::map(if terms < 1 << 16 { 1 } else { threads }, self.rows.chunks(32), |rows| {
            let mut piece: Vec<Row<C::Element>> = Vec::with_capacity(rows.len());
            rows.iter().for_each(|row| piece.push(polynomial(row, piece.last().map(|last| &last.monomials))));
            budget.check().map(|()| piece)
        });
        let rows = pieces.into_iter().collect::<Result<Vec<Vec<Row<C::Element>>>>>()?.into_iter().flatten().collect();
        Ok(Indexed { variables: self.variables, exponents: self.exponents.clone(), rows })
    }
}
