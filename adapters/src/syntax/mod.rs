//! The syntaxes that a checker's file can be written in, and the choice among them.

mod language;
mod naming;
mod own;
mod templates;

pub(crate) use language::sharpened;

use crate::Language;
use lemmafuzz_base::{CHECK, Greeting, OutOfFuel, Question};
use lemmafuzz_campaign::kernel::{Capabilities, Connection, Connector, Reply, Wait};
use lemmafuzz_campaign::record::Export;
use lemmafuzz_campaign::{Catalogue, Error, Expectation, Syntax};
use own::Own;
use std::path::Path;
use std::sync::Arc;
use templates::Templates;

/// What `--syntax` calls each calculus's own syntax.
const OWN: &str = "own";

/// How a checker's files are written, and what it declares.
///
/// As a [`Connector`] it is a checker that never answers, for which `generate` makes cases.
#[derive(Clone)]
pub struct Notation {
    catalogue: Catalogue,
    /// What the user called it.
    name: Option<String>,
    /// Nothing if it depends on the calculus.
    chosen: Option<Arc<dyn Syntax>>,
    features: Vec<String>,
}

impl Notation {
    /// The syntax with this name or in this file of templates, or else each calculus's default. The features are
    /// declared besides those that the syntax implies.
    pub fn new(
        catalogue: Catalogue,
        name: Option<&str>,
        features: &[String],
    ) -> Result<Self, Error> {
        let chosen = name.filter(|&name| name != OWN).map(|name| named(catalogue, name, features));
        let (name, features) = (name.map(str::to_owned), features.to_vec());
        Ok(Self { catalogue, name, chosen: chosen.transpose()?, features })
    }

    /// The syntax for this system.
    pub fn syntax(&self, greeting: &Greeting) -> Result<Arc<dyn Syntax>, Error> {
        if let Some(syntax) = &self.chosen {
            return Ok(syntax.clone());
        }
        let calculus = self.catalogue.calculus(greeting.calculus)?;
        let mut offered = (calculus.syntaxes)().into_iter();
        let default = offered.find(|it| self.name.is_none() && it.is_default_in(greeting));
        Ok(default.unwrap_or_else(|| Arc::new(Own(calculus))))
    }

    pub(crate) fn capabilities(&self, greeting: &Greeting) -> Result<Capabilities, Error> {
        let syntax = self.syntax(greeting)?;
        let features = [syntax.features(greeting)?, self.features.clone()].concat();
        let known = (self.catalogue.calculus(greeting.calculus)?.declarable)();
        if let Some(name) =
            features.iter().find(|it| !known.is_empty() && !known.contains(&it.as_str()))
        {
            return Err(Error::unknown("feature to declare", name, known));
        }
        Ok(Capabilities { operations: vec![CHECK.to_owned()], features, avoided: syntax.avoided() })
    }
}

fn named(catalogue: Catalogue, name: &str, features: &[String]) -> Result<Arc<dyn Syntax>, Error> {
    let mut known = Vec::from_iter(Language::ALL.map(|it| Arc::new(it) as Arc<dyn Syntax>));
    for calculus in catalogue.0 {
        known.push(Arc::new(Own(*calculus)));
        known.extend((calculus.syntaxes)());
    }
    let wanted = if name == "kontroli" { Language::Dedukti.name() } else { name };
    match known.iter().find(|syntax| syntax.name() == wanted) {
        Some(syntax) => Ok(syntax.clone()),
        None if name.contains(['/', '.']) || Path::new(name).exists() => {
            Ok(Arc::new(Templates::load(name, features)?))
        }
        None => Err(Error::unknown("syntax", name, known.iter().map(|it| it.name()).chain([OWN]))),
    }
}

impl Connector for Notation {
    fn name(&self) -> String {
        format!("syntax:{}", self.name.as_deref().unwrap_or(OWN))
    }

    fn connect(&self) -> Result<Box<dyn Connection>, Error> {
        Ok(Box::new(self.clone()))
    }

    fn arguments(&self) -> Vec<String> {
        let features = Some(self.features.join(",")).filter(|list| !list.is_empty());
        let flags = [("--syntax", self.name.clone()), ("--features", features)];
        flags
            .into_iter()
            .filter_map(|(flag, value)| Some([flag.into(), value?]))
            .flatten()
            .collect()
    }

    fn home(&self) -> Option<(&'static str, &'static [&'static str])> {
        self.chosen.as_ref().map(|syntax| syntax.home())
    }

    fn expect(
        &self,
        question: &dyn Question,
        by_rules: Expectation,
    ) -> Result<Expectation, OutOfFuel> {
        match self.syntax(&question.greeting()) {
            Ok(syntax) => syntax.expect(question, by_rules),
            Err(_) => Ok(by_rules),
        }
    }

    fn export(&self, question: &dyn Question, expectation: &Expectation) -> Option<Export> {
        self.syntax(&question.greeting()).ok()?.export(question, expectation)
    }
}

impl Connection for Notation {
    fn greet(&mut self, greeting: &Greeting) -> Result<Capabilities, Error> {
        self.capabilities(greeting)
    }

    fn ask(&mut self, _: &Arc<dyn Question>, _: Wait) -> Result<Reply, Error> {
        Ok(Reply::Unsupported)
    }
}

/// A question or a greeting of another calculus, which the choice of systems rules out.
pub(crate) fn not_pts() -> Error {
    Error::Usage("the checker is for `pts` alone".to_owned())
}
