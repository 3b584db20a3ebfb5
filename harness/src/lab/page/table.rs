//! A table of text, and how a terminal shows it.

use crate::lab::stats::Ratio;
use crate::lab::text;
use crate::system::console::one_line;

/// Stands where there is no figure.
const DASH: &str = "–";

/// How a cell stands out. The text says the same, so no meaning rests on colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Tone {
    #[default]
    Plain,
    Good,
    Bad,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    pub(crate) text: String,
    /// Printed after the text and less boldly, such as an interval.
    pub(crate) aside: String,
    pub(crate) tone: Tone,
}

impl Cell {
    pub(crate) fn toned(text: impl Into<String>, tone: Tone) -> Self {
        Self { text: text.into(), aside: String::new(), tone }
    }

    /// How many runs were `solved`, toned unless that is `all` of them.
    pub(crate) fn solved(solved: usize, all: usize) -> Self {
        Self::toned(
            format!("{solved} of {all}"),
            if solved < all { Tone::Bad } else { Tone::Plain },
        )
    }

    pub(crate) fn time(ns: Option<f64>) -> Self {
        ns.map(text::duration).into()
    }

    /// A speedup, toned when its interval leaves out 1.
    pub(crate) fn speedup(ratio: Option<Ratio>) -> Self {
        let Some(ratio) = ratio else { return DASH.into() };
        let tone = match (ratio.is_gain(), ratio.is_loss()) {
            (true, _) => Tone::Good,
            (_, true) => Tone::Bad,
            _ => Tone::Plain,
        };
        let show = |interval| format!("({})", text::between(interval));
        let aside = ratio.interval().filter(|_| ratio.variance > 1e-24).map(show);
        Self { text: text::times(ratio.value()), aside: aside.unwrap_or_default(), tone }
    }

    /// With what the control's threads were worth, if it ran.
    pub(crate) fn beside(mut self, worth: Option<f64>) -> Self {
        self.aside.extend(worth.map(|it| format!(" [{}]", text::figure(it))));
        Self { aside: self.aside.trim_start().into(), ..self }
    }

    pub(crate) fn whole(&self) -> String {
        format!("{} {}", self.text, self.aside).trim_end().into()
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::toned(text, Tone::Plain)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::toned(text, Tone::Plain)
    }
}

impl<T: Into<Self>> From<Option<T>> for Cell {
    fn from(cell: Option<T>) -> Self {
        cell.map_or(DASH.into(), Into::into)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    pub(crate) title: String,
    pub(crate) header: Vec<String>,
    pub(crate) rows: Vec<Vec<Cell>>,
    /// Whether the cells are sentences, to be set flush left and wrapped.
    pub(crate) prose: bool,
}

/// A table that has its rows, and gets its columns one by one.
pub(crate) struct Draft<T> {
    items: Vec<T>,
    table: Table,
}

impl<T: Copy> Draft<T> {
    pub(crate) fn column<C: Into<Cell>>(mut self, name: &str, cell: impl Fn(T) -> C) -> Self {
        self.table.header.push(name.into());
        for (row, &item) in self.table.rows.iter_mut().zip(&self.items) {
            row.push(cell(item).into());
        }
        self
    }

    pub(crate) fn column_if(self, is_wanted: bool, name: &str, cell: impl Fn(T) -> Cell) -> Self {
        if is_wanted { self.column(name, cell) } else { self }
    }

    pub(crate) fn done(self) -> Table {
        self.table
    }

    /// The same for a table whose cells are sentences.
    pub(crate) fn done_as_prose(self) -> Table {
        Table { prose: true, ..self.table }
    }
}

impl Table {
    /// Starts a table with a row for each of the `items`.
    pub(crate) fn of<T>(title: impl Into<String>, items: impl IntoIterator<Item = T>) -> Draft<T> {
        let items = Vec::from_iter(items);
        let rows = vec![Vec::new(); items.len()];
        Draft { items, table: Self { title: title.into(), rows, ..Self::default() } }
    }

    /// The same table with no asides.
    pub(crate) fn brief(mut self) -> Self {
        self.rows.iter_mut().flatten().for_each(|cell| cell.aside.clear());
        self
    }

    /// The same table without the columns that hold only dashes.
    pub(crate) fn without_blanks(mut self) -> Self {
        let is_blank = |column: usize| self.rows.iter().all(|row| row[column].text == DASH);
        let blank = (1..self.header.len()).filter(|&it| is_blank(it));
        let blank = Vec::from_iter(blank.map(|it| self.header[it].clone()));
        self.keep_columns(|name| !blank.iter().any(|it| it == name));
        self
    }

    pub(crate) fn keep_columns(&mut self, wanted: impl Fn(&str) -> bool) {
        for row in &mut self.rows {
            let mut names = self.header.iter();
            row.retain(|_| names.next().is_some_and(|it| wanted(it)));
        }
        self.header.retain(|it| wanted(it));
    }

    /// Aligned columns. Those that do not fit in a line go on below, beside the first again.
    pub(crate) fn for_terminal(&self, line_width: usize) -> String {
        let mut lines = vec![self.header.iter().map(one_line).collect::<Vec<_>>()];
        lines.extend(
            self.rows.iter().map(|row| row.iter().map(|it| one_line(it.whole())).collect()),
        );
        if self.prose {
            let field = |(name, text): (&String, &String)| format!("\n    {name}: {text}");
            let fields =
                |row: &[String]| lines[0].iter().zip(row).skip(1).map(field).collect::<String>();
            let rows = lines[1..].iter().map(|row| format!("\n  {}{}", row[0], fields(row)));
            return one_line(&self.title) + &rows.collect::<String>();
        }
        let width = |column: usize| lines.iter().map(|it| it[column].chars().count()).max();
        let widths: Vec<usize> = (0..self.header.len()).filter_map(width).collect();
        let mut text = one_line(&self.title);
        let mut first = 1;
        while first < widths.len() {
            let (mut end, mut used) = (first + 1, widths[0] + 2 + widths[first]);
            while end < widths.len() && used + 2 + widths[end] <= line_width {
                (end, used) = (end + 1, used + 2 + widths[end]);
            }
            text += if first == 1 { "" } else { "\n" };
            for line in &lines {
                text += &format!("\n{:1$}", line[0], widths[0]);
                text.extend((first..end).map(|it| format!("  {:>1$}", line[it], widths[it])));
            }
            first = end;
        }
        text
    }
}
