//! Decompressing on a second thread, while the first parses.

use std::io::{self, BufRead, Cursor, Read};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;

use super::Input;

/// A shorter stream is not worth a thread.
const MIN_LEN: usize = 1 << 20;
/// The thread waits when it is this many blocks ahead. A block has about 64 KiB.
const BLOCKS_AHEAD: usize = 16;

/// The same bytes and the same error as `input`, read by a thread of their own if they are many.
pub(crate) fn read_ahead(mut input: Input) -> Input {
    if input.peek(MIN_LEN).len() < MIN_LEN {
        return input;
    }
    // The input is handed over once the thread runs, so that it is not lost if none can be had.
    let (hand_over, handed) = mpsc::channel();
    let (sender, blocks) = mpsc::sync_channel(BLOCKS_AHEAD);
    let job = move || handed.recv().map(|input| send_blocks(input, &sender));
    if thread::Builder::new().spawn(job).is_err() {
        return input;
    }
    input.through(|input| {
        // If this fails then the thread is gone, which the first read reports.
        let _ = hand_over.send(input);
        Ahead { blocks, block: Cursor::default() }
    })
}

/// Sends the blocks of `input`, and then an empty one or an error. It stops if nobody reads them.
fn send_blocks(mut input: Input, sender: &SyncSender<io::Result<Vec<u8>>>) {
    loop {
        let block = input.fill_buf().map(<[u8]>::to_vec);
        let len = block.as_ref().map_or(0, Vec::len);
        input.consume(len);
        if sender.send(block).is_err() || len == 0 {
            return;
        }
    }
}

struct Ahead {
    blocks: Receiver<io::Result<Vec<u8>>>,
    block: Cursor<Vec<u8>>,
}

impl Read for Ahead {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.block.fill_buf()?.is_empty() {
            let stopped = |_| io::Error::other("the thread that decompresses it has stopped");
            self.block = Cursor::new(self.blocks.recv().map_err(stopped)??);
        }
        self.block.read(buffer)
    }
}
