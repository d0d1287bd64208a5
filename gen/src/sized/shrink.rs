//! Variants of a case for the shrinker. They are in scope, but need not be well typed.

use super::fuel_for;
use lemmafuzz_reference::algebraic::reduction::contract;
use lemmafuzz_reference::algebraic::substitution::{instantiate, occurrences, substitute};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::sized::{
    Case, Constructor, Datatype, Form, Kind, Scope, Signature, Stage, Term, Type,
};
use std::sync::Arc;

/// The variants, the most promising first.
pub fn smaller(case: &Case) -> Vec<Case> {
    let (scope, mut variants) = (&case.scope, Vec::new());
    let all = scope.signature.datatypes().iter().flat_map(|datatype| &datatype.variants);
    let constructors = Vec::from_iter(all.map(|variant| variant.constructor()));
    let variables = scope.declarations().len() as u32;
    let with = |term: Term, ty: &Option<Type>| Case { scope: scope.clone(), term, ty: ty.clone() };
    variants.extend(case.ty.is_some().then(|| with(case.term.clone(), &None)));
    variants.extend(parts(&case.term).into_iter().map(|part| with(part, &None)));
    variants.extend((0..variables).filter_map(|index| without_assumption(case, index)));
    variants.extend(signatures(case).into_iter().filter(is_declared));
    let terms = terms(&case.term, variables, &constructors).into_iter();
    variants.extend(terms.map(|term| with(term, &case.ty)));
    variants.extend(retyped(case));
    variants
}

/// The body of this many binders, if it uses none of them.
fn strengthen(body: &Term, binders: u32) -> Option<Term> {
    let is_free = (0..binders).all(|index| occurrences(body, index).is_empty());
    let values = vec![Term::var(0); binders as usize];
    instantiate(is_free.then_some(body)?, &values, &mut fuel_for(body.size())).ok()
}

/// The proper subterms that can stand in the term's place.
fn parts(term: &Term) -> Vec<Term> {
    let subterms = term.subterms().into_iter().skip(1).take(60);
    subterms.filter_map(|(part, binders)| strengthen(part, binders)).collect()
}

/// The term with one subterm replaced by a part of it, by a leaf or by its contractum, or with one argument or one
/// annotation less. `variables` is the length of its context.
pub fn terms(whole: &Term, variables: u32, constructors: &[Constructor]) -> Vec<Term> {
    let mut variants = Vec::new();
    for (position, (old, binders)) in whole.subterms().into_iter().enumerate() {
        // A large term has too many variants to list them all, and its first few make it smaller.
        if variants.len() > 2_000 {
            break;
        }
        let mut news = parts(old);
        news.extend((0..(variables + binders).min(6)).map(Term::var));
        let leaves = constructors.iter().filter(|it| it.arity == 0 || old.size() > 1);
        news.extend(leaves.map(|it| Kind::Con(it.clone()).into()));
        news.extend(contract(old, &mut fuel_for(old.size())).ok().flatten());
        news.extend((old.size() > 2).then(|| Term::lam("x", Term::var(0))));
        if let Kind::Rec(_, bindings) = old.kind()
            && let [binding] = &bindings[..]
        {
            let bodies = [Some(binding.body.clone()), without_argument(&binding.body)];
            news.extend(
                bodies.into_iter().flatten().map(|it| Term::rec(binding.name.clone(), None, it)),
            );
        }
        variants.extend(news.iter().filter(|new| *new != old).map(|new| whole.with(position, new)));
    }
    variants
}

/// The body `λx. λy. e` of a `letrec` without `y`, and without the second argument of each call.
fn without_argument(body: &Term) -> Option<Term> {
    fn calls(term: &Term, function: u32) -> Term {
        match term.kind() {
            Kind::App(call, _) if matches!(call.kind(), Kind::App(f, _) if *f == Term::var(function)) => {
                calls(call, function)
            }
            _ => term.map(|child, binders| calls(child, function + binders)),
        }
    }
    let Kind::Lam(name, rest) = body.kind() else { return None };
    let Kind::Lam(_, rest) = rest.kind() else { return None };
    let rest = instantiate(&calls(rest, 2), &[Term::var(0)], &mut fuel_for(rest.size()));
    Some(Term::lam(name.clone(), rest.ok()?))
}

/// The case without the assumption of this index, which becomes a `λ` if the term uses it.
fn without_assumption(case: &Case, index: u32) -> Option<Case> {
    let (old, mut scope) =
        (&case.scope, Scope::new(case.scope.system, case.scope.signature.clone()));
    let level = old.declarations().len() - 1 - index as usize;
    for (_, kept) in old.declarations().iter().enumerate().filter(|(it, _)| *it != level) {
        scope.assume(kept.name.clone(), kept.ty.clone());
    }
    if !occurrences(&case.term, index).is_empty() {
        let term = Term::lam(old.declarations()[level].name.clone(), case.term.clone());
        return (index == 0).then_some(Case { scope, term, ty: None });
    }
    let moved = |at: u32| Term::var(at - u32::from(at > index));
    let term = substitute(&case.term, &moved, &mut fuel_for(case.size()));
    Some(Case { scope, term: term.ok()?, ty: case.ty.clone() })
}

/// The type with one node replaced by one of its children, or with one stage simpler.
fn types(ty: &Type) -> Vec<Type> {
    match ty.form() {
        Form::Var(_) => Vec::new(),
        Form::Arrow(from, to) => {
            let domains = types(from).into_iter().map(|from| Type::arrow(from, to.clone()));
            let codomains = types(to).into_iter().map(|to| Type::arrow(from.clone(), to));
            [to.clone(), from.clone()].into_iter().chain(domains).chain(codomains).collect()
        }
        Form::Data(name, stage, parameters) => {
            let mut variants = parameters.clone();
            let stages =
                [Stage::INFINITY, Stage { hats: stage.hats.saturating_sub(1), ..stage.clone() }];
            let stages = stages.into_iter().filter(|it| it != stage);
            variants.extend(stages.map(|stage| Type::data(name, stage, parameters.clone())));
            for (index, parameter) in parameters.iter().enumerate() {
                variants.extend(types(parameter).into_iter().map(|simpler| {
                    let mut parameters = parameters.clone();
                    parameters[index] = simpler;
                    Type::data(name, stage.clone(), parameters)
                }));
            }
            variants
        }
    }
}

/// The case with one of its types simpler.
fn retyped(case: &Case) -> Vec<Case> {
    let (mut all, mut variants) = (Vec::new(), Vec::new());
    case.map_types(&mut |ty| {
        all.push(ty.clone());
        ty.clone()
    });
    for (chosen, ty) in all.iter().enumerate() {
        for simpler in types(ty) {
            let mut indices = 0..;
            let mut change =
                |ty: &Type| if indices.next() == Some(chosen) { &simpler } else { ty }.clone();
            variants.push(case.map_types(&mut change));
        }
    }
    variants
}

/// The case over other datatypes, with each node of its term and of its types changed to suit.
fn resigned(
    case: &Case,
    mut datatypes: Vec<Datatype>,
    change_term: &dyn Fn(Term) -> Term,
    change_type: &dyn Fn(Form) -> Form,
) -> Case {
    fn rewrite(term: &Term, change: &dyn Fn(Term) -> Term) -> Term {
        change(term.map(|child, _| rewrite(child, change)))
    }
    let mut retype = |ty: &Type| ty.rebuild(&mut |form, _| change_type(form).into());
    let variants = datatypes.iter_mut().flat_map(|datatype| &mut datatype.variants);
    variants.flat_map(|variant| &mut variant.fields).for_each(|field| *field = retype(field));
    let mut case =
        Case { term: rewrite(&case.term, change_term), ..case.clone() }.map_types(&mut retype);
    case.scope.signature = Arc::new(Signature::from_iter(datatypes));
    case
}

/// The node with a constructor replaced, and with its branch changed or dropped.
fn redeclared(
    node: Term,
    old: &Name,
    new: &Constructor,
    branch: &dyn Fn(&Term) -> Option<Term>,
) -> Term {
    match node.kind() {
        Kind::Con(it) if it.name == *old => Kind::Con(new.clone()).into(),
        Kind::Case(scrutinee, branches) => {
            let branches = branches.iter().filter_map(|(it, body)| match it.name == *old {
                true => Some((new.clone(), branch(body)?)),
                false => Some((it.clone(), body.clone())),
            });
            Kind::Case(scrutinee.clone(), branches.collect()).into()
        }
        _ => node,
    }
}

/// The branch without its `λ` of this index, if it has one that it does not use.
fn without_binder(branch: &Term, index: usize) -> Option<Term> {
    let Kind::Lam(name, body) = branch.kind() else { return None };
    match index {
        0 => strengthen(body, 1),
        _ => Some(Term::lam(name.clone(), without_binder(body, index - 1)?)),
    }
}

/// The case with one datatype, parameter, constructor or field less, or with one field simpler.
fn signatures(case: &Case) -> Vec<Case> {
    let (all, mut variants) = (case.scope.signature.datatypes(), Vec::new());
    for (at, datatype) in all.iter().enumerate() {
        let edited = |edit: &dyn Fn(&mut Datatype)| {
            let mut all = all.to_vec();
            edit(&mut all[at]);
            all
        };
        let others = Vec::from_iter(all.iter().filter(|it| it.name != datatype.name).cloned());
        variants.push(resigned(case, others.clone(), &|term| term, &|form| form));
        for other in others.iter().filter(|other| other.parameters.is_empty()) {
            let merge = |term| {
                datatype.variants.iter().zip(other.variants.iter().cycle()).fold(
                    term,
                    |term, (old, new)| {
                        redeclared(term, &old.name, &new.constructor(), &|it| Some(it.clone()))
                    },
                )
            };
            variants.push(resigned(case, others.clone(), &merge, &|form| match form {
                Form::Data(name, stage, _) if name == datatype.name => {
                    Form::Data(other.name.clone(), stage, Vec::new())
                }
                form => form,
            }));
        }
        let plain = edited(&|it| it.parameters.clear());
        variants.push(resigned(case, plain, &|term| term, &|form| match form {
            Form::Data(name, stage, _) if name == datatype.name => {
                Form::Data(name, stage, Vec::new())
            }
            form => form,
        }));
        for (index, variant) in datatype.variants.iter().enumerate() {
            let name = &variant.name;
            if let Some(other) = datatype.variants.iter().find(|other| other.name != *name) {
                let fewer = edited(&|it| drop(it.variants.remove(index)));
                let change = |term| redeclared(term, name, &other.constructor(), &|_| None);
                variants.push(resigned(case, fewer, &change, &|form| form));
            }
            for (field, ty) in variant.fields.iter().enumerate() {
                let new = Constructor { name: name.clone(), arity: variant.fields.len() - 1 };
                let change = |term: Term| match (term.kind(), term.spine()) {
                    // The new arity shows that the argument has been dropped, so that the next one is kept.
                    (Kind::App(function, _), (head, arguments))
                        if arguments.len() == field + 1
                            && matches!(head.kind(), Kind::Con(it) if it.name == *name && it.arity > new.arity) =>
                    {
                        Term::from(Kind::Con(new.clone()))
                            .apply(function.spine().1.into_iter().cloned())
                    }
                    (Kind::Con(_), _) => term.clone(),
                    _ => redeclared(term.clone(), name, &new, &|it| {
                        without_binder(it, field).or(Some(it.clone()))
                    }),
                };
                let fewer = edited(&|it| drop(it.variants[index].fields.remove(field)));
                variants.push(resigned(case, fewer, &change, &|form| form));
                for simpler in types(ty) {
                    let changed = edited(&|it| it.variants[index].fields[field] = simpler.clone());
                    variants.push(resigned(case, changed, &|term| term, &|form| form));
                }
            }
        }
    }
    variants
}

/// Whether the case can be written as a file: it uses only what is declared, as it is declared.
fn is_declared(case: &Case) -> bool {
    let signature = &case.scope.signature;
    let is_known = |it: &Constructor| {
        signature.variant(&it.name).is_some_and(|(_, variant)| variant.fields.len() == it.arity)
    };
    let is_unknown = |form: &Form, strata: usize| match form {
        Form::Data(name, _, parameters) => !signature.datatypes()[..strata]
            .iter()
            .any(|it| it.name == *name && it.parameters.len() == parameters.len()),
        _ => false,
    };
    let mut declared = case.term.subterms().into_iter().all(|(term, _)| match term.kind() {
        Kind::Con(constructor) => is_known(constructor),
        Kind::Case(_, branches) => {
            !branches.is_empty() && branches.iter().all(|it| is_known(&it.0))
        }
        _ => true,
    });
    for (stratum, datatype) in signature.datatypes().iter().enumerate() {
        let is_stray =
            |form: &Form| matches!(form, Form::Var(it) if !datatype.parameters.contains(it));
        let mut fields = datatype.variants.iter().flat_map(|variant| &variant.fields);
        declared &=
            !fields.any(|it| it.any(&mut |form| is_stray(form) || is_unknown(form, stratum + 1)));
    }
    case.map_types(&mut |ty| {
        declared &= !ty.any(&mut |form| is_unknown(form, signature.datatypes().len()));
        ty.clone()
    });
    declared
}
