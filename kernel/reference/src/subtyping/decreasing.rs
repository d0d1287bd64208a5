//! The criterion for termination (Definitions 9.4.2 and 9.4.3).

use super::environment::Flaw;
use super::patterns::is_smaller;
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::algebraic::{Kind, Term};
use lemmafuzz_syntax::subtyping::{Environment, Scope, System};

/// Which functions are mutually dependent (Definition 9.4.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dependence {
    /// Each occurs in the other, as printed.
    Direct,
    /// Each can reach the other by calls.
    Transitive,
}

/// The function that the node names.
fn callee(environment: &Environment, term: &Term) -> Option<usize> {
    let Kind::Con(symbol) = term.kind() else { return None };
    environment.index(&symbol.name)
}

/// For each function, one of those that it can reach and that can reach it, the same for all of them (Kosaraju).
fn components(callees: &[Vec<usize>]) -> Vec<Option<usize>> {
    let (mut order, mut is_seen) = (Vec::new(), vec![false; callees.len()]);
    let mut pending = Vec::from_iter((0..callees.len()).map(|function| (function, false)));
    while let Some((function, is_finished)) = pending.pop() {
        if is_finished {
            order.push(function);
        } else if !std::mem::replace(&mut is_seen[function], true) {
            pending.push((function, true));
            pending.extend(callees[function].iter().map(|&callee| (callee, false)));
        }
    }
    let (mut callers, mut components) = (vec![vec![]; callees.len()], vec![None; callees.len()]);
    for (caller, callees) in callees.iter().enumerate() {
        callees.iter().for_each(|&callee| callers[callee].push(caller));
    }
    let mut pending = Vec::from_iter(order.into_iter().map(|function| (function, function)));
    while let Some((function, root)) = pending.pop() {
        if components[function].is_none() {
            components[function] = Some(root);
            pending.extend(callers[function].iter().map(|&caller| (caller, root)));
        }
    }
    components
}

/// Definition 9.4.3: in `λp. e`, each function that is mutually dependent with its own is applied to a `p' ≺ p`.
/// The fuel is for each function.
pub fn decreasing(scope: &Scope, dependence: Dependence, budget: Fuel) -> Result<(), Flaw> {
    let (environment, functions) = (&*scope.environment, scope.environment.functions());
    let callees = Vec::from_iter(functions.iter().map(|function| {
        let nodes = function.equations.iter().flat_map(|it| it.body.subterms());
        let mut callees = Vec::from_iter(nodes.filter_map(|it| callee(environment, it.0)));
        callees.sort_unstable();
        callees
    }));
    let components = components(&callees);
    for (function, declared) in functions.iter().enumerate() {
        let mut fuel = budget;
        let is_mutual = |callee: usize| match dependence {
            Dependence::Direct => callees[callee].binary_search(&function).is_ok(),
            Dependence::Transitive => components[callee] == components[function],
        };
        for (index, equation) in declared.equations.iter().enumerate() {
            let nodes = equation.body.subterms();
            for (position, &(node, binders)) in nodes.iter().enumerate() {
                if !callee(environment, node).is_some_and(is_mutual) {
                    continue;
                }
                let (at, argument) =
                    match position.checked_sub(1).map(|at| (at, nodes[at].0.kind())) {
                        Some((at, Kind::App(_, argument))) => (at, Some(argument)),
                        _ => (position, None),
                    };
                if !argument
                    .map_or(Ok(false), |it| is_smaller(it, binders, &equation.pattern, &mut fuel))?
                {
                    let mut printer = scope.printer_for(equation).abbreviated(200);
                    let pattern = printer.term(&equation.pattern);
                    let call = printer.enter(&equation.body, at).term(nodes[at].0);
                    let message = format!(
                        "in `{}`, `{call}` is no call on a pattern smaller than `{pattern}`",
                        declared.name
                    );
                    let place = (scope.system == System::Fun).then_some((index, Some(at)));
                    return Err(Flaw::Found { function, place, message });
                }
            }
        }
    }
    Ok(())
}
