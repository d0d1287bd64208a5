//! The state of a check: the constants so far, the budget, and what has been noticed on the way.

use super::substitution::{instantiate, instantiate_levels};
use lemmafuzz_syntax::inductive::{
    Condition, Constructor, Doubt, Failure, Header, Hint, InductiveType, Kind, Level,
    MAX_LEVEL_SIZE, Primitive, Recursor, Term, TypeError, name,
};
use lemmafuzz_syntax::{Fuel, Name, deep};
use rustc_hash::FxHashMap;
use std::borrow::Borrow;
use std::sync::Arc;

/// The steps that one declaration may take, unless the user says otherwise.
pub const DEFAULT_FUEL: Fuel = Fuel::new(50_000_000);

/// The most calls of the kernel within each other. It bounds the memory that the stack takes.
const MAX_DEPTH: u32 = 400_000;

/// How many nodes a substitution may pass for one step of fuel.
const NODES_PER_STEP: usize = 8;

pub(super) type Checked<T> = Result<T, Failure>;

/// A declared constant.
#[derive(Debug)]
pub struct Constant {
    /// Its name and type.
    pub header: Header,
    /// How it computes.
    pub role: Role,
}

/// What the kernel knows of a constant besides its type.
#[derive(Debug)]
pub enum Role {
    /// Nothing: it is an axiom, or a type whose constructors are being checked.
    Axiom,
    /// It has this value, which never unfolds.
    Opaque(Term),
    /// It unfolds to this value.
    Definition(Term, Hint),
    /// It unfolds to this proof.
    Theorem(Term),
    /// It is an inductive type.
    Inductive(InductiveType),
    /// It is a constructor.
    Constructor(Constructor),
    /// It is a recursor.
    Recursor(Recursor),
    /// It is one of the constants of quotients.
    Quotient(Primitive),
}

/// A rule of reduction or conversion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Rule {
    Beta,
    Zeta,
    Delta,
    Iota,
    Projection,
    K,
    EtaForMajor,
    Quotient,
    Arithmetic,
    NumberLiteral,
    StringLiteral,
    Irrelevance,
    FunctionEta,
    StructureEta,
    Unit,
    Levels,
}

impl Rule {
    /// Each rule with its name.
    pub const ALL: [(Self, &'static str); 16] = [
        (Self::Beta, "β"),
        (Self::Zeta, "ζ"),
        (Self::Delta, "δ"),
        (Self::Iota, "ι"),
        (Self::Projection, "projection"),
        (Self::K, "K"),
        (Self::EtaForMajor, "η for a major premise"),
        (Self::Quotient, "quotient"),
        (Self::Arithmetic, "arithmetic"),
        (Self::NumberLiteral, "number literal"),
        (Self::StringLiteral, "string literal"),
        (Self::Irrelevance, "proof irrelevance"),
        (Self::FunctionEta, "η for functions"),
        (Self::StructureEta, "η for structures"),
        (Self::Unit, "η for unit-like types"),
        (Self::Levels, "equal levels"),
    ];
}

/// A change to the theory. It shows whether a case needs a rule, or breaks one condition alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Departure {
    /// The condition counts as met.
    Waive(Condition),
    /// The rule never applies.
    Omit(Rule),
}

/// An environment, to which declarations are added one at a time.
#[derive(Clone)]
pub struct Kernel {
    constants: FxHashMap<Name, Arc<Constant>>,
    pub(super) fuel: Fuel,
    depth: u32,
    departures: Vec<Departure>,
    /// A bit for each [`Rule`] that has been applied.
    used: u32,
    /// The declaration that is being checked.
    pub(super) declaration: Name,
    pub(super) level_parameters: Vec<Name>,
    /// Whether comparisons go beyond Lean's.
    pub(super) is_generous: bool,
    /// Whether a generous computation has met a proof that another, equal proof might let it pass.
    pub(super) is_stuck_on_proof: bool,
    /// The first reason why kernels may differ.
    pub(super) doubt: Option<Doubt>,
    /// The first error that Lean reports and another correct kernel need not.
    pub(super) disputed: Option<TypeError>,
    /// The constants of quotients that have had their line.
    pub(super) primitives: Vec<Primitive>,
}

impl Kernel {
    /// The empty environment.
    pub fn new(fuel: Fuel) -> Self {
        Self {
            constants: FxHashMap::default(),
            fuel,
            depth: 0,
            departures: Vec::new(),
            used: 0,
            declaration: name::ROOT,
            level_parameters: Vec::new(),
            is_generous: false,
            is_stuck_on_proof: false,
            doubt: None,
            disputed: None,
            primitives: Vec::new(),
        }
    }

    /// The same kernel for a changed theory.
    #[must_use]
    pub fn departing(mut self, departures: impl IntoIterator<Item = Departure>) -> Self {
        self.departures.extend(departures);
        self
    }

    /// Sets the budget anew.
    pub fn refuel(&mut self, fuel: Fuel) {
        self.fuel = fuel;
    }

    /// Whether the rule has been applied.
    pub fn has_used(&self, rule: Rule) -> bool {
        self.used & 1 << rule as u32 != 0
    }

    /// The constant of this name.
    pub fn get(&self, name: &Name) -> Option<Arc<Constant>> {
        self.constants.get(name).cloned()
    }

    /// The constant at the head of the term, and its levels.
    pub fn head_constant<'a>(&self, term: &'a Term) -> Option<(Arc<Constant>, &'a [Level])> {
        match term.head().kind() {
            Kind::Constant(name, levels) => Some((self.get(name)?, levels)),
            _ => None,
        }
    }

    /// Adds a constant without checking it.
    pub fn declare(&mut self, header: &Header, role: Role) {
        self.constants
            .insert(header.name.clone(), Arc::new(Constant { header: header.clone(), role }));
    }

    /// Whether the rule may be applied. If so, it counts as used.
    pub(super) fn applies(&mut self, rule: Rule) -> bool {
        let applies = !self.departures.contains(&Departure::Omit(rule));
        self.used |= u32::from(applies) << rule as u32;
        applies
    }

    pub(super) fn waives(&self, condition: Condition) -> bool {
        self.departures.contains(&Departure::Waive(condition))
    }

    /// Whether a condition is met, given whether it is true.
    pub(super) fn meets(&self, condition: Condition, is_true: bool) -> bool {
        is_true || self.waives(condition)
    }

    pub(super) fn error(
        &self,
        condition: Condition,
        details: &[(&'static str, &Term)],
    ) -> TypeError {
        let details = details.iter().map(|(label, term)| (*label, (*term).clone())).collect();
        TypeError { declaration: self.declaration.clone(), condition, details }
    }

    pub(super) fn broken(
        &self,
        condition: Condition,
        details: &[(&'static str, &Term)],
    ) -> Failure {
        Failure::Rejected(Box::new(self.error(condition, details)))
    }

    pub(super) fn require(
        &self,
        condition: Condition,
        is_true: bool,
        details: &[(&'static str, &Term)],
    ) -> Checked<()> {
        if self.meets(condition, is_true) { Ok(()) } else { Err(self.broken(condition, details)) }
    }

    /// Notes a step that Lean takes and another correct kernel may refuse.
    pub(super) fn doubt(&mut self, doubt: Doubt) {
        self.doubt.get_or_insert(doubt);
    }

    /// Notes an error that another correct kernel need not report. The check goes on as that kernel's would.
    pub(super) fn dispute(
        &mut self,
        doubt: Doubt,
        condition: Condition,
        details: &[(&'static str, &Term)],
    ) {
        if self.disputed.is_none() && !self.waives(condition) {
            (self.doubt, self.disputed) = (Some(doubt), Some(self.error(condition, details)));
        }
    }

    /// The same, where it is not known how that kernel would go on.
    pub(super) fn undecided(&mut self, doubt: Doubt, error: TypeError) -> Failure {
        self.doubt = Some(doubt);
        Failure::Undecided(Box::new(error))
    }

    /// Takes a step that may recurse.
    pub(super) fn step<T>(&mut self, step: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        self.fuel.spend(1)?;
        if self.depth >= MAX_DEPTH {
            return Err(Failure::out_of_fuel());
        }
        self.depth += 1;
        let result = deep(|| step(self));
        self.depth -= 1;
        result
    }

    /// Pays for a walk over the term.
    pub(super) fn pay_for(&mut self, term: &Term) -> Checked<()> {
        if term.size() == u32::MAX as usize {
            return Err(Failure::out_of_fuel());
        }
        Ok(self.fuel.spend((term.size() / NODES_PER_STEP) as u64)?)
    }

    /// Pays for a step at the head of a term with this many arguments, which are all applied anew.
    pub(super) fn pay_for_spine(&mut self, arguments: usize) -> Checked<()> {
        Ok(self.fuel.spend((arguments / NODES_PER_STEP) as u64)?)
    }

    /// [`instantiate`], paid for.
    pub(super) fn substitute(
        &mut self,
        term: &Term,
        values: &[impl Borrow<Term>],
    ) -> Checked<Term> {
        if term.loose() > 0 {
            self.pay_for(term)?;
        }
        Ok(instantiate(term, values))
    }

    /// A part of a constant's declaration, at these levels.
    pub(super) fn at_levels(
        &mut self,
        term: &Term,
        header: &Header,
        levels: &[Level],
    ) -> Checked<Term> {
        if levels.iter().any(|level| level.size() > MAX_LEVEL_SIZE) {
            return Err(Failure::out_of_fuel());
        }
        self.pay_for(term)?;
        Ok(instantiate_levels(term, &header.level_parameters, levels))
    }
}
