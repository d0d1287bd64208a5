//! The moves of pattern unification (Miller; section 3 leaves them to the literature).
//!
//! An *atom* is a variable under projections. `u[M…]` is a *pattern* if its arguments, taken apart at Σ types and
//! up to η, are distinct atoms.

use super::Context;
use lemmafuzz_syntax::lf::{Class, Tag, Term};
use lemmafuzz_syntax::{Name, OutOfFuel, deep};

/// The atoms of one argument, each with the same projections of the parameter's index.
pub type Atoms = Vec<(Term, Term)>;

/// What keeps `u[M…] ≐ N` from being solved by abstracting `N`.
#[derive(Clone, Debug)]
pub enum Obstacle {
    /// `u` occurs in `N`, and if the flag is set, no substitution can remove it.
    Occurs(bool),
    /// So does a variable that is not among the atoms.
    Escapes(bool),
    /// Such a variable is an argument of this metavariable, which is under applications or projections.
    Lower(Term),
    /// Such a variable is an argument of this metavariable, which can use only the arguments that are flagged.
    Prune(Term, Vec<bool>),
}

/// Whether two terms in weak-head normal form have the same head, under the same applications and projections.
pub fn same_spine(mut left: &Term, mut right: &Term) -> bool {
    while left.tag() == right.tag() && matches!(left.tag(), Tag::App | Tag::First | Tag::Second) {
        (left, right) = (&left[0], &right[0]);
    }
    left.tag() == right.tag()
}

/// The variable of a term that has one at its head, under the projections that come before any application.
fn leading_atom(neutral: &Term) -> Option<&Term> {
    let (mut atom, mut node) = (neutral, neutral);
    while matches!(node.tag(), Tag::App | Tag::First | Tag::Second) {
        atom = if node.tag() == Tag::App { &node[0] } else { atom };
        node = &node[0];
    }
    node.is(Class::Variable).then_some(atom)
}

/// The first subterm of a canonical object that is not a function, a pair or `⟨⟩`.
fn first_neutral(canonical: &Term) -> Option<&Term> {
    canonical.descend(|| match canonical.tag() {
        Tag::Lam => first_neutral(&canonical[1]),
        Tag::Pair => first_neutral(&canonical[0]).or_else(|| first_neutral(&canonical[1])),
        Tag::Star => None,
        _ => Some(canonical),
    })
}

/// Whether a term is one of the atoms, under any applications and projections.
fn is_covered(mut term: &Term, atoms: &[(Term, Term)]) -> bool {
    while !atoms.iter().any(|(atom, _)| atom == term) {
        let Some(inner) = term.children().first() else { return false };
        term = inner;
    }
    true
}

/// For each argument: whether all its flags are set, provided that they agree.
fn unanimous(arguments: impl Iterator<Item = Vec<bool>>) -> Option<Vec<bool>> {
    let vote = |flags: Vec<bool>| {
        (flags.iter().all(|&flag| flag == flags[0])).then(|| flags.iter().all(|&flag| flag))
    };
    arguments.map(vote).collect()
}

impl Context {
    /// For each argument of `u[M…]`, its atoms if it is made of atoms. An argument of a type with one element has none.
    pub fn atoms(&self, meta: &Term) -> Result<Vec<Option<Atoms>>, OutOfFuel> {
        let indices = (0..meta.children().len() as u32).rev();
        let arguments = self.arguments(meta)?.into_iter().zip(indices);
        arguments
            .map(|((it, ty), index)| self.split_up(&it, &ty, Tag::Bound(index).into()))
            .collect()
    }

    fn split_up(&self, argument: &Term, ty: &Term, path: Term) -> Result<Option<Atoms>, OutOfFuel> {
        let ty = self.whnf(ty)?;
        if ty.tag() == Tag::Sigma {
            let (first, second) = (argument.under(Tag::First), argument.under(Tag::Second));
            let rest = self.open(&ty, &first)?;
            let first = deep(|| self.split_up(&first, &ty[0], path.under(Tag::First)))?;
            let second = deep(|| self.split_up(&second, &rest, path.under(Tag::Second)))?;
            return Ok(first.zip(second).map(|(first, second)| [first, second].concat()));
        }
        let canonical = self.canonical(argument, &ty)?;
        let Some(neutral) = first_neutral(&canonical) else { return Ok(Some(Vec::new())) };
        let Some(atom) = leading_atom(neutral) else { return Ok(None) };
        let is_atom = self.canonical(atom, &self.type_of(atom)?)? == canonical;
        Ok(is_atom.then(|| vec![(atom.clone(), path)]))
    }

    /// The atoms of each argument of `u[M…]`, if it is a pattern.
    pub fn pattern(&self, meta: &Term) -> Result<Option<Vec<Atoms>>, OutOfFuel> {
        let arguments: Option<Vec<Atoms>> = self.atoms(meta)?.into_iter().collect();
        let mut seen = rustc_hash::FxHashSet::default();
        Ok(arguments.filter(|all| all.iter().flatten().all(|(atom, _)| seen.insert(atom.clone()))))
    }

    /// Whether the type is a metavariable, which may yet turn out to be `1`.
    pub fn is_flexible(&self, ty: &Term) -> Result<bool, OutOfFuel> {
        Ok(self.whnf(ty)?.head().is(Class::Meta))
    }

    /// The obstacles to `meta ≐ canonical`, from left to right, where `meta` has these atoms.
    pub fn obstacles(
        &self,
        meta: &Term,
        atoms: &[(Term, Term)],
        canonical: &Term,
    ) -> Result<Vec<Obstacle>, OutOfFuel> {
        let mut scan = Scan { meta, atoms, outer: self.length(), found: Vec::new() };
        scan.term(self, canonical, true).map(|()| scan.found)
    }

    /// Whether the classifier of a metavariable depends on another, through any chain of classifiers and assignments.
    fn depends(&self, dependent: &Term, meta: &Term) -> Result<bool, OutOfFuel> {
        let (mut pending, mut seen) = (vec![dependent], rustc_hash::FxHashSet::default());
        while let Some(next) = pending.pop() {
            if next.tag() == meta.tag() {
                return Ok(true);
            } else if seen.insert(next.place())
                && let Some(term) = self.definition(next).or(self.declared(next))
            {
                self.spend(term.size() as u64)?;
                pending.extend(term.subterms().filter(|it| it.is(Class::Meta)));
            }
        }
        Ok(false)
    }

    /// A variable for each parameter of a metavariable, and its canonical classifier in their scope.
    fn parameters(&mut self, meta: &Term) -> Result<(Vec<Term>, Term), OutOfFuel> {
        let mut rest = self.normal(self.declared(meta).unwrap_or(meta))?;
        let mut parameters = Vec::new();
        while rest.tag() == Tag::Given {
            parameters.push(self.assume(Class::Variable, rest.name(), &rest[0]));
            rest = self.open(&rest, &parameters[parameters.len() - 1])?;
        }
        Ok((parameters, rest))
    }

    /// `v[x…]` for a new `v : (x… ⊢ ty)`, unless that classifier would mention other variables.
    fn fresh(
        &mut self,
        like: &Term,
        parameters: &[Term],
        ty: &Term,
    ) -> Result<Option<Term>, OutOfFuel> {
        let close = |ty: Term, it| self.bind(Tag::Given, it, self.declared(it), &ty);
        let ty = parameters.iter().try_rfold(ty.clone(), close)?;
        if ty.subterms().any(|it| it.is(Class::Variable)) {
            return Ok(None);
        }
        let name = Name::from(format!("{}'", like.name()).as_str());
        Ok(Some(self.assume(Class::Meta, &name, &ty).with(parameters.iter().cloned())))
    }

    /// Makes a metavariable of Π type a function, or one of Σ type a pair, of new ones. Returns whether it could.
    pub fn lower(&mut self, meta: &Term) -> Result<bool, OutOfFuel> {
        let (parameters, ty) = self.parameters(meta)?;
        let value = match ty.tag() {
            Tag::Pi => {
                let variable = self.assume(Class::Variable, ty.name(), &ty[0]);
                let all = [&parameters[..], std::slice::from_ref(&variable)].concat();
                let Some(body) = self.fresh(meta, &all, &self.open(&ty, &variable)?)? else {
                    return Ok(false);
                };
                self.bind(Tag::Lam, &variable, Some(&ty[0]), &body)?
            }
            Tag::Sigma => {
                let Some(first) = self.fresh(meta, &parameters, &ty[0])? else { return Ok(false) };
                let second = self.fresh(&first, &parameters, &self.open(&ty, &first)?)?;
                Term::new(Tag::Pair, [first].into_iter().chain(second).chain([ty]))
            }
            _ => return Ok(false),
        };
        self.assign(meta, self.generalise(&value, &parameters)?);
        Ok(true)
    }

    /// Restricts a metavariable to the parameters that are flagged. Returns whether its classifier allows that.
    pub(super) fn prune(&mut self, meta: &Term, keep: &[bool]) -> Result<bool, OutOfFuel> {
        let (parameters, ty) = self.parameters(meta)?;
        let kept = parameters.iter().zip(keep).filter(|(_, keep)| **keep).map(|(it, _)| it.clone());
        let kept = Vec::from_iter(kept);
        if kept.len() == parameters.len() {
            return Ok(false);
        }
        let Some(value) = self.fresh(meta, &kept, &ty)? else { return Ok(false) };
        self.assign(meta, self.generalise(&value, &parameters)?);
        Ok(true)
    }

    /// Solves `u[M…] ≐ u[N…]` by pruning the arguments that differ. Returns whether it could.
    pub fn intersect(&mut self, left: &Term, right: &Term) -> Result<bool, OutOfFuel> {
        let Some((one, two)) = self.pattern(left)?.zip(self.pattern(right)?) else {
            return Ok(false);
        };
        let agree =
            |(one, two): (&Atoms, &Atoms)| one.iter().zip(two).map(|(a, b)| a == b).collect();
        match unanimous(one.iter().zip(&two).map(agree)) {
            Some(keep) => self.prune(left, &keep),
            None => Ok(false),
        }
    }
}

struct Scan<'a> {
    meta: &'a Term,
    atoms: &'a [(Term, Term)],
    /// Variables from this place on are bound inside the term.
    outer: u32,
    found: Vec<Obstacle>,
}

impl Scan<'_> {
    fn escapes(&self, neutral: &Term) -> bool {
        let head = neutral.head();
        head.is(Class::Variable) && head.reach() <= self.outer && !is_covered(neutral, self.atoms)
    }

    /// A position is rigid if every instance of the term has it.
    fn term(&mut self, context: &Context, term: &Term, rigid: bool) -> Result<(), OutOfFuel> {
        term.descend(|| match term.tag() {
            Tag::Pi | Tag::Sigma | Tag::Lam => {
                self.term(context, &term[0], rigid && term.tag() != Tag::Lam)?;
                let (inner, variable) = context.entering(term);
                self.term(&inner, &context.open(term, &variable)?, rigid)
            }
            Tag::Pair => (0..3).try_for_each(|at| self.term(context, &term[at], rigid && at < 2)),
            _ if term.head().is(Class::Meta) => self.flexible(context, term, rigid),
            _ => {
                let rigid = rigid && !context.is_flexible(&context.type_of(term)?)?;
                self.found.extend(self.escapes(term).then_some(Obstacle::Escapes(rigid)));
                context
                    .arguments(term)?
                    .iter()
                    .try_for_each(|(it, _)| self.term(context, it, rigid))
            }
        })
    }

    fn flexible(&mut self, context: &Context, term: &Term, rigid: bool) -> Result<(), OutOfFuel> {
        let (head, before) = (term.head(), self.found.len());
        context.arguments(term)?.iter().try_for_each(|(it, _)| self.term(context, it, false))?;
        let has_escape = self.found[before..].iter().any(|it| matches!(it, Obstacle::Escapes(_)));
        let pattern = if rigid && head == term { context.pattern(term)? } else { None };
        if head.tag() == self.meta.tag() {
            self.found.push(Obstacle::Occurs(pattern.is_some()));
            return Ok(());
        } else if rigid && has_escape && head != term {
            self.found.push(Obstacle::Lower(head.clone()));
        } else if let Some(arguments) = pattern.filter(|_| has_escape) {
            let stays = |atoms: &Atoms| atoms.iter().map(|(atom, _)| !self.escapes(atom)).collect();
            let keep = unanimous(arguments.iter().map(stays));
            self.found.extend(keep.map(|keep| Obstacle::Prune(head.clone(), keep)));
        }
        if context.depends(head, self.meta)? {
            self.found.push(Obstacle::Occurs(false));
        }
        Ok(())
    }
}
