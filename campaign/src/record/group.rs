//! Sorts shrunk counterexamples into findings, one for each distinct bug.
//!
//! The result depends on the counterexamples alone, and not on their order. So the records of shards can be merged into
//! the one that a single run would have made.

use super::{Counts, Finding, Origin, Place, Record, Shrunk, Standing, raise};
use crate::agreement::{COMPLETENESS, SOUNDNESS};
use std::collections::BTreeMap;

/// Whether the second counterexample looks like another instance of the first one's bug.
///
/// Panics, crashes and hangs go by where they happen, whichever property asked. Wrong answers are alike if the second
/// has all the features that the first needs, and they have the same symptom or one fails the other's property too.
pub fn same_bug(small: &Shrunk, large: &Shrunk) -> bool {
    let (one, other) = (&small.signature, &large.signature);
    let is_related = match one.property == other.property || !one.is_wrong_answer() {
        true => one.gist == other.gist,
        false => {
            small.also_fails.contains(&other.property) || large.also_fails.contains(&one.property)
        }
    };
    one.kind == other.kind && is_related && one.needs.iter().all(|it| other.needs.contains(it))
}

impl Record {
    /// The findings with this standing.
    pub fn list(&self, standing: Standing) -> &[Finding] {
        match standing {
            Standing::Failure => &self.failures,
            Standing::Refutation => &self.refutations,
            Standing::Known => &self.known,
            Standing::Slow => &self.slow,
        }
    }

    pub(super) fn list_mut(&mut self, standing: Standing) -> &mut Vec<Finding> {
        match standing {
            Standing::Failure => &mut self.failures,
            Standing::Refutation => &mut self.refutations,
            Standing::Known => &mut self.known,
            Standing::Slow => &mut self.slow,
        }
    }

    /// Counts a counterexample that did not come from the campaign's generator, in its row and among the findings.
    pub fn count_failure(&mut self, place: Place<'_>, shrunk: Shrunk) {
        let standing = Standing::of(place.about.role);
        self.count(place, Counts::of(standing, 1));
        let counted = Shrunk { stands_for: 1, ..shrunk };
        self.add_counterexamples(place.calculus, place.system, [(standing, counted)]);
    }

    /// Takes in counterexamples of one system, whose cases its rows have counted, and sorts its findings again.
    pub fn add_counterexamples(
        &mut self,
        calculus: &str,
        system: &str,
        more: impl IntoIterator<Item = (Standing, Shrunk)>,
    ) {
        let more = Vec::from_iter(more);
        let goes_by_time = self.settings.cases.is_none() && self.settings.time.is_some();
        for standing in Standing::ALL.into_iter().filter(|it| more.iter().any(|new| new.0 == *it)) {
            let list = self.list_mut(standing);
            let ours = list.extract_if(.., |it| it.calculus == calculus && it.system == system);
            let old =
                ours.flat_map(|finding| std::iter::once(finding.smallest).chain(finding.others));
            let new =
                more.iter().filter(|(it, _)| *it == standing).map(|(_, shrunk)| shrunk.clone());
            let kept = thinned(old.chain(new).collect(), goes_by_time);
            list.extend(group(kept).into_iter().filter_map(|it| Finding::of(calculus, system, it)));
            list.sort_by(|one, other| {
                (one.key(), one.smallest.rank()).cmp(&(other.key(), other.smallest.rank()))
            });
        }
    }
}

/// Of the counterexamples with one symptom, those that are worth keeping. The rest are counted with the first.
///
/// From the generator, those are the ones that a single run would have shrunk, unless it went by time. From elsewhere,
/// they are the smallest.
fn thinned(all: Vec<Shrunk>, goes_by_time: bool) -> Vec<Shrunk> {
    let mut alike = BTreeMap::<_, Vec<Shrunk>>::new();
    for shrunk in all {
        let mut symptom = shrunk.signature.clone();
        symptom.needs.retain(|_| goes_by_time || shrunk.origin != Origin::Generator);
        alike.entry((shrunk.origin, symptom)).or_default().push(shrunk);
    }
    let mut kept = Vec::new();
    for ((origin, _), mut shrunks) in alike {
        let wanted = if origin == Origin::Generator && !goes_by_time {
            shrunks.sort_by_key(|shrunk| shrunk.case);
            Finding::SHRUNK
        } else {
            shrunks.sort_by(|one, other| one.rank().cmp(&other.rank()));
            1
        };
        let total = shrunks.iter().fold(0, |sum: u64, it| sum.saturating_add(it.stands_for));
        shrunks.truncate(wanted);
        let rest = shrunks.len() as u64 - 1;
        shrunks.iter_mut().for_each(|shrunk| shrunk.stands_for = 1);
        shrunks[0].stands_for = total.saturating_sub(rest);
        kept.extend(shrunks);
    }
    kept
}

/// The counterexamples of each bug, with the one that stands for it first.
///
/// One bug often breaks several properties. Its counterexamples to the lesser ones join its finding, except that every
/// property with a wrong answer keeps a finding of its own, and that an unsoundness never joins anything else.
fn group(mut all: Vec<Shrunk>) -> Vec<Vec<Shrunk>> {
    all.sort_by(|one, other| {
        (one.precedence(), one.rank()).cmp(&(other.precedence(), other.rank()))
    });
    let mut groups: Vec<Vec<Shrunk>> = Vec::new();
    for shrunk in all {
        let is_sibling =
            |group: &Vec<Shrunk>| group[0].signature.property == shrunk.signature.property;
        let may_join = groups.iter().any(is_sibling) || !shrunk.signature.is_wrong_answer();
        let is_home = |group: &Vec<Shrunk>| may_join && same_bug(&group[0], &shrunk);
        let own = groups.iter().position(|group| is_sibling(group) && is_home(group));
        match own.or_else(|| groups.iter().position(is_home)) {
            Some(index) => groups[index].push(shrunk),
            None => groups.push(vec![shrunk]),
        }
    }
    groups
}

impl Shrunk {
    /// Of the counterexamples to one bug, the lowest stands for it: an unsoundness, and then an incompleteness.
    pub fn precedence(&self) -> usize {
        let first = [SOUNDNESS, COMPLETENESS];
        let position = first.iter().position(|name| *name == self.signature.property);
        position.filter(|_| self.signature.is_wrong_answer()).unwrap_or(first.len())
    }
}

impl Finding {
    fn of(calculus: &str, system: &str, group: Vec<Shrunk>) -> Option<Self> {
        let mut count = 0;
        group.iter().for_each(|shrunk| raise(&mut count, shrunk.stands_for));
        let mut group = group.into_iter();
        let smallest = group.next()?;
        Some(Self {
            calculus: calculus.to_owned(),
            system: system.to_owned(),
            property: smallest.signature.property.clone(),
            kind: smallest.signature.kind.clone(),
            count,
            smallest,
            others: group.collect(),
        })
    }
}
