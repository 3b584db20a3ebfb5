//! How near an output comes to its example, and what would bring it nearer.

use wfclab_model::internal::{Examples, Message, Setting, distance, shares};
use wfclab_model::{advice, bits, message};

use crate::copying::is_near_copy;
use crate::drafts::{closed, is_mostly_drawn};
use crate::make::Making;
use crate::{Job, Output, Ruleset};

/// An output of fewer sites than its example may be a fair part of it. Whatever the example, the
/// first number is too few to judge, and the second enough.
const TELLING_SITES: [usize; 2] = [32 * 32, 64 * 64];
/// Larger examples are not traced only to look for a copy. Their variants count too.
const MOST_TRACED_CELLS: usize = 1 << 20;

/// How the mix of values in an output compares with that in its examples.
///
/// A distance is the share of the output that would have to change, for the two mixes to agree. An
/// output that is 90% sky, from an example that is 50% sky and 50% rock, has 0.4.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Likeness {
    /// The total variation distance from the examples, pooled.
    pub distance: f64,
    /// The same from the mix that is aimed at, which weights, amounts and a side view's height move.
    pub distance_from_aim: f64,
    /// What is amiss and what would help, if the output is large enough to tell: it is
    /// [far](Self::FAR) from its aim, is nearly a copy or a tiling of an example, or could not be closed
    /// as its example is.
    pub warning: Option<String>,
    /// The same, for a front end to word.
    #[doc(hidden)]
    pub message: Option<Message>,
}

impl Likeness {
    /// Beyond this distance, an output no longer looks like its example.
    pub const FAR: f64 = 0.35;
}

/// The share of each value that a job's outputs are held against.
#[derive(Debug)]
pub(crate) struct Mixes {
    example: Vec<f64>,
    aimed: Vec<f64>,
}

/// How an output can disappoint.
#[derive(Clone, Copy, PartialEq)]
enum Flaw {
    Far,
    Copy,
    Open,
}

impl<T> Job<T> {
    /// How alike `output` and the examples are. There is no answer without an example, or while a
    /// cell is open.
    ///
    /// ```
    /// use wfclab_generator::{Generator, Learning, Request, Ruleset};
    ///
    /// let ruleset = Ruleset::from_rows(["#.#", ".#."].map(str::chars), Learning::default())?;
    /// let job = Generator::new(ruleset).job(&Request::seeded(1).size([8, 8]))?;
    /// assert_eq!(job.likeness(job.solve()?.output()).map(|it| it.distance), Some(0.0));
    /// # Ok::<(), wfclab_generator::Error>(())
    /// ```
    pub fn likeness(&self, output: &Output) -> Option<Likeness> {
        let data = &self.generator.ruleset.data;
        let examples = data.examples.as_ref()?;
        let mixes =
            || Some(Mixes { example: data.example_mix()?, aimed: data.aimed_mix(&self.problem)? });
        let mixes = self.mixes.get_or_init(mixes).as_ref()?;
        let (pairs, output) = self.generator.ruleset.behind(output);
        let data = pairs.map_or(data, |pairs| &pairs.data);
        let pattern = |cell| output.pattern(cell).filter(|&it| it < data.rules.patterns());
        let mut counts = vec![0_usize; data.legend.values()];
        for value in data.legend.read(output.grid(), pattern) {
            counts[value?] += 1;
        }
        let [too_few, enough] = TELLING_SITES;
        let (sites, own) = (counts.iter().sum::<usize>(), examples.first().cells.len());
        let mix = shares(counts.into_iter().map(|count| count as f64).collect());
        let distance_from_aim = distance(&mix, &mixes.aimed);
        // An edit is meant to be much as it was, and so is a map that is mostly pinned.
        let is_new = matches!(self.making, Making::Map | Making::World(_))
            && pairs.is_none()
            && output.grid() == self.problem.grid()
            && !is_mostly_drawn(&self.problem);
        let flaw = if sites >= own.clamp(too_few, enough) && distance_from_aim > Likeness::FAR {
            Some(Flaw::Far)
        } else if is_new && sites >= own.min(too_few) && self.is_copy(examples, &output) {
            Some(Flaw::Copy)
        } else {
            (is_new && sites >= own && self.is_left_open(&output)).then_some(Flaw::Open)
        };
        let message = flaw.map(|flaw| {
            let symptom = match flaw {
                Flaw::Far => self.excess(&mix, mixes),
                Flaw::Copy => "the output is nearly a copy or a tiling of its example".into(),
                Flaw::Open => {
                    "the output runs off its edges, since no level was found that is closed as \
                     its example is"
                        .into()
                }
            };
            message![symptom, "; try ", self.remedies(examples, flaw)]
        });
        let (distance, warning) =
            (distance(&mix, &mixes.example), message.as_deref().map(String::from));
        Some(Likeness { distance, distance_from_aim, warning, message })
    }

    fn is_copy(&self, examples: &Examples, output: &Output) -> bool {
        let cells: usize = examples.all.iter().map(|example| example.cells.len()).sum();
        let is_cheap = self.problem.guide.is_some()
            || cells.saturating_mul(examples.learning.symmetry) <= MOST_TRACED_CELLS;
        let sources = is_cheap.then(|| self.generator.ruleset.sources()).flatten();
        sources.is_some_and(|sources| is_near_copy(&self.problem, &sources, output))
    }

    /// Whether `output` lacks the rim that was tried for, with no pin or constraint to account for that.
    fn is_left_open(&self, output: &Output) -> bool {
        let problem = &*self.problem;
        let is_free = problem.constraints.is_empty() && problem.pinned_cells().next().is_none();
        is_free
            && self.options.limit.is_none()
            && closed(problem).is_some_and(|closed| {
                let fits =
                    |cell| output.patterns(cell).all(|it| bits::contains(closed.domain(cell), it));
                !closed.pinned_cells().all(fits)
            })
    }

    /// Names the value that most exceeds its aim.
    fn excess(&self, mix: &[f64], Mixes { example, aimed }: &Mixes) -> String {
        let excess = |&value: &usize| mix[value] - aimed[value];
        let value = (0..mix.len()).max_by(|a, b| excess(a).total_cmp(&excess(b))).unwrap_or(0);
        let [here, there, wanted] = [mix, example, aimed].map(|mix| match 100.0 * mix[value] {
            percent if 0.0 < percent && percent < 1.0 => "under 1%".to_owned(),
            percent => format!("{percent:.0}%"),
        });
        let aim =
            if wanted == there { String::new() } else { format!(", where the aim is {wanted}") };
        let name = self.generator.ruleset.name_of(value);
        format!(
            "the output is unlike its example: {name} is {here} of it and {there} of the example{aim}"
        )
    }

    /// What suits this input and is not in use, the likeliest first.
    fn remedies(&self, examples: &Examples, flaw: Flaw) -> Message {
        let (ruleset, learning) = (&self.generator.ruleset, examples.learning);
        let (is_read, is_level) = ruleset.origin();
        let [adjacent, n, also] = match is_read {
            true => [Setting::adjacent, Setting::n, Setting::also].map(Message::from),
            false => ["`Learning::adjacent`", "`Learning::n`", "`Ruleset::from_grids`"]
                .map(Message::from),
        };
        let patch = if is_level { "above 0" } else { "of about 8" };
        let follows = self.problem.guide.is_some();
        let remedies = [
            (flaw == Flaw::Far && !follows, message!["a ", Setting::patch, " {patch}"]),
            (flaw == Flaw::Copy && follows, message!["a smaller ", Setting::patch]),
            (is_level && !learning.adjacent, adjacent),
            (!learning.adjacent && learning.n > 2, message!["a smaller ", n]),
            (
                self.problem.grid().wrap().contains(&true) && !examples.first().grid.wrap()[0],
                "an output that does not wrap".into(),
            ),
            (is_level && examples.all.len() == 1, message!["more examples with ", also]),
        ];
        let remedies = remedies.into_iter().filter_map(|(helps, remedy)| helps.then_some(remedy));
        match &Vec::from_iter(remedies)[..] {
            [] => "an example that shows each shape whole, and more than once".into(),
            [only] => advice![only],
            [others @ .., last] => advice![Message::join(others, ", "), ", or ", last],
        }
    }
}

impl<T> Ruleset<T> {
    /// Whether the rules were read from an input, and whether their example is a level.
    fn origin(&self) -> (bool, bool) {
        #[cfg(feature = "io")]
        if let Some(model) = &self.model {
            return (true, model.kind() == crate::input::Kind::Level);
        }
        (false, true)
    }

    fn name_of(&self, value: usize) -> String {
        #[cfg(feature = "io")]
        if let Some(model) = &self.model {
            return format!("{:?}", model.value_names()[value]);
        }
        format!("value {value} of `Ruleset::values`")
    }
}
