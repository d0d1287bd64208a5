//! The trait that a kernel written in Rust implements.

use crate::Error;
use lemmafuzz_base::{Answer, Greeting, Question as _};
use lemmafuzz_campaign::guarded;
use lemmafuzz_campaign::kernel::{self, Capabilities, Reply};
use lemmafuzz_syntax::pts::{Case, Declaration, Operation, Question, System, Term};

/// A planted kernel has hung once it has taken this many steps, and this many more for each node of the case.
const STEPS: u64 = 20_000;
const STEPS_PER_NODE: u64 = 2_000;

/// A kernel's answer to one question.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict<T = ()> {
    /// Yes, with the type or the term if one was asked for.
    Accept(T),
    /// No, with the reason.
    Reject(String),
    /// The kernel ran out of fuel. This is never a pass.
    Unknown,
    /// The kernel does not have this operation, and will not be asked for it again.
    Unsupported,
}

impl<T, E: ToString> From<Result<T, E>> for Verdict<T> {
    fn from(result: Result<T, E>) -> Self {
        result.map_or_else(|error| Verdict::Reject(error.to_string()), Verdict::Accept)
    }
}

/// What a kernel has beyond plain pure type systems. Only what it declares is asked of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Features {
    lets: bool,
    pub(super) eta: bool,
    pub(super) partial_eta: bool,
    pub(super) cumulative: bool,
    pub(super) bidirectional: bool,
    pub(super) unbound_variables: bool,
}

impl Features {
    /// The kernel has a non-recursive `let`, whose body is typed as if the value stood in it.
    #[must_use]
    pub fn with_let(self) -> Self {
        Self { lets: true, ..self }
    }

    /// The kernel's conversion includes η.
    #[must_use]
    pub fn with_eta(self) -> Self {
        Self { eta: true, ..self }
    }

    /// The kernel's conversion includes η in some places. It may accept or reject a judgment that needs η.
    #[must_use]
    pub fn with_partial_eta(self) -> Self {
        Self { partial_eta: true, ..self }
    }

    /// In some places or in all, a sort is a subtype of its own type. The kernel may accept or reject a judgment that
    /// needs this, and may infer a supertype.
    #[must_use]
    pub fn with_cumulativity(self) -> Self {
        Self { cumulative: true, ..self }
    }

    /// The kernel checks a λ against a product, and cannot infer the type of one.
    ///
    /// No λ that it gets or returns has a [domain](lemmafuzz_syntax::pts::Binder::given_domain). Where the type of one is
    /// not known from outside, it stands in an [annotation](Term::as_annotation), even if the kernel has no `let`.
    #[must_use]
    pub fn with_bidirectional_typing(self) -> Self {
        Self { bidirectional: true, ..self }
    }

    /// The kernel checks scopes. Some near misses then have a variable whose index is past the end of the context.
    #[must_use]
    pub fn with_unbound_variables(self) -> Self {
        Self { unbound_variables: true, ..self }
    }

    /// Each feature, with its name in the protocol.
    pub(super) fn table(&mut self) -> [(&'static str, &mut bool); 6] {
        [
            (Question::LET, &mut self.lets),
            ("eta", &mut self.eta),
            ("partial-eta", &mut self.partial_eta),
            ("cumulative", &mut self.cumulative),
            ("bidirectional", &mut self.bidirectional),
            ("unbound-variables", &mut self.unbound_variables),
        ]
    }

    /// Their names in the protocol.
    #[doc(hidden)]
    pub fn names(mut self) -> Vec<&'static str> {
        self.table().into_iter().filter(|(_, has)| **has).map(|(name, _)| name).collect()
    }

    /// Those that a kernel has declared.
    pub(super) fn of(capabilities: &Capabilities) -> Self {
        let mut features = Self::default();
        features.table().into_iter().for_each(|(name, has)| *has = capabilities.declares(name));
        features
    }
}

/// A type checker for a pure type system. One of [`check`](Self::check) and [`infer`](Self::infer) is enough.
///
/// The context, outermost first, is always well formed, and every term is well scoped unless the kernel
/// [asks otherwise](Features::with_unbound_variables). Each variable is also bound by the nearest binder of its name.
/// In answers only indices count, and a type counts up to conversion.
#[allow(unused_variables)]
pub trait Kernel {
    /// What the kernel has beyond the basics: by default, nothing.
    fn features(&self) -> Features {
        Features::default()
    }

    /// Whether `context ⊢ term : ty` is derivable. The type may itself be ill typed, or a top sort.
    fn check(
        &mut self,
        system: &System,
        context: &[Declaration],
        term: &Term,
        ty: &Term,
    ) -> Verdict {
        Verdict::Unsupported
    }

    /// The type of the term, if it has one.
    fn infer(&mut self, system: &System, context: &[Declaration], term: &Term) -> Verdict<Term> {
        Verdict::Unsupported
    }

    /// The normal form of a well-typed term.
    fn normalize(
        &mut self,
        system: &System,
        context: &[Declaration],
        term: &Term,
    ) -> Verdict<Term> {
        Verdict::Unsupported
    }

    /// Any term that a well-typed term reduces to, such as the result of one step of an evaluator.
    fn reduce(&mut self, system: &System, context: &[Declaration], term: &Term) -> Verdict<Term> {
        Verdict::Unsupported
    }

    /// Whether two well-typed terms are convertible. With any feature but `let`, they have the same type.
    fn convertible(
        &mut self,
        system: &System,
        context: &[Declaration],
        left: &Term,
        right: &Term,
    ) -> Verdict {
        Verdict::Unsupported
    }
}

impl<T> Verdict<T> {
    /// The verdict as it crosses the engine's boundary.
    #[doc(hidden)]
    pub fn into_reply(self, answer: fn(T) -> Answer) -> Reply {
        match self {
            Verdict::Accept(value) => Reply::Accept(answer(value)),
            Verdict::Reject(reason) => Reply::Reject(reason),
            Verdict::Unknown => Reply::Unknown,
            Verdict::Unsupported => Reply::Unsupported,
        }
    }
}

/// A [`Kernel`] behind the engine's boundary.
pub struct Adapted<K: ?Sized>(pub Box<K>);

impl<K: Kernel + ?Sized + 'static> kernel::Kernel for Adapted<K> {
    type Question = Question;

    /// Finds out which operations the kernel has, by asking each about the system's first axiom.
    fn capabilities(&mut self, greeting: &Greeting) -> Result<Capabilities, Error> {
        let other =
            || Error::Usage(format!("the kernel is for `pts`, not for `{}`", greeting.calculus));
        let system: &System = greeting.system().ok_or_else(other)?;
        let mut operations = Vec::new();
        if let Some(&[sort, ty]) = system.axioms().first() {
            let term = Term::Sort(sort);
            let pair = Operation::Convertible(term.clone());
            for operation in
                [Operation::Check, Operation::Infer, Operation::Normalize, Operation::Reduce, pair]
            {
                let ty = (operation == Operation::Check).then_some(Term::Sort(ty));
                let case = Case { context: Vec::new(), term: term.clone(), ty };
                let question = Question { operation, case, system: system.clone() };
                if !matches!(self.answer(&question), Reply::Unsupported) {
                    operations.push(question.operation());
                }
            }
        }
        Ok(Capabilities::new(&operations, &self.0.features().names()))
    }

    fn answer(&mut self, Question { operation, case, system }: &Question) -> Reply {
        let (kernel, Case { context, term, ty }) = (&mut self.0, case);
        let nothing = |()| Answer::default();
        let call = || match (operation, ty) {
            (Operation::Check, Some(ty)) => {
                kernel.check(system, context, term, ty).into_reply(nothing)
            }
            (Operation::Check, None) => Reply::Unsupported,
            (Operation::Infer, _) => kernel.infer(system, context, term).into_reply(Answer::of),
            (Operation::Normalize, _) => {
                kernel.normalize(system, context, term).into_reply(Answer::of)
            }
            (Operation::Reduce, _) => kernel.reduce(system, context, term).into_reply(Answer::of),
            (Operation::Convertible(other), _) => {
                kernel.convertible(system, context, term, other).into_reply(nothing)
            }
        };
        guarded(STEPS + STEPS_PER_NODE * case.size() as u64, call).unwrap_or_else(Reply::Broken)
    }
}
