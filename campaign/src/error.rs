//! What stops a run, as opposed to what fails in it.

use std::path::PathBuf;

/// Bad usage, input that cannot be read, or a kernel that cannot be talked to.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The request makes no sense, or its input is malformed or past a limit.
    #[error("{0}")]
    Usage(String),
    /// The kernel under test cannot start, or breaks the protocol.
    #[error("{0}")]
    Kernel(String),
    /// A file cannot be read or written.
    #[error("cannot {action} {}: {source}", path.display())]
    Io {
        /// A verb.
        action: &'static str,
        /// The file.
        path: PathBuf,
        /// The cause.
        source: std::io::Error,
    },
}

impl Error {
    /// There is no `noun` of this name. The message suggests the nearest known one, or lists them.
    #[doc(hidden)]
    pub fn unknown<'a>(noun: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let mut known: Vec<&str> = known.into_iter().collect();
        known.sort_unstable();
        known.dedup();
        Error::Usage(match nearest(name, known.iter().copied()) {
            Some(near) => format!("there is no {noun} named `{name}`; did you mean `{near}`?"),
            None if known.is_empty() => format!("there is no {noun} named `{name}` here"),
            None => {
                format!("there is no {noun} named `{name}`; the choices are {}", known.join(", "))
            }
        })
    }

    /// A file is in the grammar, but is not one case.
    #[doc(hidden)]
    pub fn not_a_case() -> Self {
        Error::Usage("a case is some declarations, and then one `check` or `reject`".to_owned())
    }

    /// A case mentions a name that it does not declare.
    #[doc(hidden)]
    pub fn unbound() -> Self {
        Error::Usage("the case has an unbound name".to_owned())
    }

    /// For `map_err` on an operation on a file.
    #[doc(hidden)]
    pub fn io(
        action: &'static str,
        path: impl Into<PathBuf>,
    ) -> impl FnOnce(std::io::Error) -> Self {
        move |source| Error::Io { action, path: path.into(), source }
    }
}

/// The known name that `name` is most likely a slip for.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name: String = name.chars().take(100).flat_map(char::to_lowercase).collect();
    let distances = known
        .into_iter()
        .map(|candidate| (strsim::damerau_levenshtein(&name, candidate), candidate));
    distances
        .filter(|(distance, _)| *distance <= 1 + name.len() / 3)
        .min()
        .map(|(_, candidate)| candidate)
}
