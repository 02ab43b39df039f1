//! Taking turns, so that a slow spell of the machine falls on all contestants alike.

use anyhow::{Result, ensure};

use super::driver::Reply;

/// How often each contestant runs.
#[derive(Debug, Clone, Copy)]
pub(super) struct Rounds {
    pub(super) most: usize,
    /// A contestant sits out the later rounds once it has run for this long.
    pub(super) seconds: f64,
}

/// Runs `count` contestants in turn, and gives each one's median nanoseconds.
///
/// `turn` runs the contestant with that number, and gives `None` if it lacks the task.
pub(super) fn race(
    count: usize,
    rounds: Rounds,
    mut turn: impl FnMut(usize) -> Result<Option<f64>>,
) -> Result<Vec<Option<f64>>> {
    let mut times: Vec<Vec<f64>> = vec![Vec::new(); count];
    for round in 0..rounds.most {
        for (number, times) in times.iter_mut().enumerate() {
            if times.len() == round && times.iter().sum::<f64>() < 1e9 * rounds.seconds {
                times.extend(turn(number)?);
            }
        }
    }
    Ok(times.into_iter().map(median).collect())
}

/// The answer that all contestants must give.
#[derive(Debug, Default)]
pub(super) struct Agreement(Option<(&'static str, u64)>);

impl Agreement {
    /// The answer may be known from a scan of the text.
    pub(super) fn with_scan(answer: Option<u64>) -> Self {
        Self(answer.map(|answer| ("a scan of the text", answer)))
    }

    /// The time of `reply`, if its answer is that of all before it.
    pub(super) fn check(&mut self, name: &'static str, reply: Reply) -> Result<f64> {
        let (witness, expected) = *self.0.get_or_insert((name, reply.answer));
        ensure!(reply.answer == expected, "{name} and {witness} give different answers");
        Ok(reply.nanoseconds)
    }
}

fn median(mut times: Vec<f64>) -> Option<f64> {
    times.sort_by(f64::total_cmp);
    times.get(times.len().saturating_sub(1) / 2).copied()
}

#[test]
fn a_different_answer_is_an_error() {
    let reply = |answer| Reply { nanoseconds: 1.0, answer };
    let mut agreement = Agreement::default();
    assert!(agreement.check("one", reply(7)).is_ok());
    assert!(agreement.check("other", reply(8)).is_err());
    assert!(Agreement::with_scan(Some(1)).check("one", reply(2)).is_err());
}
