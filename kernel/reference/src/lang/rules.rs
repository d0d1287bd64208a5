//! The derivation checker: one function for each rule.
//!
//! Each function builds the conclusion that its rule draws from the premises, and compares. A term is shifted when it
//! moves under a variable, so no name is captured and none escapes.

use super::scope::signature_entries;
use super::shape::{is_grammatical, is_signature};
use super::substitution::outside_let;
use super::{convertible, instantiate, shift, substitute};
use crate::rule::{Checked, RuleError, require};
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::lang::{
    Alternative, Context, Derivation, Entry, Judgment, Role, Rule, Sort, System, Term,
};

/// Checks every step of a derivation. The error has the rule of the first that fails.
pub fn verify(
    system: &System,
    derivation: &Derivation,
    fuel: &mut Fuel,
) -> Result<(), (Rule, RuleError)> {
    (derivation.steps())
        .try_for_each(|step| verify_step(system, step, fuel).map_err(|it| (step.rule(), it)))
}

pub(super) fn verify_step(system: &System, step: &Derivation, fuel: &mut Fuel) -> Checked {
    let premises: Vec<&Judgment> = step.premises().iter().map(Derivation::conclusion).collect();
    let mut check = Check { system, goal: step.conclusion(), fuel };
    match (step.rule(), &premises[..]) {
        (Rule::Axiom, []) => check.axiom(),
        (Rule::Int1, [ty]) => check.int1(ty),
        (Rule::Int2, []) => check.int2(),
        (Rule::Operator, [ty]) => check.operator(ty),
        (Rule::Start, [ty]) => check.start(ty),
        (Rule::Weak, [subject, ty]) => check.weak(subject, ty),
        (Rule::Pi, [domain, body]) => check.pi(domain, body),
        (Rule::Abs, [body, product]) => check.abs(body, product),
        (Rule::App, [function, argument]) => check.app(function, argument),
        (Rule::Conv, [subject, ty]) => check.conv(subject, ty),
        (Rule::Let, [ty, value, body]) => check.definition(ty, value, body),
        (Rule::Data, [kind, constructors @ .., body]) => check.data(kind, constructors, body),
        (Rule::Case, [scrutinee, branches @ .., ty]) => check.case(scrutinee, branches, ty),
        _ => unmet("it has its own number of premises"),
    }
}

struct Check<'a> {
    system: &'a System,
    goal: &'a Judgment,
    fuel: &'a mut Fuel,
}

fn unmet<T>(requirement: &'static str) -> Checked<T> {
    Err(RuleError::Requires(requirement))
}

/// The judgment is `context ⊢ term : ty`.
fn is(judgment: &Judgment, context: &Context, term: &Term, ty: &Term) -> Checked {
    require(judgment.context == *context, "each judgment has the context that the rule shows")?;
    require(judgment.term == *term, "each judgment has the subject that the rule shows")?;
    require(judgment.ty == *ty, "each judgment has the type that the rule shows")
}

/// The judgment is `context ⊢ term : s`.
fn is_sorted(judgment: &Judgment, context: &Context, term: &Term) -> Checked<Sort> {
    let Term::Sort(sort) = judgment.ty else { return unmet("a sort stands where it has s") };
    is(judgment, context, term, &judgment.ty).map(|()| sort)
}

impl Check<'_> {
    /// ```text
    /// ──────────── (axiom)    (s₁, s₂) ∈ A
    /// [] ⊢ s₁ : s₂
    /// ```
    fn axiom(&self) -> Checked {
        let Term::Sort(sort) = self.goal.term else { return unmet("the subject is a sort") };
        let above = is_sorted(self.goal, &Context::default(), &self.goal.term)?;
        require(self.system.pure().axioms().contains(&[sort, above]), "(s₁, s₂) is an axiom")
    }

    /// ```text
    /// Γ ⊢ Int : s
    /// ─────────── (int1)    The paper has no premise here, and any Γ here and in (int2), legal or not.
    /// Γ ⊢ n : Int
    /// ```
    fn int1(&self, ty: &Judgment) -> Checked {
        is_sorted(ty, &self.goal.context, &Term::Int)?;
        require(matches!(self.goal.term, Term::Literal(_)), "the subject is a number")?;
        require(self.goal.ty == Term::Int, "the type is Int")
    }

    /// ```text
    /// ──────────── (int2)
    /// [] ⊢ Int : *
    /// ```
    fn int2(&self) -> Checked {
        is(self.goal, &Context::default(), &Term::Int, &Term::Sort(self.system.star()))
    }

    /// ```text
    ///  Γ ⊢ Int → Int → Int : s
    /// ───────────────────────── (operator)
    /// Γ ⊢ (+) : Int → Int → Int
    /// ```
    fn operator(&self, ty: &Judgment) -> Checked {
        require(matches!(self.goal.term, Term::Operator(_)), "the subject is an operator")?;
        is_sorted(ty, &self.goal.context, &Term::operator_type())?;
        require(self.goal.ty == ty.term, "the type is Int → Int → Int")
    }

    /// ```text
    ///    Γ ⊢ A : s
    /// ──────────────── (start)
    /// Γ, x : A ⊢ x : A
    /// ```
    fn start(&self, ty: &Judgment) -> Checked {
        let Some((rest, entry)) = self.goal.context.split() else { return unmet("x is declared") };
        is_sorted(ty, rest, &entry.ty)?;
        is(self.goal, &self.goal.context, &Term::Var(0), &shift(&entry.ty, 1))
    }

    /// ```text
    /// Γ ⊢ A : B    Γ ⊢ C : s
    /// ────────────────────── (weak)
    ///    Γ, x : C ⊢ A : B
    /// ```
    fn weak(&self, subject: &Judgment, ty: &Judgment) -> Checked {
        let Some((rest, entry)) = self.goal.context.split() else { return unmet("x is declared") };
        is_sorted(ty, rest, &entry.ty)?;
        require(subject.context == *rest, "both premises are in Γ")?;
        is(self.goal, &self.goal.context, &shift(&subject.term, 1), &shift(&subject.ty, 1))
    }

    /// ```text
    /// Γ ⊢ A : s₁    Γ, x : A ⊢ B : s₂
    /// ─────────────────────────────── (pi)    (s₁, s₂, s₃) ∈ R
    ///        Γ ⊢ Πx:A. B : s₃
    /// ```
    fn pi(&self, domain: &Judgment, body: &Judgment) -> Checked {
        let Judgment { context, term, .. } = self.goal;
        let Term::Pi(node) = term else { return unmet("the subject is a product") };
        let inside = context.extended([Entry::assumed(&node.name, &node.domain)]);
        let rule = [
            is_sorted(domain, context, &node.domain)?,
            is_sorted(body, &inside, &node.body)?,
            is_sorted(self.goal, context, term)?,
        ];
        require(self.system.pure().rules().contains(&rule), "(s₁, s₂, s₃) is a rule")
    }

    /// ```text
    /// Γ, x : A ⊢ b : B    Γ ⊢ Πx:A. B : s
    /// ─────────────────────────────────── (abs)
    ///        Γ ⊢ λx:A. b : Πx:A. B
    /// ```
    fn abs(&self, body: &Judgment, product: &Judgment) -> Checked {
        let Judgment { context, term: Term::Lam(node), ty: Term::Pi(ty) } = self.goal else {
            return unmet("the conclusion gives a λ a product");
        };
        let inside = context.extended([Entry::assumed(&node.name, &node.domain)]);
        is(body, &inside, &node.body, &ty.body)?;
        is_sorted(product, context, &self.goal.ty)?;
        require(node.domain == ty.domain, "the domains are the same")
    }

    /// ```text
    /// Γ ⊢ f : Πx:A. B    Γ ⊢ a : A
    /// ──────────────────────────── (app)
    ///     Γ ⊢ f a : B[x := a]
    /// ```
    fn app(&mut self, function: &Judgment, argument: &Judgment) -> Checked {
        let Term::Pi(product) = &function.ty else { return unmet("f has a product as its type") };
        is(argument, &function.context, &argument.term, &product.domain)?;
        let ty = instantiate(&product.body, &argument.term, self.fuel)?;
        let term = Term::app(function.term.clone(), argument.term.clone());
        is(self.goal, &function.context, &term, &ty)
    }

    /// ```text
    /// D; Γ ⊢ a : A    D; Γ ⊢ B : s    A =βδc B
    /// ──────────────────────────────────────── (conv)
    ///               D; Γ ⊢ a : B
    /// ```
    fn conv(&mut self, subject: &Judgment, ty: &Judgment) -> Checked {
        is_sorted(ty, &subject.context, &ty.term)?;
        is(self.goal, &subject.context, &subject.term, &ty.term)?;
        let holds = convertible(&subject.context, &subject.ty, &ty.term, self.fuel)?;
        require(holds, "A and B are convertible")
    }

    /// ```text
    /// D; Γ ⊢ A : s    D, x →δ a; Γ, x : A ⊢ a : A    D, x →δ a; Γ, x : A ⊢ b : B
    /// ────────────────────────────────────────────────────────────────────────── (let)
    ///          D; Γ ⊢ (let x : A = a in b) : B[x := let x : A = a in a]
    /// ```
    ///
    /// The paper concludes with `B`, in which `x` may be free. Under the restriction, `s` is `*` if `a` mentions `x`.
    fn definition(&mut self, ty: &Judgment, value: &Judgment, body: &Judgment) -> Checked {
        let Judgment { context, term, .. } = self.goal;
        let Term::Let(node) = term else { return unmet("the subject is a let") };
        let sort = is_sorted(ty, context, &node.ty)?;
        let is_free = !self.system.is_restricted() || sort == self.system.star();
        require(is_free || !node.is_recursive(), "only a term is recursive")?;
        let role = Role::Defined(node.value.clone());
        let inside = context.extended([Entry { role, ..Entry::assumed(&node.name, &node.ty) }]);
        is(value, &inside, &node.value, &shift(&node.ty, 1))?;
        is(body, &inside, &node.body, &body.ty)?;
        is(self.goal, context, term, &outside_let(&body.ty, node, self.fuel)?)
    }

    /// ```text
    /// Γ ⊢ tct : s    ∀j. Γ, tc : tct ⊢ dctⱼ : tⱼ    Γ, tc : tct, dc : dct ⊢ a : A
    /// ─────────────────────────────────────────────────────────────────────────── (data)
    ///                 Γ ⊢ (data tc : tct = {dc : dct} in a) : A
    /// ```
    ///
    /// Unlike the paper's, this `A` mentions neither `tc` nor a `dc`.
    fn data(&self, kind: &Judgment, constructors: &[&Judgment], body: &Judgment) -> Checked {
        let Judgment { context, term, ty } = self.goal;
        let Term::Data(node) = term else { return unmet("the subject is a data") };
        let signature = &node.signature;
        require(is_signature(self.system, signature), "tct and each dct have their shapes")?;
        require(constructors.len() == signature.constructors.len(), "each dct has a premise")?;
        is_sorted(kind, context, &signature.kind)?;
        let with_type = context.extended(signature_entries(signature).take(1));
        for (premise, constructor) in constructors.iter().zip(&signature.constructors) {
            is_sorted(premise, &with_type, &constructor.ty)?;
        }
        let inside = context.extended(signature_entries(signature));
        is(body, &inside, &node.body, &shift(ty, signature.width()))
    }

    /// ```text
    /// Γ ⊢ e : tc atca
    /// ∀j. Γ ⊢ dcⱼ atca : Π dcaⱼ : dcatⱼ. tc atca    Γ, dcaⱼ : dcatⱼ ⊢ resⱼ[tca := atca] : t
    /// Γ ⊢ t : s
    /// ───────────────────────────────────────────────────────────────────────────────────── (case)
    ///                     Γ ⊢ case e of {dcⱼ tca dcaⱼ ⇒ resⱼ} : t
    /// ```
    ///
    /// Under the restriction, `s` is `*`.
    fn case(&mut self, scrutinee: &Judgment, branches: &[&Judgment], ty: &Judgment) -> Checked {
        let Judgment { context, term, .. } = self.goal;
        let Term::Case(node) = term else { return unmet("the subject is a case") };
        is(scrutinee, context, &node.scrutinee, &scrutinee.ty)?;
        let count = node.alternatives.len();
        require(count > 0 && branches.len() == 2 * count, "each alternative has two premises")?;
        for (alternative, premises) in node.alternatives.iter().zip(branches.chunks(2)) {
            self.alternative(&scrutinee.ty, alternative, premises[0], premises[1])?;
        }
        let sort = is_sorted(ty, context, &self.goal.ty)?;
        require(!self.system.is_restricted() || sort == self.system.star(), "t has the sort *")
    }

    fn alternative(
        &mut self,
        data_type: &Term,
        alternative: &Alternative,
        constructor: &Judgment,
        result: &Judgment,
    ) -> Checked {
        let (context, (type_constructor, actuals)) = (&self.goal.context, data_type.spine());
        require(
            owner(context, &alternative.constructor).as_ref() == Some(type_constructor),
            "dc is a constructor of tc",
        )?;
        let applied = alternative.constructor.clone().applied(actuals.iter().cloned());
        is(constructor, context, &applied, &constructor.ty)?;
        let (fields, end) = constructor.ty.telescope();
        let count = fields.len() as u32;
        require(*end == shift(data_type, count), "dc atca returns tc atca")?;
        require(alternative.names.len() == actuals.len() + fields.len(), "the pattern is whole")?;
        let is_whole = is_grammatical(self.system, &alternative.body, count..alternative.width());
        require(is_whole, "res is grammatical before the substitution")?;
        let inside = context.extended(fields.iter().map(|it| Entry::assumed(&it.name, &it.domain)));
        let body = substitute(&alternative.body, count, &actuals, self.fuel)?;
        is(result, &inside, &body, &shift(&self.goal.ty, count))
    }
}

/// The type constructor that a data constructor was declared with.
pub(super) fn owner(context: &Context, constructor: &Term) -> Option<Term> {
    let Term::Var(index) = constructor else { return None };
    let Role::Constructor(distance) = context.get(*index)?.role else { return None };
    Some(Term::Var(index + distance))
}
