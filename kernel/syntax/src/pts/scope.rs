//! What each name means at the parser's place in a file.

use super::{Sort, System};
use crate::MAX_NESTING;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A name that has been looked up.
#[derive(Clone, Copy)]
pub(super) struct Symbol(u32);

impl Symbol {
    pub const ANONYMOUS: Self = Self(0);
}

struct Meaning {
    sort: Option<Sort>,
    /// The levels of the name's binders in scope.
    levels: SmallVec<[u32; 2]>,
}

pub(super) struct Scope<'a> {
    system: System,
    /// The names of one byte, those others that [`packed`] takes, and the rest.
    letters: [Option<Symbol>; 128],
    short: FxHashMap<u64, Symbol>,
    long: FxHashMap<&'a str, Symbol>,
    meanings: Vec<Meaning>,
    depth: u32,
}

impl<'a> Scope<'a> {
    pub fn new(system: &System) -> Self {
        let (short, long, meanings) = Default::default();
        let mut scope =
            Self { system: system.clone(), letters: [None; 128], short, long, meanings, depth: 0 };
        scope.add("_");
        scope
    }

    #[inline(always)]
    pub fn symbol(&mut self, name: &'a str) -> Symbol {
        self.find(name).unwrap_or_else(|| self.add(name))
    }

    /// The index of a name of one letter, if it is bound.
    #[inline(always)]
    pub fn letter(&self, name: &[u8]) -> Option<u32> {
        let &[letter @ 0..128] = name else { return None };
        let meaning = &self.meanings[self.letters[usize::from(letter)]?.0 as usize];
        meaning.levels.last().map(|level| self.depth - 1 - level)
    }

    #[inline(always)]
    fn find(&self, name: &str) -> Option<Symbol> {
        match *name.as_bytes() {
            [letter @ 0..128] => self.letters[usize::from(letter)],
            _ => self.find_word(name),
        }
    }

    #[inline(never)]
    fn find_word(&self, name: &str) -> Option<Symbol> {
        match packed(name) {
            Some(key) => self.short.get(&key).copied(),
            None => self.long.get(name).copied(),
        }
    }

    fn add(&mut self, name: &'a str) -> Symbol {
        let symbol = Symbol(self.meanings.len() as u32);
        self.meanings.push(Meaning { sort: self.system.sort(name), levels: SmallVec::new() });
        match (name.as_bytes(), packed(name)) {
            (&[letter @ 0..128], _) => self.letters[usize::from(letter)].replace(symbol),
            (_, Some(key)) => self.short.insert(key, symbol),
            (_, None) => self.long.insert(name, symbol),
        };
        symbol
    }

    /// Whether the name is a sort or is bound.
    pub fn has(&self, name: &str) -> bool {
        let is_bound = |symbol: Symbol| !self.meanings[symbol.0 as usize].levels.is_empty();
        self.find(name).is_some_and(is_bound) || self.system.sort(name).is_some()
    }

    #[inline]
    pub fn sort(&self, symbol: Symbol) -> Option<Sort> {
        self.meanings[symbol.0 as usize].sort
    }

    /// The index of `name@skipped`, which is past the end of the context if there is no such binder.
    #[inline]
    pub fn index(&self, symbol: Symbol, skipped: usize) -> u32 {
        let levels = &self.meanings[symbol.0 as usize].levels;
        match levels.iter().nth_back(skipped) {
            Some(level) => self.depth - 1 - level,
            None => self.depth + (skipped - levels.len()).min(MAX_NESTING) as u32,
        }
    }

    #[inline]
    pub fn bind(&mut self, symbol: Symbol) {
        self.meanings[symbol.0 as usize].levels.push(self.depth);
        self.depth += 1;
    }

    /// Precondition: this is the name that was bound last.
    #[inline]
    pub fn unbind(&mut self, symbol: Symbol) {
        self.meanings[symbol.0 as usize].levels.pop();
        self.depth -= 1;
    }
}

/// A name of up to seven bytes as a number, which is quicker to hash and to compare.
#[inline(always)]
fn packed(name: &str) -> Option<u64> {
    (name.len() < 8).then(|| name.bytes().fold(1, |key, byte| key << 8 | u64::from(byte)))
}
