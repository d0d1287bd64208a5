//! Builds a derivation by following the term. Each step goes through the checker as it is taken.

use super::rules::{owner, verify_step};
use super::scope::signature_entries;
use super::shape::is_grammatical;
use super::substitution::outside_let;
use super::{
    convertible, expose, instantiate, is_constructor_type, parameters, shift, strengthen,
    substitute,
};
use crate::RuleError;
use lemmafuzz_syntax::lang::{
    Alternative, Binder, Context, Data, Derivation, Entry, Failure, Judgment, Let, Match, Problem,
    Role, Rule, Sort, System, Term,
};
use lemmafuzz_syntax::{Fuel, deep};
use rustc_hash::FxHashMap;

pub(super) type Found<T = Derivation> = Result<T, Failure>;

/// A legal context, by its place in the search's list. The default is the empty one.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Scope(usize);

/// The last rule of a derivation, its premises, and the type that it gives.
type Ending = (Rule, Vec<Derivation>, Term);

pub(super) struct Search {
    pub system: System,
    pub fuel: Fuel,
    /// Each context, with the one before it and the derivation that its last type has a sort.
    scopes: Vec<(Context, Option<(Scope, Derivation)>)>,
    extensions: FxHashMap<(Scope, Entry), Scope>,
    known: FxHashMap<(Scope, Term), Derivation>,
}

fn type_of(derivation: &Derivation) -> &Term {
    &derivation.conclusion().ty
}

impl Search {
    pub fn new(system: &System, fuel: Fuel) -> Self {
        let (extensions, known) = Default::default();
        let scopes = vec![(Context::default(), None)];
        Self { system: system.clone(), fuel, scopes, extensions, known }
    }

    pub fn context(&self, scope: Scope) -> Context {
        self.scopes[scope.0].0.clone()
    }

    /// Frees all but what the declarations need. A scope comes after those that it extends.
    pub fn forget(&mut self, declared: Scope) {
        self.scopes.truncate(declared.0 + 1);
        (self.extensions, self.known) = Default::default();
    }

    fn reject(&self, scope: Scope, problem: Problem) -> Failure {
        Failure::rejected(&self.context(scope), problem)
    }

    pub fn extend(&mut self, scope: Scope, entry: Entry) -> Found<Scope> {
        let key = (scope, entry);
        if let Some(&known) = self.extensions.get(&key) {
            return Ok(known);
        }
        let (declared, _) = self.sorted(scope, &key.1.ty)?;
        let longer = Scope(self.scopes.len());
        self.scopes.push((self.context(scope).extended([key.1.clone()]), Some((scope, declared))));
        self.extensions.insert(key, longer);
        Ok(longer)
    }

    fn conclude(&mut self, scope: Scope, term: &Term, (rule, premises, ty): Ending) -> Found {
        let conclusion = Judgment { context: self.context(scope), term: term.clone(), ty };
        let step = Derivation::new(rule, premises, conclusion);
        match verify_step(&self.system, &step, &mut self.fuel) {
            Ok(()) => Ok(step),
            Err(RuleError::OutOfFuel(error)) => Err(error.into()),
            Err(error) => Err(Failure::invalid_step(format!("({}) {error}", rule.name()))),
        }
    }

    /// The same subject at another type.
    pub fn convert(&mut self, scope: Scope, subject: Derivation, ty: &Term) -> Found {
        let Judgment { context, term, ty: found } = subject.conclusion().clone();
        if found == *ty {
            return Ok(subject);
        }
        if !convertible(&context, &found, ty, &mut self.fuel)? {
            return Err(self.reject(scope, Problem::Mismatch(ty.clone(), found)));
        }
        let (sorted, _) = self.sorted(scope, ty).map_err(Failure::unplaced)?;
        self.conclude(scope, &term, (Rule::Conv, vec![subject, sorted], ty.clone()))
    }

    /// The term at a type whose outermost form is final.
    fn exposed(&mut self, scope: Scope, term: &Term) -> Found {
        let subject = self.infer(scope, term)?;
        let ty = expose(&subject.conclusion().context, type_of(&subject), &mut self.fuel)?;
        self.convert(scope, subject, &ty)
    }

    /// `Γ ⊢ ty : s`
    pub fn sorted(&mut self, scope: Scope, ty: &Term) -> Found<(Derivation, Sort)> {
        let derivation = self.exposed(scope, ty)?;
        match type_of(&derivation).clone() {
            Term::Sort(sort) => Ok((derivation, sort)),
            other => Err(self.reject(scope, Problem::NotAType(other))),
        }
    }

    fn check(&mut self, scope: Scope, term: &Term, ty: &Term) -> Found {
        let subject = self.infer(scope, term)?;
        self.convert(scope, subject, ty)
    }

    pub fn infer(&mut self, scope: Scope, term: &Term) -> Found {
        let key = (scope, term.clone());
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        self.fuel.spend(16)?;
        let ending = deep(|| match term {
            Term::Operator(_) => {
                let ty = Term::operator_type();
                let (sorted, _) = self.sorted(scope, &ty).map_err(Failure::unplaced)?;
                Ok((Rule::Operator, vec![sorted], ty))
            }
            Term::Literal(_) => Ok((Rule::Int1, vec![self.infer(scope, &Term::Int)?], Term::Int)),
            Term::App(node) => self.application(scope, &node.function, &node.argument),
            Term::Lam(node) => self.abstraction(scope, node),
            Term::Pi(node) => self.product(scope, node),
            Term::Let(node) => self.definition(scope, node),
            Term::Data(node) => self.data(scope, node),
            Term::Case(node) => self.case(scope, node),
            _ => self.atom(scope, term),
        })?;
        let derivation = self.conclude(scope, term, ending)?;
        self.known.insert(key, derivation.clone());
        Ok(derivation)
    }

    fn atom(&mut self, scope: Scope, term: &Term) -> Found<Ending> {
        let axiom = |rule, ty| Ok((rule, Vec::new(), ty));
        match (self.scopes[scope.0].1.clone(), term) {
            (Some((_, declared)), Term::Var(0)) => {
                let ty = shift(&declared.conclusion().term, 1);
                Ok((Rule::Start, vec![declared], ty))
            }
            (Some((before, declared)), _) => {
                let outer = if let Term::Var(index) = term { &Term::Var(index - 1) } else { term };
                let subject = self.infer(before, outer)?;
                if type_of(&subject).loose() > 0 {
                    self.fuel.spend(type_of(&subject).size() as u64)?;
                }
                let ty = shift(type_of(&subject), 1);
                Ok((Rule::Weak, vec![subject, declared], ty))
            }
            (None, Term::Sort(sort)) => match self.system.pure().types_of(*sort) {
                [above, ..] => axiom(Rule::Axiom, Term::Sort(*above)),
                [] => Err(self.reject(scope, Problem::TopSort(*sort))),
            },
            (None, Term::Int) => axiom(Rule::Int2, Term::Sort(self.system.star())),
            (None, _) => Err(self.reject(scope, Problem::Unbound)),
        }
    }

    fn under(&mut self, scope: Scope, node: &Binder) -> Found<Scope> {
        self.extend(scope, Entry::assumed(&node.name, &node.domain)).map_err(Failure::within(0))
    }

    fn product(&mut self, scope: Scope, node: &Binder) -> Found<Ending> {
        let inside = self.under(scope, node)?;
        let (domain, from) = self.sorted(scope, &node.domain)?;
        let (body, to) = self.sorted(inside, &node.body).map_err(Failure::within(1))?;
        match self.system.pure().products(from, to) {
            [sort, ..] => Ok((Rule::Pi, vec![domain, body], Term::Sort(*sort))),
            [] => Err(self.reject(scope, Problem::NoRule(from, to))),
        }
    }

    fn abstraction(&mut self, scope: Scope, node: &Binder) -> Found<Ending> {
        let inside = self.under(scope, node)?;
        let body = self.infer(inside, &node.body).map_err(Failure::within(1))?;
        let ty = Term::pi(node.name.clone(), node.domain.clone(), type_of(&body).clone());
        let (product, _) = self.sorted(scope, &ty).map_err(Failure::unplaced)?;
        Ok((Rule::Abs, vec![body, product], ty))
    }

    fn application(&mut self, scope: Scope, function: &Term, argument: &Term) -> Found<Ending> {
        let function = self.exposed(scope, function).map_err(Failure::within(0))?;
        let Term::Pi(product) = type_of(&function) else {
            let problem = Problem::NotAFunction(type_of(&function).clone());
            return Err(Failure::within(0)(self.reject(scope, problem)));
        };
        let checked = self.check(scope, argument, &product.domain).map_err(Failure::within(1))?;
        let ty = instantiate(&product.body, argument, &mut self.fuel)?;
        Ok((Rule::App, vec![function, checked], ty))
    }

    fn definition(&mut self, scope: Scope, node: &Let) -> Found<Ending> {
        let (declared, sort) = self.sorted(scope, &node.ty).map_err(Failure::within(0))?;
        if self.system.is_restricted() && sort != self.system.star() && node.is_recursive() {
            return Err(Failure::within(1)(self.reject(scope, Problem::RecursiveType)));
        }
        let role = Role::Defined(node.value.clone());
        let inside = self.extend(scope, Entry { role, ..Entry::assumed(&node.name, &node.ty) })?;
        let value =
            self.check(inside, &node.value, &shift(&node.ty, 1)).map_err(Failure::within(1))?;
        let body = self.infer(inside, &node.body).map_err(Failure::within(2))?;
        let ty = outside_let(type_of(&body), node, &mut self.fuel)?;
        Ok((Rule::Let, vec![declared, value, body], ty))
    }

    fn data(&mut self, scope: Scope, node: &Data) -> Found<Ending> {
        let (signature, width) = (&node.signature, node.signature.width());
        let (kind, _) = self.sorted(scope, &signature.kind).map_err(Failure::within(0))?;
        let count = parameters(&self.system, &signature.kind)
            .ok_or_else(|| Failure::within(0)(self.reject(scope, Problem::Kind)))?;
        let (mut premises, mut entries) = (vec![kind], signature_entries(signature));
        let with_type = entries.by_ref().take(1).try_fold(scope, |it, tc| self.extend(it, tc))?;
        for (constructor, child) in signature.constructors.iter().zip(1..) {
            let sorted = self.sorted(with_type, &constructor.ty).map_err(Failure::within(child))?;
            if !is_constructor_type(&constructor.ty, count) {
                return Err(Failure::within(child)(self.reject(scope, Problem::Constructor)));
            }
            premises.push(sorted.0);
        }
        let inside = entries.try_fold(with_type, |scope, entry| self.extend(scope, entry))?;
        let (body, ty) = self
            .confined(inside, &node.body, width, Problem::DataEscapes)
            .map_err(Failure::within(width as usize))?;
        premises.push(body);
        Ok((Rule::Data, premises, ty))
    }

    /// The term at a type that does without the innermost `count` variables, and that type outside them.
    fn confined(
        &mut self,
        scope: Scope,
        term: &Term,
        count: u32,
        escapes: fn(Term) -> Problem,
    ) -> Found<(Derivation, Term)> {
        let subject = self.infer(scope, term)?;
        let ty = strengthen(&self.context(scope), type_of(&subject), count, &mut self.fuel)?
            .ok_or_else(|| self.reject(scope, escapes(type_of(&subject).clone())))?;
        Ok((self.convert(scope, subject, &shift(&ty, count))?, ty))
    }

    fn case(&mut self, scope: Scope, node: &Match) -> Found<Ending> {
        let scrutinee = self.exposed(scope, &node.scrutinee).map_err(Failure::within(0))?;
        let (context, data_type) = (self.context(scope), type_of(&scrutinee).clone());
        let is_data = matches!(data_type.spine().0, Term::Var(index)
            if matches!(context.get(*index), Some(Entry { role: Role::Type(_), .. })));
        if !is_data {
            return Err(Failure::within(0)(self.reject(scope, Problem::NotData(data_type))));
        }
        let (mut premises, mut result) = (vec![scrutinee], None);
        for (alternative, child) in node.alternatives.iter().zip((1..).step_by(2)) {
            let (constructor, inside, body) =
                self.pattern(scope, &data_type, alternative).map_err(Failure::within(child))?;
            let fields = self.context(inside).depth() - context.depth();
            let branch = match result.take() {
                Some(ty) => self.check(inside, &body, &shift(&ty, fields)).map(|it| (it, ty)),
                None => self.confined(inside, &body, fields, Problem::FieldEscapes),
            };
            let (branch, ty) = branch.map_err(Failure::within(child + 1))?;
            premises.extend([constructor, branch]);
            result = Some(ty);
        }
        let ty = result.unwrap_or(Term::Elided);
        let (sorted, sort) = self.sorted(scope, &ty).map_err(Failure::unplaced)?;
        if self.system.is_restricted() && sort != self.system.star() {
            return Err(self.reject(scope, Problem::LargeCase));
        }
        premises.push(sorted);
        Ok((Rule::Case, premises, ty))
    }

    /// The derivation of `dc atca`, the context `Γ, dca : dcat`, and `res[tca := atca]`.
    fn pattern(
        &mut self,
        scope: Scope,
        data_type: &Term,
        alternative: &Alternative,
    ) -> Found<(Derivation, Scope, Term)> {
        let (type_constructor, actuals) = data_type.spine();
        self.infer(scope, &alternative.constructor)?;
        if owner(&self.context(scope), &alternative.constructor).as_ref() != Some(type_constructor)
        {
            return Err(self.reject(scope, Problem::Pattern(data_type.clone())));
        }
        let applied = alternative.constructor.clone().applied(actuals.iter().cloned());
        let constructor = self.infer(scope, &applied)?;
        let (fields, _) = type_of(&constructor).telescope();
        let (needed, given) = (actuals.len() + fields.len(), alternative.names.len());
        if needed != given {
            return Err(self.reject(scope, Problem::Arity(needed, given)));
        }
        let mut inside = scope;
        for (field, name) in fields.iter().zip(&alternative.names[actuals.len()..]) {
            inside = self.extend(inside, Entry::assumed(name, &field.domain))?;
        }
        let count = fields.len() as u32;
        if !is_grammatical(&self.system, &alternative.body, count..alternative.width()) {
            return Err(self.reject(scope, Problem::ParameterAsSyntax));
        }
        let body = substitute(&alternative.body, count, &actuals, &mut self.fuel)?;
        Ok((constructor, inside, body))
    }
}
