//! Declarations as an export states them. `N` is a name and `T` a term, or their numbers in the export's tables.

use super::{Kind, Level, Term};
use crate::Name;

/// What every constant has.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Header<N = Name, T = Term> {
    /// Its name.
    pub name: N,
    /// The names of its level parameters.
    pub level_parameters: Vec<N>,
    /// Its type.
    pub ty: T,
}

/// Which of two definitions a kernel should unfold first: the greater. It has no bearing on what is equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Hint {
    /// Unfold it last.
    Opaque,
    /// Unfold by this height.
    Regular(u32),
    /// Unfold it first.
    Abbreviation,
}

/// Whether a declaration is part of the logic. Those that are not are skipped, and no other may use them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Safety {
    /// It is.
    Safe,
    /// It need not terminate.
    Partial,
    /// It need not obey any rule.
    Unsafe,
}

/// One of the four constants of quotients.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    /// `Quot`.
    Type,
    /// `Quot.mk`.
    Constructor,
    /// `Quot.lift`.
    Lift,
    /// `Quot.ind`.
    Induction,
}

/// What stands behind a constant that is not part of an inductive block.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Body<T = Term> {
    /// Nothing.
    Axiom,
    /// A value that unfolds.
    Definition(T, Hint),
    /// A proof.
    Theorem(T),
    /// A value that is checked and never unfolds.
    Opaque(T),
    /// The kernel's own rules for quotients.
    Quotient(Primitive),
}

/// A constant that is declared by itself.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Definition<N = Name, T = Term> {
    /// Its name and type.
    pub header: Header<N, T>,
    /// Its kind and value.
    pub body: Body<T>,
    /// Whether it is part of the logic.
    pub safety: Safety,
}

/// One type of an inductive block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InductiveType<N = Name, T = Term> {
    /// Its name and arity.
    pub header: Header<N, T>,
    /// The number of its parameters.
    pub parameters: u32,
    /// The number of its indices.
    pub indices: u32,
    /// The number of the block's nested occurrences.
    pub nested: u32,
    /// The types of the block.
    pub all: Vec<N>,
    /// Its constructors.
    pub constructors: Vec<N>,
    /// Whether a field of any constructor of the block mentions a type of the block.
    pub is_recursive: bool,
    /// Whether such a field is a function.
    pub is_reflexive: bool,
    /// Whether it is outside the logic.
    pub is_unsafe: bool,
}

/// A constructor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constructor<N = Name, T = Term> {
    /// Its name and type.
    pub header: Header<N, T>,
    /// The type that it constructs.
    pub inductive: N,
    /// Its position among that type's constructors.
    pub index: u32,
    /// The number of its parameters.
    pub parameters: u32,
    /// The number of its fields.
    pub fields: u32,
    /// Whether it is outside the logic.
    pub is_unsafe: bool,
}

/// How a recursor computes on one constructor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RecursionRule<N = Name, T = Term> {
    /// The constructor.
    pub constructor: N,
    /// The number of its fields.
    pub fields: u32,
    /// A function of the parameters, the motives, the minor premises and the fields.
    pub value: T,
}

/// A recursor. It takes parameters, motives, minor premises, indices and the major premise, in that order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recursor<N = Name, T = Term> {
    /// Its name and type. If it eliminates into any sort, that sort's level is the first parameter.
    pub header: Header<N, T>,
    /// The types of the block.
    pub all: Vec<N>,
    /// The number of parameters.
    pub parameters: u32,
    /// The number of motives.
    pub motives: u32,
    /// The number of minor premises.
    pub minors: u32,
    /// The number of indices.
    pub indices: u32,
    /// Whether it computes on any proof whose type is that of the one constructor.
    pub k: bool,
    /// Whether it is outside the logic.
    pub is_unsafe: bool,
    /// A rule for each constructor.
    pub rules: Vec<RecursionRule<N, T>>,
}

/// Mutually inductive types, with all that Lean derives for them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block<N = Name, T = Term> {
    /// The types.
    pub types: Vec<InductiveType<N, T>>,
    /// The constructors of all of them.
    pub constructors: Vec<Constructor<N, T>>,
    /// A recursor for each type, and one for each nested occurrence.
    pub recursors: Vec<Recursor<N, T>>,
}

/// One declaration of an export.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Declaration<N = Name, T = Term> {
    /// One constant.
    Definition(Definition<N, T>),
    /// An inductive block.
    Block(Block<N, T>),
}

impl Primitive {
    /// The four, in the order of their declaration.
    pub const ALL: [Self; 4] = [Self::Type, Self::Constructor, Self::Lift, Self::Induction];

    /// The name of the constant.
    pub const fn name(self) -> &'static str {
        ["Quot", "Quot.mk", "Quot.lift", "Quot.ind"][self as usize]
    }

    /// The word for it in an export.
    pub(super) const fn word(self) -> &'static str {
        ["type", "ctor", "lift", "ind"][self as usize]
    }
}

impl Header {
    /// The constant at its own level parameters.
    pub fn constant(&self) -> Term {
        let levels = self.level_parameters.iter().cloned().map(Level::Parameter);
        Term::constant(self.name.clone(), levels)
    }
}

impl<T> Body<T> {
    /// The value, if there is one.
    pub fn value(&self) -> Option<&T> {
        match self {
            Self::Definition(value, _) | Self::Theorem(value) | Self::Opaque(value) => Some(value),
            Self::Axiom | Self::Quotient(_) => None,
        }
    }

    /// The same kind of body with another value.
    pub fn map<U>(&self, change: impl FnOnce(&T) -> U) -> Body<U> {
        match self {
            Self::Axiom => Body::Axiom,
            Self::Definition(value, hint) => Body::Definition(change(value), *hint),
            Self::Theorem(value) => Body::Theorem(change(value)),
            Self::Opaque(value) => Body::Opaque(change(value)),
            Self::Quotient(primitive) => Body::Quotient(*primitive),
        }
    }
}

impl<N, T> Recursor<N, T> {
    /// The number of arguments before the indices.
    pub fn prefix(&self) -> usize {
        self.parameters as usize + self.motives as usize + self.minors as usize
    }

    /// The position of the major premise among the arguments.
    pub fn major(&self) -> usize {
        self.prefix() + self.indices as usize
    }
}

impl<N, T> Block<N, T> {
    /// The headers of its types, constructors and recursors, in that order.
    pub fn headers(&self) -> impl Iterator<Item = &Header<N, T>> {
        let types = self.types.iter().map(|ty| &ty.header);
        let constructors = self.constructors.iter().map(|constructor| &constructor.header);
        types.chain(constructors).chain(self.recursors.iter().map(|recursor| &recursor.header))
    }

    /// For each of its constants, whether it is marked as unsafe.
    pub fn unsafe_marks(&self) -> impl Iterator<Item = bool> {
        let types = self.types.iter().map(|ty| ty.is_unsafe);
        let constructors = self.constructors.iter().map(|constructor| constructor.is_unsafe);
        types.chain(constructors).chain(self.recursors.iter().map(|recursor| recursor.is_unsafe))
    }
}

/// A change of the representation of names and terms.
pub(super) trait Translation<N, T> {
    type Name;
    type Term;

    fn name(&mut self, name: &N) -> Self::Name;

    fn term(&mut self, term: &T) -> Self::Term;

    fn names(&mut self, names: &[N]) -> Vec<Self::Name> {
        names.iter().map(|name| self.name(name)).collect()
    }

    fn level_parameters(&mut self, names: &[N]) -> Vec<Self::Name> {
        self.names(names)
    }

    fn header(&mut self, header: &Header<N, T>) -> Header<Self::Name, Self::Term> {
        Header {
            name: self.name(&header.name),
            level_parameters: self.level_parameters(&header.level_parameters),
            ty: self.term(&header.ty),
        }
    }

    fn declaration(
        &mut self,
        declaration: &Declaration<N, T>,
    ) -> Declaration<Self::Name, Self::Term> {
        let block = match declaration {
            Declaration::Definition(Definition { header, body, safety }) => {
                return Declaration::Definition(Definition {
                    header: self.header(header),
                    body: body.map(|value| self.term(value)),
                    safety: *safety,
                });
            }
            Declaration::Block(block) => block,
        };
        let types = block.types.iter().map(|ty| InductiveType {
            header: self.header(&ty.header),
            parameters: ty.parameters,
            indices: ty.indices,
            nested: ty.nested,
            all: self.names(&ty.all),
            constructors: self.names(&ty.constructors),
            is_recursive: ty.is_recursive,
            is_reflexive: ty.is_reflexive,
            is_unsafe: ty.is_unsafe,
        });
        let types = types.collect();
        let constructors = block.constructors.iter().map(|constructor| Constructor {
            header: self.header(&constructor.header),
            inductive: self.name(&constructor.inductive),
            index: constructor.index,
            parameters: constructor.parameters,
            fields: constructor.fields,
            is_unsafe: constructor.is_unsafe,
        });
        let constructors = constructors.collect();
        let recursors = block.recursors.iter().map(|recursor| Recursor {
            header: self.header(&recursor.header),
            all: self.names(&recursor.all),
            parameters: recursor.parameters,
            motives: recursor.motives,
            minors: recursor.minors,
            indices: recursor.indices,
            k: recursor.k,
            is_unsafe: recursor.is_unsafe,
            rules: (recursor.rules.iter())
                .map(|rule| RecursionRule {
                    constructor: self.name(&rule.constructor),
                    fields: rule.fields,
                    value: self.term(&rule.value),
                })
                .collect(),
        });
        Declaration::Block(Block { types, constructors, recursors: recursors.collect() })
    }
}

/// New names for constants.
struct Renaming<'a>(&'a dyn Fn(&Name) -> Name);

impl Translation<Name, Term> for Renaming<'_> {
    type Name = Name;
    type Term = Term;

    fn name(&mut self, name: &Name) -> Name {
        self.0(name)
    }

    fn level_parameters(&mut self, names: &[Name]) -> Vec<Name> {
        names.to_vec()
    }

    fn term(&mut self, term: &Term) -> Term {
        match term.kind() {
            Kind::Constant(name, levels) => Term::new(Kind::Constant(self.0(name), levels.clone())),
            Kind::Projection(structure, field, subject) => {
                term.descend(|| self.term(subject)).project(&self.0(structure), *field as usize)
            }
            _ => term.descend(|| term.map(|child, _| self.term(child))),
        }
    }
}

impl Declaration {
    /// The declaration with another name for each constant that it declares or mentions.
    #[must_use]
    pub fn renamed(&self, rename: &dyn Fn(&Name) -> Name) -> Self {
        Renaming(rename).declaration(self)
    }
}

impl<N, T> Declaration<N, T> {
    /// The name of its first constant.
    pub fn name(&self) -> Option<&N> {
        self.headers().first().map(|header| &header.name)
    }

    /// The header of each constant that it declares.
    pub fn headers(&self) -> Vec<&Header<N, T>> {
        match self {
            Self::Definition(definition) => vec![&definition.header],
            Self::Block(block) => block.headers().collect(),
        }
    }

    /// Whether all of it is part of the logic.
    pub fn is_safe(&self) -> bool {
        match self {
            Self::Definition(definition) => definition.safety == Safety::Safe,
            Self::Block(block) => !block.unsafe_marks().any(|is_unsafe| is_unsafe),
        }
    }

    /// Every term in it.
    pub fn terms(&self) -> Vec<&T> {
        let mut terms: Vec<_> = self.headers().into_iter().map(|header| &header.ty).collect();
        match self {
            Self::Definition(definition) => terms.extend(definition.body.value()),
            Self::Block(block) => terms.extend(
                block.recursors.iter().flat_map(|recursor| &recursor.rules).map(|rule| &rule.value),
            ),
        }
        terms
    }
}
