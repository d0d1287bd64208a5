//! Errors, and the terms that they show.

use super::heap::{Environment, Form, Machine, Value};
use super::levels::{self, Shape};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::inductive::{
    Binder, Condition, Failure, Kind, Level, LevelId, LevelNode, NameId, Node, Term, TermId,
    TypeError, name,
};

/// The nodes of one term that an error shows. It also bounds the depth of the recursion.
const SHOWN_NODES: u32 = 300;

struct Quoter<'a> {
    machine: &'a Machine<'a>,
    budget: u32,
}

const ELLIPSIS: Name = Name::fixed("…");

impl Quoter<'_> {
    fn has_room(&mut self) -> bool {
        self.budget = self.budget.saturating_sub(1);
        self.budget > 0
    }

    fn name(&self, name: NameId) -> Name {
        self.machine.program.export.name(name)
    }

    fn level(&mut self, level: levels::Level) -> Level {
        match self.machine.levels.shape(level) {
            _ if !self.has_room() => Level::Parameter(ELLIPSIS),
            Shape::Zero => Level::Zero,
            Shape::Successor(below) => self.level(below).plus(1),
            Shape::Max(left, right) => Level::max_of(self.level(left), self.level(right)),
            Shape::IMax(left, right) => Level::imax_of(self.level(left), self.level(right)),
            Shape::Parameter(name) => Level::Parameter(self.name(name)),
        }
    }

    fn written_level(&mut self, level: LevelId, environment: Environment) -> Level {
        let machine = self.machine;
        let mut part = |level| self.written_level(level, environment);
        match machine.program.export.levels()[level.0 as usize] {
            LevelNode::Zero => Level::Zero,
            LevelNode::Successor(below) => part(below).plus(1),
            LevelNode::Max(left, right) => Level::max_of(part(left), part(right)),
            LevelNode::IMax(left, right) => Level::imax_of(part(left), part(right)),
            LevelNode::Parameter(name) => {
                let (names, values) = machine.substitutions[&machine.binding(environment).root];
                match names.iter().zip(machine.levels.items(values)).find(|(own, _)| **own == name)
                {
                    Some((_, value)) => self.level(*value),
                    None => Level::Parameter(self.name(name)),
                }
            }
        }
    }

    fn value(&mut self, value: Value) -> Term {
        let machine = self.machine;
        match machine.form(value) {
            _ if !self.has_room() => Term::constant(ELLIPSIS, []),
            Form::Sort(level) => Term::sort(self.level(level)),
            Form::Variable(number, _) => {
                let known = machine.variable_names.get(number as usize);
                let name = known.map_or_else(
                    || Name::fixed("x").numbered(number as usize),
                    |name| self.name(*name),
                );
                Term::constant(name, [])
            }
            Form::Constant(position, levels) => {
                let name = self.name(machine.program.constants[position as usize].header.name);
                Term::constant(
                    name,
                    machine.levels.items(levels).iter().map(|level| self.level(*level)),
                )
            }
            Form::Application(function, argument) => {
                self.value(function).apply([&self.value(argument)])
            }
            Form::Projection(subject, field) => {
                let ty = machine.cell(subject).ty;
                let structure = (ty != Value::UNKNOWN)
                    .then(|| machine.program.constants.get(machine.cell(ty).head as usize));
                let structure = structure
                    .flatten()
                    .map_or(Name::ANONYMOUS, |constant| self.name(constant.header.name));
                self.value(subject).project(&structure, field as usize)
            }
            Form::Lambda(term, environment) | Form::Product(term, environment) => {
                self.term(term, environment, 0)
            }
            Form::TypeOfLambda(term, environment) => {
                Term::named("type_of%").apply([&self.term(term, environment, 0)])
            }
            Form::Number(position) => Term::number(machine.numbers[position as usize].clone()),
            Form::Text(position) => {
                Term::new(Kind::Text(machine.program.export.text(position).into()))
            }
        }
    }

    /// The term, with the environment's values for the variables beyond the innermost `bound`.
    fn term(&mut self, term: TermId, environment: Environment, bound: u32) -> Term {
        let (machine, export) = (self.machine, self.machine.program.export);
        Term::new(match machine.program.node(term) {
            _ if !self.has_room() => Kind::Constant(ELLIPSIS, [].into()),
            Node::Variable(index)
                if index < bound || environment == machine.binding(environment).root =>
            {
                Kind::Variable(index)
            }
            Node::Variable(index) => {
                return self.value(machine.look_up(environment, index - bound).value);
            }
            Node::Sort(level) => Kind::Sort(self.written_level(level, environment)),
            Node::Constant(name, levels) => {
                let levels = export
                    .level_list(levels)
                    .iter()
                    .map(|level| self.written_level(*level, environment))
                    .collect();
                Kind::Constant(self.name(name), levels)
            }
            Node::Application(function, argument) => Kind::Application(
                self.term(function, environment, bound),
                self.term(argument, environment, bound),
            ),
            Node::Binding(binder, name, domain, body) => Kind::Binding(
                binder,
                self.name(name),
                self.term(domain, environment, bound),
                self.term(body, environment, bound + 1),
            ),
            Node::Let(name, ty, value, body) => {
                let [ty, value] = [ty, value].map(|part| self.term(part, environment, bound));
                Kind::Let(self.name(name), ty, value, self.term(body, environment, bound + 1))
            }
            Node::Projection(structure, field, subject) => Kind::Projection(
                self.name(structure),
                field,
                self.term(subject, environment, bound),
            ),
            Node::Number(position) => Kind::Number(export.number(position).clone()),
            Node::Text(position) => Kind::Text(export.text(position).into()),
        })
    }
}

impl Machine<'_> {
    fn quoter(&self) -> Quoter<'_> {
        Quoter { machine: self, budget: SHOWN_NODES }
    }

    fn rejection(
        &self,
        condition: Condition,
        first: Option<(&'static str, Term)>,
        values: &[(&'static str, Value)],
    ) -> Failure {
        let details = first
            .into_iter()
            .chain(values.iter().map(|(label, value)| (*label, self.quoter().value(*value))));
        let declaration =
            self.declaration.map_or(name::ROOT, |name| self.program.export.name(name));
        Failure::Rejected(Box::new(TypeError {
            declaration,
            condition,
            details: details.collect(),
        }))
    }

    #[cold]
    pub(super) fn broken(&self, condition: Condition, values: &[(&'static str, Value)]) -> Failure {
        self.rejection(condition, None, values)
    }

    #[cold]
    pub(super) fn broken_at_name(&self, condition: Condition, name: NameId) -> Failure {
        self.rejection(
            condition,
            Some(("name", Term::constant(self.program.export.name(name), []))),
            &[],
        )
    }

    /// An error about a term. The type of a lambda among the values is spelled out, as far as that takes no error.
    #[cold]
    pub(super) fn broken_at(
        &mut self,
        condition: Condition,
        term: TermId,
        environment: Environment,
        values: &[(&'static str, Value)],
    ) -> Failure {
        let mut failure = self.rejection(
            condition,
            Some(("term", self.quoter().term(term, environment, 0))),
            &[],
        );
        if let Failure::Rejected(error) = &mut failure {
            error.details.extend(
                values.iter().map(|(label, value)| (*label, self.spell_out(*value, SHOWN_NODES))),
            );
        }
        failure
    }

    fn spell_out(&mut self, ty: Value, budget: u32) -> Term {
        if let Form::TypeOfLambda(term, _) = self.form(ty)
            && let Node::Binding(_, name, ..) = self.program.node(term)
            && budget > 0
            && let Ok(domain) = self.domain(ty)
            && let number = self.cell(ty).depth
            && let variable = self.value(Form::Variable(number, domain))
            && let Ok(codomain) = self.codomain(ty, variable)
        {
            let domain = self.quoter().value(domain);
            self.variable_names.resize(number as usize, name);
            self.variable_names.push(name);
            let name = self.program.export.name(name);
            let body = bind_name(&self.spell_out(codomain, budget - 1), &name, 0);
            return Term::new(Kind::Binding(Binder::Product, name, domain, body));
        }
        self.quoter().value(ty)
    }
}

/// The term with a bound variable wherever a variable of this name is shown.
fn bind_name(term: &Term, name: &Name, index: u32) -> Term {
    match term.kind() {
        Kind::Constant(own, _) if own == name => Term::variable(index),
        _ => term.descend(|| term.map(|child, bound| bind_name(child, name, index + bound))),
    }
}
