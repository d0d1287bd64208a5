//! Random levels, and other ways to write them.

use super::builder::Builder;
use crate::{Choices, Rule, when};
use lemmafuzz_reference::inductive::levels::{imax, max};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::inductive::{Level, Term};

/// The first of the level parameters `u`, `v` and `w`.
pub(super) fn level_parameters(count: usize) -> Vec<Name> {
    ["u", "v", "w"].into_iter().take(count).map(Name::fixed).collect()
}

/// A level as it might be written, with nothing simplified.
pub(super) fn written_level(choices: &mut Choices<'_>, parameters: &[Name], depth: usize) -> Level {
    let part =
        |choices: &mut Choices<'_>| written_level(choices, parameters, depth.saturating_sub(1));
    let rules: [Rule<'_, Choices<'_>, Level>; 5] = [
        (2, &|choices| Level::number(choices.below(3) as u32)),
        (4, &|choices| choices.pick(parameters).cloned().map_or(Level::Zero, Level::Parameter)),
        (when(depth > 0, 3), &|choices| part(choices).plus(1)),
        (when(depth > 0, 5), &|choices| Level::max_of(part(choices), part(choices))),
        (when(depth > 0, 4), &|choices| Level::imax_of(part(choices), part(choices))),
    ];
    choices.choose(&rules).map_or(Level::Zero, |rule| rule(choices))
}

/// The level with a change to one of its parts.
fn edited(
    choices: &mut Choices<'_>,
    level: &Level,
    edit: &dyn Fn(&mut Choices<'_>, &Level) -> Level,
) -> Level {
    match level {
        Level::Successor(below) if choices.chance(1, 2) => edited(choices, below, edit).plus(1),
        Level::Max(pair) | Level::IMax(pair) if choices.chance(1, 2) => {
            let mut sides = [pair.0.clone(), pair.1.clone()];
            let side = choices.below(sides.len());
            sides[side] = edited(choices, &sides[side], edit);
            let ([left, right], join) = (
                sides,
                if matches!(level, Level::Max(_)) { Level::max_of } else { Level::imax_of },
            );
            join(left, right)
        }
        _ => edit(choices, level),
    }
}

/// An equal level, by one law of `max` or `imax`.
pub(super) fn rewritten(choices: &mut Choices<'_>, level: &Level) -> Level {
    edited(choices, level, &|choices, level| {
        let mut equal = vec![
            (2, Level::max_of(level.clone(), Level::Zero)),
            (2, Level::max_of(level.clone(), level.clone())),
            (1, Level::imax_of(Level::Zero, level.clone())),
            (1, Level::imax_of(level.clone(), level.clone())),
        ];
        match level {
            Level::Zero => equal.push((4, Level::imax_of(Level::number(1), Level::Zero))),
            Level::Max(pair) => equal.push((12, Level::max_of(pair.1.clone(), pair.0.clone()))),
            Level::IMax(pair) => equal.push((1, Level::max_of(level.clone(), pair.1.clone()))),
            Level::Successor(below) => {
                equal.push((3, Level::max_of((**below).clone(), level.clone())));
                equal.push((2, Level::imax_of(Level::number(1), level.clone())));
                if let Level::Max(pair) = &**below {
                    equal.push((12, Level::max_of(pair.0.clone().plus(1), pair.1.clone().plus(1))));
                }
            }
            Level::Parameter(_) => {}
        }
        choices.choose(&equal).unwrap_or(Level::Zero)
    })
}

/// A slightly different level. Many differ from it only where a parameter is zero.
pub(super) fn nearby(choices: &mut Choices<'_>, level: &Level, parameters: &[Name]) -> Level {
    edited(choices, level, &|choices, level| {
        let mut near = vec![
            (2, level.clone().plus(1)),
            (2, Level::max_of(Level::number(1), level.clone())),
            (2, written_level(choices, parameters, 0)),
            (1, Level::imax_of(level.clone(), written_level(choices, parameters, 0))),
        ];
        match level {
            Level::Successor(below) => near.push((5, (**below).clone())),
            Level::Max(pair) => near.extend([
                (8, Level::IMax(pair.clone())),
                (2, pair.0.clone()),
                (2, pair.1.clone()),
            ]),
            Level::IMax(pair) => near.extend([
                (8, Level::Max(pair.clone())),
                (4, Level::imax_of(pair.1.clone(), pair.0.clone())),
                (3, pair.1.clone()),
            ]),
            Level::Zero | Level::Parameter(_) => {}
        }
        choices.choose(&near).unwrap_or(Level::Zero)
    })
}

impl Builder<'_, '_> {
    /// How many level parameters a declaration gets.
    pub(super) fn some_level_parameters(&mut self) -> Vec<Name> {
        level_parameters(self.choices.choose(&[(5, 0), (4, 1), (1, 2)]).unwrap_or(0))
    }

    pub(super) fn level_parameter(&mut self) -> Option<Level> {
        self.choices.pick(&self.local.level_parameters).cloned().map(Level::Parameter)
    }

    /// A simple level.
    pub(super) fn level(&mut self) -> Level {
        let (Some(first), Some(second)) = (self.level_parameter(), self.level_parameter()) else {
            return Level::number(self.choices.choose(&[(4, 1), (3, 0), (1, 2)]).unwrap_or(0));
        };
        let levels = [
            (8, first.clone()),
            (3, Level::number(1)),
            (2, Level::Zero),
            (3, first.clone().plus(1)),
            (1, max(first.clone(), second.clone())),
            (1, imax(first, second)),
        ];
        self.choices.choose(&levels).unwrap_or(Level::Zero)
    }

    /// The constant at any levels.
    pub(super) fn at_some_levels(&mut self, name: &Name) -> Option<Term> {
        let count = self.kernel.get(name)?.header.level_parameters.len();
        let levels: Vec<_> = (0..count).map(|_| self.level()).collect();
        Some(Term::constant(name.clone(), levels))
    }

    /// `Sort level`. Now and then it is written another way, and often if a mistake is being hidden.
    pub(super) fn sort(&mut self, level: &Level) -> Term {
        let is_rewritten = self.choices.chance(1, if self.flaw.is_some() { 5 } else { 40 });
        Term::sort(if is_rewritten { rewritten(self.choices, level) } else { level.clone() })
    }
}
