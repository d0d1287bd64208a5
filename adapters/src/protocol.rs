//! The lines of the kernel protocol.

use lemmafuzz_base::{Greeting, Question};
use lemmafuzz_campaign::kernel::{Capabilities, Reply};
use lemmafuzz_syntax::pts::{self, Operation, System};
use serde_json::{Deserializer, Value};

/// The deepest nesting of JSON in a reply.
const MAX_DEPTH: usize = 50_000;

/// Enough stack to parse, print and drop one level of JSON, even in an unoptimised build.
const STACK_PER_LEVEL: usize = 4 << 10;

/// The longest message of a kernel that is kept, in characters.
const MAX_MESSAGE: usize = 2_000;

pub fn hello(Greeting { calculus, json, .. }: &Greeting) -> String {
    format!("{{\"op\":\"hello\",\"protocol\":1,\"calculus\":\"{calculus}\",\"system\":{json}}}\n")
}

pub fn request(question: &dyn Question) -> String {
    let (operation, text) = (question.operation(), Value::from(question.text()));
    format!("{{\"op\":\"{operation}\",{},\"text\":{text}}}\n", question.fields())
}

/// Reads the reply to `hello`.
pub fn capabilities(line: &[u8]) -> Result<Capabilities, String> {
    with_object(line, |reply| {
        let words = |field: &str| -> Result<Vec<&str>, String> {
            let items =
                reply[field].as_array().and_then(|it| it.iter().map(Value::as_str).collect());
            items.ok_or_else(|| format!("`{field}` must be a list of strings"))
        };
        let features = if reply["features"].is_null() { Vec::new() } else { words("features")? };
        Ok(Capabilities::new(&words("ops")?, &features))
    })
}

/// Reads the reply to a question.
pub fn reply(question: &dyn Question, line: &[u8]) -> Result<Reply, String> {
    with_object(line, |reply| match reply["verdict"].as_str() {
        Some("accept") => question.read_answer(reply).map(Reply::Accept),
        Some("reject") => {
            Ok(Reply::Reject(shorten(reply["message"].as_str().unwrap_or("(no message)"))))
        }
        Some("unknown") => Ok(Reply::Unknown),
        _ => Err("`verdict` must be \"accept\", \"reject\" or \"unknown\"".to_owned()),
    })
}

/// Reads a line as the reply to each kind of request in `coc`, and gives the first reading that succeeds.
pub fn read_reply(line: &[u8]) -> Result<Option<Reply>, String> {
    let system = System::named("coc").map_err(|error| error.to_string())?;
    let readings = [Operation::INFER, Operation::NORMALIZE, "check"].map(|operation| {
        reply(&pts::Question::read(operation, "check *;", &system)?, line).map(Some)
    });
    readings.into_iter().rfold(capabilities(line).map(|_| None), |later, first| first.or(later))
}

/// The start of someone else's message.
pub fn shorten(text: &str) -> String {
    match text.char_indices().nth(MAX_MESSAGE) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// Parses, reads and drops a JSON object, on a stack that is deep enough for it.
fn with_object<T>(
    line: &[u8],
    read: impl FnOnce(&Value) -> Result<T, String>,
) -> Result<T, String> {
    let depth = depth(line);
    if depth > MAX_DEPTH {
        return Err(format!("it is nested deeper than the limit of {MAX_DEPTH}"));
    }
    let stack = (512 << 10) + depth * STACK_PER_LEVEL;
    stacker::maybe_grow(stack, stack, || {
        let mut parser = Deserializer::from_slice(line);
        parser.disable_recursion_limit();
        let mut values = parser.into_iter::<Value>();
        match (values.next(), values.next()) {
            (Some(Ok(value)), None) if value.is_object() => read(&value),
            (Some(Err(error)), _) => Err(format!("it is not JSON ({error})")),
            _ => Err("it is not one JSON object".to_owned()),
        }
    })
}

/// The greatest number of open brackets, outside strings.
fn depth(line: &[u8]) -> usize {
    let (mut open, mut deepest, mut in_string, mut bytes) = (0_usize, 0, false, line.iter());
    while let Some(byte) = bytes.next() {
        match (byte, in_string) {
            (b'"', _) => in_string = !in_string,
            (b'\\', true) => drop(bytes.next()),
            (b'[' | b'{', false) => open += 1,
            (b']' | b'}', false) => open = open.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(open);
    }
    deepest
}
