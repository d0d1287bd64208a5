//! Functions with several types, defined by equations (Definitions 9.1.8 and 9.7.4).

use crate::Name;
use crate::algebraic::{Constructor, Equation, Kind, Term, Type};
use rustc_hash::FxHashMap;
use std::hash::{Hash, Hasher};

/// All that the declarations of one function symbol say.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Function {
    /// The symbol.
    pub name: Name,
    /// `Ty(f)`
    pub types: Vec<Type>,
    /// `Ru(f)`. In `cs-def`, the definition `h = e` is the one equation `h x = e x`, which is its δ-rule.
    pub equations: Vec<Equation>,
}

impl Function {
    /// `name : types = definition`, in `cs-def`.
    pub fn defined(name: Name, types: Vec<Type>, definition: Term) -> Self {
        let (pattern, body) = (Term::var(0), definition.apply([Term::var(0)]));
        Self { name, types, equations: vec![Equation { names: vec!["x".into()], pattern, body }] }
    }

    /// The `e` of `h = e`, in `cs-def`.
    pub fn definition(&self) -> Option<&Term> {
        Some(self.equations.first()?.body.children().next()?.0)
    }

    /// The symbol, as a term.
    pub fn symbol(&self) -> Term {
        Kind::Con(Constructor::function(self.name.clone())).into()
    }
}

/// The pattern with its variables made distinct, the rightmost innermost, and how many they are.
pub fn number_variables(pattern: &Term) -> (Term, usize) {
    fn go(pattern: &Term, left: &mut u32) -> Term {
        if let Kind::Var(_) = pattern.kind() {
            *left -= 1;
            return Term::var(*left);
        }
        pattern.map(|child, _| go(child, left))
    }
    let count = pattern.subterms().iter().filter(|it| matches!(it.0.kind(), Kind::Var(_))).count();
    (go(pattern, &mut (count as u32)), count)
}

/// Functions, which may all call one another.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Environment {
    functions: Vec<Function>,
    indices: FxHashMap<Name, usize>,
}

impl Environment {
    /// Adds a declaration to those of the same symbol, and returns the index of the function.
    pub fn declare(&mut self, mut function: Function) -> usize {
        let index = *self.indices.entry(function.name.clone()).or_insert(self.functions.len());
        match self.functions.get_mut(index) {
            Some(known) => {
                known.types.append(&mut function.types);
                known.equations.append(&mut function.equations);
            }
            None => self.functions.push(function),
        }
        index
    }

    /// Every function, in the order of first declaration.
    pub fn functions(&self) -> &[Function] {
        &self.functions
    }

    /// The index of the function with this name.
    pub fn index(&self, name: &Name) -> Option<usize> {
        self.indices.get(name).copied()
    }

    /// The types of a symbol.
    pub fn types(&self, name: &Name) -> &[Type] {
        self.index(name).map_or(&[], |index| &self.functions[index].types)
    }

    /// The equations of a symbol.
    pub fn equations(&self, name: &Name) -> &[Equation] {
        self.index(name).map_or(&[], |index| &self.functions[index].equations)
    }
}

impl FromIterator<Function> for Environment {
    fn from_iter<I: IntoIterator<Item = Function>>(functions: I) -> Self {
        let mut environment = Self::default();
        for function in functions {
            environment.declare(function);
        }
        environment
    }
}

impl Hash for Environment {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.functions.hash(state);
    }
}
