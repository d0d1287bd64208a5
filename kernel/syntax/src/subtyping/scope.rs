//! What a term is judged in.

use super::{Environment, Function, Signature, System};
use crate::Name;
use crate::algebraic::{Equation, Printer, Term, Type, TypeError};
use std::fmt;
use std::sync::Arc;

/// A system, a signature, an environment and a context.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Scope {
    /// The rules.
    pub system: System,
    /// The datatypes.
    pub signature: Arc<Signature>,
    /// The functions.
    pub environment: Arc<Environment>,
    /// The variables, outermost first.
    pub context: Vec<(Name, Type)>,
}

impl Scope {
    /// The same system, datatypes and functions, with another context.
    pub fn with_context(&self, context: Vec<(Name, Type)>) -> Scope {
        let (signature, environment) = (self.signature.clone(), self.environment.clone());
        Scope { system: self.system, signature, environment, context }
    }

    /// Whether the name is a constructor or a function symbol.
    pub fn is_constant(&self, name: &Name) -> bool {
        self.signature.owners(name).0 != 0 || self.environment.index(name).is_some()
    }

    /// A printer for terms in this scope.
    pub fn printer(&self) -> Printer {
        let declared = self.with_context(Vec::new());
        Printer::new(self.context.iter().map(|it| it.0.clone()), move |it| declared.is_constant(it))
    }

    /// A printer for the two sides of an equation.
    pub fn printer_for(&self, equation: &Equation) -> Printer {
        let mut printer = self.with_context(Vec::new()).printer();
        equation.names.iter().for_each(|name| drop(printer.bind(name)));
        printer
    }

    /// One sentence on why the term is rejected.
    pub fn explain(&self, term: &Term, error: &TypeError) -> String {
        let subject = term.path(error.position).pop().unwrap_or(term);
        let mut printer = self.printer().enter(term, error.position).abbreviated(120);
        error.problem.message(&printer.term(subject))
    }

    fn write_function(&self, out: &mut fmt::Formatter<'_>, function: &Function) -> fmt::Result {
        let types = Vec::from_iter(function.types.iter().map(Type::to_string));
        write!(out, "fun {} : {}", function.name, types.join(", "))?;
        if let Some(definition) = function.definition().filter(|_| self.system == System::Def) {
            return writeln!(
                out,
                "\n  = {};",
                self.with_context(vec![]).printer().term(definition)
            );
        }
        for (index, equation) in function.equations.iter().enumerate() {
            let mut printer = self.printer_for(equation);
            let (pattern, body) = (printer.term(&equation.pattern), printer.term(&equation.body));
            write!(out, "\n  {} {pattern} ⇒ {body}", if index == 0 { "=" } else { "|" })?;
        }
        writeln!(out, ";")
    }
}

/// The header and the declarations of a file.
impl fmt::Display for Scope {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "system {};\n{}", self.system.name(), self.signature)?;
        self.environment.functions().iter().try_for_each(|it| self.write_function(out, it))?;
        self.context.iter().try_for_each(|(name, ty)| writeln!(out, "assume {name} : {ty};"))
    }
}
