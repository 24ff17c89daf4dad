//! Bands, the S-curve, and the choice of bands and rows.

use serde::{Deserialize, Serialize};

use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Bands {
    pub bands: usize,
    pub rows: usize,
}

impl Bands {
    /// Bands that find 99.9% of the pairs at `threshold`, with few other candidates. 20 x 5 at 0.8.
    pub fn for_threshold(threshold: f64) -> Self {
        let rows = ((1.0 / 3.1f64).ln() / threshold.min(0.95).ln()).max(1.0) as usize;
        let bands = (0.0004f64.ln() / (1.0 - threshold.min(0.95).powi(rows as i32)).ln()).ceil() as usize;
        Self { bands, rows }
    }

    pub fn check(&self) -> Result<()> {
        if self.hashes() == 0 { Err(Error::invalid("bands and rows start at 1")) } else { Ok(()) }
    }

    pub fn hashes(&self) -> usize {
        self.bands * self.rows
    }

    /// The chance that a pair of this similarity shares a bucket.
    pub fn probability(&self, similarity: f64) -> f64 {
        1.0 - (1.0 - similarity.powi(self.rows as i32)).powi(self.bands as i32)
    }

    /// A well-mixed key for each band, which depends on the band's number too. The signature has
    /// `hashes()` values or more.
    pub fn keys(self, signature: &[u32]) -> impl Iterator<Item = u64> {
        signature.chunks_exact(self.rows).take(self.bands).zip(1u64..).map(|(rows, band)| {
            let mix = |key: u64, &row: &u32| ((key ^ key >> 32) ^ u64::from(row)).wrapping_mul(0xff51_afd7_ed55_8ccd);
            rows.iter().fold(band.wrapping_mul(0x9e37_79b9_7f4a_7c15), mix)
        })
    }
}
