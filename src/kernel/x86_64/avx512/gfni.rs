//! Adds a band over GF(2^k) with k ≤ 8. One instruction of GFNI applies a matrix of bits to the bytes of all lanes.

use crate::kernel::BAND_ROWS;
use crate::kernel::portable::bytes::{ByteBand, LANES, LaneBytes, lane_bytes};
use crate::kernel::tiles::for_each_tile;
use std::arch::x86_64::*;
use std::mem::{MaybeUninit, transmute};

/// The columns that are updated together, enough to hide the instruction's latency.
const TILE: usize = 8;

#[target_feature(enable = "avx512f,avx512bw,gfni")]
pub(in crate::kernel) fn add_band(band: ByteBand) {
    let mut packed = [MaybeUninit::<__m512i>::uninit(); BAND_ROWS];
    let count = band.rows.len();
    for (packed, factors) in packed[..count].iter_mut().zip(&band.factors.as_chunks::<LANES>().0[..count]) {
        // SAFETY: both are 64 plain bytes.
        packed.write(unsafe { transmute::<[u8; LANES], __m512i>(lane_bytes(factors)) });
    }
    // SAFETY: so many registers were just written.
    let factors = unsafe { std::slice::from_raw_parts(packed.as_ptr().cast::<__m512i>(), count) };
    for_each_tile::<TILE>(
        0..band.columns.len(),
        |position| tile::<TILE>(&band, factors, position),
        |position| tile::<1>(&band, factors, position),
    );
}

#[inline]
#[target_feature(enable = "avx512f,avx512bw,gfni")]
fn tile<const COLUMNS: usize>(band: &ByteBand, factors: &[__m512i], position: usize) {
    let mut tile = [_mm512_setzero_si512(); COLUMNS];
    for (row, &factor) in band.rows.iter().zip(factors) {
        for (sum, &coefficient) in tile.iter_mut().zip(&row[position..position + COLUMNS]) {
            let matrix = _mm512_set1_epi64(band.matrices[usize::from(coefficient as u8)] as i64);
            *sum = _mm512_xor_si512(*sum, _mm512_gf2p8affine_epi64_epi8::<0>(factor, matrix));
        }
    }
    for (added, &column) in tile.into_iter().zip(&band.columns[position..position + COLUMNS]) {
        let sum = &band.sums[column as usize];
        // SAFETY: both are 64 plain bytes.
        unsafe {
            let total = _mm512_xor_si512(transmute::<LaneBytes, __m512i>(sum.get()), added);
            sum.set(transmute::<__m512i, LaneBytes>(total));
        }
    }
}
