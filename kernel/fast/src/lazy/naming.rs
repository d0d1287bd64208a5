//! The names of the variables in scope, which only errors need.

use lemmafuzz_syntax::{Name, Names};
use std::sync::Arc;

#[derive(Default)]
pub(crate) struct Naming {
    /// Errors share these, so that a rejection costs nothing for each declaration.
    declared: Arc<Vec<Name>>,
    local: Vec<Name>,
}

impl Naming {
    pub fn push(&mut self, name: &Name) {
        self.local.push(name.clone());
    }

    /// Keeps only the outermost names. Precondition: those include the declared ones.
    pub fn truncate(&mut self, depth: usize) {
        self.local.truncate(depth - self.declared.len());
    }

    /// Makes every name a declared one.
    pub fn declare(&mut self) {
        Arc::make_mut(&mut self.declared).append(&mut self.local);
    }

    pub fn names(&self) -> Names {
        let (declared, local) = (self.declared.clone(), self.local.clone());
        Names::new(move || declared.iter().chain(&local).cloned().collect())
    }
}
