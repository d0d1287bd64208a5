//! One case under test: the reference's verdicts, each worked out at most once, and the kernel's replies.

use super::harness::DomainFree;
use super::kernel::{Operation, Question, Refusal};
use crate::shape::difference;
use crate::verdict::{decided, expectation, given, lent};
use crate::{Stop, premise};
use lemmafuzz_campaign::kernel::Session;
use lemmafuzz_campaign::{Difference, Expectation, Memo, Request, Switches};
use lemmafuzz_gen::domain_free::{Drawn, fuel_for};
use lemmafuzz_reference::domain_free::{Kernel, convertible, normalize, reducts};
use lemmafuzz_syntax::domain_free::{
    Case, Declaration, Derivation, Failure, Form, Term, TypeError,
};
use lemmafuzz_syntax::{Fuel, pts};

/// The most terms of one case that are compared with each other.
const POOL: usize = 6;

/// The reference's verdict, where it has one.
pub(super) type Decided<T> = Result<T, Box<TypeError>>;

/// Two terms in the case's context, both with a normal form.
pub(super) struct Pair {
    pub terms: [Term; 2],
    /// Whether the normal forms are the same.
    pub convertible: bool,
    /// Where they differ.
    pub place: Difference,
}

impl Pair {
    /// The pair of two terms, each with its normal form.
    fn of([left, right]: [(&Term, &Term); 2]) -> Self {
        let convertible = left.1 == right.1;
        let place = if convertible { Difference::default() } else { difference(left.1, right.1) };
        Self { terms: [left.0.clone(), right.0.clone()], convertible, place }
    }
}

pub(super) struct Trial<'a> {
    pub harness: &'a DomainFree,
    pub case: &'a Case,
    pub origin: Option<&'a pts::Case>,
    pub kernel: &'a Session<'a>,
    pub fuel: Fuel,
    reference: Memo<Result<Kernel, Failure>>,
    verdict: Memo<Result<Derivation, Failure>>,
    pairs: Memo<Vec<Pair>>,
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

/// Whether the paper's algorithm runs out of fuel, as it may on a derivable judgment (Corollary 5.3). A correct kernel
/// that has no fuel could then hang.
fn algorithm_may_diverge(question: &Question) -> bool {
    matches!(super::faults::answer(Switches::NONE, question), Err(Refusal::OutOfFuel(_)))
}

impl<'a> Trial<'a> {
    pub fn new(harness: &'a DomainFree, drawn: &'a Drawn, kernel: &'a Session<'a>) -> Self {
        Self {
            harness,
            case: &drawn.case,
            origin: drawn.origin.as_ref(),
            kernel,
            fuel: fuel_for(drawn.case.size()),
            reference: Memo::default(),
            verdict: Memo::default(),
            pairs: Memo::default(),
        }
    }

    /// The reference under the case's declarations, or why it refuses one of them.
    pub fn declarations(&self) -> Result<&Kernel, Failure> {
        lent(self.reference.get(|| Kernel::in_context(&self.case.context, self.fuel)))
    }

    /// Nothing is tested under declarations that are not well typed.
    pub fn reference(&self) -> Result<&Kernel, Stop> {
        given(self.declarations())
    }

    fn judged(&self) -> Result<Derivation, Failure> {
        let (reference, Case { term, ty, .. }) = (self.declarations()?, self.case);
        self.verdict.get(|| reference.judge(term, ty.as_ref())).clone()
    }

    /// The reference's verdict on the claim.
    pub fn verdict(&self) -> Result<Decided<Derivation>, Stop> {
        self.reference().and_then(|_| decided(self.judged()))
    }

    /// What the rules say of the case, its declarations included.
    pub fn expectation(&self) -> Result<Expectation, Stop> {
        expectation(self.judged(), super::feature::reason)
    }

    /// The type in the claim's derivation. Most properties have it as their premise that there is one.
    pub fn typing(&self) -> Result<Term, Stop> {
        let derivation = self.verdict()?.map_err(|_| Stop::Vacuous)?;
        derivation.typing().map(|typing| typing.ty.clone()).ok_or(Stop::Vacuous)
    }

    pub fn convertible(&self, left: &Term, right: &Term) -> Result<bool, Stop> {
        Ok(convertible(self.reference()?.context(), left, right, &mut { self.fuel })?)
    }

    /// A question about other terms in the case's context.
    pub fn question(&self, operation: Operation, term: &Term, ty: Option<&Term>) -> Question {
        Question { operation, ..self.check(self.case.with(term.clone(), ty.cloned())) }
    }

    /// The question whether the claim of any case holds.
    pub fn check(&self, case: Case) -> Question {
        let case = super::feature::with_allowed_names(case, self.kernel.excluded());
        Question { operation: Operation::Check, case, fuel: self.fuel }
    }

    /// The claim, and each declaration that says the same.
    pub fn requests(&self) -> Result<Vec<Request>, Stop> {
        self.reference()?;
        let (Case { term, ty, .. }, expectation) = (self.case, self.expectation()?);
        let request =
            |label, case| Request { label, ..Request::new(self.check(case), expectation.clone()) };
        let declared = |ty: &Term, value: Option<&Term>| {
            let mut longer = self.case.with(Term::sort(), None);
            longer.context.push(Declaration {
                name: "it".into(),
                ty: ty.clone(),
                value: value.cloned(),
            });
            longer
        };
        let mut requests = vec![request("as a claim,", self.case.clone())];
        if let Some(ty) = ty {
            requests.push(request("as a definition,", declared(ty, Some(term))));
            if matches!(ty.form(), Form::Type) {
                requests.push(request("as the type of an assumption,", declared(term, None)));
            }
        }
        if self.harness.subject.is_external && algorithm_may_diverge(&self.check(self.case.clone()))
        {
            return Err(Stop::Unknown);
        }
        Ok(requests)
    }

    /// Terms of the case against their reducts, slight variants and each other, so that some pairs are convertible and
    /// some are not. In a near miss, they need not be typable.
    ///
    /// A term on which fuel runs out gives no pair. The others can still show a failure, and else the case is unknown.
    pub fn pairs(&self) -> Result<&[Pair], Stop> {
        let (reference, case) = (self.reference()?, self.case);
        let pairs = self.pairs.get(|| {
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
                let with = |other, its_normal| Pair::of([(term, normal), (other, its_normal)]);
                let its_normal = normal_form(&other).filter(|it| it != normal);
                pairs.extend(its_normal.as_ref().map(|its_normal| with(&other, its_normal)));
                let steps = reducts(reference.context(), term, &mut small()).unwrap_or_default();
                for reduct in [normal].into_iter().chain(steps.last()) {
                    pairs.push(Pair::of([(term, normal), (reduct, normal)]));
                }
                let later = pool[index + 1..].iter().take(2);
                pairs.extend(later.map(|(other, its_normal)| with(other, its_normal)));
            }
            pairs
        });
        premise(!pairs.is_empty()).map(|()| &pairs[..])
    }

    /// A term of the case's context, in backquotes.
    pub fn show(&self, term: &Term) -> String {
        format!("`{}`", self.case.printer().abbreviated(600).term(term))
    }
}
