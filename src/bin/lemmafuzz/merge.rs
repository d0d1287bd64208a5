//! `lemmafuzz merge`

use crate::arguments::Merge;
use crate::output::{Exit, complain};
use crate::report::{View, read_record, show};
use lemmafuzz_campaign::record::{self, State, ranges};
use lemmafuzz_campaign::{Error, Store};

pub fn merge(arguments: &Merge) -> Result<Exit, Error> {
    let records = arguments.records.iter();
    let records = records.map(|path| Ok((path.display().to_string(), read_record(path)?)));
    let whole = record::merge(&records.collect::<Result<Vec<_>, Error>>()?)?;
    if let Some(merged) = whole.merged.as_ref().filter(|merged| !merged.missing.is_empty()) {
        let missing = match merged.missing[..] {
            [index] => format!("shard {index}/{} is missing", merged.shards),
            _ => format!("shards {} of {} are missing", ranges(&merged.missing), merged.shards),
        };
        if !arguments.partial {
            return Err(Error::Usage(format!("{missing}; --partial merges the rest")));
        }
        complain(&missing);
    }
    Store::new(&arguments.out).save(&whole)?;
    show(&whole, &arguments.out, None, if arguments.json { View::Json } else { View::Table })?;
    let whole_answer = if whole.state == State::Finished { Exit::Success } else { Exit::NoAnswer };
    Ok(whole_answer.max(whole.conclusion().into()))
}
