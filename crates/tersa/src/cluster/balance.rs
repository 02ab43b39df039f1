//! Cutting a list into runs of about equal weight.

use std::ops::Range;

/// Cuts the items with these `weights` into at most `count` runs, none of them empty. Each item goes to the run in whose share of the
/// total its middle lies. So a run weighs at most its share and half of each of its outer items.
pub(crate) fn balance(weights: &[u64], count: usize) -> Vec<Range<usize>> {
    let total: u128 = weights.iter().map(|&weight| u128::from(weight.max(1))).sum();
    let mut runs: Vec<Range<usize>> = Vec::new();
    let (mut before, mut last_share) = (0, 0);
    for (item, &weight) in weights.iter().enumerate() {
        let weight = u128::from(weight.max(1));
        let share = (2 * before + weight).saturating_mul(count as u128) / (2 * total);
        match runs.last_mut() {
            Some(run) if share == last_share => run.end += 1,
            _ => runs.push(item..item + 1),
        }
        (before, last_share) = (before + weight, share);
    }
    runs
}

#[test]
fn runs_cover_all_items_and_stay_near_their_share() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let weights = Vec::from_iter((0..random.usize(1..300)).map(|_| random.u64(1..=100)));
        let count = random.usize(1..20);
        let (runs, share) = (balance(&weights, count), weights.iter().sum::<u64>() / count as u64);
        assert!(runs.len() <= count);
        assert!(runs.iter().cloned().flatten().eq(0..weights.len()));
        assert!(runs.into_iter().all(|run| weights[run].iter().sum::<u64>() <= share + 101));
    }
    assert_eq!(balance(&[5, 5, 5, 5], 4), [0..1, 1..2, 2..3, 3..4]);
}
