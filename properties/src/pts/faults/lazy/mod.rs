//! A bidirectional checker for functional systems, with closures, definitions that unfold lazily, and caches.

mod conversion;
mod evaluation;
mod typing;

use crate::pts::{Features, Kernel, Verdict};
use evaluation::{Environment, Value};
use lemmafuzz_campaign::Switches;
use lemmafuzz_syntax::pts::{Declaration, System, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// The table of faults describes each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mistake {
    BindersMatchedByName,
    DefinitionArgumentsIgnored,
    DefinitionKeptFolded,
    DefinitionKnownByLevel,
    DefinitionKnownByName,
    UnfoldingCachedByHead,
    ConversionCachedByDepth,
    InferenceCachedByDepth,
    ClosuresComparedByBody,
    StuckTypeIsSort,
    SortNotUnfolded,
    UnboundIndexClamped,
    AnnotationNotTyped,
    ExpectedProductNotUnfolded,
    LambdaHasAnyType,
    CovariantDomains,
}

/// The kernel. It is cumulative, and has η, if it declares so.
#[derive(Clone, Copy)]
pub(super) struct Lazy {
    pub features: Features,
    pub mistakes: Switches<Mistake>,
}

impl Lazy {
    /// The kernel with these mistakes, which declares the features that they are in.
    pub fn new(mistakes: Switches<Mistake>) -> Self {
        use Mistake::{AnnotationNotTyped, ExpectedProductNotUnfolded, LambdaHasAnyType};
        let in_checking = [AnnotationNotTyped, ExpectedProductNotUnfolded, LambdaHasAnyType];
        let mut features = Features::default().with_let().with_unbound_variables();
        features.bidirectional = in_checking.into_iter().any(|it| mistakes.has(it));
        features.cumulative = mistakes.has(Mistake::CovariantDomains);
        Self { features, mistakes }
    }

    fn checker<'a>(&self, system: &'a System, context: &[Declaration]) -> Checker<'a> {
        let mut checker = Checker {
            system,
            kernel: *self,
            environment: Environment::default(),
            bindings: Vec::new(),
            serials: 0,
            unfoldings: FxHashMap::default(),
            comparisons: FxHashSet::default(),
            inferences: FxHashMap::default(),
        };
        for entry in context {
            let ty = checker.evaluate_here(&entry.ty);
            checker.bind(ty, checker.next_variable());
        }
        checker
    }
}

/// The state of one request.
struct Checker<'a> {
    system: &'a System,
    kernel: Lazy,
    /// The value of each variable in scope.
    environment: Environment,
    /// The type of each, and a serial number that no other binding has had.
    bindings: Vec<(Value, usize)>,
    serials: usize,
    /// The unfolded value of a definition, by its serial number and its arguments.
    unfoldings: FxHashMap<(usize, Vec<evaluation::Address>), Value>,
    /// The scopes in which one type has been found to be a subtype of another.
    comparisons: FxHashSet<(usize, Term, Term)>,
    /// The type of a term in a scope.
    inferences: FxHashMap<(usize, Term), Value>,
}

impl Checker<'_> {
    fn has(&self, mistake: Mistake) -> bool {
        self.kernel.mistakes.has(mistake)
    }

    fn serial(&mut self) -> usize {
        self.serials += 1;
        self.serials
    }
}

impl Kernel for Lazy {
    fn features(&self) -> Features {
        self.features
    }

    fn check(
        &mut self,
        system: &System,
        context: &[Declaration],
        term: &Term,
        ty: &Term,
    ) -> Verdict {
        self.checker(system, context).ascribe(term, ty).map(drop).into()
    }

    fn infer(&mut self, system: &System, context: &[Declaration], term: &Term) -> Verdict<Term> {
        let mut checker = self.checker(system, context);
        checker.infer(term).map(|ty| checker.quote(&ty, context.len())).into()
    }

    fn normalize(
        &mut self,
        system: &System,
        context: &[Declaration],
        term: &Term,
    ) -> Verdict<Term> {
        let mut checker = self.checker(system, context);
        let value = checker.evaluate_here(term);
        Verdict::Accept(checker.quote(&value, context.len()))
    }

    fn convertible(
        &mut self,
        system: &System,
        context: &[Declaration],
        left: &Term,
        right: &Term,
    ) -> Verdict {
        // Conversion ignores the domains of λs, which is right only for terms of one type.
        if !self.features.are_lenient() {
            return Verdict::Unsupported;
        }
        let mut checker = self.checker(system, context);
        let [left, right] = [left, right].map(|term| checker.evaluate_here(term));
        checker.equal(&left, &right, &mut Vec::new()).then_some(()).ok_or("they differ").into()
    }
}
