//! A grey image, with the filters that locating and calibrating share.

#[derive(Clone)]
pub struct Plane {
    pub width: usize,
    pub height: usize,
    pub values: Vec<f32>,
}

impl Plane {
    pub fn square(side: usize, values: impl Iterator<Item = f32>) -> Self {
        Self { width: side, height: side, values: values.collect() }
    }

    pub fn zip(&self, other: &Self, combine: impl Fn(f32, f32) -> f32) -> Self {
        Self {
            values: self.values.iter().zip(&other.values).map(|(&a, &b)| combine(a, b)).collect(),
            ..*self
        }
    }

    /// The mean over the square of `2 · radius + 1` pixels around each pixel, as far as it is in the image.
    pub fn box_mean(&self, radius: usize) -> Self {
        let Self { width, height, .. } = *self;
        let share = |at: usize, length: usize| {
            1.0 / ((at + radius + 1).min(length) - at.saturating_sub(radius)) as f32
        };
        let shares: Vec<f32> = (0..width).map(|x| share(x, width)).collect();
        let mut columns = vec![0.0f32; width];
        let mut values = Vec::with_capacity(self.values.len());
        let add = |columns: &mut [f32], y: usize, sign: f32| {
            columns.iter_mut().zip(&self.values[y * width..]).for_each(|(sum, value)| *sum += sign * value);
        };
        (0..radius.min(height)).for_each(|y| add(&mut columns, y, 1.0));
        for y in 0..height {
            if y + radius < height {
                add(&mut columns, y + radius, 1.0);
            }
            if y > radius {
                add(&mut columns, y - radius - 1, -1.0);
            }
            // Adding whole shifted rows takes more steps than a running sum, but none of them waits for the last.
            let start = values.len();
            values.extend_from_slice(&columns);
            let sums = &mut values[start..];
            for shift in 1..=radius.min(width) {
                sums.iter_mut().zip(&columns[shift..]).for_each(|(sum, value)| *sum += value);
                sums[shift..].iter_mut().zip(&columns).for_each(|(sum, value)| *sum += value);
            }
            let row_share = share(y, height);
            sums.iter_mut().zip(&shares).for_each(|(sum, share)| *sum *= share * row_share);
        }
        Self { width, height, values }
    }

    /// Two box means, which together are nearly Gaussian.
    pub fn blurred(&self, radius: usize) -> Self {
        self.box_mean(radius).box_mean(radius)
    }

    /// Each value's neighbour at this step, and `outside` beyond the edge.
    pub fn shifted(&self, (right, down): (isize, isize), outside: f32) -> Self {
        let Self { width, height, .. } = *self;
        let mut values = vec![outside; self.values.len()];
        let (to, from) = ((-right).max(0) as usize, right.max(0) as usize);
        let length = width - to - from;
        for y in 0..height {
            if let Some(source) = y.checked_add_signed(down).filter(|&source| source < height) {
                values[y * width + to..][..length]
                    .copy_from_slice(&self.values[source * width + from..][..length]);
            }
        }
        Self { values, ..*self }
    }

    pub fn at(&self, places: &[usize]) -> Vec<f32> {
        places.iter().map(|&at| self.values[at]).collect()
    }

    pub fn times(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a * b)
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a - b)
    }

    /// The sum of the planes, each times its weight. There must be at least one.
    pub fn mixed(planes: &[Self], weights: &[f32]) -> Self {
        let mut values = vec![0.0; planes[0].values.len()];
        for (plane, weight) in planes.iter().zip(weights) {
            values.iter_mut().zip(&plane.values).for_each(|(sum, value)| *sum += weight * value);
        }
        Self { values, ..planes[0] }
    }

    pub fn deviation(&self) -> f32 {
        let count = self.values.len() as f64;
        let mean = self.values.iter().map(|&value| f64::from(value)).sum::<f64>() / count;
        (self.values.iter().map(|&value| (f64::from(value) - mean).powi(2)).sum::<f64>() / count).sqrt()
            as f32
    }
}

/// Rounds a value of less than 2²² in size. A cast would check its range, which keeps a loop from becoming SIMD.
#[inline]
pub fn nearest_whole(value: f32) -> i32 {
    // At this size a float's last bit is worth 1, so adding it leaves the rounded value in the low bits.
    const SHIFT: f32 = 12_582_912.0;
    (value + SHIFT).to_bits() as i32 - SHIFT.to_bits() as i32
}

/// Pearson's correlation, gathered pair by pair.
#[derive(Default)]
pub struct Correlation {
    count: f64,
    sums: [f64; 2],
    squares: [f64; 2],
    product: f64,
}

impl Correlation {
    /// For pairs that were summed elsewhere: the sums of each side, of its squares, and of the products.
    pub fn from_sums(count: i32, sums: [i32; 2], squares: [i32; 2], product: i32) -> Self {
        let [sums, squares] = [sums, squares].map(|two| two.map(f64::from));
        Self { count: count.into(), sums, squares, product: product.into() }
    }

    #[inline]
    pub fn add(&mut self, a: f64, b: f64) {
        self.count += 1.0;
        self.sums = [self.sums[0] + a, self.sums[1] + b];
        self.squares = [self.squares[0] + a * a, self.squares[1] + b * b];
        self.product += a * b;
    }

    /// Zero if either side is constant.
    pub fn value(&self) -> f64 {
        let [a, b] = [0, 1].map(|i| self.count * self.squares[i] - self.sums[i] * self.sums[i]);
        let flat = 1e-9 * self.count * self.count;
        if a > flat && b > flat {
            (self.count * self.product - self.sums[0] * self.sums[1]) / (a * b).sqrt()
        } else {
            0.0
        }
    }

    /// The slope and intercept of the line that predicts b from a.
    pub fn line(&self) -> (f64, f64) {
        let spread = self.count * self.squares[0] - self.sums[0] * self.sums[0];
        let slope = (self.count * self.product - self.sums[0] * self.sums[1]) / spread.max(1e-9);
        (slope, (self.sums[1] - slope * self.sums[0]) / self.count.max(1.0))
    }
}

impl FromIterator<(f64, f64)> for Correlation {
    fn from_iter<I: IntoIterator<Item = (f64, f64)>>(pairs: I) -> Self {
        let mut correlation = Self::default();
        pairs.into_iter().for_each(|(a, b)| correlation.add(a, b));
        correlation
    }
}
