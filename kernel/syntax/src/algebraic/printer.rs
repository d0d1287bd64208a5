//! Terms, types and declarations as text that the parser reads back.

use super::{Datatype, Form, Kind, Stage, Term, Type, Variable};
use crate::{Name, deep};
use rustc_hash::FxHashSet;
use std::fmt::{self, Display, Write};

/// Text that refuses to grow past a limit.
struct Limited {
    text: String,
    limit: usize,
    /// How many arguments are still to be written.
    depth: usize,
}

impl Limited {
    fn new(limit: usize) -> Self {
        Self { text: String::new(), limit, depth: 0 }
    }
}

impl Write for Limited {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        if self.text.len() > self.limit {
            self.text.push('…');
            return Err(fmt::Error);
        }
        self.text.push_str(more);
        Ok(())
    }
}

/// Prints terms in a context. A binder that would hide another name is renamed.
pub struct Printer {
    names: Vec<Name>,
    taken: FxHashSet<Name>,
    is_constructor: Box<dyn Fn(&Name) -> bool>,
    limit: usize,
}

impl Printer {
    /// A printer for the context with these names, outermost first.
    pub fn new(
        names: impl IntoIterator<Item = Name>,
        is_constructor: impl Fn(&Name) -> bool + 'static,
    ) -> Self {
        let names = Vec::from_iter(names);
        let (taken, is_constructor) = (names.iter().cloned().collect(), Box::new(is_constructor));
        Self { names, taken, is_constructor, limit: usize::MAX }
    }

    /// The same printer, which ends a term with `…` once it is past this many bytes.
    pub fn abbreviated(self, limit: usize) -> Self {
        Self { limit, ..self }
    }

    /// Enters a binder, and returns the name that it is printed with.
    pub fn bind(&mut self, name: &Name) -> Name {
        let (mut chosen, mut number) = (name.clone(), self.names.len());
        while !chosen.is_anonymous()
            && (self.taken.contains(&chosen) || (self.is_constructor)(&chosen))
        {
            (chosen, number) = (name.numbered(number), number + 1);
        }
        self.taken.insert(chosen.clone());
        self.names.push(chosen.clone());
        chosen
    }

    /// The number of variables in the context.
    pub fn depth(&self) -> usize {
        self.names.len()
    }

    /// Leaves all the binders but this many.
    pub fn leave(&mut self, depth: usize) {
        (depth..self.names.len()).for_each(|_| self.unbind());
    }

    /// Leaves the innermost binder.
    pub(crate) fn unbind(&mut self) {
        if let Some(name) = self.names.pop() {
            self.taken.remove(&name);
        }
    }

    /// Enters the binders that stand above a position of a term.
    pub fn enter(mut self, term: &Term, position: usize) -> Self {
        for outer in term.path(position).into_iter().rev().skip(1).rev() {
            match outer.kind() {
                Kind::Lam(name, _) => drop(self.bind(name)),
                Kind::Rec(_, bindings) => bindings.iter().for_each(|it| drop(self.bind(&it.name))),
                _ => {}
            }
        }
        self
    }

    /// The name of the variable with this index.
    pub fn name(&self, index: u32) -> &str {
        self.names.iter().rev().nth(index as usize).map_or("?", Name::as_str)
    }

    /// The text of a term.
    pub fn term(&mut self, term: &Term) -> String {
        self.term_within(term, self.limit)
    }

    /// The text of a term, which ends with `…` once it is past this many bytes.
    pub fn term_within(&mut self, term: &Term, limit: usize) -> String {
        let (mut out, depth) = (Limited::new(limit), self.names.len());
        let _ = self.write(&mut out, term, 0);
        self.leave(depth);
        out.text
    }

    /// `level` is 1 for a function and 2 for an argument.
    fn write(&mut self, out: &mut Limited, term: &Term, level: u8) -> fmt::Result {
        deep(|| match term.kind() {
            Kind::Var(index) => out.write_str(self.name(*index)),
            Kind::Con(constructor) => out.write_str(constructor.name.as_str()),
            // The head of so many arguments is not worth the walk to it.
            Kind::App(..) if out.depth > out.limit => out.write_str("…"),
            Kind::App(function, argument) if level < 2 => {
                out.depth += 1;
                self.write(out, function, 1)?;
                out.depth -= 1;
                out.write_str(" ")?;
                self.write(out, argument, 2)
            }
            Kind::Lam(name, body) if level == 0 => {
                write!(out, "λ{}. ", self.bind(name))?;
                self.write(out, body, 0).map(|()| self.unbind())
            }
            Kind::Case(scrutinee, branches) if level == 0 => {
                out.write_str("case ")?;
                self.write(out, scrutinee, 1)?;
                out.write_str(" of {")?;
                for (index, (constructor, branch)) in branches.iter().enumerate() {
                    write!(out, "{} {} ⇒ ", if index == 0 { "" } else { " |" }, constructor.name)?;
                    self.write(out, branch, 0)?;
                }
                out.write_str(" }")
            }
            Kind::Rec(chosen, bindings) if level == 0 => {
                let names = Vec::from_iter(bindings.iter().map(|binding| self.bind(&binding.name)));
                if let [binding] = &bindings[..] {
                    write!(out, "letrec {}", names[0])?;
                    binding.annotation.iter().try_for_each(|ty| write!(out, " : {ty}"))?;
                    out.write_str(" = ")?;
                    return self.write(out, &binding.body, 0).map(|()| self.unbind());
                }
                let all = Vec::from_iter(names.iter().map(Name::as_str)).join(", ");
                write!(out, "letrec ({all}) = ")?;
                for (index, binding) in bindings.iter().enumerate() {
                    out.write_str(if index == 0 { "(" } else { ", " })?;
                    self.write(out, &binding.body, 0)?;
                }
                names.iter().for_each(|_| self.unbind());
                write!(out, ") in {}", names[*chosen])
            }
            _ => {
                out.write_str("(")?;
                self.write(out, term, 0)?;
                out.write_str(")")
            }
        })
    }
}

impl Display for Variable {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.number {
            0 => write!(out, "{}", self.name),
            number => write!(out, "{}'{number}", self.name),
        }
    }
}

impl Display for Stage {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let base: &dyn Display = self.base.as_ref().map_or(&"∞", |variable| variable);
        match self.hats {
            0 => write!(out, "{base}"),
            hats => write!(out, "({base}+{hats})"),
        }
    }
}

/// `level` is 1 for a domain and 2 for a parameter.
fn write_type(out: &mut dyn Write, ty: &Type, level: u8) -> fmt::Result {
    deep(|| match ty.form() {
        Form::Var(variable) => write!(out, "{variable}"),
        Form::Data(name, stage, parameters) if level < 2 || parameters.is_empty() => {
            out.write_str(name.as_str())?;
            if *stage != Stage::INFINITY {
                write!(out, "^{stage}")?;
            }
            write_atoms(out, parameters)
        }
        Form::Arrow(domain, codomain) if level == 0 => {
            write_type(out, domain, 1)?;
            out.write_str(" → ")?;
            write_type(out, codomain, 0)
        }
        _ => {
            out.write_str("(")?;
            write_type(out, ty, 0)?;
            out.write_str(")")
        }
    })
}

fn write_atoms(out: &mut dyn Write, types: &[Type]) -> fmt::Result {
    types.iter().try_for_each(|ty| out.write_str(" ").and_then(|()| write_type(out, ty, 2)))
}

impl Type {
    /// The text of the type, which ends with `…` once it is past this many bytes.
    pub fn abbreviated(&self, limit: usize) -> String {
        let mut out = Limited::new(limit);
        let _ = write_type(&mut out, self, 0);
        out.text
    }
}

impl Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_type(out, self, 0)
    }
}

impl Display for Datatype {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "data {}", self.name)?;
        self.parameters.iter().try_for_each(|parameter| write!(out, " {parameter}"))?;
        for (index, variant) in self.variants.iter().enumerate() {
            write!(out, " {} {}", if index == 0 { "=" } else { "|" }, variant.name)?;
            write_atoms(out, &variant.fields)?;
        }
        Ok(())
    }
}
