//! The formats that unpack on one thread, and cannot go on after a fault.

use std::io::{self, BufReader, Read};

use super::{Compression, DOWNLOAD_AGAIN, Stream, carries_our_error, cut_off};
use crate::Error;

/// A decoder that meets damage drops what it unpacked in the same call, so this is kept modest.
const BUFFER_BYTES: usize = 64 << 10;
/// The window of `zstd --long=31`, and more than xz's largest dictionary. Memory is touched only
/// as the window fills.
const MOST_WINDOW_BYTES: u64 = 2 << 30;

pub fn gzip(stream: Stream<'_>) -> Stream<'_> {
    explained(Compression::Gzip, flate2::bufread::MultiGzDecoder::new(stream))
}

pub fn xz(stream: Stream<'_>) -> io::Result<Stream<'_>> {
    let decoder =
        liblzma::stream::Stream::new_auto_decoder(MOST_WINDOW_BYTES, liblzma::stream::CONCATENATED)?;
    Ok(explained(Compression::Xz, liblzma::bufread::XzDecoder::new_stream(stream, decoder)))
}

pub fn zstd(stream: Stream<'_>) -> io::Result<Stream<'_>> {
    let mut decoder = zstd::Decoder::with_buffer(stream)?;
    decoder.window_log_max(MOST_WINDOW_BYTES.ilog2().min(usize::BITS - 2))?;
    Ok(explained(Compression::Zstd, decoder))
}

fn explained<'a>(compression: Compression, decoder: impl Read + Send + 'a) -> Stream<'a> {
    let explained = Explained { compression, decoder, unpacked_bytes: 0, failure: None };
    Box::new(BufReader::with_capacity(BUFFER_BYTES, explained))
}

/// Puts a decoder's errors in our words, and repeats the first one for ever: after a fault, some
/// decoders report a clean end.
struct Explained<R> {
    compression: Compression,
    decoder: R,
    unpacked_bytes: u64,
    failure: Option<Error>,
}

impl<R> Explained<R> {
    fn explain(&self, error: io::Error) -> Error {
        if error.raw_os_error().is_some() || carries_our_error(&error) {
            return error.into();
        }
        if error.kind() == io::ErrorKind::UnexpectedEof {
            return cut_off(self.compression).into();
        }
        let (name, bytes, reason) = (self.compression.name(), self.unpacked_bytes, error.to_string());
        // Neither zstd nor liblzma gives this case an error kind of its own.
        if reason.contains("memory") {
            return Error::too_large(format!("the {name} data needs more memory to unpack than can be had"))
                .cure("Unpack it first, or compress it with a smaller window");
        }
        Error::unreadable(format!(
            "the {name} data is damaged in its first {bytes} unpacked bytes or just after ({reason})"
        ))
        .cure(DOWNLOAD_AGAIN)
    }
}

impl<R: Read> Read for Explained<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if let Some(failure) = &self.failure {
                return Err(failure.clone().into());
            }
            match self.decoder.read(buffer) {
                Ok(bytes) => {
                    self.unpacked_bytes += bytes as u64;
                    return Ok(bytes);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => self.failure = Some(self.explain(error)),
            }
        }
    }
}
