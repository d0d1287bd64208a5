//! Runs the certified type checker of section 7 on simply typed terms.
//!
//! Such a term is an LF object made of `⟨⟩`, abstraction and application, whose types are made of `1` and `->`.

use super::embedding::{embed, pure_kernel, pure_verdict};
use super::trial::{Trial, derivable, derived};
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_fast::lf as fast;
use lemmafuzz_reference::lf::{self as reference, Context};
use lemmafuzz_syntax::lf::{Declaration, Evaluation, Tag, Term, parse};
use lemmafuzz_syntax::pts;
use std::cell::RefCell;

const SOURCE: &str = include_str!("typechecker.elf");

/// The declarations of the checker, which the kernel has accepted.
struct Checker {
    declarations: Vec<Declaration>,
    kernel: fast::Kernel,
}

thread_local! {
    static CHECKER: RefCell<Option<Checker>> = const { RefCell::new(None) };
}

fn is_simple_type(ty: &Term) -> bool {
    ty.subterms().all(|it| matches!(it.tag(), Tag::One | Tag::Pi))
}

fn is_simple(term: &Term) -> bool {
    term.descend(|| match term.tag() {
        Tag::Lam => is_simple_type(&term[0]) && is_simple(&term[1]),
        Tag::App => term.children().iter().all(is_simple),
        tag => matches!(tag, Tag::Star | Tag::Bound(_)),
    })
}

fn tuple(first: Term, second: Term) -> Term {
    Term::new(Tag::Tuple, [first, second])
}

/// The variable with this index, out of a nest of pairs.
fn component(context: Term, index: u32) -> Term {
    (0..index).fold(context, |rest, _| rest.under(Tag::First)).under(Tag::Second).under(Tag::First)
}

impl Checker {
    fn load() -> Result<Self, Stop> {
        let file = parse(SOURCE, None).map_err(|error| {
            Stop::wrong(format!("the certified checker does not parse: {error}"))
        })?;
        let (declarations, mut kernel) =
            (Vec::from_iter(file.declarations().cloned()), fast::Kernel::new(fast::DEFAULT_FUEL));
        for entry in &declarations {
            derived(kernel.declare(entry), || format!("the certified checker's `{}`", entry.name))?;
        }
        Ok(Self { declarations, kernel })
    }

    fn name(&self, name: &str) -> Term {
        let found =
            self.declarations.iter().zip(0..).find(|(entry, _)| entry.name.as_str() == name);
        found.map_or_else(
            || Term::named(Tag::Unbound, name.into(), []),
            |(entry, place)| entry.at(place),
        )
    }

    fn apply<const N: usize>(&self, name: &str, arguments: [Term; N]) -> Term {
        arguments.iter().fold(self.name(name), |function, argument| Term::app(&function, argument))
    }

    fn construct<const N: usize>(&self, name: &str, indices: [Term; N], contents: Term) -> Term {
        Term::new(Tag::Construct, [self.name(name).with(indices), contents])
    }

    /// A simple type as an object of `tp`, and as a value of `Tp`.
    fn ty(&self, ty: &Term) -> (Term, Term) {
        if ty.tag() != Tag::Pi {
            return (self.name("unitType"), self.construct("UnitType", [], Tag::Unit.into()));
        }
        let ((domain, first), (range, second)) = ty.descend(|| (self.ty(&ty[0]), self.ty(&ty[1])));
        let sides = [domain, range];
        (self.apply("arrow", sides.clone()), self.construct("Arrow", sides, tuple(first, second)))
    }

    /// A term as an object of `exp`. `free` finds a loose variable in the one that is bound just outside.
    fn object(&self, term: &Term, depth: u32, free: fn(Term, u32) -> Term) -> Term {
        term.descend(|| match term.tag() {
            Tag::Bound(index) if index >= depth => free(Tag::Bound(depth).into(), index - depth),
            Tag::Bound(_) => term.clone(),
            Tag::App => self.apply("app", [0, 1].map(|at| self.object(&term[at], depth, free))),
            Tag::Lam => {
                let body = term.with([self.name("exp"), self.object(&term[1], depth + 1, free)]);
                self.apply("lam", [self.ty(&term[0]).0, body])
            }
            _ => self.name("unitTerm"),
        })
    }

    /// A term as a function of its context.
    fn open(&self, context: &Term, term: &Term) -> Term {
        Term::new(Tag::Lam, [context.clone(), self.object(term, 0, component)])
    }

    /// A variable as a value of `Index`, in a context that is not empty.
    fn index(&self, context: &Term, index: u32) -> Term {
        let (outer, ty) = (&context[0], &context[1][1][1]);
        let Some(earlier) = index.checked_sub(1) else {
            return self.construct("Z", [outer.clone(), ty.clone()], Tag::Unit.into());
        };
        let indices = [outer.clone(), ty.clone(), self.open(outer, &Tag::Bound(earlier).into())];
        self.construct("S", indices, context.descend(|| self.index(outer, earlier)))
    }

    /// A term as a value of `Exp`.
    fn value(&self, context: &Term, term: &Term) -> Term {
        term.descend(|| match term.tag() {
            Tag::Bound(index) => self.construct(
                "Var",
                [context.clone(), self.open(context, term)],
                self.index(context, index),
            ),
            Tag::App => {
                let indices =
                    [context.clone(), self.open(context, &term[0]), self.open(context, &term[1])];
                self.construct(
                    "App",
                    indices,
                    tuple(self.value(context, &term[0]), self.value(context, &term[1])),
                )
            }
            Tag::Lam => {
                let ((ty, value), exp) = (self.ty(&term[0]), self.name("exp"));
                let typed = Term::new(
                    Tag::Sigma,
                    [exp.clone(), self.apply("of", [Tag::Bound(0).into(), ty.clone()])],
                );
                let free = |pair: Term, index: u32| match index {
                    0 => pair.under(Tag::Second),
                    _ => component(pair.under(Tag::First), index - 1),
                };
                let body = Term::new(
                    Tag::Lam,
                    [Term::new(Tag::Sigma, [context.clone(), exp]), self.object(&term[1], 0, free)],
                );
                let inner = self.value(&Term::new(Tag::Sigma, [context.clone(), typed]), &term[1]);
                self.construct("Lam", [context.clone(), ty, body], tuple(value, inner))
            }
            _ => self.construct("UnitTerm", [context.clone()], Tag::Unit.into()),
        })
    }

    fn evaluate(&mut self, term: &Term, ty: &Term) -> Result<Term, Stop> {
        match derived(self.kernel.evaluate(term, ty), || format!("`{term} : {ty}`"))? {
            Evaluation::Value(value) => Ok(value),
            Evaluation::Stuck(_) => Err(Stop::wrong("the certified checker is stuck")),
        }
    }

    /// Fails unless the checker finds just this type, with a derivation, or finds none.
    fn test(&mut self, term: &Term, expected: Option<Term>) -> Outcome {
        let empty = Term::from(Tag::One);
        let indices = [empty.clone(), self.open(&empty, term)];
        let function = indices.into_iter().fold(self.name("typecheck"), |function, it| {
            Term::new(Tag::Specialise, [function, it])
        });
        let input = tuple(self.construct("Nil", [], Tag::Unit.into()), self.value(&empty, term));
        let result = self.evaluate(&Term::app(&function, &input), &Tag::Omitted.into())?;
        let accepts = result[0].tag() == self.name("SOME").tag();
        ensure(accepts == expected.is_some(), || {
            format!(
                "only {} accepts",
                if accepts { "the certified checker" } else { "the `stlc` kernel" }
            )
        })?;
        let Some(expected) = expected else { return Ok(()) };
        let claim = self.apply("of", [self.object(term, 0, component), self.ty(&expected).0]);
        let derivation = self.evaluate(&Term::app(&result[1][1][0], &Tag::Star.into()), &claim)?;
        derivable(
            &Context::of(&self.declarations, reference::DEFAULT_FUEL),
            &derivation,
            None,
            &claim,
        )
    }
}

/// A type of `stlc` with one base type.
fn simple_type(ty: &pts::Term) -> Term {
    match ty {
        pts::Term::Pi(_) => {
            ty.descend(|| Term::new(Tag::Pi, ty.children().map(|(side, _)| simple_type(side))))
        }
        _ => Tag::One.into(),
    }
}

pub fn certified_checker(trial: &mut Trial<'_>) -> Outcome {
    let term = &trial.case.question[0];
    premise(trial.is(Tag::Typing) && is_simple(term))?;
    let (mut kernel, [star, _]) = pure_kernel("stlc", trial.fuel)?;
    pure_verdict(
        kernel
            .assume(&"Unit".into(), &star)
            .and_then(|()| kernel.assume(&"unit".into(), &pts::Term::Var(0))),
    )?;
    let embedded = embed(term, 0, &|leaf, depth| {
        Some(pts::Term::Var(depth + u32::from(leaf.tag() == Tag::One)))
    });
    let expected =
        pure_verdict(kernel.infer(&embedded.ok_or(Stop::Vacuous)?))?.as_ref().map(simple_type);
    // Taken out while it runs, so that a panic leaves nothing half done behind.
    let mut checker = CHECKER.take().map_or_else(Checker::load, Ok)?;
    let outcome = checker.test(term, expected);
    CHECKER.set(Some(checker));
    outcome
}
