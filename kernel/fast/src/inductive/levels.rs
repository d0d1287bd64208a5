//! Hash-consed levels, compared as maxima of guarded operands.

use super::heap::{Checked, Environment, Machine};
use lemmafuzz_syntax::inductive::{Condition, Failure, LevelId, LevelNode, NameId};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Level(pub u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct LevelList(pub u32);

type List = SmallVec<[Level; 4]>;

impl Level {
    pub const ZERO: Self = Self(0);
}

impl LevelList {
    pub const EMPTY: Self = Self(0);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Zero,
    Successor(Level),
    Max(Level, Level),
    IMax(Level, Level),
    Parameter(NameId),
}

struct Entry {
    shape: Shape,
    is_never_zero: bool,
}

/// A level that is always zero is always [`Level::ZERO`].
pub(super) struct Levels {
    entries: Vec<Entry>,
    numbers: FxHashMap<Shape, Level>,
    lists: Vec<List>,
    list_numbers: FxHashMap<List, LevelList>,
    ordered: FxHashMap<(Level, Level), bool>,
}

/// A level is the maximum of such operands. Each is zero unless all its guards are positive, and then it is its
/// parameter, if it has one, plus its offset. Sets of parameters are sets of bits.
#[derive(Clone, Copy)]
struct Operand {
    guards: u64,
    parameter: u64,
    offset: u32,
}

impl Operand {
    /// Whether this is at least the other for all values of the parameters.
    fn covers(self, other: Self) -> bool {
        self.guards & !other.guards == 0
            && match (self.parameter, other.parameter) {
                (own, theirs) if own == theirs => self.offset >= other.offset,
                // Its parameter is among its guards, so it is at least one.
                (_, 0) => self.offset + 1 >= other.offset,
                _ => false,
            }
    }
}

impl Levels {
    pub fn new() -> Self {
        let mut levels = Self {
            entries: Vec::new(),
            numbers: FxHashMap::default(),
            lists: Vec::new(),
            list_numbers: FxHashMap::default(),
            ordered: FxHashMap::default(),
        };
        levels.level(Shape::Zero);
        levels.list(List::new());
        levels
    }

    fn entry(&self, level: Level) -> &Entry {
        &self.entries[level.0 as usize]
    }

    pub fn shape(&self, level: Level) -> Shape {
        self.entry(level).shape
    }

    pub fn is_never_zero(&self, level: Level) -> bool {
        self.entry(level).is_never_zero
    }

    pub fn level(&mut self, shape: Shape) -> Level {
        let is_never_zero = match shape {
            Shape::Max(Level::ZERO, only)
            | Shape::Max(only, Level::ZERO)
            | Shape::IMax(Level::ZERO, only) => return only,
            Shape::Max(left, right) | Shape::IMax(left, right)
                if left == right || right == Level::ZERO =>
            {
                return right;
            }
            Shape::IMax(left, right) if self.is_never_zero(right) => {
                return self.level(Shape::Max(left, right));
            }
            Shape::Max(left, right) => self.is_never_zero(left) || self.is_never_zero(right),
            Shape::Successor(_) => true,
            Shape::Zero | Shape::IMax(..) | Shape::Parameter(_) => false,
        };
        *self.numbers.entry(shape).or_insert_with(|| {
            self.entries.push(Entry { shape, is_never_zero });
            Level(self.entries.len() as u32 - 1)
        })
    }

    pub fn list(&mut self, levels: List) -> LevelList {
        *self.list_numbers.entry(levels).or_insert_with_key(|levels| {
            self.lists.push(levels.clone());
            LevelList(self.lists.len() as u32 - 1)
        })
    }

    pub fn items(&self, list: LevelList) -> &[Level] {
        &self.lists[list.0 as usize]
    }

    /// The parameters themselves, as levels.
    pub fn parameters(&mut self, names: &[NameId]) -> LevelList {
        let levels = names.iter().map(|name| self.level(Shape::Parameter(*name))).collect();
        self.list(levels)
    }
}

/// The bit of a parameter, given those that have one already.
fn bit(names: &mut Vec<NameId>, name: NameId) -> Checked<u64> {
    let position = names.iter().position(|known| *known == name).unwrap_or_else(|| {
        names.push(name);
        names.len() - 1
    });
    1u64.checked_shl(position as u32).ok_or_else(Failure::out_of_fuel)
}

impl Machine<'_> {
    pub(super) fn evaluate_level(
        &mut self,
        level: LevelId,
        environment: Environment,
    ) -> Checked<Level> {
        let shape = match self.program.export.levels()[level.0 as usize] {
            LevelNode::Zero => return Ok(Level::ZERO),
            LevelNode::Parameter(name) => {
                let (names, values) = self.substitutions[&self.binding(environment).root];
                let value =
                    names.iter().zip(self.levels.items(values)).find(|(own, _)| **own == name);
                return value
                    .map(|(_, value)| *value)
                    .ok_or_else(|| self.broken_at_name(Condition::DeclaredLevel, name));
            }
            LevelNode::Successor(below) => {
                Shape::Successor(self.step(|machine| machine.evaluate_level(below, environment))?)
            }
            node @ (LevelNode::Max(left, right) | LevelNode::IMax(left, right)) => {
                let join =
                    if matches!(node, LevelNode::Max(..)) { Shape::Max } else { Shape::IMax };
                self.step(|machine| {
                    Ok(join(
                        machine.evaluate_level(left, environment)?,
                        machine.evaluate_level(right, environment)?,
                    ))
                })?
            }
        };
        Ok(self.levels.level(shape))
    }

    pub(super) fn evaluate_levels(
        &mut self,
        levels: &[LevelId],
        environment: Environment,
    ) -> Checked<LevelList> {
        let levels = levels
            .iter()
            .map(|level| self.evaluate_level(*level, environment))
            .collect::<Checked<_>>()?;
        Ok(self.levels.list(levels))
    }

    /// The parameters of which one must be positive for the level to be. Precondition: it can be zero.
    fn deciding(&mut self, level: Level, names: &mut Vec<NameId>) -> Checked<u64> {
        self.step(|machine| match machine.levels.shape(level) {
            Shape::Max(left, right) => {
                Ok(machine.deciding(left, names)? | machine.deciding(right, names)?)
            }
            Shape::IMax(_, right) => machine.deciding(right, names),
            Shape::Parameter(name) => bit(names, name),
            Shape::Zero | Shape::Successor(_) => Ok(0),
        })
    }

    /// Adds the operands of a level, which stands in the place of the parameter of `around`.
    fn operands(
        &mut self,
        level: Level,
        around: Operand,
        names: &mut Vec<NameId>,
        found: &mut Vec<Operand>,
    ) -> Checked<()> {
        self.fuel.spend(found.len() as u64)?;
        let mut add = |operand: Operand| {
            if (operand.parameter, operand.offset) != (0, 0)
                && !found.iter().any(|known| known.covers(operand))
            {
                found.push(operand);
            }
        };
        match self.levels.shape(level) {
            Shape::Zero => add(around),
            Shape::Parameter(name) => {
                let parameter = bit(names, name)?;
                add(around);
                add(Operand { guards: around.guards | parameter, parameter, ..around });
            }
            Shape::Successor(below) => self.step(|machine| {
                machine.operands(
                    below,
                    Operand { offset: around.offset + 1, ..around },
                    names,
                    found,
                )
            })?,
            Shape::Max(left, right) => {
                for side in [left, right] {
                    self.step(|machine| machine.operands(side, around, names, found))?;
                }
            }
            Shape::IMax(left, right) => {
                self.step(|machine| machine.operands(right, around, names, found))?;
                let deciding = self.deciding(right, names)?;
                for guard in (0..u64::BITS)
                    .map(|position| 1 << position)
                    .filter(|guard| deciding & guard != 0)
                {
                    let guarded = Operand { guards: around.guards | guard, ..around };
                    self.step(|machine| machine.operands(left, guarded, names, found))?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn is_at_most(&mut self, low: Level, high: Level) -> Checked<bool> {
        if low == high {
            return Ok(true);
        }
        if let Some(&known) = self.levels.ordered.get(&(low, high)) {
            return Ok(known);
        }
        let (mut names, mut lows, mut highs) = (Vec::new(), Vec::new(), Vec::new());
        let nothing = Operand { guards: 0, parameter: 0, offset: 0 };
        self.operands(low, nothing, &mut names, &mut lows)?;
        self.operands(high, nothing, &mut names, &mut highs)?;
        let is_at_most = lows.iter().all(|low| highs.iter().any(|high| high.covers(*low)));
        self.levels.ordered.insert((low, high), is_at_most);
        Ok(is_at_most)
    }

    pub(super) fn are_levels_equal(&mut self, left: Level, right: Level) -> Checked<bool> {
        Ok(self.is_at_most(left, right)? && self.is_at_most(right, left)?)
    }

    pub(super) fn are_level_lists_equal(
        &mut self,
        left: LevelList,
        right: LevelList,
    ) -> Checked<bool> {
        let pairs: SmallVec<[_; 4]> = self
            .levels
            .items(left)
            .iter()
            .copied()
            .zip(self.levels.items(right).iter().copied())
            .collect();
        for (left, right) in pairs {
            if !self.are_levels_equal(left, right)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
