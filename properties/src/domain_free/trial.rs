//! One case under test: the reference's verdicts, each worked out at most once, and the kernel's replies.

use super::harness::{Bench, Generated};
use super::kernel::{Question, Refusal, Reply};
use crate::record::Explanation;
use crate::{Stop, premise};
use lemmafuzz_gen::domain_free::fuel_for;
use lemmafuzz_reference::domain_free::{Kernel, convertible, normalize, reducts};
use lemmafuzz_syntax::domain_free::{
    Case, Declaration, Derivation, Failure, Form, Term, TypeError,
};
use lemmafuzz_syntax::{Fuel, pts};
use std::cell::OnceCell;

/// The most terms of one case that are compared with each other.
const POOL: usize = 6;

/// The reference's verdict, where it has one.
pub(super) type Decided<T> = Result<T, Box<TypeError>>;

/// Two terms in the case's context, both with a normal form.
pub(super) struct Pair {
    pub terms: [Term; 2],
    /// Whether the normal forms are the same.
    pub convertible: bool,
}

pub(super) struct Trial<'a> {
    pub bench: &'a Bench,
    pub case: &'a Case,
    pub origin: Option<&'a pts::Case>,
    pub promised: bool,
    pub fuel: Fuel,
    reference: OnceCell<Result<Kernel, Failure>>,
    verdict: OnceCell<Result<Derivation, Failure>>,
    pairs: OnceCell<Vec<Pair>>,
    replies: OnceCell<Vec<(&'static str, Reply)>>,
}

/// A term that needs the type of a λ is outside what the algorithm's theorems speak of.
pub(super) fn decided<T>(result: Result<T, Failure>) -> Result<Decided<T>, Stop> {
    result.map(Ok).or_else(|failure| match failure {
        Failure::Rejected(error) => Ok(Err(error)),
        Failure::Undecided(_) => Err(Stop::Vacuous),
        Failure::InvalidStep(reason) => Err(Stop::wrong(*reason)),
        _ => Err(Stop::Unknown),
    })
}

/// The term with one variable exchanged for its neighbour in a scope of this depth. The term alone decides which.
fn nudged(term: &Term, depth: u32) -> Term {
    let (count, mut place) = (term.children().count(), 0);
    match *term.form() {
        Form::Var(index) if (index ^ 1) < depth => Term::var(index ^ 1),
        _ => term.map(|child, binders| {
            place += 1;
            let chosen = place == count - usize::from(count == 2 && term.size() % 3 == 1);
            if chosen { nudged(child, depth + binders) } else { child.clone() }
        }),
    }
}

impl<'a> Trial<'a> {
    pub fn new(bench: &'a Bench, Generated { case: drawn, promised }: &'a Generated) -> Self {
        Self {
            bench,
            case: &drawn.case,
            origin: drawn.origin.as_ref(),
            promised: *promised,
            fuel: fuel_for(drawn.case.size()),
            reference: OnceCell::new(),
            verdict: OnceCell::new(),
            pairs: OnceCell::new(),
            replies: OnceCell::new(),
        }
    }

    /// The reference under the case's declarations, or why it refuses one of them.
    pub fn declarations(&self) -> Result<Decided<&Kernel>, Stop> {
        let kernel =
            self.reference.get_or_init(|| Kernel::in_context(&self.case.context, self.fuel));
        decided(kernel.as_ref().map_err(Failure::clone))
    }

    /// Nothing is tested under declarations that are not well typed.
    pub fn reference(&self) -> Result<&Kernel, Stop> {
        self.declarations()?.map_err(|_| Stop::Vacuous)
    }

    /// The reference's verdict on the claim.
    pub fn verdict(&self) -> Result<Decided<Derivation>, Stop> {
        let (reference, Case { term, ty, .. }) = (self.reference()?, self.case);
        decided(self.verdict.get_or_init(|| reference.judge(term, ty.as_ref())).clone())
    }

    /// The type in the claim's derivation. Most properties have it as their premise that there is one.
    pub fn typing(&self) -> Result<Term, Stop> {
        let derivation = self.verdict()?.map_err(|_| Stop::Vacuous)?;
        derivation.typing().map(|typing| typing.ty.clone()).ok_or(Stop::Vacuous)
    }

    pub fn convertible(&self, left: &Term, right: &Term) -> Result<bool, Stop> {
        Ok(convertible(self.reference()?.context(), left, right, &mut { self.fuel })?)
    }

    pub fn ask(&self, question: Question<'_>) -> Reply {
        self.bench.kernel.ask(&self.case.context, question, self.fuel)
    }

    /// The kernel's reply to the claim of any case.
    pub fn check(&self, case: &Case) -> Reply {
        let question = Question::Check(&case.term, case.ty.as_ref());
        self.bench.kernel.ask(&case.context, question, self.fuel)
    }

    /// The kernel's replies to the claim, and to each declaration that says the same.
    pub fn replies(&self) -> &[(&'static str, Reply)] {
        self.replies.get_or_init(|| {
            let Case { term, ty, .. } = self.case;
            let declared = |ty: &Term, value: Option<&Term>| {
                let mut longer = self.case.with(Term::sort(), None);
                let (name, ty, value) = ("it".into(), ty.clone(), value.cloned());
                longer.context.push(Declaration { name, ty, value });
                self.check(&longer)
            };
            let mut replies = vec![("the claim", self.check(self.case))];
            if let Some(ty) = ty {
                replies.push(("the claim as a definition", declared(ty, Some(term))));
                if matches!(ty.form(), Form::Type) {
                    replies.push(("an assumption of this type", declared(term, None)));
                }
            }
            replies
        })
    }

    /// Terms of the case against their reducts, slight variants and each other, so that some pairs are convertible and
    /// some are not. In a near miss, they need not be typable.
    pub fn pairs(&self) -> Result<&[Pair], Stop> {
        let (reference, case) = (self.reference()?, self.case);
        let pairs = self.pairs.get_or_init(|| {
            let inferred = reference.judge(&case.term, None).ok();
            let inferred = inferred.as_ref().and_then(Derivation::typing).map(|it| &it.ty);
            let parts = case.ty.iter().chain([&case.term]).flat_map(Term::subterms);
            let outer = parts.filter(|(_, binders)| *binders == 0).map(|(term, _)| term);
            let small = || Fuel::new(self.fuel.left() / 8);
            let normal_form = |term: &Term| normalize(reference.context(), term, &mut small()).ok();
            let pool = inferred.into_iter().chain(outer).take(POOL);
            let pool: Vec<_> = pool.filter_map(|term| Some((term, normal_form(term)?))).collect();
            let mut pairs = Vec::new();
            for (index, (term, normal)) in pool.iter().enumerate() {
                let other = nudged(term, case.context.len() as u32);
                if normal_form(&other).is_some_and(|its_normal| its_normal != *normal) {
                    pairs.push(Pair { terms: [(*term).clone(), other], convertible: false });
                }
                let steps = reducts(reference.context(), term, &mut small()).unwrap_or_default();
                for reduct in [normal].into_iter().chain(steps.last()) {
                    pairs
                        .push(Pair { terms: [(*term).clone(), reduct.clone()], convertible: true });
                }
                pairs.extend(pool[index + 1..].iter().take(2).map(|(other, its_normal)| Pair {
                    terms: [(*term).clone(), (*other).clone()],
                    convertible: normal == its_normal,
                }));
            }
            pairs
        });
        premise(!pairs.is_empty()).map(|()| &pairs[..])
    }

    /// A term of the case's context, in backquotes.
    pub fn show(&self, term: &Term) -> String {
        format!("`{}`", self.case.printer().abbreviated(600).term(term))
    }

    pub fn explain(&self) -> Explanation {
        let describe = |(what, reply): &(&str, Reply)| match reply {
            Ok(_) => format!("accepts {what}"),
            Err(Refusal::Rejects(reason)) => format!("rejects {what}: {reason}"),
            Err(_) => format!("has no answer to {what}"),
        };
        let verdict = self.verdict();
        Explanation::new(
            match &verdict {
                Ok(Ok(derivation)) => format!("accepts: {}", derivation.conclusion()),
                Ok(Err(error)) => format!("rejects: {}", error.message()),
                Err(_) => "has no answer".to_owned(),
            },
            || Vec::from_iter(self.replies().iter().map(describe)).join("; "),
            verdict.iter().flatten().flat_map(Derivation::lines),
        )
    }
}
