//! Finds the chunks of a WAV or an AIFF file, as tolerantly as samplers do.

use std::ops::Range;

/// More chunks than any real file has. It bounds the memory for a file that is nothing but empty chunks.
const MAX_CHUNKS: usize = 1000;
const HEADER_BYTES: usize = 8;

/// A byte slice with a byte order, from which integers can be read.
#[derive(Clone, Copy)]
pub struct Fields<'a> {
    pub bytes: &'a [u8],
    is_big_endian: bool,
}

pub struct Chunk {
    name: [u8; 4],
    /// The range of the chunk's body, clamped to the end of the file.
    pub body: Range<usize>,
    /// The length in the chunk's header, or `None` if the writer could not seek back to fill it in.
    pub claimed_length: Option<usize>,
}

pub struct Chunks<'a> {
    file: Fields<'a>,
    list: Vec<Chunk>,
}

impl<'a> Fields<'a> {
    pub fn little_endian(bytes: &'a [u8]) -> Self {
        Self { bytes, is_big_endian: false }
    }

    /// Reads an unsigned integer of up to four bytes, at offset `at`.
    pub fn number(&self, at: usize, length: usize) -> Option<u32> {
        let (bytes, add) = (self.bytes.get(at..at + length)?.iter(), |number, &byte| number << 8 | u32::from(byte));
        Some(if self.is_big_endian { bytes.fold(0, add) } else { bytes.rev().fold(0, add) })
    }

    pub fn u32_at(&self, at: usize) -> Option<usize> {
        self.number(at, 4).map(|number| number as usize)
    }

    /// Returns whether a chunk that fits in the file starts at this offset.
    fn has_chunk_at(&self, at: usize) -> bool {
        self.has_name_at(at) && self.u32_at(at + 4).is_some_and(|length| at + HEADER_BYTES + length <= self.bytes.len())
    }

    fn has_name_at(&self, at: usize) -> bool {
        let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || b" _".contains(byte);
        self.bytes.get(at..at + 4).is_some_and(|name| name.iter().all(is_letter))
    }
}

impl<'a> Chunks<'a> {
    pub fn of(bytes: &'a [u8]) -> Self {
        let file = Fields { bytes, is_big_endian: bytes.starts_with(b"RIFX") || bytes.starts_with(b"FORM") };
        let (mut chunks, mut at) = (Self { file, list: Vec::new() }, 12);
        while let Some(length) = file.u32_at(at + 4).filter(|_| chunks.list.len() < MAX_CHUNKS) {
            let (name, start) = ([0, 1, 2, 3].map(|letter| bytes[at + letter]), at + HEADER_BYTES);
            let claimed_length = if name == *b"data" { chunks.data_length(length, start) } else { Some(length) };
            let end = claimed_length.map_or(bytes.len(), |length| bytes.len().min(start + length));
            chunks.list.push(Chunk { name, body: start..end, claimed_length });
            // Some programs leave out the pad byte that should follow a chunk of odd length.
            at = end + usize::from((end - start) % 2 == 1 && !file.has_name_at(end));
        }
        chunks
    }

    /// Returns the data chunk's length. RF64 keeps it in `ds64`; a streamed file has zero or a huge placeholder.
    fn data_length(&self, claimed: usize, start: usize) -> Option<usize> {
        const MIN_PLACEHOLDER: usize = 0x7fff_0000;
        match claimed {
            0 => self.file.has_chunk_at(start).then_some(0),
            MIN_PLACEHOLDER.. => self.fields(b"ds64").u32_at(8).filter(|length| (1..MIN_PLACEHOLDER).contains(length)),
            _ => Some(claimed),
        }
    }

    pub fn is_big_endian(&self) -> bool {
        self.file.is_big_endian
    }

    pub fn find(&self, name: &[u8; 4]) -> Option<&Chunk> {
        self.list.iter().find(|chunk| chunk.name == *name)
    }

    /// Returns the body of the first chunk with this name, which is empty if there is no such chunk.
    pub fn fields(&self, name: &[u8; 4]) -> Fields<'a> {
        Fields { bytes: self.find(name).map_or(&[], |chunk| &self.file.bytes[chunk.body.clone()]), ..self.file }
    }
}
