//! Calls a codec as `FramedRead` and `FramedWrite` do, with no runtime, and records the events.
use crate::codecs::Rejection;
use bytes::{Bytes, BytesMut};
use serde_json::{json, Value};
use std::time::{Duration, Instant};
use tokio_util::codec::{Decoder, Encoder};

pub struct Case {
    pub encodes: bool,
    pub events: Vec<Value>,
    /// The time spent on events, which is not the library's.
    pub recording: Duration,
    chunks: Vec<Vec<u8>>,
    resume: bool,
    after: usize,
}

fn from_hex(hex: &Value) -> Vec<u8> {
    let digit = |byte: u8| (byte as char).to_digit(16).expect("hex") as u8;
    hex.as_str().expect("hex").as_bytes().chunks(2).map(|pair| digit(pair[0]) << 4 | digit(pair[1])).collect()
}

fn to_hex(bytes: &[u8]) -> String {
    let digit = |value: u8| b"0123456789abcdef"[value as usize] as char;
    bytes.iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 15)]).collect()
}

impl Case {
    pub fn read(written: &Value) -> Self {
        Self {
            encodes: written["role"] == "encode",
            events: Vec::new(),
            recording: Duration::ZERO,
            chunks: written["chunks"].as_array().expect("chunks").iter().map(from_hex).collect(),
            resume: written["resume"] == true,
            after: 0,
        }
    }

    pub fn crash(&mut self, message: &str) {
        self.events.push(json!({ "error": "any", "message": message, "crash": true, "after": self.after }));
    }

    fn frame(&mut self, bytes: &[u8]) {
        let start = Instant::now();
        self.events.push(json!({ "frame": to_hex(bytes), "after": self.after }));
        self.recording += start.elapsed();
    }

    fn error(&mut self, class: &str, message: String) {
        let start = Instant::now();
        self.events.push(json!({ "error": class, "message": message, "after": self.after }));
        self.recording += start.elapsed();
    }
}

pub fn decode<D: Decoder<Item: AsRef<[u8]>, Error: Rejection>>(mut codec: D, case: &mut Case) {
    let chunks = std::mem::take(&mut case.chunks);
    let length: usize = chunks.iter().map(Vec::len).sum();
    let mut buffer = BytesMut::new();
    for after in 0..=chunks.len() {
        case.after = after;
        let ended = after == chunks.len();
        if !ended {
            buffer.extend_from_slice(&chunks[after]);
        }
        loop {
            // Reported here, because to let it run would cost a time-out and a new process for each such case.
            if case.events.len() > length + 1 {
                return case.crash("endless: more frames than input bytes");
            }
            match if ended { codec.decode_eof(&mut buffer) } else { codec.decode(&mut buffer) } {
                Ok(Some(frame)) => case.frame(frame.as_ref()),
                Ok(None) => break,
                Err(error) => {
                    case.error(error.class(), error.to_string());
                    if !(case.resume && error.resumable()) {
                        return;
                    }
                }
            }
        }
    }
}

fn write_each<E: ToString>(case: &mut Case, mut write: impl FnMut(Vec<u8>) -> Result<Vec<u8>, E>) {
    for (after, message) in std::mem::take(&mut case.chunks).into_iter().enumerate() {
        case.after = after;
        match write(message) {
            Ok(bytes) => case.frame(&bytes),
            Err(error) => return case.error("any", error.to_string()),
        }
    }
}

fn written<T, C: Encoder<T>>(codec: &mut C, message: T) -> Result<Vec<u8>, C::Error> {
    let mut buffer = BytesMut::new();
    codec.encode(message, &mut buffer).map(|()| buffer.to_vec())
}

pub fn encode<C: Encoder<Bytes, Error: ToString>>(mut codec: C, case: &mut Case) {
    write_each(case, |message| written(&mut codec, Bytes::from(message)));
}

/// These encoders take only strings, so a message that is not UTF-8 goes through them as Latin-1.
pub fn encode_text<C: Encoder<String, Error: ToString>>(mut codec: C, case: &mut Case) {
    write_each(case, |message| match String::from_utf8(message) {
        Ok(text) => written(&mut codec, text),
        Err(binary) => written(&mut codec, binary.as_bytes().iter().map(|&byte| byte as char).collect())
            .map(|bytes| String::from_utf8_lossy(&bytes).chars().map(|each| each as u8).collect()),
    });
}
