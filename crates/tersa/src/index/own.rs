//! The index that a tree keeps of itself, in its folder `.tersa`.

use std::path::{Path, PathBuf};

use crate::{AnyIndex, Error, Index, store};

/// The index that a sync of `path` means: a folder that is no index stands for its own. Without a path it is the nearest one, or
/// else a new one in the working folder.
pub fn index_to_sync(path: Option<PathBuf>) -> PathBuf {
    let is_tree = |folder: &Path| {
        folder.is_dir() && !Index::is_at(folder) && !folder.ends_with(Index::FOLDER_NAME)
    };
    match path {
        None => Index::find(".").unwrap_or_else(|| Index::FOLDER_NAME.into()),
        Some(folder) if is_tree(&folder) => folder.join(Index::FOLDER_NAME),
        Some(path) => path,
    }
}

/// The folder whose own index `path` would be.
pub fn tree_of(path: &Path) -> Option<&Path> {
    let tree = path.parent().filter(|_| path.ends_with(Index::FOLDER_NAME))?;
    Some(if tree.as_os_str().is_empty() { Path::new(".") } else { tree })
}

/// The same, if no build of that index has finished. It then clears the way for one.
pub fn tree_to_build(path: &Path) -> Option<&Path> {
    let is_unfinished =
        || matches!(AnyIndex::open(path), Err(Error::Store(store::Error::Unfinished { .. })));
    let tree =
        tree_of(path).filter(|tree| tree.is_dir() && (!Index::is_at(path) || is_unfinished()))?;
    // That is what `rm .tersa/*` leaves, and it would make the folder look like someone else's.
    if path.read_dir().is_ok_and(|entries| entries.count() == 1) {
        let _ = std::fs::remove_file(path.join(".gitignore"));
    }
    Some(tree)
}
