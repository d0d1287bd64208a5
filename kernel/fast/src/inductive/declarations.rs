//! Checking one declaration.

use super::heap::{Checked, Environment, Machine, Value};
use super::infer::Mode;
use super::levels::Level;
use super::program::{Position, Role, is_skipped};
use lemmafuzz_syntax::inductive::{
    self, Body, Condition, Declaration, Definition, Header, Kind, LevelId, LevelNode, NameId, Node,
    Primitive, Term, TermId, quotient_primitives, standard_equality,
};
use rustc_hash::FxHashSet;

type Stated = Header<NameId, TermId>;

impl<'a> Machine<'a> {
    /// Checks the declaration with this number, on the assumption that the earlier ones are valid.
    pub(super) fn declaration(&mut self, number: usize) -> Checked<()> {
        let start = self.program.starts[number];
        match &self.program.export.declarations()[number] {
            declaration if is_skipped(declaration) => Ok(()),
            Declaration::Definition(definition) => self.definition(definition, start),
            Declaration::Block(block) => self.block(block, start),
        }
    }

    /// The environment in which a declaration with these level parameters is checked.
    pub(super) fn own_root(&mut self, parameters: &'a [NameId]) -> Environment {
        let levels = self.levels.parameters(parameters);
        self.root(parameters, levels)
    }

    /// Requires that the term is closed, and mentions only the first `visible` constants.
    pub(super) fn require_scoped(&mut self, mut term: TermId, visible: Position) -> Checked<()> {
        let program = self.program;
        if program.summary(term).loose > 0 {
            return Err(self.broken_at(Condition::BoundVariable, term, Environment::EMPTY, &[]));
        }
        let is_early = |term: &TermId| program.summary(*term).needs() > visible;
        while is_early(&term) {
            let (parts, condition) = match program.node(term) {
                Node::Application(first, second) | Node::Binding(_, _, first, second) => {
                    (vec![first, second], Condition::KnownConstant)
                }
                Node::Let(_, ty, value, body) => (vec![ty, value, body], Condition::KnownConstant),
                Node::Projection(_, _, subject) => (vec![subject], Condition::ProjectionStructure),
                Node::Number(_) | Node::Text(_) => (Vec::new(), Condition::LiteralType),
                _ => (Vec::new(), Condition::KnownConstant),
            };
            term = parts
                .into_iter()
                .find(is_early)
                .ok_or_else(|| self.broken_at(condition, term, Environment::EMPTY, &[]))?;
        }
        Ok(())
    }

    /// Checks the name and the type of the constant at this position. It gives that type and the level of its sort.
    pub(super) fn header(
        &mut self,
        position: Position,
        visible: Position,
    ) -> Checked<(Value, Level)> {
        let Header { name, level_parameters, ty } =
            self.program.constants[position as usize].header;
        self.declaration = Some(*name);
        if self.program.position(*name) != position {
            return Err(self.broken_at_name(Condition::FreshName, *name));
        }
        if level_parameters.len() > 1
            && level_parameters.iter().collect::<FxHashSet<_>>().len() < level_parameters.len()
        {
            return Err(self.broken(Condition::DistinctLevelParameters, &[]));
        }
        self.require_scoped(*ty, visible)?;
        let root = self.own_root(level_parameters);
        let level = self.infer_level(*ty, root, Mode::Check, Condition::DeclaredType)?;
        Ok((self.evaluate(*ty, root)?, level))
    }

    fn definition(
        &mut self,
        Definition { header, body, .. }: &'a Definition<NameId, TermId>,
        position: Position,
    ) -> Checked<()> {
        let (ty, level) = self.header(position, position)?;
        match body {
            Body::Theorem(_) if level != Level::ZERO => {
                return Err(self.broken(Condition::TheoremType, &[("type", ty)]));
            }
            Body::Quotient(primitive) => return self.primitive(header, *primitive, position),
            _ => {}
        }
        let Some(&value) = body.value() else { return Ok(()) };
        self.require_scoped(value, position)?;
        let root = self.own_root(&header.level_parameters);
        self.check(value, root, ty, Condition::ValueType)
    }

    fn primitive(
        &mut self,
        header: &Stated,
        primitive: Primitive,
        position: Position,
    ) -> Checked<()> {
        let program = self.program;
        let is_primitive = |earlier: &Primitive| matches!(program.role(program.find(earlier.name())), Role::Quotient(own) if own == *earlier);
        if program.find(primitive.name()) != position
            || !Primitive::ALL[..primitive as usize].iter().all(is_primitive)
            || !self.is_standard(header, &quotient_primitives()[primitive as usize].header)
        {
            return Err(self.broken(Condition::StatedQuotient, &[]));
        }
        let equality = program.find("Eq");
        match (program.only_constructor(equality), standard_equality()) {
            (Some((_, reflexivity)), [ty, constructor])
                if (equality < position || primitive != Primitive::Lift)
                    && self
                        .is_standard(program.constants[equality as usize].header, &ty.header)
                    && self.is_standard(&reflexivity.header, &constructor.header) =>
            {
                Ok(())
            }
            _ => Err(self.broken(Condition::QuotientEquality, &[])),
        }
    }

    /// Whether the constant has this very type, up to the names of binders and of level parameters.
    fn is_standard(&self, stated: &Stated, standard: &Header) -> bool {
        let is_same_level = |level: LevelId, expected: &inductive::Level| match (
            self.program.export.levels()[level.0 as usize],
            expected,
        ) {
            (LevelNode::Zero, inductive::Level::Zero) => true,
            (LevelNode::Parameter(name), inductive::Level::Parameter(expected)) => stated
                .level_parameters
                .iter()
                .zip(&standard.level_parameters)
                .any(|pair| pair == (&name, expected)),
            _ => false,
        };
        stated.level_parameters.len() == standard.level_parameters.len()
            && self.is_same_term(stated.ty, &standard.ty, &is_same_level)
    }

    fn is_same_term(
        &self,
        term: TermId,
        expected: &Term,
        is_same_level: &impl Fn(LevelId, &inductive::Level) -> bool,
    ) -> bool {
        let (export, is_same) = (self.program.export, |term, expected| {
            self.is_same_term(term, expected, is_same_level)
        });
        match (self.program.node(term), expected.kind()) {
            (Node::Variable(index), Kind::Variable(expected)) => index == *expected,
            (Node::Sort(level), Kind::Sort(expected)) => is_same_level(level, expected),
            (Node::Constant(name, levels), Kind::Constant(expected, expected_levels)) => {
                let levels = export.level_list(levels);
                export.find(expected.as_str()) == Some(name)
                    && levels.len() == expected_levels.len()
                    && levels
                        .iter()
                        .zip(expected_levels.iter())
                        .all(|(level, expected)| is_same_level(*level, expected))
            }
            (Node::Application(function, argument), Kind::Application(left, right)) => {
                is_same(function, left) && is_same(argument, right)
            }
            (Node::Binding(binder, _, domain, body), Kind::Binding(expected, _, left, right)) => {
                binder == *expected && is_same(domain, left) && is_same(body, right)
            }
            _ => false,
        }
    }
}
