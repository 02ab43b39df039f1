//! The subset construction, for only those states that a text leads to.

use std::collections::HashMap;
use std::rc::Rc;

use super::factors::{ACCEPT, State};
use crate::byte_set::ByteSet;

/// A state with at most so many bytes lists them. A search step for each is then cheaper than all extensions.
const MAX_LISTED: usize = 4;
/// Making a state takes about as long as so many steps of an index, and one more for each state in its subset.
const STEPS_PER_STATE: u64 = 8;

/// A set of states of the nondeterministic automaton, closed under its forks.
#[derive(Debug)]
pub(super) struct Subset {
    /// Those that read a byte, in order, or else only the one that accepts.
    members: Rc<[usize]>,
    /// The bytes that they read.
    pub(super) bytes: ByteSet,
    /// The same, if they are few.
    pub(super) listed: Option<Vec<u8>>,
}

impl Subset {
    pub(super) fn accepts(&self) -> bool {
        *self.members == [ACCEPT]
    }
}

#[derive(Debug)]
pub(super) struct Dfa<'a> {
    states: &'a [State],
    subsets: Vec<Subset>,
    numbers: HashMap<Rc<[usize]>, usize>,
    transitions: HashMap<(usize, u8), usize>,
    /// For each state, the last closure that has reached it. They count from 1.
    reached_in: Vec<u64>,
    closures: u64,
    /// Its work so far, in steps of an index.
    pub(super) steps: u64,
}

impl<'a> Dfa<'a> {
    pub(super) fn new(states: &'a [State]) -> Self {
        Self {
            states,
            subsets: Vec::new(),
            numbers: HashMap::new(),
            transitions: HashMap::new(),
            reached_in: vec![0; states.len()],
            closures: 0,
            steps: 0,
        }
    }

    pub(super) fn subset(&self, number: usize) -> &Subset {
        &self.subsets[number]
    }

    /// The number of the subset that the one with this `number` goes to by `byte`.
    pub(super) fn step(&mut self, number: usize, byte: u8) -> usize {
        if let Some(&known) = self.transitions.get(&(number, byte)) {
            return known;
        }
        let mut targets = Vec::new();
        for &member in self.subsets[number].members.iter() {
            if let State::Read { bytes, next } = &self.states[member]
                && bytes.contains(byte)
            {
                targets.push(*next);
            }
        }
        self.steps += self.subsets[number].members.len() as u64 / 8;
        let target = self.closure(targets);
        self.transitions.insert((number, byte), target);
        target
    }

    /// The number of the subset of all that the `waiting` states reach without reading.
    pub(super) fn closure(&mut self, mut waiting: Vec<usize>) -> usize {
        self.closures += 1;
        let (mut members, mut all_bytes, mut passed) = (Vec::new(), ByteSet::default(), 0);
        while let Some(state) = waiting.pop() {
            passed += 1;
            if std::mem::replace(&mut self.reached_in[state], self.closures) == self.closures {
                continue;
            }
            match &self.states[state] {
                // A string that is accepted is a candidate whatever precedes it, so the other states do not matter.
                State::Accept => {
                    (members, all_bytes) = (vec![ACCEPT], ByteSet::default());
                    break;
                }
                State::Read { bytes, .. } => {
                    members.push(state);
                    all_bytes.add_all(bytes);
                }
                State::Fork(targets) => waiting.extend(targets),
            }
        }
        members.sort_unstable();
        self.steps += 1 + passed / 4;
        if let Some(&known) = self.numbers.get(&members[..]) {
            return known;
        }
        self.steps += STEPS_PER_STATE + members.len() as u64;
        let members: Rc<[usize]> = members.into();
        let listed = (all_bytes.len() <= MAX_LISTED).then(|| all_bytes.iter().collect());
        self.numbers.insert(Rc::clone(&members), self.subsets.len());
        self.subsets.push(Subset { members, bytes: all_bytes, listed });
        self.subsets.len() - 1
    }
}
