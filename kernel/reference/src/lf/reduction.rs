//! Reduction and canonical forms (section 2.3), on trust: nothing here gives a derivation.

use super::Context;
use lemmafuzz_syntax::lf::{MAX_TERM_SIZE, Tag, Term};
use lemmafuzz_syntax::{OutOfFuel, deep};

impl Context {
    /// The result of each rule of weak-head reduction that applies (section 4.4), with those for projections and
    /// definitions.
    pub fn head_reducts(&self, term: &Term) -> Result<Vec<Term>, OutOfFuel> {
        self.spend(1)?;
        let mut reducts = Vec::new();
        match (term.tag(), term.children().first().map(Term::tag)) {
            (Tag::App, Some(Tag::Lam)) => reducts.push(self.open(&term[0], &term[1])?),
            (Tag::First, Some(Tag::Pair)) => reducts.push(term[0][0].clone()),
            (Tag::Second, Some(Tag::Pair)) => reducts.push(term[0][1].clone()),
            _ => {}
        }
        if let Some(definition) = self.definition(term) {
            reducts.push(self.instantiate(definition, term.children())?);
        }
        if matches!(term.tag(), Tag::App | Tag::First | Tag::Second) {
            let inner = term.descend(|| self.head_reducts(&term[0]))?;
            reducts.extend(inner.into_iter().map(|inner| term.with_child(0, inner)));
        }
        Ok(reducts)
    }

    /// The weak-head normal form.
    pub fn whnf(&self, term: &Term) -> Result<Term, OutOfFuel> {
        let mut term = term.clone();
        while let Some(next) = self.head_reducts(&term)?.pop() {
            term = next;
        }
        Ok(term)
    }

    /// A classifier of a well-typed object, family or constructor. For anything else the answer means nothing.
    pub fn type_of(&self, term: &Term) -> Result<Term, OutOfFuel> {
        let of_first = || self.whnf(&term.descend(|| self.type_of(&term[0]))?);
        Ok(match term.tag() {
            Tag::Free(..) => self.classifiers(term)?.pop().unwrap_or(Tag::Omitted.into()),
            Tag::App | Tag::First | Tag::Second => match (term.tag(), of_first()?) {
                (Tag::App, ty) if ty.tag() == Tag::Pi => self.open(&ty, &term[1])?,
                (Tag::First, ty) if ty.tag() == Tag::Sigma => ty[0].clone(),
                (Tag::Second, ty) if ty.tag() == Tag::Sigma => {
                    self.open(&ty, &term[0].under(Tag::First))?
                }
                _ => Tag::Omitted.into(),
            },
            Tag::Lam => {
                let (inner, variable) = self.entering(term);
                let body = term.descend(|| inner.type_of(&inner.open(term, &variable)?))?;
                self.bind(Tag::Pi, &variable, Some(&term[0]), &body)?
            }
            Tag::Pair => term[2].clone(),
            Tag::Star => Tag::One.into(),
            _ => match term.ending() {
                Tag::Type => Tag::Kind.into(),
                Tag::Base => Tag::Box.into(),
                _ if term.classifies_programs() => Tag::Base.into(),
                _ => Tag::Type.into(),
            },
        })
    }

    /// The β-normal, η-long form of a term of this classifier. Its annotations are canonical too.
    pub fn canonical(&self, term: &Term, ty: &Term) -> Result<Term, OutOfFuel> {
        let ty = self.whnf(ty)?;
        let canonical = deep(|| match ty.tag() {
            Tag::Pi => {
                let named = if term.tag() == Tag::Lam {
                    term.with_child(0, ty[0].clone())
                } else {
                    ty.clone()
                };
                let (inner, variable) = self.entering(&named);
                let body = self.whnf(&Term::app(term, &variable))?;
                let body = inner.canonical(&body, &self.open(&ty, &variable)?)?;
                self.bind(Tag::Lam, &variable, Some(&self.normal(&ty[0])?), &body)
            }
            Tag::Sigma => {
                let (first, second) = (term.under(Tag::First), term.under(Tag::Second));
                let second = self.canonical(&second, &self.open(&ty, &first)?)?;
                Ok(Term::new(
                    Tag::Pair,
                    [self.canonical(&first, &ty[0])?, second, self.normal(&ty)?],
                ))
            }
            Tag::One => Ok(Tag::Star.into()),
            _ => self.normal(term),
        })?;
        if canonical.size() > MAX_TERM_SIZE { Err(OutOfFuel::now()) } else { Ok(canonical) }
    }

    /// The canonical form of a classifier, or of a term that η does not apply to.
    pub fn normal(&self, term: &Term) -> Result<Term, OutOfFuel> {
        let term = self.whnf(term)?;
        if !term.tag().binds() {
            return self.map_arguments(&term, &mut |argument, ty| self.canonical(argument, ty));
        }
        let (inner, variable) = self.entering(&term);
        let body = deep(|| inner.normal(&self.open(&term, &variable)?))?;
        self.bind(term.tag(), &variable, Some(&deep(|| self.normal(&term[0]))?), &body)
    }

    /// A name under applications and projections, with each argument changed by a function of it and its classifier.
    pub(super) fn map_arguments(
        &self,
        neutral: &Term,
        change: &mut impl FnMut(&Term, &Term) -> Result<Term, OutOfFuel>,
    ) -> Result<Term, OutOfFuel> {
        let (mut spine, mut head) = (Vec::new(), neutral);
        while matches!(head.tag(), Tag::App | Tag::First | Tag::Second) {
            spine.push(head);
            head = &head[0];
        }
        let mut classifiers = self.classifiers(head)?;
        let Some(mut ty) = classifiers.pop() else { return Ok(neutral.clone()) };
        let arguments = head.children().iter().zip(&classifiers).map(|(it, ty)| change(it, ty));
        let mut changed = head.with(arguments.collect::<Result<Vec<_>, _>>()?);
        for node in spine.iter().rev() {
            let exposed = self.whnf(&ty)?;
            (changed, ty) = match (node.tag(), exposed.tag()) {
                (Tag::App, Tag::Pi) => (
                    Term::app(&changed, &change(&node[1], &exposed[0])?),
                    self.open(&exposed, &node[1])?,
                ),
                (Tag::First, Tag::Sigma) => (changed.under(Tag::First), exposed[0].clone()),
                (Tag::Second, Tag::Sigma) => {
                    (changed.under(Tag::Second), self.open(&exposed, &node[0].under(Tag::First))?)
                }
                _ => return Ok(neutral.clone()),
            };
        }
        Ok(changed)
    }

    /// The arguments of a name under applications and projections, each with its classifier.
    pub fn arguments(&self, neutral: &Term) -> Result<Vec<(Term, Term)>, OutOfFuel> {
        let mut arguments = Vec::new();
        self.map_arguments(neutral, &mut |argument, ty| {
            arguments.push((argument.clone(), ty.clone()));
            Ok(argument.clone())
        })?;
        Ok(arguments)
    }

    /// Whether two terms of this classifier have the same canonical form.
    pub fn same(&self, left: &Term, right: &Term, ty: &Term) -> Result<bool, OutOfFuel> {
        Ok(left == right || self.canonical(left, ty)? == self.canonical(right, ty)?)
    }

    /// Whether two classifiers have the same canonical form.
    pub fn same_classifier(&self, left: &Term, right: &Term) -> Result<bool, OutOfFuel> {
        Ok(left == right || self.normal(left)? == self.normal(right)?)
    }
}
