//! An example that cuts lines. Replace it with calls to your own decoder. Use `eprintln!`, as stdout is taken.
use std::error::Error;

#[derive(Default)]
pub struct Decoder {
    held: Vec<u8>,
}

impl Decoder {
    /// Call `emit` with each frame, and return an error to reject the input.
    pub fn write(&mut self, chunk: &[u8], emit: &mut dyn FnMut(&[u8])) -> Result<(), Box<dyn Error>> {
        for &byte in chunk {
            if byte == b'\n' {
                emit(&self.held);
                self.held.clear();
            } else {
                self.held.push(byte);
            }
        }
        Ok(())
    }

    pub fn end(&mut self, _emit: &mut dyn FnMut(&[u8])) -> Result<(), Box<dyn Error>> {
        if self.held.is_empty() {
            Ok(())
        } else {
            Err("the last line has no end".into())
        }
    }
}
