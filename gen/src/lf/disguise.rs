//! Other ways to write a term: by β, η, projections, definitions and the constraints in force.

use super::builder::{Builder, Built, Mistake};
use crate::when;
use lemmafuzz_syntax::deep;
use lemmafuzz_syntax::lf::{Class, Tag, Term};

impl Builder<'_, '_> {
    /// Whether to spend a detour on a feature of this weight.
    fn detour(&mut self, weight: usize, out_of: usize) -> bool {
        let takes = self.detours > 0 && self.choices.chance(weight.min(out_of), out_of);
        self.detours -= usize::from(takes);
        takes
    }

    /// A type or a kind that is equal to this one, unless the deliberate mistake falls in it.
    pub fn disguise_classifier(&mut self, classifier: &Term) -> Built {
        let sort = self.context.type_of(classifier)?;
        self.disguise(classifier, &sort)
    }

    /// A term that is equal to this one at its classifier, unless the deliberate mistake falls in it.
    pub fn disguise(&mut self, term: &Term, ty: &Term) -> Built {
        let is_kind = matches!(ty.tag(), Tag::Kind | Tag::Box);
        if !is_kind && self.makes(Mistake::Disguise, if ty.tag() == Tag::Type { 20 } else { 4 }) {
            return self.inhabitant(ty, 1).or_else(|_| Ok(term.clone()));
        }
        let exposed = self.context.whnf(ty)?;
        let eta = self.swarm.eta;
        let reduced = Some(self.context.whnf(term)?).filter(|it| it != term && self.is_visible(it));
        let term = &reduced.filter(|_| self.choices.chance(1, 2)).unwrap_or(term.clone());
        let changed = deep(|| match exposed.tag() {
            Tag::One if self.detour(eta + 1, 5) => self.object(&exposed, 1),
            Tag::Pi if term.tag() == Tag::Lam || self.detour(eta, 8) => {
                let domain = self.disguise_classifier(&exposed[0])?;
                self.binder(Tag::Lam, &domain, |this, variable| {
                    let body = match term.tag() {
                        Tag::Lam => this.context.open(term, variable)?,
                        _ => Term::app(term, variable),
                    };
                    this.disguise(&body, &this.context.open(&exposed, variable)?)
                })
            }
            Tag::Sigma if term.tag() == Tag::Pair || self.detour(eta, 8) => {
                let [first, second] = match term.tag() {
                    Tag::Pair => [term[0].clone(), term[1].clone()],
                    _ => [term.under(Tag::First), term.under(Tag::Second)],
                };
                let second = self.disguise(&second, &self.context.open(&exposed, &first)?)?;
                Ok(Term::new(
                    Tag::Pair,
                    [self.disguise(&first, &exposed[0])?, second, exposed.clone()],
                ))
            }
            _ => self.congruent(term),
        })?;
        if !is_kind && self.detour(self.swarm.redexes, 24) {
            self.expand(&changed, ty)
        } else {
            Ok(changed)
        }
    }

    /// The same node over disguised children.
    fn congruent(&mut self, term: &Term) -> Built {
        match term.tag() {
            Tag::Pi | Tag::Sigma => {
                let domain = self.disguise_classifier(&term[0])?;
                self.binder(term.tag(), &domain, |this, variable| {
                    this.disguise_classifier(&this.context.open(term, variable)?)
                })
            }
            Tag::App | Tag::First | Tag::Second => {
                let ty = self.context.whnf(&self.context.type_of(&term[0])?)?;
                let inner = match self.choices.chance(1, 4) {
                    true => self.disguise(&term[0], &ty)?,
                    false => deep(|| self.congruent(&term[0]))?,
                };
                match (term.tag(), ty.tag()) {
                    (Tag::App, Tag::Pi) => Ok(Term::app(&inner, &self.disguise(&term[1], &ty[0])?)),
                    _ => Ok(term.with_child(0, inner)),
                }
            }
            Tag::Free(..) if !term.children().is_empty() => {
                let arguments = self.context.arguments(term)?;
                let arguments = arguments.iter().map(|(argument, ty)| self.disguise(argument, ty));
                Ok(term.with(arguments.collect::<Built<Vec<_>>>()?))
            }
            _ => Ok(term.clone()),
        }
    }

    /// A redex or a defined name that reduces to the term.
    fn expand(&mut self, term: &Term, ty: &Term) -> Built {
        if ty.ending() == Tag::Base {
            // Kinds do not depend on constructors, so any of them can be abstracted.
            let mut parts = Vec::from_iter(
                term.subterms()
                    .filter(|it| it.is(Class::TypeVariable) || it.tag() == Tag::UnitType)
                    .cloned(),
            );
            parts.extend([term.clone(), self.constructor(&Tag::Base.into(), 2)?]);
            let part = self.pick_early(&parts).unwrap_or(term.clone());
            let body = self.context.generalise(term, std::slice::from_ref(&part))?;
            return Ok(Term::app(
                &Term::named(Tag::Lam, self.name("tr"), [self.context.type_of(&part)?, body]),
                &part,
            ));
        }
        let is_object = ty.ending() != Tag::Type;
        let is_closed = term.subterms().chain(ty.subterms()).all(|it| !it.is(Class::Meta));
        // If the type is `p M`, the other component is `M`, so that the sum can be the dependent `Σx:A. p x`.
        let is_indexed = ty.tag() == Tag::App;
        let (other, domain) = if is_indexed {
            (ty[1].clone(), self.context.type_of(&ty[1])?)
        } else {
            self.any_object(0)?
        };
        let dependent =
            if is_indexed { Term::app(&ty[0], &Tag::Bound(0).into()) } else { ty.clone() };
        self.one_of(&[
            (2, &|it| {
                Ok(Term::app(
                    &Term::named(Tag::Lam, it.name("xyz"), [domain.clone(), term.clone()]),
                    &other,
                ))
            }),
            (when(is_object, 1), &|it| {
                Ok(Term::app(&it.binder(Tag::Lam, ty, |_, variable| Ok(variable.clone()))?, term))
            }),
            (when(is_object, self.swarm.sums), &|_| {
                let sum = Term::new(Tag::Sigma, [ty.clone(), domain.clone()]);
                Ok(Term::new(Tag::Pair, [term.clone(), other.clone(), sum]).under(Tag::First))
            }),
            (when(is_object, self.swarm.sums), &|it| {
                let sum =
                    Term::named(Tag::Sigma, it.name("xyz"), [domain.clone(), dependent.clone()]);
                Ok(Term::new(Tag::Pair, [other.clone(), term.clone(), sum]).under(Tag::Second))
            }),
            (when(is_closed, self.swarm.definitions), &|it| {
                let defined = it.assume(Class::Constant, ty, &[], Some(term))?;
                Ok(if defined.head().is(Class::Constant) { defined } else { term.clone() })
            }),
        ])
    }
}
