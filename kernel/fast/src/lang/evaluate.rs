//! The interpreter (section 5): normal order, with the value of each argument and definition shared.

use super::heap::{Code, Environment, Frame, Heap, State, Thunk};
use lemmafuzz_syntax::OutOfFuel;
use lemmafuzz_syntax::lang::{Let, Match, Operator, Term};

enum Control {
    Enter(Thunk),
    Evaluate(Term, Environment),
    Return(Thunk),
}

enum Job {
    Update(Thunk),
    Resume(Frame),
}

impl Heap {
    /// The weak head normal form. The stack is a vector, so a program may recurse as deeply as its fuel allows.
    ///
    /// After an error, thunks may be left running until their region is freed.
    pub fn force(&mut self, thunk: Thunk) -> Result<Thunk, OutOfFuel> {
        let (mut control, mut stack) = (Control::Enter(thunk), Vec::new());
        loop {
            self.spend_holding(1, stack.capacity() * size_of::<Job>())?;
            control = match control {
                Control::Enter(thunk) => match self.state(thunk) {
                    State::Evaluated(value) => Control::Return(value),
                    // It needs its own value, so no amount of fuel would do.
                    State::Running => return Err(OutOfFuel::now()),
                    State::Suspended => self.enter(thunk, &mut stack),
                },
                Control::Evaluate(term, environment) => self.step(term, environment, &mut stack),
                Control::Return(value) => match stack.pop() {
                    None => return Ok(value),
                    Some(Job::Update(thunk)) => {
                        self.set_state(thunk, State::Evaluated(value));
                        Control::Return(value)
                    }
                    Some(Job::Resume(frame)) => self.resume(value, frame, &mut stack)?,
                },
            };
        }
    }

    fn enter(&mut self, thunk: Thunk, stack: &mut Vec<Job>) -> Control {
        self.set_state(thunk, State::Running);
        stack.push(Job::Update(thunk));
        match self.code(thunk).clone() {
            Code::Recursion(Term::Let(node), environment) => {
                Control::Evaluate(node.value.clone(), self.push(environment, thunk))
            }
            Code::Closure(term, environment) | Code::Recursion(term, environment) => {
                Control::Evaluate(term, environment)
            }
            Code::Variable(_, Some(definition)) => Control::Enter(definition),
            Code::Variable(_, None) => Control::Return(thunk),
            Code::Eliminate(inner, frame) => {
                stack.push(Job::Resume(frame));
                Control::Enter(inner)
            }
        }
    }

    fn step(&mut self, term: Term, environment: Environment, stack: &mut Vec<Job>) -> Control {
        let (frame, inner) = match &term {
            Term::Var(index) => return Control::Enter(self.lookup(environment, *index)),
            Term::Let(node) => {
                return Control::Evaluate(node.body.clone(), self.bind_let(node, environment));
            }
            Term::App(node) => {
                (Frame::Argument(self.delay(&node.argument, environment)), &node.function)
            }
            Term::Case(node) => (Frame::Match(term.clone(), environment), &node.scrutinee),
            _ => return Control::Return(self.value(Code::Closure(term, environment))),
        };
        stack.push(Job::Resume(frame));
        Control::Evaluate(inner.clone(), environment)
    }

    /// The environment of the body of a `let`.
    pub fn bind_let(&mut self, node: &Let, environment: Environment) -> Environment {
        let thunk = if node.is_recursive() {
            self.allocate(Code::Recursion(node.around(node.value.clone()), environment))
        } else {
            let inside = self.push(environment, Heap::NOTHING);
            self.delay(&node.value, inside)
        };
        self.push(environment, thunk)
    }

    fn resume(
        &mut self,
        value: Thunk,
        frame: Frame,
        stack: &mut Vec<Job>,
    ) -> Result<Control, OutOfFuel> {
        let next = match (self.code(value), &frame) {
            (Code::Closure(Term::Lam(node), environment), &Frame::Argument(argument)) => {
                Some(Control::Evaluate(node.body.clone(), self.push(*environment, argument)))
            }
            (&Code::Eliminate(function, Frame::Argument(left)), &Frame::Argument(right)) => {
                match self.closure(function) {
                    Some((&Term::Operator(operator), _)) => {
                        stack.push(Job::Resume(Frame::Left(operator, right)));
                        Some(Control::Enter(left))
                    }
                    _ => None,
                }
            }
            (&Code::Closure(Term::Literal(left), _), &Frame::Left(operator, right)) => {
                stack.push(Job::Resume(Frame::Right(operator, left)));
                Some(Control::Enter(right))
            }
            (&Code::Closure(Term::Literal(right), _), &Frame::Right(operator, left)) => {
                let operation = match operator {
                    Operator::Add => i64::wrapping_add,
                    Operator::Subtract => i64::wrapping_sub,
                    Operator::Multiply => i64::wrapping_mul,
                };
                Some(Control::Return(self.constant(Term::Literal(operation(left, right)))))
            }
            (_, Frame::Match(Term::Case(node), environment)) => {
                self.select(value, node, *environment)?
            }
            _ => None,
        };
        Ok(next.unwrap_or_else(|| Control::Return(self.value(Code::Eliminate(value, frame)))))
    }

    /// The level and the arguments of a value that is a variable applied to some.
    pub fn applied_variable(&self, mut value: Thunk) -> Option<(u32, Vec<Thunk>)> {
        let mut arguments = Vec::new();
        while let &Code::Eliminate(function, Frame::Argument(argument)) = self.code(value) {
            arguments.push(argument);
            value = function;
        }
        arguments.reverse();
        Some((self.level(value)?, arguments))
    }

    pub fn level(&self, thunk: Thunk) -> Option<u32> {
        if let Code::Variable(level, _) = self.code(thunk) { Some(*level) } else { None }
    }

    fn select(
        &mut self,
        value: Thunk,
        node: &Match,
        environment: Environment,
    ) -> Result<Option<Control>, OutOfFuel> {
        let Some((level, arguments)) = self.applied_variable(value) else { return Ok(None) };
        self.spend((arguments.len() + node.alternatives.len() / 8) as u64)?;
        let taken = node.alternatives.iter().find(|alternative| {
            alternative.names.len() == arguments.len()
                && matches!(alternative.constructor, Term::Var(index)
                    if self.level(self.lookup(environment, index)) == Some(level))
        });
        Ok(taken.map(|alternative| {
            let inside = arguments.into_iter().fold(environment, |rest, it| self.push(rest, it));
            Control::Evaluate(alternative.body.clone(), inside)
        }))
    }
}
