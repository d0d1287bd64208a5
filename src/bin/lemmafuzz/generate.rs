//! `lemmafuzz generate`

use crate::arguments::Generate;
use crate::input::system_choice;
use crate::output::{Exit, complain, print};
use lemmafuzz::CALCULI;
use lemmafuzz_campaign::{Error, Selection, case_seed};
use lemmafuzz_gen::{Choices, Statistics};
use serde_json::json;

/// How often in a row the generator may give up before the system is taken to have no cases.
const PATIENCE: u64 = 1000;

pub fn generate(arguments: &Generate) -> Result<Exit, Error> {
    let calculus =
        arguments.calculus.as_deref().map_or(Ok(CALCULI.0[0]), |name| CALCULI.calculus(name))?;
    let system = system_choice(arguments.system.as_deref().unwrap_or((calculus.main_system)()))?;
    let calculi = Vec::from_iter(arguments.calculus.clone());
    let targets =
        Selection { calculi, systems: vec![system], ..Selection::default() }.targets(CALCULI)?;
    let target =
        targets.first().ok_or_else(|| Error::Usage("the calculus has no system".to_owned()))?;
    let count = arguments.count.unwrap_or(if arguments.stats { 2000 } else { 10 });
    let mut statistics = Statistics::new(target.expected_rules());
    let (mut made, mut attempt, mut last) = (0, 0, 0);
    while made < count {
        if attempt - last > PATIENCE {
            complain(&format!(
                "the generator gave up {PATIENCE} times in a row: the system may have no derivable judgment"
            ));
            return Ok(Exit::NoAnswer);
        }
        let seed =
            case_seed(arguments.seed, target.calculus(), target.system(), arguments.size, attempt);
        attempt += 1;
        let Some(sample) = target.draw(Choices::seeded(seed), arguments.size, arguments.near_miss)
        else {
            statistics.give_up();
            continue;
        };
        if arguments.stats {
            sample.count(&mut statistics);
        } else {
            // A line of JSON states a verdict, so a case that the reference cannot decide is left out.
            let Some(text) =
                (if arguments.json { sample.json() } else { Some(sample.source() + "\n") })
            else {
                continue;
            };
            if !print(&text)? {
                break;
            }
        }
        (made, last) = (made + 1, attempt);
    }
    if arguments.stats {
        print(&if arguments.json { to_json(&statistics) } else { statistics.to_string() })?;
    }
    Ok(Exit::Success)
}

fn to_json(statistics: &Statistics) -> String {
    let shares: serde_json::Map<_, _> =
        statistics.shares().map(|(name, share)| (name.to_owned(), share.into())).collect();
    let (cases, gave_up, mean_size) =
        (statistics.cases(), statistics.gave_up(), statistics.mean_size());
    json!({"cases": cases, "gave_up": gave_up, "mean_size": mean_size, "shares": shares, "rules": statistics.rules()}).to_string()
}
