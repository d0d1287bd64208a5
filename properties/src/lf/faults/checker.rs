//! Type inference by substitution, with no derivations.

use super::Mistake;
use lemmafuzz_campaign::Switches;
use lemmafuzz_gen::lf::fuel_for;
use lemmafuzz_reference::lf::Context;
use lemmafuzz_syntax::lf::{
    Answer, Case, Class, Declaration, Failure, Problem, Solvability, Tag, Term,
};
use lemmafuzz_syntax::{Span, deep};

pub struct Plain {
    mistakes: Switches<Mistake>,
    missing: Option<(Span, Term)>,
}

type Inferred = Result<Term, Failure>;

fn demand(holds: bool, term: &Term) -> Result<(), Failure> {
    if holds { Ok(()) } else { Err(Failure::rejected(Problem::IllTyped, [term])) }
}

/// What classifies a well-formed classifier.
fn sort_of(classifier: &Term) -> Tag {
    match classifier.ending() {
        Tag::Type => Tag::Kind,
        Tag::Base => Tag::Box,
        Tag::Kind | Tag::Box => Tag::Omitted,
        _ if classifier.classifies_programs() => Tag::Base,
        _ => Tag::Type,
    }
}

impl Plain {
    pub fn new(mistakes: Switches<Mistake>) -> Self {
        Self { mistakes, missing: None }
    }

    pub(super) fn has(&self, mistake: Mistake) -> bool {
        self.mistakes.has(mistake)
    }

    pub fn answer(mut self, case: &Case) -> Result<Answer, Failure> {
        let (mut context, question) = (Context::new(fuel_for(4 * case.size())), &case.question);
        for entry in &case.declarations {
            let ty = self.declaration(&context, entry)?;
            context.push(Declaration { ty, ..entry.clone() });
        }
        let (mut answer, children) = (Answer::default(), question.children());
        match question.tag() {
            Tag::Equation => {
                self.sides(&context, question, &[Tag::Type, Tag::Kind, Tag::Box, Tag::Omitted])?;
                for pair in children[..children.len() - 1].windows(2) {
                    demand(self.equal(&context, &pair[0], &pair[1], question.last())?, question)?;
                }
            }
            Tag::Typing if question[1].tag() == Tag::Omitted => {
                answer.inferred = Some(self.infer(&context, &question[0])?)
            }
            Tag::Typing if children.len() == 2 => {
                self.sides(
                    &context,
                    question,
                    &[Tag::Type, Tag::Kind, Tag::Box, Tag::Base, Tag::Omitted],
                )?;
            }
            form => {
                let (equations, mut inner) =
                    (&children[if form == Tag::Typing { 2 } else { 0 }..], context.clone());
                equations
                    .iter()
                    .try_for_each(|it| self.sides(&context, it, &[Tag::Type, Tag::Kind]))?;
                inner.constrain(equations);
                let outcome = self.solve(&mut inner)?;
                if form == Tag::Typing {
                    self.classifier(&context, &question[1], &[Tag::Base])?;
                    (outcome != Solvability::False)
                        .then(|| self.check(&inner, &question[0], &question[1]))
                        .transpose()?;
                }
                answer.solution = inner.solution(&context);
                answer.solution.outcome = outcome;
                if self.has(Mistake::LastSubstitutionOnly) {
                    self.forget_earlier(&context, equations, &mut answer.solution)?;
                }
            }
        }
        answer.missing = self.missing;
        Ok(answer)
    }

    fn declaration(&mut self, context: &Context, entry: &Declaration) -> Inferred {
        let (parameters, results): (&[Tag], &[Tag]) = match entry.class {
            Class::Constant | Class::Meta => (&[Tag::Type], &[Tag::Type, Tag::Kind]),
            Class::Variable => (&[], &[Tag::Type]),
            Class::Datatype | Class::TypeVariable => (&[Tag::Type, Tag::Kind], &[Tag::Box]),
            Class::Constructor | Class::Value => (&[Tag::Type, Tag::Kind, Tag::Box], &[Tag::Base]),
        };
        let ty = match &entry.definition {
            Some(definition) if entry.ty.tag() == Tag::Omitted => {
                self.infer(context, definition)?
            }
            _ => entry.ty.clone(),
        };
        let (mut inner, mut rest) = (context.clone(), ty.clone());
        while rest.tag() == Tag::Given {
            self.classifier(&inner, &rest[0], parameters)?;
            let (extended, variable) = inner.entering(&rest);
            (rest, inner) = (inner.open(&rest, &variable)?, extended);
        }
        self.classifier(&inner, &rest, results)?;
        entry.definition.iter().try_for_each(|definition| self.check(context, definition, &ty))?;
        demand(entry.class != Class::Constructor || entry.constructs().is_some(), &ty).map(|()| ty)
    }

    /// Checks all but the last child against the last, which has one of these sorts. `kind` has the sort `Omitted`.
    fn sides(&mut self, context: &Context, question: &Term, sorts: &[Tag]) -> Result<(), Failure> {
        let Some((ty, sides)) = question.children().split_last() else { return Ok(()) };
        if ty.tag() != Tag::Kind || !sorts.contains(&Tag::Omitted) {
            self.classifier(context, ty, sorts)?;
        }
        sides.iter().try_for_each(|side| self.check(context, side, ty))
    }

    fn classifier(
        &mut self,
        context: &Context,
        term: &Term,
        sorts: &[Tag],
    ) -> Result<Tag, Failure> {
        let sort = self.infer(context, term)?.tag();
        demand(sorts.contains(&sort), term).map(|()| sort)
    }

    fn check(&mut self, context: &Context, term: &Term, ty: &Term) -> Result<(), Failure> {
        let found = self.infer(context, term)?;
        match self.alike(context, &found, ty)? {
            true => Ok(()),
            false => Err(Failure::rejected(Problem::Mismatch, [term, &found, ty])),
        }
    }

    fn exposed(&mut self, context: &Context, term: &Term, tag: Tag) -> Inferred {
        let ty = context.whnf(&self.infer(context, term)?)?;
        demand(ty.tag() == tag, term).map(|()| ty)
    }

    fn infer(&mut self, context: &Context, term: &Term) -> Inferred {
        deep(|| match term.tag() {
            Tag::Free(..) => {
                let mut classifiers = context.classifiers(term)?;
                term.children()
                    .iter()
                    .zip(&classifiers)
                    .try_for_each(|(it, ty)| self.check(context, it, ty))?;
                classifiers.pop().ok_or_else(|| Failure::rejected(Problem::IllTyped, [term]))
            }
            tag if tag.binds() => self.binder(context, term),
            Tag::App | Tag::Specialise | Tag::Construct => {
                let product = self.exposed(context, &term[0], Tag::Pi)?;
                let is_static = sort_of(&product) == Tag::Base && sort_of(&product[0]) != Tag::Base;
                demand(is_static == (term.tag() == Tag::Specialise), term)?;
                self.check(context, &term[1], &product[0])?;
                Ok(context.open(&product, &term[1])?)
            }
            Tag::Pair | Tag::Pack => {
                self.classifier(
                    context,
                    &term[2],
                    &[if term.tag() == Tag::Pair { Tag::Type } else { Tag::Base }],
                )?;
                demand(term[2].tag() == Tag::Sigma && sort_of(&term[2][0]) != Tag::Base, term)?;
                self.check(context, &term[0], &term[2][0])?;
                self.check(context, &term[1], &context.open(&term[2], &term[0])?)
                    .map(|()| term[2].clone())
            }
            Tag::First | Tag::Second => {
                let sum = self.exposed(context, &term[0], Tag::Sigma)?;
                demand(sort_of(&sum) == sort_of(&sum[0]), term)?;
                let first = match self.has(Mistake::SecondProjection) {
                    true => Term::named(Tag::Unbound, sum.name().clone(), []),
                    false => term[0].under(Tag::First),
                };
                Ok(if term.tag() == Tag::First {
                    sum[0].clone()
                } else {
                    context.open(&sum, &first)?
                })
            }
            Tag::Tuple => {
                let types = [self.infer(context, &term[0])?, self.infer(context, &term[1])?];
                demand(types.iter().all(|ty| sort_of(ty) == Tag::Base), term)
                    .map(|()| Term::new(Tag::Sigma, types))
            }
            Tag::Fun => self.function(context, term),
            Tag::Unpack => self.unpack(context, term),
            Tag::Case => self.case(context, term),
            Tag::Unit => Ok(Tag::UnitType.into()),
            Tag::Type | Tag::Base | Tag::One | Tag::Star | Tag::UnitType => {
                Ok(context.type_of(term)?)
            }
            _ => Err(Failure::rejected(Problem::IllTyped, [term])),
        })
    }

    fn binder(&mut self, context: &Context, term: &Term) -> Inferred {
        use Tag::{Base, Box, Generic, Kind, Lam, Pi, Sigma, Type};
        let domain = self.classifier(context, &term[0], &[Type, Kind, Base, Box])?;
        let (inner, variable) = context.entering(term);
        let body = self.infer(&inner, &context.open(term, &variable)?)?;
        if matches!(term.tag(), Lam | Generic) {
            let rule = (term.tag(), domain, sort_of(&body));
            demand(
                matches!(rule, (Lam, Type, Type | Kind) | (Lam, Box, Box) | (Generic, Box, Base)),
                term,
            )?;
            return Ok(context.bind(Pi, &variable, Some(&term[0]), &body)?);
        }
        let rule = (term.tag(), domain, body.tag());
        let is_allowed = matches!(
            rule,
            (Pi, Type, Kind)
                | (Pi, Box, Box | Base)
                | (Pi | Sigma, Type, Type)
                | (_, Type | Kind | Base, Base)
        );
        demand(is_allowed, term).map(|()| body)
    }

    fn function(&mut self, context: &Context, term: &Term) -> Inferred {
        let (ty, mut inner) = (&term[0], context.clone());
        self.classifier(context, ty, &[Tag::Base])?;
        demand(sort_of(&ty[0]) != Tag::Box, term)?;
        let class = if sort_of(&ty[0]) == Tag::Base { Class::Value } else { Class::Meta };
        let scope = [
            inner.assume(Class::Value, term[1].name(), ty),
            inner.assume(class, term[1][0].name(), &ty[0]),
        ];
        let body = context.instantiate(&term[1][0][0], &scope)?;
        if self.has(Mistake::AnyBody) && class == Class::Meta {
            let result = self.infer(&inner, &body)?;
            demand(sort_of(&result) == Tag::Base, term)?;
            return Ok(context.bind(Tag::Pi, &scope[1], Some(&ty[0]), &result)?);
        }
        self.check(&inner, &body, &context.open(ty, &scope[1])?).map(|()| ty.clone())
    }

    fn unpack(&mut self, context: &Context, term: &Term) -> Inferred {
        let (sum, mut inner) = (self.exposed(context, &term[0], Tag::Sigma)?, context.clone());
        demand(sort_of(&sum) == Tag::Base && sort_of(&sum[0]) != Tag::Base, term)?;
        let witness = inner.assume(Class::Meta, term[1].name(), &sum[0]);
        let contents =
            inner.assume(Class::Value, term[1][0].name(), &context.open(&sum, &witness)?);
        let ty = self.infer(&inner, &context.instantiate(&term[1][0][0], &[witness, contents])?)?;
        let ty = if ty.reach() > context.length() { inner.normal(&ty)? } else { ty };
        let is_contained = ty.reach() <= context.length() || self.has(Mistake::UnpackEscape);
        demand(sort_of(&ty) == Tag::Base && is_contained, term).map(|()| ty)
    }

    fn case(&mut self, context: &Context, term: &Term) -> Inferred {
        self.classifier(context, &term[0], &[Tag::Base])?;
        let (scrutinee, branches) =
            (context.whnf(&self.infer(context, &term[1])?)?, &term.children()[2..]);
        demand(scrutinee.head().is(Class::Datatype), term)?;
        let mut inner = context.clone();
        for branch in branches {
            if !self.has(Mistake::ConstraintsLeak) {
                inner = context.clone();
            }
            let (binders, body) = branch[1].telescope(Tag::Bind);
            let scope = inner.enter_branch(&scrutinee, &branch[0], &[])?;
            demand(scope.len() == binders.len(), branch)?;
            let is_reachable = match self.solve(&mut inner)? {
                _ if self.has(Mistake::NoConstraints) => true,
                Solvability::Open => !self.has(Mistake::OpenIsFalse),
                outcome => outcome != Solvability::False,
            };
            if self.has(Mistake::NoConstraints) || self.has(Mistake::NoRefinement) || !is_reachable
            {
                inner.restore(context);
            }
            if is_reachable {
                self.check(&inner, &context.instantiate(body, &scope)?, &term[0])?;
            }
        }
        for constructor in context
            .constructors(&scrutinee)
            .into_iter()
            .filter(|it| branches.iter().all(|branch| branch[0] != *it))
        {
            let mut inner = context.clone();
            inner.enter_branch(&scrutinee, &constructor, &[])?;
            if self.solve(&mut inner)? != Solvability::False {
                self.missing.get_or_insert((term.span(), constructor));
            }
        }
        Ok(term[0].clone())
    }
}
