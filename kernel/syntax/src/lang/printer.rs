//! Terms and declarations in the file syntax.

use super::{Binder, Declaration, Match, Operator, Signature, System, Term};
use crate::Name;
use crate::dependent::Scope;
use std::fmt::{Display, Write};

/// Prints terms under the names of a context, so that they parse back to the same terms.
pub struct Printer<'a> {
    system: &'a System,
    pub(super) scope: Scope<Name>,
    limit: usize,
    text: String,
}

/// How tightly a form binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Strength {
    Binder,
    Sum,
    Product,
    Application,
    Atom,
}

impl<'a> Printer<'a> {
    /// A printer for terms in a context with these names, outermost first.
    pub fn new(system: &'a System, context: impl IntoIterator<Item = Name>) -> Self {
        Self { system, scope: Scope::new(context), limit: usize::MAX, text: String::new() }
    }

    /// Cuts each term short with `…` after about this many bytes.
    #[must_use]
    pub fn abbreviated(mut self, limit: usize) -> Self {
        self.limit = limit;
        self
    }

    /// Adds variables to the context.
    pub fn bind(&mut self, names: impl IntoIterator<Item = Name>) {
        self.scope.bind(names);
    }

    /// The text of a term.
    pub fn term(&mut self, term: &Term) -> String {
        self.write(term, Strength::Binder);
        if self.text.len() > self.limit {
            while self.text.len() > self.limit {
                self.text.pop();
            }
            self.put('…');
        }
        std::mem::take(&mut self.text)
    }

    /// The text of a declaration, whose names then join the context.
    pub(super) fn declare(&mut self, declaration: &Declaration) -> String {
        match declaration {
            Declaration::Assume(name, ty) => self.typed("assume ", name, ty),
            Declaration::Define(name, ty, value) => {
                self.typed("def ", name, ty);
                self.under(" = ", [name.clone()], value);
            }
            Declaration::Data(signature) => self.signature(signature),
        }
        self.bind(declaration.names());
        std::mem::take(&mut self.text) + ";"
    }

    fn put(&mut self, piece: impl Display) {
        let _ = write!(self.text, "{piece}");
    }

    fn write(&mut self, term: &Term, least: Strength) {
        let strength = match (term, term.as_arithmetic()) {
            _ if self.text.len() > self.limit => return,
            (_, Some((_, Operator::Multiply, _))) => Strength::Product,
            (_, Some(_)) => Strength::Sum,
            (Term::App(_), _) => Strength::Application,
            _ if term.child(0).is_some() => Strength::Binder,
            _ => Strength::Atom,
        };
        let (open, close) = if strength < least { ("(", ")") } else { ("", "") };
        self.put(open);
        term.descend(|| self.bare(term, strength));
        self.put(close);
    }

    fn bare(&mut self, term: &Term, strength: Strength) {
        if let Some((left, operator, right)) = term.as_arithmetic() {
            self.write(left, strength);
            self.put(format_args!(" {} ", operator.symbol()));
            let is_sum = strength == Strength::Sum;
            return self
                .write(right, if is_sum { Strength::Product } else { Strength::Application });
        }
        match term {
            Term::Sort(sort) => self.put(self.system.pure().sort_name(*sort)),
            Term::Var(index) => self.scope.write(*index, &mut self.text),
            Term::Int => self.put("Int"),
            Term::Literal(number @ 0..) => self.put(number),
            Term::Literal(number) => self.put(format_args!("({number})")),
            Term::Operator(operator) => self.put(format_args!("({})", operator.symbol())),
            Term::Elided => self.put('…'),
            Term::App(node) => {
                self.write(&node.function, Strength::Application);
                self.put(' ');
                self.write(&node.argument, Strength::Atom);
            }
            Term::Pi(node) if node.name.is_anonymous() => {
                self.write(&node.domain, Strength::Sum);
                self.under(" → ", [Name::ANONYMOUS], &node.body);
            }
            Term::Pi(node) => self.binder('∀', node),
            Term::Lam(node) => self.binder('λ', node),
            Term::Let(node) => {
                self.typed("let ", &node.name, &node.ty);
                self.under(" = ", [node.name.clone()], &node.value);
                self.under(" in ", [node.name.clone()], &node.body);
            }
            Term::Data(node) => {
                self.signature(&node.signature);
                self.under(" in ", term.names_over(node.signature.width() as usize), &node.body);
            }
            Term::Case(node) => self.case(node),
        }
    }

    fn binder(&mut self, symbol: char, node: &Binder) {
        self.put(format_args!("{symbol}{} : ", node.name));
        let is_arrow = matches!(&node.domain, Term::Pi(domain) if domain.name.is_anonymous());
        self.write(&node.domain, if is_arrow { Strength::Binder } else { Strength::Sum });
        self.under(". ", [node.name.clone()], &node.body);
    }

    fn signature(&mut self, signature: &Signature) {
        self.typed("data ", &signature.name, &signature.kind);
        self.put(" = {");
        for (number, constructor) in signature.constructors.iter().enumerate() {
            self.put(format_args!("{} {}", if number == 0 { "" } else { ";" }, constructor.name));
            self.under(" : ", [signature.name.clone()], &constructor.ty);
        }
        self.put(" }");
    }

    fn case(&mut self, node: &Match) {
        self.put("case ");
        self.write(&node.scrutinee, Strength::Sum);
        self.put(" of {");
        for (number, alternative) in node.alternatives.iter().enumerate() {
            self.put(if number == 0 { " " } else { "; " });
            self.write(&alternative.constructor, Strength::Atom);
            alternative.names.iter().for_each(|name| self.put(format_args!(" {name}")));
            self.under(" ⇒ ", alternative.names.iter().cloned(), &alternative.body);
        }
        self.put(" }");
    }

    fn typed(&mut self, keyword: &str, name: &Name, ty: &Term) {
        self.put(format_args!("{keyword}{name} : "));
        self.write(ty, Strength::Binder);
    }

    fn under(&mut self, punctuation: &str, names: impl IntoIterator<Item = Name>, body: &Term) {
        let depth = self.scope.depth();
        self.put(punctuation);
        self.bind(names);
        self.write(body, Strength::Binder);
        self.scope.truncate(depth);
    }
}
