//! What went wrong on a counterexample, and the part of that which stays the same from case to case.

use crate::Broken;
use crate::wording::{crash_site, unquoted, wording};

/// What comes before the steps of a [`Difference`] in a message.
const DIFFERENCE: &str = " [they differ at: ";

/// A step counts up to this many times.
const MOST_REPEATS: usize = 8;

/// The ways in which a property fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// Its conclusion is false.
    Wrong,
    /// The code under test panicked.
    Panic,
    /// The kernel's process ended.
    Crash,
    /// The kernel did not finish.
    Hang,
}

impl Kind {
    /// The word in records.
    pub fn name(self) -> &'static str {
        match self {
            Self::Wrong => "wrong",
            Self::Panic => "panic",
            Self::Crash => "crash",
            Self::Hang => "hang",
        }
    }

    /// The kind with this name.
    pub fn named(name: &str) -> Option<Self> {
        [Self::Wrong, Self::Panic, Self::Crash, Self::Hang].into_iter().find(|it| it.name() == name)
    }
}

/// What went wrong on a counterexample.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Evidence {
    /// The way in which the property fails.
    pub kind: Kind,
    /// One or two sentences for a person.
    pub message: String,
}

impl From<Broken> for Evidence {
    fn from(broken: Broken) -> Self {
        let kind = match broken {
            Broken::Panic(_) => Kind::Panic,
            Broken::Crash(_) => Kind::Crash,
            Broken::Hang(_) => Kind::Hang,
        };
        Self { kind, message: broken.to_string() }
    }
}

impl Evidence {
    /// The message without what varies between cases that fail for one reason: terms, names and numbers.
    ///
    /// For a wrong answer that leaves the rule which the reference finds broken, or the kernel's own complaint. For a
    /// panic it is the place in the kernel's source, and for a crash the status, the exception and where it was raised.
    pub fn gist(&self) -> String {
        let message = self.message.as_str();
        match self.kind {
            Kind::Wrong => {
                let plain = unquoted(message);
                let (claim, reason) = plain.split_once(": ").unwrap_or((&plain, ""));
                format!("{} {}", wording(claim), wording(reason)).trim().to_owned()
            }
            Kind::Panic => message.split(": ").next().unwrap_or(message).to_owned(),
            Kind::Crash => {
                let (first, errors) = message.split_once('\n').unwrap_or((message, ""));
                format!("{} {}", wording(first), crash_site(errors)).trim_end().to_owned()
            }
            Kind::Hang => "hung".to_owned(),
        }
    }

    /// The steps of the [`Difference`] that the message ends in, if any. A step that is taken three times is there as
    /// `step`, `step ×2` and `step ×3`, so that the steps of a shorter way are a subset.
    pub(crate) fn steps(&self) -> Vec<String> {
        let list = self.message.rsplit_once(DIFFERENCE).and_then(|(_, it)| it.strip_suffix(']'));
        let steps = list.into_iter().flat_map(|list| list.split(", ")).flat_map(|step| {
            let (name, times) = step.split_once(" ×").unwrap_or((step, "1"));
            (1..=times.parse().unwrap_or(1).min(MOST_REPEATS)).map(move |it| repeated(name, it))
        });
        steps.collect()
    }
}

fn repeated(step: &str, times: usize) -> String {
    if times == 1 { step.to_owned() } else { format!("{step} ×{times}") }
}

/// The way into two terms to where they differ, such as through a codomain and into an argument. Kernels that wrongly take
/// the terms to be equal do so for different reasons at different places. It displays as the end of a message.
#[derive(Default)]
pub struct Difference(pub Vec<&'static str>);

impl std::fmt::Display for Difference {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let steps = &self.0;
        let firsts = steps.iter().enumerate().filter(|(at, step)| !steps[..*at].contains(step));
        let times = |step| steps.iter().filter(|it| *it == step).count();
        match Vec::from_iter(firsts.map(|(_, step)| repeated(step, times(step)))).join(", ") {
            list if list.is_empty() => Ok(()),
            list => write!(formatter, "{DIFFERENCE}{list}]"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gist(kind: Kind, message: &str) -> String {
        Evidence { kind, message: message.to_owned() }.gist()
    }

    #[test]
    fn a_gist_keeps_the_reason_and_drops_the_terms() {
        let alike = [
            ["expected `A → B`, found (f x1) at 3", "expected `*`, found x at 12"],
            ["mismatch: forall x, A is not Type", "mismatch: fun y => Pi z is not Sort 1"],
            ["\u{1b}[31merror\u{1b}[0m: /tmp/a1/x:3: bad x", "error: /tmp/b/y:14: bad Var"],
            ["it infers `∀(x : A) → foo`, and not `*`", "it infers `*`, and not `λ(y : bar) → y`"],
            ["NotAFunction(Var(0))", "NotAFunction(Lam(Sort, Var(1)))"],
        ];
        for [one, other] in alike {
            assert_eq!(gist(Kind::Wrong, one), gist(Kind::Wrong, other));
            assert_ne!(gist(Kind::Wrong, one), gist(Kind::Wrong, "unbound name `x`"));
        }
        let second_line = |reason| gist(Kind::Wrong, &format!("it rejects: Error:\n{reason}"));
        assert_ne!(second_line("unbound name"), second_line("not a function"));
        assert_eq!(gist(Kind::Panic, "panicked at a.rs:3:5: index 7"), "panicked at a.rs:3:5");
    }

    #[test]
    fn crashes_go_by_the_exception_and_by_where_it_was_raised() {
        let crash = |function, exception| {
            let frames =
                format!("File \"k.py\", line 9, in main\nFile \"k.py\", line 3, in {function}");
            gist(Kind::Crash, &format!("crashed: it ended\n{frames}\n{exception}"))
        };
        assert_eq!(crash("infer", "KeyError: 4"), crash("infer", "KeyError: x"));
        assert_ne!(crash("infer", "KeyError: 4"), crash("infer", "IndexError: 4"));
        assert_ne!(crash("infer", "KeyError: 4"), crash("shift", "KeyError: 4"));
        assert_eq!(crash("infer", "RecursionError"), crash("shift", "RecursionError"));
    }

    #[test]
    fn the_steps_of_a_difference_are_read_back_and_are_no_part_of_the_gist() {
        let message = format!("no: they differ{}", Difference(vec!["body", "argument", "body"]));
        let evidence = Evidence { kind: Kind::Wrong, message };
        assert_eq!(evidence.steps(), ["body", "body ×2", "argument"]);
        assert_eq!(evidence.gist(), gist(Kind::Wrong, "no: they differ"));
    }
}
