//! What Lean derives for an inductive block: counts, flags, recursors and their rules (Carneiro, sections 2.6.2 to 2.6.4).

use super::kernel::{Checked, Kernel, Role};
use super::levels::{is_always_zero, is_never_zero};
use super::shape::{Form, Shape};
use super::substitution::{abstracted, close, local_type};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::inductive::name::child;
use lemmafuzz_syntax::inductive::{
    Binder, Block, Condition, Constructor, Header, InductiveType, Kind, Level, Mutual,
    RecursionRule, Recursor, Term,
};

/// A recursive field `f : ∀ z, t p i`.
struct Recursion {
    /// The position of `t` among the members.
    member: usize,
    /// `z`.
    locals: Vec<Term>,
    /// `i`, and then `f z`.
    arguments: Vec<Term>,
}

fn local(name: &'static str, ty: Term) -> Term {
    Term::local(Name::fixed(name), ty)
}

/// The number of binders that a type is written with.
pub(super) fn count_products(ty: &Term) -> u32 {
    let bodies = std::iter::successors(Some(ty), |ty| match ty.kind() {
        Kind::Binding(Binder::Product, _, _, body) => Some(body),
        _ => None,
    });
    bodies.count() as u32 - 1
}

/// The block with its constructors' counts, and nothing that needs its shape.
pub(super) fn bare_block(mutual: &Mutual) -> Block {
    let header = |name: &Name, ty: &Term| Header {
        name: name.clone(),
        level_parameters: mutual.level_parameters.clone(),
        ty: ty.clone(),
    };
    let mut block = Block { types: Vec::new(), constructors: Vec::new(), recursors: Vec::new() };
    for family in &mutual.families {
        block.types.push(InductiveType {
            header: header(&family.name, &family.arity),
            parameters: mutual.parameters,
            indices: count_products(&family.arity).saturating_sub(mutual.parameters),
            nested: 0,
            all: mutual.families.iter().map(|family| family.name.clone()).collect(),
            constructors: family.constructors.iter().map(|(name, _)| name.clone()).collect(),
            is_recursive: false,
            is_reflexive: false,
            is_unsafe: false,
        });
        block.constructors.extend(family.constructors.iter().zip(0..).map(
            |((name, ty), index)| Constructor {
                header: header(name, ty),
                inductive: family.name.clone(),
                index,
                parameters: mutual.parameters,
                fields: count_products(ty).saturating_sub(mutual.parameters),
                is_unsafe: false,
            },
        ));
    }
    block
}

/// `T.rec` for a declared type, and the first type's `rec_1`, `rec_2`, … for the nested occurrences.
fn recursor_name(mutual: &Mutual, member: usize) -> Name {
    match mutual.families.get(member) {
        Some(family) => child(&family.name, "rec"),
        None => {
            child(&mutual.families[0].name, &format!("rec_{}", member + 1 - mutual.families.len()))
        }
    }
}

/// The first of `u`, `u_1`, `u_2`, … that is not taken.
fn motive_level_name(taken: &[Name]) -> Name {
    let mut name = Name::fixed("u");
    for number in 1.. {
        if !taken.contains(&name) {
            break;
        }
        name = Name::from(format!("u_{number}").as_str());
    }
    name
}

impl Kernel {
    /// A type eliminates into any sort if it is never a proposition, or if a proof of it holds no information: it has at
    /// most one constructor, each of whose fields is a proof or stands among the indices.
    pub(super) fn has_large_elimination(&mut self, shape: &Shape) -> Checked<bool> {
        let member = &shape.members[0];
        let level = member.level();
        if is_never_zero(&level)
            || self.waives(Condition::EliminationLevel) && !is_always_zero(&level)
        {
            return Ok(true);
        }
        if !self.meets(Condition::EliminationMutual, shape.members.len() == 1)
            || !self.meets(Condition::EliminationConstructors, member.constructors.len() <= 1)
        {
            return Ok(false);
        }
        let data = self.undetermined_fields(shape)?;
        Ok(self.meets(Condition::EliminationFields, data.is_empty()))
    }

    /// The fields of the first type's constructors that are neither proofs nor written as indices.
    fn undetermined_fields<'a>(&mut self, shape: &'a Shape) -> Checked<Vec<&'a Term>> {
        let mut data = Vec::new();
        for form in &shape.members[0].constructors {
            for field in form.fields.iter().filter(|field| !form.result.spine().1.contains(field)) {
                let level = self.level_of(local_type(field))?;
                data.extend((!self.is_zero(&level)).then_some(field));
            }
        }
        Ok(data)
    }

    /// Whether a kernel that reduces the indices would find every field determined.
    pub(super) fn is_determined_by_reducts(&mut self, shape: &Shape) -> Checked<bool> {
        let ([member], [form]) = (&shape.members[..], &shape.members[0].constructors[..]) else {
            return Ok(false);
        };
        let indices = member
            .indices_in(&form.result)
            .into_iter()
            .map(|index| self.whnf(index))
            .collect::<Checked<Vec<_>>>()?;
        Ok(self.undetermined_fields(shape)?.into_iter().all(|field| indices.contains(field)))
    }

    /// A proposition with one constructor and no fields has K.
    fn has_k(&mut self, shape: &Shape) -> bool {
        let [member] = &shape.members[..] else { return false };
        matches!(&member.constructors[..], [form] if form.fields.is_empty())
            && self.is_zero(&member.level())
    }

    fn recursions(&mut self, shape: &Shape, form: &Form) -> Checked<Vec<Recursion>> {
        let mut recursions = Vec::new();
        for field in form.fields.iter().filter(|field| shape.occurs_in(local_type(field))) {
            let (locals, result) = self.telescope(local_type(field))?;
            if let Some(member) = shape.member_at(&result) {
                let mut arguments: Vec<_> =
                    shape.members[member].indices_in(&result).into_iter().cloned().collect();
                arguments.push(field.apply(&locals));
                recursions.push(Recursion { member, locals, arguments });
            }
        }
        Ok(recursions)
    }

    /// ```text
    /// rec : ∀ p (C : ∀ i, t p i → Sort u) (m : ∀ a (ih : ∀ z, C i′ (aₖ z)), C i (c p a)) i (x : t p i), C i x
    /// rec p C m i (c p a) ⟶ m a (fun z => rec p C m i′ (aₖ z))
    /// ```
    /// There is a motive `C` for each member, a minor premise `m` for each constructor `c`, and a hypothesis `ih` for each
    /// recursive field `aₖ`.
    fn recursors(
        &mut self,
        mutual: &Mutual,
        shape: &Shape,
        is_large: bool,
    ) -> Checked<Vec<Recursor>> {
        let mut level_parameters = mutual.level_parameters.clone();
        let mut sort = Term::sort(Level::Zero);
        if is_large {
            level_parameters.insert(0, motive_level_name(&mutual.level_parameters));
            sort = Term::sort(Level::Parameter(level_parameters[0].clone()));
        }
        let targets: Vec<Vec<Term>> = (shape.members.iter())
            .map(|member| {
                [&member.indices[..], &[local("t", member.stand_in.apply(&member.indices))]]
                    .concat()
            })
            .collect();
        let motives: Vec<_> = targets
            .iter()
            .map(|target| local("motive", close(Binder::Product, target, &sort)))
            .collect();
        let (mut minors, mut all_recursions) = (Vec::new(), Vec::new());
        for (member, motive) in shape.members.iter().zip(&motives) {
            for form in &member.constructors {
                let recursions = self.recursions(shape, form)?;
                let mut premises = form.fields.clone();
                premises.extend(recursions.iter().map(
                    |Recursion { member, locals, arguments }| {
                        local(
                            "ih",
                            close(Binder::Product, locals, &motives[*member].apply(arguments)),
                        )
                    },
                ));
                let conclusion = motive
                    .apply(member.indices_in(&form.result))
                    .apply([&form.term.apply(&form.fields)]);
                minors.push(local("minor", close(Binder::Product, &premises, &conclusion)));
                all_recursions.push(recursions);
            }
        }
        let premises = [&motives[..], &minors].concat();
        let size: usize = premises.iter().map(|premise| local_type(premise).size()).sum();
        self.fuel.spend((size as u64).saturating_mul(premises.len() as u64))?;
        // Every type and every rule starts with the same binders, so they are closed once.
        let prefix = [&shape.parameters[..], &premises].concat();
        let closed = close(
            Binder::Product,
            &shape.parameters,
            &shape.restore(&close(Binder::Product, &premises, &sort)),
        );
        let under_prefix = |binder, locals: &[Term], body: &Term| {
            let inner = shape.restore(&close(binder, locals, body));
            rebind(&closed, prefix.len(), binder, &abstracted(&inner, &prefix))
        };
        let levels = || level_parameters.iter().cloned().map(Level::Parameter);
        let calls: Vec<_> = (0..motives.len())
            .map(|member| Term::constant(recursor_name(mutual, member), levels()).apply(&prefix))
            .collect();
        let (k, mut cases) = (self.has_k(shape), minors.iter().zip(&all_recursions));
        let recursors = shape.members.iter().enumerate().map(|(position, member)| {
            let rules =
                member.constructors.iter().zip(&mut cases).map(|(form, (minor, recursions))| {
                    let hypotheses: Vec<_> = (recursions.iter())
                        .map(|Recursion { member, locals, arguments }| {
                            close(Binder::Lambda, locals, &calls[*member].apply(arguments))
                        })
                        .collect();
                    let value = under_prefix(
                        Binder::Lambda,
                        &form.fields,
                        &minor.apply(&form.fields).apply(&hypotheses),
                    );
                    RecursionRule {
                        constructor: form.name.clone(),
                        fields: form.fields.len() as u32,
                        value,
                    }
                });
            let ty = under_prefix(
                Binder::Product,
                &targets[position],
                &motives[position].apply(&targets[position]),
            );
            Recursor {
                header: Header {
                    name: recursor_name(mutual, position),
                    level_parameters: level_parameters.clone(),
                    ty,
                },
                all: mutual.families.iter().map(|family| family.name.clone()).collect(),
                parameters: mutual.parameters,
                motives: motives.len() as u32,
                minors: minors.len() as u32,
                indices: member.indices.len() as u32,
                k,
                is_unsafe: false,
                rules: rules.collect(),
            }
        });
        Ok(recursors.collect())
    }

    /// The block as Lean would export it, with recursors that do or do not eliminate into any sort.
    pub(super) fn derive(
        &mut self,
        mutual: &Mutual,
        shape: &Shape,
        is_large: bool,
    ) -> Checked<Block> {
        let mut block = bare_block(mutual);
        let fields = shape.forms().flat_map(|form| &form.fields).map(local_type);
        let recursive: Vec<_> = fields.filter(|field| shape.occurs_in(field)).collect();
        for (ty, member) in block.types.iter_mut().zip(&shape.members) {
            ty.indices = member.indices.len() as u32;
            ty.nested = (shape.members.len() - mutual.families.len()) as u32;
            ty.is_recursive = !recursive.is_empty();
            ty.is_reflexive = recursive.iter().any(|field| count_products(field) > 0);
        }
        block.recursors = self.recursors(mutual, shape, is_large)?;
        Ok(block)
    }

    pub(super) fn declare_block(&mut self, block: &Block) {
        block.types.iter().for_each(|ty| self.declare(&ty.header, Role::Inductive(ty.clone())));
        block
            .constructors
            .iter()
            .for_each(|each| self.declare(&each.header, Role::Constructor(each.clone())));
        block
            .recursors
            .iter()
            .for_each(|each| self.declare(&each.header, Role::Recursor(each.clone())));
    }
}

/// The body under the first binders of a product, each made into this kind of binder.
fn rebind(product: &Term, count: usize, binder: Binder, body: &Term) -> Term {
    match product.kind() {
        Kind::Binding(_, name, domain, rest) if count > 0 => {
            let rest = product.descend(|| rebind(rest, count - 1, binder, body));
            Term::new(Kind::Binding(binder, name.clone(), domain.clone(), rest))
        }
        _ => body.clone(),
    }
}
