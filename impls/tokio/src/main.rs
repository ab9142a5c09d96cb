//! tokio-util's codecs behind the protocol of docs/processes.md. The first argument is the version to announce.
mod codecs;
mod drive;

use drive::{decode, encode, encode_text, Case};
use serde_json::{json, Value};
use std::io::{stdin, stdout, Result, Write};
use std::panic::{catch_unwind, AssertUnwindSafe};
use std::time::Instant;

fn subjects() -> Value {
    let both = ["decode", "encode"];
    json!([
        { "id": "lines", "format": "line", "roles": both, "traits": { "frames": "text" } },
        { "id": "lines-limited", "format": "line", "varies": ["maxLength", "failFast"], "traits": { "frames": "text" } },
        { "id": "any-delimiter-lf", "format": "delimiter", "varies": ["maxLength", "failFast"] },
        { "id": "any-delimiter", "format": "delimiter", "roles": both, "varies": ["maxLength", "failFast"],
          "options": { "delimiters": ["\n", "\r", ",", ";"] } },
        { "id": "length", "format": "length-field", "roles": both, "traits": { "afterError": "stop" },
          "varies": ["lengthFieldLength", "lengthFieldOffset", "byteOrder", "maxLength", "failFast"] },
        // Apart from `length`: max_frame_length bounds the field before adjustment, so not every pair can be expressed.
        { "id": "length-adjusted", "format": "length-field", "roles": both,
          "traits": { "afterError": "stop", "adjustment": "subtracted" },
          "varies": ["lengthFieldLength", "lengthFieldOffset", "byteOrder", "lengthAdjustment", "initialBytesToStrip",
                     "lengthIncludesLengthFieldLength"] },
    ])
}

fn run(subject: &str, options: &Value, case: &mut Case) {
    match (subject, case.encodes) {
        ("lines" | "lines-limited", false) => decode(codecs::lines(options), case),
        ("lines", true) => encode_text(codecs::lines(options), case),
        ("any-delimiter" | "any-delimiter-lf", false) => decode(codecs::any_delimiter(options), case),
        ("any-delimiter", true) => encode_text(codecs::any_delimiter(options), case),
        (_, false) => decode(codecs::length_decoder(options), case),
        (_, true) => encode(codecs::length_encoder(options), case),
    }
}

fn transcript(subject: &str, written: &Value) -> Value {
    let mut case = Case::read(written);
    let began = Instant::now();
    if let Err(panic) = catch_unwind(AssertUnwindSafe(|| run(subject, &written["options"], &mut case))) {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        case.crash(text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("panic"));
    }
    let nanos = began.elapsed().saturating_sub(case.recording).as_nanos() as u64;
    Value::from_iter([("events", Value::from(case.events)), ("nanos", nanos.into())])
}

fn send(message: Value) -> Result<()> {
    let mut line = serde_json::to_vec(&message)?;
    line.push(b'\n');
    stdout().write_all(&line)
}

fn main() -> Result<()> {
    let version = std::env::args().nth(1).expect("the version of tokio-util as the first argument");
    send(json!({ "protocol": 1, "name": "tokio-util", "version": version, "subjects": subjects() }))?;
    for line in stdin().lines() {
        let batch: Value = serde_json::from_str(&line?)?;
        let subject = batch["subject"].as_str().expect("a subject");
        let cases = batch["cases"].as_array().expect("cases");
        let transcripts: Vec<Value> = cases.iter().map(|case| transcript(subject, case)).collect();
        send(Value::from_iter([("transcripts", transcripts)]))?;
    }
    Ok(())
}
