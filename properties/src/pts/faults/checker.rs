//! A textbook checker for functional systems, by substitution, with mistakes that real checkers have made.

use lemmafuzz_campaign::Switches;
use lemmafuzz_campaign::heartbeat;
use lemmafuzz_syntax::deep;
use lemmafuzz_syntax::pts::{Declaration, Sort, System, Term};
use rustc_hash::FxHashMap;

/// The table of faults describes each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mistake {
    ContextNotShifted,
    ResultNotShifted,
    BinderInOwnDomain,
    CutoffNotRaisedUnderProduct,
    AnnotationEvaluatedFirst,
    LetVariableEscapes,
    WrongProductSort,
    ExtraProductRule,
    ArrowBinderNotPushed,
    OnePlaceholder,
    LambdaProductUnchecked,
    DomainsForCodomains,
    WrongSuccessor,
    UnusedLetDropped,
    LooseBoundOverflows,
    LongSpineTruncated,
    DeepArgumentsIgnored,
    LambdaBodiesIgnored,
    CacheIgnoresContext,
    HeadReducedTwiceOnly,
    LetAnnotationUnchecked,
    UndeclaredEta,
}

/// The width of the overflowing cache of loose variables. A real one is wider, and overflows in the same way.
const LOOSE_BITS: u32 = 4;

type Checked<T> = Result<T, &'static str>;

pub(super) struct Checker<'a> {
    system: &'a System,
    mistakes: Switches<Mistake>,
    /// Each variable's type, and its value if a `let` binds it.
    context: Vec<(Term, Option<Term>)>,
    cache: FxHashMap<Term, Term>,
}

impl<'a> Checker<'a> {
    pub fn new(system: &'a System, context: &[Declaration], mistakes: Switches<Mistake>) -> Self {
        Self {
            system,
            mistakes,
            context: context.iter().map(|entry| (entry.ty.clone(), None)).collect(),
            cache: FxHashMap::default(),
        }
    }

    fn has(&self, mistake: Mistake) -> bool {
        self.mistakes.has(mistake)
    }

    fn shift(&self, term: &Term, by: i32, cutoff: u32) -> Term {
        heartbeat();
        let loose = if self.has(Mistake::LooseBoundOverflows) {
            term.loose() % (1 << LOOSE_BITS)
        } else {
            u32::MAX
        };
        match term {
            _ if loose <= cutoff => term.clone(),
            Term::Var(index) if *index >= cutoff => Term::Var(index.saturating_add_signed(by)),
            Term::Pi(_) if self.has(Mistake::CutoffNotRaisedUnderProduct) => {
                term.map(|child, _| self.shift(child, by, cutoff))
            }
            Term::Lam(_) | Term::Pi(_) if self.has(Mistake::BinderInOwnDomain) => {
                term.map(|child, _| self.shift(child, by, cutoff + 1))
            }
            _ => term.map(|child, binders| self.shift(child, by, cutoff + binders)),
        }
    }

    fn substitute(&self, term: &Term, target: u32, value: &Term) -> Term {
        heartbeat();
        match term {
            Term::Var(index) if *index == target => self.shift(value, target as i32, 0),
            _ => term.map(|child, binders| self.substitute(child, target + binders, value)),
        }
    }

    fn instantiate(&self, body: &Term, value: &Term) -> Term {
        self.shift(&self.substitute(body, 0, &self.shift(value, 1, 0)), -1, 0)
    }

    fn under<T>(
        &mut self,
        ty: &Term,
        value: Option<&Term>,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.context.push((ty.clone(), value.cloned()));
        let result = inside(self);
        self.context.pop();
        result
    }

    /// Head reduction, for at most `steps` steps.
    fn weak_head(&self, term: &Term, steps: &mut usize) -> Term {
        let mut term = term.clone();
        while *steps > 0 {
            heartbeat();
            term = match &term {
                Term::Var(index) => match self.context.iter().nth_back(*index as usize) {
                    Some((_, Some(value))) => self.shift(value, *index as i32 + 1, 0),
                    _ => break,
                },
                Term::Let(node) => self.instantiate(&node.body, &node.value),
                Term::App(node) => match &deep(|| self.weak_head(&node.function, steps)) {
                    Term::Lam(function) if *steps > 0 => {
                        self.instantiate(&function.body, &node.argument)
                    }
                    stuck => return Term::app(stuck.clone(), node.argument.clone()),
                },
                _ => break,
            };
            *steps -= 1;
        }
        term
    }

    /// The form of a type, for the rules that need a sort or a product.
    fn expose(&self, ty: &Term) -> Term {
        self.weak_head(
            ty,
            &mut if self.has(Mistake::HeadReducedTwiceOnly) { 2 } else { usize::MAX },
        )
    }

    pub fn normalize(&mut self, term: &Term) -> Term {
        let head = self.weak_head(term, &mut { usize::MAX });
        deep(|| {
            head.map(|child, binders| match binders {
                0 => self.normalize(child),
                _ => self.under(child, None, |inner| inner.normalize(child)),
            })
        })
    }

    /// Compares normal forms, under `bound` binders and inside `nesting` arguments.
    fn equal(&self, left: &Term, right: &Term, bound: u32, nesting: u32) -> bool {
        heartbeat();
        left.descend(|| match (left, right) {
            (Term::Var(i), Term::Var(j)) => {
                i == j || (self.has(Mistake::OnePlaceholder) && *i.max(j) < bound)
            }
            (Term::App(one), Term::App(two)) => {
                let ignored = (self.has(Mistake::LongSpineTruncated) && arity(left) > 4)
                    || (self.has(Mistake::DeepArgumentsIgnored) && nesting >= 2);
                self.equal(&one.function, &two.function, bound, nesting)
                    && (ignored || self.equal(&one.argument, &two.argument, bound, nesting + 1))
            }
            (Term::Pi(one), Term::Pi(two)) if self.has(Mistake::DomainsForCodomains) => {
                self.equal(&one.domain, &two.domain, bound, nesting)
            }
            (Term::Lam(_), Term::Lam(_)) if self.has(Mistake::LambdaBodiesIgnored) => true,
            (Term::Lam(one), Term::Lam(two)) | (Term::Pi(one), Term::Pi(two)) => {
                self.equal(&one.domain, &two.domain, bound, nesting)
                    && self.equal(&one.body, &two.body, bound + 1, nesting)
            }
            (Term::Lam(function), other) | (other, Term::Lam(function))
                if self.has(Mistake::UndeclaredEta) =>
            {
                self.equal(
                    &function.body,
                    &Term::app(self.shift(other, 1, 0), Term::Var(0)),
                    bound + 1,
                    nesting,
                )
            }
            _ => left == right,
        })
    }

    fn expect(&mut self, term: &Term, expected: &Term) -> Checked<()> {
        let found = self.infer(term)?;
        let (found, expected) = (self.normalize(&found), self.normalize(expected));
        if self.equal(&found, &expected, 0, 0) {
            Ok(())
        } else {
            Err("the types are not convertible")
        }
    }

    pub fn check(&mut self, term: &Term, ty: &Term) -> Checked<()> {
        if !matches!(ty, Term::Sort(_)) {
            self.sort(ty)?;
        }
        self.expect(term, ty)
    }

    fn sort(&mut self, ty: &Term) -> Checked<Sort> {
        let kind = self.infer(ty)?;
        if let Term::Sort(sort) = self.expose(&kind) { Ok(sort) } else { Err("not a type") }
    }

    pub fn infer(&mut self, term: &Term) -> Checked<Term> {
        heartbeat();
        let cached = self.has(Mistake::CacheIgnoresContext) && matches!(term, Term::App(_));
        if let Some(ty) = self.cache.get(term).filter(|_| cached) {
            return Ok(ty.clone());
        }
        let ty = deep(|| self.infer_afresh(term))?;
        self.cache.extend(cached.then(|| (term.clone(), ty.clone())));
        Ok(ty)
    }

    fn infer_afresh(&mut self, term: &Term) -> Checked<Term> {
        match term {
            Term::Sort(sort) => {
                let ty = *self.system.types_of(*sort).first().ok_or("the sort has no type")?;
                Ok(Term::Sort(
                    if self.has(Mistake::WrongSuccessor) && self.system.types_of(ty).is_empty() {
                        *sort
                    } else {
                        ty
                    },
                ))
            }
            Term::Var(index) => {
                let (ty, _) =
                    self.context.iter().nth_back(*index as usize).ok_or("unbound variable")?;
                Ok(if self.has(Mistake::ContextNotShifted) {
                    ty.clone()
                } else {
                    self.shift(ty, *index as i32 + 1, 0)
                })
            }
            Term::App(node) => {
                let function = self.infer(&node.function)?;
                let Term::Pi(product) = &self.expose(&function) else {
                    return Err("not a function");
                };
                self.expect(&node.argument, &product.domain)?;
                let unshifted = self.has(Mistake::ResultNotShifted);
                Ok(if unshifted {
                    self.substitute(&product.body, 0, &node.argument)
                } else {
                    self.instantiate(&product.body, &node.argument)
                })
            }
            Term::Lam(node) => {
                if self.has(Mistake::AnnotationEvaluatedFirst) {
                    self.normalize(&node.domain);
                }
                self.sort(&node.domain)?;
                let body = self.under(&node.domain, None, |inner| inner.infer(&node.body))?;
                let ty = Term::pi("x", node.domain.clone(), body);
                if !self.has(Mistake::LambdaProductUnchecked) {
                    self.sort(&ty)?;
                }
                Ok(ty)
            }
            Term::Pi(node) => {
                let domain = self.sort(&node.domain)?;
                let body = match self.has(Mistake::ArrowBinderNotPushed) && node.name.is_anonymous()
                {
                    true => self.sort(&node.body)?,
                    false => self.under(&node.domain, None, |inner| inner.sort(&node.body))?,
                };
                let sort = self
                    .system
                    .products(domain, body)
                    .first()
                    .copied()
                    .or(self.has(Mistake::ExtraProductRule).then_some(body));
                let sort = sort.ok_or("no rule forms the product")?;
                Ok(Term::Sort(if self.has(Mistake::WrongProductSort) {
                    domain.max(body)
                } else {
                    sort
                }))
            }
            Term::Let(node) => {
                let ty = match &node.annotation {
                    Some(ty) if !self.has(Mistake::LetAnnotationUnchecked) => {
                        self.check(&node.value, ty).map(|()| ty.clone())?
                    }
                    _ => self.infer(&node.value)?,
                };
                if self.has(Mistake::UnusedLetDropped) && !used_outside_domains(&node.body, 0) {
                    return self.infer(&self.shift(&node.body, -1, 0));
                }
                let body = self.under(&ty, Some(&node.value), |inner| inner.infer(&node.body))?;
                Ok(if self.has(Mistake::LetVariableEscapes) {
                    self.shift(&body, -1, 1)
                } else {
                    self.instantiate(&body, &node.value)
                })
            }
        }
    }
}

fn arity(mut term: &Term) -> usize {
    let mut count = 0;
    while let Term::App(node) = term {
        (term, count) = (&node.function, count + 1);
    }
    count
}

fn used_outside_domains(term: &Term, index: u32) -> bool {
    term.descend(|| match term {
        Term::Var(found) => *found == index,
        Term::Lam(node) => used_outside_domains(&node.body, index + 1),
        _ => term.children().any(|(child, binders)| used_outside_domains(child, index + binders)),
    })
}
