//! Variants of a case for the shrinker: those of the shared walk, and those with simpler declarations.

use super::Draft;
use super::edits::{TypeEdits, constant};
use crate::walk::{Tree, Walk};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::algebraic::{Constructor, Datatype, Equation, Form, Kind, Stage, Term, Type};

/// How many of the constants, from the simplest, may take the place of one that is removed.
const MOST_HEIRS: usize = 6;

/// How many subterms are tried as the subject of a claim without a type.
const MOST_SUBJECTS: usize = 40;

impl Draft {
    /// Variants that a file can state. They need not be well typed, nor all smaller.
    pub fn smaller(&self) -> Vec<Draft> {
        let mut found = self.claims();
        found.extend(self.with_simpler_datatypes());
        found.extend(self.with_simpler_constants());
        found.extend(self.with_simpler_functions());
        found.extend(Walk::new(TypeEdits(self)).smaller());
        found.retain_mut(Draft::is_declared);
        found.extend(self.terms(false).smaller());
        found
    }

    /// Other claims: with no type, about a subterm or a constant, or with an assumption less.
    fn claims(&self) -> Vec<Draft> {
        let untyped = |term: Term| Draft { term, ty: None, ..self.clone() };
        let subterms = self.term.descendants().filter_map(|(term, binders)| term.moved(binders, 0));
        let mut found = Vec::from_iter(subterms.take(MOST_SUBJECTS).map(untyped));
        let heirs = Vec::from_iter(self.constants().iter().take(MOST_HEIRS).map(constant));
        // What fails in the declarations needs no claim.
        found.extend(
            heirs.iter().map(|term| Draft { context: Vec::new(), ..untyped(term.clone()) }),
        );
        for (index, level) in (0..self.context.len()).rev().enumerate() {
            let without = |heir| self.term.without_variables(index as u32, 1, Some(heir));
            for term in heirs.iter().filter_map(without) {
                found.push(Draft { term, ..self.edited(|it| drop(it.context.remove(level))) });
            }
        }
        if let Some(((name, _), outer)) = self.context.split_last() {
            found.push(Draft {
                context: outer.to_vec(),
                ..untyped(Term::lam(name.clone(), self.term.clone()))
            });
        }
        found
    }

    /// The case without a datatype, its parameters, one of its constructors or an axiom, or with two datatypes merged.
    fn with_simpler_datatypes(&self) -> Vec<Draft> {
        let mut found = self.without_each(|it| &mut it.axioms);
        found.extend(self.without_each(|it| &mut it.datatypes));
        for (index, gone) in self.datatypes.iter().enumerate() {
            found.extend(self.without_each(|it| &mut it.datatypes[index].variants));
            found.push(self.edited(|it| it.drop_parameters(index)));
            for heir in (0..self.datatypes.len()).filter(|&heir| heir != index) {
                let mut merged =
                    self.edited(|it| it.rename_datatype(&gone.name, &self.datatypes[heir]));
                let mut variants = merged.datatypes.remove(index).variants;
                let heir = heir - usize::from(heir > index);
                let own = merged.datatypes[heir].variants.clone();
                variants.retain(|new| own.iter().all(|own| own.name != new.name));
                // The heir takes over the constructors, or its own take their places, or they go.
                found
                    .push(merged.edited(|it| it.datatypes[heir].variants.extend(variants.clone())));
                found.push(merged.edited(|it| {
                    for (old, new) in variants.iter().zip(own.iter().cycle()) {
                        it.replace_constant(&old.name, &new.constructor(), true);
                    }
                }));
                found.push(merged);
            }
        }
        found
    }

    /// The case without each item of one of its lists in turn.
    fn without_each<T>(&self, list: impl Fn(&mut Draft) -> &mut Vec<T>) -> Vec<Draft> {
        let items = 0..list(&mut self.clone()).len();
        items.map(|item| self.edited(|it| drop(list(it).remove(item)))).collect()
    }

    /// The case without a constructor or a function symbol anywhere, or without one field of a constructor.
    fn with_simpler_constants(&self) -> Vec<Draft> {
        let constants = self.constants();
        let mut found = Vec::new();
        for gone in &constants {
            for heir in constants.iter().filter(|heir| *heir != gone).take(MOST_HEIRS) {
                found.push(self.edited(|it| it.drop_constant(&gone.name, heir)));
            }
            if !gone.is_function() {
                found.extend((0..gone.arity).filter_map(|field| self.without_field(gone, field)));
            }
        }
        found
    }

    /// The case with one function alone, or without a type or an equation of one, or with a wider pattern.
    fn with_simpler_functions(&self) -> Vec<Draft> {
        let mut found = Vec::new();
        for (index, function) in self.functions.iter().enumerate() {
            found.push(Draft { functions: vec![function.clone()], ..self.clone() });
            found.extend(self.without_each(|it| &mut it.functions[index].types));
            found.extend(self.without_each(|it| &mut it.functions[index].equations));
            for (at, equation) in function.equations.iter().enumerate() {
                for (position, (part, _)) in equation.pattern.descendants().enumerate() {
                    let (head, arguments) = part.spine();
                    if !matches!(head.kind(), Kind::Con(it) if it.arity == arguments.len()) {
                        continue;
                    }
                    let fresh = Term::var(equation.names.len() as u32);
                    let Some(wider) =
                        with_pattern(equation, &equation.pattern.with(position, &fresh))
                    else {
                        continue;
                    };
                    found.push(self.edited(|it| it.functions[index].equations[at] = wider.clone()));
                    found.push(self.edited(|it| {
                        let equations = &mut it.functions[index].equations;
                        equations.retain(|it| !covers(&wider.pattern, &it.pattern));
                        equations.push(wider);
                    }));
                }
            }
        }
        found
    }

    /// Puts the heir wherever a type names the other datatype.
    fn rename_datatype(&mut self, old: &Name, heir: &Datatype) {
        self.change_types(&mut |ty| {
            ty.rebuild(&mut |form, _| match form {
                Form::Data(name, stage, mut parameters) if name == *old => {
                    parameters.truncate(heir.parameters.len());
                    Type::data(&heir.name, stage, parameters)
                }
                form => form.into(),
            })
        });
        let ends = self.axioms.iter_mut().flat_map(|(lower, upper)| [lower, upper]);
        ends.filter(|name| *name == old).for_each(|name| *name = heir.name.clone());
    }

    /// Puts the datatype itself for its parameters in its fields.
    fn drop_parameters(&mut self, index: usize) {
        let datatype = &mut self.datatypes[index];
        let itself = Type::data(&datatype.name, Stage::INFINITY, Vec::new());
        for field in datatype.variants.iter_mut().flat_map(|variant| &mut variant.fields) {
            *field = field.rebuild(&mut |form, _| {
                if matches!(form, Form::Var(_)) { itself.clone() } else { form.into() }
            });
        }
        datatype.parameters.clear();
        let plain = datatype.clone();
        self.rename_datatype(&plain.name, &plain);
    }

    /// Puts another constant for this one in every term.
    fn replace_constant(&mut self, old: &Name, new: &Constructor, keeps_branches: bool) {
        let branch = |branch: &Term| keeps_branches.then(|| branch.clone());
        self.change_terms(&mut |term, _| replaced(term, old, new, &branch));
    }

    /// Drops the declarations, equations and branches of a constant, and puts the heir wherever else it stands.
    fn drop_constant(&mut self, gone: &Name, heir: &Constructor) {
        let has_it = |pattern: &Term| {
            pattern
                .descendants()
                .any(|(it, _)| matches!(it.kind(), Kind::Con(it) if it.name == *gone))
        };
        self.datatypes.iter_mut().for_each(|it| it.variants.retain(|it| it.name != *gone));
        self.datatypes.retain(|datatype| !datatype.variants.is_empty());
        self.functions.retain(|function| function.name != *gone);
        self.functions.iter_mut().for_each(|it| it.equations.retain(|it| !has_it(&it.pattern)));
        self.replace_constant(gone, heir, false);
    }

    fn without_field(&self, old: &Constructor, field: usize) -> Option<Draft> {
        let new = Constructor { arity: old.arity - 1, ..old.clone() };
        let shortened = |term: &Term| {
            let term = term.without_argument(field, &|head, _| *head == constant(old));
            let branch = |branch: &Term| {
                branch.without_binder(field, Some(&constant(&new))).or(Some(branch.clone()))
            };
            replaced(&term, &old.name, &new, &branch)
        };
        let mut draft = self.clone();
        draft
            .variants()
            .filter(|it| it.constructor() == *old)
            .for_each(|it| drop(it.fields.remove(field)));
        draft.change_terms(&mut |term, _| shortened(term));
        for equation in draft.functions.iter_mut().flat_map(|function| &mut function.equations) {
            *equation = with_pattern(equation, &shortened(&equation.pattern))?;
        }
        Some(draft)
    }
}

fn replaced(
    term: &Term,
    old: &Name,
    new: &Constructor,
    branch: &dyn Fn(&Term) -> Option<Term>,
) -> Term {
    let term = term.map(|child, _| replaced(child, old, new, branch));
    match term.kind() {
        Kind::Con(it) if it.name == *old => constant(new),
        Kind::Case(scrutinee, branches) => {
            let branches = branches.iter().filter_map(|(head, body)| match head.name == *old {
                true => Some((new.clone(), branch(body)?)),
                false => Some((head.clone(), body.clone())),
            });
            Kind::Case(scrutinee.clone(), branches.collect()).into()
        }
        _ => term,
    }
}

/// The equation with a pattern that has some of its variables and perhaps a new one, unless its body needs another.
fn with_pattern(equation: &Equation, pattern: &Term) -> Option<Equation> {
    let variables = pattern
        .descendants()
        .filter_map(|(it, _)| if let Kind::Var(index) = it.kind() { Some(*index) } else { None });
    let variables = Vec::from_iter(variables);
    let renumbered = |old: u32, binders: u32| {
        Term::variable(variables.iter().rev().position(|&it| it == old)? as u32 + binders)
    };
    Some(Equation {
        names: (1..=variables.len()).map(|number| Name::fixed("p").numbered(number)).collect(),
        pattern: pattern.map_free(renumbered)?,
        body: equation.body.map_free(renumbered)?,
    })
}

/// Whether every instance of the second pattern is one of the first.
fn covers(wider: &Term, pattern: &Term) -> bool {
    match (wider.kind(), pattern.kind()) {
        (Kind::Var(_), _) => true,
        (Kind::App(f, a), Kind::App(g, b)) => covers(f, g) && covers(a, b),
        _ => wider == pattern,
    }
}
