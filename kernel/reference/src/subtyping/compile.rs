//! From equations to `case` (section 9.8): as printed, and repaired so that the result is always well formed.

use super::environment::obligation;
use super::patterns::split;
use crate::algebraic::substitution::instantiate;
use lemmafuzz_syntax::algebraic::{Constructor, Equation, Failure, Kind, Term, Type};
use lemmafuzz_syntax::subtyping::{Certificate, Environment, Function, Scope, System};
use lemmafuzz_syntax::{Fuel, Name, OutOfFuel, deep};
use rustc_hash::FxHashSet;

/// An equation, part of the way through Figure 9.8. A variable of the result is known by its level.
#[derive(Clone)]
struct Row<'a> {
    /// The patterns still to match, the first last. `None` is a variable that the body does not know.
    patterns: Vec<Option<&'a Term>>,
    /// What stands for each variable of the patterns matched so far.
    bound: Vec<usize>,
    body: &'a Term,
}

/// For each variable in scope, the constructor and the first of its arguments, if a `case` has found them.
type Known = Vec<Option<(Constructor, usize)>>;

/// The variable, or `c x⃗` in its place.
fn value(known: &Known, level: usize) -> Term {
    let Some((constructor, first)) = &known[level] else {
        return Term::var((known.len() - 1 - level) as u32);
    };
    let arguments = (*first..first + constructor.arity).map(|it| deep(|| value(known, it)));
    Term::from(Kind::Con(constructor.clone())).apply(arguments)
}

/// `compile(x⃗, rows)`, with the first variable last. Precondition: there is a row.
fn compile_rows(
    known: &mut Known,
    mut variables: Vec<usize>,
    mut rows: Vec<Row<'_>>,
    fuel: &mut Fuel,
) -> Result<Term, OutOfFuel> {
    let Some(variable) = variables.pop() else {
        let values = Vec::from_iter(rows[0].bound.iter().map(|&level| value(known, level)));
        fuel.spend(values.iter().map(|it| it.size() as u64).sum())?;
        return instantiate(rows[0].body, &values, fuel);
    };
    let heads = Vec::from_iter(rows.iter_mut().map(|row| {
        let pattern = row.patterns.pop().flatten()?;
        split(pattern).or_else(|| {
            row.bound.push(variable);
            None
        })
    }));
    let (mut seen, mut branches) = (FxHashSet::default(), Vec::new());
    for &(constructor, _) in heads.iter().flatten().filter(|head| seen.insert(head.0)) {
        fuel.spend(
            (rows.len() * (4 + variables.len() + constructor.arity + rows[0].bound.len())) as u64,
        )?;
        let rest = rows
            .iter()
            .zip(&heads)
            .filter(|(_, head)| head.as_ref().is_none_or(|it| it.0 == constructor));
        let rest = rest.map(|(row, head)| {
            let (mut row, parts) = (row.clone(), (0..constructor.arity).rev());
            row.patterns.extend(parts.map(|index| head.as_ref().map(|it| it.1[index])));
            row
        });
        let fresh = known.len()..known.len() + constructor.arity;
        known[variable] = Some((constructor.clone(), fresh.start));
        known.resize(fresh.end, None);
        let variables = variables.iter().copied().chain(fresh.clone().rev()).collect();
        let body = deep(|| compile_rows(known, variables, rest.collect(), fuel))?;
        known.truncate(fresh.start);
        known[variable] = None;
        let branch =
            fresh.rfold(body, |body, level| Term::lam(Name::fixed("x").numbered(level + 1), body));
        branches.push((constructor.clone(), branch));
    }
    if branches.is_empty() {
        return deep(|| compile_rows(known, variables, rows, fuel));
    }
    Ok(Kind::Case(value(known, variable), branches).into())
}

/// `λx. compile([x], Eqs(equations))`. Precondition: there is an equation, and no two overlap.
pub fn compile(equations: &[Equation], fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
    let rows = equations.iter().map(|it| Row {
        patterns: vec![Some(&it.pattern)],
        bound: vec![],
        body: &it.body,
    });
    Ok(Term::lam("x1", compile_rows(&mut vec![None], vec![0], rows.collect(), fuel)?))
}

fn compiled(scope: &Scope, environment: Environment) -> Scope {
    Scope { system: System::Def, environment: environment.into(), ..scope.clone() }
}

/// `translate`, as in Figure 9.7. Precondition: the environment is well formed.
pub fn translate(scope: &Scope, fuel: &mut Fuel) -> Result<Scope, OutOfFuel> {
    let functions = scope.environment.functions().iter().map(|it| {
        Ok(Function::defined(it.name.clone(), it.types.clone(), compile(&it.equations, fuel)?))
    });
    Ok(compiled(scope, functions.collect::<Result<_, _>>()?))
}

/// Finds a typing of `Γ ⊢ e : τ`.
pub type Typist<'a> = &'a dyn Fn(&Scope, &Term, &Type) -> Result<Certificate, Failure>;

/// The repaired compiler. It makes a function for each type, from the equations that apply at that type, and sends
/// each call to the one that its typing chose.
pub struct Specializer<'a> {
    scope: &'a Scope,
    /// For each function, a name for each type.
    names: Vec<Vec<Name>>,
}

impl<'a> Specializer<'a> {
    /// A function with one type keeps its name, and the others become `f_1`, `f_2` and so on.
    pub fn new(scope: &'a Scope) -> Self {
        let mut taken = FxHashSet::from_iter(scope.context.iter().map(|it| it.0.clone()));
        let names =
            scope.environment.functions().iter().map(|function| match function.types.len() {
                1 => vec![function.name.clone()],
                count => Vec::from_iter((1..=count).map(|number| {
                    let mut text = format!("{}_{number}", function.name);
                    while scope.is_constant(&text.as_str().into())
                        || !taken.insert(text.as_str().into())
                    {
                        text.push('\'');
                    }
                    text.as_str().into()
                })),
            });
        Self { scope, names: names.collect() }
    }

    /// The term with each function symbol replaced as its typing says.
    pub fn term(&self, term: &Term, certificate: &Certificate) -> Term {
        self.resolve(term, &mut certificate.annotation().into_iter())
    }

    fn resolve(&self, term: &Term, tags: &mut impl Iterator<Item = usize>) -> Term {
        let tag = tags.next().unwrap_or_default();
        if let Kind::Con(symbol) = term.kind()
            && let Some(function) = self.scope.environment.index(&symbol.name)
        {
            return Kind::Con(Constructor::function(self.names[function][tag].clone())).into();
        }
        term.map(|child, _| self.resolve(child, tags))
    }

    /// The scope in `cs-def`. Precondition: the environment is well formed.
    pub fn scope(&self, typist: Typist<'_>, fuel: &mut Fuel) -> Result<Scope, Failure> {
        let mut environment = Environment::default();
        for (function, names) in self.scope.environment.functions().iter().zip(&self.names) {
            for (ty, name) in function.types.iter().zip(names) {
                let mut equations = Vec::new();
                for equation in &function.equations {
                    let Some((inner, result)) = obligation(self.scope, equation, ty) else {
                        continue;
                    };
                    let body = self.term(&equation.body, &typist(&inner, &equation.body, result)?);
                    equations.push(Equation { body, ..equation.clone() });
                }
                environment.declare(Function::defined(
                    name.clone(),
                    vec![ty.clone()],
                    compile(&equations, fuel)?,
                ));
            }
        }
        Ok(compiled(self.scope, environment))
    }
}
