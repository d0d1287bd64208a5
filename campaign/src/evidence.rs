//! What went wrong on a counterexample, and the part of that which stays the same from case to case.

use crate::Broken;

/// The most words of a message that go into its gist. A kernel that does not quote its terms puts them later.
const GIST_WORDS: usize = 24;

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
    /// panic it is the place in the kernel's source, and for a crash the status and the name of the exception.
    pub fn gist(&self) -> String {
        let message = self.message.as_str();
        match self.kind {
            Kind::Wrong => wording(message),
            Kind::Panic => message.split(": ").next().unwrap_or(message).to_owned(),
            Kind::Crash => {
                let (first, errors) = message.split_once('\n').unwrap_or((message, ""));
                let site = errors.lines().find_map(|line| line.split_once("panicked at "));
                let cause = site.map_or_else(|| exception(errors), |(_, site)| site.to_owned());
                format!("{} {cause}", wording(first)).trim_end().to_owned()
            }
            Kind::Hang => "hung".to_owned(),
        }
    }
}

/// The plain words of a message's first line, outside quotes and brackets.
fn wording(message: &str) -> String {
    let line = message.lines().next().unwrap_or_default();
    let (mut outside, mut quote, mut depth) = (String::new(), None, 0_usize);
    for character in line.chars() {
        match (quote, character) {
            (Some(open), _) => quote = (open != character).then_some(open),
            (None, '`' | '"') => quote = Some(character),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            (None, _) if depth == 0 => outside.push(character),
            (None, _) => {}
        }
    }
    let words = outside.split_whitespace().map(|word| word.trim_matches([':', ',', '.', ';']));
    // A single letter is most likely a variable.
    let words = words.filter(|it| it.len() > 1 && it.bytes().all(|it| it.is_ascii_alphabetic()));
    words.take(GIST_WORDS).collect::<Vec<_>>().join(" ")
}

/// The name of the last exception in a program's standard error, such as `IndexError`.
fn exception(errors: &str) -> String {
    let mut words = errors.rsplit(|it: char| !it.is_ascii_alphanumeric() && it != '_');
    let is_name = |word: &&str| ["Error", "Exception"].iter().any(|end| word.ends_with(end));
    words.find(is_name).unwrap_or_default().to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gist(kind: Kind, message: &str) -> String {
        Evidence { kind, message: message.to_owned() }.gist()
    }

    #[test]
    fn a_gist_keeps_the_reason_and_drops_the_terms() {
        let [one, other] = ["expected `A → B`, found (f x1) at 3", "expected `*`, found x at 12"];
        assert_eq!(gist(Kind::Wrong, one), gist(Kind::Wrong, other));
        assert_ne!(gist(Kind::Wrong, one), gist(Kind::Wrong, "unbound name `x`"));
        assert_eq!(gist(Kind::Panic, "panicked at a.rs:3:5: index 7"), "panicked at a.rs:3:5");
        let crash =
            |name| gist(Kind::Crash, &format!("crashed: it ended\n  Traceback\n  {name}: 4"));
        assert_ne!(crash("KeyError"), crash("IndexError"));
    }
}
