//! One value of an Arrow array.

use std::borrow::Cow;
use std::ops::Range;

use arrow_array::cast::AsArray;
use arrow_array::types::{Decimal128Type, Float32Type, Float64Type};
use arrow_array::{Array, downcast_dictionary_array, downcast_integer_array};
use arrow_schema::DataType;

use super::columns::leaf_count;
use crate::records::fields::{Kind, Value};

const UUID_LEN: i32 = 16;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Cell<'a> {
    /// It is no dictionary, unless the cell is null.
    array: &'a dyn Array,
    row: usize,
}

impl<'a> Cell<'a> {
    pub(crate) fn new(array: &'a dyn Array, row: usize) -> Self {
        let entry = downcast_dictionary_array! {
            array => array.key(row).map(|key| Self::new(array.values(), key)),
            _ => None,
        };
        entry.unwrap_or(Self { array, row })
    }

    /// The bytes of a string, which a table may also store as binary.
    pub(crate) fn bytes(self) -> Option<&'a [u8]> {
        let Self { array, row } = self;
        Some(match array.data_type() {
            DataType::Utf8 => array.as_string::<i32>().value(row).as_bytes(),
            DataType::LargeUtf8 => array.as_string::<i64>().value(row).as_bytes(),
            DataType::Utf8View => array.as_string_view().value(row).as_bytes(),
            DataType::Binary => array.as_binary::<i32>().value(row),
            DataType::LargeBinary => array.as_binary::<i64>().value(row),
            DataType::BinaryView => array.as_binary_view().value(row),
            _ => return None,
        })
    }

    /// Calls `visit` on each plain value below it that is not null, in order, with the number of its
    /// [leaf](super::columns). Its own leaves count from `first`.
    pub(crate) fn for_each_leaf(self, mut first: usize, visit: &mut dyn FnMut(usize, Self)) {
        let Self { array, row } = self;
        if array.is_null(row) {
            return;
        }
        if let Some(object) = array.as_struct_opt() {
            for column in object.columns() {
                Self::new(column, row).for_each_leaf(first, visit);
                first += leaf_count(column.data_type());
            }
        } else if let Some(map) = array.as_map_opt() {
            for entry in map.value_offsets()[row]..map.value_offsets()[row + 1] {
                Self::new(map.entries(), entry as usize).for_each_leaf(first, visit);
            }
        } else if self.items().is_some() {
            self.for_each_item(&mut |item| item.for_each_leaf(first, visit));
        } else {
            visit(first, self);
        }
    }

    /// The array that holds the items of a list, and their rows there.
    fn items(self) -> Option<(&'a dyn Array, Range<usize>)> {
        let Self { array, row } = self;
        Some(match array.data_type() {
            DataType::List(_) => {
                let (list, offsets) =
                    (array.as_list::<i32>(), array.as_list::<i32>().value_offsets());
                (list.values(), offsets[row] as usize..offsets[row + 1] as usize)
            }
            DataType::LargeList(_) => {
                let (list, offsets) =
                    (array.as_list::<i64>(), array.as_list::<i64>().value_offsets());
                (list.values(), offsets[row] as usize..offsets[row + 1] as usize)
            }
            &DataType::FixedSizeList(_, len) => {
                (array.as_fixed_size_list().values(), row * len as usize..(row + 1) * len as usize)
            }
            _ => return None,
        })
    }
}

impl Value for Cell<'_> {
    fn kind(self) -> Kind {
        match self.array.data_type() {
            _ if self.array.is_null(self.row) => Kind::Null,
            DataType::Null => Kind::Null,
            DataType::Boolean => Kind::Boolean,
            DataType::FixedSizeBinary(UUID_LEN) => Kind::String,
            DataType::Struct(_) | DataType::Map(..) => Kind::Object,
            DataType::Float32 | DataType::Float64 | DataType::Decimal128(..) => Kind::Number,
            number if number.is_integer() => Kind::Number,
            _ if self.bytes().is_some() => Kind::String,
            _ if self.items().is_some() => Kind::List,
            _ => Kind::Other,
        }
    }

    fn identity(self) -> (usize, usize) {
        (identity_of(self.array), self.row)
    }

    fn write(self, text: &mut Vec<u8>) {
        if let Some(bytes) = self.bytes() {
            return text.extend_from_slice(bytes);
        }
        let Self { array, row } = self;
        let spelled = downcast_integer_array! {
            array => array.value(row).to_string(),
            DataType::Float32 => array.as_primitive::<Float32Type>().value(row).to_string(),
            DataType::Float64 => array.as_primitive::<Float64Type>().value(row).to_string(),
            DataType::Decimal128(..) => array.as_primitive::<Decimal128Type>().value_as_string(row),
            DataType::Boolean => array.as_boolean().value(row).to_string(),
            DataType::FixedSizeBinary(UUID_LEN) => uuid(array.as_fixed_size_binary().value(row)),
            _ => String::new(),
        };
        text.extend(spelled.bytes());
    }

    fn for_each_item(self, visit: &mut dyn FnMut(Self)) {
        if let Some((values, rows)) = self.items() {
            for row in rows {
                visit(Self::new(values, row));
            }
        }
    }

    fn for_each_member(self, visit: &mut dyn FnMut(Cow<'_, [u8]>, Self)) {
        if let Some(object) = self.array.as_struct_opt() {
            for (field, column) in object.fields().iter().zip(object.columns()) {
                visit(field.name().as_bytes().into(), Self::new(column, self.row));
            }
        } else if let Some(map) = self.array.as_map_opt() {
            let offsets = map.value_offsets();
            for row in offsets[self.row] as usize..offsets[self.row + 1] as usize {
                let mut key = Vec::new();
                Self::new(map.keys(), row).write(&mut key);
                visit(key.into(), Self::new(map.values(), row));
            }
        }
    }
}

/// The address of `array`, through however many references it is reached.
pub(crate) fn identity_of(array: &dyn Array) -> usize {
    std::ptr::from_ref(array.as_any()).addr()
}

/// Such as `123e4567-e89b-12d3-a456-426614174000`.
fn uuid(bytes: &[u8]) -> String {
    let hex = |part: Range<usize>| {
        bytes[part].iter().map(|byte| format!("{byte:02x}")).collect::<String>()
    };
    [0..4, 4..6, 6..8, 8..10, 10..16].map(hex).join("-")
}
