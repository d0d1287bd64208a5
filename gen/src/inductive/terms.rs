//! Random terms of a given type.

use super::builder::{Builder, product};
use super::flaws::Flaw;
use super::recursion::Major;
use crate::when;
use lemmafuzz_reference::inductive::Role;
use lemmafuzz_reference::inductive::levels::is_always_zero;
use lemmafuzz_reference::inductive::substitution::{abstracted, instantiate, local_type};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::inductive::{Binder, Kind, Term};

/// One in so many goals is where a term of the wrong type goes, if that mistake is to be made.
const WRONG_TYPE_ODDS: usize = 4;

/// Literals are this small unless they are the operands of arithmetic, since a recursor may count them down.
const SMALL_NUMBERS: usize = 4;

impl Builder<'_, '_> {
    /// A term of this type, whose rules nest about this deep.
    pub(super) fn term(&mut self, goal: &Term, depth: usize) -> Option<Term> {
        if self.flaw == Some(Flaw::WrongType)
            && self.choices.chance(1, WRONG_TYPE_ODDS)
            && self.errs(Flaw::WrongType)
        {
            return self.wrongly_typed(goal);
        }
        let exposed = self.whnf(goal)?;
        let (is_deep, below) = (depth > 0, depth.saturating_sub(1));
        let built = self.first_of(&mut [
            (if is_deep { 5 } else { 12 }, &|it| it.variable_of(&exposed)),
            (8, &|it| it.introduction(&exposed, depth)),
            (when(!self.local.is_closed, 3), &|it| {
                let takes_all = !it.local.scope.is_empty() && it.choices.chance(1, 3);
                it.assume_over(goal, takes_all)
            }),
            (when(is_deep, 2), &|it| it.use_of_variable(&exposed, below)),
            (when(is_deep, 1), &|it| it.local_definition(goal, below)),
            (when(is_deep, 1), &|it| it.term(goal, below).and_then(|term| it.disguise(&term))),
            (when(depth > 1, 2), &|it| {
                let (name, _) = it.choices.pick(&it.types)?.clone();
                let major = it.choices.one_of([Major::Constructed, Major::Any]);
                it.recursion(&name, Some(goal), major, below)
            }),
        ]);
        built.or_else(|| self.assume(goal))
    }

    /// A term of a type that is close to the goal: another instance of its head, or a sort at another level. Or else the
    /// goal itself, for kernels that confuse a term with its type.
    fn wrongly_typed(&mut self, goal: &Term) -> Option<Term> {
        if self.choices.chance(1, 5) {
            return Some(goal.clone());
        }
        let other = match (goal.kind(), goal.head_name()) {
            (Kind::Sort(_), _) => Term::sort(self.level()),
            (_, Some(name)) if self.choices.chance(2, 3) => self.instance(name, 0)?,
            _ => self.any_type(0)?,
        };
        self.term(&other, 0)
    }

    fn variable_of(&mut self, goal: &Term) -> Option<Term> {
        let mut variables = self.variables();
        variables.retain(|variable| {
            let ty = local_type(variable);
            let may_reduce =
                matches!(ty.head().kind(), Kind::Binding(Binder::Lambda, ..) | Kind::Let(..));
            ty == goal || may_reduce && self.is_equal(ty, goal)
        });
        self.choices.pick(&variables).cloned()
    }

    /// A function, a type, a literal or a constructor, as the goal in weak head normal form calls for.
    fn introduction(&mut self, goal: &Term, depth: usize) -> Option<Term> {
        if let Some((domain, codomain)) = product(goal) {
            return self.bind(Binder::Lambda, domain, |it, variable| {
                it.term(&instantiate(codomain, &[variable]), depth)
            });
        }
        match (goal.kind(), goal.head_name().map(Name::as_str)) {
            (Kind::Sort(level), _) => self.type_at(level, depth),
            (_, Some("Nat")) if self.choices.chance(1, 2) => {
                Some(Term::number(self.choices.below(SMALL_NUMBERS)))
            }
            _ => {
                let value = self.constructed(goal, depth)?;
                let ty = self.type_of(&value)?;
                self.is_equal(&ty, goal).then_some(value)
            }
        }
    }

    /// A constructor of this inductive type, at its parameters. Its indices are the type's where they are plain fields.
    pub(super) fn constructed(&mut self, ty: &Term, depth: usize) -> Option<Term> {
        let (constant, levels) = self.kernel.head_constant(ty)?;
        let Role::Inductive(family) = &constant.role else { return None };
        let name = self.choices.pick(&family.constructors)?;
        let declared = self.kernel.get(name)?;
        let Role::Constructor(constructor) = &declared.role else { return None };
        let ((_, arguments), parameters) = (ty.spine(), family.parameters as usize);
        if depth == 0 && constructor.fields > 0 && (family.is_recursive || !self.local.is_closed) {
            return None;
        }
        let result =
            std::iter::successors(Some(&declared.header.ty), |ty| Some(product(ty)?.1)).last()?;
        let (_, indices) = result.spine();
        let count = parameters + constructor.fields as usize;
        self.apply(
            &Term::constant(name.clone(), levels.iter().cloned()),
            count,
            |it, position, domain| {
                let own = Term::variable((count - 1 - position) as u32);
                let given = indices
                    .iter()
                    .position(|index| **index == own)
                    .and_then(|index| arguments.get(index).copied());
                match given {
                    Some(given)
                        if position < parameters
                            || it.type_of(given).is_some_and(|ty| it.is_equal(&ty, domain)) =>
                    {
                        Some(given.clone())
                    }
                    _ => it.term(domain, depth.saturating_sub(1)),
                }
            },
        )
    }

    /// A variable applied to arguments, or a field of one.
    fn use_of_variable(&mut self, goal: &Term, depth: usize) -> Option<Term> {
        let variable = self.choices.pick(&self.variables())?.clone();
        let ty = self.whnf(local_type(&variable))?;
        let used = match product(&ty) {
            Some(_) => self.saturate(&variable, usize::MAX, depth)?,
            None => self.some_field(&variable)?,
        };
        let ty = self.type_of(&used)?;
        self.is_equal(&ty, goal).then_some(used)
    }

    /// All the projections of a term whose type has one constructor, whether or not the rules allow them.
    pub(super) fn projections(&mut self, subject: &Term) -> Option<Vec<Term>> {
        let ty = self.exposed_type(subject)?;
        let (inductive, constructor) = self.kernel.only_constructor(&ty)?;
        let Role::Constructor(constructor) = &self.kernel.head_constant(&constructor)?.0.role
        else {
            return None;
        };
        Some(
            (0..constructor.fields as usize)
                .map(|field| subject.project(&inductive.header.name, field))
                .collect(),
        )
    }

    /// A projection that the rules allow: of data, or of a proof all of whose fields are proofs.
    pub(super) fn some_field(&mut self, subject: &Term) -> Option<Term> {
        let fields = self.projections(subject)?;
        let is_allowed = !self.is_proof(subject)?
            || fields.iter().all(|field| self.is_proof(field) == Some(true));
        self.choices.pick(&fields).filter(|_| is_allowed).cloned()
    }

    pub(super) fn is_proof(&mut self, term: &Term) -> Option<bool> {
        let ty = self.type_of(term)?;
        Some(is_always_zero(&self.kernel.level_of(&ty).ok()?))
    }

    /// `let x : A := a; e`, or the β-redex that means the same.
    fn local_definition(&mut self, goal: &Term, depth: usize) -> Option<Term> {
        let ty = self.any_type(0)?;
        let value = self.term(&ty, depth)?;
        let (variable, body) = self.under(&ty, |it, _| it.term(goal, depth))?;
        let (name, body) = (Name::fixed("z"), abstracted(&body, &[variable]));
        Some(match self.choices.chance(1, 2) {
            true => Term::new(Kind::Binding(Binder::Lambda, name, ty, body)).apply([&value]),
            false => Term::new(Kind::Let(name, ty, value, body)),
        })
    }
}
