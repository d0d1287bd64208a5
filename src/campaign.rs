//! What [`KernelTest`](crate::KernelTest) and [`PropertyTest`](crate::PropertyTest) both do with a plan.

use crate::{Counterexample, Error};
use lemmafuzz_properties::record::Record;
use lemmafuzz_properties::{Plan, Role, Stop, Store, setting};
use std::path::Path;

pub(crate) const CASES: u64 = 10_000;

pub(crate) fn run(mut plan: Plan, folder: Option<&Path>) -> Result<Record, Error> {
    plan.cases = setting("LEMMAFUZZ_CASES")?.or(plan.cases);
    plan.seed = setting("LEMMAFUZZ_SEED")?.unwrap_or(plan.seed);
    let record = lemmafuzz_properties::run(&plan, &mut ())?;
    folder.map_or(Ok(()), |folder| Store::new(folder).save(&record)).map(|()| record)
}

pub(crate) fn run_case(plan: &Plan, source: &str) -> Result<Vec<Counterexample>, Error> {
    let mut failures = Vec::new();
    for target in plan.selection.targets()? {
        let sample = target.read(source)?;
        let properties = target.properties().iter().enumerate();
        for (index, about) in properties.filter(|(_, about)| about.role == Role::Kernel) {
            match sample.test(&[index])?.remove(0) {
                Err(Stop::Failed(evidence)) => failures.push(Counterexample {
                    property: about.name.to_owned(),
                    message: evidence.message,
                    source: sample.source(),
                    size: sample.size(),
                }),
                Err(Stop::Unknown) if failures.is_empty() => {
                    return Err(Error::Kernel(format!("`{}` has no answer", about.name)));
                }
                _ => {}
            }
        }
    }
    Ok(failures)
}
