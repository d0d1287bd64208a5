//! An environment as a person writes it: inductive types without their recursors.

use super::{Block, Body, Declaration, Definition, Term};
use crate::Name;

/// A short environment. A kernel accepts it whole or not at all.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Case {
    /// The declarations, in order.
    pub items: Vec<Item>,
}

/// One declaration of a case.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    /// One constant.
    Definition(Definition),
    /// An inductive block.
    Inductive(Mutual),
}

/// Inductive types that are declared together.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Mutual {
    /// The level parameters of every type and constructor.
    pub level_parameters: Vec<Name>,
    /// How many of the first binders of every type and constructor are parameters.
    pub parameters: u32,
    /// The types.
    pub families: Vec<Family>,
    /// Where its export departs from what Lean derives.
    pub forgeries: Vec<Forgery>,
}

/// An inductive family.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Family {
    /// Its name.
    pub name: Name,
    /// Its type, with the parameters.
    pub arity: Term,
    /// The name of each constructor, and its type with the parameters.
    pub constructors: Vec<(Name, Term)>,
}

/// A change to the export of one constant of a block. It does nothing to a constant that has no such part.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Forgery {
    /// A type, a constructor or a recursor.
    pub constant: Name,
    /// What the export says of it.
    pub lie: Lie,
}

/// What an export says in place of the truth.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Lie {
    /// A number is this.
    Count(Count, u32),
    /// A flag is this.
    Flag(Flag, bool),
    /// A list of names is this.
    List(List, Vec<Name>),
    /// The constant has this name.
    Name(Name),
    /// A copy of the constant has this name.
    Copy(Name),
    /// The constant is left out.
    Missing,
    /// The constructor belongs to this type.
    Inductive(Name),
    /// The constant has this type.
    Type(Term),
    /// The recursor has the rules at these positions.
    Rules(Vec<u32>),
    /// The rule at this position is for this constructor.
    RuleConstructor(u32, Name),
    /// The rule at this position takes this many fields.
    RuleFields(u32, u32),
    /// The rule at this position has this value.
    RuleValue(u32, Term),
}

/// Defines an enumeration whose values are named after the keys of the export format.
macro_rules! keys {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $key:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name { $(#[doc = concat!("`", $key, "`.")] $variant,)* }

        impl $name {
            /// Each of them.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub(super) fn key(self) -> &'static str {
                match self { $(Self::$variant => $key,)* }
            }

            pub(super) fn with_key(key: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|each| each.key() == key)
            }
        }
    };
}

keys! {
    /// A number in an export.
    Count {
        Parameters = "numParams",
        Indices = "numIndices",
        Nested = "numNested",
        Position = "cidx",
        Fields = "numFields",
        Motives = "numMotives",
        Minors = "numMinors",
    }
}

keys! {
    /// A flag in an export. `largeElim` is no key: it says that the block's recursors eliminate into any sort.
    Flag {
        Recursive = "isRec",
        Reflexive = "isReflexive",
        Unsafe = "isUnsafe",
        K = "k",
        LargeElimination = "largeElim",
    }
}

keys! {
    /// A list of names in an export.
    List {
        All = "all",
        Constructors = "ctors",
        LevelParameters = "levelParams",
    }
}

impl Mutual {
    /// What Lean's kernel takes from an exported block: its types, and the constructors that they list.
    pub fn of(block: &Block) -> Self {
        let constructor = |name: &Name| {
            let stated = block.constructors.iter().find(|stated| stated.header.name == *name)?;
            Some((name.clone(), stated.header.ty.clone()))
        };
        let families = block.types.iter().map(|ty| Family {
            name: ty.header.name.clone(),
            arity: ty.header.ty.clone(),
            constructors: ty.constructors.iter().filter_map(constructor).collect(),
        });
        let first = block.types.first();
        Self {
            level_parameters: first.map_or_else(Vec::new, |ty| ty.header.level_parameters.clone()),
            parameters: first.map_or(0, |ty| ty.parameters),
            families: families.collect(),
            forgeries: Vec::new(),
        }
    }

    /// The constructors of all its types.
    pub fn constructors(&self) -> impl Iterator<Item = &(Name, Term)> {
        self.families.iter().flat_map(|family| &family.constructors)
    }
}

impl From<&Declaration> for Item {
    /// Forgets what Lean derives, whether or not the declaration states it truly.
    fn from(declaration: &Declaration) -> Self {
        match declaration {
            Declaration::Definition(definition) => Self::Definition(definition.clone()),
            Declaration::Block(block) => Self::Inductive(Mutual::of(block)),
        }
    }
}

impl Item {
    /// The name of its first constant.
    pub fn name(&self) -> Option<&Name> {
        match self {
            Self::Definition(definition) => Some(&definition.header.name),
            Self::Inductive(mutual) => mutual.families.first().map(|family| &family.name),
        }
    }

    /// The names of its level parameters.
    pub fn level_parameters(&self) -> &[Name] {
        match self {
            Self::Definition(definition) => &definition.header.level_parameters,
            Self::Inductive(mutual) => &mutual.level_parameters,
        }
    }

    /// Its terms, in the order of [`terms_mut`](Self::terms_mut).
    pub fn terms(&self) -> Vec<&Term> {
        let mutual = match self {
            Self::Definition(Definition { header, body, .. }) => {
                return [&header.ty].into_iter().chain(body.value()).collect();
            }
            Self::Inductive(mutual) => mutual,
        };
        let types = mutual.families.iter().flat_map(|family| {
            [&family.arity].into_iter().chain(family.constructors.iter().map(|(_, ty)| ty))
        });
        let forged = mutual.forgeries.iter().filter_map(|forgery| match &forgery.lie {
            Lie::Type(term) | Lie::RuleValue(_, term) => Some(term),
            _ => None,
        });
        types.chain(forged).collect()
    }

    /// Every place where it has a term.
    pub fn terms_mut(&mut self) -> Vec<&mut Term> {
        let mut terms = Vec::new();
        match self {
            Self::Definition(Definition { header, body, .. }) => {
                terms.push(&mut header.ty);
                if let Body::Definition(value, _) | Body::Theorem(value) | Body::Opaque(value) =
                    body
                {
                    terms.push(value);
                }
            }
            Self::Inductive(mutual) => {
                for family in &mut mutual.families {
                    terms.push(&mut family.arity);
                    terms.extend(family.constructors.iter_mut().map(|(_, ty)| ty));
                }
                for forgery in &mut mutual.forgeries {
                    if let Lie::Type(term) | Lie::RuleValue(_, term) = &mut forgery.lie {
                        terms.push(term);
                    }
                }
            }
        }
        terms
    }

    /// The number of nodes in its terms, and one for each level parameter and forgery.
    pub fn size(&self) -> usize {
        let forgeries = match self {
            Self::Definition(_) => 0,
            Self::Inductive(mutual) => mutual.forgeries.len(),
        };
        self.terms().iter().map(|term| term.size()).sum::<usize>()
            + self.level_parameters().len()
            + forgeries
    }
}

impl Case {
    /// The sum of its items' sizes.
    pub fn size(&self) -> usize {
        self.items.iter().map(Item::size).sum()
    }
}
