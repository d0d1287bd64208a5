//! The rules of reduction.

use super::kernel::{Checked, Constant, Kernel, Role, Rule};
use super::levels::{is_always_zero, is_never_zero};
use super::substitution::close;
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::inductive::{
    Binder, Condition, Doubt, Hint, Kind, Level, Primitive, Recursor, Term,
};
use std::sync::Arc;

impl Kernel {
    /// The weak head normal form.
    pub fn whnf(&mut self, term: &Term) -> Checked<Term> {
        let mut term = self.whnf_without_delta(term)?;
        while let Some(unfolded) = self.delta(&term, true)? {
            term = self.whnf_without_delta(&unfolded)?;
        }
        Ok(term)
    }

    /// The normal form. Proofs are reduced like any other term.
    pub fn normalize(&mut self, term: &Term) -> Checked<Term> {
        let term = self.whnf(term)?;
        self.normalize_parts(&term)
    }

    fn normalize_parts(&mut self, term: &Term) -> Checked<Term> {
        self.step(|kernel| match term.kind() {
            Kind::Application(function, argument) => {
                Ok(kernel.normalize_parts(function)?.apply([&kernel.normalize(argument)?]))
            }
            Kind::Binding(binder, name, domain, body) => {
                let local = [Term::local(name.clone(), kernel.normalize(domain)?)];
                let body = kernel.substitute(body, &local)?;
                Ok(close(*binder, &local, &kernel.normalize(&body)?))
            }
            Kind::Projection(structure, field, subject) => {
                Ok(kernel.normalize(subject)?.project(structure, *field as usize))
            }
            _ => Ok(term.clone()),
        })
    }

    /// The term after one step at its head, if it can take one.
    pub fn reduce_once(&mut self, term: &Term) -> Checked<Option<Term>> {
        match self.contract(term)? {
            None => self.delta(term, true),
            reduct => Ok(reduct),
        }
    }

    pub(super) fn whnf_without_delta(&mut self, term: &Term) -> Checked<Term> {
        let mut term = term.clone();
        while let Some(reduct) = self.contract(&term)? {
            term = reduct;
        }
        Ok(term)
    }

    fn contract(&mut self, term: &Term) -> Checked<Option<Term>> {
        if !matches!(term.kind(), Kind::Application(..) | Kind::Let(..) | Kind::Projection(..)) {
            return Ok(None);
        }
        self.step(|kernel| {
            let (head, arguments) = term.spine();
            kernel.pay_for_spine(arguments.len())?;
            let contracted = match head.kind() {
                Kind::Binding(Binder::Lambda, ..) => kernel.beta(head, &arguments)?,
                Kind::Let(_, _, value, body) => kernel.zeta(value, body)?.map(|reduct| (reduct, 0)),
                Kind::Projection(_, field, subject) => {
                    kernel.field(*field, subject)?.map(|reduct| (reduct, 0))
                }
                _ => match kernel.head_constant(head) {
                    Some((constant, levels)) => match &constant.role {
                        Role::Recursor(recursor) => kernel.iota(recursor, levels, &arguments)?,
                        Role::Quotient(primitive) => {
                            kernel.quotient(*primitive, levels, &arguments)?
                        }
                        _ => None,
                    },
                    None => None,
                },
            };
            Ok(contracted
                .map(|(reduct, consumed)| reduct.apply(arguments[consumed..].iter().copied())))
        })
    }

    /// `(fun (x : A) => e) a ⟶ e[x := a]`, for as many arguments as there are binders. It also gives their number.
    fn beta(&mut self, mut function: &Term, arguments: &[&Term]) -> Checked<Option<(Term, usize)>> {
        let mut consumed = 0;
        while let Kind::Binding(Binder::Lambda, _, _, body) = function.kind()
            && consumed < arguments.len()
        {
            (function, consumed) = (body, consumed + 1);
        }
        if !self.applies(Rule::Beta) {
            return Ok(None);
        }
        Ok(Some((self.substitute(function, &arguments[..consumed])?, consumed)))
    }

    /// `let x : A := a; e ⟶ e[x := a]`
    fn zeta(&mut self, value: &Term, body: &Term) -> Checked<Option<Term>> {
        self.applies(Rule::Zeta).then(|| self.substitute(body, &[value])).transpose()
    }

    /// The hint of the constant at the head, if that constant unfolds.
    pub(super) fn unfolding_hint(&self, term: &Term) -> Option<Hint> {
        match self.head_constant(term)?.0.role {
            Role::Definition(_, hint) => Some(hint),
            Role::Theorem(_) => Some(Hint::Opaque),
            Role::Opaque(_) if self.waives(Condition::OpaqueValue) => Some(Hint::Opaque),
            _ => None,
        }
    }

    /// `c.{l} ⟶ e[u := l]` at the head, where `c.{u} := e` is declared. Arithmetic on literals may come first.
    pub(super) fn delta(&mut self, term: &Term, may_compute: bool) -> Checked<Option<Term>> {
        let Some((constant, levels)) = self.head_constant(term) else { return Ok(None) };
        let value = match &constant.role {
            Role::Definition(value, _) => value,
            Role::Theorem(value) => {
                self.doubt(Doubt::TheoremValue);
                value
            }
            Role::Opaque(value) if self.waives(Condition::OpaqueValue) => value,
            _ => return Ok(None),
        };
        self.fuel.spend(1)?;
        let (_, arguments) = term.spine();
        self.pay_for_spine(arguments.len())?;
        if may_compute && let Some(result) = self.arithmetic(&constant.header.name, &arguments)? {
            return Ok(Some(result));
        }
        if !self.applies(Rule::Delta) {
            return Ok(None);
        }
        Ok(Some(self.at_levels(value, &constant.header, levels)?.apply(arguments)))
    }

    /// The weak head normal form, with a constructor in place of a literal.
    fn whnf_to_constructor(&mut self, term: &Term) -> Checked<Term> {
        let term = self.whnf(term)?;
        self.expand_literal(&term)?.map_or(Ok(term), |expanded| self.whnf(&expanded))
    }

    /// The fields, if the term is a constructor with all its arguments.
    pub fn fields_of<'a>(&self, term: &'a Term) -> Option<Vec<&'a Term>> {
        let Role::Constructor(constructor) = &self.head_constant(term)?.0.role else { return None };
        let fields = term.spine().1.get(constructor.parameters as usize..)?.to_vec();
        (fields.len() == constructor.fields as usize).then_some(fields)
    }

    /// `(c p a₁ … aₙ).i ⟶ aᵢ`
    fn field(&mut self, field: u32, subject: &Term) -> Checked<Option<Term>> {
        let subject = self.whnf_to_constructor(subject)?;
        let value = self.fields_of(&subject).and_then(|fields| fields.get(field as usize).copied());
        Ok(value.filter(|_| self.applies(Rule::Projection)).cloned())
    }

    /// For an inductive type with one constructor: the type's constant, and the constructor at the type's parameters.
    pub fn only_constructor(&self, ty: &Term) -> Option<(Arc<Constant>, Term)> {
        let (constant, levels) = self.head_constant(ty)?;
        let Role::Inductive(family) = &constant.role else { return None };
        let [name] = &family.constructors[..] else { return None };
        let (_, arguments) = ty.spine();
        let parameters = arguments.get(..family.parameters as usize)?.iter().copied();
        let constructor = Term::constant(name.clone(), levels.iter().cloned()).apply(parameters);
        Some((constant, constructor))
    }

    /// The constructor of the term's type applied to the term's projections, if that type is a structure: it has one
    /// constructor and no indices, and is not recursive.
    pub(super) fn eta_expansion(&mut self, term: &Term, ty: &Term) -> Checked<Option<Term>> {
        let Some((inductive, constructor)) = self.only_constructor(ty) else { return Ok(None) };
        let Some((declared, _)) = self.head_constant(&constructor) else { return Ok(None) };
        let (Role::Inductive(family), Role::Constructor(shape)) = (&inductive.role, &declared.role)
        else {
            return Ok(None);
        };
        // Lean calls every type of a block recursive if one is. Another kernel may look at this type's fields alone.
        let mut is_recursive = family.is_recursive;
        if is_recursive && self.is_generous {
            is_recursive =
                self.reaches(&family.header.name, &family.header.name, &mut family.all.clone())?;
        }
        if !self.meets(Condition::EtaIndices, family.indices == 0)
            || !self.meets(Condition::EtaRecursion, !is_recursive)
        {
            return Ok(None);
        }
        let fields: Vec<_> = (0..shape.fields as usize)
            .map(|field| term.project(&family.header.name, field))
            .collect();
        Ok(Some(constructor.apply(&fields)))
    }

    /// Whether the fields of an inductive type mention the target, by way of any of the unvisited types.
    fn reaches(&mut self, start: &Name, target: &Name, unvisited: &mut Vec<Name>) -> Checked<bool> {
        let constant = self.get(start);
        let Some(Role::Inductive(family)) = constant.as_ref().map(|constant| &constant.role) else {
            return Ok(false);
        };
        for constructor in
            family.constructors.iter().filter_map(|name| self.get(name)).collect::<Vec<_>>()
        {
            let mut rest = &self.normalize(&constructor.header.ty)?;
            while let Kind::Binding(_, _, domain, later) = rest.kind() {
                let is_mentioned =
                    |name: &Name| domain.any(&mut |part, _| part.head_name() == Some(name));
                while let Some(position) = unvisited.iter().position(is_mentioned) {
                    let next = unvisited.swap_remove(position);
                    if next == *target || self.reaches(&next, target, unvisited)? {
                        return Ok(true);
                    }
                }
                rest = later;
            }
        }
        Ok(false)
    }

    /// `rec p C m i (c p a) ⟶ r p C m a`, where `r` is the recursor's rule for `c`.
    fn iota(
        &mut self,
        recursor: &Recursor,
        levels: &[Level],
        arguments: &[&Term],
    ) -> Checked<Option<(Term, usize)>> {
        let Some(&major) = arguments.get(recursor.major()) else { return Ok(None) };
        let mut major = match if recursor.k { self.k(major)? } else { None } {
            Some(constructor) => constructor,
            None => self.whnf_to_constructor(major)?,
        };
        if self.fields_of(&major).is_none() && recursor.rules.len() == 1 {
            match self.eta_for_major(recursor, levels, &major)? {
                Some(expanded) => major = expanded,
                None => return Ok(None),
            }
        }
        let rule = recursor.rules.iter().find(|rule| Some(&rule.constructor) == major.head_name());
        let (Some(rule), Some(fields)) = (rule, self.fields_of(&major)) else { return Ok(None) };
        if !self.applies(Rule::Iota) {
            return Ok(None);
        }
        let value = self.at_levels(&rule.value, &recursor.header, levels)?;
        let reduct = value.apply(arguments[..recursor.prefix()].iter().copied().chain(fields));
        Ok(Some((reduct, recursor.major() + 1)))
    }

    /// A proof of a proposition whose one constructor has no fields is that constructor, if their types are equal.
    fn k(&mut self, major: &Term) -> Checked<Option<Term>> {
        let ty = self.type_of(major)?;
        let ty = self.whnf(&ty)?;
        let Some((_, constructor)) = self.only_constructor(&ty) else { return Ok(None) };
        let own = self.type_of(&constructor)?;
        let has_same_indices = self.is_equal(&ty, &own)?;
        let applies = self.meets(Condition::KIndices, has_same_indices)
            && (*major == constructor || self.applies(Rule::K));
        Ok(applies.then_some(constructor))
    }

    /// A major premise of a structure that is no proposition is its η-expansion.
    fn eta_for_major(
        &mut self,
        recursor: &Recursor,
        levels: &[Level],
        major: &Term,
    ) -> Checked<Option<Term>> {
        let ty = self.type_of(major)?;
        let ty = self.whnf(&ty)?;
        let level = self.level_of(&ty)?;
        if is_always_zero(&level) {
            let is_large = levels.len() > ty.head().kind().levels().len();
            let gives_data = is_large && !is_always_zero(&levels[0]);
            self.is_stuck_on_proof |= gives_data && !recursor.k;
            return Ok(None);
        }
        let expanded = self.eta_expansion(major, &ty)?.filter(|_| self.applies(Rule::EtaForMajor));
        if expanded.is_some() && !is_never_zero(&level) {
            self.doubt(Doubt::SometimesProp);
        }
        Ok(expanded)
    }

    /// `Quot.lift α r β f h (Quot.mk α r a) ⟶ f a` and `Quot.ind α r β f (Quot.mk α r a) ⟶ f a`
    fn quotient(
        &mut self,
        primitive: Primitive,
        levels: &[Level],
        arguments: &[&Term],
    ) -> Checked<Option<(Term, usize)>> {
        let (function, class, consumed) = match (primitive, arguments) {
            (Primitive::Lift, [_, _, _, function, _, class, ..]) => (function, class, 6),
            (Primitive::Induction, [_, _, _, function, class, ..]) => (function, class, 5),
            _ => return Ok(None),
        };
        let class = self.whnf(class)?;
        let is_class = self
            .head_constant(&class)
            .is_some_and(|(head, _)| matches!(head.role, Role::Quotient(Primitive::Constructor)));
        match class.spine().1[..] {
            [_, _, member] if is_class && self.applies(Rule::Quotient) => {
                Ok(Some((function.apply([member]), consumed)))
            }
            _ => {
                self.is_stuck_on_proof |= levels.first().is_some_and(is_always_zero);
                Ok(None)
            }
        }
    }
}
