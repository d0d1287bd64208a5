//! A plain search for a derivation: it tags one overloaded node after another, and turns back as soon as the
//! inequalities so far cannot be met.

use super::annotations::{result_variable, scheme, tags};
use super::constraints::{Constraints, Scheme, Solver};
use super::stages;
use lemmafuzz_syntax::algebraic::{
    Failure, Form, Kind, Problem, Stage, Substitution, Term, Type, Variable,
};
use lemmafuzz_syntax::subtyping::{Certificate, Choice, Scope, System};
use lemmafuzz_syntax::{Fuel, deep};
use rustc_hash::FxHashMap;

/// A certificate that meets every rule, but for the guard condition and for forms that the system lacks. With an
/// annotation, it is for the annotated system of section 8.5.2.
pub(super) fn find(
    scope: &Scope,
    (term, annotation): (&Term, Option<&[usize]>),
    ty: Option<&Type>,
    mut fuel: Fuel,
) -> Result<Certificate, Failure> {
    fuel.spend(32 * term.size() as u64)?;
    Search::run(scope, term, annotation, ty, fuel)
}

/// One tag of a node, and an instance of its scheme.
struct Overload {
    tag: usize,
    ty: Scheme,
    variables: FxHashMap<Variable, Scheme>,
}

/// A node that needs a tag.
struct Site {
    position: usize,
    ty: Scheme,
    overloads: Vec<Overload>,
    chosen: Option<usize>,
    /// Whether the choice bears on the stages.
    is_staged: bool,
    failures: usize,
}

struct Search<'a> {
    scope: &'a Scope,
    term: &'a Term,
    claimed: Option<&'a Type>,
    annotation: Option<&'a [usize]>,
    solver: Solver<'a>,
    sites: Vec<Site>,
    /// The types of the variables that each position binds.
    binders: Vec<Vec<Scheme>>,
    ty: Scheme,
}

/// The scheme with only its shape and its stages.
fn skeleton(ty: &Type) -> Type {
    ty.rebuild(&mut |form, _| match form {
        Form::Data(_, stage, parameters) => Type::data(&"".into(), stage, parameters),
        other => other.into(),
    })
}

impl<'a> Search<'a> {
    fn run(
        scope: &'a Scope,
        term: &'a Term,
        annotation: Option<&'a [usize]>,
        claimed: Option<&'a Type>,
        fuel: Fuel,
    ) -> Result<Certificate, Failure> {
        let (mut solver, mut context) = (Solver::new(&scope.signature, fuel), Vec::new());
        let (ty, sites, binders) = (solver.fresh(), Vec::new(), Vec::new());
        let mut this = Self { scope, term, claimed, annotation, solver, sites, binders, ty };
        let mut constraints = Constraints::default();
        let found = this.state(term, &mut context, &mut constraints.types)?;
        this.ty = claimed.map_or(found.clone(), |ty| this.solver.import(ty, &mut None));
        constraints.types.push((found, this.ty.clone()));
        for site in this.sites.iter_mut().filter(|site| site.overloads.len() == 1) {
            constraints.types.push((site.overloads[0].ty.clone(), site.ty.clone()));
            site.chosen = Some(0);
        }
        this.explore(constraints, scope.system == System::Hat)
    }

    /// A type for the term, given the inequalities that are added to `below` and a tag for each site.
    fn state(
        &mut self,
        term: &Term,
        context: &mut Vec<Scheme>,
        below: &mut Vec<(Scheme, Scheme)>,
    ) -> Result<Scheme, Failure> {
        let position = self.binders.len();
        let count = term.children().next().map_or(0, |(_, binders)| binders);
        let bound = Vec::from_iter((0..count).map(|_| self.solver.fresh()));
        self.binders.push(bound.clone());
        context.extend(bound.iter().cloned());
        let parts = term.children().map(|(child, _)| deep(|| self.state(child, context, below)));
        let mut parts = parts.collect::<Result<Vec<_>, _>>()?;
        context.truncate(context.len() - bound.len());
        let function = match term.kind() {
            Kind::Var(index) => {
                let Some(outer) = (*index as usize).checked_sub(context.len()) else {
                    return Ok(context[context.len() - 1 - *index as usize].clone());
                };
                let declared = self.scope.context.iter().rev().nth(outer);
                let (_, ty) = declared.ok_or_else(|| Problem::Unbound.at(position))?;
                self.solver.fuel.spend(2 * ty.size() as u64)?;
                return Ok(self.solver.import(ty, &mut None));
            }
            Kind::Lam(..) => return Ok(Scheme::arrow(bound[0].clone(), parts.remove(0))),
            Kind::Rec(chosen, _) => {
                below.extend(parts.into_iter().zip(bound.iter().cloned()));
                for function in bound.iter().filter(|_| self.scope.system == System::Hat) {
                    let all = (0..self.scope.signature.datatypes().len()).collect();
                    let form = self.site(term, position, all)?;
                    below.push((form, function.clone()));
                }
                return Ok(bound[*chosen].clone());
            }
            Kind::App(..) => parts.remove(0),
            Kind::Con(_) | Kind::Case(..) => {
                let mut tags = tags(self.scope, term);
                tags.retain(|&tag| self.annotation.is_none_or(|it| it[position] == tag));
                self.site(term, position, tags)?
            }
        };
        let result = self.solver.fresh();
        let wanted = parts.into_iter().rfold(result.clone(), |to, from| Scheme::arrow(from, to));
        below.push((function, wanted));
        Ok(result)
    }

    fn site(&mut self, term: &Term, position: usize, tags: Vec<usize>) -> Result<Scheme, Failure> {
        let schemes = Vec::from_iter(tags.iter().map(|&tag| scheme(self.scope, term, tag)));
        let first = schemes.first().ok_or_else(|| Problem::NoDatatype.at(position))?;
        self.solver.fuel.spend(schemes.iter().map(|it| 4 * it.size() as u64).sum())?;
        let is_staged = self.scope.system == System::Hat
            && schemes[1..].iter().any(|other| skeleton(other) != skeleton(first));
        let overloads = Vec::from_iter(tags.into_iter().zip(&schemes).map(|(tag, scheme)| {
            let mut variables = FxHashMap::default();
            Overload { tag, ty: self.solver.import(scheme, &mut Some(&mut variables)), variables }
        }));
        let ty = self.solver.fresh();
        self.sites.push(Site {
            position,
            ty: ty.clone(),
            overloads,
            chosen: None,
            is_staged,
            failures: 0,
        });
        Ok(ty)
    }

    /// Tags the remaining sites, first those that have failed most often. With `staged`, it tags those that bear on
    /// the stages, takes any one way to tag the others, and then looks for stages.
    fn explore(
        &mut self,
        mut constraints: Constraints,
        staged: bool,
    ) -> Result<Certificate, Failure> {
        self.solver.matched(&mut constraints)?;
        self.solver.candidates(&constraints, Vec::new())?;
        self.solver.fuel.spend(self.sites.len() as u64)?;
        let open = self
            .sites
            .iter()
            .enumerate()
            .filter(|(_, it)| it.chosen.is_none() && (it.is_staged || !staged));
        let Some((next, _)) = open.max_by_key(|(_, site)| site.failures) else {
            if !staged {
                return self.certificate(constraints);
            }
            let erased = self.explore(constraints, false)?;
            return stages::restore(
                self.scope,
                self.term,
                erased,
                self.claimed,
                &mut self.solver.fuel,
            );
        };
        let mut verdict = Err(Failure::out_of_fuel());
        for index in 0..self.sites[next].overloads.len() {
            let (site, mut constraints) = (&mut self.sites[next], constraints.clone());
            constraints.types.push((site.overloads[index].ty.clone(), site.ty.clone()));
            site.chosen = Some(index);
            verdict = deep(|| self.explore(constraints, staged));
            if !matches!(verdict, Err(Failure::Rejected(_))) {
                break;
            }
        }
        self.sites[next].chosen = None;
        self.sites[next].failures += 1;
        verdict
    }

    /// Precondition: every site has a tag.
    fn certificate(&mut self, mut constraints: Constraints) -> Result<Certificate, Failure> {
        let ground = self.solver.satisfy(&mut constraints, 0)?;
        let mut export = |ty: &Scheme| self.solver.export(&constraints.substitution, &ground, ty);
        let (nodes, mut choices) = (self.term.subterms(), Vec::new());
        for ((node, _), bound) in nodes.iter().zip(&self.binders) {
            let mut types = bound.iter().map(&mut export).collect::<Result<Vec<_>, _>>()?;
            choices.push(match node.kind() {
                Kind::Lam(..) => Choice::Domain(types.remove(0)),
                Kind::Rec(..) => Choice::Recursion(types, Stage::INFINITY),
                _ => Choice::Nothing,
            });
        }
        for site in &self.sites {
            let Overload { tag, variables, .. } = &site.overloads[site.chosen.unwrap_or_default()];
            let types = variables.iter().map(|(variable, ty)| Ok((variable.clone(), export(ty)?)));
            let types = types.collect::<Result<FxHashMap<_, _>, Failure>>()?;
            let parameters = || {
                self.scope.signature.datatypes()[*tag]
                    .parameters
                    .iter()
                    .map(|it| types[it].clone())
                    .collect()
            };
            choices[site.position] = match nodes[site.position].0.kind() {
                Kind::Con(symbol) if symbol.is_function() => Choice::Function(
                    *tag,
                    Substitution { types: Vec::from_iter(types), stages: vec![] },
                ),
                Kind::Con(_) => Choice::Constructor(*tag, Stage::INFINITY, parameters()),
                Kind::Case(..) => Choice::Case(
                    *tag,
                    Stage::INFINITY,
                    parameters(),
                    types[&result_variable(0)].clone(),
                ),
                _ => continue,
            };
        }
        Ok(Certificate { choices, ty: export(&self.ty)? })
    }
}
