//! Spells a name so that another language reads it as a name.

use crate::Language;

/// What an unbound variable is printed as. No binder gets this name.
pub const UNBOUND: &str = "unbound";

const COQ: &str = "_ Axiom CoFixpoint Definition Eval Fixpoint Hypothesis IF Inline Parameter Prop SProp Set Theorem Type \
    Variable as at by cofix else end exists exists2 fix for forall fun if in is let match mod of return then using where with";

const AGDA: &str = "abstract codata coinductive constructor data do eta-equality field forall hiding import in inductive \
    infix infixl infixr instance interleaved let macro module mutual no-eta-equality opaque open overlap pattern postulate \
    primitive private public quote quoteContext quoteGoal quoteTerm record renaming rewrite syntax tactic to unfolding \
    unquote unquoteDecl unquoteDef using variable where with";

const DEDUKTI: &str = "Kind Type assert def defac defacu injective private require thm";

const DHALL: &str = "Bool Bytes Date Double False Infinity Integer Kind List NaN Natural None Optional Some Sort Text Time \
    TimeZone True Type as assert else forall if in let merge missing showConstructor then toMap using with";

/// The name itself where the language allows it, and otherwise quoted, primed or with its characters spelled out.
/// Two names can have one spelling.
pub fn spell(language: Language, name: &str) -> String {
    let among =
        |keywords: &str, name: &str| name == UNBOUND || keywords.split(' ').any(|it| it == name);
    let is_word =
        |others: &str| name.chars().all(|it| it.is_ascii_alphanumeric() || others.contains(it));
    let primed = |word: String, reserved: bool| if reserved { word + "'" } else { word };
    match language {
        Language::Coq => {
            let word = transliterate(name, '_');
            let reserved = among(COQ, &word);
            primed(word, reserved)
        }
        Language::Agda => {
            // An underscore would make it an operator, and two hyphens a comment.
            let word = transliterate(name, '′');
            let stem = word.trim_end_matches(|it: char| it.is_ascii_digit() || it == 'ω');
            let reserved = among(AGDA, &word) || ["Set", "Prop", "SSet"].contains(&stem);
            primed(word, reserved)
        }
        Language::Dedukti if is_word("_'") && !among(DEDUKTI, name) => name.to_owned(),
        Language::Dedukti => format!("{{|{name}|}}"),
        Language::Dhall if is_word("_") && !among(DHALL, name) => name.to_owned(),
        // Quotes alone do not make a different name.
        Language::Dhall if name == UNBOUND => format!("{name}_"),
        Language::Dhall => {
            let quoted =
                name.chars().map(|it| if it.is_ascii() { it.to_string() } else { code(it) });
            let quoted = String::from_iter(quoted);
            if name.is_ascii() { format!("`{quoted}`") } else { spell(language, &quoted) }
        }
    }
}

fn code(character: char) -> String {
    format!("u{:x}", u32::from(character))
}

/// Keeps digits, primes, and Latin and Greek letters, and turns what joins words into `joiner`.
fn transliterate(name: &str, joiner: char) -> String {
    let characters = name.chars().map(|character| match character {
        '_' | '-' | '/' => joiner.to_string(),
        '(' => "op".to_owned(),
        ')' => String::new(),
        'λ' => "lambda".to_owned(),
        '0'..='9' | '\'' => character.to_string(),
        '\0'..='\u{17f}' | 'Α'..='ω' if character.is_lowercase() || character.is_uppercase() => {
            character.to_string()
        }
        _ => code(character),
    });
    characters.collect()
}
