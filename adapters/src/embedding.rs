//! How a pure type system sits inside another tool's type theory, and so what that tool's verdicts mean.

use lemmafuzz_gen::pts::fuel_for;
use lemmafuzz_reference::pts::derive;
use lemmafuzz_syntax::OutOfFuel;
use lemmafuzz_syntax::pts::{Case, Declaration, Failure, MAX_SORTS, Sort, System, Term};

/// A language that files can be printed in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// An impredicative `Prop` under cumulative universes, with η.
    Coq,
    /// Predicative universes that are not cumulative, with η.
    Agda,
    /// The system `p`.
    Dedukti,
    /// The system `dhall`.
    Dhall,
}

impl Language {
    /// Why some derivable judgments of the system are ill typed in this language, if any are.
    pub fn lacks(self, system: &System) -> Option<String> {
        Embedding::new(self, system).gap()
    }

    fn has_axiom(self, [sort, ty]: [usize; 2]) -> bool {
        if self == Language::Coq { sort < ty } else { ty == sort + 1 }
    }

    fn has_rule(self, [domain, body, sort]: [usize; 3]) -> bool {
        match self {
            Language::Coq => body == 0 || domain.max(body) <= sort,
            Language::Agda => sort == domain.max(body),
            Language::Dedukti => domain == 0 && sort == body,
            Language::Dhall => sort == if body == 0 { 0 } else { domain.max(body) },
        }
    }

    /// The least level of a product's sort.
    fn least_product(self, domain: usize, body: usize) -> usize {
        if body == 0 && self != Language::Agda { 0 } else { domain.max(body) }
    }
}

/// A system, with a level of the language's hierarchy for each of its sorts.
pub struct Embedding {
    pub language: Language,
    pub system: System,
    levels: Vec<usize>,
    /// A system that derives everything that the tool accepts.
    pub envelope: System,
}

impl Embedding {
    pub fn new(language: Language, system: &System) -> Self {
        // Where no levels fit, those that come closest let the run show what does not.
        let levels = least_levels(language, system, system.rules())
            .or_else(|| least_levels(language, system, &[]))
            .unwrap_or_else(|| vec![0; system.sorts().len()]);
        let highest = levels.iter().copied().max().unwrap_or(0);
        let (envelope, top) = match language {
            Language::Coq => (System::named("star+eta"), highest),
            // The sort of the type of a λ can be two levels above the sorts that are written in it.
            Language::Agda => (predicative_tower(MAX_SORTS.min(highest + 3)), highest),
            Language::Dedukti => (System::named("p").map(|it| it.with_eta(system.eta())), 1),
            Language::Dhall => (System::named("dhall"), 2),
        };
        let levels = levels.into_iter().map(|level| level.min(top)).collect();
        let envelope = envelope.expect("the envelopes are well-formed systems");
        Self { language, system: system.clone(), levels, envelope }
    }

    pub fn level(&self, sort: Sort) -> usize {
        self.levels[sort.index()]
    }

    pub fn highest_level(&self) -> usize {
        self.levels.iter().copied().max().unwrap_or(0)
    }

    /// Whether no two sorts share a level, so that the tool's terms can be read back.
    pub fn is_injective(&self) -> bool {
        self.levels.iter().enumerate().all(|(index, level)| !self.levels[..index].contains(level))
    }

    /// The first axiom or rule of the system that the language does not have, in a sentence.
    pub fn gap(&self) -> Option<String> {
        let (system, language, level) = (&self.system, self.language, |sort| self.level(sort));
        let axiom = system.axioms().iter().find(|axiom| !language.has_axiom(axiom.map(level)));
        let rule = || system.rules().iter().find(|rule| !language.has_rule(rule.map(level)));
        let missing = (axiom.map(|&axiom| format!("the axiom {}", system.show_axiom(axiom))))
            .or_else(|| rule().map(|&rule| format!("the rule {}", system.show_rule(rule))))
            .or_else(|| (system.eta() && !self.envelope.eta()).then(|| "η".to_owned()))?;
        Some(format!("the system `{}` has {missing}, and {language:?} does not", system.name()))
    }

    /// The term with the sorts of the envelope.
    pub fn image(&self, term: &Term) -> Term {
        match term {
            Term::Sort(sort) => {
                let reachable = self.envelope.sorts().take(self.level(*sort) + 1);
                reachable.last().map_or_else(|| term.clone(), Term::Sort)
            }
            _ => term.map(|child, _| self.image(child)),
        }
    }

    /// A term of the envelope with the sorts of the system, if it has them all.
    pub fn preimage(&self, term: &Term) -> Option<Term> {
        match term {
            Term::Sort(image) => {
                self.system.sorts().find(|&sort| self.level(sort) == image.index()).map(Term::Sort)
            }
            _ => term.try_map(|child, _| self.preimage(child).ok_or(())).ok(),
        }
    }

    pub fn case_image(&self, case: &Case) -> Case {
        let entry =
            |entry: &Declaration| Declaration { ty: self.image(&entry.ty), ..entry.clone() };
        Case {
            context: case.context.iter().map(entry).collect(),
            term: self.image(&case.term),
            ty: case.ty.as_ref().map(|ty| self.image(ty)),
        }
    }

    /// Whether the envelope derives the case. Unless it does, the tool has to reject it.
    pub fn envelope_derives(&self, case: &Case) -> Result<bool, OutOfFuel> {
        match derive(&self.envelope, &self.case_image(case), fuel_for(case.size())) {
            Err(Failure::OutOfFuel(out_of_fuel)) => Err(out_of_fuel),
            verdict => Ok(verdict.is_ok()),
        }
    }
}

/// The least levels that put each sort above its members and no lower than its products, if there are any.
fn least_levels(language: Language, system: &System, rules: &[[Sort; 3]]) -> Option<Vec<usize>> {
    let mut levels = vec![0; system.sorts().len()];
    while levels.iter().all(|&level| level < levels.len()) {
        let level = |sort: Sort| levels[sort.index()];
        let members = system.axioms().iter().map(|&[sort, ty]| (ty, level(sort) + 1));
        let products = rules.iter().map(|&[domain, body, sort]| {
            (sort, language.least_product(level(domain), level(body)))
        });
        let too_low: Vec<_> =
            members.chain(products).filter(|&(sort, least)| level(sort) < least).collect();
        if too_low.is_empty() {
            return Some(levels);
        }
        too_low
            .into_iter()
            .for_each(|(sort, least)| levels[sort.index()] = least.max(levels[sort.index()]));
    }
    None
}

/// `Set₀ : Set₁ : …`, in which a product has the greater of its two sorts, with η.
fn predicative_tower(height: usize) -> Result<System, lemmafuzz_syntax::pts::SystemError> {
    let names: Vec<String> = (0..height).map(|level| format!("Set{level}")).collect();
    let sorts: Vec<&str> = names.iter().map(String::as_str).collect();
    let axioms: Vec<_> = sorts.windows(2).map(|pair| [pair[0], pair[1]]).collect();
    let pairs = (0..height).flat_map(|domain| (0..height).map(move |body| (domain, body)));
    let rules: Vec<_> = pairs.map(|(i, j)| [sorts[i], sorts[j], sorts[i.max(j)]]).collect();
    Ok(System::new(&sorts, &axioms, &rules)?.with_eta(true))
}
