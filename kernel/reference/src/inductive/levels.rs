//! What levels mean, and how much of that Lean sees.

use lemmafuzz_syntax::inductive::{Level, MAX_LEVEL_SIZE};
use lemmafuzz_syntax::{Fuel, Name, OutOfFuel};

/// More than any level adds to a parameter.
const HUGE: u64 = 1 << 40;

/// The number that the level stands for.
pub fn value(level: &Level, parameter: &impl Fn(&Name) -> u64) -> u64 {
    let (base, offset) = level.offset();
    u64::from(offset)
        + match base {
            Level::Max(pair) => value(&pair.0, parameter).max(value(&pair.1, parameter)),
            Level::IMax(pair) => match value(&pair.1, parameter) {
                0 => 0,
                right => value(&pair.0, parameter).max(right),
            },
            Level::Parameter(name) => parameter(name),
            _ => 0,
        }
}

/// Whether the level is zero for all values of its parameters.
pub fn is_always_zero(level: &Level) -> bool {
    value(level, &|_| 1) == 0
}

/// Whether the level is zero for no values of its parameters.
pub fn is_never_zero(level: &Level) -> bool {
    value(level, &|_| 0) > 0
}

/// The level, unless it has grown too large to compute with.
pub(super) fn bounded(level: Level) -> Result<Level, OutOfFuel> {
    if level.size() <= MAX_LEVEL_SIZE { Ok(level) } else { Err(OutOfFuel::now()) }
}

fn parameters(level: &Level, found: &mut Vec<Name>) {
    level.any_parameter(&mut |name| {
        if !found.contains(name) {
            found.push(name.clone());
        }
        false
    });
}

/// Collects the parameters on which it depends whether an `imax` is zero.
fn deciding_parameters(level: &Level, found: &mut Vec<Name>) {
    match level.offset().0 {
        Level::Max(pair) => {
            [&pair.0, &pair.1].into_iter().for_each(|side| deciding_parameters(side, found))
        }
        Level::IMax(pair) => {
            deciding_parameters(&pair.0, found);
            parameters(&pair.1, found);
        }
        _ => {}
    }
}

/// Whether `low ≤ high` for all values of the parameters from `least` up.
///
/// Once it is settled which parameters are zero, each side is a maximum of numbers and of parameters plus numbers. So if
/// the order fails, it fails where all parameters are as small as they can be, or all but one that is huge.
pub(super) fn is_at_most(
    low: &Level,
    high: &Level,
    least: u64,
    fuel: &mut Fuel,
) -> Result<bool, OutOfFuel> {
    let mut names = Vec::new();
    [low, high].into_iter().for_each(|level| deciding_parameters(level, &mut names));
    let settings = 1u64.checked_shl(names.len() as u32).ok_or_else(OutOfFuel::now)?;
    parameters(low, &mut names);
    fuel.spend(settings.saturating_mul(((names.len() + 1) * (low.size() + high.size())) as u64))?;
    Ok((0..settings).all(|nonzero| {
        (0..=names.len()).all(|huge| {
            let parameter = |name: &Name| match names.iter().position(|each| each == name) {
                Some(position) if position == huge => HUGE,
                Some(position) => least.max(nonzero.checked_shr(position as u32).unwrap_or(0) & 1),
                None => least,
            };
            value(low, &parameter) <= value(high, &parameter)
        })
    }))
}

/// `max left right`, simplified as Lean does when it builds a level.
pub fn max(left: Level, right: Level) -> Level {
    let absorbs = |whole: &Level, part: &Level| {
        *part == Level::Zero
            || matches!(whole, Level::Max(pair) if pair.0 == *part || pair.1 == *part)
    };
    match (left.offset(), right.offset()) {
        ((base, offset), (other, other_offset)) if base == other => {
            if offset > other_offset {
                left
            } else {
                right
            }
        }
        _ if absorbs(&right, &left) => right,
        _ if absorbs(&left, &right) => left,
        _ => Level::max_of(left, right),
    }
}

/// `imax left right`, simplified as every version of Lean does when it builds a level.
pub fn imax(left: Level, right: Level) -> Level {
    if is_never_zero(&right) {
        max(left, right)
    } else if right == Level::Zero || left == Level::Zero || left == right {
        right
    } else {
        Level::imax_of(left, right)
    }
}

/// The level with these levels for these parameters. As in Lean, only what changes is simplified.
pub fn instantiate(level: &Level, names: &[Name], levels: &[Level]) -> Level {
    let (base, offset) = level.offset();
    let instantiated = match base {
        Level::Parameter(name) => {
            let position = names.iter().position(|each| each == name);
            position.and_then(|position| levels.get(position)).unwrap_or(base).clone()
        }
        Level::Max(pair) | Level::IMax(pair)
            if base.any_parameter(&mut |name| names.contains(name)) =>
        {
            let join = if matches!(base, Level::Max(_)) { max } else { imax };
            join(instantiate(&pair.0, names, levels), instantiate(&pair.1, names, levels))
        }
        _ => return level.clone(),
    };
    instantiated.plus(offset)
}

/// Adds the operands of the level's outermost `max`, each as a base and an offset.
fn operands(level: &Level, offset: u32, found: &mut Vec<(Level, u32)>) {
    let (base, own) = level.offset();
    let offset = offset + own;
    match base {
        Level::Max(pair) => {
            [&pair.0, &pair.1].into_iter().for_each(|side| operands(side, offset, found))
        }
        Level::IMax(pair) => {
            let (left, right) = (normal_form(&pair.0), normal_form(&pair.1));
            let simplified = imax(left.clone(), right.clone());
            // Lean does not sort a `max` that comes out of an `imax`, and its order is not ours. So that stays an `imax`.
            found.push(match simplified.offset() {
                (Level::Max(_), _) => (Level::imax_of(left, right), offset),
                (base, own) => (base.clone(), offset + own),
            });
        }
        _ => found.push((base.clone(), offset)),
    }
}

/// Levels with the same normal form are equal in every version of Lean.
pub(super) fn normal_form(level: &Level) -> Level {
    let mut all = Vec::new();
    operands(level, 0, &mut all);
    all.sort();
    all.dedup();
    let is_subsumed = |(base, offset): &(Level, u32)| {
        all.iter().any(|(other, other_offset)| match base {
            _ if other == base => other_offset > offset,
            Level::Zero => other_offset >= offset,
            _ => false,
        })
    };
    let kept = all.iter().filter(|operand| !is_subsumed(operand));
    kept.map(|(base, offset)| base.clone().plus(*offset))
        .reduce(Level::max_of)
        .unwrap_or(Level::Zero)
}

/// Whether every version of Lean sees that `low ≤ high`.
pub(super) fn is_plainly_at_most(low: &Level, high: &Level) -> bool {
    fn ordered(low: &Level, high: &Level) -> bool {
        match (low, high) {
            _ if low == high || *low == Level::Zero => true,
            (Level::Max(pair), _) => ordered(&pair.0, high) && ordered(&pair.1, high),
            (_, Level::Max(pair)) if ordered(low, &pair.0) || ordered(low, &pair.1) => true,
            (Level::IMax(pair), _) => ordered(&pair.0, high) && ordered(&pair.1, high),
            _ => {
                let ((base, offset), (other, other_offset)) = (low.offset(), high.offset());
                (base == other || *base == Level::Zero) && offset <= other_offset
            }
        }
    }
    ordered(&normal_form(low), &normal_form(high))
}
