//! Traces a counterexample to the simplest failure within it.
//!
//! One bug has many symptoms. A wrong shift gives a wrong type here, an "unbound variable" there, and an acceptance of an
//! ill-typed term somewhere else. But in each of those cases, some smaller judgment goes wrong already. So the search
//! goes down through variants that fail any property, and the counterexamples that end at alike failures are one bug's.

use crate::examination::{Claimed, Examination, announce};
use crate::kernel::Session;
use crate::marks::{absent_features, is_subset, needs_names, signature};
use crate::record::Cause;
use crate::{Error, Evidence, Harness, Kind, Property, Stop, avoid};

struct Failure<'a, H: Harness> {
    case: H::Case,
    /// Whether the case is well typed.
    holds: bool,
    property: &'a Property<H>,
    evidence: Evidence,
}

pub(crate) struct Tracer<'a, H: Harness> {
    pub harness: &'a H,
    pub kernel: &'a Session<'a>,
    /// The properties of the run, the most basic first.
    pub properties: Vec<&'a Property<H>>,
}

impl<'a, H: Harness> Tracer<'a, H> {
    /// The cause of a wrong answer or a hang on this case, unless the time is up first.
    pub fn trace(&self, case: &H::Case) -> Result<Option<Cause>, Error> {
        match self.descend(case) {
            Ok(Failure { case, property, evidence, .. }) => {
                let signature = signature(self.harness, self.kernel, (property, &evidence), &case);
                Ok(Some(Cause { signature, size: H::size(&case) }))
            }
            Err(Stop::Abort(error)) => Err(error),
            Err(_) => Ok(None),
        }
    }

    fn descend(&self, case: &H::Case) -> Result<Failure<'a, H>, Stop> {
        let mut failures = self.failures(case, |_| &self.properties, 2)?.into_iter();
        let mut current = failures.next().ok_or(Stop::Vacuous)?;
        // If the kernel does all else right with an ill-typed case, what it does with other cases does not explain it.
        let is_on_its_own = !current.holds && failures.next().is_none();
        while let Some(simpler) = self.simpler(&current, is_on_its_own)? {
            current = simpler;
        }
        Ok(current)
    }

    /// The smallest variant that fails. One that is ill typed counts only if it fails as the case does, since an edit that
    /// breaks some other rule shows nothing about the case.
    fn simpler(
        &self,
        current: &Failure<'a, H>,
        is_on_its_own: bool,
    ) -> Result<Option<Failure<'a, H>>, Stop> {
        let (gist, steps) = (current.evidence.gist(), current.evidence.steps());
        let is_free = |holds: bool| holds && !is_on_its_own;
        let properties = |holds| match is_free(holds) {
            true => &self.properties[..],
            false => std::slice::from_ref(&current.property),
        };
        let by_names = |it: &Failure<'a, H>| {
            it.evidence.kind == Kind::Wrong
                && needs_names(self.harness, self.kernel, it.property, &it.case)
        };
        let explains = |found: &Failure<'a, H>| {
            (is_free(found.holds) || found.evidence.gist() == gist)
                && is_subset(&found.evidence.steps(), &steps)
                && (!by_names(found) || by_names(current))
        };
        let mut variants = avoid::smaller(self.harness, &current.case);
        variants.retain(|variant| H::size(variant) < H::size(&current.case));
        let absent = absent_features(self.harness, &current.case);
        variants.retain(|variant| !absent.iter().any(|it| self.harness.uses(variant, it)));
        variants.sort_by_cached_key(H::size);
        let mut seen = rustc_hash::FxHashSet::default();
        variants.retain(|variant| seen.insert(variant.clone()));
        for batch in variants.chunks(self.kernel.batch()) {
            announce(self.harness, self.kernel, batch)?;
            for variant in batch {
                if let Some(found) = self.failures(variant, properties, 1)?.pop().filter(explains) {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }

    /// The first few wrong answers or hangs on a case, of the properties that suit a well-typed or an ill-typed one.
    fn failures<'p>(
        &self,
        case: &H::Case,
        properties: impl Fn(bool) -> &'p [&'a Property<H>],
        most: usize,
    ) -> Result<Vec<Failure<'a, H>>, Stop>
    where
        'a: 'p,
    {
        let claimed = Claimed::from(case.clone());
        let mut examination = Examination::new(self.harness, &claimed, self.kernel);
        let holds = examination.expectation().and_then(|it| it.holds()) == Some(true);
        let failures =
            properties(holds).iter().filter_map(|&property| match examination.test(property) {
                Err(Stop::Failed(evidence))
                    if matches!(evidence.kind, Kind::Wrong | Kind::Hang) =>
                {
                    Some(Ok(Failure { case: case.clone(), holds, property, evidence }))
                }
                Err(stop @ (Stop::OutOfTime | Stop::Abort(_))) => Some(Err(stop)),
                _ => None,
            });
        failures.take(most).collect()
    }
}
