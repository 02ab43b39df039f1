//! A structure's view of the container that it is loaded from.

use bytemuck::Pod;

use crate::internal::{Array, Container};
use crate::{Error, Persist};

/// The sections of one structure in an open container: the reading side of
/// [`Sections`](crate::internal::Sections).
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

    /// Whether there is a section called `name`. An optional structure is found this way.
    pub fn has(&self, name: &str) -> bool {
        self.container.has(&self.full_name(name))
    }

    /// Reports the section or part called `name` as damaged unless it is `consistent`.
    pub fn require(&self, consistent: bool, name: &str) -> Result<(), Error> {
        if consistent { Ok(()) } else { Err(self.misfit(name)) }
    }

    /// The error for a section or part called `name` that contradicts the others.
    pub fn misfit(&self, name: &str) -> Error {
        self.container.damaged_section(self.full_name(name).as_bytes(), "does not fit the rest")
    }

    /// The error for a file that uses `what`, which a later version of Tersa has introduced.
    pub fn too_new(&self, what: impl Into<String>) -> Error {
        Error::TooNew { path: self.container.path().to_owned(), what: what.into() }
    }

    fn full_name(&self, name: &str) -> String {
        format!("{}{name}", self.prefix)
    }
}
