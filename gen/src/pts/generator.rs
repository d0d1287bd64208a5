//! Whole cases: well-typed judgments and near misses.

use super::builder::{Builder, Typed};
use super::contrast::ROOM_FOR_CONTRAST;
use super::edits::Edits;
use super::expression::{Arena, Expression, Id, Node};
use super::fuel_for;
use super::rewrite::Change;
use super::swarm::{CERTAIN, Swarm};
use crate::{Choices, when};
use bumpalo::{Bump, collections};
use lemmafuzz_reference::pts::{Kernel, shift};
use lemmafuzz_syntax::deep;
use lemmafuzz_syntax::pts::{Case, Class, Declaration, Sort, System, Term};

use std::sync::OnceLock;

/// Generates cases of one system.
pub struct Generator {
    /// The system, or the lowest levels of it if it is an infinite hierarchy.
    pub(super) finite: System,
    system: System,
    pub(super) lets: bool,
    pub(super) is_functional: bool,
    pub(super) may_hide_a_sort: bool,

    /// Each sort as an expression.
    pub(super) sorts: Vec<Expression<'static>>,
    /// For each sort, the sorts that the axioms put in it.
    pub(super) members: Vec<Vec<Sort>>,
    /// For each sort, the rules that can form a product in it. The first needs no product of that sort itself.
    pub(super) rules_into: Vec<Vec<[Sort; 3]>>,
    /// For each sort, the usable rules that have it as their second sort.
    rules_onto: Vec<Vec<[Sort; 3]>>,
    /// The sorts that have types in them, each as often as it should be drawn.
    inhabited: Vec<Sort>,
    /// Generators for systems that have one axiom or rule that this one lacks.
    neighbours: OnceLock<Vec<Generator>>,
}

/// The most neighbouring systems that near misses are drawn from.
const NEIGHBOURS: usize = 48;

/// Neighbouring systems differ only among this many sorts, the first.
const NEIGHBOURING_SORTS: usize = 8;

/// The bytes of arena to start with, which hold most cases of the default size.
const ARENA_BYTES: usize = 1 << 16;

/// The nodes that an attempt may visit for each node that it aims at. Reduction need not end, so there is a bound.
const WORK_PER_NODE: u32 = 400;

/// How often a term that is far short of its size is wrapped in a larger one.
const ENLARGEMENTS: usize = 4;

/// The kinds of near miss.
#[derive(Clone, Copy, PartialEq)]
enum Miss {
    /// One node is changed, whatever its type.
    Blind,
    /// One written type differs in one well-typed place.
    Aimed,
    /// One body stands in two settings that look alike and disagree.
    Contrast,
    /// The case is well typed in a system with one more axiom or rule.
    Foreign,
}

impl Generator {
    /// A generator that uses `let` only if `lets` is set, and η only if the system has it.
    pub fn new(whole: &System, lets: bool) -> Self {
        let system = &whole.for_generation();
        let mut members = vec![Vec::new(); system.sorts().len()];
        system.axioms().iter().for_each(|&[member, sort]| members[sort.index()].push(member));
        // A sort has types if an axiom mentions it, or if a rule leads to it from two sorts that have.
        let mut reached: Vec<bool> = system
            .sorts()
            .map(|sort| !members[sort.index()].is_empty() || !system.types_of(sort).is_empty())
            .collect();
        let mut rules_into = vec![Vec::new(); reached.len()];
        let mut rules_onto = rules_into.clone();
        let mut waiting = system.rules().to_vec();
        loop {
            let usable: Vec<_> = waiting
                .extract_if(.., |rule| reached[rule[0].index()] && reached[rule[1].index()])
                .collect();
            if usable.is_empty() {
                break;
            }
            for rule in usable {
                reached[rule[2].index()] = true;
                rules_into[rule[2].index()].push(rule);
                rules_onto[rule[1].index()].push(rule);
            }
        }
        // Objects are the commonest thing to check, so the sorts at the bottom come first and count more.
        let mut inhabited: Vec<Sort> =
            system.sorts().filter(|sort| reached[sort.index()]).collect();
        let bottom: Vec<Sort> =
            inhabited.iter().copied().filter(|sort| members[sort.index()].is_empty()).collect();
        inhabited.splice(0..0, bottom.repeat(3));
        Self {
            finite: system.clone(),
            system: whole.clone(),
            lets,
            is_functional: system.is(Class::Functional),
            may_hide_a_sort: super::export::may_hide_a_sort(system),

            sorts: system.sorts().map(|sort| Expression::new(Node::Sort(sort))).collect(),
            members,
            rules_into,
            rules_onto,
            inhabited,
            neighbours: OnceLock::new(),
        }
    }

    /// The system of the cases.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// A sort, and whether to make a type of that sort or a member of such a type.
    pub(super) fn level(&self, choices: &mut Choices<'_>) -> Option<(Sort, bool)> {
        let sort = *choices.pick(&self.inhabited)?;
        // Where no product is in the sort, its types have few members worth making.
        let barren = self.rules_into[sort.index()].is_empty();
        if barren && choices.chance(2, 3) {
            return Some((self.inhabited[0], false));
        }
        Some((sort, self.finite.types_of(sort).is_empty() && choices.chance(1, 4)))
    }

    /// A rule for functions whose results have types of this sort.
    pub(super) fn rule_onto(&self, sort: Sort, choices: &mut Choices<'_>) -> Option<[Sort; 3]> {
        choices.pick(&self.rules_onto[sort.index()]).copied()
    }

    /// Whether any function has results in a type of this sort.
    pub(super) fn has_rule_onto(&self, sort: Option<Sort>) -> bool {
        sort.is_some_and(|sort| !self.rules_onto[sort.index()].is_empty())
    }

    /// A derivable judgment of about `size` nodes on average, unless this attempt gives up.
    pub fn well_typed(&self, choices: &mut Choices<'_>, size: usize) -> Option<Case> {
        Some(self.build(choices, size, None)?.0)
    }

    /// A judgment that is close to a derivable one, and may or may not be derivable. Its context is well formed.
    pub fn near_miss(&self, choices: &mut Choices<'_>, size: usize) -> Option<Case> {
        let foreign = when(!self.neighbours().is_empty(), 3);
        let misses =
            [(8, Miss::Blind), (8, Miss::Aimed), (5, Miss::Contrast), (foreign, Miss::Foreign)];
        let miss = choices.choose(&misses)?;
        self.miss(choices, size, miss)
    }

    /// A [near miss](Self::near_miss) in which one body stands in two settings that look alike, if the size has room.
    pub fn look_alike(&self, choices: &mut Choices<'_>, size: usize) -> Option<Case> {
        self.miss(choices, size, Miss::Contrast)
    }

    fn neighbours(&self) -> &[Generator] {
        self.neighbours.get_or_init(|| self.neighbouring_systems())
    }

    fn miss(&self, choices: &mut Choices<'_>, size: usize, miss: Miss) -> Option<Case> {
        let (mut case, is_changed) = match miss {
            Miss::Blind => self.build(choices, size, None)?,
            Miss::Aimed | Miss::Contrast => self.build(choices, size, Some(miss))?,
            // Small, so that the one axiom or rule is mostly used once, and a kernel has one chance to notice.
            Miss::Foreign => {
                (choices.pick(self.neighbours())?.build(choices, size / 2, None)?.0, true)
            }
        };
        if !is_changed {
            case = Edits { system: &self.finite, lets: self.lets, case: &case }.mutated(choices);
            case.disambiguate(&self.finite);
        }
        let mut reference = Kernel::new(&self.system, fuel_for(size));
        if let Some(first) =
            case.context.iter().position(|entry| reference.assume(&entry.name, &entry.ty).is_err())
        {
            // A kernel may trust its context, so what is wrong there moves into the term.
            let Declaration { name, ty } = case.context.drain(first..).next()?;
            let identity = Term::lam(name.clone(), ty.clone(), Term::Var(0));
            let arrow = Term::pi(name, ty.clone(), shift(&ty, 1, 0));
            case.term = choices.pick(&[ty, identity, arrow])?.clone();
            case.ty = None;
            case.disambiguate(&self.finite);
        }
        Some(case)
    }

    /// A derivable judgment, except that one variable of its term or its type has no binder.
    pub fn ill_scoped(&self, choices: &mut Choices<'_>, size: usize) -> Option<Case> {
        let case = self.well_typed(choices, size)?;
        Edits { system: &self.finite, lets: self.lets, case: &case }.unbound(choices)
    }

    fn neighbouring_systems(&self) -> Vec<Generator> {
        let system = &self.finite;
        let sorts = || system.sorts().take(NEIGHBOURING_SORTS);
        let pairs = || sorts().flat_map(|first| sorts().map(move |second| [first, second]));
        let with_rule = |rule: [Sort; 3]| {
            system.with_relations(system.axioms().to_vec(), [system.rules(), &[rule]].concat())
        };
        let with_axiom = |axiom: [Sort; 2]| {
            system.with_relations([system.axioms(), &[axiom]].concat(), system.rules().to_vec())
        };
        // A rule for a pair that has none is the likeliest mistake, so it counts three times.
        let missing = pairs()
            .filter(|&[from, to]| system.products(from, to).is_empty())
            .flat_map(|[from, to]| [[from, to, to]; 3]);
        let other = pairs()
            .flat_map(|[from, to]| [[from, to, to], [from, to, from]])
            .filter(|rule| !system.products(rule[0], rule[1]).contains(&rule[2]));
        let axioms = pairs().filter(|&[sort, ty]| !system.types_of(sort).contains(&ty));
        let systems = (missing.take(NEIGHBOURS / 2).map(with_rule))
            .chain(axioms.take(NEIGHBOURS / 4).map(with_axiom))
            .chain(other.take(NEIGHBOURS / 4).map(with_rule));
        systems.map(|system| Generator::new(&system, self.lets)).collect()
    }

    /// A judgment, and whether one of its types was made wrong.
    fn build(
        &self,
        choices: &mut Choices<'_>,
        size: usize,
        miss: Option<Miss>,
    ) -> Option<(Case, bool)> {
        let sabotage = miss.is_some();
        let size = size.clamp(1, crate::MAX_SIZE);
        let swarm = Swarm::draw(choices, self.lets, size);
        // Budgets are overrun more often than not, so their mean is seven tenths of the size.
        let target =
            (size / 3 + choices.below(size * 3 / 4 + 1)).saturating_sub(3 + swarm.padding / 2);
        let bump = Bump::with_capacity(ARENA_BYTES);
        let mut builder = Builder {
            generator: self,
            arena: Arena(&bump),
            sabotage: sabotage.then(|| choices.below(target / 2) as u32),
            choices,
            swarm,
            variables: collections::Vec::with_capacity_in(size, &bump),
            context: collections::Vec::with_capacity_in(size, &bump),
            context_size: 0,
            locals: collections::Vec::with_capacity_in(size, &bump),
            hidden: 0,
            work: WORK_PER_NODE * (size as u32 + 10),
        };
        let is_contrast = size >= ROOM_FOR_CONTRAST
            && miss.map_or_else(|| builder.choices.chance(1, 10), |it| it == Miss::Contrast);
        let case = deep(|| builder.judgment(target as i32, is_contrast))?;
        Some((case, sabotage && builder.sabotage.is_none()))
    }
}

impl<'a> Builder<'a, '_> {
    fn judgment(&mut self, target: i32, is_contrast: bool) -> Option<Case> {
        let equations = match self.sabotage {
            Some(_) => 8,
            None if self.generator.finite.eta() => 5,
            None => 2,
        };
        let equation = match self.choices.chance(equations, CERTAIN) {
            _ if is_contrast => self.attempt(|builder| builder.contrast(target)),
            true => self.attempt(|builder| builder.equation(target)),
            false => None,
        };
        let typed = equation.or_else(|| self.subject(target))?;
        self.pad();
        let typed = self.discharge(typed, target);
        // If no type has been made wrong yet, the claimed one is, and failing that, one that a disguise adds.
        self.sabotage = self.sabotage.map(|_| 0);
        let mut ty = self.write(typed.ty)?;
        if typed.ty.sort.is_some() && self.choices.chance(1, 8) {
            ty = self.normal(ty)?;
        }
        let term = match self.sabotage {
            Some(_) => {
                self.rewrite(typed.expr, typed.ty, Change::Convertible).unwrap_or(typed.expr)
            }
            None => typed.expr,
        };
        let nodes = self.context_size as usize + term.size as usize + ty.size as usize;
        // Substitution can copy a type until the case is too large to be of use.
        let limit = 500 + 10 * target as usize;
        (nodes <= limit).then(|| self.export(term, ty))
    }

    fn subject(&mut self, target: i32) -> Option<Typed<'a>> {
        // A few assumptions that nothing asked for, so that terms are also built from what happens to be there.
        for _ in 0..self.below(3) {
            let (sort, _) = self.generator.level(self.choices)?;
            let share = self.below(2 + target / 4);
            let ty = self.any_type(sort, share)?;
            self.assume(ty, ty.expr);
        }
        let mut typed = self.any_term((target - self.context_size) * 2 / 3)?;
        for _ in 0..ENLARGEMENTS {
            let left = target - self.context_size - (typed.expr.size + typed.ty.expr.size) as i32;
            if left < 6 + target / 2 {
                break;
            }
            typed = self.attempt(|builder| builder.enlarge(typed, left * 2 / 3)).unwrap_or(typed);
        }
        Some(typed)
    }

    /// Lengthens the context with type variables, so that indices and levels both grow.
    fn pad(&mut self) {
        let axioms = self.generator.finite.axioms();
        let mut others = self.context.len();
        for _ in 0..self.swarm.padding {
            let Some(&[sort, _]) = self.choices.pick(axioms) else { return };
            let ty = self.sort(sort);
            self.assume(ty, ty.expr);
        }
        // Riffles the new declarations into the others, which keep their order.
        let mut places = self.context.len();
        while 0 < others && others < places {
            places -= 1;
            if self.choices.below(places + 1) < others {
                others -= 1;
                self.context.swap(others, places);
            }
        }
    }

    /// Turns assumptions that no other depends on into λs around the term.
    fn discharge(&mut self, mut typed: Typed<'a>, mut budget: i32) -> Typed<'a> {
        for position in (0..self.context.len()).rev() {
            if budget <= 0 || self.swarm.discharges == 0 {
                break;
            }
            let wanted = self.choices.chance(self.swarm.discharges, CERTAIN);
            let id = self.context[position];
            let variable = *self.variable(id);
            let kept = &self.context[position + 1..];
            let needed = |other: &Id| {
                self.variable(*other).written.mentions(id)
                    || self.variable(*other).ty.expr.mentions(id)
            };
            let free = wanted && !kept.iter().any(needed);
            if free && let Some(rule) = self.rule(variable.ty.sort, typed.ty.sort) {
                let product = self.binder(id, rule, variable.ty.expr, typed.ty.expr);
                typed = Typed {
                    expr: self.lambda(id, rule, variable.written, typed.expr),
                    ty: self.product(product),
                };
                self.context.remove(position);
                self.context_size -= variable.written.size as i32;
                budget -= 2 * (2 + variable.ty.expr.size as i32);
            }
        }
        typed
    }
}
