//! Planted faults: a small, plain kernel with one mistake switched on. The real kernels have no such switches.

mod checker;
mod evaluator;
mod table;

use lemmafuzz_campaign::Switches;
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::lang::{Context, System, Term};
pub(super) use table::FAULTS;

/// A mistake. The table says what each is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mistake {
    LetEscapes,
    DataEscapes,
    FieldEscapes,
    DomainUnchecked,
    ValueUnchecked,
    LetOpaque,
    RecursiveType,
    LargeCase,
    FirstBranchOnly,
    ForeignPattern,
    ResultUnchecked,
    ParameterOpaque,
    SyntacticEscape,
    RuleUnchecked,
    NumbersAlike,
    ArgumentsAlike,
    FieldsReversed,
    MatchByArity,
    OperandsSwapped,
    DataBlocks,
    EagerArguments,
    UnfoldsOnce,
    DefinitionUnshifted,
}

/// Figure 9 and normal order, by substitution.
pub(super) struct Plain<'a> {
    system: &'a System,
    mistakes: Switches<Mistake>,
    fuel: Fuel,
    /// The domains around the term that have only been classified, each in its context.
    unchecked: Vec<(Context, Term)>,
    /// The first type that left the scope of a name that it mentions.
    pub escaped: Option<String>,
}

impl<'a> Plain<'a> {
    pub fn new(system: &'a System, mistakes: Switches<Mistake>, fuel: Fuel) -> Self {
        Self { system, mistakes, fuel, unchecked: Vec::new(), escaped: None }
    }

    fn has(&self, mistake: Mistake) -> bool {
        self.mistakes.has(mistake)
    }
}
