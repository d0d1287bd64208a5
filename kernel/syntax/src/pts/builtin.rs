//! The built-in systems.

use super::{Hierarchy, System, SystemError};

/// `cu` is cut off after the last of these levels.
const UNIVERSES: [&str; 4] = ["*0", "*1", "*2", "*3"];

impl System {
    /// The names of the built-in systems.
    pub const NAMES: &[&str] = &[
        "stlc",
        "f",
        "weak-omega",
        "f-omega",
        "p",
        "p2",
        "p-weak-omega",
        "coc",
        "star",
        "hol",
        "u-minus",
        "u",
        "dhall",
        "q",
        "x",
        "c-prime",
        "cu",
        "predicative",
        "impredicative",
    ];

    /// The built-in system with this name. A suffix `+eta` adds η to its conversion.
    pub fn named(name: &str) -> Result<System, SystemError> {
        let (base, eta) = name.strip_suffix("+eta").map_or((name, false), |base| (base, true));
        let (terms, polymorphism, operators, dependency) =
            (["*"; 3], ["□", "*", "*"], ["□"; 3], ["*", "□", "□"]);
        let cube = |rules: &[[&str; 3]]| {
            System::new(&["*", "□"], &[["*", "□"]], &[&[terms], rules].concat())
        };
        let tower = |rules: &[[&str; 3]]| {
            let rules = [&[terms, polymorphism, operators], rules].concat();
            System::new(&["*", "□", "△"], &[["*", "□"], ["□", "△"]], &rules)
        };
        let system = match base {
            "stlc" => cube(&[]),
            "f" => cube(&[polymorphism]),
            "weak-omega" => cube(&[operators]),
            "f-omega" => cube(&[polymorphism, operators]),
            "p" => cube(&[dependency]),
            "p2" => cube(&[polymorphism, dependency]),
            "p-weak-omega" => cube(&[dependency, operators]),
            "coc" => cube(&[polymorphism, dependency, operators]),
            "star" => System::new(&["*"], &[["*", "*"]], &[terms]),
            "hol" => tower(&[]),
            "u-minus" => tower(&[["△", "□", "□"]]),
            "u" => tower(&[["△", "□", "□"], ["△", "*", "*"]]),
            "dhall" => {
                levels(&["Type", "Kind", "Sort"], |i, j, k| k == if j == 0 { 0 } else { i.max(j) })
            }
            "q" => predicative_omega(),
            "x" => cube(&[operators, ["□", "*", "□"]]),
            "c-prime" => {
                let sorts = ["*0", "*1", "□"];
                let rules: Vec<_> = sorts
                    .iter()
                    .flat_map(|domain| sorts.map(|body| [*domain, body, body]))
                    .collect();
                System::new(&sorts, &[["*0", "□"], ["*1", "□"]], &rules)
            }
            "cu" => levels(&UNIVERSES, |i, j, k| i.max(j) <= k || (j == 0 && k == 0)),
            "predicative" => Ok(Hierarchy::Predicative.system()),
            "impredicative" => Ok(Hierarchy::Impredicative.system()),
            _ => Err(SystemError::Unknown(name.to_owned())),
        };
        Ok(system?.called(base).with_eta(eta))
    }

    /// The system's name with `+eta` after it where that applies, as [`System::named`] reads it.
    pub fn label(&self) -> String {
        format!("{}{}", self.name(), if self.eta() { "+eta" } else { "" })
    }
}

/// Each sort has the next as its type, and `rule` says which triples of levels are rules.
fn levels(sorts: &[&str], rule: fn(usize, usize, usize) -> bool) -> Result<System, SystemError> {
    let count = sorts.len();
    let axioms: Vec<_> = sorts.windows(2).map(|pair| [pair[0], pair[1]]).collect();
    let triples =
        (0..count.pow(3)).map(|code| [code / count / count, code / count % count, code % count]);
    let rules: Vec<_> = triples
        .filter(|&[i, j, k]| rule(i, j, k))
        .map(|rule| rule.map(|level| sorts[level]))
        .collect();
    System::new(sorts, &axioms, &rules)
}

/// The specification Q of the appendix of Barthe 1999.
fn predicative_omega() -> Result<System, SystemError> {
    let sorts @ [simple, poly, kind] = ["Simp", "Poly", "Kind"];
    let rules = [
        [simple; 3],
        [poly; 3],
        [kind; 3],
        [kind, simple, poly],
        [kind, poly, poly],
        [simple, poly, poly],
        [poly, simple, poly],
    ];
    System::new(&sorts, &[[simple, kind]], &rules)
}
