//! Builds derivations in any finite specification, functional or not.
//!
//! For each term the search finds one derivation for each of its types, up to conversion. A term has finitely many:
//! its types differ at most in the sort that they end in.

use super::relation::{Abstraction, Conversion, Relation};
use super::{convertible, instantiate, normalize, shift, weak_head};
use lemmafuzz_syntax::pts::{
    Application, Binder, Class, Context, Derivation, Failure, Judgment, Let, Problem, Rule, Sort,
    System, Term,
};
use lemmafuzz_syntax::{Fuel, Name, deep};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

/// What a step of a derivation costs, in the units of a step of substitution. It bounds the search's memory.
const STEP_COST: u64 = 8;

/// Derivations of one term, for types that are not convertible. Never empty.
pub(super) type Typings = SmallVec<[Derivation; 1]>;

/// A well-formed context that the search has met.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Scope(usize);

struct Extension {
    context: Context,
    /// The scope without its last declaration, and the derivation that the declared type has a sort.
    last: Option<(Scope, Derivation)>,
}

pub(super) struct Search {
    pub system: System,
    pub relation: Relation,
    pub fuel: Fuel,
    scopes: Vec<Extension>,
    extensions: FxHashMap<(Scope, Name, Term), Scope>,
    known: FxHashMap<(Scope, Term), Typings>,
}

impl Search {
    pub fn new(system: &System, fuel: Fuel) -> Self {
        Self {
            system: system.clone(),
            relation: Relation::Standard,
            fuel,
            scopes: vec![Extension { context: Context::default(), last: None }],
            extensions: FxHashMap::default(),
            known: FxHashMap::with_capacity_and_hasher(200, Default::default()),
        }
    }

    /// Frees the derivations that are kept only to save time, once there are many.
    pub fn forget(&mut self) {
        if self.known.len() > 1 << 20 {
            self.known.clear();
        }
    }

    pub fn context(&self, scope: Scope) -> &Context {
        &self.scopes[scope.0].context
    }

    /// `scope, name : ty`, if that is well formed.
    pub fn extend(&mut self, scope: Scope, name: &Name, ty: &Term) -> Result<Scope, Failure> {
        let key = (scope, name.clone(), ty.clone());
        if let Some(&known) = self.extensions.get(&key) {
            return Ok(known);
        }
        let (_, declared) = self.sorts(scope, ty)?.swap_remove(0);
        let context = self.scopes[scope.0].context.extended(name.clone(), ty.clone());
        self.scopes.push(Extension { context, last: Some((scope, declared)) });
        Ok(*self.extensions.entry(key).or_insert(Scope(self.scopes.len() - 1)))
    }

    /// Every type of the term.
    pub fn typings(&mut self, scope: Scope, term: &Term) -> Result<Typings, Failure> {
        self.fuel.spend(1)?;
        let key = (scope, term.clone());
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        let typings = deep(|| match term {
            Term::Sort(_) | Term::Var(_) => self.atom(scope, term),
            Term::Pi(node) if self.relation.has_short_product() => {
                self.short_product(scope, term, node)
            }
            Term::Pi(node) => self.product(scope, term, node),
            Term::Lam(node) => self.abstraction(scope, term, node),
            Term::App(node) if self.relation.only_reduces() => {
                self.reducing_application(scope, term, node)
            }
            Term::App(node) => self.application(scope, term, node),
            Term::Let(_) if self.relation != Relation::Standard => {
                Err(self.unmet(scope, Rule::Let, "the relation is that of Figure 1"))
            }
            Term::Let(node) => self.definition(scope, term, node),
        })?;
        self.known.insert(key, typings.clone());
        Ok(typings)
    }

    /// `term : ty`, or with no type, the term's first typing.
    pub fn judge(
        &mut self,
        scope: Scope,
        term: &Term,
        ty: Option<&Term>,
    ) -> Result<Derivation, Failure> {
        // A type that is not a sort is checked first, so that no ill-typed term is ever reduced.
        if let Some(ty) = ty.filter(|ty| !matches!(ty, Term::Sort(_)))
            && self.relation.conversion() == Conversion::Typed
        {
            self.sorts(scope, ty).map_err(Failure::in_type)?;
        }
        let mut typings = self.typings(scope, term)?;
        match ty {
            Some(ty) => self.coerce(scope, &typings, ty),
            None => Ok(typings.swap_remove(0)),
        }
    }

    /// Every sort of the term, with the derivation of `term : sort`. Never empty.
    pub fn sorts(
        &mut self,
        scope: Scope,
        term: &Term,
    ) -> Result<SmallVec<[(Sort, Derivation); 1]>, Failure> {
        let typings = self.typings(scope, term)?;
        let mut sorts = SmallVec::new();
        for typing in &typings {
            if let ty @ Term::Sort(sort) = weak_head(&typing.conclusion().ty, &mut self.fuel)? {
                sorts.push((sort, self.convert(scope, typing, &ty)?));
            }
        }
        if sorts.is_empty() {
            return Err(
                self.reject(scope, Problem::NotAType(Some(typings[0].conclusion().ty.clone())))
            );
        }
        Ok(sorts)
    }

    /// The typing, among these, whose type can be converted to `expected`.
    pub fn coerce(
        &mut self,
        scope: Scope,
        typings: &Typings,
        expected: &Term,
    ) -> Result<Derivation, Failure> {
        for typing in typings {
            if convertible(&typing.conclusion().ty, expected, self.system.eta(), &mut self.fuel)? {
                return match self.relation.only_reduces() {
                    true => self.meet(scope, typing, expected),
                    false => self.convert(scope, typing, expected),
                };
            }
        }
        let found = Some(typings[0].conclusion().ty.clone());
        Err(self.reject(scope, Problem::Mismatch { expected: Some(expected.clone()), found }))
    }

    /// Precondition: `ty` is convertible with the typing's type, and where types only reduce, a reduct of it.
    pub fn convert(
        &mut self,
        scope: Scope,
        typing: &Derivation,
        ty: &Term,
    ) -> Result<Derivation, Failure> {
        let judgment = typing.conclusion();
        if judgment.ty == *ty {
            return Ok(typing.clone());
        }
        let sorted = match self.relation.conversion() {
            Conversion::Distributed => return Ok(typing.clone()),
            Conversion::Reduction => None,
            _ => Some(self.sorts(scope, ty)?.swap_remove(0).1),
        };
        self.step(
            Rule::Conversion,
            [Some(typing), sorted.as_ref()],
            scope,
            &judgment.term,
            ty.clone(),
        )
    }

    fn atom(&mut self, scope: Scope, term: &Term) -> Result<Typings, Failure> {
        match (self.scopes[scope.0].last.clone(), term) {
            (None, Term::Sort(sort)) if self.system.types_of(*sort).is_empty() => {
                Err(self.reject(scope, Problem::TopSort(*sort)))
            }
            (None, Term::Sort(sort)) => {
                let types = self.system.types_of(*sort).to_vec();
                types
                    .into_iter()
                    .map(|ty| self.step(Rule::Axiom, [None, None], scope, term, Term::Sort(ty)))
                    .collect()
            }
            (None, _) => Err(self.reject(scope, Problem::Unbound)),
            (Some((_, declared)), Term::Var(0)) => {
                let ty = self.lift(&declared.conclusion().term)?;
                Ok(smallvec![self.step(Rule::Start, [Some(&declared), None], scope, term, ty)?])
            }
            (Some((outer, declared)), _) => {
                let outside =
                    if let Term::Var(index) = term { Term::Var(index - 1) } else { term.clone() };
                let typings = self.typings(outer, &outside)?;
                let weakened = typings.iter().map(|typing| {
                    let ty = self.lift(&typing.conclusion().ty)?;
                    self.step(Rule::Weakening, [Some(typing), Some(&declared)], scope, term, ty)
                });
                weakened.collect()
            }
        }
    }

    fn product(&mut self, scope: Scope, term: &Term, node: &Binder) -> Result<Typings, Failure> {
        let domains = self.sorts(scope, &node.domain).map_err(|failure| failure.within(0))?;
        let inner = self.extend(scope, &node.name, &node.domain)?;
        let bodies = self.sorts(inner, &node.body).map_err(|failure| failure.within(1))?;
        let mut typings = Typings::new();
        for ((first, domain), (second, body)) in
            domains.iter().flat_map(|domain| bodies.iter().map(move |body| (domain, body)))
        {
            for sort in SmallVec::<[Sort; 4]>::from_slice(self.system.products(*first, *second)) {
                self.fuel.spend(1)?;
                if typings.iter().all(|typing| typing.conclusion().ty != Term::Sort(sort)) {
                    typings.push(self.step(
                        Rule::Product,
                        [Some(domain), Some(body)],
                        scope,
                        term,
                        Term::Sort(sort),
                    )?);
                }
            }
        }
        if typings.is_empty() {
            Err(self.reject(scope, Problem::NoRule(domains[0].0, bodies[0].0)))
        } else {
            Ok(typings)
        }
    }

    fn abstraction(
        &mut self,
        scope: Scope,
        term: &Term,
        node: &Binder,
    ) -> Result<Typings, Failure> {
        let inner =
            self.extend(scope, &node.name, &node.domain).map_err(|failure| failure.within(0))?;
        let bodies = self.typings(inner, &node.body).map_err(|failure| failure.within(1))?;
        self.alternatives(&bodies, |search, body| {
            if search.relation.abstraction() != Abstraction::Premise {
                return search.short_abstraction(scope, term, node, body);
            }
            match search.abstract_over(scope, term, node, body) {
                // Without uniqueness of types, a reduct can have more sorts than its source. The normal form has them all.
                Err(Failure::Rejected(_)) if search.may_reduce_for_sorts() => {
                    let normal = normalize(&body.conclusion().ty, &mut search.fuel)?;
                    let body = search.convert(inner, body, &normal)?;
                    search.abstract_over(scope, term, node, &body)
                }
                other => other,
            }
        })
    }

    /// Whether a reduct of the body's type may do where the type itself does not.
    fn may_reduce_for_sorts(&self) -> bool {
        match self.relation.conversion() {
            Conversion::Typed => !self.system.is(Class::Functional),
            Conversion::Distributed => false,
            Conversion::TypedReduction | Conversion::Reduction => true,
        }
    }

    fn abstract_over(
        &mut self,
        scope: Scope,
        term: &Term,
        node: &Binder,
        body: &Derivation,
    ) -> Result<Derivation, Failure> {
        let result = &body.conclusion().ty;
        if let Term::Sort(sort) = result
            && self.system.types_of(*sort).is_empty()
        {
            return Err(self.reject(scope, Problem::BodyInTopSort(*sort)));
        }
        let ty = Term::pi(node.name.clone(), node.domain.clone(), result.clone());
        let (_, product) = self.sorts(scope, &ty)?.swap_remove(0);
        self.step(Rule::Abstraction, [Some(body), Some(&product)], scope, term, ty)
    }

    fn application(
        &mut self,
        scope: Scope,
        term: &Term,
        node: &Application,
    ) -> Result<Typings, Failure> {
        let functions = self.typings(scope, &node.function).map_err(|failure| failure.within(0))?;
        self.alternatives(&functions, |search, function| {
            let found = &function.conclusion().ty;
            let ty = weak_head(found, &mut search.fuel)?;
            let Term::Pi(product) = &ty else {
                return Err(search
                    .reject(scope, Problem::NotAFunction(Some(found.clone())))
                    .within(0));
            };
            let function = search.convert(scope, function, &ty)?;
            let argument = search.typings(scope, &node.argument);
            let argument =
                argument.and_then(|typings| search.coerce(scope, &typings, &product.domain));
            let argument = argument.map_err(|failure| failure.within(1))?;
            let result = instantiate(&product.body, &node.argument, &mut search.fuel)?;
            search.step(Rule::Application, [Some(&function), Some(&argument)], scope, term, result)
        })
    }

    fn definition(&mut self, scope: Scope, term: &Term, node: &Let) -> Result<Typings, Failure> {
        let annotated = node.annotation.is_some();
        let value = self.judge(scope, &node.value, node.annotation.as_ref());
        let value = value.map_err(|failure| failure.within_let(annotated))?;
        let body = instantiate(&node.body, &node.value, &mut self.fuel)?;
        let bodies = self
            .typings(scope, &body)
            .map_err(|failure| failure.within(1 + u8::from(annotated)))?;
        let typings = bodies.iter().map(|body| {
            self.step(
                Rule::Let,
                [Some(&value), Some(body)],
                scope,
                term,
                body.conclusion().ty.clone(),
            )
        });
        typings.collect()
    }

    /// What `attempt` derives from each of the premises, or its first rejection if it derives nothing.
    pub fn alternatives(
        &mut self,
        premises: &Typings,
        attempt: impl Fn(&mut Self, &Derivation) -> Result<Derivation, Failure>,
    ) -> Result<Typings, Failure> {
        let (mut typings, mut rejection) = (Typings::new(), None);
        for premise in premises {
            match attempt(self, premise) {
                Ok(typing) => typings.push(typing),
                Err(Failure::OutOfFuel(_)) => return Err(Failure::out_of_fuel()),
                Err(failure) => rejection = rejection.or(Some(failure)),
            }
        }
        rejection.filter(|_| typings.is_empty()).map_or(Ok(typings), Err)
    }

    fn lift(&mut self, ty: &Term) -> Result<Term, Failure> {
        self.fuel.spend(if ty.loose() > 0 { ty.size() as u64 } else { 0 })?;
        Ok(shift(ty, 1, 0))
    }

    pub fn step(
        &mut self,
        rule: Rule,
        premises: [Option<&Derivation>; 2],
        scope: Scope,
        term: &Term,
        ty: Term,
    ) -> Result<Derivation, Failure> {
        self.fuel.spend(STEP_COST)?;
        Ok(Derivation::new(
            rule,
            premises,
            Judgment { context: self.scopes[scope.0].context.clone(), term: term.clone(), ty },
        ))
    }

    pub fn reject(&self, scope: Scope, problem: Problem) -> Failure {
        Failure::rejected(self.scopes[scope.0].context.names(), problem)
    }
}
