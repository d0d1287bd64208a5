//! From values back to terms.

use super::evaluate::{ALLOCATION, Environment, Handle, Machine, Value};
use lemmafuzz_syntax::algebraic::{Binding, Kind, Term};
use lemmafuzz_syntax::{OutOfFuel, deep};

/// The deepest nesting of a normal form, which bounds the stack.
const MAX_LEVELS: usize = 1_000_000;

impl Machine<'_> {
    /// The normal form of a term at this depth under this many new binders, at this level of the result.
    pub fn open(
        &mut self,
        body: &Term,
        environment: Environment,
        (depth, binders): (usize, usize),
        level: usize,
    ) -> Result<Term, OutOfFuel> {
        let inner = (depth..depth + binders).try_fold(environment, |inner, level| {
            let variable = self.push(Value::Variable(level))?;
            self.extend(inner, variable)
        })?;
        let value = self.evaluate(body, inner)?;
        self.quote(value, depth + binders, level)
    }

    fn quote(&mut self, value: Handle, depth: usize, level: usize) -> Result<Term, OutOfFuel> {
        self.fuel.spend(3 * ALLOCATION)?;
        let level = Some(level + 1).filter(|&it| it <= MAX_LEVELS).ok_or_else(OutOfFuel::now)?;
        let kind = deep(|| match self.value(value).clone() {
            Value::Variable(own) => Ok(Kind::Var((depth - 1 - own) as u32)),
            Value::Applied(function, argument) => Ok(Kind::App(
                self.quote(function, depth, level)?,
                self.quote(argument, depth, level)?,
            )),
            Value::Closure(term, environment, index) => match term.kind() {
                Kind::Lam(name, body) => {
                    Ok(Kind::Lam(name.clone(), self.open(body, environment, (depth, 1), level)?))
                }
                Kind::Rec(_, bindings) => {
                    let normal = bindings.iter().map(|Binding { name, body, .. }| {
                        let body = self.open(body, environment, (depth, bindings.len()), level)?;
                        Ok(Binding { name: name.clone(), annotation: None, body })
                    });
                    Ok(Kind::Rec(index as usize, normal.collect::<Result<_, OutOfFuel>>()?))
                }
                constant => Ok(constant.clone()),
            },
            Value::Stuck(case, environment, scrutinee) => {
                let mut kind = case.kind().clone();
                if let Kind::Case(analysed, branches) = &mut kind {
                    *analysed = self.quote(scrutinee, depth, level)?;
                    for (_, branch) in branches {
                        *branch = self.open(branch, environment, (depth, 0), level)?;
                    }
                }
                Ok::<_, OutOfFuel>(kind)
            }
        })?;
        Ok(kind.into())
    }
}
