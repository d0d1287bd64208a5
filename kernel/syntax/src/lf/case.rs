//! A question for a kernel, with the declarations that it needs.

use super::printer::is_reserved;
use super::{Class, Printer, Tag, Term};
use crate::Name;
use rustc_hash::FxHashSet;
use std::hash::{Hash, Hasher};

/// The two languages of the paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum System {
    /// Sections 2 and 3.
    Lf,
    /// Sections 4 to 7, which include the first.
    Fomega,
}

impl System {
    /// Both systems.
    pub const ALL: [System; 2] = [System::Lf, System::Fomega];

    /// The name in headers and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            System::Lf => "lf",
            System::Fomega => "lf-fomega",
        }
    }

    /// The system with this name.
    pub fn named(name: &str) -> Option<System> {
        System::ALL.into_iter().find(|system| system.name() == name)
    }
}

/// An entry of a signature or a context. `==` ignores its name.
#[derive(Clone, Debug)]
pub struct Declaration {
    /// What is declared.
    pub class: Class,
    /// Its name.
    pub name: Name,
    /// Its classifier, under a `Given` for each parameter. A definition may omit it.
    pub ty: Term,
    /// What a constant or a value is defined as.
    pub definition: Option<Term>,
    /// A term that may be put for a variable or a metavariable, whose parameters are its loose indices. The lemmas
    /// about substitution read it, and the kernels do not.
    pub instance: Option<Term>,
}

impl Declaration {
    /// A declaration with a classifier alone.
    pub fn new(class: Class, name: Name, ty: Term) -> Self {
        Self { class, name, ty, definition: None, instance: None }
    }

    /// The term that names this declaration, if it stands at this place.
    pub fn at(&self, place: u32) -> Term {
        Term::named(Tag::Free(self.class, place), self.name.clone(), [])
    }

    /// What takes the place of a declaration that is refused. Its class differs, so no term can name it.
    #[must_use]
    pub fn refused(&self) -> Self {
        match self.class {
            Class::TypeVariable => Self::new(Class::Constant, self.name.clone(), Tag::One.into()),
            _ => Self::new(Class::TypeVariable, self.name.clone(), Tag::Base.into()),
        }
    }

    /// The classifier, the definition and the instance.
    pub fn parts(&self) -> impl Iterator<Item = &Term> {
        [&self.ty].into_iter().chain(&self.definition).chain(&self.instance)
    }

    /// The declaration with each of its parts changed.
    #[must_use]
    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Self {
        let (class, name, ty) = (self.class, self.name.clone(), change(&self.ty));
        let definition = self.definition.as_ref().map(&mut change);
        Self { class, name, ty, definition, instance: self.instance.as_ref().map(change) }
    }

    /// For a constructor of the form `∀α… Πw… τ → D(P…) α…`: the place of `D`, and the number of its `α`.
    pub fn constructs(&self) -> Option<(u32, usize)> {
        if self.class != Class::Constructor {
            return None;
        }
        let (parameters, arrow) = self.ty.telescope(Tag::Given);
        let is_type = |parameter: &&&Term| parameter[0].ending() == Tag::Base;
        let types = parameters.iter().take_while(is_type).count();
        let mut result = (arrow.tag() == Tag::Pi).then(|| &arrow[1])?;
        for index in parameters.len() - types..parameters.len() {
            let fits = result.tag() == Tag::App && result[1].tag() == Tag::Bound(index as u32 + 1);
            result = fits.then(|| &result[0])?;
        }
        let fits = result.is(Class::Datatype) && parameters.iter().filter(is_type).count() == types;
        Some((result.place().filter(|_| fits)?, types))
    }

    /// A name in the declaration that its class does not have in scope: a signature is closed, and Ψ comes before Γ.
    pub(super) fn out_of_scope(&self) -> Option<&Term> {
        let sees = |other| match self.class {
            Class::Constant | Class::Datatype => other == Class::Constant,
            Class::Meta => other <= Class::Meta,
            Class::Constructor => matches!(other, Class::Constant | Class::Datatype),
            _ => true,
        };
        let mut subterms = self.parts().flat_map(Term::subterms);
        subterms.find(|term| matches!(term.tag(), Tag::Free(class, _) if !sees(class)))
    }

    fn key(&self) -> impl Eq + Hash {
        (self.class, &self.ty, &self.definition, &self.instance)
    }
}

impl PartialEq for Declaration {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Declaration {}

impl Hash for Declaration {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

/// Some declarations, and a `Typing`, an `Equation` or a `Problem` in their scope.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Case {
    /// The signature and the contexts. A term names one by its place here.
    pub declarations: Vec<Declaration>,
    /// What is asked.
    pub question: Term,
}

impl Case {
    /// The parts of the declarations, and then the question.
    pub fn parts(&self) -> impl Iterator<Item = &Term> {
        self.declarations.iter().flat_map(Declaration::parts).chain([&self.question])
    }

    /// The number of nodes, not counting the one that holds the question together.
    pub fn size(&self) -> usize {
        self.parts().map(Term::size).sum::<usize>() - 1
    }

    /// Another question about the same declarations.
    #[must_use]
    pub fn asking(&self, tag: Tag, children: impl IntoIterator<Item = Term>) -> Case {
        Case { declarations: self.declarations.clone(), question: Term::new(tag, children) }
    }

    /// The case with each of its parts changed.
    #[must_use]
    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Case {
        let declarations = self.declarations.iter().map(|it| it.map(&mut change)).collect();
        Case { declarations, question: change(&self.question) }
    }

    /// The case whose declarations are these, in this order, given the place by which the terms name each. A name
    /// of any other place becomes unbound.
    pub fn arranged(declarations: Vec<(u32, Declaration)>, question: &Term) -> Case {
        let heads = declarations.iter().zip(0..).map(|((old, entry), new)| (*old, entry.at(new)));
        let heads: rustc_hash::FxHashMap<u32, Term> = heads.collect();
        fn moved(term: &Term, heads: &rustc_hash::FxHashMap<u32, Term>) -> Term {
            let inner = || term.map(|child, _| moved(child, heads));
            match term.place().map(|place| heads.get(&place)) {
                _ if term.reach() == 0 => term.clone(),
                Some(Some(head)) if term.children().is_empty() => head.clone(),
                Some(Some(head)) => head.with(inner().children().iter().cloned()),
                Some(None) => Term::named(Tag::Unbound, term.name().clone(), []),
                None => inner(),
            }
        }
        let declarations = declarations.iter().map(|(_, it)| it.map(|term| moved(term, &heads)));
        Case { declarations: declarations.collect(), question: moved(question, &heads) }
    }

    /// The declarations, each with its place.
    pub fn placed(&self) -> Vec<(u32, Declaration)> {
        (0..).zip(self.declarations.iter().cloned()).collect()
    }

    /// Whether a file can state the case: names are in scope, and each node has the children that its tag calls for.
    pub fn is_grammatical(&self) -> bool {
        let declared = self.declarations.iter().zip(0..).all(|(entry, place)| {
            let (parameters, ty) = entry.ty.telescope(Tag::Given);
            let parts = parameters.iter().map(|parameter| &parameter[0]).chain([ty]);
            let usual = match entry.class {
                Class::Meta => true,
                Class::Datatype | Class::Constructor => {
                    entry.ty == super::claims::parameters(entry.class, &as_product(&entry.ty))
                }
                Class::Constant => parameters.is_empty(),
                class => parameters.is_empty() && class == Class::of_variable(ty),
            };
            usual
                && entry.parts().all(|part| part.reach() <= place)
                && entry.ty.loose() == 0
                && entry.definition.iter().all(|value| value.loose() == 0)
                && entry.instance.iter().all(|value| value.loose() as usize <= parameters.len())
                && (parts.filter(|part| entry.definition.is_none() || part.tag() != Tag::Omitted))
                    .chain(entry.parts().skip(1))
                    .all(is_expression)
                && entry.out_of_scope().is_none()
        });
        let question = &self.question;
        let equation =
            |it: &Term| it.tag() == Tag::Equation && it.children().iter().all(is_expression);
        let constraints = |from: usize| {
            question.children()[from..].iter().all(|it| equation(it) && it.children().len() == 3)
        };
        let asked = match question.tag() {
            Tag::Typing if question[1].tag() == Tag::Omitted => {
                is_expression(&question[0]) && question.children().len() == 2
            }
            Tag::Typing => question.children()[..2].iter().all(is_expression) && constraints(2),
            Tag::Problem => !question.children().is_empty() && constraints(0),
            _ => equation(question) && question.children().len() >= 3,
        };
        declared
            && asked
            && question.loose() == 0
            && question.reach() as usize <= self.declarations.len()
    }

    /// The case as a file that says which of its claims fail: declarations by their places, and the question by
    /// the place after them.
    pub fn to_source(&self, system: System, failing: &[usize]) -> String {
        let (mut placed, mut taken) = (self.placed(), FxHashSet::default());
        for (_, entry) in &mut placed {
            let stem = entry.name.clone();
            let mut numbers = 1..;
            while is_reserved(&entry.name) || !taken.insert(entry.name.clone()) {
                entry.name = stem.numbered(numbers.next().unwrap_or(0));
            }
        }
        let case = Case::arranged(placed, &self.question);
        let mut text = format!("system {};\n", system.name());
        for (place, entry) in case.declarations.iter().enumerate() {
            text += if failing.contains(&place) { "refuse " } else { "" };
            text += &Printer::new(usize::MAX).declaration(entry);
            text += "\n";
        }
        let question = Printer::new(usize::MAX).term(&case.question);
        let holds = !failing.contains(&case.declarations.len());
        text + &format!("{} {question}.\n", if holds { "check" } else { "reject" })
    }
}

/// The classifier of a datatype or a constructor as it is written, with a product for each parameter.
pub(super) fn as_product(ty: &Term) -> Term {
    let (parameters, result) = ty.telescope(Tag::Given);
    parameters.iter().rfold(result.clone(), |body, parameter| {
        Term::named(Tag::Pi, parameter.name().clone(), [parameter[0].clone(), body])
    })
}

fn is_expression(term: &Term) -> bool {
    let scope = |term: &Term, fits: fn(usize) -> bool| {
        let (binders, body) = term.telescope(Tag::Bind);
        fits(binders.len()) && is_expression(body)
    };
    let all = |terms: &[Term]| terms.iter().all(is_expression);
    let branch = |it: &Term| {
        it.tag() == Tag::Branch
            && it[0].is(Class::Constructor)
            && it[0].children().is_empty()
            && scope(&it[1], |count| count > 0)
    };
    term.descend(|| match term.tag() {
        Tag::Fun => {
            term[0].tag() == Tag::Pi && is_expression(&term[0]) && scope(&term[1], |it| it == 2)
        }
        Tag::Unpack => is_expression(&term[0]) && scope(&term[1], |count| count == 2),
        Tag::Construct => {
            term[0].is(Class::Constructor) && all(term[0].children()) && is_expression(&term[1])
        }
        Tag::Case => all(&term.children()[..2]) && term.children()[2..].iter().all(branch),
        Tag::Free(Class::Meta | Class::Datatype, _) => all(term.children()),
        Tag::Free(class, _) => class != Class::Constructor && term.children().is_empty(),
        Tag::Unbound | Tag::Omitted | Tag::Box | Tag::Given | Tag::Bind | Tag::Branch => false,
        Tag::Typing | Tag::Equation | Tag::Problem => false,
        _ => all(term.children()),
    })
}
