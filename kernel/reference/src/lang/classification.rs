//! The extended classification algorithm (Figures 7 and 8).

use lemmafuzz_syntax::lang::{Sort, System, Term};

pub use crate::pts::Classification;

/// Classifies pseudo-terms in a pseudo-context, without reducing anything.
pub struct Classifier<'a> {
    system: &'a System,
    variables: Vec<Variable>,
}

#[derive(Default)]
struct Variable {
    /// `sort(Γ₀|A)`, where `A` is its type.
    sort: Option<Sort>,
    /// The same for each domain that `A` starts with. For a constructor, these are the `tcat` and the `dcat`.
    domains: Vec<Option<Sort>>,
}

impl<'a> Classifier<'a> {
    /// A classifier for closed terms.
    pub fn new(system: &'a System) -> Self {
        Self { system, variables: Vec::new() }
    }

    /// Adds a variable of this type to the context.
    pub fn push(&mut self, ty: &Term) {
        let variable = self.variable(ty);
        self.variables.push(variable);
    }

    /// Keeps only the outermost variables.
    pub fn truncate(&mut self, depth: usize) {
        self.variables.truncate(depth);
    }

    fn variable(&mut self, ty: &Term) -> Variable {
        let (depth, (binders, end)) = (self.variables.len(), ty.telescope());
        binders.iter().for_each(|binder| self.push(&binder.domain));
        let end = self.classify(end).sort;
        let domains: Vec<_> = self.variables.drain(depth..).map(|it| it.sort).collect();
        let sort = domains.iter().rfold(end, |body, &domain| self.system.rho(domain, body));
        Variable { sort, domains }
    }

    fn lookup(&self, term: &Term) -> Option<&Variable> {
        let Term::Var(index) = term else { return None };
        self.variables.iter().nth_back(*index as usize)
    }

    /// Figure 7, and these clauses, of which the last three hold of `elmt` as they do of `sort`:
    ///
    /// ```text
    /// sort(n)   = ↑      elmt(n)   = *
    /// sort(Int) = *      elmt(Int) = *⁺      elmt((+)) = sort(Int → Int → Int)
    /// sort(Γ | let x : A = a in b)               = sort(Γ, x : A | b)
    /// sort(Γ | data tc : tct = {dc : dct} in a)  = sort(Γ, tc : tct, dc : dct | a)
    /// sort(Γ | case e of {dc tca dca ⇒ res; …})  = sort(Γ, tca : tcat, dca : dcat | res)
    /// ```
    pub fn classify(&mut self, term: &Term) -> Classification {
        let depth = self.variables.len();
        let classification = term.descend(|| self.clause(term));
        self.truncate(depth);
        classification
    }

    fn clause(&mut self, term: &Term) -> Classification {
        let (system, star) = (self.system, Some(self.system.star()));
        let of_sort = |sort| Classification { sort, element: system.above(sort) };
        let of_element = |element| Classification { sort: system.below(element), element };
        match term {
            Term::Elided => of_sort(None),
            Term::Sort(sort) => of_sort(system.above(Some(*sort))),
            Term::Int => of_sort(star),
            Term::Pi(_) => of_sort(self.variable(term).sort),
            Term::Literal(_) => Classification { sort: None, element: star },
            Term::Operator(_) => of_element(system.rho(star, system.rho(star, star))),
            Term::Var(_) => of_element(self.lookup(term).and_then(|variable| variable.sort)),
            Term::App(node) => {
                let argument = self.classify(&node.argument).element;
                of_element(system.mu(argument, self.classify(&node.function).element))
            }
            Term::Lam(node) => {
                self.push(&node.domain);
                let domain = self.variables.last().and_then(|variable| variable.sort);
                of_element(system.rho(domain, self.classify(&node.body).element))
            }
            Term::Let(node) => {
                self.push(&node.ty);
                self.classify(&node.body)
            }
            Term::Data(node) => {
                self.push(&node.signature.kind);
                let constructors = node.signature.constructors.iter();
                let constructors: Vec<_> = constructors.map(|it| self.variable(&it.ty)).collect();
                self.variables.extend(constructors);
                self.classify(&node.body)
            }
            Term::Case(node) => {
                let Some(first) = node.alternatives.first() else { return of_sort(None) };
                let domains = self.lookup(&first.constructor).map(|it| it.domains.clone());
                let Some(domains) = domains.filter(|it| it.len() == first.names.len()) else {
                    return of_sort(None);
                };
                let bound = domains.into_iter().map(|sort| Variable { sort, domains: Vec::new() });
                self.variables.extend(bound);
                self.classify(&first.body)
            }
        }
    }
}
