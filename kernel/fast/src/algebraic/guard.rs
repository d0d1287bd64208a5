//! The guard condition of every `letrec` in a term, in one pass.
//!
//! A variable matters to at most one `letrec`, so one role for each variable stands for all the sets `F`, `{x}` and `U`.

use lemmafuzz_syntax::algebraic::{Failure, Kind, Problem, RecursivePosition, Term};
use lemmafuzz_syntax::deep;

/// What a variable is to the `letrec` at a position.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Other,
    Function(usize),
    Argument(usize),
    Component(usize),
}

/// Checks Figure 5.2, or Figure 8.5 for mutual recursion, with rule 8 repaired. A rejection is at the function's name.
pub fn check(term: &Term, is_recursive: RecursivePosition<'_>) -> Result<(), Failure> {
    Walk { roles: Vec::new(), next: 0, is_recursive }.term(term)
}

struct Walk<'a> {
    roles: Vec<Role>,
    next: usize,
    is_recursive: RecursivePosition<'a>,
}

impl Walk<'_> {
    fn role(&self, term: &Term) -> Role {
        let Kind::Var(index) = term.kind() else { return Role::Other };
        self.roles.iter().rev().nth(*index as usize).copied().unwrap_or(Role::Other)
    }

    fn head_role(&self, mut term: &Term) -> Role {
        while let Kind::App(function, _) = term.kind() {
            term = function;
        }
        self.role(term)
    }

    /// Checks a term whose leading `λ`s, as far as it has them, bind variables with these roles.
    fn binding(
        &mut self,
        mut term: &Term,
        roles: impl Iterator<Item = Role>,
    ) -> Result<(), Failure> {
        let depth = self.roles.len();
        for role in roles {
            let Kind::Lam(_, body) = term.kind() else { break };
            self.roles.push(role);
            (term, self.next) = (body, self.next + 1);
        }
        self.term(term).map(|()| self.roles.truncate(depth))
    }

    fn term(&mut self, term: &Term) -> Result<(), Failure> {
        let position = self.next;
        self.next += 1;
        deep(|| match term.kind() {
            Kind::Var(_) if matches!(self.role(term), Role::Function(_)) => {
                Err(Problem::Unguarded.at(position))
            }
            Kind::Var(_) | Kind::Con(_) => Ok(()),
            Kind::Lam(_, body) => {
                self.roles.push(Role::Other);
                self.term(body).map(|()| self.roles.truncate(self.roles.len() - 1))
            }
            Kind::App(function, argument) => {
                match self.role(function) {
                    Role::Function(owner) if self.head_role(argument) == Role::Component(owner) => {
                        self.next += 1;
                    }
                    _ => self.term(function)?,
                }
                self.term(argument)
            }
            Kind::Case(scrutinee, branches) => {
                self.term(scrutinee)?;
                let (analysed, is_recursive) = (self.head_role(scrutinee), self.is_recursive);
                branches.iter().try_for_each(|(constructor, branch)| {
                    let role = |index| match analysed {
                        Role::Argument(owner) | Role::Component(owner)
                            if is_recursive(branches, constructor, index) =>
                        {
                            Role::Component(owner)
                        }
                        _ => Role::Other,
                    };
                    self.binding(branch, (0..constructor.arity).map(role))
                })
            }
            Kind::Rec(_, bindings) => {
                let depth = self.roles.len();
                self.roles.resize(depth + bindings.len(), Role::Function(position));
                for binding in bindings {
                    if !matches!(binding.body.kind(), Kind::Lam(..)) {
                        let reason = "the body of a `letrec` must start with `λ`";
                        return Err(Problem::Recursion(reason).at(position));
                    }
                    self.binding(&binding.body, [Role::Argument(position)].into_iter())?;
                }
                self.roles.truncate(depth);
                Ok(())
            }
        })
    }
}
