//! Terms in the file syntax.

use super::{System, Term};
use crate::Name;
use rustc_hash::FxHashMap;
use std::fmt::Write;

/// Prints terms under the names of a context, so that they parse back to the same terms.
pub struct Printer<'a> {
    system: &'a System,
    /// Each binder's name, and the number of binders of that name outside it.
    binders: Vec<(Name, u32)>,
    counts: FxHashMap<Name, u32>,
    limit: usize,
    text: String,
}

/// The loosest form that may stand in a position without parentheses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Position {
    Anything,
    Application,
    Atom,
}

impl<'a> Printer<'a> {
    /// A printer for terms in a context with these names, outermost first.
    pub fn new(system: &'a System, context: impl IntoIterator<Item = Name>) -> Self {
        let mut printer = Self {
            system,
            binders: Vec::new(),
            counts: FxHashMap::default(),
            limit: usize::MAX,
            text: String::new(),
        };
        context.into_iter().for_each(|name| printer.bind(name));
        printer
    }

    /// Cuts each term short with `…` after about this many bytes.
    #[must_use]
    pub fn abbreviated(self, limit: usize) -> Self {
        Self { limit, ..self }
    }

    /// Adds a variable to the context.
    pub fn bind(&mut self, name: Name) {
        let count = self.counts.entry(name.clone()).or_default();
        self.binders.push((name, *count));
        *count += 1;
    }

    /// The text of a term.
    pub fn term(&mut self, term: &Term) -> String {
        self.write(term, Position::Anything);
        let mut text = std::mem::take(&mut self.text);
        if text.len() > self.limit {
            text.truncate((0..=self.limit).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0));
            text.push('…');
        }
        text
    }

    fn write(&mut self, term: &Term, position: Position) {
        if self.text.len() > self.limit {
            return;
        }
        let form = match term {
            Term::Sort(_) | Term::Var(_) => Position::Atom,
            Term::App(_) => Position::Application,
            _ if term.as_annotation().is_some() => Position::Atom,
            _ => Position::Anything,
        };
        self.text.extend((form < position).then_some('('));
        term.descend(|| self.write_bare(term));
        self.text.extend((form < position).then_some(')'));
    }

    fn write_bare(&mut self, term: &Term) {
        if let Some((value, ty)) = term.as_annotation() {
            self.after("(", value);
            self.after(" : ", ty);
            return self.text.push(')');
        }
        match term {
            Term::Sort(sort) => self.text.push_str(self.system.sort_name(*sort)),
            Term::Var(index) => self.variable(*index as usize),
            Term::App(node) => {
                self.write(&node.function, Position::Application);
                self.text.push(' ');
                self.write(&node.argument, Position::Atom);
            }
            Term::Pi(node) if node.name.is_anonymous() => {
                self.write(&node.domain, Position::Application);
                self.under(" → ", &node.name, &node.body);
            }
            Term::Lam(node) if node.given_domain().is_none() => {
                let _ = write!(self.text, "λ{}", node.name);
                self.under(" → ", &node.name, &node.body);
            }
            Term::Lam(node) | Term::Pi(node) => {
                let symbol = if matches!(term, Term::Lam(_)) { 'λ' } else { '∀' };
                let _ = write!(self.text, "{symbol}({}", node.name);
                self.after(" : ", &node.domain);
                self.under(") → ", &node.name, &node.body);
            }
            Term::Let(node) => {
                let _ = write!(self.text, "let {}", node.name);
                node.annotation.iter().for_each(|ty| self.after(" : ", ty));
                self.after(" = ", &node.value);
                self.under(" in ", &node.name, &node.body);
            }
        }
    }

    fn after(&mut self, punctuation: &str, term: &Term) {
        self.text.push_str(punctuation);
        self.write(term, Position::Anything);
    }

    fn under(&mut self, punctuation: &str, name: &Name, body: &Term) {
        self.bind(name.clone());
        self.after(punctuation, body);
        if let Some((name, outside)) = self.binders.pop() {
            self.counts.insert(name, outside);
        }
    }

    fn variable(&mut self, index: usize) {
        let Some((name, outside)) = self.binders.iter().nth_back(index) else {
            let skipped =
                self.counts.get(&Name::fixed("unbound")).map_or(0, |&count| count as usize);
            let _ = write!(self.text, "unbound@{}", skipped + index - self.binders.len());
            return;
        };
        self.text.push_str(name.as_str());
        let skipped = self.counts[name] - outside - 1;
        if skipped > 0 {
            let _ = write!(self.text, "@{skipped}");
        }
    }
}
