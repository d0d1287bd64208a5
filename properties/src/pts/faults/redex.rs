//! An evaluator with named variables, and five faults of the model stlc-sub in the Redex benchmark.

use super::simple::{Binders, Evaluator, Label, Simple};
use bumpalo::Bump;
use bumpalo::collections::String;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Slip {
    None,
    NeverReplaced,
    RenamesBackwards,
    OperandsExchanged,
    FreshNameCaptures,
    AllReplaced,
}

type Term<'a> = &'a Simple<'a, Label<'a>>;

/// Whether the name occurs anywhere, bound or free.
fn occurs(term: Term<'_>, name: Label<'_>) -> bool {
    match *term {
        Simple::Var(found) => found == name,
        Simple::Lam(bound, _, body) => bound == name || occurs(body, name),
        Simple::App(function, argument) => occurs(function, name) || occurs(argument, name),
        Simple::Constant(_) => false,
    }
}

fn rename<'a>(arena: &'a Bump, term: Term<'a>, old: Label<'a>, new: Label<'a>) -> Term<'a> {
    let inside = |term| rename(arena, term, old, new);
    match *term {
        Simple::Var(name) if name == old => arena.alloc(Simple::Var(new)),
        Simple::Lam(name, ty, body) => {
            Simple::lam(arena, if name == old { new } else { name }, ty, inside(body))
        }
        Simple::App(function, argument) => Simple::app(arena, inside(function), inside(argument)),
        _ => term,
    }
}

/// As Redex does it: the name without its digits, and then the first number that is free.
fn fresh<'a>(arena: &'a Bump, name: Label<'_>, taken: impl Fn(Label<'_>) -> bool) -> Label<'a> {
    let stem = name.0.trim_end_matches(|last: char| last.is_ascii_digit());
    let stem = if stem.starts_with(char::is_alphabetic) { stem } else { "x" };
    let mut text = String::with_capacity_in(stem.len() + 2, arena);
    text.push_str(stem);
    for number in 1.. {
        text.truncate(stem.len());
        match char::from_digit(number, 10) {
            Some(digit) => text.push(digit),
            None => text.push_str(&number.to_string()),
        }
        if !taken(Label(&text)) {
            break;
        }
    }
    Label(text.into_bump_str())
}

impl Slip {
    fn substitute<'a>(
        self,
        arena: &'a Bump,
        term: Term<'a>,
        target: Label<'a>,
        value: Term<'a>,
    ) -> Term<'a> {
        let inside = |term| self.substitute(arena, term, target, value);
        match *term {
            Simple::Var(_) if self == Slip::AllReplaced => value,
            Simple::Var(name) if name == target && self != Slip::NeverReplaced => value,
            Simple::Lam(name, ty, body) if name != target => {
                let fresh = fresh(arena, name, |fresh| {
                    fresh == target
                        || fresh == name
                        || occurs(body, fresh)
                        || (self != Slip::FreshNameCaptures && occurs(value, fresh))
                });
                let body = match self {
                    Slip::RenamesBackwards => rename(arena, body, fresh, name),
                    _ => rename(arena, body, name, fresh),
                };
                Simple::lam(arena, fresh, ty, inside(body))
            }
            Simple::App(function, argument) => match self {
                Slip::OperandsExchanged => Simple::app(arena, inside(argument), inside(function)),
                _ => Simple::app(arena, inside(function), inside(argument)),
            },
            _ => term,
        }
    }
}

impl Evaluator for Slip {
    type Variable<'a> = Label<'a>;

    fn variable<'a>(index: u32, binders: &Binders<'_, 'a>) -> Option<Label<'a>> {
        binders.names().nth(index as usize)
    }

    fn index<'a>(variable: &Label<'a>, binders: &Binders<'_, 'a>) -> Option<u32> {
        binders.names().position(|name| name == *variable).map(|index| index as u32)
    }

    fn beta<'a>(
        self,
        arena: &'a Bump,
        name: Label<'a>,
        body: Term<'a>,
        argument: Term<'a>,
    ) -> Term<'a> {
        self.substitute(arena, body, name, argument)
    }
}
