//! The guard predicate `G` (Figures 5.2 and 8.5).

use super::chain::Chain;
use lemmafuzz_syntax::algebraic::{Constructor, Kind, RecursivePosition, Term};
use lemmafuzz_syntax::deep;
use std::cell::Cell;
use std::rc::Rc;

/// The numbers of the rules.
const RULES: std::ops::RangeInclusive<u8> = 1..=8;

/// The most nodes of a subterm without `F` whose derivation a typing rule spells out.
const SPELT_OUT: usize = 64;

/// What rule 8 asks of a branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    /// It starts with a `λ` for each argument of its constructor.
    Printed,
    /// Nothing. Those arguments that it does bind with a `λ` are components.
    Repaired,
}

/// The rules, for a signature.
pub struct Guard<'a> {
    /// How rule 8 is read.
    pub reading: Reading,
    /// `RP`
    pub is_recursive: RecursivePosition<'a>,
}

/// `G_F^x(U, a)`. Variables are held as levels, so that those free in the first term are negative.
#[derive(Clone)]
pub struct Judgment<'a> {
    functions: Rc<[i64]>,
    argument: i64,
    components: Chain<i64>,
    depth: i64,
    term: &'a Term,
    steps: Option<&'a Cell<u64>>,
}

impl<'a> Judgment<'a> {
    /// `F`, `x` and `U` are de Bruijn indices in the context of the term.
    pub fn new(functions: &[u32], argument: u32, components: &[u32], term: &'a Term) -> Self {
        let level = |index: &u32| -1 - i64::from(*index);
        let mut functions = Vec::from_iter(functions.iter().map(level));
        functions.sort_unstable();
        let components = components.iter().fold(Chain::EMPTY, |all, it| all.with(level(it)));
        let (functions, argument) = (functions.into(), level(&argument));
        Self { functions, argument, components, depth: 0, term, steps: None }
    }

    /// The same judgment as the premise of a typing rule, in the repaired reading. It counts its steps, and takes
    /// Lemma 5.1.6 for granted on a large subterm, so that a nest of `letrec`s is not walked once for each.
    pub(crate) fn counting(self, steps: &'a Cell<u64>) -> Self {
        Self { steps: Some(steps), ..self }
    }

    fn spend(&self, more: usize) {
        self.steps.inspect(|steps| steps.set(steps.get() + more as u64));
    }

    /// Whether the term is large, and has no variable from as far out as `F`.
    fn is_granted(&self) -> bool {
        let outermost = self.depth - i64::from(self.term.loose());
        self.steps.is_some()
            && self.term.size() > SPELT_OUT
            && self.functions.last().is_none_or(|&innermost| innermost < outermost)
    }

    pub(crate) fn on(&self, term: &'a Term, binders: u32) -> Self {
        Self { term, depth: self.depth + i64::from(binders), ..self.clone() }
    }

    fn variable(&self, term: &Term) -> Option<i64> {
        let Kind::Var(index) = term.kind() else { return None };
        Some(self.depth - 1 - i64::from(*index))
    }

    fn is_function(&self, term: &Term) -> bool {
        self.variable(term).is_some_and(|level| self.functions.binary_search(&level).is_ok())
    }

    /// Whether the term is `z a⃗` with `z ∈ U`, or with `z ∈ U ∪ {x}`.
    fn is_component(&self, term: &Term, or_argument: bool) -> bool {
        let Some(z) = self.variable(term.spine().0) else { return false };
        let mut components =
            self.components.items().zip(1..).inspect(|it| self.spend((it.1 % 16 == 0).into()));
        or_argument && z == self.argument || components.any(|it| *it.0 == z)
    }
}

impl Guard<'_> {
    /// The premises, if the judgment has the form of the rule's conclusion and meets its side conditions.
    ///
    /// ```text
    /// 1. G(U, y)                 if y ∉ F       5. G(U, a b)      from G(U, a), G(U, b)
    /// 2. G(U, λz. a)             from G(U, a)   6. G(U, f (z a⃗))  from G(U, z a⃗), if f ∈ F, z ∈ U
    /// 3. G(U, letrec g = e)      from G(U, e)   4. G(U, c)
    /// 7. G(U, case e of {c⃗ ⇒ b⃗})               from G(U, e), G(U, bᵢ), unless e ≡ z a⃗ with z ∈ U ∪ {x}
    /// 8. G(U, case z a⃗ of {cᵢ ⇒ λy⃗. eᵢ})       from G(U, aⱼ), G(U ∪ {yⱼ | RP(j, cᵢ)}, eᵢ), if z ∈ U ∪ {x}
    /// ```
    fn premises<'a>(&self, rule: u8, goal: &Judgment<'a>) -> Option<Vec<Judgment<'a>>> {
        let children = || goal.term.children().map(|(it, binders)| goal.on(it, binders)).collect();
        match (rule, goal.term.kind()) {
            (1, Kind::Var(_)) if !goal.is_function(goal.term) => Some(Vec::new()),
            (2, Kind::Lam(..)) | (3, Kind::Rec(..)) | (4, Kind::Con(_)) | (5, Kind::App(..)) => {
                Some(children())
            }
            (6, Kind::App(f, z)) if goal.is_function(f) && goal.is_component(z, false) => {
                Some(vec![goal.on(z, 0)])
            }
            (7, Kind::Case(scrutinee, _)) if !goal.is_component(scrutinee, true) => {
                Some(children())
            }
            (8, Kind::Case(scrutinee, branches)) if goal.is_component(scrutinee, true) => {
                let arguments = scrutinee.spine().1.into_iter().map(|it| Some(goal.on(it, 0)));
                let bodies = branches
                    .iter()
                    .map(|(it, branch)| self.enter(branches, it, goal.on(branch, 0)));
                arguments.chain(bodies).collect()
            }
            _ => None,
        }
    }

    /// The premise of rule 8 for one branch.
    fn enter<'a>(
        &self,
        branches: &[(Constructor, Term)],
        constructor: &Constructor,
        mut goal: Judgment<'a>,
    ) -> Option<Judgment<'a>> {
        for index in 0..constructor.arity {
            let Kind::Lam(_, body) = goal.term.kind() else {
                return (self.reading == Reading::Repaired).then_some(goal);
            };
            if (self.is_recursive)(branches, constructor, index) {
                goal.components = goal.components.with(goal.depth);
            }
            goal = goal.on(body, 1);
        }
        Some(goal)
    }

    /// The rules of a derivation that ends with this rule, as bits by their numbers.
    fn derive_by(&self, rule: u8, goal: &Judgment<'_>) -> Option<u16> {
        let premises = self.premises(rule, goal)?;
        premises.iter().try_fold(1 << rule, |used, premise| Some(used | self.derive(premise)?))
    }

    /// The rules that a derivation uses, as bits by their numbers, if there is one.
    pub fn derive(&self, goal: &Judgment<'_>) -> Option<u16> {
        goal.spend(4);
        if goal.is_granted() {
            return Some(0);
        }
        deep(|| RULES.into_iter().find_map(|rule| self.derive_by(rule, goal)))
    }

    /// Every rule that can be the last step of a derivation.
    pub fn last_rules(&self, goal: &Judgment<'_>) -> Vec<u8> {
        RULES.filter(|&rule| self.derive_by(rule, goal).is_some()).collect()
    }
}
