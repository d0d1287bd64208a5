//! Builds typing derivations by following the term.

use super::rules::{self, Concluded};
use super::{Context, Derivation};
use lemmafuzz_syntax::lf::{Class, Failure, Level, Problem, Solvability, Tag, Term};
use lemmafuzz_syntax::{Span, deep};
use rustc_hash::{FxHashMap, FxHashSet};

/// What has been derived so far. Equality asks for the same typings again and again.
#[derive(Default)]
pub(super) struct Search {
    typings: FxHashMap<(Context, Term), Derivation>,
    pub equations: FxHashMap<(Context, [Term; 3]), Derivation>,
    extensions: FxHashMap<(Context, Term), (Context, Term)>,
    /// The first `case` that is not exhaustive, with a constructor that it lacks.
    pub missing: Option<(Span, Term)>,
}

impl Search {
    /// The context with the variable of a binder, and that variable. The same domain gives the same context.
    pub fn enter(&mut self, context: &Context, binder: &Term) -> (Context, Term) {
        let extension = self.extensions.entry((context.clone(), binder[0].clone()));
        extension.or_insert_with(|| context.entering(binder)).clone()
    }

    pub fn infer(&mut self, context: &Context, term: &Term) -> Concluded {
        let key = (context.clone(), term.clone());
        if let Some(known) = self.typings.get(&key) {
            return Ok(known.clone());
        }
        let found = deep(|| self.follow(context, term)).map_err(|it| it.within(term))?;
        self.typings.insert(key, found.clone());
        Ok(found)
    }

    /// Precondition: `ty` is a classifier.
    pub fn check(&mut self, context: &Context, term: &Term, ty: &Term) -> Concluded {
        let inferred = self.infer(context, term)?;
        self.convert(&inferred, ty).map_err(|failure| failure.within(term))
    }

    pub fn classifier(&mut self, context: &Context, term: &Term) -> Concluded {
        let found = self.infer(context, term)?;
        rules::classifier(&found).map(|()| found).map_err(|failure| failure.within(term))
    }

    /// The premises of a rule for a binder: its domain, and its body under a new variable.
    pub fn binder(&mut self, context: &Context, binder: &Term) -> Result<[Derivation; 2], Failure> {
        let domain = self.classifier(context, &binder[0])?;
        let (inner, variable) = self.enter(context, binder);
        Ok([domain, self.infer(&inner, &context.open(binder, &variable)?)?])
    }

    /// A typing of the term whose classifier has this tag.
    fn exposed(&mut self, context: &Context, term: &Term, tag: Tag) -> Concluded {
        let found = self.infer(context, term).and_then(|found| self.expose(&found))?;
        let problem = match tag {
            Tag::Pi => Problem::NotAFunction,
            _ => Problem::NotAPair,
        };
        let error = || Failure::rejected(problem, [term, &found.ty]).within(term);
        if found.ty.tag() == tag { Ok(found.clone()) } else { Err(error()) }
    }

    fn follow(&mut self, context: &Context, term: &Term) -> Concluded {
        match term.tag() {
            Tag::Free(..) => {
                let classifiers = self.parameters(context, term)?;
                rules::name(context, term, &classifiers)
            }
            tag @ (Tag::Pi | Tag::Sigma) => {
                let [domain, body] = self.binder(context, term)?;
                rules::formation(tag, &domain, &body)
            }
            tag @ (Tag::Lam | Tag::Generic) => {
                let [domain, body] = self.binder(context, term)?;
                rules::abstraction(tag, &domain, &body)
            }
            tag @ (Tag::App | Tag::Specialise | Tag::Construct) => {
                let function = self.exposed(context, &term[0], Tag::Pi)?;
                rules::application(tag, &function, &self.check(context, &term[1], &function.ty[0])?)
            }
            tag @ (Tag::Pair | Tag::Pack) => {
                let sum = self.classifier(context, &term[2])?;
                if term[2].tag() != Tag::Sigma {
                    return Err(Failure::rejected(Problem::PairWithoutSum, [&term[2]]));
                }
                let first = self.check(context, &term[0], &term[2][0])?;
                let second = self.check(context, &term[1], &context.open(&term[2], &term[0])?)?;
                rules::pair(tag, &sum, &first, &second)
            }
            tag @ (Tag::First | Tag::Second) => {
                rules::projection(tag, &self.exposed(context, &term[0], Tag::Sigma)?)
            }
            Tag::Tuple => {
                rules::tuple(&self.infer(context, &term[0])?, &self.infer(context, &term[1])?)
            }
            Tag::Fun => self.function(context, term),
            Tag::Unpack => self.unpack(context, term),
            Tag::Case => self.case(context, term),
            _ => rules::axiom(context, term),
        }
    }

    /// The typings of the arguments in `u[σ]`, `D(P…)` or `C[c…, P…]`.
    fn parameters(&mut self, context: &Context, term: &Term) -> Result<Vec<Derivation>, Failure> {
        let classifiers = context.classifiers(term)?;
        if classifiers.is_empty() {
            let declared = context.declared(term).is_some();
            let problem = if declared { Problem::ArgumentCount } else { Problem::Unbound };
            return Err(Failure::rejected(problem, [term]));
        }
        term.children()
            .iter()
            .zip(&classifiers)
            .map(|(it, ty)| self.check(context, it, ty))
            .collect()
    }

    fn function(&mut self, context: &Context, term: &Term) -> Concluded {
        let (ty, scope, mut inner) = (&term[0], &term[1], context.clone());
        let product = self.infer(context, ty)?;
        rules::program_type(&product)?;
        let class = Some(Class::of_variable(&ty[0])).filter(|&class| class != Class::Variable);
        let itself = inner.assume(Class::Value, scope.name(), ty);
        let parameter = inner.assume(class.unwrap_or(Class::Meta), scope[0].name(), &ty[0]);
        let result = context.open(ty, &parameter)?;
        let body = context.instantiate(&scope[0][0], &[itself, parameter])?;
        rules::function(&product, &self.check(&inner, &body, &result)?)
    }

    fn unpack(&mut self, context: &Context, term: &Term) -> Concluded {
        let (package, scope) = (self.exposed(context, &term[0], Tag::Sigma)?, &term[1]);
        if package.level != Level::Program || package.ty[0].classifies_programs() {
            return Err(Failure::rejected(Problem::NotAPackage, [&term[0], &package.ty]));
        }
        let mut inner = context.clone();
        let witness = inner.assume(Class::Meta, scope.name(), &package.ty[0]);
        let contents =
            inner.assume(Class::Value, scope[0].name(), &context.open(&package.ty, &witness)?);
        let mut body =
            self.infer(&inner, &context.instantiate(&scope[0][0], &[witness.clone(), contents])?)?;
        if body.level != Level::Program {
            return Err(Failure::rejected(Problem::NotAProgram, [&body.left]));
        } else if body.ty.reach() > context.length() {
            // If any equal type avoids the witness, the canonical one does.
            body = self.convert(&body, &inner.normal(&body.ty)?)?;
        }
        if body.ty.reach() > context.length() {
            return Err(Failure::rejected(Problem::Escape, [&witness, &body.ty]));
        }
        rules::unpack(&self.infer(context, &body.ty)?, &package, &body)
    }

    /// `⊢ subject : ty` under the pending constraints.
    pub fn constrained(&mut self, context: &Context, subject: &Term, ty: &Term) -> Concluded {
        rules::constraints(context, (subject, ty), |refined| self.check(refined, subject, ty))
    }

    fn case(&mut self, context: &Context, term: &Term) -> Concluded {
        let result = self.infer(context, &term[0])?;
        rules::program_type(&result)?;
        let scrutinee = self.infer(context, &term[1]).and_then(|found| self.expose(&found))?;
        if !scrutinee.ty.head().is(Class::Datatype) {
            return Err(Failure::rejected(Problem::NotADatatype, [&term[1], &scrutinee.ty]));
        }
        let (written, mut branches) = (&term.children()[2..], Vec::new());
        for branch in written {
            let derived = rules::branch(&scrutinee, &result, branch, |inner, body| {
                self.constrained(inner, body, &term[0])
            });
            branches.push(derived.map_err(|failure| failure.within(branch))?);
        }
        let written = FxHashSet::from_iter(written.iter().map(|branch| branch[0].tag()));
        for constructor in context.constructors(&scrutinee.ty) {
            context.spend(1)?;
            if self.missing.is_none() && !written.contains(&constructor.tag()) {
                let mut inner = context.clone();
                inner.enter_branch(&scrutinee.ty, &constructor, &[])?;
                self.missing =
                    (inner.solve()? != Solvability::False).then_some((term.span(), constructor));
            }
        }
        rules::case(&scrutinee, &result, &branches)
    }
}
