//! The rows of a table that is in memory, and comes a batch at a time.

use std::path::Path;

use arrow_array::{Array, StructArray};
use arrow_schema::Schema;

use super::Cell;
use super::columns::wanted_leaves;
use crate::records::fields::{Fields, Miss};
use crate::{Error, ReadOptions};

/// What messages call it.
const LABEL: &str = "the table";

/// Makes documents of rows, as those of a file of Arrow would be made.
#[derive(Debug)]
pub struct Table {
    fields: Fields,
    /// The number of rows so far.
    rows: u64,
}

/// A row whose text is not null.
#[derive(Debug)]
pub struct Row {
    /// Its place among all rows so far, from 0.
    pub number: u64,
    /// The value of its field of ids, if it has one.
    pub id: Option<Vec<u8>>,
    /// Its text.
    pub content: Vec<u8>,
}

impl Table {
    /// Starts at the first row. O(1).
    pub fn new(options: &ReadOptions) -> Self {
        Self { fields: Fields::new(options), rows: 0 }
    }

    /// The rows of `batch` that have a text, in linear time.
    pub fn read(&mut self, batch: &StructArray) -> Result<Vec<Row>, Error> {
        wanted_leaves(Path::new(LABEL), &Schema::new(batch.fields().clone()), &self.fields)?;
        let mut documents = Vec::with_capacity(batch.len());
        for row in 0..batch.len() {
            match self.fields.record(Cell::new(batch, row), self.rows) {
                Ok(record) => {
                    documents.push(Row {
                        number: self.rows,
                        id: record.id,
                        content: record.content,
                    });
                }
                Err(Miss::Null(_)) => {}
                Err(miss) => {
                    let problem = format!("in row {}, {}", self.rows, miss.into_problem());
                    return Err(Error::NoField { path: LABEL.into(), problem });
                }
            }
            self.rows += 1;
        }
        Ok(documents)
    }
}
