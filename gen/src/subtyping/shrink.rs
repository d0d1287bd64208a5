//! Smaller variants of a case. Each can be printed and read back.

use crate::sized::fuel_for;
use crate::sized::shrink::terms;
use lemmafuzz_reference::algebraic::substitution::{occurrences, substitute};
use lemmafuzz_reference::subtyping::patterns::{overlap, split};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::algebraic::{Constructor, Datatype, Equation, Form, Kind, Term, Type};
use lemmafuzz_syntax::subtyping::{Case, Function, Signature, System, number_variables};
use std::sync::Arc;

/// A case, taken apart.
#[derive(Clone)]
struct Parts {
    datatypes: Vec<Datatype>,
    axioms: Vec<(Name, Name)>,
    functions: Vec<Function>,
    context: Vec<(Name, Type)>,
    term: Term,
    ty: Option<Type>,
}

impl Parts {
    fn types(&mut self) -> impl Iterator<Item = &mut Type> {
        let fields =
            self.datatypes.iter_mut().flat_map(|it| &mut it.variants).flat_map(|it| &mut it.fields);
        let declared = self.functions.iter_mut().flat_map(|it| &mut it.types);
        fields
            .chain(declared)
            .chain(self.context.iter_mut().map(|it| &mut it.1))
            .chain(&mut self.ty)
    }

    fn terms(&mut self) -> impl Iterator<Item = &mut Term> {
        let equations = self.functions.iter_mut().flat_map(|it| &mut it.equations);
        equations.flat_map(|it| [&mut it.pattern, &mut it.body]).chain([&mut self.term])
    }

    /// Drops each equation and each branch for a constructor, and puts another term wherever else it stands.
    fn forget(&mut self, name: &Name, other: &Term) {
        fn go(term: &Term, name: &Name, other: &Term) -> Term {
            let term = term.map(|child, _| go(child, name, other));
            match term.kind() {
                _ if split(&term).is_some_and(|it| it.0.name == *name) => other.clone(),
                Kind::Case(scrutinee, branches) => Kind::Case(
                    scrutinee.clone(),
                    branches.iter().filter(|it| it.0.name != *name).cloned().collect(),
                )
                .into(),
                _ => term,
            }
        }
        for function in &mut self.functions {
            function
                .equations
                .retain(|it| go(&it.pattern, name, &Term::var(u32::MAX)) == it.pattern);
        }
        self.terms().for_each(|term| *term = go(term, name, other));
    }

    /// The case, if every name in it is declared.
    fn assemble(mut self, old: &Case) -> Option<Case> {
        let index = |name: &Name| self.datatypes.iter().position(|it| it.name == *name);
        let axioms =
            self.axioms.iter().filter_map(|(a, b)| index(a).zip(index(b)).filter(|_| a != b));
        let (axioms, known) = (Vec::from_iter(axioms), &old.scope.signature);
        let signature = match known.datatypes() == self.datatypes && known.axioms() == axioms {
            true => known.clone(),
            false => Arc::new(Signature::new(self.datatypes.clone(), axioms)),
        };
        let (constructors, functions) = (signature.constructors(), self.functions.clone());
        let is_known = |it: &Constructor| {
            constructors.contains(it) || functions.iter().any(|f| f.name == it.name)
        };
        let is_bound = |term: &Term| {
            term.subterms().iter().all(|(node, _)| match node.kind() {
                Kind::Con(it) => is_known(it),
                Kind::Case(_, branches) => {
                    !branches.is_empty() && branches.iter().all(|it| is_known(&it.0))
                }
                _ => true,
            })
        };
        let is_unbound = &mut |form: &Form| matches!(form, Form::Data(name, ..) if signature.index(name).is_none());
        let is_whole = self.terms().all(|it| is_bound(it))
            && !self.types().any(|ty| ty.any(is_unbound))
            && !self.datatypes.is_empty()
            && self.datatypes.iter().all(|it| !it.variants.is_empty())
            && functions.iter().all(|it| !it.types.is_empty());
        let mut scope = old.scope.with_context(self.context);
        (scope.signature, scope.environment) =
            (signature, Arc::new(functions.into_iter().collect()));
        is_whole.then_some(Case { scope, term: self.term, ty: self.ty })
    }
}

/// The parts of a type, and the type with a part in place of a child.
fn simpler(ty: &Type) -> Vec<Type> {
    let (children, rebuild): (_, &dyn Fn(Vec<Type>) -> Type) = match ty.form() {
        Form::Var(_) => return Vec::new(),
        Form::Arrow(from, to) => {
            (vec![from.clone(), to.clone()], &|it| Type::arrows(&it[..1], it[1].clone()))
        }
        Form::Data(name, stage, parts) => {
            (parts.clone(), &|it| Type::data(name, stage.clone(), it))
        }
    };
    let mut found = children.clone();
    for (index, child) in children.iter().enumerate().filter(|_| ty.size() < 200) {
        found.extend(
            simpler(child)
                .into_iter()
                .map(|new| rebuild([&children[..index], &[new], &children[index + 1..]].concat())),
        );
    }
    found
}

/// The term without the variable of this index, which it does not use.
fn strengthen(term: &Term, index: u32) -> Option<Term> {
    let image = |other: u32| Term::var(other - u32::from(other > index));
    substitute(term, &image, &mut fuel_for(term.size()))
        .ok()
        .filter(|_| occurrences(term, index).is_empty())
}

/// Each `letrec` without one function that nothing calls.
fn thinner(whole: &Term) -> Vec<Term> {
    let mut found = Vec::new();
    for (position, (node, _)) in whole.subterms().into_iter().enumerate() {
        let Kind::Rec(chosen, bindings) = node.kind() else { continue };
        for gone in (0..bindings.len()).filter(|gone| gone != chosen) {
            let (index, mut rest) = ((bindings.len() - 1 - gone) as u32, bindings.clone());
            rest.remove(gone);
            if rest
                .iter_mut()
                .all(|it| strengthen(&it.body, index).map(|body| it.body = body).is_some())
            {
                found.push(
                    whole.with(
                        position,
                        &Kind::Rec(chosen - usize::from(gone < *chosen), rest).into(),
                    ),
                );
            }
        }
    }
    found
}

struct Variants<'a> {
    case: &'a Case,
    parts: Parts,
    /// The constructors without arguments.
    leaves: Vec<Term>,
    found: Vec<Case>,
}

impl Variants<'_> {
    fn add(&mut self, edit: impl FnOnce(&mut Parts)) {
        let mut parts = self.parts.clone();
        edit(&mut parts);
        self.found.extend(parts.assemble(self.case));
    }

    /// The variants with another definition of one function, which names nothing new.
    fn redefine(&mut self, index: usize, definitions: impl Iterator<Item = Function>) {
        for function in definitions {
            let (mut case, mut functions) = (self.case.clone(), self.parts.functions.clone());
            functions[index] = function;
            case.scope.environment = Arc::new(functions.into_iter().collect());
            self.found.push(case);
        }
    }

    fn signature(&mut self) {
        let signature = &*self.case.scope.signature;
        for (index, gone) in signature.datatypes().iter().enumerate() {
            self.add(|it| drop(it.datatypes.remove(index)));
            for other in
                signature.of_arity(gone.parameters.len()).into_iter().filter(|&it| it != index)
            {
                let new = &signature.datatypes()[other].name;
                self.add(|it| {
                    it.datatypes.remove(index);
                    it.types().for_each(|ty| {
                        *ty = ty.rebuild(&mut |form, _| match form {
                            Form::Data(name, stage, parts) if name == gone.name => {
                                Type::data(new, stage, parts)
                            }
                            form => form.into(),
                        });
                    });
                });
            }
            (0..gone.variants.len())
                .for_each(|at| self.add(|it| drop(it.datatypes[index].variants.remove(at))));
        }
        for gone in signature.constructors() {
            for other in self.leaves.clone().iter().take(3) {
                self.add(|it| {
                    it.datatypes
                        .iter_mut()
                        .for_each(|it| it.variants.retain(|it| it.name != gone.name));
                    it.forget(&gone.name, other);
                });
            }
        }
        (0..self.parts.axioms.len()).for_each(|index| self.add(|it| drop(it.axioms.remove(index))));
    }

    fn function(&mut self, index: usize, function: &Function, constructors: &[Constructor]) {
        self.add(|it| drop(it.functions.remove(index)));
        (0..function.types.len())
            .for_each(|at| self.add(|it| drop(it.functions[index].types.remove(at))));
        if let Some(old) = function.definition().filter(|_| self.case.scope.system == System::Def) {
            let define =
                |new| Function::defined(function.name.clone(), function.types.clone(), new);
            return self.redefine(index, terms(old, 0, constructors).into_iter().map(define));
        }
        for (at, equation) in function.equations.iter().enumerate() {
            self.add(|it| drop(it.functions[index].equations.remove(at)));
            let mut bodies = terms(&equation.body, equation.names.len() as u32, constructors);
            bodies.sort_by_key(Term::size);
            self.redefine(
                index,
                bodies.into_iter().take(40).map(|body| {
                    let mut function = function.clone();
                    function.equations[at].body = body;
                    function
                }),
            );
            // A wider pattern takes the place of the equations that it covers.
            let nodes = equation.pattern.subterms().into_iter().enumerate();
            for (position, _) in
                nodes.filter(|it| equation.body.loose() == 0 && split(it.1.0).is_some())
            {
                let (pattern, count) =
                    number_variables(&equation.pattern.with(position, &Term::var(0)));
                let names = (1..=count).map(|it| Name::fixed("p").numbered(it)).collect();
                self.add(|it| {
                    let equations = &mut it.functions[index].equations;
                    equations.retain(|it| overlap(&it.pattern, &pattern).is_none());
                    equations.push(Equation { names, pattern, body: equation.body.clone() });
                });
            }
        }
    }
}

/// Variants of the case, the boldest first.
pub fn smaller(case: &Case) -> Vec<Case> {
    let (scope, constructors) = (&case.scope, case.scope.signature.constructors());
    let (datatypes, functions) = (scope.signature.datatypes(), scope.environment.functions());
    let axioms = scope
        .signature
        .axioms()
        .iter()
        .map(|&(a, b)| (datatypes[a].name.clone(), datatypes[b].name.clone()));
    let parts = Parts {
        datatypes: datatypes.to_vec(),
        axioms: axioms.collect(),
        functions: functions.to_vec(),
        context: scope.context.clone(),
        term: case.term.clone(),
        ty: case.ty.clone(),
    };
    let leaves = constructors
        .iter()
        .filter(|it| it.arity == 0)
        .map(|it| Kind::Con(it.clone()).into())
        .collect();
    let mut variants = Variants { case, parts, leaves, found: Vec::new() };
    variants.found.extend(case.ty.as_ref().map(|_| Case { ty: None, ..case.clone() }));
    for level in 0..scope.context.len() {
        let Some(term) = strengthen(&case.term, (scope.context.len() - 1 - level) as u32) else {
            continue;
        };
        variants.add(|it| (_, it.term) = (it.context.remove(level), term));
    }
    // What fails in the declarations needs no term, and what fails in one function no other.
    for term in variants.leaves.clone().into_iter().take(2).filter(|_| case.term.size() > 1) {
        variants.add(|it| (it.term, it.ty, it.context) = (term, None, Vec::new()));
    }
    for function in functions.iter().filter(|_| functions.len() > 1) {
        variants.add(|it| it.functions = vec![function.clone()]);
    }
    variants.signature();
    let all = thinner(&case.term).into_iter().chain(terms(
        &case.term,
        scope.context.len() as u32,
        &constructors,
    ));
    variants.found.extend(all.map(|term| Case { term, ..case.clone() }));
    functions
        .iter()
        .enumerate()
        .for_each(|(index, it)| variants.function(index, it, &constructors));
    let types = Vec::from_iter(variants.parts.types().map(|ty| ty.clone()));
    let plain = Vec::from_iter(
        types
            .iter()
            .filter(|ty| ty.size() == 1 && matches!(ty.form(), Form::Data(..)))
            .map(Type::erased)
            .take(1),
    );
    for (index, old) in types.iter().enumerate() {
        for new in simpler(old)
            .into_iter()
            .chain(plain.clone())
            .chain([old.erased()])
            .filter(|new| new != old)
        {
            variants.add(|it| it.types().skip(index).take(1).for_each(|ty| *ty = new.clone()));
        }
    }
    variants.found
}
