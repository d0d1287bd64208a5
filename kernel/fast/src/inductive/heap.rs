//! Hash-consed values and environments, and the machine that owns them.

use super::levels::{Level, LevelList, Levels};
use super::program::{Position, Program, UNDECLARED};
use lemmafuzz_syntax::inductive::{BigUint, Failure, NameId, TermId};
use lemmafuzz_syntax::{Fuel, deep};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::hash::{Hash, Hasher};

/// The heap is emptied between declarations once it has this many values. A smaller one forgets more, and a larger one
/// falls out of the processor's cache.
const KEPT_VALUES: usize = 1 << 14;

/// The most values and environments that one declaration may need. They take about 100 bytes each.
const MAX_CELLS: usize = 1 << 25;

/// The most calls within each other, and how many of them pass between two looks at the stack.
const MAX_DEPTH: u32 = 2_000_000;
const CALLS_PER_LOOK: u32 = 32;

pub(super) type Checked<T> = Result<T, Failure>;

pub(super) type Arguments = SmallVec<[Value; 12]>;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Value(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Environment(u32);

impl Value {
    /// `Prop`. It also stands for any variable that is not used, so that environments differ less.
    pub const PROP: Self = Self(0);
    /// What has not been computed yet.
    pub const UNKNOWN: Self = Self(u32::MAX);
}

impl Environment {
    /// No variables and no level parameters.
    pub const EMPTY: Self = Self(0);
}

/// A value has no β-redex outside its closures.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Sort(Level),
    /// A variable and its type. The number is above that of every variable in scope where it was made.
    Variable(u32, Value),
    Constant(Position, LevelList),
    Application(Value, Value),
    Projection(Value, u32),
    Lambda(TermId, Environment),
    Product(TermId, Environment),
    /// The product that is the type of this lambda. Its codomain is inferred anew for each argument.
    TypeOfLambda(TermId, Environment),
    Number(u32),
    Text(u32),
}

/// Two numbers as one, which is hashed in one step.
#[inline]
fn pair(left: u32, right: u32) -> u64 {
    u64::from(left) << u32::BITS | u64::from(right)
}

impl Hash for Form {
    /// Forms of different kinds seldom have the same numbers, so the kind is left out.
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(match *self {
            Self::Sort(Level(only)) | Self::Number(only) | Self::Text(only) => only.into(),
            Self::Variable(left, Value(right))
            | Self::Constant(left, LevelList(right))
            | Self::Application(Value(left), Value(right))
            | Self::Projection(Value(left), right)
            | Self::Lambda(TermId(left), Environment(right))
            | Self::Product(TermId(left), Environment(right))
            | Self::TypeOfLambda(TermId(left), Environment(right)) => pair(left, right),
        });
    }
}

/// A value, and what is known of it.
pub(super) struct Cell {
    pub form: Form,
    /// One more than the number of any variable in it.
    pub depth: u32,
    /// The constant under all its applications and projections, or [`UNDECLARED`].
    pub head: Position,
    /// The number of applications above its outermost projection, or above its head.
    pub arguments: u32,
    pub is_projected: bool,
    pub ty: Value,
    /// Its weak head normal form without δ, that after one δ-step, and that with δ.
    pub core: Value,
    pub unfolded: Value,
    pub whnf: Value,
    /// The first application of which it is the younger part. See [`Machine::value`].
    first_use: Value,
}

/// The innermost variable of an environment.
#[derive(Clone, Copy)]
pub(super) struct Binding {
    pub outer: Environment,
    pub value: Value,
    /// The annotation, if a `let` that is being checked binds it.
    pub ty: Value,
    /// The environment without any of the variables.
    pub root: Environment,
    pub depth: u32,
    /// The first closure over the environment that ends here, and its first extension or else the empty environment.
    first_closure: Value,
    first_extension: Environment,
    /// The first term that was evaluated in that environment, and its value.
    first_evaluated: (TermId, Value),
}

impl Binding {
    fn new(outer: Environment, value: Value, ty: Value, root: Environment, depth: u32) -> Self {
        Self {
            outer,
            value,
            ty,
            root,
            depth,
            first_closure: Value::UNKNOWN,
            first_extension: Environment::EMPTY,
            first_evaluated: (TermId(0), Value::UNKNOWN),
        }
    }
}

pub(super) struct Machine<'a> {
    pub program: &'a Program<'a>,
    pub fuel: Fuel,
    calls: u32,
    /// The constant that is being checked.
    pub declaration: Option<NameId>,
    /// The name of the latest variable with each number, for messages.
    pub variable_names: Vec<NameId>,
    pub levels: Levels,
    cells: Vec<Cell>,
    values: FxHashMap<Form, Value>,
    bindings: Vec<Binding>,
    environments: FxHashMap<(Environment, Value, Value), Environment>,
    roots: FxHashMap<(&'a [NameId], LevelList), Environment>,
    /// The level parameters of each root, and their values.
    pub substitutions: FxHashMap<Environment, (&'a [NameId], LevelList)>,
    pub numbers: Vec<BigUint>,
    pub number_positions: FxHashMap<BigUint, u32>,
    pub text_positions: FxHashMap<&'a str, u32>,
    evaluated: FxHashMap<u64, Value>,
    /// Types, and whether the premises were checked on the way.
    pub inferred: FxHashMap<u64, (Value, bool)>,
    pub compared: FxHashMap<(Value, Value), bool>,
}

/// The key of a term in an environment.
#[inline]
pub(super) fn closure_key(term: TermId, environment: Environment) -> u64 {
    pair(term.0, environment.0)
}

impl<'a> Machine<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        let mut machine = Self {
            program,
            fuel: Fuel::new(0),
            calls: 0,
            declaration: None,
            variable_names: Vec::new(),
            levels: Levels::new(),
            cells: Vec::new(),
            values: FxHashMap::default(),
            bindings: Vec::new(),
            environments: FxHashMap::default(),
            roots: FxHashMap::default(),
            substitutions: FxHashMap::default(),
            numbers: Vec::new(),
            number_positions: FxHashMap::default(),
            text_positions: FxHashMap::default(),
            evaluated: FxHashMap::default(),
            inferred: FxHashMap::default(),
            compared: FxHashMap::default(),
        };
        machine.start();
        machine
    }

    /// Makes [`Value::PROP`] and [`Environment::EMPTY`].
    fn start(&mut self) {
        self.value(Form::Sort(Level::ZERO));
        self.root(&[], LevelList::EMPTY);
    }

    /// Forgets everything if the heap has grown large. Precondition: no value is in use.
    pub fn tidy(&mut self) {
        fn empty<K: Eq + Hash, V>(table: &mut FxHashMap<K, V>) {
            table.clear();
            table.shrink_to(2 * KEPT_VALUES);
        }
        if self.cells.len().max(self.inferred.len()) < KEPT_VALUES {
            return;
        }
        self.cells.clear();
        self.bindings.clear();
        self.numbers.clear();
        empty(&mut self.values);
        empty(&mut self.environments);
        empty(&mut self.roots);
        empty(&mut self.substitutions);
        empty(&mut self.number_positions);
        empty(&mut self.evaluated);
        empty(&mut self.inferred);
        empty(&mut self.compared);
        self.start();
    }

    /// Takes a step that may recurse.
    #[inline(always)]
    pub fn step<T>(&mut self, step: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        self.fuel.spend(1)?;
        self.calls += 1;
        let result = if self.calls.is_multiple_of(CALLS_PER_LOOK) {
            self.step_with_care(step)
        } else {
            step(self)
        };
        self.calls -= 1;
        result
    }

    #[cold]
    #[inline(never)]
    fn step_with_care<T>(&mut self, step: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        if self.calls >= MAX_DEPTH {
            return Err(Failure::out_of_fuel());
        }
        deep(|| step(self))
    }

    /// Gives up if the heap is full.
    #[inline]
    pub fn require_room(&self) -> Checked<()> {
        if self.cells.len() + self.bindings.len() < MAX_CELLS {
            Ok(())
        } else {
            Err(Failure::out_of_fuel())
        }
    }

    #[inline]
    pub fn cell(&self, value: Value) -> &Cell {
        &self.cells[value.0 as usize]
    }

    #[inline]
    pub fn cell_mut(&mut self, value: Value) -> &mut Cell {
        &mut self.cells[value.0 as usize]
    }

    #[inline]
    pub fn form(&self, value: Value) -> Form {
        self.cell(value).form
    }

    #[inline]
    pub fn binding(&self, environment: Environment) -> &Binding {
        &self.bindings[environment.0 as usize]
    }

    /// The one value of this form.
    ///
    /// Most values and environments are part of only one other. So that first one is noted in the part, which was used a
    /// moment ago, and only later ones go to the hash table, where each access is a likely miss in the processor's cache.
    #[inline]
    pub fn value(&mut self, form: Form) -> Value {
        let next = Value(self.cells.len() as u32);
        let first = match form {
            Form::Application(function, argument) => {
                Some(&mut self.cell_mut(function.max(argument)).first_use)
            }
            Form::Lambda(_, environment)
            | Form::Product(_, environment)
            | Form::TypeOfLambda(_, environment) => {
                Some(&mut self.bindings[environment.0 as usize].first_closure)
            }
            _ => None,
        };
        // No value has the number `UNKNOWN`, which is above all others.
        let first = first.map(|first| {
            *first = next.min(*first);
            *first
        });
        let value = match first {
            Some(first) if first == next || self.form(first) == form => first,
            _ => *self.values.entry(form).or_insert(next),
        };
        if value == next {
            self.add_cell(form);
        }
        value
    }

    fn add_cell(&mut self, form: Form) {
        let unknown = Value::UNKNOWN;
        let mut cell = Cell {
            form,
            depth: 0,
            head: UNDECLARED,
            arguments: 0,
            is_projected: false,
            ty: unknown,
            core: unknown,
            unfolded: unknown,
            whnf: unknown,
            first_use: unknown,
        };
        match form {
            Form::Application(function, argument) => {
                let function = self.cell(function);
                cell.depth = function.depth.max(self.cell(argument).depth);
                cell.head = function.head;
                cell.arguments = function.arguments + 1;
                cell.is_projected = function.is_projected;
            }
            Form::Projection(subject, _) => {
                cell.depth = self.cell(subject).depth;
                cell.head = self.cell(subject).head;
                cell.is_projected = true;
            }
            Form::Lambda(_, environment)
            | Form::Product(_, environment)
            | Form::TypeOfLambda(_, environment) => cell.depth = self.binding(environment).depth,
            Form::Variable(number, ty) => (cell.depth, cell.ty) = (number + 1, ty),
            Form::Constant(position, _) => cell.head = position,
            Form::Sort(_) | Form::Number(_) | Form::Text(_) => {}
        }
        self.cells.push(cell);
    }

    /// The environment with these levels for these parameters, and no variables.
    pub fn root(&mut self, parameters: &'a [NameId], levels: LevelList) -> Environment {
        *self.roots.entry((parameters, levels)).or_insert_with(|| {
            let root = Environment(self.bindings.len() as u32);
            self.bindings.push(Binding::new(root, Value::PROP, Value::UNKNOWN, root, 0));
            self.substitutions.insert(root, (parameters, levels));
            root
        })
    }

    /// The environment for a body, with one more variable.
    #[inline]
    pub fn bind(&mut self, outer: Environment, body: TermId, value: Value) -> Environment {
        let value = if self.program.summary(body).uses_innermost() { value } else { Value::PROP };
        self.bind_typed(outer, value, Value::UNKNOWN)
    }

    #[inline]
    pub fn bind_typed(&mut self, outer: Environment, value: Value, ty: Value) -> Environment {
        let next = Environment(self.bindings.len() as u32);
        let Binding { root, depth, first_extension: first, .. } = *self.binding(outer);
        let environment = if first == Environment::EMPTY {
            self.bindings[outer.0 as usize].first_extension = next;
            next
        } else if (self.binding(first).value, self.binding(first).ty) == (value, ty) {
            first
        } else {
            *self.environments.entry((outer, value, ty)).or_insert(next)
        };
        if environment == next {
            let depth = depth.max(self.cell(value).depth);
            self.bindings.push(Binding::new(outer, value, ty, root, depth));
        }
        environment
    }

    /// The value of the term in the environment, if that has been noted.
    #[inline]
    pub fn known_value(&self, term: TermId, environment: Environment) -> Option<Value> {
        match self.binding(environment).first_evaluated {
            (_, Value::UNKNOWN) => None,
            (first, value) if first == term => Some(value),
            _ => self.evaluated.get(&closure_key(term, environment)).copied(),
        }
    }

    #[inline]
    pub fn note_value(&mut self, term: TermId, environment: Environment, value: Value) {
        match &mut self.bindings[environment.0 as usize].first_evaluated {
            first @ (_, Value::UNKNOWN) => *first = (term, value),
            _ => _ = self.evaluated.insert(closure_key(term, environment), value),
        }
    }

    #[inline]
    pub fn look_up(&self, environment: Environment, index: u32) -> &Binding {
        (0..index).fold(self.binding(environment), |binding, _| self.binding(binding.outer))
    }

    /// The environment without what a closed term cannot use.
    #[inline]
    pub fn trim(&self, term: TermId, environment: Environment) -> Environment {
        let summary = self.program.summary(term);
        match summary.loose {
            0 if summary.has_level_parameters() => self.binding(environment).root,
            0 => Environment::EMPTY,
            _ => environment,
        }
    }

    /// What is under the outermost applications, and their arguments.
    #[inline]
    pub fn spine(&self, mut value: Value) -> (Value, Arguments) {
        let mut arguments = Arguments::new();
        while let Form::Application(function, argument) = self.form(value) {
            arguments.push(argument);
            value = function;
        }
        arguments.reverse();
        (value, arguments)
    }

    /// The constant that the value is an application of, or [`UNDECLARED`].
    #[inline]
    pub fn applied_constant(&self, value: Value) -> Position {
        let cell = self.cell(value);
        if cell.is_projected { UNDECLARED } else { cell.head }
    }
}
