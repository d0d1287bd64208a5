//! The evidence by which one bug is told from another.

use super::{Recurrence, Shrunk};
use crate::agreement::SOUNDNESS;
use crate::marks::is_subset;
use crate::{About, Evidence, Kind, Role};
use serde::{Deserialize, Serialize};

/// What a failure needs if it does not recur on a fresh kernel: the requests before it, or else luck.
const EARLIER_REQUESTS: &str = "earlier requests";
const LUCK: &str = "luck";

/// Once more bugs than this are alike, a further one has to differ from them by more.
const FIRST_BUGS: usize = 2;

/// How a case fails, and what it needs for that.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(default)]
pub struct Signature {
    /// The property that fails.
    pub property: String,
    /// How it fails.
    pub kind: String,
    /// See [`Evidence::gist`].
    pub gist: String,
    /// What the shrunk case still has: the steps to where its types differ, or its constructs, and its names if they matter.
    pub needs: Vec<String>,
    /// For an unsoundness whose error lies within a part of the shrunk case, the kind of place that has it.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub place: String,
}

impl Signature {
    /// That of a failure which has not been shrunk. The counterexamples to a printed statement are all alike.
    pub fn of(about: About, evidence: &Evidence) -> Self {
        let gist = if about.role == Role::Printed { String::new() } else { evidence.gist() };
        let (property, kind) = (about.name.to_owned(), evidence.kind.name().to_owned());
        Self { property, kind, gist, ..Self::default() }
    }

    /// That of a failure which recurs in this way. Where the kernel's state decides, the case says little of the bug.
    pub(crate) fn recurring(self, recurrence: Recurrence) -> Self {
        let need = match recurrence {
            Recurrence::AfterEarlier => EARLIER_REQUESTS,
            Recurrence::Flaky => LUCK,
            _ => return self,
        };
        let gist = if self.is_wrong_answer() { String::new() } else { self.gist };
        Self { gist, needs: vec![need.to_owned()], ..self }
    }

    /// Whether the kernel gave an answer, as opposed to a panic, a crash or a hang.
    pub fn is_wrong_answer(&self) -> bool {
        self.kind == Kind::Wrong.name()
    }

    /// Whether the kernel accepted what it must reject.
    pub(crate) fn is_unsound(&self) -> bool {
        self.property == SOUNDNESS && self.is_wrong_answer()
    }

    /// Whether both fail in one way. A panic, a crash or a hang is the same whichever property asked.
    pub(super) fn has_symptom_of(&self, other: &Self) -> bool {
        (&self.kind, &self.gist) == (&other.kind, &other.gist)
            && (self.property == other.property || !self.is_wrong_answer())
    }

    /// How many of its needs the other lacks, if that has its symptom at its place. Errors of two kinds at one place show
    /// that the place is not checked at all, whatever else they need.
    fn distance(&self, other: &Self) -> Option<usize> {
        let is_at_place = self.place == other.place;
        match self.has_symptom_of(other) {
            true => (is_at_place || self.place.is_empty())
                .then(|| self.needs.iter().filter(|it| !other.needs.contains(it)).count()),
            false => (is_at_place && !self.place.is_empty()).then_some(0),
        }
    }

    /// Whether the other has this symptom, and all that this one needs.
    pub(crate) fn covers(&self, other: &Self) -> bool {
        self.distance(other) == Some(0)
    }
}

/// The simplest failure within a counterexample, of any property. It may be the counterexample itself.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Cause {
    /// How it fails.
    pub signature: Signature,
    /// Its size.
    pub size: usize,
}

impl Shrunk {
    /// The signature of its cause, or else its own.
    pub(crate) fn identity(&self) -> &Signature {
        self.cause.as_ref().map_or(&self.signature, |cause| &cause.signature)
    }
}

/// Whether the second counterexample looks like another instance of the first one's bug.
pub fn same_bug(small: &Shrunk, large: &Shrunk) -> bool {
    small.identity().covers(large.identity())
}

/// Which of these bugs a counterexample shows, unless it shows a new one.
///
/// A bug that can be reached in many ways has counterexamples that need slightly different things and fail in slightly
/// different ways, and a long run would find more and more of them. So the more bugs are like a new one, the more it has
/// to differ from each. An unsoundness, a panic or a crash with a symptom of its own is always new, and so is the
/// first failure of a property that has no other cause.
pub(crate) fn which_bug<'a>(
    bugs: impl IntoIterator<Item = &'a Shrunk>,
    shrunk: &Shrunk,
) -> Option<usize> {
    let (bugs, new) = (Vec::from_iter(bugs.into_iter().map(Shrunk::identity)), shrunk.identity());
    let alike = (0..bugs.len()).filter_map(|index| Some((bugs[index].distance(new)?, index)));
    let leeway = alike.clone().count().saturating_sub(FIRST_BUGS);
    let nearest = alike.min().filter(|(distance, _)| *distance <= leeway).map(|(_, index)| index);
    let is_lesser = |it: &Signature| it.is_wrong_answer() && !it.is_unsound();
    let simpler = (0..bugs.len()).filter(|&index| {
        is_lesser(new) && is_lesser(bugs[index]) && is_subset(&bugs[index].needs, &new.needs)
    });
    let simpler = Vec::from_iter(simpler);
    let of_its_property = simpler.iter().rfind(|&&index| bugs[index].property == new.property);
    nearest.or(of_its_property.copied().filter(|_| simpler.len() > FIRST_BUGS))
}
