//! Putting a case's lies into the export of a block.

use lemmafuzz_syntax::inductive::{
    Block, Constructor, Count, Flag, Forgery, Header, InductiveType, Lie, List, Mutual, Recursor,
};

/// A type, a constructor or a recursor.
trait Part: Clone {
    fn header(&mut self) -> &mut Header;

    /// Tells a lie that is about more than the header.
    fn tell(&mut self, lie: &Lie);
}

impl Part for InductiveType {
    fn header(&mut self) -> &mut Header {
        &mut self.header
    }

    fn tell(&mut self, lie: &Lie) {
        match lie.clone() {
            Lie::Count(Count::Parameters, count) => self.parameters = count,
            Lie::Count(Count::Indices, count) => self.indices = count,
            Lie::Count(Count::Nested, count) => self.nested = count,
            Lie::Flag(Flag::Recursive, flag) => self.is_recursive = flag,
            Lie::Flag(Flag::Reflexive, flag) => self.is_reflexive = flag,
            Lie::Flag(Flag::Unsafe, flag) => self.is_unsafe = flag,
            Lie::List(List::All, names) => self.all = names,
            Lie::List(List::Constructors, names) => self.constructors = names,
            _ => {}
        }
    }
}

impl Part for Constructor {
    fn header(&mut self) -> &mut Header {
        &mut self.header
    }

    fn tell(&mut self, lie: &Lie) {
        match lie.clone() {
            Lie::Count(Count::Parameters, count) => self.parameters = count,
            Lie::Count(Count::Position, count) => self.index = count,
            Lie::Count(Count::Fields, count) => self.fields = count,
            Lie::Flag(Flag::Unsafe, flag) => self.is_unsafe = flag,
            Lie::Inductive(name) => self.inductive = name,
            _ => {}
        }
    }
}

impl Part for Recursor {
    fn header(&mut self) -> &mut Header {
        &mut self.header
    }

    fn tell(&mut self, lie: &Lie) {
        let has_rule = |position: u32| (position as usize) < self.rules.len();
        match lie.clone() {
            Lie::Count(Count::Parameters, count) => self.parameters = count,
            Lie::Count(Count::Indices, count) => self.indices = count,
            Lie::Count(Count::Motives, count) => self.motives = count,
            Lie::Count(Count::Minors, count) => self.minors = count,
            Lie::Flag(Flag::K, flag) => self.k = flag,
            Lie::Flag(Flag::Unsafe, flag) => self.is_unsafe = flag,
            Lie::List(List::All, names) => self.all = names,
            Lie::Rules(positions) => {
                self.rules = positions
                    .iter()
                    .filter_map(|&position| self.rules.get(position as usize).cloned())
                    .collect()
            }
            Lie::RuleConstructor(rule, name) if has_rule(rule) => {
                self.rules[rule as usize].constructor = name
            }
            Lie::RuleFields(rule, count) if has_rule(rule) => {
                self.rules[rule as usize].fields = count
            }
            Lie::RuleValue(rule, value) if has_rule(rule) => {
                self.rules[rule as usize].value = value
            }
            _ => {}
        }
    }
}

fn forge_among(parts: &mut Vec<impl Part>, Forgery { constant, lie }: &Forgery) {
    let Some(position) = parts.iter_mut().position(|part| part.header().name == *constant) else {
        return;
    };
    let part = &mut parts[position];
    match lie {
        Lie::Name(name) => part.header().name = name.clone(),
        Lie::Type(ty) => part.header().ty = ty.clone(),
        Lie::List(List::LevelParameters, names) => part.header().level_parameters.clone_from(names),
        Lie::Missing => _ = parts.remove(position),
        Lie::Copy(name) => {
            let mut copy = part.clone();
            copy.header().name = name.clone();
            parts.push(copy);
        }
        _ => part.tell(lie),
    }
}

/// What the forgeries say of large elimination. That lie changes every recursor, so it is told while they are derived.
pub(super) fn forged_elimination(mutual: &Mutual) -> Option<bool> {
    mutual.forgeries.iter().find_map(|forgery| match forgery.lie {
        Lie::Flag(Flag::LargeElimination, is_large) => Some(is_large),
        _ => None,
    })
}

pub(super) fn forge(mut block: Block, forgeries: &[Forgery]) -> Block {
    for forgery in forgeries {
        forge_among(&mut block.types, forgery);
        forge_among(&mut block.constructors, forgery);
        forge_among(&mut block.recursors, forgery);
    }
    block
}
