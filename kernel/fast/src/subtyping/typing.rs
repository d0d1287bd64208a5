//! The passes in order, and the certificate that they leave.

use super::atoms::Atoms;
use super::infer::Inference;
use super::network::Network;
use super::schemes::{Row, analysed, result};
use super::shapes::Node;
use super::stages::{self, Stages};
use crate::algebraic::guard;
use lemmafuzz_syntax::algebraic::{
    Constructor, Failure, Form, Kind, Stage, Substitution, Term, Type, Variable,
};
use lemmafuzz_syntax::subtyping::{Choice, Scope, Set, System};
use lemmafuzz_syntax::{Fuel, OutOfFuel, deep};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// Finds a typing, and gives `read` its type and the means to read the rest.
pub(super) fn find<T>(
    inference: &mut Inference<'_>,
    (term, claimed): (&Term, Option<&Type>),
    read: &dyn Fn(Type, &mut Reader<'_>) -> Result<T, OutOfFuel>,
) -> Result<T, Failure> {
    inference.fuel.spend(4 * term.size() as u64)?;
    let found = inference.term(term)?;
    if let Some(claimed) = claimed {
        let wanted = inference.import(claimed)?;
        inference.require(found, wanted, 0)?;
    }
    if inference.scope.system == System::Guard {
        check_guard(inference.scope, term)?;
    }
    let open = (0..inference.sites.len()).filter(|&site| inference.sites[site].chosen.is_none());
    inference.settle(open.collect(), &|inference| {
        let mut atoms = Atoms::new(inference)?;
        let (network, mut fuel) = (std::mem::take(&mut atoms.network), inference.fuel);
        let solved = solve(inference, &atoms, network, &mut fuel);
        inference.fuel = fuel;
        let ((values, stages), (open, done)) = (solved?, Default::default());
        let mut reader = Reader { inference, atoms: &atoms, values, stages, open, done, fuel };
        let ty = claimed.map_or_else(|| reader.ty(found), |ty| Ok(ty.clone()))?;
        Ok(read(ty, &mut reader)?)
    })
}

/// A position is recursive if it is so in some datatype that the `case` may be on.
fn check_guard(scope: &Scope, term: &Term) -> Result<(), Failure> {
    let (signature, known) = (&scope.signature, RefCell::new(FxHashMap::default()));
    guard::check(term, &|branches: &[(Constructor, Term)], constructor, index| {
        let mut known = known.borrow_mut();
        let datatypes = known.entry(branches.as_ptr()).or_insert_with(|| analysed(scope, branches));
        datatypes.iter().any(|&datatype| {
            let is_peer = &mut |form: &Form| matches!(form, Form::Data(name, ..) if signature.same_stratum(datatype, name));
            let variant = signature.variant(datatype, &constructor.name);
            variant.and_then(|it| it.fields.get(index)).is_some_and(|field| field.any(is_peer))
        })
    })
}

fn least(values: Set) -> usize {
    values.0.trailing_zeros() as usize
}

/// The row of each site.
fn rows<'a>(inference: &'a Inference<'_>, atoms: &Atoms, values: &[Set]) -> Vec<&'a Row> {
    let tables = inference.sites.iter().flat_map(|site| &site.chosen);
    tables
        .zip(&values[atoms.nodes.len()..])
        .map(|((table, _), &row)| &table.rows[least(row)])
        .collect()
}

/// A value for each unknown of the network, and stages that go with them.
fn solve(
    inference: &Inference<'_>,
    atoms: &Atoms,
    mut network: Network,
    fuel: &mut Fuel,
) -> Result<(Vec<Set>, Stages), Failure> {
    let (signature, is_staged) =
        (&inference.scope.signature, inference.scope.system == System::Hat);
    if let Some(failed) = network.propagate(fuel)? {
        return Err(atoms.rejection(signature, &network, failed));
    }
    let before = is_staged.then(|| network.clone());
    if let Some(failed) = network.solve(fuel)? {
        return Err(atoms.rejection(signature, &network, failed));
    }
    let Some(before) = before else { return Ok((network.values, Stages::default())) };
    let failure =
        match stages::solve(inference, atoms, &rows(inference, atoms, &network.values), fuel) {
            Err(failure @ Failure::Rejected(_)) => failure,
            verdict => return Ok((network.values, verdict?)),
        };
    // A constructor may be recursive in one datatype and not in another, and only that choice bears on the stages.
    let tables = inference.sites.iter().flat_map(|site| &site.chosen).map(|it| &it.0);
    let split = tables.zip(atoms.nodes.len()..).find_map(|(table, unknown)| {
        let (left, hats) = (before.values[unknown], |row: usize| &table.rows[row].hats);
        let alike = Set::from_iter(left.into_iter().filter(|&row| hats(row) == hats(least(left))));
        (alike != left).then_some([(unknown, alike), (unknown, Set(!alike.0))])
    });
    for (unknown, rows) in split.into_iter().flatten() {
        fuel.spend(16 * (before.values.len() + before.relations.len()) as u64)?;
        let mut network = before.clone();
        network.restrict(unknown, rows);
        match deep(|| solve(inference, atoms, network, fuel)) {
            Err(Failure::Rejected(_)) => {}
            verdict => return verdict,
        }
    }
    Err(failure)
}

/// Reads types off a solution.
pub(super) struct Reader<'a> {
    inference: &'a Inference<'a>,
    atoms: &'a Atoms,
    values: Vec<Set>,
    stages: Stages,
    /// A number for each shape that nothing decides.
    open: FxHashMap<usize, usize>,
    /// The type of each node that has parts.
    done: FxHashMap<usize, Type>,
    fuel: Fuel,
}

fn stage(stages: &[Stage], index: usize) -> Stage {
    stages.get(index).cloned().unwrap_or(Stage::INFINITY)
}

impl Reader<'_> {
    fn ty(&mut self, node: usize) -> Result<Type, OutOfFuel> {
        if let Some(ty) = self.done.get(&node) {
            return Ok(ty.clone());
        }
        self.fuel.spend(24)?;
        let ty = deep(|| {
            Ok::<_, OutOfFuel>(match &self.atoms.nodes[node] {
                Node::Unknown(shape) => {
                    let next = self.open.len() + 1;
                    Form::Var(Variable {
                        number: *self.open.entry(*shape).or_insert(next),
                        name: "a".into(),
                    })
                    .into()
                }
                Node::Rigid(variable) => Form::Var(variable.clone()).into(),
                Node::Arrow([from, to]) => Type::arrow(self.ty(*from)?, self.ty(*to)?),
                Node::Data(_, parts) => {
                    let datatype =
                        &self.inference.scope.signature.datatypes()[least(self.values[node])];
                    Type::data(
                        &datatype.name,
                        stage(&self.stages.nodes, node),
                        self.types(parts.iter().copied())?,
                    )
                }
            })
        })?;
        self.done.extend((ty.size() > 1).then(|| (node, ty.clone())));
        Ok(ty)
    }

    fn types(&mut self, nodes: impl Iterator<Item = usize>) -> Result<Vec<Type>, OutOfFuel> {
        nodes.map(|node| self.ty(node)).collect()
    }

    pub fn choices(&mut self, term: &Term) -> Result<Vec<Choice>, OutOfFuel> {
        self.fuel.spend(20 * term.size() as u64)?;
        let (inference, nodes) = (self.inference, term.subterms());
        let mut choices = vec![Choice::Nothing; nodes.len()];
        for &(position, domain) in &inference.domains {
            choices[position] = Choice::Domain(self.ty(domain)?);
        }
        for (index, group) in inference.groups.iter().enumerate() {
            let types = self.types(group.functions.iter().map(|it| it[0]))?;
            choices[group.position] = Choice::Recursion(types, stage(&self.stages.groups, index));
        }
        let rows = rows(inference, self.atoms, &self.values);
        for (index, (site, row)) in inference.sites.iter().zip(rows).enumerate() {
            let Some((_, instance)) = &site.chosen else { continue };
            let node = |variable: &Variable| instance.variables[row.variables[variable]];
            let parameters =
                || inference.scope.signature.datatypes()[row.tag].parameters.iter().map(node);
            let stage = stage(&self.stages.sites, index);
            choices[site.position] = match nodes[site.position].0.kind() {
                Kind::Con(symbol) if symbol.is_function() => {
                    let types = self.types(row.variables.keys().map(node))?;
                    let types = row.variables.keys().cloned().zip(types).collect();
                    Choice::Function(row.tag, Substitution { types, stages: Vec::new() })
                }
                Kind::Con(_) => Choice::Constructor(row.tag, stage, self.types(parameters())?),
                Kind::Case(..) => Choice::Case(
                    row.tag,
                    stage,
                    self.types(parameters())?,
                    self.ty(node(&result(0)))?,
                ),
                _ => continue,
            };
        }
        Ok(choices)
    }
}
