//! For each calculus, the sizes of its cases and the rules that their derivations use.

use crate::words::{counted, figure, grouped, one_line};
use lemmafuzz_campaign::record::{Record, SystemRecord};
use maud::{Markup, html};

/// The histogram's area, and the margins left of it and below it.
const WIDTH: f64 = 340.0;
const HEIGHT: f64 = 130.0;
const LEFT: f64 = 34.0;
const BELOW: f64 = 34.0;

/// The most rules that are plotted before the rest are folded away.
const RULES: usize = 12;

pub(super) fn section(record: &Record) -> Markup {
    html! {
        section #plots {
            h2 { "What was generated" }
            @for systems in grouped(&record.systems, |&system| &system.calculus) {
                @let whole = sum(&systems);
                h3 { (one_line(&systems[0].calculus)) }
                div.plots { (sizes(&whole)) (rules(&whole, &systems)) }
            }
        }
    }
}

fn sum(systems: &[&SystemRecord]) -> SystemRecord {
    let mut whole = SystemRecord::default();
    systems.iter().for_each(|system| whole.add(system));
    whole
}

fn rounded(length: f64) -> String {
    format!("{length:.1}")
}

/// A bar for each class of sizes. The classes widen with the size, so the axis is about logarithmic.
fn sizes(whole: &SystemRecord) -> Markup {
    // The classes are 1 to 7, and then four for each power of two.
    let slot = |size: usize| {
        let dropped = size.max(1).ilog2().saturating_sub(2) as usize;
        (4 * dropped + (size >> dropped)) as f64
    };
    let (least, most) = (whole.sizes.keys().next(), whole.sizes.keys().next_back());
    let (Some(&least), Some(&most)) = (least, most) else {
        return html! { p.quiet { "No cases." } };
    };
    let step = WIDTH / (slot(most) - slot(least) + 1.0);
    let left = |size: usize| LEFT + (slot(size) - slot(least)) * step;
    let percent = |count: u64| 100.0 * count as f64 / whole.cases.max(1) as f64;
    let highest = whole.sizes.values().map(|&count| percent(count)).fold(1.0, f64::max);
    let top = (highest / 2.0).ceil() * 2.0;
    let level = |percent: f64| HEIGHT * (1.0 - percent / top);
    let powers =
        (0..usize::BITS).map(|power| 1 << power).filter(|size| (least..=most).contains(size));
    let mut ticks: Vec<usize> = powers.collect();
    if ticks.is_empty() {
        ticks.push(least);
    }
    html! {
        figure {
            figcaption { "Term sizes " span.quiet { "share of " (counted(whole.cases, "case")) } }
            svg role="img" aria-label="Histogram of term sizes"
                viewBox={ "0 -8 " (LEFT + WIDTH + 8.0) " " (HEIGHT + BELOW + 8.0) } {
                @for percent in [0.0, top / 2.0, top] {
                    @let y = rounded(level(percent));
                    line x1=(LEFT) x2=(LEFT + WIDTH) y1=(y) y2=(y) {}
                    text x=(LEFT - 5.0) y=(y) dy="3" text-anchor="end" { (percent) "%" }
                }
                @for (&size, &count) in &whole.sizes {
                    @let y = level(percent(count));
                    rect x=(rounded(left(size))) y=(rounded(y)) width=(rounded(step * 0.85)) height=(rounded(HEIGHT - y)) {
                        title { "From " (size) " nodes: " (counted(count, "case")) }
                    }
                }
                @for size in ticks {
                    text x=(rounded(left(size) + step * 0.425)) y=(HEIGHT + 13.0) text-anchor="middle" { (size) }
                }
                text x=(LEFT + WIDTH / 2.0) y=(HEIGHT + 29.0) text-anchor="middle" { "nodes" }
            }
        }
    }
}

/// A bar for each rule, the commonest first.
fn rules(whole: &SystemRecord, systems: &[&SystemRecord]) -> Markup {
    let mut rules = Vec::from_iter(whole.rules.iter().map(|(rule, &count)| (count, rule)));
    rules.sort_by_key(|&(count, _)| std::cmp::Reverse(count));
    let most = rules.first().map_or(1, |(count, _)| *count).max(1) as f64;
    let reached = rules.iter().filter(|(count, _)| *count > 0).count();
    if reached == 0 {
        return html! { p.quiet { "No derivation was sampled." } };
    }
    let bars = |rules: &[(u64, &String)]| {
        html! {
            div.bars {
                @for &(count, rule) in rules {
                    span.missed[count == 0] { (one_line(rule)) }
                    @let share = 100.0 * (count as f64).ln_1p() / most.ln_1p();
                    span.bar style={ "width:" (rounded(share)) "%" } {}
                    span.quiet { (figure(count)) }
                }
            }
        }
    };
    let gaps = Vec::from_iter(systems.iter().filter_map(|system| {
        let missed = system.rules.iter().filter(|(_, count)| **count == 0);
        let missed = Vec::from_iter(missed.map(|(rule, _)| rule.as_str()));
        (!missed.is_empty()).then(|| format!("{}: {}", system.system, missed.join("; ")))
    }));
    let (common, rare) = rules.split_at(rules.len().min(RULES));
    html! {
        figure {
            figcaption {
                "Rules reached: " (reached) " of " (rules.len()) " "
                span.quiet { "uses in a sample, log scale" }
            }
            (bars(common))
            @if !rare.is_empty() {
                details { summary { (counted(rare.len() as u64, "rarer rule")) } (bars(rare)) }
            }
            @if !gaps.is_empty() {
                details {
                    summary.missed { "Some rule was not reached in " (counted(gaps.len() as u64, "system")) }
                    ul { @for gap in gaps { li { (one_line(&gap)) } } }
                }
            }
        }
    }
}
