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
    Given(Given<'a>),
}

enum Given<'a> {
    Replay(std::slice::Iter<'a, u32>),
    Foreign(Box<dyn FnMut(u32) -> u32 + 'a>),
}

impl Given<'_> {
    #[inline(never)]
    fn below(&mut self, bound: u32) -> u32 {
        match self {
            Given::Replay(recorded) => recorded.next().map_or(0, |choice| choice % bound),
            Given::Foreign(draw) => draw(bound),
        }
    }
}

impl<'a> Choices<'a> {
    fn new(source: Source<'a>) -> Self {
        Self { source, recorded: Vec::with_capacity(256), case: None }
    }

    fn foreign(draw: impl FnMut(u32) -> u32 + 'a) -> Self {
        Self::new(Source::Given(Given::Foreign(Box::new(draw))))
    }

    /// Choices that depend on the seed alone, on every platform.
    pub fn seeded(seed: u64) -> Self {
        Self::new(Source::Random(Xoshiro256PlusPlus::seed_from_u64(seed)))
    }

    /// A recording, played again. It may have been edited.
    pub fn replay(recorded: &'a [u32]) -> Self {
        Self::new(Source::Given(Given::Replay(recorded.iter())))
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
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn below(&mut self, bound: usize) -> usize {
        if bound <= 1 {
            return 0;
        }
        let bound = u32::try_from(bound).unwrap_or(u32::MAX);
        let choice = match &mut self.source {
            Source::Random(random) => {
                ((u64::from(random.next_u32()) * u64::from(bound)) >> 32) as u32
            }
            Source::Given(given) => given.below(bound),
        };
        self.recorded.push(choice);
        choice as usize
    }

    /// True in `times` out of `out_of` draws. False is the simpler outcome.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn chance(&mut self, times: usize, out_of: usize) -> bool {
        times > 0 && self.below(out_of) + times >= out_of
    }

    /// One of the items, if there are any.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pick<'b, T>(&mut self, items: &'b [T]) -> Option<&'b T> {
        items.get(self.below(items.len()))
    }

    /// An index, drawn in proportion to its weight, unless every weight is zero.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn weighted(&mut self, weights: &[usize]) -> Option<usize> {
        // Counting takes no branch, and one that turns on a random number would be mispredicted.
        let (choice, mut sum, mut index) = (self.below(weights.iter().sum()), 0, 0);
        for weight in weights {
            sum += weight;
            index += usize::from(sum <= choice);
        }
        (index < weights.len()).then_some(index)
    }
}
