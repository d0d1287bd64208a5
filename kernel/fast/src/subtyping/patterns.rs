//! Overlap and exhaustiveness (Definitions 9.1.18 and 9.1.21), on a trie of the patterns of one function.
//!
//! A pattern is spelt as a word: its constructors and variables in prefix order. Patterns with a common prefix are
//! looked at once for that prefix.

use super::signature::fields;
use lemmafuzz_syntax::algebraic::{Constructor, Form, Kind, Stage, Term, Type};
use lemmafuzz_syntax::subtyping::Signature;
use lemmafuzz_syntax::{Fuel, OutOfFuel, deep};
use rustc_hash::FxHashMap;

/// The fuel for one step in the trie, which costs as much as several in the rest of the kernel.
const STEP: u64 = 8;

/// A constructor, or nothing for a variable.
pub(super) type Letter<'a> = Option<&'a Constructor>;

fn arity(letter: Letter<'_>) -> usize {
    letter.map_or(0, |constructor| constructor.arity)
}

/// The word of a pattern.
pub(super) fn spell(pattern: &Term) -> Vec<Letter<'_>> {
    let letters = pattern.subterms().into_iter().filter_map(|(node, _)| match node.kind() {
        Kind::Con(constructor) => Some(Some(constructor)),
        Kind::Var(_) => Some(None),
        _ => None,
    });
    letters.collect()
}

/// The pattern of a word that is given from its end.
fn read_backwards(letters: impl Iterator<Item = Option<Constructor>>) -> Term {
    let mut patterns = Vec::new();
    for letter in letters {
        let arguments = patterns.split_off(patterns.len() - arity(letter.as_ref()));
        let head = letter.map_or(Term::var(0), |constructor| Kind::Con(constructor).into());
        patterns.push(head.apply(arguments.into_iter().rev()));
    }
    patterns.remove(0)
}

/// The most general common instance of two patterns that overlap.
pub(super) fn meet(one: &Term, two: &Term) -> Term {
    deep(|| match (one.kind(), two.kind()) {
        (Kind::App(f, a), Kind::App(g, b)) => meet(f, g).apply([meet(a, b)]),
        (Kind::Var(_), _) => two.clone(),
        _ => one.clone(),
    })
}

/// A node is a prefix of some word, and is known by its index. The root is 0.
pub(super) struct Trie<'a> {
    edges: FxHashMap<(usize, Letter<'a>), usize>,
    /// For each node, its children, each with the arity of the letter that leads to it.
    children: Vec<Vec<(usize, usize)>>,
    /// The equation whose pattern ends at a node.
    equations: FxHashMap<usize, usize>,
}

/// A node, and the number of arguments that a variable before it has still to absorb.
type Cursor = (usize, usize);

impl<'a> Trie<'a> {
    pub fn new() -> Self {
        let (edges, equations) = Default::default();
        Self { edges, children: vec![Vec::new()], equations }
    }

    fn child(&self, node: usize, letter: Letter<'_>) -> Option<usize> {
        self.edges.get(&(node, letter)).copied()
    }

    pub fn insert(&mut self, word: &[Letter<'a>], equation: usize) {
        let mut node = 0;
        for &letter in word {
            node = *self.edges.entry((node, letter)).or_insert_with(|| {
                let child = self.children.len();
                self.children.push(Vec::new());
                self.children[node].push((child, arity(letter)));
                child
            });
        }
        self.equations.insert(node, equation);
    }

    /// The first equation whose pattern has an instance in common with the word.
    pub fn overlapping(
        &self,
        word: &[Letter<'_>],
        fuel: &mut Fuel,
    ) -> Result<Option<usize>, OutOfFuel> {
        // Where the subpattern that starts at each place ends.
        let mut ends = vec![0; word.len()];
        for place in (0..word.len()).rev() {
            ends[place] = (0..arity(word[place])).fold(place + 1, |next, _| ends[next]);
        }
        // A node, a place in the word, and the subpatterns of the trie that a variable of the word has still to absorb.
        let (mut states, mut found) = (vec![(0, 0, 0)], Vec::new());
        while let Some((node, place, owed)) = states.pop() {
            fuel.spend(STEP)?;
            match word.get(place) {
                _ if owed > 0 => {
                    let children = self.children[node].iter();
                    states.extend(children.map(|&(child, arity)| (child, place, owed - 1 + arity)));
                }
                None => found.extend(self.equations.get(&node)),
                Some(None) => states.push((node, place + 1, 1)),
                Some(&letter) => {
                    states.extend(self.child(node, letter).map(|child| (child, place + 1, 0)));
                    states.extend(self.child(node, None).map(|child| (child, ends[place], 0)));
                }
            }
        }
        Ok(found.into_iter().min())
    }

    /// A pattern of the type that no word matches, unless every value, finite or not, is matched.
    pub fn uncovered(
        &self,
        signature: &Signature,
        ty: &Type,
        fuel: &mut Fuel,
    ) -> Result<Option<Term>, OutOfFuel> {
        let root = Vec::from_iter((!self.equations.is_empty()).then_some((0, 0)));
        let word = self.search(signature, &mut vec![ty.clone()], &root, fuel)?;
        Ok(word.map(|word| read_backwards(word.into_iter())))
    }

    /// The word, from its end, of values of the types that no cursor matches. The next type is the last.
    fn search(
        &self,
        signature: &Signature,
        types: &mut Vec<Type>,
        cursors: &[Cursor],
        fuel: &mut Fuel,
    ) -> Result<Option<Vec<Option<Constructor>>>, OutOfFuel> {
        if cursors.is_empty() {
            return Ok(Some(vec![None; types.len()]));
        }
        let Some(ty) = types.pop() else { return Ok(None) };
        let past_variable = |&(node, owed): &Cursor| match owed {
            0 => Some((self.child(node, None)?, 0)),
            _ => Some((node, owed - 1)),
        };
        let absorbing = Vec::from_iter(cursors.iter().filter_map(past_variable));
        let mut cases = Vec::new();
        let has_constructor = |&(node, owed): &Cursor| {
            owed == 0 && self.children[node].len() > self.child(node, None).iter().count()
        };
        let choosing = Vec::from_iter(cursors.iter().copied().filter(has_constructor));
        fuel.spend(STEP * (1 + cursors.len()) as u64)?;
        if let Form::Data(name, _, parameters) = ty.form()
            && let Some(datatype) = signature.index(name).filter(|_| !choosing.is_empty())
        {
            for variant in &signature.datatypes()[datatype].variants {
                fuel.spend(STEP * (cursors.len() + variant.fields.len()) as u64)?;
                let constructor = variant.constructor();
                let next = choosing.iter().filter_map(|it| self.child(it.0, Some(&constructor)));
                let next = Vec::from_iter(next.map(|child| (child, 0)));
                let fields = fields(signature, datatype, variant, &Stage::INFINITY, parameters);
                cases.push((Some(constructor), fields, next));
            }
        }
        if cases.iter().all(|(_, _, next)| next.is_empty()) {
            cases = vec![(None, Vec::new(), Vec::new())];
        }
        let rest = types.len();
        for (letter, fields, mut next) in cases {
            next.extend(absorbing.iter().map(|&(node, owed)| (node, owed + fields.len())));
            types.extend(fields.into_iter().rev());
            if let Some(mut word) = deep(|| self.search(signature, types, &next, fuel))? {
                word.push(letter);
                return Ok(Some(word));
            }
            types.truncate(rest);
        }
        types.push(ty);
        Ok(None)
    }
}
