//! `runs.csv`: written plainly, and read as a spreadsheet may have saved it again.

use clap::ValueEnum;
use csv::StringRecord;
use rustc_hash::FxHashMap;
use wfclab_model::Error;

use super::row::{Caveat, Kind, Row, name_of};

/// The first [`REQUIRED`] must be in any file that is read.
const COLUMNS: [&str; 17] = [
    "workload",
    "strategy",
    "threads",
    "seed",
    "status",
    "solve_ns",
    "last_attempt_ns",
    "cpu_ns",
    "attempts",
    "revisions",
    "parallel_revisions",
    "peak_bytes",
    "output_hash",
    "kind",
    "note",
    "busiest_revisions",
    "counters",
];
const REQUIRED: usize = 6;

/// A spreadsheet runs text that starts with one of these, unless an apostrophe goes first.
const FORMULA_STARTS: [char; 5] = ['=', '+', '-', '@', '\''];

/// A name as a record holds it: on one line, with one plain space between its words.
pub(crate) fn tidy(text: &str) -> String {
    crate::system::console::one_line(wfclab_model::internal::tidy(text))
}

/// The same, safe to open in a spreadsheet.
pub(crate) fn guarded(text: &str) -> String {
    let text = tidy(text);
    if text.starts_with(FORMULA_STARTS) { format!("'{text}") } else { text }
}

pub(super) fn header() -> String {
    COLUMNS.join(",") + "\n"
}

pub(super) fn line(row: &Row) -> String {
    let number = |number: Option<u64>| number.map(|it| it.to_string()).unwrap_or_default();
    let fields: [String; COLUMNS.len()] = [
        guarded(&row.workload),
        guarded(&row.strategy),
        row.threads.to_string(),
        row.seed.to_string(),
        row.status.name(),
        row.solve_ns.to_string(),
        number(row.last_attempt_ns),
        number(row.cpu_ns),
        number(row.attempts),
        number(row.revisions),
        number(row.parallel_revisions),
        number(row.peak_bytes),
        // The letter keeps a spreadsheet from reading the hash as a number.
        row.output_hash.map(|it| format!("h{it:016x}")).unwrap_or_default(),
        name_of(&row.kind),
        guarded(&row.note),
        number(row.busiest_revisions),
        guarded(
            &Vec::from_iter(row.counters.iter().map(|(name, count)| format!("{name}={count}")))
                .join(" "),
        ),
    ];
    csv_line(fields)
}

/// A row under its header, which another release can read.
pub(crate) fn row_to_text(row: &Row) -> String {
    header() + &line(row)
}

pub(crate) fn row_from_text(text: &str) -> Result<Option<Row>, Error> {
    Ok(parse(text)?.0.pop())
}

pub(crate) fn csv_line(fields: impl IntoIterator<Item = String>) -> String {
    let mut line = csv::Writer::from_writer(Vec::new());
    line.write_record(fields).expect("memory takes any row");
    String::from_utf8_lossy(&line.into_inner().expect("memory takes any row")).into_owned()
}

/// The rows, and whether a last row that was cut short has been dropped.
pub(super) fn parse(text: &str) -> Result<(Vec<Row>, bool), Error> {
    let (places, records) = b",;\t|".iter().find_map(|&it| split(text, it)).ok_or_else(|| {
        Error::new(format!("no line names the columns {}", COLUMNS[..REQUIRED].join(", ")))
    })?;
    let width = places.iter().flatten().max().map_or(0, |last| last + 1);
    let (mut rows, mut lines) = (Vec::new(), FxHashMap::default());
    for (index, record) in records.iter().enumerate() {
        let fields = Fields { places: &places, record };
        let is_unended = index + 1 == records.len() && !text.ends_with('\n');
        if is_unended && (record.len() < width || fields.counters().is_err()) {
            return Ok((rows, true));
        }
        if record.iter().all(|it| it.trim().is_empty()) || columns(record).is_some() {
            continue;
        }
        let line = record.position().map_or(0, csv::Position::line);
        let row = fields.row().map_err(|error| error.at(format_args!("line {line}")))?;
        let Row { workload, strategy, threads, seed, .. } = row.clone();
        if let Some(first) = lines.insert((workload, strategy, threads, seed), line) {
            return Err(Error::new(format!(
                "line {line}: it repeats the run of line {first}, {} on {} with seed {seed}; keep \
                 each job's rows in a record of its own",
                row.strategy, row.workload
            )));
        }
        rows.push(row);
    }
    Ok((rows, false))
}

/// Where each of [`COLUMNS`] stands.
type Places = [Option<usize>; COLUMNS.len()];

/// The header's places and the records below it, if `delimiter` reveals a header.
fn split(text: &str, delimiter: u8) -> Option<(Places, Vec<StringRecord>)> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true);
    let mut records = builder.from_reader(text.as_bytes()).into_records().map_while(Result::ok);
    let places = records.find_map(|it| columns(&it))?;
    Some((places, records.collect()))
}

fn columns(header: &StringRecord) -> Option<Places> {
    let places = COLUMNS.map(|name| header.iter().position(|it| same_word(it, name)));
    places[..REQUIRED].iter().all(Option::is_some).then_some(places)
}

/// Compares letters alone, so that `Solve NS` is `solve_ns`.
fn same_word(typed: &str, name: &str) -> bool {
    fn letters(text: &str) -> impl Iterator<Item = char> {
        text.chars().filter(|it| it.is_alphanumeric()).map(|it| it.to_ascii_lowercase())
    }
    letters(typed).eq(letters(name))
}

struct Fields<'a> {
    places: &'a Places,
    record: &'a StringRecord,
}

impl Fields<'_> {
    fn row(&self) -> Result<Row, Error> {
        if let Some(column) = COLUMNS[..REQUIRED].iter().find(|it| self.get(it).is_empty()) {
            return Err(Error::new(format!("the row has no {column}")));
        }
        let threads = self.number("threads")?.unwrap_or_default() as usize;
        if threads == 0 {
            return Err(Error::new("threads is 0, and a run takes at least 1"));
        }
        let guessed = if threads > 1 { Kind::Parallel } else { Kind::Sequential };
        let status = self.word("status")?.unwrap_or_default();
        let (kind, note) = (self.word("kind")?.unwrap_or(guessed), self.get("note"));
        Ok(Row {
            workload: tidy(self.get("workload")),
            strategy: tidy(self.get("strategy")),
            threads,
            seed: self.number("seed")?.unwrap_or_default(),
            status,
            solve_ns: self.number("solve_ns")?.unwrap_or_default(),
            last_attempt_ns: self.number("last_attempt_ns")?,
            cpu_ns: self.number("cpu_ns")?,
            attempts: self.number("attempts")?,
            revisions: self.number("revisions")?,
            parallel_revisions: self.number("parallel_revisions")?,
            busiest_revisions: self.number("busiest_revisions")?,
            counters: self.counters()?,
            peak_bytes: self.number("peak_bytes")?,
            output_hash: self.read("output_hash", "h and 16 hexadecimal digits", |text| {
                u64::from_str_radix(text.strip_prefix(['h', 'H'])?, 16).ok()
            })?,
            kind,
            caveat: Caveat::of_stored(kind, status, note),
            note: note.into(),
        })
    }

    fn counters(&self) -> Result<Vec<(String, u64)>, Error> {
        let counter = |word: &str| {
            let (name, count) = word.split_once('=')?;
            Some((name.to_owned(), count.parse().ok()?))
        };
        let read = |text: &str| text.split_whitespace().map(counter).collect();
        Ok(self.read("counters", "words such as steals=12", read)?.unwrap_or_default())
    }

    fn get(&self, column: &str) -> &str {
        let place = COLUMNS.iter().position(|&it| it == column).and_then(|it| self.places[it]);
        let text = place.and_then(|it| self.record.get(it)).unwrap_or_default().trim();
        // After a delimiter and a space, the reader leaves quotes in place.
        let text = text.strip_prefix('"').and_then(|it| it.strip_suffix('"')).unwrap_or(text);
        text.strip_prefix('\'').unwrap_or(text)
    }

    fn read<T>(
        &self,
        column: &str,
        wanted: &str,
        read: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, Error> {
        let text = self.get(column);
        let refusal = || Error::new(format!("{column} is {text:?}, and must be {wanted}"));
        (!text.is_empty()).then(|| read(text).ok_or_else(refusal)).transpose()
    }

    fn number(&self, column: &str) -> Result<Option<u64>, Error> {
        self.read(column, "a whole number, 0 or more", whole_number)
    }

    fn word<T: ValueEnum>(&self, column: &str) -> Result<Option<T>, Error> {
        let all = || T::value_variants().iter();
        let wanted = Vec::from_iter(all().map(name_of)).join(" or ");
        self.read(column, &wanted, |text| all().find(|&it| same_word(text, &name_of(it))).cloned())
    }
}

/// Reads `1234567`, `1,234,567.00`, `1.234.567`, `1 234 567` and `1,23457E+06`. Every number in
/// the file is whole, so a mark before three digits can only be a thousands mark.
fn whole_number(text: &str) -> Option<u64> {
    if text.contains(['e', 'E']) {
        let value: f64 = text.replace(',', ".").parse().ok()?;
        return (0.0..u64::MAX as f64).contains(&value).then_some(value.round() as u64);
    }
    let whole = match text.rsplit_once(['.', ',']) {
        Some((whole, "0" | "00")) => whole,
        _ => text,
    };
    let groups: Vec<_> =
        whole.split(|it: char| it.is_whitespace() || ".,'’".contains(it)).collect();
    let grouped = match &groups[..] {
        [first, middle @ .., last] => {
            // Indian grouping has pairs in the middle.
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && middle.iter().all(|it| (2..=3).contains(&it.len()))
                && last.len() == 3
        }
        _ => true,
    };
    groups.concat().parse().ok().filter(|_| grouped)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::record::Status;

    fn row(workload: &str) -> Row {
        Row {
            workload: workload.into(),
            strategy: "queue".into(),
            threads: 1,
            status: Status::GaveUp,
            solve_ns: 1_234_567,
            ..Row::default()
        }
    }

    #[test]
    fn names_stay_text_and_come_back() {
        for name in ["=1+1", "@x", "-2", "+2", "'tis", "<b>|", "a,\"b\" c", "café"] {
            let counters = vec![("-steals".into(), 12), ("naps".into(), 0)];
            let row = Row { output_hash: Some(0x1e5), note: name.into(), counters, ..row(name) };
            assert!(!line(&row).starts_with(['=', '@', '-', '+']), "{name}");
            assert_eq!(parse(&(header() + &line(&row))).unwrap(), (vec![row], false));
        }
    }

    #[test]
    fn a_caveat_comes_back_from_its_note() {
        for (kind, status, note, caveat) in [
            (Kind::Parallel, Status::Solved, "the regions did not join", Some(Caveat::Escalated)),
            (Kind::Outside, Status::Solved, "it reported 1ms", Some(Caveat::Doubted)),
            (Kind::Outside, Status::GaveUp, "distrusted: it reported", Some(Caveat::Distrusted)),
            (Kind::Outside, Status::Error, "it ended", None),
        ] {
            let row = Row { kind, status, caveat, note: note.into(), ..row("a") };
            assert_eq!(parse(&(header() + &line(&row))).unwrap().0, [row]);
        }
    }

    #[test]
    fn reads_what_a_spreadsheet_saves() {
        for text in [
            "sep=;\r\nMy runs;;\r\n\r\nSeed;Workload;Strategy;Threads;Status;Solve ns;\r\n\
             0; a ;queue;1,00;Gave-Up;1.234.567;\r\n;;;;;;\r\n",
            "workload\tstrategy\tthreads\tseed\tstatus\tsolve_ns\ra\tqueue\t1\t0\tgave-up\t1.234567E+06",
            "workload,strategy,threads,seed,status,solve_ns\na,queue,1.0,0,gave-up,\"1,234,567.00\"\n",
        ] {
            let text = wfclab_model::internal::decode_text(text.as_bytes()).unwrap().text;
            assert_eq!(parse(&text).unwrap(), (vec![row("a")], false), "{text}");
        }
    }

    #[test]
    fn spaces_of_any_kind_name_one_workload() {
        let text = header() + &line(&row("a b")).replace(' ', "\u{a0} ");
        assert_eq!(parse(&text).unwrap().0, [row("a b")]);
    }

    #[test]
    fn a_row_cut_at_any_byte_is_dropped_or_whole() {
        let last = line(&row("b"));
        for cut in 1..last.len() {
            let (rows, torn) = parse(&(header() + &line(&row("a")) + &last[..cut])).unwrap();
            assert_eq!(rows, [row("a"), row("b")][..2 - usize::from(torn)], "{cut}");
        }
    }

    #[test]
    fn a_row_cut_in_a_counters_name_is_dropped() {
        let text = row_to_text(&Row { counters: vec![("steals".into(), 1)], ..row("a") });
        assert_eq!(parse(text.trim_end_matches("ls=1\n")).unwrap(), (vec![], true));
    }

    #[test]
    fn a_bad_value_is_refused_with_its_line() {
        for value in ["12.5", "-3", "0.125", "soon", "1e99", "NaN"] {
            let text = header() + &line(&row("a")).replace("1234567", value);
            let wanted = format!("line 2: solve_ns is {value:?}, and must be a whole number");
            assert!(parse(&text).unwrap_err().to_string().starts_with(&wanted), "{value}");
        }
        assert!(parse("a,b\n").unwrap_err().to_string().contains("solve_ns"));
    }
}
