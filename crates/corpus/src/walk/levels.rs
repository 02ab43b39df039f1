//! Walking a tree of folders on several threads, with the results in the order of a walk on one.

use std::sync::{Mutex, PoisonError};
use std::thread;

use ignore::IncrementalIgnore;

/// Starting a thread is worth it for so many folders.
const FOLDERS_PER_THREAD: usize = 8;

/// A job on a folder, given the rules.
type Visit<'a, F, R> = &'a (dyn Fn(F, &mut IncrementalIgnore) -> R + Sync);

/// What a folder holds.
#[derive(Debug)]
pub enum Step<F, T> {
    /// A result.
    Item(T),
    /// A folder, whose results take its place.
    Folder(F),
}

/// The results of `visit` for the `root` folder and all below it, depth first.
///
/// The folders of one depth are visited side by side, on up to so many `threads`. Each has its own copy of the `rules`,
/// which read an ignore file only when they are asked about a path below it.
pub fn in_order<F: Send, T: Send>(
    root: F,
    rules: &IncrementalIgnore,
    threads: usize,
    visit: Visit<'_, F, Vec<Step<F, T>>>,
) -> Vec<T> {
    let mut copies = vec![rules.clone(); threads.max(1)];
    // The steps of each folder, with the numbers of the folders in it.
    let mut folders: Vec<Vec<Step<usize, T>>> = Vec::new();
    let mut level = vec![root];
    while !level.is_empty() {
        let threads = copies.len().min(level.len().div_ceil(FOLDERS_PER_THREAD));
        let visited = visit_all(std::mem::take(&mut level), &mut copies[..threads], visit);
        let first_below = folders.len() + visited.len();
        for steps in visited {
            let numbered = steps.into_iter().map(|step| match step {
                Step::Item(item) => Step::Item(item),
                Step::Folder(folder) => {
                    level.push(folder);
                    Step::Folder(first_below + level.len() - 1)
                }
            });
            folders.push(numbered.collect());
        }
    }

    let (mut items, mut open) = (Vec::new(), vec![std::mem::take(&mut folders[0]).into_iter()]);
    while let Some(innermost) = open.last_mut() {
        match innermost.next() {
            Some(Step::Item(item)) => items.push(item),
            Some(Step::Folder(number)) => {
                open.push(std::mem::take(&mut folders[number]).into_iter())
            }
            None => drop(open.pop()),
        }
    }
    items
}

/// The result of `visit` for each of `folders`, on a thread for each copy of the rules.
fn visit_all<F: Send, R: Send>(
    folders: Vec<F>,
    copies: &mut [IncrementalIgnore],
    visit: Visit<'_, F, R>,
) -> Vec<R> {
    let waiting = Mutex::new(folders.into_iter().enumerate());
    let next = || waiting.lock().unwrap_or_else(PoisonError::into_inner).next();
    let work = |rules: &mut IncrementalIgnore| -> Vec<(usize, R)> {
        std::iter::from_fn(next).map(|(number, folder)| (number, visit(folder, rules))).collect()
    };
    let (own, others) = copies.split_first_mut().expect("there is a thread");
    let mut results = thread::scope(|scope| {
        // If the system refuses a thread, the others do its work.
        let start = |rules| thread::Builder::new().spawn_scoped(scope, || work(rules)).ok();
        let helpers: Vec<_> = others.iter_mut().map_while(start).collect();
        let mut results = work(own);
        for helper in helpers {
            results
                .extend(helper.join().unwrap_or_else(|payload| std::panic::resume_unwind(payload)));
        }
        results
    });
    results.sort_unstable_by_key(|(number, _)| *number);
    results.into_iter().map(|(_, result)| result).collect()
}
