//! Holds the times that a program reports against our own clock.

use std::cell::Cell;
use std::time::Duration;

use crate::lab::record::{Caveat, DISTRUSTED, Fault};

/// What a program's reported time may fall short of ours: this much, and a quarter of that time.
const SLACK: Duration = Duration::from_millis(5);
/// And this much for each cell, to print and to read the grid.
const SLACK_PER_CELL: Duration = Duration::from_micros(2);
/// Now and then a busy machine holds a message up for this long, which is not the program's doing.
const STALL: Duration = Duration::from_millis(50);
/// A stall is overlooked once for this many answers that agreed with our clock.
const ANSWERS_PER_STALL: u32 = 20;
/// A catch adds this to our doubt, and an answer that is believed takes 1 from it.
const DOUBT_PER_CATCH: u32 = 10;
/// Past this, none of the program's times is believed.
const MOST_DOUBT: u32 = 20;

/// The time that counts. If it is ours and not the program's, it has a caveat and a note.
pub(crate) struct Timing {
    pub(crate) time: Duration,
    pub(crate) caveat: Option<Caveat>,
    pub(crate) note: String,
}

#[derive(Default)]
pub(super) struct Trust {
    /// How many of a program's answers agreed with our clock, less those spent on stalls.
    credit: Cell<u32>,
    doubt: Cell<u32>,
}

impl Trust {
    pub(super) fn believed(
        &self,
        claimed: Duration,
        waited: Duration,
        cells: usize,
    ) -> Result<Timing, Fault> {
        let both = || format!("it reported {claimed:.1?}, and took {waited:.1?} by our clock");
        if claimed > waited + SLACK {
            return Err(Fault::error(both() + "; report nanoseconds of wall time"));
        }
        let slack = SLACK + SLACK_PER_CELL * cells as u32 + claimed / 4;
        let left = match waited.saturating_sub(claimed + slack) {
            // No solver fills a grid in under a nanosecond a cell.
            _ if claimed.as_nanos() < cells as u128 => None,
            Duration::ZERO => Some((self.credit.get() + 1).min(3 * ANSWERS_PER_STALL)),
            late if late < STALL => self.credit.get().checked_sub(ANSWERS_PER_STALL),
            _ => None,
        };
        let doubt = &self.doubt;
        let ours = |caveat, note| Ok(Timing { time: waited, caveat: Some(caveat), note });
        if left.is_none() && doubt.get() <= MOST_DOUBT {
            doubt.set(doubt.get() + DOUBT_PER_CATCH);
        }
        if doubt.get() > MOST_DOUBT {
            return ours(Caveat::Distrusted, format!("{DISTRUSTED}: {}, which counts", both()));
        }
        let Some(left) = left else { return ours(Caveat::Doubted, both() + ", which counts") };
        self.credit.set(left);
        doubt.set(doubt.get().saturating_sub(1));
        Ok(Timing { time: claimed, caveat: None, note: String::new() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rare_short_stall_is_overlooked_and_no_other() {
        let (trust, ms) = (Trust::default(), Duration::from_millis);
        let counted = |waited| trust.believed(ms(1), ms(waited), 100).unwrap().time;
        assert_eq!(counted(20), ms(20));
        (0..ANSWERS_PER_STALL).for_each(|_| assert_eq!(counted(2), ms(1)));
        assert_eq!([counted(100), counted(20), counted(20)], [ms(100), ms(1), ms(20)]);
    }

    #[test]
    fn a_program_that_is_caught_again_and_again_is_believed_no_more() {
        let believed_at_last = |one_in: u64| {
            let (trust, ms) = (Trust::default(), Duration::from_millis);
            let answer = |waited| trust.believed(ms(1), ms(waited), 100).unwrap().time;
            (1..200).for_each(|count| _ = answer(if count % one_in == 0 { 90 } else { 2 }));
            answer(2) == ms(1)
        };
        assert_eq!([3, 8, 12].map(believed_at_last), [false, false, true]);
    }
}
