//! The rules of Figures 6 and 9. The classification of Figures 7 and 8 is computed on the way up.

use super::heap::{Code, Environment, Heap, Thunk};
use crate::lazy::Naming;
use lemmafuzz_syntax::lang::{
    Alternative, Application, Binder, Failure, Let, Match, Problem, Signature, Sort, System, Term,
};
use lemmafuzz_syntax::{Fuel, Name};

/// The most nodes of a type that are copied when it leaves the scope of a `let`, a `data` or a pattern.
const SMALL_TYPE: usize = 100;

pub(super) type Checked<T = Typed> = Result<T, Failure>;

/// The type of a term, and `elmt` of the term: the sort of that type.
#[derive(Clone, Copy)]
pub(super) struct Typed {
    pub ty: Thunk,
    element: Option<Sort>,
}

pub(super) struct Local {
    ty: Thunk,
    sort: Sort,
    origin: Origin,
}

#[derive(Clone)]
enum Origin {
    Variable,
    TypeConstructor,
    /// With the level of its type constructor, and the sorts of its parameters and fields.
    Constructor(u32, Box<[Sort]>),
}

pub(super) struct Checker {
    pub system: System,
    pub heap: Heap,
    pub locals: Vec<Local>,
    pub naming: Naming,
    pub scope: Environment,
}

impl Checker {
    fn reject(&self, problem: Problem) -> Failure {
        Failure::rejected(self.naming.names(), problem)
    }

    /// A type for an error message, which has its own small budget.
    fn shown(&mut self, ty: Thunk) -> Term {
        let fuel = std::mem::replace(&mut self.heap.fuel, Fuel::new(20_000));
        let term = self.heap.reify(ty, self.scope).unwrap_or(Term::Elided);
        self.heap.fuel = fuel;
        term
    }

    fn reject_type(&mut self, problem: fn(Term) -> Problem, ty: Thunk) -> Failure {
        let ty = self.shown(ty);
        self.reject(problem(ty))
    }

    /// Adds a variable, which may stand for a thunk.
    fn bind(&mut self, name: &Name, ty: Thunk, sort: Sort, value: Option<Thunk>) -> Thunk {
        let variable = self.heap.allocate(Code::Variable(self.locals.len() as u32, value));
        let inside = self.heap.push(self.scope, variable);
        self.enter(name, ty, sort, inside);
        variable
    }

    fn enter(&mut self, name: &Name, ty: Thunk, sort: Sort, inside: Environment) {
        self.scope = inside;
        self.naming.push(name);
        self.locals.push(Local { ty, sort, origin: Origin::Variable });
    }

    fn mark_last(&mut self, origin: Origin) {
        if let Some(local) = self.locals.last_mut() {
            local.origin = origin;
        }
    }

    /// Keeps only the outermost variables.
    pub fn leave(&mut self, depth: usize) {
        if depth < self.locals.len() {
            self.scope = self.heap.prefix(self.scope, depth as u32);
            self.locals.truncate(depth);
            self.naming.truncate(depth);
        }
    }

    /// Does some work on so many nodes, and frees what it allocated. The answer must hold no thunk.
    pub fn in_region<T, E>(
        &mut self,
        nodes: usize,
        work: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        let (depth, region, answer) = (self.locals.len(), self.heap.open(), work(self));
        self.leave(depth);
        self.heap.close(region, nodes, answer.is_ok());
        answer
    }

    fn in_sort(&mut self, sort: Sort) -> Typed {
        Typed { ty: self.heap.constant(Term::Sort(sort)), element: self.system.above(Some(sort)) }
    }

    fn rule(&self, domain: Sort, body: Sort) -> Checked<Sort> {
        let sort = self.system.rho(Some(domain), Some(body));
        sort.ok_or_else(|| self.reject(Problem::NoRule(domain, body)))
    }

    /// `Γ ⊢ ty :→wh s`
    pub fn sort_of(&mut self, ty: &Term) -> Checked<Sort> {
        self.in_region(ty.size(), |it| it.infer(ty).and_then(|typed| it.as_sort(typed.ty)))
    }

    fn as_sort(&mut self, kind: Thunk) -> Checked<Sort> {
        let value = self.heap.expose(kind, self.scope)?;
        match self.heap.closure(value) {
            Some((Term::Sort(sort), _)) => Ok(*sort),
            _ => Err(self.reject_type(Problem::NotAType, kind)),
        }
    }

    /// The sort of a body's type, which only a top sort lacks.
    fn element(&mut self, body: Typed) -> Checked<Sort> {
        match body.element {
            Some(sort) => Ok(sort),
            None => self.as_sort(body.ty).and_then(|top| Err(self.reject(Problem::TopSort(top)))),
        }
    }

    pub fn agree(&mut self, expected: Thunk, found: Thunk) -> Checked<()> {
        if self.heap.convertible(expected, found, self.scope)? {
            return Ok(());
        }
        let problem = Problem::Mismatch(self.shown(expected), self.shown(found));
        Err(self.reject(problem))
    }

    /// `elmt` of the term, if it has this type.
    fn check(&mut self, term: &Term, expected: Thunk) -> Checked<Option<Sort>> {
        self.in_region(term.size(), |checker| {
            let typed = checker.infer(term)?;
            checker.agree(expected, typed.ty).map(|()| typed.element)
        })
    }

    /// After an error, variables may be left in scope.
    pub fn infer(&mut self, term: &Term) -> Checked {
        self.heap.spend(1)?;
        let (depth, star) = (self.locals.len(), self.system.star());
        let typed = term.descend(|| match term {
            Term::Sort(sort) => match self.system.above(Some(*sort)) {
                Some(above) => Ok(self.in_sort(above)),
                None => Err(self.reject(Problem::TopSort(*sort))),
            },
            Term::Var(_) | Term::Elided => {
                self.local(term).map(|local| Typed { ty: local.ty, element: Some(local.sort) })
            }
            Term::Int => Ok(self.in_sort(star)),
            Term::Literal(_) => Ok(Typed { ty: Heap::INT, element: Some(star) }),
            Term::Operator(_) => {
                let element = Some(self.rule(star, self.rule(star, star)?)?);
                Ok(Typed { ty: self.heap.constant(Term::operator_type()), element })
            }
            Term::Pi(_) => self.product(term, &mut Vec::new()).map(|sort| self.in_sort(sort)),
            Term::Lam(node) => self.abstraction(node),
            Term::App(node) => self.application(node),
            Term::Let(node) => self.definition(node),
            Term::Data(node) => {
                self.declare_data(&node.signature)?;
                let width = node.signature.width();
                let body = self.infer(&node.body).and_then(|body| {
                    Ok(Typed { ty: self.confine(body.ty, width, Problem::DataEscapes)?, ..body })
                });
                body.map_err(Failure::within(width as usize))
            }
            Term::Case(node) => self.case(node),
        })?;
        self.leave(depth);
        Ok(typed)
    }

    fn local(&self, term: &Term) -> Checked<&Local> {
        let index = if let Term::Var(index) = term { *index as usize } else { usize::MAX };
        self.locals.iter().nth_back(index).ok_or_else(|| self.reject(Problem::Unbound))
    }

    /// A large type that plainly lacks the innermost `count` variables, under as many idle `let`s in their place.
    /// Renumbering it instead would copy it once for each `data` and `case` of a nest.
    fn outside(&mut self, ty: Thunk, count: u32) -> Option<Thunk> {
        let (term, _) = self.heap.closure(ty).filter(|(term, environment)| {
            let is_large = term.size() > SMALL_TYPE.max(count as usize) && term.loose() > 0;
            is_large && *environment == self.scope && term.unused() >= count
        })?;
        let idle = |body, _| Term::let_in(Name::ANONYMOUS, Term::Int, Term::Literal(0), body);
        let term = (0..count).fold(term.clone(), idle);
        let outside = self.heap.prefix(self.scope, self.locals.len() as u32 - count);
        Some(self.heap.delay(&term, outside))
    }

    /// The type without the innermost `count` variables.
    fn confine(&mut self, ty: Thunk, count: u32, escapes: fn(Term) -> Problem) -> Checked<Thunk> {
        if let Some(ty) = self.outside(ty, count) {
            return Ok(ty);
        }
        self.heap.confine(ty, self.scope, 0..count)?.ok_or_else(|| self.reject_type(escapes, ty))
    }

    pub fn assume(&mut self, name: &Name, ty: &Term) -> Checked<Sort> {
        let sort = self.sort_of(ty).map_err(Failure::within(0))?;
        let ty = self.heap.delay(ty, self.scope);
        self.bind(name, ty, sort, None);
        Ok(sort)
    }

    /// ```text
    /// Γ ⊢ A :→wh s₁    Γ, x : A ⊢ B :→wh s₂
    /// ───────────────────────────────────── (pi)    for each product that the type starts with,
    ///      Γ ⊢ Πx:A. B : ρ(s₁, s₂)                  whose s₁ are added to `domains`
    /// ```
    fn product(&mut self, ty: &Term, domains: &mut Vec<Sort>) -> Checked<Sort> {
        let Term::Pi(node) = ty else { return self.sort_of(ty) };
        let (depth, domain) = (self.locals.len(), self.assume(&node.name, &node.domain)?);
        domains.push(domain);
        let body = ty.descend(|| self.product(&node.body, domains)).map_err(Failure::within(1))?;
        self.leave(depth);
        self.rule(domain, body)
    }

    /// ```text
    ///    Γ, x : A ⊢ b : B
    /// ───────────────────── (abs)    ρ(sort(Γ|A), elmt(Γ, x : A|b)) is defined
    /// Γ ⊢ λx:A. b : Πx:A. B
    /// ```
    fn abstraction(&mut self, node: &Binder) -> Checked {
        let (outside, domain) = (self.scope, self.assume(&node.name, &node.domain)?);
        let body = self.infer(&node.body).map_err(Failure::within(1))?;
        let sort = self.element(body)?;
        let element = Some(self.rule(domain, sort)?);
        let range = self.heap.reify(body.ty, self.scope)?;
        let product = Term::pi(node.name.clone(), node.domain.clone(), range);
        Ok(Typed { ty: self.heap.value(Code::Closure(product, outside)), element })
    }

    /// ```text
    /// Γ ⊢ f :→wh Πx:A′. B    Γ ⊢ a : A
    /// ──────────────────────────────── (app)    A =βδc A′
    ///       Γ ⊢ f a : B[x := a]
    /// ```
    fn application(&mut self, node: &Application) -> Checked {
        let function = self.infer(&node.function).map_err(Failure::within(0))?;
        let product = self.heap.expose(function.ty, self.scope)?;
        let Some(domain) = self.domain(product) else {
            return Err(Failure::within(0)(self.reject_type(Problem::NotAFunction, function.ty)));
        };
        let argument = self.check(&node.argument, domain).map_err(Failure::within(1))?;
        let value = self.heap.delay(&node.argument, self.scope);
        let element = self.system.mu(argument, function.element);
        Ok(Typed { ty: self.range(product, value), element })
    }

    fn domain(&mut self, product: Thunk) -> Option<Thunk> {
        let (Term::Pi(node), environment) = self.heap.closure(product)? else { return None };
        Some(self.heap.delay(&node.domain.clone(), environment))
    }

    /// Precondition: the thunk has a [`domain`](Self::domain).
    fn range(&mut self, product: Thunk, argument: Thunk) -> Thunk {
        let Some((Term::Pi(node), environment)) = self.heap.closure(product) else {
            return Heap::NOTHING;
        };
        let (body, inside) = (node.body.clone(), self.heap.push(environment, argument));
        self.heap.delay(&body, inside)
    }

    pub fn define(
        &mut self,
        name: &Name,
        [ty, value]: [&Term; 2],
        is_recursive: impl FnOnce() -> bool,
    ) -> Checked<()> {
        let sort = self.sort_of(ty).map_err(Failure::within(0))?;
        if self.system.is_restricted() && sort != self.system.star() && is_recursive() {
            return Err(Failure::within(1)(self.reject(Problem::RecursiveType)));
        }
        let (ty, inside) = (self.heap.delay(ty, self.scope), self.heap.define(self.scope, value));
        self.enter(name, ty, sort, inside);
        self.check(value, ty).map(|_| ()).map_err(Failure::within(1))
    }

    /// ```text
    /// x →δ a; Γ, x : A ⊢ a : A′    x →δ a; Γ, x : A ⊢ b : B
    /// ───────────────────────────────────────────────────── (let)    A =βδc A′
    /// Γ ⊢ (let x : A = a in b) : B[x := let x : A = a in a]
    /// ```
    ///
    /// A large `B` stays under the `let`, which reduces to the same. Otherwise nested ones would each copy it.
    fn definition(&mut self, node: &Let) -> Checked {
        let outside = self.scope;
        self.define(&node.name, [&node.ty, &node.value], || node.is_recursive())?;
        let body = self.infer(&node.body).map_err(Failure::within(2))?;
        if let Some(ty) = self.outside(body.ty, 1) {
            return Ok(Typed { ty, ..body });
        }
        let ty = self.heap.reify(body.ty, self.scope)?;
        if ty.size() > SMALL_TYPE && ty.loose() > 0 {
            return Ok(Typed { ty: self.heap.delay(&node.around(ty), outside), ..body });
        }
        let environment = self.heap.bind_let(node, outside);
        Ok(Typed { ty: self.heap.delay(&ty, environment), ..body })
    }

    /// The premises of (data) but the last, and its side conditions.
    pub fn declare_data(&mut self, signature: &Signature) -> Checked<()> {
        let level = self.locals.len() as u32;
        self.assume(&signature.name, &signature.kind)?;
        self.mark_last(Origin::TypeConstructor);
        let (parameters, end) = signature.kind.telescope();
        if !matches!(end, Term::Sort(sort) if *sort == self.system.star()) {
            return Err(Failure::within(0)(self.reject(Problem::Kind)));
        }
        let mut checked = Vec::new();
        for (constructor, child) in signature.constructors.iter().zip(1..) {
            let mut domains = Vec::new();
            let product = |checker: &mut Self| checker.product(&constructor.ty, &mut domains);
            let sort =
                self.in_region(constructor.ty.size(), product).map_err(Failure::within(child))?;
            // Counting outwards from the result, the fields come first, then the parameters, then the type.
            let (head, arguments) = constructor.ty.telescope().1.spine();
            let is_well_formed = arguments.len() == parameters.len()
                && arguments.len() <= domains.len()
                && ([head].into_iter().chain(&arguments).zip((0..=domains.len() as u32).rev()))
                    .all(|(term, index)| *term == Term::Var(index));
            if !is_well_formed {
                return Err(Failure::within(child)(self.reject(Problem::Constructor)));
            }
            checked.push((self.heap.delay(&constructor.ty, self.scope), sort, domains));
        }
        for (constructor, (ty, sort, domains)) in signature.constructors.iter().zip(checked) {
            self.bind(&constructor.name, ty, sort, None);
            self.mark_last(Origin::Constructor(level, domains.into()));
        }
        Ok(())
    }

    /// ```text
    /// Γ ⊢ e :→wh tc atca    ∀j. tca →δ atca; Γ, tca : tcat, dcaⱼ : dcatⱼ ⊢ resⱼ : tⱼ
    /// ────────────────────────────────────────────────────────────────────────────── (case)
    ///                Γ ⊢ case e of {dcⱼ tca dcaⱼ ⇒ resⱼ} : t
    /// ```
    ///
    /// Each `tⱼ` is convertible with `t`, which has no variable of a pattern. `elmt(res₁)` is defined, and under the
    /// restriction it is `*`. Figure 9 asks for none of this, and for the same `t` throughout.
    fn case(&mut self, node: &Match) -> Checked {
        let data_type = self.infer(&node.scrutinee).map_err(Failure::within(0))?.ty;
        let value = self.heap.expose(data_type, self.scope)?;
        let data = self.heap.applied_variable(value).filter(|(level, _)| {
            matches!(self.locals[*level as usize].origin, Origin::TypeConstructor)
        });
        let Some((level, actuals)) = data else {
            return Err(Failure::within(0)(self.reject_type(Problem::NotData, data_type)));
        };
        let (depth, mut result) = (self.locals.len(), None::<Typed>);
        for (alternative, child) in node.alternatives.iter().zip((1..).step_by(2)) {
            let environment = (self.pattern(alternative, value, level, &actuals))
                .map_err(Failure::within(child))?;
            let branch = match result {
                Some(first) => self.check(&alternative.body, first.ty).map(|_| first),
                None => self.first_branch(alternative, environment),
            };
            result = Some(branch.map_err(Failure::within(child + 1))?);
            self.leave(depth);
        }
        let result = result.ok_or_else(|| self.reject(Problem::Unbound))?;
        if self.element(result)? != self.system.star() && self.system.is_restricted() {
            return Err(self.reject(Problem::LargeCase));
        }
        Ok(result)
    }

    /// Binds the variables of a pattern. The result is the new scope with the actual parameters in place of theirs.
    fn pattern(
        &mut self,
        alternative: &Alternative,
        data_type: Thunk,
        level: u32,
        actuals: &[Thunk],
    ) -> Checked<Environment> {
        let local = self.local(&alternative.constructor)?;
        let (mut ty, sorts) = match local.origin.clone() {
            Origin::Constructor(owner, sorts) if owner == level => (local.ty, sorts),
            _ => return Err(self.reject_type(Problem::Pattern, data_type)),
        };
        if sorts.len() != alternative.names.len() {
            return Err(self.reject(Problem::Arity(sorts.len(), alternative.names.len())));
        }
        let mut environment = self.scope;
        for (position, (name, sort)) in alternative.names.iter().zip(sorts).enumerate() {
            let (domain, actual) = (self.domain(ty), actuals.get(position).copied());
            let variable = self.bind(name, domain.unwrap_or(Heap::NOTHING), sort, actual);
            environment = self.heap.push(environment, actual.unwrap_or(variable));
            ty = self.range(ty, actual.unwrap_or(variable));
        }
        Ok(environment)
    }

    fn first_branch(&mut self, alternative: &Alternative, environment: Environment) -> Checked {
        let branch = self.infer(&alternative.body)?;
        if let Some(ty) = self.outside(branch.ty, alternative.width()) {
            return Ok(Typed { ty, ..branch });
        }
        let ty = self.heap.reify(branch.ty, self.scope)?;
        let ty = self.heap.delay(&ty, environment);
        Ok(Typed { ty: self.confine(ty, alternative.width(), Problem::FieldEscapes)?, ..branch })
    }
}
