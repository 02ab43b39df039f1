//! How much memory the machine, a container and `ulimit` leave to this process.

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

/// The addresses that a thread reserves for its stack and its heap, used or not.
const ADDRESSES_PER_THREAD: u64 = 68 << 20;

/// Four fifths of what is free.
pub(crate) fn most_of_it() -> u64 {
    let mut system = System::new();
    system.refresh_memory();
    let id = sysinfo::get_current_pid().ok();
    let memory = ProcessRefreshKind::nothing().with_memory().without_tasks();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(id.as_slice()), false, memory);
    let process = id.and_then(|id| system.process(id));

    // A system that does not tell says 0. The page cache of a container is freed on demand.
    let machine = Some(system.available_memory()).filter(|&bytes| bytes > 0);
    let groups = [system.cgroup_limits(), process.and_then(|process| process.cgroup_limits())];
    let groups =
        groups.into_iter().flatten().map(|group| group.total_memory.saturating_sub(group.rss));
    let addresses = address_limit().map(|limit| {
        let left = limit.saturating_sub(process.map_or(0, |process| process.virtual_memory()));
        left.saturating_sub(ADDRESSES_PER_THREAD * rayon::current_num_threads() as u64)
            .max(left / 3)
    });
    machine.into_iter().chain(groups).chain(addresses).min().unwrap_or(u64::MAX) / 5 * 4
}

#[cfg(unix)]
fn address_limit() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    [Resource::As, Resource::Data]
        .into_iter()
        .filter_map(|resource| getrlimit(resource).current)
        .min()
}

#[cfg(not(unix))]
fn address_limit() -> Option<u64> {
    None
}
