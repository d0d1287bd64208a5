//! Whole cases: some declarations, a term, and often its type.

use super::builder::{Builder, Size};
use super::edits::Edits;
use super::swarm::{Mistake, Swarm};
use crate::Choices;
use crate::walk::Walk;
use lemmafuzz_reference::lang::shift;
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::lang::{Case, Declaration, System, Term};

/// How many cases are drawn to get one that is near the size, and has its mistake.
const DRAWS: usize = 4;

/// Generates the cases of one system.
pub struct Generator<'a>(&'a System);

impl<'a> Generator<'a> {
    /// A generator for this system.
    pub fn new(system: &'a System) -> Self {
        Self(system)
    }

    /// A case of about this many nodes that holds, unless this attempt gives up.
    pub fn well_typed(&self, choices: &mut Choices<'_>, size: usize) -> Option<Case> {
        draw(self.0, choices, size, None).map(|(case, _)| case)
    }

    /// A case that ignores one side condition, or that differs in one place from one that holds. It may still hold.
    pub fn near_miss(&self, choices: &mut Choices<'_>, size: usize) -> Option<Case> {
        let mistake = choices.pick(&Mistake::ALL).copied().filter(|_| choices.chance(2, 3));
        let size = crate::near_miss_size(choices, size);
        let (mut case, is_mistaken) = draw(self.0, choices, size, mistake)?;
        if !is_mistaken {
            return Walk::new(Edits::new(self.0, &case)).mutated(choices).or(Some(case));
        }
        // A claimed type would let a kernel reject the case without having seen the flaw.
        if mistake != Some(Mistake::Goal) && case.term.size() > 1 {
            case.ty = None;
        }
        Some(case)
    }
}

/// A case, and whether it has the mistake. Types are copied and dead ends are left, so sizes scatter widely.
fn draw(
    system: &System,
    choices: &mut Choices<'_>,
    size: usize,
    mistake: Option<Mistake>,
) -> Option<(Case, bool)> {
    let swarm = Swarm::draw(choices, mistake);
    let mut drawn = Vec::new();
    for _ in 0..DRAWS {
        let mut builder = Builder::new(system, choices, swarm, size, mistake);
        let Some(case) = builder.whole(size as Size).filter(|_| !builder.is_overgrown) else {
            continue;
        };
        let lacks_mistake = builder.mistake.is_some();
        let error = case.size().abs_diff(size);
        drawn.push(((lacks_mistake, error), case));
        if !lacks_mistake && error <= size * 2 / 3 {
            break;
        }
    }
    let ((lacks_mistake, _), case) = drawn.into_iter().min_by_key(|(shortfall, _)| *shortfall)?;
    Some((case, mistake.is_some() && !lacks_mistake))
}

impl Builder<'_, '_> {
    fn whole(&mut self, size: Size) -> Option<Case> {
        // The declarations get up to half of the size.
        let mut left = size * self.choices.one_of([0, 2, 3, 4, 4]) / 8;
        let rest = size - left;
        let mut context = Vec::new();
        for _ in 0..size {
            if left < 2 {
                break;
            }
            let share = left.min(8 + size / 6);
            let declarations = if context.is_empty() && self.choices.chance(3, 4) {
                Vec::from_iter(self.signature(share).map(Declaration::Data))
            } else if self.choices.chance(1, 4) {
                self.scoped(|builder| builder.assumptions(share)).unwrap_or_default()
            } else {
                Vec::from_iter(self.declaration(None, share))
            };
            for declaration in declarations {
                left -= declaration.around(Term::Int).size() as Size - 2;
                self.declare(&declaration);
                context.push(declaration);
            }
        }
        let size = rest + left.max(-rest / 3);
        let is_dependent = self.sort(&Term::pi(Name::ANONYMOUS, Term::Int, self.star())).is_some();
        if is_dependent && self.choices.chance(1, 6) {
            return self.indexed(context, size);
        }
        let (term, ty) = self.use_latest(context.last(), size)?;
        let is_claimed = ty.size() as Size <= rest && self.choices.chance(2, 3);
        Some(Case { context, term, ty: is_claimed.then(|| self.disguise(&ty)) })
    }

    /// `P : A → *, p : P a ⊢ p : P b`, where `a` reduces to `b`. This shows conversion every form of term.
    fn indexed(&mut self, mut context: Vec<Declaration>, size: Size) -> Option<Case> {
        let (index, ty) = self.use_latest(context.last(), size / 2)?;
        let kind = Term::pi(Name::ANONYMOUS, ty, self.star());
        self.sort(&kind)?;
        let mut reduct = index.clone();
        for _ in 0..=self.choices.below(3) {
            reduct = self.reduct(&reduct).unwrap_or(reduct);
        }
        let (one, other) =
            if self.choices.chance(1, 2) { (index, reduct) } else { (reduct, index) };
        context.push(Declaration::Assume(self.name(&["P"]), kind));
        context
            .push(Declaration::Assume(self.name(&["p"]), Term::app(Term::Var(0), shift(&one, 1))));
        Some(Case {
            context,
            term: Term::Var(0),
            ty: Some(Term::app(Term::Var(1), shift(&other, 2))),
        })
    }

    /// A variable of any type, or a family of types with a way into it.
    fn assumptions(&mut self, size: Size) -> Option<Vec<Declaration>> {
        if self.choices.chance(1, 3) {
            let sort = self.pick_sort(|_| true)?;
            let size = self.type_size(2 * size);
            let ty = self.term(&Term::Sort(sort), size)?;
            return Some(vec![Declaration::Assume(self.name_for(&ty), ty)]);
        }
        let parameters = self.choices.one_of([0, 1, 1]);
        let kind = self.kind(parameters).filter(|kind| self.sort(kind).is_some())?;
        let (name, member) = self.under(&kind, |builder| {
            let ty = builder.constructor(&shift(&kind, 1), Term::Var(0), false, -1)?;
            Some(builder.sort(&ty).map(|_| Declaration::Assume(builder.name_for(&ty), ty)))
        })?;
        Some([Declaration::Assume(name, kind)].into_iter().chain(member).collect())
    }
}
