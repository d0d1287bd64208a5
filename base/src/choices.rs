//! The one source of randomness of every generator.

use arbitrary::Unstructured;
use quickcheck::Arbitrary;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

/// A recorded sequence of choices. Zero is always the simplest choice, and a source that runs dry yields zeros.
pub struct Choices<'a> {
    source: Source<'a>,
    recorded: Vec<u32>,
    case: Option<u64>,
}

enum Source<'a> {
    Random(Xoshiro256PlusPlus),

    Replay(std::slice::Iter<'a, u32>),
    Foreign(Box<dyn FnMut(u32) -> u32 + 'a>),
}

impl<'a> Choices<'a> {
    fn new(source: Source<'a>) -> Self {
        Self { source, recorded: Vec::with_capacity(256), case: None }
    }

    fn foreign(draw: impl FnMut(u32) -> u32 + 'a) -> Self {
        Self::new(Source::Foreign(Box::new(draw)))
    }

    /// Choices that depend on the seed alone, on every platform.
    pub fn seeded(seed: u64) -> Self {
        Self::new(Source::Random(Xoshiro256PlusPlus::seed_from_u64(seed)))
    }

    /// A recording, played again. It may have been edited.
    pub fn replay(recorded: &'a [u32]) -> Self {
        Self::new(Source::Replay(recorded.iter()))
    }

    /// Choices drawn from QuickCheck.
    pub fn from_quickcheck(source: &'a mut quickcheck::Gen) -> Self {
        // QuickCheck favours extreme integers, but draws from a slice uniformly.
        const BYTES: [u8; 256] = {
            let (mut bytes, mut index) = ([0; 256], 0);
            while index < 256 {
                bytes[index] = index as u8;
                index += 1;
            }
            bytes
        };
        Self::foreign(|bound| match bound {
            ..=256 => source.choose(&BYTES[..bound as usize]).map_or(0, |&byte| byte.into()),
            _ => u32::arbitrary(source) % bound,
        })
    }

    /// Choices drawn from a fuzzer's bytes, about one byte each.
    pub fn from_bytes(source: &'a mut Unstructured<'_>) -> Self {
        Self::foreign(|bound| source.int_in_range(0..=bound - 1).unwrap_or(0))
    }

    /// The same choices, as those for the case of this number in a campaign.
    #[must_use]
    pub fn for_case(self, number: u64) -> Self {
        Self { case: Some(number), ..self }
    }

    /// The number of the case, for a generator that goes through a list in order.
    pub fn case(&self) -> Option<u64> {
        self.case
    }

    /// The choices made so far.
    pub fn into_recording(self) -> Vec<u32> {
        self.recorded
    }

    /// A number from `0..bound`, or zero if that range is empty.
    pub fn below(&mut self, bound: usize) -> usize {
        if bound <= 1 {
            return 0;
        }
        let bound = u32::try_from(bound).unwrap_or(u32::MAX);
        let choice = match &mut self.source {
            // Scaling a 32-bit number to the bound has a bias too small to matter, and takes one draw.
            Source::Random(random) => {
                ((u64::from(random.next_u32()) * u64::from(bound)) >> 32) as u32
            }
            Source::Replay(recorded) => recorded.next().map_or(0, |choice| choice % bound),
            Source::Foreign(draw) => draw(bound),
        };
        self.recorded.push(choice);
        choice as usize
    }

    /// True in `times` out of `out_of` draws. False is the simpler outcome.
    pub fn chance(&mut self, times: usize, out_of: usize) -> bool {
        times > 0 && self.below(out_of) + times >= out_of
    }

    /// One of the items, if there are any.
    pub fn pick<'b, T>(&mut self, items: &'b [T]) -> Option<&'b T> {
        items.get(self.below(items.len()))
    }

    /// One of a fixed list of values, which is not empty.
    pub fn one_of<T: Copy, const N: usize>(&mut self, values: [T; N]) -> T {
        values[self.below(N)]
    }

    /// One of the options, drawn in proportion to the weight beside it, unless every weight is zero.
    pub fn choose<T: Clone>(&mut self, options: &[(usize, T)]) -> Option<T> {
        let index = self.weighted(options.iter().map(|(weight, _)| *weight))?;
        Some(options[index].1.clone())
    }

    /// Like [`choose`](Self::choose), and sets the option's weight to zero, so that a loop tries each at most once.
    pub fn take<T: Clone>(&mut self, options: &mut [(usize, T)]) -> Option<T> {
        let index = self.weighted(options.iter().map(|(weight, _)| *weight))?;
        options[index].0 = 0;
        Some(options[index].1.clone())
    }

    /// One of the items, drawn in proportion to its weight, unless every weight is zero.
    pub fn pick_by<'b, T>(
        &mut self,
        items: &'b [T],
        weight: impl Fn(&T) -> usize,
    ) -> Option<&'b T> {
        self.weighted(items.iter().map(&weight)).map(|index| &items[index])
    }

    /// An index, drawn in proportion to its weight, unless every weight is zero.
    pub fn weighted(&mut self, mut weights: impl Iterator<Item = usize> + Clone) -> Option<usize> {
        let choice = self.below(weights.clone().sum());
        let mut sum = 0;
        weights.position(|weight| {
            sum += weight;
            choice < sum
        })
    }
}
