//! The chunks of a WAV or an AIFF file, found as tolerantly as samplers find them.

use std::ops::Range;

/// More than any file has, which bounds the memory for one that is nothing but empty chunks.
const MOST_CHUNKS: usize = 1000;
const HEADER: usize = 8;

/// Bytes with numbers in them.
#[derive(Clone, Copy)]
pub struct Fields<'a> {
    pub bytes: &'a [u8],
    is_big_endian: bool,
}

pub struct Chunk {
    name: [u8; 4],
    /// As much of it as the file has.
    pub body: Range<usize>,
    /// `None` where its writer could not go back to fill that in.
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

    /// Of up to four bytes.
    pub fn number(&self, at: usize, length: usize) -> Option<u32> {
        let (bytes, add) = (self.bytes.get(at..at + length)?.iter(), |number, &byte| number << 8 | u32::from(byte));
        Some(if self.is_big_endian { bytes.fold(0, add) } else { bytes.rev().fold(0, add) })
    }

    pub fn word(&self, at: usize) -> Option<usize> {
        self.number(at, 4).map(|number| number as usize)
    }

    /// Whether a chunk that fits into the file starts here.
    fn has_chunk_at(&self, at: usize) -> bool {
        self.has_name_at(at) && self.word(at + 4).is_some_and(|length| at + HEADER + length <= self.bytes.len())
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
        while let Some(length) = file.word(at + 4).filter(|_| chunks.list.len() < MOST_CHUNKS) {
            let (name, start) = ([0, 1, 2, 3].map(|letter| bytes[at + letter]), at + HEADER);
            let claimed_length = if name == *b"data" { chunks.length_of_audio(length, start) } else { Some(length) };
            let end = claimed_length.map_or(bytes.len(), |length| bytes.len().min(start + length));
            chunks.list.push(Chunk { name, body: start..end, claimed_length });
            // Some programs leave out the byte that should follow a chunk of odd length.
            at = end + usize::from((end - start) % 2 == 1 && !file.has_name_at(end));
        }
        chunks
    }

    fn length_of_audio(&self, claimed: usize, start: usize) -> Option<usize> {
        const FOR_A_PIPE: usize = 0x7fff_0000;
        match claimed {
            0 => self.file.has_chunk_at(start).then_some(0),
            FOR_A_PIPE.. => self.fields(b"ds64").word(8).filter(|length| (1..FOR_A_PIPE).contains(length)),
            _ => Some(claimed),
        }
    }

    pub fn is_big_endian(&self) -> bool {
        self.file.is_big_endian
    }

    pub fn find(&self, name: &[u8; 4]) -> Option<&Chunk> {
        self.list.iter().find(|chunk| chunk.name == *name)
    }

    /// Those of the first chunk of this name. A chunk that is not there has none.
    pub fn fields(&self, name: &[u8; 4]) -> Fields<'a> {
        Fields { bytes: self.find(name).map_or(&[], |chunk| &self.file.bytes[chunk.body.clone()]), ..self.file }
    }
}
