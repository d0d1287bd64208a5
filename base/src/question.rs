//! What is put to a kernel under test, in a form that hides its calculus.

use serde_json::Value;
use std::any::Any;
use std::sync::Arc;

/// One request to a kernel.
///
/// A program gets the methods' results as a line of the protocol, or the text as a file. A kernel in Rust takes the
/// question's own type back out with [`downcast`](#method.downcast).
pub trait Question: Comparable + Send + Sync {
    /// The system that it is asked in.
    fn greeting(&self) -> Greeting;

    /// The protocol's `op`. Every calculus has [`CHECK`].
    fn operation(&self) -> &'static str;

    /// The question as a file. For [`CHECK`], the file is well formed exactly when the answer is to accept.
    fn text(&self) -> String;

    /// The members of the request's JSON object, other than `op` and `text`, without the braces.
    fn fields(&self) -> String;

    /// The result in a reply that accepts, if the operation has one.
    fn read_answer(&self, _reply: &Value) -> Result<Answer, String> {
        Ok(Answer::default())
    }

    /// That result for a person, if there is one to show.
    fn show_answer(&self, _answer: &Answer) -> Option<String> {
        None
    }

    /// Whether it has this feature of its calculus, such as `let`.
    fn uses(&self, _feature: &str) -> bool {
        false
    }
}

/// The operation that asks whether a whole case is well typed.
pub const CHECK: &str = "check";

/// `==` between values whose types are hidden.
pub trait Comparable: Any {
    /// Whether the other value has the same type, and is equal.
    fn equals(&self, other: &dyn Any) -> bool;
}

impl<T: Any + PartialEq> Comparable for T {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

impl dyn Question {
    /// The question with its own type, if that is `Q`.
    pub fn downcast<Q: Question>(&self) -> Option<&Q> {
        (self as &dyn Any).downcast_ref()
    }
}

/// What a kernel is told of a system before it is asked about it.
#[derive(Clone)]
pub struct Greeting {
    /// The name of the calculus.
    pub calculus: &'static str,
    /// The protocol's `system`: an object with at least a `name`.
    pub json: Value,
    system: Arc<dyn Any + Send + Sync>,
}

impl Greeting {
    /// The greeting for a system, which the protocol describes with this JSON.
    pub fn new(calculus: &'static str, json: Value, system: impl Any + Send + Sync) -> Self {
        Self { calculus, json, system: Arc::new(system) }
    }

    /// The greeting for a system that its name alone describes.
    pub fn named(calculus: &'static str, name: &str) -> Self {
        Self::new(calculus, serde_json::json!({ "name": name }), ())
    }

    /// The system with its own type, if that is `S`.
    pub fn system<S: Any>(&self) -> Option<&S> {
        self.system.downcast_ref()
    }
}

impl PartialEq for Greeting {
    fn eq(&self, other: &Self) -> bool {
        self.calculus == other.calculus && self.json == other.json
    }
}

/// What comes with an acceptance: nothing, or a value such as an inferred type or a certificate.
#[derive(Clone, Debug, Default)]
pub struct Answer(Option<Arc<dyn Any + Send + Sync>>);

impl Answer {
    /// An acceptance that comes with this value.
    pub fn of(value: impl Any + Send + Sync) -> Self {
        Self(Some(Arc::new(value)))
    }

    /// The value, if the kernel gave one of this type.
    pub fn get<T: Any>(&self) -> Option<&T> {
        self.0.as_ref()?.downcast_ref()
    }
}
