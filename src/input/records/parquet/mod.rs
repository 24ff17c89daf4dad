//! Parquet, a batch of rows at a time.

mod guard;
mod values;

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use arrow_array::{RecordBatch, RecordBatchReader};
use arrow_schema::{DataType, Fields as Columns};
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::basic::Compression;
use parquet::file::metadata::{ColumnChunkMetaData, ParquetMetaData};
use parquet::file::reader::ChunkReader;

use self::guard::Guarded;
use self::values::value_at;
use super::fields::{Fields, Value};
use crate::input::chunk::{CHUNK_BYTES, Emit, Item};
use crate::input::compression::Stream;
use crate::input::copy::{Layout, Original};
use crate::input::file::Reading;
use crate::input::format::PARQUET_MAGIC;
use crate::input::limits::{MOST_CONTAINER_BYTES, MOST_RECORD_BYTES, past_limit};
use crate::input::source::Content;
use crate::input::stream::Meter;
use crate::input::whole::read_all;
use crate::{Error, Result};

const MOST_BATCH_ROWS: u64 = 1024;

pub fn read(reading: &Reading<'_>, mut stream: Stream<'_>, meter: &Meter<'_>, emit: Emit<'_>) -> Result<()> {
    if let Some(file) = seekable(&reading.source.content) {
        return read_batches(reading, file, meter, emit);
    }
    // The list of columns is at the end, so a pipe or a compressed file has to be held whole.
    let mut bytes = Vec::new();
    read_all(&mut stream, &mut bytes, MOST_CONTAINER_BYTES)
        .map_err(|error| error.cure("Save it as an uncompressed Parquet file, which may have any size"))?;
    read_batches(reading, bytes::Bytes::from(bytes), meter, emit)
}

fn seekable(content: &Content) -> Option<File> {
    let file = match content {
        Content::File(path) => File::open(path).ok()?,
        Content::Spooled(file) => file.try_clone().ok()?,
        _ => return None,
    };
    let mut magic = [0; 4];
    (file.read_exact_at(&mut magic, 0).is_ok() && magic == PARQUET_MAGIC).then_some(file)
}

fn read_batches(
    reading: &Reading<'_>,
    file: impl ChunkReader + 'static,
    meter: &Meter<'_>,
    emit: Emit<'_>,
) -> Result<()> {
    let builder = attempt(|| ParquetRecordBatchReaderBuilder::try_new(Guarded::new(file)?))?;
    let (schema, about, fields) =
        (builder.schema().clone(), builder.metadata().clone(), Fields::new(reading));
    let (names, paths): (Vec<_>, Vec<_>) = flatten(schema.fields()).into_iter().unzip();
    let columns = fields.wanted.columns(&names)?;
    let is_read =
        |root: &usize| reading.is_copying || columns.iter().flatten().any(|&at| paths[at][0] == *root);
    let roots: Vec<_> = (0..schema.fields().len()).filter(is_read).collect();
    let projected =
        |at: usize| [&[roots.partition_point(|&root| root < paths[at][0])], &paths[at][1..]].concat();
    let rows = Arc::new(Rows { paths: columns.iter().map(|column| column.map(projected)).collect(), fields });

    let mask = ProjectionMask::roots(builder.parquet_schema(), roots);
    let batch_rows = batch_rows(&about, &mask)?;
    let mut batches = attempt(|| builder.with_projection(mask).with_batch_size(batch_rows).build())?;
    let first_column = about.row_groups().first().and_then(|group| group.columns().first());
    let compression = first_column.map_or(Compression::SNAPPY, ColumnChunkMetaData::compression);
    let schema = Arc::new((*batches.schema()).clone().with_metadata(schema.metadata().clone()));
    reading.announce(|| Layout::Parquet(schema, compression), emit)?;

    let (total_rows, is_copying) = (about.file_metadata().num_rows().max(1) as u64, reading.is_copying);
    let mut next_row = 1;
    let place = |row| format!("{} from row {row} on", rows.fields.label);
    while let Some(batch) =
        attempt(|| batches.next().transpose()).map_err(|error| error.at(place(next_row)))?
    {
        let (rows, first_row, bytes) = (rows.clone(), next_row, batch.get_array_memory_size());
        next_row += batch.num_rows() as u64;
        meter.advance(reading.source.bytes * batch.num_rows() as u64 / total_rows);
        emit(Box::new(move |pass_on| rows.parse_all(&batch.into(), first_row, is_copying, pass_on)), bytes)?;
    }
    Ok(())
}

/// The name and position of every column, with those inside structs as `outer.inner`.
fn flatten(columns: &Columns) -> Vec<(String, Vec<usize>)> {
    let mut flat = Vec::new();
    for (at, column) in columns.iter().enumerate() {
        let name = column.name();
        match column.data_type() {
            DataType::Struct(inner) => flat.extend(
                flatten(inner)
                    .into_iter()
                    .map(|(inner, path)| (format!("{name}.{inner}"), [vec![at], path].concat())),
            ),
            _ => flat.push((name.clone(), vec![at])),
        }
    }
    flat
}

/// As many rows as unpack to about a chunk, in the row group with the largest ones.
fn batch_rows(about: &ParquetMetaData, mask: &ProjectionMask) -> Result<usize> {
    let mut rows = MOST_BATCH_ROWS;
    for group in about.row_groups() {
        let sum = |bytes_of: fn(&ColumnChunkMetaData) -> u64| {
            let read = group.columns().iter().enumerate().filter(|(leaf, _)| mask.leaf_included(*leaf));
            read.map(|(_, column)| bytes_of(column)).fold(0, u64::saturating_add)
        };
        let row_bytes = sum(unpacked_bytes) / group.num_rows().max(1) as u64;
        if row_bytes > MOST_RECORD_BYTES as u64 {
            return Err(past_limit("a row", MOST_RECORD_BYTES));
        }
        // Every row may repeat a value that fills the dictionary.
        let most_repeats = MOST_RECORD_BYTES as u64 / sum(dictionary_bytes).max(1);
        rows = rows.min(CHUNK_BYTES as u64 / row_bytes.max(1)).min(most_repeats);
    }
    Ok(rows.max(1) as usize)
}

fn unpacked_bytes(column: &ColumnChunkMetaData) -> u64 {
    column.uncompressed_size().max(column.unencoded_byte_array_data_bytes().unwrap_or(0)).max(0) as u64
}

/// An estimate: only the whole column's unpacked size is stated.
fn dictionary_bytes(column: &ColumnChunkMetaData) -> u64 {
    let packed =
        column.dictionary_page_offset().map_or(0, |start| column.data_page_offset().saturating_sub(start));
    let share = packed as f64 / column.compressed_size().max(1) as f64;
    (share.min(1.0) * column.uncompressed_size() as f64) as u64
}

/// The Parquet crate panics on some damaged files, which must cost that file only.
fn attempt<T, E: std::fmt::Display>(step: impl FnOnce() -> Result<T, E>) -> Result<T> {
    let damaged = |cause: &str| {
        Error::unreadable(format!("this is not a whole, valid Parquet file ({cause})"))
            .cure("Fetch or write it again")
    };
    let explain = |error: E| {
        // On its way through Arrow an error becomes a string.
        let message = error.to_string();
        match message.split_once("External: ") {
            Some((_, limit)) if limit.contains("the limit") => Error::too_large(limit),
            _ => damaged(message.rsplit("error: ").next().unwrap_or_default()),
        }
    };
    catch_unwind(AssertUnwindSafe(step)).map_err(|_| damaged("its reader gave up"))?.map_err(explain)
}

struct Rows {
    fields: Fields,
    /// For each wanted field: its column in a batch, and then in each struct on the way.
    paths: Vec<Option<Vec<usize>>>,
}

impl Rows {
    fn parse_all(
        &self,
        batch: &Arc<RecordBatch>,
        first_row: u64,
        is_copying: bool,
        pass_on: &mut dyn FnMut(Item),
    ) {
        let mut last_doubt = None;
        for (row, number) in (0..batch.num_rows()).zip(first_row..) {
            if is_copying {
                pass_on(Item::Original(Original::Row(batch.clone(), row)));
            }
            let value_of = |field: usize| match &self.paths[field] {
                Some(path) => value_at(batch.column(path[0]), &path[1..], row, self.fields.lists_are_sets()),
                None => Ok(Value::Null),
            };
            match self.fields.document(number, value_of) {
                Ok(parsed) => parsed.pass_on(&self.fields.label, &mut last_doubt, pass_on),
                Err(error) => pass_on(self.fields.bad_record(format!(", row {number}"), error)),
            }
        }
    }
}
