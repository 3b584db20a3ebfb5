//! What a report prints at a terminal.

use super::results::Results;
use super::table::Table;
use super::{findings, levels, regions, speed, threads};
use crate::lab::record::{Choices, Group, Suite, Way};
use crate::system::console;

/// The quick suite fits a small terminal, and the others a wide one.
const NARROW: usize = 80;
pub(crate) const WIDE: usize = 120;

pub(crate) fn for_terminal(results: &Results) -> String {
    let (tables, sentences, width) = match results.manifest().suite {
        Suite::Quick => {
            let sentences = [findings::leading(results), findings::side_notes(results)].concat();
            (brief_tables(results), sentences, NARROW)
        }
        Suite::Scaling => {
            let curves = threads::curves(results);
            let mut table = threads::by_count(&curves).unwrap_or_else(|| threads::summary(&curves));
            table.keep_columns(|name| !["workloads", "time", "gains from"].contains(&name));
            (vec![table.brief()], findings::sentences(results), WIDE)
        }
        Suite::Levels => {
            (vec![levels::summary(results).brief()], findings::sentences(results), WIDE)
        }
        _ => (tables(results), findings::sentences(results), WIDE),
    };
    let tables = tables.iter().filter(|it| !it.rows.is_empty());
    let mut blocks: Vec<_> = tables.map(|it| it.for_terminal(width)).collect();
    let lines = sentences.iter().map(console::one_line);
    let lines = lines.map(|it| if width == NARROW { wrap(&it, width) } else { it });
    blocks.push(lines.collect::<Vec<_>>().join("\n"));
    blocks.join("\n\n")
}

fn tables(results: &Results) -> Vec<Table> {
    let mut tables = Vec::new();
    for group in results.groups() {
        let set = results.group(group);
        let brief = speed::by_workload(results, &set, group).into_iter().map(Table::brief);
        tables.extend(brief.chain([speed::overall(&set, group)]));
        tables.extend(speed::regions_apart(results, group).map(Table::brief));
    }
    tables
}

/// Times, overall speedups and regions. Unless the user chose the contestants or the thread counts,
/// a parallel strategy is shown on the most threads only.
fn brief_tables(results: &Results) -> Vec<Table> {
    let Choices { strategies, threads, .. } = &results.manifest().choices;
    let is_timed = |group| group != Group::Scaling || !strategies.is_empty();
    let (mut timed, mut solves) =
        (results.set(|it| is_timed(it.about.group)), results.group(Group::Solve));
    if strategies.is_empty() && threads.is_empty() {
        (timed.columns, solves.columns) = (timed.widest_columns(), solves.widest_columns());
    }
    timed
        .columns
        .retain(|it| it.way == Way::Whole || it.way == Way::Auto && !strategies.is_empty());
    let mut overall = speed::overall(&solves, Group::Solve);
    overall.title = "Solving: speedup over sweep and over the best sequential".into();
    overall
        .keep_columns(|name| ["contestant", "over sweep", "over best sequential"].contains(&name));
    let mut by_regions = results.by_regions(|_| true);
    by_regions.workloads.retain(|it| it.about.regions > 1);
    let times = speed::times(&timed, Group::Solve);
    [times, overall].into_iter().chain(regions::speedups(&by_regions).map(Table::brief)).collect()
}

fn wrap(sentence: &str, width: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in sentence.split(' ') {
        match lines.last_mut().filter(|it| it.chars().count() + 1 + word.chars().count() <= width) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.into()),
        }
    }
    lines.join("\n")
}
