//! A structure's view of the container that it is loaded from.

use bytemuck::Pod;

use crate::container::Container;
use crate::{Array, Error, Persist};

/// The sections of one structure in an open container: the reading side of
/// [`Sections`](crate::Sections).
///
/// Finding a section takes time linear in their number, and maps it without a copy.
#[derive(Debug)]
pub struct Source {
    container: Container,
    prefix: String,
}

impl Source {
    pub(crate) fn new(container: Container) -> Self {
        Self { container, prefix: String::new() }
    }

    /// The array called `name`.
    pub fn array<T: Pod>(&self, name: &str) -> Result<Array<T>, Error> {
        self.container.section(&self.full_name(name))
    }

    /// The array called `name`, which must have `len` items.
    pub fn array_of_len<T: Pod>(&self, name: &str, len: usize) -> Result<Array<T>, Error> {
        let array = self.array(name)?;
        self.require(array.len() == len, name)?;
        Ok(array)
    }

    /// The `N` numbers called `name`.
    pub fn numbers<const N: usize>(&self, name: &str) -> Result<[usize; N], Error> {
        let numbers = self.array_of_len::<usize>(name, N)?;
        Ok(std::array::from_fn(|index| numbers[index]))
    }

    /// The part called `name`.
    pub fn part<T: Persist>(&self, name: &str) -> Result<T, Error> {
        T::load(&Self { container: self.container.clone(), prefix: self.full_name(name) + "/" })
    }

    /// The part that [`Sections::nested`](crate::Sections::nested) added under `name`.
    pub fn nested<T: Persist>(&self, name: &str) -> Result<T, Error> {
        self.nested_container(name)?.load()
    }

    /// That part as a file, which the crate `tersa` can verify and copy.
    #[doc(hidden)]
    pub fn nested_container(&self, name: &str) -> Result<Container, Error> {
        self.container.nested(&self.full_name(name))
    }

    /// Whether there is a section called `name`. An optional part is found this way.
    pub fn has(&self, name: &str) -> bool {
        self.container.has(&self.full_name(name))
    }

    /// Fails with the [`misfit`](Self::misfit) of `name` unless that is `consistent`.
    pub fn require(&self, consistent: bool, name: &str) -> Result<(), Error> {
        if consistent { Ok(()) } else { Err(self.misfit(name)) }
    }

    /// Fails with [`wrong_structure`](Self::wrong_structure) unless the one number called `name` is
    /// the size of `T`. A structure that is generic over its items saves that size.
    pub fn require_width<T>(&self, name: &str) -> Result<(), Error> {
        let ([stored], wanted) = (self.numbers(name)?, size_of::<T>());
        if stored == wanted {
            return Ok(());
        }
        Err(self.wrong_structure(format!("its symbols have {stored} bytes each, and not {wanted}")))
    }

    /// The error for a section or part called `name` that contradicts the others.
    pub fn misfit(&self, name: &str) -> Error {
        self.container.damaged_section(self.full_name(name).as_bytes(), "does not fit the rest")
    }

    /// The error for a sound file that holds another structure. `what` says how that shows.
    pub fn wrong_structure(&self, what: impl Into<String>) -> Error {
        Error::wrong_structure(self.container.path(), what)
    }

    /// The error for a file that uses `what`, which a later version of Tersa has introduced.
    pub fn too_new(&self, what: impl Into<String>) -> Error {
        Error::TooNew { path: self.container.path().to_owned(), what: what.into() }
    }

    fn full_name(&self, name: &str) -> String {
        format!("{}{name}", self.prefix)
    }
}
