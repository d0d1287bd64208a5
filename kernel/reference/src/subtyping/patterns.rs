//! Patterns: matching, their contexts, overlap, exhaustiveness and size (sections 9.4 and 9.6).

use super::signature::domain;
use lemmafuzz_syntax::algebraic::{Constructor, Form, Kind, Stage, Term, Type};
use lemmafuzz_syntax::subtyping::Signature;
use lemmafuzz_syntax::{Fuel, OutOfFuel, deep};
use rustc_hash::{FxHashMap, FxHashSet};
use std::iter::successors;

/// The constructor and the arguments, if the term applies one to as many as it takes.
pub fn split(term: &Term) -> Option<(&Constructor, Vec<&Term>)> {
    let (head, arguments) = term.spine();
    match head.kind() {
        Kind::Con(constructor) if constructor.arity == arguments.len() => {
            Some((constructor, arguments))
        }
        _ => None,
    }
}

/// The values of the pattern's variables from left to right, if the term is an instance of it.
pub fn matching(pattern: &Term, term: &Term) -> Option<Vec<Term>> {
    fn go(pattern: &Term, term: &Term, values: &mut Vec<Term>) -> bool {
        match (pattern.kind(), term.kind()) {
            (Kind::Var(_), _) => {
                values.push(term.clone());
                true
            }
            (Kind::App(f, p), Kind::App(g, a)) => deep(|| go(f, g, values) && go(p, a, values)),
            _ => pattern == term,
        }
    }
    let mut values = Vec::new();
    go(pattern, term, &mut values).then_some(values)
}

/// Each constructor of the type with its domain, if the type is a datatype.
pub fn constructors(signature: &Signature, ty: &Type) -> Option<Vec<(Constructor, Vec<Type>)>> {
    let Form::Data(name, _, parameters) = ty.form() else { return None };
    let index = signature.index(name)?;
    let each = signature.datatypes()[index].variants.iter();
    Some(
        each.map(|it| {
            (it.constructor(), domain(signature, index, it, &Stage::INFINITY, parameters))
        })
        .collect(),
    )
}

/// `mvc(p : τ)`: the greatest types of the variables, from left to right, under which the pattern has the type.
pub fn context_of(signature: &Signature, pattern: &Term, ty: &Type) -> Option<Vec<Type>> {
    let (mut types, mut pending) = (Vec::new(), vec![(pattern, ty.clone())]);
    while let Some((pattern, ty)) = pending.pop() {
        let Some((constructor, arguments)) = split(pattern) else {
            types.push(ty);
            continue;
        };
        let Form::Data(name, _, parameters) = ty.form() else { return None };
        let index = signature.index(name)?;
        let variant = signature.variant(index, &constructor.name)?;
        let fields = domain(signature, index, variant, &Stage::INFINITY, parameters);
        pending.extend(arguments.into_iter().zip(fields).rev());
    }
    Some(types)
}

/// Figure 9.5, with the most general common instance as the witness.
///
/// ```text
/// 1. overlap(x, p)    2. overlap(p, x)    3. overlap(c p⃗, c p⃗') from each overlap(pᵢ, pᵢ')
/// ```
pub fn overlap(one: &Term, two: &Term) -> Option<Term> {
    match (split(one), split(two)) {
        (None, _) => Some(two.clone()),
        (_, None) => Some(one.clone()),
        (Some((c, these)), Some((d, those))) if c == d => {
            let each = these.iter().zip(those).map(|(one, two)| deep(|| overlap(one, two)));
            Some(Term::from(Kind::Con(c.clone())).apply(each.collect::<Option<Vec<_>>>()?))
        }
        _ => None,
    }
}

/// Puts the test to the indices of some pairs of patterns, the earlier first, among them all that overlap.
///
/// Up to its first variable, a pattern is a word of constructors. Two overlap only if one word starts with the other.
pub(super) fn rivals<E>(
    patterns: &[&Term],
    mut test: impl FnMut(usize, usize) -> Result<(), E>,
) -> Result<(), E> {
    // A tree of words. Each has the one without its last constructor, and the latest pattern that ends with it.
    let (mut words, mut longer) = (vec![(0, None)], FxHashMap::default());
    // For each pattern, its word, and the pattern before it with that word.
    let mut ends = Vec::with_capacity(patterns.len());
    for (index, pattern) in patterns.iter().enumerate().filter(|_| patterns.len() > 1) {
        let mut word = 0;
        for (node, _) in
            pattern.subterms().into_iter().take_while(|it| !matches!(it.0.kind(), Kind::Var(_)))
        {
            if let Kind::Con(constructor) = node.kind() {
                word = *longer.entry((word, &constructor.name)).or_insert_with(|| {
                    words.push((word, None));
                    words.len() - 1
                });
            }
        }
        ends.push((word, words[word].1.replace(index)));
    }
    for (index, &(word, before)) in ends.iter().enumerate() {
        let shorter = successors(Some(word), |&word| (word > 0).then(|| words[word].0)).skip(1);
        for latest in shorter.map(|word| words[word].1).chain([before]) {
            successors(latest, |&other| ends[other].1)
                .try_for_each(|other| test(other.min(index), other.max(index)))?;
        }
    }
    Ok(())
}

/// A pattern of the type that overlaps none of those that have the type, or nothing if `exh` is derivable (Figure 9.6).
pub fn uncovered(
    signature: &Signature,
    patterns: &[&Term],
    ty: &Type,
    fuel: &mut Fuel,
) -> Result<Option<Term>, OutOfFuel> {
    let rows = patterns.iter().map(|&pattern| vec![Some(pattern)]).collect();
    Ok(exhaust(signature, vec![ty.clone()], rows, fuel)?.and_then(|mut witness| witness.pop()))
}

/// `exh`, where each list has its head last, and `None` is a variable.
///
/// ```text
/// 1. exh_[] {[], …}
/// 2. exh_{τ:σ⃗} P      from exh_σ⃗ of the tails of the rows that start with a variable
/// 3. exh_{d τ⃗:σ⃗} P    from exh_{Dom(c) ⋈ σ⃗} of the rows that start with c or a variable, for each c ∈ C(d),
///                     if some row starts with one of them
/// ```
fn exhaust(
    signature: &Signature,
    mut types: Vec<Type>,
    mut rows: Vec<Vec<Option<&Term>>>,
    fuel: &mut Fuel,
) -> Result<Option<Vec<Term>>, OutOfFuel> {
    let Some(ty) = types.pop() else { return Ok(rows.is_empty().then(Vec::new)) };
    fuel.spend(8 + rows.len() as u64)?;
    let heads = Vec::from_iter(rows.iter_mut().map(|row| row.pop().flatten().and_then(split)));
    // The rows that start with each constructor, or with a variable.
    let mut starting = FxHashMap::<Option<&Constructor>, Vec<usize>>::default();
    for (index, head) in heads.iter().enumerate() {
        starting.entry(head.as_ref().map(|it| it.0)).or_default().push(index);
    }
    let all = heads.iter().any(Option::is_some).then(|| constructors(signature, &ty)).flatten();
    fuel.spend(all.iter().flatten().map(|it| 1 + it.1.len() as u64).sum())?;
    let Some(all) = all.filter(|all| all.iter().any(|it| starting.contains_key(&Some(&it.0))))
    else {
        let rest =
            rows.into_iter().zip(&heads).filter(|it| it.1.is_none()).map(|it| it.0).collect();

        let mut witness = deep(|| exhaust(signature, types, rest, fuel))?;
        witness.iter_mut().for_each(|it| it.push(Term::var(0)));
        return Ok(witness);
    };
    for (constructor, fields) in all {
        let indices =
            [Some(&constructor), None].map(|it| starting.get(&it).map_or(&[][..], |it| it));
        let indices = indices.concat();
        fuel.spend(((1 + indices.len()) * (1 + types.len() + fields.len())) as u64)?;
        let rest = indices.into_iter().map(|index| {
            let part = |at: usize| heads[index].as_ref().map(|(_, parts)| parts[at]);
            rows[index].iter().copied().chain((0..fields.len()).rev().map(part)).collect()
        });
        let types = types.iter().chain(fields.iter().rev()).cloned().collect();
        if let Some(mut witness) = deep(|| exhaust(signature, types, rest.collect(), fuel))? {
            let parts = witness.split_off(witness.len() - fields.len()).into_iter().rev();
            witness.push(Term::from(Kind::Con(constructor)).apply(parts));
            return Ok(Some(witness));
        }
    }
    Ok(None)
}

/// `p ≺ p'` (Figure 9.3): a sequence of steps, each of which replaces some `c p⃗` by a `pᵢ`. The first term stands
/// under this many more binders than the pattern.
pub fn is_smaller(
    term: &Term,
    binders: u32,
    pattern: &Term,
    fuel: &mut Fuel,
) -> Result<bool, OutOfFuel> {
    struct Search<'a>(u32, FxHashSet<(Term, Term)>, &'a mut Fuel);
    impl Search<'_> {
        /// `p ≺ p'` or `p = p'`
        fn embeds(&mut self, term: &Term, pattern: &Term) -> Result<bool, OutOfFuel> {
            self.2.spend(1)?;
            let Some((c, parts)) = split(pattern) else {
                return Ok(
                    matches!((term.kind(), pattern.kind()), (Kind::Var(a), Kind::Var(b)) if *a == b + self.0),
                );
            };
            let pair = (term.clone(), pattern.clone());
            if term.size() > pattern.size() || self.1.contains(&pair) {
                return Ok(false);
            }
            let own = split(term).filter(|it| it.0 == c);
            let mut holds = own.is_some();
            for (term, part) in own.iter().flat_map(|it| &it.1).zip(&parts) {
                holds = holds && deep(|| self.embeds(term, part))?;
            }
            for part in parts {
                holds = holds || deep(|| self.embeds(term, part))?;
            }
            self.1.extend((!holds).then_some(pair));
            Ok(holds)
        }
    }
    Ok(term.size() < pattern.size()
        && Search(binders, FxHashSet::default(), fuel).embeds(term, pattern)?)
}
