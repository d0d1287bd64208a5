//! Guesses at the slip behind an error. Twelf lets a name hold almost any character, so the cause is often earlier.

use lemmafuzz_syntax::Span;

/// How many bytes before an error are looked at.
const REACH: usize = 200;

const BINDERS: &str = "the binders of LF are `[x:A] M`, `{x:A} B` and `Σ{x:A} B`; those of LF/Fω \
    need the header `system lf-fomega;`";

fn is_binder(word: &str) -> bool {
    word.starts_with(['λ', 'Π', '∀', 'Σ', '\\'])
}

/// For a name that is not bound.
pub fn unbound(name: &str) -> Option<String> {
    const SYMBOLS: [&str; 9] = ["->", "<-", "→", "*", "×", "=", ",", "<", ">"];
    let symbol = SYMBOLS.into_iter().find(|&symbol| name != symbol && name.contains(symbol));
    match symbol {
        Some(symbol) => Some(format!(
            "as in Twelf, `{symbol}` is part of a name unless it has spaces around it"
        )),
        None if name.ends_with(';') => Some("a claim ends with `.`, not `;`".to_owned()),
        None => is_binder(name).then(|| BINDERS.to_owned()),
    }
}

/// For a token that the grammar has no place for.
pub fn unexpected(source: &str, span: Span) -> Option<String> {
    let at = span.range().start;
    let start = (at.saturating_sub(REACH)..=at).find(|&it| source.is_char_boundary(it))?;
    let before = source[start..at].trim_end();
    let (earlier, line) = before.rsplit_once('\n').unwrap_or(("", before));
    let mut words = before.split(|it: char| it.is_whitespace() || it == '(').rev();
    let (last, previous) = (words.next()?, words.find(|it| !it.is_empty()).unwrap_or_default());
    let is_declaration = source[at..].starts_with([':', '=']);
    let hint = match last {
        "--" | "//" | "#" | "/*" => "a comment starts with `%` and a space",
        _ if last.ends_with(';')
            || previous.ends_with(';') && is_declaration && earlier.contains(':') =>
        {
            "a claim ends with `.`, not `;`"
        }
        _ if !is_declaration => return None,
        _ if is_binder(last) || is_binder(previous) && previous.chars().count() == 1 => BINDERS,
        _ if line.trim_start() == last && !earlier.is_empty() => {
            "the claim before this line may lack its full stop"
        }
        _ => return unbound(last),
    };
    Some(hint.to_owned())
}
