//! Counterexamples that hold a fuzz target's input, where there is no case to hold.
//!
//! The header names the calculus `fuzz`, and the target as the system. The body is the input on one line in double
//! quotes, with `\xNN` for each byte that an editor or a checkout might change.

use super::Counterexample;
use crate::{About, Error, Role};
use std::fmt::Write;

impl Counterexample {
    /// What stands for the calculus, in a counterexample that holds an input.
    pub const FUZZ: &str = "fuzz";

    /// The extension of such a counterexample.
    pub(super) const INPUT: &str = "input";

    /// The property that it fails.
    pub const ROBUST: About = About {
        name: "robust",
        source: "libFuzzer",
        statement: "No input breaks the fuzz target, other than by failing a property of a calculus.",
        role: Role::Kernel,
    };

    /// An input of the fuzz target with this name, under the kernel with this name.
    pub fn of_input(target: &str, kernel: &str, bytes: &[u8]) -> Self {
        let mut source = String::from('"');
        let escape = |source: &mut String, bytes: &[u8]| {
            bytes.iter().for_each(|byte| _ = write!(source, "\\x{byte:02x}"));
        };
        for chunk in bytes.utf8_chunks() {
            for character in chunk.valid().chars() {
                match character.escape_debug().len() == 1 || "'\"".contains(character) {
                    true => source.push(character),
                    false => escape(&mut source, character.encode_utf8(&mut [0; 4]).as_bytes()),
                }
            }
            escape(&mut source, chunk.invalid());
        }
        let mut input = Self {
            calculus: Self::FUZZ.to_owned(),
            system: target.to_owned(),
            property: Self::ROBUST.name.to_owned(),
            kernel: kernel.to_owned(),
            is_flaky: false,
            earlier: Vec::new(),
            source: source + "\"\n",
        };
        input.source = input.to_text("--");
        input
    }

    /// The input, if this holds one and not a case.
    pub fn input(&self) -> Result<Option<Vec<u8>>, Error> {
        if self.calculus != Self::FUZZ {
            return Ok(None);
        }
        let decode = |body: &str| {
            let mut pieces = body.trim().strip_prefix('"')?.strip_suffix('"')?.split('\\');
            let mut bytes = pieces.next()?.as_bytes().to_vec();
            for piece in pieces {
                let (digits, rest) = piece.strip_prefix('x')?.split_at_checked(2)?;
                bytes.push(u8::from_str_radix(digits, 16).ok()?);
                bytes.extend(rest.as_bytes());
            }
            Some(bytes)
        };
        let malformed = "an input stands in double quotes, and its only escape is \\xNN";
        decode(Self::body(&self.source)).map(Some).ok_or_else(|| Error::Usage(malformed.to_owned()))
    }
}
