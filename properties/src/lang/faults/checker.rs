//! The plain kernel's type checker.

use super::{Mistake, Plain};
use lemmafuzz_reference::lang::{
    Classification, Classifier, entries, instantiate, is_constructor_type, lower, parameters,
    shift, strengthen, substitute, unfolding,
};
use lemmafuzz_syntax::deep;
use lemmafuzz_syntax::lang::{
    Alternative, Binder, Case, Context, Declaration, Entry, Failure, Match, Printer, Problem, Role,
    Sort, Term,
};

/// A name that has left its scope becomes a variable that no context is long enough to have.
const NOWHERE: u32 = 1 << 28;

type Checked<T = Term> = Result<T, Failure>;

fn reject<T>(context: &Context, problem: Problem) -> Checked<T> {
    Err(Failure::rejected(context, problem))
}

impl Plain<'_> {
    /// The type of the case's term, which is compared with the claimed one if that `counts`.
    pub fn judge(&mut self, case: &Case, counts: bool) -> Checked {
        let mut context = Context::default();
        for declaration in &case.context {
            context = self.declare(&context, declaration)?;
        }
        let found = self.infer(&context, &case.term)?;
        if let Some(ty) = case.ty.as_ref().filter(|_| counts) {
            if !matches!(ty, Term::Sort(_)) {
                self.sort(&context, ty)?;
            }
            self.agree(&context, ty, &found)?;
        }
        Ok(found)
    }

    fn classify(&self, context: &Context, term: &Term) -> Classification {
        let (mut classifier, mut entries) =
            (Classifier::new(self.system), Vec::from_iter(context.entries()));
        while let Some(entry) = entries.pop() {
            classifier.push(&entry.ty);
        }
        classifier.classify(term)
    }

    fn exposed_type(&mut self, context: &Context, term: &Term) -> Checked {
        let ty = self.infer(context, term)?;
        Ok(self.expose(context, &ty)?)
    }

    fn sort(&mut self, context: &Context, ty: &Term) -> Checked<Sort> {
        match self.exposed_type(context, ty)? {
            Term::Sort(sort) => Ok(sort),
            other => reject(context, Problem::NotAType(other)),
        }
    }

    fn agree(&mut self, context: &Context, expected: &Term, found: &Term) -> Checked<()> {
        match self.convertible(context, expected, found)? {
            true => Ok(()),
            false => reject(context, Problem::Mismatch(expected.clone(), found.clone())),
        }
    }

    fn rule(&self, context: &Context, domain: Sort, body: Sort) -> Checked<Sort> {
        let sort = self.system.rho(Some(domain), Some(body));
        sort.map_or_else(|| reject(context, Problem::NoRule(domain, body)), Ok)
    }

    /// `elmt` of a term of this type, which only a top sort lacks.
    fn element(&self, context: &Context, term: &Term, ty: &Term) -> Checked<Sort> {
        let element = self.classify(context, term).element;
        element.map_or_else(|| reject(context, Problem::NotAType(ty.clone())), Ok)
    }

    fn declare(&mut self, context: &Context, declaration: &Declaration) -> Checked<Context> {
        let mut added = entries(declaration);
        let sort = self.sort(context, &added[0].ty)?;
        if self.has(Mistake::LetOpaque) && matches!(added[0].role, Role::Defined(_)) {
            added[0].role = Role::Assumed;
        }
        let inside = context.extended(added[..1].iter().cloned());
        match declaration {
            Declaration::Assume(..) => {}
            Declaration::Define(_, ty, value) => {
                let is_free = !self.system.is_restricted() || self.has(Mistake::RecursiveType);
                if !is_free && sort != self.system.star() && value.mentions(0..1) {
                    return reject(context, Problem::RecursiveType);
                }
                let found = self.infer(&inside, value)?;
                if !self.has(Mistake::ValueUnchecked) {
                    self.agree(&inside, &shift(ty, 1), &found)?;
                }
            }
            Declaration::Data(signature) => {
                let Some(count) = parameters(self.system, &signature.kind) else {
                    return reject(context, Problem::Kind);
                };
                for constructor in &signature.constructors {
                    self.sort(&inside, &constructor.ty)?;
                    if !is_constructor_type(&constructor.ty, count)
                        && !self.has(Mistake::ResultUnchecked)
                    {
                        return reject(context, Problem::Constructor);
                    }
                }
            }
        }
        Ok(inside.extended(added.drain(1..)))
    }

    /// The sort of a binder's domain, and the context of its body.
    fn domain(&mut self, context: &Context, node: &Binder) -> Checked<(Sort, Context)> {
        let classified = self
            .has(Mistake::DomainUnchecked)
            .then(|| self.classify(context, &node.domain).sort)
            .flatten();
        self.unchecked.extend(classified.map(|_| (context.clone(), node.domain.clone())));
        let sort = classified.map_or_else(|| self.sort(context, &node.domain), Ok)?;
        Ok((sort, context.extended([Entry::assumed(&node.name, &node.domain)])))
    }

    /// Figure 6 checks a domain only when (start) or (weak) takes its variable off the context, on the way to an axiom.
    /// This checks those of the variables from this level inwards. The printed (int1) and (int2) never do so.
    fn use_context(&mut self, level: u32) -> Checked<()> {
        while let Some((outer, domain)) = self.unchecked.pop_if(|it| it.0.depth() >= level) {
            self.sort(&outer, &domain)?;
        }
        Ok(())
    }

    /// The type outside the innermost variables, unless it needs them and the mistake is not this one.
    fn confine(&mut self, inside: &Context, ty: &Term, count: u32, mistake: Mistake) -> Checked {
        let confined = match self.has(Mistake::SyntacticEscape) || mistake == Mistake::LetEscapes {
            true => lower(ty, count),
            false => strengthen(inside, ty, count, &mut self.fuel)?,
        };
        match (confined, mistake) {
            (Some(ty), _) => Ok(ty),
            _ if self.has(mistake) => {
                let show = || Printer::new(self.system, inside.names()).abbreviated(400).term(ty);
                self.escaped = self.escaped.take().or_else(|| Some(show()));
                let nowhere = Vec::from_iter((NOWHERE..NOWHERE + count).map(Term::Var));
                Ok(substitute(ty, 0, &nowhere, &mut self.fuel)?)
            }
            (_, Mistake::DataEscapes) => reject(inside, Problem::DataEscapes(ty.clone())),
            _ => reject(inside, Problem::FieldEscapes(ty.clone())),
        }
    }

    fn infer(&mut self, context: &Context, term: &Term) -> Checked {
        self.fuel.spend(1)?;
        match term {
            Term::Sort(_) => self.use_context(0)?,
            Term::Var(index) => self.use_context(context.depth().saturating_sub(index + 1))?,
            _ => {}
        }
        let ty = deep(|| match term {
            Term::Sort(sort) => match self.system.above(Some(*sort)) {
                Some(above) => Ok(Term::Sort(above)),
                None => reject(context, Problem::TopSort(*sort)),
            },
            Term::Var(index) => match context.get(*index) {
                Some(entry) => Ok(shift(&entry.ty, index + 1)),
                None => reject(context, Problem::Unbound),
            },
            Term::Elided => reject(context, Problem::Unbound),
            Term::Int => Ok(Term::Sort(self.system.star())),
            Term::Literal(_) => Ok(Term::Int),
            Term::Operator(_) => {
                self.sort(context, &Term::operator_type()).map(|_| Term::operator_type())
            }
            Term::Pi(node) => {
                let (domain, inside) = self.domain(context, node)?;
                let body = self.sort(&inside, &node.body)?;
                self.rule(context, domain, body).map(Term::Sort)
            }
            Term::Lam(node) => {
                let (domain, inside) = self.domain(context, node)?;
                let range = self.infer(&inside, &node.body)?;
                if !self.has(Mistake::RuleUnchecked) {
                    self.rule(context, domain, self.element(&inside, &node.body, &range)?)?;
                }
                Ok(Term::pi(node.name.clone(), node.domain.clone(), range))
            }
            Term::App(node) => match self.exposed_type(context, &node.function)? {
                Term::Pi(product) => {
                    let found = self.infer(context, &node.argument)?;
                    self.agree(context, &product.domain, &found)?;
                    Ok(instantiate(&product.body, &node.argument, &mut self.fuel)?)
                }
                other => reject(context, Problem::NotAFunction(other)),
            },
            Term::Let(node) => {
                let (name, ty, value) = (node.name.clone(), node.ty.clone(), node.value.clone());
                let inside = self.declare(context, &Declaration::Define(name, ty, value))?;
                let ty = self.infer(&inside, &node.body)?;
                match self.has(Mistake::LetEscapes) {
                    true => self.confine(&inside, &ty, 1, Mistake::LetEscapes),
                    false => Ok(instantiate(&ty, &unfolding(node), &mut self.fuel)?),
                }
            }
            Term::Data(node) => {
                let inside = self.declare(context, &Declaration::Data(node.signature.clone()))?;
                let ty = self.infer(&inside, &node.body)?;
                self.confine(&inside, &ty, node.signature.width(), Mistake::DataEscapes)
            }
            Term::Case(node) => self.case(context, term, node),
        });
        self.unchecked.pop_if(|it| it.0.depth() >= context.depth());
        ty
    }

    fn case(&mut self, context: &Context, term: &Term, node: &Match) -> Checked {
        let data_type = self.exposed_type(context, &node.scrutinee)?;
        let mut result = None;
        for alternative in &node.alternatives {
            let (inside, found) = self.branch(context, &data_type, alternative)?;
            let count = inside.depth() - context.depth();
            match &result {
                None => {
                    result = Some(self.confine(&inside, &found, count, Mistake::FieldEscapes)?)
                }
                Some(_) if self.has(Mistake::FirstBranchOnly) => {}
                Some(ty) => self.agree(&inside, &shift(ty, count), &found)?,
            }
        }
        let ty = result.unwrap_or(Term::Elided);
        let is_large = self.element(context, term, &ty)? != self.system.star();
        if is_large && self.system.is_restricted() && !self.has(Mistake::LargeCase) {
            return reject(context, Problem::LargeCase);
        }
        Ok(ty)
    }

    /// The context of a right-hand side, in which the parameters are definitions, and its type there.
    fn branch(
        &mut self,
        context: &Context,
        data_type: &Term,
        alternative: &Alternative,
    ) -> Checked<(Context, Term)> {
        let (type_constructor, actuals) = data_type.spine();
        let ty = self.infer(context, &alternative.constructor)?;
        let index = alternative.constructor.loose().saturating_sub(1);
        let is_own = matches!(context.get(index), Some(Entry { role: Role::Constructor(distance), .. })
            if self.has(Mistake::ForeignPattern) || *type_constructor == Term::Var(index + distance));
        if !is_own {
            return reject(context, Problem::Pattern(data_type.clone()));
        }
        let (binders, _) = ty.telescope();
        if binders.len() != alternative.names.len() {
            return reject(context, Problem::Arity(binders.len(), alternative.names.len()));
        }
        let named = binders.iter().zip(&alternative.names).zip(0..);
        let inside = context.extended(named.map(|((binder, name), position)| {
            let actual =
                actuals.get(position as usize).filter(|_| !self.has(Mistake::ParameterOpaque));
            let role = actual.map_or(Role::Assumed, |it| Role::Defined(shift(it, position + 1)));
            Entry { role, ..Entry::assumed(name, &binder.domain) }
        }));
        let found = self.infer(&inside, &alternative.body)?;
        Ok((inside, found))
    }
}
