//! From terms to values, with β and ζ.

use super::heap::{Arguments, Checked, Environment, Form, Machine, Value};
use super::levels::LevelList;
use super::program::{Position, UNDECLARED};
use lemmafuzz_syntax::inductive::{Binder, Condition, Node, TermId};
use smallvec::SmallVec;

impl Machine<'_> {
    #[inline]
    pub(super) fn evaluate(&mut self, term: TermId, environment: Environment) -> Checked<Value> {
        match self.program.node(term) {
            Node::Variable(index) => Ok(self.look_up(environment, index).value),
            Node::Binding(binder, ..) => {
                let close = if binder == Binder::Lambda { Form::Lambda } else { Form::Product };
                Ok(self.value(close(term, self.trim(term, environment))))
            }
            _ => self.evaluate_once(term, self.trim(term, environment)),
        }
    }

    fn evaluate_once(&mut self, term: TermId, environment: Environment) -> Checked<Value> {
        if let Some(known) = self.known_value(term, environment) {
            return Ok(known);
        }
        self.require_room()?;
        let value = self.step(|machine| machine.evaluate_node(term, environment))?;
        self.note_value(term, environment, value);
        Ok(value)
    }

    /// The term under its applications, and their arguments from the last to the first.
    #[inline]
    pub(super) fn written_spine(&self, mut term: TermId) -> (TermId, SmallVec<[TermId; 12]>) {
        let mut arguments = SmallVec::new();
        while let Node::Application(function, argument) = self.program.node(term) {
            arguments.push(argument);
            term = function;
        }
        (term, arguments)
    }

    fn evaluate_node(&mut self, term: TermId, environment: Environment) -> Checked<Value> {
        let export = self.program.export;
        let form = match self.program.node(term) {
            Node::Application(..) => {
                let (head, written) = self.written_spine(term);
                let (head, mut arguments) = (self.evaluate(head, environment)?, Arguments::new());
                for argument in written.into_iter().rev() {
                    arguments.push(self.evaluate(argument, environment)?);
                }
                return self.apply(head, &arguments);
            }
            Node::Let(_, _, value, body) => {
                let value = self.evaluate(value, environment)?;
                let environment = self.bind(environment, body, value);
                return self.evaluate(body, environment);
            }
            Node::Sort(level) => Form::Sort(self.evaluate_level(level, environment)?),
            Node::Constant(name, levels) => match self.program.position(name) {
                UNDECLARED => return Err(self.broken_at_name(Condition::KnownConstant, name)),
                position => Form::Constant(
                    position,
                    self.evaluate_levels(export.level_list(levels), environment)?,
                ),
            },
            Node::Projection(_, field, subject) => {
                Form::Projection(self.evaluate(subject, environment)?, field)
            }
            Node::Number(number) => return Ok(self.number(export.number(number).clone())),
            Node::Text(text) => {
                Form::Text(*self.text_positions.entry(export.text(text)).or_insert(text))
            }
            Node::Variable(_) | Node::Binding(..) => return self.evaluate(term, environment),
        };
        Ok(self.value(form))
    }

    pub(super) fn apply(&mut self, mut function: Value, mut arguments: &[Value]) -> Checked<Value> {
        while let Form::Lambda(term, environment) = self.form(function)
            && !arguments.is_empty()
        {
            (function, arguments) = self.enter(term, environment, arguments)?;
        }
        Ok(arguments.iter().fold(function, |function, argument| {
            self.value(Form::Application(function, *argument))
        }))
    }

    /// Evaluates a term, with arguments for as many lambdas as it starts with. It also gives the arguments that are left.
    #[inline]
    fn enter<'b>(
        &mut self,
        mut term: TermId,
        mut environment: Environment,
        mut arguments: &'b [Value],
    ) -> Checked<(Value, &'b [Value])> {
        while let (Node::Binding(Binder::Lambda, _, _, body), [first, rest @ ..]) =
            (self.program.node(term), arguments)
        {
            environment = self.bind(environment, body, *first);
            (term, arguments) = (body, rest);
        }
        Ok((self.evaluate(term, environment)?, arguments))
    }

    /// Evaluates a part of a constant's declaration at these levels, and applies it.
    pub(super) fn instantiate(
        &mut self,
        constant: Position,
        term: TermId,
        levels: LevelList,
        arguments: &[Value],
    ) -> Checked<Value> {
        // A thread may get here before another has rejected that declaration.
        if self.program.summary(term).loose > 0 {
            return Err(self.broken(Condition::BoundVariable, &[]));
        }
        let root = match self.program.summary(term).has_level_parameters() {
            true => self
                .root(&self.program.constants[constant as usize].header.level_parameters, levels),
            false => Environment::EMPTY,
        };
        let (function, arguments) = self.enter(term, root, arguments)?;
        self.apply(function, arguments)
    }
}
