//! Helpers for the tests of structures that implement [`Persist`]. Not a stable interface.

use crate::{Container, Error, Persist, Sections};

/// `value`, written to a container and loaded again.
pub fn reloaded<T: Persist>(value: &T) -> T {
    load(&Sections::of(value)).expect("a saved structure loads")
}

/// Copies of `value` with one section altered and all checksums made right again, as far as they
/// load: `per_section` tries for each section. Queries on them must neither panic nor hang.
pub fn forgeries<T: Persist>(value: &T, per_section: usize) -> impl Iterator<Item = T> {
    let mut random = fastrand::Rng::with_seed(7);
    (0..Sections::of(value).list.len() * per_section).filter_map(move |attempt| {
        let mut sections = Sections::of(value);
        alter(sections.list[attempt / per_section].1.to_mut(), &mut random);
        load(&sections).ok()
    })
}

fn alter(bytes: &mut Vec<u8>, random: &mut fastrand::Rng) {
    if bytes.is_empty() {
        return;
    }
    let at = random.usize(..bytes.len());
    match random.u8(..8) {
        0 => random.fill(bytes),
        1 => bytes[at..].fill(0),
        2 => bytes[at & !7..].iter_mut().take(8).for_each(|byte| *byte = u8::MAX),
        3 => bytes[at..].fill(u8::MAX),
        4 => bytes.truncate(at & !63),
        5 => bytes[at & !7] = bytes[at & !7].wrapping_add(random.i8(-2..=2) as u8),
        _ => bytes[at] ^= 1 << random.u8(..8),
    }
}

fn load<T: Persist>(sections: &Sections<'_>) -> Result<T, Error> {
    let mut bytes = Vec::new();
    sections.write_to(&mut bytes).expect("the section names fit");
    Container::from_bytes(&bytes)?.load()
}
