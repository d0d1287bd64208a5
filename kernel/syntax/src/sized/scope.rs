//! What a term is judged in.

use super::{Form, Printer, Signature, System, Term, Type, TypeError, Variable};
use crate::Name;
use rustc_hash::FxHashSet;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// An assumption or a definition.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Declaration {
    /// Its name.
    pub name: Name,
    /// Its type.
    pub ty: Type,
    /// The value of a definition, in the scope of the declarations before it.
    pub value: Option<Term>,
    /// The type variables that each use of a definition may instantiate.
    pub generic_types: Vec<Variable>,
    /// The stage variables that each use of a definition may instantiate.
    pub generic_stages: Vec<Variable>,
}

/// A system, a signature and a context.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scope {
    /// The rules.
    pub system: System,
    /// The datatypes.
    pub signature: Arc<Signature>,
    declarations: Vec<Declaration>,
    /// The type variables and the stage variables of the assumptions.
    fixed: [FxHashSet<Variable>; 2],
}

/// The type variables and the stage variables of a type, each once.
fn variables(ty: &Type) -> [Vec<Variable>; 2] {
    let (mut found, mut seen) = ([Vec::new(), Vec::new()], FxHashSet::default());
    ty.any(&mut |form| {
        let (sort, variable) = match form {
            Form::Var(variable) => (0, Some(variable)),
            Form::Data(_, stage, _) => (1, stage.base.as_ref()),
            Form::Arrow(..) => (0, None),
        };
        found[sort].extend(variable.filter(|&variable| seen.insert((sort, variable))).cloned());
        false
    });
    found
}

impl Scope {
    /// A scope with an empty context.
    pub fn new(system: System, signature: Arc<Signature>) -> Self {
        Self { system, signature, declarations: Vec::new(), fixed: Default::default() }
    }

    /// Adds an assumption.
    pub fn assume(&mut self, name: Name, ty: Type) {
        self.fixed.iter_mut().zip(variables(&ty)).for_each(|(fixed, more)| fixed.extend(more));
        let (generic_types, generic_stages) = (Vec::new(), Vec::new());
        self.declarations.push(Declaration {
            name,
            ty,
            value: None,
            generic_types,
            generic_stages,
        });
    }

    /// Adds a definition, generic in the variables that no assumption has. Precondition: the value has the type.
    pub fn define(&mut self, name: Name, ty: Type, value: Term) {
        let [mut generic_types, mut generic_stages] = variables(&ty);
        generic_types.retain(|variable| !self.fixed[0].contains(variable));
        generic_stages.retain(|variable| !self.fixed[1].contains(variable));
        let value = Some(value);
        self.declarations.push(Declaration { name, ty, value, generic_types, generic_stages });
    }

    /// The context, outermost first.
    pub fn declarations(&self) -> &[Declaration] {
        &self.declarations
    }

    /// The declaration with this de Bruijn index.
    pub fn lookup(&self, index: usize) -> Option<&Declaration> {
        self.declarations.iter().rev().nth(index)
    }

    /// Whether an assumption has this stage variable.
    pub fn has_stage(&self, variable: &Variable) -> bool {
        self.fixed[1].contains(variable)
    }

    /// Variables that no assumption has: the letters, and then the letters with numbers.
    pub fn fresh(&self, letters: &'static str) -> impl Iterator<Item = Variable> {
        let all = (0..).map(move |count| {
            let (round, at) = (count / letters.len(), count % letters.len());
            let name = Name::from(&letters[at..=at]);
            Variable { number: 0, name: if round == 0 { name } else { name.numbered(round) } }
        });
        all.filter(|variable| self.fixed.iter().all(|fixed| !fixed.contains(variable)))
    }

    /// A printer for terms in this scope.
    pub fn printer(&self) -> Printer {
        let names = self.declarations.iter().map(|declaration| declaration.name.clone());
        let signature = self.signature.clone();
        Printer::new(names, move |name| signature.variant(name).is_some())
    }

    /// A printer for what stands at a position of a term.
    pub fn printer_at(&self, term: &Term, position: usize) -> Printer {
        self.printer().enter(term, position)
    }
}

impl TypeError {
    /// One sentence, given the term that was judged.
    pub fn message(&self, scope: &Scope, term: &Term) -> String {
        let subject = term.path(self.position).pop().unwrap_or(term);
        self.problem.message(&scope.printer_at(term, self.position).abbreviated(120).term(subject))
    }
}

impl Hash for Scope {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.signature, &self.declarations).hash(state);
    }
}
