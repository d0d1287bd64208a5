//! States the inequalities of a term, and solves for shape those that involve no choice.

use super::schemes::{Schemes, Table};
use super::shapes::{Instance, NODE, Node, Shapes};
use lemmafuzz_syntax::algebraic::{
    Binding, Failure, Form, Kind, Problem, Stage, Term, Type, Variable,
};
use lemmafuzz_syntax::subtyping::{Scope, System};
use lemmafuzz_syntax::{Fuel, Name, OutOfFuel, deep};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// An occurrence of something overloaded.
pub(super) struct Site {
    pub position: usize,
    pub depth: usize,
    /// Its type.
    pub node: usize,
    pub tables: Rc<[Rc<Table>]>,
    /// How often the search has found no shape for it.
    pub failures: usize,
    /// The shape that it takes.
    pub chosen: Option<(Rc<Table>, Instance)>,
}

/// A `letrec`.
pub(super) struct Group {
    pub position: usize,
    pub depth: usize,
    /// For each function, its type in the bodies, that of its body, and its type outside. They differ only in stages.
    pub functions: Vec<[usize; 3]>,
}

pub(super) struct Inference<'a> {
    /// Its own context is not used.
    pub scope: &'a Scope,
    pub schemes: &'a Schemes,
    context: &'a [(Name, Type)],
    pub fuel: Fuel,
    /// Whether large types of one shape may be made the same, and whether some have been.
    pub may_share: bool,
    pub is_shared: bool,
    pub shapes: Shapes,
    /// `lower ≤ upper`, for the subterm at a position.
    pub below: Vec<(usize, usize, usize)>,
    pub sites: Vec<Site>,
    pub groups: Vec<Group>,
    /// The position of each `λ`, and its domain.
    pub domains: Vec<(usize, usize)>,
    locals: Vec<usize>,
    assumptions: FxHashMap<usize, usize>,
    next: usize,
    depth: usize,
}

impl<'a> Inference<'a> {
    pub fn new(
        scope: &'a Scope,
        schemes: &'a Schemes,
        context: &'a [(Name, Type)],
        fuel: Fuel,
    ) -> Self {
        Self {
            scope,
            schemes,
            context,
            fuel,
            may_share: false,
            is_shared: false,
            shapes: Shapes::new(),
            below: Vec::new(),
            sites: Vec::new(),
            groups: Vec::new(),
            domains: Vec::new(),
            locals: Vec::new(),
            assumptions: FxHashMap::default(),
            next: 0,
            depth: 0,
        }
    }

    pub fn import(&mut self, ty: &Type) -> Result<usize, OutOfFuel> {
        self.fuel.spend(NODE)?;
        let node = deep(|| {
            Ok::<_, OutOfFuel>(match ty.form() {
                Form::Var(variable) => Node::Rigid(variable.clone()),
                Form::Arrow(from, to) => Node::Arrow([self.import(from)?, self.import(to)?]),
                Form::Data(name, stage, parts) => {
                    let given =
                        (self.scope.signature.index(name).unwrap_or_default(), stage.clone());
                    let parts = parts.iter().map(|it| self.import(it));
                    Node::Data(Some(given.into()), parts.collect::<Result<_, _>>()?)
                }
            })
        })?;
        Ok(self.shapes.push(node))
    }

    fn unknown(&mut self) -> usize {
        self.shapes.push(Node::Unknown(self.depth))
    }

    /// What is known of a type, for an error. `left` limits its size.
    fn sketch(&self, node: usize, left: &mut usize) -> Type {
        let own = !matches!(self.shapes.nodes[node], Node::Unknown(_));
        let node = if own { node } else { self.shapes.witness(node) };
        *left = left.saturating_sub(1);
        match &self.shapes.nodes[node] {
            Node::Rigid(variable) => Form::Var(variable.clone()).into(),
            Node::Arrow([from, to]) if *left > 0 => {
                Type::arrow(self.sketch(*from, left), self.sketch(*to, left))
            }
            Node::Data(given, parts) if *left > 0 => {
                let instances = self.sites.iter().flat_map(|site| &site.chosen);
                let mut columns =
                    instances.flat_map(|(table, it)| it.slots.iter().zip(&table.columns));
                let column = || columns.find(|it| *it.0 == node)?.1[0].into_iter().next();
                let index = given.as_ref().map(|it| it.0).or_else(column).unwrap_or_default();
                let parts = parts.iter().map(|&part| self.sketch(part, left)).collect();
                Type::data(&self.scope.signature.datatypes()[index].name, Stage::INFINITY, parts)
            }
            _ => Form::Var(Variable::from("_")).into(),
        }
    }

    /// Asks for `lower ≤ upper`.
    pub fn require(&mut self, lower: usize, upper: usize, position: usize) -> Result<(), Failure> {
        let mark = self.shapes.mark();
        if !self.shapes.unify(lower, upper, &mut self.fuel)? {
            self.shapes.undo(mark);
            let [found, expected] = [lower, upper].map(|node| self.sketch(node, &mut 40));
            return Err(Problem::Mismatch { expected, found }.at(position));
        }
        self.below.push((lower, upper, position));
        Ok(())
    }

    fn site(&mut self, term: &Term, position: usize) -> Result<usize, Failure> {
        let tables = self.schemes.tables(self.scope, term);
        let cost = |it: &Rc<Table>| it.code.len() as u64 * (NODE + it.rows.len() as u64);
        self.fuel.spend(NODE + tables.iter().map(cost).sum::<u64>())?;
        let chosen = match (&tables[..], term.kind()) {
            ([], Kind::Con(_)) => return Err(Problem::Unbound.at(position)),
            ([], Kind::Case(..)) => return Err(Problem::NoDatatype.at(position)),
            ([only], _) => Some((only.clone(), self.shapes.instantiate(&only.code, self.depth))),
            _ => None,
        };
        let node = chosen.as_ref().map_or_else(|| self.unknown(), |it| it.1.root);
        self.sites.push(Site { position, depth: self.depth, node, tables, failures: 0, chosen });
        Ok(node)
    }

    pub fn term(&mut self, term: &Term) -> Result<usize, Failure> {
        let (position, system) = (self.next, self.scope.system);
        self.next += 1;
        self.shapes.commit();
        self.fuel.spend(NODE / 2)?;
        deep(|| match term.kind() {
            Kind::Var(index) => self.variable(*index as usize, position),
            Kind::Con(_) => self.site(term, position),
            Kind::Lam(_, body) => {
                let domain = self.unknown();
                self.domains.push((position, domain));
                self.locals.push(domain);
                let codomain = self.term(body)?;
                self.locals.pop();
                Ok(self.shapes.push(Node::Arrow([domain, codomain])))
            }
            Kind::App(..) => {
                let (head, arguments) = term.spine();
                self.next = position + arguments.len();
                let (position, function) = (self.next, self.term(head)?);
                self.apply(function, position, &arguments)
            }
            Kind::Case(..) if system == System::Fun => Err(Problem::Rule("case").at(position)),
            Kind::Case(..) => {
                let function = self.site(term, position)?;
                self.apply(function, position, &Vec::from_iter(term.children().map(|it| it.0)))
            }
            Kind::Rec(..) if system.has_functions() => Err(Problem::Rule("rec").at(position)),
            Kind::Rec(chosen, bindings) => Ok(self.group(term, position, bindings)?[*chosen][2]),
        })
    }

    fn variable(&mut self, index: usize, position: usize) -> Result<usize, Failure> {
        let Some(index) = index.checked_sub(self.locals.len()) else {
            return Ok(self.locals[self.locals.len() - 1 - index]);
        };
        if !self.assumptions.contains_key(&index) {
            let declared = self.context.iter().rev().nth(index);
            let node = self.import(&declared.ok_or_else(|| Problem::Unbound.at(position))?.1)?;
            self.assumptions.insert(index, node);
        }
        Ok(self.assumptions[&index])
    }

    /// Past the arrows that are already there, one inequality stands for all the arguments.
    fn apply(
        &mut self,
        mut function: usize,
        position: usize,
        mut arguments: &[&Term],
    ) -> Result<usize, Failure> {
        while let (Node::Arrow([from, to]), [first, rest @ ..]) =
            (&self.shapes.nodes[function], arguments)
        {
            let (from, at) = (*from, self.next);
            (function, arguments) = (*to, rest);
            let argument = self.term(first)?;
            self.require(argument, from, at)?;
        }
        if arguments.is_empty() {
            return Ok(function);
        }
        let types = arguments.iter().map(|it| self.term(it)).collect::<Result<Vec<_>, _>>()?;
        let result = self.unknown();
        let wanted =
            types.into_iter().rfold(result, |to, from| self.shapes.push(Node::Arrow([from, to])));
        self.require(function, wanted, position).map(|()| result)
    }

    fn group(
        &mut self,
        term: &Term,
        position: usize,
        bindings: &[Binding],
    ) -> Result<Vec<[usize; 3]>, Failure> {
        let mut functions = Vec::new();
        for _ in bindings {
            let mut types = [self.unknown(); 3];
            if self.scope.system == System::Hat {
                types[..2].fill_with(|| self.shapes.push(Node::Unknown(self.depth + 1)));
                for other in [self.site(term, position)?, types[0], types[1]] {
                    self.shapes.unify(types[2], other, &mut self.fuel)?;
                }
            }
            self.locals.push(types[0]);
            functions.push(types);
        }
        self.groups.push(Group { position, depth: self.depth, functions: functions.clone() });
        self.depth += 1;
        for (binding, types) in bindings.iter().zip(&functions) {
            let (at, body) = (self.next, self.term(&binding.body)?);
            self.require(body, types[1], at)?;
        }
        self.depth -= 1;
        self.locals.truncate(self.locals.len() - bindings.len());
        Ok(functions)
    }
}
