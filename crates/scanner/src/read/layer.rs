//! Decodes one layer from soft module values. Blocks that pass error correction are kept from try to try.

use nalgebra::Vector3;

use super::reed_solomon::{self, Trials};
use crate::layout::{Block, Format, Layout};
use base::order::best_first;

/// A format is tried if it scores this share of the best one's. Formats differ in 7 of 15 bits, so only damage
/// gives rivals.
const RIVAL_FORMAT: f32 = 0.7;
/// A format is given up once this many of its clearest blocks have failed. More blocks cost time on every wrong grid,
/// and fewer lose codes whose clearest block is stained.
const BLOCKS_PER_FORMAT: usize = 3;

/// One way that a layer may be written.
#[derive(Clone, Copy)]
struct Writing {
    format: Format,
    mirrored: bool,
    /// −1 if the layer is inverted against the finders.
    sign: i8,
}

#[derive(Clone)]
pub struct Layer {
    pub layout: &'static Layout,
    /// What the picture's red, green and blue gain where this layer is light. It tells the layer's channel.
    pub colour: Vector3<f32>,
    trials: Trials,
    writing: Option<Writing>,
    blocks: Vec<(Block, Option<Vec<u8>>)>,
    /// The modules of the corrected blocks, as the picture should show them; 0 elsewhere.
    pub known: Vec<i8>,
}

impl Layer {
    pub fn new(layout: &'static Layout, trials: Trials) -> Self {
        let known = vec![0; layout.fixed.len()];
        Self { layout, colour: Vector3::zeros(), trials, writing: None, blocks: Vec::new(), known }
    }

    /// Tries the blocks that are still open, and says whether any was gained.
    pub fn absorb(&mut self, soft: &[f32]) -> bool {
        if let Some(writing) = self.writing {
            return self.correct_blocks(soft, writing);
        }
        likely_writings(self.layout, soft).into_iter().any(|writing| {
            self.blocks = self.layout.blocks(writing.format).into_iter().map(|block| (block, None)).collect();
            self.correct_blocks(soft, writing)
        })
    }

    pub fn corrected_blocks(&self) -> usize {
        self.blocks.iter().filter(|(_, codewords)| codewords.is_some()).count()
    }

    /// Gives 1 if the soft values show this layer, −1 if they show it inverted, and `None` if they may show another.
    ///
    /// Two different blocks differ in more codewords than they have parity. So values that are nearer than that to each
    /// corrected block are of this layer, and blocks of two layers are never joined into a message that nobody sent.
    pub fn sign_in(&self, soft: &[f32]) -> Option<f32> {
        let writing = self.writing?;
        let agreement = |at: usize| soft[at].signum() * f32::from(self.known[at]);
        let sign = (0..soft.len()).map(agreement).sum::<f32>().signum();
        let differs = |&&place: &&usize| {
            let bits = &self.layout.data[8 * place..][..8];
            bits.iter().any(|&at| sign * agreement(writing.place(self.layout, at)) < 0.0)
        };
        let mut corrected = self.blocks.iter().filter(|(_, codewords)| codewords.is_some());
        corrected
            .all(|(block, _)| block.places.iter().filter(differs).count() <= block.parity)
            .then_some(sign)
    }

    /// Whether every block that `other` has corrected is one of this layer's too.
    pub fn contains(&self, other: &Self) -> bool {
        let format = |layer: &Self| layer.writing.map(|writing| writing.format);
        let mut pairs = self.blocks.iter().zip(&other.blocks);
        self.layout.size == other.layout.size
            && format(self) == format(other)
            && pairs.all(|((_, own), (_, others))| others.is_none() || own == others)
    }

    pub fn is_read(&self) -> bool {
        self.writing.is_some() && self.corrected_blocks() == self.blocks.len()
    }

    /// The data codewords, once all blocks are corrected.
    pub fn data(&self) -> Option<Vec<u8>> {
        let parts = self
            .blocks
            .iter()
            .map(|(block, words)| words.as_ref().map(|words| &words[..words.len() - block.parity]));
        self.writing.and(parts.collect::<Option<Vec<_>>>()).map(|parts| parts.concat())
    }

    /// For each block, the modules of the picture that hold its parity.
    pub fn parity_by_block(&self) -> Vec<Vec<usize>> {
        let Some(writing) = self.writing else { return Vec::new() };
        let modules = |(Block { places, parity }, _): &(Block, _)| {
            let bits =
                places[places.len() - parity..].iter().flat_map(|place| &self.layout.data[8 * place..][..8]);
            bits.map(|&at| writing.place(self.layout, at)).collect()
        };
        self.blocks.iter().map(modules).collect()
    }

    pub fn failure(&self) -> String {
        format!(
            "only {} of its {} blocks passed error correction",
            self.corrected_blocks(),
            self.blocks.len()
        )
    }

    /// A read layer's modules as its encoder drew them, but lying as in the picture.
    pub fn redrawn(&self) -> Option<Vec<i8>> {
        let layout = self.layout;
        let writing = self.writing.filter(|_| self.is_read())?;
        let mut modules = layout.fixed.clone();
        let mask = writing.format.mask(layout.size);
        for &at in &layout.data {
            let known = self.known[writing.place(layout, at)];
            modules[at] = if known == 0 { mask(at) } else { known * writing.sign };
        }
        for (places, module) in layout.format.iter().zip(writing.format.modules()) {
            places.iter().for_each(|&at| modules[at] = module);
        }
        Some((0..modules.len()).map(|at| modules[writing.place(layout, at)]).collect())
    }

    fn correct_blocks(&mut self, soft: &[f32], writing: Writing) -> bool {
        let layout = self.layout;
        let mask = writing.format.mask(layout.size);
        // Each bit of a codeword: where it is in the picture, and the value there that means 0.
        let bits = |place: usize| {
            layout.data[8 * place..][..8]
                .iter()
                .map(|&at| (writing.place(layout, at), mask(at) * writing.sign))
        };
        let open: Vec<_> = (self.blocks.iter_mut().filter(|(_, corrected)| corrected.is_none()))
            .map(|(block, corrected)| {
                let codewords = block
                    .places
                    .iter()
                    .map(|&place| codeword(bits(place).map(|(at, zero)| soft[at] * f32::from(zero))));
                let (received, doubts): (Vec<u8>, Vec<f32>) = codewords.unzip();
                (doubts.iter().sum::<f32>(), received, doubts, &*block, corrected)
            })
            .collect();
        let open = best_first(open, |&(doubt, ..)| -f64::from(doubt));

        let mut gained = false;
        for (tried, (_, received, doubts, block, corrected)) in open.into_iter().enumerate() {
            // If the clearest blocks fail, the format is wrong or the rest will fail too.
            if tried == BLOCKS_PER_FORMAT && self.writing.is_none() {
                break;
            }
            let doubtful = best_first(0..received.len(), |&at| doubts[at].into());
            *corrected = reed_solomon::correct(&received, block.parity, &doubtful, &self.trials);
            let Some(codewords) = corrected else { continue };
            gained = true;
            self.writing = Some(writing);
            for (&place, codeword) in block.places.iter().zip(codewords) {
                for (bit, (at, zero)) in bits(place).enumerate() {
                    self.known[at] = if *codeword << bit & 0x80 == 0 { zero } else { -zero };
                }
            }
        }
        gained
    }
}

/// The byte that eight soft bits spell, and a measure of the chance that it is wrong. The sign of zero counts,
/// or else a blank area would lose its mask and spell the code word of all zeros.
fn codeword(bits: impl Iterator<Item = f32>) -> (u8, f32) {
    bits.fold((0, 0.0), |(byte, doubt), bit| {
        (byte << 1 | u8::from(bit.is_sign_negative()), doubt + (1.0 + bit.abs()).powi(-8))
    })
}

impl Writing {
    fn place(self, layout: &Layout, at: usize) -> usize {
        if self.mirrored { layout.transposed(at) } else { at }
    }
}

fn likely_writings(layout: &Layout, soft: &[f32]) -> Vec<Writing> {
    let scored: Vec<(f32, Writing)> = Format::all()
        .flat_map(|format| [false, true].map(|mirrored| Writing { format, mirrored, sign: 1 }))
        .map(|writing| {
            let seen = layout.format.map(|copies| {
                copies.iter().map(|&at| soft[writing.place(layout, at)].clamp(-1.0, 1.0)).sum::<f32>()
            });
            (
                seen.iter()
                    .zip(writing.format.modules())
                    .map(|(seen, module)| seen * f32::from(module))
                    .sum(),
                writing,
            )
        })
        .collect();
    let scored = best_first(scored, |&(score, _)| score.into());
    let rivals = scored.iter().take(4).filter(|(score, _)| *score >= RIVAL_FORMAT * scored[0].0);
    rivals
        .flat_map(|&(_, writing)| {
            [writing, Writing { format: writing.format.complement(), sign: -1, ..writing }]
        })
        .collect()
}
