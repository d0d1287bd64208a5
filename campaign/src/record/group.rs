//! Sorts shrunk counterexamples into findings, one for each distinct bug.
//!
//! The result depends on the counterexamples alone, and not on their order. So the records of shards can be merged into
//! the one that a single run would have made.

use super::{
    Counts, Finding, Origin, Place, Record, Recurrence, Shrunk, Standing, raise, which_bug,
};
use crate::agreement::{COMPLETENESS, SOUNDNESS};
use crate::marks::is_subset;
use std::collections::BTreeMap;

/// The cases before this one are one stretch of a run, and each later stretch is as long as all before it.
const FIRST_STRETCH: u64 = 512;

/// Whether a run with a number of cases shrinks a failure, given those with its symptom that it has chosen before.
///
/// It chooses the first few, the first in each stretch, and any that lacks a mark of each earlier one and so may fail for
/// another reason. A shard has fewer earlier cases, so it chooses all of its own that the whole run would.
pub(crate) fn is_chosen(earlier: &[&Shrunk], case: u64, marks: &[String]) -> bool {
    let stretch = |case: u64| (case / FIRST_STRETCH).checked_ilog2();
    let is_wrong_answer = earlier.iter().all(|it| it.signature.is_wrong_answer());
    earlier.len() < Finding::SHRUNK
        || (is_wrong_answer
            && (earlier.iter().all(|it| stretch(it.case) != stretch(case))
                || earlier.iter().all(|it| !is_subset(&it.original_marks, marks))))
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

/// The counterexamples that are worth keeping. The rest are counted with the first that is like them.
///
/// From the generator, those are the ones that a single run would have chosen, unless it went by time. Otherwise they are
/// the smallest with each signature and cause.
fn thinned(all: Vec<Shrunk>, goes_by_time: bool) -> Vec<Shrunk> {
    let mut alike = BTreeMap::<_, Vec<Shrunk>>::new();
    for shrunk in all {
        let recurs = shrunk.recurrence == Recurrence::Alone;
        let by_rule = shrunk.origin == Origin::Generator && !goes_by_time && recurs;
        let mut signature = shrunk.signature.clone();
        signature.needs.retain(|_| !by_rule);
        let identity = (!by_rule).then(|| shrunk.identity().clone());
        alike.entry((shrunk.origin, signature, identity)).or_default().push(shrunk);
    }
    let mut kept = Vec::new();
    for ((_, _, identity), mut shrunks) in alike {
        match identity {
            Some(_) => shrunks.sort_by(|one, other| one.rank().cmp(&other.rank())),
            None => shrunks.sort_by_key(|shrunk| shrunk.case),
        }
        let mut chosen: Vec<Shrunk> = Vec::new();
        for shrunk in shrunks {
            let is_kept = match identity {
                Some(_) => chosen.is_empty(),
                None => is_chosen(&Vec::from_iter(&chosen), shrunk.case, &shrunk.original_marks),
            };
            let others = shrunk.stands_for.saturating_sub(is_kept.into());
            chosen.extend(is_kept.then_some(Shrunk { stands_for: 1, ..shrunk }));
            raise(&mut chosen[0].stands_for, others);
        }
        kept.extend(chosen);
    }
    kept
}

/// The counterexamples of each bug, with the one that stands for it first.
///
/// An unsoundness keeps a finding of its own even where its cause has one, so that no list of findings hides it.
fn group(mut all: Vec<Shrunk>) -> Vec<Vec<Shrunk>> {
    let needs = |it: &Shrunk| (it.is_cut_short, it.identity().needs.len());
    all.sort_by(|one, other| (needs(one), one.rank()).cmp(&(needs(other), other.rank())));
    let mut groups: Vec<Vec<Shrunk>> = Vec::new();
    for shrunk in all {
        let is_unsound = |it: &Shrunk| it.signature.is_unsound() || it.identity().is_unsound();
        let mut homes = Vec::from_iter(groups.iter_mut());
        homes.retain(|group| is_unsound(&group[0]) == is_unsound(&shrunk));
        // What was not shrunk to the end has only its symptom to go by, and the case that it came from.
        let has_symptom = |it: &Shrunk| it.signature.has_symptom_of(&shrunk.signature);
        let has_case = |it: &Shrunk| {
            it.cause.is_some()
                && it.origin == Origin::Generator
                && (it.origin, it.case) == (shrunk.origin, shrunk.case)
        };
        let is_akin = |it: &Shrunk| shrunk.is_cut_short && (has_symptom(it) || has_case(it));
        let home = which_bug(homes.iter().map(|group| &group[0]), &shrunk)
            .or_else(|| homes.iter().position(|group| group.iter().any(is_akin)));
        match home {
            Some(index) => homes[index].push(shrunk),
            None => groups.push(vec![shrunk]),
        }
    }
    let merit = |it: &Shrunk| (it.is_cut_short, it.has_smaller_cause(), it.precedence());
    for group in &mut groups {
        group.sort_by(|one, other| (merit(one), one.rank()).cmp(&(merit(other), other.rank())));
    }
    groups
}

impl Shrunk {
    fn has_smaller_cause(&self) -> bool {
        self.cause.as_ref().is_some_and(|cause| cause.size < self.size)
    }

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
