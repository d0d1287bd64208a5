//! Terms in the file syntax.

use super::{Form, Term};
use crate::dependent::Scope;
use crate::{Name, deep};

/// Prints terms under the names of a context, so that they parse back to the same terms.
pub struct Printer {
    pub(super) scope: Scope<Name>,
    limit: usize,
}

impl Printer {
    /// A printer for terms in a context with these names, outermost first.
    pub fn new(context: impl IntoIterator<Item = Name>) -> Self {
        Self { scope: Scope::new(context), limit: usize::MAX }
    }

    /// Ends each term with `…` once it is longer than this many bytes.
    #[must_use]
    pub fn abbreviated(mut self, limit: usize) -> Self {
        self.limit = limit;
        self
    }

    /// Brings more names into scope.
    pub fn bind(&mut self, names: impl IntoIterator<Item = Name>) {
        self.scope.bind(names);
    }

    /// The text of a term.
    pub fn term(&mut self, term: &Term) -> String {
        let mut text = String::new();
        if self.write(term, &mut text).is_none() {
            text.push('…');
        }
        text
    }

    fn under<T>(&mut self, name: &Name, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.scope.bind([name.clone()]);
        let result = inside(self);
        self.scope.truncate(self.scope.depth() - 1);
        result
    }

    /// Nothing, once the text is past the limit.
    fn write(&mut self, term: &Term, text: &mut String) -> Option<()> {
        (text.len() <= self.limit).then_some(())?;
        let binds = |term: &Term| matches!(term.form(), Form::Lam(..) | Form::Pi(..));
        deep(|| {
            match term.form() {
                Form::Type => text.push_str("Type"),
                Form::Var(index) => self.scope.write(*index, text),
                Form::App(function, argument) => {
                    self.enclose(binds(function), function, text)?;
                    text.push(' ');
                    self.enclose(argument.size() > 1, argument, text)?;
                }
                Form::Lam(name, body) => {
                    text.push('λ');
                    self.parameters(name, body, text)?;
                }
                Form::Pi(name, domain, body) => {
                    if !name.is_anonymous() {
                        text.push_str(&format!("∀({name} : "));
                    }
                    self.enclose(name.is_anonymous() && binds(domain), domain, text)?;
                    text.push_str(if name.is_anonymous() { " → " } else { ") → " });
                    self.under(name, |printer| printer.write(body, text))?;
                }
            }
            Some(())
        })
    }

    /// `x y → t` for `λx → λy → t`.
    fn parameters(&mut self, name: &Name, body: &Term, text: &mut String) -> Option<()> {
        text.extend([name.as_str(), " "]);
        self.under(name, |printer| match body.form() {
            Form::Lam(name, body) if text.len() <= printer.limit => {
                deep(|| printer.parameters(name, body, text))
            }
            _ => {
                text.push_str("→ ");
                printer.write(body, text)
            }
        })
    }

    fn enclose(&mut self, needed: bool, term: &Term, text: &mut String) -> Option<()> {
        text.extend(needed.then_some('('));
        self.write(term, text)?;
        text.extend(needed.then_some(')'));
        Some(())
    }
}
