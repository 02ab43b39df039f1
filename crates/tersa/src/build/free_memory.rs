//! How much memory the machine, a container and `ulimit` leave to this process.

use std::fs;
use std::path::Path;

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};
use tersa_bits::internal::{address_limit, thread_count};

/// The addresses that a thread reserves for its stack and its heap, used or not.
const ADDRESSES_PER_THREAD: u64 = 68 << 20;

/// Four fifths of what is free.
pub(crate) fn most_of_it() -> u64 {
    let mut system = System::new();
    system.refresh_memory();
    // A system that does not tell says 0.
    let machine = Some(system.available_memory()).filter(|&bytes| bytes > 0);
    let membership = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let groups = free_in_cgroups(Path::new("/sys/fs/cgroup"), &membership);
    let addresses = address_limit().map(|limit| {
        let reserved = ADDRESSES_PER_THREAD * thread_count() as u64;
        let left = limit.saturating_sub(addresses_in_use(&mut system).unwrap_or(0));
        left.saturating_sub(reserved).max(left / 3)
    });
    [machine, groups, addresses].into_iter().flatten().min().unwrap_or(u64::MAX) / 5 * 4
}

fn addresses_in_use(system: &mut System) -> Option<u64> {
    let id = sysinfo::get_current_pid().ok()?;
    let memory = ProcessRefreshKind::nothing().with_memory().without_tasks();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[id]), false, memory);
    Some(system.process(id)?.virtual_memory())
}

/// The files of a memory controller, in one version of Linux's control groups.
struct Controller {
    /// Its folder below the root of the groups.
    folder: &'static str,
    limits: &'static [&'static str],
    usage: &'static str,
    /// In `memory.stat`: the prefix of the figures that count the groups below too, and the page cache.
    prefix: &'static str,
    cache: &'static str,
}

const VERSION_1: Controller = Controller {
    folder: "memory",
    limits: &["memory.limit_in_bytes"],
    usage: "memory.usage_in_bytes",
    prefix: "total_",
    cache: "cache",
};
/// Beyond `memory.high` a process is not killed, but slowed until it is as good as stopped.
const VERSION_2: Controller = Controller {
    folder: "",
    limits: &["memory.max", "memory.high"],
    usage: "memory.current",
    prefix: "",
    cache: "file",
};

/// The least that is free in the process's groups and in any above them, if one has a limit. A limit may be set on
/// any level, and what the other members of that level use counts against it. sysinfo looks at one level, and
/// takes tmpfs for free.
fn free_in_cgroups(root: &Path, membership: &str) -> Option<u64> {
    let mut free = Vec::new();
    for line in membership.lines() {
        let Some((controllers, group)) =
            line.split_once(':').and_then(|(_, rest)| rest.split_once(':'))
        else {
            continue;
        };
        let controller = match controllers {
            "" => &VERSION_2,
            _ if controllers.split(',').any(|name| name == "memory") => &VERSION_1,
            _ => continue,
        };
        // In a container the root is its own group, and the folders that this path names are missing.
        for level in Path::new(group.trim_start_matches('/')).ancestors() {
            free.extend(controller.free_in(&root.join(controller.folder).join(level)));
        }
    }
    free.extend(
        [&VERSION_1, &VERSION_2].into_iter().filter_map(|any| any.free_in(&root.join(any.folder))),
    );
    free.into_iter().min()
}

impl Controller {
    /// The limit of the group in `folder`, less what is used there and cannot be freed on demand.
    fn free_in(&self, folder: &Path) -> Option<u64> {
        let number =
            |name: &str| fs::read_to_string(folder.join(name)).ok()?.trim().parse::<u64>().ok();
        let limit = self.limits.iter().filter_map(|name| number(name)).min()?;
        let stat = fs::read_to_string(folder.join("memory.stat")).unwrap_or_default();
        let figure = |name: &str| {
            let value = |line: &str| {
                line.strip_prefix(self.prefix)?.strip_prefix(name)?.strip_prefix(' ')?.parse().ok()
            };
            stat.lines().find_map(value).unwrap_or(0_u64)
        };
        // The page cache includes tmpfs, which stays.
        let reclaimable =
            figure(self.cache).saturating_sub(figure("shmem")) + figure("slab_reclaimable");
        Some(limit.saturating_sub(number(self.usage).unwrap_or(0).saturating_sub(reclaimable)))
    }
}

#[test]
fn every_level_of_a_cgroup_counts() {
    let free = |membership: &str, files: &[(&str, &str)]| {
        let root = tempfile::tempdir().unwrap();
        for (name, content) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        free_in_cgroups(root.path(), membership)
    };
    let (leaf, limit, used) =
        ("0::/pod/job\n", ("pod/memory.max", "4000\n"), ("pod/memory.current", "3500\n"));
    let own = [("pod/job/memory.max", "max\n"), ("pod/job/memory.current", "10\n")];
    assert_eq!(free(leaf, &own), None);
    assert_eq!(free(leaf, &[limit, used, own[0], own[1]]), Some(500), "a sibling uses it");
    assert_eq!(free(leaf, &[limit, used]), Some(500), "the leaf has no controller");
    assert_eq!(
        free(leaf, &[("pod/memory.max", "max\n"), ("pod/memory.high", "4000\n"), used]),
        Some(500)
    );
    let stat = ("pod/memory.stat", "anon 100\nfile_mapped 7\nfile 3400\nshmem 3000\n");
    assert_eq!(free(leaf, &[limit, used, stat]), Some(900), "the cache is free, and tmpfs is not");
    assert_eq!(
        free(leaf, &[("memory.max", "800"), ("memory.current", "300")]),
        Some(500),
        "in a container"
    );
    let old = [
        ("memory/a/memory.limit_in_bytes", "4000"),
        ("memory/a/memory.usage_in_bytes", "3900"),
        ("memory/a/memory.stat", "cache 1\ntotal_cache 1400\ntotal_shmem 1000\n"),
    ];
    assert_eq!(free("5:cpu:/x\n4:memory:/a/b\n", &old), Some(500));
}
