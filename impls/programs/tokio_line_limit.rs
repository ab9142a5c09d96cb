// cargo add bytes tokio-util --features tokio-util/codec
// The limit counts the CR of CRLF. The assertions hold as long as that is so.
use bytes::BytesMut;
use tokio_util::codec::{Decoder, LinesCodec, LinesCodecError};

fn main() {
    let decode = |input: &[u8]| LinesCodec::new_with_max_length(1).decode(&mut BytesMut::from(input));
    assert_eq!(decode(b"a\n").unwrap().unwrap(), "a");
    assert!(matches!(decode(b"a\r\n"), Err(LinesCodecError::MaxLineLengthExceeded)));
}
