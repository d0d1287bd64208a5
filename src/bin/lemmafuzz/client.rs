//! `lemmafuzz client`

use crate::output::{Exit, print};
use clap::{Args, ValueEnum};
use lemmafuzz_campaign::Error;

#[derive(Args)]
pub struct Client {
    /// The language
    language: Language,
    /// Print a whole kernel that uses the client, to edit into your own
    #[arg(long)]
    starter: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Language {
    #[value(alias = "py")]
    Python,
    #[value(alias = "js")]
    Javascript,
}

pub fn client(arguments: &Client) -> Result<Exit, Error> {
    let source = match (arguments.language, arguments.starter) {
        (Language::Python, false) => include_str!("../../../clients/lemmafuzz_client.py"),
        (Language::Python, true) => include_str!("../../../clients/starter.py"),
        (Language::Javascript, false) => include_str!("../../../clients/lemmafuzz_client.cjs"),
        (Language::Javascript, true) => include_str!("../../../clients/starter.cjs"),
    };
    print(source).map(|_| Exit::Success)
}
