//! A cell of an Arrow column as text.

use std::borrow::Cow;

use arrow_array::cast::AsArray;
use arrow_array::types::{Date32Type, Decimal128Type, Float32Type, Float64Type};
use arrow_array::{
    Array, ArrayRef, downcast_dictionary_array, downcast_integer_array, downcast_temporal_array,
};
use arrow_schema::DataType;

use crate::input::records::fields::{Value, push_item};
use crate::{Error, Result};

/// The value in `row`, after following `path` through structs.
pub fn value_at<'a>(column: &'a dyn Array, path: &[usize], row: usize, is_set: bool) -> Result<Value<'a>> {
    if column.is_null(row) {
        return Ok(Value::Null);
    }
    if let [inner, rest @ ..] = path {
        return value_at(column.as_struct().column(*inner), rest, row, is_set);
    }
    match column.data_type() {
        DataType::Null => Ok(Value::Null),
        DataType::List(_) => list(&column.as_list::<i32>().value(row), is_set),
        DataType::LargeList(_) => list(&column.as_list::<i64>().value(row), is_set),
        DataType::FixedSizeList(..) => list(&column.as_fixed_size_list().value(row), is_set),
        DataType::Struct(_) if !is_set => {
            join(column.as_struct().columns().iter().map(|inner| (inner, row)), is_set)
        }
        DataType::Dictionary(..) => downcast_dictionary_array!(
            column => column.key(row).map_or(Ok(Value::Null), |key| value_at(column.values(), &[], key, is_set)),
            other => Err(not_text(other))
        ),
        _ => scalar(column, row).map(Value::Text),
    }
}

fn list(items: &ArrayRef, is_set: bool) -> Result<Value<'static>> {
    join((0..items.len()).map(|row| (items, row)), is_set)
}

fn join<'a>(cells: impl Iterator<Item = (&'a ArrayRef, usize)>, is_set: bool) -> Result<Value<'static>> {
    let mut items = String::new();
    for (column, row) in cells {
        match value_at(column, &[], row, is_set)? {
            Value::Null => {}
            Value::Text(item) => push_item(&mut items, &item),
            Value::List(inner) => inner.lines().for_each(|item| push_item(&mut items, item)),
        }
    }
    Ok(Value::List(items))
}

fn scalar(column: &dyn Array, row: usize) -> Result<Cow<'_, str>> {
    let utf8 = |bytes| {
        let cause = "the column holds bytes that are not UTF-8";
        str::from_utf8(bytes)
            .map_err(|_| Error::unreadable(cause).cure("Name a column of text with --text-field"))
    };
    Ok(match column.data_type() {
        DataType::Utf8 => column.as_string::<i32>().value(row).into(),
        DataType::LargeUtf8 => column.as_string::<i64>().value(row).into(),
        DataType::Utf8View => column.as_string_view().value(row).into(),
        DataType::Binary => utf8(column.as_binary::<i32>().value(row))?.into(),
        DataType::LargeBinary => utf8(column.as_binary::<i64>().value(row))?.into(),
        DataType::BinaryView => utf8(column.as_binary_view().value(row))?.into(),
        DataType::FixedSizeBinary(_) => {
            column.as_fixed_size_binary().value(row).iter().map(|byte| format!("{byte:02x}")).collect()
        }
        DataType::Boolean => column.as_boolean().value(row).to_string().into(),
        DataType::Float32 => column.as_primitive::<Float32Type>().value(row).to_string().into(),
        DataType::Float64 => column.as_primitive::<Float64Type>().value(row).to_string().into(),
        DataType::Decimal128(..) => column.as_primitive::<Decimal128Type>().value_as_string(row).into(),
        DataType::Date32 => column
            .as_primitive::<Date32Type>()
            .value_as_date(row)
            .map(|date| date.to_string())
            .unwrap_or_default()
            .into(),
        DataType::Date64 | DataType::Timestamp(..) => downcast_temporal_array!(
            column => column.value_as_datetime(row).map(|time| time.to_string()).unwrap_or_default().into(),
            other => return Err(not_text(other))
        ),
        _ => downcast_integer_array!(
            column => column.value(row).to_string().into(),
            other => return Err(not_text(other))
        ),
    })
}

fn not_text(kind: &DataType) -> Error {
    Error::unreadable(format!("values of the type {kind} cannot be read as text or as items"))
        .cure("Name another column with --text-field or --id-field")
}
