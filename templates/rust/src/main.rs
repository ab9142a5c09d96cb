//! Runs `Decoder` behind framecheck's process protocol. This file needs no change.
mod decoder;

use serde_json::{json, Value};
use std::panic::{catch_unwind, set_hook, AssertUnwindSafe};
use std::sync::Mutex;
use std::time::{Duration, Instant};

/// Where the last panic was raised.
static STACK: Mutex<Value> = Mutex::new(Value::Null);

fn from_hex(hex: &Value) -> Vec<u8> {
    let digit = |byte: u8| (byte as char).to_digit(16).expect("hex") as u8;
    hex.as_str().expect("hex").as_bytes().chunks(2).map(|pair| digit(pair[0]) << 4 | digit(pair[1])).collect()
}

fn to_hex(bytes: &[u8]) -> String {
    let digit = |value: u8| b"0123456789abcdef"[value as usize] as char;
    bytes.iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 15)]).collect()
}

fn transcript(case: &Value) -> Value {
    let chunks: Vec<Vec<u8>> = case["chunks"].as_array().expect("chunks").iter().map(from_hex).collect();
    let (mut events, mut after, mut recording) = (Vec::new(), 0, Duration::ZERO);
    let began = Instant::now();
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        let mut decoder = decoder::Decoder::default();
        (0..=chunks.len()).try_for_each(|index| {
            after = index;
            let mut emit = |frame: &[u8]| {
                let start = Instant::now();
                events.push(json!({ "frame": to_hex(frame), "after": index }));
                recording += start.elapsed();
            };
            match chunks.get(index) {
                Some(chunk) => decoder.write(chunk, &mut emit),
                None => decoder.end(&mut emit),
            }
        })
    }));
    let nanos = began.elapsed().saturating_sub(recording).as_nanos() as u64;
    match outcome {
        Ok(Ok(())) => {}
        Ok(Err(error)) => events.push(json!({ "error": "any", "message": error.to_string(), "after": after })),
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let message = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("panic");
            let stack = STACK.lock().expect("the stack").take();
            events.push(json!({ "error": "any", "message": message, "crash": true, "stack": stack, "after": after }));
        }
    }
    Value::from_iter([("events", Value::from(events)), ("nanos", nanos.into())])
}

fn main() -> std::io::Result<()> {
    set_hook(Box::new(|panic| {
        let calls = panic.location().map(|place| json!({ "file": place.file(), "line": place.line() }));
        *STACK.lock().expect("the stack") = calls.into_iter().collect();
    }));
    println!("{}", json!({ "protocol": 1, "name": "rust", "subjects": [{}] }));
    for line in std::io::stdin().lines() {
        let batch: Value = serde_json::from_str(&line?)?;
        let transcripts: Value = batch["cases"].as_array().expect("cases").iter().map(transcript).collect();
        let reply = Value::from_iter([("transcripts", transcripts)]).to_string();
        println!("{reply}");
    }
    Ok(())
}
