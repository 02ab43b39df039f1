//! Structures as fields of a user's epserde type: their answers, and what opening them allocates.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::path::Path;
use std::sync::Arc;

use epserde::prelude::*;
use tersa::bits::{BitVector, EliasFano, PackedInts};
use tersa::csa::Options as CsaOptions;
use tersa::cst::{EnhancedSuffixArray, PointerTree, SuffixTray, Trie};
use tersa::sa_construct::SuffixArray;
use tersa::store::{self, Embedded, Persist, open_embedded};
use tersa::{Builder, Index, Options};

thread_local!(static ALLOCATED: Cell<usize> = const { Cell::new(0) });

struct Counting;

unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATED.set(ALLOCATED.get() + layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The odd fields put the structure at no natural alignment.
#[derive(Epserde)]
struct Holder<T> {
    before: u8,
    field: T,
    after: String,
}

fn write<T: Persist + Clone>(structure: &T, path: &Path) {
    let holder = Holder { before: 7, field: Embedded(structure.clone()), after: "end".to_owned() };
    unsafe { holder.store(path) }.unwrap();
}

fn map<T: Persist + 'static>(path: &Path) -> Result<T, store::Error> {
    let mapped = Arc::new(unsafe { <Holder<Embedded<T>>>::mmap(path, Flags::empty()) }.unwrap());
    assert_eq!((mapped.uncase().before, &*mapped.uncase().after), (7, "end"));
    open_embedded(&mapped, |holder| &holder.field)
}

/// Maps `structure` from a file that is then deleted, and checks that nothing large was allocated.
fn mapped<T: Persist + Clone + 'static>(structure: &T) -> T {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("holder");
    write(structure, &path);
    let before = ALLOCATED.get();
    let opened: T = map(&path).unwrap();
    let (allocated, size) = (ALLOCATED.get() - before, structure.size_in_bytes());
    assert!(size > 500_000 && allocated < 50_000, "{allocated} bytes for {size}");
    assert!(store::to_bytes(&opened) == store::to_bytes(structure));
    opened
}

fn text(len: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..len).map(|_| random.u8(b'a'..=b'z')).collect()
}

#[test]
fn an_index_is_mapped_without_a_copy_and_outlives_its_holder() {
    let text = text(600_000);
    let options = Options::new().with_docs(true).segment_len(400_000);
    let mut builder = Builder::new(&options).unwrap();
    for (number, chunk) in text.chunks(30_000).enumerate() {
        builder.add(number.to_string(), chunk).unwrap();
    }
    builder.remove("0").unwrap();
    let index: Index = mapped(&builder.finish().unwrap());
    assert_eq!((index.segment_count(), index.document_count()), (2, 19));
    index.verify().unwrap();
    let counts =
        std::thread::spawn(move || index.count_many(&[&text[..20], &text[590_000..][..20]]));
    assert_eq!(counts.join().unwrap(), [0, 1]);
}

#[test]
fn single_structures_are_mapped_without_a_copy() {
    let text: &'static [u8] = text(120_000).leak();
    let bits: BitVector = (0..5_000_000).map(|position| position % 3 == 0).collect();
    assert_eq!(mapped(&bits).select_one(1_000), Some(3_000));
    assert_eq!(mapped(&SuffixArray::new(text)).symbols(), text);
    let array = EnhancedSuffixArray::new(text, &CsaOptions::new()).unwrap();
    assert_eq!(mapped(&array).longest_repeat(), array.longest_repeat());
    assert_eq!(mapped(&SuffixTray::new(&array)).locate(&text[70..90]).next().unwrap().0, 70);
    assert!(mapped(&PointerTree::new(text)).find(&text[70..90]).is_some());
    assert!(mapped(&text.chunks(10).collect::<Trie>()).contains(&text[70..80]));
}

#[test]
fn a_copy_is_checked_and_a_mapping_can_be() {
    type Stored = Holder<Embedded<PackedInts>>;
    let (folder, numbers) = (tempfile::tempdir().unwrap(), PackedInts::from_iter(0..100_000));
    let path = folder.path().join("holder");
    write(&numbers, &path);
    assert_eq!(unsafe { Stored::load_full(&path) }.unwrap().field.0, numbers);
    let in_memory = unsafe { Stored::load_mem(&path) }.unwrap();
    in_memory.uncase().field.verify().unwrap();
    assert_eq!(in_memory.uncase().field.copy().unwrap(), numbers);
    assert!(matches!(map::<EliasFano>(&path), Err(store::Error::WrongStructure { .. })));

    let mut bytes = std::fs::read(&path).unwrap();
    bytes[100_000] ^= 1;
    std::fs::write(&path, &bytes).unwrap();
    assert!(
        format!("{:#}", unsafe { Stored::load_full(&path) }.err().unwrap()).contains("damaged")
    );
    let damaged = unsafe { Stored::load_mem(&path) }.unwrap();
    assert!(matches!(damaged.uncase().field.verify(), Err(store::Error::Damaged { .. })));

    std::fs::write(&path, &bytes[..100_000]).unwrap();
    assert!(unsafe { Stored::mmap(&path, Flags::empty()) }.is_err());
}

#[test]
fn the_golden_holder_opens() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden/v2/epserde-holder");
    let numbers = PackedInts::from_iter(0..100);
    if std::env::var_os("TERSA_WRITE_GOLDEN").is_some() && !path.exists() {
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        write(&numbers, &path);
    }
    assert_eq!(map::<PackedInts>(&path).unwrap(), numbers);
}
