//! Renames the cases of one file, so that a checker can read their names and no assumption hides another.

use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::pts::{Case, Declaration, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// Within a case, binders get the same name only if they had the same name. So renaming captures nothing and adds no
/// shadowing, and a binder that hid a variable still does.
pub struct Namer<'a> {
    spell: &'a dyn Fn(&str) -> String,
    is_reserved: &'a dyn Fn(&str) -> bool,
    keeps_anonymous: Box<dyn Fn(&Term) -> bool + 'a>,
    /// The names of the file's assumptions and claims so far.
    declared: FxHashSet<String>,
    /// The names that have been given out in the current case.
    given: FxHashSet<String>,
    renamed: FxHashMap<Name, Name>,
}

impl<'a> Namer<'a> {
    pub fn new(spell: &'a dyn Fn(&str) -> String, is_reserved: &'a dyn Fn(&str) -> bool) -> Self {
        let (declared, given, renamed) = Default::default();
        Self { spell, is_reserved, keeps_anonymous: Box::new(|_| false), declared, given, renamed }
    }

    /// Leaves `_` as it is on these binders. Any other `_` gets a name of its own.
    pub fn keeping_anonymous_in(self, binders: impl Fn(&Term) -> bool + 'a) -> Self {
        Self { keeps_anonymous: Box::new(binders), ..self }
    }

    /// The next case of the file.
    pub fn case(&mut self, case: &Case) -> Case {
        self.given.clear();
        self.renamed.clear();
        let context = Vec::from_iter(case.context.iter().map(|entry| {
            let ty = self.term(&entry.ty);
            let mut name = self.binder(&entry.name);
            if !self.declared.insert(name.as_str().to_owned()) {
                name = self.declare(entry.name.as_str());
                self.renamed.insert(entry.name.clone(), name.clone());
            }
            Declaration { name, ty }
        }));
        Case { context, term: self.term(&case.term), ty: case.ty.as_ref().map(|ty| self.term(ty)) }
    }

    /// A name like this one that nothing else in the case has, and no later case will.
    pub fn declare(&mut self, wanted: &str) -> Name {
        let name = self.fresh(wanted);
        self.declared.insert(name.as_str().to_owned());
        name
    }

    fn fresh(&mut self, wanted: &str) -> Name {
        let stem = (self.spell)(wanted);
        let is_taken = |name: &str| {
            self.declared.contains(name) || self.given.contains(name) || (self.is_reserved)(name)
        };
        // An operator in parentheses cannot take a number.
        let prefix = if stem.starts_with('(') { "op" } else { &stem };
        let (mut name, mut number) = (stem.clone(), 0);
        while is_taken(&name) {
            number += 1;
            name = format!("{prefix}{number}");
        }
        self.given.insert(name.clone());
        Name::from(name.as_str())
    }

    fn binder(&mut self, name: &Name) -> Name {
        match self.renamed.get(name) {
            _ if name.is_anonymous() => self.fresh("v"),
            Some(renamed) => renamed.clone(),
            None => {
                let renamed = self.fresh(name.as_str());
                self.renamed.insert(name.clone(), renamed.clone());
                renamed
            }
        }
    }

    fn term(&mut self, term: &Term) -> Term {
        let name = term.bound_name().map(|name| {
            match name.is_anonymous() && (self.keeps_anonymous)(term) {
                true => name.clone(),
                false => self.binder(name),
            }
        });
        term.descend(|| match (term, name) {
            (Term::Lam(it), Some(name)) => {
                Term::lam(name, self.term(&it.domain), self.term(&it.body))
            }
            (Term::Pi(it), Some(name)) => {
                Term::pi(name, self.term(&it.domain), self.term(&it.body))
            }
            (Term::Let(it), Some(name)) => {
                let annotation = it.annotation.as_ref().map(|ty| self.term(ty));
                Term::let_in(name, annotation, self.term(&it.value), self.term(&it.body))
            }
            _ => term.map(|child, _| self.term(child)),
        })
    }
}
