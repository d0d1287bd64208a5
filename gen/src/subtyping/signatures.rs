//! Random datatypes, with a random order on them.

use crate::{Choices, when};
use lemmafuzz_reference::subtyping::signature::{declarations, is_subtype, strict_overloading};
use lemmafuzz_syntax::algebraic::{Datatype, Form, Stage, Type, Variable, Variant};
use lemmafuzz_syntax::subtyping::{Scope, Signature, System};

/// The datatypes of one arity, and the constructors that they share.
struct Family {
    datatypes: &'static [&'static str],
    constructors: &'static [Offer],
}

/// The name of a constructor, its arity, and the chance in seven that a datatype has it.
type Offer = (&'static str, usize, usize);

/// The families, by their number of parameters.
const FAMILIES: [Family; 2] = [
    Family {
        datatypes: &["A", "B", "C", "D", "E"],
        constructors: &[
            ("o", 0, 2),
            ("b", 0, 2),
            ("s", 1, 4),
            ("c", 0, 1),
            ("t", 1, 1),
            ("n", 2, 1),
        ],
    },
    Family {
        datatypes: &["L", "M"],
        constructors: &[("nil", 0, 2), ("cons", 2, 2), ("one", 1, 4)],
    },
];

/// The name of the datatype of pairs, with which a function takes several arguments.
pub(super) const PAIR: &str = "P";

/// A scope with a valid signature and nothing else. If `lax`, some constructor is not strictly overloaded.
pub(super) fn scope(choices: &mut Choices<'_>, system: System, lax: bool) -> Option<Scope> {
    (0..24).find_map(|_| {
        // Fields that are subtypes at ∞ need not be subtypes at a finite stage, which is the nearer miss.
        let has_any_fields = lax && (system != System::Hat || choices.chance(1, 4));
        let signature = signature(choices, system, has_any_fields)?.into();
        let scope = Scope { system, signature, environment: Default::default(), context: vec![] };
        (declarations(&scope).is_ok() && strict_overloading(&scope).is_err() == lax)
            .then_some(scope)
    })
}

fn variable(name: &str) -> Type {
    Form::Var(name.into()).into()
}

fn signature(choices: &mut Choices<'_>, system: System, lax: bool) -> Option<Signature> {
    let counts = [
        choices.choose(&[(1, 1), (4, 2), (4, 3), (3, 4), (2, 5)])?,
        choices.choose(&[(4, 0), (1, 1), (2, 2)])?,
    ];
    let (mut datatypes, mut axioms) = (Vec::new(), Vec::new());
    for (arity, count) in counts.into_iter().enumerate() {
        let first = datatypes.len();
        let density = choices.one_of([1, 2, 3]);
        // In a crown, the first two datatypes have two upper bounds and no least one.
        let crown = count > 3 && choices.chance(1, 2);
        for (upper, &name) in FAMILIES[arity].datatypes[..count].iter().enumerate() {
            let lower = (0..upper).filter(|&lower| match crown && upper < 4 {
                true => lower < 2 && upper > 1,
                false => choices.chance(density, 4),
            });
            axioms.extend(lower.map(|lower| (first + lower, first + upper)));
            let parameters = vec![Variable::from("a"); arity];
            datatypes.push(Datatype { name: name.into(), parameters, variants: Vec::new() });
        }
    }
    let order = Signature::new(datatypes.clone(), axioms.clone());
    let own =
        Vec::from_iter(datatypes.iter().map(|it| {
            Type::data(&it.name, Stage::INFINITY, vec![variable("a"); it.parameters.len()])
        }));
    for index in 0..datatypes.len() {
        let arity = datatypes[index].parameters.len();
        // Most datatypes get one of the first constructors, which have no fields.
        let base = choices.chance(7, 8).then(|| choices.below(2 - arity));
        let peers = if arity == 0 { &own[..counts[0]] } else { &own[counts[0]..] };
        let field = |choices: &mut Choices<'_>| {
            let simple = choices.pick(&own[..counts[0]])?.clone();
            let peer = choices.pick(peers)?.clone();
            choices.choose(&[
                (3, own[index].clone()),
                (7, peer.clone()),
                (when(arity > 0, 10), variable("a")),
                (1, Type::arrow(simple.clone(), peer)),
                (
                    when(counts[1] > 0, 1),
                    Type::data(&FAMILIES[1].datatypes[0].into(), Stage::INFINITY, vec![simple]),
                ),
            ])
        };
        for (number, &(name, count, chance)) in FAMILIES[arity].constructors.iter().enumerate() {
            let below = (0..index).filter(|&lower| order.above()[lower].has(index));
            let below =
                below.flat_map(|it| &datatypes[it].variants).filter(|it| it.name.as_str() == name);
            let below = Vec::from_iter(below);
            let is_last_chance = number == 2 && datatypes[index].variants.is_empty();
            let is_wanted = is_last_chance || base == Some(number) || choices.chance(chance, 7);
            if below.is_empty() && !is_wanted {
                continue;
            }
            let fields = (0..count).map(|at| {
                let drawn = Vec::from_iter((0..3).filter_map(|_| field(choices)));
                let mut candidates =
                    drawn.iter().chain(below.iter().map(|it| &it.fields[at])).chain(peers);
                candidates
                    .find(|ty| lax || below.iter().all(|it| is_subtype(&order, &it.fields[at], ty)))
                    .cloned()
            });
            let fields = fields.collect::<Option<_>>()?;
            datatypes[index].variants.push(Variant { name: name.into(), fields });
        }
    }
    if choices.chance(if system.has_functions() { 6 } else { 1 }, 10) {
        let variants =
            vec![Variant { name: "pair".into(), fields: vec![variable("a"), variable("e")] }];
        datatypes.push(Datatype {
            name: PAIR.into(),
            parameters: vec!["a".into(), "e".into()],
            variants,
        });
    }
    Some(Signature::new(datatypes, axioms))
}

/// A datatype with parameters, at stage ∞. It may have type variables if it is `open`.
pub(super) fn data(
    choices: &mut Choices<'_>,
    signature: &Signature,
    depth: usize,
    open: bool,
) -> Type {
    let all = signature.datatypes();
    let simple = all.iter().take_while(|it| it.parameters.is_empty()).count();
    let datatype = &all[choices.below(if depth == 0 { simple } else { all.len() })];
    let parameters = datatype.parameters.iter().map(|_| ty(choices, signature, depth - 1, open));
    Type::data(&datatype.name, Stage::INFINITY, parameters.collect())
}

/// Any type, at stage ∞.
pub(super) fn ty(
    choices: &mut Choices<'_>,
    signature: &Signature,
    depth: usize,
    open: bool,
) -> Type {
    if choices.chance(depth, 6 + depth) {
        let domain = ty(choices, signature, depth - 1, open);
        Type::arrow(domain, ty(choices, signature, depth - 1, open))
    } else if open && choices.chance(1, 13) {
        variable("a")
    } else {
        data(choices, signature, depth, open)
    }
}
