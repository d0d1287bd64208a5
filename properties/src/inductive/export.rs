//! Lean's export format, as the syntax of a checker's files.

use super::harness::{Inductive, SYSTEM};
use super::kernel::Question;
use crate::Error;
use lemmafuzz_base::Greeting;
use lemmafuzz_campaign::{Harness, Syntax};
use lemmafuzz_gen::inductive::is_fixed;
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::inductive::name::child;
use lemmafuzz_syntax::inductive::{Declaration, Export};
use std::collections::HashSet;
use std::sync::Arc;

pub(super) struct LeanExport;

/// The question's declarations, with its own constants moved into a namespace. Those that kernels know by name stay.
fn within(namespace: &Name, question: &Question) -> Vec<Declaration> {
    let pairs = question.case.items.iter().zip(&*question.declarations);
    let own = pairs.filter(|(item, _)| !is_fixed(item)).flat_map(|(_, it)| it.headers());
    let own: HashSet<&Name> = own.map(|header| &header.name).collect();
    let rename = |name: &Name| {
        if own.contains(name) { child(namespace, name.as_str()) } else { name.clone() }
    };
    question.declarations.iter().map(|declaration| declaration.renamed(&rename)).collect()
}

impl Syntax for LeanExport {
    fn name(&self) -> &str {
        "lean-export"
    }

    fn extension(&self) -> &str {
        "ndjson"
    }

    fn home(&self) -> (&'static str, &'static [&'static str]) {
        (Inductive::CALCULUS, &[SYSTEM])
    }

    fn is_default_in(&self, greeting: &Greeting) -> bool {
        greeting.calculus == Inductive::CALCULUS
    }

    fn features(&self, greeting: &Greeting) -> Result<Vec<String>, Error> {
        match self.is_default_in(greeting) {
            true => Ok(Vec::new()),
            false => Err(Error::Usage(format!("`lean-export` is for the system `{SYSTEM}` alone"))),
        }
    }

    fn write(&self, question: &dyn lemmafuzz_base::Question) -> Option<String> {
        Some(question.downcast::<Question>()?.export())
    }

    /// Cases share the constants that kernels know by name, so they have no file in common if they differ in one.
    fn write_together(&self, questions: &[Arc<dyn lemmafuzz_base::Question>]) -> Option<String> {
        let (mut all, mut shared) = (Vec::new(), Vec::<Declaration>::new());
        for (number, question) in questions.iter().enumerate() {
            let question = question.downcast::<Question>()?;
            let renamed = within(&Name::fixed("case").numbered(number), question);
            for (item, declaration) in question.case.items.iter().zip(renamed) {
                if is_fixed(item) {
                    match shared.iter().find(|known| known.name() == declaration.name()) {
                        Some(known) if *known == declaration => continue,
                        Some(_) => return None,
                        None => shared.push(declaration.clone()),
                    }
                }
                all.push(declaration);
            }
        }
        Some(Export::new(&all).to_string())
    }
}
