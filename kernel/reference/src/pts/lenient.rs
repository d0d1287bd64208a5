//! The most that a correct kernel may accept, if it has cumulativity or η, or takes λs without their domains.
//!
//! This is a bidirectional algorithm for functional systems, and builds no derivation. So a kernel must reject what it
//! rejects, and is never required to accept what it accepts.

use super::{convertible, instantiate, shift, weak_head};
use lemmafuzz_syntax::pts::{
    Binder, Case, Declaration, Failure, Let, Problem, Rule, Sort, System, Term,
};
use lemmafuzz_syntax::{Fuel, Name, OutOfFuel, deep};

/// The checker, in a context that is well formed.
pub struct Lenient<'a> {
    system: &'a System,
    is_cumulative: bool,
    eta: bool,
    context: Vec<Declaration>,
    fuel: Fuel,
    /// Whether terms are taken to be well typed, so that only what decides their types is looked at.
    is_trusting: bool,
}

impl<'a> Lenient<'a> {
    /// A checker with the system's own rules. Precondition: the system is functional.
    pub fn new(system: &'a System, context: &[Declaration], fuel: Fuel) -> Self {
        let context = context.to_vec();
        Self { system, is_cumulative: false, eta: system.eta(), context, fuel, is_trusting: false }
    }

    /// With cumulativity, a sort is a subtype of its own type, and a product is contravariant in its domain and
    /// covariant in its body. Precondition: the sorts [form a chain](System::is_chain).
    #[must_use]
    pub fn with_cumulativity(self, is_cumulative: bool) -> Self {
        Self { is_cumulative, ..self }
    }

    /// Adds η to conversion, if the system lacks it.
    #[must_use]
    pub fn with_eta(self, eta: bool) -> Self {
        Self { eta: self.eta || eta, ..self }
    }

    /// Decides the claim of a case in this context. It is undecided where a λ has neither a domain nor an expected type.
    pub fn judge(&mut self, Case { term, ty, .. }: &Case) -> Result<(), Failure> {
        self.ascribe(term, ty.as_ref())
    }

    /// The type that the term has, if it has any. Nothing is checked that the type does not depend on.
    pub fn guess(mut self, term: &Term) -> Result<Term, Failure> {
        self.is_trusting = true;
        self.infer(term)
    }

    /// Whether a term of type `found` also has the type `expected`.
    pub fn is_subtype(&mut self, found: &Term, expected: &Term) -> Result<bool, OutOfFuel> {
        if !self.is_cumulative {
            return self.convertible(found, expected);
        }
        match (&weak_head(found, &mut self.fuel)?, &weak_head(expected, &mut self.fuel)?) {
            (Term::Sort(low), Term::Sort(high)) => Ok(self.above(*low).any(|it| it == *high)),
            (Term::Pi(found), Term::Pi(expected)) => deep(|| {
                Ok(self.is_subtype(&expected.domain, &found.domain)?
                    && self.is_subtype(&found.body, &expected.body)?)
            }),
            (found, expected) => self.convertible(found, expected),
        }
    }

    /// Conversion that ignores the domains of λs, as kernels that evaluate to closures do.
    pub fn convertible(&mut self, left: &Term, right: &Term) -> Result<bool, OutOfFuel> {
        self.fuel.spend((left.size() + right.size()) as u64)?;
        convertible(&left.erased(), &right.erased(), self.eta, &mut self.fuel)
    }

    /// The sort, and with cumulativity, its supertypes in order.
    fn above(&self, sort: Sort) -> impl Iterator<Item = Sort> + use<'a> {
        self.system.tower(sort).take(if self.is_cumulative { usize::MAX } else { 1 })
    }

    fn ascribe(&mut self, term: &Term, ty: Option<&Term>) -> Result<(), Failure> {
        let Some(ty) = ty else { return self.infer(term).map(drop) };
        if !matches!(ty, Term::Sort(_)) {
            self.sort(ty)?;
        }
        self.check(term, ty)
    }

    /// Precondition: `expected` is a sort or has one. So a λ needs no further rule for its product.
    fn check(&mut self, term: &Term, expected: &Term) -> Result<(), Failure> {
        if let Some(function) = bare_lambda(term) {
            let Term::Pi(product) = &weak_head(expected, &mut self.fuel)? else {
                let condition = "the type of a λ is a product";
                return Err(self.reject(Problem::Unmet(Rule::Abstraction, condition)));
            };
            let check = |inner: &mut Self| inner.check(&function.body, &product.body);
            return self.under(&function.name, &product.domain, check);
        }
        let found = self.infer(term)?;
        if self.is_subtype(&found, expected)? {
            return Ok(());
        }
        Err(self.reject(Problem::Mismatch { expected: Some(expected.clone()), found: Some(found) }))
    }

    /// The least type of the term.
    fn infer(&mut self, term: &Term) -> Result<Term, Failure> {
        self.fuel.spend(1)?;
        deep(|| match term {
            Term::Sort(sort) => match self.system.types_of(*sort) {
                [] => Err(self.reject(Problem::TopSort(*sort))),
                [ty, ..] => Ok(Term::Sort(*ty)),
            },
            Term::Var(index) => match self.context.iter().nth_back(*index as usize) {
                Some(entry) => {
                    self.fuel.spend(entry.ty.size() as u64)?;
                    Ok(shift(&entry.ty, index + 1, 0))
                }
                None => Err(self.reject(Problem::Unbound)),
            },
            Term::Pi(node) => self.product(node).map(Term::Sort),
            Term::Lam(node) => self.abstraction(node),
            Term::App(node) => {
                let found = self.infer(&node.function)?;
                let Term::Pi(product) = &weak_head(&found, &mut self.fuel)? else {
                    return Err(self.reject(Problem::NotAFunction(Some(found))));
                };
                if !self.is_trusting {
                    self.check(&node.argument, &product.domain)?;
                }
                Ok(instantiate(&product.body, &node.argument, &mut self.fuel)?)
            }
            Term::Let(node) => self.definition(term, node),
        })
    }

    fn sort(&mut self, ty: &Term) -> Result<Sort, Failure> {
        let found = self.infer(ty)?;
        match weak_head(&found, &mut self.fuel)? {
            Term::Sort(sort) => Ok(sort),
            _ => Err(self.reject(Problem::NotAType(Some(found)))),
        }
    }

    /// The least sort that a rule gives, from the sorts of the two parts or from supertypes of them.
    fn product(&mut self, node: &Binder) -> Result<Sort, Failure> {
        let domain = self.sort(&node.domain)?;
        let body = self.under(&node.name, &node.domain, |inner| inner.sort(&node.body))?;
        // In a hierarchy, higher parts never give a lower product.
        let reach = if self.system.hierarchy().is_some() { 1 } else { usize::MAX };
        let raised = |sort| self.above(sort).take(reach);
        let pairs = raised(domain).flat_map(|from| raised(body).map(move |to| (from, to)));
        let sorts = pairs.flat_map(|(from, to)| self.system.products(from, to)).copied();
        let least = sorts.max_by_key(|&sort| raised(sort).count());
        least.ok_or_else(|| self.reject(Problem::NoRule(domain, body)))
    }

    fn abstraction(&mut self, node: &Binder) -> Result<Term, Failure> {
        let Some(domain) = node.given_domain() else {
            return Err(match self.reject(Problem::TopSort(Sort::ERASED)) {
                Failure::Rejected(error) => Failure::Undecided(error),
                other => other,
            });
        };
        if !self.is_trusting {
            self.sort(domain)?;
        }
        let body = self.under(&node.name, domain, |inner| inner.infer(&node.body))?;
        let ty = Term::pi(node.name.clone(), domain.clone(), body);
        if !self.is_trusting {
            self.sort(&ty)?;
        }
        Ok(ty)
    }

    /// The body is typed with the value in it. A λ with no domain takes its annotation along.
    fn definition(&mut self, whole: &Term, node: &Let) -> Result<Term, Failure> {
        if !self.is_trusting {
            self.ascribe(&node.value, node.annotation.as_ref())?;
        }
        let value = match (bare_lambda(&node.value), &node.annotation) {
            (Some(_), Some(ty)) if whole.as_annotation().is_some() => return Ok(ty.clone()),
            (Some(_), Some(ty)) => Term::annotation(node.value.clone(), ty.clone()),
            _ => node.value.clone(),
        };
        let body = instantiate(&node.body, &value, &mut self.fuel)?;
        self.infer(&body)
    }

    fn under<T>(&mut self, name: &Name, ty: &Term, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.context.push(Declaration { name: name.clone(), ty: ty.clone() });
        let result = deep(|| inside(self));
        self.context.pop();
        result
    }

    fn reject(&self, problem: Problem) -> Failure {
        Failure::rejected(self.context.iter().map(|entry| entry.name.clone()).collect(), problem)
    }
}

fn bare_lambda(term: &Term) -> Option<&Binder> {
    match term {
        Term::Lam(node) if node.given_domain().is_none() => Some(node),
        _ => None,
    }
}
