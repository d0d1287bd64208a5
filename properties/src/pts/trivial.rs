//! The judgments that a user's kernel is asked about before a run. The reference says which of them hold.

use lemmafuzz_campaign::Trivial;
use lemmafuzz_syntax::pts::{Case, Sort, System, parse};

/// Only this many sorts are tried, since each pair of them makes two judgments.
const SORTS: usize = 3;

const CONTEXT: &str = "The context is outermost first, and the index 0 is its last entry.";
const CLAIM: &str = "`check` must compare the type of the term with the claimed one.";
const BINDERS: &str = "Look at how λ, ∀ and application are translated. \
    A checker whose λ has no domain declares the feature `bidirectional`.";
const AXIOMS: &str = "The kernel may have other axioms. Choose its system with --system: `star` has `* : *`, \
    `predicative` and `impredicative` have no top sort, and `lemmafuzz list` shows the rest.";
const CUMULATIVE: &str =
    "If a type is also in the sorts above its own, declare the feature `cumulative`.";
const RULES: &str = "The kernel may have other rules for products. \
    Choose its system with --system, by name or as a file with a header.";
const ETA: &str = "A kernel declares the feature `eta` if its conversion has η, and `partial-eta` if it has some.";
const LET: &str = "The body of a `let` is typed as if the value stood in it. With another kind of `let`, use --avoid let.";

/// Judgments about each form of term, and then about the axioms and the rules.
pub(super) fn cases<C: From<Case>>(system: &System) -> Vec<Trivial<C>> {
    let name = |sort: Sort| system.sort_name(sort);
    let Some([low, high]) = system.axioms().first().map(|axiom| axiom.map(name)) else {
        return Vec::new();
    };
    let typed = format!("assume A : {low}; assume x : A;");
    let family = format!("{typed} assume f : A → A; assume P : (A → A) → {low}; assume p : P f;");
    let mut sources = vec![
        (format!("check {low} : {high};"), AXIOMS),
        (format!("{typed} check x x : A;"), BINDERS),
        (format!("{typed} check x : A;"), CONTEXT),
        (format!("{typed} assume B : {low}; check x : B;"), CLAIM),
        (format!("{typed} check λ(y : A) → y : A → A;"), BINDERS),
        (format!("{typed} assume f : A → A; check f x : A;"), BINDERS),
        (format!("{typed} check let B : {low} = A in (λ(y : B) → y) x : A;"), LET),
        (format!("{family} check p : P (λ(y : A) → f y);"), ETA),
        (format!("{typed} check A : {high};"), CUMULATIVE),
    ];
    let sorts = || system.sorts().take(SORTS);
    let pairs = || sorts().flat_map(|first| sorts().map(move |second| (first, second)));
    for (sort, ty) in
        pairs().filter(|&(sort, ty)| sort == ty || system.types_of(sort).contains(&ty))
    {
        sources.push((format!("check {} : {};", name(sort), name(ty)), AXIOMS));
    }
    // A type of this sort, with the assumption that it needs.
    let member = |sort: Sort, variable: &'static str| match system
        .axioms()
        .iter()
        .find(|it| it[1] == sort)
    {
        Some(&[lower, _]) => (String::new(), name(lower)),
        None => (format!("assume {variable} : {};", name(sort)), variable),
    };
    for (from, to) in pairs() {
        let ((first, domain), (second, body)) = (member(from, "A"), member(to, "B"));
        let sort = name(*system.products(from, to).first().unwrap_or(&to));
        sources.push((format!("{first} {second} check {domain} → {body} : {sort};"), RULES));
    }
    let read = |(source, hint): (String, _)| {
        Some(Trivial { case: parse(&source, system).ok()?.to_case()?.into(), hint })
    };
    sources.into_iter().filter_map(read).collect()
}
