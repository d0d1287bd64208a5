//! The search for a term that reduces to one that contains it.

use lemmafuzz_gen::Choices;
use lemmafuzz_reference::algebraic::reduction::Reduction;
use lemmafuzz_syntax::algebraic::{Kind, Term};
use lemmafuzz_syntax::{Fuel, OutOfFuel};
use rustc_hash::FxHashMap;

/// How many steps a subterm gets to show that it reduces to a term that contains it.
const PROBE_STEPS: usize = 60;

/// How many subterms of one run get them.
const PROBES: usize = 16;

#[derive(Clone, Copy, Debug)]
enum Strategy {
    Innermost,
    Outermost,
    Random,
}

struct Run<'a, 'b> {
    rules: &'a dyn Reduction,
    strategy: Strategy,
    choices: &'a mut Choices<'b>,
    fuel: Fuel,
}

impl Run<'_, '_> {
    /// The position of the next redex and the reduct, unless the term is normal.
    fn next(&mut self, term: &Term) -> Result<Option<(usize, Term)>, OutOfFuel> {
        self.fuel.spend(term.size() as u64)?;
        let all = self.rules.redexes(term);
        let chosen = match self.strategy {
            Strategy::Innermost => all.last(),
            Strategy::Outermost => all.first(),
            Strategy::Random => self.choices.pick(&all),
        };
        chosen.map(|&at| Ok((at, self.rules.step(term, &[at], &mut self.fuel)?))).transpose()
    }

    /// Whether the term is seen to reduce to one that contains it, which proves an infinite sequence.
    fn recurs(&mut self, start: &Term) -> Result<bool, OutOfFuel> {
        let mut term = start.clone();
        for _ in 0..PROBE_STEPS {
            let Some((_, reduct)) = self.next(&term)? else { break };
            self.fuel.spend(reduct.size() as u64)?;
            if reduct.subterms().iter().any(|(subterm, _)| *subterm == start) {
                return Ok(true);
            }
            term = reduct;
        }
        Ok(false)
    }

    /// A subterm of a reduct that recurs, or nothing if a normal form is reached.
    fn find_loop(&mut self, mut term: Term) -> Result<Option<Term>, OutOfFuel> {
        let (mut seen, mut probes) = (FxHashMap::<Term, usize>::default(), 0);
        while let Some((position, reduct)) = self.next(&term)? {
            // The suspects are the redex, and the redex with all its arguments.
            let path = term.path(position);
            let heads = path.windows(2).rev().take_while(|pair| {
                matches!(pair[0].kind(), Kind::App(function, _) if std::ptr::eq(function, pair[1]))
            });
            for suspect in heads.last().map(|pair| pair[0]).into_iter().chain(path.last().copied())
            {
                let count = seen.entry(suspect.clone()).or_default();
                *count += 1;
                if *count == 3 && probes < PROBES || *count == 24 {
                    probes += 1;
                    if self.recurs(suspect)? {
                        return Ok(Some(suspect.clone()));
                    }
                }
            }
            term = reduct;
        }
        Ok(None)
    }
}

/// Reduces the term under three strategies. One that runs out of fuel does not hide a loop under another.
pub(crate) fn normalizes(
    rules: &dyn Reduction,
    term: &Term,
    choices: &mut Choices<'_>,
    fuel: Fuel,
) -> Result<Option<Term>, OutOfFuel> {
    let mut result = Ok(None);
    for strategy in [Strategy::Innermost, Strategy::Outermost, Strategy::Random] {
        match (Run { rules, strategy, choices, fuel }).find_loop(term.clone()) {
            Ok(None) => {}
            Ok(looping) => return Ok(looping),
            Err(out_of_fuel) => result = Err(out_of_fuel),
        }
    }
    result
}
