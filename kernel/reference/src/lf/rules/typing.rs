//! Formation, introduction and elimination, with their congruences.

use super::{Concluded, added, at, fits};
use crate::lf::{Context, Derivation, Judgment};
use lemmafuzz_syntax::lf::{Failure, Level, Problem, Tag, Term};

/// The conclusion whose subject `build` makes from one side of each premise.
fn congruence(
    rule: &'static str,
    premises: &[&Derivation],
    (context, ty, level): (&Context, Term, Level),
    build: impl Fn(&[Term]) -> Result<Term, Failure>,
) -> Concluded {
    let side = |side: fn(&Judgment) -> &Term| {
        build(&smallvec::SmallVec::<[Term; 3]>::from_iter(
            premises.iter().map(|it| side(it).clone()),
        ))
    };
    let is_equation = premises.iter().any(|premise| premise.right.is_some());
    let (left, right) =
        (side(|it| &it.left)?, is_equation.then(|| side(Judgment::other)).transpose()?);
    let conclusion = Judgment { context: context.clone(), left, right, ty, level };
    Derivation::new(rule, premises.iter().copied(), conclusion)
}

fn node(tag: Tag) -> impl Fn(&[Term]) -> Result<Term, Failure> {
    move |parts| Ok(Term::new(tag, parts.iter().cloned()))
}

/// ```text
/// ⊢ type : kind    ⊢ 1 : type    ⊢ ⟨⟩ : 1    ⊢ T : □    ⊢ Unit : T    ⊢ unit : Unit
/// ```
pub fn axiom(context: &Context, term: &Term) -> Concluded {
    let (rule, ty, level) = match term.tag() {
        Tag::Type => ("type", Tag::Kind, Level::Kind),
        Tag::One => ("unit", Tag::Type, Level::Family),
        Tag::Star => ("unit", Tag::One, Level::Object),
        Tag::Base => ("type", Tag::Box, Level::ConstructorKind),
        Tag::UnitType => ("unit", Tag::Base, Level::Constructor),
        Tag::Unit => ("unit", Tag::UnitType, Level::Program),
        Tag::Unbound => return Err(Failure::rejected(Problem::Unbound, [term])),
        _ => return Err(Failure::rejected(Problem::NoClassifier, [term])),
    };
    congruence(rule, &[], (context, ty.into(), level), |_| Ok(term.clone()))
}

/// ```text
/// Γ(x) = A    Σ(c) = A    Ψ(u) = Γ₁ ⊢ A   ⊢ σ : Γ₁    Σ(D) = Πw:Q… κ   ⊢ Pᵢ : [P…/w…]Qᵢ
/// ────────    ────────    ────────────────────────    ──────────────────────────────────
/// ⊢ x : A     ⊢ c : A         ⊢ u[σ] : [σ]A                      ⊢ D(P…) : κ
/// ```
/// The last premise of (datatypes) is printed without its substitution, and `κ` is printed as `T`.
pub fn name(context: &Context, head: &Term, arguments: &[Derivation]) -> Concluded {
    use lemmafuzz_syntax::lf::Class;
    let rule = match head.tag() {
        Tag::Free(Class::Constant, _) => "constant",
        Tag::Free(Class::Meta, _) => "metavariable",
        Tag::Free(Class::Datatype, _) => "datatype",
        Tag::Free(Class::Constructor, _) => "constructor",
        _ => "variable",
    };
    let mut classifiers =
        context.classifiers(&head.with(arguments.iter().map(|it| it.left.clone())))?;
    let (ty, level) =
        classifiers.pop().zip(context.level(head)).ok_or_else(|| Failure::misapplied(rule))?;
    fits(rule, arguments.iter().zip(&classifiers).all(|(it, ty)| at(it, context, ty)))?;
    let premises = Vec::from_iter(arguments);
    congruence(rule, &premises, (context, ty, level), |parts| Ok(head.with(parts.iter().cloned())))
}

/// Checks a premise that says of its subject that it is a type or a kind.
pub fn classifier(premise: &Derivation) -> Result<(), Failure> {
    let error = || Failure::rejected(Problem::NotAClassifier, [&premise.left, &premise.ty]);
    if premise.is_classifier() { Ok(()) } else { Err(error()) }
}

/// ```text
/// ⊢ A : type   x:A ⊢ B : type    ⊢ A : type   x:A ⊢ K : kind    ⊢ τ₁ : T   ⊢ τ₂ : T
/// ───────────────────────────    ───────────────────────────    ─────────────────────
///   ⊢ Πx:A.B, Σx:A.B : type           ⊢ Πx:A.K : kind           ⊢ τ₁→τ₂, τ₁×τ₂ : T
///
/// ⊢ Q : type or kind   w:Q ⊢ τ : T    α:κ ⊢ τ : T
/// ────────────────────────────────    ─────────────    ⊢ κ₁→κ₂ : □
///       ⊢ Πw:Q.τ, Σw:Q.τ : T          ⊢ ∀α:κ.τ : T
/// ```
pub fn formation(tag: Tag, domain: &Derivation, body: &Derivation) -> Concluded {
    use Level::{Constructor, ConstructorKind, Family, Kind};
    classifier(domain).and(classifier(body))?;
    let rule = match (tag, domain.level, body.level) {
        (Tag::Pi, Family, Family | Kind) | (Tag::Pi, ConstructorKind, ConstructorKind) => "product",
        (Tag::Pi, Constructor, Constructor) => "arrow",
        (Tag::Pi, Family | Kind, Constructor) => "dependent universal",
        (Tag::Pi, ConstructorKind, Constructor) => "universal",
        (Tag::Sigma, Family, Family) => "sum",
        (Tag::Sigma, Constructor, Constructor) => "product",
        (Tag::Sigma, Family | Kind, Constructor) => "dependent existential",
        _ => {
            return Err(Failure::rejected(Problem::NoFormation, [&domain.left, &body.left]));
        }
    };
    let (context, variable) =
        (&domain.context, added(rule, &domain.context, &body.context, &domain.left)?);
    congruence(rule, &[domain, body], (context, body.ty.clone(), body.level), |parts| {
        Ok(context.bind(tag, variable, Some(&parts[0]), &parts[1])?)
    })
}

/// ```text
/// ⊢ A : type   x:A ⊢ M : B    ⊢ A : type   x:A ⊢ B : K        α:κ₁ ⊢ c : κ₂             α:κ ⊢ e : τ
/// ────────────────────────    ────────────────────────    ─────────────────────    ──────────────────
///    ⊢ λx:A.M : Πx:A.B           ⊢ λx:A.B : Πx:A.K        ⊢ λα:κ₁.c : κ₁ → κ₂      ⊢ Λα:κ.e : ∀α:κ.τ
/// ```
pub fn abstraction(tag: Tag, domain: &Derivation, body: &Derivation) -> Concluded {
    classifier(domain)?;
    let rule = match (tag, domain.level, body.level) {
        (Tag::Lam, Level::Family, Level::Object | Level::Family) => "abstraction",
        (Tag::Lam, Level::ConstructorKind, Level::Constructor) => "abstraction",
        (Tag::Generic, Level::ConstructorKind, Level::Program) => "constructor abstraction",
        _ => {
            return Err(Failure::rejected(Problem::NoAbstraction, [&body.left, &domain.left]));
        }
    };
    let (context, variable) =
        (&domain.context, added(rule, &domain.context, &body.context, &domain.left)?);
    let ty = context.bind(Tag::Pi, variable, Some(&domain.left), &body.ty)?;
    congruence(rule, &[domain, body], (context, ty, body.level), |parts| {
        Ok(context.bind(tag, variable, Some(&parts[0]), &parts[1])?)
    })
}

/// ```text
/// ⊢ M : Πx:A.B   ⊢ N : A    ⊢ e : Πw:Q.τ   ⊢ P : Q    ⊢ e : ∀α:κ.τ   ⊢ c : κ    ⊢ C[c…, P…] : τ → D(…) c…   ⊢ e : τ
/// ──────────────────────    ──────────────────────    ──────────────────────    ───────────────────────────────────
///    ⊢ M N : [N/x]B            ⊢ e [P] : [P/w]τ          ⊢ e [c] : [c/α]τ            ⊢ C[c…, P…, e] : D(…) c…
/// ```
/// The first also applies families, constructors and programs. The last is printed with no premise about `c…`.
pub fn application(tag: Tag, function: &Derivation, argument: &Derivation) -> Concluded {
    let (context, is_program) = (&function.context, function.level == Level::Program);
    let rule = match (tag, argument.level) {
        (Tag::App, level) if is_program == (level == Level::Program) => "application",
        (Tag::Construct, Level::Program) => "construction",
        (Tag::Specialise, Level::Constructor) if is_program => "constructor application",
        (Tag::Specialise, Level::Object | Level::Family) if is_program => "LF application",
        _ => {
            let problem = Problem::NoApplication;
            return Err(Failure::rejected(problem, [&function.left, &argument.left]));
        }
    };
    fits(rule, function.ty.tag() == Tag::Pi && at(argument, context, &function.ty[0]))?;
    let ty = context.open(&function.ty, &argument.left)?;
    congruence(rule, &[function, argument], (context, ty, function.level), node(tag))
}

/// ```text
/// ⊢ Σx:A.B : type   ⊢ M : A   ⊢ N : [M/x]B    ⊢ Σw:Q.τ : T   ⊢ P : Q   ⊢ e : [P/w]τ
/// ────────────────────────────────────────    ─────────────────────────────────────
///       ⊢ ⟨M, N⟩^(Σx:A.B) : Σx:A.B                  ⊢ pack ⟨P, e⟩ : Σw:Q.τ
/// ```
pub fn pair(tag: Tag, sum: &Derivation, first: &Derivation, second: &Derivation) -> Concluded {
    let (context, ty) = (&sum.context, &sum.left);
    let rule = match (tag, first.level, second.level) {
        (Tag::Pair, Level::Object, Level::Object) => "pair",
        (Tag::Pack, Level::Object | Level::Family, Level::Program) => "package",
        _ => return Err(Failure::rejected(Problem::PairOfWrongForm, [ty])),
    };
    fits(rule, ty.tag() == Tag::Sigma && sum.right.is_none() && at(first, context, &ty[0]))?;
    fits(rule, at(second, context, &context.open(ty, &first.left)?))?;
    congruence(rule, &[first, second, sum], (context, ty.clone(), second.level), node(tag))
}

/// ```text
///   ⊢ e₁ : τ₁   ⊢ e₂ : τ₂
/// ─────────────────────────
///   ⊢ ⟨e₁, e₂⟩ : τ₁ × τ₂
/// ```
pub fn tuple(first: &Derivation, second: &Derivation) -> Concluded {
    if let Some(part) = [first, second].into_iter().find(|part| part.level != Level::Program) {
        return Err(Failure::rejected(Problem::PairWithoutType, [&part.left]));
    }
    fits("pair", first.context == second.context)?;
    let ty = Term::new(Tag::Sigma, [first.ty.clone(), second.ty.clone()]);
    congruence("pair", &[first, second], (&first.context, ty, Level::Program), node(Tag::Tuple))
}

/// ```text
/// ⊢ M : Σx:A.B        ⊢ M : Σx:A.B        ⊢ e : τ₁ × τ₂
/// ────────────    ────────────────────    ─────────────
/// ⊢ π₁ M : A      ⊢ π₂ M : [π₁ M/x]B       ⊢ πᵢ e : τᵢ
/// ```
pub fn projection(tag: Tag, pair: &Derivation) -> Concluded {
    let rule = if tag == Tag::First { "first projection" } else { "second projection" };
    fits(rule, pair.ty.tag() == Tag::Sigma && matches!(tag, Tag::First | Tag::Second))?;
    if pair.level == Level::Program && !pair.ty[0].classifies_programs() {
        return Err(Failure::rejected(Problem::ProjectedPackage, [&pair.ty]));
    }
    let ty = match tag {
        Tag::First => pair.ty[0].clone(),
        _ => pair.context.open(&pair.ty, &pair.left.under(Tag::First))?,
    };
    congruence(rule, &[pair], (&pair.context, ty, pair.level), node(tag))
}

/// ```text
/// ⊢ M : A₁   ⊢ A₁ ≡ A₂ : type
/// ───────────────────────────
///          ⊢ M : A₂
/// ```
/// The same for families and for programs, and with an equation in place of the typing.
pub fn conversion(subject: &Derivation, types: &Derivation) -> Concluded {
    fits("conversion", types.context == subject.context && types.left == subject.ty)?;
    let conclusion = Judgment { ty: types.other().clone(), ..Judgment::clone(subject) };
    Derivation::new("conversion", [subject, types], conclusion)
}
