//! The `dhall` crate, through the program in `adapters/dhall`, which speaks the protocol in the system `dhall`.
//!
//! The pure fragment of Dhall is that system, which is its envelope. Any other is translated into it.

use super::{Description, excused, not_pts};
use crate::Language;
use crate::embedding::Embedding;
use lemmafuzz_base::{Answer, CHECK, Greeting, Question};
use lemmafuzz_campaign::Error;
use lemmafuzz_campaign::kernel::{Capabilities, Connection, Reply, Wait};
use lemmafuzz_syntax::pts::{self, Operation};
use std::sync::Arc;

pub(super) const DHALL: Description = Description {
    name: "dhall",
    language: Language::Dhall,
    program: "lemmafuzz-dhall",
    install: "cargo install --locked --path adapters/dhall, in the source of lemmafuzz",
};

pub(super) struct Dhall(pub Box<dyn Connection>);

impl Connection for Dhall {
    fn greet(&mut self, greeting: &Greeting) -> Result<Capabilities, Error> {
        let embedding = Embedding::new(Language::Dhall, greeting.system().ok_or_else(not_pts)?);
        let mut capabilities = self.0.greet(&embedding.envelope.greeting())?;
        capabilities.operations.retain(|operation| operation == CHECK || embedding.is_injective());
        Ok(capabilities)
    }

    fn ask(&mut self, question: &Arc<dyn Question>, wait: Wait) -> Result<Reply, Error> {
        let pts::Question { operation, case, system } = question.downcast().ok_or_else(not_pts)?;
        let embedding = Embedding::new(Language::Dhall, system);
        if *system == embedding.envelope {
            return self.0.ask(question, wait);
        }
        let operation = match operation {
            Operation::Convertible(other) => Operation::Convertible(embedding.image(other)),
            operation => operation.clone(),
        };
        let (case, system) = (embedding.case_image(case), embedding.envelope.clone());
        let image: Arc<dyn Question> = Arc::new(pts::Question { operation, case, system });
        Ok(match self.0.ask(&image, wait)? {
            Reply::Accept(answer) => {
                let term = answer.get().and_then(|term| embedding.preimage(term));
                Reply::Accept(term.map(Answer::of).unwrap_or_default())
            }
            reply => excused(&embedding, reply),
        })
    }
}
