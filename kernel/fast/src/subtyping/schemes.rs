//! The types of a constructor, a function symbol or a `case`, as tables.

use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::algebraic::{Constructor, Form, Kind, Term, Type, Variable};
use lemmafuzz_syntax::subtyping::{Scope, Set, Signature, System};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::rc::Rc;

/// A node of a shape, in preorder.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Code {
    Arrow,
    /// A datatype with this many parameters.
    Data(usize),
    /// By the order of first occurrence.
    Variable(usize),
}

/// One type of a name.
#[derive(Default)]
pub(super) struct Row {
    /// The datatype, or the index of the function's type.
    pub tag: usize,
    /// The datatype at each `Code::Data`.
    pub datatypes: Vec<usize>,
    /// Its hats over the stage `s`, or nothing for ∞.
    pub hats: Vec<Option<i64>>,
    /// The number of each variable.
    pub variables: FxHashMap<Variable, usize>,
}

/// The types of a name that have one shape.
pub(super) struct Table {
    pub code: Vec<Code>,
    pub rows: Vec<Row>,
    /// For each `Code::Data` and each row, the one datatype that they have.
    pub columns: Vec<Rc<[Set]>>,
}

/// How many nodes have their tables kept, if those are small.
const KEPT: usize = 1024;

/// What tables depend on.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Constant(Name),
    Case(Vec<Name>),
    Recursion,
}

/// What the judgments of one signature and one environment have in common.
pub(super) struct Schemes {
    /// For each datatype `d`, the `d'` with `d ⊑ d'`.
    pub order: Rc<[Set]>,
    arities: FxHashMap<usize, Set>,
    tables: RefCell<FxHashMap<Key, Rc<[Rc<Table>]>>>,
}

impl Schemes {
    pub fn new(signature: &Signature) -> Self {
        let mut arities = FxHashMap::<usize, Set>::default();
        for (index, datatype) in signature.datatypes().iter().enumerate() {
            arities.entry(datatype.parameters.len()).or_default().0 |= 1 << index;
        }
        Self { order: signature.above().into(), arities, tables: RefCell::default() }
    }

    /// The datatypes with this many parameters.
    pub fn of_arity(&self, arity: usize) -> Set {
        self.arities.get(&arity).copied().unwrap_or_default()
    }

    /// The tables of the outermost node.
    pub fn tables(&self, scope: &Scope, term: &Term) -> Rc<[Rc<Table>]> {
        let key = match term.kind() {
            Kind::Con(constant) => Key::Constant(constant.name.clone()),
            Kind::Case(_, branches) => {
                Key::Case(branches.iter().map(|it| it.0.name.clone()).collect())
            }
            _ => Key::Recursion,
        };
        let mut known = self.tables.borrow_mut();
        if let Some(tables) = known.get(&key) {
            return tables.clone();
        } else if known.len() == KEPT {
            known.clear();
        }
        let tables = Rc::<[_]>::from(tables(scope, term));
        if tables.iter().map(|it| it.code.len() * it.rows.len()).sum::<usize>() <= 8 * KEPT {
            known.insert(key, tables.clone());
        }
        tables
    }
}

/// The result of a `case`, or with a greater number, the type of a branch that is never taken.
pub(super) fn result(number: usize) -> Variable {
    Variable { number: number + 1, name: "r".into() }
}

struct Writer<'a> {
    scope: &'a Scope,
    code: Vec<Code>,
    row: Row,
}

impl Writer<'_> {
    fn variable(&mut self, variable: &Variable) {
        let next = self.row.variables.len();
        self.code.push(Code::Variable(*self.row.variables.entry(variable.clone()).or_insert(next)));
    }

    fn data(&mut self, datatype: usize, arity: usize, hats: Option<i64>) {
        self.code.push(Code::Data(arity));
        self.row.datatypes.push(datatype);
        self.row.hats.push(hats);
    }

    fn ty(&mut self, ty: &Type) {
        let (signature, is_staged) = (&self.scope.signature, self.scope.system == System::Hat);
        ty.any(&mut |form| {
            match form {
                Form::Var(variable) => self.variable(variable),
                Form::Arrow(..) => self.code.push(Code::Arrow),
                Form::Data(name, _, parameters) => {
                    let hats =
                        (is_staged && signature.same_stratum(self.row.tag, name)).then_some(0);
                    self.data(signature.index(name).unwrap_or_default(), parameters.len(), hats);
                }
            }
            false
        });
    }

    /// `d^ŝ α⃗`
    fn own(&mut self) {
        let parameters = &self.scope.signature.datatypes()[self.row.tag].parameters;
        self.data(self.row.tag, parameters.len(), Some(1));
        parameters.iter().for_each(|parameter| self.variable(parameter));
    }

    /// `Dom(c) →`, if the datatype has the constructor.
    fn domain(&mut self, constructor: &Constructor) -> bool {
        let variant = self.scope.signature.variant(self.row.tag, &constructor.name);
        for field in variant.iter().flat_map(|variant| &variant.fields) {
            self.code.push(Code::Arrow);
            self.ty(field);
        }
        variant.is_some()
    }

    fn node(&mut self, term: &Term) {
        match term.kind() {
            Kind::Con(symbol) if symbol.is_function() => {
                self.ty(&self.scope.environment.types(&symbol.name)[self.row.tag]);
            }
            Kind::Con(constructor) => {
                self.domain(constructor);
                self.own();
            }
            other => {
                self.code.push(Code::Arrow);
                self.own();
                if let Kind::Case(_, branches) = other {
                    for ((constructor, _), number) in branches.iter().zip(1..) {
                        self.code.push(Code::Arrow);
                        let is_live = self.domain(constructor);
                        self.variable(&result(if is_live { 0 } else { number }));
                    }
                }
                self.variable(&result(0));
            }
        }
    }
}

/// The datatypes with just these constructors, or in `cs-def`, with no others.
pub(super) fn analysed(scope: &Scope, branches: &[(Constructor, Term)]) -> Vec<usize> {
    let (datatypes, mut seen) = (scope.signature.datatypes(), FxHashSet::default());
    let mut counts = vec![0; datatypes.len()];
    for (constructor, _) in branches {
        if !seen.insert(&constructor.name) {
            return Vec::new();
        }
        scope.signature.owners(&constructor.name).into_iter().for_each(|owner| counts[owner] += 1);
    }
    let is_exact = |count| count == branches.len() || scope.system == System::Def;
    (0..counts.len())
        .filter(|&it| counts[it] == datatypes[it].variants.len() && is_exact(counts[it]))
        .collect()
}

/// A `case` is a function of its scrutinee and its branches, and a `letrec` has the shapes `d α⃗ → β`.
fn tables(scope: &Scope, term: &Term) -> Vec<Rc<Table>> {
    let tags = match term.kind() {
        Kind::Con(it) if it.is_function() => {
            Vec::from_iter(0..scope.environment.types(&it.name).len())
        }
        Kind::Con(it) => Vec::from_iter(scope.signature.owners(&it.name)),
        Kind::Case(_, branches) => analysed(scope, branches),
        _ => Vec::from_iter(0..scope.signature.datatypes().len()),
    };
    let mut groups: Vec<(Vec<Code>, Vec<Row>)> = Vec::new();
    for tag in tags {
        let mut writer = Writer { scope, code: Vec::new(), row: Row { tag, ..Row::default() } };
        writer.node(term);
        match groups.iter_mut().find(|group| group.0 == writer.code) {
            Some(group) => group.1.push(writer.row),
            None => groups.push((writer.code, vec![writer.row])),
        }
    }
    let tables = groups.into_iter().map(|(code, rows)| {
        let column = |slot: usize| rows.iter().map(|row| Set::of(row.datatypes[slot])).collect();
        Rc::new(Table { code, columns: (0..rows[0].datatypes.len()).map(column).collect(), rows })
    });
    tables.collect()
}
