//! Smaller variants of a case. They are grammatical, and need not be well typed.

use super::builder::needed;
use super::edits::{Edits, without_child};
use super::fuel_for;
use crate::walk::{Tree, Walk};
use lemmafuzz_reference::lf::Context;
use lemmafuzz_syntax::lf::{Case, Class, Declaration, Tag, Term};

/// How many subterms are tried as the subject of a question, and as the place of a new assumption.
const MOST_SUBJECTS: usize = 60;

/// How many of a declaration's parameters may be dropped, from the first.
const MOST_PARAMETERS: usize = 6;

/// How many earlier declarations with the same classifier may take a declaration's place.
const MOST_HEIRS: usize = 3;

/// Variants of the case, without the declarations that they do not need.
pub fn smaller(case: &Case) -> Vec<Case> {
    let context = Context::of(&case.declarations, fuel_for(10 * case.size()));
    let mut variants = vec![case.clone()];
    questions(case, &context, &mut variants);
    variants.extend(premises(case, &context));
    variants.extend(assumed(case, &context));
    variants.extend([0, 1].map(|side| case.map(|part| without_pairs(part, side))));
    (0..case.declarations.len())
        .for_each(|place| declaration(case, &context, place, &mut variants));
    variants.retain(Case::is_grammatical);
    variants.extend(Walk::new(Edits { case, context: &context, has_programs: true }).smaller());
    variants.iter().map(swept).filter(|variant| variant != case).collect()
}

/// The case without the declarations that its question does not lead to.
fn swept(case: &Case) -> Case {
    let constructors = |datatype: &Term| {
        let all = case.declarations.iter().zip(0..).filter(|_| datatype.is(Class::Datatype));
        let own = all.filter(|(entry, _)| entry.constructs().map(|(it, _)| it) == datatype.place());
        own.map(|(entry, place)| entry.at(place)).collect()
    };
    needed(&case.question, |head| case.declarations.get(head.place()? as usize), constructors)
}

/// Other questions about the parts of this one.
fn questions(case: &Case, context: &Context, variants: &mut Vec<Case>) {
    let question = &case.question;
    let subjects = question.subterms().skip(1).filter(|it| it.loose() == 0).take(MOST_SUBJECTS);
    variants.extend(subjects.map(|it| case.asking(Tag::Typing, [it.clone(), Tag::Omitted.into()])));
    let fewer =
        (0..question.children().len()).filter(|&at| question.tag() != Tag::Typing || at > 1);
    variants.extend(fewer.map(|at| Case { question: without_child(question, at), ..case.clone() }));
    if question.tag() == Tag::Equation {
        let sides = &question.children()[..question.children().len() - 1];
        variants.extend(
            sides
                .iter()
                .map(|side| case.asking(Tag::Typing, [side.clone(), question.last().clone()])),
        );
    } else if question.tag() == Tag::Problem {
        variants.extend(
            question.children().iter().map(|it| Case { question: it.clone(), ..case.clone() }),
        );
    }
    let mut equations = match question.tag() {
        Tag::Problem => question.children().to_vec(),
        Tag::Equation => vec![question.clone()],
        _ => Vec::new(),
    };
    if let (Tag::Typing, Ok(ty)) = (question.tag(), context.type_of(&question[0])) {
        equations.extend(
            context
                .type_of(&ty)
                .map(|sort| Term::new(Tag::Equation, [ty, question[1].clone(), sort])),
        );
    }
    for (at, equation) in equations.iter().enumerate() {
        for (extra, inner) in inside(equation, context).unwrap_or_default() {
            let question =
                if question.tag() == Tag::Problem { question.with_child(at, inner) } else { inner };
            variants.push(Case {
                declarations: case.declarations.iter().cloned().chain(extra).collect(),
                question,
            });
        }
    }
}

/// The type of a subterm without loose indices, as far as it shows without a derivation.
fn evident_type(term: &Term, context: &Context) -> Option<Term> {
    let ty = match term.tag() {
        Tag::Pack => term[2].clone(),
        Tag::Fun | Tag::Case => term[0].clone(),
        Tag::Construct => context.type_of(&term[0]).ok()?.children().get(1)?.clone(),
        Tag::Unit => Tag::UnitType.into(),
        Tag::Tuple => Term::new(
            Tag::Sigma,
            [evident_type(&term[0], context)?, evident_type(&term[1], context)?],
        ),
        Tag::App | Tag::Specialise => {
            let function = context.whnf(&evident_type(&term[0], context)?).ok()?;
            context.open(Some(&function).filter(|ty| ty.tag() == Tag::Pi)?, &term[1]).ok()?
        }
        Tag::Free(..) | Tag::First | Tag::Second | Tag::Lam | Tag::Pair => {
            context.type_of(term).ok()?
        }
        _ => return None,
    };
    (ty.tag() != Tag::Omitted).then_some(ty)
}

/// The typings that this question rests on: of each argument and component, and of the body of a function.
fn premises(case: &Case, context: &Context) -> Vec<Case> {
    let mut typings = Vec::new();
    for term in case.question.subterms().filter(|term| term.loose() == 0).take(MOST_SUBJECTS) {
        match term.tag() {
            Tag::App | Tag::Specialise | Tag::Construct => {
                let function = evident_type(&term[0], context).filter(|ty| ty.tag() == Tag::Pi);
                typings.extend(function.map(|ty| [term[1].clone(), ty[0].clone()]));
            }
            Tag::Pair | Tag::Pack if term[2].tag() == Tag::Sigma => {
                typings.push([term[0].clone(), term[2][0].clone()]);
                typings.extend(context.open(&term[2], &term[0]).map(|ty| [term[1].clone(), ty]));
            }
            _ => {}
        }
    }
    let mut found =
        Vec::from_iter(typings.into_iter().map(|typing| case.asking(Tag::Typing, typing)));
    found.extend(body(case, context));
    found
}

/// The question about the body of its subject, whose parameter becomes a declaration.
fn body(case: &Case, context: &Context) -> Option<Case> {
    let subject = &case.question[0];
    let binder = match subject.tag() {
        Tag::Fun => &subject[0],
        Tag::Lam | Tag::Generic | Tag::Pi | Tag::Sigma => subject,
        _ => return None,
    };
    let class = match Class::of_variable(&binder[0]) {
        Class::Variable if binder.classifies_programs() => Class::Meta,
        class => class,
    };
    let (mut inner, variable) = declaring(case, class, &binder[0]);
    let body = match subject.tag() {
        Tag::Fun => subject[1][0][0].without_variables(1, 1, None)?,
        _ => subject[1].clone(),
    };
    let claimed = case.question.last();
    let ty = if claimed.tag() == Tag::Pi {
        context.open(claimed, &variable).ok()?
    } else {
        Tag::Omitted.into()
    };
    inner.question = Term::new(Tag::Typing, [context.instantiate(&body, &[variable]).ok()?, ty]);
    Some(inner)
}

/// The case with one more declaration, and the term that names it.
fn declaring(case: &Case, class: Class, ty: &Term) -> (Case, Term) {
    let entry = Declaration::new(class, "x".into(), ty.clone());
    let name = entry.at(case.declarations.len() as u32);
    let mut case = case.clone();
    case.declarations.push(entry);
    (case, name)
}

/// A subterm of the question replaced, wherever it stands there, by a new assumption of its type.
fn assumed(case: &Case, context: &Context) -> Vec<Case> {
    let compound = case.question.subterms().filter(|term| term.loose() == 0 && term.size() > 1);
    let variants = compound.take(MOST_SUBJECTS).filter_map(|term| {
        let ty = evident_type(term, context)?;
        let class = if ty.ending() == Tag::Type { Class::Meta } else { Class::of_variable(&ty) };
        let (mut case, name) = declaring(case, class, &ty);
        case.question = context.replace(&case.question, &[(term.clone(), name)]).ok()?;
        Some(case)
    });
    variants.collect()
}

/// The equations between the parts of two sides, each with the variable that it needs.
fn inside(equation: &Term, context: &Context) -> Option<Vec<(Option<Declaration>, Term)>> {
    let [left, right, ty] =
        [&equation[0], &equation[1], equation.last()].map(|it| context.whnf(it));
    let (left, right, ty) = (left.ok()?, right.ok()?, ty.ok()?);
    let equate = |parts: [Term; 3]| Term::new(Tag::Equation, parts);
    let mut found = vec![(None, equate([left.clone(), right.clone(), ty.clone()]))];
    if let Some(binder) = [&ty, &left].into_iter().find(|it| it.tag().binds()) {
        let (inner, variable) = context.entering(binder);
        let enter = |side: &Term| match side.tag().binds() {
            true => context.open(side, &variable).ok(),
            false => Some(if side == &ty { ty.clone() } else { Term::app(side, &variable) }),
        };
        let entry = inner.entry(context.length()).cloned();
        found.push((entry, equate([enter(&left)?, enter(&right)?, enter(&ty)?])));
    }
    if left.tag() == right.tag() {
        for (one, two) in left
            .children()
            .iter()
            .zip(right.children())
            .filter(|(one, two)| one.loose() + two.loose() == 0)
        {
            found.push((None, equate([one.clone(), two.clone(), context.type_of(one).ok()?])));
        }
    }
    Some(found)
}

/// The case with something else for one declaration, everywhere.
fn declaration(case: &Case, context: &Context, index: usize, variants: &mut Vec<Case>) {
    let entry = &case.declarations[index];
    let place = index as u32;
    let with_entry = |case: &Case, entry: Declaration| {
        let mut case = case.clone();
        case.declarations[index] = entry;
        case
    };
    if entry.parts().count() > 1 {
        variants.push(with_entry(
            case,
            Declaration::new(entry.class, entry.name.clone(), entry.ty.clone()),
        ));
    }
    if entry.class == Class::Constructor {
        let head = entry.at(place);
        let mut placed = case.placed();
        placed.remove(index);
        let question = rewritten(&case.question, &|term| {
            let at =
                term.children().iter().position(|it| it.tag() == Tag::Branch && it[0] == head)?;
            Some(without_child(term, at))
        });
        variants.push(Case::arranged(placed, &question));
    } else {
        let simplest = match (entry.ty.ending(), entry.class) {
            (Tag::Type, _) => &[Tag::One, Tag::Type][..],
            (Tag::Base, _) => &[Tag::UnitType],
            (_, Class::Value) => &[Tag::Unit],
            _ => &[Tag::Star, Tag::One],
        };
        let alike = case.declarations[..index]
            .iter()
            .zip(0..)
            .filter(|(it, _)| it.ty == entry.ty)
            .take(MOST_HEIRS);
        let alike =
            alike.map(|(other, place)| other.at(place)).filter(|_| entry.ty.tag() != Tag::Given);
        for value in entry
            .parts()
            .skip(1)
            .cloned()
            .chain(simplest.iter().map(|&tag| tag.into()))
            .chain(alike)
        {
            let put = |part: &Term| context.substitute(part, &|at| (at == place).then_some(&value));
            let is_total = |it: &Term| {
                it.place() != Some(place) || it.children().len() >= value.loose() as usize
            };
            if case.parts().flat_map(Term::subterms).all(is_total) && !value.uses(place) {
                variants.push(case.map(|part| put(part).unwrap_or(part.clone())));
            }
        }
    }
    if entry.class == Class::Meta {
        variants.extend(with_argument_in_context(case, index));
    }
    if let Class::Constant | Class::Meta | Class::Variable = entry.class {
        // A metavariable that is never solved may as well be a constant, and so on.
        for class in
            [Class::Constant, Class::Meta].into_iter().filter(|&class| class != entry.class)
        {
            let new = Declaration::new(class, entry.name.clone(), entry.ty.clone());
            let renamed = |term: &Term| {
                (term.place() == Some(place))
                    .then(|| new.at(place).with(term.children().iter().cloned()))
            };
            variants.push(with_entry(&case.map(|part| rewritten(part, &renamed)), new.clone()));
        }
    }
    let given = entry.ty.telescope(Tag::Given).0.len();
    let constructors = (0..case.declarations.len())
        .filter(|&it| case.declarations[it].constructs().is_some_and(|it| it.0 == place));
    variants.extend((0..MOST_PARAMETERS).filter_map(|at| {
        let changed = without_parameter(case, index, at)?;
        // A datatype's constructors have its type parameters too.
        let Some(own) = at.checked_sub(given) else { return Some(changed) };
        constructors.clone().try_fold(changed, |changed, it| without_parameter(&changed, it, own))
    }));
}

/// The term with one component in place of each pair and each sum, and without projections.
fn without_pairs(term: &Term, side: usize) -> Term {
    let term = term.map(|child, _| without_pairs(child, side));
    match term.tag() {
        Tag::First | Tag::Second => term[0].clone(),
        Tag::Pair | Tag::Tuple | Tag::Sigma => {
            term[side].moved(term.binders(side), 0).unwrap_or(term)
        }
        _ => term,
    }
}

/// The case in which a metavariable's first argument has moved into its context: `u[M]` for `u M`.
fn with_argument_in_context(case: &Case, index: usize) -> Option<Case> {
    let entry = &case.declarations[index];
    let (given, product) = entry.ty.telescope(Tag::Given);
    let children = Some(product).filter(|ty| ty.tag() == Tag::Pi)?.children().iter().cloned();
    let ty = given
        .iter()
        .rfold(Term::named(Tag::Given, "x".into(), children), |rest, it| it.with_child(1, rest));
    let moved = |term: &Term| {
        let head = Some(term).filter(|it| it.tag() == Tag::App).map(|it| &it[0])?;
        let is_call = head.place() == Some(index as u32) && head.children().len() == given.len();
        is_call.then(|| head.with(head.children().iter().chain([&term[1]]).cloned()))
    };
    let mut case = case.map(|part| rewritten(part, &moved));
    case.declarations[index] = Declaration::new(entry.class, entry.name.clone(), ty);
    Some(case)
}

/// The case in which one declaration takes one argument fewer, if its classifier does not depend on that.
fn without_parameter(case: &Case, index: usize, at: usize) -> Option<Case> {
    let entry = &case.declarations[index];
    let ty = entry.ty.without_binder(at, None)?;
    let given = entry.ty.telescope(Tag::Given).0;
    let mut case = case.clone();
    case.declarations[index] = Declaration::new(entry.class, entry.name.clone(), ty);
    if let Some(inner) = given.len().checked_sub(at + 1).map(|inner| inner as u32) {
        case.declarations[index].instance =
            entry.instance.as_ref().and_then(|it| it.without_variables(inner, 1, None));
    }
    let types = given.iter().filter(|it| it[0].ending() == Tag::Base).count();
    Some(case.map(|part| rewritten(part, &|term| without_argument(term, index as u32, at, types))))
}

/// The term with `change` applied wherever it applies, and then inside what it gives.
fn rewritten(term: &Term, change: &impl Fn(&Term) -> Option<Term>) -> Term {
    change(term).as_ref().unwrap_or(term).map(|child, _| rewritten(child, change))
}

/// A use of the declaration at this place, without its argument or its pattern variable number `at`.
fn without_argument(term: &Term, place: u32, at: usize, types: usize) -> Option<Term> {
    if term.tag() == Tag::Branch && term[0].place() == Some(place) {
        return Some(term.with_child(1, term[1].without_binder(at.checked_sub(types)?, None)?));
    }
    let head = Some(term.head()).filter(|head| head.place() == Some(place))?;
    let applications = std::iter::successors(Some(term), |it| it.children().first())
        .take_while(|it| it.tag() == Tag::App);
    match term.tag() {
        Tag::Free(..) => (at < term.children().len()).then(|| without_child(term, at)),
        Tag::App if head.children().len() + applications.count() == at + 1 => Some(term[0].clone()),
        _ => None,
    }
}
