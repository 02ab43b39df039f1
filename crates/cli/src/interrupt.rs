//! Ending a job in good order on Ctrl-C, so that it removes its temporary files.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

/// The signal that has come, or 0.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// From now on the first signal to end the program is only noted. A second one ends it.
pub(crate) fn defer() {
    let has_come = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        // Without the handlers, the next job removes the files.
        let _ = flag::register_conditional_default(signal, Arc::clone(&has_come))
            .and_then(|_| flag::register(signal, Arc::clone(&has_come)))
            .and_then(|_| flag::register_usize(signal, Arc::clone(&SIGNAL), signal as usize));
    }
}

pub(crate) fn has_come() -> bool {
    SIGNAL.load(SeqCst) != 0
}

/// Ends the program as the signal would have, if one has come.
pub(crate) fn obey() {
    if has_come() {
        let _ = low_level::emulate_default_handler(SIGNAL.load(SeqCst) as i32);
    }
}
