//! Equations with a metavariable on one side.

use super::machine::{Cell, Environment, Machine, Step, Value};
use super::quote::{Quotation, Sighting};
use super::reduce::Fueled;
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::lf::{Class, Level, Solvability, Tag, Term};
use rustc_hash::FxHashSet;

/// A variable's place, and the projections that are applied to it, innermost first.
type Path = (u32, Vec<Tag>);

/// A variable under projections that a pattern has as a component of an argument.
#[derive(PartialEq)]
struct Atom {
    path: Path,
    /// The same component of the parameter, whose index stands for the place.
    parameter: Path,
}

/// A parameter of a metavariable: the place of a variable that stands for it, and its canonical type.
type Parameter = (u32, Term);

fn is_covered(path: &Path, atoms: &[Atom]) -> bool {
    atoms.iter().any(|atom| atom.path.0 == path.0 && path.1.starts_with(&atom.path.1))
}

/// For each of `count` parameters, whether it stays, unless its atoms disagree on that.
fn staying(count: usize, votes: impl Iterator<Item = (u32, bool)>) -> Option<Vec<bool>> {
    let mut stays = vec![None; count];
    for (index, vote) in votes {
        (*stays[count - 1 - index as usize].get_or_insert(vote) == vote).then_some(())?;
    }
    Some(stays.into_iter().map(|stays| stays.unwrap_or(true)).collect())
}

/// The canonical term over the parameters, in place of the atoms.
fn invert(term: &Term, atoms: &[Atom], depth: u32) -> Term {
    let (mut head, mut projections) = (term, Vec::new());
    while matches!(head.tag(), Tag::First | Tag::Second) {
        projections.push(head.tag());
        head = &head[0];
    }
    projections.reverse();
    let is_prefix =
        |it: &&Atom| head.place() == Some(it.path.0) && projections.starts_with(&it.path.1);
    let project = |pair: Term, &tag: &Tag| pair.under(tag);
    match atoms.iter().find(is_prefix) {
        Some(Atom { path, parameter: (index, inner) }) => {
            let outer = &projections[path.1.len()..];
            inner.iter().chain(outer).fold(Tag::Bound(index + depth).into(), project)
        }
        None => {
            let head = head.map(|child, binders| invert(child, atoms, depth + binders));
            projections.iter().fold(head, project)
        }
    }
}

impl Machine {
    /// The place and the substitution of a value that is `u[σ]`, under no elimination.
    pub fn bare_meta(&self, value: Value) -> Option<(u32, Environment)> {
        match (self.tag(value), self.neutral(value)?) {
            (Tag::Free(Class::Meta, _), (place, Step::Root(substitution))) => {
                Some((place, substitution))
            }
            _ => None,
        }
    }

    /// The head of a neutral value under the projections that come before any application, as a path and as a value.
    fn leading(&self, neutral: Value) -> (Path, Value) {
        let (mut at, mut atom, mut projections) = (neutral, neutral, Vec::new());
        loop {
            match *self.cell(at) {
                Cell::Neutral(_, Step::Apply(function, _)) => {
                    (at, atom, projections) = (function, function, Vec::new())
                }
                Cell::Neutral(_, Step::Project(tag, pair)) => {
                    projections.push(tag);
                    at = pair;
                }
                _ => {
                    projections.reverse();
                    return ((self.neutral(at).map_or(0, |(place, _)| place), projections), atom);
                }
            }
        }
    }

    /// The atoms of `u[σ]`, if `σ` is made of distinct ones.
    fn pattern(&mut self, meta: Value) -> Fueled<Option<Vec<Atom>>> {
        let (mut arguments, mut atoms) = (Vec::new(), Vec::<Atom>::new());
        self.arguments(meta, &mut arguments)?;
        let indexed = arguments.into_iter().rev().zip(0..);
        let mut parts =
            Vec::from_iter(indexed.map(|(argument, index)| (argument, (index, Vec::new()))));
        while let Some(((value, ty), parameter)) = parts.pop() {
            let ty = self.force(ty)?;
            if self.tag(ty) == Tag::Sigma {
                let [first, second] = self.components(value, ty)?;
                self.fuel.spend(parameter.1.len() as u64 / 8)?;
                let deeper = |tag| (parameter.0, [&parameter.1[..], &[tag]].concat());
                parts.extend([(second, deeper(Tag::Second)), (first, deeper(Tag::First))]);
                continue;
            }
            let mut quotation = Quotation::default();
            let canonical = quotation.canonical(self, value, ty, false)?;
            let Some(last) = quotation.sightings.iter().rfind(|it| !it.annotates) else {
                if has_neutral(&canonical) {
                    return Ok(None);
                }
                continue;
            };
            self.fuel.spend(atoms.len() as u64 / 64)?;
            let (path, atom) = self.leading(last.neutral);
            let own = self.arguments(atom, &mut Vec::new())?;
            if !self.entry(path.0).head.is(Class::Variable)
                || atoms.iter().any(|other| other.path == path)
                || self.canonical(atom, own)? != canonical
            {
                return Ok(None);
            }
            atoms.push(Atom { path, parameter });
        }
        Ok(Some(atoms))
    }

    /// Solves `meta ≐ other` by abstraction. There is no outcome if some other assignment had to come first.
    pub fn abstracting(
        &mut self,
        meta: Value,
        other: Value,
        ty: Value,
    ) -> Fueled<Option<Solvability>> {
        let (Some((place, _)), Some(atoms)) = (self.bare_meta(meta), self.pattern(meta)?) else {
            return Ok(Some(Solvability::Open));
        };
        let (outer, mut quotation) = (self.entries.len() as u32, Quotation::default());
        let canonical = quotation.canonical(self, other, ty, true)?;
        self.fuel.spend((canonical.size() * atoms.len()) as u64 / 64)?;
        let escapes = |path: &Path| path.0 < outer && !is_covered(path, &atoms);
        let (mut is_blocked, mut escaped, mut hopeful) = (false, None, Vec::new());
        for (index, &Sighting { neutral, rigid, first, .. }) in
            quotation.sightings.iter().enumerate()
        {
            let (path, _) = self.leading(neutral);
            if self.entry(path.0).head.is(Class::Variable) {
                if escapes(&path) && rigid {
                    return Ok(Some(Solvability::False));
                }
                escaped = if escapes(&path) { Some(index) } else { escaped };
            } else if path.0 == place {
                if rigid && self.bare_meta(neutral).is_some() && self.pattern(neutral)?.is_some() {
                    return Ok(Some(Solvability::False));
                }
                is_blocked = true;
            } else {
                is_blocked = is_blocked || self.depends(path.0, place)?;
                hopeful.extend((rigid && escaped >= Some(first)).then_some((neutral, path.0)));
            }
        }
        for (neutral, head) in hopeful {
            let has_moved = match self.bare_meta(neutral) {
                None => self.lower(head)?,
                Some((_, substitution)) => {
                    let (count, own) = (self.values(substitution).len(), self.pattern(neutral)?);
                    let votes = |own: Vec<Atom>| {
                        staying(count, own.iter().map(|it| (it.parameter.0, !escapes(&it.path))))
                    };
                    self.prune(head, own.and_then(votes))?
                }
            };
            if has_moved {
                return Ok(None);
            }
        }
        if is_blocked || escaped.is_some() {
            return Ok(Some(Solvability::Open));
        }
        self.fuel.spend(canonical.size() as u64)?;
        self.assign(
            place,
            if atoms.is_empty() { canonical } else { invert(&canonical, &atoms, 0) },
        );
        Ok(Some(Solvability::Solved))
    }

    /// Whether the classifier of one metavariable leads to another, through classifiers and assignments.
    fn depends(&mut self, dependent: u32, meta: u32) -> Fueled<bool> {
        let (mut pending, mut seen) = (vec![dependent], FxHashSet::default());
        while let Some(place) = pending.pop() {
            let term = match self.entry(place).definition.clone() {
                Some(definition) => definition,
                None => self.reify(self.entry(place).ty)?,
            };
            self.fuel.spend(term.size() as u64)?;
            let metas = term.subterms().filter(|it| it.is(Class::Meta)).filter_map(Term::place);
            pending.extend(metas.filter(|&place| seen.insert(place)));
        }
        Ok(seen.contains(&meta))
    }

    /// Solves `u[σ₁] ≐ u[σ₂]` by dropping the parameters where they differ. Returns whether it could.
    pub fn intersect(&mut self, left: Value, right: Value) -> Fueled<bool> {
        let (Some((place, substitution)), Some(one), Some(two)) =
            (self.bare_meta(left), self.pattern(left)?, self.pattern(right)?)
        else {
            return Ok(false);
        };
        let votes = one.iter().zip(&two).map(|(one, two)| (one.parameter.0, one == two));
        self.prune(place, staying(self.values(substitution).len(), votes))
    }

    /// The parameters of a metavariable, and its evaluated classifier in their scope.
    fn parameters(&mut self, place: u32) -> Fueled<(Vec<Parameter>, Value)> {
        let (mut parameters, mut ty) = (Vec::new(), self.force(self.entry(place).ty)?);
        while self.tag(ty) == Tag::Given {
            ty = self.parameter(ty, &mut parameters).and_then(|rest| self.force(rest))?;
        }
        Ok((parameters, ty))
    }

    /// Makes the variable of a binder one more parameter, and returns the body.
    fn parameter(&mut self, binder: Value, parameters: &mut Vec<Parameter>) -> Fueled {
        let domain = self.child(binder, 0);
        let domain = self.normal(domain)?;
        parameters.push((self.entries.len() as u32, domain));
        let variable = self.variable(binder);
        Ok(self.body(binder, variable))
    }

    /// `v[x…]` for a new `v : (x… ⊢ ty)`, unless that classifier would mention other variables.
    fn fresh(&mut self, like: u32, parameters: &[Parameter], ty: Value) -> Fueled<Option<Term>> {
        let places = Vec::from_iter(parameters.iter().map(|(place, _)| *place));
        let ty = self.normal(ty)?;
        let mut ty = self.abstracted(&ty, &places, 0)?;
        for (count, (place, domain)) in parameters.iter().enumerate().rev() {
            let domain = self.abstracted(domain, &places[..count], 0)?;
            ty = Term::named(Tag::Given, self.entry(*place).head.name().clone(), [domain, ty]);
        }
        if ty.subterms().any(|it| it.is(Class::Variable)) {
            return Ok(None);
        }
        let name = Name::from(format!("{}'", self.entry(like).head.name()).as_str());
        let level = if ty.ending() == Tag::Type { Level::Family } else { Level::Object };
        let (place, ty) = (self.entries.len() as u32, self.closed(&ty));
        self.assume(Class::Meta, &name, ty, level);
        Ok(Some(self.entry(place).head.with(places.iter().map(|&it| self.entry(it).head.clone()))))
    }

    fn settle(
        &mut self,
        place: u32,
        parameters: &[Parameter],
        value: Option<Term>,
    ) -> Fueled<bool> {
        let Some(value) = value else { return Ok(false) };
        let value =
            self.abstracted(&value, &Vec::from_iter(parameters.iter().map(|it| it.0)), 0)?;
        self.assign(place, value);
        Ok(true)
    }

    /// Makes a metavariable of Π type a function, or one of Σ type a pair, of new ones. Returns whether it could.
    pub fn lower(&mut self, place: u32) -> Fueled<bool> {
        let (parameters, ty) = self.parameters(place)?;
        let value = match self.tag(ty) {
            Tag::Pi => {
                let mut more = parameters.clone();
                let result = self.parameter(ty, &mut more)?;
                let Some(body) = self.fresh(place, &more, result)? else { return Ok(false) };
                let (variable, domain) = more.swap_remove(parameters.len());
                let body = self.abstracted(&body, &[variable], 0)?;
                Some(Term::named(
                    Tag::Lam,
                    self.entry(variable).head.name().clone(),
                    [domain, body],
                ))
            }
            Tag::Sigma => {
                let domain = self.child(ty, 0);
                let Some(first) = self.fresh(place, &parameters, domain)? else { return Ok(false) };
                let (sum, value) = (self.normal(ty)?, self.closed(&first));
                let rest = self.body(ty, value);
                let second = self.fresh(first.place().unwrap_or(place), &parameters, rest)?;
                second.map(|second| Term::new(Tag::Pair, [first, second, sum]))
            }
            _ => None,
        };
        self.settle(place, &parameters, value)
    }

    /// Restricts a metavariable to the parameters that stay. Returns whether that drops any, and its classifier allows it.
    fn prune(&mut self, place: u32, stays: Option<Vec<bool>>) -> Fueled<bool> {
        let Some(stays) = stays.filter(|stays| stays.contains(&false)) else { return Ok(false) };
        let (parameters, ty) = self.parameters(place)?;
        let kept =
            parameters.iter().zip(stays).filter(|(_, stays)| *stays).map(|(it, _)| it.clone());
        let value = self.fresh(place, &Vec::from_iter(kept), ty)?;
        self.settle(place, &parameters, value)
    }
}

/// Whether a canonical object is more than functions and pairs around `⟨⟩`.
fn has_neutral(canonical: &Term) -> bool {
    canonical.descend(|| match canonical.tag() {
        Tag::Star => false,
        Tag::Lam => has_neutral(&canonical[1]),
        Tag::Pair => canonical.children()[..2].iter().any(has_neutral),
        _ => true,
    })
}
