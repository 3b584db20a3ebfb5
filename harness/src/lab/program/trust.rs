//! Holds the times that a program reports against our own clock.

use std::cell::Cell;
use std::time::Duration;

use super::Fault;
use crate::lab::record::Status;

/// What a program's reported time may fall short of ours: this much, and a quarter of that time.
const SLACK: Duration = Duration::from_millis(5);
/// And this much for each cell, to print and to read the grid.
const SLACK_PER_CELL: Duration = Duration::from_micros(2);
/// Now and then a busy machine holds a message up for this long, which is not the program's doing.
const STALL: Duration = Duration::from_millis(50);
/// A stall is overlooked once for this many answers that agreed with our clock.
const ANSWERS_PER_STALL: u32 = 20;

/// How many of a program's answers agreed with our clock, less those spent on stalls.
#[derive(Default)]
pub(super) struct Trust(Cell<u32>);

impl Trust {
    /// The time that counts, and a note if it is ours and not the program's.
    pub(super) fn believed(
        &self,
        claimed: Duration,
        waited: Duration,
        cells: usize,
    ) -> Result<(Duration, String), Fault> {
        let both = || format!("it reported {claimed:.1?}, and took {waited:.1?} by our clock");
        if claimed > waited + SLACK {
            return Err(Fault(Status::Error, both() + "; report nanoseconds of wall time"));
        }
        let slack = SLACK + SLACK_PER_CELL * cells as u32 + claimed / 4;
        let left = match waited.saturating_sub(claimed + slack) {
            // No solver fills a grid in under a nanosecond a cell.
            _ if claimed.as_nanos() < cells as u128 => None,
            Duration::ZERO => Some((self.0.get() + 1).min(3 * ANSWERS_PER_STALL)),
            late if late < STALL => self.0.get().checked_sub(ANSWERS_PER_STALL),
            _ => None,
        };
        let Some(left) = left else { return Ok((waited, both() + ", which counts")) };
        self.0.set(left);
        Ok((claimed, String::new()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rare_short_stall_is_overlooked_and_no_other() {
        let (trust, ms) = (Trust::default(), Duration::from_millis);
        let counted = |waited| trust.believed(ms(1), ms(waited), 100).unwrap().0;
        assert_eq!(counted(20), ms(20));
        (0..ANSWERS_PER_STALL).for_each(|_| assert_eq!(counted(2), ms(1)));
        assert_eq!([counted(100), counted(20), counted(20)], [ms(100), ms(1), ms(20)]);
    }
}
