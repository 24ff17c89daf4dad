//! Writes the kept rows of Parquet files, with their schema and compression.

use std::sync::Arc;

use arrow_array::{ArrayRef, BooleanArray, Float64Array, RecordBatch, StringArray, UInt32Array};
use arrow_schema::{DataType, Field, Schema, SchemaRef};
use parquet::arrow::ArrowWriter;
use parquet::basic::Compression;
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;
use serde_json::Value;

use super::{MarkField, MarkKind, Original, Output, Writer};
use crate::{Error, ErrorKind, Result};

/// A row group is held in memory until it is whole.
const MOST_ROW_GROUP_BYTES: usize = 64 << 20;

/// Whether rows of the schema `one` can be written under `other`.
pub fn fits(one: &Schema, other: &Schema) -> bool {
    one.fields().iter().zip(other.fields()).all(|(one, other)| {
        one.data_type() == other.data_type() && (other.is_nullable() || !one.is_nullable())
    })
}

pub struct RowWriter<'a> {
    output: ArrowWriter<Output<'a>>,
    schema: SchemaRef,
    marks: &'a [MarkField],
    /// The batch that is being gone through, its rows kept so far, and their marks by column.
    batch: Option<Arc<RecordBatch>>,
    rows: Vec<u32>,
    values: Vec<Vec<Value>>,
}

impl<'a> RowWriter<'a> {
    pub fn new(
        output: Output<'a>,
        schema: &Schema,
        compression: Compression,
        marks: &'a [MarkField],
    ) -> Result<Self> {
        let added = marks.iter().map(|mark| Arc::new(Field::new(mark.name, data_type(mark.kind), true)));
        let fields: Vec<_> = schema.fields().iter().cloned().chain(added).collect();
        let schema = Arc::new(Schema::new_with_metadata(fields, schema.metadata().clone()));
        let properties = WriterProperties::builder().set_compression(compression).build();
        let output = ArrowWriter::try_new(output, schema.clone(), Some(properties)).map_err(failure)?;
        Ok(Self {
            output,
            schema,
            marks,
            batch: None,
            rows: Vec::new(),
            values: vec![Vec::new(); marks.len()],
        })
    }

    fn write_batch(&mut self) -> Result<(), ParquetError> {
        let Some(batch) = self.batch.take() else { return Ok(()) };
        let rows = UInt32Array::from(std::mem::take(&mut self.rows));
        let mut columns = arrow_select::take::take_arrays(batch.columns(), &rows, None)?;
        let marks = self.marks.iter().zip(&mut self.values);
        columns.extend(marks.map(|(mark, values)| column(mark.kind, &std::mem::take(values))));
        self.output.write(&RecordBatch::try_new(self.schema.clone(), columns)?)?;
        if self.output.memory_size() > MOST_ROW_GROUP_BYTES { self.output.flush() } else { Ok(()) }
    }
}

impl Writer for RowWriter<'_> {
    fn write(&mut self, record: Original, marks: &[Value]) -> Result<()> {
        let Original::Row(batch, row) = record else { unreachable!("unlike layouts are refused") };
        if !self.batch.as_ref().is_some_and(|held| Arc::ptr_eq(held, &batch)) {
            self.write_batch().map_err(failure)?;
            self.batch = Some(batch);
        }
        self.rows.push(row as u32);
        for (at, values) in self.values.iter_mut().enumerate() {
            values.push(marks.get(at).cloned().unwrap_or_default());
        }
        Ok(())
    }

    /// Nothing can be read from a Parquet file before its end.
    fn flush(&mut self) -> Result<()> {
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        self.write_batch().map_err(failure)?;
        Ok(self.output.into_inner().map_err(failure)?.flush()?)
    }
}

fn data_type(kind: MarkKind) -> DataType {
    column(kind, &[]).data_type().clone()
}

fn column(kind: MarkKind, values: &[Value]) -> ArrayRef {
    match kind {
        MarkKind::Bool => Arc::new(values.iter().map(Value::as_bool).collect::<BooleanArray>()),
        MarkKind::Number => Arc::new(values.iter().map(Value::as_f64).collect::<Float64Array>()),
        MarkKind::Text => Arc::new(values.iter().map(Value::as_str).collect::<StringArray>()),
    }
}

/// Keeps the cause and cure of a failed write, such as a full disk.
fn failure(error: ParquetError) -> Error {
    let cause = match error {
        ParquetError::External(inner) => match inner.downcast::<std::io::Error>() {
            Ok(error) => return (*error).into(),
            Err(other) => other.to_string(),
        },
        other => other.to_string(),
    };
    Error::new(ErrorKind::Io, format!("the rows cannot be written as Parquet: {cause}"))
}
