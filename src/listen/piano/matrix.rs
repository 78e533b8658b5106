//! The one kind of arithmetic that the network does, on the widest vectors that the processor has.
//!
//! A general matrix product would first copy the shifted inputs side by side, which at these sizes
//! takes about as long as multiplying them.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

pub(super) const KEYS: usize = 88;

/// So many numbers for each key.
pub(super) type Rows<const WIDTH: usize> = [[f32; WIDTH]; KEYS];

/// Inputs by outputs, and a bias. `OUT` is a multiple of 16.
pub(super) struct Matrix<const OUT: usize> {
    pub weights: Vec<[f32; OUT]>,
    pub bias: [f32; OUT],
}

impl<const OUT: usize> Matrix<OUT> {
    /// `start` plus the product with `inputs`, each of which has `IN` columns of the whole input and
    /// at least a row for each key.
    pub fn apply<const IN: usize>(&self, inputs: &[&[[f32; IN]]], start: &Rows<OUT>, out: &mut Rows<OUT>) {
        // Twelve or eight sums stay in registers on every processor, but a browser keeps some registers back.
        if cfg!(target_arch = "wasm32") {
            dispatch!(Level::new(), simd => self.in_tiles::<_, IN, 4, 2>(simd, inputs, start, out));
        } else if OUT.is_multiple_of(48) {
            dispatch!(Level::new(), simd => self.in_tiles::<_, IN, 4, 3>(simd, inputs, start, out));
        } else {
            dispatch!(Level::new(), simd => self.in_tiles::<_, IN, 8, 1>(simd, inputs, start, out));
        }
    }

    #[inline(always)]
    fn in_tiles<S: Simd, const IN: usize, const ROWS: usize, const VECTORS: usize>(
        &self,
        simd: S,
        inputs: &[&[[f32; IN]]],
        start: &Rows<OUT>,
        out: &mut Rows<OUT>,
    ) {
        let lanes = S::f32s::LEN;
        for key in (0..KEYS).step_by(ROWS) {
            for column in (0..OUT).step_by(VECTORS * lanes) {
                let span = |vector: usize| column + vector * lanes..column + (vector + 1) * lanes;
                let mut sums = [[S::f32s::splat(simd, 0.0); VECTORS]; ROWS];
                for (input, weights) in inputs.iter().zip(self.weights.as_chunks::<IN>().0) {
                    let rows = &input[key..key + ROWS];
                    for (at, weights) in weights.iter().enumerate() {
                        for (sums, row) in sums.iter_mut().zip(rows) {
                            let value = S::f32s::splat(simd, row[at]);
                            for (vector, sum) in sums.iter_mut().enumerate() {
                                *sum = value.mul_add(S::f32s::from_slice(simd, &weights[span(vector)]), *sum);
                            }
                        }
                    }
                }
                for (row, sums) in (key..).zip(&sums) {
                    for (vector, &sum) in sums.iter().enumerate() {
                        let bias = S::f32s::from_slice(simd, &self.bias[span(vector)]);
                        let start = S::f32s::from_slice(simd, &start[row][span(vector)]);
                        (sum + bias + start).store_slice(&mut out[row][span(vector)]);
                    }
                }
            }
        }
    }
}
