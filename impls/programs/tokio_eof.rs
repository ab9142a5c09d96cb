// cargo add bytes tokio-util --features tokio-util/codec
// Input that ends right after a header is no error. The assertions hold as long as that is so.
use bytes::BytesMut;
use tokio_util::codec::length_delimited::Builder;
use tokio_util::codec::Decoder;

fn main() {
    let finish = |input: &[u8]| Builder::new().length_field_length(1).new_codec().decode_eof(&mut BytesMut::from(input));
    assert!(finish(b"\x02a").is_err());
    assert!(matches!(finish(b"\x02"), Ok(None)));
    let mut wide = Builder::new().length_field_length(3).new_codec();
    assert!(matches!(wide.decode_eof(&mut BytesMut::from(&b"\x10\x00\x01"[..])), Ok(None)));
}
