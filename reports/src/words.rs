//! The phrases and figures that the formats share. They are plain text, which each format escapes.

use lemmafuzz_campaign::record::{Counts, Fuzzing, PropertyRecord, Record, Replay, Status};
use std::collections::BTreeMap;
use std::time::{Duration, UNIX_EPOCH};

/// The text with its control characters spelled out, apart from line ends, so that it cannot steer a terminal, reorder
/// a line or spoil an XML file.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        let hidden = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}');
        if hidden || (character.is_control() && character != '\n') {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// As [`printable`], with line ends spelled out too.
pub(crate) fn one_line(text: &str) -> String {
    printable(text).replace('\n', "\\n")
}

/// A sum of counts from a file, which could overflow.
pub(crate) fn total(counts: impl IntoIterator<Item = u64>) -> u64 {
    counts.into_iter().fold(0, u64::saturating_add)
}

/// `1,234,567`
pub(crate) fn figure(count: u64) -> String {
    let digits = count.to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

/// `1 case`, `2 cases`
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", figure(count), if count == 1 { "" } else { "s" })
}

/// So many a second, if any time has passed.
pub(crate) fn rate(count: u64, seconds: f64) -> String {
    if seconds > 0.0 { figure((count as f64 / seconds).round() as u64) } else { "–".to_owned() }
}

pub(crate) fn duration(seconds: f64) -> String {
    match seconds < 120.0 {
        true => format!("{seconds:.1} s"),
        false => humantime::format_duration(Duration::from_secs(seconds as u64)).to_string(),
    }
}

/// When the run began, as `2026-01-31 02:00 UTC`.
pub(crate) fn date(record: &Record) -> Option<String> {
    const YEAR_10000: u64 = 253_402_300_800;
    let seconds = record.started.filter(|&seconds| seconds < YEAR_10000)?;
    let full = humantime::format_rfc3339_seconds(UNIX_EPOCH + Duration::from_secs(seconds));
    Some(format!("{} UTC", full.to_string().get(..16)?.replace('T', " ")))
}

/// Which campaign this is.
pub(crate) fn identity(record: &Record) -> String {
    let settings = &record.settings;
    let parts = [
        date(record),
        Some(settings.label.clone()).filter(|label| !label.is_empty()),
        Some(&settings.kernel).filter(|it| !it.is_empty()).map(|it| format!("kernel {it}")),
        Some(format!("seed {}", record.seed)),
        record.merged.as_ref().map(|merged| counted(merged.shards, "shard")),
        Some(format!("{} in {}", counted(record.cases, "case"), duration(record.seconds))),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

/// How many rows have each status.
pub(crate) fn statuses(record: &Record) -> String {
    statuses_of(&Vec::from_iter(&record.properties))
}

/// How many of these rows have each status. That none has failed is said too.
pub(crate) fn statuses_of(rows: &[&PropertyRecord]) -> String {
    let mut groups = grouped(rows.iter().copied(), |row| row.status_name());
    groups.sort_by_key(|group| (group[0].status as u8, group[0].printed));
    let mut counts =
        Vec::from_iter(groups.iter().map(|it| format!("{} {}", it.len(), it[0].status_name())));
    if rows.iter().all(|row| row.status != Status::Failed) {
        let held =
            groups.iter().filter(|it| it[0].status == Status::Held && !it[0].printed).count();
        counts.insert(held, "0 failed".to_owned());
    }
    counts.join(", ")
}

/// The last line in a terminal.
pub(crate) fn summary(record: &Record) -> String {
    let gave_up = match total(record.systems.iter().map(|system| system.gave_up)) {
        0 => String::new(),
        count => format!(" (the generator gave up {})", counted(count, "time")),
    };
    let Record { cases, seconds, seed, settings, .. } = record;
    let (time, kernel, statuses) = (duration(*seconds), &settings.kernel, statuses(record));
    format!("{cases} cases in {time} with seed {seed} and kernel {kernel}{gave_up}: {statuses}")
}

pub(crate) fn outcomes(Counts { passed, failed, vacuous, unknown, known, .. }: Counts) -> String {
    let [passed, failed, vacuous, unknown] = [passed, failed, vacuous, unknown].map(figure);
    let known = if known > 0 { format!(", {} known", figure(known)) } else { String::new() };
    format!("{passed} passed, {failed} failed, {vacuous} vacuous, {unknown} unknown{known}")
}

/// What became of the saved counterexamples, if there were any.
pub fn replays(replayed: &[Replay]) -> Option<String> {
    let mut counts = BTreeMap::<_, usize>::new();
    replayed.iter().for_each(|replay| *counts.entry(replay.outcome).or_default() += 1);
    let counts = counts.iter().map(|(outcome, count)| format!("{count} {}", outcome.name()));
    let all = counted(replayed.len() as u64, "saved counterexample");
    (!replayed.is_empty()).then(|| format!("{all}: {}", counts.collect::<Vec<_>>().join(", ")))
}

pub(crate) fn fuzzing(fuzzing: &Fuzzing) -> String {
    let Fuzzing { target, runs, seconds, artifacts, unreproduced, .. } = fuzzing;
    let (runs, artifacts) = (counted(*runs, "input"), counted(*artifacts, "artifact"));
    let line = format!("{target}: {runs} in {}, {artifacts}", duration(*seconds));
    if *unreproduced == 0 { line } else { format!("{line}, {unreproduced} not reproduced") }
}

/// The items by a key, with the groups in the order of their first items.
pub(crate) fn grouped<T, K: Ord>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<Vec<T>> {
    let (mut places, mut groups) = (BTreeMap::new(), Vec::new());
    for item in items {
        let place = *places.entry(key(&item)).or_insert(groups.len());
        if place == groups.len() {
            groups.push(Vec::new());
        }
        groups[place].push(item);
    }
    groups
}
