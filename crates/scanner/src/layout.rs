//! Where things are in a symbol of a given size (ISO/IEC 18004). Light is 1 and dark is −1 throughout.

use std::sync::OnceLock;

use qrcode::canvas::{Canvas, Module};
use rxing::qrcode::common::{ErrorCorrectionLevel, Version, VersionRef};
use rxing::qrcode::decoder::DataMask;

use super::picture::Point;

pub fn is_symbol_size(size: usize) -> bool {
    (21..=177).contains(&size) && size % 4 == 1
}

pub struct Layout {
    pub size: usize,
    pub version: VersionRef,
    /// The patterns that every symbol of this size has; 0 elsewhere.
    pub fixed: Vec<i8>,
    /// The modules that hold codewords, bit after bit.
    pub data: Vec<usize>,
    /// The two modules that hold each format bit, lowest bit first.
    pub format: [[usize; 2]; 15],
}

impl Layout {
    /// Each is worked out once, since every guess at a grid needs one.
    pub fn of(size: usize) -> Option<&'static Self> {
        static LAYOUTS: [OnceLock<Option<Layout>>; 40] = [const { OnceLock::new() }; 40];
        let number = is_symbol_size(size).then(|| (size - 17) / 4)?;
        LAYOUTS[number - 1].get_or_init(|| Self::new(size, number)).as_ref()
    }

    fn new(size: usize, number: usize) -> Option<Self> {
        let mut canvas = Canvas::new(qrcode::Version::Normal(number as i16), qrcode::EcLevel::L);
        canvas.draw_all_functional_patterns();
        let mut fixed: Vec<i8> = (0..size * size)
            .map(|at| match canvas.get((at % size) as i16, (at / size) as i16) {
                Module::Empty => 0,
                module => 1 - 2 * i8::from(module.is_dark()),
            })
            .collect();

        // Pairs of columns from the right, up and down in turn, stepping over the timing column.
        let mut data = Vec::new();
        for (pair, right) in (2..size).rev().step_by(2).enumerate() {
            let right = if right <= 6 { right - 1 } else { right };
            let rows = (0..size).map(|row| if pair % 2 == 0 { size - 1 - row } else { row });
            data.extend(
                rows.flat_map(|y| [y * size + right, y * size + right - 1]).filter(|&at| fixed[at] == 0),
            );
        }

        let format = std::array::from_fn(|bit| {
            let past_timing = |at: usize| at + usize::from(at >= 6);
            if bit < 8 {
                [past_timing(bit) * size + 8, 8 * size + size - 1 - bit]
            } else {
                [8 * size + past_timing(14 - bit), (size - 15 + bit) * size + 8]
            }
        });
        format.as_flattened().iter().for_each(|&at| fixed[at] = 0);
        Some(Self { size, version: Version::getVersionForNumber(number as u32).ok()?, fixed, data, format })
    }

    /// Whether a module is in a finder pattern or its light border.
    pub fn in_finder(&self, at: usize) -> bool {
        let x = at % self.size;
        let y = at / self.size;
        let far = self.size - 8;
        (x < 8 && (y < 8 || y >= far)) || (y < 8 && x >= far)
    }

    /// The last third of the data modules, which hold mostly parity at any level of error correction. Layers differ there
    /// even if their messages differ in one letter only.
    pub fn parity(&self) -> &[usize] {
        &self.data[2 * self.data.len() / 3..]
    }

    pub fn alignment_centres(&self) -> Vec<Point> {
        let lines = self.version.getAlignmentPatternCenters();
        let crossings = lines.iter().flat_map(|&y| lines.iter().map(move |&x| (x as usize, y as usize)));
        let free = crossings.filter(|(x, y)| !self.in_finder(y * self.size + x));
        free.map(|(x, y)| Point::new(x as f64 + 0.5, y as f64 + 0.5)).collect()
    }

    pub fn transposed(&self, at: usize) -> usize {
        at % self.size * self.size + at / self.size
    }

    /// The error-correction blocks, each as its codewords' places in the symbol's sequence.
    pub fn blocks(&self, format: Format) -> Vec<Block> {
        let table = self.version.getECBlocksForLevel(format.level());
        let parity = table.getECCodewordsPerBlock() as usize;
        let lengths: Vec<usize> = (table.getECBlocks().iter())
            .flat_map(|group| {
                std::iter::repeat_n(group.getDataCodewords() as usize, group.getCount() as usize)
            })
            .collect();
        let mut blocks = vec![Block { places: Vec::new(), parity }; lengths.len()];
        let data_rounds = (0..lengths.iter().copied().fold(0, usize::max)).map(Some);
        let mut next = 0..;
        for round in data_rounds.chain(std::iter::repeat_n(None, parity)) {
            for (block, _) in
                blocks.iter_mut().zip(&lengths).filter(|(_, length)| round.is_none_or(|at| at < **length))
            {
                block.places.extend(next.next());
            }
        }
        blocks
    }
}

#[derive(Clone)]
pub struct Block {
    /// The data codewords come first, and then those of the parity.
    pub places: Vec<usize>,
    pub parity: usize,
}

/// The five bits that give the error-correction level and the mask.
#[derive(Clone, Copy, PartialEq)]
pub struct Format(u8);

impl Format {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..32).map(Self)
    }

    /// What this format reads as when dark and light are swapped.
    pub fn complement(self) -> Self {
        Self(self.0 ^ 31)
    }

    fn level(self) -> ErrorCorrectionLevel {
        use ErrorCorrectionLevel::{H, L, M, Q};
        [M, L, H, Q][usize::from(self.0 >> 3)]
    }

    /// Its modules, lowest bit first: a BCH code word under a fixed mask.
    pub fn modules(self) -> [i8; 15] {
        let data = u32::from(self.0) << 10;
        let check = (10..15)
            .rev()
            .fold(data, |rest, bit| if rest >> bit & 1 == 1 { rest ^ 0x537 << (bit - 10) } else { rest });
        std::array::from_fn(|bit| 1 - 2 * (((data | check) ^ 0x5412) >> bit & 1) as i8)
    }

    /// −1 where the mask flips a module, else 1.
    pub fn mask(self, size: usize) -> impl Fn(usize) -> i8 {
        let mask = DataMask::try_from(self.0 & 7).unwrap_or(DataMask::DATA_MASK_000);
        move |at| 1 - 2 * i8::from(mask.isMasked((at / size) as u32, (at % size) as u32))
    }
}
