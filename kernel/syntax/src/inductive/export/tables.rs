//! From declarations with terms to tables, and back.

use super::{Export, LevelId, LevelNode, NameId, Node, Slice, TermId};
use crate::Name;
use crate::inductive::declaration::Translation;
use crate::inductive::name::{ROOT, extend, split};
use crate::inductive::{Declaration, Kind, Level, Term};
use rustc_hash::FxHashMap;

/// Fills the tables as Lean's exporter does: each entry once, after those that it mentions.
struct Interner {
    export: Export,
    names: FxHashMap<Name, NameId>,
    levels: FxHashMap<LevelNode, LevelId>,
    level_lists: FxHashMap<Vec<LevelId>, Slice>,
    terms: FxHashMap<Node, TermId>,
    /// Large terms that were met before, by identity, since as trees they may be exponentially larger.
    shared: FxHashMap<usize, TermId>,
}

/// A term with fewer nodes is quicker to walk again than to remember.
const WORTH_REMEMBERING: usize = 64;

fn position<T: PartialEq>(table: &mut Vec<T>, value: T) -> u32 {
    let known = table.iter().position(|known| *known == value);
    known.unwrap_or_else(|| {
        table.push(value);
        table.len() - 1
    }) as u32
}

impl Interner {
    fn level(&mut self, level: &Level) -> LevelId {
        let node = match level {
            Level::Zero => return LevelId(0),
            Level::Successor(below) => LevelNode::Successor(self.level(below)),
            Level::Max(pair) => LevelNode::Max(self.level(&pair.0), self.level(&pair.1)),
            Level::IMax(pair) => LevelNode::IMax(self.level(&pair.0), self.level(&pair.1)),
            Level::Parameter(name) => LevelNode::Parameter(self.name(name)),
        };
        *self.levels.entry(node).or_insert_with(|| {
            self.export.levels.push(node);
            LevelId(self.export.levels.len() as u32 - 1)
        })
    }

    fn node(&mut self, term: &Term) -> Node {
        match term.kind() {
            Kind::Variable(index) => Node::Variable(*index),
            // No file has locals. One that is exported by mistake becomes a variable that every checker finds loose.
            Kind::Local(..) => Node::Variable(u32::MAX),
            Kind::Sort(level) => Node::Sort(self.level(level)),
            Kind::Constant(name, levels) => {
                let levels: Vec<_> = levels.iter().map(|level| self.level(level)).collect();
                let slice = *(self.level_lists.entry(levels)).or_insert_with_key(|levels| {
                    self.export.add_level_list(levels.iter().copied())
                });
                Node::Constant(self.name(name), slice)
            }
            Kind::Application(function, argument) => {
                Node::Application(self.term(function), self.term(argument))
            }
            Kind::Binding(binder, name, domain, body) => {
                Node::Binding(*binder, self.name(name), self.term(domain), self.term(body))
            }
            Kind::Let(name, ty, value, body) => {
                Node::Let(self.name(name), self.term(ty), self.term(value), self.term(body))
            }
            Kind::Projection(structure, field, subject) => {
                Node::Projection(self.name(structure), *field, self.term(subject))
            }
            Kind::Number(number) => {
                Node::Number(position(&mut self.export.numbers, number.clone()))
            }
            Kind::Text(text) => Node::Text(position(&mut self.export.texts, (**text).into())),
        }
    }
}

impl Translation<Name, Term> for Interner {
    type Name = NameId;
    type Term = TermId;

    fn name(&mut self, name: &Name) -> NameId {
        if let Some(&known) = self.names.get(name) {
            return known;
        }
        let Some((prefix, last)) = split(name) else { return Export::ROOT };
        let prefix = self.name(&prefix);
        let added = self.export.add_name(prefix, last);
        self.names.insert(name.clone(), added);
        added
    }

    /// Lean's exporter writes a level for each parameter, used or not, and some checkers rely on that.
    fn level_parameters(&mut self, names: &[Name]) -> Vec<NameId> {
        names.iter().for_each(|name| _ = self.level(&Level::Parameter(name.clone())));
        self.names(names)
    }

    fn term(&mut self, term: &Term) -> TermId {
        let is_large = term.size() >= WORTH_REMEMBERING;
        if is_large && let Some(&known) = self.shared.get(&term.identity()) {
            return known;
        }
        let node = term.descend(|| self.node(term));
        // Lean's exporter writes terms that differ only in the names of binders once, and some checkers insist on it.
        let key = match node {
            Node::Binding(binder, _, domain, body) => {
                Node::Binding(binder, Export::ROOT, domain, body)
            }
            Node::Let(_, ty, value, body) => Node::Let(Export::ROOT, ty, value, body),
            _ => node,
        };
        let added = *self.terms.entry(key).or_insert_with(|| {
            self.export.terms.push(node);
            TermId(self.export.terms.len() as u32 - 1)
        });
        if is_large {
            self.shared.insert(term.identity(), added);
        }
        added
    }
}

/// The tables, with a tree for each entry.
struct Trees {
    names: Vec<Name>,
    terms: Vec<Term>,
}

impl Translation<NameId, TermId> for Trees {
    type Name = Name;
    type Term = Term;

    fn name(&mut self, name: &NameId) -> Name {
        self.names[name.0 as usize].clone()
    }

    fn term(&mut self, term: &TermId) -> Term {
        self.terms[term.0 as usize].clone()
    }
}

impl Export {
    /// The export of these declarations.
    pub fn new(declarations: &[Declaration]) -> Self {
        let mut interner = Interner {
            export: Self::empty(),
            names: FxHashMap::default(),
            levels: FxHashMap::default(),
            level_lists: FxHashMap::default(),
            terms: FxHashMap::default(),
            shared: FxHashMap::default(),
        };
        let declarations = declarations.iter().map(|declaration| interner.declaration(declaration));
        Self { declarations: declarations.collect(), ..interner.export }
    }

    /// The declarations, with terms that share their parts as the tables do.
    pub fn expand(&self) -> Vec<Declaration> {
        let mut trees = Trees { names: vec![ROOT], terms: Vec::with_capacity(self.terms.len()) };
        for (prefix, last) in &self.names[1..] {
            trees.names.push(extend(&trees.names[prefix.0 as usize], last));
        }
        let mut levels: Vec<Level> = Vec::new();
        for node in &self.levels {
            let level = |level: &LevelId| levels[level.0 as usize].clone();
            levels.push(match node {
                LevelNode::Zero => Level::Zero,
                LevelNode::Successor(below) => level(below).plus(1),
                LevelNode::Max(left, right) => Level::max_of(level(left), level(right)),
                LevelNode::IMax(left, right) => Level::imax_of(level(left), level(right)),
                LevelNode::Parameter(name) => Level::Parameter(trees.name(name)),
            });
        }
        let level = |level: &LevelId| levels[level.0 as usize].clone();
        for node in &self.terms {
            let kind = match node {
                Node::Variable(index) => Kind::Variable(*index),
                Node::Sort(sort) => Kind::Sort(level(sort)),
                Node::Constant(name, slice) => Kind::Constant(
                    trees.name(name),
                    self.level_list(*slice).iter().map(level).collect(),
                ),
                Node::Application(function, argument) => {
                    Kind::Application(trees.term(function), trees.term(argument))
                }
                Node::Binding(binder, name, domain, body) => {
                    Kind::Binding(*binder, trees.name(name), trees.term(domain), trees.term(body))
                }
                Node::Let(name, ty, value, body) => {
                    Kind::Let(trees.name(name), trees.term(ty), trees.term(value), trees.term(body))
                }
                Node::Projection(structure, field, subject) => {
                    Kind::Projection(trees.name(structure), *field, trees.term(subject))
                }
                Node::Number(number) => Kind::Number(self.number(*number).clone()),
                Node::Text(text) => Kind::Text(self.text(*text).into()),
            };
            trees.terms.push(Term::new(kind));
        }
        self.declarations.iter().map(|declaration| trees.declaration(declaration)).collect()
    }
}
