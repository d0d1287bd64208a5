//! Adds the annotations that a bidirectional checker needs, so that the domains of λs can be erased.
//!
//! Such a checker knows the type to expect of an argument, of an annotated term, and of the body of a λ whose own type it
//! knows. A λ anywhere else becomes `(λx → b : ∀(x : A) → B)`. That includes the body of a `let`, which some only infer.

use super::{Lenient, shift};
use lemmafuzz_syntax::pts::{Case, Declaration, Failure, System, Term};
use lemmafuzz_syntax::{Fuel, Name, OutOfFuel, deep};

/// Which λs get an annotation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Annotations {
    /// Those whose type would have to be inferred.
    Needed,
    /// All, so that every domain is still written.
    Everywhere,
}

/// The case with annotations, and still with its domains. If it was derivable, it stays so.
///
/// Precondition: the system is functional.
pub fn annotate(
    system: &System,
    case: &Case,
    annotations: Annotations,
    fuel: Fuel,
) -> Result<Case, OutOfFuel> {
    let mut annotator =
        Annotator { system, annotations, fuel, context: Vec::new(), values: Vec::new() };
    let mut context = Vec::new();
    for Declaration { name, ty } in &case.context {
        context.push(Declaration { name: name.clone(), ty: annotator.inferred(ty)? });
        annotator.bind(name, ty, None)?;
    }
    let term = annotator.against(&case.term, case.ty.as_ref())?;
    Ok(Case { context, term, ty: case.ty.as_ref().map(|ty| annotator.inferred(ty)).transpose()? })
}

struct Annotator<'a> {
    system: &'a System,
    annotations: Annotations,
    fuel: Fuel,
    /// The variables in scope. Their types are [`unfolded`](Self::unfolded), and so are their values.
    context: Vec<Declaration>,
    /// For each variable, its value if a `let` binds it.
    values: Vec<Option<Term>>,
}

impl Annotator<'_> {
    fn against(&mut self, term: &Term, ty: Option<&Term>) -> Result<Term, OutOfFuel> {
        if ty.is_some() { self.checked(term) } else { self.inferred(term) }
    }

    /// The term, for a place where its type is inferred.
    fn inferred(&mut self, term: &Term) -> Result<Term, OutOfFuel> {
        let checked = self.checked(term)?;
        if !matches!(term, Term::Lam(_)) {
            return Ok(checked);
        }
        let ty = self.type_of(term)?;
        Ok(Term::annotation(checked, deep(|| self.inferred(&ty))?))
    }

    /// The term, for a place where its type is known.
    fn checked(&mut self, term: &Term) -> Result<Term, OutOfFuel> {
        self.fuel.spend(1)?;
        let part = match self.annotations {
            Annotations::Needed => Self::checked,
            Annotations::Everywhere => Self::inferred,
        };
        deep(|| {
            Ok(match term {
                Term::Sort(_) | Term::Var(_) => term.clone(),
                Term::App(node) => {
                    Term::app(self.inferred(&node.function)?, part(self, &node.argument)?)
                }
                Term::Lam(node) => {
                    let body =
                        self.under(&node.name, &node.domain, None, |it| part(it, &node.body))?;
                    Term::lam(node.name.clone(), node.domain.clone(), body)
                }
                Term::Pi(node) => {
                    let body =
                        self.under(&node.name, &node.domain, None, |it| it.inferred(&node.body))?;
                    Term::pi(node.name.clone(), self.inferred(&node.domain)?, body)
                }
                Term::Let(node) => {
                    let ty = node.annotation.as_ref();
                    let value =
                        if ty.is_some() { part } else { Self::inferred }(self, &node.value)?;
                    // The variable is unfolded before any type is inferred, so its declared type is never read.
                    let body = self.under(&node.name, &node.value, Some(&node.value), |it| {
                        it.inferred(&node.body)
                    })?;
                    let ty = ty.map(|ty| self.inferred(ty)).transpose()?;
                    Term::let_in(node.name.clone(), ty, value, body)
                }
            })
        })
    }

    /// A product with the λ's domains as they are written. If the body has no type, the last domain stands in for one.
    fn type_of(&mut self, term: &Term) -> Result<Term, OutOfFuel> {
        let Term::Lam(node) = term else {
            let term = self.unfolded(term, 0)?;
            self.fuel.spend(self.context.len() as u64)?;
            return match Lenient::new(self.system, &self.context, self.fuel).guess(&term) {
                Ok(ty) => Ok(ty),
                Err(Failure::OutOfFuel(out_of_fuel)) => Err(out_of_fuel),
                Err(_) => Ok(self.context.last().map_or(term, |entry| shift(&entry.ty, 1, 0))),
            };
        };
        let body = self.under(&node.name, &node.domain, None, |it| it.type_of(&node.body))?;
        let name = if body.mentions(0) { node.name.clone() } else { Name::ANONYMOUS };
        Ok(Term::pi(name, node.domain.clone(), body))
    }

    /// The term, which is under `binders` of its own, with the values of the `let`s around it in place of their variables.
    fn unfolded(&mut self, term: &Term, binders: u32) -> Result<Term, OutOfFuel> {
        self.fuel.spend(1)?;
        match term {
            _ if term.loose() <= binders => Ok(term.clone()),
            Term::Var(index) => match self.values.iter().nth_back((index - binders) as usize) {
                Some(Some(value)) => {
                    self.fuel.spend(value.size() as u64)?;
                    Ok(shift(value, index + 1, 0))
                }
                _ => Ok(term.clone()),
            },
            _ => term.try_map(|child, more| self.unfolded(child, binders + more)),
        }
    }

    fn bind(&mut self, name: &Name, ty: &Term, value: Option<&Term>) -> Result<(), OutOfFuel> {
        let ty = self.unfolded(ty, 0)?;
        let value = value.map(|value| self.unfolded(value, 0)).transpose()?;
        self.context.push(Declaration { name: name.clone(), ty });
        self.values.push(value);
        Ok(())
    }

    fn under(
        &mut self,
        name: &Name,
        ty: &Term,
        value: Option<&Term>,
        inside: impl FnOnce(&mut Self) -> Result<Term, OutOfFuel>,
    ) -> Result<Term, OutOfFuel> {
        self.bind(name, ty, value)?;
        let result = deep(|| inside(self));
        self.context.pop();
        self.values.pop();
        result
    }
}
