//! Values, and the ways between them and terms.

use super::{Checker, Mistake};
use lemmafuzz_campaign::heartbeat;
use lemmafuzz_syntax::pts::{Binder, Sort, Term};
use lemmafuzz_syntax::{Name, deep};
use std::hash::{Hash, Hasher};
use std::rc::Rc;
use std::sync::Arc;

pub(super) type Value = Rc<Form>;

/// The values of the variables in scope, outermost first.
pub(super) type Environment = Rc<Vec<Value>>;

pub(super) enum Form {
    Sort(Sort),
    Lam(Closure),
    Pi(Closure),
    /// A variable, by its level, with its arguments.
    Stuck(usize, Vec<Value>),
    /// A definition with its arguments, which unfolds only when it has to.
    Folded(Rc<Definition>, Vec<Value>),
}

#[derive(Clone)]
pub(super) struct Closure {
    pub node: Arc<Binder>,
    pub environment: Environment,
}

pub(super) struct Definition {
    pub serial: usize,
    pub level: usize,
    pub name: Name,
    value: Value,
}

/// A value that is compared by its address. Holding it keeps the address unique.
pub(super) struct Address(Value);

impl PartialEq for Address {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Address {}

impl Hash for Address {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Rc::as_ptr(&self.0).hash(state);
    }
}

pub(super) fn variable(level: usize) -> Value {
    Rc::new(Form::Stuck(level, Vec::new()))
}

fn extended(values: &[Value], last: Value) -> Vec<Value> {
    values.iter().cloned().chain([last]).collect()
}

impl Checker<'_> {
    pub(super) fn evaluate_here(&mut self, term: &Term) -> Value {
        self.evaluate(term, &self.environment.clone())
    }

    /// A call in tail position is a loop, so that a term with no normal form takes no stack.
    fn evaluate(&mut self, term: &Term, environment: &Environment) -> Value {
        let (mut term, mut environment) = (term.clone(), environment.clone());
        loop {
            heartbeat();
            let (body, value) = match &term {
                Term::Sort(sort) => return Rc::new(Form::Sort(*sort)),
                // Only a mistake lets an unbound variable get this far.
                Term::Var(index) => {
                    let value = environment.iter().nth_back(*index as usize);
                    return value.map_or_else(|| variable(0), Rc::clone);
                }
                Term::Lam(node) => {
                    return Rc::new(Form::Lam(Closure { node: node.clone(), environment }));
                }
                Term::Pi(node) => {
                    return Rc::new(Form::Pi(Closure { node: node.clone(), environment }));
                }
                Term::App(node) => {
                    let [function, argument] = [&node.function, &node.argument]
                        .map(|part| deep(|| self.evaluate(part, &environment)));
                    let Form::Lam(closure) = &*function else {
                        return self.apply(&function, argument);
                    };
                    environment = closure.environment.clone();
                    (closure.node.body.clone(), argument)
                }
                Term::Let(node) if term.as_annotation().is_some() => {
                    return deep(|| self.evaluate(&node.value, &environment));
                }
                Term::Let(node) => {
                    (node.body.clone(), deep(|| self.define(&node.name, &node.value, &environment)))
                }
            };
            environment = Rc::new(extended(&environment, value));
            term = body;
        }
    }

    /// The value of the variable that a `let` adds to this environment.
    pub(super) fn define(&mut self, name: &Name, value: &Term, environment: &Environment) -> Value {
        let value = self.evaluate(value, environment);
        let (serial, level) = (self.serial(), environment.len());
        let definition = Definition { serial, level, name: name.clone(), value };
        Rc::new(Form::Folded(Rc::new(definition), Vec::new()))
    }

    pub(super) fn apply(&mut self, function: &Value, argument: Value) -> Value {
        match &**function {
            Form::Lam(closure) => self.body(closure, argument),
            Form::Stuck(level, spine) => Rc::new(Form::Stuck(*level, extended(spine, argument))),
            Form::Folded(head, spine) => {
                Rc::new(Form::Folded(head.clone(), extended(spine, argument)))
            }
            // Only a mistake lets such an application get this far.
            Form::Sort(_) | Form::Pi(_) => function.clone(),
        }
    }

    pub(super) fn domain(&mut self, closure: &Closure) -> Value {
        self.evaluate(&closure.node.domain, &closure.environment)
    }

    pub(super) fn body(&mut self, closure: &Closure, argument: Value) -> Value {
        self.evaluate(&closure.node.body, &Rc::new(extended(&closure.environment, argument)))
    }

    /// The value with no definition at its head.
    pub(super) fn unfold(&mut self, value: &Value) -> Value {
        let mut value = value.clone();
        while let Form::Folded(head, spine) = &*value {
            heartbeat();
            value = self.unfold_once(head, spine);
        }
        value
    }

    fn unfold_once(&mut self, head: &Definition, spine: &[Value]) -> Value {
        // Under the mistake, each argument has the same key.
        let keyed = |it| if self.has(Mistake::UnfoldingCachedByHead) { &head.value } else { it };
        let key = (head.serial, spine.iter().map(|it| Address(keyed(it).clone())).collect());
        if let Some(known) = self.unfoldings.get(&key) {
            return known.clone();
        }
        let applied = spine.iter().fold(head.value.clone(), |f, it| self.apply(&f, it.clone()));
        self.unfoldings.insert(key, applied.clone());
        applied
    }

    /// The normal form under `depth` variables, in which the definitions that are in scope stay folded.
    pub(super) fn quote(&mut self, value: &Value, depth: usize) -> Term {
        heartbeat();
        deep(|| match &**value {
            Form::Sort(sort) => Term::Sort(*sort),
            Form::Lam(closure) => self.quote_binder(closure, depth, Term::lam),
            Form::Pi(closure) => self.quote_binder(closure, depth, Term::pi),
            Form::Stuck(level, spine) => self.quote_spine(*level, spine, depth),
            Form::Folded(head, spine) if self.is_in_scope(head) => {
                self.quote_spine(head.level, spine, depth)
            }
            Form::Folded(..) => {
                let unfolded = self.unfold(value);
                self.quote(&unfolded, depth)
            }
        })
    }

    fn is_in_scope(&self, definition: &Rc<Definition>) -> bool {
        let holder = self.environment.get(definition.level).map(|value| &**value);
        matches!(holder, Some(Form::Folded(head, _)) if Rc::ptr_eq(head, definition))
    }

    fn quote_binder(
        &mut self,
        closure: &Closure,
        depth: usize,
        build: fn(Name, Term, Term) -> Term,
    ) -> Term {
        let (domain, body) = (self.domain(closure), self.body(closure, variable(depth)));
        build(closure.node.name.clone(), self.quote(&domain, depth), self.quote(&body, depth + 1))
    }

    fn quote_spine(&mut self, level: usize, spine: &[Value], depth: usize) -> Term {
        let head = Term::Var(depth.saturating_sub(level + 1) as u32);
        spine
            .iter()
            .fold(head, |function, argument| Term::app(function, self.quote(argument, depth)))
    }
}
